"""Elements are plug-ins, and nothing around them counts on four corners or four integration points."""

import ast
import base64
import json
import re
import zlib
from dataclasses import replace
from pathlib import Path

import meshio
import numpy as np
import pytest
from grids import grid_mesh, held
from studies import ALL, cantilever, plates, probe, rectangle

from boxgirder.core import AnalysisError, InputError
from boxgirder.geometry import Mesh
from boxgirder.geometry.meshing.cells import QUADRILATERAL, TRIANGLE, CellShape, padded
from boxgirder.pipeline import Study, run, validate
from boxgirder.solvers.export.abaqus import abaqus_deck
from boxgirder.solvers.export.opensees_script import opensees_script

ROOT = Path(__file__).parents[2]
MANUAL = (ROOT / "docs" / "how-to/plugins/element-plugins.md").read_text(encoding="utf-8")
(STIFF,) = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)
BOTH_STIFF = ["stiff_quad", "stiff_triangle"]
# The fields of DKMQ, interpolated to 3 x 3 Gauss points.
NINE_POINTS = """
from importlib.metadata import entry_points

import numpy as np

DKMQ = entry_points(group="boxgirder.elements")["dkmq"].load()
PLACES, WEIGHTS = np.polynomial.legendre.leggauss(3)
CORNERS = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
FROM_CORNERS = np.array([[(1 + a * xi) * (1 + b * eta) / 4 for a, b in CORNERS] for xi in PLACES for eta in PLACES])


def at_nine(values):
    return np.einsum("qp,mp...->mq...", FROM_CORNERS @ DKMQ.extrapolation, values)


class Nine(DKMQ):
    extrapolation = np.linalg.pinv(FROM_CORNERS)

    def points(self):
        return at_nine(super().points())

    def point_areas(self):
        return at_nine(super().point_areas()) * np.outer(WEIGHTS, WEIGHTS).ravel()

    def membrane_stresses(self):
        return at_nine(super().membrane_stresses())

    def bending_stresses(self):
        return at_nine(super().bending_stresses())

    def displacement_gradients(self):
        return at_nine(super().displacement_gradients())

    def thermal_stresses(self, strains):
        return at_nine(super().thermal_stresses(strains))


PLUGINS = {"elements": {"nine": Nine}}
"""
FAULTY = """
class Hexagon(StiffQuad):
    shape = "polygon"


class Misfit(StiffQuad):
    shape = "triangle"


class Bare:
    shape = "quad"


PLUGINS["elements"] |= {"hexagon": Hexagon, "misfit": Misfit, "bare": Bare, "function": print}
"""


def with_elements(study, names, folder, text=STIFF):
    (folder / "mine.py").write_text(text)
    return Study(study.given, plugins=[folder / "mine.py"]).changed({"mesh.formulations": names})


def tee(**changes):
    """A cantilever with a hole in its flange, so that it has triangles too."""
    flange = rectangle("flange", (0, -200, 0), (1200, 0, 0), (0, 400, 0), 12, material={"grade": "S355"})
    web = rectangle("web", (0, 0, 0), (1200, 0, 0), (0, 0, -200), 8, material={"grade": "S355"})
    flange["holes"] = [{"centre": [850, 90, 0], "radius": 70}]
    return plates(
        flange,
        web,
        size=60,
        support=[{"box": [[0, -200, -200], [0, 200, 0]], "fix": ALL}],
        load=[{"case": "pressure", "plates": "flange", "pressure": "50 kPa"}],
        probe=[probe("by the hole", (770, 120, 0), "top")],
    ).changed({"mesh.refine": False, **changes})


HEAT = {"case": "heat", "temperature": [[-200, 0], [0, 30]]}
STATIC = {
    "load": [*tee().given["load"], HEAT],
    "probe": [*tee().given["probe"], {"name": "toe", "weld": ["flange", "web"], "at": [300, 0, 0], "rule": "iiw-a"}],
    "cut": [{"name": "c", "x": 480, "lines": [100]}],
    "buckling": {"cases": ["pressure"], "modes": 1},
    "support": [*tee().given["support"], {"box": [[1200, -200, -200], [1200, 200, 0]], "fix": ["uy", "uz"]}],
    "plate_check": {},
}
TRAFFIC = {
    "traffic": {"road": ["FLM3"], "wheels": "one_side", "lorries_per_year": 1e5},
    "weld_scan": {"refine": 0},
}


