"""A system in the terms that OpenSees has: shells, beams, rigid links and zero-length springs."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.arrays import Floats, Ints
from ...geometry import Mesh
from ...geometry.plates.outline import plane_axes
from ..constraints.ties import inertia_of, masters
from ..elements.beam import Beams
from ..system import System

# N/mm at a typical node of a coupling: too soft to stiffen any plate.
SOFT = 1e-4
# Times the stiffest element's E t.
STIFF = 1e4
# How the script is given a cell's nodes. It makes an ASDShellT3 where the last is repeated, and else an ASDShellQ4.
_NODE_ORDER_BY_SHAPE = {"quad": [0, 1, 2, 3], "triangle": [0, 1, 2, 2]}


def opensees_arrays(system: System, together: Sequence[tuple[Ints, int]] = (), soft: float = SOFT) -> dict[str, Any]:
    """The system's nodes come first; the rest are helpers. `together` are nodes that move alike along an axis."""
    mesh, beams = system.mesh, Beams.of(system.mesh, system.members)
    helpers = _Helpers(system)
    sprung = np.flatnonzero(system.springs.any(axis=1))
    ground = helpers.add_nodes(mesh.nodes[sprung])
    helpers.add_springs(ground, sprung, system.springs[sprung])
    stiff = STIFF * (mesh.material("youngs_modulus") * mesh.thickness).max(initial=0)
    for own, axis in together:
        helpers.add_springs(own[:1].repeat(len(own) - 1), own[1:], np.tile(stiff * np.eye(6)[axis], (len(own) - 1, 1)))
    helpers.add_couplings(soft)
    helpers.add_cables_and_joints(beams)
    whole = ~beams.released.any(axis=1)

    nodes, master = np.concatenate(helpers.nodes), np.concatenate(helpers.masters)
    fixed = np.pad(system.fixed, ((0, len(nodes) - len(mesh.nodes)), (0, 0)))
    fixed[ground] = True
    slaves = np.flatnonzero(master != np.arange(len(nodes)))
    area, iy, iz, j, *shear = beams.sections.T
    (e, g), shear_factors = beams.moduli.T, np.minimum(shear / area, 1e6)
    return {
        "nodes": nodes,
        "fixed": fixed,
        "rigid": np.column_stack([master[slaves], slaves]),
        "corners": _shell_nodes(mesh),
        "part": mesh.part,
        # Each element gets an x axis in its own plane: one along its normal would end the process.
        "x_axes": plane_axes(mesh.normals)[:, 0],
        "sections": np.array([(p.material.youngs_modulus, p.material.poisson_ratio, p.thickness) for p in mesh.parts]),
        "beam_nodes": system.members.nodes[whole],
        "beam_sections": np.column_stack([e, area, iz, iy, g, j, *shear_factors])[whole],
        "beam_z_axes": beams.axes[whole, 2],
        "beam_offsets": beams.offsets[whole],
        **{
            f"spring_{key}": np.concatenate(parts)
            for key, parts in zip(("nodes", "values", "axes"), zip(*helpers.springs, strict=True), strict=True)
        },
    }


def _shell_nodes(mesh: Mesh) -> Ints:
    mesh.refuse_other_shapes(_NODE_ORDER_BY_SHAPE, "the OpenSees model")
    nodes = np.empty((mesh.element_count, len(_NODE_ORDER_BY_SHAPE["quad"])), int)
    for block in mesh.blocks():
        nodes[block.elements] = block.nodes[:, _NODE_ORDER_BY_SHAPE[block.shape.name]]
    return nodes


class _Helpers:
    def __init__(self, system: System) -> None:
        self.system, self.nodes = system, [system.mesh.nodes]
        self.masters = [masters(system.ties, system.mesh.nodes, system.fixed)]
        self.springs: list[tuple[Ints, Floats, Floats]] = []

    def add_nodes(self, points: Floats, master: Any = None) -> Ints:
        added = sum(map(len, self.nodes)) + np.arange(len(points))
        self.nodes.append(points)
        self.masters.append(added if master is None else np.full(len(points), master))
        return added

    def add_springs(self, first: Ints, second: Ints, values: Floats, axes: Any = (1.0, 0, 0, 0, 1, 0)) -> None:
        self.springs.append((np.column_stack([first, second]), values, np.broadcast_to(axes, (len(first), 6))))

    def add_cables_and_joints(self, beams: Beams) -> None:
        """A tension T stiffens an element's chord as a spring T / L across it does, and a cable is no more than that.

        A joint is six springs at its middle, on rigid arms.
        """
        members, axes = self.system.members, beams.axes[:, :2].reshape(-1, 6)
        cables, across = beams.released[:, 1:].all(axis=1) & ~beams.released[:, 0], members.tensions / beams.lengths
        values = np.column_stack([beams.stiffnesses[:, 0] * cables, across, across, np.zeros((len(axes), 3))])
        chosen = cables | (abs(across) > 1e-9 * abs(across).max(initial=0))
        self.add_springs(members.nodes[chosen, 0], members.nodes[chosen, 1], values[chosen], axes[chosen])
        joints = beams.released.any(axis=1) & ~beams.released.all(axis=1) & ~cables
        middles = self.system.mesh.nodes[members.nodes[joints]].mean(axis=1) + beams.offsets[joints]
        first, second = (self.add_nodes(middles, self.masters[0][nodes]) for nodes in members.nodes[joints].T)
        self.add_springs(first, second, beams.stiffnesses[joints], axes[joints])

    def add_couplings(self, soft: float) -> None:
        """OpenSees has no force-distributing coupling, so one is built.

        A rigid hub pulls on the nodes through very soft springs, which spreads its force as the coupling does. A spring
        of the opposite stiffness, from the hub to the coupling's own node, takes their softness out again.
        """
        points = self.system.mesh.nodes
        for tie in (tie for tie in self.system.ties if not tie.rigid):
            centre, inertia = inertia_of(points[tie.nodes], tie.weights, tie.inertias)
            scale = soft / tie.weights.mean()
            hub = self.add_nodes(centre[None])
            spokes = self.add_nodes(points[tie.nodes], hub[0])
            self.add_springs(
                spokes, tie.nodes, scale * np.repeat(np.column_stack([tie.weights, tie.inertias]), 3, axis=1)
            )
            moments, axes = np.linalg.eigh(inertia)
            own = self.add_nodes(centre[None], self.masters[0][tie.node])
            self.add_springs(hub, own, -scale * np.r_[[tie.weights.sum()] * 3, moments][None], axes.T[:2].ravel())
