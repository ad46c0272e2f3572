"""LM1 and LM2 of EN 1991-2:2003, section 4, placed where they give most. The rules for placing them are recalled.

Units are mm, N and MPa.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints, first_largest
from ..codes.eurocode.road_traffic import (
    AXLE_SPACING,
    AXLES,
    LM1_WHEEL_SIDE,
    LM2_AXLE,
    LM2_WHEEL_LENGTH,
    LM2_WHEEL_WIDTH,
    PRESSURES,
    WHEEL_SPACING,
    braking_force,
    notional_lanes,
)
from .placement import GridSurface, LoadedLane, LoadedWheel, Placement
from .plan_grid import PlanBox

# mm between the places that are tried across the road.
_STEP_ACROSS = 25.0
# mm by which two lanes may overlap through rounding.
_LANE_TOLERANCE = 1e-3


@dataclass(frozen=True, eq=False)
class _TrialLanes:
    """Every place that is tried for a lane: its least y and its width, each (trials,), in rising order of y."""

    low_ys: Floats
    widths: Floats

    @property
    def high_ys(self) -> Floats:
        return self.low_ys + self.widths

    @property
    def wheel_ys(self) -> Floats:
        """The two wheel lines (2, trials) of a tandem in the middle of each lane."""
        middles = self.low_ys + self.widths / 2
        return middles + np.array([[-0.5], [0.5]]) * WHEEL_SPACING


class _Tandems(NamedTuple):
    """The xs (positions,) tried for a tandem's first axle, and its effects (trials, positions) per N of axle."""

    xs: Floats
    effects: Floats


class _LaneChoice(NamedTuple):
    """The trial that each lane takes, by the lane's index from 0, and what those lanes add to the effect."""

    trial_by_lane: dict[int, int]
    gain: float


