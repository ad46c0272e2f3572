"""The tables of the single checks. Each takes its action from a number or from the model, and can check itself."""

from abc import abstractmethod
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from ....core import Check, InputError, NotChecked, Table
from ....core.table import Name, Names
from ....core.units import Area, Count, Factor, Flag, Force, Inertia, Length, Moment, Number, Size
from ....geometry import Material
from ....geometry.materials import Grade
from ...codes.eurocode.members import deflection_check, strut_check
from ...codes.eurocode.shear import Flanges, shear_buckling_check
from ...codes.eurocode.strengths import Basis
from ...stage.interface import Analysis
from ..design.tables import YieldStrength
from .actions import cut_resultants, least_axial_force, vertical_deflection
from .not_checked import OF_DEFLECTIONS, OF_STRUTS, OF_WEBS, SHEAR_WITH_BENDING, STRUT_CURVE

_Long = Annotated[Length, Field(ge=100)]
_Thick = Annotated[Length, Field(ge=1)]


class SingleCheck(Table):
    """What the tables of struts, webs and deflections have in common."""

    name: Name
    cases: Names = ()
    # The key that gives the action as a number.
    action_key: ClassVar[str]
    # The keys that take it from a part of the model instead, by that part's name.
    source_keys: ClassVar[tuple[str, ...]]

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        keys = (self.action_key, *self.source_keys)
        given = self.model_dump(include=set(keys), exclude_none=True)
        if len(given) != 1:
            raise InputError(f"give one of {', '.join(keys)}", self.action_key)
        if self.cases and self.action_key in given:
            raise InputError(f"cannot go with {self.action_key}", "cases")
        return self

    @property
    def source_in_model(self) -> dict[str, str]:
        """The part of the model that gives the action, as in {"cut": "mid"}. It is empty if a number does."""
        return self.model_dump(include=set(self.source_keys), exclude_none=True)

    @property
    def effects(self) -> list[str]:
        """The effects that traffic must be placed for."""
        return []

    @property
    @abstractmethod
    def not_checked(self) -> tuple[NotChecked, ...]:
        """What its code asks for besides."""

    @abstractmethod
    def check_as_given(self, basis: Basis) -> Check:
        """The check under the table's own number. If the action comes from the model, it is taken as zero."""

    @abstractmethod
    def check_in_case(self, case: str, analysis: Analysis, basis: Basis) -> Check:
        """The check under what the model gives in one load case."""


class _SteelCheck(SingleCheck):
    fy: YieldStrength | None = None
    grade: Grade | None = None

    def _yield_strength(self, thickness: float | None, basis: Basis) -> float:
        """In MPa: the table's `fy`, or that of its grade at this thickness in mm, or that of `[design]`."""
        if self.fy and self.grade:
            raise InputError("give either fy or a grade", "grade")
        if self.grade and thickness is None:
            raise InputError("is required with a grade: that of the thickest plate", "thickness")
        if not (self.fy or self.grade or basis.fy):
            raise InputError("is required, or a grade", "fy")
        return self.fy or basis.strength(Material(grade=self.grade), thickness or 0, self.name)


# The flexural buckling of a strut, by EN 1993-1-1:2005, 6.3.1.
class Strut(_SteelCheck):
    action_key = "compression"
    source_keys = ("beam", "cut")
    compression: Annotated[Force, Field(ge=0)] | None = None
    beam: str | None = None
    cut: str | None = None
    area: Area
    inertia: Inertia
    effective_area: Area | None = None
    length: _Long
    thickness: _Thick | None = None
    curve: Literal["a0", "a", "b", "c", "d"] | None = None  # "c", or "d" with a thickness of more than 40 mm

    @property
    def not_checked(self) -> tuple[NotChecked, ...]:
        return OF_STRUTS if self.curve or self.thickness else (*OF_STRUTS, STRUT_CURVE)

    def check_as_given(self, basis: Basis) -> Check:
        return self._check(0.0, basis)

    def check_in_case(self, case: str, analysis: Analysis, basis: Basis) -> Check:
        """Under the cut's axial force, or under the largest compression along the beam."""
        if self.cut:
            return self._check(cut_resultants(self.cut, case, analysis).axial, basis)
        return self._check(least_axial_force(self.beam or "", case, analysis), basis)

    def _check(self, axial_force: float, basis: Basis) -> Check:
        """`axial_force` is the model's, in N with tension positive. It counts if the table gives no compression."""
        return strut_check(
            self.name,
            self.compression or max(-axial_force, 0.0),
            area=self.area,
            inertia=self.inertia,
            effective_area=self.effective_area,
            length=self.length,
            curve=self.curve or self._default_curve(),
            fy=self._yield_strength(self.thickness, basis),
            gamma_m1=basis.gamma_m1,
        )

    def _default_curve(self) -> str:
        """The worst curve for a welded section in EN 1993-1-1:2005, Table 6.2, recalled."""
        has_thick_plates = self.thickness is not None and self.thickness > 40
        return "d" if has_thick_plates else "c"


