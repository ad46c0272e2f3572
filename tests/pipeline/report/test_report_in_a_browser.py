"""The report in headless Chromium, with no network."""

import re
import shutil
import subprocess

import pytest
from bridges import on_towers
from playwright.sync_api import sync_playwright
from studies import needs, small_deck

from boxgirder.pipeline import run

NASTY = '</script><img src=x onerror="window.ran=1">&é'
pytestmark = needs("chromium", "chromium")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """Alone in a folder, as it is handed over."""
    folder, alone = tmp_path_factory.mktemp("results"), tmp_path_factory.mktemp("é alone")
    load = [{"case": NASTY, "plates": "deck", "pressure": "5 kPa"}]
    details = [{"name": "sound", "probe": "A", "category": 160}, {"name": NASTY, "probe": "A", "category": 36}]
    result = run(small_deck(title=NASTY, load=load, detail=details), folder)
    return result, shutil.copy(folder / "report.html", alone)


def opened(browser, file):
    page, faults = browser.new_context(offline=True).new_page(), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda request: faults.append(request.url) if not request.is_navigation_request() else None)
    page.goto(f"file://{file}")
    page.wait_for_selector("canvas[data-pixels]")
    return page, faults


def painted(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate("document.querySelector('canvas').toDataURL()")


def test_it_leads_with_the_verdict_and_keeps_names_as_text(browser, report):
    result, file = report
    page, faults = opened(browser, file)
    assert (page.inner_text("h1"), page.evaluate("window.ran"), faults) == (NASTY, None, [])
    assert re.match(r"\d of 4 checks not met", page.inner_text(".verdict"))
    assert (
        page.locator("table").first.locator("td").first.inner_text()
        == max(result.checks, key=lambda check: check.utilisation).name
    )
    text = page.inner_text("body")
    for wanted in (
        "diaphragm_spacing = 2000\xa0mm",
        "pressure = 0.005\xa0MPa",
        "youngs_modulus = 210000\xa0MPa",
        result["input_hash"],
    ):
        assert wanted in text
    assert all(word in text for word in ("Smallest corner angle", "Imbalance", f"gmsh {result['versions.gmsh']}"))
    assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
    assert page.evaluate("[...document.links].every((link) => document.getElementById(link.hash.slice(1)))")


def test_the_view_turns_zooms_cuts_and_changes_its_field(browser, report):
    page, faults = opened(browser, report[1])
    canvas, pictures = page.locator("canvas"), [painted(page)]
    whole = int(canvas.get_attribute("data-pixels"))
    assert whole > 1e5
    page.select_option("#field", label="influence.A.0")
    pictures.append(painted(page))
    assert "MPa/kN" in page.inner_text("#scale")
    canvas.hover()
    assert page.inner_text("#said") == "deck"
    page.locator("#cut").fill("0.9")
    pictures.append(painted(page))
    assert int(canvas.get_attribute("data-pixels")) < whole
    canvas.drag_to(canvas, source_position={"x": 300, "y": 300}, target_position={"x": 420, "y": 200})
    pictures.append(painted(page))
    page.mouse.wheel(0, -100)
    page.wait_for_timeout(200)
    pictures.append(painted(page))
    assert (len(set(pictures)), faults) == (5, [])


def test_a_bridge_of_beams_is_drawn(browser, tmp_path):
    run(on_towers(), tmp_path)
    page, faults = opened(browser, tmp_path / "report.html")
    assert (int(page.get_attribute("canvas", "data-pixels")) > 5000, faults) == (True, [])


def test_it_prints_on_a4_with_nothing_cut_off(browser, report, tmp_path):
    page, _ = opened(browser, report[1])
    page.emulate_media(media="print")
    page.set_viewport_size({"width": round(182 / 25.4 * 96), "height": 1000})
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.pdf(path=tmp_path / "report.pdf", prefer_css_page_size=True)
    if shutil.which("pdfinfo"):
        assert (
            "(A4)"
            in subprocess.run(["pdfinfo", tmp_path / "report.pdf"], capture_output=True, text=True, check=True).stdout
        )
