"""The section check, against the box that docs/section-example.md works by hand."""

import runpy
from pathlib import Path

import pytest
from girders import class_4_box

from boxgirder.pipeline import run

EXPECTED = runpy.run_path(str(Path(__file__).with_name("box_by_hand.py")))["EXPECTED"]


@pytest.fixture(scope="module")
def found():
    return run(class_4_box())["section_checks.box"]


@pytest.mark.parametrize("state", ["gross", "N", "+My"])
def test_its_sections(found, state):
    expected, own = EXPECTED.get(state, EXPECTED), found["effective"][state]
    ours = {"area": own["area"], "z": own["centroid"][1], "iy": own["iy"]}
    assert {key: ours[key] for key in ours if key in expected} == pytest.approx(
        {key: expected[key] for key in ours if key in expected}, rel=1e-3
    )


@pytest.mark.parametrize(
    "key",
    [
        "stress",
        "member",
        "stiffener",
        "torsion",
        "shear",
        "stress_with_shear",
        "shear_buckling",
        "interaction",
        "breathing",
    ],
)
def test_its_utilisations(found, key):
    assert found["checks"].get(key, {"utilisation": 0})["utilisation"] == pytest.approx(EXPECTED[key], rel=5e-3)
