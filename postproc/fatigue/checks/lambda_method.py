"""The check by the damage equivalent factor λ: EN 1993-2:2006, 9.5. λ is the code's, or from simulated traffic."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....core import CodeSource, Step
from ....core.errors import within
from ...codes.eurocode import sources
from ...codes.eurocode.lambda_factors import (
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
from ...codes.sources import with_sources
from ...traffic.code_sources import mix_sources
from ...traffic.fleet import Passing
from ..records import PartFactors
from ..simulation import Flow, equivalent_range
from ..spots import Spot
from ..stream import stream_cycles
from ..tables import LambdaTable, Simulation
from .code_sources import traffic_sources
from .records import EquivalentRange, LambdaMethod

# Lanes are ranked by their damage on an S-N curve with this slope.
_RANKING_SLOPE = 5


class _Lane(NamedTuple):
    """FLM3 on its worst line in one lane.

    Attributes:
        stress_range: Its range in MPa.
        passing: The vehicle on that line.
        combination: The factors on its global and its local stress that give that range.
        other_lanes: The other lanes in proportion to this one, where this one is taken as lane 1.
    """

    stress_range: float
    passing: Passing
    combination: PartFactors
    other_lanes: Sequence[OtherLane] = ()


class _LaneWithLambda(NamedTuple):
    lane: _Lane
    factor: Lambda


class _Working(NamedTuple):
    """The equivalent range of the whole stress, that of each part if it has its own, and the lines that lead there."""

    equivalent: EquivalentRange
    equivalent_by_part: dict[str, EquivalentRange]
    steps: list[Step]


def check_by_lambda(spot: Spot) -> LambdaMethod:
    """Check the range under FLM3 at one spot, times λ, against the detail category."""
    planned = spot.planned
    table = planned.table.equivalent
    assert table
    flm3 = spot.fleet.road_model("FLM3")
    has_both_parts = len({source.part for source in planned.sources if source.covers(flm3)}) == 2
    if has_both_parts and table.separate and not table.simulate:
        candidates = [_one_lambda_for_each_part(spot, table, combination) for combination in spot.combinations]
        working = max(candidates, key=lambda candidate: round(candidate.equivalent.value, 9))
    else:
        working = _one_lambda_for_the_whole(spot, table)

    check = equivalent_check(
        f"{planned.name}: lambda method",
        working.equivalent.stress_range,
        planned.curve,
        working.equivalent.factor,
        partial_factors=planned.partial_factors,
    )
    check = with_sources(check, _sources_of_lorries(spot, table))
    notes = list(check.notes)
    if planned.has_stress_under_trains:
        notes.append("the trains are left out of this check, because the lambda method is for lorries only")
    return LambdaMethod(
        check=replace(check, steps=(*working.steps, *check.steps), notes=tuple(notes)),
        spot=spot,
        equivalent=working.equivalent,
        equivalent_by_part=working.equivalent_by_part,
    )


def _sources_of_lorries(spot: Spot, table: LambdaTable) -> Iterator[CodeSource]:
    """FLM3 gives the range. FLM4 is the simulated traffic, or it gives the mean weight unless the study does."""
    fleet = spot.fleet
    flm4 = fleet.road_model("FLM4")
    yield from traffic_sources(spot.planned, [fleet.road_model("FLM3")], is_summed=False)
    if table.simulate:
        yield from traffic_sources(spot.planned, [flm4], is_summed=False)
    elif not fleet.table.mean_weight:
        yield sources.FLM4
    if table.simulate or not fleet.table.mean_weight:
        yield from mix_sources(fleet, [flm4], on_shells=False)


def _one_lambda_for_the_whole(spot: Spot, table: LambdaTable) -> _Working:
    lanes = _each_lane_as_lane_1(spot, spot.combinations)
    if table.length and table.zone:
        lane, factor = _worst_lane_by_the_code(spot, lanes, table.length, table.zone)
    else:
        lane = lanes[0]
        with within("lambda.simulate"):
            factor = _simulated_lambda(spot, table, lane)

    stress_range = lane.stress_range
    if spot.planned.compression < 1 and factor.value:
        # Real lorries are heavier than FLM3, and may reach into tension where FLM3 gets the relief for compression.
        heavier_extremes = factor.value * np.array(spot.effect(lane.passing, lane.combination).extremes)
        heavier_range = float(spot.planned.effective_ranges(heavier_extremes))
        stress_range = max(stress_range, heavier_range / factor.value)
    step = Step("Range of one passage", stress_range, "MPa", spot.describe(lane.passing) + spot.label)
    return _Working(EquivalentRange(stress_range, factor), equivalent_by_part={}, steps=[step])


def _one_lambda_for_each_part(spot: Spot, table: LambdaTable, combination: PartFactors) -> _Working:
    """ΔσE2 = λglo Δσglo + λloc Δσloc: EN 1993-2:2006, 9.5.4, recalled."""
    assert table.length and table.zone
    spans = spot.planned.table.spans
    local_span = spans.of_local if spans else 0.0
    local_length = table.local_length or max(local_span, SHORTEST_LINE)

    # The other part may lift this one out of compression, so neither gets the relief alone.
    without_relief = Spot(replace(spot.planned, compression=1.0), spot.source_sides)
    global_lanes = _each_lane_as_lane_1(without_relief, [combination.global_alone()])
    local_lanes = _each_lane_as_lane_1(without_relief, [combination.local_alone()])
    worst_by_part = {
        "global": _worst_lane_by_the_code(spot, global_lanes, table.length, table.zone),
        "local": _worst_lane_by_the_code(spot, local_lanes, local_length, table.local_zone),
    }

    steps = []
    equivalent_by_part = {}
    for part, (lane, factor) in worst_by_part.items():
        where = spot.describe(lane.passing) + spot.label
        steps.append(Step(f"{part.capitalize()} range of one passage", lane.stress_range, "MPa", where))
        steps += [replace(step, label=f"{part.capitalize()} {step.label}") for step in factor.steps]
        equivalent_by_part[part] = EquivalentRange(lane.stress_range, factor)
    both_parts = _sum_of_parts(equivalent_by_part["global"], equivalent_by_part["local"])
    return _Working(both_parts, equivalent_by_part, steps)


def _sum_of_parts(of_global: EquivalentRange, of_local: EquivalentRange) -> EquivalentRange:
    """The sum of the two ranges, with the λ that turns it into the sum of the two equivalent ranges."""
    stress_range = of_global.stress_range + of_local.stress_range
    mean_lambda = (of_global.value + of_local.value) / stress_range if stress_range else of_global.factor.value
    formula = (
        f"({of_global.factor.value:.3f} × {of_global.stress_range:.2f} + "
        f"{of_local.factor.value:.3f} × {of_local.stress_range:.2f}) / {stress_range:.2f}"
    )
    step = Step("λ of both parts together", mean_lambda, "", formula)
    notes = [f"for the global stress, {note}" for note in of_global.factor.notes]
    notes += [f"for the local stress, {note}" for note in of_local.factor.notes]
    factor = Lambda(
        value=mean_lambda,
        parts=of_global.factor.parts,
        steps=(step,),
        notes=tuple(notes),
        sources=(*of_global.factor.sources, sources.SEPARATE_LAMBDAS),
    )
    return EquivalentRange(stress_range, factor)


def _each_lane_as_lane_1(spot: Spot, combinations: Sequence[PartFactors]) -> list[_Lane]:
    """Each lane in turn as lane 1, with the others in proportion to it. The lane that does most damage comes first."""
    lane_indices = range(len(spot.fleet.lanes))
    lanes = [_flm3_on_worst_line(spot, lane_index, combinations) for lane_index in lane_indices]
    lorry_counts = [lane.lorries_per_year or 0.0 for lane in spot.fleet.lanes]
    damages = [count * lane.stress_range**_RANKING_SLOPE for count, lane in zip(lorry_counts, lanes, strict=True)]

    candidates = []
    for main_index in sorted(lane_indices, key=lambda index: -damages[index]):
        main_lane = lanes[main_index]
        other_lanes = [
            OtherLane(
                lorries=lorry_counts[index] / lorry_counts[main_index],
                stress_range=lanes[index].stress_range / (main_lane.stress_range or 1),
            )
            for index in lane_indices
            if index != main_index
        ]
        candidates.append(main_lane._replace(other_lanes=other_lanes))
    return candidates


def _flm3_on_worst_line(spot: Spot, lane_index: int, combinations: Sequence[PartFactors]) -> _Lane:
    candidates = []
    for passing in spot.passings(spot.fleet.road_model("FLM3"), lane_index):
        for combination in combinations:
            extremes = np.array(spot.effect(passing, combination).extremes)
            stress_range = float(spot.planned.effective_ranges(extremes))
            candidates.append(_Lane(stress_range, passing, combination))
    return max(candidates, key=lambda candidate: round(candidate.stress_range, 9))


def _worst_lane_by_the_code(spot: Spot, lanes: Sequence[_Lane], length: float, zone: SpanZone) -> _LaneWithLambda:
    """The choice of lane 1 that gives the largest equivalent range, for a critical length in mm.

    Every lane is tried. λmax caps the factor on lane 1, so a busy lane with a small range could otherwise hide a lane
    with a large range.
    """
    candidates = [_LaneWithLambda(lane, _lambda_of_the_code(spot, lane, length, zone)) for lane in lanes]
    return max(candidates, key=lambda candidate: round(candidate.lane.stress_range * candidate.factor.value, 6))


def _lambda_of_the_code(spot: Spot, lane: _Lane, length: float, zone: SpanZone) -> Lambda:
    """λ by EN 1993-2:2006, 9.5.2. The mean weight of the lorries is that of FLM4, unless the study gives one."""
    fleet = spot.fleet
    flm4 = fleet.road_model("FLM4")
    is_stud = spot.planned.curve.kind == "stud"
    lorry_weights = [lorry.weight for lorry in flm4.vehicles]
    return code_lambda(
        length,
        zone,
        weight=fleet.table.mean_weight or mean_weight(lorry_weights, flm4.shares, lambda_slope(is_stud)),
        lorries=fleet.lanes[lane.passing.way].lorries_per_year or 0.0,
        life=fleet.table.life,
        other_lanes=lane.other_lanes,
        is_stud=is_stud,
    )


def _simulated_lambda(spot: Spot, table: LambdaTable, lane: _Lane) -> Lambda:
    """λ from simulated traffic on FLM3's worst line, in the direction that is worse."""
    simulation = table.simulate if isinstance(table.simulate, Simulation) else Simulation()
    flow = Flow(
        lorries=simulation.lorries,
        heavy_share=simulation.heavy_share,
        mean_headway=simulation.mean_headway,
        modal_headway=simulation.modal_headway,
        seed=simulation.seed,
    )
    courses = spot.courses(lane.passing.model, lane.passing.way)
    headings = dict.fromkeys(course.heading for course in courses)
    factors = [_simulated_lambda_one_way(spot, flow, lane, heading) for heading in headings]
    return max(factors, key=lambda factor: round(factor.value, 9))


