"""Works out what a transverse stiffener's table leaves open: its width of plate, its load and its critical stress."""

from ....core import CodeSource, InputError, Step
from ...codes.eurocode.buckling import epsilon
from ...codes.eurocode.sources import ACTING_PLATE
from ...codes.eurocode.strengths import Basis
from ...stage.interface import Analysis
from ...stress.gauge import Gauges
from ..buckling.records import BucklingFactors
from .second_order import LoadedTee, hand_critical_stress
from .tables import TransverseStiffener


def loaded_tee(table: TransverseStiffener, basis: Basis, analysis: Analysis) -> LoadedTee:
    """A stiffener's table, with every value that its checks need."""
    return LoadedTee(
        sizes=table.tee,
        span=table.span,
        spacings=table.spacing,
        plate_width=table.plate_width or _acting_plate_width(table),
        plate_thickness=table.plate_thickness,
        plate_force=_plate_force(table, basis),
        axial_force=table.axial,
        lateral_load=table.lateral,
        critical_stress=_critical_stress(table, analysis),
        fy=table.fy,
        gamma_m1=basis.gamma_m1,
        sources=_sources(table, basis),
    )


def _sources(table: TransverseStiffener, basis: Basis) -> tuple[CodeSource, ...]:
    listed = basis.factor_sources("gamma_m1")
    if table.flats:
        listed += basis.factor_sources("gamma_m0")
    if not table.plate_width:
        listed.append(ACTING_PLATE)
    return tuple(listed)


def _acting_plate_width(table: TransverseStiffener) -> float:
    """The width in mm of plate that acts with the tee: EN 1993-1-5:2006, Figure 9.1, recalled.

    It is 15 ε t on each side of the web, but no more than the mean spacing in all.
    """
    width = 30 * float(epsilon(table.fy)) * table.plate_thickness + table.tee.thickness
    mean_spacing = sum(table.spacing) / 2
    return min(width, mean_spacing)


def _plate_force(table: TransverseStiffener, basis: Basis) -> Step:
    """The compression in the stiffened plate, in N: the table's, or else the yield force of the plate and its flats."""
    flats = table.flats
    if not flats:
        return Step("Compression in the stiffened plate, N", table.force or 0.0, "N")
    area = table.span * table.plate_thickness + flats.count * flats.depth * flats.thickness
    yield_force = area * table.fy / basis.gamma_m0
    return Step(
        "Yield force of the stiffened plate, N", yield_force, "N", f"{area:.0f} × {table.fy:g} / {basis.gamma_m0:g}"
    )


def _critical_stress(table: TransverseStiffener, analysis: Analysis) -> Step:
    """σcr of the flange, in MPa: from the shell model, or the table's, or else by formula."""
    if table.buckling:
        return _critical_stress_of_shells(table.buckling.case, table.buckling.probe, analysis)
    if table.critical_stress:
        return Step("σcr of the flange", table.critical_stress, "MPa")
    by_formula = hand_critical_stress(table.tee, table.span, graded=not table.axial)
    return Step("σcr of the flange", by_formula, "MPa", "(G It + E Iz yf² (π / b)²) / Ip")


def _critical_stress_of_shells(case: str, probe_name: str, analysis: Analysis) -> Step:
    """The case's first buckling factor, times its largest compression at a probe on the flange."""
    gauge = next(gauge for gauge in analysis.require(Gauges) if gauge.name == probe_name)
    case_index = list(analysis.displacements).index(case)
    compression = -gauge.static(case_index, analysis.displacements[case]).min()
    factors = analysis.require(BucklingFactors)[case]
    if compression <= 0 or gauge.singular or not len(factors):
        raise InputError(
            f"case '{case}' must compress the flange at probe '{gauge.name}', and must have a buckling mode. The "
            "probe must not be at a singular point",
            "buckling",
        )
    critical_stress = float(compression * factors[0])
    return Step(
        "σcr of the flange, from the shell model", critical_stress, "MPa", f"{factors[0]:.4g} × {compression:.4g}"
    )
