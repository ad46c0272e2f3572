import ast
import json
import os
import re
import shutil
import subprocess
import sys
from importlib import import_module
from importlib.metadata import EntryPoint
from pathlib import Path

import pytest
from studies import command

from boxgirder.core import plugins
from boxgirder.pipeline import Study, doctor, run, schema

DOCS = Path(__file__).parents[3] / "docs"
EXAMPLE = DOCS.parent / "examples" / "plugin"
MANUAL = (DOCS / "how-to/plugins/index.md").read_text(encoding="utf-8")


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


@pytest.fixture(scope="module")
def run_with_example(tmp_path_factory):
    """Runs the command line in a process that has the example package installed."""
    folder = tmp_path_factory.mktemp("example")
    source = shutil.copytree(EXAMPLE, folder / "source")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-deps", "--no-build-isolation"]
    subprocess.run([*pip, "--target", folder / "site", source], check=True)

    def run_there(study, out, *flags):
        words = [sys.executable, "-m", "boxgirder.pipeline", "run", study, "--out", out, *flags]
        subprocess.run(words, env=os.environ | {"PYTHONPATH": str(folder / "site")}, check=True)
        return json.loads((out / "results.json").read_text(encoding="utf-8"))

    return run_there


def test_the_example_package_installs_and_runs(run_with_example, tmp_path):
    results = run_with_example(EXAMPLE / "quay.toml", tmp_path, "--no-report")
    # As a beam: q L³ / (24 E I), and the front axle at mid-span.
    assert results["slope"] == pytest.approx(0.02 * 2000**3 / (24 * 210000 * 40**3 / 12), rel=0.06)
    assert results["probes"]["middle"]["range"]["FORKLIFT"] == pytest.approx(40e3 * 475 / (1600 * 40**2 / 6), rel=0.15)
    assert {check["name"] for check in results["checks"]} == {
        "middle: damage",
        "slope",
        "hinge: end",
        "hinge: side",
        "hinge: bearing",
    }


def test_the_copied_check_differs_only_in_imports_of_documented_public_names():
    def imports_and_rest(file):
        statements = ast.parse(file.read_text(encoding="utf-8")).body
        imports = [node for node in statements if isinstance(node, ast.ImportFrom)]
        return imports, [ast.dump(node) for node in statements if node not in imports]

    built_in = DOCS.parent / "postproc" / "connections" / "pin_plates"
    copied = EXAMPLE / "boxgirder_quay" / "pin_plates"
    assert {file.name for file in copied.glob("*.py")} == {file.name for file in built_in.glob("*.py")}
    manual = MANUAL + (DOCS / "how-to/plugins/stage-plugins.md").read_text(encoding="utf-8")
    public_names = []
    for file in copied.glob("*.py"):
        imports, rest = imports_and_rest(file)
        assert rest == imports_and_rest(built_in / file.name)[1], file.name
        for node in imports:
            assert node.level < 2
            if node.module.startswith("boxgirder"):
                public_names += [(node.module, alias.name) for alias in node.names]
    assert public_names
    for module, name in public_names:
        assert name in import_module(module).__all__
        assert re.search(rf"`(\w+\.)*{name}\b", manual), name


def test_the_copied_check_gives_the_same_results_and_the_same_chapter(run_with_example, tmp_path):
    plates = """[
        { name = "thick", force = "900 kN", thickness = 60, hole = 102, pin = 100, end = 110, side = 70, fy = 355 },
        { name = "thin", force = "900 kN", thickness = 15, hole = 102, pin = 100, end = 110, side = 70, fy = 355 },
    ]"""
    results = {}
    chapters = {}
    for key in ("pin_plate", "hinge_plate"):
        study = tmp_path / f"{key}.toml"
        study.write_text(f'title = "Hinges"\ndesign = {{ gamma_m0 = 1.1 }}\n{key} = {plates}', encoding="utf-8")
        data = run_with_example(study, tmp_path / key)
        results[key] = [data["pin_plates"], data["checks"], data["not_checked"], data["warnings"]]
        page = (tmp_path / key / "report.html").read_text(encoding="utf-8")
        chapters[key] = page[page.index('<h2 id="governing">') : page.index('<h2 id="input">')]
    assert results["hinge_plate"] == results["pin_plate"]
    assert chapters["hinge_plate"] == chapters["pin_plate"]
    assert chapters["hinge_plate"].count('class="check"') == 6
    assert results["hinge_plate"][0]["thin"]["bearing_resistance"] == pytest.approx(1.5 * 15 * 100 * 355 / 1.1)


def test_the_schema_shows_a_plugins_fixed_defaults_and_no_others(tmp_path):
    plugin = tmp_path / "drains.py"
    plugin.write_text("""
from pydantic import Field

from boxgirder.core import Table


class Drains(Table):
    count: int = 2
    names: list[str] = Field(default_factory=list)


class DrainStage:
    table = Drains
    after = ()

    def plan(self, table, setup): ...

    def run(self, table, analysis): ...


PLUGINS = {"checks": {"drains": DrainStage}}
""")
    keys = schema(plugins=[plugin])["$defs"]["Drains"]["properties"]
    assert keys["count"]["default"] == 2
    assert "default" not in keys["names"]
