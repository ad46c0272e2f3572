"""Lorries and trains as rows of axles. Lengths are in mm, and forces in N."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from ..codes.eurocode.traffic_factors import SLEEPER_SHARES

# Lorries serve the check of unlimited life, or a sum of damage. A train serves both.
Use: TypeAlias = Literal["unlimited_life", "damage", "rail"]


@dataclass(frozen=True)
class Wheel:
    """The patches that one wheel loads. A twin wheel has two.

    Attributes:
        length: Of each patch, along the road.
        width: Of each patch, across the road.
        centres: The offset of each patch's centre from the wheel line.
    """

    length: float
    width: float
    centres: tuple[float, ...]

    def spread(self, by: float) -> "Wheel":
        """The wheel with each patch grown by so many mm on every side, as the surfacing spreads its load."""
        return Wheel(self.length + 2 * by, self.width + 2 * by, self.centres)


@dataclass(frozen=True)
class Axle:
    """Two equal wheels.

    Attributes:
        behind: Its distance behind the vehicle's front axle.
        load: On both wheels together.
    """

    behind: float
    load: float
    wheel: Wheel


@dataclass(frozen=True)
class Vehicle:
    """A lorry or a train.

    Attributes:
        track: The distance between its two wheel lines.
        speed: In km/h.
        pressure: A load in MPa that goes with it, on those parts of its lane that make the effect worse.
        lane: The width of that lane.
    """

    name: str
    axles: tuple[Axle, ...]
    track: float
    speed: float = 80.0
    pressure: float = 0.0
    lane: float = 3000.0

    @property
    def weight(self) -> float:
        """The sum of its axles' loads."""
        return sum(axle.load for axle in self.axles)

    def followed(self, share: float, distance: float) -> "Vehicle":
        """The vehicle with a copy of itself, which has a `share` of its loads and follows `distance` mm behind."""
        second_axles = [Axle(axle.behind + distance, share * axle.load, axle.wheel) for axle in self.axles]
        return replace(self, name=f"{self.name} with its second vehicle", axles=(*self.axles, *second_axles))

    def on_sleepers(self, spacing: float) -> "Vehicle":
        """The train with each axle shared among three sleepers, `spacing` mm apart: EN 1991-2:2003, 6.3.6.1.

        A rail gives half of a wheel's load to the sleeper under it, and a quarter to each neighbour.
        """
        axles = []
        for axle in self.axles:
            for shift, share in zip((-spacing, 0.0, spacing), SLEEPER_SHARES, strict=True):
                axles.append(Axle(axle.behind + shift, share * axle.load, axle.wheel))
        return replace(self, axles=tuple(axles))

    def as_point(self) -> "Vehicle":
        """The vehicle with all its weight on one axle."""
        return replace(self, axles=(Axle(0.0, self.weight, self.axles[0].wheel),))


@dataclass(frozen=True)
class LoadModel:
    """A set of vehicles, such as FLM4. Each train is a load model of its own.

    Attributes:
        clause: Where a code gives it.
        shares: Each vehicle's share of the traffic. If there are none, the worst vehicle stands for all.
        together: Each vehicle takes a lane of its own at the same time. The last one takes all further lanes.
    """

    name: str
    clause: str
    use: Use
    vehicles: tuple[Vehicle, ...]
    shares: tuple[float, ...] = ()
    together: bool = False

    def __hash__(self) -> int:
        return hash(self.name)
