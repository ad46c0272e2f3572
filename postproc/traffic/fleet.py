"""The vehicles that a `[traffic]` table stands for: where they go, how often, and with what factor."""

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from ...core import InputError
from ...core.arrays import Floats, Ints
from ...core.errors import suggest, within
from ...core.nesting import parse_toml
from ...core.sheets.sheet import folded, read_sheet
from ...core.text import read_text
from ...core.validation import read_table
from ..codes import DesignCode
from ..codes.eurocode.traffic_factors import MEETINGS, RECORDED_CLAUSE, WANDER, dynamic_factor
from ..codes.lookup import EUROCODE, design_code
from .library import Loads, loads_of
from .passages import Route
from .road_loads import between_kerbs
from .tables import RECORDED, Lane, Recorded, TrafficTable
from .vehicles import Axle, LoadModel, Vehicle, Wheel

StressPart: TypeAlias = Literal["global", "local"]
UNIT_AXLE = 100e3
_HEADINGS = {"+x": (1,), "-x": (-1,), "both": (1, -1)}


@dataclass(frozen=True, eq=False)
class Record:
    """Recorded axles in the order that they came. Its model has one axle of `UNIT_AXLE` for each type of wheel."""

    model: LoadModel
    kinds: Ints
    loads: Floats
    gaps: Floats
    lanes: Ints  # from 0
    days: float


@dataclass(frozen=True)
class Passing:
    """One vehicle on one line."""

    model: LoadModel
    vehicle: Vehicle
    way: int  # its lane or track, from 0
    offset: float | None  # None on a track that is not on the model
    heading: int

    def __hash__(self) -> int:
        return hash((self.vehicle.name, self.way, self.offset, self.heading))

    @property
    def is_train(self) -> bool:
        return self.model.use == "rail"


@dataclass(frozen=True, eq=False)
class Fleet:
    table: TrafficTable  # with its preset's values
    code: DesignCode
    loads: Loads  # those of the code, and those of the study's files
    road: tuple[LoadModel, ...]
    trains: tuple[LoadModel, ...]
    per_day: Mapping[str, float]  # on each track
    record: Record | None
    lorries_on_model: bool
    trains_on_model: bool
    warnings: tuple[str, ...]
    carriageways: Sequence[tuple[float, float]] = ()  # that FLM1 loads; with none, it keeps to the lanes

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
        return MEETINGS if self.is_eurocode and len(self.tracks) > 1 else 0.0

    @property
    def trains_at_once(self) -> int:
        """For unlimited life. Where trains meet, the largest range is that of two."""
        return self.table.trains_at_once or (2 if self.meetings else 1)

    @property
    def lorry_with_train(self) -> str:
        """A lorry comes with every train, unless the study says otherwise. A record has no lorry to take."""
        is_recorded = self.record is not None and self.damage_model is self.record.model
        return self.table.lorry_with_train or ("none" if is_recorded else "all")

    @cached_property
    def lanes(self) -> tuple[Lane, ...]:
        own = self.table.lane or (Lane(name="1", offsets=self.table.offsets),)
        usual = self.table.lorries_per_year
        return tuple(lane.model_copy(update={"lorries_per_year": lane.lorries_per_year or usual}) for lane in own)

    @property
    def tracks(self) -> list[float | None]:
        placed = list(self.table.tracks)
        return [*placed, *[None] * (self.table.track_count - len(placed))]

    @property
    def headings(self) -> tuple[int, ...]:
        return _HEADINGS[self.table.direction]

    @property
    def wander(self) -> Sequence[tuple[float, float]]:
        return WANDER if self.table.wander else ((0.0, 1.0),)

    @cached_property
    def damage_model(self) -> LoadModel | None:
        """The one that is named; else recorded traffic; else the one with most lorries."""
        found = {model.name: model for model in self.road if model.use == "damage"}
        if name := self.table.damage_model:
            if name not in found:
                raise InputError(f"traffic.road has no damage model '{name}'; {suggest(name, found)}", "damage_model")
            return found[name]
        return found.get(RECORDED) or max(reversed(found.values()), key=lambda model: len(model.shares), default=None)

    def road_model(self, name: str) -> LoadModel:
        with within("lorry_mix"):
            return self.loads.road_model(name, self.table.lorry_mix, self.table.second_vehicle)

    def route(self, passing: Passing, surfacing: float) -> Route:
        assert passing.offset is not None
        spread = 0.0 if passing.is_train else surfacing
        return Route(passing.vehicle, passing.offset, self.table.wheels == "both_sides", passing.heading, spread)

    def passings(self, model: LoadModel) -> Iterator[Passing]:
        """On every line that is on the model."""
        ways = [[y] for y in self.table.tracks] if model.use == "rail" else [lane.offsets for lane in self.lanes]
        for vehicle in model.vehicles:
            for way, offsets in enumerate(ways):
                yield from (Passing(model, vehicle, way, y, to) for y in dict.fromkeys(offsets) for to in self.headings)

    def dynamic(self, train: Vehicle, part: StressPart) -> float:
        factors, length = (getattr(self.table.dynamic, key) for key in (f"on_{part}", f"{part}_length"))
        if train.name not in factors and not length:
            by_length = f"traffic.dynamic.{part}_length, or " if self.is_eurocode else ""
            raise InputError(
                f"needs the dynamic factor of {train.name}: give {by_length}traffic.dynamic.{part}.{train.name}"
                + '. A shell probe is a local source, unless the detail gives it with part = "global"'
                * (part == "local")
            )
        return factors.get(train.name) or dynamic_factor(train.speed, length)


