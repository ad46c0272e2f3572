"""A shell mesh, and what follows from the way that its elements are joined."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...core import AnalysisError, InputError
from ...core.arrays import Bools, Floats, Ints, Sparse, unit_vectors
from ..materials import Material
from .cells import CELL_SHAPES, QUADRILATERAL, CellBlock, CellShape, interior_angles, stacked_outlines, vector_areas

# Degrees between the normals of two elements of one plate. From this angle on, the edge between them is a fold.
_LEAST_FOLD = 25


@dataclass(frozen=True)
class Part:
    """What the elements of one plate have in common."""

    name: str
    thickness: float  # mm
    material: Material


@dataclass(frozen=True, eq=False)
class Edges:
    """The sides of the elements. A side that several elements share is listed once."""

    nodes: Ints  # (k, 2), the lower number first
    elements: Sparse  # (k, elements), 1 where the element has the edge

    @cached_property
    def count(self) -> Ints:
        """How many elements meet at each edge."""
        return np.diff(self.elements.indptr)


class Extract(NamedTuple):
    """Some elements of a mesh, as a mesh of their own."""

    mesh: "Mesh"
    nodes: Ints  # for each of its nodes, the number in the mesh that it was taken from; rising


@dataclass(frozen=True, eq=False)
class Mesh:
    """Nodes, and the shell elements between them.

    A row of `corners` is an element's outline, which runs anticlockwise seen from the top face. An outline with fewer
    corners than the array is wide repeats its last one, so a triangle among quadrilaterals repeats its third.
    """

    nodes: Floats  # (n, 3), mm
    corners: Ints  # (m, width); the mesher and the importers give a width of 4
    part: Ints  # (m,), index into `parts`
    parts: tuple[Part, ...]
    # Element plug-ins by name. Each takes the place of the built-in element for its shape of cell.
    formulations: Mapping[str, type] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for array in (self.nodes, self.corners, self.part):
            array.setflags(write=False)

    @classmethod
    def bare(cls, nodes: Floats | None = None) -> "Mesh":
        """A mesh that has no element, with the nodes (n, 3) if any are given."""
        if nodes is None:
            nodes = np.empty((0, 3))
        no_corners = np.empty((0, QUADRILATERAL.corner_count), int)
        return cls(nodes, no_corners, part=np.empty(0, int), parts=())

    @property
    def element_count(self) -> int:
        return len(self.corners)

    @cached_property
    def cell_blocks(self) -> tuple[CellBlock, ...]:
        """All cells, in one block for each shape that the mesh has. Within a block the elements' numbers rise."""
        corner_counts = self.is_corner.sum(axis=1)
        blocks = []
        for shape in CELL_SHAPES:
            elements = np.flatnonzero(corner_counts == shape.corner_count)
            if len(elements):
                nodes = self.corners[elements, : shape.corner_count]
                blocks.append(CellBlock(shape, elements, nodes, positions=elements))
        if sum(len(block.elements) for block in blocks) < self.element_count:
            raise AnalysisError(
                f"the mesh has an element with {corner_counts.max()} corners, and no supported shape of cell has so "
                "many"
            )
        return tuple(blocks)

    def blocks(self, elements: Ints | None = None, limit: int | None = None) -> Iterator[CellBlock]:
        """The cells of some elements, one shape at a time. No block is empty.

        Args:
            elements: Their numbers, in any order, which each shape keeps. One may come twice. All, if not given.
            limit: The most cells that one block may have.
        """
        if elements is None:
            elements = np.arange(self.element_count)
        for block in self.cell_blocks:
            # An element of another shape is given some row as well, but it is not found in that row.
            rows = np.searchsorted(block.elements[:-1], elements)
            positions = np.flatnonzero(block.elements[rows] == elements)
            step = limit or max(len(positions), 1)
            for start in range(0, len(positions), step):
                taken = positions[start : start + step]
                yield CellBlock(block.shape, elements[taken], block.nodes[rows[taken]], positions=taken)

    def has_shape(self, shape: CellShape) -> Bools:
        """For each element, whether its cell has that shape."""
        matches = np.zeros(self.element_count, bool)
        for block in self.cell_blocks:
            matches[block.elements] = block.shape == shape
        return matches

    def refuse_other_shapes(self, shape_names: Collection[str], program: str) -> None:
        """Raise an InputError if the mesh has a shape of cell that is not among those which a program can take."""
        for block in self.cell_blocks:
            if block.shape.name not in shape_names:
                raise InputError(f"{program} has no element for the mesh's cells of the shape '{block.shape.name}'")

    @cached_property
    def is_corner(self) -> Bools:
        """For each entry of `corners`, whether it is a corner of its own and not a repeat of the last one."""
        is_corner = np.ones(self.corners.shape, bool)
        # Every outline has at least three.
        is_corner[:, 3:] = self.corners[:, 3:] != self.corners[:, 2:-1]
        return is_corner

    @cached_property
    def is_quad(self) -> Bools:
        """For each element, whether it is a quadrilateral with four nodes. This is for the mesher and the importers."""
        return self.has_shape(QUADRILATERAL)

    @cached_property
    def thickness(self) -> Floats:
        """Each element's thickness, in mm."""
        return np.array([part.thickness for part in self.parts])[self.part]

    def material(self, name: str) -> Floats:
        """One property of the material, such as "youngs_modulus", for each element."""
        return np.array([getattr(part.material, name) for part in self.parts])[self.part]

    @cached_property
    def vector_areas(self) -> Floats:
        """Each element's area times its normal, (m, 3) in mm²."""
        return vector_areas(self.nodes[self.corners])

    @cached_property
    def areas(self) -> Floats:
        """Each element's area, in mm²."""
        return np.linalg.norm(self.vector_areas, axis=1)

    @cached_property
    def normals(self) -> Floats:
        """Unit vectors (m, 3) out of each element's top face."""
        return unit_vectors(self.vector_areas)

    @cached_property
    def centres(self) -> Floats:
        """The mean of each element's corners, (m, 3) in mm."""
        centres = np.empty((self.element_count, 3))
        for block in self.cell_blocks:
            centres[block.elements] = self.nodes[block.corners].mean(axis=1)
        return centres

    @cached_property
    def radii(self) -> Floats:
        """The distance from each element's centre to its furthest corner, in mm."""
        offsets = self.nodes[self.corners] - self.centres[:, None]
        return np.linalg.norm(offsets, axis=2).max(axis=1)

    @cached_property
    def angles(self) -> Floats:
        """The interior angle at each entry of `corners`, in degrees.

        It is over 180 where a corner points inwards, and NaN where the entry only repeats the last corner.
        """
        angles = np.full(self.corners.shape, np.nan)
        for block in self.cell_blocks:
            in_block = interior_angles(self.nodes[block.corners], self.normals[block.elements])
            angles[block.elements, : block.shape.corner_count] = in_block
        return angles

    @cached_property
    def edges(self) -> Edges:
        """The sides of the elements, sorted by their lower node and then by their higher one."""
        next_corners = np.roll(self.corners, -1, axis=1)
        is_side = self.corners != next_corners
        element_of_side, _ = np.nonzero(is_side)
        lower = np.minimum(self.corners, next_corners)[is_side]
        higher = np.maximum(self.corners, next_corners)[is_side]

        # Each pair of nodes is made one number, which is quick to sort.
        node_count = len(self.nodes)
        keys, edge_of_side = np.unique(lower.astype(np.int64) * node_count + higher, return_inverse=True)
        nodes = np.column_stack(np.divmod(keys, node_count))
        entries = (np.ones(len(edge_of_side)), (edge_of_side, element_of_side))
        return Edges(nodes, sparse.csr_array(entries, shape=(len(keys), self.element_count)))

    @cached_property
    def is_smooth(self) -> Bools:
        """For each edge, whether it lies inside one plate with nothing else attached.

        These are the only edges across which stress is continuous.
        """
        elements_at_edges = self.edges.elements
        first = elements_at_edges.indices[elements_at_edges.indptr[:-1]]
        last = elements_at_edges.indices[elements_at_edges.indptr[1:] - 1]
        cosines = np.sum(self.normals[first] * self.normals[last], axis=1)
        is_flat = cosines > np.cos(np.radians(_LEAST_FOLD))
        is_in_one_plate = self.part[first] == self.part[last]
        return (self.edges.count == 2) & is_in_one_plate & is_flat

    @cached_property
    def is_weld(self) -> Bools:
        """For each edge, whether plates meet there."""
        return (self.edges.count > 1) & ~self.is_smooth

    @cached_property
    def neighbours(self) -> Sparse:
        """A matrix (m, m) that is true for an element itself, and for those across its smooth edges."""
        at_smooth_edges = self.edges.elements[self.is_smooth]
        shared_edges = at_smooth_edges.T @ at_smooth_edges
        return (shared_edges + sparse.eye_array(self.element_count)).astype(bool).tocsr()

    @cached_property
    def is_used(self) -> Bools:
        """For each node, whether an element has it. Beams, links and a sub-model leave some that none has."""
        is_used = np.zeros(len(self.nodes), bool)
        for block in self.cell_blocks:
            is_used[block.nodes] = True
        return is_used

    def nearest_node(self, point: Any) -> int:
        """Of the nodes that elements have, the one that is nearest to a point (3,) in mm."""
        used_nodes = np.flatnonzero(self.is_used)
        if not len(used_nodes):
            raise InputError("needs shells, and this model has none")
        distances = np.linalg.norm(self.nodes[used_nodes] - point, axis=1)
        return int(used_nodes[distances.argmin()])

    def with_nodes(self, points: Floats) -> "Mesh":
        """The same mesh with more nodes after its own, at the points (k, 3)."""
        if not len(points):
            return self
        return replace(self, nodes=np.concatenate([self.nodes, points]))

    def with_formulations(self, formulations: Mapping[str, type]) -> "Mesh":
        """The same mesh with those element plug-ins."""
        if formulations == self.formulations:
            return self
        return replace(self, formulations=formulations)

    def extract(self, elements: Ints, more_nodes: Ints | None = None) -> Extract:
        """Some elements as a mesh of their own, in the order given. It has their nodes and any `more_nodes`."""
        nodes = np.unique(self.corners[elements])
        if more_nodes is not None:
            nodes = np.union1d(nodes, more_nodes)
        corners = np.searchsorted(nodes, self.corners[elements])
        mesh = replace(self, nodes=self.nodes[nodes], corners=corners, part=self.part[elements])
        return Extract(mesh, nodes)

    def with_parts_replaced(self, kept_count: int, other: "Mesh") -> "Mesh":
        """The first `kept_count` parts of this mesh, followed by all parts of another.

        All nodes of this mesh keep their numbers, and the other's come after them. The two share no node.
        """
        is_kept = self.part < kept_count
        return replace(
            self,
            nodes=np.concatenate([self.nodes, other.nodes]),
            corners=stacked_outlines([self.corners[is_kept], other.corners + len(self.nodes)]),
            part=np.concatenate([self.part[is_kept], other.part + kept_count]),
            parts=self.parts[:kept_count] + other.parts,
        )

    def names(self, elements: Ints | Bools, most: int = 3) -> str:
        """The plates of some elements as words for a message, such as "plates 'web', 'deck' and 2 more"."""
        parts = [self.parts[index] for index in np.unique(self.part[elements])]
        names = list(dict.fromkeys(part.name for part in parts))
        noun = "plates" if len(names) > 1 else "plate"
        listed = ", ".join(f"'{name}'" for name in names[:most])
        if len(names) > most:
            return f"{noun} {listed} and {len(names) - most} more"
        return f"{noun} {listed}"
