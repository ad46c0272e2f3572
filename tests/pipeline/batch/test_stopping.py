"""A sweep that is stopped leaves no process at work, here or on a cluster."""

import signal
import sys
import time
from pathlib import Path

import psutil
import pytest
from studies import started

from boxgirder.pipeline import Study, sweep
from boxgirder.pipeline.batch.processes import has_ended

# A check that starts a program of its own, writes down both processes, and waits for longer than any test.
STALLING = """
import os, pathlib, subprocess, sys
from boxgirder.core import Table
from boxgirder.pipeline import Plan

class Rules(Table):
    folder: str
    number: int = 0

class Stall:
    table, after = Rules, ()
    def plan(self, table, setup):
        return Plan(table)
    def run(self, table, analysis):
        program = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(120)"], start_new_session=True)
        pathlib.Path(table.folder, f"{os.getpid()}-{program.pid}.started").touch()
        program.wait()

PLUGINS = {"checks": {"stall": Stall}}
"""
# A check that reports the file in which each other thread of its run stands.
THREADS = """
import sys, threading
from boxgirder.core import Table
from boxgirder.pipeline import Findings, Plan

class Threads:
    table, after = Table, ()
    def plan(self, table, setup):
        return Plan(table)
    def run(self, table, analysis):
        frames = [frame for ident, frame in sys._current_frames().items() if ident != threading.get_ident()]
        return Findings({"waiting_in": " ".join(frame.f_code.co_filename for frame in frames)})

PLUGINS = {"checks": {"threads": Threads}}
"""
PATIENCE = 90  # seconds, after which a test gives up waiting


def wait_until(condition):
    for _ in range(20 * PATIENCE):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("it never happened")


def stop_a_sweep(folder: Path, number, *more):
    """Signals a sweep of three runs while its first is at work, and waits for that run's processes to end."""
    (folder / "stall.py").write_text(STALLING)
    words = [sys.executable, "-m", "boxgirder.pipeline", "sweep", "plates", "--plugin", folder / "stall.py"]
    words += ["--set", f"stall.folder='{folder}'", "--set", "mesh.size=100", "--vary", "stall.number=1,2,3"]
    with started([*words, "--out", folder / "out", *more]) as command:
        wait_until(lambda: command.poll() is not None or any(folder.glob("*.started")))
        (note,) = folder.glob("*.started")
        processes = [psutil.Process(int(pid)) for pid in note.stem.split("-")]
        command.send_signal(number)
        said = command.communicate()[1]
    wait_until(lambda: all(map(has_ended, processes)))
    assert (command.returncode != 0, "Traceback" in said) == (True, False), said
    assert not (folder / "out").exists()


@pytest.mark.long
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_sweep_frees_the_clusters_workers(number, tmp_path):
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
    ) as cluster:
        stop_a_sweep(tmp_path, number, "--scheduler", cluster.scheduler_address)
        with cluster.get_client() as client:
            assert client.submit(abs, -1).result(PATIENCE) == 1
    assert len(list(tmp_path.glob("*.started"))) == 1


@pytest.mark.parametrize("number", [signal.SIGINT, pytest.param(signal.SIGKILL, marks=pytest.mark.long)])
def test_a_stopped_sweep_ends_the_programs_that_its_runs_started(number, tmp_path):
    stop_a_sweep(tmp_path, number, "--jobs", "1")


def test_no_thread_of_a_run_waits_on_its_input(tmp_path):
    # On Windows such a thread would hang the loading of gmsh.
    (tmp_path / "threads.py").write_text(THREADS)
    study = Study.load("plates", {"threads": {}}, plugins=[tmp_path / "threads.py"])
    (waiting_in,) = sweep(study, {"mesh.size": [100]})["waiting_in"]
    assert {Path(file).name for file in waiting_in.split()} <= {"threading.py", "processes.py"}
