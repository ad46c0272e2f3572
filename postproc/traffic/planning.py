"""From a `[traffic]` table to its fleet. Names that lead nowhere, and keys that disagree, are refused."""

import tomllib
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

from ...core import InputError
from ...core.errors import suggest, within
from ...core.nesting import parse_toml
from ...core.text import read_text
from ...core.validation import read_table
from ...core.words import quoted_names
from ..codes import DesignCode
from ..codes.lookup import design_code
from .carriageways import between_kerbs
from .fleet import Fleet
from .library import Loads, loads_of
from .lorry import as_loads
from .recorded import read_record
from .tables import RECORDED, TrafficTable
from .vehicles import LoadModel, Wheel

# A study that gives one of these keys has said where its lorries, or its trains, cross the model.
_KEYS_THAT_PLACE_LORRIES = {"road", "offsets", "lane", "recorded"}
_KEYS_THAT_PLACE_TRAINS = {"rail", "tracks"}
# Fewer lorries a year than this were probably meant as millions.
_FEWEST_LORRIES = 1000


def fleet_of(given: TrafficTable) -> Fleet:
    """The fleet of a `[traffic]` table, as the study gives it. Its files of loads and of recorded axles are read."""
    code = design_code(given.code)
    table = given.with_preset()
    loads, warnings = _read_loads(table, code)
    per_day = _trains_per_day(table, loads)
    if RECORDED in table.road and not table.recorded:
        raise InputError(f"is required for {RECORDED}", "recorded")

    road_names = [name for name in dict.fromkeys(table.road) if name != RECORDED]
    _refuse_unknown_models(road_names, loads.models, "road")
    _refuse_unknown_models(table.rail, loads.trains, "rail")
    _refuse_unknown_models(per_day, loads.trains, "mix")
    _refuse_unknown_models(table.dynamic.on_global, loads.trains, "dynamic.global")
    _refuse_unknown_models(table.dynamic.on_local, loads.trains, "dynamic.local")
    trains = [_train_model(name, table, loads) for name in dict.fromkeys([*table.rail, *per_day])]

    record = None
    if table.recorded:
        with within("recorded"):
            record, record_warnings = read_record(table.recorded, loads, lane_count=max(len(table.lane), 1))
        warnings += record_warnings

    fleet = Fleet(
        table=table,
        code=code,
        loads=loads,
        road=(),
        trains=tuple(trains),
        per_day=per_day,
        record=record,
        lorries_on_model=table.on_model and bool(given.model_fields_set & _KEYS_THAT_PLACE_LORRIES),
        trains_on_model=table.on_model and bool(given.model_fields_set & _KEYS_THAT_PLACE_TRAINS),
        warnings=(),
    )
    road_models = [fleet.road_model(name) for name in road_names]
    if record:
        road_models.append(record.model)
    fleet = replace(fleet, road=tuple(road_models))

    _refuse_too_few_tracks(fleet)
    if not isinstance(table.carriageways, str):
        fleet = replace(fleet, carriageways=between_kerbs(table.carriageways))
    if fleet.lorry_with_train != "none" and fleet.damage_is_recorded and trains:
        raise InputError(
            "cannot take its lorry from recorded traffic. Name another load model in traffic.damage_model",
            "lorry_with_train",
        )
    if not fleet.is_eurocode:
        _refuse_the_eurocodes_defaults(fleet)
    return replace(fleet, warnings=(*warnings, *_doubts(fleet)))


