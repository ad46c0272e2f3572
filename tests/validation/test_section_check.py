"""The section check, against the box that docs/theory/section-example.md works by hand."""

import runpy
from pathlib import Path

import pytest
from girders import class_4_box

from boxgirder.pipeline import run

BY_HAND = runpy.run_path(str(Path(__file__).with_name("box_by_hand.py")))
EXPECTED = BY_HAND["EXPECTED"]


@pytest.fixture(scope="module")
def box():
    return run(class_4_box())["section_checks.box"]


@pytest.mark.parametrize("state", ["gross", "N", "+My"])
def test_its_sections(box, state):
    expected = EXPECTED.get(state, EXPECTED)
    section = box["effective"][state]
    ours = {"area": section["area"], "z": section["centroid"][1], "iy": section["iy"]}
    assert {key: ours[key] for key in ours if key in expected} == pytest.approx(
        {key: expected[key] for key in ours if key in expected}, rel=1e-3
    )


@pytest.mark.parametrize(
    "key", ["stress", "member", "stiffener", "torsion", "shear", "shear_buckling", "interaction", "breathing"]
)
def test_its_utilisations(box, key):
    assert box["checks"][key]["utilisation"] == pytest.approx(EXPECTED[key], rel=5e-3)


def test_a_shear_below_half_of_the_strength_takes_nothing_from_yield(box):
    assert EXPECTED["stress_with_shear"] == 0
    assert "stress_with_shear" not in box["checks"]


def test_with_twice_the_shear_it_yields_though_each_stress_alone_is_met():
    """Step 10 of the example."""
    forces = {"N": -2e6, "Vz": 3.8e6, "Mx": 3e9, "My": 1e10}
    checks = run(class_4_box(**{"forces.rows": [forces]}))["section_checks.box.checks"]
    expected = BY_HAND["WITH_DOUBLE_SHEAR"]
    utilisations = {key: checks[key]["utilisation"] for key in expected}
    assert utilisations == pytest.approx(expected, rel=5e-3)
    assert max(utilisations["stress"], utilisations["shear"]) < 1 < utilisations["stress_with_shear"]
    assert checks["stress_with_shear"]["place"] in ("left", "right")
