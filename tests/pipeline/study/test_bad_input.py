"""Each fault gets status 2 and one line that names its key, before any meshing."""

import zipfile
from itertools import repeat

import pytest
from studies import command

from boxgirder.core import InputError
from boxgirder.pipeline import Study, run, sweep, validate
from boxgirder.pipeline.runner import meshes as _meshes
from boxgirder.pipeline.study.grid import parse_vary

DECK = [
    ("model.deck_thicknes=17", "model.deck_thicknes: unknown key; did you mean 'deck_thickness'?"),
    ("trafic.road=['FLM3']", "trafic: unknown key; did you mean 'traffic'?"),
    ("model.troughs.spacng=1", "model.troughs.spacng: unknown key; did you mean 'spacing'?"),
    ("model.kind=ortho_deck", "model.kind: unknown model 'ortho_deck'; did you mean 'orthotropic_deck'?"),
    ("solver.kind=opensee", "solver.kind: unknown solver 'opensee'; did you mean 'opensees'?"),
    ("model.diaphragm_spacing=3.75 kN", "model.diaphragm_spacing: wrong unit"),
    ("model.troughs.thickness=-9", "model.troughs.thickness: must be greater than 0"),
    ("model.deck_thickness=nan", "model.deck_thickness: must be finite"),
    ("mesh.size=inf", "mesh.size: must be finite"),
    ("mesh.size=0.13", "mesh.size: 0.13 mm would give about"),
    ("model.bays=2.5", "model.bays: must be a whole number"),
    ("model.bays=100000", "model.bays: must be at most 200"),
    ("model.troughs.top_width=600", "model.troughs.top_width: the troughs overlap"),
    ("model.troughs.bottom_width=505", "model.troughs.bottom_width: the troughs overlap"),
    ("model.troughs.corner_radius=100", "model.troughs.corner_radius: 100 mm leaves no flat"),
    ("model.troughs.zones.1.start=100", "model.troughs.zones.1: overlaps another zone"),
    ("model.troughs.zones.1.only=[9]", "model.troughs.zones.1.only: there are only 7"),
    ("model.diaphragm.depth=320", "model.diaphragm.depth: must reach below"),
    ("model.diaphragm.cutout=fre", "model.diaphragm.cutout.kind: cannot be 'fre'; did you mean 'free'?"),
    ("model.diaphragm.cutout.height=300", "model.diaphragm.cutout.height: 300 mm leaves no weld"),
    ("model.diaphragm.cutout.bottom_radius=300", "model.diaphragm.cutout: radius and bottom_radius do not fit"),
    ("probe.B.at=[100, 0, 500]", "probe.B.at: [100, 0, 500] lies on no plate; the nearest is 'deck', 500 mm away"),
    ("probe.B.at=[100, 0, 0]", "probe.B.direction: is required"),
    ("probe.B.at=[1, 2]", "probe.B.at: must be three values"),
    ("probe.B.at=Z", "probe.B.at: the model has no place 'Z'"),
    ("probe.B.distance=99 m", "probe.B.distance: [110250, 119.5, 0] lies on no plate"),
    ("probe.B.direction=[0, 0, 1]", "probe.B.direction: must lie in plate 'deck'"),
    ("probe.B.direction=[0, 0, 0]", "probe.B.direction: a direction cannot be"),
    ("probe.B.plate=dek", "probe.B.plate: no plate is named 'dek'; did you mean 'deck'?"),
    ("probe.B.name=A-500", "probe.A-500.name: the name 'A-500' is used twice"),
    ("probe.Q.face=top", "probe.Q.face: the list has no entry 'Q'"),
    ("traffic.road=['FLM9']", "traffic.road: unknown load model 'FLM9'"),
    ("traffic.offsets=[5000]", "traffic.offsets: at the offset 5000 mm, the wheel line y = 5000 mm misses the roadway"),
    ("traffic.offsets=[]", "traffic.offsets: must have at least 1"),
    ("detail.B.probe=C500", "detail.B.probe: no probe is named 'C500'; did you mean 'C-500'?"),
    ("detail.B.gamma_mf=0.5", "detail.B.gamma_mf: must be at least 1"),
    ("format=2", "format: this release reads format 1, not 2"),
    ("nonsense", "--set takes KEY=VALUE"),
]
STRIP = [
    ("support.0.box=[[-50, 0, 0], [-10, 0, 0]]", "support.0.box: selects nothing"),
    ("load.0.box=[[390, -10, -5], [410, 10, 5]]", "load.0.box: selects nothing"),
    ("load.0.pressure=1", "load.0.box: selects only edges or points"),
    ("load.0.force=['1 m', 0, 0]", "load.0.force.0: wrong unit"),
    ("support.0.fix=['uw']", "support.0.fix.0: cannot be 'uw'"),
    ("support.0.fix=[]", "support.0.fix: name the directions"),
    ("probe.0.at=[400, 0, 0]", "probe.hole edge.at: [400, 0, 0] lies on no plate"),
    ("model.plate.0.holes.0.radius=120", "model.plate.strip.holes.0: the hole at [400, 0, 0] reaches"),
    ("model.plate.0.holes.0.centre=[400, 0, 9]", "model.plate.strip.holes.0: plate 'strip' is not flat"),
    ("model.plate.0.corners.2=[800, 100, 30]", "model.plate.strip.corners: plate 'strip' is not flat"),
    ("model.plate.0.corners.2=[-400, 0, 0]", "model.plate.strip.corners: an outline of plate 'strip' crosses itself"),
    ("model.plate.0.radii=[150, 0, 0, 150]", "model.plate.strip.radii: the radii do not fit"),
    ("model.material.poisson_ratio=0.5", "model.material.poisson_ratio: must be less than 0.5"),
]


