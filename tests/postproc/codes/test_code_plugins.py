"""Another design code, from a plug-in file: the made-up one that docs/how-to/plugins/code-plugins.md shows."""

import ast
import csv
import re
import subprocess
import sys
import tomllib
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from studies import probe, rectangle

from boxgirder.core import InputError
from boxgirder.geometry.girders.transverse import HINGE
from boxgirder.pipeline import Study, run, validate
from boxgirder.postproc.codes import FatigueCurve
from boxgirder.postproc.codes.base import JOINT_CLASSES
from boxgirder.postproc.codes.eurocode import strengths
from boxgirder.postproc.codes.eurocode.code import Eurocode
from boxgirder.postproc.codes.eurocode.joints import details_by_class
from boxgirder.postproc.fatigue.tables import Detail
from boxgirder.postproc.traffic.tables import TrafficTable
from boxgirder.postproc.welds.tables import ScanTable

PAGE = (Path(__file__).parents[3] / "docs" / "how-to/plugins/code-plugins.md").read_text(encoding="utf-8")
(PLUGIN,) = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
(STUDY,) = re.findall(r"```toml\n(.*?)```", PAGE, re.DOTALL)
# Variants of the page's code, each by one change.
VARIANTS = """
from dataclasses import replace


class WithShear(Harbour):
    clauses = replace(Harbour.clauses, with_shear="Harbour Rules, 4.3")

    def curve(self, category, kind):
        return replace(super().curve(category, kind), kind=kind)


class NoEdges(Harbour):
    def joint_categories(self, joint):
        return {} if "edge" in joint.kind else {"across": "Q"}


class Slip(Harbour):
    def joint_categories(self, joint):
        return {"acros": "Q"}


class Lenient(Harbour):
    gamma_mf = 0.9


class Incomplete:
    edition = "none"


class BadLoads(Harbour):
    loads = {"models": Harbour.loads["models"]}


class WithTrains(Harbour):
    loads = {
        "cars": {"wagon": {"loads_kn": [100], "spacings": [2000, 2000]}},
        "trains": {"T": {"speed": 20, "cars": [["wagon", 1]]}},
    }


class NoLimit(Harbour):
    def curve(self, category, kind):
        return replace(super().curve(category, kind), fatigue_limit=0)


for variant in (WithShear, NoLimit, NoEdges, Slip, Lenient, Incomplete, BadLoads, WithTrains):
    PLUGINS["codes"][variant.__name__] = variant
"""
OF_THE_EUROCODE = re.compile(r"EN 199|Eurocode|FLM|lambda|36\*|8\.\d/\d|1\.5 fy|12 %|60 %|up to 1\.3")
LORRIES = 50 * 2e4


@pytest.fixture
def study_of(tmp_path):
    file = tmp_path / "harbour.py"
    file.write_text(PLUGIN + VARIANTS, encoding="utf-8")
    return lambda tables: Study(tables, plugins=[file])


@pytest.fixture
def flange(study_of):
    return study_of(tomllib.loads(STUDY))


@pytest.fixture
def beam(study_of):
    """An I-beam of 3 m under one wheel line, scanned around the middle of its bottom flange."""
    plates = [
        rectangle("top", (0, -300, 0), (3000, 0, 0), (0, 600, 0), 40),
        rectangle("web", (0, 0, -400), (3000, 0, 0), (0, 0, 400), 12),
        rectangle("bottom", (0, -100, -400), (3000, 0, 0), (0, 200, 0), 16),
    ]
    supports = [{"box": [[x, -500, -400], [x, 500, 0]], "fix": ["uy", "uz"]} for x in (0, 3000)]
    supports.append({"box": [[0, 0, -400], [0, 0, -400]], "fix": ["ux"]})
    return study_of(
        {
            "model": {"kind": "plates", "plate": plates},
            "mesh": {"size": 100},
            "support": supports,
            "traffic": {"code": "harbour", "road": "H2", "wheels": "one_side", "lorries_per_year": 2e4},
            "weld_scan": {"code": "harbour", "refine": 0, "box": [[1000, -900, -900], [2000, 900, -390]]},
        }
    )


