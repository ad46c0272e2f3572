"""What this machine has to spare."""

import os
from contextlib import suppress
from pathlib import Path

import psutil

# Bytes: of a run before it solves anything, and of each degree of freedom, as measured on the Messina studies.
PER_RUN, PER_DOF = 3e8, 5e3
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def free_memory() -> float:
    """Bytes, within a container's limit if there is one."""
    return min(float(psutil.virtual_memory().available), total_memory() - psutil.Process().memory_info().rss)


def total_memory() -> float:
    found = [float(psutil.virtual_memory().total)]
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            found.append(int(Path(path).read_text(encoding="ascii")))
    return min(found)


def threads() -> int:
    """For our own work: as many as the numerical libraries may use."""
    given = os.environ.get("OMP_NUM_THREADS", "")
    return min(int(given), cores()) if given.isdigit() and int(given) else cores()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
