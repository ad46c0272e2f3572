"""A probe's influence surface from Python, against closed forms, direct solutions and runs with [traffic]."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from studies import cantilever, plates, probe, rectangle, small_deck

from boxgirder.core import InputError
from boxgirder.pipeline import MissingResultError, Study, open_results, run
from boxgirder.postproc.traffic import Lorry, probe_surfaces

MODULUS = 100 * 10**2 / 6
CRANE = {"name": "crane", "axle_loads": ["120 kN", "60 kN"], "spacings": ["1.3 m"], "patch": [100, 80]}
CRANE_AS_IN_A_FILE = {
    "wheels": {"small": {"length": 100, "width": 80}},
    "models": {
        "crane": {
            "use": "damage",
            "lorries": [{"name": "crane", "loads_kn": [120, 60], "spacings": [1300], "wheels": ["small", "small"]}],
        }
    },
}


def under_one_kilonewton(study, point):
    return run(study.changed({"load": [{"case": "unit", "box": [point, point], "force": [0, 0, -1000]}]}))


@pytest.fixture(scope="module")
def strip():
    return run(cantilever(load=None)).influence["middle"]


def test_the_surface_of_a_cantilever_is_the_lever_arm_over_the_modulus(tmp_path):
    fresh = run(cantilever(load=None), tmp_path, report=False)
    xs = np.array([[100.0, 333.3], [777.7, 1000.0]])
    for outputs in (fresh, open_results(tmp_path), run(cantilever(load=None), cache=False)):
        assert_allclose(outputs.influence["middle"].at(xs, 13), 1000 * (xs - 500).clip(0) / MODULUS, atol=0.1)


def test_a_run_that_neither_writes_nor_reads_a_surface_does_not_solve_it(monkeypatch):
    solved = []
    solve = probe_surfaces.downward_ordinates
    monkeypatch.setattr(probe_surfaces, "downward_ordinates", lambda *given: solved.append(1) or solve(*given))
    result = run(cantilever())
    assert (list(result.influence), solved) == (["middle"], [])
    result.influence["middle"].cross(CRANE, wheels="one_side")
    result.influence["middle"].at(0, 0)
    assert solved == [1]


def test_points_off_the_roadway_have_no_value(strip):
    assert np.isnan(strip.at([-1, 1001, 900, np.nan, np.inf], [0, 0, 51, 0, 0])).all()
    assert strip.at([1001, 1000], 50, outside=0) == pytest.approx([0, 300], abs=0.1)
    assert isinstance(strip.at(900, 0), float)
    assert strip.at([], []).shape == (0,)
    assert strip.at(np.zeros((3, 1)), np.zeros(4)).shape == (3, 4)


@pytest.mark.long
@pytest.mark.parametrize(
    ("study", "name"),
    [
        (Study.load("gusset-hot-spot", {"mesh.size": 40, "scf": None}), "gusset end"),
        (Study.load("plate-with-hole", {"mesh.size": 50, "scf": None}), "hole"),
        (cantilever(submodel={"box": [[400, -60, -50], [600, 60, 50]], "size": 20}), "middle"),
    ],
    ids=["hot spot", "edge", "submodel"],
)
def test_an_ordinate_is_the_stress_under_a_point_load(study, name, tmp_path):
    run(study, tmp_path, report=False)
    surface = open_results(tmp_path).influence[name]
    corner = surface.points[(surface.points @ [1, 1]).argmax()]
    direct = under_one_kilonewton(study, [*corner, 0])
    assert direct.influence[name].at(*corner) == pytest.approx(direct.probes[name].stress["unit"], rel=1e-5)
    assert surface.at(*corner) == pytest.approx(direct.probes[name].stress["unit"], rel=1e-5)
    # On the border of a sub-model, a point has one value on the coarse mesh and another on the fine mesh.
    is_inner = ~np.isin(surface.points[:, 0], [400, 600])
    side = max(surface.sides)
    assert_allclose(surface.at(*surface.points[is_inner].T, side=side), surface.ordinates[side, is_inner], atol=1e-4)


@pytest.mark.long
def test_a_hole_is_off_the_roadway_and_a_costly_edge_is_stored_only_if_it_was_read(tmp_path, monkeypatch):
    monkeypatch.setattr(probe_surfaces, "_MOST_UNASKED_WORK", 0)
    fresh = run(Study.load("plate-with-hole", {"mesh.size": 50}), tmp_path, report=False)
    with pytest.raises(MissingResultError, match="free edge"):
        open_results(tmp_path).influence["hole"]
    ordinates = fresh.influence["hole"].at([400, 700], 0)
    assert list(np.isnan(ordinates)) == [True, False]
    fresh.write(tmp_path, report=False)
    assert_array_equal(open_results(tmp_path).influence["hole"].at([400, 700], 0), ordinates)


def test_a_crossing_of_a_cantilever_follows_the_lever_arm(strip):
    crossing = strip.cross(Lorry(**CRANE), wheels="one_side", direction="+x")
    assert np.interp([800, 2100], crossing.positions, crossing.history) == pytest.approx(
        [60e3 * 300 / MODULUS, 30e3 * 300 / MODULUS], rel=1e-3
    )
    assert crossing.range == pytest.approx(60e3 * 450 / MODULUS, rel=1e-3)
    assert (crossing.history[0], crossing.history[-1], crossing.warnings) == (0, 0, ())
    assert "25 % of the path" in strip.cross(CRANE, y="3 cm", wheels="one_side").warnings[0]


@pytest.mark.parametrize(
    "own_vehicle", [{"vehicle": [CRANE]}, {"vehicle": Lorry(**CRANE)}, {"loads": CRANE_AS_IN_A_FILE}]
)
def test_a_vehicle_in_the_study_gives_the_range_of_a_crossing(own_vehicle, strip, tmp_path):
    result = run(cantilever(traffic={"road": "crane", "wheels": "one_side", **own_vehicle}), tmp_path, report=False)
    stress_range = pytest.approx(result.probes["middle"].range["crane"], rel=1e-9)
    assert strip.cross(CRANE, wheels="one_side").range == stress_range
    assert open_results(tmp_path).influence["middle"].cross("crane", wheels="one_side").range == stress_range
    assert run(Study(result["study"])).probes["middle"].range["crane"] == stress_range


@pytest.mark.long
def test_crossings_give_what_a_run_with_traffic_gives(tmp_path):
    probes = [{"name": "A", "at": "A"}, {"name": "toe", "weld": ["deck", "diaphragm 2"], "at": [2000, 300, 0]}]
    study = small_deck(traffic=None, probe=probes, **{"mesh.size": 300, "model.troughs.count": 5})
    run(study, tmp_path, report=False)
    traffic = {"road": ["FLM1", "FLM2", "FLM3", "FLM4"], "rail": "EN5", "offsets": 150, "tracks": 150}
    driven = run(study.changed({"traffic": traffic}))
    for name, surface in open_results(tmp_path).influence.items():
        assert len(driven.probes[name].range) == 5
        for model, governing in driven[f"probes.{name}.governing"].items():
            crossing = surface.cross(model, y=150)
            assert (crossing.max, crossing.min) == pytest.approx((governing["max"], governing["min"]), rel=1e-6)
            assert (crossing.vehicle, crossing.side) == (governing["vehicle"], governing["side"])
            assert crossing.effective_range == pytest.approx(driven[f"probes.{name}.effective_range.{model}"], 1e-6)
        crossing = surface.cross("FLM3", y=150, direction="+x", side=driven[f"probes.{name}.governing.FLM3.side"])
        table = driven.tables[f"history-{name}-FLM3"]
        assert_allclose(crossing.history, table["FLM3 y=150 +x [MPa]"], atol=1e-5)


@pytest.mark.long
def test_a_whole_bridge_has_surfaces_without_traffic(tmp_path):
    whole = Study.load("continuous-girder")
    kept = {key: table for key, table in whole.data.items() if key in ("model", "probe")}
    run(Study(kept), tmp_path, report=False)
    driven = run(Study(kept | {"traffic": {"road": "FLM3", "offsets": 500}}))
    ((name, surface),) = open_results(tmp_path).influence.items()
    assert surface.cross("FLM3", 500).range == pytest.approx(driven.probes[name].range["FLM3"], rel=1e-6)
    assert_allclose(surface.at(*surface.points.T, side=0), surface.ordinates[0], atol=1e-9)


@pytest.mark.parametrize(
    ("vehicle", "options", "message"),
    [
        ("FLM33", {}, "vehicle: there is no load model, lorry or train 'FLM33'"),
        ("FLM3", {"wheels": "both_sides"}, "y: the wheel line at y = -1000 mm misses the roadway"),
        ("FLM1", {}, "wheels: must be"),
        ("FLM3", {"side": 7}, "has no side 7"),
        ("FLM3", {"step": 0}, "step: must be at least 1"),
        ("FLM3", {"direction": "x"}, "direction: cannot be"),
        (3, {}, "vehicle: must be a name"),
        ({"axle_loads": [120, 120], "spacings": [1300]}, {}, 'for kilonewtons write "120 kN"'),
        ({"axle_loads": [1e5, 1e5], "spacings": [1.3]}, {}, 'for metres write "1.3 m"'),
        ({"axle_loads": [1e5, 1e5]}, {}, "vehicle.spacings: must have one value fewer"),
    ],
)
def test_a_bad_crossing_is_refused(strip, vehicle, options, message):
    with pytest.raises(InputError, match=message):
        strip.cross(vehicle, **{"wheels": "one_side"} | options)


@pytest.mark.parametrize(
    ("traffic", "key"),
    [
        ({"road": "FLM3", "vehicle": CRANE}, "traffic.road"),
        ({"road": "flm3", "vehicle": CRANE | {"name": "flm3"}}, "traffic.vehicle.flm3.name"),
        ({"road": "FLM3", "loads": {"wheels": {"small": {"length": 100}}}}, "traffic.loads.wheels.small.width"),
    ],
)
def test_a_bad_vehicle_in_a_study_is_refused(traffic, key):
    with pytest.raises(InputError) as raised:
        run(cantilever(traffic=traffic))
    assert raised.value.key == key


@pytest.mark.parametrize(
    ("study", "reason"),
    [
        (cantilever(load=None, support=None), "support|mechanism|move"),
        (
            plates(rectangle("wall", (0, 0, 0), (400, 0, 0), (0, 0, 200)), probe=[probe("middle", (200, 0, 100))]),
            "road",
        ),
    ],
)
def test_a_model_that_can_have_no_surface_still_runs_and_says_why(study, reason, tmp_path):
    for outputs in (run(study, tmp_path, report=False), open_results(tmp_path)):
        with pytest.raises(MissingResultError, match=f"probe 'middle' has no influence surface: .*({reason})"):
            outputs.influence["middle"]


@pytest.mark.long
def test_the_plots_show_the_surface_and_the_history(strip, tmp_path):
    figure = strip.plot()
    figure.savefig(tmp_path / "surface.png")
    assert figure.axes[0].collections[0].zmax == pytest.approx(300, abs=0.1)
    crossing = strip.cross(CRANE, wheels="one_side")
    assert_array_equal(crossing.plot().axes[0].lines[-1].get_ydata(), crossing.history)
