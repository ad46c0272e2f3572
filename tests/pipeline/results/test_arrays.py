"""A result's mesh, displacements, stresses and reactions as arrays: fresh, opened, and from a release's folder."""

import json
import shutil
from pathlib import Path

import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from studies import cantilever, plates, rectangle

from boxgirder.core import InputError
from boxgirder.pipeline import MissingResultError, Study, converge, mesh, open_results, run

RELEASED = Path(__file__).parents[2] / "released" / "format-1" / "run"
MESH_ARRAYS = ("nodes", "elements", "plate", "thickness", "centres", "areas", "axes", "beams")
TIP = {"case": "tip", "box": [[1000, -50, 0], [1000, 50, 0]], "force": [0, 0, -100]}
HEAT = {"case": "heat", "temperature": 20}


def assert_alike(fresh, opened):
    for name in MESH_ARRAYS:
        assert_array_equal(getattr(opened.mesh, name), getattr(fresh.mesh, name), err_msg=name)
    assert (opened.mesh.plates, opened.mesh.beam_names) == (fresh.mesh.plates, fresh.mesh.beam_names)
    assert list(opened.displacements) == list(fresh.displacements) != []
    for case, displacements in fresh.displacements.items():
        assert displacements.shape == (len(fresh.mesh.nodes), 6)
        assert_array_equal(opened.displacements[case], displacements)
        for support, by_case in fresh.reactions.items():
            assert_array_equal(opened.reactions[support][case], by_case[case])
    for case in fresh.stresses if len(fresh.mesh.elements) else ():
        fresh_stresses, opened_stresses = fresh.stresses[case], opened.stresses[case]
        for face in ("top", "mid", "bottom"):
            for component in ("xx", "yy", "xy", "von_mises"):
                assert_allclose(opened_stresses[face][component], fresh_stresses[face][component], 1e-6, 1e-8)
    assert list(opened.influence) == list(fresh.influence)
    for name, surface in fresh.influence.items():
        assert_array_equal(opened.influence[name].at(*surface.points.T), surface.at(*surface.points.T))


def as_a_release_stored_it(folder):
    """Take away what the release 72b16c1 did not write."""
    results = json.loads((folder / "results.json").read_text(encoding="utf-8"))
    for key in ("checksums", "reactions"):
        results.pop(key, None)
    results["files"].remove("arrays.npz")
    (folder / "arrays.npz").unlink()
    (folder / "results.json").write_text(json.dumps(results), encoding="utf-8")
    return open_results(folder)


def test_the_arrays_of_a_cantilever_are_those_of_beam_theory():
    result = run(cantilever(**{"support.0.name": "wall"}))
    stiffness = 210_000 * 100 * 10**3 / 12
    tip = result.displacements["tip"][result.mesh.nearest_node([1000, 0, 0])]
    assert tip[2] == pytest.approx(-100 * 1000**3 / 3 / stiffness, rel=1e-3)
    assert tip[4] == pytest.approx(100 * 1000**2 / 2 / stiffness, rel=1e-3)
    assert_allclose(result.reactions["wall"]["tip"], [0, 0, 100, 0, -100_000, 0], atol=1e-3)

    stresses = result.stresses["tip"]
    bending = 100 * (1000 - result.mesh.centres[:, 0]) / (100 * 10**2 / 6)
    assert_allclose(stresses.top.xx, bending, atol=0.1)
    assert_allclose(stresses.bottom.min_principal, -bending, atol=0.1)
    assert_allclose(stresses["top"]["max_principal"], bending, atol=0.1)
    assert_allclose(stresses.mid.von_mises, 0, atol=1e-6)
    assert result.mesh.areas[result.mesh.on_plates("str*")].sum() == pytest.approx(100_000)


def test_stresses_are_not_averaged_across_plates():
    material = {"poisson_ratio": 0}
    thin = rectangle("thin", (0, 0, 0), (200, 0, 0), (0, 100, 0), thickness=10, material=material)
    thick = rectangle("thick", (200, 0, 0), (200, 0, 0), (0, 100, 0), thickness=20, material=material)
    support = {"box": [[0, 0, 0], [0, 100, 0]], "fix": "all"}
    pull = {"case": "pull", "box": [[400, 0, 0], [400, 100, 0]], "force": [10_000, 0, 0]}
    result = run(plates(thin, thick, support=[support], load=[pull]))
    assert set(result.mesh.thickness[result.mesh.on_plates("thick")]) == {20}
    assert_allclose(result.stresses["pull"].mid.xx, 100 / result.mesh.thickness, rtol=1e-5)


