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
    # The Linux wheel ships a BLAS, but its LAPACK looks for one only among the system's libraries.
    wheel = find_spec("openseespylinux")
    if wheel and wheel.origin:
        for name in ("libquadmath.so*", "libgfortran.so*", "libblas.so*"):
            for library in sorted((Path(wheel.origin).parent / "lib").glob(name)):
                ctypes.CDLL(str(library))
    return import_module("openseespy.opensees")


def choose_equation_solver(ops: Any) -> str:
    """MUMPS, or else UMFPACK: the Windows wheel has no MUMPS. Returns the name."""
    try:
        ops.system("Mumps", "-ICNTL14", 50)
        # Some builds accept the name and set up nothing. Only then does this question fail.
        ops.systemSize()
    except Exception:  # the class of OpenSees' errors differs between its wheels
        ops.system("UmfPack")
        return "UMFPACK"
    return "MUMPS"


class Model:
    def __init__(self, ops: Any, arrays: dict[str, Any]) -> None:
        self.ops, self.nodes, self.fixed, self.rigid = ops, arrays["nodes"], arrays["fixed"], arrays["rigid"]
        self.solved = 0
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        for tag, point in enumerate(self.nodes.tolist(), 1):
            ops.node(tag, *point)
        for node in np.flatnonzero(self.fixed.any(axis=1)).tolist():
            ops.fix(node + 1, *self.fixed[node].astype(int).tolist())
        for master, slave in (self.rigid + 1).tolist():
            ops.rigidLink("beam", master, slave)
        self.add_shells(arrays)
        self.add_beams(arrays, len(arrays["corners"]) + len(arrays["sections"]))
        self.add_springs(arrays, len(arrays["corners"]) + len(arrays["sections"]) + len(arrays["beam_nodes"]))
        ops.timeSeries("Constant", 1)
        ops.constraints("Transformation" if len(self.rigid) else "Plain")
        ops.numberer("Plain")
        self.equation_solver = choose_equation_solver(ops)
        ops.integrator("LoadControl", 1.0)
        ops.algorithm("Linear", "-factorOnce")
        ops.analysis("Static")

    def add_sections(self, arrays: dict[str, Any]) -> list[str]:
        """Returns the options of the elements that use them."""
        for tag, (modulus, ratio, thickness) in enumerate(arrays["sections"].tolist(), 1):
            self.ops.section("ElasticMembranePlateSection", tag, modulus, ratio, thickness, 0.0)
        return []

    def add_shells(self, arrays: dict[str, Any]) -> None:
        options = self.add_sections(arrays)
        rows = zip(
            (arrays["corners"] + 1).tolist(), (arrays["part"] + 1).tolist(), arrays["x_axes"].tolist(), strict=True
        )
        for tag, (corners, section, axis) in enumerate(rows, 1):
            if corners[2] == corners[3]:
                self.ops.element("ASDShellT3", tag, *corners[:3], section, *options, "-local", *axis)
            else:
                self.ops.element("ASDShellQ4", tag, *corners, section, *options, "-local", *axis)

    def add_beams(self, arrays: dict[str, Any], taken: int) -> None:
        """Force-based elements of an elastic section with shear are exact Timoshenko beams, and take offsets."""
        rows = zip(
            (arrays["beam_nodes"] + 1).tolist(),
            *(arrays[f"beam_{key}"].tolist() for key in ("sections", "z_axes", "offsets")),
            strict=True,
        )
        for tag, (nodes, section, axis, offset) in enumerate(rows, taken + 1):
            self.ops.section("Elastic", tag, *section)
            self.ops.geomTransf("Linear", tag, *axis, "-jntOffset", *offset, *offset)
            self.ops.beamIntegration("Lobatto", tag, tag, 3)
            self.ops.element("forceBeamColumn", tag, *nodes, tag, tag)

    def add_springs(self, arrays: dict[str, Any], taken: int) -> None:
        rows = zip(
            (arrays["spring_nodes"] + 1).tolist(),
            arrays["spring_values"].tolist(),
            arrays["spring_axes"].tolist(),
            strict=True,
        )
        for tag, (nodes, values, axes) in enumerate(rows, taken + 1):
            directions = [direction for direction, value in enumerate(values, 1) if value]
            for direction in directions:
                self.ops.uniaxialMaterial("Elastic", 6 * tag + direction, values[direction - 1])
            self.ops.element(
                "zeroLength",
                tag,
                *nodes,
                "-mat",
                *(6 * tag + d for d in directions),
                "-dir",
                *directions,
                "-orient",
                *axes,
            )

    def solve(self, dofs: Any, values: Any) -> None:
        """For loads on some degrees of freedom, each numbered 6 * node + (0 to 5)."""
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
        return np.reshape([self.ops.nodeDisp(node) for node in (nodes + 1).tolist()], (-1, 6))

    def reactions(self) -> Any:
        """(nodes, 6). OpenSees leaves the forces of a rigid link at its far ends, so they are brought to its master."""
        held = self.fixed.any(axis=1)
        master, slave = self.rigid[held[self.rigid[:, 0]]].T
        asked = np.union1d(np.flatnonzero(held), slave)
        found = np.zeros(self.fixed.shape)
        self.ops.reactions()
        found[asked] = np.reshape([self.ops.nodeReaction(node) for node in (asked + 1).tolist()], (-1, 6))
        found[slave, 3:] += np.cross(self.nodes[slave] - self.nodes[master], found[slave, :3])
        np.add.at(found, master, found[slave])
        return found * self.fixed