def values_of(result):
    """Every result by its dotted key, without those that tell of the run itself."""
    data = result.data
    for key in ("timings", "cache", "study", "solver", "input_hash", "input_files", "files", "checksums"):
        data.pop(key, None)
    return dict(leaves(data))


def leaves(value, key=""):
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from leaves(inner, f"{key}.{name}")
    elif isinstance(value, list):
        for index, inner in enumerate(value):
            yield from leaves(inner, f"{key}.{index}")
    else:
        yield key, value


def assert_same(values, expected):
    assert values.keys() == expected.keys()
    for key, value in expected.items():
        is_number = isinstance(value, float | np.floating)
        assert values[key] == (pytest.approx(value, rel=1e-5, abs=1e-4, nan_ok=True) if is_number else value), key


def fields_of(result):
    return {name: values for findings in result.findings for name, values in findings.cell_fields.items()}


def test_the_manuals_element_halves_the_displacements_and_has_its_own_place_in_the_cache(tmp_path):
    usual = run(tee(**STATIC))
    stiff = run(with_elements(tee(**STATIC), BOTH_STIFF, tmp_path))
    assert 0 < usual["mesh.triangles"] < usual["mesh.elements"]
    assert stiff["cases.pressure.max_displacement"] == pytest.approx(usual["cases.pressure.max_displacement"] / 2)
    assert stiff["cases.heat.max_displacement"] == pytest.approx(usual["cases.heat.max_displacement"])
    for case, factor in (("pressure", 1), ("heat", 2)):
        key = f"probes.by the hole.stress.{case}"
        assert stiff[key] == pytest.approx(factor * usual[key])
    assert stiff["cuts.c.forces.pressure.My"] == pytest.approx(usual["cuts.c.forces.pressure.My"])
    assert stiff["buckling.pressure.0"] == pytest.approx(2 * usual["buckling.pressure.0"])
    assert usual["solver"].startswith("sparse: DKMQ and DKMT shells, ")
    assert stiff["solver"].startswith("sparse: stiff_quad and stiff_triangle shells, ")


def test_an_edited_element_is_not_served_from_the_cache(tmp_path):
    usual = run(cantilever(**{"mesh.refine": False, "mesh.formulations": ["dkmq", "dkmt"]}))
    assert usual["solver"].startswith("sparse: DKMQ and DKMT shells, ")
    for factor in (2, 4):
        text = STIFF.replace("2 * cells", f"{factor} * cells")
        stiff = run(with_elements(cantilever(**{"mesh.refine": False}), "stiff_quad", tmp_path, text))
        assert stiff["cases.tip.max_displacement"] == pytest.approx(usual["cases.tip.max_displacement"] / factor)
        assert stiff["solver"].startswith("sparse: stiff_quad and DKMT shells, ")


def imported(folder):
    mesh = run(tee()).system.mesh
    cells = [(block.shape.name, block.nodes) for block in mesh.cell_blocks]
    meshio.write(folder / "tee.vtu", meshio.Mesh(mesh.nodes, cells))
    model = {"kind": "mesh", "file": str(folder / "tee.vtu"), "groups": {"all": {"thickness": 10}}}
    load = [{"case": "pressure", "box": [[1200, -200, -200], [1200, 200, 0]], "force": [0, 0, -1e4]}]
    return Study(tee().given | {"model": model, "load": load})


SUBMODEL = {"box": [[600, -300, -300], [1080, 300, 100]], "size": 40}


@pytest.mark.parametrize(
    "study_in",
    [lambda folder: tee(**{"mesh.halvings": 1}), lambda folder: tee(submodel=SUBMODEL), imported],
    ids=["halved", "sub-model", "imported"],
)
def test_every_kind_of_mesh_keeps_the_elements(tmp_path, study_in):
    study = study_in(tmp_path)
    usual, stiff = run(study), run(with_elements(study, BOTH_STIFF, tmp_path))
    assert stiff["cases.pressure.max_displacement"] == pytest.approx(usual["cases.pressure.max_displacement"] / 2)
    key = "probes.by the hole.stress.pressure"
    assert stiff[key] == pytest.approx(usual[key], rel=1e-5)


