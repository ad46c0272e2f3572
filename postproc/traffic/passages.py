"""The history of an effect while one vehicle crosses. It is the sum of its axles' effects, each shifted along x."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints
from .interpolation import interpolated
from .surfaces import Surfaces
from .vehicles import Vehicle, Wheel

# A history with more positions than this is thinned.
_MOST_POSITIONS = 20_000
# It is thinned in blocks of so many positions.
_BLOCK_LENGTH = 16
# A block becomes a straight line if that changes the history by less than this share of its range.
_THINNING_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Route:
    """One vehicle on one straight line along x.

    Attributes:
        offset: The y in mm of the vehicle's centre. If only one side counts, it is the y of that wheel line.
        both_sides: Whether both wheels of each axle load the model.
        heading: 1 towards +x, or -1 towards -x.
        spread: The distance in mm by which each patch grows on every side.
    """

    vehicle: Vehicle
    offset: float
    both_sides: bool
    heading: int
    spread: float

    @property
    def wheel_lines(self) -> tuple[float, ...]:
        """The y in mm of each line of wheels that counts."""
        if not self.both_sides:
            return (self.offset,)
        half_track = self.vehicle.track / 2
        return (self.offset - half_track, self.offset + half_track)

    @property
    def direction(self) -> str:
        """The heading as a study writes it."""
        return "+x" if self.heading > 0 else "-x"

    @property
    def label(self) -> str:
        """Its name in a CSV file or a picture."""
        return f"{self.vehicle.name} y={self.offset:g} {self.direction}"

    def patches(self, position: float) -> Floats:
        """The least x, least y, length and width in mm of each patch (patches, 4), with the front axle at that x."""
        patches = []
        for axle in self.vehicle.axles:
            wheel = axle.wheel.spread(self.spread)
            x = position - self.heading * axle.behind - wheel.length / 2
            for line in self.wheel_lines:
                for centre in wheel.centres:
                    y = line + centre - wheel.width / 2
                    patches.append((x, y, wheel.length, wheel.width))
        return np.array(patches)


@dataclass(frozen=True, eq=False)
class Passage:
    """One crossing along a route.

    Attributes:
        positions: The x in mm of the front axle, in the order of travel, (positions,).
        effects: The history of each influence surface's effect, (surfaces, positions). It is zero before the vehicle
            arrives and after it has left.
    """

    route: Route
    positions: Floats
    effects: Floats


class _WheelEffects(NamedTuple):
    """The effects (surfaces, steps) of some wheels, at each step that has them on the roadway. Step 0 is at x = 0."""

    first_step: int
    effects: Floats


def passages(surfaces: Surfaces, routes: Sequence[Route]) -> list[Passage]:
    """The passage along each route. Any load beyond the roadway's edge is dropped.

    All routes have the same positions, which are `surfaces.step` apart.
    """
    positions = _front_axle_positions(surfaces, routes)
    step_of_first_position = round(positions[0] / surfaces.step)
    # Many axles have the same wheels on the same lines.
    unit_wheel_effects = cache(partial(_unit_wheel_effects, surfaces))

    route_passages = []
    for route in routes:
        effects = np.zeros((len(surfaces.ordinates), len(positions)))
        for axle in route.vehicle.axles:
            whole_steps, lag = divmod(route.heading * axle.behind, surfaces.step)
            wheels = unit_wheel_effects(axle.wheel.spread(route.spread), route.wheel_lines, round(lag, 6))
            start = wheels.first_step + int(whole_steps) - step_of_first_position
            end = start + wheels.effects.shape[1]
            effects[:, start:end] += axle.load / 2 * wheels.effects
        route_passages.append(Passage(route, positions[:: route.heading], effects[:, :: route.heading]))
    return route_passages


def _front_axle_positions(surfaces: Surfaces, routes: Sequence[Route]) -> Floats:
    """Rising multiples of the step. At the first and the last, every vehicle is clear of the roadway."""
    reach = max(axle.behind + axle.wheel.length / 2 + route.spread for route in routes for axle in route.vehicle.axles)
    first_step = (surfaces.stations[0] - reach) // surfaces.step - 1
    last_step = (surfaces.stations[-1] + reach) // surfaces.step + 1
    return surfaces.step * np.arange(first_step, last_step + 1)


def _unit_wheel_effects(surfaces: Surfaces, wheel: Wheel, wheel_lines: tuple[float, ...], lag: float) -> _WheelEffects:
    """The effects of 1 N on a wheel on each of the lines. The wheels stand `lag` mm short of each step."""
    stations = surfaces.stations
    half_length = wheel.length / 2
    first_step = int(np.floor((stations[0] - half_length + lag) / surfaces.step))
    last_step = int(np.floor((stations[-1] + half_length + lag) / surfaces.step))
    centres = surfaces.step * np.arange(first_step, last_step + 1) - lag
    running_mean = np.sum([surfaces.running_mean(wheel, line) for line in wheel_lines], axis=0)
    up_to_patch_end = interpolated(running_mean, stations, centres + half_length)
    up_to_patch_start = interpolated(running_mean, stations, centres - half_length)
    return _WheelEffects(first_step, up_to_patch_end - up_to_patch_start)


def extremes_with_pressure(surfaces: Surfaces, route: Route, histories: Floats, ordinates: Floats) -> Floats:
    """The least and the greatest value (2, rows) of each history, with any pressure on the adverse parts of the lane.

    Args:
        surfaces: These give the roadway and its slices.
        route: That of the vehicle, which may have a pressure.
        histories: The effects of its axles alone, (rows, positions).
        ordinates: The influence surface of each history, per N, (rows, points). It is read only for a pressure.
    """
    extremes = np.array([histories.min(axis=1), histories.max(axis=1)])
    if route.vehicle.pressure:
        negative_and_positive_parts = np.vstack([ordinates.clip(max=0), ordinates.clip(min=0)])
        adverse = Surfaces(surfaces.roadway, negative_and_positive_parts, surfaces.step)
        half_lane = route.vehicle.lane / 2
        integrals = adverse.running_integral(route.offset - half_lane, route.offset + half_lane)[:, -1]
        extremes += route.vehicle.pressure * integrals.reshape(2, -1)
    return extremes


def thinned(histories: Floats) -> Ints:
    """The indices of the positions that are needed to draw histories (rows, positions) with straight lines."""
    position_count = histories.shape[1]
    indices = np.arange(position_count)
    if position_count <= _MOST_POSITIONS:
        return indices
    block_ends = np.unique(np.r_[indices[::_BLOCK_LENGTH], position_count - 1])
    straightened = np.array([np.interp(indices, block_ends, history[block_ends]) for history in histories])
    tolerances = _THINNING_TOLERANCE * np.ptp(histories, axis=1, keepdims=True) + 1e-12
    is_off_the_line = (abs(histories - straightened) > tolerances).any(axis=0)
    is_curved_block = np.logical_or.reduceat(is_off_the_line, block_ends[:-1])
    is_in_curved_block = is_curved_block.repeat(np.diff(block_ends))
    return np.union1d(block_ends, np.flatnonzero(is_in_curved_block))
