"""What a run did not do stands beside its verdict, and what it does badly draws a warning."""

import html
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from studies import cantilever, case, command, plates, probe, rectangle, small_deck

from boxgirder.core import Check, InputError, NotChecked
from boxgirder.core.check import verdict_in_words
from boxgirder.pipeline import Study, open_results, run, validate

CONCRETE = {"youngs_modulus": 35000, "poisson_ratio": 0.2}
SPECTRUM = {"name": "s", "ranges": 30, "cycles": 1e5}


def left_out(result):
    return {item.name: item.reason for item in result.not_checked}


def test_the_words_of_each_verdict():
    met, failed, item = Check("a", "", 0.9), Check("b", "", 1.1), NotChecked("c", "")
    assert verdict_in_words([met], []) == "Every check is met."
    assert verdict_in_words([met, met], [item]) == "The 2 checks that were made are met. 1 item is not checked."
    assert verdict_in_words([met, failed], [item, item]) == "1 of 2 checks not met. 2 items are not checked."


def test_a_section_check_lists_what_it_leaves_out_everywhere(tmp_path, capsys):
    study = Path(__file__).parents[2] / "cases" / "section-verdict-silent.toml"
    status, console, _ = command(capsys, "run", study, "--out", tmp_path, "--strict", "--verbose")
    stored = open_results(tmp_path)
    page = html.unescape((tmp_path / "report.html").read_text(encoding="utf-8"))
    first_page = page[: page.index("<nav>")]
    assert (status, stored.passed) == (0, True)
    assert all(set(item) == {"name", "reason"} for item in stored["not_checked"])
    for name in ("distortion", "warping", "patch loading", "transverse stiffeners", "flange-induced buckling"):
        for text in (console, first_page, stored._repr_html_()):
            assert name in text and "Every check is met" not in text
        assert left_out(stored)[name] in console and left_out(stored)[name] in first_page


def test_a_study_that_leaves_nothing_out_says_so(tmp_path):
    result = run(Study({"detail": [{"name": "d", "type": "8.3/11", "thickness": 20, "spectrum": SPECTRUM}]}), tmp_path)
    assert result["not_checked"] == []
    assert "Every check is met." in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_name_in_the_list_stays_text(tmp_path):
    run(Study({"detail": [{"name": "<img src=x>", "category": 80, "spectrum": SPECTRUM}]}), tmp_path)
    assert "<img src=x>" not in (tmp_path / "report.html").read_text(encoding="utf-8")
    summary = openpyxl.load_workbook(tmp_path / "fatigue.xlsx")["Summary"]
    assert "weld root" in [row[0] for row in summary.values]


def test_results_of_the_first_release_do_not_claim_a_whole_verdict():
    stored = open_results(Path(__file__).parents[2] / "released" / "format-1" / "run")
    assert "did not list" in stored.not_checked[0].reason


@pytest.mark.parametrize(
    ("keys", "name", "cure"),
    [
        ({"category": 80}, "weld root", {"root": False}),
        ({"category": 80, "thickness": 40}, "size effect", {"size_effect": True}),
        ({"type": "8.1/5"}, "permanent stress", {"permanent": 100}),
    ],
)
def test_what_a_detail_leaves_open_can_be_settled(keys, name, cure):
    def listed(**more):
        return left_out(run(Study({"detail": [{"name": "d", "spectrum": SPECTRUM, **keys, **more}]})))

    assert "'d'" in listed()[name]
    assert name not in listed(**cure)


def test_a_detail_on_the_mid_surface_has_no_bending():
    detail = [{"name": "middle", "category": 80, "spectrum": {"name": "s", "case": "tip", "cycles": 1e6}}]
    assert "plate bending" not in left_out(run(cantilever(detail=detail)))
    assert "plate bending" in left_out(run(cantilever(detail=detail, **{"probe.middle.face": None})))


def test_a_stress_that_is_taken_as_zero_is_listed():
    detail = {"name": "d", "category": 80, "global": {"FLM2-1": 20}}
    assert "FLM2-2" in left_out(run(Study({"traffic": {"road": "FLM2"}, "detail": [detail]})))["part of the traffic"]


def test_a_flat_through_a_thick_diaphragm():
    result = run(case("flat-through-diaphragm"))
    assert (result["weld_scan.worst.0.category"], result.passed) == (71, False)
    assert result.checks[0].utilisation == pytest.approx(1.83, abs=5e-3)
    assert {"global stress", "scanned points that were not refined", "weld root"} <= set(left_out(result))


