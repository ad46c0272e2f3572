from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from boxgirder.core import AnalysisError, InputError
from boxgirder.geometry import Mesh, Outline, Plate, Refinement
from boxgirder.geometry.meshing import gmsh_session as _gmsh
from boxgirder.geometry.meshing.mesher import mesh_plates
from boxgirder.geometry.meshing.quality import quality_of, refuse_faulty_mesh
from boxgirder.geometry.meshing.sizing import MeshSettings

SIZE = MeshSettings(size=60)
BASE = Plate("base", Outline.polygon([(0, 0, 0), (1000, 0, 0), (1000, 400, 0), (0, 400, 0)]), 10)


def rib(gap=0.0, start=0, end=1000):
    return Plate("rib", Outline.polygon([(start, 170, gap), (end, 170, gap), (end, 170, 100), (start, 170, 100)]), 8)


def weld_length(mesh):
    return np.linalg.norm(np.diff(mesh.nodes[mesh.edges.nodes[mesh.is_weld]], axis=1), axis=2).sum()


@pytest.mark.parametrize(("start", "end"), [(0, 1000), (310, 745)])
def test_plates_conform_along_their_weld(start, end):
    mesh = mesh_plates([BASE, rib(0, start, end)], SIZE)
    assert weld_length(mesh) == pytest.approx(end - start)
    assert np.bincount(mesh.part, mesh.areas) == pytest.approx([400e3, 100 * (end - start)])
    assert [part.name for part in mesh.parts] == ["base", "rib"]
    assert np.nanmax(abs(mesh.angles - 90)) < 1e-6


@pytest.mark.parametrize("gap", [1e-6, 1e-3, -1e-3, 0.008])
def test_a_hairline_gap_is_closed(gap):
    assert weld_length(mesh_plates([BASE, rib(gap)], SIZE)) == pytest.approx(1000)


@pytest.mark.parametrize("gap", [0.05, 5.0, -3.0])
def test_a_plate_that_nearly_touches_is_reported(gap):
    with pytest.raises(InputError, match=f"plate 'rib' stops {abs(gap):g} mm short of plate 'base'"):
        mesh_plates([BASE, rib(gap)], SIZE)


def test_plates_that_overlap_are_refused():
    cover = Plate("cover", Outline.circle((500, 200, 0), 80, (0, 0, 1)), 10)
    with pytest.raises(InputError, match="'base' and 'cover' overlap"):
        mesh_plates([BASE, cover], SIZE)


def test_top_faces_point_up_else_along_y_else_along_x():
    end = Plate("end", Outline.polygon([(0, 0, 0), (0, 0, 100), (0, 400, 100), (0, 400, 0)]), 10)
    upside_down = Plate("base", Outline.polygon(BASE.outline.corners[::-1]), 10)
    mesh = mesh_plates([upside_down, rib(), end], SIZE)
    np.testing.assert_allclose(mesh.normals, np.eye(3)[::-1][mesh.part], atol=1e-12)


@settings(max_examples=25)
@given(st.floats(0, 1000), st.floats(0, 400), st.integers(0, 1000))
def test_mesh_is_fine_and_square_at_any_point_of_a_turned_structure(x, y, seed):
    turn = Rotation.random(rng=np.random.default_rng(seed))
    turned = [Plate(plate.name, plate.outline.moved(turn.apply), plate.thickness) for plate in (BASE, rib(0, 310, 745))]
    point = turn.apply((x, y, 0))
    mesh = mesh_plates(turned, SIZE, [Refinement(tuple(point), 0)])
    near = (np.linalg.norm(mesh.centres - point, axis=1) < np.sqrt(mesh.areas) * 1.5) & (mesh.part == 0)
    assert mesh.areas[near].max() < 1.01 * 10**2
    assert abs(mesh.angles[near] - 90).max() < 0.1
    assert weld_length(mesh) == pytest.approx(435, abs=0.05)
    assert mesh.is_quad.mean() > 0.9
    assert len(mesh.corners) < 2000
    assert not quality_of(mesh).warnings


def test_rounded_corners_and_holes_have_their_area():
    outline = Outline.polygon(BASE.outline.corners, [100, 0, 200, 200])
    plate = Plate("base", outline, 10, (Outline.circle((400, 200, 0), 90, (0, 0, 1)),))
    mesh = mesh_plates([plate], MeshSettings(size=40, arc_angle=3))
    assert mesh.areas.sum() == pytest.approx(400e3 - (1 - np.pi / 4) * 90e3 - np.pi * 90**2, rel=2e-4)


def test_meshing_repeats_exactly_and_works_off_the_main_thread():
    def mesh(_):
        return mesh_plates([BASE, rib()], SIZE, [Refinement((400, 100, 0), 0)]).nodes

    with ThreadPoolExecutor(2) as pool:
        for nodes in pool.map(mesh, range(3)):
            np.testing.assert_array_equal(nodes, mesh(None))


def test_faulty_meshes_are_caught():
    mesh = mesh_plates([BASE], SIZE)
    free = int((mesh.edges.count == 1).sum())
    flipped, cracked = mesh.corners.copy(), mesh.corners.copy()
    flipped[3] = flipped[3, ::-1]
    cracked[30, 0] = len(mesh.nodes)
    spare = np.vstack([mesh.nodes, mesh.nodes[mesh.corners[30, 0]]])
    for nodes, corners, message in [
        (mesh.nodes, flipped, "inverted"),
        (mesh.nodes, mesh.corners[1:], "covers"),
        (spare, cracked, "not conform"),
    ]:
        with pytest.raises(AnalysisError, match=message):
            refuse_faulty_mesh(Mesh(nodes, corners, mesh.part[: len(corners)], mesh.parts), [BASE], free)


def test_needles_are_reported():
    needle = Plate("needle", Outline.polygon([(0, 0, 0), (1000, 0, 0), (1000, 30, 0)]), 1)
    assert "badly shaped elements in plate 'needle'" in quality_of(mesh_plates([needle], SIZE)).warnings[0]


def test_missing_system_libraries_are_named(monkeypatch):
    def fail(name):
        raise OSError("libGLU.so.1: cannot open shared object file")

    monkeypatch.setattr(_gmsh, "import_module", fail)
    with pytest.raises(AnalysisError, match="apt-get install libglu1-mesa"):
        mesh_plates([BASE], SIZE)
