"""The report's chapter on the static load cases."""

from collections.abc import Sequence

from ...stage.blocks import Chapter, Grid, Text
from ...stage.forces import in_kilonewtons
from ...stage.long_tables import is_long
from ...stage.numbers import POINT_HEADINGS, point_cells
from .balance import CaseTotals

_HEADINGS = ("Case", "Fx, kN", "Fy, kN", "Fz, kN", "Imbalance", "Largest displacement, mm", *POINT_HEADINGS)
_INTRODUCTION = (
    "Fx, Fy and Fz are the total load. The imbalance compares the load with the sum of the reactions, and is nearly "
    "zero in a sound solution. The last three columns give the place of the largest displacement."
)


def case_grid(all_totals: Sequence[CaseTotals]) -> Grid:
    """A row for each case."""
    rows = []
    for totals in all_totals:
        load = in_kilonewtons(totals.load)[:3]
        imbalance = float(f"{totals.imbalance:.0e}")
        rows.append((totals.case, *load, imbalance, totals.largest_displacement, *point_cells(totals.largest_at)))
    return Grid(_HEADINGS, rows)


def chapter(all_totals: Sequence[CaseTotals], study_cases: Sequence[str]) -> Chapter:
    """Of many cases, it shows the study's own, and those with the largest displacement and the largest imbalance."""
    if not is_long(len(all_totals)):
        return Chapter("Static load cases", [Text(_INTRODUCTION), case_grid(all_totals)])
    shown_cases = {
        max(all_totals, key=lambda totals: totals.largest_displacement).case,
        max(all_totals, key=lambda totals: totals.imbalance).case,
    }
    choice = "the cases with the largest displacement and the largest imbalance"
    if study_cases and not is_long(len(study_cases) + len(shown_cases)):
        shown_cases.update(study_cases)
        choice = f"the study's own cases, and {choice}"
    text = f"{_INTRODUCTION} The table shows {choice}. The file load-cases.csv has all {len(all_totals)} cases."
    shown_totals = [totals for totals in all_totals if totals.case in shown_cases]
    return Chapter("Static load cases", [Text(text), case_grid(shown_totals)])
