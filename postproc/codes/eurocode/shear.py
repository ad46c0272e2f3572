"""Shear buckling: EN 1993-1-5:2006, section 5.

Lengths are in mm, forces in N and stresses in MPa. An argument of type `Any` is a number or an array.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ....core import Check, InputError, Step
from ....core.arrays import Floats
from . import sources
from .buckling import epsilon
from .strengths import refuse_unless_positive

ROOT_3 = 3**0.5
# The widest sub-panel may be this share of an equal part of the web, since stiffeners take up some of the depth.
_LEAST_SHARE_OF_EQUAL_PART = 0.8


def shear_coefficient(depth: Any, length: Any, thickness: Any = 1.0, inertia: Any = 0.0, stiffeners: Any = 0) -> Floats:
    """The shear buckling coefficient kτ of a panel between rigid transverse stiffeners: EN 1993-1-5:2006, A.3.

    Args:
        depth: hw, in mm.
        length: The distance a between the transverse stiffeners, in mm.
        thickness: That of the web, in mm. It counts only with longitudinal stiffeners.
        inertia: That of all the longitudinal stiffeners in mm⁴, each with 15 ε t of plate on either side.
        stiffeners: The number of longitudinal stiffeners.
    """
    aspect = length / depth
    stiffness = inertia / (thickness**3 * depth)
    of_plate = np.where(aspect >= 1, 5.34 + 4 / aspect**2, 4 + 5.34 / aspect**2)
    of_stiffeners = np.maximum(9 * stiffness**0.75 / aspect**2, 2.1 * stiffness ** (1 / 3))
    # A short panel with one or two stiffeners has a formula of its own.
    is_short_with_few = (stiffeners > 0) & (stiffeners <= 2) & (aspect < 3)
    short_with_few = 4.1 + (6.3 + 0.18 * stiffness) / aspect**2 + 2.2 * stiffness ** (1 / 3)
    return np.where(is_short_with_few, short_with_few, of_plate + of_stiffeners)


def shear_slenderness(depth: Any, thickness: Any, coefficient: Any, eps: Any) -> Floats:
    """The slenderness λw of a web: EN 1993-1-5:2006 (5.6).

    Args:
        depth: hw, in mm.
        thickness: t, in mm.
        coefficient: The shear buckling coefficient kτ.
        eps: ε = √(235 / fy).
    """
    return depth / (37.4 * thickness * eps * np.sqrt(coefficient))


def shear_reduction(slenderness: Any, eta: Any, rigid_end_post: bool = False) -> Floats:
    """The factor χw for the web's part of the shear resistance: EN 1993-1-5:2006, Table 5.1.

    Args:
        slenderness: λw.
        eta: η, which is the factor of a stocky web.
        rigid_end_post: The end post can anchor a tension field.
    """
    lambda_w = np.maximum(slenderness, 0.83 / eta)
    has_tension_field = rigid_end_post & (lambda_w >= 1.08)
    return np.where(has_tension_field, 1.37 / (0.7 + lambda_w), 0.83 / lambda_w)


def hardening(fy: Any) -> Floats:
    """The factor η for strain hardening in shear, from the yield strength in MPa: EN 1993-1-5:2006, 5.1(2)."""
    return np.where(fy <= 460, 1.2, 1.0)


@dataclass(frozen=True)
class Flanges:
    """The flanges of a web in shear, and the forces in its girder.

    Attributes:
        width: That of the weaker flange, in mm.
        thickness: That of the weaker flange, in mm.
        moment: The bending moment MEd in N mm.
        other_area: The area of the stronger flange in mm². It is that of the weaker one, if not given.
        axial: The axial force NEd in N.
        fy: The flanges' yield strength in MPa. It is the web's, if not given.
    """

    width: float
    thickness: float
    moment: float
    other_area: float | None = None
    axial: float = 0.0
    fy: float | None = None


@dataclass(frozen=True)
class _Web:
    """A web panel, with the arguments of `shear_buckling_check`."""

    depth: float
    thickness: float
    length: float
    fy: float
    stiffeners: int
    stiffener_inertia: float
    widest_subpanel: float | None
    rigid_end_post: bool
    eta: float
    gamma_m0: float
    gamma_m1: float


class _WebResistance(NamedTuple):
    shear: float  # Vbw,Rd in N
    upper_limit: float  # in N, on the resistance of the web and the flanges together
    steps: list[Step]


class _FlangeResistance(NamedTuple):
    shear: float  # Vbf,Rd in N
    moment: float  # Mf,Rd in N mm
    steps: list[Step]


def shear_buckling_check(
    name: str,
    shear: float,
    *,
    depth: float,
    thickness: float,
    length: float,
    fy: float,
    stiffeners: int = 0,
    stiffener_inertia: float = 0.0,
    widest_subpanel: float | None = None,
    rigid_end_post: bool = False,
    flanges: Flanges | None = None,
    eta: float | None = None,
    gamma_m0: float = 1.0,
    gamma_m1: float = 1.1,
) -> Check:
    """Check a web between two transverse stiffeners for shear buckling: EN 1993-1-5:2006, 5.2.

    Args:
        name: The name of the check.
        shear: The shear force VEd in N.
        depth: That of the web, hw, in mm.
        thickness: That of the web, in mm.
        length: The distance between the transverse stiffeners, in mm.
        fy: The web's yield strength in MPa.
        stiffeners: The number of longitudinal stiffeners. They need the next two arguments.
        stiffener_inertia: That of all of them in mm⁴, each with 15 ε t of plate on either side.
        widest_subpanel: The depth of the widest field between them, in mm.
        rigid_end_post: The end post can anchor a tension field.
        flanges: If they are given, they add to the resistance, or the bending is checked with the shear by (7.1).
        eta: The factor η. It follows from fy, if not given.
        gamma_m0: The partial factor γM0.
        gamma_m1: The partial factor γM1.
    """
    refuse_unless_positive(
        depth=depth, thickness=thickness, length=length, fy=fy, widest_subpanel=widest_subpanel, eta=eta
    )
    refuse_unless_positive(gamma_m0=gamma_m0, gamma_m1=gamma_m1)
    web = _Web(
        depth=depth,
        thickness=thickness,
        length=length,
        fy=fy,
        stiffeners=stiffeners,
        stiffener_inertia=stiffener_inertia,
        widest_subpanel=widest_subpanel,
        rigid_end_post=rigid_end_post,
        eta=eta or float(hardening(fy)),
        gamma_m0=gamma_m0,
        gamma_m1=gamma_m1,
    )
    _refuse_bad_stiffeners(web)
    return _check_web(name, abs(shear), web, flanges)


def _refuse_bad_stiffeners(web: _Web) -> None:
    for key, value in (("stiffener_inertia", web.stiffener_inertia), ("widest_subpanel", web.widest_subpanel)):
        if bool(value) != bool(web.stiffeners):
            raise InputError("is required with longitudinal stiffeners, and only with them", key)
    if web.widest_subpanel:
        subpanel_count = web.stiffeners + 1
        least = _LEAST_SHARE_OF_EQUAL_PART * web.depth / subpanel_count
        if not least <= web.widest_subpanel < web.depth:
            raise InputError(f"cannot be the widest of {subpanel_count} parts of {web.depth:g} mm", "widest_subpanel")


def _check_web(name: str, shear: float, web: _Web, flanges: Flanges | None) -> Check:
    of_web = _web_resistance(web)
    of_flanges = _flange_resistance(flanges, web) if flanges else _FlangeResistance(shear=0.0, moment=0.0, steps=[])
    resistance = min(of_web.shear + of_flanges.shear, of_web.upper_limit)
    steps = [
        Step("Shear VEd", shear / 1e3, "kN"),
        *of_web.steps,
        *of_flanges.steps,
        Step("Resistance Vb,Rd", resistance / 1e3, "kN", f"Vbw,Rd + Vbf,Rd, at most {of_web.upper_limit / 1e3:.5g} kN"),
    ]
    utilisation = shear / resistance
    formula = "VEd / Vb,Rd"
    listed_sources = [sources.SHEAR_COEFFICIENT, sources.SHEAR_REDUCTION]
    if web.stiffeners:
        listed_sources.append(sources.STIFFENED_SHEAR)
    if flanges:
        listed_sources.append(sources.FLANGES_IN_SHEAR)
    if flanges and not of_flanges.shear:
        listed_sources.append(sources.SHEAR_WITH_BENDING)
        # The moment uses up the flanges, so the web takes some of it: EN 1993-1-5:2006 (7.1).
        plastic_moment = of_flanges.moment + web.thickness * web.depth**2 / 4 * web.fy / web.gamma_m0
        share_of_web = 1 - of_flanges.moment / plastic_moment
        with_bending = abs(flanges.moment) / plastic_moment + share_of_web * max(2 * utilisation - 1, 0) ** 2
        plastic_formula = "Mf,Rd + t hw² fyw / (4 γM0), for any class of section"
        steps.append(Step("Plastic moment Mpl,Rd", plastic_moment / 1e6, "kNm", plastic_formula))
        steps.append(Step("With bending, (7.1)", with_bending, "", "MEd / Mpl + (1 − Mf / Mpl) (2 VEd / Vbw,Rd − 1)²"))
        utilisation = max(utilisation, with_bending)
        formula = f"the larger of (7.1) and {formula}"
    steps.append(Step("Utilisation", utilisation, "", formula))
    return Check(name, "EN 1993-1-5, 5.2", utilisation, tuple(steps), sources=tuple(listed_sources))


def _web_resistance(web: _Web) -> _WebResistance:
    """EN 1993-1-5:2006, 5.2 and 5.3."""
    eps = float(epsilon(web.fy))
    coefficient = float(
        shear_coefficient(
            web.depth, web.length, thickness=web.thickness, inertia=web.stiffener_inertia, stiffeners=web.stiffeners
        )
    )
    slenderness = float(shear_slenderness(web.depth, web.thickness, coefficient, eps))
    panel = f"a / hw = {web.length / web.depth:.3g} and {web.stiffeners} stiffeners"
    steps = [
        Step("Web's depth hw", web.depth, "mm"),
        Step("Web's thickness t", web.thickness, "mm"),
        Step("Yield strength fy", web.fy, "MPa"),
        Step("Coefficient kτ", coefficient, "", f"Annex A.3, with {panel}"),
        Step("Slenderness λw", slenderness, "", f"hw / (37.4 t × {eps:.3f} √kτ)"),
    ]
    if web.widest_subpanel:
        subpanel_coefficient = shear_coefficient(web.widest_subpanel, web.length)
        of_subpanel = float(shear_slenderness(web.widest_subpanel, web.thickness, subpanel_coefficient, eps))
        remark = f"{web.widest_subpanel:g} mm wide; the larger slenderness is used"
        steps.append(Step("Slenderness λw of the widest sub-panel", of_subpanel, "", remark))
        slenderness = max(slenderness, of_subpanel)

    reduction = float(shear_reduction(slenderness, web.eta, web.rigid_end_post))
    plastic_shear = web.fy * web.depth * web.thickness / ROOT_3 / web.gamma_m1
    resistance = reduction * plastic_shear
    end_post = "a rigid end post" if web.rigid_end_post else "no rigid end post"
    steps.append(Step("Reduction χw", reduction, "", f"Table 5.1, η = {web.eta:g}, {end_post}"))
    steps.append(Step("Web's resistance Vbw,Rd", resistance / 1e3, "kN", f"χw fy hw t / (√3 × {web.gamma_m1:g})"))
    return _WebResistance(resistance, web.eta * plastic_shear, steps)


def _flange_resistance(flanges: Flanges, web: _Web) -> _FlangeResistance:
    """EN 1993-1-5:2006, 5.4."""
    refuse_unless_positive(width=flanges.width, thickness=flanges.thickness, other_area=flanges.other_area)
    fy = flanges.fy or web.fy
    area = flanges.width * flanges.thickness
    other_area = flanges.other_area or area
    if other_area < area:
        raise InputError("is less than this flange's area; give the weaker flange", "flanges.other_area")

    for_axial_force = max(1 - abs(flanges.axial) * web.gamma_m0 / ((area + other_area) * fy), 0)
    moment = area * fy * (web.depth + flanges.thickness) / web.gamma_m0 * for_axial_force
    unused_share = 1 - (flanges.moment / moment) ** 2 if abs(flanges.moment) < moment else 0.0

    width = min(flanges.width, web.thickness + 30 * float(epsilon(fy)) * flanges.thickness)
    flange_strength = width * flanges.thickness**2 * fy
    web_strength = web.thickness * web.depth**2 * web.fy
    hinge_distance = web.length * (0.25 + 1.6 * flange_strength / web_strength)
    shear = flange_strength / (hinge_distance * web.gamma_m1) * unused_share

    moment_formula = f"Af fyf (hw + tf) / γM0 × {for_axial_force:.3f}, where the last factor allows for the axial force"
    shear_formula = "bf tf² fyf / (c γM1) × (1 − (MEd / Mf,Rd)²), at least 0"
    steps = [
        Step("Flange's width that counts, bf", width, "mm", "at most 15 ε tf on either side of the web"),
        Step("Distance c between plastic hinges", hinge_distance, "mm", "a (0.25 + 1.6 bf tf² fyf / (t hw² fyw))"),
        Step("Flanges' moment Mf,Rd", moment / 1e6, "kNm", moment_formula),
        Step("Moment MEd", abs(flanges.moment) / 1e6, "kNm"),
        Step("Flanges' resistance Vbf,Rd", shear / 1e3, "kN", shear_formula),
    ]
    return _FlangeResistance(shear, moment, steps)
