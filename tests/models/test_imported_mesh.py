from pathlib import Path

import meshio
import numpy as np
import pytest
from studies import ALL, plates, probe, rectangle

from boxgirder.core import InputError
from boxgirder.geometry.meshing.gmsh_session import gmsh_session
from boxgirder.pipeline import Study, export, run, validate

TABLES = {
    "support": [{"box": [[0, -100, -150], [0, 100, 0]], "fix": ALL}],
    "load": [{"case": "tip", "box": [[1000, -100, -150], [1000, 100, 0]], "force": [0, 0, -1e4]}],
    "probe": [probe("p", (500, 50, 0), "top")],
    "cut": [{"name": "c", "x": 500}],
    "traffic": {"road": "FLM3", "wheels": "one_side"},
}
TEE = plates(
    rectangle("flange", (0, -100, 0), (1000, 0, 0), (0, 200, 0), 12),
    rectangle("web", (0, 0, 0), (1000, 0, 0), (0, 0, -150), 8),
    size=25,
    **TABLES,
)


@pytest.fixture(scope="module")
def native(tmp_path_factory):
    out = tmp_path_factory.mktemp("native")
    study = TEE.changed({"mesh.refine": False})
    export(study, out, formats=["abaqus"])
    return run(study, out, report=False), out


def imported(path, groups, **more):
    return Study({"model": {"kind": "mesh", "file": str(path), "groups": groups, **more}, **TABLES})


def assert_same(result, native, rel=1e-9):
    for key in ("probes.p.stress.tip", "probes.p.range.FLM3", "cases.tip.max_displacement"):
        assert result[key] == pytest.approx(native[key], rel=rel)
    assert result["cuts.c.forces.tip.My"] == pytest.approx(5e6, rel=1e-4)


def test_our_own_vtu_and_deck_come_back(native):
    result, out = native
    assert_same(run(imported(out / "model.vtu", {"0": 12, "1": 8})), result)
    assert_same(run(imported(out / "model.inp", {"P0": 12, "P1": {"thickness": "0.8 cm"}})), result)


@pytest.mark.parametrize(("version", "binary"), [(2.2, 0), (4.1, 0), (4.1, 1)])
def test_a_gmsh_file_in_metres_with_named_groups(native, tmp_path, version, binary):
    with gmsh_session() as gmsh:
        occ = gmsh.model.occ
        halves = [occ.addRectangle(0, y, 0, 1, 0.1) for y in (-0.1, 0)]
        web = occ.addRectangle(0, 0, 0, 1, 0.15)
        occ.rotate([(2, web)], 0, 0, 0, 1, 0, 0, -np.pi / 2)
        occ.removeAllDuplicates()
        occ.synchronize()
        gmsh.model.addPhysicalGroup(2, halves, name="flange")
        gmsh.model.addPhysicalGroup(2, [web], name="web")
        for _, curve in gmsh.model.getEntities(1):
            gmsh.model.mesh.setTransfiniteCurve(curve, round(occ.getMass(1, curve) / 0.025) + 1)
        for _, surface in gmsh.model.getEntities(2):
            gmsh.model.mesh.setTransfiniteSurface(surface)
            gmsh.model.mesh.setRecombine(2, surface)
        gmsh.model.mesh.generate(2)
        gmsh.model.mesh.reverse([(2, halves[1])])
        gmsh.option.setNumber("Mesh.MshFileVersion", version)
        gmsh.option.setNumber("Mesh.Binary", binary)
        gmsh.write(str(tmp_path / "tee.msh"))
        gmsh.write(str(tmp_path / "tee.inp"))
    assert_same(run(imported(tmp_path / "tee.msh", {"flange": 12, "web": 8}, unit="m")), native[0], rel=1e-6)
    deck = imported(tmp_path / "tee.inp", {"flange": 12, "web": 8}, unit="m")
    assert_same(run(deck), native[0], rel=1e-6)
    with pytest.raises(InputError, match=r"is model\.unit right"):
        run(imported(tmp_path / "tee.msh", {"flange": 12, "web": 8}))


DECK = """*HEADING
Two plates of Zoë's, as Abaqus/CAE writes a part
*Part, name=Strip
*Node
     11,  0., -100., 0.
     12, 1000., -100., 0.
     13, 1000., 100., 0.
     14, 0., 100., 0.
     15, 2000., 0., 0.
*Element, type=S4R
7, 11, 12, 13, 14
*Element, type=S3
9, 12, 15, 13
*Elset, elset=Thick
7,
*Elset, elset=Thin, generate
9, 9, 1
*Shell Section, elset=Thick, material=Steel
12., 5
*End Part
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_counts_from_the_study_and_may_be_saved_on_windows(tmp_path, encoding):
    (tmp_path / "my mesh.INP").write_bytes(DECK.replace("\n", "\r\n").encode(encoding))
    (tmp_path / "s.toml").write_text(
        'model = { kind = "mesh", file = "my mesh.INP", groups = { Thick = 12, Thin = 5 } }'
    )
    assert run(tmp_path / "s.toml")["mesh.mass"] == pytest.approx(7850e-9 * (2e5 * 12 + 1e5 * 5))


def written(tmp_path, points, cells):
    meshio.write(tmp_path / "m.vtu", meshio.Mesh(np.array(points, dtype=float), cells))
    return imported(tmp_path / "m.vtu", {"all": 5})


SQUARE = [[0, 0, 0], [100, 0, 0], [100, 100, 0], [0, 100, 0]]


@pytest.mark.parametrize(
    ("points", "cells", "message"),
    [
        (
            [*SQUARE, [100, 50, 0], [200, 50, 0]],
            [("quad", [[0, 1, 2, 3]]), ("triangle", [[1, 5, 4], [4, 5, 2]])],
            "does not conform",
        ),
        (SQUARE, [("quad", [[0, 1, 2, 3], [3, 2, 1, 0]])], "is there twice"),
        ([[0, 0, 0], [100, 0, 0], [20, 20, 0], [0, 100, 0]], [("quad", [[0, 1, 2, 3]])], "is not convex"),
        ([*SQUARE[:3], [0, 0, 50]], [("tetra", [[0, 1, 2, 3]])], "has tetra elements"),
    ],
)
def test_a_mesh_that_would_mislead_is_refused(tmp_path, points, cells, message):
    with pytest.raises(InputError, match=rf"model\.file: .*{message}"):
        run(written(tmp_path, points, cells))


def test_groups_and_files_are_named_in_errors(native, tmp_path):
    path = native[1] / "model.inp"
    with pytest.raises(InputError, match=r"model\.groups: 240 elements have no thickness; .* is in 'P1'"):
        run(imported(path, {"P0": 12}))
    with pytest.raises(InputError, match=r"model\.groups\.p0: the file has no such group; did you mean 'P0'"):
        run(imported(path, {"p0": 12}))
    with pytest.raises(InputError, match=r"model\.file: there is no file"):
        imported("nowhere.vtu", {"all": 1})
    for name in ("bad.msh", "bad.vtu"):
        Path(tmp_path, name).write_text("$MeshFormat\nnonsense")
        with pytest.raises(InputError, match="cannot be read as a mesh"):
            run(imported(tmp_path / name, {"all": 1}))


def test_a_box_that_runs_through_elements_is_pointed_out(native):
    def warnings(end):
        load = {"case": "p", "box": [[500, -100, 0], [end, 100, 0]], "pressure": 0.01}
        return validate(imported(native[1] / "model.vtu", {"0": 12, "1": 8}).changed({"load": [load], "traffic": None}))

    assert "cuts through elements" in warnings(665)[0]
    assert not warnings(675)
