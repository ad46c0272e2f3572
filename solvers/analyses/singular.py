"""The nodes at which a shell's stress grows without limit as the mesh is refined."""

import numpy as np
from scipy import sparse

from ...core.arrays import Floats, Ints
from ...geometry import Mesh
from ...geometry.meshing.cells import counted_corners
from ...geometry.plates.lines import CORNER
from ..system import System

CORNER_CAUSE = "a re-entrant corner or the end of an attachment"
BEAM_CAUSE = "the joint of a beam with a plate"
# A corner is re-entrant if it has more degrees of plate around it than this. The edge of a meshed hole has fewer.
_REENTRANT_ANGLE = 180 + CORNER
# With this many degrees of plate around it, a node lies inside the plate.
_FULL_ANGLE = 359
# Two elements lie in one plane if the cosine of the angle between their normals is larger than this, in either sense.
_COPLANAR_COSINE = 0.999
# Normals n span all three directions if the least eigenvalue of the sum of n nᵀ is larger than this.
_LEAST_SPAN = 0.05


def singular_nodes(system: System, point_forces: Ints, *, beam_joints: Ints, link_joints: Ints) -> dict[str, Ints]:
    """The nodes at which the stress is singular, by the words that give the cause.

    Args:
        system: The model.
        point_forces: The nodes that take a load or a support all by themselves.
        beam_joints: The nodes at which a beam puts its whole force on a plate.
        link_joints: The nodes that a link is tied to all by themselves.
    """
    mesh = system.mesh
    # An outer edge belongs to one element only. It is held if all translations are fixed at both its nodes.
    outer_edges = mesh.edges.nodes[mesh.edges.count == 1]
    is_held = system.fixed[outer_edges, :3].all(axis=(1, 2))
    return {
        CORNER_CAUSE: reentrant_nodes(mesh, np.unique(outer_edges)),
        "a crossing of welds": reentrant_nodes(mesh, nodes_on_three_planes(mesh)),
        "a point load or a point support": point_forces,
        "a link that is tied to one node": link_joints,
        BEAM_CAUSE: beam_joints,
        "the end of a held edge": np.intersect1d(outer_edges[is_held], outer_edges[~is_held]),
    }


def nodes_on_three_planes(mesh: Mesh) -> Ints:
    """The nodes on welds at which the plates' normals span all three directions, as in the corner of a box."""
    weld_nodes = np.unique(mesh.edges.nodes[mesh.is_weld])
    corners = counted_corners(mesh.corners)
    element, corner = np.nonzero(np.isin(corners, weld_nodes))
    weld_node_index = np.searchsorted(weld_nodes, corners[element, corner])
    normals = mesh.normals[element]
    normal_products = np.zeros((len(weld_nodes), 3, 3))
    np.add.at(normal_products, weld_node_index, normals[:, :, None] * normals[:, None])
    least_eigenvalues = np.linalg.eigvalsh(normal_products)[:, 0]
    return weld_nodes[least_eigenvalues > _LEAST_SPAN]


def reentrant_nodes(mesh: Mesh, nodes: Ints, by_edges: bool = False) -> Ints:
    """Those of the nodes that some flat plate reaches more than half way round.

    With `by_edges`, a plate that reaches all the way round does not count. Then the corner is made by a plate's edges.
    """
    # These list each corner of an element that lies at one of the nodes.
    element, corner = np.nonzero(np.isin(mesh.corners, nodes) & mesh.is_corner)
    if not len(element):
        return nodes[:0]
    node = mesh.corners[element, corner]
    normals = mesh.normals[element]
    angles = mesh.angles[element, corner]

    # For each such corner, add up the angles of all corners at the same node that lie in its plane.
    corner_count = len(node)
    corner_at_node = sparse.csr_array((np.ones(corner_count), (np.arange(corner_count), node)))
    first, second = (corner_at_node @ corner_at_node.T).nonzero()
    cosines = np.sum(normals[first] * normals[second], axis=1)
    coplanar_angles = np.where(abs(cosines) > _COPLANAR_COSINE, angles[second], 0.0)
    angles_around: Floats = np.bincount(first, weights=coplanar_angles, minlength=corner_count)

    is_reentrant = angles_around > _REENTRANT_ANGLE
    if by_edges:
        is_reentrant &= angles_around < _FULL_ANGLE
    return np.unique(node[is_reentrant])
