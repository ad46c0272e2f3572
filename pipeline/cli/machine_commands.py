"""The commands that test the installation on this machine: verify and doctor.

A command's docstring is its help text. Imports are inside the commands, so that the help need not wait for numpy.
"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .options import FAILED

if TYPE_CHECKING:
    from ..commands.doctor import Diagnosis
    from ..commands.verify import Verified

_Folder = Annotated[Path, typer.Option(metavar="DIR", help="Where to write.")]
_Cases = Annotated[list[str] | None, typer.Option(metavar="CASE", help="Run this case alone.")]


def verify_command(out: _Folder = Path("validation-results"), only: _Cases = None) -> None:
    """Run the validation cases on this machine. The exit status is 1 if one misses its reference."""
    from ..commands.verify import verify
    from .console import print_rows
    from .progress import show_progress

    with show_progress() as progress:
        comparisons = verify(out, only=only or (), progress=progress)
    headings = ("Kind", "Case", "Quantity", "Reference", "Ours", "Deviation", "")
    rows = [_row_of_comparison(comparison) for comparison in comparisons]
    print_rows([headings, *rows])
    print(f"Results: {out / 'validation.md'}")
    if not all(comparison.passed for comparison in comparisons):
        raise typer.Exit(FAILED)


def doctor_command() -> None:
    """Say what this machine can run, and how to get what it lacks."""
    from ..commands.doctor import doctor
    from .console import print_rows

    diagnoses = doctor()
    print_rows([(diagnosis.name, _state_in_words(diagnosis), diagnosis.note) for diagnosis in diagnoses])
    has_wrong_answer = any(diagnosis.wrong for diagnosis in diagnoses)
    lacks_needed_part = any(diagnosis.needed and not diagnosis.works for diagnosis in diagnoses)
    if has_wrong_answer or lacks_needed_part:
        raise typer.Exit(FAILED)


def _row_of_comparison(comparison: "Verified") -> list[str | float]:
    cells: list[str | float] = [comparison.kind, comparison.case, comparison.quantity, comparison.reference]
    if comparison.ours is None:
        cells += ["none", comparison.fault]
    else:
        cells += [comparison.ours, f"{comparison.deviation:+.1%}"]
    if comparison.skipped:
        cells.append("skipped")
    else:
        cells.append("ok" if comparison.passed else "NOT MET")
    return cells


def _state_in_words(diagnosis: "Diagnosis") -> str:
    if diagnosis.works:
        return "ok"
    return "WRONG" if diagnosis.wrong else "MISSING"
