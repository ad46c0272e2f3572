"""A named flat plate, given by its mid-surface."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress, pairwise
from typing import Any, Protocol

import numpy as np
import shapely

from ...core import InputError
from ...core.arrays import Floats, Ints, spell, unit
from ..materials import STEEL, Material
from .lines import JOINED, NO_LINES
from .outline import TOLERANCE, Outline, plane_axes, upward


@dataclass(frozen=True)
class Plate:
    """What is left of `outline` when `holes` are cut from it. Holes may overlap each other and the edge.

    Several plates may share a name, as the pieces of one stiffener do where its thickness changes.
    """

    name: str
    outline: Outline
    thickness: float
    holes: tuple[Outline, ...] = ()
    material: Material = STEEL
    # The stiffener that it is a strip of, bent or rolled in one piece; and whether that is a trough.
    piece: str = field(default="", kw_only=True, repr=False)
    trough: bool = field(default=False, kw_only=True, repr=False)
    # As a strip of a curved plate, its top face is not the one that it would have alone.
    turned_over: bool = field(default=False, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        if not 0 < self.thickness < np.inf:
            raise InputError(f"plate '{self.name}' must have a positive thickness, not {self.thickness}")
        for loop in (self.outline, *self.holes):
            points = loop.trace()
            heights = abs(self.height(points))
            if heights.max() > TOLERANCE:
                raise InputError(
                    f"plate '{self.name}' is not flat: {spell(points[heights.argmax()])} lies "
                    f"{heights.max():.3g} mm off its plane"
                )
            if not shapely.Polygon(self.flatten(points)).is_valid:
                raise InputError(f"an outline of plate '{self.name}' crosses itself; give its corners in order")
        if self.shape.is_empty:
            raise InputError(f"the holes leave nothing of plate '{self.name}'")

    @cached_property
    def points(self) -> Floats:
        return self.outline.trace()

    @cached_property
    def origin(self) -> Floats:
        return self.points.mean(axis=0)

    @cached_property
    def axes(self) -> Floats:
        """Rows: the two axes in the plane, and the normal of the top face."""
        _, spread, directions = np.linalg.svd(self.points - self.origin, full_matrices=False)
        if len(spread) < 3 or spread[1] < TOLERANCE:
            raise InputError(f"plate '{self.name}' has no area: its corners lie on one line")
        normal = upward(np.where(abs(directions[2]) < 1e-12, 0.0, directions[2]))
        return plane_axes(-normal if self.turned_over else normal)

    @cached_property
    def shape(self) -> Any:
        """The plate as a shapely polygon in its own axes."""
        shape = self.polygon(self.outline)
        if self.holes:
            # The grid keeps a hole that ends on the edge from leaving a hair of plate there.
            cut = shapely.union_all([self.polygon(hole) for hole in self.holes], grid_size=1e-6)
            shape = shapely.difference(shape, cut.buffer(1e-4, join_style="mitre"))
        shapely.prepare(shape)
        return shape

    @cached_property
    def bounds(self) -> Floats:
        points = self.lift(shapely.get_coordinates(self.shape)).round(9) if self.holes else self.points
        return np.array([points.min(axis=0), points.max(axis=0)])

    @cached_property
    def straight_edges(self) -> Any:
        """As shapely lines in the plate's axes."""
        sides = [
            (start, end) for loop in (self.outline, *self.holes) for start, middle, end in loop.sides() if not middle
        ]
        lines = shapely.MultiLineString([self.flatten(side) for side in sides])
        return lines.intersection(self.shape.boundary.buffer(5e-4)) if self.holes else lines

    @cached_property
    def plan(self) -> Any:
        """The plate seen from above, as a shapely polygon in x and y."""
        return shapely.transform(self.shape, lambda flat: self.lift(flat)[:, :2])

    def polygon(self, loop: Outline) -> Any:
        return shapely.Polygon(self.flatten(loop.trace()))

    def flatten(self, points: Any) -> Floats:
        return (np.asarray(points) - self.origin) @ self.axes[:2].T

    def lift(self, flat: Any) -> Floats:
        return self.origin + np.asarray(flat) @ self.axes[:2]

    def height(self, points: Any) -> Floats:
        return (np.asarray(points) - self.origin) @ self.axes[2]

    def distance(self, points: Any) -> Floats:
        """From points (..., 3) to the mid-surface."""
        return np.hypot(shapely.distance(self.shape, shapely.points(self.flatten(points))), self.height(points))

    def nearest(self, point: Any) -> Floats:
        """The point of the mid-surface nearest to `point`."""
        line = shapely.shortest_line(self.shape, shapely.Point(self.flatten(point)))
        return self.lift(shapely.get_coordinates(line)[0]).round(9) + 0.0

    def normal(self, point: Any) -> Floats:
        return self.axes[2]

    @property
    def tilt(self) -> float:
        """Degrees from level."""
        return float(np.degrees(np.arccos(min(abs(self.axes[2, 2]), 1.0))))

    def level(self, x: float, y: float) -> float:
        """z of the plate's plane at a point in plan."""
        return float(-self.height((x, y, 0)) / self.axes[2, 2])

    def less(self, holes: Sequence[Outline]) -> "Plate | None":
        """The plate with those of the holes that reach it; None if they leave nothing."""
        polygons = [self.polygon(hole) for hole in holes]
        cutting = [self.shape.intersection(polygon).area > TOLERANCE for polygon in polygons]
        if not any(cutting):
            return self
        if self.shape.difference(shapely.union_all(polygons)).buffer(-2 * TOLERANCE).is_empty:
            return None
        return replace(self, holes=(*self.holes, *compress(holes, cutting)))

    def is_on_edge(self, point: Any) -> bool:
        return self.shape.boundary.distance(shapely.Point(self.flatten(self.nearest(point)))) <= TOLERANCE

    def segments(self, lines: Any) -> Floats:
        """The straight pieces (n, 2, 3) of shapely lines in the plate's axes."""
        pieces = [np.empty((0, 2, 3))]
        for line in shapely.get_parts(shapely.get_parts(lines)):
            if line.geom_type in ("LineString", "LinearRing") and line.length > TOLERANCE:
                points = self.lift(shapely.get_coordinates(line))
                pieces.append(np.stack([points[:-1], points[1:]], axis=1))
        return np.concatenate(pieces)

    def clip(self, start: Any, end: Any) -> Floats:
        """The pieces (n, 2, 3) of a line in the plate's plane that lie on the plate, its edges included."""
        line = shapely.LineString(self.flatten([start, end]))
        return self.segments(line.intersection(self.shape.buffer(1e-3 * TOLERANCE + 2e-4, join_style="mitre")))

    def meeting(self, other: "Plate") -> Any:
        """The lines, in this plate's axes, along which `other` reaches its plane."""
        along = np.cross(self.axes[2], other.axes[2])
        if np.linalg.norm(along) < 1e-6:
            return shapely.LineString()
        towards = np.cross(other.axes[2], unit(along))
        point = other.origin - towards * self.height(other.origin) / (towards @ self.axes[2])
        reach = unit(along) * np.linalg.norm(np.ptp(other.bounds, axis=0))
        return shapely.MultiLineString(list(self.flatten(other.clip(point - reach, point + reach))))

    def welds(self, other: Any) -> Floats:
        """The lines (n, 2, 3) along which another plate is welded to this one."""
        rim = other.segments(other.shape.boundary)
        lying = list(self.flatten(rim[(abs(self.height(rim)) <= 3 * TOLERANCE).all(axis=1)]))
        lines = [*shapely.get_parts(self.meeting(other)), *map(shapely.LineString, lying)]
        found = self.segments(shapely.intersection(np.array(lines, dtype=object), self._with_margin))
        return found[np.linalg.norm(found[:, 1] - found[:, 0], axis=1) > JOINED / 2]

    def _free_edges(self, others: Sequence[Any]) -> Floats:
        """The pieces (n, 2, 3) of the outline and the holes that none of the other plates is welded along."""
        welds = self.flatten(np.concatenate([NO_LINES, *map(self.welds, others)]))
        taken = shapely.union_all([shapely.LineString(weld).buffer(3 * TOLERANCE) for weld in welds])
        found = self.segments(self.shape.boundary.difference(taken))
        return found[np.linalg.norm(found[:, 1] - found[:, 0], axis=1) > TOLERANCE]

    @cached_property
    def _with_margin(self) -> Any:
        return self.shape.buffer(TOLERANCE, join_style="mitre")


