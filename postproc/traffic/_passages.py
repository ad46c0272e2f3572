"""The history of an effect while one vehicle crosses: a sum of shifted wheel lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...core._arrays import Floats
from ._surfaces import Surfaces
from ._vehicles import Vehicle, Wheel


@dataclass(frozen=True)
class Route:
    """One vehicle on one line."""

    vehicle: Vehicle
    offset: float  # y of the wheel line, or of the vehicle's centre where both sides count
    both_sides: bool
    heading: int  # 1 towards +x, -1 towards -x
    spread: float  # mm by which each patch grows on every side

    @property
    def wheel_lines(self) -> tuple[float, ...]:
        half = self.vehicle.track / 2
        return (self.offset - half, self.offset + half) if self.both_sides else (self.offset,)

    @property
    def direction(self) -> str:
        return "+x" if self.heading > 0 else "-x"

    def patches(self, position: float) -> Floats:
        """(k, 4): least x, least y, length and width of each patch, with the front axle at x = `position`."""
        found = []
        for axle in self.vehicle.axles:
            wheel = axle.wheel.spread(self.spread)
            x = position - self.heading * axle.behind - wheel.length / 2
            ys = [line + centre - wheel.width / 2 for line in self.wheel_lines for centre in wheel.centres]
            found += [(x, y, wheel.length, wheel.width) for y in ys]
        return np.array(found)


@dataclass(frozen=True, eq=False)
class Passage:
    route: Route
    positions: Floats  # (k,), x of the front axle, in the order of travel
    effects: Floats  # (r, k), zero before the vehicle arrives and after it has left


def passages(surfaces: Surfaces, routes: Sequence[Route]) -> list[Passage]:
    """All routes use the same positions, `surfaces.step` apart. Load beyond the roadway's edge is dropped."""
    stations, step = surfaces.stations, surfaces.step
    reach = max(axle.behind + axle.wheel.length / 2 + route.spread for route in routes for axle in route.vehicle.axles)
    positions = step * np.arange(np.floor((stations[0] - reach) / step), np.ceil((stations[-1] + reach) / step) + 1)

    @cache
    def running_mean(wheel: Wheel, line: float) -> Floats:
        strips = [(line + centre - wheel.width / 2, line + centre + wheel.width / 2) for centre in wheel.centres]
        total = np.sum([surfaces.running_integral(*strip) for strip in strips], axis=0)
        return total / (len(strips) * wheel.width * wheel.length)

    def up_to(integral: Floats, xs: Floats) -> Floats:
        places = np.interp(xs, stations, np.arange(len(stations)))
        before = np.minimum(places.astype(int), len(stations) - 2)
        return integral[:, before] + (places - before) * (integral[:, before + 1] - integral[:, before])

    found = []
    for route in routes:
        front = positions[:: route.heading]
        effects = np.zeros((len(surfaces.ordinates), len(front)))
        for axle in route.vehicle.axles:
            wheel, centres = axle.wheel.spread(route.spread), front - route.heading * axle.behind
            integral = np.sum([running_mean(wheel, line) for line in route.wheel_lines], axis=0)
            under = up_to(integral, centres + wheel.length / 2) - up_to(integral, centres - wheel.length / 2)
            effects += axle.load / 2 * under
        found.append(Passage(route, front, effects))
    return found
