"""The second solver: OpenSeesPy, in a child process, since it holds one model and exits on some errors."""

import json
import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from scipy import sparse

from ...core import AnalysisError, Table
from ...core.arrays import Floats, Ints, Sparse
from ...core.progress import Progress, silent
from ...core.scratch import temporary_folder
from ..elements.formulations import formulation_names
from ..system import Response, System
from .arrays import opensees_arrays

CHILD = [sys.executable, "-P", str(Path(__file__).with_name("child.py"))]


class OpenSeesSolver(Table):
    """OpenSeesPy's ASDShellQ4 and ASDShellT3: slower, and independent of our element."""

    supports: ClassVar[tuple[str, ...]] = ("beams", "links")

    @contextmanager
    def factorise(self, system: System, progress: Progress = silent) -> Iterator["_Linear"]:
        with opensees_child(progress) as child:
            yield _Linear(system, child)


@contextmanager
def opensees_child(progress: Progress) -> Iterator["Child"]:
    with temporary_folder() as folder, ExitStack() as stack:
        log, pipe, lifeline = stack.enter_context((folder / "log").open("wb")), subprocess.PIPE, []
        if os.name == "posix":  # this pipe closes with this process, however that ends
            ends = os.pipe()
            lifeline = [ends[0]]
            for end in ends:
                stack.callback(os.close, end)
        with subprocess.Popen(
            [*CHILD, str(folder), *map(str, lifeline)],
            stdin=pipe,
            stdout=pipe,
            stderr=log,
            text=True,
            pass_fds=lifeline,
            start_new_session=True,
        ) as process:
            try:
                yield Child(process, folder, progress)
            finally:
                # With any copy of itself that it has made.
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(process.pid, signal.SIGKILL) if hasattr(os, "killpg") else process.kill()


def opensees_version() -> str:
    """Raises AnalysisError where OpenSees does not start."""
    done = subprocess.run(CHILD, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
    reply = json.loads(done.stdout) if done.stdout else {"error": f"it ended with status {done.returncode}"}
    if "error" in reply:
        raise AnalysisError(reply["error"])
    return reply["version"]


class _Linear:
    warnings: tuple[str, ...] = ()

    def __init__(self, system: System, child: "Child") -> None:
        self._system, self._child, self.timings = system, child, child.timings
        library = str(child.ask("build", "Building the OpenSees model", opensees_arrays(system))["equation_solver"])
        self.description = f"opensees: ASDShellQ4 and ASDShellT3, {library} (OpenSees {child.version})"
        if system.mesh.formulations:
            self.description += f"; stresses by {formulation_names(system.mesh)}"
        if library != "MUMPS":
            self.warnings = (
                f"this build of OpenSees has no MUMPS, so {library} was used; it is slower, because it factorises "
                "again for every load",
            )

    def static(self, loads: Floats) -> Response:
        flat = sparse.csr_array(loads.reshape(len(loads), -1))
        answer = self._solve(flat, np.arange(flat.shape[1]), "Solving load cases", reactions=True)  # pyright: ignore
        displacements = answer["displacements"].reshape(loads.shape)
        reactions = answer["reactions"][:, : loads.shape[1]]
        return Response(displacements, reactions - displacements * self._system.springs)

    def influence(self, functionals: Sparse, dofs: Ints) -> Floats:
        return self._solve(functionals.tocsr(), dofs, "Solving influence surfaces", reactions=False)["displacements"]

    def element_stresses(self, elements: Ints) -> Floats:
        """OpenSees' own eight resultants (k, 8) under the last load solved, each the mean over an element."""
        return self._child.ask("resultants", "", {"elements": elements})["resultants"]

    def _solve(self, loads: Sparse, dofs: Ints, step: str, reactions: bool) -> dict[str, Any]:
        arrays = {"starts": loads.indptr, "dofs": loads.indices, "values": loads.data, "keep": dofs}
        return self._child.ask("solve", step, arrays | {"reactions": reactions})


class Child:
    def __init__(self, process: subprocess.Popen[str], folder: Path, progress: Progress) -> None:
        self._process, self._folder, self._progress = process, folder, progress
        self.timings = {"assemble": 0.0, "factorise": 0.0, "solve": 0.0}
        self.version: str = self._listen("")["version"]

    def ask(self, command: str, step: str, arrays: dict[str, Any]) -> dict[str, Any]:
        assert self._process.stdin
        self._progress(step, None)
        np.savez(self._folder / "request.npz", **arrays)
        try:
            print(command, file=self._process.stdin, flush=True)
        except OSError as error:
            raise self._death() from error
        self._listen(step)
        with np.load(self._folder / "answer.npz") as answer:
            return dict(answer)

    def _listen(self, step: str) -> dict[str, Any]:
        assert self._process.stdout
        for line in self._process.stdout:
            reply = json.loads(line)
            if "error" in reply:
                raise AnalysisError(reply["error"])
            for stage, seconds in reply.get("seconds", {}).items():
                self.timings[stage] += seconds
            if "share" not in reply:
                return reply
            self._progress(step, reply["share"])
        raise self._death()

    def _death(self) -> AnalysisError:
        status = self._process.wait()
        said = " ".join((self._folder / "log").read_text(errors="replace").split())[-300:]
        return AnalysisError(f"OpenSees ended with status {status}: {said or 'it gave no reason'}")