@pytest.mark.parametrize(
    ("study", "change", "message"), [("messina-deck", *item) for item in DECK] + [("plates", *item) for item in STRIP]
)
def test_one_line_and_status_two(study, change, message, capsys, tmp_path, monkeypatch):
    monkeypatch.setattr(_meshes, "mesh_plates", lambda *_: pytest.fail("it meshed"))
    status, _, error = command(capsys, "run", study, "--set", change, "--out", tmp_path / "out")
    assert status == 2
    assert message in error
    assert error.count("\n") == 1
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "model: is required"),
        ("[model\n", "line 1"),
        ("[model]\nbays = 3", "model.kind: is required"),
        ("model = 3", "model: must be a table"),
    ],
)
def test_broken_files(text, message, capsys, tmp_path):
    (tmp_path / "deck.toml").write_text(text)
    status, _, error = command(capsys, "validate", tmp_path / "deck.toml")
    assert status == 2
    assert "deck.toml: " in error
    assert message in error


def test_a_misspelt_study_gets_a_suggestion(capsys):
    assert command(capsys, "run", "mesina-deck")[::2] == (
        2,
        "error: mesina-deck: no such file or bundled study; did you mean 'messina-deck'?\n",
    )


def test_a_model_too_large_for_memory_is_refused_before_meshing_and_limits_can_be_raised(monkeypatch):
    monkeypatch.setattr(_meshes, "mesh_plates", None)
    large = Study.load("messina-deck", {"mesh.size": 30, "limits.memory": "4 GB"})
    with pytest.raises(
        InputError, match=r"mesh.size: about .* degrees of freedom need about .* GB, and limits.memory is 4"
    ):
        run(large, cache=False)
    assert validate(large.changed({"limits.memory": 400})) == []
    for key, value, limit in (("model.bays", 201, "count"), ("traffic.offsets", list(range(501)), "offsets")):
        with pytest.raises(InputError, match=f"raise limits.{limit}"):
            Study.load("orthotropic-deck", {key: value})
        assert Study.load("orthotropic-deck", {key: value, f"limits.{limit}": 600}).data["limits"] == {limit: 600}


