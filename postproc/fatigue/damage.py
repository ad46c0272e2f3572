"""A detail's cycles over its life, event by event: each track alone, trains that meet, and the road alone."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

import numpy as np

from ...core.arrays import Floats
from ..traffic.fleet import UNIT_AXLE, Passing, Record
from ..traffic.vehicles import LoadModel
from .events import Effect, meetings
from .planned import Planned
from .stream import SAMPLES, stream_cycles
from .stresses import Course, Spot, Weights, counted_ranges, millimetres_a_second

DAYS = 365
# mm between the samples of a recorded axle's history, and the most samples that it gets.
_RECORD_STEP, _MOST_SAMPLES = 20.0, 10 * SAMPLES


@dataclass(frozen=True, eq=False)
class Counted:
    """One kind of event."""

    planned: Planned
    label: str
    events: Floats | float  # in the life; or the count of each cycle
    ends: Floats  # (k, 2), of its cycles
    effect: Effect = field(default_factory=Effect)
    seconds: float = 0.0  # that it lasts

    @cached_property
    def ranges(self) -> Floats:
        return counted_ranges(self.planned, self.ends)

    @property
    def cycles(self) -> Floats:
        return np.broadcast_to(self.events, len(self.ends))

    @cached_property
    def damages(self) -> Floats:
        table = self.planned.table
        return self.cycles / self.planned.curve.endurance(table.gamma_mf * table.gamma_ff * self.ranges)


def severity(found: Iterable[Counted]) -> tuple[float, float]:
    """The damage, and then the largest range. They are rounded, so that a tie goes to the first."""
    listed = list(found)
    damage = sum(item.damages.sum() for item in listed)
    largest = max((item.ranges.max(initial=0) for item in listed), default=0)
    return float(f"{damage:.9g}"), float(f"{largest:.9g}")


@dataclass(frozen=True, eq=False)
class Ledger:
    terms: dict[str, list[Counted]]  # track1, track2, meetings and road
    offset: float | None  # in the first lane, where it does most damage
    lanes: dict[str, float]  # each one's damage

    @property
    def everything(self) -> list[Counted]:
        return [item for items in self.terms.values() for item in items]


def count_traffic(spot: Spot) -> Ledger:
    fleet, model = spot.fleet, spot.fleet.damage_model
    terms = dict(_rail(spot)) if fleet.per_day else {}
    lanes, offsets = {}, []
    for way, lane in enumerate(fleet.lanes if model and spot.planned.covers(model) else ()):
        assert model
        lanes[lane.name], (offset, _) = max(
            ((_lane(spot, model, way, line), line) for line in spot.lines(model, way)),
            key=lambda item: severity(item[0]),
        )
        offsets.append(offset)
    terms["road"] = [item for items in lanes.values() for item in items]
    damages = {name: float(sum(item.damages.sum() for item in items)) for name, items in lanes.items()}
    return Ledger(terms, offsets[0] if offsets else None, damages)


def _worst(spot: Spot, label: str, events: float, effects: Iterable[Effect], passings: Sequence[Passing]) -> Counted:
    seconds = max((own.vehicle.axles[-1].behind + 5000) / millimetres_a_second(own) for own in passings)
    found = (Counted(spot.planned, label, events, effect.cycles(), effect, seconds) for effect in effects)
    return max(found, key=lambda item: severity([item]))


def _lane(spot: Spot, model: LoadModel, way: int, line: Course) -> list[Counted]:
    """All of a lane's lorries follow one line, or wander about it."""
    fleet, (offset, heading), found = spot.fleet, line, []
    assert offset is not None
    lorries = (fleet.lanes[way].lorries_per_year or 0) * fleet.table.life
    choices = spot.weights if fleet.table.road_alone == "total" else [(0.0, 1.0)]
    for shift, share in spot.wander:
        passings = [Passing(model, vehicle, way, offset + shift, heading) for vehicle in model.vehicles]
        if fleet.record and model is fleet.record.model:
            found.append(
                max(
                    (_recorded(spot, fleet.record, passings, own, share) for own in choices),
                    key=lambda item: severity([item]),
                )
            )
            continue
        each = [
            _worst(
                spot,
                spot.describe(own),
                lorries * share * part,
                (spot.effect(own, weights) for weights in choices),
                [own],
            )
            for own, part in zip(passings, model.shares or [1.0] * len(passings), strict=True)
        ]
        found += each if model.shares else [max(each, key=lambda item: severity([item]))]
    return found


