"""Shear buckling, EN 1993-1-5 section 5."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ....core import Check, InputError, Step
from ....core.arrays import Floats
from .buckling import epsilon
from .strengths import refuse_unless_positive

ROOT_3 = 3**0.5


def shear_coefficient(depth: Any, length: Any, thickness: Any = 1.0, inertia: Any = 0.0, stiffeners: Any = 0) -> Floats:
    """kτ of A.3. `inertia` is that of all the longitudinal stiffeners, each with 15 ε t of plate on either side."""
    aspect, stiffness = length / depth, inertia / (thickness**3 * depth)
    plain = np.where(aspect >= 1, 5.34 + 4 / aspect**2, 4 + 5.34 / aspect**2)
    few = 4.1 + (6.3 + 0.18 * stiffness) / aspect**2 + 2.2 * stiffness ** (1 / 3)
    general = plain + np.maximum(9 * stiffness**0.75 / aspect**2, 2.1 * stiffness ** (1 / 3))
    return np.where((stiffeners > 0) & (stiffeners <= 2) & (aspect < 3), few, general)


def shear_slenderness(depth: Any, thickness: Any, coefficient: Any, eps: Any) -> Floats:
    """λw of (5.6)."""
    return depth / (37.4 * thickness * eps * np.sqrt(coefficient))


def shear_reduction(slenderness: Any, eta: Any, rigid_end_post: bool = False) -> Floats:
    """χw of Table 5.1."""
    beyond = np.maximum(slenderness, 0.83 / eta)
    return np.where(rigid_end_post & (beyond >= 1.08), 1.37 / (0.7 + beyond), 0.83 / beyond)


def hardening(fy: Any) -> Floats:
    """η of 5.1(2)."""
    return np.where(fy <= 460, 1.2, 1.0)


@dataclass(frozen=True)
class Flanges:
    """Those of a web in shear, and the forces in its girder. `width` and `thickness` are the weaker one's."""

    width: float
    thickness: float
    moment: float
    other_area: float | None = None  # of the stronger flange; the same, if not given
    axial: float = 0.0
    fy: float | None = None  # the web's, if not given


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
    """A web between transverse stiffeners `length` apart. Longitudinal ones need their inertia and the widest gap."""
    refuse_unless_positive(
        depth=depth, thickness=thickness, length=length, fy=fy, widest_subpanel=widest_subpanel, eta=eta
    )
    refuse_unless_positive(gamma_m0=gamma_m0, gamma_m1=gamma_m1)
    for key, value in (("stiffener_inertia", stiffener_inertia), ("widest_subpanel", widest_subpanel)):
        if bool(value) != bool(stiffeners):
            raise InputError("is required with longitudinal stiffeners, and only with them", key)
    if widest_subpanel and not 0.8 * depth / (stiffeners + 1) <= widest_subpanel < depth:
        raise InputError(f"cannot be the widest of {stiffeners + 1} parts of {depth:g} mm", "widest_subpanel")
    eps, eta = float(epsilon(fy)), eta or float(hardening(fy))
    coefficient = float(shear_coefficient(depth, length, thickness, stiffener_inertia, stiffeners))
    slenderness = float(shear_slenderness(depth, thickness, coefficient, eps))
    steps = [
        Step("Shear VEd", abs(shear) / 1e3, "kN"),
        Step("Web's depth hw", depth, "mm"),
        Step("Web's thickness t", thickness, "mm"),
        Step("Yield strength fy", fy, "MPa"),
        Step("Coefficient kτ", coefficient, "", f"A.3, with a / hw = {length / depth:.3g} and {stiffeners} stiffeners"),
        Step("Slenderness λw", slenderness, "", f"hw / (37.4 t × {eps:.3f} √kτ)"),
    ]
    if widest_subpanel:
        local = float(shear_slenderness(widest_subpanel, thickness, shear_coefficient(widest_subpanel, length), eps))
        steps.append(Step("That of the widest sub-panel", local, "", f"{widest_subpanel:g} mm; the larger counts"))
        slenderness = max(slenderness, local)
    chi, plastic = float(shear_reduction(slenderness, eta, rigid_end_post)), fy * depth * thickness / ROOT_3 / gamma_m1
    steps += [
        Step("Reduction χw", chi, "", f"Table 5.1, η = {eta:g}, {'a' if rigid_end_post else 'no'} rigid end post"),
        Step("Web's resistance Vbw,Rd", chi * plastic / 1e3, "kN", f"χw fy hw t / (√3 × {gamma_m1:g})"),
    ]
    gammas = gamma_m0, gamma_m1
    extra, moment = _flange_term(flanges, depth, thickness, length, fy, gammas, steps) if flanges else (0.0, 0.0)
    resistance = min(chi * plastic + extra, eta * plastic)
    steps.append(
        Step("Resistance Vb,Rd", resistance / 1e3, "kN", f"Vbw,Rd + Vbf,Rd, at most {eta * plastic / 1e3:.5g} kN")
    )
    ratio, formula = abs(shear) / resistance, "VEd / Vb,Rd"
    if flanges and not extra:
        whole = moment + thickness * depth**2 / 4 * fy / gamma_m0
        both = abs(flanges.moment) / whole + (1 - moment / whole) * max(2 * ratio - 1, 0) ** 2
        steps += [
            Step(
                "Plastic moment Mpl,Rd", whole / 1e6, "kNm", "Mf,Rd + t hw² fyw / (4 γM0), whatever the section's class"
            ),
            Step("With bending, (7.1)", both, "", "MEd / Mpl + (1 − Mf / Mpl) (2 VEd / Vbw,Rd − 1)²"),
        ]
        ratio, formula = max(ratio, both), f"the larger of that and {formula}"
    return Check(name, "EN 1993-1-5, 5.2", ratio, (*steps, Step("Utilisation", ratio, "", formula)))


