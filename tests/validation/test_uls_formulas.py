"""The formulas of the ultimate limit state, against the printed cases of PS0015 and PS0157.

In tower_plates.json each printed value comes with its rounding. Those under "corrected" do not follow from their own
inputs in the report, and stand as those inputs give them. The stiffeners are built as cross-sections, and go through
the section check's method of limit stresses.
"""

import json
from pathlib import Path

import pytest
from girders import box_section

from boxgirder.geometry import Material
from boxgirder.geometry.sections.tables import CrossSection
from boxgirder.postproc.codes.eurocode import buckling as curves
from boxgirder.postproc.codes.eurocode import shear
from boxgirder.postproc.codes.eurocode.rail_traffic import AXLE, LINE_LOADS
from boxgirder.postproc.codes.eurocode.road_traffic import braking_force, notional_lanes
from boxgirder.postproc.codes.eurocode.strengths import Basis
from boxgirder.postproc.traffic.rail_loads import Rail
from boxgirder.postproc.uls import deflection_check, reduced_stress_check
from boxgirder.postproc.uls.section_check.layout import Layout
from boxgirder.postproc.uls.section_check.limit_plates import HeldPlates
from boxgirder.postproc.uls.section_check.limit_stress import LimitStresses

CASES = json.loads(Path(__file__).with_name("tower_plates.json").read_text())


def effective_width(b, deduct, t, element, fy, gM1):
    inside = element == "internal"
    coefficient = curves.internal_coefficient(1) if inside else curves.outstand_coefficient(1, True)
    slenderness = curves.plate_slenderness(b - deduct, t, coefficient, fy)
    rho = curves.internal_reduction(slenderness) if inside else curves.outstand_reduction(slenderness)
    return {"lambda_p": slenderness, "rho": rho, "b_eff": rho * b, "sigma_Rd": rho * fy / gM1}


def middle_strut(positions, width, t, hw, tw, length, basis):
    """The program's strut for the middle one of some flats, which stand at `positions` on the top plate of a box."""
    table = box_section(width, depth=3000, flange=t, web=t)
    table["plate"][0]["stiffeners"] = {"kind": "flat", "at": positions, "depth": hw, "thickness": tw}
    section = CrossSection.model_validate(table).build(Material())
    return LimitStresses(Layout(section, basis), length, {}).struts[len(positions) // 2]


def stiffener_column(b1, b2, t, hw, tw, L, fy, gM1, **_):
    """The flat has a neighbour b1 away on one side, and b2 away on the other."""
    positions = [1000, 1000 + b1, 1000 + b1 + b2]
    strut = middle_strut(positions, 2000 + b1 + b2, t, hw, tw, L, Basis(gamma_m1=gM1, fy=fy))
    section = strut.section
    return {
        "b_eff": section.plate_width - strut.lost_plate_area / t,
        "A": section.area,
        "y0": section.height + t / 2,  # the report measures from the plate's outer face
        "I": section.inertia,
        "A_eff": strut.effective_share * section.area,
        "i": section.radius_of_gyration,
        "e": section.eccentricity,
        "alpha_e": strut.column.imperfection,
        "sigma_cr": strut.column.critical_stress,
        "beta": strut.effective_share,
        "lambda_c": strut.column.slenderness,
        "chi": strut.column.reduction,
        "reduction": strut.effective_share * strut.reduction,
        "sigma_Rd": strut.limit_stress,
    }


def single_stiffener_plate(b1, b2, t, hw, tw, a, fy, **_):
    """The flat is alone on a plate, b1 and b2 from its corners."""
    strut = middle_strut([b1], b1 + b2, t, hw, tw, a, Basis(fy=fy))
    return {
        "lambda_sub": strut.subpanel_buckling[0].slenderness,
        "rho_sub": strut.subpanel_buckling[0].reduction,
        "beta": strut.effective_share,
        "I": strut.section.inertia,
        "a_c": curves.natural_length(strut.section.inertia, b1, b2, t),
        "sigma_cr_p": strut.plate.critical_stress,
        "lambda_p": strut.plate.slenderness,
        "rho_p": strut.plate.reduction,
        "sigma_cr_c": strut.column.critical_stress,
        "lambda_c": strut.column.slenderness,
        "alpha_e": strut.column.imperfection,
        "chi_c": strut.column.reduction,
        "rho_c": strut.reduction,
        "reduction": strut.effective_share * strut.reduction,
    }


def shear_buckling(hw, t, a, Isl, n_stiff, eps, fy, gM):
    coefficient = shear.shear_coefficient(hw, a, t, Isl, n_stiff)
    chi = shear.shear_reduction(slenderness := shear.shear_slenderness(hw, t, coefficient, eps), 1.0, True)
    values = {"k_tau": coefficient, "k_tau_sl": coefficient - shear.shear_coefficient(hw, a)}
    return values | {"lambda_w": slenderness, "chi_w": chi, "tau_Rd": chi * fy / 3**0.5 / gM}


def reduced_stress(alpha_ult, alpha_cr, curve, gM1):
    check = reduced_stress_check(
        "plate", alpha_ult=alpha_ult, alpha_cr=alpha_cr, curve=curve.replace("B1", "B.1"), gamma_m1=gM1
    )
    steps = {step.label: step.value for step in check.steps}
    values = {"lambda_p": steps["Slenderness λp"], "phi": steps.get("φp"), "rho": steps["Reduction ρ"]}
    return values | {"DC": check.utilisation, "margin": 1 / check.utilisation}


def assert_as_printed(case):
    values = globals()[case["kind"]](**case["given"])
    assert {key: float(values[key]) for key in case["printed"]} == {
        key: pytest.approx(value, abs=rounding) for key, (value, rounding) in case["printed"].items()
    }


SINGLE_STIFFENER_PLATES = [case for case in CASES if case["kind"] == "single_stiffener_plate"]
OTHER_CASES = [case for case in CASES if case not in SINGLE_STIFFENER_PLATES]


@pytest.mark.parametrize("case", OTHER_CASES, ids=lambda case: case["name"])
def test_the_towers_plates(case):
    assert_as_printed(case)


@pytest.mark.xfail(
    strict=True,
    raises=AssertionError,
    reason="The program takes the flat's thickness off every sub-panel. PS0015 does so for its columns, but not for "
    "plate A. So the program's reduction is 0.874 for a printed 0.864 at 55 mm, and 0.958 for 0.948 at 65 mm.",
)
@pytest.mark.parametrize("case", SINGLE_STIFFENER_PLATES, ids=lambda case: case["name"])
def test_a_plate_with_one_stiffener(case):
    assert_as_printed(case)


@pytest.mark.parametrize("case", SINGLE_STIFFENER_PLATES, ids=lambda case: case["name"])
def test_a_plate_with_one_stiffener_differs_only_in_the_width_of_its_subpanels(case, monkeypatch):
    """With the whole width of each sub-panel, as the report takes it here, the program gives every printed value."""
    local_buckling = HeldPlates.local_buckling

    def with_whole_subpanels(plates, element, deducted_width=0.0):
        return local_buckling(plates, element, 0.0 if element in plates.subpanels else deducted_width)

    monkeypatch.setattr(HeldPlates, "local_buckling", with_whole_subpanels)
    assert_as_printed(case)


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