def scanned(*items, **scan):
    """A strip of 2 m on two supports, under one wheel line."""
    return plates(
        *items,
        size=100,
        support=[{"box": [[x, -400, 0], [x, 400, 0]], "fix": ["ux", "uy", "uz"]} for x in (0, 2000)],
        traffic={"road": "FLM2", "wheels": "one_side", "direction": "+x"},
        weld_scan={"refine": 0, **scan},
    )


def halves(**second):
    return [
        rectangle("thin", (0, -400, 0), (1000, 0, 0), (0, 800, 0), 20),
        rectangle("thick", (1000, -400, 0), (1000, 0, 0), (0, 800, 0), 24, **second),
    ]


def categories(result, kind):
    points = result.tables["weld-points"]
    return set(points["across category"][points["class"] == kind].astype(float).tolist())


def test_a_step_has_category_80_only_if_it_is_tapered():
    assert categories(run(scanned(*halves())), "thickness step") == {71}
    tapered = [{"class": "thickness step", "tapered": True}]
    assert categories(run(scanned(*halves(), weld=tapered)), "thickness step") == {80}
    with pytest.raises(InputError, match="tapered: applies only to a thickness step"):
        run(scanned(*halves(), weld=[{"class": "free edge", "tapered": True}]))


@pytest.mark.parametrize(("thickness", "category"), [(12, 80), (14, 71)])
def test_plates_that_cross_need_no_telling_names(thickness, category):
    deck = rectangle("a", (0, -400, 0), (2000, 0, 0), (0, 800, 0), 20)
    along = rectangle("b", (0, 0, -200), (2000, 0, 0), (0, 0, 200), 10)
    across = rectangle("c", (1000, -400, -400), (0, 800, 0), (0, 0, 400), thickness)
    points = run(scanned(deck, along, across)).tables["weld-points"]
    at_the_crossing = (points["plate"] == "b") & (points["welded to"] == "c")
    assert set(points["class"][at_the_crossing]) == {"cruciform joint", "edge at a weld"}
    assert set(points["across category"][at_the_crossing].astype(float)) == {category}


def test_the_scan_takes_the_envelope_of_flm2_as_a_detail_does():
    """Two spans of 4 m, read near the middle support, where lorries differ in their least and greatest stress."""
    study = plates(
        rectangle("first", (0, -400, 0), (3400, 0, 0), (0, 800, 0), 100),
        rectangle("second", (3400, -400, 0), (4600, 0, 0), (0, 800, 0), 100),
        size=200,
        support=[{"box": [[x, -400, 0], [x, 400, 0]], "fix": ["ux", "uy", "uz"]} for x in (0, 4000, 8000)],
        traffic={"road": "FLM2", "wheels": "one_side", "direction": "+x"},
        weld_scan={"refine": 1, "box": [[3399, 0, -1], [3401, 200, 1]], "step": 10},
    ).changed({"mesh.refine": False})
    by_rule = {
        rule: run(study.changed({"traffic.lorry_by_lorry": rule}))["weld_scan.worst.0"] for rule in (False, True)
    }
    assert by_rule[False]["utilisation"] > 1.03 * by_rule[True]["utilisation"]
    for worst in by_rule.values():
        assert worst["utilisation"] == pytest.approx(worst["refined"]["utilisation"], rel=0.02)


def test_the_scan_leaves_out_a_plate_that_is_not_steel():
    result = run(scanned(*halves(material=CONCRETE)))
    assert set(result.tables["weld-points"]["plate"]) == {"thin"}
    assert "'thick'" in left_out(result)["plates that are not steel"]
    with pytest.raises(InputError, match="except on 'thick', whose Young's modulus is not that of steel"):
        run(scanned(*halves(material=CONCRETE), box=[[1200, -500, -1], [1800, 500, 1]]))


def tee_with_a_slab(**tables):
    return plates(
        rectangle("slab", (0, -300, 0), (1000, 0, 0), (0, 600, 0), 100, material=CONCRETE),
        rectangle("web", (0, 0, -300), (1000, 0, 0), (0, 0, 300), 12, material={"grade": "S355"}),
        size=100,
        support=[{"box": [[0, -300, -300], [0, 300, 0]], "fix": "all"}],
        load=[{"case": "tip", "box": [[1000, 0, -300], [1000, 0, 0]], "force": [0, 0, -1e4]}],
        **tables,
    )


