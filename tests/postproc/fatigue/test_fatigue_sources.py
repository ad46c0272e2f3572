"""Details with no model, against sums done by hand."""

import csv
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from studies import command

from boxgirder.core import InputError
from boxgirder.pipeline import Study, run, validate
from boxgirder.postproc.fatigue import SNCurve, dynamic_factor, rainflow

CURVE = SNCurve(36)
# So short that the axles of a lorry cross it one by one: 0.2 MPa for each kN.
SPIKE = {"kind": "line", "x": [0, 1000, 1500, 2000], "mpa_per_kn": [0, 0, 0.2, 0]}
SPAN = {"kind": "line", "x": [0, 10000, 20000], "mpa_per_kn": [0, 0.05, 0]}
LOADS = """
[cars]
tram = { loads_kn = [100, 50], spacings = ["1 m", "6 m", "1 m"] }
[trains]
T = { speed = 36, cars = [["tram", 3]] }
[mixes]
trams = { T = 100 }
[models.BUS]
use = "damage"
lorries = [{ name = "bus", loads_kn = [80, 150], spacings = ["6 m"], wheels = ["A", "B"] }]
"""
TRAMS = {"loads": "loads.toml", "mix": "trams", "dynamic": {"global": {"T": 1}, "local": {"T": 1}}}


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("loads.toml").write_text(LOADS)


def study(traffic, **detail):
    return Study(
        {"detail": [{"name": "d", "category": 36, "gamma_mf": 1, **detail}]} | ({"traffic": traffic} if traffic else {})
    )


def checked(traffic, **detail):
    return run(study(traffic, **detail))["details.d"]


@pytest.mark.parametrize(
    ("mix", "shares"),
    [(None, [20, 5, 50, 15, 10]), ("local", [80, 5, 5, 5, 5]), ([0, 0, 0, 0.5, 0.5], [0, 0, 0, 50, 50])],
)
def test_flm4_counts_every_axle_of_every_lorry(mix, shares):
    lorries = [[70, 130], [70, 120, 120], [70, 150, 90, 90, 90], [70, 140, 90, 90], [70, 130, 90, 80, 80]]
    expected = sum(
        CURVE.damage(0.2 * np.array(axles), 2e6 * share) for axles, share in zip(lorries, shares, strict=True)
    )
    assert checked({"road": ["FLM4", "FLM3"], "lorry_mix": mix}, source=SPIKE)["damage"]["road"] == pytest.approx(
        expected
    )


def test_one_cycle_a_passage_says_what_it_leaves_out():
    result = run(study({"road": "FLM3", "counting": "ranges"}, source=SPIKE))
    assert result["details.d.damage.road"] == pytest.approx(CURVE.damage(24, 2e8))
    assert "have further cycles that do damage" in result.warnings[0]
    assert checked({"road": "FLM3"}, source=SPIKE)["damage"]["road"] == pytest.approx(CURVE.damage(24, 8e8))


def test_lanes_add_their_damage_and_a_joint_raises_the_stress():
    lanes = [{"name": "slow"}, {"name": "fast", "lorries_per_year": 2e5}]
    sources = [
        {"kind": "ranges", "ranges": {"FLM3": size, "FLM2": 2 * size}, "lanes": lane}
        for lane, size in ((1, 20), (2, 30))
    ]
    result = checked(
        {"road": ["FLM2", "FLM3"], "lane": lanes},
        source=sources,
        joint_distance="2.6 m",
        **{"lambda": {"length": "20 m", "zone": "support"}},
    )
    assert result["damage"]["lanes"] == pytest.approx(
        {"slow": CURVE.damage(1.17 * 20, 2e8), "fast": CURVE.damage(1.17 * 30, 2e7)}
    )
    assert result["unlimited_life"]["stress_range"] == pytest.approx(1.17 * 60)
    # With the slow lane first, λmax would leave 1.8 × 20 MPa. So the fast lane, with its larger range, governs.
    assert (result["lambda"]["lambda_1"], result["lambda"]["lambda_4"]) == pytest.approx(
        (1.85, (1 + 10 / 1.5**5) ** 0.2)
    )
    assert result["lambda"]["equivalent_range"] > 1.8 * 1.17 * 20


