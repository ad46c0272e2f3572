"""The largest and the smallest value of each of an envelope's effects, and the combination that gives each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ....core.arrays import Floats, first_largest
from ....solvers.loads.loading import Loading, superposed
from ...stage.interface import Analysis
from ...traffic.live_loads.effects import DesignEffect, effects_in
from ...traffic.live_loads.records import SENSES, PlacedLiveLoads, PlacedTraffic, case_name
from .records import PlannedEnvelope
from .search import Choice, FactorRow, Group, governing_combinations
from .tables import ActionFactors, Envelope, factors_on_case, factors_on_part

# The placements of each live load, by the load's name and then by the case that each has become.
_Placements: TypeAlias = Mapping[str, Mapping[str, PlacedTraffic]]


@dataclass(frozen=True, eq=False)
class Extreme:
    """The worst combination for one effect and one sense, which becomes a load case.

    Attributes:
        case: The name of that load case.
        sense: "max" or "min".
        value: Of the effect, in its own unit: mm, N, N mm or MPa.
        row: The name of the row of factors that governs.
        factors: The factor on each load that acts, by the load's name.
        concurrent: The value of each of the envelope's effects under this combination, by the effect's name.
    """

    case: str
    effect: DesignEffect
    sense: str
    value: float
    row: str
    factors: Mapping[str, float]
    concurrent: Mapping[str, float]

    @property
    def made_of(self) -> str:
        """Its loads in words, as in "1.35 × dead + 1.5 × wind"."""
        return " + ".join(f"{factor:g} × {load}" for load, factor in self.factors.items())


@dataclass(frozen=True, eq=False)
class _Load:
    """A load case, or one part of one placement of a live load.

    An effect has a reading for each side or point that may govern. `readings` has those of all the effects in a row.
    """

    loading: Loading
    readings: Floats


class EnvelopeLoads:
    """The loads that one envelope combines, with what each of them does to its effects."""

    def __init__(self, planned: PlannedEnvelope, analysis: Analysis) -> None:
        self._envelope = planned.table
        self._effects = effects_in(analysis, planned.effects)
        self._placements: _Placements = analysis.find(PlacedLiveLoads) or {}
        self._loads = self._collect_loads(analysis)
        # Where each effect's readings lie among those of a load.
        self._slices: list[slice] = []
        self._reading_count = 0
        for effect in self._effects:
            start = self._reading_count
            self._reading_count += effect.functionals.shape[0]
            self._slices.append(slice(start, self._reading_count))

    def extremes(self) -> list[Extreme]:
        """For each effect, its largest and then its smallest."""
        row_names = list(self._envelope.factor_rows)
        rows = [_factor_row(self._envelope, row, self._placements) for row in self._envelope.factor_rows.values()]
        # The smallest value of an effect is the largest of its negative.
        governing_by_sense = {}
        for sense, sign in SENSES.items():
            signed_readings = {name: sign * load.readings for name, load in self._loads.items()}
            governing_by_sense[sense] = governing_combinations(rows, signed_readings)

        extremes = []
        for effect, readings in zip(self._effects, self._slices, strict=True):
            for sense, sign in SENSES.items():
                candidates = governing_by_sense[sense][readings]
                governing = candidates[first_largest(np.array([candidate.value for candidate in candidates]))]
                value = sign * governing.value
                extreme = Extreme(
                    case=case_name(self._envelope.name, sense, effect.name),
                    effect=effect,
                    sense=sense,
                    value=value,
                    row=row_names[governing.row],
                    factors=governing.factors,
                    concurrent=self._concurrent_effects(governing.factors) | {effect.name: value},
                )
                extremes.append(extreme)
        return extremes

    def combined_loading(self, factors: Mapping[str, float]) -> Loading:
        """The sum of some of the loads, each times its factor."""
        return superposed([self._loads[name].loading for name in factors], list(factors.values()))

    def _collect_loads(self, analysis: Analysis) -> dict[str, _Load]:
        loads = {}
        for name in self._envelope.load_names:
            if name in self._placements:
                loads |= self._traffic_loads(name)
            else:
                readings = np.concatenate([effect.values[name] for effect in self._effects])
                loads[name] = _Load(analysis.loadings[name], readings)
        return loads

    def _traffic_loads(self, live_load: str) -> dict[str, _Load]:
        loads = {}
        for case, placed in self._placements[live_load].items():
            for part, loading in placed.parts.items():
                readings = np.concatenate([placed.values[part][effect.name] for effect in self._effects])
                loads[_part_name(case, part)] = _Load(loading, readings)
        return loads

    def _concurrent_effects(self, factors: Mapping[str, float]) -> dict[str, float]:
        """The value of every effect under one combination. Of an effect's readings, the largest in size is taken."""
        combined = np.zeros(self._reading_count)
        for name, factor in factors.items():
            combined += factor * self._loads[name].readings
        concurrent = {}
        for effect, readings in zip(self._effects, self._slices, strict=True):
            values = combined[readings]
            concurrent[effect.name] = float(values[first_largest(abs(values))])
        return concurrent


def _part_name(case: str, part: str) -> str:
    return f"{case}, {part}"


def _factor_row(envelope: Envelope, row: Mapping[str, ActionFactors], placements: _Placements) -> FactorRow:
    """One row of the table, as the search takes it. An action that the row does not name is absent."""
    groups = []
    for action, action_groups in envelope.actions.items():
        if action in row:
            groups += [_choices(group.one_of, row[action], placements) for group in action_groups]
    return groups


def _choices(names: Sequence[str], given: ActionFactors, placements: _Placements) -> Group:
    """The ways in which a group of loads can act: as any one of its cases, or as any one placement of its traffic."""
    cases = [name for name in names if name not in placements]
    live_loads = [name for name in names if name in placements]
    choices: list[Choice] = []
    # Traffic may always be absent. So may a case that stands for traffic, which has its factors by part.
    if live_loads or isinstance(given, Mapping):
        choices.append({})
    for case in cases:
        choices.append({case: factors_on_case(given)})
    for live_load in live_loads:
        for case, placed in placements[live_load].items():
            choices.append({_part_name(case, part): factors_on_part(part, given) for part in placed.parts})
    return choices
