"""Places where a shell's stress misleads: singular points, where it has no limit, and welded attachments."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Ints
from ...geometry import Mesh
from ...geometry.plates.outline import TOLERANCE
from .readings import Reading

# Within this share of the plate's thickness from a singular point, a probe is on it.
ON_SINGULARITY = 0.25
_COS_45_DEGREES = np.sqrt(0.5)


@dataclass(frozen=True)
class Singularity:
    """A singular point near a reading: its cause in words, and its distance from the reading in mm."""

    cause: str
    distance: float


def singularity_near(mesh: Mesh, nodes_by_cause: Mapping[str, Ints], reading: Reading) -> Singularity | None:
    """The nearest singular node in the elements at the reading or in those next to them, if there is one."""
    near_elements = mesh.neighbours[np.array(reading.elements)].indices
    singularities = []
    for cause, singular_nodes in nodes_by_cause.items():
        for node in np.intersect1d(singular_nodes, mesh.corners[near_elements]):
            distance = float(np.linalg.norm(mesh.nodes[node] - reading.point))
            singularities.append(Singularity(cause, distance))
    return min(singularities, key=lambda singularity: singularity.distance, default=None)


def crosses_attachment(mesh: Mesh, reading: Reading) -> bool:
    """Whether the reading lies on a weld to a plate in another plane, with its direction across that weld."""
    edge_indices, _ = mesh.edges.elements[:, np.array(reading.elements)].nonzero()
    edges = np.unique(edge_indices)
    # An edge with more than two elements has an attachment standing on it.
    welds = edges[mesh.edges.count[edges] > 2]

    to_start, to_end = np.moveaxis(mesh.nodes[mesh.edges.nodes[welds]] - reading.point, 1, 0)
    along_weld = to_end - to_start
    lengths = np.linalg.norm(along_weld, axis=1)
    distances_from_line = np.linalg.norm(np.cross(to_start, to_end), axis=1) / lengths
    is_on_weld = distances_from_line <= 2 * TOLERANCE
    is_across_weld = abs(along_weld @ reading.direction) / lengths < _COS_45_DEGREES
    return bool((is_on_weld & is_across_weld).any())