class _Flanges(Table):
    width: Size
    thickness: _Thick
    other_area: Area | None = None
    fy: YieldStrength | None = None
    moment: Moment | None = None
    axial: Force = 0.0


# The shear buckling of a web, by EN 1993-1-5:2006, section 5.
class ShearBuckling(_SteelCheck):
    action_key = "shear"
    source_keys = ("cut",)
    shear: Force | None = None
    cut: str | None = None
    depth: _Long
    thickness: _Thick
    length: _Long
    stiffeners: Count | None = None
    stiffener_inertia: Inertia | None = None
    widest_subpanel: Size | None = None
    rigid_end_post: Flag = False
    eta: Annotated[Number, Field(ge=1, le=1.2)] | None = None
    flanges: _Flanges | None = None

    @model_validator(mode="after")
    def _has_a_moment(self) -> Self:
        if self.flanges and self.cut and self.flanges.moment is not None:
            raise InputError("comes from the cut", "flanges.moment")
        if self.flanges and not self.cut and self.flanges.moment is None:
            raise InputError("is required", "flanges.moment")
        return self

    @property
    def not_checked(self) -> tuple[NotChecked, ...]:
        return OF_WEBS if self.flanges else (*OF_WEBS, SHEAR_WITH_BENDING)

    def check_as_given(self, basis: Basis) -> Check:
        """Under the table's shear, with the axial force and the moment that its `flanges` give."""
        shear = self.shear or 0.0
        if self.flanges is None:
            return self._check(basis, shear=shear)
        return self._check(basis, shear=shear, axial=self.flanges.axial, moment=self.flanges.moment or 0.0)

    def check_in_case(self, case: str, analysis: Analysis, basis: Basis) -> Check:
        """Under the shear, the axial force and the moment of the cut."""
        forces = cut_resultants(self.cut or "", case, analysis)
        return self._check(basis, shear=forces.shear, axial=forces.axial, moment=forces.moment)

    def _check(self, basis: Basis, *, shear: float, axial: float = 0.0, moment: float = 0.0) -> Check:
        """The forces are in N and N mm. The axial force and the moment count only with `flanges`."""
        web_fy = self._yield_strength(self.thickness, basis)
        flanges = None
        if self.flanges:
            # A grade's strength falls with the flange's own thickness.
            flange_fy = self._yield_strength(self.flanges.thickness, basis)
            flanges = Flanges(
                width=self.flanges.width,
                thickness=self.flanges.thickness,
                other_area=self.flanges.other_area,
                fy=self.flanges.fy or flange_fy,
                axial=axial,
                moment=moment,
            )
        return shear_buckling_check(
            self.name,
            shear,
            depth=self.depth,
            thickness=self.thickness,
            length=self.length,
            fy=web_fy,
            stiffeners=self.stiffeners or 0,
            stiffener_inertia=self.stiffener_inertia or 0.0,
            widest_subpanel=self.widest_subpanel,
            rigid_end_post=self.rigid_end_post,
            flanges=flanges,
            eta=self.eta,
            gamma_m0=basis.gamma_m0,
            gamma_m1=basis.gamma_m1,
        )


# The limit of span / divisor on a vertical deflection, by EN 1990:2002+A1:2005, A2.4.4.2.3.
class Deflection(SingleCheck):
    action_key = "deflection"
    source_keys = ("probe",)
    deflection: Length | None = None
    probe: str | None = None
    span: Annotated[Length, Field(ge=1000)]
    divisor: Annotated[Factor, Field(ge=10)] = 600.0

    @model_validator(mode="after")
    def _names_its_cases(self) -> Self:
        if self.probe and not self.cases:
            raise InputError("is required: the limit is on characteristic traffic, not on design cases", "cases")
        return self

    @property
    def effects(self) -> list[str]:
        return [f"{self.probe}.uz"]

    @property
    def not_checked(self) -> tuple[NotChecked, ...]:
        return OF_DEFLECTIONS

    def check_as_given(self, basis: Basis) -> Check:
        return deflection_check(self.name, self.deflection or 0.0, span=self.span, divisor=self.divisor)

    def check_in_case(self, case: str, analysis: Analysis, basis: Basis) -> Check:
        deflection = vertical_deflection(self.probe or "", case, analysis)
        return deflection_check(self.name, deflection, span=self.span, divisor=self.divisor)