def by_hand(cycles, stress_range, strength, gamma=1.2):
    return cycles / (2e6 * (strength / (gamma * stress_range)) ** 4)


def under(code, study):
    keys = {"traffic": "traffic.code", "detail": "detail.flange.code", "weld_scan": "weld_scan.code"}
    return study.changed({key: code for table, key in keys.items() if table in study.data})


def words_of(result):
    """All that its checks, its warnings, its list of what was not checked and its chapters' texts say."""
    words = [*result.warnings, *(f"{item.name} {item.reason}" for item in result.not_checked)]
    for check in result.checks:
        words += [check.clause, *check.notes, *(f"{step.label} {step.formula}" for step in check.steps)]
    for findings in result.findings:
        words += [getattr(block, "text", "") for chapter in findings.chapters for block in chapter.blocks]
    return "\n".join(words)


def left_out(result):
    return {item.name for item in result.not_checked}


def test_the_plug_in_uses_public_names_only():
    imports = [node for node in ast.walk(ast.parse(PLUGIN)) if isinstance(node, ast.ImportFrom)]
    assert imports
    for node in imports:
        assert {alias.name for alias in node.names} <= set(import_module(node.module).__all__)


def test_the_interface_loads_no_code_and_no_geometry():
    script = "import sys, boxgirder.postproc.codes; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not re.findall(r"eurocode|boxgirder\.geometry|scipy|pint\b", loaded)


def test_the_study_of_the_page_has_the_codes_lorry_curve_factor_life_and_clause(flange, tmp_path):
    result = run(flange, tmp_path / "out")
    (check,) = result.checks
    assert check.utilisation == pytest.approx(by_hand(LORRIES, 200 * 0.2, 50))
    assert f"= {check.utilisation:.3f}." in PAGE
    assert check.clause == "Harbour Rules, 4.2"
    assert result["details.flange.category"] == 50
    assert "Harbour Rules, 2020" in words_of(result)
    assert "carrier" in words_of(result)
    assert {"corrosion", "yielding", "weld root"} <= left_out(result)
    assert not result.warnings
    report = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "1.35" not in re.sub(r"base64,[^\"]+|<(script|style).*?</\1>", "", report, flags=re.DOTALL)


def test_the_studys_own_values_go_before_the_codes(flange):
    result = run(flange.changed({"detail.flange.gamma_mf": 1.35, "traffic.life": 100}))
    assert result.checks[0].utilisation == pytest.approx(by_hand(2 * LORRIES, 40, 50, gamma=1.35))


def test_unlimited_life_is_against_the_threshold(flange):
    (check,) = run(flange.changed({"traffic.road": "H1", "detail.flange.category": "P"})).checks
    assert (check.clause, check.utilisation) == ("Harbour Rules, 4.1", pytest.approx(1.2 * 40 / 60))


def test_a_load_model_for_unlimited_life_is_not_checked_on_a_curve_with_no_limit(flange):
    study = under("NoLimit", flange.changed({"traffic.road": ["H1", "H2"]}))
    omission = "is not checked under 'H1', because its S-N curve has no fatigue limit"
    assert [item.name for item in run(study).not_checked if omission in item.reason] == ["part of the traffic"]
    assert omission not in words_of(run(study.changed({"detail.flange.checks": ["damage"]})))
    with pytest.raises(InputError, match=f"gets no check at all: it {omission}"):
        run(study.changed({"traffic.road": "H1"}))


def test_a_fatigue_limit_in_cycles_is_refused():
    with pytest.raises(InputError, match="fatigue_limit: is a stress range in MPa"):
        FatigueCurve(50, clause="", slopes=(4, 4), fatigue_limit=5e6)


