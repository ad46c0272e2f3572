"""The script of the child process that drives OpenSeesPy. It uses nothing of ours but model.py and plastic.py.

It is started as `child.py FOLDER [LIFELINE]`, and reads one command a line. A command's arrays are in
FOLDER/request.npz, and its answer goes to FOLDER/answer.npz. The script replies with one JSON object a line:

- {"version": ...} once OpenSees has been loaded;
- {"share": ..., "seconds": ...} for the progress of a command;
- {} when the answer has been written;
- {"error": ...} if it has failed, after which it ends.
"""

import json
import os
import runpy
import signal
import sys
from pathlib import Path
from time import perf_counter
from typing import Any, TextIO, TypeAlias

import numpy as np

# The contents of a request's or an answer's file, by name.
Arrays: TypeAlias = dict[str, Any]

# OpenSees gives three membrane forces, three moments and two shear forces at each integration point of a shell.
_RESULTANT_COUNT = 8
# The numbers of the standard streams.
_STDOUT = 1
_STDERR = 2


class Commands:
    """What the parent process can ask for. Each command takes a request's arrays, and returns those of the answer.

    Args:
        ops: The module openseespy.opensees.
        model_class: `Model` of model.py.
        replies: The stream that the parent reads.
    """

    def __init__(self, ops: Any, model_class: Any, replies: TextIO) -> None:
        self._ops = ops
        self._model_class = model_class
        self._replies = replies
        self._model: Any = None

    def run(self, name: str, request: Arrays) -> Arrays:
        """Carry out the command of that name."""
        command_by_name = {
            "build": self._build,
            "solve": self._solve,
            "resultants": self._resultants,
            "build_plastic": self._build_plastic,
            "step": self._step,
        }
        return command_by_name[name](request)

    def _build(self, request: Arrays) -> Arrays:
        start_time = perf_counter()
        self._model = self._model_class(self._ops, request)
        _reply(self._replies, share=1.0, seconds={"assemble": perf_counter() - start_time})
        return {"equation_solver": self._model.equation_solver}

    def _solve(self, request: Arrays) -> Arrays:
        """Solve the linear model for each case. The loads come as a matrix in CSR form, with a row for each case."""
        case_starts = request["case_starts"]
        case_count = len(case_starts) - 1
        nodes, directions = np.divmod(request["wanted_dofs"], 6)
        wanted_nodes, node_index = np.unique(nodes, return_inverse=True)
        displacements = []
        reactions = []
        for case_index in range(case_count):
            start_time = perf_counter()
            entries = slice(case_starts[case_index], case_starts[case_index + 1])
            self._model.solve(request["loaded_dofs"][entries], request["loads"][entries])
            displacements.append(self._model.displacements(wanted_nodes)[node_index, directions])
            if request["wants_reactions"]:
                reactions.append(self._model.reactions())
            # The first solution includes forming and factorising the matrix.
            stage = "solve" if self._model.solved > 1 else "factorise"
            _reply(self._replies, share=(case_index + 1) / case_count, seconds={stage: perf_counter() - start_time})
        return {"displacements": np.array(displacements), "reactions": np.array(reactions)}

    def _resultants(self, request: Arrays) -> Arrays:
        """The stress resultants of some shells under the last load, each the mean over its integration points."""
        means = []
        for element in request["elements"].tolist():
            at_points = np.reshape(self._ops.eleResponse(element + 1, "stresses"), (-1, _RESULTANT_COUNT))
            means.append(at_points.mean(axis=0))
        return {"resultants": np.array(means)}

    def _build_plastic(self, request: Arrays) -> Arrays:
        plastic_names = runpy.run_path(_file_beside("plastic.py"), init_globals={"Model": self._model_class})
        self._model = plastic_names["PlasticModel"](self._ops, request)
        return {}

    def _step(self, request: Arrays) -> Arrays:
        """Make one step with the plastic model. The answer has no iterations if the step has failed.

        A shell does not recover from a step that has diverged. So a copy of this process stands by, with the model as
        it was before the step. If the step fails, this process ends and the copy answers in its place.
        """
        dof = int(request["dof"])
        increment = float(request["increment"])
        gently = bool(request["gently"])
        if not hasattr(os, "fork"):
            return self._model.step(dof, increment, gently)

        read_end, write_end = os.pipe()
        copy_id = os.fork()
        if copy_id == 0:
            # This is the copy. It gets a byte if the step fails. Otherwise the pipe is closed with nothing in it.
            os.close(write_end)
            has_failed = os.read(read_end, 1)
            if not has_failed:
                os._exit(0)
            os.close(read_end)
            return {"iterations": 0}

        os.close(read_end)
        answer = self._model.step(dof, increment, gently)
        if not answer["iterations"]:
            os.write(write_end, b"1")
            os._exit(0)
        os.close(write_end)
        os.waitpid(copy_id, 0)
        return answer


def end_with_parent(lifeline: int) -> None:
    """Have the operating system end this process and its copies when the parent ends.

    Python cannot see to that, because it does not run during a step of OpenSees.

    Args:
        lifeline: The reading end of a pipe that closes with the parent. That sends SIGIO to this group of processes.
    """
    import fcntl

    signal.signal(signal.SIGIO, signal.SIG_DFL)
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpgrp())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)


def main() -> None:
    """Load OpenSees, and answer commands until the standard input ends."""
    if len(sys.argv) > 2:
        end_with_parent(lifeline=int(sys.argv[2]))
    # OpenSees prints what it likes, so the replies get the real standard output to themselves.
    replies = os.fdopen(os.dup(_STDOUT), "w")
    model_names = runpy.run_path(_file_beside("model.py"))
    os.dup2(_STDERR, _STDOUT)
    try:
        ops = model_names["load_opensees"]()
    except (ImportError, OSError, RuntimeError) as error:
        reason = error.__context__ or error
        message = f"OpenSeesPy cannot be loaded ({reason}); 'pip install openseespy', or use the sparse solver"
        _reply(replies, error=message)
        return
    _reply(replies, version=ops.version())

    commands = Commands(ops, model_names["Model"], replies)
    for line in sys.stdin:
        # There is no folder when the script is only started for its version.
        folder = Path(sys.argv[1])
        try:
            with np.load(folder / "request.npz") as request:
                answer = commands.run(line.strip(), dict(request))
        except RuntimeError as error:
            _reply(replies, error=f"OpenSees failed: {error}")
            return
        np.savez(folder / "answer.npz", **answer)
        _reply(replies)


def _reply(replies: TextIO, **message: Any) -> None:
    print(json.dumps(message), file=replies, flush=True)


def _file_beside(name: str) -> str:
    return str(Path(__file__).with_name(name))


if __name__ == "__main__":
    main()