def test_an_opened_folder_has_the_stresses_of_cases_that_the_study_does_not_show(tmp_path):
    held_at_both_ends = [{"box": [[x, -50, 0], [x, 50, 0]], "fix": "all"} for x in (0, 1000)]
    fresh = run(cantilever(load=[HEAT], support=held_at_both_ends, fields=[]), tmp_path, report=False)
    opened = open_results(tmp_path)
    assert_alike(fresh, opened)
    assert np.median(opened.stresses["heat"].mid.xx) == pytest.approx(-210_000 * 12e-6 * 20, rel=0.03)


def test_cases_whose_names_become_alike_in_a_file_are_kept_apart(tmp_path):
    loads = [TIP | {"case": case, "force": [0, 0, force]} for case, force in (("a b", -1), ("a/b", -2), ("A_b", -3))]
    fresh = run(cantilever(load=loads, fields=["A_b", "a b"]), tmp_path, report=False)
    assert_alike(fresh, open_results(tmp_path))
    with pytest.raises(MissingResultError, match="too much like it"):
        as_a_release_stored_it(tmp_path).displacements["a/b"]


def test_triangles_among_quadrilaterals_keep_their_stresses(tmp_path):
    points = [[x, y, 0.0] for x in (0, 100, 200, 300) for y in (0, 100)]
    cells = [("triangle", [[0, 2, 3], [0, 3, 1]]), ("quad", [[2, 4, 5, 3], [4, 6, 7, 5]])]
    meshio.write(tmp_path / "strip.vtu", meshio.Mesh(points, cells, cell_data={"group": [[1, 1], [2, 2]]}))
    material = {"poisson_ratio": 0}
    study = {
        "model": {"kind": "mesh", "file": tmp_path / "strip.vtu", "array": "group", "groups": {"1": 10, "2": 20}},
        "support": [{"box": [[0, 0, 0], [0, 100, 0]], "fix": "all"}],
        "load": [{"case": "pull", "box": [[300, 0, 0], [300, 100, 0]], "force": [10_000, 0, 0]}],
        "fields": [],
    }
    fresh = run(Study(study).changed({"model.material": material}), tmp_path / "out", report=False)
    assert_alike(fresh, open_results(tmp_path / "out"))
    assert_array_equal(fresh.mesh.thickness, [20, 20, 10, 10])
    assert_allclose(fresh.stresses["pull"].mid.xx, [5, 5, 10, 10], rtol=0.1)


@pytest.mark.parametrize(
    "make",
    [
        pytest.param(lambda: cantilever(submodel={"box": [[400, -60, -50], [600, 60, 50]], "size": 20}), id="submodel"),
        pytest.param(lambda: Study.load("cable-stayed-deck"), id="whole bridge", marks=pytest.mark.long),
        pytest.param(lambda: Study.load("box-girder", {"mesh.size": 600}), id="girder", marks=pytest.mark.long),
    ],
)
def test_a_fresh_result_a_cached_one_and_an_opened_one_agree(make, tmp_path):
    fresh = run(make(), tmp_path, report=False)
    opened = open_results(tmp_path)
    assert_alike(fresh, opened)
    cached = run(make())
    assert cached["cache.solutions.computed"] == 0
    assert_alike(cached, opened)


@pytest.mark.long
def test_a_converged_result_has_the_arrays_of_its_finest_mesh(tmp_path):
    fresh = converge(cantilever(**{"mesh.size": 100}), tmp_path, report=False)
    assert (
        len(fresh.mesh.elements) == fresh["mesh.elements"] > len(mesh(cantilever(**{"mesh.size": 100})).mesh.elements)
    )
    assert_alike(fresh, open_results(tmp_path))


@pytest.mark.long
def test_pyvista_gets_the_same_grid_from_a_fresh_result_and_an_opened_one(tmp_path):
    beam = {"name": "prop", "start": [1000, 0, 0], "end": [1000, 0, -200]}
    beam["section"] = {"area": 100, "iy": 1e3, "iz": 1e3, "j": 1e3}
    fresh = run(cantilever(beam=[beam]), tmp_path, report=False)
    assert set(fresh.mesh.beam_names) == {"prop"}
    assert_alike(fresh, open_results(tmp_path))
    fresh_grid, opened_grid = fresh.to_pyvista(), open_results(tmp_path).to_pyvista()
    assert set(fresh_grid.array_names) == set(opened_grid.array_names)
    for grid in (fresh_grid, opened_grid):
        assert_array_equal(grid.points, fresh.mesh.nodes)
        assert grid.n_cells == len(fresh.mesh.elements) + len(fresh.mesh.beams)
        assert_array_equal(grid["displacement.tip"], fresh.displacements["tip"][:, :3])
        assert_allclose(grid["stress.tip.top.xx"][: len(fresh.mesh.elements)], fresh.stresses["tip"].top.xx, 1e-6)
        grid.points += 1
    assert fresh.mesh.nodes[:, 0].min() == 0


