"""What stands where in a report and on the console, and how numbers and warnings are shown."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from studies import cantilever, command, small_deck

from boxgirder.core import Check, CodeSource, InputError
from boxgirder.pipeline import Study, open_results, run
from boxgirder.pipeline.cli.console import SCREEN_LINES, SCREEN_WIDTH
from boxgirder.pipeline.report.like_warnings import grouped
from boxgirder.pipeline.report.outline import LongTable, Outline, state_of_values
from boxgirder.postproc.stage import Chapter, Grid, Working
from boxgirder.postproc.stage.numbers import in_readable_unit, readable, shown, shown_utilisation


def plain(text):
    return re.sub("[\u202f\xa0]", " ", text)


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (3.94e11, "mm⁴", "0.394 m⁴"),
        (8.56e7, "mm⁴", "8560 cm⁴"),
        (107800, "mm²", "0.1078 m²"),
        (14900, "mm²", "14 900 mm²"),
        (-1.2e6, "N", "-1200 kN"),
        (9999.7, "MPa", "10 000 MPa"),
        (1.00002, "", "1.00002 "),
        (4e8, "", "4 × 10⁸ "),
        (2.5e-7, "", "2.5 × 10⁻⁷ "),
    ],
)
def test_a_value_is_shown_in_a_unit_that_suits_it(value, unit, text):
    number, shown_unit = in_readable_unit(value, unit)
    assert plain(f"{shown(number)} {shown_unit}") == text


@given(st.floats(0, 9))
def test_a_shown_utilisation_is_above_one_exactly_if_the_check_fails(utilisation):
    assert (float(shown_utilisation(utilisation)) > 1) == (utilisation > 1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "web, sub-panel round [1875, 0, -23.5]: buckling",
            "web, sub-panel centred at x = 1875, y = 0, z = -23.5 mm: buckling",
        ),
        ("corner at [400, -900]", "corner at y = 400, z = -900 mm"),
        ("n / N = 1e+08 / 2.5e+07", "n / N = 1 × 10⁸ / (2.5 × 10⁷)"),
        ("along [1, 0, 0] in plate 2e1", "along [1, 0, 0] in plate 2e1"),
    ],
)
def test_points_and_exponents_in_a_text_are_written_out(text, expected):
    assert plain(readable(text)) == expected


def test_only_like_warnings_are_grouped_and_none_is_lost():
    warnings = [
        "probe 'a' lies 8.9 mm from the plate's edge",
        "support 'a' lifts by 3 kN",
        "probe 'b c' lies 12 mm from the plate's edge",
        "B: damage: the range, 44.9 MPa, is near the cut-off",
        "C-5: damage: the range, 27 MPa, is near the cut-off",
        "probe 'd' lies 12 mm from the plate's corner",
    ]
    groups = grouped(warnings, ["B: damage", "C-5: damage"])
    assert [str(group) for group in groups] == [
        f"{warnings[0]} (and 1 more warning like this, for 'b c'; in all of them, from 8.9 to 12 mm)",
        warnings[1],
        f"{warnings[3]} (and 1 more warning like this, for 'C-5: damage'; in all of them, from 27 to 44.9 MPa)",
        warnings[5],
    ]
    assert sorted(warning for group in groups for warning in group.warnings) == sorted(warnings)


def test_chapters_with_checks_come_first_and_long_tables_go_to_the_appendix():
    checks = [Check(f"c{index}", "", utilisation) for index, utilisation in enumerate([0.2, 1.5, 0.9, 0.1, 0.5])]
    rows = [("a", 4e11)] * 25
    chapters = [
        Chapter("model", [Grid(("Name", "Iy, mm⁴"), rows), Grid(("Name", "Iy, mm⁴"), rows[:24])]),
        Chapter("checks", [Working(checks[0]), Working(checks[1])]),
    ]
    outline = Outline(checks, chapters)
    assert [check.name for check in outline.governing] == ["c1", "c2", "c4"]
    assert [check.name for check in outline.other_checks] == ["c3"]
    assert [chapter.title for chapter in outline.chapters] == ["checks", "model"]
    long, short = outline.chapters[1].blocks
    assert isinstance(long, LongTable)
    assert (short.headings, short.rows[0]) == (["Name", "Iy, m⁴"], ["a", 0.4])


def test_one_recalled_value_keeps_a_check_from_being_called_confirmed():
    confirmed, recalled = CodeSource("X:2000", "curves", "a book"), CodeSource("X:2000", "factors")
    states = [
        state_of_values(Check("", "", 0, sources=s)) for s in ((), (confirmed,), (confirmed, recalled), (recalled,))
    ]
    assert states == ["not stated", "confirmed", "partly recalled", "recalled"]


@pytest.fixture(scope="module")
def many_cases(tmp_path_factory):
    """The cantilever under 30 tip loads, from -15 N to 14 N upwards."""
    box = [[1000, -50, 0], [1000, 50, 0]]
    loads = [{"case": f"case {force}", "box": box, "force": [1, 0, force]} for force in range(-15, 15)]
    folder = tmp_path_factory.mktemp("many")
    return run(cantilever(load=loads, cut=[{"name": "half", "x": 500}], fields=["case 1"]), folder), folder


def test_of_many_cases_the_report_has_the_envelope_and_a_file_has_all(many_cases):
    result, _ = many_cases
    grids = {chapter.title: [b for b in chapter.blocks if isinstance(b, Grid)] for chapter in result.chapters}
    largest, least = grids["Section forces"][1].rows
    assert (largest[4], least[4]) == pytest.approx((0.014, -0.015))  # Vz in kN
    # M / W at half the length, and 1 N of tension.
    stresses = [row[2] for row in grids["Probes"][1].rows]
    assert stresses == pytest.approx(np.array([15, -14]) * 500 / (100 * 10**2 / 6) + 0.001, rel=1e-3)
    assert [len(result.tables[name]["Case"]) for name in ("load-cases", "section-forces", "probe-stresses")] == [30] * 3


def test_the_plots_of_a_stored_report_are_those_of_the_run_in_their_order(many_cases):
    result, folder = many_cases
    assert [plot.caption for plot in open_results(folder).plots] == [plot.caption for plot in result.plots]


def test_no_cell_before_the_input_has_a_list_or_an_exponent(many_cases):
    page = (many_cases[1] / "report.html").read_text(encoding="utf-8").partition('id="input"')[0]
    cells = re.findall(r"<td[^>]*>(.*?)</td>", page)
    assert len(cells) > 100
    assert [cell for cell in cells if re.search(r"\[-?\d|\de[-+]\d", cell)] == []


def test_the_console_prints_one_screen_and_verbose_prints_all(capsys, tmp_path):
    words = ("run", "messina-fatigue-sheets", "--no-report", "--out", tmp_path)
    result = run(Study.load("messina-fatigue-sheets"))
    _, out, err = command(capsys, *words)
    lines = [*out.splitlines(), *(line for line in err.splitlines() if line.startswith("warning"))]
    assert sum(1 + len(line) // SCREEN_WIDTH for line in lines) <= SCREEN_LINES
    ranked = sorted(result.checks, key=lambda check: -check.utilisation)
    assert [ranked[0].name in out, ranked[-1].name in out] == [True, False]
    assert all(omission.name in " ".join(out.split()) for omission in result.not_checked)

    _, out, err = command(capsys, *words, "--verbose")
    assert all(check.name in out for check in result.checks)
    assert all(omission.reason in out for omission in result.not_checked)
    assert all(warning in err for warning in result.warnings)


def test_the_envelope_of_a_beam_has_both_signs_of_one_case():
    """A beam with both ends fixed has P L / 8 of hogging at its ends, and as much of sagging under the load."""
    ends = [[0, 500, 0], [1000, 500, 0]]
    beam = {"name": "b", "start": ends[0], "end": ends[1], "section": {"width": 20, "depth": 40}}
    supports = [{"box": box, "fix": "all"} for box in ([[0, -50, 0], [0, 500, 0]], [ends[1], ends[1]])]
    loads = [{"case": f"{n}", "box": [[500, 500, 0]] * 2, "force": [0, 0, -1000 * n]} for n in range(1, 26)]
    result = run(cantilever(beam=[beam], support=supports, load=loads, probe=None, fields=["1"]))
    (chapter,) = [chapter for chapter in result.chapters if chapter.title.startswith("Beams")]
    largest, least = chapter.blocks[1].rows
    assert (largest[6], least[6]) == pytest.approx((25 / 8, -25 / 8), rel=1e-4)


@pytest.mark.parametrize("slip", [{"track": 2.4}, {"patch": [0.4, 0.4]}])
def test_a_vehicles_size_in_bare_metres_is_refused(slip):
    with pytest.raises(InputError, match="for metres write"):
        small_deck(**{"traffic.vehicle": [{"name": "a", "axle_loads": 1e5, **slip}], "traffic.road": ["a"]})
