"""The `[[detail]]` table. The tables of its sources, its spectra and its wind are in the folder sources."""

from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import Field, ValidatorFunctionWrapHandler, field_validator, model_validator

from ...core import InputError, Table
from ...core.errors import within
from ...core.table import File, Name, NamedOnce, OneOrMany, OrName, by_kind
from ...core.units import Angle, Count, Flag, Number, PartialFactor, Size, SizeOrZero, Strength, Stress
from ...core.validation import read_table
from ..codes.base import CurveKind
from ..codes.eurocode.lambda_factors import SpanZone
from ..codes.lookup import (
    EUROCODE,
    CodeName,
    design_code,
    read_category,
    refuse_eurocode_keys,
    refuse_unknown_category,
    set_defaults,
)
from ..traffic.fleet import StressPart
from ..traffic.library import Share
from ..uls.design.tables import YieldStrength
from .sources.base import ScfOrName
from .sources.cases import CaseSource
from .sources.histories import HistorySource
from .sources.lines import LineSource
from .sources.probes import ProbeSource
from .sources.ranges import Ranges, RangeSource
from .sources.spectra import Spectrum
from .sources.wind import Wind

CheckName: TypeAlias = Literal["unlimited_life", "damage"]
_Dimension = Annotated[Size, Field(ge=1)]
_Psi = Annotated[Number, Field(gt=0, le=1)]
SourceTable: TypeAlias = ProbeSource | LineSource | HistorySource | RangeSource | CaseSource
_SourceOfAnyKind = Annotated[
    Any,
    by_kind(
        {
            "probe": ProbeSource,
            "line": LineSource,
            "histories": HistorySource,
            "ranges": RangeSource,
            "case": CaseSource,
        }
    ),
]


class _Psis(Table):
    """`psi` of a `[[detail]]`: the combination factors ψ on the global and the local stress."""

    on_global: _Psi = Field(default=1.0, alias="global")
    """The factor ψ on the global stress, in the combination local + ψ × global."""
    on_local: _Psi = Field(default=1.0, alias="local")
    """The factor ψ on the local stress, in the combination global + ψ × local."""


class _Spans(Table):
    """`spans` of a `[[detail]]`: the spans that give ψ, which is 1 up to 20 m and 0.7 from 40 m."""

    of_global: Annotated[Size, Field(ge=100)] = Field(alias="global")
    """The span of the member that carries the global stress."""
    of_local: Annotated[Size, Field(ge=100)] = Field(alias="local")
    """The span of the member that carries the local stress."""


class Simulation(Table):
    """`lambda.simulate` of a `[[detail]]`: the simulated FLM4 traffic that gives the factor λ."""

    lorries: Annotated[Count, Field(ge=100, le=20_000_000)] = 40_000
    """The number of lorries that are simulated."""
    seed: Annotated[int, Field(strict=True, ge=0)] = 0
    """The seed of the random numbers. The same seed gives the same traffic."""
    heavy_share: Annotated[Share, Field(ge=0.01)] = 0.25
    """The share of lorries among all vehicles."""
    mean_headway: Annotated[Size, Field(ge=5000)] = 120e3
    """The mean distance from one vehicle to the next. The distances follow a gamma distribution."""
    modal_headway: SizeOrZero = 30e3
    """The most frequent distance from one vehicle to the next. It must be less than `mean_headway`."""


class LambdaTable(Table):
    """`lambda` of a `[[detail]]`: a check by the damage equivalent factor λ, on the stress range of FLM3."""

    length: Size | None = None
    """The critical length L of the influence line, as EN 1993-2 defines it. If the detail has both a global and a local
    stress, it belongs to the global stress. Give either `length` and `zone`, or `simulate`.
    """
    zone: SpanZone | None = None
    """Whether the detail lies in a midspan zone or a support zone. If the detail has both a global and a local stress,
    it belongs to the global stress.
    """
    local_length: Annotated[Size, Field(ge=500)] | None = None
    """The critical length for the local stress, if the detail has both parts. If it is left out, it is the local span
    in `spans`, but at least 10 m, where λ is largest.
    """
    local_zone: SpanZone = "midspan"
    """The zone for the local stress, if the detail has both parts."""
    separate: Flag = True
    """If true, the global and the local stress each take their own λ. If false, their sum takes one λ, from `length`
    and `zone`.
    """
    simulate: Flag | Simulation = False
    """If true, λ comes from simulated traffic on the detail's own influence line, and not from EN 1993-2. Give a table
    to change the settings of the simulation.
    """

    @model_validator(mode="before")
    @classmethod
    def _read_simulation(cls, given: Any) -> Any:
        if isinstance(given, dict) and isinstance(given.get("simulate"), dict):
            return given | {"simulate": read_table(Simulation, given["simulate"], "simulate")}
        return given

    @model_validator(mode="after")
    def _is_one_or_the_other(self) -> Self:
        is_given_by_key = {"length": self.length is not None, "zone": self.zone is not None}
        for key, is_given in is_given_by_key.items():
            if is_given == bool(self.simulate):
                raise InputError("give either both `length` and `zone`, or `simulate`", key)
        return self


