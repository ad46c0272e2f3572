"""The commands that give one result: run, converge and mesh.

A command's docstring is its help text. Imports are inside the commands, so that the help need not wait for numpy.
"""

from pathlib import Path
from typing import Annotated

import typer

from .options import (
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
    parsed_changes,
)

_StrictRun = Annotated[bool, typer.Option("--strict", help="Exit with status 3 if a check is not met.")]
_StrictConverge = Annotated[
    bool, typer.Option("--strict", help="Exit with status 3 unless all has converged and passes.")
]
_Watch = Annotated[bool, typer.Option("--watch", help="Draw the model again in a browser after each save.")]
_Tolerance = Annotated[float, typer.Option(metavar="SHARE", help="The error allowed: 0.01 is 1 %.")]
_MaxElements = Annotated[int | None, typer.Option(metavar="N", help="The budget; 400,000 if memory allows.")]
_MaxHalvings = Annotated[int, typer.Option(metavar="N", help="Halve the elements at most so often.")]


def run_command(
    study: StudyArgument,
    out: Folder = None,
    changes: Changes = None,
    solver: SolverName = None,
    no_report: NoReport = False,
    no_cache: NoCache = False,
    strict: _StrictRun = False,
    plugins: Plugins = None,
    verbose: Verbose = False,
) -> None:
    """Mesh, solve and check a study."""
    from ..runner.runner import run
    from .console import print_summary
    from .progress import show_progress

    loaded = load_study(study, changes, plugins)
    folder = out or Path(f"{loaded.name}-results")
    with show_progress() as progress:
        result = run(loaded, folder, solver=solver, report=not no_report, cache=not no_cache, progress=progress)
    print_summary(result, verbose)
    _print_main_file(folder, has_report=not no_report, verbose=verbose)
    if strict and not result.passed:
        raise typer.Exit(NOT_MET)


def converge_command(
    study: StudyArgument,
    tolerance: _Tolerance = 0.01,
    out: Folder = None,
    changes: Changes = None,
    max_elements: _MaxElements = None,
    max_halvings: _MaxHalvings = 5,
    solver: SolverName = None,
    no_report: NoReport = False,
    no_cache: NoCache = False,
    strict: _StrictConverge = False,
    plugins: Plugins = None,
    verbose: Verbose = False,
) -> None:
    """Refine the mesh until each probe has settled, and give its limit and error."""
    from ..batch.converge import converge
    from .console import print_summary
    from .progress import show_progress

    loaded = load_study(study, changes, plugins)
    folder = out or Path(f"{loaded.name}-results")
    with show_progress() as progress:
        result = converge(
            loaded,
            folder,
            tolerance=tolerance,
            max_elements=max_elements,
            max_halvings=max_halvings,
            solver=solver,
            report=not no_report,
            cache=not no_cache,
            progress=progress,
        )
    print_summary(result, verbose)
    _print_main_file(folder, has_report=not no_report, verbose=verbose)
    if strict and not (result.passed and result["refinement.converged"]):
        raise typer.Exit(NOT_MET)


def mesh_command(
    study: StudyArgument,
    out: Folder = None,
    changes: Changes = None,
    no_cache: NoCache = False,
    plugins: Plugins = None,
    verbose: Verbose = False,
    watch: _Watch = False,
) -> None:
    """Mesh and draw a study, without solving it."""
    if watch:
        from ..watch.request import Request
        from ..watch.watching import watch_study

        watch_study(Request(Path(study), parsed_changes(changes), plugins or [], out, cache=not no_cache))
        return

    from ..runner.runner import mesh
    from .console import print_summary
    from .progress import show_progress

    loaded = load_study(study, changes, plugins)
    folder = out or Path(f"{loaded.name}-mesh")
    with show_progress() as progress:
        result = mesh(loaded, folder, cache=not no_cache, progress=progress)
    print_summary(result, verbose)
    print(f"Drawings: {folder / 'report.html'}")


def _print_main_file(folder: Path, has_report: bool, verbose: bool) -> None:
    file_name = "report.html" if has_report else "results.json"
    if not verbose:
        print("For all results, reasons and warnings, add --verbose, or open the file below.")
    print(f"Results: {folder / file_name}")
