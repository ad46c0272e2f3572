import json
import os
import re
import shutil
import subprocess
import sys
from importlib.metadata import EntryPoint
from pathlib import Path

import pytest
from studies import command

from boxgirder.core import plugins
from boxgirder.pipeline import Study, doctor, run

DOCS = Path(__file__).parents[3] / "docs"
MANUAL = (DOCS / "plugins.md").read_text(encoding="utf-8")


def test_the_manuals_single_file_runs(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (plugin,) = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)
    Path("mine.py").write_text(plugin)
    Path("disc.toml").write_text(re.findall(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[0])

    assert command(capsys, "validate", "disc.toml")[0] == 2
    assert command(capsys, "run", "disc.toml", "--plugin", "mine.py", "--no-report")[0] == 0
    (check,) = json.loads(Path("disc-results/results.json").read_text())["checks"]
    # A clamped circular plate: q a^4 / (64 D), against a limit of 2 mm.
    assert check["utilisation"] == pytest.approx(0.01 * 1000**4 / (64 * 210000 * 20**3 / (12 * 0.91)) / 2, rel=0.01)


def test_a_broken_plugin_is_named_and_stops_no_other(monkeypatch, capsys):
    installed = plugins._installed
    broken = {"broken": EntryPoint("broken", "no_such_module:Model", "boxgirder.models")}
    monkeypatch.setattr(plugins, "_installed", lambda group: installed(group) | (broken if group == "models" else {}))
    assert run("plates")["mesh.pieces"] == 1
    assert [item.name for item in doctor() if item.name.startswith("plug-in")] == ["plug-in broken"]
    assert "does not load" in command(capsys, "list")[1]
    with pytest.raises(ValueError, match=r"model\.kind: the plug-in 'broken'"):
        Study({"model": {"kind": "broken"}})


def test_the_example_package_installs_and_runs(tmp_path):
    source = shutil.copytree(DOCS.parent / "examples" / "plugin", tmp_path / "source")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-deps", "--no-build-isolation"]
    subprocess.run([*pip, "--target", tmp_path / "site", source], check=True)
    words = [sys.executable, "-m", "boxgirder.pipeline", "run", source / "quay.toml", "--no-report"]
    subprocess.run(words, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path / "site")}, check=True)
    results = json.loads((tmp_path / "quay-results" / "results.json").read_text())
    # As a beam: q L³ / (24 E I), and the front axle at mid-span.
    assert results["slope"] == pytest.approx(0.02 * 2000**3 / (24 * 210000 * 40**3 / 12), rel=0.06)
    assert results["probes"]["middle"]["range"]["FORKLIFT"] == pytest.approx(40e3 * 475 / (1600 * 40**2 / 6), rel=0.15)
    assert {check["name"] for check in results["checks"]} == {"middle: damage", "slope"}
