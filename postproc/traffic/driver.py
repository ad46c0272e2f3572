"""Drives a fleet over the gauges of a solved model."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse

from ...core import InputError, NotChecked
from ...geometry import Structure
from ...geometry.deck_edges import leaving_sideways, stretches_across
from ...geometry.roadway import Roadway, roadway_plates
from ..codes.eurocode.road_traffic import LANE
from ..stage.interface import Analysis
from ..stress.gauge import Gauge, Gauges
from .crossings import Crossings, Influence
from .fleet import Fleet
from .passages import Route
from .plan_grid import PlanGrid
from .tables import LISTED_LANES, RECORDED
from .vehicles import LoadModel


class DrivesTraffic:
    """The base of a stage that drives the traffic over the model itself, so that `[traffic]` needs no probe."""


@dataclass(frozen=True)
class TrafficPlan:
    fleet: Fleet
    roadway: tuple[int, ...]  # plates; none if nothing is driven over a model
    surfacing: float
    routes: Mapping[LoadModel, tuple[Route, ...]]  # of the load models whose range each probe reports
    warnings: tuple[str, ...] = ()
    step: float = 10.0
    not_checked: tuple[NotChecked, ...] = ()


def plan_routes(fleet: Fleet, structure: Structure, has_probes: bool) -> TrafficPlan:
    if not (structure.surfaces or structure.skeleton) or not (fleet.lorries_on_model or fleet.trains_on_model):
        if has_probes:
            raise InputError(
                "is required, or tracks: say where the traffic crosses the model, or set on_model = false", "offsets"
            )
        return TrafficPlan(fleet, (), 0.0, {})
    roadway, table = roadway_plates(structure, fleet.table.plates), fleet.table
    road = fleet.road if fleet.lorries_on_model else ()
    trains = [model for model in fleet.trains if model.name in table.rail or not table.rail] * fleet.trains_on_model
    routes = {
        model: tuple(dict.fromkeys(fleet.route(passing, structure.surfacing) for passing in fleet.passings(model)))
        for model in (*road, *trains)
    }
    if table.wheels == "one_side" and any(vehicle.pressure for model in road for vehicle in model.vehicles):
        raise InputError("must be both_sides for a load model with a pressure over its whole lane", "wheels")
    lorries = [
        replace(route, offset=route.offset + shift)
        for model in road
        for route in routes[model]
        for shift, _ in (fleet.wander if model.use == "damage" else [(0, 1)])
    ]
    on_rails = [route for model in trains for route in routes[model]]
    warnings = [
        *_off_the_edge(structure, roadway, lorries, "lane" if table.lane else "offsets"),
        *_off_the_edge(structure, roadway, on_rails, "tracks"),
    ]
    wheel_lines = {line for route in (*lorries, *on_rails) for line in route.wheel_lines}
    lost = leaving_sideways(structure, roadway, wheel_lines)
    warnings += [f"[traffic]: {lost}"] if lost else []
    if road and fleet.is_eurocode and not fleet.carriageways and table.carriageways != LISTED_LANES:
        wide = [(low, high) for low, high in stretches_across(structure, roadway) if high - low >= LANE]
        fleet = replace(fleet, carriageways=wide)
    reported = {model: found for model, found in routes.items() if model.name != RECORDED}
    step = (
        table.step if "step" in table.model_fields_set or not structure.skeleton else 25.0 if structure.plates else 50.0
    )
    return TrafficPlan(
        fleet=fleet,
        roadway=tuple(roadway),
        surfacing=structure.surfacing,
        routes=reported,
        warnings=tuple(warnings),
        step=step,
        not_checked=(NotChecked("fatigue traffic off the deck", f"In [traffic], {lost}."),) if lost else (),
    )


@dataclass(frozen=True, eq=False)
class Driver:
    """Each gauge's influence surfaces are solved once."""

    plan: TrafficPlan
    roadway: Roadway
    analysis: Analysis
    _influences: dict[Gauge, Influence] = field(default_factory=dict)
    _crossings: dict[Gauge, dict[LoadModel, Crossings]] = field(default_factory=dict)

    @cached_property
    def grid(self) -> PlanGrid:
        """For placing a static load."""
        gauges: Sequence[Gauge] = self.analysis.find(Gauges) or ()
        return PlanGrid.of(self.roadway, foci=[gauge.readings[0].point[0] for gauge in gauges])

    def solve(self, gauges: Sequence[Gauge]) -> None:
        functionals = sparse.vstack([gauge.functionals for gauge in gauges], format="csr")
        ordinates = -self.roadway.ordinates(self.analysis.influence, functionals)[..., 0]
        ends = np.cumsum([gauge.functionals.shape[0] for gauge in gauges])
        for gauge, own in zip(gauges, np.split(ordinates, ends[:-1]), strict=True):
            self._influences[gauge] = Influence.of(gauge, self.roadway, own, self.plan.step)

    def influence(self, gauge: Gauge) -> Influence:
        if gauge not in self._influences:
            self.solve([gauge])
        return self._influences[gauge]

    def over(self, gauge: Gauge) -> Mapping[LoadModel, Crossings]:
        if gauge not in self._crossings:
            influence = self.influence(gauge)
            self._crossings[gauge] = {model: influence.crossings(routes) for model, routes in self.plan.routes.items()}
        return self._crossings[gauge]


def _off_the_edge(structure: Structure, roadway: Sequence[int], routes: Sequence[Route], key: str) -> Iterator[str]:
    """Refuse a wheel line that misses the roadway, and warn of patches that overhang it."""
    spans = stretches_across(structure, roadway)
    width = shapely.union_all([shapely.box(0, low, 1, high) for low, high in spans])
    stretches = " and ".join(f"{low:g} to {high:g}" for low, high in spans[:6])
    reach = f"the roadway, which lies between y = {width.bounds[1]:g} and {width.bounds[3]:g} mm"
    reach += f" ({stretches})" * (len(shapely.get_parts(width)) > 1)
    overhanging = set()
    for route in routes:
        for line in route.wheel_lines:
            if width.distance(shapely.Point(0.5, line)) > 0:
                hint = (
                    '; for one wheel line set traffic.wheels = "one_side"'
                    if route.both_sides and key != "tracks"
                    else ""
                )
                raise InputError(f"at {route.offset:g} mm the wheel line y = {line:g} mm misses {reach}{hint}", key)
        _, low, _, across = route.patches(0).T
        if (shapely.area(width.intersection(shapely.box(0, low, 1, low + across))) < 0.999 * across).any():
            overhanging.add(route.offset)
    if overhanging:
        listed = ", ".join(f"{offset:g}" for offset in sorted(overhanging))
        yield f"at offsets {listed} mm wheel patches overhang {reach}: the load beyond its edge is dropped"
