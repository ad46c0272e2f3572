"""The `[traffic]` table."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from ...core import InputError, Table
from ...core.errors import suggest
from ...core.limits import within_limit
from ...core.table import File, Name, NamedOnce, Names, OneOrMany, OrName
from ...core.units import Count, Factor, Flag, Force, Length, Number, Size, Speed, Two, Years
from ...core.validation import read_table
from ..codes.eurocode.data_files import data_file
from ..codes.lookup import EUROCODE, CodeName, design_code, refuse_eurocode_keys, set_defaults
from .carriageways import Carriageways
from .library import Loads, PerDay, Share, Shares
from .lorry import Lorry

Offsets = Annotated[tuple[Length, ...], OneOrMany, Field(min_length=1), within_limit("offsets")]
# A dynamic factor by the name of each train.
_DynamicFactors = dict[str, Annotated[Number, Field(ge=1, le=3)]]
_DeterminantLength = Annotated[Length, Field(ge=100)]
# The value of `carriageways` that keeps FLM1 to the lanes that the study lists.
LISTED_LANES = "lanes"
# The name of recorded traffic among the load models.
RECORDED = "FLM5"


class Lane(Table):
    """`[[traffic.lane]]`: one lane that carries lorries. The damage from all lanes is added."""

    name: Name
    """The name of the lane in the results and the report."""
    offsets: Offsets = (0.0,)
    """The y of the lorries' centre line in this lane, or of the wheel line with `wheels = "one_side"`. If several are
    given, the worst governs.
    """
    lorries_per_year: Factor | None = None
    """The number Nobs of lorries a year in this lane. If it is left out, `traffic.lorries_per_year` is used."""


class Dynamic(Table):
    """`[traffic.dynamic]`: the dynamic factors on trains in fatigue checks."""

    global_length: _DeterminantLength | None = None
    """The determinant length for the global stress. Each train's dynamic factor then follows from EN 1991-2, Annex D.
    """
    local_length: _DeterminantLength | None = None
    """The determinant length for the local stress. Each train's dynamic factor then follows from EN 1991-2, Annex D."""
    on_global: _DynamicFactors = Field(default={}, alias="global")
    """The dynamic factor on the global stress, by the name of a train, such as { EN5 = 1.181 }. It replaces the factor
    from `global_length`.
    """
    on_local: _DynamicFactors = Field(default={}, alias="local")
    """The dynamic factor on the local stress, by the name of a train. It replaces the factor from `local_length`."""


def _or_plug_in(given: Any, info: ValidationInfo) -> Any:
    """The name of a plug-in of loads stands for the path of its file."""
    context = info.context or {}
    registry = context.get("registry")
    if registry and given in registry.names("loads"):
        return registry.get(given, "loads")
    return given


def _or_inline(given: Any, read_path: ValidatorFunctionWrapHandler) -> Any:
    """A table stands for the contents of a file of loads."""
    if isinstance(given, dict):
        return read_table(Loads, given, "")
    return read_path(given)


class Recorded(Table):
    """`[traffic.recorded]`: a record of real road traffic, which is Fatigue Load Model 5."""

    file: File
    """A CSV or Excel file with one row for each axle. Its columns are "load" and "spacing" behind the previous axle,
    and optionally "wheel" and "lane".
    """
    sheet: str | None = None
    """The name of the worksheet in an Excel file. It is needed only if several worksheets have the expected columns."""
    days: Factor
    """The number of days of traffic that the record stands for. A year has 365 days."""


