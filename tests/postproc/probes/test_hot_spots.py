import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from studies import ALL, plates, rectangle, small_deck

from boxgirder.core import InputError
from boxgirder.pipeline import Study, run, validate
from boxgirder.postproc.stress.gauge import governing_angle

RULES = {
    "iiw-a": ([4, 10], [1.67, -0.67]),
    "iiw-a-quadratic": ([4, 9, 14], [2.52, -2.24, 0.72]),
    "iiw-a-coarse": ([5, 15], [1.5, -0.5]),
    "iiw-b": ([4, 8, 12], [3, -3, 1]),
    "iiw-b-coarse": ([5, 15], [1.5, -0.5]),
    "dnv-b": ([5], [1.12]),
}


def tee(**keys):
    """A cantilever under its own pressure, with a limp stiffener across it at x = 100. The moment is a parabola."""
    material = {"poisson_ratio": 0}
    return plates(
        rectangle("strip", (0, -30, 0), (200, 0, 0), (0, 60, 0), material=material),
        rectangle("rib", (100, -30, 0), (0, 60, 0), (0, 0, 30), 6, material=material),
        size=10,
        support=[{"box": [[0, -30, 0], [0, 30, 0]], "fix": ALL}],
        load=[{"case": "q", "plates": ["strip"], "pressure": 1}],
        probe=[
            {
                "name": "toe",
                "weld": ["strip", "rib"],
                "at": [100, 30 if "iiw-b" in keys.get("rule", "") else 0, 0],
                **keys,
            }
        ],
    )


def bending(x):
    return (200 - np.asarray(x)) ** 2 / 2 / (10**2 / 6)


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_weighs_the_stresses_of_beam_theory(rule):
    distances, weights = RULES[rule]
    toe = run(tee(rule=rule, side=[-1, 0, 0]))["probes.toe"]
    assert toe["stress"]["q"] == pytest.approx(bending(100 - np.array(distances)) @ weights, rel=0.004)
    assert toe["hot_spot"]["q"]["distances"] == distances
    assert toe["hot_spot"]["q"]["stresses"] == pytest.approx(bending(100 - np.array(distances)), rel=0.003)
    assert toe["where"]["q"]["along"] == [-1, 0, 0]
    assert {side["face"] for side in toe["sides"]} == {"top"}


def test_side_toe_face_and_factor():
    result = run(tee(side=[1, 0, 0], toe=8, factor=1.3, face="bottom"))
    assert result["probes.toe.stress.q"] == pytest.approx(-1.3 * bending([112, 118]) @ [1.67, -0.67], rel=0.003)
    assert result["probes.toe.at"] == [108, 0, 0]
    assert not result.warnings


def test_a_plain_joint_and_a_mesh_over_the_limit_draw_warnings():
    assert ["shows no stress concentration" in warning for warning in run(tee()).warnings] == [True]
    for changes in ({"probe.0.size": 5}, {"mesh.probe_size": 5}, {"mesh.refine": False}):
        assert "allows at most 4 mm" in run(tee(factor=1.3).changed(changes)).warnings[0]
    assert not run(tee(factor=1.3, size=4)).warnings


def test_a_path_across_another_weld_draws_a_warning():
    study = tee(factor=1.3, side=[1, 0, 0])
    near = rectangle("second", (107, -30, 0), (0, 60, 0), (0, 0, -30), 2)
    assert (
        "crosses another weld" in run(study.changed({"model.plate": [*study.data["model"]["plate"], near]})).warnings[0]
    )


@pytest.mark.parametrize("degrees", [0, 30, 55, 70])
def test_a_principal_stress_counts_within_sixty_degrees(degrees):
    """A skew seam between like plates in plain tension, so that the stress is known at any angle."""
    shift = 40 * np.tan(np.radians(degrees))
    seam = [[200 - shift, -40, 0], [200 + shift, 40, 0]]
    study = plates(
        {"name": "a", "corners": [[0, -40, 0], *seam, [0, 40, 0]], "thickness": 10},
        {"name": "b", "corners": [[400, -40, 0], *seam, [400, 40, 0]], "thickness": 10},
        size=20,
        support=[
            {"box": [[0, -40, 0], [0, 40, 0]], "fix": ["ux", "uz", "ry"]},
            {"box": [[0, 0, 0], [0, 0, 0]], "fix": ["uy"]},
        ],
        load=[{"case": "pull", "box": [[400, -40, 0], [400, 40, 0]], "force": [80000, 0, 0]}],
        probe=[
            {"name": "toe", "weld": ["a", "b"], "at": [200, 0, 0]},
            {"name": "normal", "weld": ["a", "b"], "at": [200, 0, 0], "principal": False},
        ],
    )
    result, normal = run(study), 100 * np.cos(np.radians(degrees)) ** 2
    assert result["probes.normal.stress.pull"] == pytest.approx(normal, rel=1e-5)
    assert result["probes.toe.stress.pull"] == pytest.approx(100 if degrees < 60 else normal, rel=1e-5)
    assert abs(result["probes.toe.hot_spot.pull.angle"]) == pytest.approx(degrees * (degrees < 60), abs=1e-3)
    assert not any("skew" in warning for warning in result.warnings)


