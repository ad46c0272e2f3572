"""Places where a shell's stress grows without limit as the mesh is refined."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Ints
from ...geometry import Mesh
from ...geometry.plates.outline import TOLERANCE
from .readings import Reading

# Within this share of the plate's thickness from a singular point, a probe is on it.
ON_SINGULARITY = 0.25


@dataclass(frozen=True)
class Singularity:
    cause: str
    distance: float  # from the reading


def singularity_near(mesh: Mesh, nodes: Mapping[str, Ints], reading: Reading) -> Singularity | None:
    """The nearest singular node in the elements at the reading, or in those next to them."""
    elements = mesh.neighbours[np.array(reading.elements)].indices
    found = [
        Singularity(cause, float(np.linalg.norm(mesh.nodes[node] - reading.point)))
        for cause, causing in nodes.items()
        for node in np.intersect1d(causing, mesh.corners[elements])
    ]
    return min(found, key=lambda singularity: singularity.distance, default=None)


def crosses_attachment(mesh: Mesh, reading: Reading) -> bool:
    """Whether the reading lies on a weld to a plate in another plane, with its direction across that weld."""
    edges = mesh.edges
    own = np.unique(edges.elements[:, np.array(reading.elements)].nonzero()[0])
    own = own[edges.count[own] > 2]
    start, end = np.moveaxis(mesh.nodes[edges.nodes[own]] - reading.point, 1, 0)
    lengths = np.linalg.norm(end - start, axis=1)
    on_weld = np.linalg.norm(np.cross(start, end), axis=1) / lengths <= 2 * TOLERANCE
    return bool((on_weld & (abs((end - start) @ reading.direction) / lengths < np.sqrt(0.5))).any())
