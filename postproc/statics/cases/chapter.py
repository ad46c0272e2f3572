"""The report's chapter on the static load cases."""

from collections.abc import Sequence

from ....core.arrays import spell
from ...stage.blocks import Chapter, Grid
from .balance import CaseTotals


def chapter(all_totals: Sequence[CaseTotals]) -> Chapter:
    """A table with a row for each case."""
    headings = ("Case", "Load, kN", "Reaction, kN", "Imbalance", "Largest displacement, mm", "at")
    rows = [
        (
            totals.case,
            spell(totals.load[:3] / 1000),
            spell(totals.reaction[:3] / 1000),
            f"{totals.imbalance:.0e}",
            totals.largest_displacement,
            spell(totals.largest_at.round()),
        )
        for totals in all_totals
    ]
    return Chapter("Static load cases", [Grid(headings, rows)])