@given(st.lists(st.tuples(*[st.integers(-100, 100)] * 3), min_size=2, max_size=8))
def test_the_range_that_counts_lies_between_the_normal_and_the_largest_principal_range(history):
    tensors, angle = (
        np.array([[[a, c], [c, b]] for a, b, c in history], float),
        governing_angle(np.array(history, float).T),
    )
    along = np.array([np.cos(angle), np.sin(angle)])
    largest = abs(np.linalg.eigvalsh(tensors[:, None] - tensors)).max()
    assert np.ptp(tensors[:, 0, 0]) - 1e-6 <= np.ptp(tensors @ along @ along) <= largest + 1e-6
    assert abs(angle) <= np.radians(60)


def test_type_b_at_an_edge_gusset_holds_over_the_meshes_that_it_allows():
    changes = {
        "model.plate.gusset.corners": [[325, 75, 0], [475, 75, 0], [475, 135, 0], [325, 135, 0]],
        "probe.0": {"name": "gusset end", "weld": ["plate", "gusset"], "rule": "iiw-b", "at": [475, 75, 0]},
    }
    results = [run(Study.load("gusset-hot-spot", changes | {"probe.0.size": size})) for size in (4, 2, 1)]
    stresses = [result["probes.gusset end.stress.pull"] for result in results]
    assert max(stresses) / min(stresses) < 1.05
    assert not any(result.warnings for result in results)
    wrong = run(Study.load("gusset-hot-spot", changes | {"probe.0.rule": "iiw-a"}))
    assert "along a free edge" in wrong.warnings[0]


def test_a_hot_spot_under_traffic_is_the_rule_on_its_points_histories():
    """At a trough's weld to the deck plate, where the stress is smooth enough for plain probes to read too."""
    points = [{"name": f"{d}", "at": [3000, 150 + d, 0], "direction": [0, 1, 0], "face": "bottom"} for d in (6.4, 16)]
    toe = {"name": "toe", "weld": ["deck", "trough 2 right web"], "at": [3000, 150, 0], "side": [0, 1, 0]}
    result = run(small_deck(probe=[toe, *points], traffic={"road": "FLM3", "offsets": 150, "wheels": "one_side"}))
    least = [result[f"probes.{name}.governing.FLM3.min"] for name in ("toe", "6.4", "16")]
    assert least[0] == pytest.approx(1.67 * least[1] - 0.67 * least[2], rel=0.01)
    assert result["probes.toe.governing.FLM3.face"] == "bottom"


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"weld": ["strip", "rob"]}, "toe.weld: no plate is named 'rob'; did you mean 'rib'"),
        ({"weld": ["strip"]}, "toe.weld: must name two plates"),
        ({"weld": ["strip", "strip"]}, "toe.weld: plates 'strip' and 'strip' do not meet"),
        ({"at": None}, "toe.at: is required, because the weld has no end"),
        ({"side": [0, 0, 1]}, "toe.side: no path leaves the weld in that direction"),
        ({"toe": 95}, "toe.weld: the path from .* leaves plate 'strip'"),
        ({"direction": [1, 0, 0]}, 'toe.direction: applies only to kind = "point"'),
        ({"rule": "iiw-c"}, "toe.rule: cannot be 'iiw-c'"),
    ],
)
def test_bad_hot_spots_are_named(changes, said):
    with pytest.raises(InputError, match=said):
        validate(tee().changed({f"probe.toe.{key}": value for key, value in changes.items()}))


@pytest.mark.parametrize("degrees", [65, 90])
def test_an_attachment_across_the_load_is_read_across_its_ends(degrees):
    x, y = 40 * np.cos(np.radians(degrees)), 40 * np.sin(np.radians(degrees))
    corners = [[400 - x, -y, -60], [400 + x, y, -60], [400 + x, y, 60], [400 - x, -y, 60]]
    result = run(Study.load("gusset-hot-spot", {"model.plate.gusset.corners": corners}))
    assert 0.95 < result["scf.gusset end.static.pull"] < 1.25
    assert "shows no stress concentration" in result.warnings[0]


def test_a_stress_along_the_toe_is_pointed_out():
    result = run(Study.load("gusset-hot-spot", {"probe.0.at": [400, 0, 0], "probe.0.factor": 1.3}))
    assert "far larger stress along the weld toe" in result.warnings[0]


def test_dnvs_rule_on_a_finer_mesh_than_its_own_draws_a_warning():
    assert not run(tee(rule="dnv-b", factor=1.3)).warnings
    assert "is calibrated on elements of 10 mm" in run(tee(rule="dnv-b", factor=1.3, size=5)).warnings[0]


@pytest.mark.parametrize("x", [325, 475])
def test_the_nominal_section_at_a_toe_is_that_in_front_of_it(x):
    result = run(Study.load("gusset-hot-spot", {"probe.0.at": [x, 0, 0], "scf.0.nominal": "average"}))
    assert (result["scf.gusset end.nominal.static.pull"], result.warnings) == (pytest.approx(100, rel=1e-5), ())