def _recorded(spot: Spot, record: Record, passings: Sequence[Passing], weights: Weights, share: float) -> Counted:
    effects = [spot.effect(passing, weights, as_history=True) for passing in passings]
    own = record.lanes == passings[0].way
    histories = [(effect.along * millimetres_a_second(passings[0]), effect.stresses) for effect in effects]
    samples = int(np.clip(max(np.ptp(along) for along, _ in histories) / _RECORD_STEP, SAMPLES, _MOST_SAMPLES))
    ends = stream_cycles(histories, record.kinds[own], record.gaps[own], record.loads[own] / UNIT_AXLE, samples)
    label = spot.describe(passings[0]).replace(passings[0].vehicle.name, "The record", 1)
    return Counted(spot.planned, label, share * spot.fleet.table.life * DAYS / record.days, np.sort(ends, axis=1))


def _rail(spot: Spot) -> Iterator[tuple[str, list[Counted]]]:
    fleet = spot.fleet
    table, trains = fleet.table, [model for model in fleet.trains if model.name in fleet.per_day]
    totals = {model: fleet.per_day[model.name] * DAYS * table.life for model in trains}
    lorry = {weights: _lorry(spot, weights) for weights in spot.weights}
    with_lorry = " and a lorry" * any(effect.high > effect.low for effect in lorry.values())

    def alone(way: int, line: Course) -> dict[Passing, Counted]:
        passings = [Passing(model, model.vehicles[0], way, *line) for model in trains]
        share = 1 - fleet.meetings * (way < 2)
        return {
            own: _worst(
                spot,
                spot.describe(own) + with_lorry,
                share * totals[own.model],
                (spot.effect(own, weights) + lorry[weights] for weights in lorry),
                [own],
            )
            for own in passings
        }

    # Each track is used one way, whichever is worse.
    tracks = [
        max((alone(way, line) for line in spot.lines(trains[0], way)), key=lambda found: severity(found.values()))
        for way in range(len(fleet.tracks))
    ]
    yield from ((f"track{number}", list(found.values())) for number, found in enumerate(tracks, 1))
    if not fleet.meetings:
        return
    if fleet.lorry_with_train == "global_at_meetings":
        lorry = {weights: _lorry(spot, (weights[0], 0.0)) for weights in spot.weights}
    found = []
    for first, second in product(*tracks[:2]):
        events = fleet.meetings * totals[first.model] * fleet.per_day[second.model.name] / sum(fleet.per_day.values())
        effects = (
            both + lorry[weights]
            for weights in lorry
            for both in meetings(spot.effect(first, weights), spot.effect(second, weights))
        )
        found.append(
            _worst(
                spot, f"{first.vehicle.name} meets {second.vehicle.name}{with_lorry}", events, effects, [first, second]
            )
        )
    yield "meetings", found


def _lorry(spot: Spot, weights: Weights) -> Effect:
    """The one that comes with each train: the damage model's worst, by its extremes alone."""
    model = spot.fleet.damage_model
    if spot.fleet.lorry_with_train == "none" or model is None:
        return Effect()
    effects = (
        spot.effect(own, weights).as_range()
        for way in range(len(spot.fleet.lanes))
        for own in spot.passings(model, way)
    )
    return max(effects, key=lambda effect: effect.high - effect.low)
