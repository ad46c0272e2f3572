"""A shell mesh of quadrilaterals and triangles, and what follows from its connectivity."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ...core.arrays import Bools, Floats, Ints, Sparse, unit
from ..materials import Material


@dataclass(frozen=True)
class Part:
    """What the elements of one plate have in common."""

    name: str
    thickness: float
    material: Material


@dataclass(frozen=True, eq=False)
class Edges:
    """Each side of an element, once."""

    nodes: Ints  # (k, 2)
    elements: Sparse  # (k, elements), 1 where the element has the edge

    @cached_property
    def count(self) -> Ints:
        """How many elements meet at each edge."""
        return np.diff(self.elements.indptr)


@dataclass(frozen=True, eq=False)
class Mesh:
    """Corners run anticlockwise seen from the top face. A triangle repeats its third corner."""

    nodes: Floats  # (n, 3), mm
    corners: Ints  # (m, 4)
    part: Ints  # (m,), index into `parts`
    parts: tuple[Part, ...]

    def __post_init__(self) -> None:
        for array in (self.nodes, self.corners, self.part):
            array.setflags(write=False)

    @classmethod
    def bare(cls, nodes: Floats | None = None) -> "Mesh":
        """With no shell."""
        return cls(np.empty((0, 3)) if nodes is None else nodes, np.empty((0, 4), int), np.empty(0, int), ())

    def blocks(self, elements: Ints | None = None, limit: int | None = None) -> Iterator[tuple[Ints, Ints]]:
        """Elements of one shape at a time, at most `limit` of them: indices (k,) and nodes (k, 3 or 4)."""
        elements = np.arange(len(self.corners)) if elements is None else elements
        quads = self.is_quad[elements]
        for chosen, width in ((elements[quads], 4), (elements[~quads], 3)):
            step = limit or max(len(chosen), 1)
            for start in range(0, len(chosen), step):
                yield chosen[start : start + step], self.corners[chosen[start : start + step], :width]

    @cached_property
    def is_quad(self) -> Bools:
        return self.corners[:, 2] != self.corners[:, 3]

    @cached_property
    def thickness(self) -> Floats:
        return np.array([part.thickness for part in self.parts])[self.part]

    def material(self, name: str) -> Floats:
        """One property of the material, for each element."""
        return np.array([getattr(part.material, name) for part in self.parts])[self.part]

    @cached_property
    def vector_areas(self) -> Floats:
        return vector_areas(self.nodes[self.corners])

    @cached_property
    def areas(self) -> Floats:
        return np.linalg.norm(self.vector_areas, axis=1)

    @cached_property
    def normals(self) -> Floats:
        return unit(self.vector_areas)

    @cached_property
    def centres(self) -> Floats:
        points = self.nodes[self.corners]
        return np.where(self.is_quad[:, None], points.mean(axis=1), points[:, :3].mean(axis=1))

    @cached_property
    def radii(self) -> Floats:
        """From each element's centre to its furthest corner."""
        return np.linalg.norm(self.nodes[self.corners] - self.centres[:, None], axis=2).max(axis=1)

    @cached_property
    def angles(self) -> Floats:
        """Interior angles (m, 4) in degrees, over 180 where a corner points inwards; NaN for a triangle's fourth."""
        angles = np.full(self.corners.shape, np.nan)
        for elements, nodes in self.blocks():
            angles[elements, : nodes.shape[1]] = interior_angles(self.nodes[nodes], self.normals[elements])
        return angles

    @cached_property
    def edges(self) -> Edges:
        start, end = self.corners.ravel(), np.roll(self.corners, -1, axis=1).ravel()
        real = np.flatnonzero(start != end)
        keys = np.minimum(start, end)[real].astype(np.int64) * len(self.nodes) + np.maximum(start, end)[real]
        keys, edge = np.unique(keys, return_inverse=True)
        owners = sparse.csr_array((np.ones(len(real)), (edge, real // 4)), shape=(len(keys), len(self.corners)))
        return Edges(np.column_stack(np.divmod(keys, len(self.nodes))), owners)

    @cached_property
    def is_smooth(self) -> Bools:
        """Edges inside one plate with nothing else attached: the only ones that stress is continuous across."""
        edges = self.edges
        first = edges.elements.indices[edges.elements.indptr[:-1]]
        last = edges.elements.indices[edges.elements.indptr[1:] - 1]
        aligned = np.sum(self.normals[first] * self.normals[last], axis=1) > np.cos(np.radians(25))
        return (edges.count == 2) & (self.part[first] == self.part[last]) & aligned

    @cached_property
    def is_weld(self) -> Bools:
        """Edges where plates meet."""
        return (self.edges.count > 1) & ~self.is_smooth

    @cached_property
    def neighbours(self) -> Sparse:
        """(m, m), true for an element itself and those across its smooth edges."""
        smooth = self.edges.elements[self.is_smooth]
        return (smooth.T @ smooth + sparse.eye_array(len(self.corners))).astype(bool).tocsr()

    @cached_property
    def is_used(self) -> Bools:
        """The nodes of elements. The others belong to beams and links."""
        return np.bincount(self.corners.ravel(), minlength=len(self.nodes)) > 0

    def with_nodes(self, points: Floats) -> "Mesh":
        return replace(self, nodes=np.concatenate([self.nodes, points])) if len(points) else self

    def names(self, elements: Ints | Bools, most: int = 3) -> str:
        """The plates of some elements, as words for a message."""
        names = list(dict.fromkeys(self.parts[index].name for index in np.unique(self.part[elements])))
        listed = ", ".join(f"'{name}'" for name in names[:most])
        more = f" and {len(names) - most} more" if len(names) > most else ""
        return f"plate{'s' if len(names) > 1 else ''} {listed}{more}"


def vector_areas(points: Floats) -> Floats:
    """Area times normal (m, 3) of elements with corners (m, 4, 3)."""
    return np.cross(points[:, 2] - points[:, 0], points[:, 3] - points[:, 1]) / 2


def interior_angles(points: Floats, normals: Floats) -> Floats:
    """Degrees (m, k) at the corners (m, k, 3) of polygons that run anticlockwise about `normals` (m, 3)."""
    ahead, back = np.roll(points, -1, axis=1) - points, np.roll(points, 1, axis=1) - points
    sines = np.einsum("mki,mi->mk", np.cross(ahead, back), normals)
    return np.degrees(np.arctan2(sines, np.sum(ahead * back, axis=2))) % 360
