"""`[[envelope]]`: the worst combination for each effect, as a load case that has all the concurrent effects."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from ....core import InputError
from ....core.arrays import Floats, first_largest
from ....core.errors import suggest, within
from ....core.table import NamedOnce
from ....solvers.loads.forces import Loading, superposed
from ...stage.blocks import Chapter, Grid, Text
from ...stage.interface import AddedCases, Analysis, Findings, Plan, Setup
from ...traffic.live_loads.effects import DesignEffect, effect_names, effects_in
from ...traffic.live_loads.records import SENSES, PlacedLiveLoads, PlacedTraffic, PlannedLiveLoads
from ...traffic.live_loads.summary import worst_cases
from .not_checked import OF_ENVELOPES
from .records import PlannedEnvelope, PlannedEnvelopes
from .search import Choice, FactorRow, Governing, largest
from .tables import Envelope, factors_on


@dataclass(frozen=True, eq=False)
class _Extreme:
    effect: DesignEffect
    sense: str
    row: str
    governing: Governing
    concurrent: Mapping[str, float]


class Envelopes:
    """Combinations with favourable and unfavourable factors, and their envelopes."""

    table = Annotated[tuple[Envelope, ...], NamedOnce]
    after = ("probe", "cut", "live_load")

    def plan(self, table: tuple[Envelope, ...], setup: Setup) -> Plan:
        planned = {}
        for envelope in table:
            with within(envelope.name):
                planned[envelope.name] = _plan(envelope, setup)
        used = {name for envelope in table for _, name in envelope.members()}
        placed = {case for cases in setup.groups.values() for case in cases}
        used |= {case for name in used for case in _inside(name, setup.combinations)}
        idle = [name for name in (*setup.cases, *setup.groups) if name not in {*used, *placed, *setup.combinations}]
        warnings = (f"no envelope has {', '.join(map(repr, idle))} among its actions",) * bool(idle and table)
        return Plan(
            PlannedEnvelopes(planned), warnings=warnings, cases={name: own.cases for name, own in planned.items()}
        )

    def add_cases(self, data: Mapping[str, PlannedEnvelope], analysis: Analysis) -> AddedCases:
        loadings, found = {}, {}
        for name, planned in data.items():
            effects = effects_in(analysis, planned.effects)
            loads = _loads(planned.table, effects, analysis)
            found[name] = dict(zip(planned.cases, _extremes(planned.table, effects, loads, analysis), strict=True))
            for case, extreme in found[name].items():
                factors = extreme.governing.factors
                loadings[case] = superposed([loads[load][0] for load in factors], list(factors.values()))
        return AddedCases(loadings, found)

    def run(self, data: Mapping[str, Mapping[str, _Extreme]], analysis: Analysis) -> Findings:
        results: dict[str, Any] = {}
        tables, chapters = {}, []
        for name, cases in data.items():
            rows = []
            for case, own in cases.items():
                value, factors = SENSES[own.sense] * own.governing.value, own.governing.factors
                result = {"case": case, "value": value, "unit": own.effect.own_unit, "row": own.row}
                result |= {"factors": factors, "concurrent": own.concurrent}
                results.setdefault(name, {}).setdefault(own.effect.name, {})[own.sense] = result
                made = " + ".join(f"{factor:g} × {load}" for load, factor in factors.items())
                rows.append((case, round(value / own.effect.scale, 6), own.effect.unit, own.row, made))
            columns: dict[str, Any] = dict(zip(("case", "row", "made of"), np.array(rows)[:, [0, 3, 4]].T, strict=True))
            for effect in dict.fromkeys(own.effect for own in cases.values()):
                values = [own.concurrent[effect.name] / effect.scale for own in cases.values()]
                columns[f"{effect.name} [{effect.unit}]"] = values
            tables[f"envelope-{name}"] = columns
            text = Text("Each of these is a load case: its concurrent effects are listed with the probes and cuts.")
            chapters.append(Chapter(f"Envelope: {name}", [text, Grid(("Case", "Value", "", "Row", "Made of"), rows)]))
        left_out = OF_ENVELOPES if data and analysis.find(PlacedLiveLoads) is not None else ()
        return Findings(
            {"envelopes": results},
            summaries=[worst_cases("envelopes")],
            tables=tables,
            not_checked=left_out,
            chapters=chapters,
        )


def _inside(name: str, combinations: Mapping[str, tuple[str, ...]]) -> Iterator[str]:
    for case in combinations.get(name, ()):
        yield from (case, *_inside(case, combinations))


def _plan(envelope: Envelope, setup: Setup) -> PlannedEnvelope:
    live, seen = (setup.find(PlannedLiveLoads) or {}), set()
    placed = {case for own in live.values() for case in own.cases}
    known = [*(case for case in setup.cases if case not in placed), *live]
    for action, name in envelope.members():
        if name not in known:
            raise InputError(
                f"no load case or live load is named '{name}'; {suggest(name, known)}", f"actions.{action}"
            )
        if name in seen:
            raise InputError(f"'{name}' is among the actions twice", f"actions.{action}")
        seen.add(name)
        parts = live[name].table.parts if name in live else (None,)
        factors = [
            factors_on(part, row[action]) for row in envelope.factor_rows.values() if action in row for part in parts
        ]
        if not np.any(factors):
            raise InputError(f"the rows have no factor on the vertical load of '{name}'", f"actions.{action}")
    moving = [live[name] for name in live if name in seen]
    effects = moving[0].effects if moving and not envelope.effects else effect_names(envelope.effects, setup)
    for own in moving:
        for effect in (effect for effect in effects if effect not in own.effects):
            raise InputError(f"live load '{own.table.name}' is not placed for '{effect}'", "effects")
    return PlannedEnvelope(envelope, effects)


def _loads(envelope: Envelope, effects: list[DesignEffect], analysis: Analysis) -> dict[str, tuple[Loading, Floats]]:
    """Each case, and each part of each placement: its forces, and the rows of all the effects under it."""
    live, found = (analysis.find(PlacedLiveLoads) or {}), {}
    for _, name in envelope.members():
        if name not in live:
            found[name] = analysis.loadings[name], np.concatenate([effect.values[name] for effect in effects])
        for case, placed in live.get(name, {}).items():
            for part, loading in placed.parts.items():
                found[f"{case}, {part}"] = loading, np.concatenate([placed.values[part][own.name] for own in effects])
    return found


def _row(envelope: Envelope, factors: Mapping[str, Any], live: Mapping[str, Mapping[str, PlacedTraffic]]) -> FactorRow:
    """Traffic may always be absent."""
    groups = []
    for action in (action for action in envelope.actions if action in factors):
        given = factors[action]
        for names in (group.one_of for group in envelope.actions[action]):
            choices: list[Choice] = [{}] * (isinstance(given, Mapping) or any(name in live for name in names))
            choices += [{name: factors_on(None, given)} for name in names if name not in live]
            choices += [
                {f"{case}, {part}": factors_on(part, given) for part in placed.parts}
                for name in names
                for case, placed in live.get(name, {}).items()
            ]
            groups.append(choices)
    return groups


def _extremes(
    envelope: Envelope, effects: list[DesignEffect], loads: Mapping[str, tuple[Loading, Floats]], analysis: Analysis
) -> Iterator[_Extreme]:
    names = list(envelope.factor_rows)
    rows = [
        _row(envelope, factors, (analysis.find(PlacedLiveLoads) or {})) for factors in envelope.factor_rows.values()
    ]
    found = {
        sense: largest(rows, {load: sign * own[1] for load, own in loads.items()}) for sense, sign in SENSES.items()
    }
    ends = np.cumsum([0, *(effect.functionals.shape[0] for effect in effects)])
    for effect, start, end in zip(effects, ends, ends[1:], strict=False):
        for sense, sign in SENSES.items():
            best = found[sense][start + first_largest(np.array([own.value for own in found[sense][start:end]]))]
            values = sum((factor * loads[load][1] for load, factor in best.factors.items()), np.zeros(ends[-1]))
            concurrent = {
                other.name: float(own[first_largest(abs(own))])
                for other, own in zip(effects, np.split(values, ends[1:-1]), strict=True)
            }
            yield _Extreme(effect, sense, names[best.row], best, concurrent | {effect.name: sign * best.value})
