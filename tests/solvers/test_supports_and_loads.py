import numpy as np
import pytest
from studies import ALL, cantilever, plates, probe, rectangle

from boxgirder.core import AnalysisError
from boxgirder.pipeline import run

ROOT, TIP = [[0, -50, 0], [0, 50, 0]], [[1000, -50, 0], [1000, 50, 0]]
WEIGHT = 7850e-9 * 9.81 * 1000 * 100 * 10


@pytest.mark.parametrize(
    ("load", "total"),
    [
        ({"box": TIP, "force": ["1 kN", 20, 30], "moment": [500, 0, 0]}, [1000, 20, 30, 500, -30e3, 20e3]),
        ({"box": [[333, -17, 0], [555, 41, 0]], "force": [0, 0, -10]}, [0, 0, -10, -120, 4440, 0]),
        ({"box": [[613, 7, 0], [613, 7, 0]], "force": [0, 0, -10]}, [0, 0, -10, -70, 6130, 0]),
        ({"box": [[777, -900, -900], [777, 900, 900]], "force": [0, 0, -10]}, [0, 0, -10, 0, 7770, 0]),
        ({"box": [[900, -50, -1], [5000, 50, 1]], "pressure": "10 kPa"}, [0, 0, -100, 0, 95e3, 0]),
        ({"plates": ["strip"], "pressure": -0.001}, [0, 0, 100, 0, -50e3, 0]),
        ({"self_weight": True}, [0, 0, -WEIGHT, 0, 500 * WEIGHT, 0]),
    ],
)
def test_reactions_balance_the_load_that_was_asked_for(load, total):
    case = run(cantilever(load=[{"case": "one", **load}]))["cases.one"]
    assert case["load"] == pytest.approx(total, rel=1e-6, abs=1e-3)
    assert case["reaction"] == pytest.approx(-np.array(total), rel=1e-6, abs=1e-3)
    assert case["imbalance"] < 1e-8


def test_loads_of_one_case_add_up():
    loads = [{"case": case, "box": TIP, "force": [0, 0, -100]} for case in ("twice", "once", "twice")]
    stress = run(cantilever(load=loads))["probes.middle.stress"]
    assert stress["twice"] == pytest.approx(2 * stress["once"])


def test_spring_shares_the_load_with_the_cantilever():
    tip_stiffness = 3 * 210000 * (100 * 10**3 / 12) / 1000**3
    result = run(cantilever(support=[{"box": ROOT, "fix": ALL}, {"box": TIP, "springs": {"uz": 3 * tip_stiffness}}]))
    assert result["cases.tip.max_displacement"] == pytest.approx(100 / (4 * tip_stiffness), rel=1e-3)
    assert result["cases.tip.reaction.2"] == pytest.approx(100)


@pytest.mark.parametrize("margin", [0, 0.001, 1, 4])
def test_a_margin_round_a_pinned_edge_does_not_clamp_it(margin):
    def padded(box):
        return np.add(box, [[-margin], [margin]]).tolist()

    supports = [{"box": padded(ROOT), "fix": ["ux", "uy", "uz"]}, {"box": padded(TIP), "fix": ["uz"]}]
    load = {"case": "line", "box": padded([[250, -50, 0], [250, 50, 0]]), "force": [0, 0, -100]}
    stress = run(cantilever(support=supports, load=[load]))["probes.middle.stress.line"]
    assert stress == pytest.approx(-25 * 500 / (100 * 10**2 / 6), rel=0.01 / 250)  # the geometric tolerance


def test_holding_a_face_flat_does_not_stiffen_its_plane():
    sideways = cantilever(**{"load.0.force": [0, -1000, 0]})
    flat = {"box": [[0, -50, 0], [1000, 50, 0]], "fix": ["uz", "rx", "ry", "rz"]}
    result = run(sideways.changed({"support": [*sideways.data["support"], flat]}))
    assert result["cases.tip.max_displacement"] == pytest.approx(run(sideways)["cases.tip.max_displacement"])
    assert "rz is not held" in result.warnings[0]


@pytest.mark.parametrize("solver", ["sparse", "opensees"])
@pytest.mark.parametrize(
    ("supports", "free"),
    [
        ([], r"move freely along x \(ux\), y \(uy\), z \(uz\) and rotate freely about x \(rx\), y \(ry\), z \(rz\)"),
        ([{"box": ROOT, "fix": ["ux", "uy", "uz"]}], r"rotate freely about y \(ry\);"),
        ([{"box": ROOT, "fix": ["ux", "uz", "ry"]}], r"move freely along y \(uy\);"),
        (
            [{"box": [corner, corner], "fix": ["ux", "uy", "uz"]} for corner in ([0, -50, 0], [1000, 50, 0])],
            r"rotate freely about \[-?0.995, -?0.1, 0\]",
        ),
    ],
)
def test_mechanism_names_plate_and_direction(supports, free, solver):
    with pytest.raises(AnalysisError, match=f"mechanism: plate 'strip' can {free}"):
        run(cantilever(support=supports), solver=solver)


def test_loose_plate_is_named():
    study = plates(
        rectangle("base", (0, 0, 0), (500, 0, 0), (0, 200, 0)),
        rectangle("rib", (0, 100, 40), (500, 0, 0), (0, 0, 100)),
        support=[{"box": [[0, 0, 0], [0, 200, 0]], "fix": ALL}],
        load=[{"case": "weight", "self_weight": True}],
        probe=[probe("p", (250, 50, 0))],
    )
    with pytest.raises(AnalysisError, match=r"plate 'rib' can move freely .* nothing joins"):
        run(study)
    held = run(study.changed({"support.0.box": [[0, 0, 0], [0, 200, 140]]}))
    assert "2 pieces: nothing joins plate 'rib'" in held.warnings[0]
