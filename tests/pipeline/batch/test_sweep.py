import csv
import json
import signal
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil
import pytest
from studies import cantilever, command

from boxgirder.core import AnalysisError, InputError
from boxgirder.pipeline import Study, run, size, sweep
from boxgirder.pipeline.batch import pools
from boxgirder.pipeline.batch.memory_gate import MemoryGate
from boxgirder.pipeline.study.grid import parse_vary

THICKNESS, RADIUS = "model.plate.strip.thickness", "model.plate.strip.holes.0.radius"
# A check whose utilisation is set by the thickness, and that notes each run. Some thicknesses end or stall the process.
PLUGIN = """
import os, pathlib, time
from boxgirder.core import Check, Table
from boxgirder.pipeline import Findings, Plan

class Rules(Table):
    log: str
    crash: float = 0
    stall: float = 0
    passing: tuple[float, ...] = ()

class Spy:
    table, after = Rules, ()
    def plan(self, table, setup):
        return Plan(table)
    def run(self, table, analysis):
        thickness, log = analysis.mesh.parts[0].thickness, pathlib.Path(table.log)
        with log.open("a") as file:
            print(f"{thickness:g}", file=file)
        print("noise on standard output")
        if thickness == table.crash:
            os.abort()
        while thickness == table.stall and not log.with_suffix(".go").exists():
            time.sleep(0.05)
        return Findings(checks=(Check("spy", "", 0.5 if thickness in table.passing else 2.0, ()),))

PLUGINS = {"checks": {"spy": Spy}}
"""


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("spy.py").write_text(PLUGIN)


def spied(**rules):
    return Study(cantilever().data | {"spy": {"log": "runs.log", **rules}}, plugins=["spy.py"])


def ran():
    return sorted(map(int, Path("runs.log").read_text().split())) if Path("runs.log").exists() else []


