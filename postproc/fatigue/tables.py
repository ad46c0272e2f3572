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
    """The combination factor ψ on each part of the stress, for when the other part leads."""

    on_global: _Psi = Field(default=1.0, alias="global")
    on_local: _Psi = Field(default=1.0, alias="local")


class _Spans(Table):
    """The span of each part of the stress, from which its combination factor ψ follows."""

    of_global: Annotated[Size, Field(ge=100)] = Field(alias="global")
    of_local: Annotated[Size, Field(ge=100)] = Field(alias="local")


class Simulation(Table):
    """The simulated traffic that a damage equivalent factor λ is found from."""

    lorries: Annotated[Count, Field(ge=100, le=20_000_000)] = 40_000
    seed: Annotated[int, Field(strict=True, ge=0)] = 0
    heavy_share: Annotated[Share, Field(ge=0.01)] = 0.25
    mean_headway: Annotated[Size, Field(ge=5000)] = 120e3
    modal_headway: SizeOrZero = 30e3


class LambdaTable(Table):
    """A check by the damage equivalent factor λ, which comes from EN 1993-2 or from simulated traffic."""

    length: Size | None = None
    zone: SpanZone | None = None
    # Where a detail has both parts, the two keys above are those of its global stress.
    local_length: Annotated[Size, Field(ge=500)] | None = None  # the local span, else 10 m, where λ is largest
    local_zone: SpanZone = "midspan"
    separate: Flag = True  # false gives the sum of both parts the one λ
    simulate: Flag | Simulation = False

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
                raise InputError("give either a length and a zone, or simulate", key)
        return self


class Detail(Table):
    """A place that is checked for fatigue: its stress, its strength and its checks."""

    name: Name = ""
    table: File | None = None  # of many details, for which the other keys are defaults
    sheet: str | None = None
    # Stress
    probe: str | None = None
    on_global: Ranges | None = Field(default=None, alias="global")
    on_local: Ranges | None = Field(default=None, alias="local")
    source: Annotated[tuple[_SourceOfAnyKind, ...], OneOrMany] = ()
    scf: ScfOrName = 1.0
    psi: _Psis | None = None
    spans: _Spans | None = None
    joint_distance: SizeOrZero | None = None
    trains: Annotated[Count, Field(le=20)] | None = None  # at once, for unlimited life; the traffic's, if not given
    spectrum: Annotated[tuple[Spectrum, ...], OneOrMany, NamedOnce] = ()
    wind: Wind | None = None
    # Strength
    code: CodeName = EUROCODE  # the design code
    category: Strength | None = None  # or its name, in a code whose categories have names
    type: str | None = None
    curve: CurveKind | None = None
    length: _Dimension | None = None
    thickness: _Dimension | None = None
    other_thickness: _Dimension | None = None  # of a cover plate, or of the thicker plate at a step
    eccentricity: SizeOrZero | None = None  # between the centre lines of the plates at a step
    angle: Annotated[Angle, Field(gt=0, le=90)] | None = None
    ground: Flag = False
    size_effect: Flag | None = None
    welded: Flag | None = None
    permanent: Stress = 0.0
    fy: YieldStrength | None = None  # for the limit of 1.5 fy; that of the probe's plate, else design.fy, else of S235
    # Checks
    gamma_mf: PartialFactor = 1.35  # another code has its own default
    gamma_ff: PartialFactor = 1.0  # another code has its own default
    checks: Annotated[tuple[CheckName, ...], OneOrMany] | None = None
    equivalent: LambdaTable | None = Field(default=None, alias="lambda")
    with_shear: str | None = None
    root: Annotated[Flag, OrName] | None = None  # the detail that checks this weld's root; false if none is needed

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
            raise InputError("give either psi or spans", "spans")
        if self.table is None and not self.name:
            raise InputError("is required", "name")
        has_category = self.category is not None
        has_type = self.type is not None
        if self.table is None and has_category == has_type:
            raise InputError("is required, or a `type` from the catalogue, but not both", "category")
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
