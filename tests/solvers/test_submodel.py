import pytest
from girders import SIMPLE, box
from studies import plates, probe, rectangle, small_deck

from boxgirder.core import InputError
from boxgirder.pipeline import run, validate

WINDOW = {"box": [[1400, -600, -700], [3000, 600, 100]], "size": 30}


def deck(**changes):
    probes = [
        {"name": "A", "at": "A", "distance": 400},
        {"name": "B", "at": "B"},
        probe("deck", (2300, 0, 0), "bottom", (0, 1, 0)),
        probe("web", (2300, 112.5, -127), "top", (0, 75, 254)),
    ]
    loads = [
        {"case": "inside", "patch": [[2100, -200], [2500, 200]], "force": [0, 0, -6e4]},
        {"case": "astride", "patch": [[2800, -100], [3200, 300]], "force": [0, 0, -6e4]},
    ]
    return small_deck(probe=probes, load=loads, **{"model.diaphragm.cutout": "free"}).changed(changes)


@pytest.fixture(scope="module")
def fine():
    return run(deck(**{"mesh.size": 30}))


def assert_close(result, fine):
    assert result["probes"]
    for name, readings in result["probes"].items():
        assert readings["range"] == pytest.approx(fine[f"probes.{name}.range"], rel=0.03), name
        assert readings["stress"] == pytest.approx(fine[f"probes.{name}.stress"], rel=0.03), name


def test_a_submodel_is_as_good_as_a_model_that_is_fine_throughout(fine):
    result = run(deck(submodel=WINDOW))
    assert_close(result, fine)
    assert result["mesh.elements"] < fine["mesh.elements"] / 2
    assert result["mesh.area"] == pytest.approx(fine["mesh.area"], rel=1e-4)
    assert result["cases.astride.imbalance"] < 1e-8
    assert not result.warnings


def test_on_the_coarse_models_own_mesh_it_changes_nothing_even_under_temperature():
    """Rectangles, cut by the box on lines of their grid: any other plate would be meshed anew."""
    warm = plates(
        rectangle("deck", (0, -200, 0), (2000, 0, 0), (0, 400, 0)),
        rectangle("web", (0, 0, -300), (2000, 0, 0), (0, 0, 300)),
        size=50,
        support=[{"box": [[0, -200, -300], [0, 200, 0]], "fix": "all"}],
        load=[{"case": "warm", "plates": "deck", "temperature": 15}],
        probe=[probe("deck", (1000, 100, 0)), probe("web", (1000, 0, -100))],
    ).changed({"mesh.refine": False})
    window = {"box": [[500, -300, -400], [1500, 300, 100]], "size": 50}
    whole, driven = run(warm), run(warm.changed({"submodel": window}))
    assert driven["mesh.elements"] == whole["mesh.elements"]
    for name in whole["probes"]:
        key = f"probes.{name}.stress.warm"
        assert abs(whole[key]) > 1
        assert driven[key] == pytest.approx(whole[key], abs=1e-3)


@pytest.mark.long
def test_a_warm_deck_meshed_anew_at_the_same_size_keeps_its_stresses():
    """Not at B, on the diaphragm: its new mesh alone moves the stress there by up to 0.07 MPa."""
    warm = deck(
        load=[{"case": "warm", "plates": "deck", "temperature": 15}], traffic=None, mesh={"size": 50, "refine": False}
    )
    whole, driven = run(warm), run(warm.changed({"submodel": WINDOW | {"size": 50}}))
    for name in ("A", "deck", "web"):
        assert driven[f"probes.{name}.stress.warm"] == pytest.approx(whole[f"probes.{name}.stress.warm"], abs=0.05)


def test_a_probe_at_the_border_is_pointed_out():
    (warning,) = validate(deck(submodel=WINDOW, probe=[probe("p", (2900, 0, 0))]))
    assert "100 mm from the sub-model's border" in warning


def test_a_submodel_can_have_details_that_the_coarse_model_lacks(fine):
    result = run(
        deck(**{"model.diaphragm.cutout": "none"}, submodel=WINDOW | {"changes": {"diaphragm": {"cutout": "free"}}})
    )
    assert result["probes.A.range"] == pytest.approx(fine["probes.A.range"], rel=0.03)
    assert "differs from the model that drives it" in result.warnings[0]


@pytest.mark.parametrize("solver", ["sparse", "opensees"])
def test_its_influence_surface_is_its_static_stress(solver, tmp_path, request):
    if solver == "opensees":
        request.getfixturevalue("opensees")
    points = {"in": [4400, 100, 0], "out": [6500, -250, 0]}
    study = box(
        submodel={"box": [[3500, -600, -600], [5200, 600, 100]], "size": 60},
        probe=[probe("p", (4500, 0, 0), "top")],
        load=[{"case": name, "box": [at, at], "force": [0, 0, -1000]} for name, at in points.items()],
        traffic={"road": "FLM3", "wheels": "one_side"},
        cut=[{"name": "c", "x": 4000}],
    )
    result = run(study, tmp_path, solver=solver, report=False)
    rows = [line.split(",") for line in (tmp_path / "influence-p.csv").read_text().splitlines()[1:]]
    for name, at in points.items():
        (ordinate,) = (float(row[3]) for row in rows if [round(float(value), 1) for value in row[:3]] == at)
        assert ordinate == pytest.approx(result[f"probes.p.stress.{name}"], abs=1e-6 if solver == "sparse" else 1e-3)
    assert result["cuts.c.forces.out.My"] == pytest.approx(2.5e6, rel=0.01)


@pytest.mark.parametrize(
    ("window", "message"),
    [
        ([[9000, -600, -600], [9900, 600, 100]], r"submodel\.box: must hold a part of the model, but holds none"),
        ([[-1, -600, -600], [9900, 600, 100]], "holds all of it"),
        ([[-1, -600, -600], [900, 600, 100]], r"submodel\.box: takes in a beam, a link or a girder's end"),
    ],
)
def test_bad_windows(window, message):
    with pytest.raises(InputError, match=message):
        run(box(submodel={"box": window, "size": 100}))


def test_a_girder_that_is_free_to_expand_has_no_stress_in_its_submodel_or_its_cuts():
    rail = {"name": "rail", "start": [0, 500, 0], "end": [2000, 500, 0], "section": {"width": 30, "depth": 40}}
    study = box(
        **{"model.section.plate.top.stiffeners": {"kind": "flat", "count": 2, "depth": 130, "thickness": 12}},
        end=[end | {"coupling": "distributing"} for end in SIMPLE],
        beam=[rail],
        load=[{"case": "T", "temperature": 30}],
        submodel={"box": [[3300, -600, -300], [4700, 600, 100]], "size": 45},
        cut=[
            {"name": "top", "x": 1500, "plates": "top"},
            {"name": "rail", "x": 1500, "plates": "rail"},
            {"name": "all", "x": 4400},
        ],
    )
    result = run(study)
    assert result["cases.T.von_mises.top.value"] < 0.01
    assert [result[f"cuts.{name}.forces.T.N"] for name in ("top", "rail", "all")] == pytest.approx([0, 0, 0], abs=10)
    assert not result.warnings
    assert "end.start is rigid and cannot expand" in run(study.changed({"end.start.coupling": "rigid"})).warnings[0]
