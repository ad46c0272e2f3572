"""Places where a shell's stress grows without limit as the mesh is refined."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...core._arrays import Floats, Ints
from ...geometry import Mesh
from ...geometry._lines import CORNER
from ...geometry._outline import TOLERANCE
from ...solvers import System
from ._readings import Reading

# Degrees of plate around a node. The edge of a meshed hole stays below it.
REENTRANT = 180 + CORNER
# Within this share of the plate's thickness from a singular point, a probe is on it.
ON_SINGULARITY = 0.25
CORNER_CAUSE = "a re-entrant corner or the end of an attachment"


@dataclass(frozen=True)
class Singularity:
    cause: str
    distance: float  # from the reading


def singular_nodes(system: System, point_forces: Ints) -> dict[str, Ints]:
    """Nodes by cause. `point_forces` are the nodes that take a load or a support all by themselves."""
    mesh = system.mesh
    rim = mesh._edges.nodes[mesh._edges.count == 1]
    held = system.fixed[rim, :3].all(axis=(1, 2))
    return {
        CORNER_CAUSE: reentrant(mesh, np.unique(rim)),
        "a crossing of welds": reentrant(mesh, three_planes(mesh)),
        "a point load or a point support": point_forces,
        "the end of a held edge": np.intersect1d(rim[held], rim[~held]),
    }


def singularity_near(mesh: Mesh, nodes: Mapping[str, Ints], reading: Reading) -> Singularity | None:
    """The nearest singular node in the elements at the reading, or in those next to them."""
    elements = mesh._neighbours[np.array(reading.elements)].indices
    found = [
        Singularity(cause, float(np.linalg.norm(mesh.nodes[node] - reading.point)))
        for cause, causing in nodes.items()
        for node in np.intersect1d(causing, mesh.corners[elements])
    ]
    return min(found, key=lambda singularity: singularity.distance, default=None)


def crosses_attachment(mesh: Mesh, reading: Reading) -> bool:
    """Whether the reading lies on a weld to a plate in another plane, with its direction across that weld."""
    edges = mesh._edges
    own = np.unique(edges.elements[:, np.array(reading.elements)].nonzero()[0])
    own = own[edges.count[own] > 2]
    start, end = np.moveaxis(mesh.nodes[edges.nodes[own]] - reading.point, 1, 0)
    lengths = np.linalg.norm(end - start, axis=1)
    on_weld = np.linalg.norm(np.cross(start, end), axis=1) / lengths <= 2 * TOLERANCE
    return bool((on_weld & (abs((end - start) @ reading.direction) / lengths < np.sqrt(0.5))).any())


def three_planes(mesh: Mesh) -> Ints:
    """Nodes on welds where the plates' normals span all three directions."""
    nodes = np.unique(mesh._edges.nodes[mesh._is_weld])
    element, corner = np.nonzero(np.isin(mesh.corners, nodes))
    spans = np.zeros((len(nodes), 3, 3))
    normals = mesh._normals[element]
    np.add.at(spans, np.searchsorted(nodes, mesh.corners[element, corner]), normals[:, :, None] * normals[:, None])
    return nodes[np.linalg.eigvalsh(spans)[:, 0] > 0.05]


def reentrant(mesh: Mesh, nodes: Ints, by_edges: bool = False) -> Ints:
    """Those of the nodes that some flat plate reaches more than half way round; if `by_edges`, but not all the way."""
    element, corner = np.nonzero(np.isin(mesh.corners, nodes) & ~np.isnan(mesh._angles))
    if not len(element):
        return nodes[:0]
    node = mesh.corners[element, corner]
    at_node = sparse.csr_array((np.ones(len(node)), (np.arange(len(node)), node)))
    first, second = (at_node @ at_node.T).nonzero()
    coplanar = abs(np.sum(mesh._normals[element[first]] * mesh._normals[element[second]], axis=1)) > 0.999
    around: Floats = np.bincount(first, coplanar * mesh._angles[element, corner][second], minlength=len(node))
    return np.unique(node[(around > REENTRANT) & ((around < 359) | (not by_edges))])