def table(folder):
    with Path(folder, "sweep.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_a_grid_gives_tidy_rows_and_a_failed_run_its_reason():
    vary = {THICKNESS: [10, -1, "2 cm"], "support.0.fix": ["all", ["ux", "uy", "uz"]]}
    swept = sweep(cantilever(), vary, "out")
    rows = table("out")
    alone = pytest.approx(run(cantilever().changed({THICKNESS: 20}))["probes.middle.stress.tip"], rel=1e-9)
    assert swept["probes.middle.stress.tip"] == [pytest.approx(30), None, None, None, alone, None]
    assert [row["status"] for row in rows] == ["ok", "failed", "failed", "failed", "ok", "failed"]
    assert list(rows[0])[:3] == [*vary, "status"]
    assert (rows[4][THICKNESS], float(rows[4]["probes.middle.stress.tip"])) == ("2 cm", alone)
    assert rows[1]["reason"].startswith("mechanism")
    assert rows[2]["reason"].startswith(f"{THICKNESS}: must be greater than 0")
    assert {path.name for path in Path("out").iterdir()} == {
        "sweep.csv",
        "sweep.json",
        "sweep.html",
        "sweep.png",
        "sweep-2.png",
    }
    assert not any("picture" in warning for warning in swept.warnings)


def test_a_crash_costs_one_run():
    swept = sweep(spied(crash=9), {THICKNESS: [9, 10]})
    assert swept["status"] == ["failed", "ok"]
    assert "ended with status -6" in swept["reason"][0]


@pytest.mark.long
def test_serial_parallel_and_cluster_give_identical_numbers():
    from distributed import LocalCluster

    study = Study.load("plate-with-hole", {"traffic": {"road": "FLM3", "wheels": "one_side"}, "mesh.size": 40})
    more = {"report": False, "cache": False}
    sweeps = [sweep(study, {RADIUS: [20, 50, 120]}, f"jobs-{jobs}", jobs=jobs, **more) for jobs in (1, 2)]
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
    ) as cluster:
        sweeps.append(sweep(study, {RADIUS: [20, 50, 120]}, "cluster", scheduler=cluster.scheduler_address, **more))
        assert len(cluster.scheduler.transition_log) >= 3
    assert sweeps[0]["status"] == ["ok", "ok", "failed"]
    assert sweeps[0].rows == sweeps[1].rows == sweeps[2].rows
    assert len({Path(folder, "sweep.csv").read_bytes() for folder in ("jobs-1", "jobs-2", "cluster")}) == 1


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr(pools, "SCHEDULER_TIMEOUT", 0.5)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(AnalysisError, match="no Dask scheduler answers"):
            sweep(cantilever(), {THICKNESS: [10]}, scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")


@pytest.mark.long
def test_a_killed_sweep_repeats_no_finished_run_and_leaves_no_process():
    words = [
        Path(sys.executable).with_name("boxgirder"),
        "sweep",
        "plates",
        "--plugin",
        "spy.py",
        "--jobs",
        "1",
        "--no-report",
    ]
    words += ["--set", "spy={log='runs.log', stall=10}", "--set", "mesh.size=50", "--vary", f"{THICKNESS}=8:11:1"]
    with subprocess.Popen(words, stderr=subprocess.DEVNULL) as first:
        while 10 not in ran():
            assert first.poll() is None
            time.sleep(0.05)
        (child,) = psutil.Process(first.pid).children()
        first.send_signal(signal.SIGKILL)
    while child.is_running() and child.status() != psutil.STATUS_ZOMBIE:
        time.sleep(0.05)
    assert not Path("plates-sweep").exists()
    Path("runs.go").touch()
    subprocess.run(words, check=True, capture_output=True)
    assert ran() == [8, 9, 10, 10, 11]
    runs = json.loads(Path("plates-sweep/sweep.json").read_text())["runs"]
    assert [(run["status"], run["reused"]) for run in runs] == [("ok", True)] * 2 + [("ok", False)] * 2


def test_an_edited_plugin_is_run_again():
    for edit in ("", "", "# edited\n"):
        Path("spy.py").write_text(PLUGIN + edit)
        sweep(spied(), {THICKNESS: [10]})
    assert ran() == [10, 10]


@pytest.mark.long
def test_an_edited_helper_of_a_plugin_is_run_again(monkeypatch):
    monkeypatch.syspath_prepend(Path.cwd())
    Path("spy.py").write_text("import spy_helper\n" + PLUGIN)
    for text in ("", "", "EDITED = 1\n"):
        Path("spy_helper.py").write_text(text)
        assert sweep(spied(), {THICKNESS: [10]})["status"] == ["ok"]
    assert ran() == [10, 10]


def test_runs_wait_for_memory_and_one_too_large_goes_alone():
    gate, order = MemoryGate(10), []

    def take(name, amount):
        gate.take(name, amount)
        order.append(name)

    take("a", 6)
    take("b", 3)
    large = threading.Thread(target=take, args=("large", 50))
    large.start()
    for name in "ab":
        large.join(0.2)
        assert order == ["a", "b"]
        gate.release(name)
    large.join()
    assert order == ["a", "b", "large"]


@pytest.mark.long
def test_rows_from_a_spreadsheet_with_error_bars(capsys):
    Path("rows.csv").write_text(f"Variants\n\n{THICKNESS} [cm];mesh.size\n1,25;100\n", encoding="utf-16")
    words = ["sweep", "plates", "--rows", "rows.csv", "--tolerance", 0.02, "--set", "probe.0.size=10"]
    assert command(capsys, *words)[0] == 0
    (row,) = table("plates-sweep")
    assert (row[THICKNESS], row["convergence.hole edge.status"]) == ("1.25 cm", "converged")
    assert float(row["convergence.hole edge.value"]) == pytest.approx(431.7 / 1.25, rel=0.02)


@pytest.mark.long
def test_size_finds_the_thickness_of_the_hand_calculation():
    study = cantilever(
        traffic={"road": "FLM2", "wheels": "one_side", "offsets": 0, "step": 20},
        detail=[{"name": "middle", "category": 160, "gamma_mf": 1}],
    )
    # The 60 kN wheel of type C, 270 wide and 320 long, does most; 100 mm of its width is on the strip.
    needed = (6 * 60000 * 100 / 270 * (500 - 160) / 100 / 117.9) ** 0.5
    sizing = size(study, THICKNESS, range(50, 80, 2), bisect=True)
    assert needed <= sizing.least < needed + 2
    assert len(sizing.rows) <= 4


@pytest.mark.long
def test_size_does_not_assume_that_more_is_safer(capsys):
    sizing = size(spied(passing=[9, 12]), THICKNESS, [12, 11, -1, 8, 9, 10], "out")
    assert (sizing.least, sizing[THICKNESS], sizing["passed"]) == (9, [-1, 8, 9], [None, False, True])
    assert "-1 could not be run" in sizing.warnings[0]
    assert json.loads(Path("out/sweep.json").read_text())["size"] == {"key": THICKNESS, "least": 9}
    words = [
        "size",
        "plates",
        "--plugin",
        "spy.py",
        "--set",
        "spy.log='runs.log'",
        "--vary",
        f"{THICKNESS}=8",
        "--no-report",
    ]
    status, printed, _ = command(capsys, *words)
    assert (status, "No value" in printed) == (1, True)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("8,9.5", [8, 9.5]),
        ("10:20:05", [10, 15, 20]),
        ("0.1:0.3:0.1, 7", [0.1, 0.2, 0.3, 7]),
        ("3 m, 3.75 m", ["3 m", "3.75 m"]),
        ("+x,-x", ["+x", "-x"]),
        ("[0, 100],[200]", [[0, 100], [200]]),
        ("'a:b',true", ["a:b", True]),
    ],
)
def test_values_on_the_command_line(text, values):
    assert parse_vary([f"key={text}"]) == {"key": values}


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["sweep", "plates"], "sweep.vary: is required"),
        (["sweep", "plates", "--vary", "mesh.sise=1,2"], "mesh.sise: unknown key; did you mean 'size'"),
        (["sweep", "plates", "--vary", "mesh.size"], "--vary takes KEY="),
        (["sweep", "plates", "--vary", "mesh.size=9:1:1"], "mesh.size: '9:1:1' is not FIRST:LAST:STEP"),
        (["sweep", "plates", "--vary", "mesh.size=1:5000:1"], "sweep.max_runs: is 1000"),
        (["sweep", "plates", "--vary", "mesh.size=9", "--jobs", "0"], "jobs: must be at least 1"),
        (["sweep", "plates", "--rows", "none.csv"], "none.csv: cannot be read"),
        (["size", "plates", "--vary", "mesh.size=9"], "detail: is required"),
        (["size", "orthotropic-deck", "--vary", "mesh.size=9 mm"], "mesh.size: takes bare numbers"),
    ],
)
def test_bad_requests_are_refused_before_any_run(words, said, capsys):
    status, _, error = command(capsys, *words)
    assert (status, said in error) == (2, True), error


def test_values_must_be_lists():
    with pytest.raises(InputError, match=r"mesh\.size: must be a list of values"):
        sweep(cantilever(), {"mesh.size": "9"})
