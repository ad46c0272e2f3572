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
    """An entry of `rows` in the forces of a `[[section_check]]`: the section forces of one case at one station."""

    x: Length = 0.0
    """The station along the girder."""
    case: str = ""
    """A name for these forces in the results. If it is left out, they are named by the number of the row."""


class _Units(Table):
    """`units` in the forces of a `[[section_check]]`: the units of columns whose headings have no unit."""

    length: str = ""
    """The unit of the stations, such as "m"."""
    force: str = ""
    """The unit of N, Vy and Vz, such as "kN"."""
    moment: str = ""
    """The unit of Mx, My and Mz, such as "kNm"."""


class ForceTable(Convention):
    """`forces`, `frequent`, `temperature` or `imperfection` of a `[[section_check]]`: its section forces.

    The forces come from one of `rows`, `file` and `cuts`. With none of them, they come from every cut.
    """

    rows: tuple[_Row, ...] = ()
    """The section forces, typed in as one entry for each station and case. They act about the gross centroid."""
    file: File | None = None
    """A CSV or Excel file with the columns x, case, N, Vy, Vz, Mx, My and Mz."""
    sheet: str | None = None
    """The name of the worksheet in an Excel file. It is needed only if several worksheets have the expected columns."""
    columns: dict[str, str] = {}
    """The headings of the file's columns where they differ from the usual names, such as { x = "Station", N = "P" }."""
    units: _Units = _Units()
    """The units of the file's columns whose headings have no unit."""
    cuts: Names = ()
    """The names of the cuts that give the forces. If `rows`, `file` and `cuts` are all left out, every cut across the
    whole girder is used.
    """
    cases: Names = ()
    """The load cases, combinations or envelopes in which the cuts are read. If it is left out, all envelopes and
    combinations are used, or every load case if the study has neither.
    """

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        sources = [source for source in (self.rows, self.file, self.cuts or self.cases) if source]
        if len(sources) > 1:
            raise InputError(
                "give only one source of forces: `rows`, or a `file`, or `cuts` and `cases`",
                "rows" if self.rows else "file",
            )
        if not (self.rows or self.file):
            _refuse_keys(
                self,
                ("axes", "flip"),
                "applies only to `rows` or a `file`. Leave it out, because the signs of a cut's forces are known",
            )
        if not self.file:
            message = 'applies only to a `file`. In `rows`, give each value its own unit, as in "25 MNm"'
            _refuse_keys(self, ("sheet", "columns", "units"), message)
        self._refuse_bad_columns()
        return self

    def _refuse_bad_columns(self) -> None:
        headings = {key: key for key in COMPONENTS} | self.columns
        distinct_headings = {folded(heading) for heading in headings.values()}
        if len(distinct_headings) < len(headings):
            raise InputError(
                "uses one column for two different quantities. Give each quantity its own heading", "columns"
            )
        known = ("x", "case", *COMPONENTS)
        for key in self.columns:
            if key not in known:
                raise InputError(f"unknown key; {suggest(key, known)}", f"columns.{key}")


class SectionCheck(Table):
    """`[[section_check]]`: a stiffened cross-section under its section forces, by EN 1993-1-5."""

    name: Name
    """The name of the check in the results and the report."""
    method: Literal["effective_section", "limit_stress"] = "effective_section"
    """The method of the check. "effective_section" uses the effective widths of EN 1993-1-5. "limit_stress" compares
    the stress on the gross section with a limit at each stiffener and each corner.
    """
    # The girder. It is the model's, if no section is given.
    section: CrossSection | None = None
    """The cross-section to check. If it is left out, the cross-section of the model or of the `member` is used."""
    member: str | None = None
    """The name of the girder to check, in a whole bridge."""
    material: Material | None = None
    """The steel of the `section`. Leave it out if the cross-section comes from the model."""
    diaphragm_spacing: _Long | None = None
    """The spacing a of the diaphragms, which support the longitudinal stiffeners. It is required with a `section`. If
    it is left out, the model's spacing is used.
    """
    bracket_spacing: _Long | None = None
    """The spacing of the brackets that support the stiffeners of an overhang. It is required if the cross-section has
    an overhang with stiffeners.
    """
    # Its forces
    forces: ForceTable = ForceTable()
    """The design section forces. If it is left out, they come from every cut across the whole girder."""
    frequent: ForceTable | None = None
    """The section forces of the frequent combination, for the check of web breathing. If it is left out, the design
    forces are used, which is safe.
    """
    between: Interval | None = None
    """The first and the last station that this entry checks, as [x, x]. If it is left out, all stations are checked."""
    wheel_moments: dict[str, Moment] | None = None
    """The design moment from wheel loads in one stiffener, by the name of each row of stiffeners. Give {} if no wheel
    runs on them. If it is left out, this bending is listed as not checked.
    """
    # For the method of limit stresses
    temperature: ForceTable | None = None
    """The section forces from temperature, for the method "limit_stress". The worst row is added to the design forces,
    unless every row is favourable.
    """
    imperfection: ForceTable | None = None
    """The section forces from imperfections, one row for each mode, for the method "limit_stress". The worst row is
    added, and each of its forces takes the unfavourable sign.
    """
    unsupported: dict[str, _Long] = {}
    """The spans of the plates that the diaphragms do not support, by plate name, such as { "A *" = "20 m" }. It is for
    the method "limit_stress".
    """
    # For the method of the effective section
    length: _TwoLengths | None = None
    """The effective length Le between the points of zero moment, for shear lag. Give one length, or [sagging, hogging].
    The method "effective_section" requires it.
    """
    buckling_length: _TwoLengths | None = None
    """The buckling length Lcr of the whole member. Give one length, or [about y, about z]. If it is left out, it is the
    longer `length`.
    """
    torsion_length: _Long | None = None
    """The distance between the restraints that stop tee and angle stiffeners from twisting. If it is left out, it is
    the spacing of the diaphragms.
    """
    span: _Long | None = None
    """The span L, for the ratio b / t up to which web breathing needs no check. If it is left out, it is the shorter
    `length`.
    """
    traffic: Literal["road", "rail"] | None = None
    """The kind of bridge, for the ratio b / t up to which web breathing needs no check. If it is left out, the stricter
    of the two limits is used.
    """
    moment_factor: Annotated[Number, Field(ge=0.4, le=1)] = 1.0
    """The equivalent uniform moment factor Cm, for the buckling of the whole member."""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        for method, keys in _KEYS_BY_METHOD.items():
            if method != self.method:
                _refuse_keys(self, keys, f'applies only to method = "{method}"')
        if self.method == "effective_section" and not self.length:
            raise InputError("is required. Give the length between the points of zero moment, for shear lag", "length")
        for name, moment in (self.wheel_moments or {}).items():
            if 0 < abs(moment) < _LEAST_WHEEL_MOMENT:
                message = f'is only {moment:g} N mm; give its unit, as in "{moment:g} kNm"'
                raise InputError(message, f"wheel_moments.{name}")
        if self.section and not self.diaphragm_spacing:
            raise InputError("is required when `section` is given", "diaphragm_spacing")
        if self.material and not self.section:
            raise InputError(
                "applies only to a given `section`. Leave it out, because the model has its own material", "material"
            )
        return self
