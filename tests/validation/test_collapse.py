"""Collapse analysis against the effective width, plastic theory and a strut's closed form; and how it may end."""

import json
import signal
import sys

import numpy as np
import psutil
import pytest
from girders import box, box_section
from studies import plates, rectangle, started

from boxgirder.core import AnalysisError, InputError
from boxgirder.pipeline import Study, run, validate
from boxgirder.solvers.analyses.collapse import LoadPath, State, Stops, follow_path
from boxgirder.solvers.analyses.steel import Steel, mean_stress

pytestmark = pytest.mark.usefixtures("opensees")


def panel(**changes):
    return Study.load("panel-collapse", {"buckling": None} | changes)


@pytest.mark.long
@pytest.mark.parametrize("slenderness", [0.9, 1.3, 1.8])
def test_a_plate_peaks_at_its_effective_width(slenderness, tmp_path):
    thickness = 600 / (28.4 * np.sqrt(235 / 355) * 2 * slenderness)
    result = run(panel(**{"model.thickness": thickness}), tmp_path)
    assert result["collapse.peak"] == pytest.approx((slenderness - 0.22) / slenderness**2, rel=0.07)
    factors = result.tables["collapse"]["load factor"]
    assert factors[-1] < 0.98 * factors.max() == 0.98 * result["collapse.peak"]
    two_waves = 6.25 / 4 / slenderness**2  # the second mode, which the imperfection lacks
    if two_waves < result["collapse.peak"]:
        assert ["passed buckling mode 2" in warning for warning in result.warnings] == [True]
        assert result.checks[0].utilisation == pytest.approx(0.6 / two_waves, rel=0.01)
    else:
        assert (result.warnings, result.checks[0].utilisation) == ((), pytest.approx(0.6 / result["collapse.peak"]))


@pytest.mark.long
def test_a_fall_that_is_less_than_drop_is_told_and_is_no_peak():
    peaked = run(panel()).tables["collapse"]["load factor"]
    result = run(panel(**{"collapse.drop": 0.2, "collapse.max_steps": len(peaked) - 1}))
    assert (result["collapse.peak"], result["collapse.largest_factor"]) == (None, pytest.approx(peaked.max()))
    assert (
        f"had fallen by {100 * (1 - peaked[-1] / peaked.max()):.2g} %, which is less than `drop`" in result.warnings[0]
    )


def strip(material, **more):
    """Pulled along its length."""
    return plates(
        rectangle("strip", (0, 0, 0), (200, 0, 0), (0, 100, 0), material={"grade": "S460"}),
        size=100,
        support=[
            {"box": [[0, 0, 0], [200, 100, 0]], "fix": ["uz", "rx", "ry"]},
            {"box": [[0, 0, 0], [0, 100, 0]], "fix": ["ux"]},
            {"box": [[0, 0, 0], [0, 0, 0]], "fix": ["uy"]},
        ],
        load=[{"case": "pull", "box": [[200, 0, 0], [200, 100, 0]], "force": [460e3, 0, 0]}],
        collapse={
            "case": "pull",
            "imperfection": [],
            "material": material,
            "max_strain": 0.01,
            "tangent": 2100,
            **more,
        },
    )


@pytest.mark.parametrize("material", ["bilinear", "residual"])
def test_a_strip_follows_its_steel_and_has_no_peak(material):
    result = run(strip(material))
    table, steel = result.tables["collapse"], Steel.of(460, 210000, 2100, material == "residual")
    stresses, yielded = 460 * table["load factor"], table["plastic strain"] > 0
    assert table["plastic strain"] == pytest.approx(
        table["mean displacement [mm]"] / np.hypot(200, 0.3 * 100) - stresses / 210000, abs=5e-5
    )
    assert stresses[yielded] == pytest.approx(steel.stress(table["plastic strain"][yielded]), rel=2e-3)
    assert (result["collapse.ending"], result["collapse.peak"], yielded.sum() > 5) == ("strain limit", None, True)
    assert "found no peak" in " ".join(result.warnings)


def test_the_residual_steel_is_near_the_mean_of_its_fibres():
    steel, plastic = Steel.of(460, 210000, 0, True), np.linspace(0, 0.005, 200)
    assert steel.stress(plastic) == pytest.approx(
        mean_stress(plastic + steel.stress(plastic) / 210000, 460, 210000), abs=0.025 * 460
    )
    assert mean_stress(np.array([0.001, 0.01]), 460, 210000) == pytest.approx([210, 460], abs=0.2)


