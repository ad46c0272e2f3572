"""What plates and the groups of an imported mesh have in common, and how they touch each other."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from ...core.arrays import Floats, Ints
from .lines import NO_LINES
from .outline import TOLERANCE


class Surface(Protocol):
    """What probes and wheels need of a plate. A group of an imported mesh has it too."""

    @property
    def name(self) -> str: ...

    @property
    def thickness(self) -> float: ...

    @cached_property
    def bounds(self) -> Floats:
        """The lowest and the highest corner (2, 3) of the box round it."""
        ...

    @cached_property
    def plan(self) -> Any:
        """Its shapely shape in x and y, seen from above."""
        ...

    @property
    def tilt(self) -> float:
        """Its largest angle to a level plane, in degrees."""
        ...

    def level(self, x: float, y: float) -> float:
        """Its z at a point in plan."""
        ...

    def distance(self, points: Any) -> Floats:
        """The distances (...) from points (..., 3) to its mid-surface."""
        ...

    def nearest(self, point: Any) -> Floats:
        """The point (3,) of its mid-surface that is nearest to `point`."""
        ...

    def normal(self, point: Any) -> Floats:
        """The unit normal (3,) of its top face at a point."""
        ...

    def is_on_edge(self, point: Any) -> bool:
        """Whether its nearest point to `point` lies on its edge."""
        ...

    def welds(self, other: Any) -> Floats:
        """The segments (n, 2, 3) along which another surface of the same kind is welded to it."""
        ...

    def free_edges(self, others: Sequence[Any]) -> Floats:
        """The segments (n, 2, 3) of its edges along which none of the other surfaces is welded."""
        ...


def plates_near(plates: Sequence[Surface], low: Any, high: Any, margin: Any = TOLERANCE) -> Ints:
    """The indices of the plates whose bounding boxes come near to a box.

    Args:
        plates: All plates of a model.
        low: (3,), the box's lowest corner.
        high: (3,), its highest corner.
        margin: The largest gap, in mm: one for all plates, or one for each.
    """
    bounds = np.array([plate.bounds for plate in plates])
    margins = np.reshape(margin, (-1, 1))
    overlaps_by_axis = (bounds[:, 0] - margins <= high) & (bounds[:, 1] + margins >= low)
    return np.flatnonzero(overlaps_by_axis.all(axis=1))


def plates_touching(plates: Sequence[Surface], index: int) -> list[int]:
    """The indices of the other plates that are near enough to `plates[index]` to be welded to it."""
    low, high = plates[index].bounds
    return [int(other) for other in plates_near(plates, low, high, 3 * TOLERANCE) if other != index]


def free_edges_of(plates: Sequence[Surface], chosen: Sequence[int]) -> tuple[Floats, Ints]:
    """The free edges (n, 2, 3) of the plates with the `chosen` indices, and the index (n,) of each edge's plate."""
    edges_by_plate = []
    for index in chosen:
        neighbours = [plates[other] for other in plates_touching(plates, index)]
        edges_by_plate.append(plates[index].free_edges(neighbours))
    edge_counts = [len(edges) for edges in edges_by_plate]
    return np.concatenate([NO_LINES, *edges_by_plate]), np.repeat(chosen, edge_counts)
