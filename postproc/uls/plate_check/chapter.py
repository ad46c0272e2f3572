"""The report's chapter on plates and panels."""

from collections.abc import Sequence
from functools import partial

from ....core import Check
from ....geometry import Mesh
from ...stage.blocks import Block, Chapter, Grid, Picture, Text, Working
from ...stage.numbers import POINT_HEADINGS, point_cells
from .pictures import draw_utilisations
from .records import Outcome, PlannedPlateCheck

# A table in the report has so many of the worst rows.
_MOST_ROWS = 12
# More cases than this are counted, and not named.
_MOST_NAMED_CASES = 3
_ABOUT_THE_PEAK = (
    " A plate's peak is its largest stress before averaging, and may lie elsewhere. The last column is filled only if "
    "the governing point itself is singular."
)
# For a column of a CSV file, its heading in the report.
_HEADING_BY_COLUMN = {
    "face": "Face",
    "von Mises [MPa]": "von Mises, MPa",
    "before averaging [MPa]": "Plate's peak, MPa",
    "singular": "Singular point",
    "length [mm]": "Length, mm",
    "width [mm]": "Width, mm",
    "alpha_ult": "αult,k",
    "alpha_cr": "αcr",
}


def plates_chapter(planned: PlannedPlateCheck, outcome_blocks: Sequence[Block]) -> Chapter:
    """The chapter: a sentence on the cases and factors, and then the blocks of each kind of check."""
    cases = f"{len(planned.cases)} cases" if len(planned.cases) > _MOST_NAMED_CASES else ", ".join(planned.cases)
    basis = planned.basis
    introduction = Text(
        f"The plates are checked under {cases}, with γM0 = {basis.gamma_m0:g} and γM1 = {basis.gamma_m1:g}. At a "
        "singular point the peak stress grows as the mesh is refined, so the stress there is averaged over "
        f"{planned.table.average_over:g} mm."
    )
    return Chapter("Plates and panels", [introduction, *outcome_blocks])


def blocks_of_outcome(outcome: Outcome, mesh: Mesh, checks: Sequence[Check]) -> list[Block]:
    """For yield or for buckling: the map of utilisations, the worst rows of its CSV file, and its checks' working."""
    picture = Picture(
        f"The utilisation in {outcome.kind}, in the worst case for each element. Grey plates were not checked.",
        partial(draw_utilisations, mesh=mesh, utilisations=outcome.utilisations),
    )
    subject = "plate" if outcome.kind == "yield" else "panel"
    worst_rows = outcome.rows[:_MOST_ROWS]
    text = Text(
        f"{outcome.failing_count} of {len(outcome.rows)} {subject}s fail in {outcome.kind}. The table has the "
        f"{len(worst_rows)} worst, each with its governing point. The file plate-{outcome.kind}.csv has them all."
        f"{_ABOUT_THE_PEAK if outcome.kind == 'yield' else ''}"
    )
    headings = [_HEADING_BY_COLUMN.get(column, column) for column in outcome.rows[0].columns]
    rows = [
        (row.name.partition(" round [")[0], row.utilisation, row.case, *point_cells(row.point), *row.columns.values())
        for row in worst_rows
    ]
    grid = Grid((subject.capitalize(), "Utilisation", "Case", *POINT_HEADINGS, *headings), rows)
    return [picture, text, grid, *(Working(check) for check in checks)]
