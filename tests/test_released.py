"""What a release has stored opens in every later one. The files in released/ are never edited."""

from pathlib import Path

import pytest

from boxgirder.core.keys import flattened
from boxgirder.pipeline import open_results, open_sweep, run


@pytest.fixture(params=sorted(Path(__file__).with_name("released").iterdir()), ids=lambda folder: folder.name)
def folder(request):
    return request.param


def test_its_study_still_gives_every_key_of_its_results(folder):
    stored, fresh = open_results(folder / "run"), run(folder / "study.toml")
    gone = dict(flattened(stored.data)).keys() - dict(flattened(fresh.data)).keys()
    assert {key for key in gone if not key.startswith("versions.")} == {"files"}
    assert fresh.checks[0].utilisation == pytest.approx(stored.checks[0].utilisation)
    assert list(stored.tables["details"]["detail"]) == ["middle"]


def test_its_sweep_opens(folder):
    # 100 N on a lever of 500 mm, over 100 t² / 6.
    assert open_sweep(folder / "sweep")["probes.middle.stress.tip"] == pytest.approx([3000 / 10**2, 3000 / 12**2])