def test_flm1_loads_the_adverse_parts_of_every_lane_in_the_worst_order():
    wave = {"kind": "line", "x": [0, 10000, 20000, 25000, 30000], "mpa_per_kn": [0, 0.05, 0, -0.02, 0]}
    half = wave | {"mpa_per_kn": [0, 0.025, 0, -0.01, 0]}
    tandem, areas = 0.05 * (2 - 0.12) + 0.02 * (2 - 0.24), 0.05 * 10 + 0.02 * 5
    first, second = 210 * tandem + 2.7 * 3 * areas, 140 * tandem + 0.75 * 3 * areas
    assert checked({"road": "FLM1"}, source=wave)["unlimited_life"]["stress_range"] == pytest.approx(first)
    both = checked(
        {"road": "FLM1", "lane": [{"name": "a"}, {"name": "b"}]}, source=[half | {"lanes": 1}, wave | {"lanes": 2}]
    )
    assert both["unlimited_life"]["stress_range"] == pytest.approx(first + second / 2)


def test_the_second_vehicle_counts_only_where_it_is_adverse():
    detail = {"lambda": {"length": "80 m", "zone": "midspan"}, "checks": []}
    for far, weight in ((0.1, 480 + 144), (-0.1, 480 + 480)):
        line = {"kind": "line", "x": [0, 20e3, 20e3, 40e3, 40e3, 60e3], "mpa_per_kn": [0.1, 0.1, 0, 0, far, far]}
        assert checked({"road": "FLM3", "second_vehicle": True}, source=line, **detail)["lambda"][
            "stress_range"
        ] == pytest.approx(0.1 * weight)


def test_a_users_own_lorry_and_train_on_sleepers_with_annex_d():
    assert checked({"loads": "loads.toml", "road": "BUS"}, source=SPIKE)["damage"]["road"] == pytest.approx(
        CURVE.damage([16, 30], 2e8)
    )
    traffic = TRAMS | {"dynamic": {"global_length": "4 m"}, "line_speed": 20}
    factor = dynamic_factor(20, 4000)
    assert checked(traffic, source=SPIKE)["damage"]["track1"] == pytest.approx(CURVE.damage(20 * factor, 3 * 3.65e6))
    spread = checked(traffic | {"sleeper_spacing": 600}, source=SPIKE)
    assert spread["unlimited_life"]["stress_range"] == pytest.approx(10 * factor)


@pytest.mark.parametrize("sign", [1, -1])
def test_trains_that_meet_add_their_peaks_or_their_opposite_swings(sign):
    other = SPIKE | {"mpa_per_kn": [0, 0, sign * 0.2, 0], "tracks": 2}
    damage = checked(TRAMS | {"track_count": 2, "meetings": 0.1}, source=[SPIKE | {"tracks": 1}, other])["damage"]
    assert damage["track1"] == damage["track2"] == pytest.approx(CURVE.damage(20, 0.9 * 3 * 3.65e6))
    # Peaks of one sign add up at worst. Opposite ones give at least one cycle from the one to the other.
    most, least = CURVE.damage([40, 20], 3 * 3.65e5), CURVE.damage([40, 20], [3.65e5, 4 * 3.65e5])
    assert (most if sign > 0 else least) * (1 - 1e-6) <= damage["meetings"] <= most * (1 + 1e-6)


def test_histories_are_superposed_and_ranges_are_added():
    sources = [SPAN, SPAN | {"part": "local", "mpa_per_kn": [0, -0.02, 0]}]
    alone = checked(TRAMS, source=SPAN)["unlimited_life"]["stress_range"]
    assert checked(TRAMS, source=sources)["unlimited_life"]["stress_range"] == pytest.approx(0.6 * alone)
    assert checked(TRAMS | {"counting": "ranges"}, source=sources)["unlimited_life"]["stress_range"] == pytest.approx(
        1.4 * alone
    )
    mixed = checked(TRAMS, source=SPIKE | {"part": "local", "scf": 1.5}, scf=2, **{"global": {"T": 4}})
    assert mixed["damage"]["total"] == pytest.approx(CURVE.damage([38, 30, 15], [3.65e6, 2 * 3.65e6, 3 * 3.65e6]))


