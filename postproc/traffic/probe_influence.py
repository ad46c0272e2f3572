"""A probe's influence surface, as a result gives it to a user's script."""

from collections.abc import Mapping
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ...core import InputError
from ...core.arrays import Floats, Ints, Sparse
from ...core.public_table import plain
from ...core.validation import read_table
from ...geometry import Mesh
from ...geometry.materials import STEEL
from ...geometry.meshing.locate import corner_weights, locate
from ...geometry.meshing.mesh import Part
from ..stress.gauge import SECTOR
from .crossing import Crossing, Line, governing_crossing
from .crossings import Influence
from .lorry import Lorry
from .named_vehicles import NamedVehicles
from .script_plots import surface_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Influence surfaces are solved per N, and given per kN.
NEWTONS_IN_A_KILONEWTON = 1000.0
# mm. A point that is this close to the roadway's edge is on the roadway.
_EDGE_TOLERANCE = 0.01
# So many points are evaluated at once. This bounds the memory for a probe that has many sides.
_POINTS_AT_ONCE = 20_000
# Two sides whose stresses differ by less than this share are equally large, and the first is taken.
_ROUNDING = 1e-9


class ProbeInfluence:
    """The stress at a probe under a downward load of 1 kN, wherever that load stands on the roadway.

    `result.influence[name]` gives it. None of its methods solves the model again. Tension is positive.

    A probe may read several sides, such as the two sides of a weld or the points along a free edge. Each side has a
    surface of its own. The methods take the side that governs, unless you give the number of one as `side`.

    Example:
        ```python
        surface = result.influence["flange"]
        print(surface.at(np.linspace(0, 18_000, 7), 1500))
        print(surface.cross("FLM3", y=0).range)
        surface.plot().savefig("flange.png")
        ```
    """

    def __init__(
        self,
        influence: Influence,
        vehicles: NamedVehicles,
        surfacing: float | None,
        why_not_crossable: str = "",
        side_numbers: tuple[int, ...] | None = None,
    ) -> None:
        self._influence = influence
        self._vehicles = vehicles
        self._surfacing = surfacing
        self._why_not_crossable = why_not_crossable
        self._side_numbers = side_numbers or tuple(range(len(influence.gauge.readings)))

    def __repr__(self) -> str:
        return f"<ProbeInfluence of {self.name!r}: {len(self.sides)} sides, {len(self.points)} points>"

    @property
    def name(self) -> str:
        """The name of the probe."""
        return self._influence.gauge.name

    @property
    def sides(self) -> dict[int, str]:
        """The place that each side reads, in words, by the number of the side."""
        return dict(zip(self._side_numbers, self._influence.gauge.labels, strict=True))

    @property
    def singular(self) -> bool:
        """Whether the stress at the probe has no limit as the mesh is refined. Such values must not be used."""
        return bool(self._influence.gauge.singular)

    @property
    def points(self) -> Floats:
        """The x and y in mm of the roadway's nodes, (points, 2). The surface is interpolated between them."""
        return self._influence.surfaces.roadway.points.copy()

    @property
    def ordinates(self) -> Floats:
        """The surface of each side at `points`, in MPa per kN, (sides, points).

        At a hot spot, it is the stress at right angles to the weld toe.
        """
        influence = self._influence
        return NEWTONS_IN_A_KILONEWTON * influence.basis[:: self._rows_per_side] @ influence.surfaces.ordinates

    def at(self, x: ArrayLike, y: ArrayLike, *, side: int | None = None, outside: float = np.nan) -> Floats:
        """The stress at the probe in MPa, under a downward load of 1 kN at each of some points.

        Args:
            x: The x of the load in mm: a number, or an array of any shape.
            y: The y of the load in mm. The shapes of `x` and `y` must broadcast together.
            side: The number of one side. Without it, each point gets the stress that the probe would report under
                that load alone: the largest of any side, with its sign. Give a side before you add up several
                loads, because the governing side may change from point to point.
            outside: The value for a point that is off the roadway, or is not finite.

        Returns:
            The ordinates in MPa per kN, in the shape that `x` and `y` broadcast to.

        Raises:
            InputError: If `x` and `y` are not numbers of fitting shapes, or if the probe has no such side.
        """
        side_index = self._index_of(side)
        xs, ys = _coordinates(x, y)
        points = np.column_stack([xs.ravel(), ys.ravel(), np.zeros(xs.size)])
        values = np.full(xs.size, outside, float)
        on_roadway, interpolation = self._interpolation_to(points)
        values[on_roadway] = self._stresses(interpolation, side_index)
        # The index turns an array with no axes into a number.
        return values.reshape(xs.shape)[()]

    def cross(
        self,
        vehicle: str | Lorry | Mapping[str, Any],
        y: float | str = 0.0,
        *,
        direction: Literal["+x", "-x", "both"] = "both",
        wheels: Literal["one_side", "both_sides"] = "both_sides",
        side: int | None = None,
        step: float | str | None = None,
        surfacing: float | str | None = None,
    ) -> Crossing:
        """Drive a vehicle along a line in x, as `[traffic]` does, and return the crossing with the largest range.

        Args:
            vehicle: The name of a load model, a lorry or a train, such as "FLM3" or "EN5". It may also be a `Lorry`,
                or a dict with the keys of a `Lorry`. The lorries of a load model cross one at a time.
            y: The y in mm of the vehicle's centre line, or of the wheel line with `wheels="one_side"`.
            direction: The direction of travel. With "both", the direction with the larger range is taken.
            wheels: Whether both wheel lines load the model, or only one.
            side: The number of one side of the probe. Without it, the side with the largest range is taken.
            step: The distance in mm between two positions of the vehicle, from 1 to 50. Without it, the step is the
                one that `[traffic]` uses on this model.
            surfacing: The length in mm by which each contact patch grows on every side. Without it, a lorry's
                patches grow by the model's `surfacing`, and a train's patches do not grow.

        Returns:
            The stress history in MPa, with its extremes and its range.

        Raises:
            InputError: If the vehicle is unknown or badly written, or if a wheel line misses the roadway.
        """
        if self._why_not_crossable:
            raise InputError(self._why_not_crossable, f"probe.{self.name}")
        side_index = self._index_of(side)
        vehicles = self._vehicles.vehicles(vehicle)
        if surfacing is None:
            surfacing = 0.0 if self._vehicles.is_train(vehicle) else self._surfacing
        if surfacing is None:
            raise InputError(
                "is required, because this folder of results does not hold it; give the model's surfacing in mm, or 0",
                "surfacing",
            )
        if step is None:
            step = self._influence.surfaces.step
        given = {"y": y, "direction": direction, "wheels": wheels, "step": step, "surfacing": surfacing}
        return governing_crossing(self._influence, vehicles, read_table(Line, plain(given), ""), side_index)

    def plot(self, axes: "Axes | None" = None, *, side: int | None = None) -> "Figure":
        """Draw the surface in plan. A cross marks the point at which the stress is read.

        Args:
            axes: The matplotlib axes to draw in. Without them, a new figure is made.
            side: The number of one side. Without it, the governing value is drawn at each point, as `at` gives it.

        Returns:
            The matplotlib figure. `figure.savefig("surface.png")` saves it.
        """
        roadway = self._influence.surfaces.roadway
        side_index = self._index_of(side)
        ordinates = self._stresses(sparse.eye_array(len(roadway.points), format="csr"), side_index)
        reading = self._influence.gauge.readings[side_index or 0]
        title = f"Influence surface of probe {self.name}"
        if side is not None:
            title += f", side {side}"
        return surface_figure(roadway, ordinates, np.array([reading.point]), title, axes)

    @property
    def _rows_per_side(self) -> int:
        return 3 if self._influence.gauge.tensors else 1

    @cached_property
    def _plan(self) -> Mesh:
        """The roadway as a flat mesh at z = 0."""
        roadway = self._influence.surfaces.roadway
        nodes = np.pad(roadway.points, ((0, 0), (0, 1)))
        parts = (Part("roadway", thickness=1.0, material=STEEL),)
        return Mesh(nodes, roadway.corners.copy(), np.zeros(len(roadway.corners), int), parts)

    def _index_of(self, side: int | None) -> int | None:
        if side is None:
            return None
        if not isinstance(side, Integral) or isinstance(side, bool) or side not in self._side_numbers:
            raise InputError(f"probe '{self.name}' has no side {side!r}; `sides` lists the sides that it has", "side")
        return self._side_numbers.index(side)

    def _interpolation_to(self, points: Floats) -> tuple[Ints, Sparse]:
        """The indices of the points (k, 3) that are on the roadway, and the matrix from its nodes to those points."""
        plan = self._plan
        low = plan.nodes.min(axis=0) - _EDGE_TOLERANCE
        high = plan.nodes.max(axis=0) + _EDGE_TOLERANCE
        in_bounds = np.flatnonzero(((points >= low) & (points <= high)).all(axis=1))
        if not len(in_bounds):
            return in_bounds, sparse.csr_array((0, len(plan.nodes)))
        located = locate(plan, np.arange(plan.element_count), points[in_bounds])
        corners = plan.corners[located.elements]
        row_starts = corners.shape[1] * np.arange(len(corners) + 1)
        entries = (corner_weights(plan, located).ravel(), corners.ravel(), row_starts)
        matrix = sparse.csr_array(entries, shape=(len(corners), len(plan.nodes)))
        on_roadway = np.flatnonzero(located.gaps <= _EDGE_TOLERANCE)
        return in_bounds[on_roadway], matrix[on_roadway]

    def _stresses(self, interpolation: Sparse, side_index: int | None) -> Floats:
        """The ordinates (k,) in MPa per kN at the points that the rows of `interpolation` (k, nodes) stand for."""
        influence = self._influence
        at_nodes = np.ascontiguousarray(influence.surfaces.ordinates.T)
        stresses = np.empty(interpolation.shape[0])
        for start in range(0, len(stresses), _POINTS_AT_ONCE):
            block = slice(start, start + _POINTS_AT_ONCE)
            rows = influence.basis @ (interpolation[block] @ at_nodes).T
            if side_index is not None:
                stresses[block] = rows[self._rows_per_side * side_index]
            elif influence.gauge.tensors:
                stresses[block] = _largest(_hot_spot_stresses(rows))
            else:
                stresses[block] = _largest(rows)
        return NEWTONS_IN_A_KILONEWTON * stresses


