"""How the elements of a mesh meet along their edges."""

import numpy as np
from scipy import sparse

from ...core.arrays import Bools, Floats, Ints, unit_vectors
from .mesh import Mesh

# Degrees by which plates must turn to be a fold, and to hold each other; assumed.
LEAST_FOLD = 10.0
# Degrees by which a fold must turn to hold a thick, stiffened wall's edge as another plate would.
HOLDING_FOLD = 60.0


class Joints:
    """The elements that meet at each edge of a mesh.

    A side is one element at one of its edges. A pair is two different sides at the same edge. Each pair is listed
    twice, once in each order.

    Attributes:
        mesh: The mesh.
        vectors: (edges, 3), from each edge's first node to its second, in mm.
        middles: (edges, 3), the middle of each edge, in mm.
        edge: (sides,), each side's edge.
        element: (sides,), each side's element.
        inward: (sides, 3), the unit vector at right angles to the edge that points into the element.
        pairs: (2, pairs), the two sides of each pair.
        pair_edge: (pairs,), each pair's edge.
        first: (pairs,), the element of each pair's first side.
        second: (pairs,), the element of its second side.
        is_straight: (pairs,), whether the one element continues the other with no fold.
    """

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        edges = mesh.edges
        edge_ends = mesh.nodes[edges.nodes]
        self.vectors: Floats = edge_ends[:, 1] - edge_ends[:, 0]
        self.middles: Floats = edge_ends.mean(axis=1)

        self.edge: Ints = np.repeat(np.arange(len(edges.nodes)), edges.count)
        self.element: Ints = edges.elements.indices
        across_edge = unit_vectors(np.cross(mesh.normals[self.element], self.vectors[self.edge]))
        to_centre = mesh.centres[self.element] - self.middles[self.edge]
        self.inward: Floats = across_edge * np.sign(np.sum(across_edge * to_centre, axis=1, keepdims=True))

        self.pairs: Ints = _pairs_of_sides(self.edge)
        first_side, second_side = self.pairs
        self.pair_edge: Ints = self.edge[first_side]
        self.first: Ints = self.element[first_side]
        self.second: Ints = self.element[second_side]
        # Where there is no fold, the two inward vectors are opposite.
        cosines = np.sum(self.inward[first_side] * self.inward[second_side], axis=1)
        self.is_straight: Bools = cosines < -np.cos(np.radians(LEAST_FOLD))


def _pairs_of_sides(edge_of_side: Ints) -> Ints:
    """All pairs (2, pairs) of different sides that have the same edge."""
    side_count = len(edge_of_side)
    sides_by_edges = sparse.csr_array((np.ones(side_count), (np.arange(side_count), edge_of_side)))
    pairs = np.array((sides_by_edges @ sides_by_edges.T).nonzero())
    return pairs[:, pairs[0] != pairs[1]]
