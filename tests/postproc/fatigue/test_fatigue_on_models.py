"""Details whose stress comes from a shell model."""

import numpy as np
import pytest
from girders import SIMPLE, box
from studies import cantilever, probe, small_deck

from boxgirder.core import InputError
from boxgirder.pipeline import run, validate
from boxgirder.postproc.fatigue import SNCurve

DETAIL = {"name": "A", "category": 36, "gamma_mf": 1}


def deck(offsets, detail=DETAIL, **more):
    return run(
        small_deck(
            traffic={"road": "FLM4", "wheels": "one_side", "direction": "+x", "offsets": offsets, **more},
            detail=[detail],
        )
    )


def test_wander_is_the_weighted_damage_of_five_lines():
    alone = [deck(offset)["details.A.damage.road"] for offset in (-100, 0, 100, 200, 300)]
    assert deck(100, wander=True)["details.A.damage.road"] == pytest.approx(
        np.dot(alone, [0.07, 0.18, 0.5, 0.18, 0.07])
    )
    assert alone[1] > 2 * alone[4]


def test_a_probe_takes_global_ranges_and_a_factor_from_the_same_study():
    probes = [{"name": "A", "at": "A"}, {"name": "near", "at": "A", "distance": 500}]
    scf = [{"name": "f", "probe": "A", "nominal": {"kind": "probe", "name": "near"}}]
    source = {"kind": "ranges", "ranges": {"FLM2": 10}, "scf": "f"}
    study = small_deck(probe=probes, scf=scf, detail=[DETAIL | {"source": source, "checks": "unlimited_life"}])
    result = run(study.changed({"traffic.lorry_by_lorry": True}))
    range_at_a, other = (result[f"probes.{name}.range.FLM2"] for name in ("A", "near"))
    assert result["details.A.unlimited_life.stress_range"] == pytest.approx(range_at_a + 10 * range_at_a / other)
    with pytest.raises(InputError, match="already includes this concentration"):
        validate(study.changed({"detail.A.scf": "f"}))


@pytest.fixture(scope="module")
def span():
    """A slender box, 8 m long and wide enough for a lorry, with its bottom flange's line by beam theory."""
    points = {"A": [-1500, 0], "B": [1500, 0], "C": [400, -400], "D": [-400, -400]}
    changes = {"model.section.points": points, "model.bays": 16, "mesh.size": 250}
    return box(
        end=SIMPLE, probe=[probe("p", (8500, 0, -400), size=100)], scf=[{"name": "p", "nominal": "beam"}], **changes
    )


def test_flm1_on_a_model_is_statics(span):
    result = run(span.changed({"traffic": {"road": "FLM1"}}))
    section, peak = result["section"], 8500 * 7500 / 16000
    # The axle at the section is spread over its 400 mm, which takes 50 mm from the ordinate.
    moment = 210e3 * (peak - 50 + peak * 7300 / 8500) + 2.7e-3 * 3000 * peak * 8000
    assert result["scf.p.nominal.range.FLM1"] == pytest.approx(
        moment * (400 + section["centroid"][1]) / section["iy"], rel=0.005
    )


def test_halving_the_step_changes_no_range(span):
    traffic = {"mix": "standard", "tracks": 200, "road": ["FLM2", "FLM3", "FLM4"]}
    for study in (
        span.changed({"traffic": traffic, "scf": None}),
        small_deck(traffic=traffic | {"wheels": "one_side"}),
    ):
        usual, finer = (
            next(iter(run(study.changed({"traffic.step": step}))["probes"].values()))["range"] for step in (10, 5)
        )
        assert len(usual) == 11
        assert usual == pytest.approx(finer, rel=0.005)


def test_a_probe_under_trains_has_the_damage_of_its_own_influence_line(span):
    traffic = {"preset": "messina", "tracks": [0, 0], "counting": "rainflow", "direction": "+x"}
    shell = run(span.changed({"traffic": traffic, "detail": [DETAIL | {"name": "p"}]}))
    section = shell["section"]
    peak = 1000 * 8500 * 7500 / 16000 * (400 + section["centroid"][1]) / section["iy"] * shell["scf.p.range.EN5"]
    line = {"kind": "line", "part": "local", "tracks": [1, 2], "x": [0, 8500, 16000], "mpa_per_kn": [0, peak, 0]}
    beam = run(span.changed({"traffic": traffic, "scf": None, "detail": [DETAIL | {"source": line}]}))
    for key in ("track1", "track2", "meetings"):
        assert shell[f"details.p.damage.{key}"] == pytest.approx(beam[f"details.A.damage.{key}"], rel=0.05)
    assert any("lacks a stress under 'FLM2', 'FLM3'" in warning for warning in shell.warnings)


def test_a_shear_probe_and_a_spectrum_of_a_static_case():
    spectrum = {"name": "swing", "case": "tip", "factors": [2, 1], "cycles": [1e3, 1e5]}
    changes = {"load.0.force": [0, -30000, 0], "probe": [probe("middle", (500, 0, 0), shear=True, size=5)]}
    result = run(cantilever(**changes, detail=[{"name": "middle", "type": "8.1/6", "spectrum": spectrum}]))
    assert abs(result["probes.middle.stress.tip"]) == pytest.approx(1.5 * 30000 / 1000, rel=0.01)
    ranges = 1.35 * abs(result["probes.middle.stress.tip"]) * np.array([2, 1])
    assert result["details.middle.damage.total"] == pytest.approx(SNCurve(100, "shear").damage(ranges, [1e3, 1e5]))


def test_a_hot_spot_category_on_a_nominal_stress_is_pointed_out():
    assert "which is unsafe" in validate(small_deck(detail=[{"name": "A", "type": "B.1/4"}]))[0]
    with pytest.raises(InputError, match="say where the traffic crosses the model"):
        validate(small_deck(traffic={"preset": "messina"}))
