"""The script that drives OpenSeesPy. It imports nothing of ours.

It reads one command a line, with its arrays in FOLDER/request.npz, writes FOLDER/answer.npz, and replies in JSON lines.
OpenSees takes one call for each node and element, so this file alone loops over them.
"""

import ctypes
import json
import os
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from time import perf_counter
from typing import Any, TextIO

import numpy as np


def load_opensees() -> Any:
    # The Linux wheel ships a BLAS, but its LAPACK looks for one only among the system's libraries.
    wheel = find_spec("openseespylinux")
    if wheel and wheel.origin:
        for name in ("libquadmath.so*", "libgfortran.so*", "libblas.so*"):
            for library in sorted((Path(wheel.origin).parent / "lib").glob(name)):
                ctypes.CDLL(str(library))
    return import_module("openseespy.opensees")


class Session:
    def __init__(self, ops: Any, replies: TextIO) -> None:
        self.ops, self.replies = ops, replies
        self.solved = 0
        self.fixed = np.zeros((0, 6), bool)

    def reply(self, **message: Any) -> None:
        print(json.dumps(message), file=self.replies, flush=True)

    def build(self, model: Any) -> dict[str, Any]:
        ops, start = self.ops, perf_counter()
        nodes, self.fixed, springs = model["nodes"], model["fixed"], model["springs"]
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        for tag, point in enumerate(nodes.tolist(), 1):
            ops.node(tag, *point)
        for tag, (modulus, ratio, thickness) in enumerate(model["sections"].tolist(), 1):
            ops.section("ElasticMembranePlateSection", tag, modulus, ratio, thickness, 0.0)
        elements = zip(
            (model["corners"] + 1).tolist(), (model["part"] + 1).tolist(), model["x_axes"].tolist(), strict=True
        )
        for tag, (corners, section, axis) in enumerate(elements, 1):
            if corners[2] == corners[3]:
                ops.element("ASDShellT3", tag, *corners[:3], section, "-local", *axis)
            else:
                ops.element("ASDShellQ4", tag, *corners, section, "-local", *axis)
        for node in np.flatnonzero(self.fixed.any(axis=1)).tolist():
            ops.fix(node + 1, *self.fixed[node].astype(int).tolist())
        for node in np.flatnonzero(springs.any(axis=1)).tolist():
            ground, directions = len(nodes) + node + 1, (np.flatnonzero(springs[node]) + 1).tolist()
            ops.node(ground, *nodes[node].tolist())
            ops.fix(ground, *[1] * 6)
            materials = [6 * node + direction for direction in directions]
            for material, direction in zip(materials, directions, strict=True):
                ops.uniaxialMaterial("Elastic", material, float(springs[node, direction - 1]))
            tag = len(model["corners"]) + node + 1
            ops.element("zeroLength", tag, ground, node + 1, "-mat", *materials, "-dir", *directions)
        ops.timeSeries("Constant", 1)
        ops.constraints("Plain")
        ops.numberer("Plain")
        ops.system("Mumps")
        ops.integrator("LoadControl", 1.0)
        ops.algorithm("Linear", "-factorOnce")
        ops.analysis("Static")
        self.reply(share=1.0, seconds={"assemble": perf_counter() - start})
        return {}

    def solve(self, request: Any) -> dict[str, Any]:
        ops = self.ops
        starts, dofs, values, keep = request["starts"], request["dofs"], request["values"], request["keep"]
        wanted, slot = np.unique(keep // 6, return_inverse=True)
        held = np.flatnonzero(self.fixed.any(axis=1))
        count = len(starts) - 1
        displacements = np.zeros((count, len(keep)))
        reactions = np.zeros((count if request["reactions"] else 0, *self.fixed.shape))
        for row in range(count):
            start = perf_counter()
            loads = np.zeros(self.fixed.shape)
            loads.flat[dofs[starts[row] : starts[row + 1]]] = values[starts[row] : starts[row + 1]]
            # With the last pattern gone, the step's unbalanced force leads straight to the new load's solution.
            if self.solved:
                ops.remove("loadPattern", self.solved)
            self.solved += 1
            ops.pattern("Plain", self.solved, 1)
            for node in np.flatnonzero(loads.any(axis=1)).tolist():
                ops.load(node + 1, *loads[node].tolist())
            if ops.analyze(1) != 0:
                raise RuntimeError("it could not solve the equations")
            displacements[row] = np.array([ops.nodeDisp(node) for node in (wanted + 1).tolist()])[slot, keep % 6]
            if len(reactions) and len(held):
                ops.reactions()
                reactions[row, held] = [ops.nodeReaction(node) for node in (held + 1).tolist()]
            # The first solution includes forming and factorising the matrix.
            self.reply(
                share=(row + 1) / count, seconds={"solve" if self.solved > 1 else "factorise": perf_counter() - start}
            )
        return {"displacements": displacements, "reactions": reactions}

    def resultants(self, request: Any) -> dict[str, Any]:
        found = [self.ops.eleResponse(tag, "stresses") for tag in (request["elements"] + 1).tolist()]
        return {"resultants": np.array([np.reshape(values, (-1, 8)).mean(axis=0) for values in found])}


def main() -> None:
    # OpenSees prints what it likes, so the replies get the real standard output to themselves.
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    session = Session(None, replies)
    try:
        session.ops = load_opensees()
    except (ImportError, OSError, RuntimeError) as error:
        reason = error.__context__ or error
        session.reply(
            error=f"OpenSeesPy cannot be loaded ({reason}); 'pip install openseespy', or use the sparse solver"
        )
        return
    session.reply(version=session.ops.version())
    commands = {"build": session.build, "solve": session.solve, "resultants": session.resultants}
    for line in sys.stdin:
        folder = Path(sys.argv[1])
        try:
            with np.load(folder / "request.npz") as request:
                answer = commands[line.strip()](dict(request))
        except RuntimeError as error:
            session.reply(error=f"OpenSees failed: {error}")
            return
        np.savez(folder / "answer.npz", **answer)
        session.reply()


if __name__ == "__main__":
    main()