def test_a_spectrum_needs_no_traffic_and_ranges_below_the_threshold_do_damage(study_of):
    spectrum = {"name": "s", "ranges": [45, 5], "cycles": [1e4, 1e7], "per": "year"}
    result = run(study_of({"detail": [{"name": "d", "code": "harbour", "category": "Q", "spectrum": spectrum}]}))
    assert result["details.d.damage.total"] == pytest.approx(by_hand(50e4, 45, 50) + by_hand(50e7, 5, 50))


def test_a_table_of_details_names_its_categories(flange, tmp_path):
    file = tmp_path / "details.csv"
    file.write_text("name,category,H2\na,P,30\nb,Q,30\n", encoding="utf-8")
    result = run(flange.changed({"detail": [{"table": str(file), "code": "harbour"}]}))
    expected = [by_hand(LORRIES, 30, strength) for strength in (90, 50)]
    assert [result[f"details.{name}.damage.total"] for name in "ab"] == pytest.approx(expected)


def test_shear_is_added_only_by_a_code_that_has_the_clause(flange):
    shear = {"name": "shear", "code": "WithShear", "category": "P", "curve": "shear", "global": {"H2": 30}}
    direct = flange.data["detail"][0] | {"code": "WithShear", "with_shear": "shear"}
    result = run(flange.changed({"traffic.code": "WithShear", "detail": [direct, shear]}))
    (check,) = [check for check in result.checks if check.name == "flange: with shear"]
    assert check.clause == "Harbour Rules, 4.3"
    assert check.utilisation == pytest.approx(by_hand(LORRIES, 40, 50) + by_hand(LORRIES, 30, 90))


def test_nothing_speaks_of_the_eurocode_on_a_long_line_with_both_parts(flange):
    long_line = {"kind": "line", "x": [0, "60 m", "120 m"], "mpa_per_kn": [0, 0.2, 0]}
    changes = {"source": long_line, "local": {"H1": 5, "H2": 5}, "psi": {"global": 0.8}}
    study = flange.changed({f"detail.flange.{key}": value for key, value in changes.items()})
    result = run(study.changed({"traffic.road": ["H1", "H2"]}))
    assert {"several lorries at once", "impact near an expansion joint", "global and local stress in full"} <= left_out(
        result
    )
    assert not OF_THE_EUROCODE.findall(words_of(result))


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("detail.flange.lambda", {"length": "10 m", "zone": "midspan"}),
        ("detail.flange.length", 50),
        ("detail.flange.thickness", 50),
        ("detail.flange.other_thickness", 50),
        ("detail.flange.eccentricity", 0),
        ("detail.flange.angle", 30),
        ("detail.flange.ground", True),
        ("detail.flange.size_effect", True),
        ("detail.flange.welded", False),
        ("detail.flange.fy", 355),
        ("detail.flange.curve", "stay"),
        ("detail.flange.spans", {"global": "50 m", "local": "4 m"}),
        ("detail.flange.joint_distance", 0),
        ("traffic.preset", "messina"),
        ("traffic.wander", True),
        ("traffic.carriageways", [0, 9000]),
        ("traffic.mean_weight", "400 kN"),
        ("traffic.sleeper_spacing", 600),
        ("traffic.dynamic.global_length", "20 m"),
        ("traffic.dynamic.local_length", "4 m"),
    ],
)
def test_a_rule_of_the_eurocode_is_refused_by_name(flange, key, value):
    with pytest.raises(InputError, match="is for the Eurocode alone, and the code is 'harbour'") as refusal:
        validate(flange.changed({key: value}))
    assert refusal.value.key == key


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"detail.flange.code": "harbor"}, "detail.flange.code: unknown code 'harbor'; did you mean 'harbour'"),
        ({"traffic.code": "harbor"}, "traffic.code: unknown code"),
        ({"weld_scan": {"code": "harbor"}}, "weld_scan.code: unknown code"),
        ({"traffic.code": "Incomplete"}, "traffic.code: the code 'Incomplete' lacks categories, clauses"),
        ({"detail.flange.code": "Lenient"}, "detail.flange.code: .* of at least 1"),
        ({"traffic.code": "BadLoads"}, "traffic.code: its loads cannot be read: models.H1: there is no 'wide'"),
        ({"detail.flange.category": "R"}, "detail.flange.category: cannot be 'R'; choose from P, Q"),
        ({"detail.flange.category": 71}, "detail.flange.category: cannot be 71"),
        ({"detail.flange.category": None}, "detail.flange.category: is required$"),
        ({"detail.flange.category": None, "detail.flange.type": "8.2/5"}, "flange.type: is for the Eurocode alone"),
        ({"detail.flange.code": None}, "detail.flange.category: cannot read 'Q' as a stress"),
        ({"detail.flange.code": None, "detail.flange.category": 71}, "flange.code: is 'eurocode', but traffic.code"),
        ({"traffic.code": None, "traffic.road": "FLM3"}, "flange.code: is 'harbour', but traffic.code is 'eurocode'"),
        ({"detail.flange.curve": "shear"}, "detail.flange.curve: Harbour Rules has no curve 'shear'"),
        ({"detail.flange.with_shear": "flange"}, "flange.with_shear: .* no rule for direct stress with shear"),
        ({"traffic.road": "FLM3"}, "traffic.road: unknown load model 'FLM3'"),
        ({"traffic.road": "FLM5"}, "traffic.recorded: is for the Eurocode alone"),
        ({"traffic.lorries_per_year": None}, "traffic.lorries_per_year: is required"),
    ],
)
def test_bad_input_is_refused_at_its_key(flange, changes, said):
    with pytest.raises(InputError, match=said):
        validate(flange.changed(changes))


