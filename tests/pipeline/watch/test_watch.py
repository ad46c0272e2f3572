"""`boxgirder mesh --watch`."""

import signal
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlparse

import numpy as np
import psutil
import pytest
from browsers import launched
from studies import command, needs

from boxgirder.pipeline import Study
from boxgirder.pipeline.runner.prepare import prepare
from boxgirder.pipeline.watch.drawing import updates
from boxgirder.pipeline.watch.request import Request
from boxgirder.pipeline.watch.sketch import sketch_of

STUDY = """
[model]
kind = "plates"
plate = [{ name = "strip", thickness = THICKNESS, corners = [[0, 0, 0], [900, 0, 0], [900, 300, 0], [0, 300, 0]] }]
[mesh]
size = 100
"""


def test_the_sketch_covers_each_plate_and_none_of_its_holes():
    structure = prepare(Study.load("plate-with-hole")).placed.shown
    sketch = sketch_of(structure, ())
    first, second, third = np.moveaxis(sketch.nodes[sketch.shells], 1, 0)
    area = np.linalg.norm(np.cross(second - first, third - first), axis=1).sum() / 2
    assert structure.plates[0].holes
    assert area == pytest.approx(sum(plate.shape.area for plate in structure.plates), rel=1e-9)


def test_a_bridge_of_beams_is_sketched():
    structure = prepare(Study.load("suspension-bridge")).placed.shown
    assert len(sketch_of(structure, ()).beams) == len(structure.skeleton.elements.nodes)


def test_the_plates_come_before_the_mesh_and_an_error_names_its_key(tmp_path):
    file = tmp_path / "a.toml"
    request = Request(file, {}, [], tmp_path / "out", cache=False)
    file.write_text(STUDY.replace("THICKNESS", "10"))
    sketched, meshed, _ = updates(request)
    assert (sketched.scene["shellCount"], meshed.scene["shellCount"]) == (2, 27)
    assert (tmp_path / "out" / "report.html").is_file()

    file.write_text(STUDY.replace("THICKNESS", "-1"))
    (error,) = updates(request)
    assert error.is_error
    assert "thickness" in error.status


def test_a_bundled_study_cannot_be_watched(capsys):
    status, _, said = command(capsys, "mesh", "plates", "--watch")
    assert (status, "boxgirder init" in said) == (2, True)


@pytest.fixture
def browser():
    yield from launched()


@needs("chromium", "chromium")
@pytest.mark.long
def test_the_page_follows_each_save_and_keeps_the_model_under_an_error(browser, tmp_path):
    file = tmp_path / "a.toml"
    file.write_text(STUDY.replace("THICKNESS", "10"))
    watcher = subprocess.Popen(
        [sys.executable, "-m", "boxgirder.pipeline", "mesh", "a.toml", "--watch"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        watcher.stdout.readline()
        address = watcher.stdout.readline().split()[-1]
        page = browser.new_context(offline=True).new_page()
        page.set_default_timeout(120_000)
        page.goto(address)
        page.wait_for_selector("#status:has-text('Its drawings are in')")
        page.wait_for_selector("#scale:has-text('from 10 to 10')")
        page.select_option("#plane", "+x")

        file.write_text(STUDY.replace("THICKNESS", '"<b>thin"'))
        page.wait_for_selector("#status.failed:has-text('thickness')")
        page.wait_for_selector("#scale:has-text('from 10 to 10')")
        assert page.locator("#status b").count() == 0

        file.write_text(STUDY.replace("THICKNESS", "14"))
        page.wait_for_selector("#scale:has-text('from 14 to 14')")
        page.wait_for_selector("#plane-at:has-text('x = 450 mm')")
        children = psutil.Process(watcher.pid).children(recursive=True)
        watcher.send_signal(signal.SIGINT)
        assert watcher.wait(60) == 0
    finally:
        watcher.kill()
    _, alive = psutil.wait_procs(children, timeout=10)
    assert [process for process in alive if process.status() != psutil.STATUS_ZOMBIE] == []
    assert not Path(urlparse(address).path).exists()
