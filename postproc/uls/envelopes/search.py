"""The worst combination of loads for each of many effects. It knows only names, factors and numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ....core.arrays import Floats, Ints

# A load's two factors. The smaller is taken where the load is favourable, and the larger where it is not.
Factors: TypeAlias = tuple[float, float]
# Loads that act together, by name, each with its factors. An empty choice stands for no load.
Choice: TypeAlias = Mapping[str, Factors]
# Choices of which exactly one acts.
Group: TypeAlias = Sequence[Choice]
# One row of a table of combinations. All its groups act together.
FactorRow: TypeAlias = Sequence[Group]

# Values that differ by less than this share of the largest single load's effect count as equal.
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Governing:
    """The combination that gives one effect its largest value.

    Attributes:
        value: That value, in the effect's unit.
        row: The index of its row of factors.
        factors: The factor on each load that acts, by the load's name.
    """

    value: float
    row: int
    factors: dict[str, float]


def governing_combinations(rows: Sequence[FactorRow], effects: Mapping[str, Floats]) -> list[Governing]:
    """The combination with the largest value, for each of k effects. Of equal rows or choices, the first is taken.

    Args:
        rows: The rows of factors, of which one acts.
        effects: The values of the k effects under each load, (k,), by the load's name.
    """
    search = _Search(effects)
    best_of_rows = [search.best_of_row(row) for row in rows]
    governing_rows = search.first_largest(np.array([best.values for best in best_of_rows]))

    combinations = []
    for effect_index, row_index in enumerate(governing_rows.tolist()):
        best = best_of_rows[row_index]
        factors = {}
        for group, choice_indices in zip(rows[row_index], best.choice_indices, strict=True):
            for load, load_factors in group[choice_indices[effect_index]].items():
                factors[load] = float(search.worse_factor(load, load_factors)[effect_index])
        acting = {load: factor for load, factor in factors.items() if factor != 0}
        combinations.append(Governing(float(best.values[effect_index]), row_index, acting))
    return combinations


@dataclass(frozen=True, eq=False)
class _BestOfRow:
    values: Floats  # the largest that the row can give each effect, (k,)
    choice_indices: list[Ints]  # for each of its groups, the choice that each effect takes (k,)


class _Search:
    """Works on all k effects at once."""

    def __init__(self, effects: Mapping[str, Floats]) -> None:
        self._effects = effects
        self._tolerance = _ROUNDING * np.max([abs(values) for values in effects.values()], axis=0)
        self._effect_count = len(self._tolerance)

    def worse_factor(self, load: str, factors: Factors) -> Floats:
        """The larger factor for each effect that the load adds to, and the smaller for any other (k,)."""
        return np.where(self._effects[load] > self._tolerance, max(factors), min(factors))

    def first_largest(self, candidates: Floats) -> Ints:
        """For each effect, the index of the first of the candidates (n, k) that is the largest but for rounding."""
        return np.argmax(candidates >= candidates.max(axis=0) - self._tolerance, axis=0)

    def best_of_row(self, row: FactorRow) -> _BestOfRow:
        """Effects add up, so the best of a row is the sum of the best choice in each of its groups."""
        values = np.zeros(self._effect_count)
        choice_indices = []
        for group in row:
            candidates = np.array([self._factored_sum(choice) for choice in group])
            chosen = self.first_largest(candidates)
            values += candidates[chosen, np.arange(self._effect_count)]
            choice_indices.append(chosen)
        return _BestOfRow(values, choice_indices)

    def _factored_sum(self, choice: Choice) -> Floats:
        total = np.zeros(self._effect_count)
        for load, factors in choice.items():
            total += self.worse_factor(load, factors) * self._effects[load]
        return total