@pytest.mark.long
def test_a_bowed_panel_bends_as_a_strut_does_and_peaks_soon_after_its_first_yield():
    """Two flats on a plate with free sides, by Perry's formula."""
    model = {"length": 4000, "width": 400, "thickness": 16, "edges": {"near": "free", "far": "free"}}
    model["stiffeners"] = {"kind": "flat", "at": [100, 300], "depth": 120, "thickness": 16}
    collapse = {"case": "yield", "imperfection": {"kind": "bow"}, "drop": 0.005}
    study = panel(**{f"model.{key}": value for key, value in model.items()}, **{"collapse": collapse, "mesh.size": 70})
    result = run(study.changed({"collapse.imperfection.amplitude": 10, "collapse.imperfection.factor": -1}))
    section, table = result["section"], result.tables["collapse"]
    euler = np.pi**2 * 210000 * section["iy"] / section["area"] / 4000**2 / 355
    elastic = (table["plastic strain"] == 0) & (table["load factor"] > 0.2)
    factors = table["load factor"][elastic]
    assert table["largest displacement [mm]"][elastic][-1] == pytest.approx(
        10 * factors[-1] / (euler - factors[-1]), rel=0.08
    )
    eta = 10 * (128 + section["centroid"][1]) * section["area"] / section["iy"]
    first_yield = min(np.roots([1, -(1 + euler * (1 + eta)), euler]))
    assert first_yield < result["collapse.peak"] < 1.15 * first_yield


def column(imperfection, coupling="rigid", **more):
    """200 x 200 x 12 and 8 m long, pinned at both ends, under 1 MN."""
    model = {
        "bays": 1,
        "diaphragm_spacing": 8000,
        "diaphragm": None,
        "section": box_section(200, 200, 12, 12),
        "material": {"grade": "S355"},
    }
    ends = [
        {"name": "start", "fix": ["ux", "uy", "uz", "rx"]},
        {"name": "end", "fix": ["uy", "uz"], "forces": {"P": {"N": -1e6}}},
    ]
    collapse = {"case": "P", "imperfection": imperfection, "drop": 0.005, **more}
    changes = {"mesh.size": 200, "end": [end | {"coupling": coupling} for end in ends], "collapse": collapse}
    return box(**{f"model.{key}": value for key, value in model.items()}, **changes)


EULER = np.pi**2 * 210000 * (2 / 3 * 12 * 200**3) / 8000**2 / 1e6


@pytest.mark.parametrize("coupling", ["rigid", pytest.param("distributing", marks=pytest.mark.long)])
def test_a_pinned_column_peaks_as_perry_says(coupling):
    result = run(column({"kind": "mode", "amplitude": 8}, coupling))
    squash, eta = 9600 * 355 / 1e6, 8 * 106 * 9600 / (2 / 3 * 12 * 200**3)
    first_yield = min(np.roots([1, -(squash + EULER * (1 + eta)), squash * EULER]))
    assert result["collapse.peak"] == pytest.approx(first_yield, rel=0.04)


def test_a_path_past_a_mode_that_the_imperfection_lacks_counts_only_up_to_it():
    result = run(column([], max_steps=3))
    assert result["collapse.largest_factor"] > 1.2 * EULER
    assert result["collapse.doubtful_beyond"] == pytest.approx(EULER, rel=0.03)
    assert result.checks[0].utilisation == pytest.approx(1.1 / result["collapse.doubtful_beyond"])


@pytest.mark.skipif(sys.platform == "win32", reason="it needs fork")
@pytest.mark.long
def test_a_step_that_diverges_is_taken_again():
    flat = {"kind": "flat", "count": 1, "depth": 80, "thickness": 10}
    model = {
        "model.length": 2000,
        "model.width": 800,
        "model.thickness": 12,
        "model.stiffeners": flat,
        "mesh.size": 100,
    }
    collapse = {"case": "yield", "imperfection": {"kind": "bow"}, "max_steps": 10}
    result = run(panel(**model, collapse=collapse))
    assert (result["collapse.ending"], result["collapse.plastic_strain.value"] > 0) == ("step limit", True)


