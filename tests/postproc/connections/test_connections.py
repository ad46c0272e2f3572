"""Fillet welds on a shell model against statics; limit stresses on a plain box; bad input."""

import numpy as np
import pytest
from girders import SIMPLE, box, box_section
from studies import plates, rectangle

from boxgirder.core import InputError
from boxgirder.pipeline import Study, run, validate

WELD = {"name": "w", "weld": ["base", "lug"], "throat": 6, "fu": 510, "average_over": 400}


def lug(force, low=0, **changes):
    """400 x 150 x 20, standing on a plate that is held all over, and loaded along its top."""
    parts = (
        rectangle("base", (-100, -100, 0), (600, 0, 0), (0, 200, 0), 30),
        rectangle("lug", (0, 0, low), (400, 0, 0), (0, 0, 150 - low), 20),
    )
    held = [{"box": [[-100, -100, 0], [500, 100, 0]], "plates": "base", "fix": "all"}]
    load = [{"case": "p", "box": [[0, 0, 150], [400, 0, 150]], "force": force}]
    return plates(*parts, size=25, support=held, load=load, fillet_weld=[WELD]).changed(changes)


@pytest.mark.parametrize("low", [0, -150], ids=["a tee", "a cross"])
def test_the_mean_line_forces_are_those_of_statics(low):
    table = run(lug([2e5, 4e3, 6e5], low, **{"mesh.refine": False})).tables["fillet-weld-w"]
    # Four windows cover the weld; the lug's part below the base, if it has one, carries nothing.
    quarters = np.isin(table["x [mm]"].round(), [50, 150, 250, 350]) & (table["utilisation"] > 1e-6)
    means = [table[heading][quarters].mean() for heading in list(table)[4:8]]
    assert (quarters.sum(), *np.abs(means)) == pytest.approx([4, 1500, 500, 10, 1500])


def test_two_welds_take_a_moment_as_a_couple_and_one_in_its_throat():
    def utilisation(forces, **more):
        weld = {"name": "w", "throat": 6, "fu": 510, "forces": forces, **more}
        return run(Study({"fillet_weld": [weld]}))["fillet_welds.w.utilisation"]

    pull, across = 1500 / 2 + 1500 / 20, 10 / 2
    stress = np.sqrt((pull - across) ** 2 / 2 + 3 * ((pull + across) ** 2 / 2 + 250**2)) / 6
    assert utilisation({"pull": 1500, "along": 500, "across": 10, "moment": 1500}, thickness=20) == pytest.approx(
        stress / 408
    )
    normal = 800 / np.sqrt(2) / 6 + 1750 / 6
    assert utilisation({"pull": 400, "across": 400, "moment": 1750}, sides=1) == pytest.approx(normal / (0.9 * 408))


def test_a_long_window_does_not_average_a_moment_away():
    weld = run(lug([2e5, 0, 0]))["fillet_welds.w"]
    assert abs(weld["forces"]["pull"]) > 2e5 * 150 / (400**2 / 4)  # the plastic distribution's


def test_a_short_window_finds_the_end_that_a_moment_pulls():
    weld = run(lug([2e5, 0, 6e5], **{"fillet_weld.0.average_over": 100}))["fillet_welds.w"]
    assert weld["at"] == pytest.approx([50, 0, 0])
    assert weld["forces"]["pull"] == pytest.approx(1500 + 2e5 * 150 * 150 / (400**3 / 12), rel=0.1)


def test_a_girders_web_weld_carries_the_shear_flow():
    weld = WELD | {
        "weld": ["bottom", "left"],
        "sides": 1,
        "box": [[2400, -600, -600], [2600, 600, 0]],
        "average_over": 1000,
    }
    load = [{"case": "p", "box": [[4000, -500, -500], [4000, 500, 0]], "plates": "diaphragm 5", "force": [0, 0, -4e5]}]
    result = run(box(end=SIMPLE, load=load, fillet_weld=[weld]))
    flow = 2e5 * (500 * 12 * 250) / result["section.iy"]
    assert abs(result["fillet_welds.w.forces.along"]) == pytest.approx(flow, rel=0.01)


