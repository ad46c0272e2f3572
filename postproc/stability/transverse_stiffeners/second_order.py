"""A tee that holds a compressed, stiffened plate, to second order.

The method is that of EN 1993-1-5:2006, 9.2.1, as in PS0015 section 5.2.1. The tee is simply supported over its span b.
Its initial bow w0, its deflection w1 and its load are all half sine waves.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....core import Check, CodeSource, Step
from ....geometry.girders.transverse import TeeSizes
from ....geometry.sections.solid_properties import SolidProperties
from ...codes.eurocode import sources
from ...codes.eurocode.buckling import (
    E_STEEL,
    POISSON,
    column_reduction,
    outstand_reduction,
    plate_slenderness,
    stiffener_imperfection,
)

_CLAUSE = "EN 1993-1-5, 9.2.1"
# The initial bow, as a share of the least of the span and the two spacings.
_BOW_SHARE = 1 / 300
# The deflection that is allowed, as a share of the span.
_DEFLECTION_SHARE = 1 / 300
# kσ of an outstand in uniform compression: EN 1993-1-5:2006, Table 4.2.
_OUTSTAND_COEFFICIENT = 0.43
# A utilisation that stands for no equilibrium.
UNSTABLE = 99.0


@dataclass(frozen=True)
class LoadedTee:
    """A transverse stiffener, with all that its checks need.

    Attributes:
        sizes: Those of the tee, in mm.
        span: b, in mm.
        spacings: a1 and a2, the distances to the next transverse stiffeners, in mm.
        plate_width: That of the plate which acts with the tee, in mm.
        plate_thickness: In mm.
        plate_force: N, the compression in the stiffened plate in newtons, with its working.
        axial_force: Na, the tee's own compression, in N.
        lateral_load: The peak of a half sine of load at right angles to the plate, in N/mm.
        critical_stress: σcr of the flange in MPa, with its working.
        fy: The yield strength in MPa.
        gamma_m1: The partial factor γM1.
        sources: Where the partial factors and the width of plate come from.
    """

    sizes: TeeSizes
    span: float
    spacings: tuple[float, float]
    plate_width: float
    plate_thickness: float
    plate_force: Step
    axial_force: float
    lateral_load: float
    critical_stress: Step
    fy: float
    gamma_m1: float
    sources: tuple[CodeSource, ...] = ()


class Bending(NamedTuple):
    """A tee in equilibrium, at the middle of its span. Compression is positive."""

    deflection: float  # w1, in mm
    load: float  # all that it carries, in N/mm
    moment: float  # in N mm
    flange_stress: float  # on the flange's outer face, in MPa
    plate_stress: float  # on the plate's outer face, in MPa


@dataclass(frozen=True)
class CheckedTee:
    """The checks of a transverse stiffener, and their main values.

    Attributes:
        checks: Three of them, or a single one that fails if there is no equilibrium.
        inertia: That of the tee with its width of plate, in mm⁴.
        flange_limit: σRd, the stress that the flange may have, in MPa.
        bending: It is None if the tee is too flexible to hold the plate at all.
    """

    checks: Sequence[Check]
    inertia: float
    flange_limit: float
    bending: Bending | None


class _Section(NamedTuple):
    """The tee with its width of plate."""

    area: float  # mm²
    inertia: float  # mm⁴
    to_flange_face: float  # mm, from the centroid
    to_plate_face: float  # mm


class _Balance(NamedTuple):
    """What bends the tee, and what resists that. Each load is in N/mm for 1 mm of movement at mid-span."""

    bow: float  # w0, in mm
    deviation_load: float  # Q, from the compression in the plate and in the tee
    resisting_load: float  # from the tee's bending stiffness
    steps: tuple[Step, ...]


class _FlangeLimit(NamedTuple):
    stress: float  # σRd, in MPa
    steps: tuple[Step, ...]


def hand_critical_stress(tee: TeeSizes, span: float, graded: bool) -> float:
    """The critical stress in MPa of a tee that twists about its hinged root, in one half wave.

    σcr = (G It + E Iz yf² (π / b)²) / Ip

    Args:
        tee: Its sizes, in mm.
        span: b, in mm.
        graded: The web's stress rises from none at the root, as in bending. If not, it is uniform.
    """
    hw = tee.web_depth
    tw = tee.thickness
    bf = tee.flange_width
    tf = tee.flange_thickness
    flange_inertia = tf * bf**3 / 12  # Iz
    flange_height = hw + tf / 2  # yf
    torsion_constant = (bf * tf**3 + hw * tw**3) / 3  # It
    web_factor = 1 / 4 if graded else 1 / 3
    polar_inertia = bf * tf * flange_height**2 + tw * hw**3 * web_factor + flange_inertia  # Ip

    shear_modulus = E_STEEL / (2 + 2 * POISSON)
    from_torsion = shear_modulus * torsion_constant
    from_flange_bending = E_STEEL * flange_inertia * (flange_height * np.pi / span) ** 2
    return (from_torsion + from_flange_bending) / polar_inertia


def check_tee(name: str, tee: LoadedTee) -> CheckedTee:
    """Check the plate's stress, the flange's stability and the deflection: EN 1993-1-5:2006, 9.2.1."""
    section = _section(tee)
    balance = _balance(tee, section)
    limit = _flange_limit(tee)
    shared_sources = tuple(dict.fromkeys([sources.TRANSVERSE_STIFFENER, *tee.sources]))
    if balance.deviation_load >= balance.resisting_load:
        unstable = Check(
            name=f"{name}: stiffness",
            clause=_CLAUSE,
            utilisation=UNSTABLE,
            steps=balance.steps,
            notes=("the stiffener is too flexible to hold the plate: the deviation load exceeds the resisting load",),
            sources=shared_sources,
        )
        return CheckedTee([unstable], section.inertia, limit.stress, bending=None)

    bending = _bending(tee, section, balance)
    deflection_formula = (
        f"(w0 Q + lateral load) / (resisting load − Q) = ({balance.bow:.4g} × {balance.deviation_load:.4g} + "
        f"{abs(tee.lateral_load):g}) / ({balance.resisting_load:.4g} - {balance.deviation_load:.4g})"
    )
    deflection_step = Step("Deflection w1", bending.deflection, "mm", deflection_formula)
    moment_step = Step("Moment", bending.moment / 1e6, "kNm", "E I w1 (π / b)²")

    plate_check = Check(
        name=f"{name}: stress in the plate",
        clause=_CLAUSE,
        utilisation=bending.plate_stress * tee.gamma_m1 / tee.fy,
        steps=(
            moment_step,
            Step("Stress on the plate's outer face", bending.plate_stress, "MPa"),
            Step("fy / γM1", tee.fy / tee.gamma_m1, "MPa"),
        ),
        sources=shared_sources,
    )
    flange_formula = f"M × {section.to_flange_face:.0f} / I + Na / A"
    flange_step = Step("Stress on the flange's outer face", bending.flange_stress, "MPa", flange_formula)
    flange_check = Check(
        name=f"{name}: flange stability",
        clause=f"{_CLAUSE}, with EN 1993-1-1, 6.3.1",
        utilisation=bending.flange_stress / limit.stress,
        steps=(*balance.steps, deflection_step, moment_step, flange_step, *limit.steps),
        sources=(*shared_sources, sources.BUCKLING_CURVES, sources.UNIFORM_OUTSTANDS),
    )
    allowed_deflection = tee.span * _DEFLECTION_SHARE
    deflection_check = Check(
        name=f"{name}: deflection",
        clause=_CLAUSE,
        utilisation=bending.deflection / allowed_deflection,
        steps=(deflection_step, Step("Limit", allowed_deflection, "mm", "b / 300")),
        sources=(*shared_sources, sources.STIFFENER_DEFLECTION),
    )
    return CheckedTee([plate_check, flange_check, deflection_check], section.inertia, limit.stress, bending)


def _section(tee: LoadedTee) -> _Section:
    sizes = tee.sizes
    plate = (tee.plate_width, tee.plate_thickness)
    web = (sizes.thickness, sizes.web_depth)
    flange = (sizes.flange_width, sizes.flange_thickness)
    solid = SolidProperties.stacked(plate, web, flange)
    depth = tee.plate_thickness + sizes.web_depth + sizes.flange_thickness
    centroid_height = float(solid.centroid[1])
    return _Section(
        area=solid.area,
        inertia=float(solid.second_moments[1, 1]),
        to_flange_face=depth - centroid_height,
        to_plate_face=centroid_height,
    )


def _balance(tee: LoadedTee, section: _Section) -> _Balance:
    """The bow and the deviation load of EN 1993-1-5:2006, 9.2.1, and the load that the tee's stiffness resists."""
    a1, a2 = tee.spacings
    b = tee.span
    bow = min(a1, a2, b) * _BOW_SHARE
    deviation_load = tee.plate_force.value / b * (1 / a1 + 1 / a2) + tee.axial_force * (np.pi / b) ** 2
    resisting_load = E_STEEL * section.inertia * (np.pi / b) ** 4
    steps = (
        tee.plate_force,
        Step(f"I, with {tee.plate_width:.0f} mm of plate", section.inertia, "mm⁴"),
        Step("Bow w0", bow, "mm", "initial bow imperfection, min(a1, a2, b) / 300"),
        Step("Deviation load for 1 mm, Q", deviation_load, "N/mm²", "N / b (1 / a1 + 1 / a2) + Na (π / b)²"),
        Step("Resisting load for 1 mm", resisting_load, "N/mm²", "E I (π / b)⁴"),
    )
    return _Balance(bow, deviation_load, resisting_load, steps)


