"""Studies from NumPy's values, paths and typed objects."""

import json
import runpy
from importlib.metadata import entry_points
from pathlib import Path
from typing import get_args

import meshio
import numpy as np
import pytest
from studies import cantilever

from boxgirder import models
from boxgirder.core import InputError, Table
from boxgirder.models import (
    BoxGirder,
    CrossSection,
    Diaphragm,
    FlatPlate,
    FlatRow,
    ImportedMesh,
    Material,
    MeshGroup,
    Plates,
    SectionPlate,
)
from boxgirder.pipeline import Study, run, size, sweep
from boxgirder.pipeline.study.library import bundled_texts

ROOT = Path(__file__).parents[2]
CORNERS = np.array([[0, -50, 0], [1000, -50, 0], [1000, 50, 0], [0, 50, 0]])


def small_box(**changes):
    flats = FlatRow(count=np.int64(2), depth=100, thickness="1 cm")
    sides = {"deck": "AB", "right": "BC", "bottom": "CD", "left": "DA"}
    plates = [
        SectionPlate(name=name, start=start, end=end, thickness=12, stiffeners=flats if name == "deck" else [])
        for name, (start, end) in sides.items()
    ]
    points = {"A": [-500, 0], "B": np.array([500, 0]), "C": (500, "-0.6 m"), "D": [-500, -600]}
    keys = {"bays": 2, "diaphragm_spacing": "2 m", "diaphragm": Diaphragm(thickness=10)}
    return BoxGirder(section=CrossSection(points=points, plate=plates), **keys | changes)


def rebuilt(value):
    """A validated value, with each table made again by a call, as a user would make it."""
    if isinstance(value, Table):
        return type(value)(**{key: rebuilt(getattr(value, key)) for key in value.model_fields_set})
    if isinstance(value, dict):
        return {key: rebuilt(entry) for key, entry in value.items()}
    return [rebuilt(entry) for entry in value] if isinstance(value, tuple) else value


def test_numpy_values_give_the_same_study_as_plain_ones():
    changes = {
        "model.plate.strip.corners": CORNERS,
        "model.plate.strip.thickness": np.float32(10),
        "load.0.force": [np.int8(0), 0, np.array(-100)],
        "mesh": {"size": 25, "refine": np.True_, "halvings": np.int64(0)},
    }
    from_numpy = run(cantilever(**changes))
    from_python = run(cantilever(mesh={"size": 25, "refine": True, "halvings": 0}))
    assert from_numpy["study"] == from_python["study"]
    assert from_numpy["probes.middle.stress.tip"] == pytest.approx(30)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("mesh.size", np.float64("nan"), "must be finite"),
        ("mesh.size", np.array([10, 20]), "must be a length"),
        ("mesh.size", np.True_, "must be a length"),
        ("load.0.force", np.zeros((3, 3)), "must be a force"),
        ("load.0.force", np.broadcast_to(0.0, 10**10), "more than"),
    ],
)
def test_bad_numpy_values_are_refused(key, value, message):
    with pytest.raises(InputError, match=message):
        cantilever(**{key: value})


@pytest.mark.long
def test_sweep_and_size_take_numpy_values():
    thickness = "model.plate.strip.thickness"
    rows = [{"load.0.force": np.array([0, 0, -100]), "mesh.halvings": np.int64(0)}]
    swept = sweep(cantilever(), {thickness: np.array([10, 20])}, rows=rows, jobs=1)
    assert swept["probes.middle.stress.tip"] == pytest.approx([30, 7.5], rel=1e-4)
    # In category 36, the 30 MPa at 10 mm do a damage of 2.9, and the 20.8 MPa at 12 mm do 0.6.
    detail = {"name": "middle", "category": 36, "gamma_mf": 1, "spectrum": {"name": "a", "case": "tip", "cycles": 1e7}}
    assert size(cantilever(detail=[detail]), thickness, np.arange(10, 16, 2), jobs=1).least == 12


def test_a_typed_model_gives_the_results_of_its_table_and_can_be_run_again():
    strip = FlatPlate(name="strip", corners=CORNERS, thickness="1 cm", material=Material(poisson_ratio=0))
    result = run(cantilever(model=Plates(plate=[strip])))
    assert result["study.model.kind"] == "plates"
    assert result["study.model.plate.strip.thickness"] == "1 cm"
    assert result["probes"] == run(cantilever())["probes"]
    assert run(Study(result["study"]))["input_hash"] == result["input_hash"]


def test_a_typed_model_keeps_the_form_in_which_it_was_written():
    study = Study({"model": small_box()})
    assert study.model == small_box()
    stiffeners = study.data["model"]["section"]["plate"][0]["stiffeners"]
    assert stiffeners == {"kind": "flat", "count": 2, "depth": 100, "thickness": "1 cm"}
    assert study.changed({"model.diaphragm.thickness": 14}).model == small_box(diaphragm=Diaphragm(thickness=14))


def test_a_changed_copy_of_a_typed_model_has_its_changes():
    assert Study({"model": small_box().model_copy(update={"bays": 5})}).model.bays == 5


@pytest.mark.parametrize("name", [name for name, text in bundled_texts().items() if "[model" in text])
def test_every_bundled_model_can_be_made_of_typed_objects(name):
    model = Study.load(name).model
    for typed_model in (model, rebuilt(model)):
        stored = json.dumps(Study({"model": typed_model}).data)
        assert Study(json.loads(stored)).model == model


def test_paths_are_stored_as_text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    meshio.write("strip.vtu", meshio.Mesh(CORNERS.astype(float), [("quad", [[0, 1, 2, 3]])]))
    from_table = Study({"model": {"kind": "mesh", "file": Path("strip.vtu"), "groups": {"strip": 10}}})
    assert from_table.data["model"]["file"] == "strip.vtu"
    typed_model = ImportedMesh(file=Path("strip.vtu"), groups={"strip": MeshGroup(thickness=10)})
    stored = Study({"model": typed_model}).data["model"]
    assert stored == {"kind": "mesh", "file": str(Path("strip.vtu").absolute()), "groups": {"strip": {"thickness": 10}}}


@pytest.mark.parametrize(
    ("make", "key"),
    [
        (lambda: small_box(bays=0), "bays"),
        (lambda: small_box(diaphragm_spacing="2 kN"), "diaphragm_spacing"),
        (lambda: FlatRow(count=2, depth=100, thicknes=10), "thicknes"),
        (lambda: Study({"model": Diaphragm(thickness=10)}), "model.kind"),
    ],
)
def test_a_bad_argument_is_refused_with_its_key(make, key):
    with pytest.raises(InputError) as raised:
        make()
    assert raised.value.key == key


def test_every_table_of_a_model_is_offered_and_has_a_current_stub():
    reached = set()

    def visit(annotation):
        if isinstance(annotation, type) and issubclass(annotation, Table):
            reached.add(annotation)
            inner = [field.annotation for field in annotation.model_fields.values()]
        else:
            inner = get_args(annotation)
        for inner_annotation in inner:
            visit(inner_annotation)

    for entry_point in entry_points(group="boxgirder.models"):
        if entry_point.module.startswith("boxgirder."):
            visit(entry_point.load())
    assert reached == {getattr(models, name) for name in models.__all__}
    writer = runpy.run_path(str(ROOT / ".ci" / "model_stubs.py"))
    assert writer["STUB"].read_text(encoding="utf-8") == writer["stub"](), "run python .ci/model_stubs.py"
