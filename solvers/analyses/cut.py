"""The six forces across a plane, as linear functionals: what the elements on one side of it do to its nodes."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from ...core import InputError
from ...core.arrays import Floats, Ints, Sparse, spell
from ...core.progress import silent
from ...geometry.beams import ON_LINE, Members
from ...geometry.plates.outline import TOLERANCE
from ...geometry.regions import Region
from ..constraints.links import edges_in_plane
from ..dofs import node_dofs
from ..elements.beam import Beams, rigid_motion
from ..loads.forces import Spread, section_along
from ..system import Solver, System
from .submodel import holding_springs


@dataclass(frozen=True, eq=False)
class Cut:
    """The elements next to the plane, on one side of it."""

    system: System
    axis: int
    position: float
    nodes: Ints
    elements: Ints
    members: Ints
    sign: int  # 1 if the elements lie before the plane

    @classmethod
    def either_side(cls, system: System, axis: int, region: Region) -> list["Cut"]:
        """With the elements before the plane, and with those after it; of these two, the ones that there are."""
        mesh, members, position = system.mesh, system.members, float(region.low[axis])
        others = np.arange(3) != axis
        boxed = ((mesh.centres >= region.low - TOLERANCE) & (mesh.centres <= region.high + TOLERANCE))[:, others].all(
            axis=1
        )
        chosen, offsets = boxed & np.isin(mesh.part, region.plates), mesh.nodes[:, axis] - position
        beyond = offsets[mesh.corners]
        if (astride := chosen & (beyond.min(axis=1) < -ON_LINE) & (beyond.max(axis=1) > ON_LINE)).any():
            raise InputError(
                f"runs through an element at {spell(mesh.centres[astride][0])}; a cut must follow element edges",
                "xyz"[axis],
            )
        on_plane = abs(offsets) <= ON_LINE
        elements = np.flatnonzero(chosen & on_plane[mesh.corners].any(axis=1))
        beams = np.flatnonzero(on_plane[members.nodes].any(axis=1) & np.isin(members.beam, list(region.spans)))
        nodes = np.intersect1d(
            np.flatnonzero(on_plane), np.r_[mesh.corners[elements].ravel(), members.nodes[beams].ravel()]
        )
        ahead = mesh.centres[elements, axis] - position, offsets[members.nodes[beams]].mean(axis=1)
        sides = [
            (sign, elements[sign * ahead[0] < -TOLERANCE], beams[sign * ahead[1] < -TOLERANCE]) for sign in (1, -1)
        ]
        cuts = [
            Cut(system, axis, position, nodes, shells, bars, sign)
            for sign, shells, bars in sides
            if len(shells) + len(bars)
        ]
        if not cuts:
            raise InputError("cuts across no plate or beam", "xyz"[axis])
        return cuts

    def centroid(self) -> Floats:
        """Of the axial stiffness of what is cut."""
        mesh, members = self.system.mesh, self.system.members
        section = section_along(mesh, edges_in_plane(mesh, self.axis, self.position, self.elements), self.elements)
        beams, ends = Beams.of(mesh, members), members.nodes[self.members]
        points = mesh.nodes[ends[np.isin(ends, self.nodes)]] + beams.offsets[self.members]
        weights = np.r_[section.values[:, 0], (beams.stiffnesses[:, 0] * beams.lengths)[self.members]]
        return (weights @ np.concatenate([mesh.nodes[section.nodes], points]) / weights.sum()).round(6) + 0.0

    def bypasses(self, region: Region) -> list[str]:
        """The keys of the links and ends that reach across the plane, from the plates that are cut."""
        mesh = self.system.mesh
        own = np.zeros(len(mesh.nodes), bool)
        own[mesh.corners[np.isin(mesh.part, region.plates)]] = True
        before = self.sign * (mesh.nodes[:, self.axis] - self.position) < -ON_LINE
        return [
            tie.key
            for tie in self.system.ties
            if own[tie.nodes].any() and np.ptp(1 * before[np.r_[tie.node, tie.nodes]])
        ]

    def motions(self, about: Floats) -> Floats:
        """(6, nodes, 6): the cut's nodes moved rigidly in each global direction, and all others left still."""
        motions = np.zeros((6, len(self.system.mesh.nodes), 6))
        motions[:, self.nodes] = self.sign * np.moveaxis(rigid_motion(self.system.mesh.nodes[self.nodes] - about), 2, 0)
        return motions

    def functionals(self, solver: Solver, motions: Floats) -> Sparse:
        """(6, 6 * nodes): the elements' stiffness times the motions.

        The solver gives it, as the force in stiff springs that impose the motions. Forces from one element's
        stiffness and another's displacements would not balance.
        """
        mesh, members = self.system.mesh, self.system.members
        piece, nodes = mesh.extract(self.elements, more_nodes=members.nodes[self.members])
        beams = Members(members.beams, np.searchsorted(nodes, members.nodes[self.members]), members.beam[self.members])
        own = Beams.of(piece, beams).stiffness().diagonal(axis1=1, axis2=2).reshape(-1, 3).max(axis=1, initial=0)
        springs = np.maximum(holding_springs(mesh), 1e7 * np.repeat(own.reshape(-1, 2).max(axis=0, initial=0), 3))
        held = System(piece, np.zeros((len(nodes), 6), bool), np.tile(springs, (len(nodes), 1)), beams)
        with solver.factorise(held, silent) as factorised:
            forces = springs * (motions[:, nodes] - factorised.static(springs * motions[:, nodes]).displacements)
        entries = (forces.ravel(), np.tile(node_dofs(nodes), 6), 6 * len(nodes) * np.arange(7))
        return sparse.csr_array(entries, shape=(6, 6 * len(mesh.nodes)))

    def direct(self, motions: Floats, forces: Spread) -> Floats:
        """(6,): the part of the cut's nodal loads that stands on these elements, and so does not cross the cut."""
        mesh, members = self.system.mesh, self.system.members
        edges = np.concatenate(
            [mesh.edges.nodes[mesh.edges.elements[:, self.elements].nonzero()[0]], members.nodes[self.members]]
        )
        places = np.concatenate(
            [mesh.centres[self.elements], mesh.nodes[edges].mean(axis=1), members.sources(mesh)[self.members]]
        )
        before = self.sign * (forces.sources[:, self.axis] - self.position) < -TOLERANCE
        own = np.flatnonzero(before & np.isin(forces.nodes, self.nodes))
        own = own[KDTree(places).query(forces.sources[own])[0] < 1e-6]
        return np.einsum("ckd,kd->c", motions[:, forces.nodes[own]], forces.values[own])
