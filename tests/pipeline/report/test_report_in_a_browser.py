"""The report in headless Chromium, with no network."""

import re
import shutil
import subprocess

import numpy as np
import pytest
from bridges import on_towers
from browsers import launched, opened, painted, pointer_at
from studies import ALL, cantilever, needs, plates, rectangle, small_deck

from boxgirder.pipeline import run

NASTY = '</script><img src=x onerror="window.ran=1">&é'
pytestmark = needs("chromium", "chromium")


@pytest.fixture(scope="module")
def browser():
    yield from launched()


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """Alone in a folder, as it is handed over."""
    folder, alone = tmp_path_factory.mktemp("results"), tmp_path_factory.mktemp("é alone")
    load = [{"case": NASTY, "plates": "deck", "pressure": "5 kPa"}]
    details = [{"name": "sound", "probe": "A", "category": 160}, {"name": NASTY, "probe": "A", "category": 36}]
    result = run(small_deck(title=NASTY, load=load, detail=details), folder)
    return result, shutil.copy(folder / "report.html", alone)


@pytest.fixture(scope="module")
def strips(tmp_path_factory):
    """Five strips side by side, each pulled by 100 kN. Strip i is 100 wide and i thick, so it has 1000 / i MPa."""
    thicknesses = range(2, 7)
    study = plates(
        *(
            rectangle(f"{NASTY} {t}", (0, 200 * t, 0), (600, 0, 0), (0, 100, 0), t, material={"poisson_ratio": 0})
            for t in thicknesses
        ),
        support=[{"box": [[0, 0, 0], [0, 2000, 0]], "fix": ALL}],
        load=[
            {"case": "pull", "box": [[600, 200 * t, 0], [600, 200 * t + 100, 0]], "force": [1e5, 0, 0]}
            for t in thicknesses
        ],
        design={"fy": 400},
        plate_check={"checks": ["yield"]},
    )
    folder = tmp_path_factory.mktemp("strips")
    run(study, folder)
    return folder / "report.html"


def test_it_leads_with_the_verdict_and_keeps_names_as_text(browser, report):
    result, file = report
    page, faults = opened(browser, file)
    assert (page.inner_text("h1"), page.evaluate("window.ran"), faults) == (NASTY, None, [])
    assert re.match(r"\d of 4 checks not met", page.inner_text(".verdict"))
    governing = max(result.checks, key=lambda check: check.utilisation)
    assert page.locator("table").first.locator("td").nth(1).inner_text() == governing.name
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
    assert [page.locator(f"#check-{number}").count() for number in range(1, 6)] == [1, 1, 1, 1, 0]


def test_the_view_opens_on_what_governs_and_turns_zooms_and_cuts(browser, report):
    page, faults = opened(browser, report[1])
    canvas, pictures = page.locator("canvas"), [painted(page)]
    whole = int(canvas.get_attribute("data-pixels"))
    assert whole > 1e5
    assert page.inner_text("#field option:checked") == "influence.A.0"
    assert "MPa/kN" in page.inner_text("#scale")
    page.select_option("#field", label="thickness")
    pictures.append(painted(page))
    page.select_option("#plane", "+x")
    pictures.append(painted(page))
    assert page.inner_text("#plane-at") == "x = 3000 mm"
    assert 0.4 < int(canvas.get_attribute("data-pixels")) / whole < 0.65
    canvas.drag_to(canvas, source_position={"x": 300, "y": 300}, target_position={"x": 420, "y": 200})
    pictures.append(painted(page))
    page.mouse.wheel(0, -100)
    page.wait_for_timeout(200)
    pictures.append(painted(page))
    assert (len(set(pictures)), page.inner_text("#picked"), faults) == (5, "", [])


def test_the_pointer_reads_the_value_of_a_closed_form(browser, strips):
    page, faults = opened(browser, strips)
    assert page.inner_text("#field option:checked") == "utilisation"
    page.locator("canvas").hover(position=pointer_at(page, (325, 1025, 0)))
    assert page.inner_text("#said").splitlines() == [f"{NASTY} 5", "utilisation = 0.500", "x = 325, y = 1025, z = 0 mm"]
    page.select_option("#field", label="stress.pull.mid.xx")
    painted(page)
    page.locator("canvas").hover(position=pointer_at(page, (325, 625, 0)))
    assert "stress.pull.mid.xx = 333 MPa" in page.inner_text("#said")
    assert (page.evaluate("window.ran"), faults) == (None, [])


def test_a_click_on_a_plate_leads_to_its_working(browser, strips):
    page, faults = opened(browser, strips)
    page.locator("canvas").click(position=pointer_at(page, (325, 425, 0)))
    assert f"{NASTY} 2: yield: 1.250, NOT MET" in page.inner_text("#picked")
    page.click("#picked a")
    assert f"Check 1. {NASTY} 2: yield" in page.inner_text(":target")

    # The verdict has only the three worst plates, so this one brings its own working.
    page.locator("canvas").click(position=pointer_at(page, (325, 1225, 0)))
    page.click("#picked summary")
    assert f"{NASTY} 6: yield: 0.417, met" in page.inner_text("#picked")
    assert "166.7" in page.inner_text("#picked table")
    assert (page.evaluate("window.ran"), faults) == (None, [])


