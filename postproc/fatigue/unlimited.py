"""The largest range that a detail ever sees: the worst road traffic with the worst trains."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, product
from typing import Any

import numpy as np

from ...core import Check, Step
from ...core.arrays import first_largest
from ..codes.verifications import verify_unlimited_life
from ..traffic.fleet import Passing
from ..traffic.vehicles import LoadModel
from .long_lines import why_flm1_is_added
from .lorries import Load, alone, extremes_of, road_loads
from .stresses import Spot, Weights


def unlimited_life(spot: Spot) -> tuple[Check, dict[str, Any]]:
    planned, traffic = spot.planned, spot.fleet.table
    models = [model for model in spot.fleet.road if model.use == "unlimited_life" and spot.planned.covers(model)]
    notes = []
    if reason := why_flm1_is_added(spot, models):
        models.append(spot.fleet.road_model("FLM1"))
        notes.append(f"is under FLM1 as well: {reason}")
    stress_range, load, weights = _largest(spot, models, traffic.lorry_by_lorry)
    envelope = _largest(spot, models, lorry_by_lorry=False)[0] if traffic.lorry_by_lorry else stress_range

    name = f"{planned.table.name}: unlimited life"
    clause = planned.code.clauses.unlimited_life
    check = verify_unlimited_life(name, stress_range, planned.curve, planned.factors, clause=clause)
    if check.passed and check.utilisation * envelope > stress_range:
        notes.append(f"met by each lorry alone, but not by the envelope of all lorries in one lane, {envelope:.2f} MPa")
    passings = [passing for passing in load.passings if spot.parts(passing)]
    steps = (*(_step(spot, passing, weights) for passing in passings), *load.steps, *check.steps)
    result = {
        "utilisation": check.utilisation,
        "stress_range": stress_range,
        "envelope": envelope,
        "vehicles": [spot.name_of(passing.model, passing.vehicle) for passing in passings],
    }
    return replace(check, steps=steps, notes=tuple(notes)), result


def _largest(spot: Spot, models: Sequence[LoadModel], lorry_by_lorry: bool) -> tuple[float, Load, Weights]:
    """The range, the vehicles that give it, and the factors on their global and local parts."""
    candidates = []
    for weights in spot.weights:
        lorries = list(road_loads(spot, models, weights, lorry_by_lorry)) or [Load()]
        trains = _trains(spot, weights)
        ranges = spot.ranges(extremes_of(lorries)[:, None] + extremes_of(trains))
        lorry, train = np.unravel_index(first_largest(ranges), ranges.shape)
        candidates.append((float(ranges[lorry, train]), trains[train] + lorries[lorry], weights))
    return max(candidates, key=lambda candidate: candidate[0])


def _trains(spot: Spot, weights: Weights) -> list[Load]:
    """On as many tracks at once as the detail asks."""
    tracks = []
    for way in range(len(spot.fleet.tracks)):
        loads = [alone(spot, passing, weights) for model in spot.fleet.trains for passing in spot.passings(model, way)]
        # A train that another exceeds both ways can never govern.
        sizes = extremes_of(loads) * [-1, 1]
        beaten = [
            ((sizes >= size).all(axis=1) & ((sizes > size).any(axis=1) | (np.arange(len(sizes)) < index))).any()
            for index, size in enumerate(sizes)
        ]
        tracks.append([load for load, lost in zip(loads, beaten, strict=True) if not lost] or [Load()])
    chosen = combinations(tracks, spot.planned.trains_at_once)
    return [sum(loads, Load()) for ways in chosen for loads in product(*ways)]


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