def test_a_panel_of_the_plate_check_keeps_the_elements(tmp_path):
    study = Study.load("stiffened-panel", {"mesh.size": 300, "buckling": None})

    def factor_of_the_stiffened_panel(result):
        table = result.tables["plate-buckling"]
        (factor,) = [alpha for name, alpha in zip(table["name"], table["alpha_cr"], strict=True) if "stiffened" in name]
        return factor

    usual = factor_of_the_stiffened_panel(run(study))
    assert factor_of_the_stiffened_panel(run(with_elements(study, BOTH_STIFF, tmp_path))) == pytest.approx(2 * usual)


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["dkmx"], "unknown element 'dkmx'; did you mean"),
        (["dkmq", "stiff_quad"], "'dkmq' and 'stiff_quad' are both for cells of the shape 'quad'"),
        (["hexagon"], "the element 'hexagon' is for the shape 'polygon'; a mesh has only quad, triangle"),
        (["misfit"], r"the extrapolation of element 'misfit' must be an array \(3, "),
        (["bare"], "the element 'bare' lacks extrapolation, bending_stresses"),
        (["function"], "the element 'function' must be a class"),
    ],
)
def test_a_bad_choice_is_refused_before_meshing(tmp_path, names, message):
    with pytest.raises(InputError, match=rf"mesh\.formulations: {message}"):
        validate(with_elements(cantilever(), names, tmp_path, STIFF + FAULTY))


def test_an_element_with_nine_integration_points_gives_the_same_stresses(tmp_path):
    study = tee(**STATIC, **TRAFFIC)
    four, nine = run(study), run(with_elements(study, "nine", tmp_path, NINE_POINTS))
    by_nine = fields_of(nine)
    for name, values in fields_of(four).items():
        if name.startswith("stress."):
            np.testing.assert_allclose(by_nine[name], values, atol=1e-3, err_msg=name)
    for key in ("probes.toe.stress", "probes.toe.range"):
        assert nine[key] == pytest.approx(four[key])
    # These are fitted to the integration points, or integrated over them.
    for key in ("probes.by the hole.stress", "buckling.pressure"):
        assert nine[key] == pytest.approx(four[key], rel=1e-3)
    # This averages the points near a singular one, and on so coarse a mesh those are few.
    assert nine["plate_check.buckling.utilisation"] == pytest.approx(four["plate_check.buckling.utilisation"], rel=0.03)
    peaks = [result.tables["plate-yield"]["before averaging [MPa]"] for result in (nine, four)]
    assert sorted(peaks[0]) == pytest.approx(sorted(peaks[1]))
    damages = [np.nan_to_num(np.array(result.tables["weld-points"]["damage"], float)) for result in (nine, four)]
    assert damages[0].max() == pytest.approx(damages[1].max(), rel=0.01)


def pad_every_mesh(monkeypatch, width):
    unpadded = Mesh.__post_init__

    def post_init(mesh):
        object.__setattr__(mesh, "corners", padded(mesh.corners, width))
        unpadded(mesh)

    monkeypatch.setattr(Mesh, "__post_init__", post_init)


def scene_in(folder):
    """The outlines of the report's 3D view, and the bytes of its plates and fields."""
    page = (folder / "report.html").read_text(encoding="utf-8")
    scene = json.loads(re.search(r'id="scene"[^>]*>(.*?)</script>', page, re.DOTALL)[1])
    after_nodes = zlib.decompress(base64.b64decode(scene["data"]))[12 * scene["nodeCount"] :]
    count = scene["shellCount"] + scene["beamCount"]
    split = 4 * count * scene["cornerCount"]
    return np.frombuffer(after_nodes[:split], "<u4").reshape(count, -1), after_nodes[split:]


LIVE_LOAD = {"name": "LM1", "kind": "LM1", "carriageways": [[-1500, 1500]], "effects": ["c.My", "by the hole"]}
WIDE_FLANGE = [[0, -1500, 0], [1200, -1500, 0], [1200, 1500, 0], [0, 1500, 0]]
FILLET_WELD = {"name": "w", "weld": ["flange", "web"], "throat": 5, "fu": 490, "average_over": 100}
PADDED_STUDIES = {
    "all stages": {**STATIC, **TRAFFIC, "frequencies": {"modes": 1}, "fillet_weld": [FILLET_WELD], "fields": ["heat"]},
    "live load": {
        "model.plate.0.corners": WIDE_FLANGE,
        "mesh.size": 200,
        "cut": STATIC["cut"],
        "live_load": [LIVE_LOAD],
    },
    "sub-model": {"submodel": SUBMODEL, "load": STATIC["load"], "mesh.halvings": 1, "mesh.halving_reach": 50},
}


