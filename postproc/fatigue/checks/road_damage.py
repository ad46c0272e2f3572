"""The cycles of the road's lorries over the life, with no train on the bridge."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....core.arrays import Floats
from ...traffic.fleet import UNIT_AXLE, Passing, Record
from ...traffic.vehicles import LoadModel
from ..damage import DAYS, Event, severity, worst_event, worst_passage
from ..records import BOTH_IN_FULL, PartFactors
from ..spots import Course, Spot
from ..stream import SAMPLES, stream_cycles

# mm between the samples of a recorded axle's history, and the most samples that such a history gets.
_RECORD_STEP = 20.0
_MOST_SAMPLES = 10 * SAMPLES


class LaneEvents(NamedTuple):
    """The events of one lane, and the offset in mm of the line that its lorries follow."""

    events: list[Event]
    offset: float


def road_events_by_lane(spot: Spot) -> dict[str, LaneEvents]:
    """The events of the damage model, by the name of the lane.

    All lorries of a lane follow one line, which is the one that does most damage. There are no events if the detail
    has no stress under the damage model.
    """
    model = spot.fleet.damage_model
    if model is None or not spot.planned.covers(model):
        return {}
    events_by_lane = {}
    for lane_index, lane in enumerate(spot.fleet.lanes):
        candidates = (_events_about_one_line(spot, model, course) for course in spot.courses(model, lane_index))
        events_by_lane[lane.name] = max(candidates, key=lambda candidate: severity(candidate.events))
    return events_by_lane


def _events_about_one_line(spot: Spot, model: LoadModel, course: Course) -> LaneEvents:
    """The events of a lane whose lorries follow this line, or wander about it."""
    assert course.offset is not None
    record = spot.fleet.record
    lorries_per_year = spot.fleet.lanes[course.way].lorries_per_year or 0
    lorries_in_life = lorries_per_year * spot.fleet.table.life
    events = []
    for shift, share in spot.wander:
        shifted_course = course._replace(offset=course.offset + shift)
        passings = [shifted_course.passing(model, vehicle) for vehicle in model.vehicles]
        if record and model is record.model:
            events.append(_event_of_record(spot, record, passings, share))
        else:
            events += _events_of_lorries(spot, model, passings, lorries_in_life * share)
    return LaneEvents(events, course.offset)


def _combinations(spot: Spot) -> Sequence[PartFactors]:
    """The study may ask for the road's damage from the local stress alone."""
    if spot.fleet.table.road_alone == "total":
        return spot.combinations
    return [BOTH_IN_FULL.local_alone()]


def _events_of_lorries(spot: Spot, model: LoadModel, passings: Sequence[Passing], lorry_count: float) -> list[Event]:
    """Each kind of lorry has its share of the count. If the model has no shares, its worst lorry stands for all."""
    if not model.shares:
        return [worst_event(_event_of_lorry(spot, passing, lorry_count) for passing in passings)]
    return [
        _event_of_lorry(spot, passing, lorry_count * share)
        for passing, share in zip(passings, model.shares, strict=True)
    ]


def _event_of_lorry(spot: Spot, passing: Passing, count: float) -> Event:
    effects = (spot.effect(passing, combination) for combination in _combinations(spot))
    return worst_passage(spot.planned, label=spot.describe(passing), count=count, effects=effects, passings=[passing])


def _event_of_record(spot: Spot, record: Record, passings: Sequence[Passing], share: float) -> Event:
    """The whole record of one lane is one event, which is repeated over the life.

    Args:
        spot: Where the cycles are counted.
        record: The recorded axles of all lanes.
        passings: One axle of unit load for each type of wheel, all on one line.
        share: The share of the traffic that follows that line.
    """
    first_passing = passings[0]
    label = spot.describe(first_passing).replace(first_passing.vehicle.name, "The record", 1)
    count = share * spot.fleet.table.life * DAYS / record.days
    return worst_event(
        Event(planned=spot.planned, label=label, count=count, ends=_cycles_of_record(spot, record, passings, factors))
        for factors in _combinations(spot)
    )


def _cycles_of_record(spot: Spot, record: Record, passings: Sequence[Passing], combination: PartFactors) -> Floats:
    """The least and the greatest stress of each cycle, (cycles, 2) in MPa."""
    histories = [spot.history(passing, combination) for passing in passings]
    longest_history = max(np.ptp(distances) for distances, _ in histories)
    is_in_lane = record.lanes == passings[0].way
    ends = stream_cycles(
        histories,
        kinds=record.kinds[is_in_lane],
        gaps=record.gaps[is_in_lane],
        scales=record.loads[is_in_lane] / UNIT_AXLE,
        samples=int(np.clip(longest_history / _RECORD_STEP, SAMPLES, _MOST_SAMPLES)),
    )
    return np.sort(ends, axis=1)
