"""Lorries and trains as rows of axles. mm and N."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from ..codes.eurocode.traffic_factors import SLEEPER_SHARES

Use: TypeAlias = Literal["unlimited_life", "damage", "rail"]


@dataclass(frozen=True)
class Wheel:
    """One contact patch at each of `centres` across the road from the wheel line."""

    length: float
    width: float
    centres: tuple[float, ...]

    def spread(self, by: float) -> "Wheel":
        return Wheel(self.length + 2 * by, self.width + 2 * by, self.centres)


@dataclass(frozen=True)
class Axle:
    behind: float  # the front axle
    load: float  # on both wheels together
    wheel: Wheel


@dataclass(frozen=True)
class Vehicle:
    name: str
    axles: tuple[Axle, ...]
    track: float  # between the wheel lines
    speed: float = 80.0  # km/h
    pressure: float = 0.0  # MPa, on whatever parts of its lane make the effect worse
    lane: float = 3000.0  # that lane's width

    @property
    def weight(self) -> float:
        return sum(axle.load for axle in self.axles)

    def followed(self, share: float, distance: float) -> "Vehicle":
        """With a lighter copy of itself behind it."""
        second = (Axle(axle.behind + distance, share * axle.load, axle.wheel) for axle in self.axles)
        return replace(self, name=f"{self.name} with its second vehicle", axles=(*self.axles, *second))

    def on_sleepers(self, spacing: float) -> "Vehicle":
        """A rail gives half a wheel's load to the support under it, and a quarter to each next: EN 1991-2, 6.3.6.1."""
        shares = list(zip((-spacing, 0.0, spacing), SLEEPER_SHARES, strict=True))
        return replace(
            self, axles=tuple(Axle(a.behind + by, share * a.load, a.wheel) for a in self.axles for by, share in shares)
        )

    def as_point(self) -> "Vehicle":
        return replace(self, axles=(Axle(0.0, self.weight, self.axles[0].wheel),))


@dataclass(frozen=True)
class LoadModel:
    name: str
    clause: str
    use: Use
    vehicles: tuple[Vehicle, ...]
    shares: tuple[float, ...] = ()  # of the traffic, by vehicle; with none, the worst vehicle stands for all
    together: bool = False  # each vehicle takes a lane of its own at once; the last takes all further lanes

    def __hash__(self) -> int:
        return hash(self.name)