def fleet_of(given: TrafficTable) -> Fleet:
    code = design_code(given.code)
    table, loads, warnings = given.with_preset(), loads_of(code), []
    for path in table.loads:
        text, said = read_text(path)
        warnings += said
        try:
            loads = loads.with_more(read_table(Loads, parse_toml(text), ""))
        except tomllib.TOMLDecodeError as error:
            raise InputError(f"{path.name} is not valid TOML: {error}", "loads") from None
        except InputError as error:
            raise InputError(f"{path.name}: {error}", "loads") from None
    if isinstance(table.mix, str) and table.mix not in loads.mixes:
        raise InputError(f"unknown mix '{table.mix}'; {suggest(table.mix, loads.mixes)}", "mix")
    per_day = loads.mixes[table.mix] if isinstance(table.mix, str) else table.mix or {}
    if RECORDED in table.road and not table.recorded:
        raise InputError(f"is required for {RECORDED}", "recorded")
    road = [name for name in dict.fromkeys(table.road) if name != RECORDED]
    named = {
        "road": road,
        "rail": table.rail,
        "mix": per_day,
        "dynamic.global": table.dynamic.on_global,
        "dynamic.local": table.dynamic.on_local,
    }
    for key, names in named.items():
        known = loads.models if key == "road" else loads.trains
        for name in (name for name in names if name not in known):
            raise InputError(f"unknown load model '{name}'; {suggest(name, known)}", key)

    trains = []
    for name in dict.fromkeys([*table.rail, *per_day]):
        train = loads.train(name, Wheel(*table.rail_patch, (0.0,)), table.rail_spacing)
        train = replace(train, speed=min(train.speed, table.line_speed or np.inf))
        train = train.on_sleepers(table.sleeper_spacing) if table.sleeper_spacing else train
        trains.append(LoadModel(name, loads.trains[name].clause, "rail", (train,)))
    with within("recorded"):
        record = table.recorded and _record(table.recorded, loads, max(len(table.lane), 1), warnings)
    keys = given.model_fields_set if table.on_model else set()
    placed = bool(keys & {"road", "offsets", "lane", "recorded"}), bool(keys & {"rail", "tracks"})
    fleet = Fleet(table, code, loads, (), tuple(trains), per_day, record, *placed, ())
    fleet = replace(fleet, road=(*map(fleet.road_model, road), *([record.model] if record else [])))
    if table.meetings and len(fleet.tracks) < 2:
        raise InputError("needs two tracks; give traffic.tracks or traffic.track_count", "meetings")
    if (table.trains_at_once or 1) > len(fleet.tracks):
        raise InputError(f"the traffic has only {len(fleet.tracks)} tracks", "trains_at_once")
    if not isinstance(table.carriageways, str):
        fleet = replace(fleet, carriageways=between_kerbs(table.carriageways))
    if fleet.lorry_with_train != "none" and record and fleet.damage_model is record.model and trains:
        raise InputError("cannot take its lorry from recorded traffic; give traffic.damage_model", "lorry_with_train")
    if not fleet.is_eurocode:
        _refuse_the_eurocodes_defaults(fleet)
    return replace(fleet, warnings=(*warnings, *_doubts(fleet)))


