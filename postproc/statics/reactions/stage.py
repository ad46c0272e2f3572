"""What is reported of each support, bearing and held end: its reaction in every case, and any uplift."""

from collections.abc import Mapping, Sequence

import numpy as np

from ....core.arrays import Floats
from ....solvers.constraints.reactions import Holding, reactions_of
from ...stage.interface import Analysis, Findings
from .chapter import chapter
from .uplift import Uplift

_NUMBER_COLUMNS = ("x [mm]", "y [mm]", "z [mm]", "Fx [N]", "Fy [N]", "Fz [N]", "Mx [N mm]", "My [N mm]", "Mz [N mm]")


class Reactions:
    """The reaction of each support, bearing and held end."""

    after = ("cases",)

    def run(self, analysis: Analysis) -> Findings:
        """Uplift gives a warning. Where the study's cases cannot show it, it is listed as not checked."""
        cases = analysis.cases
        if not cases:
            return Findings()
        holdings = analysis.model.holdings
        reactions = reactions_of(holdings, analysis.mesh.nodes, analysis.response.reactions)
        by_support = {
            holding.name: dict(zip(cases, by_case, strict=True))
            for holding, by_case in zip(holdings, reactions, strict=True)
        }
        uplift = Uplift.of(analysis, reactions)
        return Findings(
            results={"reactions": by_support},
            warnings=tuple(uplift.warnings()),
            not_checked=tuple(uplift.not_checked()),
            tables={"reactions": _columns(holdings, cases, reactions)},
            chapters=[chapter(holdings, cases, reactions, analysis.traffic_alone)],
        )


def _columns(holdings: Sequence[Holding], cases: Sequence[str], reactions: Floats) -> Mapping[str, object]:
    """A row for each support in each case, from the `reactions` (supports, cases, 6)."""
    centres = np.repeat([holding.centre for holding in holdings], len(cases), axis=0)
    numbers = np.hstack([centres, reactions.reshape(-1, 6)])
    names = {"support": [holding.name for holding in holdings for _ in cases], "case": list(cases) * len(holdings)}
    return names | dict(zip(_NUMBER_COLUMNS, numbers.T, strict=True))
