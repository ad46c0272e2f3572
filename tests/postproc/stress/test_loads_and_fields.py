import meshio
import numpy as np
import pytest
from girders import SIMPLE, box
from studies import cantilever, plates, probe, rectangle

from boxgirder.core import InputError
from boxgirder.pipeline import run

E, ALPHA = 210000, 12e-6


@pytest.mark.parametrize(
    ("load", "total"),
    [
        ({"patch": [[1111, -333], [1555, 77]], "force": [10, 0, -1000]}, [10, 0, -1000, 128e3, 1333e3, 1280]),
        ({"patch": [[7500, -900], [9000, 100]], "pressure": "10 kPa"}, [0, 0, -3000, 6e5, 3000 * 7750, 0]),
        ({"line": [[1000, -400], [1600, 400]], "per_length": [0, 0, "-2 kN/m"]}, [0, 0, -2000, 0, 2.6e6, 0]),
        ({"line": [[0, 500], [8000, 500]], "force": [0, 0, -800]}, [0, 0, -800, -4e5, 3.2e6, 0]),
        ({"line": [[0, -500], [8000, -500]], "force": [0, 0, -800]}, [0, 0, -800, 4e5, 3.2e6, 0]),
        ({"box": [[2000, 500, -500], [5000, 500, -500]], "per_length": [0, 0, -1]}, [0, 0, -3000, -1.5e6, 1.05e7, 0]),
    ],
)
def test_line_and_patch_loads_have_their_total_and_their_place(load, total):
    assert run(box(load=[{"case": "c", **load}]))["cases.c.load"] == pytest.approx(total, rel=1e-5, abs=5)


def test_a_patch_gives_the_stress_of_a_box_that_the_mesh_follows():
    def stress(**where):
        return run(
            box(load=[{"case": "c", "pressure": 0.1, **where}], probe=[probe("p", (4500, 0, 0), "bottom", (0, 1, 0))])
        )["probes.p.stress.c"]

    assert stress(patch=[[4321, -133], [4700, 190]]) == pytest.approx(
        stress(box=[[4321, -133, 0], [4700, 190, 0]]), rel=0.01
    )


@pytest.mark.parametrize("solver", ["sparse", "opensees"])
def test_a_held_bar_and_a_free_one_under_temperature(solver, request):
    if solver == "opensees":
        request.getfixturevalue("opensees")
    warm = cantilever(load=[{"case": "T", "temperature": "30 °C"}], cut=[{"name": "c", "x": 300}])
    # OpenSees' membrane is exact for constant stress only on a regular mesh.
    warm = warm.changed({"mesh.refine": solver == "sparse"})
    free = run(warm, solver=solver)
    assert free["probes.middle.displacement.T.0"] == pytest.approx(ALPHA * 30 * 500, rel=0.02)
    assert [free["probes.middle.stress.T"], free["cuts.c.forces.T.N"] / 1000] == pytest.approx([0, 0], abs=0.01)
    held = run(
        warm.changed({"support": [*warm.data["support"], {"box": [[1000, -50, 0], [1000, 50, 0]], "fix": ["ux"]}]}),
        solver=solver,
    )
    assert [held["probes.middle.stress.T"], held["cuts.c.forces.T.N"] / 1000] == pytest.approx(
        [-E * ALPHA * 30] * 2, rel=1e-3
    )


def test_a_linear_temperature_bends_a_simple_span_without_stress():
    ends = [end | {"coupling": "distributing"} for end in SIMPLE]
    result = run(
        box(end=ends, load=[{"case": "T", "temperature": [[0, 20], [-500, 0]]}], probe=[probe("p", (4500, 500, -100))])
    )
    assert result["ends.end.displacement.T.4"] == pytest.approx(ALPHA * 20 / 500 * 4000, rel=0.01)
    assert abs(result["probes.p.stress.T"]) < 0.01 * E * ALPHA * 20


def test_a_warm_deck_plate_leaves_the_residual_stress_of_beam_theory():
    load = [{"case": "T", "plates": "top", "temperature": 10}]
    result = run(
        box(
            end=SIMPLE,
            load=load,
            probe=[probe("p", (4500, 0, -500))],
            **{"model.diaphragm": None, "model.material.poisson_ratio": 0},
        )
    )
    force, inertia = E * ALPHA * 10 * 12000, 2 * 12000 * 250**2 + 2 * 10 * 500**3 / 12
    assert result["probes.p.stress.T"] == pytest.approx(force / 34000 - force * 250 * 250 / inertia, rel=0.02)


def test_a_warm_beam_pushes_on_its_supports():
    bar = {"name": "bar", "start": [0, 200, 0], "end": [700, 200, 0], "section": {"width": 10, "depth": 20}}
    ends = [{"box": [[x, 200, 0]] * 2, "fix": "all"} for x in (0, 700)]
    study = cantilever(beam=[bar], load=[{"case": "T", "plates": "bar", "temperature": 10}])
    assert run(study.changed({"support": study.data["support"] + ends}))["beams.bar.T.N"] == pytest.approx(
        -E * ALPHA * 10 * 200
    )


