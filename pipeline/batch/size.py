"""`size`: the search for the least value of one key at which every check is met."""

from collections.abc import Iterable
from numbers import Real
from os import PathLike
from typing import Any

from ...core import InputError
from ...core.progress import Progress, silent
from ...core.validation import read_table
from ..cache.store import CacheChoice
from ..runner.runner import StudySource, working_on
from ..study.grid import Varied, runs_of
from ..study.input_files import reading
from ..study.study import Study
from .batch import Batch
from .pools import Resources
from .sweep_result import Sweep, refuse_conflicts_of_a_sweep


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
    """Find the least value of one key at which every check is met.

    The values are tried from the smallest up, because a thicker plate can attract more stress.

    Args:
        study: A study, a study file, or the name of a bundled study.
        key: The dotted key to vary.
        values: The values to choose from, as bare numbers in mm, N and MPa.
        out: The folder to write the outputs to. Nothing is written without it.
        bisect: True takes fewer runs, and assumes that a larger value is always safer.
        jobs: The number of runs at once. The default is one for each core.
        memory: The gigabytes for all runs together. The default is all that is free.
        scheduler: The address of a Dask cluster to send the runs to, in place of `jobs` and `memory`.
        solver: The name of a solver to use in place of the study's.
        report: False leaves out the report and its plots.
        cache: False to reuse and keep nothing, or a folder to use instead of the usual one.
        progress: It is called with the step in hand, and its finished share or None.

    Returns:
        The runs that were made. Their `least` is the value that was found, or None if no value passes.

    Example:
        ```python
        runs = size("orthotropic-deck", "model.troughs.thickness", np.arange(6, 13))
        print(runs.least)
        ```
    """
    with working_on(study) as loaded, reading(loaded) as reads:
        rising_values = _rising_numbers(key, values)
        _refuse_without_checks(loaded)
        changes_by_run, _ = runs_of({key: rising_values}, rows=None, tables=(), most=loaded.sweep.max_runs)
        batch = Batch(
            loaded.with_solver(solver),
            changes_by_run,
            tolerance=None,
            resources=Resources(jobs, memory, scheduler),
            cache=cache,
            progress=progress or silent,
        )
        refuse_conflicts_of_a_sweep(loaded, reads, out, report)
        with batch:
            least_index = _search_by_bisection(batch) if bisect else _search_upwards(batch)
            least = None if least_index is None else rising_values[least_index]
            sizing = batch.as_sweep(reads, _warnings(batch, key, least_index), sized_key=key, least=least)
    if out is not None:
        sizing.write(out, report=report, progress=progress)
    return sizing


def _rising_numbers(key: str, values: Iterable[float]) -> list[Any]:
    """The values in rising order, each once. Anything but a bare number is refused."""
    given_values = read_table(Varied, {key: values}, "")[key]
    for value in given_values:
        if not isinstance(value, Real) or isinstance(value, bool):
            raise InputError("takes bare numbers here, in mm, N and MPa", key)
    return sorted(set(given_values))


def _refuse_without_checks(study: Study) -> None:
    check_keys = study.origin.registry.names("checks")
    if not any(stage_key in check_keys for stage_key in study.stages):
        raise InputError("is required, or another check: there is nothing to pass", "detail")


def _search_upwards(batch: Batch) -> int | None:
    """The index of the first run that passes. The search ends as soon as that run and all before it are done."""
    for _ in batch.as_finished(batch.indices):
        least_index = _first_certain_pass(batch)
        if least_index is not None:
            # It is chance which of the later runs have ended, and the result must not depend on chance.
            batch.forget_runs_after(least_index)
            return least_index
    return None


def _first_certain_pass(batch: Batch) -> int | None:
    """The index of the first run that has passed, unless a run before it is still at work."""
    for index in batch.indices:
        if index not in batch.outcomes:
            return None
        if batch.outcomes[index].passed:
            return index
    return None


def _search_by_bisection(batch: Batch) -> int | None:
    """The index of the first run that passes, if all after it pass too."""
    candidates = list(batch.indices)
    least_index = None
    while candidates:
        middle = len(candidates) // 2
        index = candidates[middle]
        batch.finish([index])
        outcome = batch.outcomes[index]
        if outcome.has_failed:
            # A value that cannot be run says nothing about the values beside it.
            del candidates[middle]
        elif outcome.passed:
            least_index = index
            candidates = candidates[:middle]
        else:
            candidates = candidates[middle + 1 :]
    return least_index


def _warnings(batch: Batch, key: str, least_index: int | None) -> list[str]:
    """The reasons why a smaller value than the one that was found might pass."""
    warnings = []
    if least_index == 0:
        warnings.append(f"the smallest value that was given passes, so a smaller {key} may pass too")
    failed_values = []
    for index in sorted(batch.outcomes):
        is_smaller = least_index is None or index < least_index
        if is_smaller and batch.outcomes[index].has_failed:
            failed_values.append(str(batch.changes_by_run[index][key]))
    if failed_values:
        warnings.append(f"{key} = {', '.join(failed_values)} could not be run, and might pass")
    return warnings