def _read_loads(table: TrafficTable, code: DesignCode) -> tuple[Loads, list[str]]:
    """The code's vehicles with the study's own, from its files and its tables, and the warnings from the files."""
    loads = loads_of(code)
    warnings = []
    for index, path in enumerate(table.loads):
        if isinstance(path, Loads):
            with within(f"loads.{index}"):
                loads = loads.with_more(path)
            continue
        text, file_warnings = read_text(path)
        warnings += file_warnings
        try:
            loads = loads.with_more(read_table(Loads, parse_toml(text), ""))
        except tomllib.TOMLDecodeError as error:
            raise InputError(f"{path.name} is not valid TOML: {error}", "loads") from None
        except InputError as error:
            raise InputError(f"{path.name}: {error}", "loads") from None
    for lorry in table.vehicle:
        if lorry.name.casefold() in (name.casefold() for name in (*loads.names, RECORDED)):
            raise InputError("is already the name of a load model, a lorry or a train", f"vehicle.{lorry.name}.name")
        loads = loads.with_more(as_loads(lorry))
    return loads, warnings


def _trains_per_day(table: TrafficTable, loads: Loads) -> Mapping[str, float]:
    if not isinstance(table.mix, str):
        return table.mix or {}
    if table.mix not in loads.mixes:
        raise InputError(f"unknown mix '{table.mix}'; {suggest(table.mix, loads.mixes)}", "mix")
    return loads.mixes[table.mix]


def _refuse_unknown_models(names: Iterable[str], known: Collection[str], key: str) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"unknown load model '{name}'; {suggest(name, known)}", key)


def _train_model(name: str, table: TrafficTable, loads: Loads) -> LoadModel:
    """A train on the study's rails, at no more than the line's speed."""
    patch_length, patch_width = table.rail_patch
    train = loads.train(name, Wheel(patch_length, patch_width, centres=(0.0,)), table.rail_spacing)
    if table.line_speed:
        train = replace(train, speed=min(train.speed, table.line_speed))
    if table.sleeper_spacing:
        train = train.on_sleepers(table.sleeper_spacing)
    return LoadModel(name, loads.trains[name].clause, use="rail", vehicles=(train,))


def _refuse_too_few_tracks(fleet: Fleet) -> None:
    track_count = len(fleet.tracks)
    if fleet.table.meetings and track_count < 2:
        raise InputError("needs two tracks. Give traffic.tracks or traffic.track_count", "meetings")
    if (fleet.table.trains_at_once or 1) > track_count:
        raise InputError(
            f"is {fleet.table.trains_at_once}, but the traffic has only {track_count} tracks. Give fewer trains, or "
            "raise traffic.track_count",
            "trains_at_once",
        )


def _refuse_the_eurocodes_defaults(fleet: Fleet) -> None:
    """Under another code, the study must say how much traffic there is."""
    table = fleet.table
    message = f"is required with the code '{table.code}', because its default value comes from the Eurocode"
    each_lane_has_a_count = bool(table.lane) and all(lane.lorries_per_year for lane in table.lane)
    if fleet.damage_model and not (each_lane_has_a_count or "lorries_per_year" in table.model_fields_set):
        raise InputError(message, "lorries_per_year")
    if fleet.trains and len(fleet.tracks) > 1 and table.meetings is None:
        raise InputError(message, "meetings")


def _doubts(fleet: Fleet) -> Iterator[str]:
    """Warnings of input that is allowed, but may not be what the user meant."""
    lorry_counts = {lane.lorries_per_year or 0 for lane in fleet.lanes}
    for count in lorry_counts:
        if count < _FEWEST_LORRIES:
            yield (
                f"traffic.lorries_per_year is only {count:g}. It counts single lorries, not millions, so write 2e6 "
                "for two million"
            )

    summed_model = fleet.damage_model
    if summed_model is None:
        return
    unused_names = fleet.not_in_the_damage_sum
    if unused_names and not fleet.table.damage_model:
        yield (
            f"the damage is summed with '{summed_model.name}' only, and not with {quoted_names(unused_names)}. To "
            "choose the load model, give traffic.damage_model"
        )
    if fleet.table.lorry_mix and not summed_model.shares:
        yield (
            f"traffic.lorry_mix has no effect, because the damage is summed with '{summed_model.name}', which has no "
            "mix of lorries"
        )
