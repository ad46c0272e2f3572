import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boxgirder.geometry import Mesh, Outline, Plate
from boxgirder.geometry.meshing.halving import halved
from boxgirder.geometry.meshing.mesher import mesh_plates
from boxgirder.geometry.meshing.sizing import MeshSettings

SQUARE = Outline.polygon([(0, 0, 0), (200, 0, 0), (200, 200, 0), (0, 200, 0)])
RIB = Plate("rib", Outline.polygon([(20, 30, 0), (180, 30, 0), (100, 30, 60)]), 8)


@pytest.fixture(scope="module")
def mixed():
    """Two plates, with every third quadrilateral cut in two."""
    mesh = mesh_plates([Plate("plate", SQUARE, 10), RIB], MeshSettings(size=40))
    cut = mesh.is_quad & (np.arange(len(mesh.corners)) % 3 == 0)
    corners = [mesh.corners[~cut], mesh.corners[cut][:, [0, 1, 2, 2]], mesh.corners[cut][:, [0, 2, 3, 3]]]
    return Mesh(mesh.nodes, np.concatenate(corners), np.r_[mesh.part[~cut], mesh.part[cut], mesh.part[cut]], mesh.parts)


def free_length(mesh):
    return np.linalg.norm(np.diff(mesh.nodes[mesh.edges.nodes[mesh.edges.count == 1]], axis=1), axis=2).sum()


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.floats(0.05, 1), st.integers(1, 3))
def test_any_choice_of_elements_leaves_a_conforming_mesh(mixed, seed, share, times):
    finer = halved(mixed, np.random.default_rng(seed).random(len(mixed.corners)) < share, times)
    assert free_length(finer) == pytest.approx(free_length(mixed))
    for axis in range(3):
        assert np.bincount(finer.part, finer.vector_areas[:, axis]) == pytest.approx(
            np.bincount(mixed.part, mixed.vector_areas[:, axis]), abs=1e-6
        )
    assert finer.areas.sum() == pytest.approx(mixed.areas.sum())
    assert np.nanmax(finer.angles) < 180
    assert (finer.nodes[: len(mixed.nodes)] == mixed.nodes).all()
    assert finer.is_used.all()


def test_new_nodes_follow_an_arc():
    plate = Plate("plate", SQUARE, 10, (Outline.circle((100, 100, 0), 40, (0, 0, 1)),))
    mesh = mesh_plates([plate], MeshSettings(size=40))
    errors = [
        halved(mesh, np.ones(len(mesh.corners), bool), times, [plate]).areas.sum() - (200**2 - np.pi * 40**2)
        for times in range(4)
    ]
    assert np.divide(errors[:-1], errors[1:]) == pytest.approx(4, rel=0.01)
