"""How the elements of a mesh meet along their edges."""

import numpy as np
from scipy import sparse

from ...core.arrays import Floats, Ints, unit
from .mesh import Mesh

# Degrees by which plates must turn to be a fold, and to hold each other; assumed.
LEAST_FOLD = 10.0
# Degrees by which it must fold to hold a thick, stiffened wall's edge as another plate would.
HOLDING_FOLD = 60.0


class Joints:
    """A side is one element at one of its edges. A pair is two sides at one edge; each comes both ways round."""

    def __init__(self, mesh: Mesh) -> None:
        edges = mesh.edges
        self.mesh = mesh
        self.vectors: Floats = np.diff(mesh.nodes[edges.nodes], axis=1)[:, 0]  # by edge
        self.middles: Floats = mesh.nodes[edges.nodes].mean(axis=1)
        self.edge: Ints = np.repeat(np.arange(len(edges.nodes)), edges.count)  # by side
        self.element: Ints = edges.elements.indices
        inward = unit(np.cross(mesh.normals[self.element], self.vectors[self.edge]))
        towards = mesh.centres[self.element] - self.middles[self.edge]
        self.inward: Floats = inward * np.sign(np.sum(inward * towards, axis=1, keepdims=True))
        sides = sparse.csr_array((np.ones(len(self.edge)), (np.arange(len(self.edge)), self.edge)))
        pairs = np.array((sides @ sides.T).nonzero())
        self.pairs: Ints = pairs[:, pairs[0] != pairs[1]]
        self.between: Ints = self.edge[self.pairs[0]]  # by pair: its edge, and its two elements
        self.first: Ints = self.element[self.pairs[0]]
        self.second: Ints = self.element[self.pairs[1]]
        # The one runs on into the other, with no fold.
        self.straight = self.inward[self.pairs].prod(axis=0).sum(axis=1) < -np.cos(np.radians(LEAST_FOLD))
