"""The worst combination of actions for each of many effects."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ....core.arrays import Floats

# A load's factors: that where it is favourable, and that where it is not.
Factors: TypeAlias = tuple[float, float]
# Loads that come together, by name, each with its factors. An empty one stands for none.
Choice: TypeAlias = Mapping[str, Factors]
# Of each of its groups, exactly one choice acts.
FactorRow: TypeAlias = Sequence[Sequence[Choice]]


@dataclass(frozen=True)
class Governing:
    value: float
    row: int
    factors: dict[str, float]  # by load


def largest(rows: Sequence[FactorRow], effects: Mapping[str, Floats]) -> list[Governing]:
    """For each of k effects, of which `effects` has the values (k,) under each load. Of equals the first is taken."""
    scale = np.max([abs(values) for values in effects.values()], axis=0)
    tolerance = 1e-6 * scale

    def factor(load: str, factors: Factors) -> Floats:
        return np.where(effects[load] > tolerance, max(factors), min(factors))

    def first_best(values: Floats) -> Floats:
        return np.argmax(values >= values.max(axis=0) - tolerance, axis=0)

    totals, picks = np.zeros((len(rows), len(scale))), []
    for total, row in zip(totals, rows, strict=True):
        picks.append([])
        for group in row:
            values = np.array(
                [
                    sum((factor(load, own) * effects[load] for load, own in choice.items()), 0 * scale)
                    for choice in group
                ]
            )
            picks[-1].append(first_best(values))
            total += np.take_along_axis(values, picks[-1][-1][None], 0)[0]
    found = []
    for index, row in enumerate(first_best(totals).tolist()):
        chosen = [group[pick[index]] for group, pick in zip(rows[row], picks[row], strict=True)]
        factors = {load: float(factor(load, own)[index]) for choice in chosen for load, own in choice.items()}
        found.append(Governing(float(totals[row, index]), row, {load: own for load, own in factors.items() if own}))
    return found
