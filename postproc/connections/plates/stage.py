"""`[[bolted_splice]]`, `[[thickness_step]]` and `[[pin_plate]]`: connections under given forces."""

from typing import Annotated, Any, Self, TypeAlias

from pydantic import Field, model_validator

from ....core import Check, InputError, NotChecked, Step, Table
from ....core.errors import within
from ....core.table import Name, NamedOnce
from ....core.units import Force, Size, SizeOrZero
from ...codes.eurocode.splices import Bar, Bolts, CoverSplice
from ...codes.eurocode.strengths import Basis
from ...stage.interface import Analysis, Findings, Plan, Setup
from ...uls.design.basis import basis_of
from ...uls.design.tables import Ultimate, Yield
from .not_checked import OF_BOLTED_SPLICES, OF_PIN_PLATES, OF_THICKNESS_STEPS
from .thickness_step import PlateStrut, step_checks

_Found: TypeAlias = tuple[list[Check], dict[str, Any]]
_Magnitude = Annotated[Force, Field(ge=0)]


class BoltedSplice(Table):
    name: Name
    plate: Bar
    covers: Bar
    bolts: Bolts
    gap: SizeOrZero = 20.0
    force: _Magnitude | None = None  # the plate's yield force, if not given
    tension: _Magnitude  # the largest, for the net section
    shear: Force = 0.0
    fy: Yield
    fu: Ultimate

    def _checks(self, basis: Basis) -> _Found:
        force = self.plate.width * self.plate.thickness * self.fy / basis.gamma_m0 if self.force is None else self.force
        loads = max(force, self.tension), self.tension, self.shear
        return CoverSplice(
            self.plate, self.covers, self.bolts, self.gap, *loads, self.fy, self.fu, basis, self.force is None
        ).checks(self.name)


class ThicknessStep(Table):
    name: Name
    small: PlateStrut
    large: PlateStrut
    width: Size  # between flats
    spacing: Size  # of the diaphragms
    segment: Size  # the length of the larger part
    fy: Yield

    def _checks(self, basis: Basis) -> _Found:
        sizes = {"width": self.width, "spacing": self.spacing, "segment": self.segment}
        return step_checks(self.name, self.small, self.large, **sizes, fy=self.fy, gamma_m0=basis.gamma_m0)


class PinPlate(Table):
    name: Name
    force: Annotated[Force, Field(gt=0)]
    thickness: Size  # with any cheek plates
    hole: Size
    pin: Size
    end: Size  # from the hole's edge, ahead of the pin
    side: Size  # and beside it
    fy: Yield  # the lesser of the plate's and the pin's

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.pin > self.hole:
            raise InputError("must fit in the hole", "pin")
        return self

    def _checks(self, basis: Basis) -> _Found:
        shared = self.force * basis.gamma_m0 / (2 * self.thickness * self.fy)
        end, side = shared + 2 * self.hole / 3, shared + self.hole / 3
        bearing = 1.5 * self.thickness * self.pin * self.fy / basis.gamma_m0
        force, formula = Step("Force", self.force / 1e3, "kN"), "F γM0 / (2 t fy) + "
        checks = [
            Check(
                f"{self.name}: end",
                "EN 1993-1-8, Table 3.9",
                end / self.end,
                (force, Step("Least a", end, "mm", f"{formula}2 d0 / 3"), Step("a", self.end, "mm")),
            ),
            Check(
                f"{self.name}: side",
                "EN 1993-1-8, Table 3.9",
                side / self.side,
                (force, Step("Least c", side, "mm", f"{formula}d0 / 3"), Step("c", self.side, "mm")),
            ),
            Check(
                f"{self.name}: bearing",
                "EN 1993-1-8, Table 3.10",
                self.force / bearing,
                (force, Step("Fb,Rd", bearing / 1e3, "kN", "1.5 t d fy / γM0")),
            ),
        ]
        return checks, {"least_end": end, "least_side": side, "bearing_resistance": bearing}


class _Given:
    after = ("design",)
    needs_model = False
    _key: str  # in results.json
    not_checked: tuple[NotChecked, ...]

    def plan(self, table: tuple[BoltedSplice | ThicknessStep | PinPlate, ...], setup: Setup) -> Plan:
        found = {}
        for own in table:
            with within(own.name):
                found[own.name] = own._checks(basis_of(setup))
        return Plan(found, meshless=bool(table))

    def run(self, data: dict[str, _Found], analysis: Analysis) -> Findings:
        results = {
            name: values | {"utilisation": max(own.utilisation for own in checks)}
            for name, (checks, values) in data.items()
        }
        return Findings(
            results={self._key: results},
            checks=tuple(check for checks, _ in data.values() for check in checks),
            not_checked=self.not_checked if data else (),
        )


class BoltedSplices(_Given):
    """Slip-resistant splices: the bolt group, the covers and the net section."""

    table, _key = Annotated[tuple[BoltedSplice, ...], NamedOnce], "bolted_splices"
    not_checked = OF_BOLTED_SPLICES


class ThicknessSteps(_Given):
    """The eccentricity where a stiffened plate changes its thickness."""

    table, _key = Annotated[tuple[ThicknessStep, ...], NamedOnce], "thickness_steps"
    not_checked = OF_THICKNESS_STEPS


class PinPlates(_Given):
    """Plates that a pin bears on, by EN 1993-1-8."""

    table, _key = Annotated[tuple[PinPlate, ...], NamedOnce], "pin_plates"
    not_checked = OF_PIN_PLATES
