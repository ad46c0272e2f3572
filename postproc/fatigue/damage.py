"""The cycles and the damage of one kind of event, and how the worst of several is chosen."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from ..traffic.fleet import Passing
from .effects import Effect
from .records import PlannedDetail
from .spots import millimetres_a_second

# The days in a year.
DAYS = 365
# mm. For the time that a vehicle takes to pass, this is added to the distance from its first axle to its last.
_LENGTH_BEYOND_AXLES = 5000


@dataclass(frozen=True, eq=False, kw_only=True)
class Event:
    """One kind of event over the life of a detail, such as the passage of one lorry. A spectrum is one too.

    Attributes:
        planned: The detail.
        label: The event in words.
        count: How often it occurs in the life. A spectrum has a count (cycles,) for each of its cycles.
        ends: (cycles, 2), the least and the greatest stress of each cycle in MPa, with no partial factor.
        effect: Its stress against time, which wind may be added to. A spectrum or a record has none.
        seconds: How long it lasts.
    """

    planned: PlannedDetail
    label: str
    count: Floats | float
    ends: Floats
    effect: Effect = field(default_factory=Effect)
    seconds: float = 0.0

    @cached_property
    def ranges(self) -> Floats:
        """The range (cycles,) of each cycle in MPa, after any relief for compression and with no partial factor."""
        return self.planned.effective_ranges(self.ends)

    @property
    def cycles(self) -> Floats:
        """How often each cycle occurs in the life, (cycles,)."""
        return np.broadcast_to(self.count, len(self.ends))

    @cached_property
    def damages(self) -> Floats:
        """The damage n / N of each cycle, (cycles,). The endurance N is that at the factored range."""
        return self.cycles / self.planned.curve.endurance(self.planned.factored(self.ranges))


class Severity(NamedTuple):
    """How bad some events are. The damage decides, and where that is equal, the largest range in MPa does."""

    damage: float
    largest_range: float


def damage_of(events: Iterable[Event]) -> float:
    """Miner's sum of these events."""
    return float(sum(event.damages.sum() for event in events))


def severity(events: Collection[Event]) -> Severity:
    """That of these events together. It is rounded to nine figures, so that of two equal choices the first is taken."""
    largest_range = max((event.ranges.max(initial=0) for event in events), default=0)
    return Severity(float(f"{damage_of(events):.9g}"), float(f"{largest_range:.9g}"))


def worst_event(candidates: Iterable[Event]) -> Event:
    """The one that does most damage."""
    return max(candidates, key=lambda event: severity([event]))


def worst_passage(
    planned: PlannedDetail, *, label: str, count: float, effects: Iterable[Effect], passings: Sequence[Passing]
) -> Event:
    """The event of some vehicles that pass together, with whichever of its possible effects does most damage.

    Args:
        planned: The detail.
        label: The event in words.
        count: How often it occurs in the life.
        effects: Its stress against time, for each combination and each timing that is tried.
        passings: The vehicles. The event lasts as long as the slowest takes to pass.
    """
    seconds = max(_seconds_to_pass(passing) for passing in passings)
    return worst_event(
        Event(planned=planned, label=label, count=count, ends=effect.cycles(), effect=effect, seconds=seconds)
        for effect in effects
    )


def _seconds_to_pass(passing: Passing) -> float:
    length = passing.vehicle.axles[-1].behind + _LENGTH_BEYOND_AXLES
    return length / millimetres_a_second(passing)
