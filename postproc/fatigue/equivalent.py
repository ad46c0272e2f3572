"""A detail's check by the damage equivalent factor λ: the standard's, or one from simulated traffic."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...core import Check, Step
from ...core.errors import within
from ..codes.eurocode.lambda_factors import (
    SHORTEST_LINE,
    Lambda,
    OtherLane,
    SpanZone,
    code_lambda,
    equivalent_check,
    lambda_slope,
    lane_factor,
    mean_weight,
)
from ..traffic.fleet import Passing
from .stream import Flow, equivalent_range, stream_cycles
from .stresses import Spot, Weights, millimetres_a_second
from .tables import Simulation


@dataclass(frozen=True)
class _MainLane:
    """FLM3 in the lane that is taken as lane 1."""

    stress_range: float
    passing: Passing
    weights: Weights
    others: list[OtherLane]


def lambda_method(spot: Spot) -> tuple[Check, dict[str, Any]]:
    table, reference = spot.planned.table.equivalent, spot.fleet.road_model("FLM3")
    assert table
    parts = {bound.source.table.part for bound in spot.sources if bound.source.covers(reference)}
    if len(parts) == 2 and table.separate and not table.simulate:
        choices = [_each_part_with_its_own(spot, weights) for weights in spot.weights]
        stress_range, factor, steps, by_part = max(choices, key=lambda choice: round(choice[0] * choice[1].value, 9))
    else:
        if table.length and table.zone:
            lane, factor = _worst_of_the_code(spot, _main_lanes(spot, spot.weights), table.length, table.zone)
        else:
            lane = _main_lanes(spot, spot.weights)[0]
            with within("lambda.simulate"):
                factor = _of_simulated_traffic(spot, lane)
        # Real lorries are heavier than FLM3, and may reach into tension where FLM3 gets the relief for compression.
        extremes = factor.value * np.array(spot.effect(lane.passing, lane.weights).extremes)
        scaled_range = float(spot.ranges(extremes)) / factor.value if factor.value else 0.0
        stress_range = max(lane.stress_range, scaled_range) if spot.planned.compression < 1 else lane.stress_range
        by_part = {}
        steps = [Step("Range of one passage", stress_range, "MPa", spot.describe(lane.passing) + spot.label)]

    detail = spot.planned.table
    check = equivalent_check(
        f"{detail.name}: lambda method", stress_range, spot.planned.curve, factor, partial_factors=spot.planned.factors
    )
    notes = ("the trains are left out of it: the method is for lorries alone",) if spot.planned.takes_trains else ()
    result = _record(stress_range, factor) | {"utilisation": check.utilisation} | by_part
    return replace(check, steps=(*steps, *check.steps), notes=(*check.notes, *notes)), result


def _record(stress_range: float, factor: Lambda) -> dict[str, Any]:
    return {
        "value": factor.value,
        **factor.parts,
        "stress_range": stress_range,
        "equivalent_range": factor.value * stress_range,
        "in_range": not factor.notes,
    }


def _each_part_with_its_own(spot: Spot, weights: Weights) -> tuple[float, Lambda, list[Step], dict[str, Any]]:
    """ΔσE2 = λglo Δσglo + λloc Δσloc: EN 1993-2, 9.5.4, recalled.

    Returns the sum of the two ranges, the λ that gives ΔσE2 from it, the steps, and each part's results.
    """
    detail, table = spot.planned.table, spot.planned.table.equivalent
    assert table and table.length and table.zone
    local_length = table.local_length or max(detail.spans.of_local if detail.spans else 0.0, SHORTEST_LINE)
    # The other part may lift this one out of compression, so neither gets the relief alone.
    in_full = Spot(replace(spot.planned, compression=1.0), spot.sources, spot.sides)
    global_lanes = _main_lanes(in_full, [(weights[0], 0.0)])
    local_lanes = _main_lanes(in_full, [(0.0, weights[1])])
    of_global, global_factor = _worst_of_the_code(spot, global_lanes, table.length, table.zone)
    of_local, local_factor = _worst_of_the_code(spot, local_lanes, local_length, table.local_zone)

    steps, results, notes = [], {}, []
    for part, lane, factor in (("global", of_global, global_factor), ("local", of_local, local_factor)):
        where = spot.describe(lane.passing) + spot.label
        steps.append(Step(f"{part.capitalize()} range of one passage", lane.stress_range, "MPa", where))
        steps += [replace(step, label=f"{part.capitalize()} {step.label}") for step in factor.steps]
        results[part] = _record(lane.stress_range, factor)
        notes += [f"for the {part} stress, {note}" for note in factor.notes]
    stress_range = of_global.stress_range + of_local.stress_range
    equivalent = results["global"]["equivalent_range"] + results["local"]["equivalent_range"]
    mean = equivalent / stress_range if stress_range else global_factor.value
    formula = (
        f"({global_factor.value:.3f} × {of_global.stress_range:.2f} + "
        f"{local_factor.value:.3f} × {of_local.stress_range:.2f}) / {stress_range:.2f}"
    )
    both = Lambda(mean, global_factor.parts, (Step("λ of both parts together", mean, "", formula),), tuple(notes))
    return stress_range, both, steps, results


def _main_lanes(spot: Spot, choices: Sequence[Weights]) -> list[_MainLane]:
    """Each lane in turn as lane 1, from the one that does most damage."""
    fleet, reference = spot.fleet, spot.fleet.road_model("FLM3")
    lanes = []
    for way in range(len(fleet.lanes)):
        tried = [
            _MainLane(float(spot.ranges(np.array(spot.effect(passing, weights).extremes))), passing, weights, [])
            for passing in spot.passings(reference, way)
            for weights in choices
        ]
        lanes.append(max(tried, key=lambda lane: round(lane.stress_range, 9)))
    counts = [lane.lorries_per_year or 0.0 for lane in fleet.lanes]
    candidates = []
    for main in sorted(range(len(lanes)), key=lambda way: -counts[way] * lanes[way].stress_range ** 5):
        others = [
            OtherLane(counts[way] / counts[main], lane.stress_range / (lanes[main].stress_range or 1))
            for way, lane in enumerate(lanes)
            if way != main
        ]
        candidates.append(replace(lanes[main], others=others))
    return candidates


def _worst_of_the_code(
    spot: Spot, lanes: Sequence[_MainLane], length: float, zone: SpanZone
) -> tuple[_MainLane, Lambda]:
    """λmax caps the range of lane 1, so a busy lane with a small range must not hide one with a large range."""
    candidates = [(lane, _of_the_code(spot, lane, length, zone)) for lane in lanes]
    return max(candidates, key=lambda candidate: round(candidate[0].stress_range * candidate[1].value, 6))


def _of_the_code(spot: Spot, lane: _MainLane, length: float, zone: SpanZone) -> Lambda:
    fleet, traffic = spot.fleet, spot.fleet.road_model("FLM4")
    is_stud = spot.planned.curve.kind == "stud"
    weights = [vehicle.weight for vehicle in traffic.vehicles]
    weight = fleet.table.mean_weight or mean_weight(weights, traffic.shares, lambda_slope(is_stud))
    lorries = fleet.lanes[lane.passing.way].lorries_per_year or 0.0
    return code_lambda(
        length, zone, weight=weight, lorries=lorries, life=fleet.table.life, other_lanes=lane.others, is_stud=is_stud
    )


def _of_simulated_traffic(spot: Spot, lane: _MainLane) -> Lambda:
    """In the worse direction."""
    headings = dict.fromkeys(heading for _, heading in spot.lines(lane.passing.model, lane.passing.way))
    factors = [
        _simulated(spot, replace(lane.passing, heading=heading), lane.weights, lane.stress_range, lane.others)
        for heading in headings
    ]
    return max(factors, key=lambda factor: round(factor.value, 9))


def _simulated(
    spot: Spot, reference: Passing, weights: Weights, stress_range: float, others: list[OtherLane]
) -> Lambda:
    """On FLM3's worst line."""
    fleet, table = spot.fleet, spot.planned.table.equivalent
    assert table
    flow = Flow(**dict(table.simulate if isinstance(table.simulate, Simulation) else Simulation()))
    traffic = fleet.road_model("FLM4")
    passings = [replace(reference, model=traffic, vehicle=vehicle) for vehicle in traffic.vehicles]
    effects = [spot.effect(own, weights, as_history=True) for own in passings]
    histories = [
        (effect.along * millimetres_a_second(own), effect.stresses)
        for effect, own in zip(effects, passings, strict=True)
    ]
    ranges = spot.ranges(stream_cycles(histories, *flow.draw(traffic.shares)))
    lorries = (fleet.lanes[reference.way].lorries_per_year or 0) * fleet.table.life
    needed = equivalent_range(ranges, lorries / flow.lorries, spot.planned.curve.kind)
    own, lanes = needed / stress_range if stress_range else 0.0, lane_factor(others)
    steps = (
        Step(
            "Lorries simulated", flow.lorries, "", f"FLM4, {flow.heavy_share:.0%} of the traffic, with seed {flow.seed}"
        ),
        Step("Rainflow cycles among them", len(ranges)),
        Step("Category that gives D = 1", needed, "MPa", f"under {lorries:.4g} lorries, with no partial factor"),
        Step("λ1 λ2 λ3", own, "", f"{needed:.2f} / {stress_range:.2f}"),
        Step("λ4, for other lanes", lanes, "", "(1 + Σ Nj / N1 × (Δσj / Δσ1)^5)^(1/5)"),
        Step("λ", own * lanes, "", "not held to λmax"),
    )
    return Lambda(own * lanes, {"lambda_4": lanes, "uncapped": own * lanes}, steps)
