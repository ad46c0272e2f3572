"""The hash and the cache follow every file that a run reads."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from studies import cantilever

from boxgirder.pipeline import Study, run, sweep
from boxgirder.pipeline.batch import installed_plugins
from boxgirder.pipeline.batch.job import Job
from boxgirder.pipeline.cache.store import Store

# A check and a solver that each open a file which the study does not name.
PLUGIN = """
from contextlib import contextmanager
from pathlib import Path
import numpy as np
from boxgirder.core import Check, Table
from boxgirder.pipeline import Findings, Plan
from boxgirder.solvers import Response
from boxgirder.solvers.sparse.solver import SparseSolver

class Limit:
    table, after, needs_model = Table, (), False
    def plan(self, table, setup):
        return Plan(table)
    def run(self, table, analysis):
        return Findings(checks=(Check("limit", "", 1 * float(np.loadtxt("limit.txt")), ()),))

class Scaled(Table):
    @contextmanager
    def factorise(self, system, progress):
        factor = float(Path("factor.txt").read_text())
        with SparseSolver().factorise(system) as solver:
            static = solver.static
            solver.static = lambda loads: Response(factor * static(loads).displacements, static(loads).reactions)
            yield solver

PLUGINS = {"checks": {"limit": Limit}, "solvers": {"scaled": Scaled}}
"""
# An importer that reads only a length from its file, and a model that asks for that importer.
STRIP_IMPORTER = """
from pathlib import Path
from boxgirder.core import Table
from boxgirder.geometry.importers import CellBlock, MeshFile
from boxgirder.models.imported_mesh import ImportedMesh

class Strip:
    def read(self, path, array, leave_out):
        length = 1 * float(path.read_text())
        points = [[length * i / 20, 100 * j, 0] for i in range(21) for j in range(2)]
        quads = [[2 * i, 2 * i + 2, 2 * i + 3, 2 * i + 1] for i in range(20)]
        return MeshFile(points, [CellBlock("quad", quads)], {"all": range(20)})
    def included_files(self, path):
        return []

class StripModel(ImportedMesh):
    pass

