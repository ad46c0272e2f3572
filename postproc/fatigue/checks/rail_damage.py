"""The cycles of the trains over the life: those that cross alone on each track, and those that meet."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from ...traffic.fleet import Fleet, Passing
from ...traffic.vehicles import LoadModel
from ..damage import DAYS, Event, severity, worst_passage
from ..effects import Effect, ways_of_meeting
from ..records import PartFactors
from ..spots import Course, Spot

# Trains meet on the first two tracks, and on no other.
_TRACKS_WITH_MEETINGS = 2


class _Lorry(NamedTuple):
    """The lorry that comes with each train.

    Attributes:
        effect_by_combination: Its extremes, for each combination of the global and the local stress.
        label: The words that end an event's label. They are empty if the lorry gives no stress.
    """

    effect_by_combination: Mapping[PartFactors, Effect]
    label: str


class _Track(NamedTuple):
    """Each train of the mix on one track, and the event of its crossing alone."""

    passings: list[Passing]
    events: list[Event]


def rail_events_by_term(spot: Spot) -> dict[str, list[Event]]:
    """The events of the trains, under the terms "track1", "track2" and so on, and "meetings".

    Each track is used in one direction, which is the one that does more damage. With no mix of trains there are no
    terms.
    """
    fleet = spot.fleet
    if not fleet.per_day:
        return {}
    trains = [train for train in fleet.trains if train.name in fleet.per_day]
    lorry = _lorry_with_each_train(spot)

    tracks = []
    for track_index in range(len(fleet.tracks)):
        courses = spot.courses(trains[0], track_index)
        candidates = (_trains_alone(spot, trains, course, lorry) for course in courses)
        tracks.append(max(candidates, key=lambda track: severity(track.events)))
    events_by_term = {f"track{number}": track.events for number, track in enumerate(tracks, start=1)}

    if fleet.meetings:
        if fleet.lorry_with_train == "global_at_meetings":
            lorry = _with_global_stress_alone(spot, lorry)
        pairs = product(tracks[0].passings, tracks[1].passings)
        events_by_term["meetings"] = [_meeting(spot, first, second, lorry) for first, second in pairs]
    return events_by_term


def _passages_in_life(fleet: Fleet, train: LoadModel) -> float:
    """The number of passages on each track."""
    return fleet.per_day[train.name] * DAYS * fleet.table.life


def _trains_alone(spot: Spot, trains: Sequence[LoadModel], course: Course, lorry: _Lorry) -> _Track:
    fleet = spot.fleet
    share_alone = 1 - fleet.meetings if course.way < _TRACKS_WITH_MEETINGS else 1.0
    passings = [course.passing(train, train.vehicles[0]) for train in trains]
    events = []
    for passing in passings:
        effects = (
            spot.effect(passing, combination) + lorry_effect
            for combination, lorry_effect in lorry.effect_by_combination.items()
        )
        event = worst_passage(
            spot.planned,
            label=spot.describe(passing) + lorry.label,
            count=share_alone * _passages_in_life(fleet, passing.model),
            effects=effects,
            passings=[passing],
        )
        events.append(event)
    return _Track(passings, events)


def _meeting(spot: Spot, first: Passing, second: Passing, lorry: _Lorry) -> Event:
    """A train on track 1 meets one on track 2. It meets each kind of train in proportion to their numbers."""
    fleet = spot.fleet
    meetings_of_first = fleet.meetings * _passages_in_life(fleet, first.model)
    return worst_passage(
        spot.planned,
        label=f"{first.vehicle.name} meets {second.vehicle.name}{lorry.label}",
        count=meetings_of_first * fleet.per_day[second.model.name] / sum(fleet.per_day.values()),
        effects=_effects_of_meeting(spot, first, second, lorry),
        passings=[first, second],
    )


def _effects_of_meeting(spot: Spot, first: Passing, second: Passing, lorry: _Lorry) -> Iterator[Effect]:
    for combination, lorry_effect in lorry.effect_by_combination.items():
        first_effect = spot.effect(first, combination)
        second_effect = spot.effect(second, combination)
        for both_trains in ways_of_meeting(first_effect, second_effect):
            yield both_trains + lorry_effect


def _lorry_with_each_train(spot: Spot) -> _Lorry:
    effects = {combination: _worst_lorry(spot, combination) for combination in spot.combinations}
    gives_stress = any(effect.high > effect.low for effect in effects.values())
    return _Lorry(effects, " and a lorry" if gives_stress else "")


def _with_global_stress_alone(spot: Spot, lorry: _Lorry) -> _Lorry:
    effects = {combination: _worst_lorry(spot, combination.global_alone()) for combination in spot.combinations}
    return _Lorry(effects, lorry.label)


def _worst_lorry(spot: Spot, combination: PartFactors) -> Effect:
    """The extremes of the damage model's lorry with the largest range. There is no stress if no lorry comes."""
    model = spot.fleet.damage_model
    if spot.fleet.lorry_with_train == "none" or model is None:
        return Effect()
    effects = (spot.effect(passing, combination).as_range() for passing in spot.passings_in_all_lanes(model))
    return max(effects, key=lambda effect: effect.high - effect.low)
