import subprocess
import sys

import numpy as np
import pytest
from grids import grid_mesh, held, nodal_areas
from studies import small_deck

from boxgirder.core import AnalysisError
from boxgirder.pipeline import run
from boxgirder.postproc.stress.readings import readings_at
from boxgirder.postproc.stress.recovery import stress_functionals
from boxgirder.solvers.opensees import model as _opensees_model
from boxgirder.solvers.opensees import solver as _opensees
from boxgirder.solvers.opensees.solver import OpenSeesSolver
from boxgirder.solvers.sparse.solver import SparseSolver

pytestmark = pytest.mark.usefixtures("opensees")


@pytest.mark.long
def test_solvers_agree_on_a_deck():
    """With cut-outs, curved corners, triangles, springs, and diaphragms whose normal is the global x axis."""
    wheel = {"case": "wheel", "box": [[2800, -200, 0], [3200, 200, 0]], "force": [0, 0, "-60 kN"]}
    study = small_deck(
        **{
            "model.diaphragm.cutout": "free",
            "model.diaphragm.spring": "500 kN/mm",
            "model.troughs.corner_radius": 30,
            "mesh.size": 70,
            "load": [wheel, {"case": "weight", "self_weight": True}],
            "probe": [
                {"name": "A", "at": "A"},
                {"name": "B", "at": "B", "distance": 100},
                {"name": "C", "at": "C"},
                {"name": "deck", "at": [3000, 0, 0], "direction": [0, 1, 0], "face": "bottom"},
            ],
        }
    )
    ours, theirs = run(study), run(study, solver="opensees")
    assert theirs["solver"].startswith("opensees")
    for case in ("wheel", "weight"):
        assert theirs[f"cases.{case}.max_displacement"] == pytest.approx(
            ours[f"cases.{case}.max_displacement"], rel=0.02
        )
        assert theirs[f"cases.{case}.imbalance"] < 1e-6
    for name in ("A", "B", "C", "deck"):
        for key in ("range", "stress.wheel", "displacement.wheel.2"):
            assert theirs[f"probes.{name}.{key}"] == pytest.approx(ours[f"probes.{name}.{key}"], rel=0.02), (name, key)


@pytest.fixture
def wall():
    """A cantilever across x, loaded in and out of its plane."""
    mesh, u, _ = grid_mesh(lambda u, v: (0, 1000 * u, 200 * v), 40, 8, 10.0)
    loads = np.zeros((1, len(mesh.nodes), 6))
    loads[0, :, :3] = np.outer(nodal_areas(mesh), [1e-3, 0.02, 0.03])
    return held(mesh, (u == 0, "ux uy uz rx ry rz")), loads


def test_our_stress_is_what_opensees_itself_reports(wall):
    system, loads = wall
    mesh, element = system.mesh, 12 * 8 + 1
    readings = [readings_at(mesh, mesh.centres[element], (0, 1, 0), face)[0] for face in ("mid", "top")]
    with SparseSolver().factorise(system) as factorised:
        middle, top = stress_functionals(mesh, readings) @ factorised.static(loads).displacements.ravel()
    with OpenSeesSolver().factorise(system) as child:
        child.static(loads)
        (resultants,) = child.element_stresses(np.array([element]))
    assert resultants[0] / 10 == pytest.approx(middle, rel=0.01)
    assert 6 * resultants[3] / 10**2 == pytest.approx(top - middle, rel=0.01)


def test_a_load_case_leaves_no_trace_on_the_next(wall):
    system, loads = wall
    other = np.random.default_rng(0).normal(size=loads.shape)
    with OpenSeesSolver().factorise(system) as child:
        first, _, again = child.static(np.concatenate([loads, 100 * other, loads])).displacements
    np.testing.assert_allclose(again, first, atol=1e-7 * abs(first).max())


def test_it_needs_no_system_blas():
    script = (
        f"import runpy; runpy.run_path({_opensees_model.__file__!r})['load_opensees']();"
        "print(*{line.split()[-1] for line in open('/proc/self/maps') if 'libblas' in line or 'liblapack' in line})"
    )
    if sys.platform != "linux":
        pytest.skip("only the Linux wheel has this fault")
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert loaded
    assert all("openseespylinux" in path for path in loaded)


def test_a_dying_child_is_an_error_not_our_death(wall, monkeypatch):
    script = """import sys; print('{"version": "0"}', flush=True); input(); sys.exit("bad axis")"""
    monkeypatch.setattr(_opensees, "CHILD", [sys.executable, "-c", script])
    with pytest.raises(AnalysisError, match="status 1: bad axis"), OpenSeesSolver().factorise(wall[0]):
        pass
