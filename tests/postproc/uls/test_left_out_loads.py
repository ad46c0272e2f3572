"""A load case that is in no combination and no envelope is listed as not checked, by every check that misses it."""

import pytest
from studies import plates, rectangle

from boxgirder.pipeline import run

COMBINATION = {"combination": [{"name": "ULS", "factors": {"tip": 1.35}}]}
ENVELOPE = {"envelope": [{"name": "ULS", "actions": {"live": "tip"}, "all": {"live": 1.35}}]}
SECTION = {
    "plate": [
        {"name": "flange", "start": [-150, 0], "end": [150, 0], "thickness": 20},
        {"name": "web", "start": [0, 0], "end": [0, -300], "thickness": 12},
    ]
}
CHECKS = {
    "plate_check": {"checks": "yield"},
    "strut": [{"name": "s", "cut": "mid", "area": 9600, "inertia": 4.5e7, "length": 2000}],
    "shear_buckling": [{"name": "s", "cut": "mid", "depth": 300, "thickness": 12, "length": 1000}],
    "fillet_weld": [{"name": "s", "weld": ["flange", "web"], "throat": 5, "fu": 510, "average_over": 400}],
    "section_check": [{"name": "s", "section": SECTION, "diaphragm_spacing": 1000, "length": 2000}],
}


def reasons(**tables):
    study = plates(
        rectangle("flange", (0, -150, 0), (1000, 0, 0), (0, 300, 0), 20),
        rectangle("web", (0, 0, -300), (1000, 0, 0), (0, 0, 300), 12),
        size=100,
        support=[{"box": [[0, -150, -300], [0, 150, 0]], "fix": "all"}],
        load=[
            {"case": "tip", "box": [[1000, 0, -300], [1000, 0, 0]], "force": [0, 0, -1e4]},
            {"case": "ballast", "self_weight": True},
        ],
        cut=[{"name": "mid", "x": 500}],
        design={"fy": 355},
        **tables,
    )
    return [item.reason for item in run(study).not_checked if item.name == "loads in no combination"]


@pytest.mark.parametrize("combining", [COMBINATION, ENVELOPE], ids=["combination", "envelope"])
@pytest.mark.parametrize("key", CHECKS)
def test_every_check_lists_the_load_that_it_misses(key, combining):
    (reason,) = reasons(**combining, **{key: CHECKS[key]})
    assert "leaves out 'ballast', which no combination or envelope includes" in reason


def test_naming_the_combination_does_not_hide_the_load():
    (reason,) = reasons(**COMBINATION, plate_check={"checks": "yield", "cases": "ULS"})
    assert "'ballast'" in reason


@pytest.mark.parametrize("cases", [["ULS", "ballast"], ["tip"]])
def test_a_check_that_names_the_load_or_only_single_cases_lists_nothing(cases):
    assert not reasons(**COMBINATION, plate_check={"checks": "yield", "cases": cases})


def test_a_load_that_reaches_an_envelope_through_a_combination_is_not_listed():
    combination = {"name": "dead", "factors": {"ballast": 1}}
    envelope = {"name": "ULS", "actions": {"live": "tip", "dead": "dead"}, "all": {"live": 1.35, "dead": 1.35}}
    assert not reasons(combination=[combination], envelope=[envelope], plate_check={"checks": "yield"})
