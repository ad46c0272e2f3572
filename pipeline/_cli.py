"""The `boxgirder` command."""

import io
import signal
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Annotated, Any

import typer

from ..core import BoxgirderError

app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)

StudyArgument = Annotated[str, typer.Argument(metavar="STUDY", help="A TOML file, or the name of a bundled study.")]
Changes = Annotated[list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change one key of the study.")]
Plugins = Annotated[list[Path] | None, typer.Option("--plugin", metavar="FILE.py", help="Load plug-ins from a file.")]
Folder = Annotated[Path | None, typer.Option(metavar="DIR", help="Where to write; named after the study if not given.")]


def _print_version(wanted: bool) -> None:
    if wanted:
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
    from ._keys import parse_assignment
    from ._study import Study

    return Study.load(source, dict(map(parse_assignment, changes or ())), plugins=plugins or ())


@app.command("run")
def _run(
    study: StudyArgument,
    out: Folder = None,
    changes: Changes = None,
    solver: Annotated[str | None, typer.Option(metavar="sparse|opensees", help="Use this solver.")] = None,
    no_report: Annotated[bool, typer.Option("--no-report", help="Leave out report.html.")] = False,
    no_cache: Annotated[
        bool, typer.Option("--no-cache", help="Reuse nothing from earlier runs, as is the rule.")
    ] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with status 3 if a check is not met.")] = False,
    plugins: Plugins = None,
) -> None:
    """Mesh, solve and check a study."""
    from ._console import print_summary, show_progress
    from ._runner import run

    loaded = _load(study, changes, plugins)
    folder = out or Path(f"{loaded.name}-results")
    with show_progress() as progress:
        result = run(loaded, folder, solver=solver, report=not no_report, progress=progress)
    print_summary(result)
    print(f"Results: {folder / ('results.json' if no_report else 'report.html')}")
    if strict and not result.passed:
        raise typer.Exit(3)


@app.command("mesh")
def _mesh(study: StudyArgument, out: Folder = None, changes: Changes = None, plugins: Plugins = None) -> None:
    """Mesh and draw a study, without solving it."""
    from ._console import print_summary, show_progress
    from ._runner import mesh

    loaded = _load(study, changes, plugins)
    folder = out or Path(f"{loaded.name}-mesh")
    with show_progress() as progress:
        result = mesh(loaded, folder, progress=progress)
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
    from ._console import show_progress
    from ._export import export

    loaded = _load(study, changes, plugins)
    with show_progress() as progress:
        written = export(loaded, out or Path(f"{loaded.name}-export"), formats=formats, progress=progress)
    print(*(f"Wrote {path}" for path in written), sep="\n")


@app.command("view")
def _view(
    results: Annotated[Path, typer.Argument(metavar="DIR", help="A folder of results, or its model.vtu.")],
    field: Annotated[str | None, typer.Option(metavar="NAME", help="What to colour by; see --list.")] = None,
    screenshot: Annotated[Path | None, typer.Option(metavar="FILE.png", help="Save a picture instead.")] = None,
    list_fields: Annotated[bool, typer.Option("--list", help="Name the fields.")] = False,
) -> None:
    """Open a result in pyvista."""
    from ._view import field_names, view

    if list_fields:
        print(*field_names(results), sep="\n")
    else:
        view(results, field, screenshot=screenshot)
        if screenshot:
            print(f"Wrote {screenshot}")


@app.command("validate")
def _validate(study: StudyArgument, changes: Changes = None, plugins: Plugins = None) -> None:
    """Check a study without meshing it."""
    from ._console import print_warnings
    from ._runner import validate

    print_warnings(validate(_load(study, changes, plugins)))
    print(f"{study}: valid")


@app.command("list")
def _list(plugins: Plugins = None) -> None:
    """List the bundled studies and the plug-ins."""
    from ._console import print_rows
    from ._library import bundled_studies
    from ._registry import GROUPS, Registry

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
    from ._library import init

    print(f"Wrote {init(name, out)}")


@app.command("doctor")
def _doctor() -> None:
    """Say what this machine can run, and how to get what it lacks."""
    from ._console import print_rows
    from ._doctor import doctor

    found = doctor()
    print_rows([(item.name, "ok" if item.works else "MISSING", item.note) for item in found])
    if any(item.needed and not item.works for item in found):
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
        known = isinstance(error, BoxgirderError)
        message = str(error) if known else f"unexpected {type(error).__name__}: {error}; --debug shows where"
        print(f"error: {' '.join(message.splitlines())}", file=sys.stderr)
        sys.exit(error.exit_status if known else 1)
    finally:
        signal.signal(signal.SIGTERM, before)