def _flange_term(
    flanges: Flanges,
    depth: float,
    web: float,
    length: float,
    fyw: float,
    gammas: tuple[float, float],
    steps: list[Step],
) -> tuple[float, float]:
    """Vbf,Rd and Mf,Rd."""
    refuse_unless_positive(width=flanges.width, thickness=flanges.thickness, other_area=flanges.other_area)
    fy, area = flanges.fy or fyw, flanges.width * flanges.thickness
    if (other := flanges.other_area or area) < area:
        raise InputError("is less than this flange's area; give the weaker flange", "flanges.other_area")
    width = min(flanges.width, web + 30 * float(epsilon(fy)) * flanges.thickness)
    hinges = length * (0.25 + 1.6 * width * flanges.thickness**2 * fy / (web * depth**2 * fyw))
    left = max(1 - abs(flanges.axial) * gammas[0] / ((area + other) * fy), 0)
    moment = area * fy * (depth + flanges.thickness) / gammas[0] * left
    spare = 1 - (flanges.moment / moment) ** 2 if abs(flanges.moment) < moment else 0.0
    extra = width * flanges.thickness**2 * fy / (hinges * gammas[1]) * spare
    steps += [
        Step("Flange's width that counts, bf", width, "mm", "at most 15 ε tf on either side of the web"),
        Step("Between its hinges, c", hinges, "mm", "a (0.25 + 1.6 bf tf² fyf / (t hw² fyw))"),
        Step("Flanges' moment Mf,Rd", moment / 1e6, "kNm", f"Af fyf (hw + tf) / γM0 × {left:.3f}, for the axial force"),
        Step("Moment MEd", abs(flanges.moment) / 1e6, "kNm"),
        Step(
            "Flanges' resistance Vbf,Rd", extra / 1e3, "kN", "bf tf² fyf / (c γM1) × (1 − (MEd / Mf,Rd)²), at least 0"
        ),
    ]
    return extra, moment
