"""The report's chapter on the static load cases."""

from collections.abc import Sequence

from ....core.arrays import point_as_text
from ...stage.blocks import Chapter, Grid
from .balance import CaseTotals


def chapter(all_totals: Sequence[CaseTotals]) -> Chapter:
    """A table with a row for each case."""
    headings = ("Case", "Load, kN", "Reaction, kN", "Imbalance", "Largest displacement, mm", "at")
    rows = [
        (
            totals.case,
            point_as_text(totals.load[:3] / 1000),
            point_as_text(totals.reaction[:3] / 1000),
            f"{totals.imbalance:.0e}",
            totals.largest_displacement,
            point_as_text(totals.largest_at.round()),
        )
        for totals in all_totals
    ]
    return Chapter("Static load cases", [Grid(headings, rows)])
