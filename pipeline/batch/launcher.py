"""Starting a process for each run, and following it to its end. child.py is the other side of the exchange."""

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
from typing import IO, TypeAlias

from ...core.machine import BYTES_PER_DOF, BYTES_PER_RUN, free_memory
from ...core.scratch import clear_temporary_folders
from .job import Outcome
from .memory_gate import MemoryGate
from .processes import kill_with_descendants, watching

_Child: TypeAlias = subprocess.Popen[str]

# Each run has one thread. Sums are then taken in one order, so results do not depend on how many runs share a machine.
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "MKL_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
# The exit status of a process that was ended by SIGKILL.
_KILLED = -9
# So many characters from the end of a crashed process's output are given as the reason.
_QUOTED_CHARACTERS = 300


class Launcher:
    """Runs each job in a process of its own, so that a crash costs only that run.

    Args:
        memory: The bytes for all runs together. A run waits before it factorises until the others leave it enough.
    """

    def __init__(self, memory: float) -> None:
        self._gate = MemoryGate(memory)
        self._lock = threading.Lock()
        self._running: set[_Child] = set()
        self._is_stopped = False

    def run(self, job_json: str, is_abandoned: Callable[[], bool] = lambda: False) -> Outcome:
        """Run one job and wait for its outcome. Any number of threads may call this at once.

        The run is killed as soon as `is_abandoned` returns True.
        """
        with tempfile.TemporaryFile() as log:
            child = self._start(log)
            if child is None:
                return Outcome(reason="the sweep was stopped")
            outcome = self._wait_for(child, job_json, is_abandoned)
            if outcome is not None:
                return outcome
            log.seek(0)
            output = log.read().decode(errors="replace")
        status = child.wait()
        clear_temporary_folders()
        return Outcome(reason=_reason_of_crash(status, output))

    def stop(self) -> None:
        """Kill every run that is at work, and start no more."""
        with self._lock:
            self._is_stopped = True
            for child in self._running:
                _kill(child)

    def _start(self, log: IO[bytes]) -> _Child | None:
        """Returns None if the launcher has been stopped. What the process prints goes to `log`."""
        command = [sys.executable, "-P", "-m", f"{__package__}.child", str(os.getpid())]
        environment = _child_environment()
        with self._lock:
            if self._is_stopped:
                return None
            child = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                env=environment,
                start_new_session=True,
            )
            self._running.add(child)
        return child

    def _wait_for(self, child: _Child, job_json: str, is_abandoned: Callable[[], bool]) -> Outcome | None:
        """Returns None if the process ends without an outcome."""
        try:
            # A pipe to a process that has died raises OSError.
            with suppress(OSError), child, watching(is_abandoned, stop=lambda: _kill(child)):
                return self._exchange_messages(child, job_json)
        finally:
            self._gate.release(child)
            with self._lock:
                self._running.discard(child)
        return None

    def _exchange_messages(self, child: _Child, job_json: str) -> Outcome | None:
        """Send the job, and answer each request for memory, until the outcome comes."""
        assert child.stdin and child.stdout
        print(job_json, file=child.stdin, flush=True)
        for line in child.stdout:
            if not line.endswith("\n"):
                continue  # The process died in the middle of a message.
            message = json.loads(line)
            if "dofs" not in message:
                return Outcome(**message)
            self._gate.take(child, BYTES_PER_RUN + BYTES_PER_DOF * message["dofs"])
            print("go", file=child.stdin, flush=True)
        return None


def _child_environment() -> dict[str, str]:
    """With it, the child finds the same packages as this process, plug-ins among them."""
    package_folders = [str(Path(folder).absolute()) for folder in sys.path]
    return {**os.environ, **_ONE_THREAD, "PYTHONPATH": os.pathsep.join(package_folders)}


def _kill(child: _Child) -> None:
    is_running = child.poll() is None
    if is_running:
        kill_with_descendants(child.pid)


def _reason_of_crash(status: int, output: str) -> str:
    if status == _KILLED:
        return "its process was killed, as happens when the machine runs out of memory"
    output_in_one_line = " ".join(output.split())
    last_words = output_in_one_line[-_QUOTED_CHARACTERS:] or "it gave no reason"
    return f"its process ended with status {status}: {last_words}"


def run_on_worker(job_json: str) -> Outcome:
    """Run one job as a task on a Dask worker.

    Dask cannot stop a task that has begun. When its client has gone, by Ctrl-C or in any other way, Dask only marks
    the task as cancelled, so the task looks for that mark itself.
    """
    from distributed import Status, get_worker

    worker = get_worker()
    task_key = worker.get_current_task()

    def is_abandoned() -> bool:
        task = worker.state.tasks.get(task_key)
        is_cancelled = task is None or task.state == "cancelled"
        return is_cancelled or worker.status in (Status.closing, Status.closed)

    return _launcher_of_this_worker().run(job_json, is_abandoned)


@cache
def _launcher_of_this_worker() -> Launcher:
    """All threads of a worker share one launcher, because they share the memory."""
    return Launcher(free_memory())
