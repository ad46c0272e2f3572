"""The second solver: OpenSeesPy.

It runs in a child process, because it holds only one model, and ends its process on some errors. child.py is the other
side of the exchange, and says how the two talk.
"""

import json
import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, ClassVar, TypeAlias

import numpy as np
from scipy import sparse

from ...core import AnalysisError, Table
from ...core.arrays import Floats, Ints, Sparse
from ...core.progress import Progress, silent
from ...core.scratch import temporary_folder
from ..elements.formulations import formulation_names
from ..system import Response, System
from .arrays import opensees_arrays

# The command that starts the child. With -P, the files beside the script cannot hide modules of the same name.
CHILD = [sys.executable, "-P", str(Path(__file__).with_name("child.py"))]
# The file that takes whatever OpenSees prints, and how many characters from its end an error quotes.
_LOG_NAME = "log"
_QUOTED_LOG_LENGTH = 300

# The contents of a file or a line that passes between the two processes, by name.
_Message: TypeAlias = dict[str, Any]


class OpenSeesSolver(Table):
    """`kind = "opensees"`: OpenSeesPy's ASDShellQ4 and ASDShellT3, a slower but independent cross-check."""

    supports: ClassVar[tuple[str, ...]] = ("beams", "links")

    @contextmanager
    def factorise(self, system: System, progress: Progress = silent) -> Iterator["_LinearModel"]:
        """Build a system in a new OpenSees process. Leaving the context ends that process."""
        with opensees_child(progress) as child:
            yield _LinearModel(system, child)


class _LinearModel:
    """A system that is built in OpenSees, and ready for any number of loads."""

    def __init__(self, system: System, child: "Child") -> None:
        self._system = system
        self._child = child
        self.timings = child.timings
        answer = child.ask("build", opensees_arrays(system), "Building the OpenSees model")
        library = str(answer["equation_solver"])
        self.description = f"opensees: ASDShellQ4 and ASDShellT3, {library} (OpenSees {child.version})"
        if system.mesh.formulations:
            self.description += f"; stresses by {formulation_names(system.mesh)}"
        self.warnings: tuple[str, ...] = ()
        if library != "MUMPS":
            self.warnings = (
                f"this build of OpenSees has no MUMPS, so {library} was used; it is slower, because it factorises "
                "again for every load",
            )

    def static(self, loads: Floats) -> Response:
        """The response to k cases of nodal loads, (k, nodes, 6) in N and N mm."""
        case_count, node_count, _ = loads.shape
        load_rows = sparse.csr_array(loads.reshape(case_count, -1))
        answer = self._solve(load_rows, np.arange(6 * node_count), "Solving load cases", wants_reactions=True)
        displacements = answer["displacements"].reshape(loads.shape)
        # OpenSees has more nodes than the system. The springs' reactions are at those, so they are worked out here.
        fixed_reactions = answer["reactions"][:, :node_count]
        return Response(displacements, fixed_reactions - displacements * self._system.springs)

    def influence(self, functionals: Sparse, dofs: Ints) -> Floats:
        """The value of each functional (r, 6 * nodes) under a unit load on each of `dofs`, as (r, len(dofs))."""
        answer = self._solve(functionals.tocsr(), dofs, "Solving influence surfaces", wants_reactions=False)
        return answer["displacements"]

    def element_stresses(self, elements: Ints) -> Floats:
        """OpenSees' own eight stress resultants (k, 8) under the last load solved, each the mean over an element."""
        return self._child.ask("resultants", {"elements": elements})["resultants"]

    def _solve(self, loads: Sparse, wanted_dofs: Ints, progress_text: str, wants_reactions: bool) -> _Message:
        """Solve for each row of a matrix of loads in CSR form."""
        request = {
            "case_starts": loads.indptr,
            "loaded_dofs": loads.indices,
            "loads": loads.data,
            "wanted_dofs": wanted_dofs,
            "wants_reactions": wants_reactions,
        }
        return self._child.ask("solve", request, progress_text)


class Child:
    """The connection to a running child process. Making it waits until the child has loaded OpenSees."""

    def __init__(self, process: subprocess.Popen[str], folder: Path, progress: Progress) -> None:
        self._process = process
        self._folder = folder
        self._progress = progress
        self.timings = {"assemble": 0.0, "factorise": 0.0, "solve": 0.0}
        self.version: str = self._wait_for_reply(progress_text="")["version"]

    def ask(self, command: str, request: _Message, progress_text: str = "") -> _Message:
        """Have the child carry out a command, and return the arrays of its answer. Raises AnalysisError if it fails.

        Args:
            command: One of those in child.py.
            request: The arrays that the command needs, by name.
            progress_text: What the user is shown in the meantime.
        """
        assert self._process.stdin
        self._progress(progress_text, None)
        np.savez(self._folder / "request.npz", **request)
        try:
            print(command, file=self._process.stdin, flush=True)
        except OSError as error:
            raise self._error_after_exit() from error
        self._wait_for_reply(progress_text)
        with np.load(self._folder / "answer.npz") as answer:
            return dict(answer)

    def _wait_for_reply(self, progress_text: str) -> _Message:
        """Pass on the child's reports of progress, and return its first other reply."""
        assert self._process.stdout
        for line in self._process.stdout:
            reply = json.loads(line)
            if "error" in reply:
                raise AnalysisError(reply["error"])
            for stage, seconds in reply.get("seconds", {}).items():
                self.timings[stage] += seconds
            if "share" not in reply:
                return reply
            self._progress(progress_text, reply["share"])
        raise self._error_after_exit()

    def _error_after_exit(self) -> AnalysisError:
        """The error for a child that has ended without a reply. It quotes the last words that OpenSees printed."""
        status = self._process.wait()
        log = (self._folder / _LOG_NAME).read_text(errors="replace")
        last_words = " ".join(log.split())[-_QUOTED_LOG_LENGTH:]
        return AnalysisError(f"OpenSees ended with status {status}: {last_words or 'it gave no reason'}")


@contextmanager
def opensees_child(progress: Progress) -> Iterator[Child]:
    """Start a child process with OpenSees. Leaving the context ends it, and removes its files."""
    with temporary_folder() as folder, (folder / _LOG_NAME).open("wb") as log, _lifelines() as lifelines:
        command = [*CHILD, str(folder)]
        command += [str(lifeline) for lifeline in lifelines]
        with subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            text=True,
            pass_fds=lifelines,
            start_new_session=True,
        ) as process:
            try:
                yield Child(process, folder, progress)
            finally:
                _kill_with_copies(process)


def opensees_version() -> str:
    """The version of OpenSees. Raises AnalysisError, with the reason, if OpenSees does not start."""
    process = subprocess.run(CHILD, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
    if not process.stdout:
        raise AnalysisError(f"it ended with status {process.returncode}")
    reply = json.loads(process.stdout)
    if "error" in reply:
        raise AnalysisError(reply["error"])
    return reply["version"]


@contextmanager
def _lifelines() -> Iterator[list[int]]:
    """The reading end of a pipe that closes with this process, however that ends. On Windows the list is empty."""
    if os.name != "posix":
        yield []
        return
    read_end, write_end = os.pipe()
    try:
        yield [read_end]
    finally:
        os.close(write_end)
        os.close(read_end)


def _kill_with_copies(process: subprocess.Popen[str]) -> None:
    """End the child, and any copy that it has made of itself."""
    with suppress(ProcessLookupError, PermissionError):
        if hasattr(os, "killpg"):
            os.killpg(process.pid, signal.SIGKILL)
        else:
            process.kill()
