"""A named flat plate, given by its mid-surface. Lengths are in mm."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from ...core import InputError
from ...core.arrays import Floats, point_as_text, unit_vectors
from ..materials import STEEL, Material
from .lines import JOINED, NO_LINES, segment_lengths
from .outline import TOLERANCE, Outline, plane_axes, upward, without_rounding_noise

# mm. Holes are joined on a grid of this size, and then grow by this margin. Otherwise a hole that ends on the
# plate's edge could leave a hair of plate there.
_HOLE_GRID = 1e-6
_HOLE_MARGIN = 1e-4
# mm. A side of a hole counts as an edge of the plate within this distance, which is more than the holes' margin.
_EDGE_MARGIN = 5e-4
# mm. A line is clipped this far outside the plate, so that a line along an edge or along a hole is kept.
_CLIP_MARGIN = 1e-3 * TOLERANCE + 2e-4
# mm. Spikes and cracks of up to twice this width are removed from a shape before it becomes a plate.
_HAIR = 1e-4
# Two planes are parallel if the sine of the angle between them is less than this.
_PARALLEL = 1e-6


@dataclass(frozen=True)
class Plate:
    """What is left of `outline` when `holes` are cut from it.

    Attributes:
        name: Several plates may share a name, as the pieces of one stiffener do where its thickness changes.
        outline: The edge of the mid-surface.
        thickness: In mm.
        holes: They may overlap each other and the edge.
        material: Structural steel, unless another is given.
        piece: The stiffener that this plate is a strip of, if that is bent or rolled in one piece.
        trough: Whether that stiffener is a trough.
        turned_over: Whether its top face is the other face than it would have alone, as for some strips of a
            curved plate.
    """

    name: str
    outline: Outline
    thickness: float
    holes: tuple[Outline, ...] = ()
    material: Material = STEEL
    piece: str = field(default="", kw_only=True, repr=False)
    trough: bool = field(default=False, kw_only=True, repr=False)
    turned_over: bool = field(default=False, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        if not 0 < self.thickness < np.inf:
            raise InputError(f"plate '{self.name}' must have a positive thickness, not {self.thickness}")
        for loop in (self.outline, *self.holes):
            points = loop.trace()
            heights = abs(self.height(points))
            if heights.max() > TOLERANCE:
                raise InputError(
                    f"plate '{self.name}' is not flat: {point_as_text(points[heights.argmax()])} lies "
                    f"{heights.max():.3g} mm off its plane"
                )
            if not shapely.Polygon(self.flatten(points)).is_valid:
                raise InputError(f"an outline of plate '{self.name}' crosses itself; give its corners in order")
        if self.shape.is_empty:
            raise InputError(f"the holes leave nothing of plate '{self.name}'")

    @cached_property
    def points(self) -> Floats:
        """The corners (n, 3) of a polygon that follows the outline."""
        return self.outline.trace()

    @cached_property
    def origin(self) -> Floats:
        """The origin (3,) of the plate's axes."""
        return self.points.mean(axis=0)

    @cached_property
    def axes(self) -> Floats:
        """The plate's axes (3, 3) as rows: two in its plane, and the normal of its top face."""
        # The normal is the principal direction in which the outline's points spread least.
        _, spreads, directions = np.linalg.svd(self.points - self.origin, full_matrices=False)
        if len(spreads) < 3 or spreads[1] < TOLERANCE:
            raise InputError(f"plate '{self.name}' has no area: its corners lie on one line")
        is_rounding_noise = abs(directions[2]) < 1e-12
        normal = upward(np.where(is_rounding_noise, 0.0, directions[2]))
        return plane_axes(-normal if self.turned_over else normal)

    @cached_property
    def shape(self) -> Any:
        """The plate with its holes, as a shapely polygon in the plate's axes."""
        shape = self.polygon(self.outline)
        if self.holes:
            openings = shapely.union_all([self.polygon(hole) for hole in self.holes], grid_size=_HOLE_GRID)
            shape = shapely.difference(shape, openings.buffer(_HOLE_MARGIN, join_style="mitre"))
        shapely.prepare(shape)
        return shape

    @cached_property
    def bounds(self) -> Floats:
        """The lowest and the highest corner (2, 3) of the box round the plate."""
        points = self.lift(shapely.get_coordinates(self.shape)).round(9) if self.holes else self.points
        return np.array([points.min(axis=0), points.max(axis=0)])

    @cached_property
    def straight_edges(self) -> Any:
        """The straight parts of the plate's edge and of its holes, as shapely lines in the plate's axes."""
        sides = [side for loop in (self.outline, *self.holes) for side in loop.sides()]
        lines = shapely.MultiLineString([self.flatten([side.start, side.end]) for side in sides if side.middle is None])
        if not self.holes:
            return lines
        return lines.intersection(self.shape.boundary.buffer(_EDGE_MARGIN))

    @cached_property
    def plan(self) -> Any:
        """The plate seen from above, as a shapely polygon in x and y."""
        return shapely.transform(self.shape, lambda flat: self.lift(flat)[:, :2])

    def polygon(self, loop: Outline) -> Any:
        """An outline as a shapely polygon in the plate's axes."""
        return shapely.Polygon(self.flatten(loop.trace()))

    def flatten(self, points: Any) -> Floats:
        """The coordinates (..., 2) in the plate's axes of points (..., 3) in space."""
        return (np.asarray(points) - self.origin) @ self.axes[:2].T

    def lift(self, flat: Any) -> Floats:
        """The points (..., 3) in space that have the coordinates (..., 2) in the plate's axes."""
        return self.origin + np.asarray(flat) @ self.axes[:2]

    def height(self, points: Any) -> Floats:
        """The distances (...) of points (..., 3) from the plate's plane, positive on the side of its top face."""
        return (np.asarray(points) - self.origin) @ self.axes[2]

    def distance(self, points: Any) -> Floats:
        """The distances (...) from points (..., 3) to the nearest point of the mid-surface."""
        distances_in_plane = shapely.distance(self.shape, shapely.points(self.flatten(points)))
        return np.hypot(distances_in_plane, self.height(points))

    def nearest(self, point: Any) -> Floats:
        """The point (3,) of the mid-surface that is nearest to `point`."""
        line_from_plate = shapely.shortest_line(self.shape, shapely.Point(self.flatten(point)))
        return without_rounding_noise(self.lift(shapely.get_coordinates(line_from_plate)[0]))

    def normal(self, point: Any) -> Floats:
        """The unit normal (3,) of the top face. It is the same at every point."""
        return self.axes[2]

    @property
    def tilt(self) -> float:
        """The angle between the plate and a level plane, in degrees."""
        cosine = min(abs(self.axes[2, 2]), 1.0)
        return float(np.degrees(np.arccos(cosine)))

    def level(self, x: float, y: float) -> float:
        """The z of the plate's plane at a point in plan."""
        normal_z = self.axes[2, 2]
        return float(-self.height((x, y, 0)) / normal_z)

    def less(self, holes: Sequence[Outline]) -> "Plate | None":
        """The plate with more holes. Those that do not reach it are dropped. It is None if they leave nothing."""
        polygons = [self.polygon(hole) for hole in holes]
        cutting_holes = [
            hole
            for hole, polygon in zip(holes, polygons, strict=True)
            if self.shape.intersection(polygon).area > TOLERANCE
        ]
        if not cutting_holes:
            return self
        remainder = self.shape.difference(shapely.union_all(polygons))
        is_only_a_sliver = remainder.buffer(-2 * TOLERANCE).is_empty
        if is_only_a_sliver:
            return None
        return replace(self, holes=(*self.holes, *cutting_holes))

    def is_on_edge(self, point: Any) -> bool:
        """Whether the plate's nearest point to `point` lies on its edge, or on the edge of a hole."""
        nearest_point = shapely.Point(self.flatten(self.nearest(point)))
        return self.shape.boundary.distance(nearest_point) <= TOLERANCE

    def segments(self, lines: Any) -> Floats:
        """The straight pieces (n, 2, 3), in space, of shapely lines in the plate's axes."""
        segments = [NO_LINES]
        # A collection may hold multi-lines, so it is taken apart twice.
        for line in shapely.get_parts(shapely.get_parts(lines)):
            if line.geom_type in ("LineString", "LinearRing") and line.length > TOLERANCE:
                points = self.lift(shapely.get_coordinates(line))
                segments.append(np.stack([points[:-1], points[1:]], axis=1))
        return np.concatenate(segments)

    def clip(self, start: Any, end: Any) -> Floats:
        """The pieces (n, 2, 3) of a line in the plate's plane that lie on the plate or along its edges."""
        line = shapely.LineString(self.flatten([start, end]))
        return self.segments(line.intersection(self.shape.buffer(_CLIP_MARGIN, join_style="mitre")))

    def meeting(self, other: "Plate") -> Any:
        """The shapely lines, in this plate's axes, along which another plate reaches this plate's plane."""
        normal = self.axes[2]
        other_normal = other.axes[2]
        cross_product = np.cross(normal, other_normal)
        if np.linalg.norm(cross_product) < _PARALLEL:
            return shapely.LineString()
        along = unit_vectors(cross_product)
        # From the other plate's origin, go in its plane and at right angles to the line until this plane is reached.
        across = np.cross(other_normal, along)
        point_on_line = other.origin - across * self.height(other.origin) / (across @ normal)
        half_line = along * np.linalg.norm(np.ptp(other.bounds, axis=0))
        segments = other.clip(point_on_line - half_line, point_on_line + half_line)
        return shapely.MultiLineString(list(self.flatten(segments)))

    def welds(self, other: Any) -> Floats:
        """The segments (n, 2, 3) along which another plate crosses this one, or ends on it."""
        other_edges = other.segments(other.shape.boundary)
        is_in_plane = (abs(self.height(other_edges)) <= 3 * TOLERANCE).all(axis=1)
        edge_lines = [shapely.LineString(edge) for edge in self.flatten(other_edges[is_in_plane])]
        lines = np.array([*shapely.get_parts(self.meeting(other)), *edge_lines], dtype=object)
        welds = self.segments(shapely.intersection(lines, self._shape_with_margin))
        return welds[segment_lengths(welds) > JOINED / 2]

    def free_edges(self, others: Sequence[Any]) -> Floats:
        """The segments (n, 2, 3) of the outline and of the holes along which none of the other plates is welded."""
        welds = np.concatenate([NO_LINES, *(self.welds(other) for other in others)])
        weld_zones = [shapely.LineString(weld).buffer(3 * TOLERANCE) for weld in self.flatten(welds)]
        edges = self.segments(self.shape.boundary.difference(shapely.union_all(weld_zones)))
        return edges[segment_lengths(edges) > TOLERANCE]

    @cached_property
    def _shape_with_margin(self) -> Any:
        return self.shape.buffer(TOLERANCE, join_style="mitre")


