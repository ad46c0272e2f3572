"""The `[[section_check]]` table, and its tables of forces."""

from collections.abc import Collection
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ....core import InputError, Table
from ....core.errors import suggest
from ....core.sheets.headings import folded
from ....core.table import File, Name, Names, OneForBoth
from ....core.units import Interval, Length, Moment, Number, Two
from ....geometry import Material
from ....geometry.sections.tables import CrossSection
from ....geometry.structure import COMPONENTS
from ....solvers.constraints.links import Convention, SectionForces

_Long = Annotated[Length, Field(ge=500)]
_TwoLengths = Annotated[tuple[_Long, _Long], Two, OneForBoth]
# The keys that only one of the two methods takes.
_KEYS_BY_METHOD = {
    "limit_stress": ("temperature", "imperfection", "unsupported"),
    "effective_section": (
        "bracket_spacing",
        "frequent",
        "wheel_moments",
        "length",
        "buckling_length",
        "torsion_length",
        "span",
        "traffic",
        "moment_factor",
    ),
}
# N mm. A wheel's moment that is smaller than this was surely meant in kNm.
_LEAST_WHEEL_MOMENT = 1e4


def _refuse_keys(table: Table, keys: Collection[str], message: str) -> None:
    """If the study gives any of these keys, refuse the first of them by the alphabet."""
    given = table.model_fields_set.intersection(keys)
    if given:
        raise InputError(message, min(given))


class _Row(SectionForces):
    x: Length = 0.0
    case: str = ""


class _Units(Table):
    length: str = ""
    force: str = ""
    moment: str = ""


class ForceTable(Convention):
    """One of `rows`, `file` and `cuts`. With none, every cut."""

    rows: tuple[_Row, ...] = ()
    file: File | None = None
    sheet: str | None = None
    columns: dict[str, str] = {}  # the heading of each that is not under its own name
    units: _Units = _Units()  # where the headings have none
    cuts: Names = ()
    cases: Names = ()

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        sources = [source for source in (self.rows, self.file, self.cuts or self.cases) if source]
        if len(sources) > 1:
            raise InputError("give one of rows, a file, and cuts with cases", "rows" if self.rows else "file")
        if not (self.rows or self.file):
            _refuse_keys(self, ("axes", "flip"), "is for rows or a file; a cut's own signs are known")
        if not self.file:
            message = 'goes with a file; in rows, give each value its unit, as in "25 MNm"'
            _refuse_keys(self, ("sheet", "columns", "units"), message)
        self._refuse_bad_columns()
        return self

    def _refuse_bad_columns(self) -> None:
        headings = {key: key for key in COMPONENTS} | self.columns
        distinct_headings = {folded(heading) for heading in headings.values()}
        if len(distinct_headings) < len(headings):
            raise InputError("reads one column for two things", "columns")
        known = ("x", "case", *COMPONENTS)
        for key in self.columns:
            if key not in known:
                raise InputError(f"unknown key; {suggest(key, known)}", f"columns.{key}")


class SectionCheck(Table):
    name: Name
    method: Literal["effective_section", "limit_stress"] = "effective_section"
    # The girder. It is the model's, if no section is given.
    section: CrossSection | None = None
    member: str | None = None  # a girder of a whole bridge
    material: Material | None = None
    diaphragm_spacing: _Long | None = None
    bracket_spacing: _Long | None = None
    # Its forces
    forces: ForceTable = ForceTable()
    frequent: ForceTable | None = None
    between: Interval | None = None
    wheel_moments: dict[str, Moment] | None = None
    # For the method of limit stresses
    temperature: ForceTable | None = None
    imperfection: ForceTable | None = None
    unsupported: dict[str, _Long] = {}  # the spans of plates that the diaphragms do not hold
    # For the method of the effective section
    length: _TwoLengths | None = None  # between zeros of the moment: sagging, hogging
    buckling_length: _TwoLengths | None = None  # about y, about z
    torsion_length: _Long | None = None
    span: _Long | None = None
    traffic: Literal["road", "rail"] | None = None
    moment_factor: Annotated[Number, Field(ge=0.4, le=1)] = 1.0

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        for method, keys in _KEYS_BY_METHOD.items():
            if method != self.method:
                _refuse_keys(self, keys, f'goes with method = "{method}"')
        if self.method == "effective_section" and not self.length:
            raise InputError("is required", "length")
        for name, moment in (self.wheel_moments or {}).items():
            if 0 < abs(moment) < _LEAST_WHEEL_MOMENT:
                message = f'is only {moment:g} N mm; give its unit, as in "{moment:g} kNm"'
                raise InputError(message, f"wheel_moments.{name}")
        if self.section and not self.diaphragm_spacing:
            raise InputError("is required with a section", "diaphragm_spacing")
        if self.material and not self.section:
            raise InputError("goes with a section; the model has its own", "material")
        return self
