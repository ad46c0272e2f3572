"""The `boxgirder` command."""

import io
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)

StudyArgument = Annotated[str, typer.Argument(metavar="STUDY", help="A TOML file, or the name of a bundled study.")]
Changes = Annotated[list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change one key of the study.")]
Plugins = Annotated[list[Path] | None, typer.Option("--plugin", metavar="FILE.py", help="Load plug-ins from a file.")]
Folder = Annotated[Path | None, typer.Option(metavar="DIR", help="Where to write; named after the study if not given.")]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Reuse nothing from earlier runs, and keep nothing.")]
NoReport = Annotated[bool, typer.Option("--no-report", help="Leave out the report and the plots.")]
SolverName = Annotated[str | None, typer.Option(metavar="sparse|opensees", help="Use this solver.")]
Jobs = Annotated[int | None, typer.Option(metavar="N", help="Runs at once; one a core if not given.")]
Memory = Annotated[float | None, typer.Option(metavar="GB", help="For all runs together; what is free if not given.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Send the runs to this Dask cluster.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"boxgirder {version('boxgirder')}")
        raise typer.Exit


@app.callback()
def _options(
    show_version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
    debug: Annotated[bool, typer.Option("--debug", help="Show the traceback of an error.")] = False,
) -> None:
    """Shell models of steel box-girder bridges, from parameters to Eurocode checks.

    Exit status: 0 done, 1 the analysis failed, 2 bad input, 3 a check is not met (with --strict).
    """


def _load(source: str, changes: Sequence[str] | None, plugins: Sequence[Path] | None) -> Any:
    from ...core.keys import parse_assignment
    from ..study.study import Study

    return Study.load(source, dict(map(parse_assignment, changes or ())), plugins=plugins or ())


@app.command("run")
def _run(
    study: StudyArgument,
    out: Folder = None,
    changes: Changes = None,
    solver: SolverName = None,
    no_report: NoReport = False,
    no_cache: NoCache = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with status 3 if a check is not met.")] = False,
    plugins: Plugins = None,
) -> None:
    """Mesh, solve and check a study."""
    from ..runner.runner import run
    from .console import print_summary, show_progress

    loaded = _load(study, changes, plugins)
    folder = out or Path(f"{loaded.name}-results")
    with show_progress() as progress:
        result = run(loaded, folder, solver=solver, report=not no_report, cache=not no_cache, progress=progress)
    print_summary(result)
    print(f"Results: {folder / ('results.json' if no_report else 'report.html')}")
    if strict and not result.passed:
        raise typer.Exit(3)


@app.command("converge")
def _converge(
    study: StudyArgument,
    tolerance: Annotated[float, typer.Option(metavar="SHARE", help="The error allowed: 0.01 is 1 %.")] = 0.01,
    out: Folder = None,
    changes: Changes = None,
    max_elements: Annotated[int | None, typer.Option(metavar="N", help="The budget; 400,000 if memory allows.")] = None,
    max_halvings: Annotated[int, typer.Option(metavar="N", help="Halve the elements at most so often.")] = 5,
    solver: SolverName = None,
    no_report: NoReport = False,
    no_cache: NoCache = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with status 3 unless all has converged and passes.")
    ] = False,
    plugins: Plugins = None,
) -> None:
    """Refine the mesh until each probe has settled, and give its limit and error."""
    from ..batch.converge import converge
    from .console import print_summary, show_progress

    loaded = _load(study, changes, plugins)
    folder = out or Path(f"{loaded.name}-results")
    budget: dict[str, Any] = {"tolerance": tolerance, "max_elements": max_elements, "max_halvings": max_halvings}
    with show_progress() as progress:
        result = converge(
            loaded, folder, **budget, solver=solver, report=not no_report, cache=not no_cache, progress=progress
        )
    print_summary(result)
    print(f"Results: {folder / ('results.json' if no_report else 'report.html')}")
    if strict and not (result.passed and result["refinement.converged"]):
        raise typer.Exit(3)


@app.command("sweep")
def _sweep(
    study: StudyArgument,
    vary: Annotated[
        list[str] | None, typer.Option(metavar="KEY=V1,V2,...", help="Values of a key, or FIRST:LAST:STEP.")
    ] = None,
    rows: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="A run a row, under keys as headings.")] = None,
    tolerance: Annotated[float | None, typer.Option(metavar="SHARE", help="Converge each run to this.")] = None,
    out: Folder = None,
    changes: Changes = None,
    jobs: Jobs = None,
    memory: Memory = None,
    scheduler: Scheduler = None,
    solver: SolverName = None,
    no_report: NoReport = False,
    no_cache: NoCache = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with status 1 if a run fails, 3 if a check does.")
    ] = False,
    plugins: Plugins = None,
) -> None:
    """Run a study for each of many values. Started again, it goes on where it stopped."""
    from ..batch.sweep import sweep
    from ..study.grid import parse_vary
    from .console import show_progress
    from .sweep_console import print_sweep

    loaded = _load(study, changes, plugins)
    folder = out or Path(f"{loaded.name}-sweep")
    means: dict[str, Any] = {
        "jobs": jobs,
        "memory": memory,
        "scheduler": scheduler,
        "solver": solver,
        "cache": not no_cache,
    }
    with show_progress() as progress:
        found = sweep(
            loaded,
            parse_vary(vary or ()),
            folder,
            rows=rows,
            tolerance=tolerance,
            **means,
            report=not no_report,
            progress=progress,
        )
    print_sweep(found, folder, report=not no_report)
    if "ok" not in found["status"] or (strict and "failed" in found["status"]):
        raise typer.Exit(1)
    if strict and any(row.get("passed") is False for row in found.rows):
        raise typer.Exit(3)