@pytest.mark.parametrize(
    ("detail", "counted"),
    [
        ({"welded": False}, 3.922 + 0.6 * 96.69),  # PS0080 section 9.17.1
        ({"category": None, "type": "8.8/6 geometric"}, 3.922 + 0.6 * 96.69),
        ({}, 100.612),
        ({"welded": False, "permanent": 100}, 100.612),
        ({"welded": False, "local": {"FLM2": 100}}, 100),
    ],
)
def test_compression_counts_less_only_where_there_is_no_weld(detail, counted):
    result = checked({"road": "FLM2"}, **{"local": {"FLM2": [-96.69, 3.922]}} | detail)
    assert result["unlimited_life"]["stress_range"] == pytest.approx(counted)


def test_direct_and_shear_together():
    details = [
        {"name": name, "gamma_mf": 1, "spectrum": {"name": "all", "ranges": size, "cycles": 2e6}, **more}
        for name, size, more in [
            ("web", 60, {"category": 80, "with_shear": "weld"}),
            ("weld", 72, {"type": "8.5/8"}),
            ("flange", 60, {"category": 80, "with_shear": "stud"}),
            ("stud", 45, {"type": "stud"}),
        ]
    ]
    result = run(Study({"detail": details}))
    assert result["details.web.with_shear.utilisation"] == pytest.approx(0.75**3 + 0.9**5)
    assert result["details.flange.with_shear.utilisation"] == pytest.approx((0.75 + 0.5) / 1.3)
    assert [check.name for check in result.checks if not check.passed] == ["web: with shear"]


def test_files_of_lines_histories_and_spectra_give_what_their_numbers_give():
    Path("line.csv").write_text("Exported\nX [m];M [kNm/kN];N [kN/kN]\n20;0;0\n10;4,0;0,5\n0;0;0\n", encoding="utf-16")
    forces = [
        {"kind": "line", "file": "line.csv", "column": "m", "modulus": "0.1 m3"},
        {"kind": "line", "file": "line.csv", "column": "n", "area": 50000},
    ]
    expected = checked(TRAMS, source=SPAN | {"mpa_per_kn": [0, 0.05, 0]}, scf=4)["damage"]["total"]
    assert checked(TRAMS, source=forces, scf=4)["damage"]["total"] == pytest.approx(expected) != 0

    book = openpyxl.Workbook()
    for row in [["x [m]", "t [kPa]"], *([x, 1000 * (70 + stress)] for x, stress in enumerate([0, 30, 10, 35, -5, 0]))]:
        book.active.append(row)
    book.save("trains.xlsx")
    histories = checked(TRAMS, source={"kind": "histories", "file": "trains.xlsx"})
    assert histories["damage"]["total"] == pytest.approx(CURVE.damage([40, 20], 3.65e6))

    Path("bands.csv").write_text("Range (N/mm2),CYCLES\n40,1e3\n20,5e3\n")
    Path("quake.csv").write_text("stress\n0\n30\n10\n35\n-5\n")
    spectra = [
        {"name": "a", "file": "bands.csv", "per": "year"},
        {"name": "b", "file": "quake.csv", "history": "stress", "cycles": 4, "alone": True},
    ]
    result = checked(None, spectrum=spectra)
    assert result["spectra"] == pytest.approx({"a": CURVE.damage([40, 20], [1e5, 5e5]), "b": CURVE.damage([40, 20], 4)})
    assert result["damage"]["total"] == pytest.approx(result["spectra"]["a"])


def test_recorded_traffic_is_counted_as_one_history():
    random = np.random.default_rng(0)
    loads, gaps = random.uniform(40, 160, 400).round(), random.choice([1.3, 4.0, 6.0, 90.0], 400)
    Path("record.csv").write_text(
        "load [kN],spacing [m]\n" + "".join(f"{a},{b}\n" for a, b in zip(loads, gaps, strict=True))
    )
    fronts = np.arange(0, gaps.sum() + 21, 0.1)
    history = sum(
        load * np.interp(fronts - at, [0, 10, 20], [0, 0.1, 0]) for load, at in zip(loads, gaps.cumsum(), strict=True)
    )
    result = checked({"recorded": {"file": "record.csv", "days": 0.5}, "life": 50}, source=SPAN, scf=2)
    assert result["damage"]["road"] == pytest.approx(CURVE.damage(rainflow(history).ranges, 730 * 50), rel=0.01)


