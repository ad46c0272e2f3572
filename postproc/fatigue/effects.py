"""The stress that one vehicle gives a detail, and that of vehicles that come together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from .counting import cycle_ends


class Extremes(NamedTuple):
    """The least and the greatest stress, in MPa."""

    least: float
    greatest: float

    @property
    def stress_range(self) -> float:
        """The difference between the two."""
        return abs(self.greatest - self.least)


@dataclass(frozen=True, eq=False)
class Effect:
    """A stress in two parts: a history, and a part that is known only by its extremes. Either may be absent.

    The second part is a range that the study gives, or the stress from a pressure on the lane. `Effect()` is no stress.

    Attributes:
        along: (samples,), rising. It is the position of the front axle in mm, or the time in seconds.
        stresses: (samples,), in MPa. One sample alone means that there is no history.
        low: The least stress of the part that has no history, in MPa.
        high: Its greatest stress.
    """

    along: Floats = field(default_factory=lambda: np.zeros(1))
    stresses: Floats = field(default_factory=lambda: np.zeros(1))
    low: float = 0.0
    high: float = 0.0

    @property
    def has_history(self) -> bool:
        """Whether more is known than the extremes."""
        return len(self.along) > 1

    @cached_property
    def extremes(self) -> Extremes:
        """Those of both parts together. The zero stress of the empty bridge lies between them."""
        least = float(self.stresses.min(initial=0)) + self.low
        greatest = float(self.stresses.max(initial=0)) + self.high
        return Extremes(least, greatest)

    def __add__(self, other: "Effect") -> "Effect":
        low = self.low + other.low
        high = self.high + other.high
        if not other.has_history:
            return Effect(self.along, self.stresses, low, high)
        if not self.has_history:
            return Effect(other.along, other.stresses, low, high)
        along = np.union1d(self.along, other.along)
        return Effect(along, self.at(along) + other.at(along), low, high)

    def scaled(self, factor: float) -> "Effect":
        """The effect times a factor, which may be negative."""
        low, high = sorted((factor * self.low, factor * self.high))
        return Effect(self.along, factor * self.stresses, low, high)

    def shifted(self, by: float) -> "Effect":
        """The same history, so much later."""
        return replace(self, along=self.along + by)

    def as_range(self) -> "Effect":
        """The same extremes, with no history."""
        return Effect(low=self.extremes.least, high=self.extremes.greatest)

    def at(self, along: Floats) -> Floats:
        """The stresses of the history at other positions or times. They are zero beyond its ends."""
        return np.interp(along, self.along, self.stresses, left=0, right=0)

    def cycles(self) -> Floats:
        """The least and the greatest stress of each cycle, (cycles, 2) in MPa.

        The history starts and ends at zero. The part that has no history is added to the largest cycle.
        """
        if not self.has_history:
            return np.array([self.extremes])
        ends = np.sort(cycle_ends(np.r_[0, self.stresses, 0]), axis=1)
        if not len(ends):
            return np.array([self.extremes])
        largest_index = np.ptp(ends, axis=1).argmax()
        ends[largest_index] += (self.low, self.high)
        return ends


def sum_of_effects(effects: Sequence[Effect]) -> Effect:
    """All of them at once. The sum of none is no stress."""
    if not effects:
        return Effect()
    return sum(effects[1:], start=effects[0])


def ways_of_meeting(first: Effect, second: Effect) -> Iterator[Effect]:
    """The sum of two trains' effects against time, for each timing that is tried.

    Their highest stresses come at one instant, or their lowest do, or one train comes straight after the other.
    """
    if not (first.has_history and second.has_history):
        yield first + second
        return
    highest_together = first.along[first.stresses.argmax()] - second.along[second.stresses.argmax()]
    lowest_together = first.along[first.stresses.argmin()] - second.along[second.stresses.argmin()]
    one_after_the_other = first.along[-1] - second.along[0]
    for delay in (highest_together, lowest_together, one_after_the_other):
        yield first + second.shifted(delay)