def plates_of(
    shape: Any, lift: Callable[[Floats], Any], name: str, thickness: float, material: Material
) -> list[Plate]:
    """A plate for each polygon of a shapely shape, whose points `lift` puts in space."""

    def outline(ring: Any) -> Outline:
        points = shapely.get_coordinates(ring).round(7)
        return Outline.polygon([lift(a) for a, b in pairwise(points) if np.linalg.norm(b - a) > 2 * TOLERANCE])

    # Shapes that were cut or joined along their own edges are left with spikes, cracks and needless corners.
    for distance in (1e-4, -2e-4, 1e-4):
        shape = shape.buffer(distance, join_style="mitre")
    parts = [part for part in shapely.get_parts(shape.simplify(1e-3)) if not part.buffer(-5 * TOLERANCE).is_empty]
    return [
        Plate(name, outline(part.exterior), thickness, tuple(map(outline, part.interiors)), material) for part in parts
    ]


class Surface(Protocol):
    """What probes and wheels need of a plate. A group of an imported mesh has it too."""

    @property
    def name(self) -> str: ...
    @property
    def thickness(self) -> float: ...
    @cached_property
    def bounds(self) -> Floats: ...
    @cached_property
    def plan(self) -> Any: ...
    @property
    def tilt(self) -> float: ...
    def level(self, x: float, y: float) -> float: ...
    def distance(self, points: Any) -> Floats: ...
    def nearest(self, point: Any) -> Floats: ...
    def normal(self, point: Any) -> Floats: ...
    def is_on_edge(self, point: Any) -> bool: ...
    def welds(self, other: Any) -> Floats: ...
    def _free_edges(self, others: Sequence[Any]) -> Floats: ...


def plates_near(plates: Sequence[Surface], low: Any, high: Any, margin: Any = TOLERANCE) -> Ints:
    """Indices of the plates whose bounding boxes come within `margin` of the box from `low` to `high`."""
    bounds = np.array([plate.bounds for plate in plates])
    margin = np.reshape(margin, (-1, 1))
    return np.flatnonzero(((bounds[:, 0] - margin <= high) & (bounds[:, 1] + margin >= low)).all(axis=1))


def plates_touching(plates: Sequence[Surface], index: int) -> list[int]:
    """Indices of the other plates that may be welded to one."""
    low, high = plates[index].bounds
    return [int(other) for other in plates_near(plates, low, high, 3 * TOLERANCE) if other != index]


def free_edges_of(plates: Sequence[Surface], chosen: Sequence[int]) -> tuple[Floats, Ints]:
    """The free edges (n, 2, 3) of some of the plates, and the plate (n,) of each."""
    found = [plates[index]._free_edges([plates[other] for other in plates_touching(plates, index)]) for index in chosen]
    return np.concatenate([NO_LINES, *found]), np.repeat(chosen, list(map(len, found)))