def _simulated_lambda_one_way(spot: Spot, flow: Flow, lane: _Lane, heading: int) -> Lambda:
    """λ1 λ2 λ3 is the category that FLM4's lorries just use up, over the range of FLM3. λ4 is the code's."""
    fleet = spot.fleet
    flm4 = fleet.road_model("FLM4")
    passings = [replace(lane.passing, model=flm4, vehicle=lorry, heading=heading) for lorry in flm4.vehicles]
    histories = [spot.history(passing, lane.combination) for passing in passings]
    sample = flow.sample(flm4.shares)
    ranges = spot.planned.effective_ranges(stream_cycles(histories, sample.kinds, sample.gaps))

    lorries_per_year = fleet.lanes[lane.passing.way].lorries_per_year or 0
    lorries_in_life = lorries_per_year * fleet.table.life
    category = equivalent_range(ranges, lorries_in_life / flow.lorries, spot.planned.curve.kind)
    lambda_123 = category / lane.stress_range if lane.stress_range else 0.0
    lambda_4 = lane_factor(lane.other_lanes)
    value = lambda_123 * lambda_4

    traffic = f"FLM4, {flow.heavy_share:.0%} of the traffic, with seed {flow.seed}"
    loading = f"under {lorries_in_life:.4g} lorries, with no partial factor"
    steps = (
        Step("Lorries simulated", flow.lorries, "", traffic),
        Step("Rainflow cycles among them", len(ranges), "", "in the stress history of the simulated lorries"),
        Step("Category that gives D = 1", category, "MPa", loading),
        Step("λ1 λ2 λ3", lambda_123, "", f"category / range of FLM3 = {category:.2f} / {lane.stress_range:.2f}"),
        Step("λ4, for other lanes", lambda_4, "", "(1 + Σ Nj / N1 × (Δσj / Δσ1)^5)^(1/5)"),
        Step("λ", value, "", "λ1 λ2 λ3 λ4, with no limit of λmax"),
    )
    return Lambda(value, {"lambda_4": lambda_4, "uncapped": value}, steps, sources=(sources.SIMULATED_LAMBDA,))
