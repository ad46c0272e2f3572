"""Where the values of the fatigue traffic come from: the design code, a preset or the study."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from ...core import CodeSource
from ..codes.eurocode import sources
from ..codes.eurocode.data_files import data_file
from ..codes.eurocode.traffic_factors import MEETINGS
from ..codes.sources import given_by_study, load_sources
from .fleet import Fleet, StressPart
from .library import loads_of
from .vehicles import LoadModel


def vehicle_sources(fleet: Fleet, model: LoadModel, *, on_shells: bool) -> Iterator[CodeSource]:
    """The sources of a load model's vehicles. `on_shells` is true if they cross a shell model, where wheels matter."""
    loads_of_code = loads_of(fleet.code)
    if model.name not in loads_of_code.models and model.name not in loads_of_code.trains:
        yield _given(fleet, f"Load model {model.name}")
        return
    yield from load_sources(fleet.code, model.name)
    if not fleet.is_eurocode:
        return
    if model.name == "FLM3" and fleet.table.second_vehicle:
        yield sources.FLM3_SECOND_VEHICLE
    if model.name == "FLM2" and not fleet.table.lorry_by_lorry:
        yield sources.FLM2_ENVELOPE
    if on_shells:
        yield from sources.WHEELS_BY_MODEL.get(model.name, ())
    if on_shells and model.use == "rail" and fleet.table.sleeper_spacing:
        yield sources.SLEEPERS


def mix_sources(fleet: Fleet, models: Sequence[LoadModel], *, on_shells: bool) -> Iterator[CodeSource]:
    """The sources of how often each vehicle of some load models crosses, and where. A damage sum rests on them."""
    if not fleet.is_eurocode:
        return
    table = fleet.table
    if any(model.name == "FLM4" for model in models):
        has_own_shares = isinstance(table.lorry_mix, tuple)
        yield _given(fleet, "Shares of the lorries") if has_own_shares else sources.FLM4_SHARES
    if on_shells and table.wander and any(model.use == "damage" for model in models):
        yield sources.WANDER
    if not any(model.name in fleet.per_day for model in models):
        return
    if table.mix == "standard":
        yield sources.STANDARD_MIX
    elif isinstance(table.mix, str) and table.mix in loads_of(fleet.code).mixes:
        yield sources.OTHER_MIXES
    else:
        yield _given(fleet, "Mix of trains")


def meeting_sources(fleet: Fleet) -> Iterator[CodeSource]:
    """The source of the share of trains that meet, if any do."""
    if fleet.is_eurocode and fleet.meetings == MEETINGS:
        yield sources.MEETINGS
    elif fleet.meetings:
        yield _given(fleet, "Share of the trains that meet")


def dynamic_factor_source(fleet: Fleet, train_name: str, part: StressPart) -> CodeSource:
    """The source of the dynamic factor on the global or the local stress of a train."""
    dynamic = fleet.table.dynamic
    factors = dynamic.on_global if part == "global" else dynamic.on_local
    if train_name not in factors:
        return sources.TRAIN_DYNAMICS
    if fleet.table.preset:
        preset_factors = _presets()[fleet.table.preset]["dynamic"][part]
        if preset_factors.get(train_name) == factors[train_name]:
            return sources.MESSINA_DYNAMICS
    return _given(fleet, sources.GIVEN_DYNAMICS.values)


@cache
def _presets() -> dict[str, Any]:
    return data_file("presets")


def _given(fleet: Fleet, values: str) -> CodeSource:
    return given_by_study(sources.EN_1991_2 if fleet.is_eurocode else fleet.code.edition, values)