class Detail(Table):
    """`[[detail]]`: a place that is checked for fatigue, with its stress, its strength and its checks."""

    name: Name = ""
    """The name of the detail in the results and the report. It is required unless `table` is given."""
    table: File | None = None
    """A CSV or Excel file with one detail in each row. The other keys of this entry are then the defaults for every
    row.
    """
    sheet: str | None = None
    """The name of the worksheet, if `table` is an Excel file. It is needed only if several worksheets have the expected
    columns.
    """
    # Stress
    probe: str | None = None
    """The name of the `[[probe]]` that gives the detail's stress. If it is left out, the probe with the detail's name
    is used, unless the detail has another local stress.
    """
    on_global: Ranges | None = Field(default=None, alias="global")
    """The unfactored global stress range in MPa, by the name of a train, a lorry or a load model. A single number
    counts as tension. To give the signs, write [least, greatest] with tension positive.
    """
    on_local: Ranges | None = Field(default=None, alias="local")
    """The unfactored local stress range in MPa, written in the same way as `global`."""
    source: Annotated[tuple[_SourceOfAnyKind, ...], OneOrMany] = ()
    """Further sources of stress under traffic, whose stresses are added: probes, influence lines, histories, ranges or
    static load cases.
    """
    scf: ScfOrName = 1.0
    """The stress concentration factor: a number, or the name of an `[[scf]]`. It applies to every source, spectrum and
    wind record that has no `scf` of its own.
    """
    psi: _Psis | None = None
    """The combination factors ψ. Two combinations are checked: global + ψ × local, and local + ψ × global. If both
    `psi` and `spans` are left out, the two parts are added in full.
    """
    spans: _Spans | None = None
    """The global and the local span, from which the combination factors ψ follow. Give either `psi` or `spans`."""
    joint_distance: SizeOrZero | None = None
    """The distance D from the nearest expansion joint. The lorries then take the impact factor 1.3 (1 − D / 26 m), but
    at least 1. If it is left out, they take no such factor.
    """
    trains: Annotated[Count, Field(le=20)] | None = None
    """The number of trains that act at once in the check for unlimited life. If it is left out,
    `traffic.trains_at_once` applies.
    """
    spectrum: Annotated[tuple[Spectrum, ...], OneOrMany, NamedOnce] = ()
    """Stress cycles from actions other than the traffic, such as temperature."""
    wind: Wind | None = None
    """A record of the stress from wind buffeting, which is superposed on the traffic in the damage sum."""
    # Strength
    code: CodeName = EUROCODE
    """The design code that gives the detail's S-N curves and partial factors."""
    category: Strength | None = None
    """The detail category ΔσC, which is the fatigue strength at two million cycles. In a code whose categories have
    names, it is the name. Give either `category` or `type`.
    """
    type: str | None = None
    """A detail of the built-in catalogue, by its table and number in EN 1993-1-9, such as "8.4/1". It gives the
    category and the curve. Give either `category` or `type`.
    """
    curve: CurveKind | None = None
    """The S-N curve: for direct stress, shear stress, stay cables or headed studs. If it is left out, it is the curve
    of the `type`, or else "direct".
    """
    length: _Dimension | None = None
    """The length that the category of the `type` depends on, such as the length of an attachment."""
    thickness: _Dimension | None = None
    """The plate thickness t that the category of the `type` or the size effect depends on. If it is left out, the size
    effect takes the thickness of the probe's plate.
    """
    other_thickness: _Dimension | None = None
    """The thickness of the cover plate, or of the thicker plate at a thickness step, for a `type` that needs it."""
    eccentricity: SizeOrZero | None = None
    """The distance e between the centre lines of the two plates at a thickness step of type "8.3/17". It lowers the
    category. If it is left out, the centre lines are taken to be in line.
    """
    angle: Annotated[Angle, Field(gt=0, le=90)] | None = None
    """The angle that the category of the `type` depends on, such as the angle of a tube's end in type "8.6/2"."""
    ground: Flag = False
    """If true, the weld toe is ground. The detail then takes the highest category below 1.3 times its own category,
    but at most 112.
    """
    size_effect: Flag | None = None
    """If true, the category is multiplied by (25 / t)^0.2 where the thickness t is more than 25 mm. If it is left out,
    the `type` decides, and a detail with no `type` has no size effect.
    """
    welded: Flag | None = None
    """If false, the detail has no weld, and only 60 % of compression counts in its stress ranges. If it is left out,
    the `type` or the probe's `compression` decides.
    """
    permanent: Stress = 0.0
    """The stress from permanent loads, with tension positive. At a detail with no weld, it decides how much of each
    cycle is in compression.
    """
    fy: YieldStrength | None = None
    """The yield strength fy, for the limit of 1.5 fy on the stress range. If it is left out, it is the strength of the
    probe's plate, or else `design.fy`, or else 235 MPa.
    """
    # Checks
    gamma_mf: PartialFactor = 1.35
    """The partial factor γMf on the fatigue strength. A design code other than the Eurocode has its own default."""
    gamma_ff: PartialFactor = 1.0
    """The partial factor γFf on the fatigue loads. A design code other than the Eurocode has its own default."""
    checks: Annotated[tuple[CheckName, ...], OneOrMany] | None = None
    """The checks to make: "unlimited_life" against the fatigue limit, and "damage" by Miner's sum. If it is left out,
    the detail gets each check that its stresses allow.
    """
    equivalent: LambdaTable | None = Field(default=None, alias="lambda")
    """Adds a check by the damage equivalent factor λ, for road traffic."""
    with_shear: str | None = None
    """The name of another detail, which has the shear stress at the same place. The two details are then also checked
    together.
    """
    root: Annotated[Flag, OrName] | None = None
    """The name of the detail that checks the root of this weld, or false if the root needs no check. If it is left out,
    the root of a weld that may carry load is listed as not checked.
    """

    @field_validator("category", mode="wrap")
    @classmethod
    def _read_category(cls, value: Any, read_strength: ValidatorFunctionWrapHandler) -> Any:
        return read_category(value, read_strength)

    @model_validator(mode="after")
    def _follows_its_code(self) -> Self:
        code = design_code(self.code)
        set_defaults(self, gamma_mf=code.gamma_mf, gamma_ff=code.gamma_ff)
        if self.category is not None:
            with within("category"):
                refuse_unknown_category(code, self.category)
        elif not (self.is_eurocode or self.table or self.type):
            raise InputError("is required", "category")
        return self

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.psi and self.spans:
            raise InputError("give either `psi` or `spans`, but not both", "spans")
        if self.table is None and not self.name:
            raise InputError("is required", "name")
        has_category = self.category is not None
        has_type = self.type is not None
        if self.table is None and has_category == has_type:
            raise InputError("give either `category` or a `type` from the catalogue, but not both", "category")
        if self.root is True:
            raise InputError("must name the detail that checks the root, or be false", "root")
        return self

    @property
    def is_eurocode(self) -> bool:
        """Whether the detail is checked by the Eurocode."""
        return self.code == EUROCODE

    def given_ranges(self, part: StressPart) -> Ranges | None:
        """The ranges under the key `global` or `local`, or None if the detail does not have that key."""
        return self.on_global if part == "global" else self.on_local

    def refuse_keys_beyond_its_code(self) -> None:
        """Under another code, refuse each key that calls for a rule of the Eurocodes."""
        is_used_by_key = {
            "type": self.type is not None,
            "length": self.length is not None,
            "thickness": self.thickness is not None,
            "other_thickness": self.other_thickness is not None,
            "eccentricity": self.eccentricity is not None,
            "angle": self.angle is not None,
            "ground": self.ground,
            "size_effect": self.size_effect is True,
            "welded": self.welded is False,
            "fy": self.fy is not None,
            "curve": self.curve in ("stay", "stud"),
            "spans": self.spans is not None,
            "joint_distance": self.joint_distance is not None,
            "lambda": self.equivalent is not None,
        }
        refuse_eurocode_keys(self.code, is_used_by_key)
