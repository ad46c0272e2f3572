"""Buffeting on top of traffic: PS0080 section 4.3."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.arrays import Floats
from .counting import cycle_ends
from .events import Effect

# Instants, spread over the record, at which each vehicle is taken to arrive.
ARRIVALS = 8
YEAR = 365 * 86400.0


@dataclass(frozen=True, eq=False)
class Buffeting:
    """A record that repeats, scaled to each class of wind speed."""

    times: Floats  # rising from 0, s
    stresses: Floats
    scales: Sequence[float]
    occurrences: Sequence[float]  # shares of all time; the rest is calm

    def alone(self, damage: Callable[[Floats], float], years: float) -> Floats:
        """By class, with no traffic. `damage` is that of cycles with ends (k, 2)."""
        return np.array([damage(scale * self._cycles) for scale in self.scales]) * years * YEAR / self.times[-1]

    def added(self, effect: Effect, duration: float, damage: Callable[[Floats], float]) -> Floats:
        """By class: by how much one event and the wind together do more damage than each does apart.

        What is known only by its extremes stands at the one, and then at the other, for `duration` seconds.
        """
        felt = np.flatnonzero(abs(effect.stresses) > 1e-3 * abs(effect.stresses).max())
        middle = effect.along[abs(effect.stresses).argmax()]
        blocks = Effect(
            middle + duration * np.array([-0.51, -0.5, 0.5, 0.51, 1.5, 1.51]),
            np.array([0, effect.high, effect.high, effect.low, effect.low, 0]),
        )
        kept = slice(max(felt[0] - 1, 0), felt[-1] + 2) if len(felt) else slice(1)
        event = Effect(effect.along[kept], effect.stresses[kept]) + blocks
        event = event.shifted(-event.along[0])
        period = self.times[-1]
        repeats = int(event.along[-1] // period) + 1
        wind = np.r_[(self.times[:-1] + period * np.arange(repeats + 1)[:, None]).ravel()]
        calm, gains = damage(event.cycles()), np.zeros(len(self.scales))
        for arrival in (np.arange(ARRIVALS) + 0.5) / ARRIVALS * period:
            times = np.union1d(wind[(wind >= arrival) & (wind <= arrival + repeats * period)], event.along + arrival)
            gusts = np.interp(times, self.times[:-1], self.stresses[:-1], period=period)
            passing = event.at(times - arrival)
            still = cycle_ends(gusts)
            gains += [
                damage(cycle_ends(passing + scale * gusts)) - damage(scale * still) - calm for scale in self.scales
            ]
        return gains / ARRIVALS

    @cached_property
    def _cycles(self) -> Floats:
        return cycle_ends(self.stresses)
