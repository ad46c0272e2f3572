import json
import subprocess
import sys
from pathlib import Path

import pytest

from boxgirder.pipeline import Study, run

# FLM2 and FLM3 ranges: PS0080 sections 9.1.2.3, 9.1.2.4, 9.1.2.1 and 9.1.2.2.
PRINTED = {"A-700": (41.2, 39.1), "A-500": (27.4, 23.9), "C-500": (10.6, 8.2), "B": (16.8, 11.0)}


@pytest.fixture(scope="module")
def result():
    return run("messina-deck")


@pytest.mark.parametrize("name", PRINTED)
def test_ranges_lie_near_the_printed_ones(result, name):
    assert [result[f"probes.{name}.range.{model}"] for model in ("FLM2", "FLM3")] == pytest.approx(
        PRINTED[name], rel=0.15
    )
    assert not result[f"probes.{name}.singular"]


def test_every_detail_gets_both_checks(result):
    assert len(result.checks) == 8
    assert result["details.A-700.unlimited_life.utilisation"] == pytest.approx(
        1.15 * result["probes.A-700.range.FLM2"] / 82.5, rel=1e-3
    )
    assert result["probes.A-700.sides.0.thickness"] == 9
    assert result["probes.A-500.sides.0.thickness"] == 13


@pytest.mark.long
def test_plain_deck_agrees_with_a_separate_opensees_model(opensees, tmp_path):
    """That model has sharp corners, one thickness and no cut-outs. It has its own mesh, stress reading and lorries."""
    program = Path(__file__).with_name("deck_in_opensees.py")
    ranges_file = tmp_path / "ranges.json"
    subprocess.run([sys.executable, program, ranges_file], check=True)
    separate_ranges = json.loads(ranges_file.read_text(encoding="utf-8"))

    changes = {
        "model.troughs.corner_radius": 0,
        "model.troughs.zones": [],
        "model.diaphragm.cutout": "none",
        "traffic.direction": "+x",
        "probe": [{"name": "A", "at": "A", "distance": 740}],
        "detail": [],
    }
    ranges = run(Study.load("messina-deck", changes))["probes.A.range"]
    assert ranges == pytest.approx(separate_ranges, rel=0.03)
