"""A tee that holds a compressed, stiffened plate, to second order: EN 1993-1-5, 9.2.1, as in PS0015 section 5.2.1."""

import numpy as np

from ....core import Check, Step
from ....geometry.girders.transverse import TeeSizes
from ....geometry.sections.solid_properties import Solid
from ...codes.eurocode.buckling import (
    E_STEEL,
    POISSON,
    column_reduction,
    outstand_reduction,
    plate_slenderness,
    stiffener_imperfection,
)

_CLAUSE = "EN 1993-1-5, 9.2.1"
# The share of its span by which it is bowed, and by which it may deflect.
_BOW = 1 / 300
# A utilisation that stands for no equilibrium.
UNSTABLE = 99.0


def hand_critical_stress(tee: TeeSizes, span: float, graded: bool) -> float:
    """Of the tee twisting about its hinged root in one half wave; `graded` has the web's stress rising from none."""
    hw, tw, bf, tf = tee.web_depth, tee.thickness, tee.flange_width, tee.flange_thickness
    lateral, arm = tf * bf**3 / 12, hw + tf / 2
    polar = bf * tf * arm**2 + tw * hw**3 * (1 / 3 - graded / 12) + lateral
    return (
        E_STEEL / (2 + 2 * POISSON) * (bf * tf**3 + hw * tw**3) / 3 + E_STEEL * lateral * (arm * np.pi / span) ** 2
    ) / polar


def transverse_checks(
    name: str,
    tee: TeeSizes,
    *,
    span: float,
    spacings: tuple[float, float],
    skin: tuple[float, float],
    force: Step,
    axial: float,
    lateral: float,
    critical: Step,
    fy: float,
    gamma_m1: float,
) -> tuple[list[Check], dict[str, float | None]]:
    """`skin` is the width and thickness that act with it, `axial` its own compression, `lateral` a half sine's peak."""
    hw, tw, bf, tf = tee.web_depth, tee.thickness, tee.flange_width, tee.flange_thickness
    solid, wave = Solid.stacked(skin, (tw, hw), (bf, tf)), np.pi / span
    inertia, arm = float(solid.spread[1, 1]), skin[1] + hw + tf - float(solid.centroid[1])
    bow, stiffness = min(*spacings, span) * _BOW, E_STEEL * inertia * wave**4
    pushing = force.value / span * (1 / spacings[0] + 1 / spacings[1]) + axial * wave**2
    radius = (tf * bf**3 / 12 / (bf * tf + hw * tw / 2)) ** 0.5
    alpha, slenderness = float(stiffener_imperfection(False, bf / 4, radius)), (fy / critical.value) ** 0.5
    rho = float(outstand_reduction(plate_slenderness((bf - tw) / 2, tf, 0.43, fy)))
    limit = rho * (chi := float(column_reduction(slenderness, alpha))) * fy / gamma_m1
    steps = [
        force,
        Step(f"I, with {skin[0]:.0f} mm of plate", inertia, "mm⁴"),
        Step("Bow w0", bow, "mm", "min(a1, a2, b) / 300"),
        Step("Deviation load for 1 mm, Q", pushing, "N/mm²", "N / b (1 / a1 + 1 / a2) + Na (π / b)²"),
        Step("Resisting load for 1 mm", stiffness, "N/mm²", "E I (π / b)⁴"),
    ]
    results: dict[str, float | None] = {
        "inertia": inertia,
        "force": force.value,
        "critical_stress": critical.value,
        "limit": limit,
    }
    if pushing >= stiffness:
        notes = ("is too flexible to hold the plate at all",)
        return [Check(f"{name}: stiffness", _CLAUSE, UNSTABLE, tuple(steps), notes)], results | dict.fromkeys(
            ("deflection", "load", "moment", "stress")
        )
    deflection = (bow * pushing + abs(lateral)) / (stiffness - pushing)
    moment = E_STEEL * inertia * deflection * wave**2
    stress = moment * arm / inertia + axial / solid.area
    steps.append(
        Step(
            "Deflection w1",
            deflection,
            "mm",
            f"({bow:.4g} × {pushing:.4g} + {abs(lateral):g}) / ({stiffness:.4g} - {pushing:.4g})",
        )
    )
    stability = (
        Step("Moment", moment / 1e6, "kNm", "E I w1 (π / b)²"),
        Step("Stress on the flange's outer face", stress, "MPa", f"M × {arm:.0f} / I + Na / A"),
        critical,
        Step("λ", slenderness, "", "√(fy / σcr)"),
        Step("αe of the flange with half the web", alpha, "", f"0.49 + 0.09 × {bf / 4:g} / {radius:.4g}"),
        Step("ρ of the flange's outstands", rho, "", "(4.3)"),
        Step("Limit σRd", limit, "MPa", f"ρ χ fy / γM1 = {rho:.4g} × {chi:.4g} × {fy:g} / {gamma_m1:g}"),
    )
    other = moment * float(solid.centroid[1]) / inertia + axial / solid.area
    on_plate = (
        stability[0],
        Step("Stress on the plate's outer face", other, "MPa"),
        Step("fy / γM1", fy / gamma_m1, "MPa"),
    )
    checks = [
        Check(f"{name}: stress in the plate", _CLAUSE, other * gamma_m1 / fy, on_plate),
        Check(f"{name}: flange stability", f"{_CLAUSE}, with EN 1993-1-1, 6.3.1", stress / limit, (*steps, *stability)),
        Check(
            f"{name}: deflection",
            _CLAUSE,
            deflection / (span * _BOW),
            (steps[-1], Step("Limit", span * _BOW, "mm", "b / 300")),
        ),
    ]
    return checks, results | {
        "deflection": deflection,
        "load": stiffness * deflection,
        "moment": moment,
        "stress": stress,
    }
