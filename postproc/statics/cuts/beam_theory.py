"""Beam theory on the section that a plane cuts from the mesh."""

from dataclasses import dataclass

import numpy as np

from ....core.arrays import Floats, Ints, unit
from ....solvers.analyses.cut import Cut
from ....solvers.constraints.links import edges_in_plane
from ....solvers.elements.beam import Beams


@dataclass(frozen=True, eq=False)
class CutSection:
    """Each wall counts with its own Young's modulus."""

    axis: int
    area: float  # mm2
    stiffness: float  # EA
    centroid: Floats  # (3,)
    bending: Floats  # (3, 3), the integral of E r r' over the section, with r from the centroid

    @classmethod
    def of(cls, cut: Cut) -> "CutSection":
        mesh, members = cut.system.mesh, cut.system.members
        edges = edges_in_plane(mesh, cut.axis, cut.position, cut.elements)
        edge, owner = mesh.edges.elements[edges][:, cut.elements].nonzero()
        ends, elements = mesh.nodes[mesh.edges.nodes[edges[edge]]], cut.elements[owner]
        along, thickness = ends[:, 1] - ends[:, 0], mesh.thickness[elements]
        lengths = np.linalg.norm(along, axis=1)
        through = np.cross(along / lengths[:, None], np.eye(3)[cut.axis]) * thickness[:, None]

        beams, nodes = Beams.of(mesh, members), members.nodes[cut.members]
        area, iy, iz = beams.sections[cut.members, :3].T
        # Each piece spreads about its middle along two directions; these are their radii of gyration.
        spreads = np.concatenate(
            [
                np.stack([along, through], axis=1) / np.sqrt(12),
                beams.axes[cut.members, 1:] * np.sqrt([iz / area, iy / area]).T[..., None],
            ]
        )
        middles = mesh.nodes[nodes[np.isin(nodes, cut.nodes)]] + beams.offsets[cut.members]
        middles = np.concatenate([ends.mean(axis=1), middles])
        areas = np.r_[lengths * thickness, area]
        weights = areas * np.r_[mesh.material("youngs_modulus")[elements], beams.moduli[cut.members, 0]]
        centroid = weights @ middles / weights.sum()
        arms = np.concatenate([spreads, (middles - centroid)[:, None]], axis=1)
        bending = np.einsum("k,kai,kaj->ij", weights, arms, arms)
        return cls(cut.axis, float(areas.sum()), float(weights.sum()), centroid, bending)

    def is_like(self, other: "CutSection") -> bool:
        pairs = ((self.area, other.area), (self.stiffness, other.stiffness), (self.bending, other.bending))
        return all(np.max(abs(mine - theirs)) <= 1e-3 * np.max(mine) for mine, theirs in pairs)

    def mean_stress(self) -> Floats:
        """(6,): the factors on the forces and moments, in global axes, that give N / A."""
        return np.eye(6)[self.axis] / self.area

    def fibre_stress(self, point: Floats, modulus: float) -> Floats:
        """(6,): the same for N / A + M r / I at a fibre, with the moments taken about the centroid."""
        plane = np.arange(3) != self.axis
        slope = np.zeros(3)
        slope[plane] = np.linalg.solve(self.bending[np.ix_(plane, plane)], (point - self.centroid)[plane])
        normal = np.eye(3)[self.axis]
        return modulus * np.r_[normal / self.stiffness, np.cross(slope, normal)]


def skew_of(*sides: Cut) -> float:
    """Degrees between a cut's axis and the mean direction of what it cuts, on one side of it or on both."""
    mesh, axis = sides[0].system.mesh, sides[0].axis
    ends = np.concatenate([_lines_across(side) for side in sides])
    along = unit(mesh.nodes[ends[:, 1]] - mesh.nodes[ends[:, 0]])
    # The edges of holes and gussets say nothing of the member; if any edge runs true, so does it.
    if not len(along) or abs(along[:, axis]).max() > np.cos(np.radians(1)):
        return 0.0
    return float(np.degrees(np.arccos(min(unit(np.sign(along[:, axis]) @ along)[axis], 1.0))))


def _lines_across(cut: Cut) -> Ints:
    """(k, 2): the nodes of the free edges and welds that run away from the cut; or else those of its beams."""
    mesh = cut.system.mesh
    edges = np.unique(mesh.edges.elements[:, cut.elements].nonzero()[0])
    ends = mesh.edges.nodes[edges[~mesh.is_smooth[edges]]]
    ends = ends[np.isin(ends, cut.nodes).sum(axis=1) == 1]
    return ends if len(ends) else cut.system.members.nodes[cut.members]