@app.command("size")
def _size(
    study: StudyArgument,
    vary: Annotated[
        list[str], typer.Option(metavar="KEY=FIRST:LAST:STEP", help="The values to choose from, or V1,V2,...")
    ],
    bisect: Annotated[
        bool, typer.Option("--bisect", help="Take fewer runs, assuming that more is always safer.")
    ] = False,
    out: Folder = None,
    changes: Changes = None,
    jobs: Jobs = None,
    memory: Memory = None,
    scheduler: Scheduler = None,
    solver: SolverName = None,
    no_report: NoReport = False,
    no_cache: NoCache = False,
    plugins: Plugins = None,
) -> None:
    """Find the least value of one key at which every check is met. The exit status is 1 if there is none."""
    from ..batch.sweep import size
    from ..study.grid import parse_vary
    from .console import show_progress
    from .sweep_console import print_sweep

    if len(vary) > 1:
        from ...core import InputError

        raise InputError("size takes one --vary; fix the other keys with --set")
    loaded, ((key, values),) = _load(study, changes, plugins), parse_vary(vary).items()
    folder = out or Path(f"{loaded.name}-size")
    means: dict[str, Any] = {
        "jobs": jobs,
        "memory": memory,
        "scheduler": scheduler,
        "solver": solver,
        "cache": not no_cache,
    }
    with show_progress() as progress:
        found = size(loaded, key, values, folder, bisect=bisect, **means, report=not no_report, progress=progress)
    print_sweep(found, folder, report=not no_report)
    if found.least is None:
        raise typer.Exit(1)


@app.command("mesh")
def _mesh(
    study: StudyArgument,
    out: Folder = None,
    changes: Changes = None,
    no_cache: NoCache = False,
    plugins: Plugins = None,
) -> None:
    """Mesh and draw a study, without solving it."""
    from ..runner.runner import mesh
    from .console import print_summary, show_progress

    loaded = _load(study, changes, plugins)
    folder = out or Path(f"{loaded.name}-mesh")
    with show_progress() as progress:
        result = mesh(loaded, folder, cache=not no_cache, progress=progress)
    print_summary(result)
    print(f"Drawings: {folder / 'report.html'}")


@app.command("export")
def _export(
    study: StudyArgument,
    formats: Annotated[
        list[str] | None, typer.Option("--format", metavar="opensees|abaqus|step", help="All if not given.")
    ] = None,
    out: Folder = None,
    changes: Changes = None,
    plugins: Plugins = None,
) -> None:
    """Write the model for OpenSeesPy, Abaqus or CalculiX, and as STEP."""
    from ..commands.export import export_with_reasons
    from .console import print_warnings, show_progress

    loaded = _load(study, changes, plugins)
    with show_progress() as progress:
        written, reasons = export_with_reasons(loaded, out or Path(f"{loaded.name}-export"), formats, progress)
    print(*(f"Wrote {path}" for path in written), sep="\n")
    print_warnings(reasons)