def test_a_users_changes_do_not_reach_the_result():
    result = run(cantilever())
    result.displacements["tip"][:] = 0
    assert result.displacements["tip"].any()
    with pytest.raises(ValueError, match="read-only"):
        result.mesh.thickness[0] = 1


def test_what_a_result_does_not_have_is_an_error():
    result = run(cantilever())
    with pytest.raises(MissingResultError, match=r"^there is no load case 'tipp'.*'tip'"):
        result.displacements["tipp"]
    assert result.influence.get("nowhere") is None
    with pytest.raises(KeyError, match="no face 'middle'"):
        result.stresses["tip"]["middle"]
    with pytest.raises(InputError, match="no plate is named 'web'"):
        result.mesh.on_plates("web")
    with pytest.raises(InputError, match="three numbers"):
        result.mesh.nearest_node([0, 0])
    assert dict(mesh(cantilever()).displacements) == {}


def test_a_study_without_a_model_has_no_mesh(tmp_path):
    detail = {"name": "a", "category": 71, "spectrum": {"name": "b", "ranges": [50], "cycles": [1e6]}}
    for outputs in (run(Study({"detail": [detail]}), tmp_path, report=False), open_results(tmp_path)):
        with pytest.raises(MissingResultError, match="no mesh"):
            outputs.mesh  # noqa: B018
        assert (dict(outputs.displacements), dict(outputs.reactions), dict(outputs.influence)) == ({}, {}, {})


def test_arrays_of_another_run_are_never_mixed_in(tmp_path):
    run(cantilever(), tmp_path, report=False)
    earlier = open_results(tmp_path)
    assert earlier.displacements["tip"].any()
    run(cantilever(**{"load.0.force": [0, 0, -200], "probe.middle.face": "bottom"}), tmp_path, report=False)
    for read in (lambda: earlier.displacements["tip"], lambda: earlier.influence["middle"], earlier.to_pyvista):
        with pytest.raises(MissingResultError, match="open the folder again"):
            read()


def test_stored_arrays_are_listed_and_are_never_unpickled(tmp_path):
    run(cantilever(), tmp_path, report=False)
    results = open_results(tmp_path).data
    assert "arrays.npz" in results["checksums"]
    with np.load(tmp_path / "arrays.npz", allow_pickle=False) as archive:
        assert {archive[name].dtype.kind for name in archive} <= set("fiub")

    del results["checksums"]
    (tmp_path / "results.json").write_text(json.dumps(results), encoding="utf-8")
    np.savez(tmp_path / "arrays.npz", index=np.array([{}], object))
    with pytest.raises(MissingResultError, match="cannot be read"):
        open_results(tmp_path).influence["middle"]


def test_a_folder_without_the_file_of_arrays_gives_what_its_other_files_hold(tmp_path):
    fresh = run(cantilever(load=[TIP, HEAT], fields=["tip"]), tmp_path, report=False)
    released = as_a_release_stored_it(tmp_path)
    for name in MESH_ARRAYS:
        assert_array_equal(getattr(released.mesh, name), getattr(fresh.mesh, name))
    assert released.mesh.plates == ("strip",)
    assert_array_equal(released.displacements["heat"], fresh.displacements["heat"])
    assert_allclose(released.stresses["tip"].top.xx, fresh.stresses["tip"].top.xx, rtol=1e-6)
    with pytest.raises(MissingResultError, match="does not hold the stresses of 'heat'"):
        released.stresses["heat"]
    with pytest.raises(MissingResultError, match=r"only under \[traffic\]"):
        released.influence["middle"]


def test_a_folder_without_the_file_of_arrays_gives_the_surfaces_of_its_traffic(tmp_path):
    traffic = {"road": "FLM3", "wheels": "one_side"}
    fresh = run(cantilever(traffic=traffic), tmp_path, report=False)
    surface = as_a_release_stored_it(tmp_path).influence["middle"]
    assert surface.at(810, 7) == pytest.approx(fresh.influence["middle"].at(810, 7), rel=1e-7)
    crossing = surface.cross("FLM3", wheels="one_side", surfacing=0)
    assert crossing.range == pytest.approx(fresh.probes["middle"].range["FLM3"], rel=1e-7)
    with pytest.raises(InputError, match="surfacing: is required"):
        surface.cross("FLM3", wheels="one_side")


def test_the_released_folder_says_what_it_lacks(tmp_path):
    released = open_results(shutil.copytree(RELEASED, tmp_path / "run"))
    assert (list(released.displacements), list(released.influence)) == (["tip"], ["middle"])
    for read in (lambda: released.mesh, lambda: released.displacements["tip"], lambda: released.stresses["tip"]):
        with pytest.raises(MissingResultError, match=r"model\.vtu is missing"):
            read()
    with pytest.raises(MissingResultError, match="reaction of each support"):
        released.reactions  # noqa: B018
    with pytest.raises(MissingResultError, match="no influence surface"):
        released.influence["middle"]
