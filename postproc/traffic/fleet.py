"""The vehicles that a `[traffic]` table stands for: where they go, how often, and with what factor."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

from ...core import InputError
from ...core.arrays import Floats, Ints
from ...core.errors import suggest, within
from ..codes import DesignCode
from ..codes.eurocode.traffic_factors import MEETINGS, WANDER, dynamic_factor
from ..codes.lookup import EUROCODE
from .library import Loads, loads_of
from .passages import Route
from .tables import RECORDED, Lane, TrafficTable
from .vehicles import LoadModel, Vehicle

# A stress comes from the bending of the whole bridge, or from a wheel close by. Each has its own dynamic factor.
StressPart: TypeAlias = Literal["global", "local"]
# N. Recorded traffic is driven as single axles of this load, whose histories are then scaled.
UNIT_AXLE = 100e3
# These stand for the same traffic, so it is enough to sum the damage with one of them.
_SAME_TRAFFIC = {"FLM3", "FLM4", RECORDED}
_HEADINGS_BY_DIRECTION = {"+x": (1,), "-x": (-1,), "both": (1, -1)}


@dataclass(frozen=True, eq=False)
class Record:
    """Recorded axles, in the order in which they came. Each array is (axles,).

    Attributes:
        model: It has one vehicle for each type of wheel, which is a single axle of `UNIT_AXLE`.
        kinds: For each axle, the index of its vehicle in that model.
        loads: In N.
        gaps: The distance in mm behind the axle before.
        lanes: The index of its lane, from 0.
        days: The time that the record stands for.
    """

    model: LoadModel
    kinds: Ints
    loads: Floats
    gaps: Floats
    lanes: Ints
    days: float


@dataclass(frozen=True)
class Passing:
    """One vehicle of a load model on one line.

    Attributes:
        way: The index of its lane or its track, from 0.
        offset: The y of its line in mm. It is None on a track that is not on the model.
        heading: 1 towards +x, or -1 towards -x.
    """

    model: LoadModel
    vehicle: Vehicle
    way: int
    offset: float | None
    heading: int

    def __hash__(self) -> int:
        return hash((self.vehicle.name, self.way, self.offset, self.heading))

    @property
    def is_train(self) -> bool:
        return self.model.use == "rail"


@dataclass(frozen=True, eq=False)
class Fleet:
    """All the fatigue traffic of a study.

    Attributes:
        table: The study's `[traffic]`, with its preset's values filled in.
        loads: The vehicles of the design code, and those of the study's own files.
        road: The load models of lorries. That of any recorded traffic is the last.
        trains: A load model for each train.
        per_day: How many of each train cross on each track in a day, by the train's name.
        record: Any recorded traffic.
        lorries_on_model: Whether the study says where lorries cross the model.
        trains_on_model: Likewise for trains.
        carriageways: The y in mm of the kerbs of each one that FLM1 loads. With none, FLM1 keeps to the lanes.
    """

    table: TrafficTable
    code: DesignCode
    loads: Loads
    road: tuple[LoadModel, ...]
    trains: tuple[LoadModel, ...]
    per_day: Mapping[str, float]
    record: Record | None
    lorries_on_model: bool
    trains_on_model: bool
    warnings: tuple[str, ...]
    carriageways: Sequence[tuple[float, float]] = ()

    @property
    def is_eurocode(self) -> bool:
        return self.table.code == EUROCODE

    @cached_property
    def damage_models_of_the_code(self) -> list[LoadModel]:
        """Such as FLM3 and FLM4, whether the traffic has them or not. A detail may have a stress under them."""
        models = loads_of(self.code).models
        return [self.road_model(name) for name, model in models.items() if model.use == "damage"]

    @property
    def meetings(self) -> float:
        """The share of the trains on the first two tracks that meet."""
        if self.table.meetings is not None:
            return self.table.meetings
        if self.is_eurocode and len(self.tracks) > 1:
            return MEETINGS
        return 0.0

    @property
    def trains_at_once(self) -> int:
        """How many trains act together for unlimited life. Where trains meet, the largest range is that of two."""
        if self.table.trains_at_once:
            return self.table.trains_at_once
        return 2 if self.meetings else 1

    @property
    def lorry_with_train(self) -> str:
        """A lorry comes with every train, unless the study says otherwise. A record has no lorry to take."""
        default = "none" if self.damage_is_recorded else "all"
        return self.table.lorry_with_train or default

    @property
    def damage_is_recorded(self) -> bool:
        """Whether the lorries' damage is summed with recorded traffic."""
        return self.record is not None and self.damage_model is self.record.model

    @cached_property
    def lanes(self) -> tuple[Lane, ...]:
        """The lanes, each with its number of lorries a year. A study that lists none has one."""
        lanes = []
        for lane in self.table.lane or (Lane(name="1", offsets=self.table.offsets),):
            lorries_per_year = lane.lorries_per_year or self.table.lorries_per_year
            lanes.append(lane.model_copy(update={"lorries_per_year": lorries_per_year}))
        return tuple(lanes)

    @property
    def tracks(self) -> list[float | None]:
        """The y in mm of each track's middle, and then None for each track that is not on the model."""
        count_off_the_model = self.table.track_count - len(self.table.tracks)
        return [*self.table.tracks, *(None for _ in range(count_off_the_model))]

    @property
    def headings(self) -> tuple[int, ...]:
        """The ways in which vehicles travel: 1 towards +x, and -1 towards -x."""
        return _HEADINGS_BY_DIRECTION[self.table.direction]

    @property
    def wander(self) -> Sequence[tuple[float, float]]:
        """Pairs of a distance in mm from the line that the lorries follow, and their share at that distance."""
        return WANDER if self.table.wander else ((0.0, 1.0),)

    @cached_property
    def damage_model(self) -> LoadModel | None:
        """The load model that the lorries' damage is summed with, or None if the traffic has none for damage.

        It is the one that the study names, or else recorded traffic, or else the last of those with most lorries.
        """
        candidates = {model.name: model for model in self.road if model.use == "damage"}
        name = self.table.damage_model
        if name:
            if name not in candidates:
                message = f"traffic.road has no damage model '{name}'; {suggest(name, candidates)}"
                raise InputError(message, "damage_model")
            return candidates[name]
        if RECORDED in candidates:
            return candidates[RECORDED]
        return max(reversed(candidates.values()), key=lambda model: len(model.shares), default=None)

    @property
    def not_in_the_damage_sum(self) -> list[str]:
        """The other load models for damage, by name. There are none if all stand for the same traffic."""
        names = [model.name for model in self.road if model.use == "damage"]
        if self.damage_model is None or (self.is_eurocode and set(names) <= _SAME_TRAFFIC):
            return []
        return [name for name in names if name != self.damage_model.name]

    def road_model(self, name: str) -> LoadModel:
        """The load model of that name, with the study's mix of lorries and any second vehicle."""
        with within("lorry_mix"):
            return self.loads.road_model(name, self.table.lorry_mix, self.table.second_vehicle)

    def route(self, passing: Passing, surfacing: float) -> Route:
        """The route of a passing that is on the model. A lorry's patches grow by `surfacing` mm on every side."""
        assert passing.offset is not None
        return Route(
            vehicle=passing.vehicle,
            offset=passing.offset,
            both_sides=self.table.wheels == "both_sides",
            heading=passing.heading,
            spread=0.0 if passing.is_train else surfacing,
        )

    def passings(self, model: LoadModel) -> Iterator[Passing]:
        """Each vehicle of a load model, on every line that is on the model, with every heading."""
        if model.use == "rail":
            offsets_by_way = [(y,) for y in self.table.tracks]
        else:
            offsets_by_way = [lane.offsets for lane in self.lanes]
        for vehicle in model.vehicles:
            for way, offsets in enumerate(offsets_by_way):
                for offset in dict.fromkeys(offsets):
                    for heading in self.headings:
                        yield Passing(model, vehicle, way=way, offset=offset, heading=heading)

    def dynamic_factor(self, train: Vehicle, part: StressPart) -> float:
        """The dynamic factor on the global or the local stress of a train.

        A factor that the study gives goes before that of EN 1991-2:2003, Annex D, from the determinant length.
        """
        given = self.table.dynamic
        factors = given.on_global if part == "global" else given.on_local
        length = given.global_length if part == "global" else given.local_length
        if train.name in factors:
            return factors[train.name]
        if length:
            return dynamic_factor(train.speed, length)

        by_length = f"traffic.dynamic.{part}_length, or " if self.is_eurocode else ""
        message = f"needs the dynamic factor of {train.name}: give {by_length}traffic.dynamic.{part}.{train.name}"
        if part == "local":
            message += (
                '. A shell probe gives a local stress, unless the detail lists it as a source with part = "global"'
            )
        raise InputError(message)
