"""A named flat plate, given by its mid-surface."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ..core import InputError
from ..core._arrays import Floats, Ints, spell
from ._material import STEEL, Material
from ._outline import TOLERANCE, Outline, plane_axes, upward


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

    def __post_init__(self) -> None:
        if not 0 < self.thickness < np.inf:
            raise InputError(f"plate '{self.name}' must have a positive thickness, not {self.thickness}")
        for loop in (self.outline, *self.holes):
            points = loop.trace()
            heights = abs(self._height(points))
            if heights.max() > TOLERANCE:
                raise InputError(
                    f"plate '{self.name}' is not flat: {spell(points[heights.argmax()])} lies "
                    f"{heights.max():.3g} mm off its plane"
                )
            if not shapely.Polygon(self._flatten(points)).is_valid:
                raise InputError(f"an outline of plate '{self.name}' crosses itself; give its corners in order")
        if self._shape.is_empty:
            raise InputError(f"the holes leave nothing of plate '{self.name}'")

    @cached_property
    def _points(self) -> Floats:
        return self.outline.trace()

    @cached_property
    def _origin(self) -> Floats:
        return self._points.mean(axis=0)

    @cached_property
    def _axes(self) -> Floats:
        """Rows: the two axes in the plane, and the normal of the top face."""
        _, spread, directions = np.linalg.svd(self._points - self._origin, full_matrices=False)
        if len(spread) < 3 or spread[1] < TOLERANCE:
            raise InputError(f"plate '{self.name}' has no area: its corners lie on one line")
        return plane_axes(upward(np.where(abs(directions[2]) < 1e-12, 0.0, directions[2])))

    @cached_property
    def _shape(self) -> Any:
        """The plate as a shapely polygon in its own axes."""
        shape = self._polygon(self.outline)
        if self.holes:
            # The grid keeps a hole that ends on the edge from leaving a hair of plate there.
            cut = shapely.union_all([self._polygon(hole) for hole in self.holes], grid_size=1e-6)
            shape = shapely.difference(shape, cut.buffer(1e-4, join_style="mitre"))
        shapely.prepare(shape)
        return shape

    @cached_property
    def _bounds(self) -> Floats:
        return np.array([self._points.min(axis=0), self._points.max(axis=0)])

    @cached_property
    def _plan(self) -> Any:
        """The plate seen from above, as a shapely polygon in x and y."""
        return shapely.transform(self._shape, lambda flat: self._lift(flat)[:, :2])

    def _polygon(self, loop: Outline) -> Any:
        return shapely.Polygon(self._flatten(loop.trace()))

    def _flatten(self, points: Any) -> Floats:
        return (np.asarray(points) - self._origin) @ self._axes[:2].T

    def _lift(self, flat: Any) -> Floats:
        return self._origin + np.asarray(flat) @ self._axes[:2]

    def _height(self, points: Any) -> Floats:
        return (np.asarray(points) - self._origin) @ self._axes[2]

    def _distance(self, points: Any) -> Floats:
        """From points (..., 3) to the mid-surface."""
        return np.hypot(shapely.distance(self._shape, shapely.points(self._flatten(points))), self._height(points))

    def _nearest(self, point: Any) -> Floats:
        """The point of the mid-surface nearest to `point`."""
        line = shapely.shortest_line(self._shape, shapely.Point(self._flatten(point)))
        return self._lift(shapely.get_coordinates(line)[0]).round(9) + 0.0

    def _is_on_edge(self, point: Any) -> bool:
        return self._shape.boundary.distance(shapely.Point(self._flatten(self._nearest(point)))) <= TOLERANCE

    def _segments(self, lines: Any) -> Floats:
        """The straight pieces (n, 2, 3) of shapely lines in the plate's axes."""
        pieces = [np.empty((0, 2, 3))]
        for line in shapely.get_parts(shapely.get_parts(lines)):
            if line.geom_type in ("LineString", "LinearRing") and line.length > TOLERANCE:
                points = self._lift(shapely.get_coordinates(line))
                pieces.append(np.stack([points[:-1], points[1:]], axis=1))
        return np.concatenate(pieces)

    def _clip(self, start: Any, end: Any) -> Floats:
        """The pieces (n, 2, 3) of a line in the plate's plane that lie on the plate, its edges included."""
        line = shapely.LineString(self._flatten([start, end]))
        return self._segments(line.intersection(self._shape.buffer(1e-3 * TOLERANCE + 2e-4, join_style="mitre")))


def plates_near(plates: Sequence[Plate], low: Any, high: Any, margin: Any = TOLERANCE) -> Ints:
    """Indices of the plates whose bounding boxes come within `margin` of the box from `low` to `high`."""
    bounds = np.array([plate._bounds for plate in plates])
    margin = np.reshape(margin, (-1, 1))
    return np.flatnonzero(((bounds[:, 0] - margin <= high) & (bounds[:, 1] + margin >= low)).all(axis=1))
