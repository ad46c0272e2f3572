"""What the checks of a detail find. Stresses are in MPa, and have no partial factor."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ....core import Check
from ....core.arrays import Floats
from ...codes.eurocode.lambda_factors import Lambda
from ..damage import Event
from ..records import PlannedDetail
from ..spots import Spot

# It ends the name of the term of a spectrum that has a check of its own, and is not in the damage sum.
ALONE = ", alone"


@dataclass(frozen=True, eq=False, kw_only=True)
class UnlimitedLife:
    """The check of the largest range against the fatigue limit.

    Attributes:
        check: The check, with its working.
        spot: Where it was made.
        stress_range: The largest range.
        envelope: The largest range if the least and the greatest stress may come from different lorries.
        vehicle_names: The vehicles that give the largest range.
    """

    check: Check
    spot: Spot
    stress_range: float
    envelope: float
    vehicle_names: list[str]


@dataclass(frozen=True, eq=False, kw_only=True)
class TrafficDamage:
    """The events of the traffic over the life.

    Attributes:
        spot: Where they were counted.
        events_by_term: The terms are "track1", "track2" and so on, "meetings" and "road".
        damage_by_lane: Each lane's part of the term "road", by the lane's name.
        offset: The line in the first lane that does most damage, in mm. None if no lorries were counted.
    """

    spot: Spot
    events_by_term: Mapping[str, list[Event]]
    damage_by_lane: dict[str, float]
    offset: float | None

    @property
    def events(self) -> list[Event]:
        """The events of all terms."""
        return [event for events in self.events_by_term.values() for event in events]


class WindDamage(NamedTuple):
    """The damage that buffeting adds, and what it would add (speeds,) if each wind speed blew all the time."""

    damage: float
    damage_by_speed: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class DamageSum:
    """The check of Miner's sum.

    Attributes:
        check: The check, with its working.
        total: The damage of the traffic, the wind and the spectra that are not checked alone.
        life: The years until the damage reaches its limit. None if there is no damage.
        traffic: The traffic's part, if it has one.
        wind: The wind's part, if it has one.
    """

    check: Check
    total: float
    life: float | None
    traffic: TrafficDamage | None
    wind: WindDamage | None


class EquivalentRange(NamedTuple):
    """The range under FLM3, and the damage equivalent factor λ on it."""

    stress_range: float
    factor: Lambda

    @property
    def value(self) -> float:
        """The equivalent range at two million cycles, ΔσE2 = λ Δσ."""
        return self.factor.value * self.stress_range


@dataclass(frozen=True, eq=False, kw_only=True)
class LambdaMethod:
    """The check by the damage equivalent factor λ.

    Attributes:
        check: The check, with its working.
        spot: Where it was made.
        equivalent: That of the whole stress.
        equivalent_by_part: That of the global and of the local stress. It is empty unless each has a λ of its own.
    """

    check: Check
    spot: Spot
    equivalent: EquivalentRange
    equivalent_by_part: Mapping[str, EquivalentRange]


class RangeLimit(NamedTuple):
    """The check of the largest range of all against 1.5 fy."""

    check: Check
    stress_range: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Verdict:
    """All that was found about one detail. A check that the detail does not get is None.

    Attributes:
        planned: The detail.
        spot: The spot whose ranges the report lists. None if the detail has no stress under traffic.
        checks: Every check that counts in the verdict, with its whole working.
        events_by_term: The events of the traffic and of every spectrum, by the term that the report lists them under.
        damage_by_spectrum: By the spectrum's name.
    """

    planned: PlannedDetail
    spot: Spot | None
    checks: Sequence[Check]
    events_by_term: Mapping[str, list[Event]]
    damage_by_spectrum: dict[str, float]
    unlimited_life: UnlimitedLife | None
    damage_sum: DamageSum | None
    lambda_method: LambdaMethod | None
    range_limit: RangeLimit | None = None
    with_shear: Check | None = None

    @property
    def utilisation(self) -> float:
        """The largest of its checks."""
        return max(check.utilisation for check in self.checks)