def test_the_plate_check_leaves_out_a_slab():
    result = run(tee_with_a_slab(plate_check={}, design={"fy": 355}))
    assert set(result.tables["plate-yield"]["name"]) == {"web"}
    assert not any("slab" in name for name in result.tables["plate-buckling"]["name"])
    assert "'slab'" in left_out(result)["plates that are not steel"]


@pytest.mark.parametrize(
    "tables",
    [
        {"plate_check": {"plates": "slab"}},
        {"collapse": {"case": "tip", "imperfection": []}},
        {"fillet_weld": [{"name": "w", "weld": ["slab", "web"], "throat": 5, "fu": 490, "average_over": 100}]},
        {
            "probe": [probe("d", (500, 200, 0), "top")],
            "detail": [{"name": "d", "category": 80, "spectrum": {"name": "s", "case": "tip", "cycles": 1}}],
        },
    ],
    ids=lambda tables: list(tables)[-1],
)
def test_a_steel_check_refuses_concrete(tables):
    with pytest.raises(InputError, match="'slab' has a modulus of 35000 MPa, which is not steel's"):
        validate(tee_with_a_slab(design={"fy": 355}, **tables))


def test_a_section_check_refuses_aluminium():
    with pytest.raises(InputError, match="has a modulus of 70000 MPa"):
        validate(case("section-verdict-silent").changed({"model.material.youngs_modulus": 70000}))


def gusset(*more, **keys):
    return plates(
        rectangle("plate", (-400, -75, 0), (800, 0, 0), (0, 150, 0)),
        rectangle("gusset", (-75, 0, 0), (150, 0, 0), (0, 0, 60)),
        *more,
        probe=[{"name": "toe", "weld": ["plate", "gusset"], **keys}],
    )


def test_a_hot_spot_that_is_known_to_be_too_low_draws_a_warning():
    def too_low(study):
        return [warning for warning in validate(study) if "too low" in warning]

    assert not too_low(gusset())
    assert not too_low(gusset(rectangle("web", (-400, 40, -100), (800, 0, 0), (0, 0, 100))))
    (warning,) = too_low(gusset(rectangle("web", (-400, 0, -100), (800, 0, 0), (0, 0, 100))))
    assert "over the web 'web'" in warning and "11 %" in warning
    (warning,) = too_low(gusset(toe=7))
    assert "32 %" in warning
    assert not too_low(gusset(toe=12, at=[0, 0, 0]))
    (warning,) = too_low(plates(*halves(), probe=[{"name": "toe", "weld": ["thin", "thick"], "at": [1000, 0, 0]}]))
    assert "cover plate" in warning and "33 %" in warning


def test_a_detail_on_such_a_hot_spot_lists_it():
    study = gusset(toe=7, size=4).changed(
        {
            "support": [{"box": [[-400, -75, 0], [-400, 75, 0]], "fix": "all"}],
            "load": [{"case": "pull", "box": [[400, -75, 0], [400, 75, 0]], "force": [1e4, 0, 0]}],
            "detail": [{"name": "toe", "type": "B.1/5", "spectrum": {"name": "s", "case": "pull", "cycles": 1e6}}],
        }
    )
    assert "32 %" in left_out(run(study))["true hot-spot stress"]


def deck(corners, **tables):
    return plates({"name": "deck", "corners": [[x, y, 0] for x, y in corners], "thickness": 50}, size=1000, **tables)


def sideways(study):
    return [warning for warning in validate(study) if "sideways" in warning]


LORRY = {"probe": [probe("p", (10_000, 500, 0))], "traffic": {"road": "FLM3", "offsets": 1000}}


def test_a_wheel_that_leaves_the_deck_sideways():
    narrowing = [(0, -3000), (20_000, -3000), (20_000, 1000), (0, 3000)]
    (warning,) = sideways(deck(narrowing, **LORRY))
    assert "y = 2000 mm" in warning and "50%" in warning
    stepped = [(0, -3000), (20_000, -3000), (20_000, 1500), (15_000, 1500), (15_000, 3000), (0, 3000)]
    assert "25%" in sideways(deck(stepped, **LORRY))[0]
    train = {"name": "t", "kind": "LM71", "tracks": 1250, "dynamic": 1}
    assert "live load 't'" in sideways(deck(narrowing, probe=LORRY["probe"], live_load=[train]))[0]


def test_a_skew_end_is_no_side():
    assert not sideways(deck([(0, -3000), (20_000, -3000), (26_000, 3000), (6000, 3000)], **LORRY))