def test_a_force_on_a_links_arm_is_refused():
    link = {"name": "arm", "at": [300, 300, 300], "box": [[250, 250, 0], [350, 350, 0]]}
    with pytest.raises(InputError, match=r"cannot follow the large rotations of link\.arm, whose node lies 300 mm"):
        run(panel(link=[link], **{"collapse.straight": None}))


@pytest.mark.long
def test_the_bow_alternates_between_tees_and_leaves_the_junctions():
    collapse = {"case": "push", "imperfection": {"kind": "bow"}, "max_steps": 1}
    ends = [{"name": "start", "fix": "all"}, {"name": "end", "forces": {"push": {"N": -1e8}}}]
    result = run(Study.load("tower-leg", {"section_check": None, "mesh.size": 700, "end": ends, "collapse": collapse}))
    nodes, bow = result.system.mesh.nodes, result.findings[-2].point_fields["collapse.imperfection"]

    def along(y, z):
        on_line = np.flatnonzero((abs(nodes[:, 1:] - (y, z)) < 0.1).all(axis=1))
        return nodes[on_line, 0], bow[on_line]

    xs, moved = along(2487.5, 0)  # a flat of plate D, held every 2.5 m
    assert moved[:, 1] == pytest.approx(-2500 / 400 * np.sin(np.pi * xs / 2500), abs=0.01)
    xs, moved = along(0, 3980)  # that of plate A, which is 1.8 m wide and held nowhere
    assert moved[:, 2] == pytest.approx(-1800 / 400 * np.sin(np.pi * xs / 5000), abs=0.01)
    assert abs(along(900, 1600)[1]).max() < 0.01
    assert result["collapse.ending"] == "step limit"


@pytest.mark.parametrize(
    ("trouble", "ending"),
    [
        (None, "no convergence"),
        ("a jump", "no convergence"),
        (AnalysisError("it died"), "no convergence"),
        (KeyboardInterrupt(), "interrupted"),
    ],
)
def test_trouble_on_a_rising_path_is_no_peak_and_keeps_the_steps(trouble, ending):
    elastic = np.array([[1.0, 0, 0, 0, 0, 0]])
    path = LoadPath(elastic, *[State(0.0, 0 * elastic, np.zeros(1))] * 2)
    path.add(path.last)

    def step(dof, by, gently):
        if len(path.rows) > 3 and trouble == "a jump":
            return State(0.03, path.last.displacements, np.zeros(1), 9)
        if len(path.rows) > 3 and trouble:
            raise trouble
        moved = path.last.displacements + by * elastic
        return State(moved[0, 0], moved, np.zeros(1), 2) if len(path.rows) <= 3 else None

    follow_path(step, path, elastic, elastic > 0, Stops(0.02, 0.05, np.inf, 50), lambda *_: None)
    assert (path.ending, len(path.rows), path.best.factor) == (ending, 4, pytest.approx(3 / 3.7))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.long
def test_an_interrupted_run_writes_what_it_has_and_leaves_no_process(number, tmp_path):
    words = [sys.executable, "-m", "boxgirder.pipeline", "run", "panel-collapse", "--no-report", "--out", tmp_path]
    with started(words) as process:
        next(line for line in process.stderr if line.startswith("Collapse: step 4,"))
        children = psutil.Process(process.pid).children()
        process.send_signal(number)
        process.communicate()
    results = json.loads((tmp_path / "results.json").read_text())
    assert (results["collapse"]["ending"], results["collapse"]["peak"]) == ("interrupted", None)
    assert not results["checks"][0]["passed"]
    assert len((tmp_path / "collapse.csv").read_text().splitlines()) >= 5
    assert [child.is_running() for child in children] == [False]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"collapse.case": "yeld"}, "collapse.case: no load case is named 'yeld'"),
        ({"collapse.imperfection": None}, "collapse.imperfection: is required"),
        ({"collapse.imperfection": {"kind": "bow"}}, "needs a model that has one cross-section with stiffeners"),
        ({"model.grade": None}, "has no grade"),
        ({"collapse.straight.0.box": [[0, 0, 50], [0, 9, 50]]}, "collapse.straight.0.box"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        validate(panel(**changes))
