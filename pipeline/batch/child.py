"""The process of one run. It reads a job, asks before it takes memory, and answers, in one line of JSON each."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any, NoReturn, TextIO

import psutil

from ...core.errors import one_line
from ...core.reads import recording
from ..cache.store import Store
from ..runner.runner import Means, analyse, working_on
from .converge import converged
from .job import Job, Outcome
from .processes import has_ended, kill_descendants, watching


class _Parent:
    """Only the main thread reads from it.

    On Windows, loading a Fortran library such as gmsh's hangs while another thread waits on a piped standard input.
    """

    def __init__(self) -> None:
        # Whatever a library or a plug-in prints must not get among the answers.
        self._answers: TextIO = os.fdopen(os.dup(1), "w")
        os.dup2(2, 1)
        self._orders = os.fdopen(os.dup(0), "rb")
        self._dofs = 0

    def listen(self) -> bytes:
        return self._orders.readline() or _leave(1)

    def tell(self, message: dict[str, Any]) -> None:
        print(json.dumps(message), file=self._answers, flush=True)

    @contextmanager
    def admit(self, dofs: int) -> Iterator[None]:
        self._dofs += dofs
        self.tell({"dofs": self._dofs})
        self.listen()
        try:
            yield
        finally:
            self._dofs -= dofs


def _leave(status: int) -> NoReturn:
    kill_descendants(os.getpid())
    os._exit(status)


def _outcome(job: Job, parent: _Parent) -> Outcome:
    with recording() as reads:
        try:
            means = Means(Store(job.cache), admit=parent.admit)
            with working_on(job.open()) as study:
                if recalled := Outcome.recalled(means.store, job.key):
                    return recalled
                result = converged(study, means, job.tolerance) if job.tolerance else analyse(study, means)
        except Exception as error:
            return Outcome(reason=one_line(error)).having_read(reads)
    outcome = Outcome(result.data).having_read(reads)
    outcome.keep(means.store, job.key)
    return outcome


def main() -> None:
    """The one argument is the number of the launcher's process. This one ends with it, however that is killed."""
    parent = _Parent()
    launcher = psutil.Process(int(sys.argv[1]))
    with watching(lambda: has_ended(launcher), lambda: _leave(1)):
        job = Job(**json.loads(parent.listen()))
        parent.tell(asdict(_outcome(job, parent)))
    sys.stderr.flush()
    _leave(0)


if __name__ == "__main__":
    main()
