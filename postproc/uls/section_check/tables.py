"""The `[[section_check]]` table."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from ....core import InputError, Table
from ....core.errors import suggest
from ....core.table import Name, OneForBoth
from ....core.units import Interval, Length, Moment, Number, Two
from ....geometry import Material, Structure
from ....geometry.materials import STEEL
from ....geometry.regions import plates_named
from ....geometry.sections.section import Section
from ....geometry.sections.tables import SectionTable
from ....geometry.structure import Prismatic
from .checked_section import Member
from .force_rows import ForceTable

_Long = Annotated[Length, Field(ge=500)]
_TwoLengths = Annotated[tuple[_Long, _Long], Two, OneForBoth]
_OF_METHOD = {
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


class SectionCheck(Table):
    name: Name
    method: Literal["effective_section", "limit_stress"] = "effective_section"
    # The girder; the model's, if no section is given.
    section: SectionTable | None = None
    member: str | None = None  # a girder of a whole bridge
    material: Material | None = None
    diaphragm_spacing: _Long | None = None
    bracket_spacing: _Long | None = None
    # Its forces
    forces: ForceTable = ForceTable()
    frequent: ForceTable | None = None
    between: Interval | None = None
    wheel_moments: dict[str, Moment] | None = None
    # Of the method of limit stresses
    temperature: ForceTable | None = None
    imperfection: ForceTable | None = None
    unsupported: dict[str, _Long] = {}  # the spans of plates that the diaphragms do not hold
    # Lengths
    length: _TwoLengths | None = None  # between zeros of the moment: sagging, hogging
    buckling_length: _TwoLengths | None = None  # about y, about z
    torsion_length: _Long | None = None
    span: _Long | None = None
    traffic: Literal["road", "rail"] | None = None
    moment_factor: Annotated[Number, Field(ge=0.4, le=1)] = 1.0

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if stray := sorted(
            self.model_fields_set & {*_OF_METHOD[other := next(own for own in _OF_METHOD if own != self.method)]}
        ):
            raise InputError(f'goes with method = "{other}"', stray[0])
        if self.method == "effective_section" and not self.length:
            raise InputError("is required", "length")
        for name, moment in ((name, own) for name, own in (self.wheel_moments or {}).items() if 0 < abs(own) < 1e4):
            raise InputError(f'is only {moment:g} N mm; give its unit, as in "{moment:g} kNm"', f"wheel_moments.{name}")
        if self.section and not self.diaphragm_spacing:
            raise InputError("is required with a section", "diaphragm_spacing")
        if self.material and not self.section:
            raise InputError("goes with a section; the model has its own", "material")
        return self

    def girder(self, structure: Structure) -> Prismatic:
        if self.section:
            mirrored = self.member in structure.girders and structure.girders[self.member or ""].mirrored
            return Prismatic(self.section, self.material or STEEL, self.diaphragm_spacing or 0.0, mirrored=mirrored)
        if self.member is not None and self.member not in structure.girders:
            raise InputError(
                f"no girder with a section is named '{self.member}'; {suggest(self.member, structure.girders)}",
                "member",
            )
        if (girder := structure.girders.get(self.member or "", structure.girder)) is None:
            raise InputError(
                "is required, unless the model is a box_girder or a tower_leg, or `member` names a bridge's girder",
                "section",
            )
        if not (self.diaphragm_spacing or girder.diaphragm_spacing):
            raise InputError("is required: the model has no diaphragm", "diaphragm_spacing")
        return girder

    def as_member(self, girder: Prismatic) -> Member:
        assert self.length
        spacing = self.diaphragm_spacing or girder.diaphragm_spacing
        metres = max((self.span or min(self.length)) / 1000, 20)
        # EN 1993-2, (7.5) and (7.6). PS0076 section 7.1.7 has 300 for a railway too.
        limits = {"road": min(30 + 4.0 * metres, 300), "rail": min(55 + 3.3 * metres, 250)}
        return Member(
            spacing,
            *self.length,
            self.buckling_length or (max(self.length), max(self.length)),
            self.torsion_length or spacing,
            limits.get(self.traffic or "", min(limits.values())),
            self.bracket_spacing or spacing,
            self.moment_factor,
            {name: abs(moment) for name, moment in (self.wheel_moments or {}).items()},
        )

    def spans(self, girder: Prismatic, section: Section) -> dict[str, float]:
        return {
            section.skin[index].name: span
            for name, span in {**girder.unsupported, **self.unsupported}.items()
            for index in plates_named(section.skin, [name], f"unsupported.{name}")
        }

    def refuse_unknown_rows(self, known: Any) -> None:
        for name in (name for name in self.wheel_moments or () if name not in known):
            raise InputError(f"no row of stiffeners has this name; {suggest(name, known)}", f"wheel_moments.{name}")
