"""A system in the terms that OpenSees has: shells, beams, rigid links and zero-length springs."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints
from ...geometry import Mesh
from ...geometry.plates.outline import plane_axes
from ..constraints.ties import Tie, inertia_of, masters
from ..elements.beam import Beams
from ..system import System

# A spring that stands for a rigid connection is this many times the stiffest element's E t.
STIFF_SPRING_FACTOR = 1e4
# N/mm at a typical node of a coupling. It is too soft to stiffen any plate.
_SOFT_SPRING = 1e-4
# A beam without shear strain has an infinite shear area. OpenSees is given this many times its area instead.
_LARGEST_SHEAR_FACTOR = 1e6
# An element gets no spring for its tension if that spring would be less than this share of the stiffest such spring.
_NEGLIGIBLE_SHARE = 1e-9
# A spring's axes are given as its x axis and then its y axis.
_GLOBAL_AXES = (1.0, 0, 0, 0, 1, 0)
# How the script is given a cell's nodes. It makes an ASDShellT3 where the last is repeated, and else an ASDShellQ4.
_NODE_ORDER_BY_SHAPE = {"quad": [0, 1, 2, 3], "triangle": [0, 1, 2, 2]}


def opensees_arrays(
    system: System, together: Sequence[tuple[Ints, int]] = (), soft_spring: float = _SOFT_SPRING
) -> dict[str, Any]:
    """The arrays from which `Model` in model.py builds a system, by name. That class says what each one holds.

    The system's nodes come first. The nodes after them belong to springs, joints and couplings.

    Args:
        system: The model.
        together: Groups of nodes, each with the axis (0 to 2) along which they move alike.
        soft_spring: The stiffness in N/mm with which a force-distributing coupling pulls on a typical node.
    """
    mesh = system.mesh
    beams = Beams.of(mesh, system.members)
    connections = _Connections(system)
    ground_nodes = connections.add_support_springs()
    for nodes, axis in together:
        connections.add_common_movement(nodes, axis)
    for tie in system.ties:
        if not tie.is_rigid:
            connections.add_coupling(tie, soft_spring)
    connections.add_cables_and_joints(beams)

    points = np.concatenate(connections.points)
    added_node_count = len(points) - len(mesh.nodes)
    fixed = np.pad(system.fixed, ((0, added_node_count), (0, 0)))
    fixed[ground_nodes] = True
    master_of_node = np.concatenate(connections.masters)
    slaves = np.flatnonzero(master_of_node != np.arange(len(points)))
    plate_sections = [
        (part.material.youngs_modulus, part.material.poisson_ratio, part.thickness) for part in mesh.parts
    ]
    # An element with a release is a cable or a joint, and is among the springs.
    is_plain_beam = ~beams.released.any(axis=1)
    return {
        "nodes": points,
        "fixed": fixed,
        "rigid": np.column_stack([master_of_node[slaves], slaves]),
        "corners": _shell_nodes(mesh),
        "part": mesh.part,
        # Each element gets an x axis in its own plane. One along its normal would end the process.
        "x_axes": plane_axes(mesh.normals)[:, 0],
        "sections": np.array(plate_sections),
        "beam_nodes": system.members.nodes[is_plain_beam],
        "beam_sections": _beam_sections(beams)[is_plain_beam],
        "beam_z_axes": beams.axes[is_plain_beam, 2],
        "beam_offsets": beams.offsets[is_plain_beam],
        "spring_nodes": np.concatenate([springs.nodes for springs in connections.springs]),
        "spring_values": np.concatenate([springs.stiffnesses for springs in connections.springs]),
        "spring_axes": np.concatenate([springs.axes for springs in connections.springs]),
    }


def _shell_nodes(mesh: Mesh) -> Ints:
    mesh.refuse_other_shapes(_NODE_ORDER_BY_SHAPE, "the OpenSees model")
    nodes = np.empty((mesh.element_count, len(_NODE_ORDER_BY_SHAPE["quad"])), int)
    for block in mesh.blocks():
        nodes[block.elements] = block.nodes[:, _NODE_ORDER_BY_SHAPE[block.shape.name]]
    return nodes


def _beam_sections(beams: Beams) -> Floats:
    """The arguments (k, 8) of OpenSees' "Elastic" section, in its order."""
    area, iy, iz, torsion_constant, shear_area_y, shear_area_z = beams.sections.T
    youngs_modulus, shear_modulus = beams.moduli.T
    shear_factor_y = np.minimum(shear_area_y / area, _LARGEST_SHEAR_FACTOR)
    shear_factor_z = np.minimum(shear_area_z / area, _LARGEST_SHEAR_FACTOR)
    columns = [youngs_modulus, area, iz, iy, shear_modulus, torsion_constant, shear_factor_y, shear_factor_z]
    return np.column_stack(columns)


class _Springs(NamedTuple):
    """k zero-length elements."""

    nodes: Ints  # (k, 2)
    stiffnesses: Floats  # (k, 6) in N/mm and N mm/rad, along and about their own axes
    axes: Floats  # (k, 6), their x axis and then their y axis


