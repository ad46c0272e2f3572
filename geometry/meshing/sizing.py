"""How large the elements are, from place to place. Lengths are in mm."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

import numpy as np
from pydantic import Field
from scipy.spatial import KDTree

from ...core import Table
from ...core.arrays import Floats, Ints, Point
from ...core.table import Names
from ...core.units import Angle, Count, Flag, Number, Size

# mm. The mesher takes no smaller element size.
SMALLEST_SIZE = 0.25
# A regular patch reaches this many elements each way from a refined point.
PATCH_ELEMENTS = 4
# The fine zone reaches this many elements each way from each of a row of points. The points lie twice as far apart.
ROW_ELEMENTS = 2
# Two sizes within this ratio count as the same. A rectangle that needs no larger ratio keeps its regular grid.
SAME_SIZE = 1.3
# A patch reaches this many elements past the end of its path.
_ELEMENTS_PAST_PATH = 2
# In a size field with many sources, only so many of the nearest are asked for the size at a point.
_NEAREST_SOURCES = 12
_MANY_SOURCES = 4 * _NEAREST_SOURCES


class MeshSettings(Table):
    """`[mesh]`: the sizes of the elements, and how the mesh is refined at probes."""

    size: Size | None = None
    """The longest side of an element, away from the probes. Without it, the size is chosen to give about 4,000
    elements.
    """
    probe_size: Size | None = None
    """The element size at the probes that have no `size` of their own. Without it, the size is the plate's thickness,
    or less near a corner or a tight curve.
    """
    refine: Flag = True
    """Whether the mesh is refined at the probes. With false, the elements there have the general `size` too."""
    growth: Annotated[Number, Field(ge=0.05, le=1)] = 0.25
    """How fast the elements grow away from a probe, in mm of element size for each mm of distance."""
    arc_angle: Annotated[Angle, Field(ge=0.5, le=22.5)] = 22.5
    """The largest angle through which one element may turn along a curved edge."""
    max_elements: Count = 1_000_000
    """The largest allowed number of elements. A `size` or a number of `halvings` that would give more is refused."""
    halvings: Annotated[int, Field(strict=True, ge=0, le=10)] = 0
    """How many times the element size of the finished mesh is halved. The command `converge` sets this key."""
    halving_reach: Size | None = None
    """The distance from the probes within which `halvings` applies. Without it, the whole mesh is halved."""
    formulations: Names = ()
    """The names of element plug-ins. Each replaces the built-in element for its shape of cell. Without it, the built-in
    elements are used.
    """


@dataclass(frozen=True)
class Refinement:
    """A request for a fine, regular mesh around a point of one plate.

    Attributes:
        point: (x, y, z), in mm.
        plate: The plate's index among the structure's plates.
        size: The element size that the user asked for, in mm. Without it, the mesher picks one.
        usual: The size to pick in that case, where the probe knows better than the mesher.
        path: A vector from the point, in mm. The regular elements must lie along it, and cover it.
        patch: Whether a patch of regular elements is wanted. False asks for the size alone.
    """

    point: Point
    plate: int
    size: float | None = None
    usual: float | None = None
    path: Point | None = None
    patch: bool = True

    def elements(self, size: float) -> int:
        """How many elements of that size, in mm, the fine zone reaches each way from the point."""
        if not self.patch:
            return ROW_ELEMENTS
        path_length = math.hypot(*self.path) if self.path else 0.0
        # The small term keeps rounding from adding an element.
        elements_on_path = math.ceil(path_length / size - 1e-6)
        return max(PATCH_ELEMENTS, elements_on_path + _ELEMENTS_PAST_PATH)


def fine_radius(refinement: Refinement, size: float) -> float:
    """The radius of the circle round a refinement's square of fine elements, with one more row on each side."""
    return size * (refinement.elements(size) + 1) * np.sqrt(2)


@dataclass(frozen=True, eq=False)
class SizeField:
    """The element size that is wanted at each point. It is small near some points, the sources, and grows from there.

    Attributes:
        general_size: The size far from all sources.
        growth: By how many mm the size grows in each mm of distance.
        sources: (k, 3), the points.
        sizes: (k,), the size at each source.
        radii: (k,), the distance from each source at which the size starts to grow.
    """

    general_size: float
    growth: float
    sources: Floats
    sizes: Floats
    radii: Floats

    @classmethod
    def uniform(cls, general_size: float, growth: float) -> "SizeField":
        """A field with no source."""
        return cls(general_size, growth, sources=np.empty((0, 3)), sizes=np.empty(0), radii=np.empty(0))

    def refined(self, refinements: Sequence[Refinement], sizes: Sequence[float]) -> "SizeField":
        """A field of the same general size and growth, whose sources are the refinements' points with those sizes."""
        radii = [fine_radius(refinement, size) for refinement, size in zip(refinements, sizes, strict=True)]
        return SizeField(
            self.general_size,
            self.growth,
            sources=np.reshape([refinement.point for refinement in refinements], (-1, 3)),
            sizes=np.array(sizes, dtype=float),
            radii=np.array(radii),
        )

    def at(self, points: Floats) -> Floats:
        """The sizes (n,) at the points (n, 3)."""
        if len(self.sources) <= _MANY_SOURCES:
            return self._at_distances(np.linalg.norm(points[:, None] - self.sources, axis=2))
        distances, source_indices = self._source_tree.query(points, _NEAREST_SOURCES)
        return self._at_distances(distances, source_indices)

    def least(self, origin: Floats, axes: Floats, low: Floats, high: Floats) -> Floats:
        """The least size (...) on each of some lines (d = 1), rectangles (d = 2) or boxes (d = 3).

        Args:
            origin: (3,), the point from which `low` and `high` are measured.
            axes: (d, 3), unit vectors along the sides.
            low: (..., d), the coordinates along those axes at which each shape starts.
            high: (..., d), those at which it ends.
        """
        to_coordinates = axes.T if len(axes) == 1 else np.linalg.pinv(axes)
        source_coordinates = (self.sources - origin) @ to_coordinates
        nearest_points = origin + np.clip(source_coordinates, low[..., None, :], high[..., None, :]) @ axes
        return self._at_distances(np.linalg.norm(nearest_points - self.sources, axis=-1))

    @cached_property
    def _source_tree(self) -> Any:
        return KDTree(self.sources)

    def _at_distances(self, distances: Floats, source_indices: Ints | slice = slice(None)) -> Floats:
        """The sizes (...) at points whose distances (..., k) from all sources, or from some of them, are given."""
        distances_outside = np.maximum(distances - self.radii[source_indices], 0)
        sizes_by_source = self.sizes[source_indices] + self.growth * distances_outside
        sizes = sizes_by_source.min(axis=-1, initial=self.general_size)
        is_nearly_general = sizes > self.general_size / SAME_SIZE
        return np.where(is_nearly_general, self.general_size, sizes)