def test_trains_take_no_default_of_the_eurocode(flange):
    study = under("WithTrains", flange.changed({"traffic": {"mix": {"T": 10}, "track_count": 2}}))
    with pytest.raises(InputError, match=r"traffic\.meetings: is required"):
        validate(study)
    with pytest.raises(InputError, match=r"give traffic\.dynamic\.global\.T$"):
        validate(study.changed({"traffic.meetings": 0}))
    result = run(study.changed({"traffic.meetings": 0, "traffic.dynamic.global.T": 1.1}))
    assert result["details.flange.damage.total"] == pytest.approx(by_hand(2 * 10 * 365 * 50, 1.1 * 100 * 0.2, 50))
    assert "trains that meet" in left_out(result)
    assert not OF_THE_EUROCODE.findall(words_of(result))


def test_compression_counts_in_full_whatever_the_probe_says(beam):
    top = probe("p", (1500, 250, 0), plate="top")
    study = beam.changed({"weld_scan": None, "detail": [{"name": "p", "code": "harbour", "category": "Q"}]})
    plain, relieved = (run(study.changed({"probe": [top | more]})) for more in ({}, {"compression": 0.6}))
    assert relieved["probes.p.effective_range.H2"] < 0.9 * relieved["probes.p.range.H2"]
    assert relieved["details.p.damage.total"] == pytest.approx(plain["details.p.damage.total"])
    assert any("counts compression in full" in warning for warning in relieved.warnings)
    assert not OF_THE_EUROCODE.findall(words_of(plain))


