"""A detail's check by the damage equivalent factor λ: the standard's, or one from simulated traffic."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...core import Check, Step
from ...core._errors import within
from ...postproc.fatigue._lambda import Lambda, code_lambda, equivalent_check, lane_factor, mean_weight
from ...postproc.fatigue._stream import Flow, equivalent_range, stream_cycles
from .._traffic.fleet import Passing
from .stresses import Spot, Weights, millimetres_a_second
from .table import Simulation


def lambda_method(spot: Spot) -> tuple[Check, dict[str, Any]]:
    detail, fleet, curve = spot.planned.table, spot.fleet, spot.planned.curve
    table, reference, traffic = detail.equivalent, fleet.road_model("FLM3"), fleet.road_model("FLM4")
    assert table
    lanes = [
        max(
            (
                (float(spot.ranges(np.array(spot.effect(own, weights).extremes))), own, weights)
                for own in spot.passings(reference, way)
                for weights in spot.weights
            ),
            key=lambda item: round(item[0], 9),
        )
        for way in range(len(fleet.lanes))
    ]
    counts = [lane.lorries_per_year or 0.0 for lane in fleet.lanes]
    main = int(np.argmax([count * lane[0] ** 5 for count, lane in zip(counts, lanes, strict=True)]))
    stress_range, passing, weights = lanes[main]
    others = [
        (counts[way] / counts[main], lane[0] / (stress_range or 1)) for way, lane in enumerate(lanes) if way != main
    ]
    if table.length and table.zone:
        stud = curve.kind == "stud"
        weight = fleet.table.mean_weight or mean_weight(
            [own.weight for own in traffic.vehicles], traffic.shares, 8 if stud else 5
        )
        factor = code_lambda(table.length, table.zone, weight, counts[main], fleet.table.life, others, stud)
    else:
        with within("lambda.simulate"):
            headings = dict.fromkeys(heading for _, heading in spot.lines(reference, passing.way))
            factor = max(
                (_simulated(spot, replace(passing, heading=to), weights, stress_range, others) for to in headings),
                key=lambda own: round(own.value, 9),
            )
    check = equivalent_check(
        f"{detail.name}: lambda method", stress_range, curve, factor, detail.gamma_mf, detail.gamma_ff
    )
    notes = ("the trains are left out of it: the method is for lorries alone",) * any(
        map(spot.planned.covers, fleet.trains)
    )
    source = Step("Range of one passage", stress_range, "MPa", spot.describe(passing) + spot.label)
    result = {"value": factor.value, **factor.parts, "stress_range": stress_range, "utilisation": check.utilisation}
    result |= {"equivalent_range": factor.value * stress_range, "in_range": not factor.notes}
    return replace(check, steps=(source, *check.steps), notes=(*check.notes, *notes)), result


def _simulated(
    spot: Spot, reference: Passing, weights: Weights, stress_range: float, others: list[tuple[float, float]]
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
