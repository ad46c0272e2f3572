"""Each support's reaction against statics, and the warning of uplift."""

import numpy as np
import pytest
from studies import ALL, cantilever, plates, rectangle

from boxgirder.core import InputError
from boxgirder.pipeline import Study, run, validate


def across(x):
    return [[x, -50, 0], [x, 50, 0]]


def overhang(**changes):
    """A span of 800 mm with 100 N at the tip of an overhang of 200 mm."""
    return plates(
        rectangle("strip", (0, -50, 0), (1000, 0, 0), (0, 100, 0)),
        support=[
            {"name": "back", "box": across(0), "fix": ["ux", "uy", "uz"]},
            {"box": across(800), "fix": ["uz"]},
        ],
        load=[
            {"case": "tip", "box": across(1000), "force": [0, 0, -100]},
            {"case": "span", "box": across(400), "force": [0, 0, -100]},
        ],
    ).changed(changes)


def uplift(result):
    return [warning for warning in result.warnings if "uplift" in warning]


def test_an_overhang_lifts_its_back_support():
    result = run(overhang())
    assert result["reactions.back.tip"] == pytest.approx([0, 0, -25, 0, 0, 0], abs=1e-3)
    assert result["reactions.support 1.tip"] == pytest.approx([0, 0, 125, 0, 0, 0], abs=1e-3)
    assert result["reactions.back.span"][2] == pytest.approx(50)
    (warning,) = uplift(result)
    assert "'back'" in warning and "0.025 kN in case 'tip'" in warning
    assert list(result.tables["reactions"]["support"]) == ["back", "back", "support 1", "support 1"]


def test_a_combination_has_its_own_reactions_and_a_span_load_lifts_nothing():
    result = run(overhang(combination=[{"name": "both", "factors": {"tip": 3, "span": 1}}]))
    assert result["reactions.back.both"][2] == pytest.approx(3 * -25 + 50)
    assert not uplift(run(overhang(**{"load.0": None})))


def test_a_clamp_gives_its_moment_about_its_own_centre():
    result = run(cantilever(**{"load.0.force": [30, 0, -100]}))
    assert result["reactions.support 0.tip"] == pytest.approx([-30, 0, 100, 0, -100 * 1000, 0], abs=1e-2)


def test_springs_on_the_same_nodes_share_by_their_stiffness():
    springs = [{"name": name, "box": across(800), "springs": {"uz": k}} for name, k in (("soft", 1e3), ("stiff", 3e3))]
    result = run(overhang(support=[{"box": across(0), "fix": ["ux", "uy", "uz"]}, *springs]))
    assert result["reactions.soft.tip"][2] == pytest.approx(125 / 4)
    assert result["reactions.stiff.tip"][2] == pytest.approx(125 * 3 / 4)


def test_supports_that_overlap_count_no_force_twice():
    twice = [{"name": name, "box": across(0), "fix": ALL} for name in "ab"]
    result = run(cantilever(support=twice))
    assert result["reactions.a.tip"][2] == result["reactions.b.tip"][2] == pytest.approx(50)


def test_a_support_on_a_link_reports_at_the_links_node():
    link = {"name": "root", "at": [-200, 0, 0], "box": across(0)}
    result = run(cantilever(link=[link], support=[{"name": "wall", "link": "root", "fix": "all"}]))
    assert result["reactions.wall.tip"] == pytest.approx([0, 0, 100, 0, -100 * 1200, 0], abs=1e-2)


def test_a_name_is_used_once():
    with pytest.raises(InputError, match=r"support\.1\.name: another support .* 'back'"):
        validate(overhang(**{"support.1.name": "back"}))


def test_held_ends_report_in_global_axes():
    result = run(Study.load("box-girder", {"mesh.size": 600}))
    for case, totals in result["cases"].items():
        forces = np.sum([by_case[case][:3] for by_case in result["reactions"].values()], axis=0)
        assert forces == pytest.approx(-np.array(totals["load"][:3]), abs=1e-5 * abs(forces).max() + 1e-3)
    assert set(result["reactions"]) == {name for name, end in result["ends"].items() if end["reaction"]}


def two_spans(*spans):
    section = {"area": 1e5, "iy": 1e11, "iz": 1e11, "j": 1e11}
    girder = {"name": "g", "properties": section}
    return Study({"model": {"kind": "continuous_girder", "spans": list(spans), "girder": girder}})


def test_the_bearings_of_two_equal_spans():
    result = run(two_spans("30 m", "30 m"))
    weight = 1e5 * 7850e-9 * 9.81 * 30_000
    vertical = [result[f"reactions.g bearing {number}.dead"][2] for number in (1, 2, 3)]
    assert vertical == pytest.approx(np.array([3, 10, 3]) / 8 * weight, rel=2e-3)
    assert not uplift(result)


def test_a_short_end_span_lifts_under_the_dead_load():
    result = run(two_spans("10 m", "50 m"))
    load, short, long = 1e5 * 7850e-9 * 9.81, 10_000, 50_000
    hogging = load * (short**3 + long**3) / (8 * (short + long))
    assert result["reactions.g bearing 1.dead"][2] == pytest.approx(load * short / 2 - hogging / short, rel=2e-3)
    (warning,) = uplift(result)
    assert "g bearing 1" in warning


@pytest.mark.parametrize("name", ["suspension-bridge", "cable-stayed-bridge"])
def test_every_held_point_of_a_cable_bridge_is_reported(name):
    study = Study.load(name)
    result = run(Study({"model": study.data["model"]}))
    carried = sum(by_case["dead"][2] for by_case in result["reactions"].values())
    assert carried == pytest.approx(sum(result["bridge.weight"].values()), rel=1e-6)
    assert not [warning for warning in uplift(result) if "anchorage" in warning]


def test_wind_lifts_a_support_only_where_its_combination_does():
    wind = {"case": "wind", "box": across(400), "force": [0, 0, 60]}
    study = overhang(load=[{"case": "span", "box": across(400), "force": [0, 0, -100]}, wind])
    assert len(uplift(run(study))) == 2
    kept_down = run(study.changed({"combination": [{"name": "both", "factors": {"span": 1, "wind": 1.5}}]}))
    assert not uplift(kept_down)
    assert [item.name for item in kept_down.not_checked] == ["uplift"]
    lifted = uplift(run(study.changed({"combination": [{"name": "both", "factors": {"span": 1, "wind": 2}}]})))
    assert ["0.01 kN in case 'both'." in warning for warning in lifted] == [True, True]
