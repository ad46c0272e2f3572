"""Windows files, other locales, missing libraries, and a run that is killed."""

import json
import os
import signal
import subprocess
import sys

import psutil
import pytest
from studies import started

from boxgirder.pipeline import Study, run
from boxgirder.pipeline.study.library import bundled_texts

TEXT = bundled_texts()["plates"].replace("hole edge", "bord à côté")
COMMAND = [sys.executable, "-m", "boxgirder.pipeline"]


def called(*words, cwd, **environment):
    env = {key: value for key, value in (os.environ | environment).items() if value is not None}
    return subprocess.run([*COMMAND, *words], cwd=cwd, env=env, capture_output=True, text=True, errors="replace")


@pytest.mark.parametrize(
    ("encoding", "environment"),
    [
        ("utf-8-sig", {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}),
        pytest.param("utf-16", {"LC_ALL": "de_DE.UTF-8"}, marks=pytest.mark.long),
        pytest.param("cp1252", {"PYTHONIOENCODING": "cp437"}, marks=pytest.mark.long),
    ],
)
def test_a_file_from_windows_gives_the_same_results_in_any_locale(encoding, environment, tmp_path):
    (tmp_path / "plain.toml").write_text(TEXT, encoding="utf-8")
    folder = tmp_path / "Brücke über"
    folder.mkdir()
    (folder / "tôle 1.toml").write_text(TEXT, encoding=encoding, newline="\r\n")
    done = called("run", "tôle 1.toml", "--no-cache", "--out", "ré sultat", cwd=folder, **environment)
    assert done.returncode == 0, done.stderr
    results, wanted = (
        json.loads((folder / "ré sultat" / "results.json").read_bytes()),
        run(Study.load(tmp_path / "plain.toml")),
    )
    assert results["probes"]["bord à côté"]["stress"] == pytest.approx(wanted["probes.bord à côté.stress"], rel=1e-9)
    assert results["input_hash"] == wanted["input_hash"]
    assert "bord à côté" in (folder / "ré sultat" / "report.html").read_text(encoding="utf-8")


@pytest.mark.long
def test_without_opensees_opengl_and_a_home_the_rest_runs_and_doctor_says_so(tmp_path):
    for name, fault in (
        ("openseespy", "ImportError('not installed')"),
        ("pyvista", "OSError('libEGL.so.1: no such file')"),
    ):
        (tmp_path / f"{name}.py").write_text(f"raise {fault}")
    (tmp_path / "home").write_text("a file, so that not even root can write in it")
    bare = dict.fromkeys(("BOXGIRDER_CACHE", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "MPLCONFIGDIR"))
    bare |= {"HOME": str(tmp_path / "home"), "PYTHONPATH": str(tmp_path)}
    done = called("run", "plates", cwd=tmp_path, **bare)
    assert (done.returncode, "picture" in done.stderr) == (0, False), done.stderr
    assert "<canvas" in (tmp_path / "plates-results" / "report.html").read_text(encoding="utf-8")
    done = called("doctor", cwd=tmp_path, **bare)
    missing = {line.split()[0]: line for line in done.stdout.splitlines() if "MISSING" in line}
    assert (done.returncode, list(missing)) == (0, ["opensees", "OpenGL", "cache"])
    for line, remedy in zip(
        missing.values(), ("pip install openseespy", "libegl-mesa0", "BOXGIRDER_CACHE"), strict=True
    ):
        assert remedy in line


@pytest.mark.usefixtures("opensees")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
@pytest.mark.long
def test_a_stopped_run_leaves_earlier_results_whole_and_no_process(number, tmp_path):
    run("plates", tmp_path, report=False)
    before = {file.name: file.read_bytes() for file in tmp_path.iterdir()}
    words = [*COMMAND, "run", "plates", "--solver", "opensees", "--set", "mesh.size=4", "--out", tmp_path]
    with started(words) as process:
        next(line for line in process.stderr if line.startswith("Solving load cases"))
        children = psutil.Process(process.pid).children()
        process.send_signal(number)
        said = process.communicate()[1]
    assert (len(children), process.returncode != 0, "Traceback" in said) == (1, True, False)
    assert all(child.status() == psutil.STATUS_ZOMBIE for child in psutil.wait_procs(children, 20)[1])
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == before


@pytest.mark.usefixtures("opensees")
@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere it ends with the step in hand")
def test_opensees_ends_with_a_killed_run_in_the_middle_of_a_step():
    # A child that does not listen stands for one that is in a long step, and its copy for the one that stands by.
    script = """
import sys, time
from boxgirder.solvers.opensees import solver as _opensees
stuck = "import os, runpy, sys, time; runpy.run_path(%r)['end_with_parent'](int(sys.argv[2])); "
stuck += "os.fork() and print('{\\"version\\": 0}', flush=True); time.sleep(100)"
_opensees.CHILD[2:] = ["-c", stuck % _opensees.CHILD[2]]
with _opensees.opensees_child(None):
    print(flush=True)
    time.sleep(100)
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        children = psutil.Process(process.pid).children(recursive=True)
        process.kill()
    assert len(children) == 2
    assert all(child.status() == psutil.STATUS_ZOMBIE for child in psutil.wait_procs(children, 5)[1])
