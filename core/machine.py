"""The memory and the processor cores that this machine has to spare."""

import os
from contextlib import suppress
from pathlib import Path

import psutil

# The memory in bytes that a run needs before it solves anything, as measured on the Messina studies.
BYTES_PER_RUN = 3e8
# The further memory in bytes that it needs for each degree of freedom, measured likewise.
BYTES_PER_DOF = 5e3
# Where Linux states a container's memory limit in bytes, under cgroup version 2 and under version 1.
_CONTAINER_LIMIT_FILES = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def free_memory() -> float:
    """The memory in bytes that this process can still take, within a container's limit if there is one."""
    free_on_machine = float(psutil.virtual_memory().available)
    used_by_this_process = psutil.Process().memory_info().rss
    return min(free_on_machine, total_memory() - used_by_this_process)


def total_memory() -> float:
    """The machine's memory in bytes, or a container's limit if that is lower."""
    limits = [float(psutil.virtual_memory().total)]
    for file in _CONTAINER_LIMIT_FILES:
        # The file is missing outside a container, and holds the word "max" where there is no limit.
        with suppress(OSError, ValueError):
            limits.append(int(Path(file).read_text(encoding="ascii")))
    return min(limits)


def thread_count() -> int:
    """The number of threads for our own work. It is as many as the numerical libraries may use."""
    setting = os.environ.get("OMP_NUM_THREADS", "")
    if setting.isdigit() and int(setting) > 0:
        return min(int(setting), core_count())
    return core_count()


def core_count() -> int:
    """The number of processor cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
