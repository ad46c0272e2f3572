"""A linear model in OpenSeesPy, from arrays. Nodes count from 0 in the arrays and from 1 in OpenSees.

OpenSees takes one call for each node and element, so this file loops over them.
"""

import ctypes
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np


def load_opensees() -> Any:
    """Import the module openseespy.opensees, and return it."""
    # The Linux wheel ships a BLAS, but its LAPACK looks for one only among the system's libraries.
    wheel = find_spec("openseespylinux")
    if wheel and wheel.origin:
        library_folder = Path(wheel.origin).parent / "lib"
        for pattern in ("libquadmath.so*", "libgfortran.so*", "libblas.so*"):
            for library in sorted(library_folder.glob(pattern)):
                ctypes.CDLL(str(library))
    return import_module("openseespy.opensees")


def choose_equation_solver(ops: Any) -> str:
    """Choose MUMPS, or else UMFPACK, and return the name. The Windows wheel has no MUMPS."""
    try:
        # ICNTL14 is the working space that MUMPS adds to its own estimate, in per cent.
        ops.system("Mumps", "-ICNTL14", 50)
        # Some builds accept the name and set up nothing. Only then does this question fail.
        ops.systemSize()
    except Exception:  # The class of OpenSees' errors differs between its wheels.
        ops.system("UmfPack")
        return "UMFPACK"
    return "MUMPS"