class _Connections:
    """Collects the nodes, rigid links and springs that stand for what OpenSees does not have.

    Each list has one array for each group that was added. A node's master is the node that carries it on a rigid link,
    or else the node itself.
    """

    def __init__(self, system: System) -> None:
        self._system = system
        self._system_masters = masters(system.ties, system.mesh.nodes, system.fixed)
        self.points: list[Floats] = [system.mesh.nodes]
        self.masters: list[Ints] = [self._system_masters]
        self.springs: list[_Springs] = []

    def add_support_springs(self) -> Ints:
        """Join each node that is on springs to a new node at the same point. Returns those, which must be fixed."""
        system = self._system
        sprung_nodes = np.flatnonzero(system.springs.any(axis=1))
        ground_nodes = self._add_nodes(system.mesh.nodes[sprung_nodes])
        self._add_springs(ground_nodes, sprung_nodes, system.springs[sprung_nodes])
        return ground_nodes

    def add_common_movement(self, nodes: Ints, axis: int) -> None:
        """Make some nodes move alike along an axis, by a stiff spring from the first of them to each other one."""
        mesh = self._system.mesh
        membrane_stiffness = (mesh.material("youngs_modulus") * mesh.thickness).max(initial=0)
        followers = nodes[1:]
        leaders = nodes[:1].repeat(len(followers))
        stiffnesses = np.zeros((len(followers), 6))
        stiffnesses[:, axis] = STIFF_SPRING_FACTOR * membrane_stiffness
        self._add_springs(leaders, followers, stiffnesses)

    def add_coupling(self, tie: Tie, soft_spring: float) -> None:
        """Build a force-distributing coupling, which OpenSees does not have.

        A rigid hub pulls on the nodes through very soft springs, which spreads its force as the coupling does. A spring
        of the opposite stiffness, from the hub to the coupling's own node, takes their softness out again.
        """
        points = self._system.mesh.nodes[tie.nodes]
        centre, inertia = inertia_of(points, tie.weights, tie.inertias)
        stiffness_per_weight = soft_spring / tie.weights.mean()

        hub = self._add_nodes(centre[None])
        spoke_ends = self._add_nodes(points, master=hub[0])
        weight_by_dof = np.repeat(np.column_stack([tie.weights, tie.inertias]), 3, axis=1)
        self._add_springs(spoke_ends, tie.nodes, stiffness_per_weight * weight_by_dof)

        # In the principal axes of the nodes' inertia, all the soft springs together act as six independent ones.
        principal_inertias, principal_axes = np.linalg.eigh(inertia)
        total_weights = np.r_[np.full(3, tie.weights.sum()), principal_inertias]
        arm_end = self._add_nodes(centre[None], master=self._system_masters[tie.node])
        x_and_y_axes = principal_axes.T[:2].ravel()
        self._add_springs(hub, arm_end, -stiffness_per_weight * total_weights[None], x_and_y_axes)

    def add_cables_and_joints(self, beams: Beams) -> None:
        """Add the elements that have releases, and the geometric stiffness of all elements that have a tension.

        A tension T stiffens an element's chord as a spring T / L across it does. A cable is those two springs and one
        along it. A joint is six springs at its middle, on rigid arms.
        """
        members = self._system.members
        starts, ends = members.nodes.T
        axes = beams.axes[:, :2].reshape(-1, 6)
        # A cable carries its axial force, and nothing else.
        is_cable = ~beams.released[:, 0] & beams.released[:, 1:].all(axis=1)
        is_joint = beams.released.any(axis=1) & ~beams.released.all(axis=1) & ~is_cable

        along = np.where(is_cable, beams.stiffnesses[:, 0], 0.0)
        across = members.tensions / beams.lengths
        against_rotation = np.zeros((len(axes), 3))
        chord_springs = np.column_stack([along, across, across, against_rotation])
        has_tension = abs(across) > _NEGLIGIBLE_SHARE * abs(across).max(initial=0)
        has_springs = is_cable | has_tension
        self._add_springs(starts[has_springs], ends[has_springs], chord_springs[has_springs], axes[has_springs])

        middles = self._system.mesh.nodes[members.nodes[is_joint]].mean(axis=1) + beams.offsets[is_joint]
        arms_from_starts = self._add_nodes(middles, master=self._system_masters[starts[is_joint]])
        arms_from_ends = self._add_nodes(middles, master=self._system_masters[ends[is_joint]])
        self._add_springs(arms_from_starts, arms_from_ends, beams.stiffnesses[is_joint], axes[is_joint])

    def _add_nodes(self, points: Floats, master: Ints | int | None = None) -> Ints:
        """Add nodes at points (k, 3), and return their numbers. They may have one master, or one each."""
        node_count = sum(len(group) for group in self.points)
        new_nodes = node_count + np.arange(len(points))
        self.points.append(points)
        self.masters.append(new_nodes if master is None else np.full(len(points), master))
        return new_nodes

    def _add_springs(
        self, first_nodes: Ints, second_nodes: Ints, stiffnesses: Floats, axes: Any = _GLOBAL_AXES
    ) -> None:
        nodes = np.column_stack([first_nodes, second_nodes])
        self.springs.append(_Springs(nodes, stiffnesses, np.broadcast_to(axes, (len(nodes), 6))))
