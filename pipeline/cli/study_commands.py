"""The commands that help to write a study: validate, list, init and schema.

A command's docstring is its help text. Imports are inside the commands, so that the help need not wait for numpy.
"""

from pathlib import Path
from typing import Annotated

import typer

from .options import Changes, Plugins, StudyArgument, load_study

_Template = Annotated[str, typer.Argument(metavar="NAME", help="A bundled study, or a kind of model.")]
_StudyFile = Annotated[Path | None, typer.Option(metavar="FILE", help="The file to write; NAME.toml if not given.")]
_SchemaFile = Annotated[Path | None, typer.Option(metavar="FILE", help="The file to write; printed if not given.")]
_Markdown = Annotated[bool, typer.Option("--markdown", help="As a page to read.")]


def validate_command(study: StudyArgument, changes: Changes = None, plugins: Plugins = None) -> None:
    """Check a study without meshing it."""
    from ..runner.runner import validate
    from .console import print_warnings

    warnings = validate(load_study(study, changes, plugins))
    print_warnings(warnings)
    print(f"{study}: valid")


def list_command(plugins: Plugins = None) -> None:
    """List the bundled studies and the plug-ins."""
    from ...core.plugins import GROUPS
    from ..study.library import bundled_studies
    from ..study.registry import Registry
    from .console import print_rows

    registry = Registry(plugins or ())
    print("studies")
    print_rows(list(bundled_studies().items()), indent="  ")
    for group in GROUPS:
        print(group)
        print_rows([(name, registry.summary(name, group)) for name in registry.names(group)], indent="  ")


def init_command(name: _Template, out: _StudyFile = None) -> None:
    """Write a study file to start from."""
    from ..study.library import init

    path = init(name, out)
    print(f"Wrote {path}")


def schema_command(out: _SchemaFile = None, markdown: _Markdown = False, plugins: Plugins = None) -> None:
    """Write the study file's JSON Schema, for editors."""
    import json

    from ...core.reads import recording
    from ..study.reference import reference
    from ..study.schema import schema
    from ..writing.destination import Destination
    from ..writing.ownership import earlier_schema

    with recording() as reads:
        study_schema = schema(plugins=plugins or ())
    text = reference(study_schema) if markdown else json.dumps(study_schema, indent=1) + "\n"
    if out is None:
        print(text, end="")
        return
    destination = Destination(out.parent, earlier_schema, list(reads))
    destination.refuse_conflicts([out.name])
    with destination.staged() as folder:
        (folder / out.name).write_text(text, encoding="utf-8")
    print(f"Wrote {out}")