class Model:
    """A model that is built in OpenSees, and can be solved for one load after another. Units are mm, N and radians.

    Args:
        ops: The module that `load_opensees` returns.
        arrays: These arrays, by name.
            nodes: (nodes, 3), the coordinates.
            fixed: (nodes, 6), whether each of ux, uy, uz, rx, ry and rz is held.
            rigid: (links, 2), the master node and the slave node of each rigid link.
            corners: (shells, 4), the nodes of each shell. A triangle repeats its last node.
            part: (shells,), the row of `sections` that each shell has.
            x_axes: (shells, 3), each shell's local x axis.
            sections: (plates, 3), Young's modulus, Poisson's ratio and the thickness.
            beam_nodes: (beams, 2).
            beam_sections: (beams, 8), E, A, Iz, Iy, G, J, and the shear areas along y and z over A.
            beam_z_axes: (beams, 3), each beam's local z axis.
            beam_offsets: (beams, 3), from the nodes to the beam's own axis.
            spring_nodes: (springs, 2).
            spring_values: (springs, 6), the stiffnesses along and about each spring's own axes.
            spring_axes: (springs, 6), each spring's x axis and then its y axis.
    """

    def __init__(self, ops: Any, arrays: dict[str, Any]) -> None:
        self.ops = ops
        self.nodes = arrays["nodes"]
        self.fixed = arrays["fixed"]
        self.rigid = arrays["rigid"]
        # The number of loads that have been solved. It is also the tag of the last load pattern.
        self.solved = 0

        ops.model("basic", "-ndm", 3, "-ndf", 6)
        for tag, point in enumerate(self.nodes.tolist(), 1):
            ops.node(tag, *point)
        for node in np.flatnonzero(self.fixed.any(axis=1)).tolist():
            ops.fix(node + 1, *self.fixed[node].astype(int).tolist())
        for master, slave in (self.rigid + 1).tolist():
            ops.rigidLink("beam", master, slave)

        self.add_shells(arrays)
        # A beam has one tag for its element and its section, so that must come after the shells' tags of both kinds.
        tags_of_shells = len(arrays["corners"]) + len(arrays["sections"])
        self.add_beams(arrays, taken=tags_of_shells)
        self.add_springs(arrays, taken=tags_of_shells + len(arrays["beam_nodes"]))

        ops.timeSeries("Constant", 1)
        ops.constraints("Transformation" if len(self.rigid) else "Plain")
        ops.numberer("Plain")
        self.equation_solver = choose_equation_solver(ops)
        ops.integrator("LoadControl", 1.0)
        ops.algorithm("Linear", "-factorOnce")
        ops.analysis("Static")

    def add_sections(self, arrays: dict[str, Any]) -> list[str]:
        """Define the section of each plate. Returns the options that the shell elements need for these sections."""
        density = 0.0
        for tag, (youngs_modulus, poisson_ratio, thickness) in enumerate(arrays["sections"].tolist(), 1):
            properties = (youngs_modulus, poisson_ratio, thickness, density)
            self.ops.section("ElasticMembranePlateSection", tag, *properties)
        return []

    def add_shells(self, arrays: dict[str, Any]) -> None:
        """Define the shell elements and their sections. The elements' tags count from 1."""
        section_options = self.add_sections(arrays)
        node_tags = (arrays["corners"] + 1).tolist()
        section_tags = (arrays["part"] + 1).tolist()
        shells = zip(node_tags, section_tags, arrays["x_axes"].tolist(), strict=True)
        for tag, (corners, section_tag, x_axis) in enumerate(shells, 1):
            options = (section_tag, *section_options, "-local", *x_axis)
            is_triangle = corners[2] == corners[3]
            if is_triangle:
                self.ops.element("ASDShellT3", tag, *corners[:3], *options)
            else:
                self.ops.element("ASDShellQ4", tag, *corners, *options)

    def add_beams(self, arrays: dict[str, Any], taken: int) -> None:
        """Define the beam elements. Their tags follow the `taken` tags that are already in use.

        Force-based elements of an elastic section with shear are exact Timoshenko beams, and they take offsets.
        """
        point_count = 3
        beams = zip(
            (arrays["beam_nodes"] + 1).tolist(),
            arrays["beam_sections"].tolist(),
            arrays["beam_z_axes"].tolist(),
            arrays["beam_offsets"].tolist(),
            strict=True,
        )
        # Each beam has a section, a transformation and an integration rule of its own, all with the beam's tag.
        for tag, (node_tags, section, z_axis, offset) in enumerate(beams, taken + 1):
            self.ops.section("Elastic", tag, *section)
            offsets_at_both_ends = ("-jntOffset", *offset, *offset)
            self.ops.geomTransf("Linear", tag, *z_axis, *offsets_at_both_ends)
            self.ops.beamIntegration("Lobatto", tag, tag, point_count)
            transformation_and_rule = (tag, tag)
            self.ops.element("forceBeamColumn", tag, *node_tags, *transformation_and_rule)

    def add_springs(self, arrays: dict[str, Any], taken: int) -> None:
        """Define the springs, as zero-length elements. Their tags follow the `taken` tags that are already in use."""
        springs = zip(
            (arrays["spring_nodes"] + 1).tolist(),
            arrays["spring_values"].tolist(),
            arrays["spring_axes"].tolist(),
            strict=True,
        )
        for tag, (node_tags, stiffnesses, axes) in enumerate(springs, taken + 1):
            # Each direction that has a stiffness gets a material of its own.
            directions = []
            material_tags = []
            for direction, stiffness in enumerate(stiffnesses, 1):
                if stiffness:
                    material_tag = 6 * tag + direction
                    self.ops.uniaxialMaterial("Elastic", material_tag, stiffness)
                    directions.append(direction)
                    material_tags.append(material_tag)
            options = ("-mat", *material_tags, "-dir", *directions, "-orient", *axes)
            self.ops.element("zeroLength", tag, *node_tags, *options)

    def solve(self, dofs: Any, values: Any) -> None:
        """Solve the model under one load, in place of the last one.

        Args:
            dofs: The degrees of freedom that are loaded, each numbered 6 * node + (0 to 5).
            values: The load on each of them, in N or N mm.
        """
        loads = np.zeros(self.fixed.shape)
        loads.flat[dofs] = values
        # With the last pattern gone, the step's unbalanced force leads straight to the new load's solution.
        if self.solved:
            self.ops.remove("loadPattern", self.solved)
        self.solved += 1
        self.ops.pattern("Plain", self.solved, 1)
        for node in np.flatnonzero(loads.any(axis=1)).tolist():
            self.ops.load(node + 1, *loads[node].tolist())
        if self.ops.analyze(1) != 0:
            raise RuntimeError("it could not solve the equations")

    def displacements(self, nodes: Any) -> Any:
        """The displacements (k, 6) of some nodes (k,) under the last load."""
        return np.reshape([self.ops.nodeDisp(tag) for tag in (nodes + 1).tolist()], (-1, 6))

    def reactions(self) -> Any:
        """The forces (nodes, 6) of the fixed supports on the structure under the last load."""
        is_held = self.fixed.any(axis=1)
        has_held_master = is_held[self.rigid[:, 0]]
        masters, slaves = self.rigid[has_held_master].T
        nodes = np.union1d(np.flatnonzero(is_held), slaves)
        self.ops.reactions()
        forces = np.zeros(self.fixed.shape)
        forces[nodes] = np.reshape([self.ops.nodeReaction(tag) for tag in (nodes + 1).tolist()], (-1, 6))

        # OpenSees leaves the forces of a rigid link at its slaves, so they are moved to its master.
        arms = self.nodes[slaves] - self.nodes[masters]
        forces[slaves, 3:] += np.cross(arms, forces[slaves, :3])
        np.add.at(forces, masters, forces[slaves])
        return np.where(self.fixed, forces, 0.0)
