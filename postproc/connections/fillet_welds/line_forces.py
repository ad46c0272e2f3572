"""The forces per length that an attached plate puts on its weld, from its elements' nodal forces.

There are four of them, always in this order: the pull, the shear along the weld, the shear across the attached plate,
and the moment about the weld.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ....core.arrays import Floats
from ....geometry import Mesh
from ....solvers.elements.batches import element_batches
from ....solvers.loads.loading import Loading
from .seams import Seam

# A window is no longer than this share of its weld. A longer one would average away the moment in the plate's plane.
_LONGEST_WINDOW = 0.25
# mm. A load stands on an element if its source is this near to the element's centre.
_SAME_POINT = 1e-6


class WindowMeans(NamedTuple):
    """The mean forces in windows along a seam."""

    points: Floats  # (windows, 3), their middles in mm
    forces: Floats  # (windows, 4), in N/mm and N mm/mm


def window_length(wanted_length: float, weld_length: float) -> float:
    """The length in mm that forces are averaged over: the one that the study wants, unless the weld is too short."""
    return min(wanted_length, _LONGEST_WINDOW * weld_length)


def edge_forces(seam: Seam, mesh: Mesh, displacements: Floats, loading: Loading) -> Floats:
    """The four forces (edges, 4) on each edge of a seam. They are totals in N and N mm, and not per length.

    Args:
        seam: The weld.
        mesh: The whole mesh.
        displacements: (nodes, 6), of one load case.
        loading: That case's loads.
    """
    nodal_forces = _nodal_forces(seam, mesh, displacements, loading)
    ends = np.column_stack([seam.nodes[:-1], seam.nodes[1:]])
    totals = np.einsum("ke,kei->ki", seam.shares, nodal_forces[ends])
    pull_and_shears = np.einsum("kij,kj->ki", seam.axes, totals[:, :3])
    along_weld = seam.axes[:, 1]
    moments = np.sum(along_weld * totals[:, 3:], axis=1)
    return np.column_stack([pull_and_shears, moments])


def _nodal_forces(seam: Seam, mesh: Mesh, displacements: Floats, loading: Loading) -> Floats:
    """The forces and moments (nodes, 6) that a seam's elements put on their nodes."""
    nodal_forces = np.zeros((len(mesh.nodes), 6))
    for batch in element_batches(mesh, seam.elements, limit=None):
        element_displacements = displacements[batch.nodes].reshape(len(batch.nodes), -1, 1)
        on_elements = batch.formulation().stiffness() @ element_displacements
        np.subtract.at(nodal_forces, batch.nodes, on_elements.reshape(*batch.nodes.shape, 6))

    # Loads that stand on those elements reach the weld as well.
    loads = loading.forces
    on_seam = np.flatnonzero(np.isin(loads.nodes, seam.nodes))
    distances, _ = KDTree(mesh.centres[seam.elements]).query(loads.sources[on_seam])
    from_elements = on_seam[distances < _SAME_POINT]
    np.add.at(nodal_forces, loads.nodes[from_elements], loads.values[from_elements])
    return nodal_forces


def window_means(seam: Seam, totals: Floats, wanted_length: float) -> WindowMeans:
    """The mean forces per length in every window that starts or ends at a node of a seam.

    Args:
        seam: The weld.
        totals: (edges, 4), the forces on each of its edges, in N and N mm.
        wanted_length: That of a window, in mm. It is shortened on a short seam.
    """
    stations = np.r_[0, np.cumsum(seam.run.lengths)]
    seam_length = stations[-1]
    length = window_length(wanted_length, seam_length)
    starts = np.clip(np.r_[stations, stations - length], 0, seam_length - length)
    starts = np.unique(starts.round(6))

    # The sum of each force from the seam's start to each node.
    running_sums = np.pad(np.cumsum(totals, axis=0), ((1, 0), (0, 0)))
    means = []
    for running_sum in running_sums.T:
        in_window = np.interp(starts + length, stations, running_sum) - np.interp(starts, stations, running_sum)
        means.append(in_window / length)
    return WindowMeans(seam.run.at(starts + length / 2), np.transpose(means))
