"""`[[transverse_stiffener]]`: a tee that holds a compressed plate and its stiffeners."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from ....core import InputError, Step, Table
from ....core.errors import suggest, within
from ....core.table import Name, NamedOnce, OneForBoth
from ....core.units import Count, Force, LineForce, Size, Strength, Two
from ....geometry.girders.transverse import TeeSizes
from ...codes.eurocode.buckling import epsilon
from ...codes.eurocode.strengths import Basis
from ...probes.tables import Targets
from ...stage.interface import Analysis, Findings, Plan, Setup
from ...stress.gauge import Gauges
from ...uls.design.basis import basis_of
from ...uls.design.tables import Yield
from ..buckling.modes import BucklingFactors
from ..buckling.tables import BucklingTable
from .not_checked import OF_TRANSVERSE_STIFFENERS
from .second_order import hand_critical_stress, transverse_checks

_Compression = Annotated[Force, Field(ge=0)]


class _Flats(Table):
    count: Count
    depth: Size
    thickness: Size


class _Eigenvalue(Table):
    case: str
    probe: str  # on the flange, where it is compressed most


class TransverseStiffener(Table):
    name: Name
    span: Size
    spacing: Annotated[tuple[Size, Size], Two, OneForBoth]
    tee: TeeSizes
    plate_thickness: Size
    plate_width: Size | None = None  # that acts with the tee
    flats: _Flats | None = None
    force: _Compression | None = None  # in the plate and its stiffeners; their yield force, if not given
    axial: _Compression = 0.0
    lateral: LineForce = 0.0
    fy: Yield
    critical_stress: Strength | None = None
    buckling: _Eigenvalue | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.flats is None) == (self.force is None):
            raise InputError("give either the flats, whose yield force then acts with the plate's, or a force", "flats")
        if self.critical_stress and self.buckling:
            raise InputError("give either a critical stress, or the buckling case that gives it", "buckling")
        return self

    def _force(self, basis: Basis) -> Step:
        if not self.flats:
            return Step("Compression in the stiffened plate, N", self.force or 0.0, "N")
        area = self.span * self.plate_thickness + self.flats.count * self.flats.depth * self.flats.thickness
        return Step(
            "Yield force of the stiffened plate, N",
            area * self.fy / basis.gamma_m0,
            "N",
            f"{area:.0f} × {self.fy:g} / {basis.gamma_m0:g}",
        )

    def _critical(self, analysis: Analysis) -> Step:
        if not self.buckling:
            by_hand = "(G It + E Iz yf² (π / b)²) / Ip" * (not self.critical_stress)
            return Step(
                "σcr of the flange",
                self.critical_stress or hand_critical_stress(self.tee, self.span, not self.axial),
                "MPa",
                by_hand,
            )
        case = self.buckling.case
        gauge = next(own for own in analysis.require(Gauges) if own.name == self.buckling.probe)
        stress = gauge.static(list(analysis.displacements).index(case), analysis.displacements[case]).min()
        factors = analysis.require(BucklingFactors)[case]
        if stress >= 0 or gauge.singular or not len(factors):
            raise InputError(
                f"case '{case}' must compress the flange at probe '{gauge.name}', and buckle it", "buckling"
            )
        return Step(
            "σcr of the flange, from the shell model",
            float(-stress * factors[0]),
            "MPa",
            f"{factors[0]:.4g} × {-stress:.4g}",
        )


class TransverseStiffeners:
    """Transverse tees to second order, with the stability of their flanges."""

    table = Annotated[tuple[TransverseStiffener, ...], NamedOnce]
    after = ("design", "probe", "buckling")
    needs_model = False

    def plan(self, table: tuple[TransverseStiffener, ...], setup: Setup) -> Plan:
        probes = [own.probe.name for own in (setup.find(Targets) or ())]
        cases = getattr(setup.find(BucklingTable), "cases", ())
        for own in table:
            for key, known, what in (
                (("case", cases, "case of [buckling]"), ("probe", probes, "probe")) if own.buckling else ()
            ):
                if (name := getattr(own.buckling, key)) not in known:
                    raise InputError(
                        f"no {what} is named '{name}'; {suggest(name, known)}", f"{own.name}.buckling.{key}"
                    )
        return Plan((table, basis_of(setup)), meshless=bool(table))

    def run(self, data: tuple[tuple[TransverseStiffener, ...], Basis], analysis: Analysis) -> Findings:
        (table, basis), checks = data, []
        results: dict[str, Any] = {}
        for own in table:
            # EN 1993-1-5, Figure 9.1, recalled.
            usual = min(30 * float(epsilon(own.fy)) * own.plate_thickness + own.tee.thickness, sum(own.spacing) / 2)
            with within(own.name):
                found, values = transverse_checks(
                    own.name,
                    own.tee,
                    span=own.span,
                    spacings=own.spacing,
                    skin=(own.plate_width or usual, own.plate_thickness),
                    force=own._force(basis),
                    axial=own.axial,
                    lateral=own.lateral,
                    critical=own._critical(analysis),
                    fy=own.fy,
                    gamma_m1=basis.gamma_m1,
                )
            checks += found
            results[own.name] = values | {"utilisation": max(check.utilisation for check in found)}
        return Findings(
            {"transverse_stiffeners": results}, tuple(checks), not_checked=OF_TRANSVERSE_STIFFENERS if table else ()
        )
