"""The damage that buffeting by wind does, alone and on top of traffic: PS0080, section 4.3."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from ...core.arrays import Floats
from .counting import cycle_ends
from .effects import Effect

# It takes the ends (cycles, 2) of some cycles in MPa, and gives their damage when each occurs once.
DamageOfCycles: TypeAlias = Callable[[Floats], float]

# Each vehicle is taken to arrive at so many instants, which are spread evenly over the record.
_ARRIVAL_COUNT = 8
_SECONDS_A_YEAR = 365 * 86400.0
# The start and the end of a vehicle's history are cut off where it is below this share of its largest stress.
_NEGLIGIBLE_SHARE = 1e-3


@dataclass(frozen=True, eq=False)
class Buffeting:
    """A record of the stress from wind. It repeats, and is scaled to each class of wind speed.

    Attributes:
        times: (samples,), in seconds, rising from 0.
        stresses: (samples,), in MPa, with any SCF.
        scales: The factor on those stresses for each class.
        occurrences: The share of all time that each class lasts. The rest of the time is calm.
    """

    times: Floats
    stresses: Floats
    scales: Sequence[float]
    occurrences: Sequence[float]

    def damage_alone(self, damage_of: DamageOfCycles, years: float) -> Floats:
        """The damage (classes,) with no traffic, if each class of wind blew for so many years."""
        damages_of_one_record = np.array([damage_of(scale * self._cycle_ends) for scale in self.scales])
        return damages_of_one_record * years * _SECONDS_A_YEAR / self.times[-1]

    def damage_added(self, effect: Effect, duration: float, damage_of: DamageOfCycles) -> Floats:
        """How much more damage (classes,) one event and the wind do together than apart.

        It is the mean over the instants of arrival.

        Args:
            effect: The stress of the event against time.
            duration: The seconds that the vehicle takes to pass.
            damage_of: Gives the damage of some cycles at the detail.
        """
        event = _as_one_history(effect, duration)
        damage_in_calm = damage_of(event.cycles())

        # The record is repeated until it covers the event, whenever that starts.
        period = self.times[-1]
        period_count = int(event.along[-1] // period) + 1
        period_starts = period * np.arange(period_count + 1)
        wind_times = (self.times[:-1] + period_starts[:, None]).ravel()
        arrivals = (np.arange(_ARRIVAL_COUNT) + 0.5) / _ARRIVAL_COUNT * period

        added = np.zeros(len(self.scales))
        for arrival in arrivals:
            is_counted = (wind_times >= arrival) & (wind_times <= arrival + period_count * period)
            times = np.union1d(wind_times[is_counted], event.along + arrival)
            wind_stresses = np.interp(times, self.times[:-1], self.stresses[:-1], period=period)
            event_stresses = event.at(times - arrival)
            wind_cycles = cycle_ends(wind_stresses)
            for class_index, scale in enumerate(self.scales):
                damage_together = damage_of(cycle_ends(event_stresses + scale * wind_stresses))
                damage_of_wind = damage_of(scale * wind_cycles)
                added[class_index] += damage_together - damage_of_wind - damage_in_calm
        return added / _ARRIVAL_COUNT

    @cached_property
    def _cycle_ends(self) -> Floats:
        return cycle_ends(self.stresses)


def _as_one_history(effect: Effect, duration: float) -> Effect:
    """The whole effect as a history that starts at time 0.

    The part that is known only by its extremes stands at its greatest stress for `duration` seconds, around the peak
    of the history. It then stands at its least stress for as long.
    """
    magnitudes = abs(effect.stresses)
    peak_time = effect.along[magnitudes.argmax()]
    block_times = peak_time + duration * np.array([-0.51, -0.5, 0.5, 0.51, 1.5, 1.51])
    block_stresses = np.array([0, effect.high, effect.high, effect.low, effect.low, 0])

    stressed_samples = np.flatnonzero(magnitudes > _NEGLIGIBLE_SHARE * magnitudes.max())
    kept = slice(1)
    if len(stressed_samples):
        kept = slice(max(stressed_samples[0] - 1, 0), stressed_samples[-1] + 2)
    history = Effect(effect.along[kept], effect.stresses[kept]) + Effect(block_times, block_stresses)
    return history.shifted(-history.along[0])