def test_a_click_on_a_screened_weld_gives_its_line_and_never_says_met(browser, tmp_path):
    result = run(small_deck(probe=None, weld_scan={"refine": 0}, **{"mesh.size": 300}), tmp_path)
    page, faults = opened(browser, tmp_path / "report.html")
    assert page.inner_text("#field option:checked") == "utilisation of welds and points"
    page.locator("canvas").click(position=pointer_at(page, (1000, 750, 0)))
    number, utilisation = re.search(
        r"line (\d+) of the scan.*: ([\d.]+), not verified", page.inner_text("#picked")
    ).groups()
    lines = result.tables["weld-lines"]
    row = int(number) - 1
    assert float(utilisation) == pytest.approx(lines["utilisation"][row], abs=5e-4)
    assert "trough 3" in lines["plate"][row] + lines["welded to"][row]
    assert (", met" in page.inner_text("#picked"), faults) == (False, [])


def test_the_deformed_shape_is_the_displacement_times_the_stated_factor(browser, tmp_path):
    run(cantilever(), tmp_path)
    page, faults = opened(browser, tmp_path / "report.html")
    assert page.inner_text("#field option:checked").endswith("von_mises")
    page.select_option("#shape", label="displacement.tip")
    painted(page)
    factor = float(page.inner_text("#magnified").removeprefix("×"))
    # P L³ / 3 E I at the tip, and the cubic of a cantilever before it.
    x = 962.5
    deflection = 100 * x**2 * (3 * 1000 - x) / (6 * 210000 * 100 * 10**3 / 12)
    assert factor * deflection > 40
    page.locator("canvas").hover(position=pointer_at(page, (x, 12.5, -factor * deflection)))
    place = [float(number) for number in re.findall(r"[xy] = (-?\d+)", page.inner_text("#said"))]
    assert np.allclose(place, (x, 12.5), atol=1)
    assert faults == []


def test_a_bridge_of_beams_is_drawn(browser, tmp_path):
    run(on_towers(), tmp_path)
    page, faults = opened(browser, tmp_path / "report.html")
    assert (int(page.get_attribute("canvas", "data-pixels")) > 5000, faults) == (True, [])


@needs("pdftotext", "poppler-utils")
def test_it_prints_on_a4_with_the_verdict_and_all_that_was_left_out_on_page_one(browser, report, tmp_path):
    result, file = report
    page, _ = opened(browser, file)
    page.emulate_media(media="print")
    page.set_viewport_size({"width": round(182 / 25.4 * 96), "height": 1000})
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    # Each picture is printed at the size at which it was drawn, so its text keeps its size.
    assert page.evaluate(
        "[...document.images].every((image) => Math.abs(image.naturalWidth / image.width - 180 / 96) < 0.02)"
    )

    pdf = tmp_path / "report.pdf"
    page.pdf(path=pdf, prefer_css_page_size=True)

    def output_of(*words):
        return subprocess.run(words, capture_output=True, text=True, check=True).stdout

    assert "(A4)" in output_of("pdfinfo", pdf)
    page_one = " ".join(output_of("pdftotext", "-raw", "-l", "1", pdf, "-").split())
    assert "of 4 checks not met" in page_one
    assert "Check 1 is at x =" in page_one
    assert len(result.not_checked) > 2
    assert [omission.name for omission in result.not_checked if omission.name not in page_one] == []
    assert "diaphragm_spacing" not in page_one


@pytest.mark.long
def test_a_click_anywhere_on_a_refined_line_gives_its_refined_check(browser, tmp_path):
    result = run(small_deck(probe=None, weld_scan={"refine": 1}, **{"mesh.size": 300}), tmp_path)
    (place,) = [
        place
        for findings in result.findings
        for place in findings.places
        if place.working().name == "weld 1: unlimited life"
    ]
    middles = place.segments.mean(axis=1)
    furthest = middles[np.linalg.norm(middles - place.point, axis=1).argmax()]
    assert np.linalg.norm(furthest - place.point) > 50
    page, faults = opened(browser, tmp_path / "report.html")
    listed = page.evaluate(
        """async (point) => {
            const controls = await controlsReady;
            const gap = ({ ends }) =>
                Math.hypot(...point.map((value, k) => (ends[k] + ends[k + 3]) / 2 + controls.model.middle[k] - value));
            const segment = controls.model.segments.find((segment) => gap(segment) < 1);
            return controls.placesOf({ segment, places: [] }).map((place) => [place.name, place.utilisation]);
        }""",
        furthest.tolist(),
    )
    assert (dict(listed)["weld 1: unlimited life"], faults) == (pytest.approx(place.working().utilisation), [])
