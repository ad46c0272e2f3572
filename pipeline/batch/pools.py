"""Where runs go: to local processes, or to a Dask cluster."""

from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from typing import Any, Protocol

from ...core import AnalysisError, InputError
from ...core.errors import one_line
from ...core.machine import PER_RUN, cores, free_memory
from ...core.progress import Progress
from .job import Job, Outcome
from .launcher import Launcher, run_on_worker

# Seconds for a scheduler to answer.
PATIENCE = 15


class Pool(Protocol):
    def outcomes(self, jobs: Mapping[int, Job]) -> Iterator[tuple[int, Outcome]]:
        """As they end. They start in the order given."""
        ...


@contextmanager
def open_pool(jobs: int | None, memory: float | None, scheduler: str | None, progress: Progress) -> Iterator[Pool]:
    """Whatever is still running is stopped on the way out."""
    if scheduler is None:
        free = free_memory() if memory is None else 1e9 * memory
        launcher = Launcher(free)
        with ThreadPoolExecutor(max(min(jobs or cores(), int(free / (2 * PER_RUN))), 1)) as threads:
            try:
                yield _Local(threads, launcher)
            finally:
                launcher.stop()
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("needs Dask: pip install distributed", "scheduler") from None
    try:
        client = Client(scheduler, timeout=PATIENCE, set_as_default=False)
    except ValueError as error:
        raise InputError(f"'{scheduler}' is no address, such as tcp://host:8786: {error}", "scheduler") from error
    except OSError as error:
        raise AnalysisError(f"no Dask scheduler answers at {scheduler}") from error
    try:
        yield _Cluster(client, progress)
    finally:
        client.close()


class _Local:
    def __init__(self, threads: ThreadPoolExecutor, launcher: Launcher) -> None:
        self._threads, self._launcher = threads, launcher

    def outcomes(self, jobs: Mapping[int, Job]) -> Iterator[tuple[int, Outcome]]:
        futures = {self._threads.submit(self._launcher.run, job.text()): index for index, job in jobs.items()}
        return ((futures[future], future.result()) for future in as_completed(futures))


class _Cluster:
    def __init__(self, client: Any, progress: Progress) -> None:
        self._client, self._progress = client, progress

    def outcomes(self, jobs: Mapping[int, Job]) -> Iterator[tuple[int, Outcome]]:
        from distributed import as_completed as ending

        if jobs and not self._client.nthreads():
            self._progress("Waiting for the cluster's first worker", None)
        futures = {
            self._client.submit(run_on_worker, job.text(), pure=False, priority=-place): index
            for place, (index, job) in enumerate(jobs.items())
        }
        ended: Any = ending(futures, loop=self._client.loop)
        for future in ended:
            try:
                outcome = future.result()
            except Exception as error:
                outcome = Outcome(reason=f"the cluster lost it: {one_line(error)}")
            yield futures[future], outcome