@dataclass(frozen=True)
class LM1:
    """Load Model 1. The lanes may lie anywhere in the carriageways, in any order, with one numbering for all of them.

    Attributes:
        carriageways: The y of each one's two kerbs, in rising order.
        loaded_length: The length that the braking force is found for, and spread over.
        surfacing: The distance by which a wheel's patch grows on every side.
        on_axles: The adjustment factors αQ of lanes 1, 2 and 3.
        on_pressures: The adjustment factors αq of lanes 1 and 2, and of lane 3 with the rest of the carriageways.
    """

    carriageways: Sequence[tuple[float, float]]
    loaded_length: float
    surfacing: float = 0.0
    on_axles: Sequence[float] = (1.0, 1.0, 1.0)
    on_pressures: Sequence[float] = (1.0, 1.0, 1.0)

    @property
    def description(self) -> str:
        """Its loads with their factors, in sentences for the report."""
        axles = ", ".join(f"{load / 1e3:g}" for load in self._axle_loads)
        pressures = ", ".join(f"{pressure * 1e3:g}" for pressure in self._pressures)
        return (
            f"With α, the lanes' axles are {axles} kN and their pressures {pressures} kN/m². Braking is "
            f"{self._braking / 1e3:.4g} kN, for {self.loaded_length / 1e3:g} m."
        )

    def place(self, surface: GridSurface) -> Placement:
        """The lanes, tandems and pressures that make the surface's effect largest, with braking in lane 1."""
        # The pressure of lane 3 lies on every adverse part of the carriageways. A lane adds only what it has over that.
        base_pressure = self._pressures[2]
        extra_pressures = self._pressures - base_pressure
        trials = self._trial_lanes()
        tandems = self._tandems(surface, trials)
        tandem_effects = np.maximum(tandems.effects.max(axis=1), 0)
        pressure_effects = surface.grid.strips(np.maximum(surface.down, 0), trials.low_ys, trials.high_ys)[:, -1]
        gains = np.outer(self._axle_loads, tandem_effects) + np.outer(extra_pressures, pressure_effects)
        trial_by_lane = _best_lanes(gains, trials).trial_by_lane

        placement = Placement(surface)
        is_adverse = surface.down > 0
        for low_y, high_y in self.carriageways:
            placement.add_pressure("udl", surface.strip(low_y, high_y), base_pressure, is_adverse)
        for lane, trial in sorted(trial_by_lane.items()):
            strip = surface.strip(trials.low_ys[trial], trials.high_ys[trial])
            placement.add_pressure("udl", strip, extra_pressures[lane], is_adverse)
            x = None
            if tandem_effects[trial] > surface.noise:
                x = tandems.xs[first_largest(tandems.effects[trial])]
                self._add_tandem(placement, x, trials.wheel_ys[:, trial], self._axle_loads[lane])
            middle_y = (strip.low_y + strip.high_y) / 2
            placement.ways.append(LoadedLane(lane=lane + 1, y=middle_y, width=trials.widths[trial], x=x))

        # If lane 1 is not among those that were chosen, braking acts in the first place that was tried.
        braking_trial = trial_by_lane.get(0, 0)
        braking_strip = surface.strip(trials.low_ys[braking_trial], trials.high_ys[braking_trial])
        placement.add_along("braking", [braking_strip], self._braking, self.loaded_length)
        return placement

    @property
    def _axle_loads(self) -> Floats:
        return np.multiply(AXLES, self.on_axles)

    @property
    def _pressures(self) -> Floats:
        return np.multiply(PRESSURES, self.on_pressures)

    @property
    def _braking(self) -> float:
        return braking_force(self.loaded_length, self.on_axles[0], self.on_pressures[0])

    @property
    def _half_patch(self) -> float:
        return LM1_WHEEL_SIDE / 2 + self.surfacing

    def _trial_lanes(self) -> _TrialLanes:
        low_ys = []
        widths = []
        for low_kerb, high_kerb in self.carriageways:
            width = notional_lanes(high_kerb - low_kerb).lane_width
            places = _places_across(low_kerb, high_kerb - width)
            low_ys.append(places)
            widths.append(np.full(len(places), width))
        return _TrialLanes(np.concatenate(low_ys), np.concatenate(widths))

    def _tandems(self, surface: GridSurface, trials: _TrialLanes) -> _Tandems:
        grid = surface.grid
        half = self._half_patch
        under_both_wheels = grid.strips(surface.down, trials.wheel_ys - half, trials.wheel_ys + half).sum(axis=0)
        xs = grid.positions([-half, half, AXLE_SPACING - half, AXLE_SPACING + half])
        integrals = grid.between(under_both_wheels, xs - half, xs + half)
        integrals += grid.between(under_both_wheels, xs + AXLE_SPACING - half, xs + AXLE_SPACING + half)
        area_of_two_wheels = 8 * half**2
        return _Tandems(xs, integrals / area_of_two_wheels)

    def _add_tandem(self, placement: Placement, x: float, wheel_ys: Floats, axle_load: float) -> None:
        half = self._half_patch
        for axle_x in (x, x + AXLE_SPACING):
            for y in wheel_ys:
                patch = PlanBox.around(axle_x, y, half, half)
                placement.add_wheel("tandem", patch, area=4 * half * half, force=axle_load / 2)


class _Wheels(NamedTuple):
    """One or two wheels at the same x, and their effect per N of each wheel."""

    x: float
    ys: Floats
    effect: float


