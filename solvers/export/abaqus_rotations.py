"""What CalculiX needs before a deck may use the rotations of a shell's node.

CalculiX turns each shell into a solid, whose nodes have no rotations. It keeps them only at a "knot", where plates fold
or a beam is attached. An equation that names them anywhere else is dropped without a warning. Nor has a flat plate any
stiffness against a node's rotation about its normal.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...core.arrays import Bools, Floats, Ints, Sparse, unit_vectors
from ...geometry import Mesh

# CalculiX makes a knot where normals differ by 20 degrees. Asking for 30 leaves room for warped elements.
_FOLD_COSINE = np.cos(np.radians(30))
# For each element at a node, the stiffness against the node's rotation about the normal, as a share of G times the
# element's volume. It is fitted to our element along lines of nodes that a rib or a support holds. At a single node it
# does not fit.
_DRILLING_SHARE = 0.033
# mm². It keeps a node without shells from a division by zero.
_LEAST_AREA = 1e-30


@dataclass(frozen=True, eq=False)
class Surroundings:
    """What the patch of shells around each node is like. All values are zero at a node that has no shell."""

    is_fold: Bools  # (nodes,), whether CalculiX makes a knot there by itself
    normals: Floats  # (nodes, 3), the patch's mean normal
    patch_rotations: Sparse  # (nodes, 6 * nodes), rows that give its rotation about that normal from its translations
    drilling: Floats  # (nodes,) in N mm/rad, how stiffly our element ties the node to that rotation
    thickness: Floats  # (nodes,) in mm, the least in the patch

    @classmethod
    def of(cls, mesh: Mesh) -> "Surroundings":
        """The surroundings of all nodes of a mesh."""
        node_count = len(mesh.nodes)
        # These list each corner of each element.
        element, corner = np.nonzero(mesh.is_corner)
        node = mesh.corners[element, corner]
        shell_nodes, first_corners = np.unique(node, return_index=True)

        # Each element at a node is compared with the first one there.
        first_normals = np.zeros((node_count, 3))
        first_normals[shell_nodes] = mesh.normals[element[first_corners]]
        cosines = np.sum(first_normals[node] * mesh.normals[element], axis=1)
        is_fold = np.zeros(node_count, bool)
        is_fold[node[abs(cosines) < _FOLD_COSINE]] = True

        # This matrix adds up the elements around each node. One whose normal points the other way counts negative.
        signs = np.where(cosines < 0, -1.0, 1.0)
        patches = sparse.csr_array((signs, (node, element)), shape=(node_count, mesh.element_count))
        vector_areas = patches @ mesh.vector_areas
        normals = np.zeros((node_count, 3))
        normals[shell_nodes] = unit_vectors(vector_areas[shell_nodes])

        # By Stokes' theorem, a patch's rotation is the integral of the displacement round its edge over twice its area.
        areas = np.maximum(np.linalg.norm(vector_areas, axis=1), _LEAST_AREA)
        patch_rotations = sparse.diags_array(1 / areas) @ patches @ _half_circulations(mesh)

        shear_modulus = mesh.material("youngs_modulus") / (2 + 2 * mesh.material("poisson_ratio"))
        element_drilling = _DRILLING_SHARE * shear_modulus * mesh.thickness * mesh.areas
        least_thickness = np.zeros(node_count)
        least_thickness[shell_nodes] = np.inf
        np.minimum.at(least_thickness, node, mesh.thickness[element])
        return cls(
            is_fold=is_fold,
            normals=normals,
            patch_rotations=sparse.csr_array(patch_rotations),
            drilling=abs(patches) @ element_drilling,
            thickness=least_thickness,
        )

    def slips(self, nodes: Ints) -> Sparse:
        """Rows (k, 6 * nodes) that give each of k nodes' rotation about its normal, less the rotation of its patch."""
        rotation_dofs = 6 * nodes[:, None] + np.arange(3, 6)
        row_starts = 3 * np.arange(len(nodes) + 1)
        shape = (len(nodes), self.patch_rotations.shape[1])
        node_rotations = sparse.csr_array((self.normals[nodes].ravel(), rotation_dofs.ravel(), row_starts), shape=shape)
        return node_rotations - self.patch_rotations[nodes]

    def as_couples(self, loads: Floats, takes_couples: Bools) -> Floats:
        """The same loads (nodes, 6), but with some moments about the normal replaced by forces on the nodes around.

        Args:
            loads: Nodal forces and moments, (nodes, 6) in N and N mm.
            takes_couples: The nodes whose moments are replaced, (nodes,).
        """
        about_normals = np.sum(loads[:, 3:] * self.normals, axis=1)
        moments = np.where(takes_couples, about_normals, 0.0)
        couples = (moments @ self.patch_rotations).reshape(-1, 6)
        new_loads = loads + couples
        new_loads[:, 3:] -= moments[:, None] * self.normals
        return new_loads


def _half_circulations(mesh: Mesh) -> Sparse:
    """Rows (elements, 6 * nodes) that give half the integral of the displacement along each element's outline."""
    points = mesh.nodes[mesh.corners]
    next_points = np.roll(points, -1, axis=1)
    previous_points = np.roll(points, 1, axis=1)
    # By the trapezoidal rule, a corner stands for half of each of its two sides.
    weights = (next_points - previous_points) / 4
    rows = np.arange(mesh.element_count).repeat(3 * mesh.corners.shape[1])
    translation_dofs = 6 * mesh.corners[..., None] + np.arange(3)
    shape = (mesh.element_count, 6 * len(mesh.nodes))
    return sparse.csr_array((weights.ravel(), (rows, translation_dofs.ravel())), shape=shape)