def _bending(tee: LoadedTee, section: _Section, balance: _Balance) -> Bending:
    """The equilibrium E I (π / b)⁴ w1 = Q (w0 + w1) + q, where the lateral load q acts the same way as the bow."""
    first_order_load = balance.bow * balance.deviation_load + abs(tee.lateral_load)
    deflection = first_order_load / (balance.resisting_load - balance.deviation_load)
    moment = E_STEEL * section.inertia * deflection * (np.pi / tee.span) ** 2
    axial_stress = tee.axial_force / section.area
    return Bending(
        deflection=deflection,
        load=balance.resisting_load * deflection,
        moment=moment,
        flange_stress=moment * section.to_flange_face / section.inertia + axial_stress,
        plate_stress=moment * section.to_plate_face / section.inertia + axial_stress,
    )


def _flange_limit(tee: LoadedTee) -> _FlangeLimit:
    """σRd = ρ χ fy / γM1 of the flange with half the web, as a strut that buckles sideways.

    χ is that of EN 1993-1-1:2005 (6.49), with αe of EN 1993-1-5:2006 (4.12) for an open stiffener.
    ρ is that of EN 1993-1-5:2006 (4.3), for the local buckling of the flange's outstands.
    """
    hw = tee.sizes.web_depth
    tw = tee.sizes.thickness
    bf = tee.sizes.flange_width
    tf = tee.sizes.flange_thickness

    strut_inertia = tf * bf**3 / 12
    strut_area = bf * tf + hw * tw / 2
    radius_of_gyration = (strut_inertia / strut_area) ** 0.5
    eccentricity = bf / 4
    alpha = float(stiffener_imperfection(closed=False, eccentricity=eccentricity, radius=radius_of_gyration))
    slenderness = (tee.fy / tee.critical_stress.value) ** 0.5
    chi = float(column_reduction(slenderness, alpha))

    outstand_width = (bf - tw) / 2
    rho = float(outstand_reduction(plate_slenderness(outstand_width, tf, _OUTSTAND_COEFFICIENT, tee.fy)))

    limit = rho * chi * tee.fy / tee.gamma_m1
    steps = (
        tee.critical_stress,
        Step("λ", slenderness, "", "slenderness of the flange, √(fy / σcr)"),
        Step(
            "αe of the flange with half the web",
            alpha,
            "",
            f"0.49 + 0.09 × {eccentricity:g} / {radius_of_gyration:.4g}",
        ),
        Step("ρ of the flange's outstands", rho, "", "EN 1993-1-5 (4.3)"),
        Step("Limit σRd", limit, "MPa", f"ρ χ fy / γM1 = {rho:.4g} × {chi:.4g} × {tee.fy:g} / {tee.gamma_m1:g}"),
    )
    return _FlangeLimit(limit, steps)