def test_buffeting_adds_its_own_cycles_and_raises_a_long_trains():
    """A gust of 2 s under a train that stands for 14 s: the train's cycle grows by the gust's whole range."""
    times = np.arange(0, 60.01, 0.25)
    Path("wind.csv").write_text("time [s],stress\n" + "".join(f"{t},{5 * np.sin(np.pi * t):.6f}\n" for t in times))
    wind = {"file": "wind.csv", "speed": 20, "speeds": [0, 20, 30], "occurrence": [0.9, 0.099, 0.001]}
    traffic = {"mix": {"EN5": 10}, "dynamic": {"global": {"EN5": 1}}}
    damage = checked(traffic, wind=wind, **{"global": {"EN5": 30}})["damage"]
    trains, gusts = 365000, 100 * 365 * 86400 / 2
    by_speed = [
        CURVE.damage(30 + gust, trains) - CURVE.damage(30, trains) + CURVE.damage(gust, gusts - trains)
        for gust in (0, 10, 22.5)
    ]
    assert damage["wind_by_speed"] == pytest.approx(by_speed, rel=0.002)
    assert damage["total"] == pytest.approx(CURVE.damage(30, trains) + np.dot(wind["occurrence"], by_speed), rel=0.002)


TABLE = """Name;Type;Thickness [cm];gamma_Mf;FLM2;FLM3;Local FLM3;note
=low;8.8/1;1,2;1,15;10;5;5;
high/[1];8.8/1;1,5;1,15;60;10;25;look
"""


def test_a_table_of_details_is_ranked_in_every_output(capsys):
    Path("details.csv").write_text(TABLE, encoding="cp1252")
    Path("s.toml").write_text("traffic = { road = ['FLM2', 'FLM3'] }\ndetail = [{ table = 'details.csv', scf = 1.1 }]")
    assert command(capsys, "run", "s.toml", "--strict")[0] == 3
    expected = SNCurve(71).damage(1.15 * 1.1 * 35, 2e8)
    with Path("s-results/details.csv").open() as file:
        rows = [(row["detail"], float(row["category"]), float(row["damage"])) for row in csv.DictReader(file)]
    assert rows == [("high/[1]", 71, pytest.approx(expected)), ("'=low", 80, 0)]
    book = openpyxl.load_workbook("s-results/fatigue.xlsx")
    assert book.sheetnames == ["Summary", "1 high__1_", "2 =low"]
    assert {cell.data_type for sheet in book for row in sheet.iter_rows() for cell in row} == {"s", "n"}
    assert [row[2] for row in book.worksheets[1].values if row[0] == "Damage D"] == [pytest.approx(expected)]
    assert "=low" in [row[1] for row in book["Summary"].values]
    assert [len(sheet._charts) for sheet in book] == [0, 1, 1]
    page = Path("s-results/report.html").read_text(encoding="utf-8")
    # Each detail has its S-N curve, and the first page repeats that of the worst.
    assert (page.count("<img"), page.index("Detail 1: high") < page.index("Detail 2: =low")) == (3, True)
    assert not Path("s-results/model.vtu").exists()
    assert command(capsys, "mesh", "s.toml")[0] == command(capsys, "converge", "s.toml")[0] == 2


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (";60;", ";;", "row 3, column 'FLM2': is empty"),
        (";60;", ";sixty;", "row 3, column 'FLM2': 'sixty' is not a number"),
        (";60;", ";-60;", "row 3, global.FLM2: a range cannot be negative"),
        ("Local FLM3", "Locl FLM3", "column 'Locl FLM3': is not a known column"),
        ("1,5;1,15", "1,5;0,15", "row 3, gamma_mf: must be at least 1"),
    ],
)
def test_a_fault_in_a_table_of_details_has_its_row_and_column(old, new, said):
    Path("details.csv").write_text(TABLE.replace(old, new))
    with pytest.raises(InputError, match=rf"details\.csv: {said}"):
        validate(Study({"traffic": {"road": "FLM2"}, "detail": [{"table": "details.csv"}]}))


