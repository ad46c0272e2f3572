"""The report's chapter on plates and panels."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from ....core import Check
from ....geometry import Mesh
from ...stage.blocks import Block, Chapter, Grid, Picture, Text, Working
from .pictures import draw_utilisations
from .records import Outcome, PlannedPlateCheck

# A table in the report has so many of the worst rows.
_MOST_ROWS = 12
# More cases than this are counted, and not named.
_MOST_NAMED_CASES = 3


def plates_chapter(planned: PlannedPlateCheck, outcome_blocks: Sequence[Block]) -> Chapter:
    """The chapter: a sentence on the cases and factors, and then the blocks of each kind of check."""
    cases = f"{len(planned.cases)} cases" if len(planned.cases) > _MOST_NAMED_CASES else ", ".join(planned.cases)
    basis = planned.basis
    introduction = Text(
        f"Under {cases}, with γM0 = {basis.gamma_m0:g} and γM1 = {basis.gamma_m1:g}. Peaks at singular "
        f"points are averaged over {planned.table.average_over:g} mm. The CSV files list every plate and panel."
    )
    return Chapter("Plates and panels", [introduction, *outcome_blocks])


def blocks_of_outcome(
    outcome: Outcome, mesh: Mesh, columns: Mapping[str, Sequence[Any]], checks: Sequence[Check]
) -> list[Block]:
    """For yield or for buckling: the map of utilisations, the first rows of its CSV file, and its checks' working."""
    picture = Picture(
        f"Utilisation in {outcome.kind}, the worst of all cases.",
        partial(draw_utilisations, mesh=mesh, utilisations=outcome.utilisations),
    )
    # The report writes "at [mm]" as "at, mm".
    headings = [heading.replace(" [", ", ").rstrip("]") for heading in columns]
    rows = list(zip(*columns.values(), strict=True))
    workings = [Working(check) for check in checks]
    return [picture, Grid(headings, rows[:_MOST_ROWS]), *workings]