PLUGINS = {"importers": {"strip": Strip}, "models": {"strip": StripModel}}
"""
STRIP_STUDY = {
    "model": {"kind": "mesh", "file": "my.strip", "groups": {"all": 10}, "material": {"poisson_ratio": 0}},
    "support": [{"box": [[0, 0, 0], [0, 100, 0]], "fix": "all"}],
    "load": [{"case": "weight", "self_weight": True}],
}


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(PLUGIN)


def write_strip(length):
    """A cantilever of 20 elements, 100 wide, in a file that is included by one that is included."""
    nodes = [f"{2 * i + j + 1}, {length * i / 20}, {100 * j}, 0" for i in range(21) for j in range(2)]
    elements = [f"{i + 1}, {2 * i + 1}, {2 * i + 3}, {2 * i + 4}, {2 * i + 2}" for i in range(20)]
    Path("body.inp").write_text("\n".join(["*NODE", *nodes, "*ELEMENT, TYPE=S4", *elements, ""]))
    Path("part.inp").write_text("*INCLUDE, INPUT=body.inp\n")
    Path("main.inp").write_text("*INCLUDE, INPUT=part.inp\n")


def test_an_edited_include_is_solved_again_under_a_new_hash():
    write_strip(400)
    study = Study(
        {
            "model": {"kind": "mesh", "file": "main.inp", "groups": {"all": 10}, "material": {"poisson_ratio": 0}},
            "support": [{"box": [[0, 0, 0], [0, 100, 0]], "fix": "all"}],
            "load": [{"case": "weight", "self_weight": True}],
        }
    )
    runs = []
    for length in (400, 400, 450):
        write_strip(length)
        sweep(study, {"model.groups.all": [10]}, "out", report=False)
        runs += json.loads(Path("out/sweep.json").read_text())["runs"]
        # q L⁴ / (8 E I)
        sag = 7.85e-6 * 9.81 * 1000 * length**4 / (8 * 210_000 * 100 * 10**3 / 12)
        assert runs[-1]["results"]["cases"]["weight"]["max_displacement"] == pytest.approx(sag, rel=0.005)
    first, again, edited = (entry["results"]["input_hash"] for entry in runs)
    assert ([entry["reused"] for entry in runs], first == again != edited) == ([False, True, False], True)
    assert runs[-1]["results"]["input_files"] == [
        {"name": name, "sha256": hashlib.sha256(Path(name).read_bytes()).hexdigest()}
        for name in ("main.inp", "part.inp", "body.inp")
    ]


def test_tables_load_libraries_and_plugins_are_in_the_hash_wherever_their_folder_is():
    files = {
        "details.csv": "name,category,FLM3\na,80,30\n",
        "spectrum.csv": "range,cycles\n60,1000\n",
        "loads.toml": "# no loads yet\n",
        "mine.py": PLUGIN,
    }
    Path("a").mkdir()
    for name, text in files.items():
        Path("a", name).write_text(text)
    Path("a/study.toml").write_text(
        'traffic = { road = "FLM3", loads = "loads.toml" }\n[[detail]]\ntable = "details.csv"\n'
        'spectrum = { name = "s", file = "spectrum.csv" }\n'
    )

    def result(folder):
        return run(Study.load(f"{folder}/study.toml", plugins=[f"{folder}/mine.py"]))

    shutil.copytree("a", "b")
    assert {file["name"] for file in result("a")["input_files"]} == set(files)
    hashes = [result("a")["input_hash"], result("b")["input_hash"]]
    for name, text in files.items():
        Path("a", name).write_text(text + "\n")
        hashes.append(result("a")["input_hash"])
    assert hashes[0] == hashes[1]
    assert len(set(hashes)) == 1 + len(files)


def test_a_sweep_follows_its_rows_and_a_file_that_a_plugin_opens(monkeypatch, tmp_path):
    study = Study({"limit": {}}, plugins=["mine.py"])

    def swept(limit, rows="title\none\n"):
        Path("limit.txt").write_text(str(limit))
        Path("rows.csv").write_text(rows)
        sweep(study, out="out", rows="rows.csv", report=False)
        data = json.loads(Path("out/sweep.json").read_text())
        return data["runs"][0]["results"]["checks"][0]["utilisation"], data["runs"][0]["reused"], data["input_hash"]

    steps = [swept(0.5), swept(0.5), swept(1.5), swept(1.5, "title\none\n\n")]
    assert [step[:2] for step in steps] == [(0.5, False), (0.5, True), (1.5, False), (1.5, True)]
    assert steps[0][2] == steps[1][2]
    assert len({step[2] for step in steps}) == 3
    # In another working folder the plug-in's relative path means another file.
    Path("other").mkdir()
    monkeypatch.chdir(tmp_path / "other")
    assert swept(2.5)[:2] == (2.5, False)


def test_solutions_follow_a_file_that_a_solver_opens():
    study, results = Study(cantilever().data | {"solver": "scaled"}, plugins=["mine.py"]), []
    for factor in "112":
        Path("factor.txt").write_text(factor)
        results.append(run(study))
    assert [result["cache.solutions.reused"] for result in results] == [0, 1, 0]
    assert results[2]["cases.tip.max_displacement"] == pytest.approx(2 * 19.05, rel=1e-3)
    assert results[0]["input_hash"] == results[1]["input_hash"] != results[2]["input_hash"]


def test_a_plugin_that_is_edited_at_once_is_loaded_as_it_is_now():
    Path("limit.txt").write_text("1")
    for factor in (1, 2, 3):
        Path("mine.py").write_text(PLUGIN.replace("1 * float", f"{factor} * float"))
        assert run(Study({"limit": {}}, plugins=["mine.py"])).checks[0].utilisation == factor


def test_a_file_that_changes_during_a_run_is_named():
    Path("s.csv").write_text("range,cycles\n60,1000\n")
    study = Study({"detail": [{"name": "d", "category": 80, "spectrum": {"name": "s", "file": "s.csv"}}]})
    result = run(study, progress=lambda *_: Path("s.csv").write_text("range,cycles\n90,1000\n"))
    assert any("s.csv changed during the run" in warning for warning in result.warnings)


def test_nothing_is_kept_from_a_file_that_changed_meanwhile():
    Path("s.csv").write_text("new")
    store = Store(True)
    store.put("runs", "0" * 64, {"results": [1]}, {Path("s.csv").absolute(): hashlib.sha256(b"old").hexdigest()})
    Path("s.csv").write_text("old")
    assert store.get("runs", "0" * 64) is None


def install(entry_points, sources, release="1.0"):
    """Lay out a third party's package in the folder "site", as pip would."""
    files = {
        "theirs-1.dist-info/METADATA": f"Metadata-Version: 2.1\nName: theirs\nVersion: {release}\n",
        "theirs-1.dist-info/entry_points.txt": entry_points,
        **sources,
    }
    for name, text in files.items():
        Path("site", name).parent.mkdir(parents=True, exist_ok=True)
        Path("site", name).write_text(text)


