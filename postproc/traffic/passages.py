"""The history of an effect while one vehicle crosses: a sum of shifted wheel lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...core.arrays import Floats, Ints
from .surfaces import Surfaces
from .vehicles import Vehicle, Wheel

# A history with more positions than this is thinned, where that changes it by less than a share of its range.
_LONG, _BLOCK, _THINNING = 20_000, 16, 1e-4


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

    @property
    def label(self) -> str:
        return f"{self.vehicle.name} y={self.offset:g} {self.direction}"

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
    positions = step * np.arange((stations[0] - reach) // step - 1, (stations[-1] + reach) // step + 2)

    def up_to(integral: Floats, xs: Floats) -> Floats:
        places = np.interp(xs, stations, np.arange(len(stations)))
        before = np.minimum(places.astype(int), len(stations) - 2)
        return integral[:, before] + (places - before) * (integral[:, before + 1] - integral[:, before])

    @cache
    def wheel_line(wheel: Wheel, lines: tuple[float, ...], lag: float) -> tuple[int, Floats]:
        """The effect of a unit load on each wheel, `lag` short of each step at which it is on the roadway.

        The first of those steps comes with it.
        """
        half = wheel.length / 2
        first, last = (int(np.floor((x + lag) / step)) for x in (stations[0] - half, stations[-1] + half))
        centres = step * np.arange(first, last + 1) - lag
        integral = np.sum([surfaces.running_mean(wheel, line) for line in lines], axis=0)
        return first, up_to(integral, centres + half) - up_to(integral, centres - half)

    found, origin = [], round(positions[0] / step)
    for route in routes:
        effects = np.zeros((len(surfaces.ordinates), len(positions)))
        for axle in route.vehicle.axles:
            steps, lag = divmod(route.heading * axle.behind, step)
            first, under = wheel_line(axle.wheel.spread(route.spread), route.wheel_lines, round(lag, 6))
            start = first + int(steps) - origin
            effects[:, start : start + under.shape[1]] += axle.load / 2 * under
        found.append(Passage(route, positions[:: route.heading], effects[:, :: route.heading]))
    return found


def thinned(histories: Floats) -> Ints:
    """The positions that are needed to draw histories (r, k) with straight lines."""
    count = histories.shape[1]
    if count <= _LONG:
        return np.arange(count)
    ends = np.unique(np.r_[np.arange(0, count, _BLOCK), count - 1])
    straight = np.array([np.interp(np.arange(count), ends, row[ends]) for row in histories])
    off = (abs(histories - straight) > _THINNING * np.ptp(histories, axis=1, keepdims=True) + 1e-12).any(axis=0)
    return np.union1d(ends, np.flatnonzero(np.logical_or.reduceat(off, ends[:-1]).repeat(np.diff(ends))))
