"""Shell girders against beam theory."""

import numpy as np
import pytest
from girders import SIMPLE, box, box_section
from studies import probe

from boxgirder.pipeline import Study, run

E, G = 210000, 210000 / 2.6
IY = 2 * 12000 * 250**2 + 2 * 10 * 500**3 / 12
BREDT = 4 * 500e3**2 / (2000 / 12 + 1000 / 10)


@pytest.mark.parametrize("coupling", ["rigid", "distributing"])
def test_a_slender_box_follows_beam_theory_and_bredt(coupling):
    forces = {"shear": {"Vz": 1e4}, "twist": {"Mx": 1e8}, "pull": {"N": 1e6}}
    probes = [probe("flange", (8500, 0, 0)), probe("web", (8500, 500, -250), direction=(1, 0, 1))]
    result = run(box(**{"model.bays": 16, "end.end.forces": forces, "end.end.coupling": coupling}, probe=probes))
    moved = result["ends.end.displacement"]
    assert moved["shear"][2] == pytest.approx(1e4 * 16000**3 / (3 * E * IY) + 1e4 * 16000 / (G * 10000), rel=0.02)
    assert moved["twist"][3] == pytest.approx(1e8 * 16000 / (G * BREDT), rel=0.02)
    assert moved["pull"][0] == pytest.approx(1e6 * 16000 / (E * 34000), rel=0.02)
    assert result["probes.flange.stress.shear"] == pytest.approx(-1e4 * 7500 * 250 / IY, rel=0.02)
    assert result["probes.web.stress.twist"] == pytest.approx(1e8 / (2 * 500e3 * 10), rel=0.02)


def test_an_unsymmetrical_girder_bends_as_its_section_says():
    """The same description gives the shells and the properties, so both must tell one story."""
    study = Study.load(
        "box-girder",
        {"model.section.points.F": [600, -1000], "model.diaphragm": {"thickness": 12}, "probe": [], "cut": []},
    )
    ends = [{"name": "start", "fix": "all"}, {"name": "end", "forces": {"bend": {"My": 1e9}, "twist": {"Mx": 1e9}}}]
    result = run(study.changed({"end": ends, "load": [], "combination": [], "model.bays": 10, "mesh.size": 400}))
    section, moved = result["section"], result["ends.end.displacement"]
    inertia = np.array([[section["iy"], -section["iyz"]], [-section["iyz"], section["iz"]]])
    assert moved["bend"][4:] == pytest.approx(np.linalg.solve(inertia, [1e9 * 30000 / E, 0]), rel=0.02)
    assert moved["twist"][3] == pytest.approx(1e9 * 30000 / (G * section["j"]), rel=0.02)
    assert result["ends.end.centroid"][1:] == pytest.approx(section["centroid"], abs=0.01)


@pytest.mark.parametrize("width", [2400, 4000])
def test_a_wide_box_shows_the_shear_lag_of_en_1993_1_5(width):
    """Table 3.1 for sagging, recalled: beta = 1 / (1 + 6.4 kappa^2), with kappa = b0 / Le."""
    span, across = 10000, np.linspace(0, width / 2, 9)
    loads = [
        {"case": "even", "box": [[0, y, 0], [span, y, 0]], "per_length": [0, 0, -10]} for y in (-width / 2, width / 2)
    ]
    changes = {
        "model.section": box_section(width, 800),
        "model.bays": 1,
        "model.diaphragm_spacing": span,
        "mesh.refine": False,
    }
    ends = [end | {"coupling": "distributing"} for end in SIMPLE]
    probes = [probe(f"p{i}", (span / 2, y, -800), plate="bottom") for i, y in enumerate(across)]
    result = run(box(**changes, end=ends, load=loads, probe=probes))
    stresses = np.array([result[f"probes.p{i}.stress.even"] for i in range(9)])
    beta = np.trapezoid(stresses, across) / (width / 2) / stresses[-1]
    assert beta == pytest.approx(1 / (1 + 6.4 * (width / 2 / span) ** 2), rel=0.03)


def test_a_cross_girder_carries_its_moment_as_a_beam():
    result = run(Study.load("cross-girder", {"model.zones": [], "probe.0.at": [0, -1000, -2000]}))
    section = result["sections.cross girder at y = 0"]
    assert result["cuts.centre.forces.girders.My"] == pytest.approx(-375e3 * 8000, rel=1e-4)
    assert result["probes.bottom plate.stress.girders"] == pytest.approx(
        375e3 * 7000 * (2000 + section["centroid"][1]) / section["iy"], rel=0.04
    )


def test_girders_pass_their_load_into_the_cross_girders():
    loads = [{"case": "one", "patch": [[5000, 2000], [7000, 4000]], "force": [0, 0, -1e5]}]
    cuts = [{"name": f"{name} {x}", "x": x, "plates": f"{name} *"} for name in ("north", "south") for x in (4000, 8000)]
    result = run(Study.load("bridge-deck", {"load": loads, "cut": cuts}))
    shears = {cut["name"]: result[f"cuts.{cut['name']}.forces.one.Vz"] for cut in cuts}
    assert shears["north 8000"] - shears["north 4000"] == pytest.approx(1e5, rel=1e-4)
    assert shears["south 8000"] == pytest.approx(shears["south 4000"], abs=10)
    right = sum(result[f"ends.cross girder {n} right.reaction.one.Vz"] for n in (1, 2))
    assert right == pytest.approx(1e5 * 9000 / 12000, rel=1e-6)
    assert result["mesh.pieces"] == 1


@pytest.mark.long
@pytest.mark.parametrize("name", ["railway-girder", "cross-girder", "roadway-girder", "bridge-deck"])
def test_the_messina_studies_run_and_balance(name):
    result = run(f"messina-{name}")
    assert result["mesh.pieces"] == 1
    assert result["cases.ULS.imbalance"] < 1e-7
    assert all("badly shaped" in warning for warning in result.warnings)