class TrafficTable(Table):
    """`[traffic]`: the lorries and trains that cross the bridge, for stress ranges and fatigue checks."""

    code: CodeName = EUROCODE
    """The design code that the load models come from."""
    preset: str | None = None
    """The name of a set of values for this table. "messina" is the traffic of the Messina design reports. Any key that
    the study gives replaces the preset's value.
    """
    loads: Annotated[
        tuple[Annotated[File, BeforeValidator(_or_plug_in), WrapValidator(_or_inline)], ...], OneOrMany
    ] = ()
    """Files that define your own lorries and trains, or the names of plug-ins that hold such files. An entry may also
    be a table with the contents of such a file.
    """
    # Lorries
    vehicle: Annotated[tuple[Lorry, ...], OneOrMany, NamedOnce] = ()
    """Road vehicles of your own, written in the study. Each is a load model with one lorry, and `road` must list its
    name.
    """
    road: Names = ()
    """The fatigue load models of lorries. "FLM1" and "FLM2" are for unlimited life, and "FLM3" and "FLM4" are for the
    damage sum.
    """
    offsets: Offsets = (0.0,)
    """The y of the lorries' centre line, or of the wheel line with `wheels = "one_side"`. If several are given, the
    worst governs. Leave it out if `lane` is given.
    """
    lane: Annotated[tuple[Lane, ...], OneOrMany, NamedOnce, Field(max_length=20)] = ()
    """The lanes that carry lorries. If it is left out, there is one lane, at `offsets`."""
    wander: Flag = False
    """If true, the damage sum spreads the lorries over five lines, 100 mm apart, around each offset. The lines take 7,
    18, 50, 18 and 7 % of the lorries.
    """
    lorry_mix: Annotated[Shares, OrName] | None = None
    """The share of each lorry in the traffic. For FLM4, give "long", "medium", "local" or five shares. If it is left
    out, the load model's first mix is used, which is "long" for FLM4.
    """
    second_vehicle: Flag = False
    """If true, FLM3 also crosses with a second vehicle 40 m behind it, which has axles of 36 kN. The worse of the two
    arrangements counts.
    """
    lorry_by_lorry: Flag = False
    """If true, the least and the greatest stress for unlimited life come from the same lorry. If false, they may come
    from different lorries, which is safer.
    """
    one_lorry_at_a_time: Flag = False
    """If true, FLM2 is used alone even on a long influence line. If false, FLM1 is also checked there."""
    carriageways: Annotated[Carriageways, OrName] = ()
    """The width that FLM1 loads: the y of the two kerbs as [y, y], or a list of such pairs, or "lanes" for the listed
    lanes only. If it is left out, FLM1 loads the model's whole roadway.
    """
    recorded: Recorded | None = None
    """A record of real road traffic, which is the load model FLM5."""
    damage_model: str | None = None
    """The load model of lorries that the damage is summed with, if the study has several. If it is left out, it is
    FLM5, or else the load model that has a mix.
    """
    lorries_per_year: Factor = 2e6
    """The number Nobs of lorries a year, in each lane that does not give its own number."""
    mean_weight: Annotated[Force, Field(ge=10e3)] | None = None
    """The mean weight Qm1 of the lorries, for the lambda method. If it is left out, it follows from the mix of FLM4."""
    # Trains
    rail: Names = ()
    """The trains whose stress range each probe reports, such as "EN1" to "EN12". A train that is not in `mix` counts
    only for unlimited life. If it is left out, the trains of `mix` are used.
    """
    mix: Annotated[PerDay, OrName] | None = None
    """The number of trains a day on each track: "standard", "heavy", "light", or a table such as { EN5 = 20 }. If it is
    left out, trains add no damage.
    """
    tracks: Annotated[Offsets, Field(max_length=20)] = (0.0,)
    """The y of the centre line of each track on the model, or of one rail with `wheels = "one_side"`."""
    track_count: Annotated[Count, Field(le=20)] = 1
    """The number of tracks on the bridge, including any that lie outside the model. It is at least the number of
    `tracks`.
    """
    meetings: Share | None = None
    """The share of the trains on tracks 1 and 2 that meet a train on the other track. If it is left out, it is 0.12 on
    two or more tracks.
    """
    trains_at_once: Annotated[Count, Field(le=20)] | None = None
    """The number of trains that act at once in the check for unlimited life. If it is left out, it is 2 where trains
    meet, and otherwise 1.
    """
    rail_spacing: Size = 1500.0
    """The distance between the centres of the two rails of a track."""
    rail_patch: Annotated[tuple[Size, Size], Two] = (400.0, 200.0)
    """The area of the deck that one wheel loads, as [length along the track, width]."""
    sleeper_spacing: Annotated[Length, Field(ge=100, le=1500)] | None = None
    """The spacing of the sleepers. Each wheel load is then spread over three patches, as 25, 50 and 25 %. If it is left
    out, each wheel loads one patch.
    """
    line_speed: Speed | None = None
    """The highest speed on the line, which no train exceeds. If it is left out, each train runs at its own speed."""
    dynamic: Dynamic = Dynamic()
    """The dynamic factors on trains. A detail under trains needs either the factors or a determinant length."""
    # Both
    on_model: Flag = True
    """If false, no vehicle crosses the model. Use this where the details only scale static load cases."""
    wheels: Literal["one_side", "both_sides"] = "both_sides"
    """Whether both wheel lines of a vehicle load the model. Give "one_side" for a model that is too narrow for both."""
    direction: Literal["+x", "-x", "both"] = "both"
    """The direction of travel. With "both", each lane and each track is used in its worse direction."""
    step: Annotated[Length, Field(ge=1, le=50)] = 10.0
    """The distance between two successive positions of a vehicle on the model."""
    plates: tuple[str, ...] | None = None
    """The names of the plates that the wheels run on. If it is left out, they are the model's deck, or else the highest
    level plates.
    """
    life: Years = 100.0
    """The design life in years. A design code other than the Eurocode has its own default."""
    damage_limit: Factor = 1.0
    """The largest damage sum that is allowed by Miner's rule."""
    counting: Literal["rainflow", "ranges"] = "rainflow"
    """How cycles are counted. "rainflow" superposes the stress histories and counts every cycle. "ranges" counts one
    cycle for each passage, and adds the global and the local range.
    """
    lorry_with_train: Literal["none", "all", "global_at_meetings"] | None = None
    """Whether a lorry crosses together with the trains in the damage sum. With "all", the worst lorry comes with every
    train. "global_at_meetings" is the same, except that only the lorry's global stress is added where two trains meet.
    If it is left out, it is "all", or "none" with recorded traffic.
    """
    road_alone: Literal["total", "local"] = "total"
    """The stress that counts in the damage from lorries alone. "total" is the global plus the local stress. "local"
    leaves out the global stress, which is unsafe.
    """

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
        for lorry in self.vehicle:
            if lorry.name not in self.road:
                raise InputError(f"must list the vehicle '{lorry.name}', or that vehicle would not be used", "road")
        if not (self.road or self.rail or self.mix or self.recorded or self.preset):
            raise InputError(
                "must name at least one load model, unless the traffic has a `preset`, `recorded` traffic or trains",
                "road",
            )
        if self.lane and "offsets" in self.model_fields_set:
            raise InputError(
                "cannot be given together with [[traffic.lane]]. Give each lane its own `offsets`", "offsets"
            )
        if isinstance(self.carriageways, str) and self.carriageways != LISTED_LANES:
            raise InputError(
                f'must be the y of two kerbs as [y, y], or a list of such pairs, or "{LISTED_LANES}"', "carriageways"
            )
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
