"""The check of unlimited life: the largest range, from the worst road traffic with the worst trains."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from ....core import Step
from ....core.arrays import first_largest
from ...codes.sources import with_sources
from ...codes.verifications import verify_unlimited_life
from ...traffic.fleet import Passing
from ...traffic.vehicles import LoadModel
from ..records import PartFactors
from ..spots import Spot
from .code_sources import traffic_sources
from .long_lines import why_flm1_is_added
from .records import UnlimitedLife
from .road_extremes import road_groups
from .vehicle_groups import VehicleGroup, extremes_of, one_vehicle


class _LargestRange(NamedTuple):
    """A range in MPa, the vehicles that give it, and the factors on their global and local stress."""

    stress_range: float
    vehicles: VehicleGroup
    combination: PartFactors


def check_unlimited_life(spot: Spot) -> UnlimitedLife:
    """Check the largest range at one spot against the fatigue limit."""
    planned = spot.planned
    notes = []
    models = [model for model in spot.fleet.road if model.use == "unlimited_life" and planned.covers(model)]
    reason_for_flm1 = why_flm1_is_added(spot, models)
    if reason_for_flm1:
        models.append(spot.fleet.road_model("FLM1"))
        notes.append(f"FLM1 is checked as well, because {reason_for_flm1}")

    lorry_by_lorry = spot.fleet.table.lorry_by_lorry
    largest = _largest_range(spot, models, lorry_by_lorry=lorry_by_lorry)
    envelope = largest.stress_range
    if lorry_by_lorry:
        envelope = _largest_range(spot, models, lorry_by_lorry=False).stress_range

    check = verify_unlimited_life(
        f"{planned.name}: unlimited life",
        largest.stress_range,
        planned.curve,
        planned.partial_factors,
        clause=planned.code.clauses.unlimited_life,
    )
    check = with_sources(check, traffic_sources(planned, [*models, *spot.fleet.trains], is_summed=False))
    # The envelope's utilisation is the check's, times the envelope over the range.
    envelope_fails = check.utilisation * envelope > largest.stress_range
    if check.passed and envelope_fails:
        notes.append(
            "the check is met by each lorry alone. It would not be met by the envelope of all lorries in one lane, "
            f"whose range is {envelope:.2f} MPa"
        )

    passings_with_stress = [passing for passing in largest.vehicles.passings if spot.parts(passing)]
    vehicle_steps = [_step_of_vehicle(spot, passing, largest.combination) for passing in passings_with_stress]
    steps = (*vehicle_steps, *largest.vehicles.steps, *check.steps)
    return UnlimitedLife(
        check=replace(check, steps=steps, notes=tuple(notes)),
        spot=spot,
        stress_range=largest.stress_range,
        envelope=envelope,
        vehicle_names=[spot.vehicle_name(passing.model, passing.vehicle) for passing in passings_with_stress],
    )


def _largest_range(spot: Spot, models: Sequence[LoadModel], *, lorry_by_lorry: bool) -> _LargestRange:
    """Try every group of lorries with every group of trains, in each combination of global and local stress."""
    candidates = []
    for combination in spot.combinations:
        lorries = list(road_groups(spot, models, combination, lorry_by_lorry=lorry_by_lorry)) or [VehicleGroup()]
        trains = _train_groups(spot, combination)
        extremes = extremes_of(lorries)[:, None] + extremes_of(trains)  # (lorries, trains, 2)
        ranges = spot.planned.effective_ranges(extremes)
        lorry_index, train_index = np.unravel_index(first_largest(ranges), ranges.shape)
        vehicles = trains[train_index] + lorries[lorry_index]
        candidates.append(_LargestRange(float(ranges[lorry_index, train_index]), vehicles, combination))
    return max(candidates, key=lambda candidate: candidate.stress_range)


def _train_groups(spot: Spot, combination: PartFactors) -> list[VehicleGroup]:
    """Each choice of trains that may govern, on as many tracks at once as the detail asks for."""
    trains_by_track = []
    for track_index in range(len(spot.fleet.tracks)):
        passings = [passing for model in spot.fleet.trains for passing in spot.passings(model, track_index)]
        trains = [one_vehicle(spot, passing, combination) for passing in passings]
        trains_by_track.append(_trains_that_may_govern(trains) or [VehicleGroup()])

    groups = []
    for loaded_tracks in combinations(trains_by_track, spot.planned.trains_at_once):
        for one_train_on_each in product(*loaded_tracks):
            groups.append(sum(one_train_on_each, start=VehicleGroup()))
    return groups


def _trains_that_may_govern(trains: Sequence[VehicleGroup]) -> list[VehicleGroup]:
    """Leave out each train whose extremes lie within those of another. Of trains that are equal, keep the first."""
    least, greatest = extremes_of(trains).T
    kept_trains = []
    for index, train in enumerate(trains):
        reaches_as_far = (least <= least[index]) & (greatest >= greatest[index])
        reaches_further = (least < least[index]) | (greatest > greatest[index])
        is_earlier = np.arange(len(trains)) < index
        if not (reaches_as_far & (reaches_further | is_earlier)).any():
            kept_trains.append(train)
    return kept_trains


def _step_of_vehicle(spot: Spot, passing: Passing, combination: PartFactors) -> Step:
    """The line of working for one vehicle's range, such as "global 24.40 × 1.03 + local 8.30 × 1.3: EN5"."""
    terms = []
    for part, effect in spot.parts(passing).items():
        term = f"{part} {effect.extremes.stress_range:.2f}"
        for factor in (combination.on(part), spot.dynamic_factor(passing, part)):
            if factor != 1:
                term += f" × {factor:.4g}"
        terms.append(term)
    # Under rainflow counting the two histories are superposed, so their ranges do not simply add up.
    joining_word = " with " if spot.fleet.table.counting == "rainflow" else " + "
    formula = f"{joining_word.join(terms)}: {spot.describe(passing)}{spot.label}"
    stress_range = float(spot.effect(passing, combination).extremes.stress_range)
    return Step(f"Range of {spot.vehicle_name(passing.model, passing.vehicle)}", stress_range, "MPa", formula)