def limits(**changes):
    check = {
        "name": "s",
        "method": "limit_stress",
        "section": box_section(1000, 500, 20, 20),
        "material": {"grade": "S355"},
    }
    check |= {"diaphragm_spacing": 2000, "forces": {"rows": [{"N": -6e6}, {"x": 1000, "N": 9e6, "My": 1e9}]}}
    return Study({"section_check": [check | changes]})


def test_a_plain_box_by_limit_stresses():
    more = {"temperature": {"rows": [{"N": -6e5}, {"N": -3e5}]}, "imperfection": {"rows": [{"N": 1.2e6}]}}
    slenderness, inertia = (
        50 / (28.4 * 2 * np.sqrt(235 / 355)),
        (1020 * 520**3 - 980 * 480**3 - 4 * 100 * 12 * 255**2) / 12,
    )
    area = 3000 * 20 - 4 * 100
    wanted = [
        (6e6 + 6e5 + 1.2e6) / area / ((slenderness - 0.22) / slenderness**2 * 355 / 1.1),
        (10.2e6 / area + 1e9 * 250 / inertia) / 355,
    ]
    assert run(limits(**more))["section_checks.s.along.limit_stress"] == pytest.approx(wanted, rel=1e-3)


def test_a_tee_that_cannot_hold_its_plate_fails():
    result = run(Study.load("messina-tower-leg", {"transverse_stiffener.0.tee.web_depth": 300, "section_check": None}))
    assert result["transverse_stiffeners.tee on plate D.stress"] is None
    assert [check.name for check in result.checks if not check.passed] == ["tee on plate D: stiffness"]


def test_a_splice_under_a_given_force_checks_its_plate_and_a_tee_its_slender_flange():
    changes = {"bolted_splice.0.force": 30e6, "transverse_stiffener.0.tee.flange_thickness": 6, "section_check": None}
    result = run(Study.load("messina-tower-leg", changes))
    assert {check.name: check.utilisation for check in result.checks}["flat 750 x 75: plate"] == pytest.approx(
        30e6 / (750 * 75 * 460 / 1.05)
    )
    slenderness = 172 / 6 / (28.4 * np.sqrt(235 / 460 * 0.43))
    assert result["transverse_stiffeners.tee on plate D.limit"] < (slenderness - 0.188) / slenderness**2 * 460 / 1.1 / 2


OVERHANG = box_section(1000, 500, 20, 20)
OVERHANG["plate"][0] |= {"end": [1500, 0], "stiffeners": {"kind": "flat", "at": 1800, "depth": 100, "thickness": 12}}


def leg(**changes):
    return Study.load("messina-tower-leg").changed(changes)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: lug([0, 0, 1], **{"fillet_weld.0.average_over": None}), "average_over: is required"),
        (lambda: lug([0, 0, 1], **{"fillet_weld.0.weld": ["base", "lag"]}), "did you mean 'lug'"),
        (lambda: limits(section=OVERHANG), "unsupported: must give the span of 'top'"),
        (lambda: leg(**{"bolted_splice.0.bolts.area": 800}), "area: is more than the area of the bolt's shank"),
        (lambda: limits(length=20000), 'length: applies only to method = "effective_section"'),
        (lambda: limits(temperature={"rows": [{"x": 0}, {"x": 5}]}), "temperature: has no row at x = 1000"),
        (lambda: limits(unsupported={"tpo": 9000}), "did you mean 'top'"),
        (lambda: leg(**{"bolted_splice.0.bolts.p1": 60}), "bolts.p1: must be at least 2.2 times the hole"),
        (lambda: leg(**{"bolted_splice.0.bolts.per_row": 9}), "per_row: need 720 mm"),
        (lambda: leg(**{"thickness_step.0.small.thickness": 120}), "large: must be the stronger"),
        (lambda: leg(**{"pin_plate.0.pin": 500}), "pin: is 500 mm, and must fit in the hole of 430 mm"),
        (lambda: leg(**{"model.plates.D.at": [0, 4500]}), "model.plates.D: has a flat that lies off the plate"),
        (lambda: leg(**{"model.plates.C.at": 500}), "model.plates.C.at: the flats must lie beyond those of B"),
        (lambda: leg(**{"model.tees.D.web_depth": 600}), "model.tees.D.web_depth: must be well over"),
        (lambda: Study.load("messina-tower-tee", {"model.walls": None}), "model.walls: must be given"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(InputError, match=message):
        validate(make())
