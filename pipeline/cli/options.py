"""What several commands share: their options, their exit statuses, and the loading of their study."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from ..study.study import Study

# Exit statuses. Bad input has the status 2, which its InputError carries.
FAILED = 1
NOT_MET = 3

StudyArgument = Annotated[str, typer.Argument(metavar="STUDY", help="A TOML file, or the name of a bundled study.")]
Changes = Annotated[list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change one key of the study.")]
Plugins = Annotated[list[Path] | None, typer.Option("--plugin", metavar="FILE.py", help="Load plug-ins from a file.")]
Folder = Annotated[Path | None, typer.Option(metavar="DIR", help="Where to write; named after the study if not given.")]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Reuse nothing from earlier runs, and keep nothing.")]
NoReport = Annotated[bool, typer.Option("--no-report", help="Leave out the report and the plots.")]
Verbose = Annotated[bool, typer.Option("--verbose", "-v", help="Print every table, check and warning.")]
SolverName = Annotated[str | None, typer.Option(metavar="sparse|opensees", help="Use this solver.")]


def load_study(source: str, changes: Sequence[str] | None, plugins: Sequence[Path] | None) -> "Study":
    """Load a study file or a bundled study, with each `--set KEY=VALUE` and each `--plugin FILE.py`."""
    from ..study.study import Study

    return Study.load(source, parsed_changes(changes), plugins=plugins or ())


def parsed_changes(changes: Sequence[str] | None) -> dict[str, Any]:
    """The value of each `--set KEY=VALUE`, by its key."""
    from ...core.keys import parse_assignment

    return dict(parse_assignment(assignment) for assignment in changes or ())