@pytest.mark.parametrize(
    ("traffic", "ranges", "checks", "said"),
    [
        (
            {"preset": "messina"},
            {"EN5": 20, "FLM2": 3, "FLM3": 2},
            ["unlimited_life"],
            "gets no damage sum under traffic, because the detail has no stress under 'EN1'",
        ),
        (
            {"preset": "messina"},
            {"FLM2": 3, "FLM3": 2},
            ["unlimited_life", "damage"],
            "'EN8', so that stress is taken as zero",
        ),
        ({"road": ["FLM2"]}, {"FLM2-1": 3}, ["unlimited_life"], "'FLM2-5', so that stress is taken as zero"),
        ({"road": ["FLM2"]}, {"FLM2": 3, "FLM3": 9}, ["unlimited_life"], "'FLM3', but [traffic] does not include"),
        ({"road": ["BUS", "FLM3"], "loads": "loads.toml"}, {"BUS": 9, "FLM3": 2}, ["damage"], "not with 'BUS'"),
        ({"road": ["FLM2", "FLM4"]}, {"FLM2": 3, "FLM4-3": 2}, ["unlimited_life"], "no stress under 'FLM4-1'"),
        (
            {"road": ["FLM2", "FLM3"]},
            {"FLM2": 3, "FLM3": 2, "EN5": 9},
            ["unlimited_life", "damage"],
            "'EN5', but [traffic] does not include",
        ),
        (
            TRAMS | {"road": ["FLM2", "FLM3"]},
            {"T": 3},
            ["unlimited_life", "damage"],
            "lacks a stress under 'FLM2', 'FLM3', so that stress is taken as zero",
        ),
        (TRAMS | {"mix": None, "rail": "T"}, {"T": 3}, ["unlimited_life"], "there is no traffic.mix"),
    ],
)
def test_what_is_missing_is_said_and_never_summed_as_nothing(traffic, ranges, checks, said):
    result = run(study(traffic, **{"global": ranges}))
    assert [key for key in result["details.d"] if key in ("unlimited_life", "damage")] == checks
    assert any(said in warning for warning in result.warnings), result.warnings


@pytest.mark.parametrize(
    ("traffic", "detail", "said"),
    [
        ({"mix": "standard"}, {"global": {"EN5": 1}}, "needs the dynamic factor of EN5"),
        ({"preset": "mesina"}, {}, "traffic.preset: .* did you mean 'messina'"),
        ({"road": "FLM3"}, {"global": {"FLM33": 1}}, "detail.d.global.FLM33: no train, lorry or load model"),
        ({"road": "FLM3"}, {"global": {"FLM2": 1}}, "detail.d: gets no check"),
        ({"road": "FLM3"}, {"source": SPAN | {"x": [0, 10, 20]}}, "source.0.x: is only 20 mm long"),
        (
            {"road": "FLM3"},
            {"source": SPAN | {"lanes": 2}},
            "source.0.lanes: includes the number 2, but the traffic has only 1",
        ),
        ({"preset": "messina"}, {"source": SPAN}, "source.0.lanes: is required, because the traffic has both"),
        ({"road": "FLM3"}, {"source": SPAN, "scf": "hole"}, "detail.d.scf: is not a number"),
        ({"road": "FLM3"}, {"source": SPAN, "lambda": {"length": 61, "zone": "midspan"}}, "lambda.length: is 61 mm"),
        (
            {"road": "FLM3"},
            {"global": {"FLM3": 1}, "lambda": {"simulate": True}},
            "lambda.simulate: needs a stress history",
        ),
        (
            {"road": "FLM3"},
            {"global": {"FLM3": 1}, "checks": "unlimited_life"},
            "checks: cannot include 'unlimited_life'",
        ),
        (TRAMS | {"meetings": 0.1}, {"source": SPAN}, "traffic.meetings: needs two tracks"),
        ({"road": "FLM5"}, {"source": SPAN}, "traffic.recorded: is required"),
        (
            {"road": ["FLM3", "FLM4"]},
            {"source": SPAN, "local": {"FLM3": 40}},
            "no check at all: .* no stress under 'FLM4'",
        ),
        (
            {"road": "FLM4"},
            {"global": {"FLM4": 9}, "local": {"FLM3": 4, "FLM4": 4}, "lambda": {"length": "30 m", "zone": "midspan"}},
            "lambda: needs the stress under FLM3. Give it in every source",
        ),
        (
            {"preset": "messina"},
            {"global": {"EN5": 9}, "spectrum": {"name": "s", "ranges": 50, "cycles": 9}},
            "spectrum: would be added to the damage sum under traffic, but the detail has no stress under 'EN1'",
        ),
        ({"road": "FLM3"}, {"source": SPAN, "thickness": 0.04}, "thickness: must be at least 1"),
        (None, {"spectrum": {"name": "s", "ranges": 50, "cycles": 9}, "checks": "unlimited_life"}, "needs a stress"),
        (None, {"global": {"FLM3": 1}}, r"needs a \[traffic\] table"),
    ],
)
def test_bad_details_are_named(traffic, detail, said):
    with pytest.raises(InputError, match=said):
        validate(study(traffic, **detail))


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('spacings = ["6 m"]', "spacings = [6]", "models.BUS.lorries.bus.spacings.0: 6 mm is too close"),
        ("models.BUS", "models.FLM3", "models.FLM3: the name 'FLM3' is taken"),
        ('name = "bus"', 'name = "T"', "trains.T: the name 'T' is taken"),
        ('"tram", 3', '"trum", 3', "trains.T: there is no 'trum'"),
        ("[cars]", "[cars", "is not valid TOML"),
    ],
)
def test_bad_load_files_are_named(old, new, said):
    Path("loads.toml").write_text(LOADS.replace(old, new))
    with pytest.raises(InputError, match=rf"traffic\.loads: loads\.toml.* {said}"):
        validate(study(TRAMS, source=SPAN))


