"""The runs of one sweep or sizing, and which of them are done."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from typing import Any

from ...core import InputError
from ...core.errors import one_line
from ...core.progress import Progress
from ...core.reads import Reads, note_reads
from ...core.validation import read_table
from ..cache.store import CacheChoice, Store
from ..study.study import Study
from .converge import Tolerance
from .job import Job, Outcome
from .pools import Pool, Resources, open_pool
from .sweep_result import Sweep
from .sweep_rows import Run


class Batch:
    """Many runs of one study, each with its own changes. A run is known by its index in `changes_by_run`.

    Use it in a `with` block. Runs that are still at work when the block ends are stopped. A run whose changes are not
    valid counts as failed. If no run is valid, the first one's InputError is raised.

    Args:
        study: The study without the changes.
        changes_by_run: For each run, its values by dotted key.
        tolerance: The share to converge each run to, or None.
        resources: Where the runs go.
        cache: False to reuse and keep nothing, True for the usual folder, or another folder.
        progress: It is told how many runs are done.

    Attributes:
        outcomes: What came of each run that is done, by its index.
    """

    def __init__(
        self,
        study: Study,
        changes_by_run: Sequence[Mapping[str, Any]],
        *,
        tolerance: float | None,
        resources: Resources,
        cache: CacheChoice,
        progress: Progress,
    ) -> None:
        tolerance = read_table(Tolerance | None, tolerance, "tolerance")
        self._resources = resources.validated()
        self._study = study
        self._progress = progress
        self._store = Store(cache)
        self._pool: Pool | None = None
        self._exit_stack = ExitStack()
        self.changes_by_run = changes_by_run
        self.outcomes: dict[int, Outcome] = {}

        # True is passed on as it is, because a worker of a cluster has a usual folder of its own.
        cache_of_jobs = cache if isinstance(cache, bool) else str(self._store.folder)
        self._jobs: dict[int, Job] = {}
        self._refusals: dict[int, InputError] = {}
        for index, changes in enumerate(changes_by_run):
            try:
                self._jobs[index] = Job.of(study, changes, tolerance, cache_of_jobs)
            except InputError as error:
                # The name of the study's file is dropped, so that it is not repeated in each row.
                self._refusals[index] = InputError(error.message, error.key)
        if not self._jobs:
            raise self._refusals[0]

    def __enter__(self) -> "Batch":
        return self

    def __exit__(self, *exception: Any) -> None:
        self._exit_stack.__exit__(*exception)

    @property
    def indices(self) -> range:
        """The index of every run."""
        return range(len(self.changes_by_run))

    def finish(self, indices: Iterable[int]) -> None:
        """Do some runs, and return when all of them are in `outcomes`."""
        for _ in self.as_finished(indices):
            pass

    def as_finished(self, indices: Iterable[int]) -> Iterator[int]:
        """Do some runs, and yield each one's index as soon as it is in `outcomes`."""
        jobs_to_run: dict[int, Job] = {}
        for index in indices:
            outcome = self._outcome_without_running(index)
            if outcome is None:
                jobs_to_run[index] = self._jobs[index]
            else:
                self.outcomes[index] = outcome
                yield index
        if not jobs_to_run:
            return
        self._report_progress()
        for index, outcome in self._opened_pool().outcomes(jobs_to_run):
            note_reads(outcome.reads)
            outcome.save_in_cache(self._store, jobs_to_run[index].key)
            self.outcomes[index] = outcome
            self._report_progress()
            yield index

    def forget_runs_after(self, last_index: int) -> None:
        """Drop the outcome of every run with a higher index."""
        self.outcomes = {index: outcome for index, outcome in self.outcomes.items() if index <= last_index}

    def as_sweep(
        self, reads: Reads, warnings: Sequence[str], *, sized_key: str | None = None, least: float | None = None
    ) -> Sweep:
        """The result, with a row for each run that is done.

        Args:
            reads: The files that were read.
            warnings: Those about the sweep as a whole.
            sized_key: The key that a sizing has varied.
            least: Its least value that passes, if there is one.
        """
        runs = [Run(self.changes_by_run[index], self.outcomes[index]) for index in sorted(self.outcomes)]
        all_warnings = (*self._study.origin.warnings, *warnings, *self._store.warnings)
        return Sweep(self._study, runs, all_warnings, sized=sized_key, least=least, reads=reads)

    def _outcome_without_running(self, index: int) -> Outcome | None:
        """That of a run which is not valid, or which the cache has."""
        if index in self._refusals:
            return Outcome(reason=one_line(self._refusals[index]))
        return Outcome.from_cache(self._store, self._jobs[index].key)

    def _opened_pool(self) -> Pool:
        """The pool is opened when the first run needs it, so a sweep that is wholly in the cache opens none."""
        if self._pool is None:
            self._pool = self._exit_stack.enter_context(open_pool(self._resources, self._progress))
        return self._pool

    def _report_progress(self) -> None:
        done_count = len(self.outcomes)
        run_count = len(self.changes_by_run)
        reused_count = sum(outcome.reused for outcome in self.outcomes.values())
        step = f"{done_count} of {run_count} runs done"
        if reused_count:
            step += f", {reused_count} of them from the cache"
        self._progress(step, done_count / run_count)