@app.command("view")
def _view(
    results: Annotated[Path, typer.Argument(metavar="DIR", help="A folder of results, or its model.vtu.")],
    field: Annotated[str | None, typer.Option(metavar="NAME", help="What to colour by; see --list.")] = None,
    screenshot: Annotated[Path | None, typer.Option(metavar="FILE.png", help="Save a picture instead.")] = None,
    list_fields: Annotated[bool, typer.Option("--list", help="Name the fields.")] = False,
) -> None:
    """Open a result in pyvista."""
    from ..commands.view import field_names, view

    if list_fields:
        print(*field_names(results), sep="\n")
    else:
        view(results, field, screenshot=screenshot)
        if screenshot:
            print(f"Wrote {screenshot}")


@app.command("validate")
def _validate(study: StudyArgument, changes: Changes = None, plugins: Plugins = None) -> None:
    """Check a study without meshing it."""
    from ..runner.runner import validate
    from .console import print_warnings

    print_warnings(validate(_load(study, changes, plugins)))
    print(f"{study}: valid")


@app.command("list")
def _list(plugins: Plugins = None) -> None:
    """List the bundled studies and the plug-ins."""
    from ...core.plugins import GROUPS
    from ..study.library import bundled_studies
    from ..study.registry import Registry
    from .console import print_rows

    registry = Registry(plugins or ())
    print("studies")
    print_rows(list(bundled_studies().items()), "  ")
    for group in GROUPS:
        print(group)
        print_rows([(name, registry.summary(name, group)) for name in registry.names(group)], "  ")


@app.command("init")
def _init(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A bundled study, or a kind of model.")],
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The file to write; NAME.toml if not given.")] = None,
) -> None:
    """Write a study file to start from."""
    from ..study.library import init

    print(f"Wrote {init(name, out)}")


@app.command("schema")
def _schema(
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The file to write; printed if not given.")] = None,
    markdown: Annotated[bool, typer.Option("--markdown", help="As a page to read.")] = False,
    plugins: Plugins = None,
) -> None:
    """Write the study file's JSON Schema, for editors."""
    import json

    from ...core.reads import recording
    from ..study.reference import reference
    from ..study.schema import schema
    from ..writing.destination import Destination
    from ..writing.ownership import earlier_schema

    with recording() as reads:
        found = schema(plugins=plugins or ())
    text = reference(found) if markdown else json.dumps(found, indent=1) + "\n"
    if out is None:
        print(text, end="")
        return
    destination = Destination(out.parent, earlier_schema, list(reads))
    destination.refuse_conflicts([out.name])
    with destination.staged() as folder:
        (folder / out.name).write_text(text, encoding="utf-8")
    print(f"Wrote {out}")


@app.command("verify")
def _verify(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write.")] = Path("validation-results"),
    only: Annotated[list[str] | None, typer.Option(metavar="CASE", help="Run this case alone.")] = None,
) -> None:
    """Run the validation cases on this machine. The exit status is 1 if one misses its reference."""
    from ..commands.verify import verify
    from .console import print_rows, show_progress

    with show_progress() as progress:
        found = verify(out, only=only or (), progress=progress)
    rows = [
        (
            own.kind,
            own.case,
            own.quantity,
            own.reference,
            *(("none", own.fault) if own.ours is None else (own.ours, f"{own.deviation:+.1%}")),
            "skipped" if own.skipped else "ok" if own.passed else "NOT MET",
        )
        for own in found
    ]
    print_rows([("Kind", "Case", "Quantity", "Reference", "Ours", "Deviation", ""), *rows])
    print(f"Results: {out / 'validation.md'}")
    if not all(own.passed for own in found):
        raise typer.Exit(1)


@app.command("doctor")
def _doctor() -> None:
    """Say what this machine can run, and how to get what it lacks."""
    from ..commands.doctor import doctor
    from .console import print_rows

    found = doctor()
    print_rows([(item.name, "ok" if item.works else "WRONG" if item.wrong else "MISSING", item.note) for item in found])
    if any(item.wrong or (item.needed and not item.works) for item in found):
        raise typer.Exit(1)


def main(arguments: Sequence[str] | None = None) -> None:
    given = list(sys.argv[1:] if arguments is None else arguments)
    debug = "--debug" in given
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # As an exception, a polite kill removes scratch files and child processes on its way out.
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        app([word for word in given if word != "--debug"], prog_name="boxgirder")
    except Exception as error:
        if debug:
            raise
        from ...core.errors import BoxgirderError, one_line

        known = isinstance(error, BoxgirderError)
        print(f"error: {one_line(error)}{'' if known else '; --debug shows where'}", file=sys.stderr)
        sys.exit(error.exit_status if known else 1)
    finally:
        signal.signal(signal.SIGTERM, before)
