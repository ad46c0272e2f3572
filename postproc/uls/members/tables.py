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
    """The keys that `[[strut]]`, `[[shear_buckling]]` and `[[deflection]]` have in common."""

    name: Name
    """The name of the check in the results and the report."""
    cases: Names = ()
    """The load cases, combinations or envelopes to check, if the action comes from the model. If it is left out, all
    envelopes and combinations are checked, or every load case if the study has neither. A deflection at a probe must
    name its cases.
    """
    # The key that gives the action as a number.
    action_key: ClassVar[str]
    # The keys that take it from a part of the model instead, by that part's name.
    source_keys: ClassVar[tuple[str, ...]]

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        keys = (self.action_key, *self.source_keys)
        given = self.model_dump(include=set(keys), exclude_none=True)
        if len(given) != 1:
            raise InputError(f"give exactly one of {', '.join(keys)}", self.action_key)
        if self.cases and self.action_key in given:
            raise InputError(
                f"cannot be given together with `{self.action_key}`. Load cases apply only to an action that comes "
                "from the model",
                "cases",
            )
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
    """The keys that give the steel of a `[[strut]]` or a `[[shear_buckling]]`."""

    fy: YieldStrength | None = None
    """The yield strength fy. If both `fy` and `grade` are left out, `design.fy` is used."""
    grade: Grade | None = None
    """The steel grade, such as "S355". The yield strength then follows from the grade and the `thickness`."""

    def _yield_strength(self, thickness: float | None, basis: Basis) -> float:
        """In MPa: the table's `fy`, or that of its grade at this thickness in mm, or that of `[design]`."""
        if self.fy and self.grade:
            raise InputError("give either `fy` or `grade`, but not both", "grade")
        if self.grade and thickness is None:
            raise InputError("is required with a `grade`. Give the thickness of the thickest plate", "thickness")
        if not (self.fy or self.grade or basis.fy):
            raise InputError("is required, unless `grade` or design.fy is given", "fy")
        return self.fy or basis.strength(Material(grade=self.grade), thickness or 0, self.name)


class Strut(_SteelCheck):
    """`[[strut]]`: the flexural buckling of a member in compression, by EN 1993-1-1:2005, 6.3.1."""

    action_key = "compression"
    source_keys = ("beam", "cut")
    compression: Annotated[Force, Field(ge=0)] | None = None
    """The design compression NEd, as a positive number. Give one of `compression`, `beam` and `cut`."""
    beam: str | None = None
    """The name of a `[[beam]]` of the model. Its largest compression is checked."""
    cut: str | None = None
    """The name of a `[[cut]]`. Its axial force is checked."""
    area: Area
    """The gross area A of the cross-section."""
    inertia: Inertia
    """The second moment of area I about the axis of buckling."""
    effective_area: Area | None = None
    """The effective area Aeff of a class 4 cross-section. If it is left out, the gross area is used."""
    length: _Long
    """The buckling length Lcr."""
    thickness: _Thick | None = None
    """The thickness of the thickest plate of the cross-section. It is required with a `grade`."""
    curve: Literal["a0", "a", "b", "c", "d"] | None = None
    """The buckling curve. If it is left out, it is "c", or "d" if the `thickness` is more than 40 mm."""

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
    """`flanges` of a `[[shear_buckling]]`: the flanges of the web, and the other forces in the girder."""

    width: Size
    """The width bf of the weaker flange."""
    thickness: _Thick
    """The thickness tf of the weaker flange."""
    other_area: Area | None = None
    """The area of the stronger flange. If it is left out, both flanges have the same area."""
    fy: YieldStrength | None = None
    """The yield strength fyf of the flanges. If it is left out, the flanges are of the same steel as the web."""
    moment: Moment | None = None
    """The design bending moment MEd in the girder. It is required with `shear`. Leave it out with `cut`, which gives
    the moment.
    """
    axial: Force = 0.0
    """The design axial force NEd in the girder. With `cut`, the cut's axial force is used instead."""


class ShearBuckling(_SteelCheck):
    """`[[shear_buckling]]`: the shear buckling resistance of a web, by EN 1993-1-5:2006, section 5."""

    action_key = "shear"
    source_keys = ("cut",)
    shear: Force | None = None
    """The design shear force VEd in the web. Give either `shear` or `cut`."""
    cut: str | None = None
    """The name of a `[[cut]]` through one web and its flanges. The resultant of its two shear forces is checked."""
    depth: _Long
    """The depth hw of the web."""
    thickness: _Thick
    """The thickness t of the web."""
    length: _Long
    """The distance a between the transverse stiffeners."""
    stiffeners: Count | None = None
    """The number of longitudinal stiffeners. They need `stiffener_inertia` and `widest_subpanel`. If it is left out,
    the web has none.
    """
    stiffener_inertia: Inertia | None = None
    """The second moment of area Isl of all longitudinal stiffeners together, each with 15 ε t of the web on both sides.
    """
    widest_subpanel: Size | None = None
    """The depth of the widest sub-panel between the longitudinal stiffeners and the flanges."""
    rigid_end_post: Flag = False
    """If true, the web has a rigid end post, which can anchor a tension field."""
    eta: Annotated[Number, Field(ge=1, le=1.2)] | None = None
    """The factor η for strain hardening. If it is left out, it is 1.2 for fy up to 460 MPa, and 1.0 for stronger steel.
    """
    flanges: _Flanges | None = None
    """The flanges, which add to the resistance and bring in the interaction with bending. If it is left out, the web is
    checked in shear alone.
    """

    @model_validator(mode="after")
    def _has_a_moment(self) -> Self:
        if self.flanges and self.cut and self.flanges.moment is not None:
            raise InputError("comes from the cut. Leave it out", "flanges.moment")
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


class Deflection(SingleCheck):
    """`[[deflection]]`: the limit on a vertical deflection, by EN 1990:2002+A1:2005, A2.4.4.2.3."""

    action_key = "deflection"
    source_keys = ("probe",)
    deflection: Length | None = None
    """The vertical deflection under characteristic traffic. Give either `deflection` or `probe`."""
    probe: str | None = None
    """The name of a `[[probe]]`. Its vertical displacement uz is checked in each of `cases`."""
    span: Annotated[Length, Field(ge=1000)]
    """The span L."""
    divisor: Annotated[Factor, Field(ge=10)] = 600.0
    """The limit on the deflection is L / `divisor`."""

    @model_validator(mode="after")
    def _names_its_cases(self) -> Self:
        if self.probe and not self.cases:
            raise InputError(
                "is required with a `probe`. Name the cases of characteristic traffic, because the limit does not "
                "apply to design combinations",
                "cases",
            )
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
