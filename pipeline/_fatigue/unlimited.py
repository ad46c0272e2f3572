"""The largest range that a detail ever sees: the worst lorry with the worst train."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations, product
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment

from ...core import Check, Step
from ...core._arrays import Floats, first_largest
from ...postproc.fatigue import unlimited_life_check
from ...postproc.traffic._vehicles import LoadModel
from .._traffic.fleet import Passing
from .stresses import Spot, Weights


@dataclass(frozen=True, eq=False)
class _Load:
    """Vehicles that are on the bridge together, and their least and greatest stress."""

    passings: tuple[Passing, ...] = ()
    extremes: Any = (0.0, 0.0)

    def __add__(self, other: "_Load") -> "_Load":
        return _Load(self.passings + other.passings, np.add(self.extremes, other.extremes))


def unlimited_life(spot: Spot) -> tuple[Check, dict[str, Any]]:
    detail, found = spot.planned.table, []
    for weights in spot.weights:
        lorries, trains = list(_lorries(spot, weights)) or [_Load()], _trains(spot, weights)
        ranges = spot.ranges(_ends(lorries)[:, None] + _ends(trains))
        lorry, train = np.unravel_index(first_largest(ranges), ranges.shape)
        # The standard can also be read as one lorry's maximum less another's minimum, on one line.
        lines = defaultdict(list)
        for load in lorries:
            lines[tuple((own.model.name, own.way, own.offset, own.heading) for own in load.passings)].append(load)
        widest = np.array([[_ends(loads).min(), _ends(loads).max()] for loads in lines.values()])
        envelope = spot.ranges(widest[:, None] + _ends(trains)).max()
        found.append((float(ranges[lorry, train]), float(envelope), trains[train] + lorries[lorry], weights))
    stress_range, _, load, weights = max(found, key=lambda item: item[0])
    envelope = max(item[1] for item in found)

    factors = {"gamma_mf": detail.gamma_mf, "gamma_ff": detail.gamma_ff}
    check = unlimited_life_check(f"{detail.name}: unlimited life", stress_range, spot.planned.curve, **factors)
    notes = ()
    if check.passed and check.utilisation * envelope > stress_range:
        notes = (f"met by each lorry alone, but not by the envelope of all lorries in one lane, {envelope:.2f} MPa",)
    steps = [_step(spot, passing, weights) for passing in load.passings if spot.parts(passing)]
    vehicles = [spot.name_of(passing.model, passing.vehicle) for passing in load.passings if spot.parts(passing)]
    result = {
        "utilisation": check.utilisation,
        "stress_range": stress_range,
        "envelope": envelope,
        "vehicles": vehicles,
    }
    return replace(check, steps=(*steps, *check.steps), notes=notes), result


def _ends(loads: list[_Load]) -> Floats:
    return np.array([load.extremes for load in loads])


def _alone(spot: Spot, passing: Passing, weights: Weights) -> _Load:
    return _Load((passing,), spot.effect(passing, weights).extremes)


def _lorries(spot: Spot, weights: Weights) -> Iterator[_Load]:
    for model in (model for model in spot.fleet.road if model.use == "unlimited_life" and spot.planned.covers(model)):
        if model.together:
            yield _in_every_lane(spot, model, weights)
            continue
        for way in range(len(spot.fleet.lanes)):
            yield from (_alone(spot, passing, weights) for passing in spot.passings(model, way))


def _in_every_lane(spot: Spot, model: LoadModel, weights: Weights) -> _Load:
    """The lanes are numbered in whatever order is worst, for the least stress and for the greatest."""
    count = len(spot.fleet.lanes)
    vehicles = [model.vehicles[min(rank, len(model.vehicles) - 1)] for rank in range(count)]
    choices = [
        [
            [_alone(spot, Passing(model, vehicle, way, *line), weights) for line in spot.lines(model, way)]
            for way in range(count)
        ]
        for vehicle in vehicles
    ]
    extremes, chosen = [], []
    for end, sign in enumerate((-1, 1)):
        best = [[max(loads, key=lambda load: sign * load.extremes[end]) for loads in row] for row in choices]
        values = np.array([[load.extremes[end] for load in row] for row in best])
        ranks, ways = linear_sum_assignment(sign * values, maximize=True)
        extremes.append(values[ranks, ways].sum())
        chosen.append(tuple(best[rank][way].passings[0] for rank, way in zip(ranks, ways, strict=True)))
    return _Load(chosen[first_largest(np.abs(extremes))], extremes)


def _trains(spot: Spot, weights: Weights) -> list[_Load]:
    """On as many tracks at once as the detail asks."""
    tracks = []
    for way in range(len(spot.fleet.tracks)):
        loads = [_alone(spot, passing, weights) for model in spot.fleet.trains for passing in spot.passings(model, way)]
        # A train that another exceeds both ways can never govern.
        ends = _ends(loads).reshape(-1, 2) * [-1, 1]
        beaten = [
            ((ends >= own).all(axis=1) & ((ends > own).any(axis=1) | (np.arange(len(ends)) < index))).any()
            for index, own in enumerate(ends)
        ]
        tracks.append([load for load, lost in zip(loads, beaten, strict=True) if not lost] or [_Load()])
    chosen = combinations(tracks, spot.planned.table.trains)
    return [sum(loads, _Load()) for ways in chosen for loads in product(*ways)]


def _step(spot: Spot, passing: Passing, weights: Weights) -> Step:
    terms = []
    for part, effect in spot.parts(passing).items():
        factors = (weights[part == "local"], spot.factor(passing, part))
        terms.append(
            " × ".join(
                [f"{part} {np.ptp(effect.extremes):.2f}", *(f"{factor:.4g}" for factor in factors if factor != 1)]
            )
        )
    superposed = len(terms) > 1 and spot.fleet.table.counting == "rainflow"
    formula = (" with " if superposed else " + ").join(terms) + f": {spot.describe(passing)}{spot.label}"
    return Step(
        f"Range of {spot.name_of(passing.model, passing.vehicle)}",
        float(np.ptp(spot.effect(passing, weights).extremes)),
        "MPa",
        formula,
    )
