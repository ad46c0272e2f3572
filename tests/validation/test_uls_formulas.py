"""The formulas of the ultimate limit state, against the printed cases of PS0015 and PS0157.

In tower_plates.json each printed value comes with its rounding. Those under "corrected" do not follow from their own
inputs in the report, and stand as those inputs give them.
"""

import json
from pathlib import Path

import pytest

from boxgirder.postproc.codes.eurocode import buckling as curves
from boxgirder.postproc.codes.eurocode import shear
from boxgirder.postproc.traffic.rail_loads import AXLE, LINE_LOADS, Rail
from boxgirder.postproc.traffic.road_loads import braking_force, notional_lanes
from boxgirder.postproc.uls import deflection_check, reduced_stress_check

CASES = json.loads(Path(__file__).with_name("tower_plates.json").read_text())


def effective_width(b, deduct, t, element, fy, gM1):
    inside = element == "internal"
    coefficient = curves.internal_coefficient(1) if inside else curves.outstand_coefficient(1, True)
    slenderness = curves.plate_slenderness(b - deduct, t, coefficient, fy)
    rho = curves.internal_reduction(slenderness) if inside else curves.outstand_reduction(slenderness)
    return {"lambda_p": slenderness, "rho": rho, "b_eff": rho * b, "sigma_Rd": rho * fy / gM1}


def column(b1, b2, t, hw, tw, length, fy, deduct):
    """The report takes solid rectangles, measured from the plate's outer face."""
    sub = [effective_width(b, deduct, t, "internal", fy, 1) for b in (b1, b2)]
    width, effective = (b1 + b2) / 2, (sub[0]["b_eff"] + sub[1]["b_eff"]) / 2
    area, flat = width * t + hw * tw, effective_width(hw, 0, tw, "outstand", fy, 1)["b_eff"]
    y0 = (width * t * t / 2 + hw * tw * (t + hw / 2)) / area
    inertia = width * t * (t**2 / 12 + (y0 - t / 2) ** 2) + hw * tw * (hw**2 / 12 + (t + hw / 2 - y0) ** 2)
    found = {"A": area, "y0": y0, "I": inertia, "b_eff": effective, "A_eff": effective * t + flat * tw}
    found |= {"i": (inertia / area) ** 0.5, "e": max(y0 - t / 2, t + hw / 2 - y0), "beta": found["A_eff"] / area}
    found |= {"lambda_sub": sub[0]["lambda_p"], "rho_sub": sub[0]["rho"]}
    found["alpha_e"] = curves.stiffener_imperfection(False, found["e"], found["i"])
    found["sigma_cr"] = curves.column_stress(area, inertia, length)
    found["lambda_c"] = (found["beta"] * fy / found["sigma_cr"]) ** 0.5
    return found | {"chi": curves.column_reduction(found["lambda_c"], found["alpha_e"])}


def stiffener_column(b1, b2, t, hw, tw, L, fy, gM1, **_):
    found = column(b1, b2, t, hw, tw, L, fy, tw)
    return found | {"reduction": found["beta"] * found["chi"], "sigma_Rd": found["beta"] * found["chi"] * fy / gM1}


def single_stiffener_plate(b1, b2, t, hw, tw, a, fy, **_):
    found = column(b1, b2, t, hw, tw, a, fy, 0)
    plate = curves.one_stiffener_stress(found["A"], found["I"], b1, b2, t, a)
    rho = curves.internal_reduction(slenderness := (found["beta"] * fy / plate) ** 0.5)
    both = curves.between_plate_and_column(rho, found["chi"], plate / found["sigma_cr"])
    found |= {"a_c": curves.natural_length(found["I"], b1, b2, t), "sigma_cr_p": plate, "lambda_p": slenderness}
    found |= {"sigma_cr_c": found["sigma_cr"], "chi_c": found["chi"]}
    return found | {"rho_p": rho, "rho_c": both, "reduction": both * found["beta"]}


def shear_buckling(hw, t, a, Isl, n_stiff, eps, fy, gM):
    coefficient = shear.shear_coefficient(hw, a, t, Isl, n_stiff)
    chi = shear.shear_reduction(slenderness := shear.shear_slenderness(hw, t, coefficient, eps), 1.0, True)
    found = {"k_tau": coefficient, "k_tau_sl": coefficient - shear.shear_coefficient(hw, a)}
    return found | {"lambda_w": slenderness, "chi_w": chi, "tau_Rd": chi * fy / 3**0.5 / gM}


def reduced_stress(alpha_ult, alpha_cr, curve, gM1):
    check = reduced_stress_check(
        "plate", alpha_ult=alpha_ult, alpha_cr=alpha_cr, curve=curve.replace("B1", "B.1"), gamma_m1=gM1
    )
    steps = {step.label: step.value for step in check.steps}
    found = {"lambda_p": steps["Slenderness λp"], "phi": steps.get("φp"), "rho": steps["Reduction ρ"]}
    return found | {"DC": check.utilisation, "margin": 1 / check.utilisation}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_the_towers_plates(case):
    found = globals()[case["kind"]](**case["given"])
    assert {key: float(found[key]) for key in case["printed"]} == {
        key: pytest.approx(value, abs=rounding) for key, (value, rounding) in case["printed"].items()
    }


@pytest.mark.parametrize(("length", "deflection", "limit"), [(94200, 45.6, 91.7), (71200, 28.7, 53.3)])
def test_the_terminals_deflections(length, deflection, limit):
    """PS0157 Table 7-3. For Calabria it prints 58.3 mm, which its own span of 32 m does not give."""
    check = deflection_check("terminal", deflection, span=length - 2 * 19600)
    assert (check.steps[1].value, check.passed) == (pytest.approx(limit, abs=0.05), True)


def test_the_terminals_traffic():
    """PS0157 section 6.2.2."""
    rail = Rail("LM71", [0], 1, 1, alpha=1.1)
    assert rail.factor("LM71") * AXLE == pytest.approx(275e3)
    assert rail.factor("SW/0") * LINE_LOADS["SW/0"] == pytest.approx(146, abs=0.5)
    assert rail.factor("SW/2") * LINE_LOADS["SW/2"] == 150
    assert notional_lanes(11950) == (3, 3000, 2950)
    assert [braking_force(1000 * metres) / 1000 for metres in (0, 100, 300)] == pytest.approx([360, 630, 900])
