import csv
import json
import re
from html.parser import HTMLParser

import meshio
import numpy as np
import pytest
from studies import cantilever, small_deck

from boxgirder.core import AnalysisError, InputError
from boxgirder.pipeline import run
from boxgirder.pipeline.results import result as _result
from boxgirder.postproc.model import chapter as model

NASTY = '=../<script>"$\\frac{a$" & é'


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_the_report_is_one_file_with_every_picture_and_the_working(tmp_path):
    result = run(small_deck(detail=[{"name": "A", "category": 71}]), tmp_path)
    page = Page(tmp_path / "report.html")
    links = [value for _, attributes in page.tags for key, value in attributes.items() if key in ("src", "href")]
    assert all(link.startswith(("data:image/png", "#")) for link in links)
    assert sum(tag == "img" for tag, _ in page.tags) == 8
    assert f"1 × 1.35 × {result['details.A.unlimited_life.stress_range']:.2f}" in page.text
    assert json.loads((tmp_path / "results.json").read_text()) == result.data | {
        "files": sorted(set(contents(tmp_path)) - {"results.json"})
    }


def test_the_vtu_holds_the_mesh_and_its_displacements(tmp_path):
    result = run(cantilever(), tmp_path, report=False)
    mesh = meshio.read(tmp_path / "model.vtu")
    assert (len(mesh.points), sum(map(len, mesh.cells))) == (result["mesh.nodes"], result["mesh.elements"])
    assert np.linalg.norm(mesh.point_data["displacement.tip"], axis=1).max() == result["cases.tip.max_displacement"]
    assert set(mesh.cell_data["thickness"][0]) == {10}


def test_names_stay_text(tmp_path):
    changes = {"title": NASTY, "model.plate.0.name": NASTY, "load.0.case": NASTY, "probe.0.name": NASTY}
    study = cantilever(
        **changes, traffic={"road": ["FLM3"], "wheels": "one_side"}, detail=[{"name": NASTY, "category": 71}]
    )
    result = run(study, tmp_path / "out")
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    assert all(re.fullmatch(r"\w[\w.+-]*", name) for name in contents(tmp_path / "out"))
    page = Page(tmp_path / "out" / "report.html")
    assert NASTY in page.text
    assert [attributes.get("id") for tag, attributes in page.tags if tag == "script"] == ["scene", None]
    assert not any("picture" in warning for warning in result.warnings)
    assert len(meshio.read(tmp_path / "out" / "model.vtu").point_data) == 3
    with (tmp_path / "out" / "plates.csv").open(encoding="utf-8-sig") as file:
        assert list(csv.reader(file))[1][1] == f"'{NASTY}"


def test_a_rerun_removes_only_its_own_stale_files(tmp_path):
    run(cantilever(), tmp_path)
    (tmp_path / "notes.csv").write_text("mine")
    run(cantilever(), tmp_path, report=False)
    assert set(contents(tmp_path)) == {
        "results.json",
        "model.vtu",
        "arrays.npz",
        "plates.csv",
        "reactions.csv",
        "notes.csv",
    }


@pytest.mark.parametrize(
    ("fault", "raised"),
    [(OSError(28, "No space left on device"), AnalysisError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failure_while_writing_leaves_earlier_results_whole(fault, raised, tmp_path, monkeypatch):
    def fail(*_):
        raise fault

    run(cantilever(), tmp_path, report=False)
    before = contents(tmp_path)
    monkeypatch.setattr(_result, "write_vtu", fail)
    with pytest.raises(raised):
        run(cantilever(**{"model.plate.0.thickness": 12}), tmp_path)
    assert contents(tmp_path) == before


def test_a_failed_picture_costs_no_results(tmp_path, monkeypatch):
    monkeypatch.setattr(model, "draw_model", lambda figure, system: 1 / 0)
    run(cantilever(), tmp_path)
    assert "a picture could not be drawn" in json.loads((tmp_path / "results.json").read_text())["warnings"][0]
    assert "a picture could not be drawn" in Page(tmp_path / "report.html").text


def test_an_output_path_that_is_a_file_is_refused_first(tmp_path):
    (tmp_path / "taken").write_text("mine")
    with pytest.raises(InputError, match="is not a folder"):
        run(cantilever(), tmp_path / "taken" / "deeper")