DEEP = "is nested too deeply"
TOO_MANY = "runs that any sweep may have"


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("[" * 100_000 + "]" * 100_000, DEEP),
        ("[" * 50 + "]" * 50, DEEP),
        ("{a = " * 5000 + "1" + "}" * 5000, DEEP),
        ("{" + "a." * 100_000 + "a = 1}", DEEP),
        ("9" * 5000, "too large"),
        ("0x" + "f" * 5000, "too large"),
    ],
    ids=lambda text: text[:9],
)
def test_values_beyond_all_bounds_in_a_file_and_on_the_command_line(value, message, capsys, tmp_path):
    (tmp_path / "s.toml").write_text(f"title = {value}")
    for place, words in (
        ("s.toml: ", ["validate", tmp_path / "s.toml"]),
        ("title: ", ["validate", "plates", "--set", f"title={value}"]),
        ("title: ", ["sweep", "plates", "--vary", f"title={value}"]),
    ):
        status, _, error = command(capsys, *words)
        assert (status, place in error, message in error, len(error) < 400) == (2, True, True, True), error[:400]


def test_deep_nesting_from_python_and_in_keys():
    deep, endless = {}, []
    for _ in range(5000):
        deep = {"a": deep}
    endless.append(endless)
    for call in (
        lambda: Study({"model": deep}),
        lambda: Study({"assumptions": endless}),
        lambda: Study.load("plates", {"mesh": deep}),
        lambda: Study.load("plates", {"a." * 5000 + "a": 1}),
        lambda: sweep("plates", deep),
        lambda: sweep("plates", {"mesh": iter([deep])}),
        lambda: sweep("plates", rows=[deep]),
    ):
        with pytest.raises(InputError, match=DEEP):
            call()


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ("1:1e999999:1", "finite numbers"),
        ("1e999999:1e999999:1", "finite numbers"),
        ("1:2:1e-999999", "finite numbers"),
        ("1:nan:1", "finite numbers"),
        ("1:snan:1", "finite numbers"),
        ("1:inf:1", "finite numbers"),
        ("1:2:0", "finite numbers"),
        ("1:1e300:1e-300", TOO_MANY),
        ("1:1e12:1", TOO_MANY),
        ("20,nan", "must have finite values"),
        ("1e999", "must have finite values"),
        ("1,000,2,000", "'1,000' is two values"),
        ("3,4,5 m", "only '5 m' has a unit"),
    ],
)
def test_values_that_no_sweep_can_take(values, message, capsys):
    status, _, error = command(capsys, "sweep", "plates", "--vary", f"mesh.size={values}")
    assert (status, "mesh.size: " in error, message in error) == (2, True, True), error


def test_a_grid_is_refused_before_it_is_listed():
    assert parse_vary(["a=3000,3.75 m", "b=12,14 mm"]) == {"a": [3000, "3.75 m"], "b": [12, "14 mm"]}
    for call in (
        lambda: parse_vary(["a=1:2000:1", "b=1:2000:1"]),
        lambda: sweep("plates", {"mesh.size": range(10**15)}),
        lambda: sweep("plates", rows=repeat({"mesh.size": 9})),
        lambda: sweep(Study.load("plates", {"sweep.max_runs": 10**30}), {key: range(99) for key in "abcdefgh"}),
    ):
        with pytest.raises(InputError, match=TOO_MANY):
            call()


@pytest.mark.parametrize(
    "tables",
    [
        {"detail": [{"table": "t.csv"}]},
        {"detail": [{"name": "d", "category": 71, "spectrum": {"name": "s", "file": "t.csv"}}]},
        {"detail": [{"name": "d", "category": 71, "source": {"kind": "line", "file": "t.csv"}}]},
        {"traffic": {"road": ["FLM5"], "recorded": {"file": "t.csv", "days": 1}}, "detail": []},
    ],
)
def test_a_table_past_its_limit_is_refused_unread(tables, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with (tmp_path / "t.csv").open("wb") as file:
        file.truncate(501_000_000)
    with pytest.raises(InputError, match=r"t\.csv: is 501 MB, and a table may be 500 MB; .* raise limits\.table_size"):
        Study(tables)
    assert Study(tables | {"limits": {"table_size": "1 GB"}}).data["limits"] == {"table_size": "1 GB"}


def test_a_workbook_counts_as_it_is_when_unpacked(tmp_path):
    with zipfile.ZipFile(tmp_path / "t.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 2_000_000)
    with pytest.raises(InputError, match=r"t\.xlsx: is 2 MB when unpacked, and a table may be 1 MB"):
        Study({"detail": [{"table": tmp_path / "t.xlsx"}], "limits": {"table_size": 1}})