@pytest.mark.parametrize(("degrees", "is_warned"), [(0, False), (0.5, False), (4, True), (30, True)])
def test_a_cut_that_is_not_square(degrees, is_warned):
    rise = 1000 * np.tan(np.radians(degrees))
    study = plates(
        rectangle("strip", (0, -50, 0), (1000, rise, 0), (0, 100, 0)),
        support=[{"box": [[0, -50, 0], [0, 50, 0]], "fix": "all"}],
        load=[{"case": "weight", "self_weight": True}],
        cut=[{"name": "c", "x": 500}],
    )
    warnings = [warning for warning in run(study).warnings if "not square" in warning]
    assert [f"runs at {degrees:g}° to the x axis" in warning for warning in warnings] == [True] * is_warned


def test_a_cut_across_a_sloping_beam():
    beam = {"name": "arm", "start": [1000, 0, 0], "end": [2000, 0, 1000], "section": {"width": 50, "depth": 50}}
    result = run(cantilever(beam=[beam], cut=[{"name": "c", "x": 1500}]))
    assert any("runs at 45° to the x axis" in warning for warning in result.warnings)


def test_an_envelope_covers_only_the_effects_that_its_traffic_is_placed_for():
    tables = {
        "load": [{"case": "steel", "self_weight": True}],
        "envelope": [{"name": "ULS", "preset": "en1990-rail", "actions": {"structure": "steel", "rail": "LM71"}}],
        "live_load.LM71.horizontal": False,
    }
    listed = left_out(run(case("phi2-default").changed(tables)))
    assert {"other places of the traffic", "other railway loads", "braking, traction and nosing"} <= set(listed)


def test_a_record_whose_lanes_would_be_lost_is_refused(tmp_path):
    (tmp_path / "axles.csv").write_text("load [kN],spacing [m],lane no\n100,0,1\n100,5,2\n", encoding="utf-8")
    traffic = {"recorded": {"file": str(tmp_path / "axles.csv"), "days": 1}}
    line = {"kind": "line", "x": [0, 5000, 10_000], "mpa_per_kn": [0, 0.1, 0]}
    with pytest.raises(InputError, match="column 'lane no': is not read; did you mean 'lane'"):
        validate(Study({"traffic": traffic, "detail": [{"name": "d", "category": 80, "source": line}]}))


def test_a_cover_plates_category_follows_the_plate_that_is_read():
    detail = {"name": "middle", "type": "8.5/6", "spectrum": {"name": "s", "case": "tip", "cycles": 1e6}}
    thick = {"model.plate.strip.thickness": 45}
    assert run(cantilever(detail=[detail]))["details.middle.category"] == 50
    assert run(cantilever(detail=[detail], **thick))["details.middle.category"] == 40
    stale = run(cantilever(detail=[detail | {"thickness": 20}], **thick))
    assert stale["details.middle.category"] == 40
    assert any("is read on 45 mm of plate" in warning for warning in stale.warnings)


def test_only_a_check_of_a_root_settles_a_root():
    details = [{"name": name, "category": 80, "spectrum": SPECTRUM, "root": other} for name, other in ("ab", "ba")]
    with pytest.raises(InputError, match=r"detail\.a\.root: must name a check of the root"):
        validate(Study({"detail": details}))


def test_a_table_of_details_can_name_roots(tmp_path):
    (tmp_path / "d.csv").write_text("name,category,FLM2,root\ntoe,80,20,Root\nRoot,36,10,no\n", encoding="utf-8")
    study = Study({"traffic": {"road": "FLM2"}, "detail": [{"table": str(tmp_path / "d.csv")}]})
    assert "weld root" not in left_out(run(study))


def test_a_load_that_is_in_no_combination_draws_a_warning():
    study = tee_with_a_slab(plate_check={"plates": "web"}, combination=[{"name": "ULS", "factors": {"tip": 1.35}}])
    assert not validate(study)
    loads = [*study.data["load"], {"case": "ballast", "self_weight": True}]
    assert validate(study.changed({"load": loads})) == [
        "[plate_check] leaves out 'ballast', which no combination includes"
    ]


