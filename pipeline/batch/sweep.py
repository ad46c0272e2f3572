"""Sweeps over a study's keys, and the search for the least value that passes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

from ...core import InputError
from ...core.errors import one_line
from ...core.progress import Progress, silent
from ...core.reads import Reads, note_read, note_reads
from ...core.units import Count, Factor
from ...core.validation import read_table
from ..cache.store import CacheChoice, Store
from ..runner.runner import StudySource, working_on
from ..study.grid import Rows, Varied, runs_of
from ..study.input_files import reading
from ..study.study import Study
from .converge import Tolerance
from .job import Job, Outcome
from .pools import Pool, open_pool
from .sweep_result import Sweep, passes, refuse_conflicts_of_a_sweep


def sweep(
    study: StudySource,
    vary: Mapping[str, Iterable[Any]] | None = None,
    out: str | PathLike[str] | None = None,
    *,
    rows: Rows | None = None,
    tolerance: float | None = None,
    jobs: int | None = None,
    memory: float | None = None,
    scheduler: str | None = None,
    solver: str | None = None,
    report: bool = True,
    cache: CacheChoice = True,
    progress: Progress | None = None,
) -> Sweep:
    """Run a study for every combination of the values in `vary`, and every one of `rows`: a CSV file, or dicts.

    With neither, the study's own `[sweep.vary]` is taken. With a `tolerance`, each run is converged.
    `jobs` runs go at once, within `memory` gigabytes; or else they go to the Dask `scheduler` at that address.
    """
    with working_on(study) as loaded, reading(loaded) as reads, ExitStack() as stack:
        if isinstance(rows, str | PathLike):
            note_read(Path(rows))
        varied = loaded.sweep.vary if not vary and rows is None else read_table(Varied, vary or {}, "")
        if not varied and rows is None:
            raise InputError("is required, or --vary or --rows: there is nothing to vary", "sweep.vary")
        runs, warnings = runs_of(varied, rows, loaded.known_keys, loaded.sweep.max_runs)
        batch = _Batch(
            loaded.with_solver(solver), runs, stack, tolerance, jobs, memory, scheduler, cache, progress or silent
        )
        refuse_conflicts_of_a_sweep(loaded, reads, out, report)
        for _ in batch.finish(range(len(runs))):
            pass
        found = batch.sweep(reads, warnings)
    if out is not None:
        found.write(out, report=report, progress=progress)
    return found


def size(
    study: StudySource,
    key: str,
    values: Iterable[float],
    out: str | PathLike[str] | None = None,
    *,
    bisect: bool = False,
    jobs: int | None = None,
    memory: float | None = None,
    scheduler: str | None = None,
    solver: str | None = None,
    report: bool = True,
    cache: CacheChoice = True,
    progress: Progress | None = None,
) -> Sweep:
    """Find the least of `values` for `key` at which every check is met. It is the sweep's `least`, or None.

    Values are tried from the smallest up, since a thicker plate can draw more stress. `bisect` takes fewer runs, and
    assumes that it does not. The rest is as for `sweep`.
    """
    with working_on(study) as loaded, reading(loaded) as reads, ExitStack() as stack:
        given = read_table(Varied, {key: values}, "")[key]
        if not all(isinstance(value, Real) and not isinstance(value, bool) for value in given):
            raise InputError("takes bare numbers here, in mm, N and MPa", key)
        if not set(loaded.origin.registry.names("checks")) & set(loaded.stages):
            raise InputError("is required, or another check: there is nothing to pass", "detail")
        runs, _ = runs_of({key: sorted(set(given))}, None, (), loaded.sweep.max_runs)
        batch = _Batch(
            loaded.with_solver(solver), runs, stack, None, jobs, memory, scheduler, cache, progress or silent
        )
        refuse_conflicts_of_a_sweep(loaded, reads, out, report)
        least = _bisect(batch) if bisect else _scan(batch)
        found = batch.sweep(reads, tuple(_doubts(batch, key, least)), key, least)
    if out is not None:
        found.write(out, report=report, progress=progress)
    return found


def _scan(batch: "_Batch") -> int | None:
    for _ in batch.finish(range(len(batch.runs))):
        for index in range(len(batch.runs)):
            if index not in batch.done:
                break
            if passes(batch.done[index]):
                # Which later runs have ended by now is chance.
                batch.done = {lower: batch.done[lower] for lower in range(index + 1)}
                return index
    return None


def _bisect(batch: "_Batch") -> int | None:
    """Among the values that can be run: one that cannot says nothing of those beside it."""
    left, least = list(range(len(batch.runs))), None
    while left:
        (index,) = batch.finish([left[len(left) // 2]])
        if batch.done[index].results is None:
            left.remove(index)
        elif passes(batch.done[index]):
            left, least = left[: left.index(index)], index
        else:
            left = left[left.index(index) + 1 :]
    return least


def _doubts(batch: "_Batch", key: str, least: int | None) -> Iterator[str]:
    if least == 0:
        yield f"the smallest value that was given passes, so a smaller {key} may pass too"
    failed = [
        index for index, outcome in batch.done.items() if outcome.results is None and (least is None or index < least)
    ]
    if failed:
        listed = ", ".join(str(batch.runs[index][key]) for index in sorted(failed))
        yield f"{key} = {listed} could not be run, and might pass"


@dataclass(eq=False)
class _Batch:
    study: Study
    runs: Sequence[Mapping[str, Any]]
    stack: ExitStack
    tolerance: float | None
    jobs: int | None
    memory: float | None
    scheduler: str | None
    cache: CacheChoice
    progress: Progress
    done: dict[int, Outcome] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.tolerance = read_table(Tolerance | None, self.tolerance, "tolerance")
        self.jobs = read_table(Count | None, self.jobs, "jobs")
        self.memory = read_table(Factor | None, self.memory, "memory")
        if self.scheduler is not None and (self.jobs or self.memory):
            raise InputError("is for local runs; on a cluster its workers decide", "jobs" if self.jobs else "memory")
        self._store, self._pool = Store(self.cache), None
        # A worker of a cluster has a usual folder of its own.
        cache = self.cache if isinstance(self.cache, bool) else str(self._store.folder)
        self._jobs: dict[int, Job | InputError] = {}
        for index, changes in enumerate(self.runs):
            try:
                self._jobs[index] = Job.of(self.study, changes, self.tolerance, cache)
            except InputError as error:
                self._jobs[index] = InputError(error.message, error.key)
        if all(isinstance(job, InputError) for job in self._jobs.values()):
            raise next(job for job in self._jobs.values() if isinstance(job, InputError))

    def finish(self, indices: Iterable[int]) -> Iterator[int]:
        """Each of some runs, once it is in `done`."""
        waiting: dict[int, Job] = {}
        for index in indices:
            job = self._jobs[index]
            outcome = (
                Outcome(reason=one_line(job)) if isinstance(job, InputError) else Outcome.recalled(self._store, job.key)
            )
            if outcome:
                self.done[index] = outcome
                yield index
            elif isinstance(job, Job):
                waiting[index] = job
        if not waiting:
            return
        self._tell()
        self._pool: Pool | None = self._pool or self.stack.enter_context(
            open_pool(self.jobs, self.memory, self.scheduler, self.progress)
        )
        for index, outcome in self._pool.outcomes(waiting):
            note_reads(outcome.reads)
            outcome.keep(self._store, waiting[index].key)
            self.done[index] = outcome
            self._tell()
            yield index

    def sweep(self, reads: Reads, warnings: Sequence[str], key: str | None = None, least: int | None = None) -> Sweep:
        runs = [(self.runs[index], self.done[index]) for index in sorted(self.done)]
        warnings = (*self.study.origin.warnings, *warnings, *self._store.warnings)
        least_value = None if key is None or least is None else self.runs[least][key]
        return Sweep(self.study, runs, warnings, key, least_value, reads)

    def _tell(self) -> None:
        reused = sum(outcome.reused for outcome in self.done.values())
        self.progress(
            f"{len(self.done)} of {len(self.runs)} runs done" + f", {reused} of them from the cache" * bool(reused),
            len(self.done) / len(self.runs),
        )
