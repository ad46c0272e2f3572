"""Beam theory on the section that a plane cuts from the mesh."""

from dataclasses import dataclass

import numpy as np

from ....core.arrays import Floats, Ints, unit_vectors
from ....solvers.analyses.cut import Cut
from ....solvers.constraints.links import edges_in_plane
from ....solvers.elements.beam import Beams

# Two sections are alike if their properties differ by less than this share.
_ALIKE = 1e-3
# Degrees. An edge that is nearer than this to a cut's axis runs along it.
_ALONG_THE_AXIS = 1


@dataclass(frozen=True, eq=False)
class _Pieces:
    """The k walls or beams that a plane cuts."""

    areas: Floats  # (k,), mm²
    youngs_moduli: Floats  # (k,)
    middles: Floats  # (k, 3)
    radii: Floats  # (k, 2, 3): each piece's two radii of gyration, as vectors along its own axes


@dataclass(frozen=True, eq=False)
class CutSection:
    """The properties of a section. Each wall and each beam counts with its own Young's modulus."""

    axis: int  # that the plane lies across
    area: float  # mm²
    stiffness: float  # EA, N
    centroid: Floats  # (3,)
    bending: Floats  # (3, 3), the integral of E r r' over the section, with r from the centroid

    @classmethod
    def of(cls, cut: Cut) -> "CutSection":
        """From the shells and the beams on the cut's side of its plane."""
        walls = _walls(cut)
        beams = _beams(cut)
        areas = np.concatenate([walls.areas, beams.areas])
        middles = np.concatenate([walls.middles, beams.middles])
        radii = np.concatenate([walls.radii, beams.radii])
        stiffnesses = areas * np.concatenate([walls.youngs_moduli, beams.youngs_moduli])
        centroid = stiffnesses @ middles / stiffnesses.sum()
        # The parallel axis theorem: a piece adds the squares of its own two radii, and that of its lever arm.
        arms = np.concatenate([radii, (middles - centroid)[:, None]], axis=1)
        return cls(
            axis=cut.axis,
            area=float(areas.sum()),
            stiffness=float(stiffnesses.sum()),
            centroid=centroid,
            bending=np.einsum("k,kai,kaj->ij", stiffnesses, arms, arms),
        )

    def is_like(self, other: "CutSection") -> bool:
        """Whether the two have the same area and stiffnesses."""
        pairs = ((self.area, other.area), (self.stiffness, other.stiffness), (self.bending, other.bending))
        return all(np.max(abs(mine - theirs)) <= _ALIKE * np.max(mine) for mine, theirs in pairs)

    def mean_stress(self) -> Floats:
        """The factors (6,) on the forces and moments, in global axes, that give N / A."""
        return np.eye(6)[self.axis] / self.area

    def fibre_stress(self, point: Floats, modulus: float) -> Floats:
        """The factors (6,) on the forces and the moments about the centroid that give N / A + M r / I.

        Args:
            point: The fibre (3,).
            modulus: Young's modulus at the fibre, MPa.
        """
        in_plane = np.arange(3) != self.axis
        arm = point - self.centroid
        arm_over_stiffness = np.zeros(3)
        arm_over_stiffness[in_plane] = np.linalg.solve(self.bending[np.ix_(in_plane, in_plane)], arm[in_plane])
        normal = np.eye(3)[self.axis]
        return modulus * np.concatenate([normal / self.stiffness, np.cross(arm_over_stiffness, normal)])


def _walls(cut: Cut) -> _Pieces:
    """Each edge of a shell element that lies in the plane is a thin rectangle."""
    mesh = cut.system.mesh
    edges = edges_in_plane(mesh, cut.axis, cut.position, cut.elements)
    edge_indices, element_indices = mesh.edges.elements[edges][:, cut.elements].nonzero()
    ends = mesh.nodes[mesh.edges.nodes[edges[edge_indices]]]
    elements = cut.elements[element_indices]
    thickness = mesh.thickness[elements]
    along = ends[:, 1] - ends[:, 0]
    lengths = np.linalg.norm(along, axis=1)
    through = np.cross(along / lengths[:, None], np.eye(3)[cut.axis]) * thickness[:, None]
    return _Pieces(
        areas=lengths * thickness,
        youngs_moduli=mesh.material("youngs_modulus")[elements],
        middles=ends.mean(axis=1),
        radii=np.stack([along, through], axis=1) / np.sqrt(12),
    )


def _beams(cut: Cut) -> _Pieces:
    mesh = cut.system.mesh
    beams = Beams.of(mesh, cut.system.members)
    end_nodes = cut.system.members.nodes[cut.members]
    nodes_in_plane = end_nodes[np.isin(end_nodes, cut.nodes)]
    area, iy, iz = beams.sections[cut.members, :3].T
    radii_of_gyration = np.sqrt([iz / area, iy / area]).T
    return _Pieces(
        areas=area,
        youngs_moduli=beams.moduli[cut.members, 0],
        middles=mesh.nodes[nodes_in_plane] + beams.offsets[cut.members],
        radii=beams.axes[cut.members, 1:] * radii_of_gyration[..., None],
    )


def skew_of(*sides: Cut) -> float:
    """Degrees between a cut's axis and the mean direction of what it cuts, on one side of it or on both."""
    mesh = sides[0].system.mesh
    axis = sides[0].axis
    ends = np.concatenate([_lines_across(side) for side in sides])
    directions = unit_vectors(mesh.nodes[ends[:, 1]] - mesh.nodes[ends[:, 0]])
    # The edges of holes and gussets say nothing of the member. If any edge runs along the axis, so does the member.
    if not len(directions) or abs(directions[:, axis]).max() > np.cos(np.radians(_ALONG_THE_AXIS)):
        return 0.0
    mean_direction = unit_vectors(np.sign(directions[:, axis]) @ directions)
    return float(np.degrees(np.arccos(min(mean_direction[axis], 1.0))))


def _lines_across(cut: Cut) -> Ints:
    """The nodes (k, 2) of the free edges and welds that run away from the cut. If it has none, those of its beams."""
    mesh = cut.system.mesh
    edges, _ = mesh.edges.elements[:, cut.elements].nonzero()
    edges = np.unique(edges)
    ends = mesh.edges.nodes[edges[~mesh.is_smooth[edges]]]
    has_one_end_in_plane = np.isin(ends, cut.nodes).sum(axis=1) == 1
    if has_one_end_in_plane.any():
        return ends[has_one_end_in_plane]
    return cut.system.members.nodes[cut.members]