def test_naming_tracks_keeps_the_lorries_of_a_source_that_lists_them():
    source = {"kind": "ranges", "ranges": {"T": 30, "FLM3": 25}}
    traffic = TRAMS | {"road": "FLM3"}
    assert checked(traffic, source=source | {"tracks": 1}) == checked(traffic, source=source)


def test_a_details_scf_holds_for_its_spectrum():
    damage = checked(None, scf=2, spectrum={"name": "s", "ranges": 50, "cycles": 2e6})["damage"]["total"]
    assert damage == pytest.approx((100 / 36) ** 3)


def test_simulated_lambda_takes_the_worse_heading():
    line = {"kind": "line", "x": [0, 4000, 10000, 14000, 20000], "mpa_per_kn": [0, 0.12, 0, -0.05, 0]}
    forth, back, both = (
        checked({"road": "FLM4", "direction": to}, source=line, **{"lambda": {"simulate": {"lorries": 2000}}})["lambda"]
        for to in ("+x", "-x", "both")
    )
    assert forth["value"] < back["value"] == both["value"]


@pytest.mark.parametrize(
    ("text", "keys", "detail", "said"),
    [
        ("x,FLM3\n0,0\n10,9\n20,0", {}, {}, "row 2, column 'x': has no unit and spans only 20 mm"),
        ("x [m],FLM3\n0,0\n10,9\n20,0", {"modulus": "0.2 m3"}, {}, "unit: is required"),
        ("x [m],FLM3\n0,100\n10,20\n20,100", {}, {"welded": False}, "permanent: is required.* stress of 100 MPa"),
    ],
)
def test_histories_that_could_be_misread_are_refused(text, keys, detail, said):
    Path("h.csv").write_text(text)
    with pytest.raises(InputError, match=said):
        validate(study({"road": "FLM3"}, source={"kind": "histories", "file": "h.csv"} | keys, **detail))


def test_a_lane_that_the_record_leaves_empty_does_no_damage():
    Path("r.csv").write_text("load [kN],spacing [m]\n100,0\n100,50")
    traffic = {"recorded": {"file": "r.csv", "days": 1}, "lane": [{"name": "a"}, {"name": "b"}]}
    lanes = checked(traffic, source=SPIKE)["damage"]["lanes"]
    assert lanes == {"a": pytest.approx(2 * 36500 / CURVE.endurance(20)), "b": 0}
