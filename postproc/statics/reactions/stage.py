"""What is reported of each support, bearing and held end: its reaction in every case, and any uplift."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ....core import NotChecked
from ....core.arrays import Bools, Floats, spell
from ....geometry.skeleton import DEAD
from ....solvers import Response
from ....solvers.constraints.reactions import Holding, reactions_of
from ....solvers.loads.forces import Loading
from ....solvers.problem.discretise import Discrete
from ...stage.blocks import Chapter, Grid, Text
from ...stage.forces import in_kilonewtons
from ...stage.interface import Analysis, Findings

COMPONENTS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
# A downward reaction below this share of a case's nodal loads, added up by their size, is only rounding.
ROUNDING = 1e-6


def reaction_findings(
    model: Discrete, loadings: Mapping[str, Loading], response: Response, traffic_alone: Sequence[str]
) -> Findings:
    """Reactions by support and case. The cases of `traffic_alone` have no dead load, so they cannot show uplift."""
    holdings, cases = model.holdings, list(loadings)
    reactions = reactions_of(holdings, model.system.mesh.nodes, response.reactions)
    results = {
        holding.name: dict(zip(cases, by_case, strict=True))
        for holding, by_case in zip(holdings, reactions, strict=True)
    }
    vertical = reactions[..., 2]
    if model.bridge:
        # A whole bridge always carries its own weight, and a case without it is only what its load adds.
        lacks_weight = np.array([loading.dead == 0 for loading in loadings.values()])
        vertical = vertical + lacks_weight * vertical[:, [cases.index(DEAD)]]
    judged = np.ones(len(cases), bool) if model.bridge else _can_act_alone(model, loadings, traffic_alone)
    load_sizes = np.array([abs(loading.forces.values[:, :3]).sum() for loading in loadings.values()])
    rounding = np.maximum(ROUNDING * load_sizes, 1e-3)
    tension = np.where(vertical < -rounding, -vertical, 0.0)
    return Findings(
        {"reactions": results},
        warnings=tuple(_uplift_warnings(holdings, cases, tension * judged)),
        not_checked=tuple(_uplift_left_open(holdings, cases, tension * ~judged)),
        tables={"reactions": _columns(holdings, cases, reactions)},
        chapters=[_chapter(holdings, cases, reactions, traffic_alone)],
    )


def _can_act_alone(model: Discrete, loadings: Mapping[str, Loading], traffic_alone: Sequence[str]) -> Bools:
    """By case. Where the study combines its cases, one that does not press down, such as wind, is only a part."""
    is_single = np.array([case in model.single_cases for case in loadings])
    is_traffic = np.array([case in traffic_alone for case in loadings])
    has_combinations = (~is_single & ~is_traffic).any()
    vertical = [loading.forces.values[:, 2] for loading in loadings.values()]
    presses_down = np.array([forces.sum() < -ROUNDING * abs(forces).sum() for forces in vertical])
    return ~is_traffic & ~(has_combinations & is_single & ~presses_down)


def _uplift_warnings(holdings: Sequence[Holding], cases: Sequence[str], uplift: Floats) -> Iterator[str]:
    """`uplift` (supports, cases) is the force with which each support holds the structure down."""
    for holding, by_case in zip(holdings, uplift, strict=True):
        if not (holding.may_lift and by_case.any()):
            continue
        worst = int(by_case.argmax())
        others = np.count_nonzero(by_case) - 1
        also = f", and with less in {others} more" if others else ""
        yield (
            f"uplift at '{holding.name}': it holds the structure down with {by_case[worst] / 1000:.4g} kN in case "
            f"'{cases[worst]}'{also}. If it is a bearing that cannot take tension, the results there do not hold"
        )


def _uplift_left_open(holdings: Sequence[Holding], cases: Sequence[str], tension: Floats) -> Iterator[NotChecked]:
    """`tension` (supports, cases) is that in the cases that never act without the dead load."""
    tension = tension * [[holding.may_lift] for holding in holdings]
    if tension.any():
        support, case = divmod(int(tension.argmax()), len(cases))
        yield NotChecked(
            "uplift",
            f"Case '{cases[case]}' alone pulls '{holdings[support].name}' up with {tension.max() / 1000:.4g} kN. "
            "Only the study's own combinations and envelopes show whether the dead load keeps it down.",
        )


def _columns(holdings: Sequence[Holding], cases: Sequence[str], reactions: Floats) -> Mapping[str, object]:
    centres = np.repeat([holding.centre for holding in holdings], len(cases), axis=0)
    headings = [*(f"{axis} [mm]" for axis in "xyz")]
    headings += [f"{name} [N]" for name in COMPONENTS[:3]] + [f"{name} [N mm]" for name in COMPONENTS[3:]]
    numbers = np.hstack([centres, reactions.reshape(-1, 6)])
    names = {"support": [holding.name for holding in holdings for _ in cases], "case": list(cases) * len(holdings)}
    return names | dict(zip(headings, numbers.T, strict=True))


def _chapter(
    holdings: Sequence[Holding], cases: Sequence[str], reactions: Floats, traffic_alone: Sequence[str]
) -> Chapter:
    """Each support's least and greatest vertical reaction. The CSV file has every case."""
    # Traffic alone would seem to lift a support that the dead load keeps down.
    shown = np.array([index for index, case in enumerate(cases) if case not in traffic_alone] or range(len(cases)))
    rows = []
    for holding, by_case in zip(holdings, reactions, strict=True):
        vertical = by_case[shown, 2]
        for index in dict.fromkeys(shown[[vertical.argmin(), vertical.argmax()]].tolist()):
            rows.append((holding.name, spell(holding.centre.round()), cases[index], *in_kilonewtons(by_case[index])))
    text = (
        "The forces on the structure, in global axes, with the moments about the support's centre. "
        "A negative Fz holds the structure down. Each support is shown in the cases with its least and its "
        "greatest Fz, and reactions.csv has all cases."
    )
    if traffic_alone:
        text += " Traffic is placed for the effects that the study names, not for these reactions."
    units = [f"{name}, kN" for name in COMPONENTS[:3]] + [f"{name}, kNm" for name in COMPONENTS[3:]]
    return Chapter("Reactions", [Text(text), Grid(("Support", "Centre", "Case", *units), rows)])


class Reactions:
    """The reaction of each support, bearing and held end."""

    after = ("cases",)

    def run(self, analysis: Analysis) -> Findings:
        if not analysis.cases:
            return Findings()
        return reaction_findings(analysis.model, analysis.loadings, analysis.response, analysis.traffic_alone)