@pytest.mark.parametrize("name", PADDED_STUDIES)
def test_outlines_padded_to_five_corners_change_no_result(tmp_path, monkeypatch, name):
    study, report = tee(**PADDED_STUDIES[name]), name == "all stages"
    usual = run(study, tmp_path / "usual", report=report)
    pad_every_mesh(monkeypatch, 5)
    wide = run(study, tmp_path / "wide", report=report)
    assert wide.system.mesh.corners.shape[1] == 5
    assert 0 < wide["mesh.triangles"] < wide["mesh.elements"]
    assert_same(values_of(wide), values_of(usual))
    for table, columns in usual.tables.items():
        for heading, column in columns.items():
            assert_same(dict(enumerate(wide.tables[table][heading])), dict(enumerate(column)))

    usual_file, wide_file = (meshio.read(tmp_path / folder / "model.vtu") for folder in ("usual", "wide"))
    np.testing.assert_equal(wide_file.cells_dict, usual_file.cells_dict)
    for field, blocks in usual_file.cell_data.items():
        np.testing.assert_allclose(np.concatenate(wide_file.cell_data[field]), np.concatenate(blocks), atol=1e-3)
    if report:
        assert not [warning for warning in wide.warnings if "picture" in warning]
        (usual_outlines, usual_fields), (wide_outlines, wide_fields) = (
            scene_in(tmp_path / "usual"),
            scene_in(tmp_path / "wide"),
        )
        np.testing.assert_equal(padded(wide_outlines, 5), padded(usual_outlines, 5))
        assert wide_fields == usual_fields


def mixed_mesh():
    return grid_mesh(lambda u, v: (400 * u, 300 * v, 0), 4, 3, 10, triangles=0.4, jitter=0.2)[0]


@pytest.mark.parametrize("write", [abaqus_deck, opensees_script])
def test_an_export_ignores_padding_and_refuses_a_shape_that_it_lacks(write):
    mesh = mixed_mesh()
    wide = replace(mesh, corners=padded(mesh.corners, 5))
    holding = ([0, 1, 2, 3], "ux uy uz rz")
    assert write(held(wide, holding), {}, "title") == write(held(mesh, holding), {}, "title")
    vars(mesh)["cell_blocks"] = (replace(mesh.cell_blocks[0], shape=CellShape("quad8", 4, 8)),)
    with pytest.raises(InputError, match="has no element for the mesh's cells of the shape 'quad8'"):
        write(held(mesh), {}, "title")


def test_blocks_keep_the_order_and_the_repeats_of_what_is_asked_for():
    mesh = mixed_mesh()
    last = mesh.element_count - 1
    wanted = np.array([last, 2, 0, last, 2])
    blocks = list(mesh.blocks(wanted, limit=2))
    assert [block.shape for block in blocks] == [QUADRILATERAL, QUADRILATERAL, TRIANGLE]
    assert [block.positions.tolist() for block in blocks] == [[1, 2], [4], [0, 3]]
    for block in blocks:
        np.testing.assert_equal(block.elements, wanted[block.positions])
        np.testing.assert_equal(padded(block.nodes, 4), mesh.corners[block.elements])


def test_an_outline_that_no_cell_has_is_refused():
    pentagon = replace(mixed_mesh(), corners=np.arange(5)[None], part=np.zeros(1, int))
    with pytest.raises(AnalysisError, match="an element with 5 corners"):
        list(pentagon.blocks())


def test_only_the_elements_and_the_mesher_know_a_particular_shell():
    at_home = (ROOT / "solvers" / "elements", ROOT / "geometry" / "meshing", ROOT / "geometry" / "importers")
    files = [file for top in ("geometry", "solvers", "postproc", "pipeline") for file in (ROOT / top).rglob("*.py")]
    for file in (file for file in files if file.parent not in at_home):
        text = file.read_text(encoding="utf-8")
        assert "is_quad" not in text, file
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.ImportFrom) and "elements" in (node.module or "").split(".")[:-1]:
                assert node.module.rpartition(".")[2] in ("base", "batches", "beam", "formulations"), file
