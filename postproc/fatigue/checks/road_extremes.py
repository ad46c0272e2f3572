"""The least and the greatest stress that road traffic gives a detail, for the check of unlimited life."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

import numpy as np
from scipy.optimize import linear_sum_assignment

from ....core import Step
from ....core.arrays import Floats, first_largest
from ...codes.eurocode.road_traffic import LANE, notional_lanes
from ...traffic.vehicles import LoadModel, Vehicle
from ..effects import Extremes
from ..records import PartFactors
from ..sources.probes import ProbeStresses
from ..spots import SourceSide, Spot
from .vehicle_groups import VehicleGroup, one_vehicle

# One vehicle in one lane, on each line that it may follow there.
_OnEachLine: TypeAlias = list[VehicleGroup]


def road_groups(
    spot: Spot, models: Sequence[LoadModel], combination: PartFactors, *, lorry_by_lorry: bool
) -> Iterator[VehicleGroup]:
    """Each way in which these load models can load the detail.

    The least and the greatest stress may come from different lorries on one line: EN 1991-2:2003, 4.6.3. With
    `lorry_by_lorry`, both come from the same lorry.
    """
    for model in models:
        if model.together:
            yield _all_lanes_at_once(spot, model, combination)
            continue
        for lane_index in range(len(spot.fleet.lanes)):
            for course in spot.courses(model, lane_index):
                lorries = [one_vehicle(spot, course.passing(model, lorry), combination) for lorry in model.vehicles]
                if lorry_by_lorry:
                    yield from lorries
                else:
                    yield _envelope(spot, lorries)


def _envelope(spot: Spot, lorries: Sequence[VehicleGroup]) -> VehicleGroup:
    """The least stress of any of these lorries, with the greatest of any."""
    # Of lorries that tie, the one with the larger range is named.
    largest_first = sorted(lorries, key=lambda lorry: -round(float(lorry.extremes.stress_range), 9))
    lowest = min(largest_first, key=lambda lorry: round(lorry.extremes.least, 9))
    highest = max(largest_first, key=lambda lorry: round(lorry.extremes.greatest, 9))
    if lowest is highest:
        return highest
    extremes = Extremes(lowest.extremes.least, highest.extremes.greatest)
    steps = (
        Step("Greatest stress of any lorry", extremes.greatest, "MPa", spot.describe(highest.passings[0])),
        Step("Least stress of any lorry", extremes.least, "MPa", spot.describe(lowest.passings[0])),
    )
    return VehicleGroup(highest.passings + lowest.passings, extremes, steps)


def _all_lanes_at_once(spot: Spot, model: LoadModel, combination: PartFactors) -> VehicleGroup:
    """A load model with a vehicle in every lane. FLM1 also takes the rest of the carriageway, where that is known."""
    in_listed_lanes = _in_worst_order_of_lanes(spot, model, combination, spare_lane_count=0)
    carriageways = spot.fleet.carriageways
    if model.name != "FLM1" or not carriageways:
        return in_listed_lanes

    least_on_all, greatest_on_all = _flm1_on_the_carriageways(spot, model, combination)
    least = min(least_on_all, in_listed_lanes.extremes.least)
    greatest = max(greatest_on_all, in_listed_lanes.extremes.greatest)
    between_kerbs = " and ".join(f"{low:g} to {high:g}" for low, high in carriageways)
    where = f"FLM1 on y = {between_kerbs} mm"
    steps = (
        Step("Greatest stress, with the whole carriageway loaded", float(greatest), "MPa", where),
        Step("Least stress, with the whole carriageway loaded", float(least), "MPa", where),
    )
    return VehicleGroup(in_listed_lanes.passings, Extremes(least, greatest), steps)


def _flm1_on_the_carriageways(spot: Spot, flm1: LoadModel, combination: PartFactors) -> Floats:
    """The least and the greatest stress (2,) in MPa.

    A probe has an influence surface to place the load on. The other sources know only lanes.
    """
    sides_by_lane = [source_side for source_side in spot.source_sides if not _has_a_surface(source_side)]
    extremes = _flm1_in_notional_lanes(Spot(spot.planned, sides_by_lane), flm1, combination)
    passing = next(spot.passings(flm1, 0))
    for source_side in spot.source_sides:
        if _has_a_surface(source_side):
            assert isinstance(source_side.stresses, ProbeStresses)
            part = source_side.source.part
            factor = combination.on(part) * spot.dynamic_factor(passing, part) * source_side.scf_under(flm1)
            extremes += factor * source_side.stresses.extremes_under_flm1(passing, source_side.side)
    return extremes


def _has_a_surface(source_side: SourceSide) -> bool:
    """Whether it is a probe under lorries. A probe that the study keeps to some lanes is read in those alone."""
    source = source_side.source
    return isinstance(source_side.stresses, ProbeStresses) and bool(source.ways.lanes) and source.table.lanes is None


def _flm1_in_notional_lanes(spot: Spot, flm1: LoadModel, combination: PartFactors) -> Floats:
    """The least and the greatest stress (2,) in MPa, with FLM1 in every notional lane and on the remaining area."""
    widths = [high - low for low, high in spot.fleet.carriageways]
    listed_lane_count = len(spot.fleet.lanes)
    notional_lane_count = sum(notional_lanes(width).lane_count for width in widths)
    spare_lane_count = max(notional_lane_count - listed_lane_count, 0)
    remaining_width = max(sum(widths) - LANE * (listed_lane_count + spare_lane_count), 0.0)
    in_lanes = _in_worst_order_of_lanes(spot, flm1, combination, spare_lane_count)

    # The model's last vehicle is the pressure with no tandem. The remaining area has it as the worst lane does.
    pressures = _global_stress_in_any_lane(spot, flm1, flm1.vehicles[-1], combination)
    least_of_pressure = min(pressure.extremes.least for pressure in pressures)
    greatest_of_pressure = max(pressure.extremes.greatest for pressure in pressures)
    on_remaining_area = remaining_width / LANE * np.array([least_of_pressure, greatest_of_pressure])
    return np.array(in_lanes.extremes) + on_remaining_area


def _on_each_line(
    spot: Spot, model: LoadModel, vehicle: Vehicle, combination: PartFactors, *, lane_index: int
) -> _OnEachLine:
    courses = spot.courses(model, lane_index)
    return [one_vehicle(spot, course.passing(model, vehicle), combination) for course in courses]


def _global_stress_in_any_lane(spot: Spot, model: LoadModel, vehicle: Vehicle, combination: PartFactors) -> _OnEachLine:
    """The vehicle on each line of each listed lane, with no local stress."""
    groups = []
    for lane_index in range(len(spot.fleet.lanes)):
        groups += _on_each_line(spot, model, vehicle, combination.global_alone(), lane_index=lane_index)
    return groups


def _in_worst_order_of_lanes(
    spot: Spot, model: LoadModel, combination: PartFactors, spare_lane_count: int
) -> VehicleGroup:
    """One vehicle of the model in each lane. The last vehicle takes all further lanes.

    The lanes are numbered in the order that is worst, once for the least stress and once for the greatest. A spare
    lane is one that the study does not list. It has the global stress of the worst lane that is listed.
    """
    listed_lane_count = len(spot.fleet.lanes)
    choices = []
    for vehicle_index in range(listed_lane_count + spare_lane_count):
        vehicle = model.vehicles[min(vehicle_index, len(model.vehicles) - 1)]
        in_listed_lanes = [
            _on_each_line(spot, model, vehicle, combination, lane_index=lane_index)
            for lane_index in range(listed_lane_count)
        ]
        in_spare_lanes = [
            _global_stress_in_any_lane(spot, model, vehicle, combination) for _ in range(spare_lane_count)
        ]
        choices.append(in_listed_lanes + in_spare_lanes)

    for_least = _assign_lanes(choices, lambda group: -group.extremes.least)
    for_greatest = _assign_lanes(choices, lambda group: group.extremes.greatest)
    least = np.sum([group.extremes.least for group in for_least])
    greatest = np.sum([group.extremes.greatest for group in for_greatest])

    # The working names the vehicles of the extreme that lies further from zero.
    least_is_further = first_largest(np.abs([least, greatest])) == 0
    named_groups = for_least if least_is_further else for_greatest
    return VehicleGroup(tuple(group.passings[0] for group in named_groups), Extremes(least, greatest))


def _assign_lanes(
    choices: Sequence[Sequence[_OnEachLine]], stress_of: Callable[[VehicleGroup], float]
) -> list[VehicleGroup]:
    """Give each vehicle a lane of its own and a line in it, so that the sum of their stresses is largest.

    `choices[vehicle][lane]` holds that vehicle on each line of that lane.
    """
    on_worst_line = [[max(lines, key=stress_of) for lines in lanes] for lanes in choices]
    stresses = np.array([[stress_of(group) for group in lanes] for lanes in on_worst_line])
    vehicle_indices, lane_indices = linear_sum_assignment(stresses, maximize=True)
    return [on_worst_line[vehicle][lane] for vehicle, lane in zip(vehicle_indices, lane_indices, strict=True)]