def plates_of(
    shape: Any, lift: Callable[[Floats], Any], name: str, thickness: float, material: Material
) -> list[Plate]:
    """A plate for each polygon of a plane shape. Polygons that are only slivers are dropped.

    Args:
        shape: A shapely polygon, or several in one geometry.
        lift: Gives the point (3,) in space for a point (2,) of the shape.
        name: The name that all the plates share.
        thickness: In mm.
        material: That of all the plates.
    """
    # A shape that was cut or joined along its own edges has cracks, spikes and needless corners.
    # Growing and shrinking it removes the cracks and spikes, and simplifying it removes the corners.
    for distance in (_HAIR, -2 * _HAIR, _HAIR):
        shape = shape.buffer(distance, join_style="mitre")
    plates = []
    for polygon in shapely.get_parts(shape.simplify(1e-3)):
        is_sliver = polygon.buffer(-5 * TOLERANCE).is_empty
        if not is_sliver:
            outline = _outline_of(polygon.exterior, lift)
            holes = tuple(_outline_of(ring, lift) for ring in polygon.interiors)
            plates.append(Plate(name, outline, thickness, holes=holes, material=material))
    return plates


def _outline_of(ring: Any, lift: Callable[[Floats], Any]) -> Outline:
    """A shapely ring as an outline in space, without the sides that have almost no length."""
    points = shapely.get_coordinates(ring).round(7)
    corners = [lift(start) for start, end in pairwise(points) if np.linalg.norm(end - start) > 2 * TOLERANCE]
    return Outline.polygon(corners)
