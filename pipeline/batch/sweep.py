"""`sweep`: one study, run for each of many values of its keys."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from ...core import InputError
from ...core.progress import Progress, silent
from ...core.reads import note_read
from ...core.validation import read_table
from ..cache.store import CacheChoice
from ..runner.runner import StudySource, working_on
from ..study.grid import Rows, Varied, runs_of
from ..study.input_files import reading
from ..study.study import Study
from .batch import Batch
from .pools import Resources
from .sweep_result import Sweep, refuse_conflicts_of_a_sweep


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
    """Run a study for every combination of some values. A run that fails becomes a row with its reason.

    With neither `vary` nor `rows`, the study's own `[sweep.vary]` is taken.

    Args:
        study: A study, a study file, or the name of a bundled study.
        vary: The values of each dotted key.
        out: The folder to write the outputs to. Nothing is written without it.
        rows: A CSV file, or dicts of values by dotted key. Each row is run with every combination of `vary`.
        tolerance: If it is given, each run is converged to this share of each value: 0.01 is 1 %.
        jobs: The number of runs at once. The default is one for each core.
        memory: The gigabytes for all runs together. The default is all that is free.
        scheduler: The address of a Dask cluster to send the runs to, in place of `jobs` and `memory`.
        solver: The name of a solver to use in place of the study's.
        report: False leaves out the report and its plots.
        cache: False to reuse and keep nothing, or a folder to use instead of the usual one.
        progress: It is called with the step in hand, and its finished share or None.

    Returns:
        The runs, with a row for each.

    Example:
        ```python
        runs = sweep("plate-with-hole", {"model.plate.strip.holes.0.radius": np.array([10, 30, 50])})
        print(runs["scf.net.static.pull"])
        ```
    """
    with working_on(study) as loaded, reading(loaded) as reads:
        if isinstance(rows, str | PathLike):
            note_read(Path(rows))
        values_by_key = _values_to_vary(loaded, vary, has_rows=rows is not None)
        changes_by_run, warnings = runs_of(values_by_key, rows, loaded.known_keys, loaded.sweep.max_runs)
        batch = Batch(
            loaded.with_solver(solver),
            changes_by_run,
            tolerance=tolerance,
            resources=Resources(jobs, memory, scheduler),
            cache=cache,
            progress=progress or silent,
        )
        refuse_conflicts_of_a_sweep(loaded, reads, out, report)
        with batch:
            batch.finish(batch.indices)
            finished_sweep = batch.as_sweep(reads, warnings)
    if out is not None:
        finished_sweep.write(out, report=report, progress=progress)
    return finished_sweep


def _values_to_vary(study: Study, vary: Mapping[str, Iterable[Any]] | None, has_rows: bool) -> dict[str, list[Any]]:
    """The caller's values by key. If the caller gives neither values nor rows, those of the study."""
    is_given = bool(vary) or has_rows
    values_by_key = read_table(Varied, vary or {}, "") if is_given else study.sweep.vary
    if not values_by_key and not has_rows:
        raise InputError("is required, or --vary or --rows: there is nothing to vary", "sweep.vary")
    return values_by_key
