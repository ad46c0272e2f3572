"""The script that drives OpenSeesPy. It imports nothing of ours but two files beside it.

It reads one command a line, with its arrays in FOLDER/request.npz, writes FOLDER/answer.npz, and replies in JSON lines.
"""

import json
import os
import runpy
import signal
import sys
from pathlib import Path
from time import perf_counter
from typing import Any, TextIO

import numpy as np


class Session:
    def __init__(self, replies: TextIO) -> None:
        self.replies = replies
        self.library = runpy.run_path(str(Path(__file__).with_name("model.py")))
        self.ops: Any = None
        self.model: Any = None

    def reply(self, **message: Any) -> None:
        print(json.dumps(message), file=self.replies, flush=True)

    def build(self, arrays: dict[str, Any]) -> dict[str, Any]:
        start = perf_counter()
        self.model = self.library["Model"](self.ops, arrays)
        self.reply(share=1.0, seconds={"assemble": perf_counter() - start})
        return {"equation_solver": self.model.equation_solver}

    def build_plastic(self, arrays: dict[str, Any]) -> dict[str, Any]:
        file = str(Path(__file__).with_name("plastic.py"))
        self.model = runpy.run_path(file, {"Model": self.library["Model"]})["Plastic"](self.ops, arrays)
        return {}

    def step(self, request: dict[str, Any]) -> dict[str, Any]:
        """A shell does not recover from a step that has diverged, so a copy of this process stands by to go on."""
        dof, by, gently = int(request["dof"]), float(request["by"]), bool(request["gently"])
        if not hasattr(os, "fork"):
            return self.model.step(dof, by, gently)
        heard, told = os.pipe()
        if not (copy := os.fork()):
            os.close(told)
            if not os.read(heard, 1):
                os._exit(0)
            os.close(heard)
            return {"iterations": 0}
        os.close(heard)
        if not (found := self.model.step(dof, by, gently))["iterations"]:
            os.write(told, b"1")
            os._exit(0)
        os.close(told)
        os.waitpid(copy, 0)
        return found

    def solve(self, request: dict[str, Any]) -> dict[str, Any]:
        starts, keep = request["starts"], request["keep"]
        wanted, slot = np.unique(keep // 6, return_inverse=True)
        displacements, reactions = [], []
        for row in range(len(starts) - 1):
            start, own = perf_counter(), slice(starts[row], starts[row + 1])
            self.model.solve(request["dofs"][own], request["values"][own])
            displacements.append(self.model.displacements(wanted)[slot, keep % 6])
            if request["reactions"]:
                reactions.append(self.model.reactions())
            # The first solution includes forming and factorising the matrix.
            stage = "solve" if self.model.solved > 1 else "factorise"
            self.reply(share=(row + 1) / (len(starts) - 1), seconds={stage: perf_counter() - start})
        return {"displacements": np.array(displacements), "reactions": np.array(reactions)}

    def resultants(self, request: dict[str, Any]) -> dict[str, Any]:
        found = [self.ops.eleResponse(tag, "stresses") for tag in (request["elements"] + 1).tolist()]
        return {"resultants": np.array([np.reshape(values, (-1, 8)).mean(axis=0) for values in found])}


def end_with_parent(lifeline: int) -> None:
    """No Python runs during a step of OpenSees, so the system itself is to end this process and its copies."""
    import fcntl

    signal.signal(signal.SIGIO, signal.SIG_DFL)
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpgrp())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)


def main() -> None:
    for lifeline in sys.argv[2:]:
        end_with_parent(int(lifeline))
    # OpenSees prints what it likes, so the replies get the real standard output to themselves.
    session = Session(os.fdopen(os.dup(1), "w"))
    os.dup2(2, 1)
    try:
        session.ops = session.library["load_opensees"]()
    except (ImportError, OSError, RuntimeError) as error:
        reason = error.__context__ or error
        session.reply(
            error=f"OpenSeesPy cannot be loaded ({reason}); 'pip install openseespy', or use the sparse solver"
        )
        return
    session.reply(version=session.ops.version())
    for line in sys.stdin:
        folder = Path(sys.argv[1])
        try:
            with np.load(folder / "request.npz") as request:
                answer = getattr(session, line.strip())(dict(request))
        except RuntimeError as error:
            session.reply(error=f"OpenSees failed: {error}")
            return
        np.savez(folder / "answer.npz", **answer)
        session.reply()


if __name__ == "__main__":
    main()