def test_a_combination_is_its_loads_solved_together(tmp_path):
    loads = [
        {"case": "g", "self_weight": True},
        {"case": "q", "patch": [[2000, 0], [2400, 400]], "force": [0, 0, -1e5]},
        {"case": "T", "plates": "top", "temperature": 10},
        {"case": "all", "self_weight": 1.35},
        {"case": "all", "patch": [[2000, 0], [2400, 400]], "force": [0, 0, -1.5e5]},
        {"case": "all", "plates": "top", "temperature": -6},
    ]
    combinations = [
        {"name": "part", "factors": {"g": 1.35, "q": 1.5}},
        {"name": "sum", "factors": {"part": 1, "T": -0.6}},
    ]
    study = box(
        load=loads,
        combination=combinations,
        probe=[probe("p", (2500, 100, 0), "top")],
        cut=[{"name": "c", "x": 2200}],
        fields=["sum", "all"],
    )
    result = run(study, tmp_path, report=False)
    for key in (
        "probes.p.stress.{}",
        "cuts.c.forces.{}.My",
        "ends.start.reaction.{}.Vz",
        "cases.{}.von_mises.top.value",
    ):
        assert result[key.format("sum")] == pytest.approx(result[key.format("all")], rel=1e-6)
    assert "stress.g.top.xx" not in meshio.read(tmp_path / "model.vtu").cell_data


def test_fields_on_three_faces(tmp_path):
    """A strip in pure bending about y, with tension along x and shear in its plane from a second case."""
    study = plates(
        rectangle("strip", (0, -50, 0), (1000, 0, 0), (0, 100, 0), material={"poisson_ratio": 0}),
        size=10,
        support=[{"box": [[0, -50, 0], [0, 50, 0]], "fix": "all"}],
        load=[{"case": "c", "box": [[1000, -50, 0], [1000, 50, 0]], "force": [2e4, 1e3, 0], "moment": [0, 5e4, 0]}],
    )
    run(study, tmp_path, report=False)
    mesh = meshio.read(tmp_path / "model.vtu")
    element = np.linalg.norm(mesh.points[mesh.cells[0].data].mean(axis=1) - [505, 5, 0], axis=1).argmin()
    shear, sway = 1.5 * (1 - 0.01 - 1 / 300), -1e3 * 495 * 5 / (10 * 100**3 / 12)
    for face, bending in (("top", 30), ("mid", 0), ("bottom", -30)):
        xx = 20 + sway + bending
        radius = np.hypot(xx / 2, shear)
        expected = {
            "xx": xx,
            "yy": 0,
            "xy": shear,
            "max_principal": xx / 2 + radius,
            "min_principal": xx / 2 - radius,
            "von_mises": np.sqrt(xx**2 + 3 * shear**2),
        }
        assert {name: mesh.cell_data[f"stress.c.{face}.{name}"][0][element] for name in expected} == pytest.approx(
            expected, abs=0.03
        )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"load": [{"case": "c", "patch": [[7900, 0], [8300, 400]], "force": [0, 0, -1]}]},
            r"load\.0\.patch: only 25% of it lies on",
        ),
        (
            {"load": [{"case": "c", "patch": [[0, 0], [400, 400]], "moment": [0, 0, -1]}]},
            r"load\.0\.moment: cannot act on a patch",
        ),
        (
            {"load": [{"case": "c", "plates": "top", "per_length": [0, 0, -1]}]},
            r"load\.0\.box: must select edges or beams",
        ),
        (
            {"load": [{"case": "c", "link": "hook", "force": [0, 0, -1]}]},
            r"load\.0\.link: no \[\[link\]\] or \[\[end\]\] is named 'hook'",
        ),
        (
            {"combination": [{"name": "U", "factors": {"dead": 1}}]},
            r"combination\.U\.factors: no load case is named 'dead'",
        ),
    ],
)
def test_bad_loads(changes, message):
    with pytest.raises(InputError, match=message):
        run(box(**changes))


def test_what_stands_out_from_an_end_diaphragm_takes_no_load_from_above():
    ledge = {"z": -250, "depth": 60, "thickness": 8, "side": "both"}
    load = [{"case": "c", "patch": [[7000, -500], [9000, 500]], "pressure": 0.001}]
    assert run(box(load=load, **{"model.diaphragm.stiffeners": ledge}))["cases.c.load.2"] == pytest.approx(-1000)


def test_the_largest_von_mises_stress_of_a_cantilever_is_in_its_first_elements():
    peak = run(cantilever(probe=[]))["cases.tip.von_mises.top"]
    assert peak["at"][0] == pytest.approx(12.5)
    assert peak["value"] == pytest.approx(100 * 987.5 / (100 * 10**2 / 6), rel=1e-5)
