"""Buckling factors and frequencies, against classical solutions and CalculiX."""

import subprocess

import numpy as np
import pytest
from studies import needs, plates, rectangle

from boxgirder.pipeline import Study, export, run

E, NU, DENSITY = 210000, 0.3, 7.85e-9
THICKNESS, WIDTH = 4, 1000
RIGIDITY = E * THICKNESS**3 / 12 / (1 - NU**2)
EULER = np.pi**2 * RIGIDITY / THICKNESS / WIDTH**2


def panel(length, stress, size=62.5, **model):
    model = {"kind": "stiffened_panel", "length": length, "width": WIDTH, "thickness": THICKNESS} | model
    return Study({"model": model, "mesh": {"size": size}, "load": [{"case": "c", "stress": stress}], "buckling": {}})


# Timoshenko and Gere, Theory of Elastic Stability, chapter 9.
CLASSICAL = {
    "compression": (panel(1000, {"xx": -1}), 4.0),
    "bending": (panel(2000, {"xx": [-1, 1]}), 23.9),
    "shear": (panel(1000, {"xy": 1}), 9.34),
    "outstand": (panel(5000, {"xx": -1}, 125, edges={"far": "free"}), 6 * (1 - NU) / np.pi**2 + 1 / 25),
    "biaxial": (panel(1000, {"xx": -1, "yy": -1}), 2.0),
    "long biaxial": (panel(2000, {"xx": -1, "yy": -0.5}), 1.25**2 / 0.75),
    "held by tension": (panel(1000, {"xx": -1, "yy": 1}), 25 / 3),
    "clamped sides": (panel(2000, {"xx": -1}, edges={"near": "clamped", "far": "clamped"}), 6.97),
}


@pytest.mark.parametrize("name", CLASSICAL)
def test_the_classical_coefficients(name):
    study, coefficient = CLASSICAL[name]
    result = run(study)
    assert result["buckling.c"][0] / EULER == pytest.approx(coefficient, rel=0.02)
    assert result["buckling.c"] == sorted(result["buckling.c"])


def test_the_error_falls_with_the_square_of_the_size():
    errors = [
        run(panel(1000, {"xx": -1}, size, thickness=0.4))["buckling.c"][0] / EULER * 100 - 4 for size in (250, 125)
    ]
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.1)


@pytest.mark.parametrize("backend", ["pardiso", "cholmod", "splu"])
def test_every_backend_finds_the_lowest_and_both_of_a_pair(backend):
    if backend == "pardiso":
        pytest.importorskip("pypardiso")
    buckling_factors = run(panel(1000, {"xx": -1, "yy": -1}).changed({"solver.backend": backend}))["buckling.c"]
    assert np.divide(buckling_factors, EULER) == pytest.approx([2, 5, 5], rel=0.02)


def test_tension_alone_has_no_factor_and_a_coarse_mesh_is_named():
    pulled, coarse = run(panel(1000, {"xx": 1}, 125)), run(panel(1000, {"xy": 1}, 250))
    assert (pulled["buckling.c"], pulled.warnings) == ([], ("case 'c' has no buckling modes on this mesh",))
    assert coarse["buckling.c"][0] / EULER > 1.05 * 9.34
    assert "elements in a half wave" in coarse.warnings[0]


def strut(**tables):
    """2000 x 60 x 20, clamped at one end. It bends out of its plane, and then in it."""
    bar = rectangle("bar", (0, -30, 0), (2000, 0, 0), (0, 60, 0), 20, material={"poisson_ratio": 0})
    return plates(bar, size=30, support=[{"box": [[0, -30, 0], [0, 30, 0]], "fix": "all"}], **tables)


def test_eulers_strut_in_shells_about_both_axes():
    load = [{"case": "push", "box": [[2000, -30, 0], [2000, 30, 0]], "force": [-1000, 0, 0]}]
    weak = np.pi**2 * E * 60 * 20**3 / 12 / 4000**2 / 1000
    assert run(strut(load=load, buckling={}))["buckling.push"] == pytest.approx([weak, 9 * weak, 9 * weak], rel=0.02)


def with_beam(**tables):
    """The same bar as a beam, on a stub of plate."""
    stub = rectangle("stub", (-100, -50, 0), (100, 0, 0), (0, 100, 0))
    beam = {"name": "bar", "start": [0, 0, 0], "end": [2000, 0, 0], "section": {"width": 40, "depth": 20}}
    support = {"box": [[-100, -50, 0], [0, 50, 0]], "fix": "all"}
    return plates(stub, beam=[beam], support=[support], **tables)


def test_eulers_strut_as_a_beam():
    load = [{"case": "push", "box": [[2000, 0, 0], [2000, 0, 0]], "force": [-1000, 0, 0]}]
    weak = np.pi**2 * E * 40 * 20**3 / 12 / 4000**2 / 1000
    buckling_factors = run(with_beam(load=load, buckling={}))["buckling.push"]
    assert buckling_factors == pytest.approx([weak, 4 * weak, 9 * weak], rel=0.002)


def test_a_held_plate_buckles_when_warmed():
    held = [{"box": [[x, 0, 0], [x, WIDTH, 0]], "fix": ["ux"]} for x in (0, 1000)]
    warm = panel(1000, {}).changed({"load": [{"case": "c", "temperature": 1}], "support": held})
    assert run(warm)["buckling.c"][0] == pytest.approx(4 * EULER / (E * 12e-6), rel=0.02)


def test_frequencies_of_a_plate_with_and_without_a_load_on_it():
    study = panel(1500, {}).changed({"buckling": None, "frequencies": {}, "load": []})
    exact = [
        np.pi / 2 * (RIGIDITY / DENSITY / THICKNESS) ** 0.5 * (m**2 / 1500**2 + n**2 / WIDTH**2)
        for m, n in ((1, 1), (2, 1), (1, 2))
    ]
    result = run(study)
    assert (result["frequencies"], result.warnings) == (pytest.approx(exact, rel=0.01), ())
    weight = [{"case": "surfacing", "plates": "plate", "pressure": 3 * DENSITY * THICKNESS * 9810}]
    loaded = run(study.changed({"load": weight, "frequencies.mass": "surfacing"}))
    assert loaded["frequencies"] == pytest.approx(np.divide(exact, 2), rel=0.01)


def test_frequencies_of_a_cantilever_beam():
    first = 1.8751**2 / (2 * np.pi * 2000**2) * (E * 20**2 / 12 / DENSITY) ** 0.5
    frequencies = run(with_beam(frequencies={}))["frequencies"]
    assert frequencies == pytest.approx([first, 2 * first, first * (4.6941 / 1.8751) ** 2], rel=0.01)


@needs("ccx", "calculix-ccx")
@pytest.mark.long
def test_the_stiffened_panel_agrees_with_calculix(tmp_path):
    study = Study.load("stiffened-panel", {"plate_check": None})
    export(study, tmp_path, formats=["abaqus"])
    subprocess.run(["ccx", "model"], cwd=tmp_path, check=True, capture_output=True)
    lines = (tmp_path / "model.dat").read_text().split("B U C K L I N G   F A C T O R")[1].splitlines()
    theirs = [float(line.split()[1]) for line in lines if len(line.split()) == 2 and line.split()[0].isdigit()]
    assert run(study)["buckling.design"] == pytest.approx(theirs[:3], rel=0.03)
