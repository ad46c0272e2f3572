"""The scan of all welds, against ordinary probes and details on the same mesh."""

import csv
from collections import Counter

import meshio
import numpy as np
import pytest
from studies import plates, rectangle, small_deck

from boxgirder.core import InputError
from boxgirder.pipeline import Study, run, validate
from boxgirder.postproc.welds import ordinates
from boxgirder.postproc.welds.toes import EDGE_ENDS, FREE_EDGES, WELD_ENDS

TRAFFIC = {"road": ["FLM4"], "offsets": [130], "wheels": "one_side", "wander": True, "lorries_per_year": 1e5}
SCAN = {"refine": 0}


def deck(**changes):
    usual = {
        "probe": None,
        "traffic": TRAFFIC,
        "weld_scan": SCAN,
        "mesh.refine": False,
        "model.diaphragm.cutout": "free",
    }
    return small_deck(**usual).changed(changes)


def rows_in(folder, name="weld-points"):
    with (folder / f"{name}.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def triple(row, pattern):
    return np.array([float(row[pattern.format(axis)]) for axis in "xyz"])


@pytest.fixture(scope="module")
def scanned(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scan")
    # At a probe's own step.
    return run(deck(**{"weld_scan.step": 10}), folder, report=False), rows_in(folder), folder


def test_at_twenty_random_points_it_is_an_ordinary_probe(scanned):
    result, rows, _ = scanned
    random, welds = (
        np.random.default_rng(0),
        [row for row in rows if row["class"] not in WELD_ENDS + FREE_EDGES + EDGE_ENDS],
    )
    # Few points have any damage, so ten more are drawn from those that do.
    damaged = [row for row in welds if row["across category"] and float(row["across damage"]) > 0.01]
    chosen = [welds[i] for i in random.choice(len(welds), 20)] + [damaged[i] for i in random.choice(len(damaged), 10)]
    probes, details, normals = [], [], {plate.name: plate.axes[2] for plate in deck().model.build().plates}
    for index, row in enumerate(chosen):
        side = triple(row, "side {}").tolist()
        point = {"at": triple(row, "{} [mm]").tolist(), "plate": row["plate"], "face": row["face"], "side": side}
        along = np.cross(side, normals[row["plate"]]).tolist()
        probes += [
            point | {"name": f"{key} {index}", "direction": along if key == "along" else side, "shear": key == "shear"}
            for key in ("across", "along", "shear")
        ]
        details += [{"name": f"across {index}", "category": float(row["across category"])}] if index >= 20 else []
    # A probe's range is that on the lines that are listed, and its damage has the wander.
    wandering = {"traffic.wander": False, "traffic.offsets": [130 + shift for shift in (-200, -100, 0, 100, 200)]}
    probed = run(deck(weld_scan=None, probe=probes, **wandering)).data
    summed = run(deck(weld_scan=None, probe=probes, detail=details)).data
    assert probed["mesh"] == result["mesh"]
    for index, row in enumerate(chosen):
        for key in ("across", "along", "shear"):
            expected = probed["probes"][f"{key} {index}"]["effective_range"]["FLM4"]
            assert float(row[f"{key} range [MPa]"]) == pytest.approx(expected, rel=0.005), (key, row)
        if index >= 20:
            assert float(row["across damage"]) == pytest.approx(
                summed["details"][f"across {index}"]["damage"]["total"], rel=0.015
            )


@pytest.mark.long
def test_the_usual_step_costs_little_but_where_wheels_leave_the_model(scanned, tmp_path):
    run(deck(), tmp_path, report=False)
    fine, usual = (
        np.array([float(row["along range [MPa]"]) for row in rows]) for rows in (scanned[1], rows_in(tmp_path))
    )
    inner = np.array([300 < float(row["x [mm]"]) < 5700 for row in scanned[1]])
    assert usual == pytest.approx(fine, rel=0.02)
    assert np.mean(np.isclose(usual, fine, rtol=0.005)[inner]) > 0.99


def test_on_a_cut_out_it_is_an_edge_probe(tmp_path):
    still = {"traffic.wander": False}
    run(deck(**still), tmp_path, report=False)
    edges = [row for row in rows_in(tmp_path) if row["class"] == "cut-out edge"]
    row = max(edges, key=lambda row: float(row["along range [MPa]"]))
    at = triple(row, "{} [mm]")
    probe = {"name": "p", "kind": "edge", "at": at.tolist(), "plate": row["plate"], "face": row["face"]}
    probe |= {"box": [(at - 2).tolist(), (at + 2).tolist()], "compression": 0.6}
    expected = run(deck(weld_scan=None, probe=[probe], **still))["probes.p.effective_range.FLM4"]
    assert float(row["along range [MPa]"]) == pytest.approx(expected, rel=0.005)


def test_every_joint_has_its_class_and_is_on_the_map(scanned):
    result, _, folder = scanned
    lines = Counter(row["class"] for row in rows_in(folder, "weld-lines"))
    assert (lines["trough to plate"], lines["cut-out edge"], lines["end at a cut-out"]) == (3 * 2 * 3, 3 * 4, 3 * 2 * 2)
    assert "unclassified" not in lines
    for name in ("model.vtu", "welds.vtu"):
        damage = meshio.read(folder / name).point_data["weld.damage"]
        assert np.nanmax(damage) == pytest.approx(result["weld_scan.worst.0.damage"])


def test_forward_and_by_reciprocity_and_through_a_file_it_is_the_same(monkeypatch):
    box = {"weld_scan.box": [[2900, 100, -50], [3100, 200, 50]]}
    few = run(deck(**box))["weld_scan"]
    monkeypatch.setattr(ordinates, "MOST_BYTES_IN_MEMORY", 0)
    forward = run(deck(**box, **{"weld_scan.method": "forward"}))["weld_scan"]
    assert (few["method"], forward["method"]) == ("reciprocity", "forward")
    assert forward["worst"][0]["damage"] == pytest.approx(few["worst"][0]["damage"], rel=1e-4)


@pytest.mark.long
def test_a_trough_that_is_thin_in_one_bay_comes_first_and_is_refined(tmp_path):
    zone = {"only": [2], "start": 2000, "end": 4000, "thickness": 4}
    traffic = {"traffic.offsets": [0], "model.deck_thickness": 25, "model.bays": 4}
    sound, thin = deck(**traffic), deck(**traffic, **{"model.troughs.zones": [zone], "weld_scan.refine": 1})
    result, before = run(thin, tmp_path), run(sound)["weld_scan.worst"]
    first = result["weld_scan.worst.0"]
    assert (first["plate"].startswith("trough 2"), 2000 <= first["at"][0] <= 4000) == (True, True)
    assert first["damage"] > 2 * before[0]["damage"]
    on_troughs = max(
        (spot["damage"] for spot in before if spot["plate"].startswith("trough")), default=before[-1]["damage"]
    )
    assert first["refined"]["damage"]["total"] > max(2 * on_troughs, before[0]["damage"])
    assert "weld 1: damage" in [check.name for check in result.checks]
    assert (tmp_path / "weld-fatigue.xlsx").exists()
    assert not [warning for warning in result.warnings if "picture" in warning]


def test_its_vehicle_position_gives_its_range():
    study = deck(
        **{"traffic.road": ["FLM3"], "traffic.wander": False, "weld_scan.box": [[2500, -400, -50], [3500, 400, 50]]}
    )
    worst = run(study)["weld_scan.worst.0"]
    probe = {"name": "p", "direction": worst["side"]} | {key: worst[key] for key in ("at", "side", "face", "plate")}
    loads = [
        {"case": key, "patch": [[x - 212, 130 - 212], [x + 212, 130 + 212]], "pressure": 60e3 / 424**2}
        for key in ("min_at", "max_at")
        for behind in (0, 1200, 7200, 8400)
        if -200 < (x := worst[key] - behind * int(f"{worst['direction'][0]}1")) < 6200
    ]
    stresses = run(study.changed({"weld_scan": None, "probe": [probe], "load": loads}))["probes.p.stress"]
    assert stresses.get("max_at", 0) - stresses.get("min_at", 0) == pytest.approx(worst["range"], rel=0.005)


def test_the_user_changes_a_category_or_skips_by_plate_names(scanned, tmp_path):
    welds = [{"plates": ["deck", "trough*"], "across": 100}, {"class": "free edge", "skip": True}]
    run(deck(**{"weld_scan.weld": welds}), tmp_path, report=False)
    categories = {
        (row["plate"] == "deck", row["across category"])
        for row in rows_in(tmp_path)
        if row["class"] == "trough to plate"
    }
    assert {(deck, float(category)) for deck, category in categories} == {(True, 100), (False, 71)}
    assert "free edge" in scanned[0]["weld_scan.classes"]
    assert "free edge" not in {row["class"] for row in rows_in(tmp_path)}


def strip(*more, size):
    """600 wide, on two supports, with a wheel running along it."""
    supports = [{"box": [[x, -300, 0], [x, 300, 0]], "fix": "all"} for x in (0, 600)]
    traffic = {"road": "FLM3", "offsets": [0], "wheels": "one_side", "plates": ["plate"]}
    plate = rectangle("plate", (0, -300, 0), (600, 0, 0), (0, 600, 0), 30)
    return plates(plate, *more, size=size, support=supports, traffic=traffic, weld_scan=SCAN).changed(
        {"mesh.refine": False}
    )


def test_on_a_fine_mesh_a_gussets_end_is_a_hot_spot(tmp_path):
    study = strip(rectangle("gusset", (200, 0, 0), (200, 0, 0), (0, 0, -60), 30), size=10)
    run(study, tmp_path, report=False)
    ends = [row for row in rows_in(tmp_path) if row["class"] == "attachment end" and row["face"] == "bottom"]
    assert [(row["screening"], float(row["across category"])) for row in ends] == [("false", 100)] * 2
    probe = {"name": "p", "weld": ["plate", "gusset"], "at": [400, 0, 0], "side": [1, 0, 0], "principal": False}
    expected = run(study.changed({"weld_scan": None, "probe": [probe]}))["probes.p.range.FLM3"]
    (far,) = [row for row in ends if float(row["side x"]) > 0]
    assert float(far["across range [MPa]"]) == pytest.approx(expected, rel=0.005)


def beam(*more, bottom=((0, 6000, 16),), **scan):
    """An I-beam under one wheel line; `bottom` has the start, end and thickness of each plate of its flange."""
    top = rectangle("top", (0, -200, 0), (6000, 0, 0), (0, 400, 0), 40)
    web = rectangle("web", (0, 0, -600), (6000, 0, 0), (0, 0, 600), 12)
    flange = [rectangle(f"bottom {a}", (a, -100, -600), (b - a, 0, 0), (0, 200, 0), t) for a, b, t in bottom]
    supports = [{"box": [[x, -500, -600], [x, 500, 0]], "fix": ["uy", "uz"]} for x in (0, 6000)]
    supports.append({"box": [[0, 0, -300], [0, 0, -300]], "fix": ["ux"]})
    traffic = {"road": "FLM3", "wheels": "one_side", "lorries_per_year": 5e5}
    scan = {"refine": 0, "box": [[500, -900, -900], [5500, 900, -310]]} | scan
    return plates(top, web, *flange, *more, size=100, support=supports, traffic=traffic, weld_scan=scan)


IN_PLANE = rectangle("gusset", (2800, 100, -600), (400, 0, 0), (0, 200, 0), 16)


def test_a_gusset_on_a_flanges_edge_comes_first_as_a_sharp_corner():
    worst = run(beam(IN_PLANE, refine=1))["weld_scan.worst.0"]
    assert (worst["class"], worst["category"], worst["at"][1]) == ("sharp corner", 40, 100)
    assert (worst["refined"]["kind"], worst["refined"]["range"]["FLM3"] > 1.5 * worst["range"]) == ("hot_spot", True)


def test_a_point_on_a_narrow_flange_beside_a_gusset_has_the_beams_stress():
    probe = {"name": "p", "at": [3250, 0, -600], "plate": "bottom 0", "side": [0, 1, 0], "direction": [1, 0, 0]}
    others = {"probe": [probe | {"size": 200}, probe | {"name": "q", "at": [2650, 100, -600], "side": None}]}
    load = {"case": "P", "patch": [[2900, -100], [3100, 100]], "force": [0, 0, -200e3]}
    study = beam(IN_PLANE).changed({"weld_scan": None, "traffic": None, "load": [load]} | others)
    centroid = (7200 * 300 + 3200 * 600) / 26400
    inertia = (
        16000 * (centroid**2 + 40**2 / 12) + 7200 * ((300 - centroid) ** 2 + 600**2 / 12) + 3200 * (600 - centroid) ** 2
    )
    assert run(study)["probes.p.stress.P"] == pytest.approx(100e3 * 2750 * (600 - centroid) / inertia, rel=0.15)


def test_an_end_on_a_thickness_step_is_found_and_a_weld_across_one_has_none():
    def ends(start, length):
        gusset = rectangle("gusset", (start, 60, -700), (length, 0, 0), (0, 0, 100), 12)
        worst = run(beam(gusset, bottom=((0, 2800, 16), (2800, 3200, 20), (3200, 6000, 16))))["weld_scan.worst"]
        return sorted(spot["at"][0] for spot in worst if spot["class"] == "attachment end")

    assert (ends(2800, 400), ends(2600, 400)) == ([2800, 3200], [2600, 3000])


def test_a_welds_category_does_not_reach_its_ends_and_a_later_entry_goes_first():
    gusset = rectangle("gusset", (2800, 60, -700), (400, 0, 0), (0, 0, 100), 12)
    welds = [{"plates": "bottom 0", "skip": True}, {"class": "attachment end", "along": 50}]
    welds.append({"plates": ["bottom 0", "gusset"], "across": 125})
    worst = run(beam(gusset, weld=welds))["weld_scan.worst"]
    assert [spot["category"] for spot in worst if spot["class"] == "attachment end"] == [56, 56]


def test_the_verdict_has_the_points_beside_a_refined_one():
    result = run(beam(refine=1, box=[[500, -10, -900], [5500, 10, -310]]))
    assert result["weld_scan.lines"] == 1
    assert result.checks[-1].utilisation == pytest.approx(result["weld_scan.worst.0.utilisation"], rel=0.01)


def test_names_make_no_bend_of_a_welded_corner():
    webs = [
        rectangle(f"girder 1 {side} web", (0, y, -100), (600, 0, 0), (0, 0, 100))
        for side, y in (("left", -50), ("right", 50))
    ]
    flange = rectangle("girder 1 flange", (0, -50, -100), (600, 0, 0), (0, 100, 0))
    assert run(strip(*webs, flange, size=50))["weld_scan.classes"]["corner joint"] == 2


def test_a_joint_that_fits_no_class_is_named_and_scanned():
    fan = [rectangle(f"rib {y}", (0, 0, 0), (600, 0, 0), (0, y, -100)) for y in (-100, 0, 100)]
    result = run(strip(*fan, size=50))
    assert result["weld_scan.classes.unclassified"] == 1
    assert any("1 joints fit no class" in warning for warning in result.warnings)
    assert [spot["category"] for spot in result["weld_scan.worst"] if spot["class"] == "unclassified"] == [36]


def test_trains_are_summed_as_a_detail_sums_them():
    traffic = {"mix": {"EN1": 50, "EN5": 200}, "tracks": [0], "wheels": "one_side", "dynamic": {"local_length": "2 m"}}
    study = deck(traffic=traffic | {"direction": "+x"}, **{"weld_scan.box": [[2900, 100, -50], [3100, 200, 50]]})
    worst = run(study)["weld_scan.worst.0"]
    probe = {"name": "p", "direction": worst["side"]} | {key: worst[key] for key in ("at", "side", "face", "plate")}
    detail = run(study.changed({"weld_scan": None, "probe": [probe], "detail": [{"name": "p", "category": 71}]}))
    assert worst["damage"] == pytest.approx(detail["details.p.damage.total"], rel=0.015)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"traffic": None}, r"weld_scan: needs a \[traffic\]"),
        (
            {"traffic.road": "FLM1", "traffic.wheels": "both_sides", "traffic.offsets": [0], "model.troughs.count": 7},
            "cannot use 'FLM1'",
        ),
        ({"weld_scan.weld": [{"plates": "dek", "across": 80}]}, "weld.0.plates: no plate is named 'dek'"),
        ({"weld_scan.weld": [{"class": "tee", "across": 80}]}, "weld.0.class: cannot be 'tee'"),
        ({"weld_scan.weld": [{"plates": "deck"}]}, "give either skip = true, or at least one of `across`"),
    ],
)
def test_bad_input_is_named(changes, said):
    with pytest.raises(InputError, match=said):
        validate(deck(**changes))


@pytest.mark.long
def test_the_messina_deck_has_twenty_thousand_points():
    weld_scan = run(Study.load("messina-weld-scan"))["weld_scan"]
    assert weld_scan["points"] > 20_000
    assert ["refined" in spot for spot in weld_scan["worst"][:5]] == [True] * 5
