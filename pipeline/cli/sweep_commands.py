"""The commands that run a study many times: sweep and size.

A command's docstring is its help text. Imports are inside the commands, so that the help need not wait for numpy.
"""

from pathlib import Path
from typing import Annotated

import typer

from .options import (
    FAILED,
    NOT_MET,
    Changes,
    Folder,
    NoCache,
    NoReport,
    Plugins,
    SolverName,
    StudyArgument,
    Verbose,
    load_study,
)

_SweptValues = Annotated[
    list[str] | None, typer.Option(metavar="KEY=V1,V2,...", help="Values of a key, or FIRST:LAST:STEP.")
]
_SizedValues = Annotated[
    list[str], typer.Option(metavar="KEY=FIRST:LAST:STEP", help="The values to choose from, or V1,V2,...")
]
_Rows = Annotated[Path | None, typer.Option(metavar="FILE.csv", help="A run a row, under keys as headings.")]
_Tolerance = Annotated[float | None, typer.Option(metavar="SHARE", help="Converge each run to this.")]
_Jobs = Annotated[int | None, typer.Option(metavar="N", help="Runs at once; one a core if not given.")]
_Memory = Annotated[float | None, typer.Option(metavar="GB", help="For all runs together; what is free if not given.")]
_Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Send the runs to this Dask cluster.")]
_Strict = Annotated[bool, typer.Option("--strict", help="Exit with status 1 if a run fails, 3 if a check does.")]
_Bisect = Annotated[bool, typer.Option("--bisect", help="Take fewer runs, assuming that more is always safer.")]


def sweep_command(
    study: StudyArgument,
    vary: _SweptValues = None,
    rows: _Rows = None,
    tolerance: _Tolerance = None,
    out: Folder = None,
    changes: Changes = None,
    jobs: _Jobs = None,
    memory: _Memory = None,
    scheduler: _Scheduler = None,
    solver: SolverName = None,
    no_report: NoReport = False,
    no_cache: NoCache = False,
    strict: _Strict = False,
    plugins: Plugins = None,
    verbose: Verbose = False,
) -> None:
    """Run a study for each of many values. Started again, it goes on where it stopped."""
    from ..batch.sweep import sweep
    from ..study.grid import parse_vary
    from .progress import show_progress
    from .sweep_console import print_sweep

    loaded = load_study(study, changes, plugins)
    values_by_key = parse_vary(vary or ())
    folder = out or Path(f"{loaded.name}-sweep")
    with show_progress() as progress:
        finished_sweep = sweep(
            loaded,
            values_by_key,
            folder,
            rows=rows,
            tolerance=tolerance,
            jobs=jobs,
            memory=memory,
            scheduler=scheduler,
            solver=solver,
            report=not no_report,
            cache=not no_cache,
            progress=progress,
        )
    print_sweep(finished_sweep, folder, has_report=not no_report, verbose=verbose)
    statuses = finished_sweep["status"]
    if "ok" not in statuses:
        raise typer.Exit(FAILED)
    if strict and "failed" in statuses:
        raise typer.Exit(FAILED)
    # A run without checks has None for `passed`.
    if strict and any(row.get("passed") is False for row in finished_sweep.rows):
        raise typer.Exit(NOT_MET)


def size_command(
    study: StudyArgument,
    vary: _SizedValues,
    bisect: _Bisect = False,
    out: Folder = None,
    changes: Changes = None,
    jobs: _Jobs = None,
    memory: _Memory = None,
    scheduler: _Scheduler = None,
    solver: SolverName = None,
    no_report: NoReport = False,
    no_cache: NoCache = False,
    plugins: Plugins = None,
    verbose: Verbose = False,
) -> None:
    """Find the least value of one key at which every check is met. The exit status is 1 if there is none."""
    from ...core import InputError
    from ..batch.size import size
    from ..study.grid import parse_vary
    from .progress import show_progress
    from .sweep_console import print_sweep

    if len(vary) > 1:
        raise InputError("size takes one --vary; fix the other keys with --set")
    loaded = load_study(study, changes, plugins)
    key, values = parse_vary(vary).popitem()
    folder = out or Path(f"{loaded.name}-size")
    with show_progress() as progress:
        sizing = size(
            loaded,
            key,
            values,
            folder,
            bisect=bisect,
            jobs=jobs,
            memory=memory,
            scheduler=scheduler,
            solver=solver,
            report=not no_report,
            cache=not no_cache,
            progress=progress,
        )
    print_sweep(sizing, folder, has_report=not no_report, verbose=verbose)
    if sizing.least is None:
        raise typer.Exit(FAILED)
