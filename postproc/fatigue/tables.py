"""The `[[detail]]` table, and tables of many details in a file."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import Field, ValidatorFunctionWrapHandler, field_validator, model_validator

from ...core import InputError, Table
from ...core.errors import suggest, within
from ...core.sheets.sheet import folded, read_sheet
from ...core.table import File, Name, NamedOnce, OneOrMany, OrName, by_kind
from ...core.units import Angle, Count, Flag, Number, PartialFactor, Size, SizeOrZero, Strength, Stress
from ...core.validation import read_table
from ..codes.base import CurveKind
from ..codes.eurocode.lambda_factors import SpanZone
from ..codes.lookup import (
    EUROCODE,
    CodeName,
    design_code,
    has_named_categories,
    read_category,
    refuse_eurocode_keys,
    refuse_unknown_category,
    set_defaults,
)
from ..traffic.library import Share
from ..uls.design.tables import Yield
from .actions import Wind
from .file_sources import HistorySource, LineSource
from .probe_sources import CaseSource, ProbeSource
from .sources import Ranges, RangeSource, ScfOrName
from .spectra import Spectrum

CheckName: TypeAlias = Literal["unlimited_life", "damage"]
_Dimension = Annotated[Size, Field(ge=1)]
_Psi = Annotated[Number, Field(gt=0, le=1)]
SourceTable = Annotated[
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
    on_global: _Psi = Field(default=1.0, alias="global")
    on_local: _Psi = Field(default=1.0, alias="local")


class _Spans(Table):
    of_global: Annotated[Size, Field(ge=100)] = Field(alias="global")
    of_local: Annotated[Size, Field(ge=100)] = Field(alias="local")


class Simulation(Table):
    lorries: Annotated[Count, Field(ge=100, le=20_000_000)] = 40_000
    seed: Annotated[int, Field(strict=True, ge=0)] = 0
    heavy_share: Annotated[Share, Field(ge=0.01)] = 0.25
    mean_headway: Annotated[Size, Field(ge=5000)] = 120e3
    modal_headway: SizeOrZero = 30e3


class LambdaTable(Table):
    length: Size | None = None
    zone: SpanZone | None = None
    # Where a detail has both parts, the two keys above are those of its global stress.
    local_length: Annotated[Size, Field(ge=500)] | None = None  # the local span, else 10 m, where λ is largest
    local_zone: SpanZone = "midspan"
    separate: Flag = True  # false gives the sum of both parts the one λ
    simulate: Flag | Simulation = False

    @model_validator(mode="before")
    @classmethod
    def _read_simulation(cls, data: Any) -> Any:
        if isinstance(data, dict) and isinstance(data.get("simulate"), dict):
            return data | {"simulate": read_table(Simulation, data["simulate"], "simulate")}
        return data

    @model_validator(mode="after")
    def _is_one_or_the_other(self) -> Self:
        for key in ("length", "zone"):
            if (getattr(self, key) is None) != bool(self.simulate):
                raise InputError("give either a length and a zone, or simulate", key)
        return self


class Detail(Table):
    name: Name = ""
    table: File | None = None  # of many details, for which the other keys are defaults
    sheet: str | None = None
    # Stress
    probe: str | None = None
    on_global: Ranges | None = Field(default=None, alias="global")
    on_local: Ranges | None = Field(default=None, alias="local")
    source: Annotated[tuple[SourceTable, ...], OneOrMany] = ()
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
    fy: Yield | None = None  # for the limit of 1.5 fy; that of the probe's plate, else design.fy, else of S235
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
        if self.table is None and (self.category is None) == (self.type is None):
            raise InputError("is required, or a `type` from the catalogue, but not both", "category")
        if self.root is True:
            raise InputError("must name the detail that checks the root, or be false", "root")
        return self

    @property
    def is_eurocode(self) -> bool:
        return self.code == EUROCODE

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


# The columns of a table of details besides its ranges: each one's unit and what it is; None for text.
_COLUMNS: Mapping[str, tuple[str, str] | None] = {
    "name": None,
    "type": None,
    "curve": None,
    "ground": None,
    "welded": None,
    "root": None,
    "category": ("MPa", "a stress"),
    "permanent": ("MPa", "a stress"),
    "fy": ("MPa", "a stress"),
    **dict.fromkeys(("gamma_mf", "gamma_ff", "scf"), ("", "a number")),
    **dict.fromkeys(("length", "thickness", "other_thickness", "eccentricity", "joint_distance"), ("mm", "a length")),
    "angle": ("deg", "an angle"),
}
_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks")
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def details_in(entry: Detail, loads: list[str], warnings: list[str]) -> Iterator[Detail]:
    """A detail for each row of the entry's table. `loads` are the names that a range can be of."""
    assert entry.table
    ranges = {folded(f"{word} {name}"): (word or "global", name) for name in loads for word in ("", "global", "local")}
    ranges |= {folded(f"{name} {part}"): (part, name) for name in loads for part in ("global", "local")}
    keys = {folded(key): key for key in _COLUMNS}
    sheet = read_sheet(entry.table, [*keys, *ranges], entry.sheet)
    warnings += sheet.warnings
    columns: dict[Any, Any] = {"name": sheet.texts("name")}
    for heading in (heading for heading in sheet.headings if folded(heading) not in _REMARKS):
        key = keys.get(folded(heading)) or ranges.get(folded(heading))
        if key is None or (key in columns and key != "name"):
            said = (
                "says the same as another" if key else f"is not known; {suggest(heading, [*_COLUMNS, *loads, 'note'])}"
            )
            raise InputError(said, f"column '{heading}'", sheet.source)
        kind = _COLUMNS[key] if isinstance(key, str) else ("MPa", "a stress")
        if key == "category" and has_named_categories(design_code(entry.code)):
            kind = None
        columns[key] = sheet.numbers(heading, *kind).tolist() if kind else sheet.texts(heading)
    defaults = {key: getattr(entry, key) for key in entry.model_fields_set - {"name", "table", "sheet"}}
    for row in range(len(sheet.rows)):
        cells: dict[str, Any] = {}
        for key, column in columns.items():
            if isinstance(key, tuple):
                cells.setdefault(key[0], dict(getattr(entry, f"on_{key[0]}") or {}))[key[1]] = column[row]
            elif key in ("ground", "welded", "curve"):
                cells[key] = _FLAGS.get(column[row].lower(), column[row].lower())
            elif key == "root":
                cells[key] = _FLAGS.get(column[row].lower(), column[row])
            else:
                cells[key] = column[row]
        strength = (
            {}
            if {"category", "type"} & set(cells)
            else {key: defaults[key] for key in ("category", "type") if key in defaults}
        )
        try:
            own = read_table(Detail, cells | strength | {"code": entry.code}, "")
        except InputError as error:
            raise InputError(error.message, f"row {sheet.rows[row]}, {error.key}", sheet.source) from None
        yield own.model_copy(
            update={
                key: value for key, value in defaults.items() if key not in {*own.model_fields_set, "category", "type"}
            }
        )