@pytest.mark.parametrize("checks", [{"mix": {"EN5": 10}}, {"mix": {"EN5": 10, "EN7": 5}, "road": "FLM3"}])
def test_the_scan_lets_trains_meet_as_a_detail_does(checks):
    """A slab of 6 m under two tracks, at a splice in mid-span."""
    traffic = {"tracks": [-600, 600], "wheels": "one_side", "direction": "+x", "dynamic": {"local_length": "6 m"}}
    study = plates(
        rectangle("first", (0, -1000, 0), (3000, 0, 0), (0, 2000, 0), 200),
        rectangle("second", (3000, -1000, 0), (3000, 0, 0), (0, 2000, 0), 200),
        size=250,
        support=[{"box": [[x, -1000, 0], [x, 1000, 0]], "fix": ["ux", "uy", "uz"]} for x in (0, 6000)],
        traffic=traffic | checks | {"step": 25},
        weld_scan={"refine": 1, "box": [[2999, 0, -1], [3001, 250, 1]]},
    ).changed({"mesh.refine": False})
    worst = run(study)["weld_scan.worst.0"]
    refined = worst["refined"]
    assert refined["damage"]["meetings"] > 0.2 * refined["damage"]["total"]
    assert 0.97 * refined["damage"]["total"] < worst["damage"] < 1.1 * refined["damage"]["total"]
    assert worst["utilisation"] >= 0.97 * refined["unlimited_life"]["utilisation"]
    light = run(study.changed({"traffic.life": 0.01}))["weld_scan.worst.0"]
    assert light["utilisation"] == pytest.approx(light["refined"]["unlimited_life"]["utilisation"], rel=0.02)


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        ("range,cycles,unit\n11.6,1e6,ksi\n", {}, "has a column 'unit'"),
        ("Cycles in millions\nrange,cycles\n80,2\n", {}, "the title says 'in millions'"),
        ("Cycles per day\nrange,cycles\n80,200\n", {}, "give the period of the counts by the key `per`"),
        ("sigmaKsi\n0\n11\n0\n", {"history": "sigmaKsi", "cycles": 1}, "says 'Ksi'"),
        ("s_kNcm2\n0\n11\n0\n", {"history": "s_kNcm2", "cycles": 1}, "says 'kNcm2'"),
    ],
)
def test_a_spectrum_whose_file_hints_at_another_scale_is_refused(tmp_path, text, keys, words):
    (tmp_path / "s.csv").write_text(text, encoding="utf-8")
    spectrum = {"name": "s", "file": str(tmp_path / "s.csv"), **keys}
    with pytest.raises(InputError, match=words):
        validate(Study({"detail": [{"name": "d", "category": 80, "spectrum": spectrum}]}))


@pytest.mark.parametrize(
    ("unit", "modulus", "is_warned"),
    [("mm", 35000, True), ("mm", 200000, False), ("m", 2.1e11, False), ("m", 3e10, True)],
)
def test_a_deck_with_another_modulus_draws_a_warning(tmp_path, unit, modulus, is_warned):
    (tmp_path / "a.inp").write_text(
        "*Node\n1,0,0,0\n2,100,0,0\n3,100,100,0\n4,0,100,0\n*Element, type=S4, elset=A\n1,1,2,3,4\n"
        f"*Shell Section, elset=A, material=M\n10\n*Material, name=M\n*Elastic\n{modulus}, 0.2\n",
        encoding="utf-8",
    )
    model = {"kind": "mesh", "file": str(tmp_path / "a.inp"), "unit": unit, "groups": {"A": 10}}
    assert any("with a modulus of" in warning for warning in validate(Study({"model": model}))) == is_warned


def test_the_scan_holds_its_ranges_to_one_and_a_half_times_the_yield_strength():
    """So few lorries that their damage is slight, on a strip whose range is far beyond yield."""
    few = {"traffic.road": "FLM3", "traffic.lorries_per_year": 1, "traffic.life": 1}
    study = scanned(*halves(), box=[[999, -150, -1], [1001, 150, 1]]).changed(few)
    result = run(study)
    worst = result["weld_scan.worst.0"]
    assert worst["damage"] < 0.1
    assert (result.passed, worst["utilisation"]) == (False, pytest.approx(worst["range"] / (1.5 * 235)))
    assert run(study.changed({"design.fy": 960})).passed


@pytest.mark.parametrize(("first", "is_listed"), [("crane", True), ("FLM3", False)])
def test_a_vehicle_that_is_not_in_the_damage_sum_is_listed(first, is_listed):
    changes = {"traffic.road": [first, "FLM4"], "mesh.size": 400}
    if first == "crane":
        changes["traffic.vehicle"] = [{"name": "crane", "axle_loads": ["200 kN"]}]
    result = run(small_deck(detail=[{"name": "d", "probe": "A", "category": 71}], **changes))
    assert ("damage by other load models" in left_out(result)) == is_listed
