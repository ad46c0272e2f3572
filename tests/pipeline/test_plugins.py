import json
import re
from importlib.metadata import EntryPoint
from pathlib import Path

import pytest
from studies import command

from boxgirder.pipeline import Study, _registry, doctor, run

DOCS = Path(__file__).parents[2] / "docs"
MANUAL = (DOCS / "python.md").read_text(encoding="utf-8")


def test_the_manuals_examples_run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    *scripts, plugin = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)
    for script in scripts:
        exec(script, {})
    Path("mine.py").write_text(plugin)
    Path("disc.toml").write_text(re.findall(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[0])

    assert command(capsys, "validate", "disc.toml")[0] == 2
    assert command(capsys, "run", "disc.toml", "--plugin", "mine.py", "--no-report")[0] == 0
    (check,) = json.loads(Path("disc-results/results.json").read_text())["checks"]
    # A clamped circular plate: q a^4 / (64 D), against a limit of 2 mm.
    assert check["utilisation"] == pytest.approx(0.01 * 1000**4 / (64 * 210000 * 20**3 / (12 * 0.91)) / 2, rel=0.01)


@pytest.mark.parametrize("page", ["stress-concentrations", "convergence-and-sweeps"])
def test_the_worked_scripts_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for script in re.findall(r"```python\n(.*?)```", (DOCS / f"{page}.md").read_text(encoding="utf-8"), re.DOTALL):
        exec(script, {})
        said = re.findall(r"^print\(.*\)  # (.*)$", script, re.MULTILINE)
        assert said == capsys.readouterr().out.splitlines() != []


def test_the_study_of_the_page_on_whole_bridges_runs(tmp_path):
    text = re.findall(r"```toml\n(.*?)```", (DOCS / "whole-bridges.md").read_text(encoding="utf-8"), re.DOTALL)[0]
    (tmp_path / "a.toml").write_text(text)
    result = run(tmp_path / "a.toml", tmp_path / "out")
    assert (result["screening.spans.ranked.0.place"], result.warnings) == ("middle", ())


def test_a_broken_plugin_is_named_and_stops_no_other(monkeypatch, capsys):
    installed = _registry._installed
    broken = {"broken": EntryPoint("broken", "no_such_module:Model", "boxgirder.models")}
    monkeypatch.setattr(_registry, "_installed", lambda group: installed(group) | (broken if group == "models" else {}))
    assert run("plates")["mesh.pieces"] == 1
    assert [item.name for item in doctor() if item.name.startswith("plug-in")] == ["plug-in broken"]
    assert "does not load" in command(capsys, "list")[1]
    with pytest.raises(ValueError, match=r"model\.kind: the plug-in 'broken'"):
        Study({"model": {"kind": "broken"}})


@pytest.mark.parametrize("page", ["uls", "buckling"])
def test_the_first_study_of_a_page_runs_with_all_its_pictures(page, tmp_path):
    text = re.findall(r"```toml\n(.*?)```", (DOCS / f"{page}.md").read_text(encoding="utf-8"), re.DOTALL)[0]
    (tmp_path / "a.toml").write_text(text)
    result = run(Study.load(tmp_path / "a.toml", {"mesh.size": 400 if page == "uls" else 100}), tmp_path / "out")
    assert {"uls": "section_checks", "buckling": "frequencies"}[page] in result.data
    assert not [warning for warning in result.warnings if "picture" in warning]
