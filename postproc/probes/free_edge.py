"""The stress along a free edge. That across it is known, so the stretch of each element side gives it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from ...core.arrays import Floats, Ints, Sparse
from ...geometry import Mesh
from ...geometry.plates.lines import Run
from ...solvers.dofs import node_dofs
from ...solvers.loads.forces import Loading, Spread
from .rules import interpolation


@dataclass(frozen=True, eq=False)
class FreeEdge:
    run: Run
    nodes: Ints  # (k, 2)
    elements: Ints  # (k,)

    @classmethod
    def through(cls, mesh: Mesh, parts: Sequence[int], point: Any, onward: Any = None) -> "FreeEdge":
        """The stretch of the parts' free edge that is nearest the point, from corner to corner."""
        edges = mesh.edges
        free = np.flatnonzero((edges.count == 1) & (edges.elements @ np.isin(mesh.part, parts) > 0))
        run = Run.through(mesh.nodes[edges.nodes[free]], point, onward)
        return cls(run, edges.nodes[free[run.taken]], edges.elements[free[run.taken]].indices)

    def weights_from_toe(self, distances: Floats) -> Floats:
        """(distances, k): from the sides' stresses to those at distances from a weld toe where the edge starts.

        The stress falls about as 1 / sqrt(s) from there, so it is interpolated against that. Against s itself, the
        largest elements that the rules allow would give 40 % too much.
        """
        borders = np.r_[0, np.cumsum(self.run.lengths)]
        return interpolation(-2 * np.diff(np.sqrt(borders)) / np.diff(borders), -1 / np.sqrt(distances))

    def stresses(self, mesh: Mesh, level: float, loadings: Sequence[Loading]) -> tuple[Sparse, Floats]:
        """Functionals (k, 6 * nodes) of the stress at each side's middle, and what each case adds (k, cases).

        That is its free strain, and Poisson's effect of a load on the edge itself.
        """
        strains, ratio = [own.strains for own in loadings], mesh.material("poisson_ratio")[self.elements, None]
        across = np.reshape([self._across(mesh, own.forces) for own in loadings], (len(loadings), len(self.nodes))).T
        modulus = mesh.material("youngs_modulus")[self.elements, None]
        own = (mesh.corners[self.elements, None] == self.nodes[..., None]).argmax(axis=2)
        free = [np.broadcast_to(case, mesh.corners.shape)[self.elements[:, None], own].mean(axis=1) for case in strains]
        thermal = -modulus * np.reshape(free, (len(strains), len(self.nodes))).T
        return side_stresses(mesh, self.nodes, self.elements, level), thermal + ratio * across

    def _across(self, mesh: Mesh, forces: Spread) -> Floats:
        """(k,): the normal stress that loads put on each side."""
        ends = mesh.nodes[self.nodes]
        middles, outward = ends.mean(axis=1), np.cross(ends[:, 1] - ends[:, 0], mesh.normals[self.elements])
        outward *= np.sign(np.sum(outward * (middles - mesh.centres[self.elements]), axis=1, keepdims=True))
        loads = np.flatnonzero(np.isin(forces.nodes, self.nodes))
        gaps, side = KDTree(middles).query(forces.sources[loads])
        pulls = np.sum(forces.values[loads, :3] * outward[side], axis=1) * (gaps < 1e-6)
        return np.bincount(side, pulls, len(middles)) / np.sum(outward**2, axis=1) / mesh.thickness[self.elements]


def side_stresses(mesh: Mesh, nodes: Ints, elements: Ints, level: float) -> Sparse:
    """Functionals (k, 6 * nodes) of the stress along the elements' sides, which `nodes` (k, 2) give."""
    sides = mesh.nodes[nodes[:, 1]] - mesh.nodes[nodes[:, 0]]
    stretch = mesh.material("youngs_modulus")[elements, None] * sides / np.sum(sides**2, axis=1, keepdims=True)
    arms = mesh.normals[elements] * level * mesh.thickness[elements, None] / 2
    end = np.hstack([stretch, np.cross(arms, stretch)])
    entries = (np.hstack([-end, end]).ravel(), node_dofs(nodes).ravel(), 12 * np.arange(len(sides) + 1))
    return sparse.csr_array(entries, shape=(len(sides), 6 * len(mesh.nodes)))
