"""The `[traffic]` table."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from ...core import InputError, Table
from ...core.errors import suggest
from ...core.limits import within_limit
from ...core.table import File, Name, NamedOnce, Names, OneOrMany, OrName
from ...core.units import Count, Factor, Flag, Force, Length, Number, Size, Speed, Two, Years
from ..codes.eurocode.data_files import data_file
from ..codes.lookup import EUROCODE, CodeName, design_code, refuse_eurocode_keys, set_defaults
from .carriageways import Carriageways
from .library import PerDay, Share, Shares

Offsets = Annotated[tuple[Length, ...], OneOrMany, Field(min_length=1), within_limit("offsets")]
# A dynamic factor by the name of each train.
_DynamicFactors = dict[str, Annotated[Number, Field(ge=1, le=3)]]
_DeterminantLength = Annotated[Length, Field(ge=100)]
# The value of `carriageways` that keeps FLM1 to the lanes that the study lists.
LISTED_LANES = "lanes"
# The name of recorded traffic among the load models.
RECORDED = "FLM5"


class Lane(Table):
    name: Name
    offsets: Offsets = (0.0,)
    lorries_per_year: Factor | None = None  # traffic.lorries_per_year, if not given


class Dynamic(Table):
    """Factors on trains. A table goes before Annex D with a determinant length."""

    global_length: _DeterminantLength | None = None
    local_length: _DeterminantLength | None = None
    on_global: _DynamicFactors = Field(default={}, alias="global")
    on_local: _DynamicFactors = Field(default={}, alias="local")


def _or_plug_in(given: Any, info: ValidationInfo) -> Any:
    """The name of a plug-in of loads stands for the path of its file."""
    context = info.context or {}
    registry = context.get("registry")
    if registry and given in registry.names("loads"):
        return registry.get(given, "loads")
    return given


class Recorded(Table):
    file: File
    sheet: str | None = None
    days: Factor  # that the record stands for, of 365 in a year


class TrafficTable(Table):
    code: CodeName = EUROCODE  # the design code that the load models come from
    preset: str | None = None
    loads: Annotated[tuple[Annotated[File, BeforeValidator(_or_plug_in)], ...], OneOrMany] = ()
    # Lorries
    road: Names = ()
    offsets: Offsets = (0.0,)
    lane: Annotated[tuple[Lane, ...], OneOrMany, NamedOnce, Field(max_length=20)] = ()
    wander: Flag = False
    lorry_mix: Annotated[Shares, OrName] | None = None
    second_vehicle: Flag = False
    lorry_by_lorry: Flag = False  # for unlimited life, both extremes come from the same lorry
    one_lorry_at_a_time: Flag = False  # even on a long influence line, where FLM1 is otherwise checked beside FLM2
    carriageways: Annotated[Carriageways, OrName] = ()  # that FLM1 loads; the model's whole roadway, if not given
    recorded: Recorded | None = None
    damage_model: str | None = None
    lorries_per_year: Factor = 2e6
    mean_weight: Annotated[Force, Field(ge=10e3)] | None = None
    # Trains
    rail: Names = ()
    mix: Annotated[PerDay, OrName] | None = None
    tracks: Annotated[Offsets, Field(max_length=20)] = (0.0,)
    track_count: Annotated[Count, Field(le=20)] = 1
    meetings: Share | None = None  # 0.12 on two or more tracks, if not given
    trains_at_once: Annotated[Count, Field(le=20)] | None = None  # for unlimited life; 2 where trains meet
    rail_spacing: Size = 1500.0  # between the rails' centres
    rail_patch: Annotated[tuple[Size, Size], Two] = (400.0, 200.0)  # that a wheel loads, along and across
    sleeper_spacing: Annotated[Length, Field(ge=100, le=1500)] | None = None
    line_speed: Speed | None = None
    dynamic: Dynamic = Dynamic()
    # Both
    on_model: Flag = True  # false where details only scale static cases
    wheels: Literal["one_side", "both_sides"] = "both_sides"
    direction: Literal["+x", "-x", "both"] = "both"
    step: Annotated[Length, Field(ge=1, le=50)] = 10.0
    plates: tuple[str, ...] | None = None
    life: Years = 100.0  # another code has its own default
    damage_limit: Factor = 1.0
    counting: Literal["rainflow", "ranges"] = "rainflow"
    lorry_with_train: Literal["none", "all", "global_at_meetings"] | None = None  # "all", if not given
    road_alone: Literal["total", "local"] = "total"

    @model_validator(mode="after")
    def _follows_its_code(self) -> Self:
        set_defaults(self, life=design_code(self.code).life)
        is_used_by_key = {
            "preset": self.preset is not None,
            "wander": self.wander,
            "carriageways": bool(self.carriageways),
            "recorded": self.recorded is not None or RECORDED in self.road,
            "mean_weight": self.mean_weight is not None,
            "sleeper_spacing": self.sleeper_spacing is not None,
            "dynamic.global_length": self.dynamic.global_length is not None,
            "dynamic.local_length": self.dynamic.local_length is not None,
        }
        refuse_eurocode_keys(self.code, is_used_by_key)
        return self

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.preset is not None:
            presets = data_file("presets")
            if self.preset not in presets:
                raise InputError(f"cannot be {self.preset!r}; {suggest(self.preset, presets)}", "preset")
        if not (self.road or self.rail or self.mix or self.recorded or self.preset):
            raise InputError("must have at least 1 entry, unless there is a preset, a record or trains", "road")
        if self.lane and "offsets" in self.model_fields_set:
            raise InputError("each [[traffic.lane]] has its own", "offsets")
        if isinstance(self.carriageways, str) and self.carriageways != LISTED_LANES:
            raise InputError(f'must be [y, y] between the kerbs, a list of those, or "{LISTED_LANES}"', "carriageways")
        return self

    def idle_keys(self) -> tuple[str, ...]:
        """The keys for lorries if the study has none, and those for trains if it has none."""
        idle_keys = []
        if not (self.road or self.recorded or self.preset):
            idle_keys += ["offsets", "lorries_per_year", "lorry_by_lorry", "one_lorry_at_a_time"]
        if not (self.rail or self.mix or self.preset):
            idle_keys += ["tracks", "rail_spacing", "rail_patch"]
        return tuple(idle_keys)

    def with_preset(self) -> "TrafficTable":
        """The table with its preset's value for each key that the study does not give."""
        if self.preset is None:
            return self
        preset = TrafficTable.model_validate(data_file("presets")[self.preset])
        keys_from_preset = preset.model_fields_set - self.model_fields_set
        values = {key: value for key, value in preset if key in keys_from_preset}
        values["dynamic"] = _with_preset_factors(self.dynamic, preset.dynamic)
        return self.model_copy(update=values)


def _with_preset_factors(given: Dynamic, preset: Dynamic) -> Dynamic:
    """A factor or a determinant length that the study gives goes before the preset's factors."""
    preset_on_global = {} if given.global_length else preset.on_global
    preset_on_local = {} if given.local_length else preset.on_local
    factors = {"on_global": preset_on_global | given.on_global, "on_local": preset_on_local | given.on_local}
    return given.model_copy(update=factors)
