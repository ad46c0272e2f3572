"""How large elements are, from place to place."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

import numpy as np
from pydantic import Field
from scipy.spatial import KDTree

from ...core import Table
from ...core.arrays import Floats, Point
from ...core.table import Names
from ...core.units import Angle, Count, Flag, Number, Size

SMALLEST = 0.25  # mm, the least size that the mesher takes
# A regular patch reaches this many elements each way from a refined point.
PATCH_ELEMENTS = 4
# The same for each of a row of points, which lie twice as far apart.
ROW_ELEMENTS = 2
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
    halvings: Annotated[int, Field(strict=True, ge=0, le=10)] = 0
    halving_reach: Size | None = None  # from the probes; the whole mesh if not given
    formulations: Names = ()  # element plug-ins; each replaces the built-in element for its shape of cell


@dataclass(frozen=True)
class Refinement:
    """A request for a fine, regular mesh around a point of one plate. Without a size, the mesher picks one."""

    point: Point
    plate: int  # index among the structure's plates
    size: float | None = None
    usual: float | None = None  # the size to pick, where the probe knows better than the mesher
    path: Point | None = None  # from the point: a line that the regular elements must lie along, and cover
    patch: bool = True  # False asks for the size alone

    def elements(self, size: float) -> int:
        """How many elements of that size the fine zone reaches each way."""
        if not self.patch:
            return ROW_ELEMENTS
        return max(PATCH_ELEMENTS, math.ceil(math.hypot(*self.path or ()) / size - 1e-6) + 2)


@dataclass(frozen=True, eq=False)
class SizeField:
    """`sizes` within `radii` of `points`, growing from there by `growth` per unit distance up to `size`."""

    size: float
    growth: float
    points: Floats  # (k, 3)
    sizes: Floats  # (k,)
    radii: Floats  # (k,)

    @classmethod
    def around(cls, size: float, growth: float, wanted: Sequence[Refinement], sizes: Sequence[float]) -> "SizeField":
        fine, points = np.array(sizes, dtype=float), np.reshape([item.point for item in wanted], (-1, 3))
        counts = np.array([item.elements(own) for item, own in zip(wanted, sizes, strict=True)])
        return cls(size, growth, points, fine, fine * (counts + 1) * np.sqrt(2))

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
