"""The process of one run of a sweep.

It talks with the launcher that started it, in lines of text:

1. The launcher sends the job, as JSON.
2. Before each factorisation, this process sends `{"dofs": N}`. It then waits for a line that lets it take the memory.
3. This process sends the outcome, as JSON, and ends.
"""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any, NoReturn

import psutil

from ...core.errors import one_line
from ...core.reads import recording
from ..cache.store import Store
from ..runner.runner import Means, analyse, working_on
from .converge import analyse_until_converged
from .job import Job, Outcome
from .processes import has_ended, kill_descendants, watching

# File descriptors.
_STANDARD_INPUT = 0
_STANDARD_OUTPUT = 1
_STANDARD_ERROR = 2


class _Channel:
    """The pipes to and from the launcher.

    Only the main thread may read. On Windows, loading a Fortran library such as gmsh's hangs while another thread waits
    on a piped standard input.
    """

    def __init__(self) -> None:
        self._outgoing = os.fdopen(os.dup(_STANDARD_OUTPUT), "w")
        # Whatever a library or a plug-in prints goes to standard error, so that it cannot get among the messages.
        os.dup2(_STANDARD_ERROR, _STANDARD_OUTPUT)
        self._incoming = os.fdopen(os.dup(_STANDARD_INPUT), "rb")
        self._admitted_dof_count = 0

    def receive(self) -> bytes:
        """Wait for the launcher's next line. If the launcher has gone, end this process."""
        line = self._incoming.readline()
        if not line:
            _end_process(status=1)
        return line

    def send(self, message: dict[str, Any]) -> None:
        print(json.dumps(message), file=self._outgoing, flush=True)

    @contextmanager
    def admit(self, dof_count: int) -> Iterator[None]:
        """Wait until there is memory for so many degrees of freedom, besides those that this run holds already."""
        self._admitted_dof_count += dof_count
        self.send({"dofs": self._admitted_dof_count})
        self.receive()
        try:
            yield
        finally:
            self._admitted_dof_count -= dof_count


def main() -> None:
    """Run one job. The one argument is the launcher's process id: this process ends as soon as that one does."""
    channel = _Channel()
    launcher = psutil.Process(int(sys.argv[1]))
    with watching(is_abandoned=lambda: has_ended(launcher), stop=lambda: _end_process(status=1)):
        job = Job.from_json(channel.receive())
        outcome = _run_job(job, channel)
        channel.send(asdict(outcome))
    sys.stderr.flush()
    _end_process(status=0)


def _run_job(job: Job, channel: _Channel) -> Outcome:
    """Take the outcome from the cache, or else run the study. Any error becomes the outcome's reason."""
    with recording() as reads:
        try:
            means = Means(Store(job.cache), admit=channel.admit)
            with working_on(job.open_study()) as study:
                cached = Outcome.from_cache(means.store, job.key)
                if cached is not None:
                    return cached
                if job.tolerance:
                    result = analyse_until_converged(study, means, tolerance=job.tolerance)
                else:
                    result = analyse(study, means)
        except Exception as error:
            return Outcome(reason=one_line(error)).with_reads(reads)
    outcome = Outcome(result.data).with_reads(reads)
    outcome.save_in_cache(means.store, job.key)
    return outcome


def _end_process(status: int) -> NoReturn:
    """End this process at once, from any thread, together with every program that it has started."""
    kill_descendants(os.getpid())
    os._exit(status)


if __name__ == "__main__":
    main()
