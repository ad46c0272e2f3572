import pytest
from studies import ALL, cantilever, plates, probe, rectangle, small_deck

from boxgirder.core import InputError
from boxgirder.pipeline import run

PULLED = {
    "support": [{"box": [[0, 0, 0], [0, 200, 0]], "fix": ALL}],
    "load": [{"case": "pull", "box": [[800, 0, 0], [800, 200, 0]], "force": [200e3, 0, 0]}],
}
BASE = rectangle("base", (0, 0, 0), (800, 0, 0), (0, 200, 0))


def test_a_thickness_step_is_read_on_each_side_and_never_averaged():
    halves = [
        rectangle(name, (x, 0, 0), (400, 0, 0), (0, 200, 0), t) for name, x, t in (("thick", 0, 20), ("thin", 400, 10))
    ]
    at = (400, 100, 0)
    probes = [probe("worst", at), probe("by side", at, side=[-1, 0, 0]), probe("by plate", at, plate="thick")]
    result = run(plates(*halves, probe=probes, **PULLED).changed({"model.material.poisson_ratio": 0}))
    assert [result[f"probes.{item['name']}.stress.pull"] for item in probes] == pytest.approx([100, 50, 50])
    assert [side["stress"]["pull"] for side in result["probes.worst.sides"]] == pytest.approx([50, 100])


def test_faces_follow_the_top_rule():
    probes = [probe(face, (500, 0, 0), face) for face in ("top", "mid", "bottom")]
    result = run(cantilever(probe=probes))
    assert [result[f"probes.{item['name']}.stress.tip"] for item in probes] == pytest.approx([30, 0, -30], abs=1e-4)


def test_a_point_on_the_surface_without_a_face_is_pointed_out():
    result = run(cantilever(probe=[{"name": "p", "at": [500, 0, 5], "direction": [1, 0, 0]}]))
    assert "5 mm off the mid-surface" in result.warnings[0]


def test_the_end_of_a_gusset_is_singular():
    gusset = rectangle("gusset", (300, 100, 0), (200, 0, 0), (0, 0, 80))
    result = run(plates(BASE, gusset, probe=[probe("end", (500, 100, 0)), probe("away", (540, 100, 0))], **PULLED))
    assert result["probes.end.singular"]
    assert not result["probes.away.singular"]
    assert any("'end' is singular" in warning for warning in result.warnings)


def test_a_reentrant_corner_is_singular_and_a_rounded_one_is_not():
    corners = [[0, 0, 0], [800, 0, 0], [800, 100, 0], [400, 100, 0], [400, 200, 0], [0, 200, 0]]
    sharp = plates({"name": "step", "corners": corners, "thickness": 10}, probe=[probe("p", (400, 100, 0))], **PULLED)
    assert run(sharp)["probes.p.singular"]
    rounded = sharp.changed({"model.plate.step.radii": [0, 0, 0, 40, 0, 0], "probe.p.at": [440, 100, 0]})
    assert not run(rounded)["probes.p.singular"]


@pytest.mark.parametrize(
    "changes",
    [{"load.0.box": [[500, 0, 0], [500, 0, 0]]}, {"probe.0.at": [0, 50, 0]}],
    ids=["point load", "clamped corner"],
)
def test_loads_and_supports_make_singular_points(changes):
    assert run(cantilever(**changes))["probes.middle.singular"]


def test_a_crossing_of_welds_gets_no_fatigue_check():
    study = small_deck(probe=[{"name": "B", "at": "B", "distance": 0}], detail=[{"name": "B", "category": 80}])
    with pytest.raises(InputError, match=r"detail\.B\.probe: probe 'B' lies at a crossing of welds"):
        run(study)


def test_reading_across_a_tee_is_pointed_out():
    stiffener = rectangle("stiffener", (400, 0, 0), (0, 200, 0), (0, 0, 80))
    probes = [probe("across", (400, 100, 0)), probe("along", (400, 100, 0), direction=(0, 1, 0), plate="base")]
    (warning,) = run(plates(BASE, stiffener, probe=probes, **PULLED)).warnings
    assert "'across' reads across a welded attachment" in warning
