"""A locked file or a killed process leaves the earlier results whole, and scratch folders do not pile up."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from boxgirder.core import AnalysisError, InputError
from boxgirder.core.scratch import scratch_folder, temporary_folder
from boxgirder.pipeline import Study, run

# It dies, as by kill -9, when all its files but results.json are in place.
KILLED = """
import os, sys
from boxgirder.pipeline import Study, run
replace = os.replace
os.replace = lambda old, new: os._exit(9) if str(new).endswith("results.json") else replace(old, new)
run(Study({data!r}), sys.argv[1], report=False)
"""


def detail(category):
    spectrum = {"name": "s", "ranges": [60], "cycles": [1e6]}
    return Study({"detail": [{"name": "d", "category": category, "spectrum": spectrum}]})


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


def lock(monkeypatch, file):
    """As Windows treats a file that Excel has open: it cannot be replaced, moved or removed."""

    def guarded(action):
        def call(*paths, **options):
            if file in map(Path, paths):
                raise PermissionError(13, "The process cannot access the file")
            return action(*paths, **options)

        return call

    for name in ("replace", "rename", "unlink"):
        monkeypatch.setattr(os, name, guarded(getattr(os, name)))


@pytest.mark.parametrize("has_hard_links", [True, False])
@pytest.mark.parametrize("name", ["fatigue.xlsx", "results.json", "spectra.csv", "report.html"])
def test_a_locked_file_is_named_and_the_earlier_results_stay_whole(name, has_hard_links, tmp_path, monkeypatch):
    def no_link(*_):
        raise OSError(95, "Operation not supported")

    run(detail(80), tmp_path, report=name == "report.html")
    (tmp_path / "details.csv").unlink()
    before = contents(tmp_path)
    with monkeypatch.context() as patch:
        lock(patch, tmp_path / name)
        if not has_hard_links:
            patch.setattr(os, "link", no_link)
        with pytest.raises(AnalysisError, match=f"{name}: cannot be replaced.*close it"):
            run(detail(36), tmp_path, report=False)
    assert contents(tmp_path) == before
    assert run(detail(36), tmp_path, report=False)["details.d.category"] == 36


def test_the_next_command_undoes_a_killed_write_and_clears_its_scratch(tmp_path):
    run(detail(80), tmp_path, report=False)
    before = contents(tmp_path)
    killed = subprocess.run([sys.executable, "-c", KILLED.format(data=detail(36).data), tmp_path], check=False)
    assert killed.returncode == 9
    assert contents(tmp_path)["details.csv"] != before["details.csv"]
    assert len(list(tmp_path.glob(".partial-*"))) == 1
    (tmp_path / "report.html").write_text("mine")
    with pytest.raises(InputError, match=r"report\.html"):
        run(detail(56), tmp_path)
    assert contents(tmp_path) == before | {"report.html": b"mine"}


def test_only_abandoned_scratch_folders_are_cleared(tmp_path):
    folders = {
        ".partial-k3x9_abc": ("plates.csv", "plate,name,thickness [mm]\n", True),  # of a release without markers
        ".partial-y0ung123": ("plates.csv", "plate,name,thickness [mm]\n", False),
        ".partial-analysis": ("plates.csv", "mine", True),
        ".partial-notes": ("notes.txt", "mine", True),
    }
    for folder, (name, text, is_old) in folders.items():
        (tmp_path / folder).mkdir()
        (tmp_path / folder / name).write_text(text)
        if is_old:
            os.utime(tmp_path / folder / name, (0, 0))
            os.utime(tmp_path / folder, (0, 0))
    with scratch_folder(tmp_path, ".partial-") as live:
        run(detail(80), tmp_path, report=False)
        assert {path.name for path in tmp_path.glob(".*")} == {live.name, *list(folders)[1:]}


def test_temporary_folders_of_killed_runs_are_cleared(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (tmp_path / "boxgirder-mine").mkdir()
    script = "import os; from boxgirder.core.scratch import temporary_folder\nwith temporary_folder(): os._exit(9)"
    subprocess.run([sys.executable, "-c", script], env=os.environ | {"TMPDIR": str(tmp_path)}, check=False)
    assert len(list(tmp_path.iterdir())) == 2
    with temporary_folder() as first, temporary_folder() as second:
        assert set(tmp_path.iterdir()) == {first, second, tmp_path / "boxgirder-mine"}
    assert list(tmp_path.iterdir()) == [tmp_path / "boxgirder-mine"]