def _coordinates(x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
    try:
        xs, ys = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
    except (TypeError, ValueError) as error:
        raise InputError(f"x and y must be numbers in mm, or arrays whose shapes broadcast together: {error}") from None
    return xs, ys


def _largest(stresses: Floats) -> Floats:
    """Of the stresses (candidates, points), the one with the largest magnitude at each point, with its sign."""
    sizes = abs(stresses)
    first_largest = np.argmax(sizes >= (1 - _ROUNDING) * sizes.max(axis=0), axis=0)
    return np.take_along_axis(stresses, first_largest[None], axis=0)[0]


def _hot_spot_stresses(rows: Floats) -> Floats:
    """The stresses (candidates, points) that may count at a hot spot, from its rows (3 * sides, points).

    They are the stress at right angles to the toe, and each principal stress that lies within the sector around it.
    """
    along, across, shear = rows[0::3], rows[1::3], rows[2::3]
    centre = (along + across) / 2
    radius = np.hypot((along - across) / 2, shear)
    angle_of_larger = abs(np.degrees(np.arctan2(2 * shear, along - across)) / 2)
    larger = np.where(angle_of_larger <= SECTOR, centre + radius, 0.0)
    smaller = np.where(90 - angle_of_larger <= SECTOR, centre - radius, 0.0)
    return np.stack([along, larger, smaller], axis=1).reshape(-1, rows.shape[1])
