"""The nodes at which a shell's stress grows without limit as the mesh is refined."""

import numpy as np
from scipy import sparse

from ...core.arrays import Floats, Ints
from ...geometry import Mesh
from ...geometry.meshing.cells import counted_corners
from ...geometry.plates.lines import CORNER
from .. import System

# Degrees of plate around a node. The edge of a meshed hole stays below it.
REENTRANT = 180 + CORNER
CORNER_CAUSE = "a re-entrant corner or the end of an attachment"


def singular_nodes(system: System, point_forces: Ints) -> dict[str, Ints]:
    """Nodes by cause. `point_forces` are the nodes that take a load or a support all by themselves."""
    mesh = system.mesh
    rim = mesh.edges.nodes[mesh.edges.count == 1]
    held = system.fixed[rim, :3].all(axis=(1, 2))
    return {
        CORNER_CAUSE: reentrant(mesh, np.unique(rim)),
        "a crossing of welds": reentrant(mesh, three_planes(mesh)),
        "a point load or a point support": point_forces,
        "the end of a held edge": np.intersect1d(rim[held], rim[~held]),
    }


def three_planes(mesh: Mesh) -> Ints:
    """Nodes on welds where the plates' normals span all three directions."""
    nodes = np.unique(mesh.edges.nodes[mesh.is_weld])
    corners = counted_corners(mesh.corners)
    element, corner = np.nonzero(np.isin(corners, nodes))
    spans = np.zeros((len(nodes), 3, 3))
    normals = mesh.normals[element]
    np.add.at(spans, np.searchsorted(nodes, corners[element, corner]), normals[:, :, None] * normals[:, None])
    return nodes[np.linalg.eigvalsh(spans)[:, 0] > 0.05]


def reentrant(mesh: Mesh, nodes: Ints, by_edges: bool = False) -> Ints:
    """Those of the nodes that some flat plate reaches more than half way round; if `by_edges`, but not all the way."""
    element, corner = np.nonzero(np.isin(mesh.corners, nodes) & mesh.is_corner)
    if not len(element):
        return nodes[:0]
    node = mesh.corners[element, corner]
    at_node = sparse.csr_array((np.ones(len(node)), (np.arange(len(node)), node)))
    first, second = (at_node @ at_node.T).nonzero()
    coplanar = abs(np.sum(mesh.normals[element[first]] * mesh.normals[element[second]], axis=1)) > 0.999
    around: Floats = np.bincount(first, coplanar * mesh.angles[element, corner][second], minlength=len(node))
    return np.unique(node[(around > REENTRANT) & ((around < 359) | (not by_edges))])
