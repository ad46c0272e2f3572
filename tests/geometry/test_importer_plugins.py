"""A third party's importer needs only public names, and its meshes are checked as ours are."""

import re
from pathlib import Path

import pytest
from mesh_files import grid

from boxgirder.core import InputError
from boxgirder.pipeline import Study, run, validate

MANUAL = (Path(__file__).parents[2] / "docs" / "how-to/plugins/importer-plugins.md").read_text(encoding="utf-8")
QUADS_IMPORTER, MODEL = re.findall(r"```(?:python|toml)\n(.*?)```", MANUAL, re.DOTALL)
CANTILEVER = """
support = [{ box = [[0, 0, 0], [0, 100, 0]], fix = "all" }]
load = [{ case = "tip", box = [[1000, 0, 0], [1000, 100, 0]], force = [0, 0, -100] }]
"""
# It returns a square plate of two triangles, with whatever a test changes. Its file is never read.
FIXED_IMPORTER = """
from math import nan

from boxgirder.core import InputError
from boxgirder.geometry.importers import CellBlock, MeshFile

POINTS = [[0, 0, 0], [100, 0, 0], [100, 100, 0], [0, 100, 0]]
TRIANGLES = CellBlock("triangle", [[0, 1, 2], [0, 2, 3]])


def refuse(*arguments):
    raise InputError(*arguments)


class Fixed:
    def read(self, path, array, leave_out):
        return MeshFile(**dict(points=POINTS, blocks=[TRIANGLES]) | dict({changes}))

    def included_files(self, path):
        return [path.with_suffix(".nodes")]


PLUGINS = dict(importers=dict(fixed=Fixed))
"""


def strip_study(folder, file_name="strip.quads", plugin=QUADS_IMPORTER, last_line=""):
    """The manual's model, as a cantilever of 1000 x 100 whose halves are the groups root and tip."""
    points, corners = grid(lambda s, t: (1000 * s, 100 * t, 0 * s), 40, 2)
    lines = [f"node {x} {y} {z}" for x, y, z in points]
    for nodes in corners:
        group = "root" if points[nodes, 0].mean() < 500 else "tip"
        lines.append(f"quad {group} {' '.join(str(node + 1) for node in nodes)}")
    (folder / file_name).write_text("\n".join([*lines, last_line]))
    (folder / "quads.py").write_text(plugin)
    (folder / "strip.toml").write_text(MODEL.replace("strip.quads", file_name) + CANTILEVER)
    return Study.load(folder / "strip.toml", {"model.material.poisson_ratio": 0}, plugins=[folder / "quads.py"])


def fixed_study(folder, changes="", groups=None):
    (folder / "fixed.py").write_text(FIXED_IMPORTER.format(changes=changes))
    (folder / "a.fixed").touch()
    model = {"kind": "mesh", "file": str(folder / "a.fixed"), "groups": groups or {"all": 10}}
    return Study({"model": model}, plugins=[folder / "fixed.py"])


def test_the_manuals_importer_gives_a_stepped_cantilever_the_deflection_of_beam_theory(tmp_path):
    root_stiffness, tip_stiffness = (210000 * 100 * thickness**3 / 12 for thickness in (20, 10))
    deflection = 100 / 3 * ((1000**3 - 500**3) / root_stiffness + 500**3 / tip_stiffness)
    result = run(strip_study(tmp_path))
    assert result["cases.tip.max_displacement"] == pytest.approx(deflection, rel=0.002)
    assert result["mesh.mass"] == pytest.approx(7850e-9 * 500 * 100 * (20 + 10))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"last_line": "beam 1 2"}, "line 204 is neither a node nor a quad"),
        ({"last_line": "node 1 2 three"}, r"strip\.quads cannot be read as a mesh \(ValueError"),
        ({"last_line": "quad tip 0 1 2 3"}, "names a node that the file does not have"),
        ({"last_line": "quad tip 1 4 5 2"}, "is there twice"),
        ({"file_name": "strip.dat"}, r"must end in one of \.msh, \.vtu, \.inp, \.quads$"),
        ({"plugin": QUADS_IMPORTER.replace("included_files", "other")}, "needs the methods read and included_files"),
    ],
)
def test_a_bad_file_is_refused_at_its_key(tmp_path, changes, message):
    with pytest.raises(InputError, match=rf"model\.file: .*{message}"):
        run(strip_study(tmp_path, **changes))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ("points=POINTS[:3]", "file: an element of a.fixed names a node that the file does not have"),
        ("points=[*POINTS[:3], [0, nan, 0]]", "file: has a coordinate that is not finite"),
        ("points=[0, 1, 2, 3]", "file: needs two or three coordinates"),
        ("blocks=[]", "file: has no shell elements"),
        ("blocks=[CellBlock('quad', [])]", "file: has no shell elements"),
        ("blocks=[TRIANGLES, CellBlock('tetra', [[0, 1, 2, 3]])]", "file: has tetra elements"),
        ("blocks=[CellBlock('triangle', [[0, 1, 2, 3]])]", "file: each triangle of a.fixed needs 3 whole"),
        ("blocks=[CellBlock('quad', [[0, 1, 2, 2.5]])]", "file: each quad of a.fixed needs 4 whole"),
        ("groups=dict(web=[2])", "file: group 'web' names an element that the file does not have"),
        ("groups=dict(web=[-1])", "file: group 'web' names an element"),
        ("groups=dict(web=[True, False])", "file: group 'web' names an element"),
        ("thicknesses=[10]", "file: has 2 elements, and its thicknesses must be one number for each"),
        ("moduli=210000", "file: has 2 elements, and its moduli"),
        ("points=refuse('has no key')", "file: has no key"),
        ("points=refuse('has a key', 'array')", "array: has a key"),
    ],
)
def test_what_an_importer_returns_is_checked(tmp_path, changes, message):
    with pytest.raises(InputError, match=re.escape(f"model.{message}")):
        run(fixed_study(tmp_path, changes))


def test_groups_and_values_count_the_lines_that_are_left_out(tmp_path):
    changes = """
        blocks=[CellBlock('line', [[0, 1]]), CellBlock('vertex', [[0]]), TRIANGLES],
        groups=dict(thick=[0, 2], thin=[3]),
        thicknesses=[99, 99, 12, 5],
        moduli=[1, 1, 70000, nan],
        warnings=['the format is made up'],
    """
    study = fixed_study(tmp_path, changes, groups={"thick": 12, "thin": 8})
    assert list(validate(study)) == [
        "the format is made up",
        "1 line elements of a.fixed are left out; give any beams as [[beam]]",
        "group 'thick' is solved and checked with a modulus of 210000 MPa, although the file says 70000; give the "
        "group its `material`",
        "group 'thin' is taken as 8 mm thick, although the file says 5 mm",
    ]


def test_an_included_file_counts_among_the_inputs(tmp_path):
    (tmp_path / "a.nodes").touch()
    input_files = run(fixed_study(tmp_path))["input_files"]
    assert {"a.fixed", "a.nodes"} <= {Path(file["name"]).name for file in input_files}
