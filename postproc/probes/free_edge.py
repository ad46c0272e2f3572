"""The stress along a free edge. The stress across it is known, so the stretch of each element side gives it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from ...core.arrays import Floats, Ints, Sparse
from ...geometry import Mesh
from ...geometry.plates.lines import Run
from ...solvers.dofs import node_dofs
from ...solvers.loads.loading import Loading, Spread
from ..stress.recovery import LinearStresses
from .rules import interpolation

# mm. A nodal force comes from a load on an element side if its source lies this near to the side's middle.
_SAME_POINT = 1e-6


@dataclass(frozen=True, eq=False)
class FreeEdge:
    """A stretch of free edge on the mesh, made of k element sides in a row.

    Attributes:
        run: The sides as line segments, in order.
        nodes: The two nodes of each side, (k, 2).
        elements: The element that each side belongs to, (k,).
    """

    run: Run
    nodes: Ints
    elements: Ints

    @classmethod
    def through(cls, mesh: Mesh, parts: Sequence[int], point: Any, onward: Any = None) -> "FreeEdge":
        """The stretch of free edge that is nearest to a point, from corner to corner.

        Args:
            mesh: The shell mesh.
            parts: The indices of the plates whose edges count.
            point: In mm, (3,).
            onward: A direction. If it is given, the stretch starts at the point, and leaves it most nearly this way.
        """
        edges = mesh.edges
        is_on_parts = edges.elements @ np.isin(mesh.part, parts) > 0
        free_edges = np.flatnonzero((edges.count == 1) & is_on_parts)
        run = Run.through(mesh.nodes[edges.nodes[free_edges]], point, onward)
        edges_in_run = free_edges[run.segment_indices]
        return cls(run, edges.nodes[edges_in_run], edges.elements[edges_in_run].indices)

    @cached_property
    def middles(self) -> Floats:
        """The middle of each side in mm, (k, 3)."""
        return self.run.segments.mean(axis=1)

    def weights_from_toe(self, distances: Floats) -> Floats:
        """The weights (distances, k) that give the stress at some distances in mm from a weld toe at the edge's start.

        The stress falls about as 1 / sqrt(s) with the distance s, so it is interpolated against that. Against s
        itself, the largest elements that the rules allow would give 40 % too much.
        """
        borders = np.r_[0, np.cumsum(self.run.lengths)]
        # A side's stress is its mean, so it belongs to the mean of 1 / sqrt(s) over the side.
        side_means = 2 * np.diff(np.sqrt(borders)) / np.diff(borders)
        # The signs are turned, because interpolation needs rising values.
        return interpolation(-side_means, -1 / np.sqrt(distances))

    def stresses(self, mesh: Mesh, level: float, loadings: Sequence[Loading]) -> LinearStresses:
        """The stress along the edge at the middle of each of the k sides.

        A case's offset comes from its free strain, and from Poisson's effect of a load on the edge itself.

        Args:
            mesh: The shell mesh.
            level: 1 for the top face, 0 for the mid-surface and -1 for the bottom face.
            loadings: Those of the static cases.
        """
        youngs_modulus = mesh.material("youngs_modulus")[self.elements]
        poisson_ratio = mesh.material("poisson_ratio")[self.elements]
        offsets = np.zeros((len(self.nodes), len(loadings)))
        for case_index, loading in enumerate(loadings):
            thermal_stress = -youngs_modulus * self._free_strains(mesh, loading.strains)
            offsets[:, case_index] = thermal_stress + poisson_ratio * self._stresses_across(mesh, loading.forces)
        return LinearStresses(side_stresses(mesh, self.nodes, self.elements, level), offsets)

    def _free_strains(self, mesh: Mesh, strains: Floats | float) -> Floats:
        """The mean free strain of each side (k,), from those at the corners of all elements."""
        is_corner_at_node = mesh.corners[self.elements, None] == self.nodes[..., None]
        corner_of_node = is_corner_at_node.argmax(axis=2)
        at_corners = np.broadcast_to(strains, mesh.corners.shape)
        return at_corners[self.elements[:, None], corner_of_node].mean(axis=1)

    def _stresses_across(self, mesh: Mesh, forces: Spread) -> Floats:
        """The normal stress in MPa that loads put on each side, (k,)."""
        ends = mesh.nodes[self.nodes]
        middles = ends.mean(axis=1)
        # These vectors point out of the plate, and each is as long as its side.
        outward = np.cross(ends[:, 1] - ends[:, 0], mesh.normals[self.elements])
        from_centres = middles - mesh.centres[self.elements]
        outward *= np.sign(np.sum(outward * from_centres, axis=1, keepdims=True))

        loads_on_edge = np.flatnonzero(np.isin(forces.nodes, self.nodes))
        gaps, side_of_load = KDTree(middles).query(forces.sources[loads_on_edge])
        pulls_times_length = np.sum(forces.values[loads_on_edge, :3] * outward[side_of_load], axis=1)
        pulls_times_length = np.where(gaps < _SAME_POINT, pulls_times_length, 0.0)

        squared_lengths = np.sum(outward**2, axis=1)
        pulls_per_length = np.bincount(side_of_load, pulls_times_length, len(middles)) / squared_lengths
        return pulls_per_length / mesh.thickness[self.elements]


def side_stresses(mesh: Mesh, nodes: Ints, elements: Ints, level: float) -> Sparse:
    """The functionals (k, 6 * nodes) of the stress in MPa along some element sides: the modulus times the stretch.

    Args:
        mesh: The shell mesh.
        nodes: The two nodes of each side, (k, 2).
        elements: The element that each side belongs to, (k,).
        level: 1 for the top face, 0 for the mid-surface and -1 for the bottom face.
    """
    sides = mesh.nodes[nodes[:, 1]] - mesh.nodes[nodes[:, 0]]
    squared_lengths = np.sum(sides**2, axis=1, keepdims=True)
    per_translation = mesh.material("youngs_modulus")[elements, None] * sides / squared_lengths
    # A node's rotation moves the face, which lies at the end of this arm from the mid-surface.
    arms = mesh.normals[elements] * level * mesh.thickness[elements, None] / 2
    per_rotation = np.cross(arms, per_translation)

    at_second_node = np.hstack([per_translation, per_rotation])
    weights = np.hstack([-at_second_node, at_second_node])
    row_starts = 12 * np.arange(len(sides) + 1)
    entries = (weights.ravel(), node_dofs(nodes).ravel(), row_starts)
    return sparse.csr_array(entries, shape=(len(sides), 6 * len(mesh.nodes)))
