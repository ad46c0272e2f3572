"""Lays a fleet's routes over the structure before meshing, and checks that the wheels are on the roadway."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import shapely

from ...core import InputError, NotChecked
from ...geometry import Structure
from ...geometry.deck_edges import sideways_warning, stretches_across
from ...geometry.roadway import roadway_plates
from ..codes.eurocode.road_traffic import LANE
from .fleet import Fleet
from .passages import Route
from .records import TrafficPlan
from .tables import LISTED_LANES, RECORDED, TrafficTable
from .vehicles import LoadModel

# mm between a vehicle's positions on a whole bridge, whose influence lines are long: with shells, and without.
_STEP_WITH_SHELLS = 25.0
_STEP_ON_BEAMS = 50.0
# A patch overhangs if less than this share of its width is on the roadway.
_WHOLE_WIDTH = 0.999
# A message lists at most so many separate stretches of a roadway.
_MOST_STRETCHES_LISTED = 6


def plan_routes(fleet: Fleet, structure: Structure, has_probes: bool) -> TrafficPlan:
    """The routes of the vehicles that cross the model. If none does, the plan has no roadway.

    Args:
        fleet: The vehicles of `[traffic]`.
        structure: The model, which may be empty.
        has_probes: Whether the study has something that needs traffic on the model.
    """
    has_model = structure.surfaces or structure.skeleton
    if not has_model or not (fleet.lorries_on_model or fleet.trains_on_model):
        if has_probes:
            raise InputError(
                "is required, to say where the traffic crosses the model. Give `offsets` for lorries or `tracks` for "
                "trains, or set on_model = false",
                "offsets",
            )
        return TrafficPlan(fleet, roadway=(), surfacing=0.0, routes={})

    table = fleet.table
    plates = roadway_plates(structure, table.plates)
    road_models = fleet.road if fleet.lorries_on_model else ()
    trains = _trains_to_drive(fleet)
    routes = {model: _routes_of(fleet, model, structure.surfacing) for model in (*road_models, *trains)}
    has_pressure = any(vehicle.pressure for model in road_models for vehicle in model.vehicles)
    if table.wheels == "one_side" and has_pressure:
        raise InputError('must be "both_sides" for a load model that has a pressure over its whole lane', "wheels")

    lorry_routes = _with_wander(fleet, {model: routes[model] for model in road_models})
    train_routes = [route for model in trains for route in routes[model]]
    width = _RoadwayWidth(stretches_across(structure, plates))
    warnings = width.check(lorry_routes, key="lane" if table.lane else "offsets")
    warnings += width.check(train_routes, key="tracks")

    not_checked = ()
    wheel_lines = {line for route in (*lorry_routes, *train_routes) for line in route.wheel_lines}
    off_the_deck = sideways_warning(structure, plates, wheel_lines)
    if off_the_deck:
        warnings.append(f"[traffic]: {off_the_deck}")
        not_checked = (NotChecked("fatigue traffic off the deck", f"In [traffic], {off_the_deck}."),)

    # Unless the study says otherwise, FLM1 loads every stretch of the roadway that can hold a lane.
    if road_models and fleet.is_eurocode and not fleet.carriageways and table.carriageways != LISTED_LANES:
        fleet = replace(fleet, carriageways=[(low, high) for low, high in width.stretches if high - low >= LANE])

    return TrafficPlan(
        fleet=fleet,
        roadway=tuple(plates),
        surfacing=structure.surfacing,
        routes={model: model_routes for model, model_routes in routes.items() if model.name != RECORDED},
        warnings=tuple(warnings),
        step=step_of(table, structure),
        not_checked=not_checked,
    )


def _trains_to_drive(fleet: Fleet) -> list[LoadModel]:
    """Those that `traffic.rail` names. If it names none, all the trains of the mix."""
    if not fleet.trains_on_model:
        return []
    named = fleet.table.rail
    return [train for train in fleet.trains if not named or train.name in named]


def _routes_of(fleet: Fleet, model: LoadModel, surfacing: float) -> tuple[Route, ...]:
    routes = [fleet.route(passing, surfacing) for passing in fleet.passings(model)]
    return tuple(dict.fromkeys(routes))


def _with_wander(fleet: Fleet, routes_by_model: Mapping[LoadModel, Sequence[Route]]) -> list[Route]:
    """Every line that a lorry takes. Only the lorries of a damage model wander about their route."""
    wandering_routes = []
    for model, routes in routes_by_model.items():
        shifts = [shift for shift, _ in fleet.wander] if model.use == "damage" else [0]
        for route in routes:
            wandering_routes += [replace(route, offset=route.offset + shift) for shift in shifts]
    return wandering_routes


def step_of(table: TrafficTable, structure: Structure) -> float:
    """The distance in mm between two positions of a vehicle on this structure."""
    if "step" in table.model_fields_set or not structure.skeleton:
        return table.step
    return _STEP_WITH_SHELLS if structure.plates else _STEP_ON_BEAMS


class _RoadwayWidth:
    """The stretches of y that a roadway takes up anywhere along its length."""

    def __init__(self, stretches: Sequence[tuple[float, float]]) -> None:
        self.stretches = stretches
        # Each stretch is a rectangle from x = 0 to 1, so that an area is a width.
        self._shape = shapely.union_all([shapely.box(0, low, 1, high) for low, high in stretches])

    def check(self, routes: Sequence[Route], key: str) -> list[str]:
        """Refuse at `key` a wheel line that misses the roadway. Return a warning if any patches overhang it."""
        overhanging_offsets = set()
        for route in routes:
            self._refuse_missing_line(route, key)
            if self._overhangs(route):
                overhanging_offsets.add(route.offset)
        if not overhanging_offsets:
            return []
        listed = ", ".join(f"{offset:g}" for offset in sorted(overhanging_offsets))
        return [
            f"at offsets {listed} mm, the wheel patches overhang {self._in_words()}. The load beyond its edge is not "
            "applied"
        ]

    def _refuse_missing_line(self, route: Route, key: str) -> None:
        for line in route.wheel_lines:
            if self._shape.distance(shapely.Point(0.5, line)) > 0:
                message = f"at the offset {route.offset:g} mm, the wheel line y = {line:g} mm misses {self._in_words()}"
                if route.both_sides and key != "tracks":
                    message += '. To load only one wheel line, set traffic.wheels = "one_side"'
                raise InputError(message, key)

    def _overhangs(self, route: Route) -> bool:
        _, least_ys, _, widths = route.patches(0).T
        patches = shapely.box(0, least_ys, 1, least_ys + widths)
        widths_on_roadway = shapely.area(self._shape.intersection(patches))
        return bool((widths_on_roadway < _WHOLE_WIDTH * widths).any())

    def _in_words(self) -> str:
        _, least_y, _, greatest_y = self._shape.bounds
        words = f"the roadway, which lies between y = {least_y:g} and {greatest_y:g} mm"
        if len(shapely.get_parts(self._shape)) > 1:
            listed = " and ".join(f"{low:g} to {high:g}" for low, high in self.stretches[:_MOST_STRETCHES_LISTED])
            words += f" ({listed})"
        return words
