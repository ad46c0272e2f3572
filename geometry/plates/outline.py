"""Closed loops of straight lines and circular arcs, and the axes of the planes that they lie in. Lengths are in mm."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...core import InputError
from ...core.arrays import Floats, Point, as_point, point_as_text, unit_vectors

# mm. Points that are nearer than this are one point. Gaps of up to three times this are closed.
TOLERANCE = 0.01
# mm. The chords that stand in for an arc stay this near to it.
_CHORD_GAP = TOLERANCE / 5
# A component of a unit normal counts as zero up to this size, when the top face is chosen.
_NEGLIGIBLE_COMPONENT = 1e-4
# A plane lies across x if the x component of its unit normal is at least this.
_ACROSS_X = 0.999


class Side(NamedTuple):
    """One side of an outline. It is an arc through the point `middle`, or straight if that is None."""

    start: Point
    middle: Point | None
    end: Point


class Fillet(NamedTuple):
    """Three points (3,) of the arc that rounds a corner. A sharp corner is both start and end, and has no middle."""

    start: Floats
    middle: Floats | None
    end: Floats


@dataclass(frozen=True)
class Outline:
    """A closed plane loop.

    Attributes:
        corners: The points (x, y, z) at which its sides meet. Side i runs from corner i to the next corner.
        through: For each side, a point on it if it is an arc, or None if it is straight.
    """

    corners: tuple[Point, ...]
    through: tuple[Point | None, ...]

    @classmethod
    def polygon(cls, corners: Any, radii: Sequence[float] | None = None) -> "Outline":
        """An outline of straight sides, whose corners may be rounded.

        Args:
            corners: (n, 3), in order round the outline.
            radii: The radius of each corner. Zero leaves a corner sharp.
        """
        points = np.array(corners, dtype=float)
        side_lengths = np.linalg.norm(np.roll(points, -1, axis=0) - points, axis=1)
        if side_lengths.min() < TOLERANCE:
            raise InputError(
                f"the corner {point_as_text(points[side_lengths.argmin()])} is given twice in a row; give each "
                "corner once"
            )
        fillets = []
        for index, corner in enumerate(points):
            radius = radii[index] if radii else 0.0
            fillets.append(fillet(points[index - 1], corner, points[(index + 1) % len(points)], radius))

        side_starts: list[Point] = []
        side_middles: list[Point | None] = []
        for index, (corner, rounding) in enumerate(zip(points, fillets, strict=True)):
            next_index = (index + 1) % len(points)
            next_corner = points[next_index]
            rounded_at_start = np.linalg.norm(rounding.end - corner)
            rounded_at_end = np.linalg.norm(fillets[next_index].start - next_corner)
            rounded_length = rounded_at_start + rounded_at_end
            if rounded_length > side_lengths[index] + TOLERANCE:
                raise InputError(
                    f"the radii do not fit on the side from {point_as_text(corner)} to {point_as_text(next_corner)}; "
                    "make them smaller"
                )
            if rounding.middle is not None:
                side_starts.append(as_point(rounding.start))
                side_middles.append(as_point(rounding.middle))
            has_straight_part = rounded_length < side_lengths[index] - TOLERANCE
            if has_straight_part:
                side_starts.append(as_point(rounding.end))
                side_middles.append(None)
        return cls(tuple(side_starts), tuple(side_middles))

    @classmethod
    def circle(cls, centre: Any, radius: float, normal: Any) -> "Outline":
        """A circle of four arcs about the point `centre`, in the plane that is at right angles to `normal`."""
        first_axis, second_axis, _ = plane_axes(np.asarray(normal, dtype=float))
        angles = np.arange(8)[:, None] * math.pi / 4
        directions = np.cos(angles) * first_axis + np.sin(angles) * second_axis
        points = [as_point(point) for point in np.asarray(centre) + radius * directions]
        return cls(corners=tuple(points[::2]), through=tuple(points[1::2]))

    def moved(self, move: Callable[[Floats], Any]) -> "Outline":
        """The outline with every point (3,) sent through the function `move`, which must keep circles round."""
        corners = tuple(as_point(move(np.array(point))) for point in self.corners)
        through = tuple(None if point is None else as_point(move(np.array(point))) for point in self.through)
        return Outline(corners, through)

    def sides(self) -> list[Side]:
        """The sides, in order round the outline."""
        ends = (*self.corners[1:], self.corners[0])
        return [Side(start, middle, end) for start, middle, end in zip(self.corners, self.through, ends, strict=True)]

    def trace(self) -> Floats:
        """The corners (n, 3) of a polygon that follows the outline, and stays well within `TOLERANCE` of its arcs."""
        return self._trace.copy()

    @cached_property
    def _trace(self) -> Floats:
        return np.concatenate([_points_along(side) for side in self.sides()])


def _points_along(side: Side) -> Floats:
    """Points (n, 3) that follow a side. Its end is left out, because the next side starts there."""
    if side.middle is None:
        return np.array([side.start])
    arc = Arc.through(side.start, side.middle, side.end)
    # A chord that spans the angle θ lies at most r θ² / 8 from its arc.
    largest_angle = math.sqrt(8 * _CHORD_GAP / arc.radius)
    # An even number of chords puts a point on the middle of the arc.
    chord_count = 2 * math.ceil(arc.angle / largest_angle / 2) + 2
    return arc.at(np.linspace(0, 1, chord_count + 1))[:-1]


@dataclass(frozen=True, eq=False)
class Arc:
    """A circular arc: the points `centre + cos(a) * first + sin(a) * second`, for a from 0 to `angle`.

    Attributes:
        centre: (3,).
        first: (3,), the radius from the centre to the arc's start.
        second: (3,), the radius that lies a quarter of a turn further on.
        angle: In radians.
    """

    centre: Floats
    first: Floats
    second: Floats
    angle: float

    @classmethod
    def through(cls, start: Any, middle: Any, end: Any) -> "Arc":
        """The arc from the point `start` through `middle` to `end`. Raises InputError if they lie on one line."""
        a = np.subtract(middle, start)
        b = np.subtract(end, start)
        normal = np.cross(a, b)
        if np.linalg.norm(normal) < 1e-9 * np.linalg.norm(a) * np.linalg.norm(b) + 1e-12:
            raise InputError(
                f"no arc runs from {point_as_text(start)} through {point_as_text(middle)} to {point_as_text(end)}, "
                "because the three points lie on one straight line"
            )
        # The centre of the circle round a triangle with the sides a and b is (|a|² b - |b|² a) × n / (2 |n|²).
        start_to_centre = np.cross((a @ a) * b - (b @ b) * a, normal) / (2 * normal @ normal)
        first = -start_to_centre
        second = np.cross(unit_vectors(normal), first)
        centre_to_end = b + first
        angle = math.atan2(centre_to_end @ second, centre_to_end @ first) % (2 * math.pi)
        return cls(np.asarray(start) - first, first, second, angle)

    @property
    def radius(self) -> float:
        return float(np.linalg.norm(self.first))

    def at(self, shares: Floats) -> Floats:
        """The points (n, 3) at shares (n,) of the arc's length. The share is 0 at its start and 1 at its end."""
        angles = self.angle * shares[:, None]
        return self.centre + np.cos(angles) * self.first + np.sin(angles) * self.second


