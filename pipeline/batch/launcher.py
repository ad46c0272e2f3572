"""Starts each run's process, and holds it back while the others leave it no memory."""

import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from ...core.machine import PER_DOF, PER_RUN, free_memory
from ...core.scratch import clear_temporary_folders
from .job import Outcome
from .processes import kill_with_descendants, watching

# One thread a run: sums are then taken in one order, so results do not depend on how many runs share the machine.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")


class Gate:
    """Shares out memory. A run that fits nowhere is let through once it has the machine to itself."""

    def __init__(self, memory: float) -> None:
        self._memory, self._changed = memory, threading.Condition()
        self._held: dict[Any, float] = {}
        self._waiting: set[Any] = set()

    def take(self, run: Any, amount: float) -> None:
        """Return when `run` may hold `amount` in all."""

        def may() -> bool:
            others = self._held.keys() - {run}
            return amount + sum(self._held[other] for other in others) <= self._memory or others <= self._waiting

        with self._changed:
            if amount > self._held.get(run, 0):
                self._waiting.add(run)
                self._changed.notify_all()
                self._changed.wait_for(may)
                self._waiting.remove(run)
                self._held[run] = amount

    def release(self, run: Any) -> None:
        with self._changed:
            self._held.pop(run, None)
            self._changed.notify_all()


class Launcher:
    def __init__(self, memory: float) -> None:
        self._gate, self._lock = Gate(memory), threading.Lock()
        self._running: set[subprocess.Popen[str]] = set()
        self._stopped = False

    def run(self, job: str, is_abandoned: Callable[[], bool] = lambda: False) -> Outcome:
        """Any number of threads may call this at once. The run is killed as soon as `is_abandoned` holds."""
        command = [sys.executable, "-P", "-m", f"{__package__}.child", str(os.getpid())]
        pipe = subprocess.PIPE
        # The child finds the packages that this process has found, plug-ins among them.
        environment = (
            os.environ
            | _ONE_THREAD
            | {"PYTHONPATH": os.pathsep.join(str(Path(folder).absolute()) for folder in sys.path)}
        )
        with tempfile.TemporaryFile() as log:
            with self._lock:
                if self._stopped:
                    return Outcome(reason="the sweep was stopped")
                child = subprocess.Popen(
                    command, stdin=pipe, stdout=pipe, stderr=log, text=True, env=environment, start_new_session=True
                )
                self._running.add(child)
            try:
                with suppress(OSError), child, watching(is_abandoned, lambda: _kill(child)):
                    if outcome := self._talk(child, job):
                        return outcome
            finally:
                self._gate.release(child)
                with self._lock:
                    self._running.discard(child)
            log.seek(0)
            said = " ".join(log.read().decode(errors="replace").split())[-300:]
        status = child.wait()
        clear_temporary_folders()
        if status == -9:
            return Outcome(reason="its process was killed, as happens when the machine runs out of memory")
        return Outcome(reason=f"its process ended with status {status}: {said or 'it gave no reason'}")

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            for child in self._running:
                _kill(child)

    def _talk(self, child: subprocess.Popen[str], job: str) -> Outcome | None:
        assert child.stdin and child.stdout
        print(job, file=child.stdin, flush=True)
        for line in (line for line in child.stdout if line.endswith("\n")):
            message = json.loads(line)
            if "dofs" not in message:
                return Outcome(**message)
            self._gate.take(child, PER_RUN + PER_DOF * message["dofs"])
            print("go", file=child.stdin, flush=True)
        return None


def _kill(child: subprocess.Popen[str]) -> None:
    if child.poll() is None:
        kill_with_descendants(child.pid)


def run_on_worker(job: str) -> Outcome:
    """A Dask task. A worker's threads share one launcher.

    Dask cannot stop a task that has begun. When its client has gone, by Ctrl-C or in any other way, Dask only marks
    the task as cancelled, so the task looks for that mark itself.
    """
    from distributed import Status, get_worker

    worker = get_worker()
    key = worker.get_current_task()

    def is_abandoned() -> bool:
        task = worker.state.tasks.get(key)
        return task is None or task.state == "cancelled" or worker.status in (Status.closing, Status.closed)

    return _of_this_worker().run(job, is_abandoned)


@cache
def _of_this_worker() -> Launcher:
    return Launcher(free_memory())