@pytest.fixture
def key_of_a_run(monkeypatch, tmp_path):
    """Gives the key of one study's run, as a process that has just started would make it."""
    study = cantilever()
    Path("site").mkdir()

    def key():
        monkeypatch.syspath_prepend(tmp_path / "site")
        installed_plugins._third_party_entry_points.cache_clear()
        return Job.of(study, {}, tolerance=None, cache=True).key

    yield key
    installed_plugins._third_party_entry_points.cache_clear()


@pytest.mark.parametrize("group", ["importers", "elements", "probes", "codes"])
@pytest.mark.parametrize("edited_file", ["theirs.py", "theirs/formulas.py"])
def test_the_key_of_a_run_follows_the_source_and_release_of_an_installed_plugin(key_of_a_run, group, edited_file):
    entry_points = f"[boxgirder.{group}]\nname = theirs:Plugin\n"
    package = {"theirs/__init__.py": ""} if "/" in edited_file else {}
    keys = []
    for factor, release in [(1, "1.0"), (1, "1.0"), (2, "1.0"), (2, "1.1")]:
        install(entry_points, package | {edited_file: f"FACTOR = {factor}\n"}, release)
        keys.append(key_of_a_run())
    assert keys[0] == keys[1]
    assert len(set(keys)) == 3


@pytest.mark.long
def test_a_sweep_runs_again_after_an_importer_is_upgraded_and_ignores_broken_plugins(tmp_path):
    Path("my.strip").write_text("400")
    entry_points = (
        "[boxgirder.importers]\nstrip = theirs:Strip\n[boxgirder.codes]\nexits = exits:Code\n"
        "[boxgirder.elements]\nmissing = no_such_module:Element\n[boxgirder.probes]\nmalformed = :\n"
    )
    script = (
        "from boxgirder.pipeline import Study, sweep\n"
        f"sweep(Study({STRIP_STUDY}), {{'model.groups.all': [10]}}, 'out', report=False)"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site"), "PYTHONDONTWRITEBYTECODE": "1"}
    runs = []
    for factor in (1, 1, 2):
        importer = STRIP_IMPORTER.replace("1 * float", f"{factor} * float")
        install(entry_points, {"theirs.py": importer, "exits.py": "raise SystemExit(1)"})
        subprocess.run([sys.executable, "-c", script], env=environment, check=True)
        runs += json.loads(Path("out/sweep.json").read_text())["runs"]
    assert [entry["reused"] for entry in runs] == [False, True, False]
    first, _, upgraded = (entry["results"]["cases"]["weight"]["max_displacement"] for entry in runs)
    assert upgraded == pytest.approx(2**4 * first, rel=0.005)


def test_a_worker_builds_a_plugins_model_with_the_plugins_importer():
    Path("my.strip").write_text("400")
    Path("strips.py").write_text(STRIP_IMPORTER)
    study = Study(STRIP_STUDY, plugins=["strips.py"]).changed({"model.kind": "strip"})
    job = Job.of(study, {}, tolerance=None, cache=True)
    assert job.open_study().title == study.title
