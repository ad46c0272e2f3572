"""Ending a run's processes, and knowing when nobody waits for them."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import psutil

# Seconds between two looks at whether a run is still wanted.
_WATCH_INTERVAL = 0.2


def kill_descendants(pid: int) -> None:
    """Kill every process that the given one has started, directly or not: OpenSees, or a plug-in's program."""
    with suppress(psutil.Error):
        _kill(psutil.Process(pid).children(recursive=True))


def kill_with_descendants(pid: int) -> None:
    """Kill a process, and every process that it has started. One that has ended already is no error."""
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        _kill([process, *process.children(recursive=True)])


def _kill(processes: list[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()


def has_ended(process: psutil.Process) -> bool:
    """Whether a process has ended, even if its parent has not yet collected its exit status."""
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def watching(is_abandoned: Callable[[], bool], stop: Callable[[], None]) -> Iterator[None]:
    """While the block runs, another thread calls `stop` as soon as `is_abandoned` returns True."""
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(_WATCH_INTERVAL):
            if is_abandoned():
                stop()
                return

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        finished.set()
