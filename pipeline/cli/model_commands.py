"""The commands that take a model to other programs: export and view.

A command's docstring is its help text. Imports are inside the commands, so that the help need not wait for numpy.
"""

from pathlib import Path
from typing import Annotated

import typer

from .options import Changes, Folder, Plugins, StudyArgument, load_study

_Formats = Annotated[
    list[str] | None, typer.Option("--format", metavar="opensees|abaqus|step", help="All if not given.")
]
_Results = Annotated[Path, typer.Argument(metavar="DIR", help="A folder of results, or its model.vtu.")]
_Field = Annotated[str | None, typer.Option(metavar="NAME", help="What to colour by; see --list.")]
_Screenshot = Annotated[Path | None, typer.Option(metavar="FILE.png", help="Save a picture instead.")]
_ListFields = Annotated[bool, typer.Option("--list", help="Name the fields.")]


def export_command(
    study: StudyArgument,
    formats: _Formats = None,
    out: Folder = None,
    changes: Changes = None,
    plugins: Plugins = None,
) -> None:
    """Write the model for OpenSeesPy, Abaqus or CalculiX, and as STEP."""
    from ..commands.export import export_with_reasons
    from .console import print_warnings
    from .progress import show_progress

    loaded = load_study(study, changes, plugins)
    folder = out or Path(f"{loaded.name}-export")
    with show_progress() as progress:
        exported = export_with_reasons(loaded, folder, formats, progress)
    for path in exported.files:
        print(f"Wrote {path}")
    print_warnings(exported.reasons)


def view_command(
    results: _Results, field: _Field = None, screenshot: _Screenshot = None, list_fields: _ListFields = False
) -> None:
    """Open a result in pyvista."""
    from ..commands.view import field_names, view

    if list_fields:
        for name in field_names(results):
            print(name)
        return
    view(results, field, screenshot=screenshot)
    if screenshot:
        print(f"Wrote {screenshot}")
