"""A whole bridge's beams and cables, put beside any shells, and the points at which the bridge is held."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats
from ...geometry import Mesh, Structure
from ...geometry.skeleton import Mark, Skeleton
from ..analyses.dead_load import Tuning, dead_load_state
from ..constraints.reactions import Holding
from ..constraints.sections import end_section, tie_to
from ..constraints.ties import Tie

# The study's key that messages give for the ties between members and shells.
SHELLS_KEY = "model.shells"
# A node that lies on two members is named after the one whose role comes first here.
_SUPPORT_KIND_BY_ROLE = {"girder": "bearing", "cross girder": "bearing", "tower": "foot", "cable": "anchorage"}


@dataclass(frozen=True, eq=False)
class Bridge:
    """The members of a whole bridge, divided into beam elements.

    Attributes:
        intact: The bridge in its dead-load state, made only of beams, and with every cable.
        tuning: How the cables were tuned for that state, or None if they were not.
        placed: The members that are solved. Their points are the nodes of `mesh`.
        mesh: The mesh of the shells, with the members' nodes added after its own.
        ties: The joints between the members and the shells.
    """

    intact: Skeleton
    tuning: Tuning | None
    placed: Skeleton
    mesh: Mesh
    ties: Sequence[Tie]

    @classmethod
    def beside(cls, mesh: Mesh, structure: Structure, marks: Iterable[Mark]) -> "Bridge":
        """Divide a structure's members, find their dead-load state, and tie them to its shells.

        Args:
            mesh: The mesh of the shells. It has no nodes if the bridge has only members.
            structure: A whole bridge.
            marks: The stations at which members must have a node.
        """
        assert structure.skeleton
        intact, tuning = dead_load_state(structure.skeleton.cut_at(marks).divided())
        placed = intact.numbered_after(mesh.nodes)
        shell_node_count = len(mesh.nodes)
        member_points = placed.points[shell_node_count:]
        ties = []
        for shell_coupling in structure.shell_couplings:
            distances = abs(member_points - shell_coupling.point).sum(axis=1)
            node = shell_node_count + int(distances.argmin())
            coupling = "rigid" if shell_coupling.rigid else "distributing"
            ties.append(tie_to(node, end_section(mesh, shell_coupling.section), coupling, SHELLS_KEY))
        return cls(intact=intact, tuning=tuning, placed=placed, mesh=replace(mesh, nodes=placed.points), ties=ties)

    def holdings(self) -> Iterator[Holding]:
        """What each bearing, tower foot and cable anchorage holds on the mesh."""
        placed = self.placed
        held_nodes = np.flatnonzero(placed.held)
        for held in held_points(self.intact):
            distances = np.linalg.norm(placed.points[held_nodes] - held.point, axis=1)
            nodes = np.array([held_nodes[distances.argmin()]])
            yield Holding(
                name=held.name,
                nodes=nodes,
                fixed=placed.fixed[nodes],
                springs=placed.springs[nodes],
                centre=held.point,
                may_lift=held.is_bearing,
            )


@dataclass(frozen=True, eq=False)
class HeldPoint:
    """A support of a whole bridge, with its name in the results and its `point` (3,) in mm."""

    name: str
    point: Floats
    is_bearing: bool


def held_points(skeleton: Skeleton) -> list[HeldPoint]:
    """A bridge's bearings, tower feet and cable anchorages, numbered from 1 along each member."""
    elements = skeleton.elements
    is_cable = skeleton.in_role("cable")
    # Where only cables meet, the rotations are held just so that the equations can be solved. That is no support.
    is_on_a_beam = np.isin(np.arange(len(skeleton.points)), elements.nodes[~is_cable])
    has_fixed_translation = skeleton.fixed[:, :3].any(axis=1)
    needs_a_name = skeleton.held & (is_on_a_beam | has_fixed_translation)

    points = []
    for role, kind in _SUPPORT_KIND_BY_ROLE.items():
        for line_index, line in enumerate(skeleton.lines):
            if line.role != role:
                continue
            element_ends = elements.nodes[elements.line == line_index].ravel().tolist()
            nodes_in_order = dict.fromkeys(element_ends)
            held_nodes = [node for node in nodes_in_order if needs_a_name[node]]
            needs_a_name[held_nodes] = False
            for number, node in enumerate(held_nodes, start=1):
                name = f"{line.name} {kind} {number}"
                points.append(HeldPoint(name, skeleton.points[node], is_bearing=kind == "bearing"))
    return points
