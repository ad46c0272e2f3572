"""Closed loops of straight lines and circular arcs."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...core import InputError
from ...core.arrays import Floats, Point, as_point, spell, unit

# mm. Points nearer than this are one point. Gaps of up to three times this are closed.
TOLERANCE = 0.01


@dataclass(frozen=True)
class Outline:
    """A closed plane loop. Side i runs from corner i to the next: straight, or an arc through `through[i]`."""

    corners: tuple[Point, ...]
    through: tuple[Point | None, ...]

    @classmethod
    def polygon(cls, corners: Any, radii: Sequence[float] | None = None) -> "Outline":
        """Straight sides, with each corner rounded by its entry in `radii`."""
        points = np.array(corners, dtype=float)
        lengths = np.linalg.norm(np.roll(points, -1, axis=0) - points, axis=1)
        if lengths.min() < TOLERANCE:
            raise InputError(f"the corner {spell(points[lengths.argmin()])} is given twice in a row")
        fillets = [
            fillet(points[i - 1], points[i], points[(i + 1) % len(points)], radii[i] if radii else 0.0)
            for i in range(len(points))
        ]
        kept: list[Point] = []
        through: list[Point | None] = []
        for i, (start, middle, end) in enumerate(fillets):
            following = (i + 1) % len(points)
            used = np.linalg.norm(end - points[i]) + np.linalg.norm(fillets[following][0] - points[following])
            if used > lengths[i] + TOLERANCE:
                raise InputError(
                    f"the radii do not fit on the side from {spell(points[i])} to {spell(points[following])}"
                )
            if middle is not None:
                kept.append(as_point(start))
                through.append(as_point(middle))
            if used < lengths[i] - TOLERANCE:
                kept.append(as_point(end))
                through.append(None)
        return cls(tuple(kept), tuple(through))

    @classmethod
    def circle(cls, centre: Any, radius: float, normal: Any) -> "Outline":
        first, second, _ = plane_axes(np.asarray(normal, dtype=float))
        angles = np.arange(8)[:, None] * math.pi / 4
        points = [as_point(p) for p in np.asarray(centre) + radius * (np.cos(angles) * first + np.sin(angles) * second)]
        return cls(tuple(points[::2]), tuple(points[1::2]))

    def moved(self, move: Callable[[Floats], Any]) -> "Outline":
        """The outline with every point sent through `move`, which must keep circles round."""
        return Outline(
            tuple(as_point(move(np.array(point))) for point in self.corners),
            tuple(None if point is None else as_point(move(np.array(point))) for point in self.through),
        )

    def sides(self) -> list[tuple[Point, Point | None, Point]]:
        """The start, the point on the arc if any, and the end of each side."""
        return list(zip(self.corners, self.through, (*self.corners[1:], self.corners[0]), strict=True))

    def trace(self) -> Floats:
        """Points (n, 3) of a polygon that stays well within the tolerance of the arcs."""
        return self._trace.copy()

    @cached_property
    def _trace(self) -> Floats:
        pieces = []
        for start, middle, end in self.sides():
            if middle is None:
                pieces.append(np.array([start]))
            else:
                arc = Arc.through(start, middle, end)
                step = math.sqrt(8 * (TOLERANCE / 5) / arc.radius)
                pieces.append(arc.at(np.linspace(0, 1, 2 * math.ceil(arc.angle / step / 2) + 3))[:-1])
        return np.concatenate(pieces)


@dataclass(frozen=True, eq=False)
class Arc:
    """`centre + cos(a) * first + sin(a) * second` for a from 0 to `angle`."""

    centre: Floats
    first: Floats
    second: Floats
    angle: float

    @classmethod
    def through(cls, start: Any, middle: Any, end: Any) -> "Arc":
        a, b = np.subtract(middle, start), np.subtract(end, start)
        normal = np.cross(a, b)
        if np.linalg.norm(normal) < 1e-9 * np.linalg.norm(a) * np.linalg.norm(b) + 1e-12:
            raise InputError(f"no arc runs from {spell(start)} through {spell(middle)} to {spell(end)}")
        first = -np.cross((a @ a) * b - (b @ b) * a, normal) / (2 * normal @ normal)
        second = np.cross(unit(normal), first)
        angle = math.atan2((b + first) @ second, (b + first) @ first) % (2 * math.pi)
        return cls(np.asarray(start) - first, first, second, angle)

    @property
    def radius(self) -> float:
        return float(np.linalg.norm(self.first))

    def at(self, shares: Floats) -> Floats:
        """Points (n, 3) at shares (n,) of the arc's length."""
        angles = self.angle * shares[:, None]
        return self.centre + np.cos(angles) * self.first + np.sin(angles) * self.second


def fillet(before: Floats, corner: Floats, after: Floats, radius: float) -> tuple[Floats, Floats | None, Floats]:
    """The start, middle and end of the arc that rounds a corner; no middle where nothing is rounded."""
    back, ahead = unit(before - corner), unit(after - corner)
    half = math.acos(float(np.clip(back @ ahead, -1, 1))) / 2
    reach = radius / math.tan(half) if half > 0 else 0.0
    if reach < TOLERANCE:
        return corner, None, corner
    middle = corner + unit(back + ahead) * radius * (1 / math.sin(half) - 1)
    return corner + reach * back, middle, corner + reach * ahead


def upward(normals: Floats) -> Floats:
    """Unit normals (..., 3) turned to the top face: up, else +y, else +x."""
    normals = unit(normals)
    x, y, z = np.moveaxis(normals, -1, 0)
    lead = np.where(abs(z) > 1e-4, z, np.where(abs(y) > 1e-4, y, x))
    return normals * np.sign(lead)[..., None]


def plane_axes(normals: Floats) -> Floats:
    """Axes (..., 3, 3) as rows: x as projected on the plane (y on a plane across x), the second, the normal."""
    normals = unit(normals)
    guide = np.where(abs(normals[..., :1]) < 0.999, [1.0, 0.0, 0.0], [0.0, 1.0, 0.0])
    first = unit(guide - normals * np.sum(guide * normals, axis=-1, keepdims=True))
    return np.stack([first, np.cross(normals, first), normals], axis=-2)
