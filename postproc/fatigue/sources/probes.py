"""A probe's stress while the traffic drives over the solved model."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from ....core.arrays import Floats
from ...codes.eurocode.road_traffic import FLM1_AXLES, FLM1_PRESSURES
from ...stress.gauge import Gauge
from ...traffic.crossings import Crossings
from ...traffic.driver import Driver
from ...traffic.fleet import Fleet, Passing
from ...traffic.passages import thinned
from ...traffic.placement import GridSurface
from ...traffic.road_loads import LM1
from ..effects import Effect
from .base import Source, SourceKeys, Ways

# Where a probe has many readings, so many of those with the largest ranges are checked for each load model.
_MOST_SIDES = 4
_DOWNWARDS = (0, 0, -1)


class ProbeSource(SourceKeys):
    """`[[detail.source]]` of kind "probe": a probe's stress while the traffic crosses the model."""

    name: str
    """The name of the `[[probe]]`."""
    part: Literal["global", "local"] = "local"
    """Whether the probe gives the "local" stress under the wheels or the "global" stress of the main girder. Each part
    has its own dynamic factor and its own combination factor ψ.
    """

    def plan(self, fleet: Fleet) -> Source:
        """The source holds only for the lanes and the tracks that lie on the model."""
        lanes, tracks = self.ways(fleet, knows_every_way=True)
        if not fleet.lorries_on_model:
            lanes = ()
        if not fleet.trains_on_model:
            tracks = ()
        tracks_on_model = tuple(track for track in tracks if fleet.tracks[track] is not None)
        return Source(table=self, description=f"probe {self.name}", ways=Ways(lanes, tracks_on_model))


class ProbeStresses:
    """The stresses of one probe under traffic. Each history is worked out when it is first asked for, and is kept."""

    def __init__(self, gauge: Gauge, driver: Driver) -> None:
        self.sides: Sequence[int] = _sides_that_may_govern(gauge, driver)
        self._gauge = gauge
        self._driver = driver
        self._effects_by_passing: dict[Passing, dict[int, Effect]] = {}
        self._flm1_extremes_by_side: dict[int, Floats] = {}

    def effect(self, passing: Passing, side: int) -> Effect:
        """The stress in MPa against the rising x of the front axle in mm."""
        if passing not in self._effects_by_passing:
            self._effects_by_passing[passing] = self._effects_by_side(passing)
        return self._effects_by_passing[passing][side]

    def extremes_under_flm1(self, passing: Passing, side: int) -> Floats:
        """The least and the greatest stress (2,) in MPa, with FLM1 placed anywhere on the carriageways.

        A hot spot's principal stress keeps the direction that it has under `passing`.
        """
        if side not in self._flm1_extremes_by_side:
            self._flm1_extremes_by_side[side] = self._place_flm1(passing, side)
        return self._flm1_extremes_by_side[side]

    def label(self, side: int) -> str:
        """The name of that reading of the probe."""
        return self._gauge.labels[side]

    def _drive(self, passing: Passing) -> Crossings:
        plan = self._driver.plan
        route = plan.fleet.route(passing, plan.surfacing)
        return self._driver.influence(self._gauge).crossings([route])

    def _effects_by_side(self, passing: Passing) -> dict[int, Effect]:
        crossings = self._drive(passing)
        (passage,) = crossings.passages
        stresses = crossings.stresses(passage)  # (sides, positions)

        # A pressure on the lane has no history. It gives what the extremes have beyond those of the axles.
        least, greatest = crossings.extremes_of(passage)
        least_of_pressure = least - stresses.min(axis=1)
        greatest_of_pressure = greatest - stresses.max(axis=1)

        kept_samples = thinned(stresses[list(self.sides)])
        by_rising_x = kept_samples[:: passing.heading]
        return {
            side: Effect(
                along=passage.positions[by_rising_x],
                stresses=stresses[side, by_rising_x],
                low=least_of_pressure[side],
                high=greatest_of_pressure[side],
            )
            for side in self.sides
        }

    def _place_flm1(self, passing: Passing, side: int) -> Floats:
        plan = self._driver.plan
        roadway = self._driver.roadway
        crossings = self._drive(passing)
        (passage,) = crossings.passages
        under_downward_load = crossings.surface(passage, side)[roadway.corners]
        ordinates = under_downward_load[..., None] * _DOWNWARDS

        # FLM1 is Load Model 1, with factors on its axles and on its pressures.
        flm1 = LM1(
            carriageways=plan.fleet.carriageways,
            loaded_length=float(np.ptp(roadway.points[:, 0])),
            surfacing=plan.surfacing,
            on_axles=(FLM1_AXLES,) * 3,
            on_pressures=(FLM1_PRESSURES,) * 3,
        )
        least = -flm1.place(GridSurface(self._driver.grid, -ordinates)).value()
        greatest = flm1.place(GridSurface(self._driver.grid, ordinates)).value()
        return np.array([least, greatest])


def _sides_that_may_govern(gauge: Gauge, driver: Driver) -> list[int]:
    """All readings of a probe that has few. Otherwise those with the largest ranges, with and without any relief."""
    reading_count = len(gauge.readings)
    if reading_count <= 2 * _MOST_SIDES or not driver.crossings_over(gauge):
        return list(range(reading_count))
    sides: set[int] = set()
    for crossings in driver.crossings_over(gauge).values():
        for has_relief_for_compression in (False, True):
            range_by_side = crossings.ranges(has_relief_for_compression).max(axis=0)
            largest_first = np.argsort(-range_by_side, kind="stable")
            sides.update(largest_first[:_MOST_SIDES].tolist())
    return sorted(sides)