@dataclass(frozen=True)
class LM2:
    """Load Model 2: one axle anywhere on a carriageway, or one of its wheels alone.

    Attributes:
        carriageways: The y of each one's two kerbs.
        surfacing: The distance by which a wheel's patch grows on every side.
        factor: The adjustment factor β.
    """

    carriageways: Sequence[tuple[float, float]]
    surfacing: float = 0.0
    factor: float = 1.0

    @property
    def description(self) -> str:
        """Its load with its factor, in a sentence for the report."""
        return f"With β, the axle is {self.factor * LM2_AXLE / 1e3:g} kN."

    def place(self, surface: GridSurface) -> Placement:
        """The axle or the wheel that makes the surface's effect largest. It is empty if every place relieves."""
        candidates = []
        for low_kerb, high_kerb in self.carriageways:
            candidates.append(self._worst_wheels(surface, low_kerb, high_kerb, wheel_offsets=[0.0, WHEEL_SPACING]))
            candidates.append(self._worst_wheels(surface, low_kerb, high_kerb, wheel_offsets=[0.0]))
        worst = max(candidates, key=lambda wheels: wheels.effect)

        placement = Placement(surface)
        if worst.effect > surface.noise:
            for y in worst.ys:
                patch = PlanBox.around(worst.x, y, self._half_length, self._half_width)
                placement.add_wheel("axle", patch, area=self._patch_area, force=self.factor * LM2_AXLE / 2)
                placement.ways.append(LoadedWheel(y=y, x=worst.x))
        return placement

    @property
    def _half_length(self) -> float:
        return LM2_WHEEL_LENGTH / 2 + self.surfacing

    @property
    def _half_width(self) -> float:
        return LM2_WHEEL_WIDTH / 2 + self.surfacing

    @property
    def _patch_area(self) -> float:
        return 4 * self._half_length * self._half_width

    def _worst_wheels(
        self, surface: GridSurface, low_kerb: float, high_kerb: float, wheel_offsets: Sequence[float]
    ) -> _Wheels:
        """The worst place between two kerbs for wheels that stand at some offsets from the first of them."""
        grid = surface.grid
        from_kerb = LM2_WHEEL_WIDTH / 2
        first_wheel_ys = _places_across(low_kerb + from_kerb, high_kerb - from_kerb - wheel_offsets[-1])
        wheel_ys = np.add.outer(wheel_offsets, first_wheel_ys)
        running = grid.strips(surface.down, wheel_ys - self._half_width, wheel_ys + self._half_width).sum(axis=0)
        xs = grid.positions([-self._half_length, self._half_length])
        effects = grid.between(running, xs - self._half_length, xs + self._half_length) / self._patch_area
        across, along = np.unravel_index(first_largest(effects), effects.shape)
        return _Wheels(x=xs[along], ys=wheel_ys[:, across], effect=effects[across, along])


def _places_across(low_y: float, high_y: float) -> Floats:
    """The ys to try between two limits. They are counted from both, so that lanes can be packed against either."""
    distances = np.arange(0, high_y - low_y + 1e-6, _STEP_ACROSS)
    return np.unique(np.r_[low_y + distances, high_y - distances].round(6))


def _best_lanes(gains: Floats, trials: _TrialLanes) -> _LaneChoice:
    """The places of up to three lanes that add most without overlapping, in any order across the road.

    `gains` (3, trials) are what each of lanes 1, 2 and 3 would add to the effect in each place.
    """
    # For each trial, the last trial that ends before it begins, or -1 if there is none.
    last_clear = np.searchsorted(trials.high_ys, trials.low_ys + _LANE_TOLERANCE) - 1
    choices = []
    for lane_count in (3, 2, 1):
        for order in permutations(range(3), lane_count):
            choice = _best_in_order(order, gains, last_clear)
            if choice is not None:
                choices.append(choice)
    return choices[first_largest(np.array([choice.gain for choice in choices]))]


def _best_in_order(order: Sequence[int], gains: Floats, last_clear: Ints) -> _LaneChoice | None:
    """The best places for lanes that lie in this order of rising y, or None if there is no room for them all."""
    # For each lane and each of its places, the most that it can add together with the lanes before it.
    totals_by_lane = {order[0]: gains[order[0]]}
    totals = gains[order[0]]
    for lane in order[1:]:
        best_before = np.maximum.accumulate(totals)[last_clear]
        totals = np.where(last_clear < 0, -np.inf, gains[lane] + best_before)
        totals_by_lane[lane] = totals
    gain = totals.max()
    if not np.isfinite(gain):
        return None

    # The last lane takes its best place. Each lane before it takes the best of those that are still clear.
    trial_by_lane = {}
    last_trial = len(last_clear) - 1
    for lane in reversed(order):
        trial = first_largest(totals_by_lane[lane][: last_trial + 1])
        trial_by_lane[lane] = trial
        last_trial = last_clear[trial]
    return _LaneChoice(trial_by_lane, float(gain))
