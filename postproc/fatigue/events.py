"""What one vehicle does to a detail, and the cycles of vehicles that come together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...core.arrays import Floats
from .counting import cycle_ends


@dataclass(frozen=True, eq=False)
class Effect:
    """A history, where one is known, and besides it a stress that is known only by its extremes."""

    along: Floats = field(default_factory=lambda: np.zeros(1))  # rising: how far the vehicle has gone, or the time
    stresses: Floats = field(default_factory=lambda: np.zeros(1))
    low: float = 0.0
    high: float = 0.0

    def __add__(self, other: "Effect") -> "Effect":
        if len(other.along) == 1 or len(self.along) == 1:
            known = max(self, other, key=lambda effect: len(effect.along))
            along, stresses = known.along, known.stresses
        else:
            along = np.union1d(self.along, other.along)
            stresses = self.at(along) + other.at(along)
        return Effect(along, stresses, self.low + other.low, self.high + other.high)

    def __rmul__(self, factor: float) -> "Effect":
        return Effect(self.along, factor * self.stresses, *sorted((factor * self.low, factor * self.high)))

    def at(self, along: Floats) -> Floats:
        return np.interp(along, self.along, self.stresses, left=0, right=0)

    @cached_property
    def extremes(self) -> tuple[float, float]:
        """The empty bridge is among them."""
        return float(self.stresses.min(initial=0)) + self.low, float(self.stresses.max(initial=0)) + self.high

    def as_range(self) -> "Effect":
        return Effect(low=self.extremes[0], high=self.extremes[1])

    def shifted(self, by: float) -> "Effect":
        return replace(self, along=self.along + by)

    def cycles(self) -> Floats:
        """(k, 2): each one's least and greatest stress. What has no history is added to the largest."""
        if len(self.along) == 1:
            return np.array([self.extremes])
        ends = np.sort(cycle_ends(np.r_[0, self.stresses, 0]), axis=1)
        if not len(ends):
            return np.array([self.extremes])
        ends[np.ptp(ends, axis=1).argmax()] += (self.low, self.high)
        return ends


def meetings(first: Effect, second: Effect) -> Iterator[Effect]:
    """Two histories in time: with their highest stresses at one instant, with their lowest, and one after the other."""
    if len(first.along) == 1 or len(second.along) == 1:
        yield first + second
        return
    for pick in (np.argmax, np.argmin):
        yield first + second.shifted(first.along[pick(first.stresses)] - second.along[pick(second.stresses)])
    yield first + second.shifted(first.along[-1] - second.along[0])


def total(effects: Sequence[Effect]) -> Effect:
    return sum(effects[1:], effects[0]) if effects else Effect()