def test_the_scan_has_the_codes_categories_and_curves(beam, tmp_path):
    overrides = [{"class": "free edge", "along": "Q"}]
    result = run(beam.changed({"weld_scan.weld": overrides}), tmp_path / "out", report=False)
    with (tmp_path / "out" / "weld-points.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    categories = {(row["class"], float(row["along category"]), row["shear category"]) for row in rows}
    assert categories == {("T joint", 90, ""), ("free edge", 50, "")}
    # One axle on a simple span gives the bottom flange one cycle.
    ranges, strengths, damages = (
        np.array([float(row[f"along {key}"]) for row in rows if row["plate"] == "bottom"])
        for key in ("range [MPa]", "category", "damage")
    )
    assert damages == pytest.approx(by_hand(LORRIES, ranges, strengths), rel=0.01)

    worst = result["weld_scan.worst.0"]
    assert (worst["class"], worst["category"], worst["category_name"], worst["vehicle"]) == (
        "free edge",
        50,
        "Q",
        "carrier",
    )
    assert [check.clause for check in result.checks] == ["Harbour Rules"]
    assert {"corrosion", "yielding", "stresses with no category"} <= left_out(result)
    assert not OF_THE_EUROCODE.findall(words_of(result))


def test_the_scan_holds_ranges_to_the_threshold_and_refines_by_the_same_code(beam):
    result = run(beam.changed({"traffic.road": "H1", "weld_scan.refine": 1}))
    worst = result["weld_scan.worst.0"]
    assert worst["category_name"] == "P"
    assert worst["utilisation"] == pytest.approx(1.2 * worst["range"] / 60)
    assert worst["refined"]["utilisation"] == pytest.approx(worst["utilisation"], rel=0.1)
    assert result.checks[0].clause == "Harbour Rules, 4.1"
    assert not OF_THE_EUROCODE.findall(words_of(result))


@pytest.mark.parametrize(
    ("code", "changes", "said"),
    [
        ("harbour", {"weld_scan.code": None}, "weld_scan.code: is 'eurocode', but traffic.code is 'harbour'"),
        ("harbour", {"weld_scan.weld": [{"class": "T joint", "across": 80}]}, "weld.0.across: cannot be 80"),
        ("harbour", {"weld_scan.weld": [{"class": "T joint", "shear": "P"}]}, "weld.0.shear: .* no rule for"),
        ("NoEdges", {}, "weld_scan.code: has no category for the class 'free edge'"),
        ("Slip", {}, "weld_scan.code: .* did you mean 'across'"),
    ],
)
def test_the_scan_refuses_what_the_code_cannot_check(beam, code, changes, said):
    with pytest.raises(InputError, match=said):
        run(under(code, beam).changed(changes))


def test_a_curve_with_a_knee_and_a_cut_off():
    curve = FatigueCurve(100, clause="", slopes=(3, 5), knee_cycles=1.6e7, cut_off_cycles=32 * 1.6e7)
    assert (curve.knee, curve.cut_off) == pytest.approx((50, 25))
    assert curve.endurance([100, 50, 40, 24]) == pytest.approx([2e6, 1.6e7, 1.6e7 * 1.25**5, np.inf])


@pytest.mark.parametrize(
    ("key", "value"), [("slopes", (3, 0)), ("knee_cycles", 1e6), ("cut_off_cycles", 1e6), ("fatigue_limit", -1)]
)
def test_a_curve_that_makes_no_sense_is_refused(key, value):
    with pytest.raises(InputError, match=key):
        FatigueCurve(100, **{"clause": "", "slopes": (3, 3), key: value})


def test_what_is_written_in_two_places_agrees():
    for table, key in [(Detail, "gamma_mf"), (Detail, "gamma_ff"), (ScanTable, "gamma_mf"), (ScanTable, "gamma_ff")]:
        assert table.model_fields[key].default == getattr(Eurocode, key)
    assert TrafficTable.model_fields["life"].default == Eurocode.life
    assert tuple(details_by_class()) == JOINT_CLASSES
    assert strengths._HINGE_SUFFIX == HINGE


def test_a_curve_with_two_slopes_must_say_where_they_meet():
    with pytest.raises(InputError, match="knee_cycles: is required"):
        FatigueCurve(71, clause="rule", slopes=(3, 5))
    assert FatigueCurve(71, clause="rule", slopes=(3, 3)).endurance(35.5) == pytest.approx(16e6)
