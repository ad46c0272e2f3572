"""The study's traffic, as a list of single vehicles that cross the model."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...core import InputError
from ..fatigue.damage import DAYS
from ..traffic.fleet import Fleet, Passing
from ..traffic.passages import Route
from ..traffic.records import TrafficPlan
from ..traffic.tables import RECORDED
from ..traffic.vehicles import LoadModel, Vehicle


@dataclass(frozen=True)
class Crossing:
    """One vehicle on one route, and how it counts in the checks.

    Attributes:
        route: The vehicle, its offset and its direction.
        model: The name of its load model.
        way: The name of its lane or track. The damage of all ways is added up.
        alternative: The crossings of one way that share this number are summed. Of those sums, the worst counts.
        count: How often it crosses in the design life. It is 0 if its damage is not summed.
        dynamic_factor: Φ, on its stresses.
        is_limited: Its range is held to the fatigue limit.
        envelope: For that limit, the lorries that share this name give their least and greatest stress together.
            A lorry with no such name is taken alone.
        is_train: It is a train, and not a lorry.
    """

    route: Route
    model: str
    way: str
    alternative: int
    count: float
    dynamic_factor: float = 1.0
    is_limited: bool = False
    envelope: str = ""
    is_train: bool = False


class _LorryShare(NamedTuple):
    lorry: Vehicle
    share: float


@dataclass(frozen=True)
class _LorryStream:
    """Lorries that follow each other at one offset in one lane. It is one of the alternatives for that lane."""

    model: LoadModel
    mix: Sequence[_LorryShare]
    lane_index: int
    offset: float
    heading: int


def crossings_of(traffic: TrafficPlan) -> list[Crossing]:
    """Every crossing of the model by a lorry, and then every crossing by a train.

    A load model that has more than one vehicle on the bridge at once raises an InputError.
    """
    fleet = traffic.fleet
    road_models = [model for model in fleet.road if model.use != "damage" or model is fleet.damage_model]
    crossings: list[Crossing] = []
    if fleet.lorries_on_model:
        _refuse_several_vehicles_at_once(road_models)
        for alternative, stream in enumerate(_lorry_streams(fleet, road_models)):
            crossings += _lorry_crossings(traffic, stream, alternative)
    if fleet.trains_on_model:
        crossings += _train_crossings(fleet)
    return crossings


def _refuse_several_vehicles_at_once(models: Sequence[LoadModel]) -> None:
    for model in models:
        if model.together or model.name == RECORDED or model.vehicles[0].pressure:
            raise InputError(
                f"takes one vehicle at a time, so it cannot use '{model.name}'. Remove that load model from "
                "[traffic], and check it in a separate study with [[detail]] tables"
            )


def _lorry_streams(fleet: Fleet, models: Sequence[LoadModel]) -> Iterator[_LorryStream]:
    for model in models:
        for lane_index, lane in enumerate(fleet.lanes):
            distinct_offsets = dict.fromkeys(lane.offsets)
            for heading, offset, mix in itertools.product(fleet.headings, distinct_offsets, _mixes(model)):
                yield _LorryStream(model=model, mix=mix, lane_index=lane_index, offset=offset, heading=heading)


def _mixes(model: LoadModel) -> list[list[_LorryShare]]:
    """Lorries that have shares are summed as one mix. Any other lorry is taken alone, and the worst one counts."""
    if model.shares:
        return [[_LorryShare(lorry, share) for lorry, share in zip(model.vehicles, model.shares, strict=True)]]
    return [[_LorryShare(lorry, 1.0)] for lorry in model.vehicles]


def _lorry_crossings(traffic: TrafficPlan, stream: _LorryStream, alternative: int) -> Iterator[Crossing]:
    fleet = traffic.fleet
    model = stream.model
    lorries_per_year = fleet.lanes[stream.lane_index].lorries_per_year or 0
    lorries_in_life = lorries_per_year * fleet.table.life
    is_summed = model.use == "damage"
    # A lorry for unlimited life keeps to its offset, and is not counted.
    wander = fleet.wander if is_summed else [(0.0, 0.0)]
    envelope = ""
    if not fleet.table.lorry_by_lorry:
        envelope = f"{model.name} {stream.lane_index} {stream.offset} {stream.heading}"

    for shift, share_of_shift in wander:
        for lorry, share_of_lorry in stream.mix:
            passing = Passing(
                model=model,
                vehicle=lorry,
                way=stream.lane_index,
                offset=stream.offset + shift,
                heading=stream.heading,
            )
            yield Crossing(
                route=fleet.route(passing, traffic.surfacing),
                model=model.name,
                way=f"lane {stream.lane_index}",
                alternative=alternative,
                count=lorries_in_life * share_of_shift * share_of_lorry,
                is_limited=not is_summed,
                envelope=envelope,
            )


def _train_crossings(fleet: Fleet) -> Iterator[Crossing]:
    """The alternatives for a track are its directions."""
    for track_index, offset in enumerate(fleet.table.tracks):
        for heading, model in itertools.product(fleet.headings, fleet.trains):
            train = model.vehicles[0]
            passing = Passing(model=model, vehicle=train, way=track_index, offset=offset, heading=heading)
            yield Crossing(
                route=fleet.route(passing, 0.0),
                model=model.name,
                way=f"track {track_index}",
                alternative=heading,
                count=fleet.per_day.get(model.name, 0) * DAYS * fleet.table.life,
                dynamic_factor=fleet.dynamic_factor(train, "local"),
                is_limited=True,
                is_train=True,
            )
