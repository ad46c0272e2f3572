"""The tables of the single checks, each of which can check itself."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ....core import Check, InputError, NotChecked, Table
from ....core.table import Name, Names
from ....core.units import Area, Count, Factor, Flag, Force, Inertia, Length, Moment, Number, Size
from ....geometry import Material
from ....geometry.materials import Grade
from ....solvers.elements.beam import Beams
from ...codes.eurocode.strengths import Basis
from ...stage.interface import Analysis
from ...statics.cuts.records import SolvedCuts
from ...stress.gauge import Gauges
from ...stress.readings import displacement_at
from .. import Flanges, deflection_check, shear_buckling_check, strut_check
from ..design.tables import Yield
from .not_checked import OF_DEFLECTIONS, OF_STRUTS, OF_WEBS, SHEAR_WITH_BENDING, STRUT_CURVE

_Long = Annotated[Length, Field(ge=100)]
_Thick = Annotated[Length, Field(ge=1)]


class Single(Table):
    name: Name
    cases: Names = ()
    sources: ClassVar[tuple[str, ...]]  # the keys that it may take its action from: a number, or else names

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if sum(getattr(self, key) is not None for key in self.sources) != 1:
            raise InputError(f"give one of {', '.join(self.sources)}", self.sources[0])
        if self.cases and getattr(self, self.sources[0]) is not None:
            raise InputError(f"cannot go with {self.sources[0]}", "cases")
        return self

    @property
    def effects(self) -> list[str]:
        """Those that traffic must be placed for."""
        return []

    @property
    @abstractmethod
    def not_checked(self) -> tuple[NotChecked, ...]:
        """What its code asks for besides."""

    @abstractmethod
    def actions(self, case: str, analysis: Analysis) -> Mapping[str, float]:
        """What the model gives it in that case."""

    @abstractmethod
    def check(self, actions: Mapping[str, float], basis: Basis) -> Check:
        """With no actions, under those in the table."""


class _Steel(Single):
    fy: Yield | None = None
    grade: Grade | None = None

    def _strength(self, thickness: float | None, basis: Basis) -> float:
        if self.fy and self.grade:
            raise InputError("give either fy or a grade", "grade")
        if self.grade and thickness is None:
            raise InputError("is required with a grade: that of the thickest plate", "thickness")
        if not (self.fy or self.grade or basis.fy):
            raise InputError("is required, or a grade", "fy")
        return self.fy or basis.strength(Material(grade=self.grade), thickness or 0, self.name)


class Strut(_Steel):
    sources = ("compression", "beam", "cut")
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

    def actions(self, case: str, analysis: Analysis) -> Mapping[str, float]:
        if self.cut:
            return {"tension": analysis.require(SolvedCuts)[self.cut].about_centroid(case)[0]}
        members = analysis.system.members
        moved = analysis.displacements[case][members.nodes]
        own = [beam.name for beam in members.beams].index(self.beam or "")
        forces = Beams.of(analysis.mesh, members).section_forces(moved, analysis.loadings[case].beam_strains)
        return {"tension": forces[members.beam == own, 0].min()}

    def check(self, actions: Mapping[str, float], basis: Basis) -> Check:
        keys = self.model_dump(include={"area", "inertia", "effective_area", "length"})
        # The worst curves of EN 1993-1-1, Table 6.2 for a welded section, recalled.
        keys["curve"] = self.curve or ("d" if (self.thickness or 0) > 40 else "c")
        force = self.compression or max(-actions.get("tension", 0.0), 0.0)
        return strut_check(self.name, force, fy=self._strength(self.thickness, basis), gamma_m1=basis.gamma_m1, **keys)


class _Flanges(Table):
    width: Size
    thickness: _Thick
    other_area: Area | None = None
    fy: Yield | None = None
    moment: Moment | None = None
    axial: Force = 0.0


class ShearBuckling(_Steel):
    sources = ("shear", "cut")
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
        if self.flanges and (self.flanges.moment is None) != bool(self.cut):
            raise InputError("comes from the cut" if self.cut else "is required", "flanges.moment")
        return self

    @property
    def not_checked(self) -> tuple[NotChecked, ...]:
        return OF_WEBS if self.flanges else (*OF_WEBS, SHEAR_WITH_BENDING)

    def actions(self, case: str, analysis: Analysis) -> Mapping[str, float]:
        forces = analysis.require(SolvedCuts)[self.cut or ""].about_centroid(case)
        # The resultants, since the web may slope.
        return {"axial": forces[0], "shear": np.hypot(*forces[1:3]), "moment": np.hypot(*forces[4:])}

    def check(self, actions: Mapping[str, float], basis: Basis) -> Check:
        keys = self.model_dump(exclude={"name", "cases", "fy", "grade", "flanges", *self.sources}, exclude_none=True)
        keys |= {"fy": self._strength(self.thickness, basis), "gamma_m0": basis.gamma_m0, "gamma_m1": basis.gamma_m1}
        if self.flanges:
            given = {"moment": 0.0} | self.flanges.model_dump(exclude_none=True)
            given |= {key: actions[key] for key in ("axial", "moment") if actions}
            # A grade's strength falls with the flange's own thickness.
            given.setdefault("fy", self._strength(self.flanges.thickness, basis))
            keys["flanges"] = Flanges(**given)
        return shear_buckling_check(self.name, actions.get("shear", self.shear or 0.0), **keys)


class Deflection(Single):
    sources = ("deflection", "probe")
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

    def actions(self, case: str, analysis: Analysis) -> Mapping[str, float]:
        gauge = next(gauge for gauge in analysis.require(Gauges) if gauge.name == self.probe)
        return {"deflection": displacement_at(analysis.mesh, gauge.readings[0], analysis.displacements[case])[2]}

    def check(self, actions: Mapping[str, float], basis: Basis) -> Check:
        deflection = actions.get("deflection", self.deflection or 0.0)
        return deflection_check(self.name, deflection, span=self.span, divisor=self.divisor)
