"""The report's chapter on reactions."""

from collections.abc import Sequence

import numpy as np

from ....core.arrays import Floats
from ....solvers.constraints.reactions import Holding
from ...stage.blocks import Chapter, Grid, Text
from ...stage.forces import in_kilonewtons
from ...stage.numbers import POINT_HEADINGS, point_cells

_HEADINGS = ("Support", *POINT_HEADINGS, "Case", "Fx, kN", "Fy, kN", "Fz, kN", "Mx, kNm", "My, kNm", "Mz, kNm")
# A horizontal reaction gets a row if it is more than this share of the vertical one.
_NOTABLE = 1e-3


def chapter(
    holdings: Sequence[Holding], cases: Sequence[str], reactions: Floats, traffic_alone: Sequence[str]
) -> Chapter:
    """Each support in the cases with its least and its greatest vertical reaction.

    `reactions` (supports, cases, 6) are in N and N mm. The cases of `traffic_alone` have no dead load.
    """
    # Traffic alone would seem to lift a support that the dead load keeps down.
    with_dead_load = [index for index, case in enumerate(cases) if case not in traffic_alone]
    candidates = np.array(with_dead_load or range(len(cases)))
    rows = []
    for holding, by_case in zip(holdings, reactions, strict=True):
        vertical = by_case[candidates, 2]
        least = int(candidates[vertical.argmin()])
        greatest = int(candidates[vertical.argmax()])
        horizontal = np.linalg.norm(by_case[candidates, :2], axis=1)
        most_pushed = (
            [int(candidates[horizontal.argmax()])] if horizontal.max() > _NOTABLE * abs(vertical).max() else []
        )
        for index in dict.fromkeys([least, greatest, *most_pushed]):
            rows.append((holding.name, *point_cells(holding.centre), cases[index], *in_kilonewtons(by_case[index])))
    text = (
        "These forces act on the structure, in global axes. The moments are taken about the support's centre x, y, z. "
        "A negative Fz holds the structure down. Each support is shown in the cases with its least and its "
        "greatest Fz, and with its largest horizontal force. The file reactions.csv has all cases."
    )
    if traffic_alone:
        text += (
            " The table leaves out the cases that have traffic and no permanent load. Traffic is placed for the "
            "effects that the study names, and not for these reactions."
        )
    return Chapter("Reactions", [Text(text), Grid(_HEADINGS, rows)])
