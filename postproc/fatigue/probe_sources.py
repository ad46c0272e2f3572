"""Stresses from the solved model: a probe under traffic, or in a static case."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, PlainValidator, TypeAdapter

from ...core import InputError
from ...core.arrays import Floats
from ...core.units import Number
from ..codes.eurocode.road_traffic import FLM1_AXLES, FLM1_PRESSURES
from ..stress.gauge import Gauge
from ..traffic.driver import Driver
from ..traffic.fleet import Fleet, Passing
from ..traffic.passages import thinned
from ..traffic.placement import GridSurface
from ..traffic.road_loads import LM1
from .events import Effect
from .sources import RangeSource, Source, SourceKeys, Stresses

# Of a probe with many readings, so many of those with the largest ranges are verified under each load model.
MOST_SIDES = 4
_NUMBER = TypeAdapter(Number)


def _multiples(value: Any) -> tuple[float, float]:
    """A factor, or the least and the greatest."""
    given = value if isinstance(value, list | tuple) else [0, value]
    if len(given) != 2:
        raise InputError("must be a factor, or the two extremes")
    ends = [0.0, *map(_NUMBER.validate_python, given)]
    return min(ends), max(ends)


class CaseSource(RangeSource):
    """A probe's stress in a static case, so many times for each vehicle."""

    name: str | None = None  # of the probe; the detail's, if not given
    case: str
    ranges: dict[str, Annotated[tuple[float, float], PlainValidator(_multiples)]] = Field(alias="factors")

    def plan(self, fleet: Fleet) -> Source:
        return replace(super().plan(fleet), description=f"probe {self.name} in case {self.case}")


@dataclass(frozen=True, eq=False)
class Scaled:
    """A `CaseSource`, on the solved model."""

    factors: Stresses
    stresses: Floats  # by the probe's side
    labels: Sequence[str]

    @property
    def sides(self) -> Sequence[int]:
        return sorted({int(self.stresses.argmax()), int(self.stresses.argmin())})

    def effect(self, passing: Passing, side: int) -> Effect:
        return float(self.stresses[side]) * self.factors.effect(passing, 0)

    def label(self, side: int) -> str:
        return f"{self.labels[side]}, with {self.stresses[side]:.4g} MPa in the case"


class ProbeSource(SourceKeys):
    name: str
    part: Literal["global", "local"] = "local"

    def plan(self, fleet: Fleet) -> Source:
        ways = self.ways(fleet, every=True)
        ways["lanes"] *= fleet.lorries_on_model
        ways["tracks"] = tuple(way for way in ways["tracks"] if fleet.tracks[way] is not None) * fleet.trains_on_model
        return Source(description=f"probe {self.name}", **ways)


@dataclass(frozen=True, eq=False)
class Probed:
    gauge: Gauge
    driver: Driver
    sides: Sequence[int]
    _done: dict[Passing, dict[int, Effect]] = field(default_factory=dict)
    _placed: dict[int, Floats] = field(default_factory=dict)

    @classmethod
    def of(cls, gauge: Gauge, driver: Driver) -> "Probed":
        return cls(gauge, driver, sorted(set(_worst_sides(gauge, driver))))

    def effect(self, passing: Passing, side: int) -> Effect:
        if passing not in self._done:
            plan = self.driver.plan
            crossings = self.driver.influence(self.gauge).crossings([plan.fleet.route(passing, plan.surfacing)])
            (passage,), order = crossings.passages, slice(None, None, passing.heading)
            stresses = crossings.stresses(passage)
            adverse = crossings.extremes_of(passage) - [stresses.min(axis=1), stresses.max(axis=1)]
            kept = thinned(stresses[list(self.sides)])[order]
            self._done[passing] = {
                own: Effect(passage.positions[kept], stresses[own, kept], *adverse[:, own]) for own in self.sides
            }
        return self._done[passing][side]

    def under_flm1(self, passing: Passing, side: int) -> Floats:
        """The least and the greatest stress, with FLM1 anywhere on the carriageways.

        A hot spot's principal stress keeps the direction that it has under `passing`.
        """
        if side not in self._placed:
            plan, roadway = self.driver.plan, self.driver.roadway
            crossings = self.driver.influence(self.gauge).crossings([plan.fleet.route(passing, plan.surfacing)])
            downwards = crossings.surface(crossings.passages[0], side)[roadway.corners]
            ordinates = downwards[..., None] * [0, 0, -1]
            flm1 = LM1(
                carriageways=plan.fleet.carriageways,
                loaded_length=float(np.ptp(roadway.points[:, 0])),
                surfacing=plan.surfacing,
                on_axles=(FLM1_AXLES,) * 3,
                on_pressures=(FLM1_PRESSURES,) * 3,
            )
            extremes = [sign * flm1.place(GridSurface(self.driver.grid, sign * ordinates)).value() for sign in (-1, 1)]
            self._placed[side] = np.array(extremes)
        return self._placed[side]

    def label(self, side: int) -> str:
        return self.gauge.labels[side]


def _worst_sides(gauge: Gauge, driver: Driver) -> Iterator[int]:
    if len(gauge.readings) <= 2 * MOST_SIDES or not driver.over(gauge):
        yield from range(len(gauge.readings))
        return
    for crossings in driver.over(gauge).values():
        for effective in (False, True):
            yield from np.argsort(-crossings.ranges(effective).max(axis=0), kind="stable")[:MOST_SIDES].tolist()
