"""Finds the supports that would have to hold the structure down."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ....core import NotChecked
from ....core.arrays import Bools, Floats
from ....geometry.skeleton import DEAD
from ....solvers.constraints.reactions import Holding
from ...stage.interface import Analysis

# A downward reaction below this share of a case's nodal loads, added up by their size, is only rounding.
_ROUNDING = 1e-6
# N. So is any that is below this.
_LEAST_FORCE = 1e-3


@dataclass(frozen=True, eq=False)
class Uplift:
    """The force in N with which each support holds the structure down, (supports, cases). It is zero for a push."""

    holdings: Sequence[Holding]
    cases: Sequence[str]
    tension: Floats
    acts_alone: Bools  # (cases,): false for a case that acts only together with a dead load that it does not have

    @classmethod
    def of(cls, analysis: Analysis, reactions: Floats) -> "Uplift":
        """From the `reactions` (supports, cases, 6) of the model's supports."""
        cases = analysis.cases
        loadings = analysis.loadings.values()
        vertical = reactions[..., 2]
        if analysis.model.bridge:
            # A whole bridge always carries its own weight, and a case without it is only what its load adds.
            lacks_weight = np.array([loading.dead == 0 for loading in loadings])
            under_weight = vertical[:, [cases.index(DEAD)]]
            vertical = vertical + np.where(lacks_weight, under_weight, 0.0)
            acts_alone = np.ones(len(cases), bool)
        else:
            acts_alone = _acts_alone(analysis)
        load_sizes = np.array([abs(loading.forces.values[:, :3]).sum() for loading in loadings])
        rounding = np.maximum(_ROUNDING * load_sizes, _LEAST_FORCE)
        holdings = analysis.model.holdings
        may_lift = np.array([holding.may_lift for holding in holdings], bool)
        tension = np.where(may_lift[:, None] & (vertical < -rounding), -vertical, 0.0)
        return cls(holdings, cases, tension, acts_alone)

    def warnings(self) -> Iterator[str]:
        """One for each support that is in tension in a case that can act alone."""
        for holding, by_case in zip(self.holdings, np.where(self.acts_alone, self.tension, 0.0), strict=True):
            if not by_case.any():
                continue
            worst = int(by_case.argmax())
            other_count = np.count_nonzero(by_case) - 1
            others = f", and with a smaller force in {other_count} more" if other_count else ""
            yield (
                f"uplift at '{holding.name}': it holds the structure down with {by_case[worst] / 1000:.4g} kN in case "
                f"'{self.cases[worst]}'{others}. If it is a bearing that cannot take tension, the results of those "
                "cases are not valid"
            )

    def not_checked(self) -> Iterator[NotChecked]:
        """Tension in a case without the dead load does not show whether the support lifts."""
        tension = np.where(self.acts_alone, 0.0, self.tension)
        if tension.any():
            support, case = divmod(int(tension.argmax()), len(self.cases))
            yield NotChecked(
                "uplift",
                f"Case '{self.cases[case]}' by itself lifts '{self.holdings[support].name}' with "
                f"{tension.max() / 1000:.4g} kN. A [[combination]] with the dead load shows whether it is held down. "
                "An [[envelope]] shows that only for its own cases, which are not the worst for this reaction.",
            )


def _acts_alone(analysis: Analysis) -> Bools:
    """By case. Where the study combines its cases, one that does not press down, such as wind, is only a part."""
    is_single = np.array([case in analysis.model.single_cases for case in analysis.cases])
    is_traffic = np.array([case in analysis.traffic_alone for case in analysis.cases])
    has_combinations = (~is_single & ~is_traffic).any()
    vertical_loads = [loading.forces.values[:, 2] for loading in analysis.loadings.values()]
    presses_down = np.array([forces.sum() < -_ROUNDING * abs(forces).sum() for forces in vertical_loads])
    is_only_a_part = has_combinations & is_single & ~presses_down
    return ~is_traffic & ~is_only_a_part