def _refuse_the_eurocodes_defaults(fleet: Fleet) -> None:
    """Under another code, the study must say how much traffic there is."""
    table = fleet.table
    message = f"is required: its default is the Eurocode's, and the code is '{table.code}'"
    each_lane_has_a_count = bool(table.lane) and all(lane.lorries_per_year for lane in table.lane)
    if fleet.damage_model and not (each_lane_has_a_count or "lorries_per_year" in table.model_fields_set):
        raise InputError(message, "lorries_per_year")
    if fleet.trains and len(fleet.tracks) > 1 and table.meetings is None:
        raise InputError(message, "meetings")


def _doubts(fleet: Fleet) -> Iterator[str]:
    for count in {lane.lorries_per_year or 0 for lane in fleet.lanes}:
        if count < 1000:
            yield f"traffic.lorries_per_year is {count:g}: it counts lorries, not millions"
    others = [own.name for own in fleet.road if own.use == "damage" and own is not fleet.damage_model]
    # The Eurocode's own damage models stand for the same traffic, so one is enough.
    names = {model.name for model in fleet.road if model.use == "damage"}
    usual = fleet.is_eurocode and names <= {"FLM3", "FLM4", RECORDED}
    if fleet.damage_model and others and not (usual or fleet.table.damage_model):
        yield (
            f"the damage is summed with {fleet.damage_model.name} alone, and not with {', '.join(others)}; "
            "choose with traffic.damage_model"
        )
    if fleet.damage_model and fleet.table.lorry_mix and not fleet.damage_model.shares:
        yield f"traffic.lorry_mix does not change {fleet.damage_model.name}, which the damage is summed with"


def _record(table: Recorded, loads: Loads, lanes: int, warnings: list[str]) -> Record:
    sheet = read_sheet(table.file, ("load", "spacing", "wheel", "lane"), table.sheet)
    warnings += sheet.warnings
    for column in ("lane", "wheel"):
        alike = [heading for heading in sheet.headings if column in folded(heading)]
        if alike and not sheet.has(column):
            raise InputError(f"is not read; did you mean '{column}'?", f"column '{alike[0]}'", sheet.source)
    weights, gaps = sheet.numbers("load", "N", "a force"), sheet.numbers("spacing", "mm", "a length")
    ways = sheet.numbers("lane", "", "a number") if sheet.has("lane") else np.ones(len(gaps))
    faults = {
        "load": ((weights <= 0) | (weights > 1e6), "must lie between 0 and 1000 kN"),
        "spacing": (gaps < 0, "must not be negative: it is the distance behind the axle before"),
        "lane": (~np.isin(ways, np.arange(lanes) + 1), f"must be the number of one of the study's {lanes} lanes"),
    }
    for heading, (wrong, rule) in faults.items():
        if wrong.any():
            raise sheet.error(rule, int(wrong.argmax()), heading)
    for heading, values, least, unit in (("load", weights, 1000, "kN"), ("spacing", gaps[1:], 200, "m")):
        if len(values) and np.median(values) < least:
            raise sheet.error(f"is too small for N and mm; head the column '{heading} [{unit}]'", 0, heading)
    known = {name.casefold(): name for name in loads.wheels}
    given = [name.casefold() for name in sheet.texts("wheel")] if sheet.has("wheel") else ["c"] * len(gaps)
    names, kinds = np.unique(given, return_inverse=True)
    for name in (name for name in names.tolist() if name not in known):
        raise sheet.error(f"is no type of wheel; {suggest(name, loads.wheels)}", given.index(name), "wheel")
    axles = tuple(
        Vehicle(f"axle on wheels {known[name]}", (Axle(0.0, UNIT_AXLE, loads.wheel(known[name])),), 2000.0)
        for name in names
    )
    model = LoadModel(RECORDED, RECORDED_CLAUSE, "damage", axles)
    return Record(model, kinds, weights, gaps, ways.astype(int) - 1, table.days)
