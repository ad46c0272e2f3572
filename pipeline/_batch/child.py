"""The process of one run. It reads a job, asks before it takes memory, and answers, in one line of JSON each."""

import json
import os
import queue
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any, TextIO

from ...core._errors import one_line
from .._cache.store import Store
from .._converge import converged
from .._runner import Means, analyse, working_on
from .job import Job, Outcome


class _Parent:
    def __init__(self) -> None:
        # Whatever a library or a plug-in prints must not get among the answers.
        self._answers: TextIO = os.fdopen(os.dup(1), "w")
        os.dup2(2, 1)
        self.lines: queue.Queue[bytes] = queue.Queue()
        self._dofs = 0
        threading.Thread(target=self._listen, daemon=True).start()

    def tell(self, message: dict[str, Any]) -> None:
        print(json.dumps(message), file=self._answers, flush=True)

    @contextmanager
    def admit(self, dofs: int) -> Iterator[None]:
        self._dofs += dofs
        self.tell({"dofs": self._dofs})
        self.lines.get()
        try:
            yield
        finally:
            self._dofs -= dofs

    def _listen(self) -> None:
        for line in os.fdopen(os.dup(0), "rb"):
            self.lines.put(line)
        # The parent has gone, however it was killed.
        os._exit(1)


def main() -> None:
    parent = _Parent()
    job = Job(**json.loads(parent.lines.get()))
    try:
        means = Means(Store(job.cache), admit=parent.admit)
        with working_on(job.open()) as study:
            if not (outcome := Outcome.recalled(means.store, job.key)):
                result = converged(study, means, job.tolerance) if job.tolerance else analyse(study, means)
                outcome = Outcome(result.data)
                outcome.keep(means.store, job.key)
    except Exception as error:
        outcome = Outcome(reason=one_line(error))
    parent.tell(asdict(outcome))
    sys.stderr.flush()
    os._exit(0)


if __name__ == "__main__":
    main()
