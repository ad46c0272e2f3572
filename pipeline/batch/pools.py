"""Where runs go: to local processes, or to a Dask cluster."""

from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import Any, Protocol

from ...core import AnalysisError, InputError
from ...core.errors import one_line
from ...core.machine import BYTES_PER_RUN, core_count, free_memory
from ...core.progress import Progress
from ...core.units import Count, Factor
from ...core.validation import read_table
from .job import Job, Outcome
from .launcher import Launcher, run_on_worker

# Seconds for a scheduler to answer.
SCHEDULER_TIMEOUT = 15
_BYTES_PER_GIGABYTE = 1e9
# Runs that have not yet asked for memory to factorise may together fill this share of it.
_SHARE_FOR_STARTING = 0.5


@dataclass(frozen=True)
class Resources:
    """The machines that the user gives to a sweep.

    Attributes:
        jobs: The number of local runs at once. None means one for each core.
        memory: The gigabytes for all local runs together. None means all that is free.
        scheduler: The address of a Dask cluster, or None for local runs.
    """

    jobs: int | None
    memory: float | None
    scheduler: str | None

    def validated(self) -> "Resources":
        """A copy with the values as they are read. Raises InputError if one is bad, or if they do not go together."""
        jobs = read_table(Count | None, self.jobs, "jobs")
        memory = read_table(Factor | None, self.memory, "memory")
        if self.scheduler is not None and (jobs or memory):
            raise InputError("is for local runs; on a cluster its workers decide", "jobs" if jobs else "memory")
        return Resources(jobs, memory, self.scheduler)


class Pool(Protocol):
    """Something that runs many jobs at once."""

    def outcomes(self, job_by_index: Mapping[int, Job]) -> Iterator[tuple[int, Outcome]]:
        """Start the jobs in the order given. Yield each one's index and outcome as soon as it ends."""
        ...


def open_pool(resources: Resources, progress: Progress) -> AbstractContextManager[Pool]:
    """A pool for a `with` block. Whatever is still running at the end of the block is stopped."""
    if resources.scheduler is None:
        return _open_local_pool(resources)
    return _open_cluster_pool(resources.scheduler, progress)


@contextmanager
def _open_local_pool(resources: Resources) -> Iterator[Pool]:
    memory = free_memory() if resources.memory is None else _BYTES_PER_GIGABYTE * resources.memory
    wanted_count = resources.jobs or core_count()
    fitting_count = int(_SHARE_FOR_STARTING * memory / BYTES_PER_RUN)
    thread_count = max(min(wanted_count, fitting_count), 1)
    launcher = Launcher(memory)
    with ThreadPoolExecutor(thread_count) as threads:
        try:
            yield _LocalPool(threads, launcher)
        finally:
            launcher.stop()


@contextmanager
def _open_cluster_pool(scheduler: str, progress: Progress) -> Iterator[Pool]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("needs Dask: pip install distributed", "scheduler") from None
    try:
        client = Client(scheduler, timeout=SCHEDULER_TIMEOUT, set_as_default=False)
    except ValueError as error:
        raise InputError(f"'{scheduler}' is no address, such as tcp://host:8786: {error}", "scheduler") from error
    except OSError as error:
        raise AnalysisError(f"no Dask scheduler answers at {scheduler}") from error
    try:
        yield _ClusterPool(client, progress)
    finally:
        client.close()


class _LocalPool:
    """Each thread starts the process of one run, and waits for it."""

    def __init__(self, threads: ThreadPoolExecutor, launcher: Launcher) -> None:
        self._threads = threads
        self._launcher = launcher

    def outcomes(self, job_by_index: Mapping[int, Job]) -> Iterator[tuple[int, Outcome]]:
        index_by_future = {}
        for index, job in job_by_index.items():
            future = self._threads.submit(self._launcher.run, job.as_json())
            index_by_future[future] = index
        for future in as_completed(index_by_future):
            yield index_by_future[future], future.result()


class _ClusterPool:
    """Each run is a task of a Dask client."""

    def __init__(self, client: Any, progress: Progress) -> None:
        self._client = client
        self._progress = progress

    def outcomes(self, job_by_index: Mapping[int, Job]) -> Iterator[tuple[int, Outcome]]:
        import distributed

        if job_by_index and not self._client.nthreads():
            self._progress("Waiting for the cluster's first worker", None)
        index_by_future = {}
        for position, (index, job) in enumerate(job_by_index.items()):
            # Dask starts the task with the highest priority first.
            future = self._client.submit(run_on_worker, job.as_json(), pure=False, priority=-position)
            index_by_future[future] = index
        ended_futures: Any = distributed.as_completed(index_by_future, loop=self._client.loop)
        for future in ended_futures:
            try:
                outcome = future.result()
            except Exception as error:
                outcome = Outcome(reason=f"the cluster lost it: {one_line(error)}")
            yield index_by_future[future], outcome
