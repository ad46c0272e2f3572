"""Results as objects, fresh and from a folder."""

import json

import numpy as np
import pytest
from studies import cantilever

from boxgirder.core import InputError
from boxgirder.pipeline import Study, open_results, open_sweep, run, size


def test_a_folder_opens_as_the_result_that_wrote_it(tmp_path):
    changes = {"title": "<b>", "model.plate.0.name": "=1+1 é", "scf": [{"name": "middle", "nominal": 10}]}
    fresh = run(
        cantilever(**changes, deflection=[{"name": "d", "probe": "middle", "span": 1000, "cases": "tip"}]), tmp_path
    )
    stored = open_results(tmp_path)
    assert (stored.checks, stored.probes, stored.scfs, stored.passed) == (
        fresh.checks,
        fresh.probes,
        fresh.scfs,
        fresh.passed,
    )
    assert stored.probes["middle"].stress["tip"] == pytest.approx(100 * 500 / (100 * 10**2 / 6), rel=1e-3)
    assert set(stored.tables) == set(fresh.tables)
    assert stored.tables["plates"]["name"].tolist() == fresh.tables["plates"]["name"].tolist() == ["=1+1 é"]
    assert np.array_equal(stored.tables["plates"]["thickness [mm]"], [10])
    assert [plot.caption for plot in stored.plots] == [plot.caption for plot in fresh.plots] != []
    assert stored.plots[0]._repr_png_() == fresh.plots[0]._repr_png_()
    assert "&lt;b&gt;" in stored._repr_html_() == fresh._repr_html_()
    assert "<td>=1+1 é</td>" in stored.tables["plates"]._repr_html_()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "cannot be read"),
        ("{", "damaged"),
        ("[]", "damaged"),
        (json.dumps({"format": 9, "checks": [], "files": []}), "format 1, not 9"),
    ],
)
def test_what_is_no_folder_of_results_is_named(text, message, tmp_path):
    if text:
        (tmp_path / "results.json").write_text(text)
    with pytest.raises(InputError, match=message):
        open_results(tmp_path)


def test_the_hash_follows_the_input_and_the_files_that_it_names(tmp_path):
    text = (
        'traffic.road = "FLM3"\n[[detail]]\nname = "a"\ncategory = 80\nsource = { kind = "line", file = "line.csv" }\n'
    )

    def hashed(study, peak=0.1):
        (tmp_path / "line.csv").write_text(f"x [m],s [MPa/kN]\n0,0\n5,{peak}\n10,0\n")
        (tmp_path / "a.toml").write_text(study)
        return run(Study.load(tmp_path / "a.toml"))["input_hash"]

    assert hashed(text) == hashed(f"# a remark\n{text}")
    assert len({hashed(text), hashed(text, 0.2), hashed(text.replace("80", "71"))}) == 3


def test_a_sweep_opens_as_it_was_written(tmp_path):
    # P L^3 / (3 E I) at the tip is 19 mm for 10 mm of plate; the middle has 5/16 of that, against a limit of 4 mm.
    limit = {"name": "d", "probe": "middle", "span": 1000, "divisor": 250, "cases": "tip"}
    fresh = size(cantilever(title="<i>", deflection=[limit]), "model.plate.0.thickness", [-1, 10, 12], tmp_path)
    stored = open_sweep(tmp_path)
    assert (stored.least, stored["status"]) == (12, ["failed", "ok", "ok"])
    assert (stored.rows, stored.results, stored.warnings) == (fresh.rows, fresh.results, fresh.warnings)
    assert stored.plots[0]._repr_png_() == (tmp_path / "sweep.png").read_bytes()
    assert "&lt;i&gt;. The least" in stored._repr_html_()
    assert "<td>NOT MET</td>" in stored._repr_html_()
    assert not [key for key in stored.rows[0] if key.startswith(("version", "input_hash"))]
    with pytest.raises(InputError, match="open_sweep"):
        open_results(tmp_path)