def fillet(before: Floats, corner: Floats, after: Floats, radius: float) -> Fillet:
    """The arc that rounds a corner, and is tangent to both its sides.

    Args:
        before: (3,), a point on the side that leads to the corner.
        corner: (3,).
        after: (3,), a point on the side that leaves the corner.
        radius: The arc's radius. Zero leaves the corner sharp.
    """
    back = unit_vectors(before - corner)
    ahead = unit_vectors(after - corner)
    half_angle = math.acos(float(np.clip(back @ ahead, -1, 1))) / 2
    tangent_length = radius / math.tan(half_angle) if half_angle > 0 else 0.0
    if tangent_length < TOLERANCE:
        return Fillet(corner, None, corner)
    bisector = unit_vectors(back + ahead)
    middle = corner + bisector * radius * (1 / math.sin(half_angle) - 1)
    return Fillet(corner + tangent_length * back, middle, corner + tangent_length * ahead)


def upward(normals: Floats) -> Floats:
    """Unit normals (..., 3) of the top face, from normals of either face.

    The top face looks up. On an upright plate it looks towards +y, and on a plate across x it looks towards +x.
    """
    normals = unit_vectors(normals)
    x, y, z = np.moveaxis(normals, -1, 0)
    y_or_x = np.where(abs(y) > _NEGLIGIBLE_COMPONENT, y, x)
    deciding_component = np.where(abs(z) > _NEGLIGIBLE_COMPONENT, z, y_or_x)
    return normals * np.sign(deciding_component)[..., None]


def plane_axes(normals: Floats) -> Floats:
    """Right-handed axes (..., 3, 3), as rows, of the planes with the given normals (..., 3).

    The first axis is x projected on the plane, or y if the plane lies across x. The third axis is the normal.
    """
    normals = unit_vectors(normals)
    global_axis = np.where(abs(normals[..., :1]) < _ACROSS_X, [1.0, 0.0, 0.0], [0.0, 1.0, 0.0])
    normal_component = np.sum(global_axis * normals, axis=-1, keepdims=True)
    first_axis = unit_vectors(global_axis - normals * normal_component)
    return np.stack([first_axis, np.cross(normals, first_axis), normals], axis=-2)


def without_rounding_noise(coordinates: Floats) -> Floats:
    """Coordinates rounded to nine decimals, and with 0.0 in place of -0.0."""
    return coordinates.round(9) + 0.0
