"""How large elements are, from place to place."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

import numpy as np
from pydantic import Field
from scipy.spatial import KDTree

from ..core import Table
from ..core._arrays import Floats, Point
from ..core._units import Angle, Count, Flag, Number, Size

# A regular patch reaches this many elements each way from a refined point.
PATCH_ELEMENTS = 4
# Sizes within this ratio count as one: a rectangle that needs no more is left regular.
SAME_SIZE = 1.3
# Of many sources, only so many nearest ones are asked.
NEAREST = 12


class MeshSettings(Table):
    """The `[mesh]` table."""

    size: Size | None = None
    probe_size: Size | None = None
    refine: Flag = True
    growth: Annotated[Number, Field(ge=0.05, le=1)] = 0.25
    arc_angle: Annotated[Angle, Field(ge=0.5, le=22.5)] = 22.5
    max_elements: Count = 1_000_000


@dataclass(frozen=True)
class Refinement:
    """A request for a fine, regular mesh around a point of one plate. Without a size, the mesher picks one."""

    point: Point
    plate: int  # index among the structure's plates
    size: float | None = None


@dataclass(frozen=True, eq=False)
class SizeField:
    """`sizes` within `radii` of `points`, growing from there by `growth` per unit distance up to `size`."""

    size: float
    growth: float
    points: Floats  # (k, 3)
    sizes: Floats  # (k,)
    radii: Floats  # (k,)

    @classmethod
    def around(cls, size: float, growth: float, points: Sequence[Point], sizes: Sequence[float]) -> "SizeField":
        fine = np.array(sizes, dtype=float)
        return cls(size, growth, np.reshape(points, (-1, 3)), fine, fine * (PATCH_ELEMENTS + 1) * np.sqrt(2))

    def at(self, points: Floats) -> Floats:
        """For points (n, 3)."""
        if len(self.points) <= 4 * NEAREST:
            return self._at_distances(np.linalg.norm(points[:, None] - self.points, axis=2), slice(None))
        return self._at_distances(*self._tree.query(points, NEAREST))

    @cached_property
    def _tree(self) -> Any:
        return KDTree(self.points)

    def _at_distances(self, distances: Floats, sources: Any) -> Floats:
        """For distances (..., k) from some of the field's points."""
        sizes = self.sizes[sources] + self.growth * np.maximum(distances - self.radii[sources], 0)
        sizes = sizes.min(axis=-1, initial=self.size)
        return np.where(sizes > self.size / SAME_SIZE, self.size, sizes)

    def least(self, origin: Floats, axes: Floats, low: Floats, high: Floats) -> Floats:
        """The least size (...) on the lines or rectangles from `low` to `high` (..., d) along `axes` (d, 3)."""
        flat = (self.points - origin) @ (axes.T if len(axes) == 1 else np.linalg.pinv(axes))
        nearest = origin + np.clip(flat, low[..., None, :], high[..., None, :]) @ axes
        return self._at_distances(np.linalg.norm(nearest - self.points, axis=-1), slice(None))
