"""What CalculiX needs before a deck may use the rotations of a shell's node.

It turns each shell into a solid, whose nodes have no rotations. Only at a "knot", where plates fold or a beam is
attached, does it keep them, and an equation that names them anywhere else is dropped without a word. Nor has a flat
plate any stiffness against turning about its normal.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...core.arrays import Bools, Floats, Ints, Sparse, unit
from ...geometry import Mesh

# CalculiX makes a knot where normals differ by 20 degrees. This leaves room for warped elements.
_FOLD = np.cos(np.radians(30))
# For each element at a node, the stiffness against the node's turning about the normal, as a share of G V. It is fitted
# to our element along lines of nodes that a rib or a support holds. At a single node it does not fit.
_DRILLING = 0.033


@dataclass(frozen=True, eq=False)
class Surroundings:
    """Of each node, from the shells that meet there. All are zero at a node that has none."""

    is_fold: Bools  # (nodes,): CalculiX makes a knot there by itself
    normals: Floats  # (nodes, 3)
    spins: Sparse  # (nodes, 6 * nodes): how the shells round it turn about that normal, from their translations
    drilling: Floats  # (nodes,), N mm/rad: how stiffly our element ties the node to that turning
    thickness: Floats  # (nodes,), the least

    @classmethod
    def of(cls, mesh: Mesh) -> "Surroundings":
        count = len(mesh.nodes)
        element, corner = np.nonzero(mesh.is_corner)
        node = mesh.corners[element, corner]
        used, first = np.unique(node, return_index=True)
        normals = np.zeros((count, 3))
        normals[used] = mesh.normals[element[first]]
        alignment = np.sum(normals[node] * mesh.normals[element], axis=1)
        is_fold = np.bincount(node, abs(alignment) < _FOLD, count) > 0
        signs = np.where(alignment < 0, -1.0, 1.0)
        around = sparse.csr_array((signs, (node, element)), shape=(count, mesh.element_count))
        areas = around @ mesh.vector_areas
        normals[used] = unit(areas[used])

        # By Stokes' theorem, a patch's turning is the integral of the displacement round its edge over twice its area.
        points = mesh.nodes[mesh.corners]
        chords = (np.roll(points, -1, axis=1) - np.roll(points, 1, axis=1)) / 4
        columns = 6 * mesh.corners[..., None] + np.arange(3)
        rows = np.arange(mesh.element_count).repeat(3 * mesh.corners.shape[1])
        loops = sparse.csr_array((chords.ravel(), (rows, columns.ravel())), shape=(mesh.element_count, 6 * count))
        spins = sparse.diags_array(1 / np.maximum(np.linalg.norm(areas, axis=1), 1e-30)) @ around @ loops

        shear_modulus = mesh.material("youngs_modulus") / (2 + 2 * mesh.material("poisson_ratio"))
        drilling = abs(around) @ (_DRILLING * shear_modulus * mesh.thickness * mesh.areas)
        thickness = np.zeros(count)
        thickness[used] = np.inf
        np.minimum.at(thickness, node, mesh.thickness[element])
        return cls(is_fold, normals, sparse.csr_array(spins), drilling, thickness)

    def slips(self, nodes: Ints) -> Sparse:
        """(k, 6 * nodes): each of the nodes' own rotation about its normal, less the shells' turning."""
        columns = 6 * nodes[:, None] + np.arange(3, 6)
        entries = self.normals[nodes].ravel(), columns.ravel(), 3 * np.arange(len(nodes) + 1)
        return sparse.csr_array(entries, shape=(len(nodes), self.spins.shape[1])) - self.spins[nodes]

    def as_couples(self, loads: Floats, nodes: Bools) -> Floats:
        """Loads (nodes, 6), with the moments about the normals of some nodes put as forces on the nodes around."""
        moments = np.sum(loads[:, 3:] * self.normals, axis=1) * nodes
        changed = loads + (moments @ self.spins).reshape(-1, 6)
        changed[:, 3:] -= moments[:, None] * self.normals
        return changed
