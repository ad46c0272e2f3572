import numpy as np
import pytest
from grids import grid_mesh
from scipy.spatial.transform import Rotation

from boxgirder.geometry import Mesh
from boxgirder.postproc.stress.readings import readings_at
from boxgirder.postproc.stress.recovery import stress_functionals


def stress(mesh, displacements, point, direction, face):
    return (stress_functionals(mesh, readings_at(mesh, point, direction, face)) @ displacements.ravel()).item()


def bent(mesh):
    """With no Poisson effect, the top face has sigma_x = E (1e-6 y - 3e-8 x)."""
    x, y, _ = mesh.nodes.T
    return np.column_stack([1e-6 * x * y, -5e-7 * x * x, 1e-9 * x**3, 0 * x, -3e-9 * x * x, -1e-6 * x])


@pytest.mark.parametrize("point", [(0, 0, 0), (600, 300, 0), (311, 300, 0), (123, 77, 0)])
@pytest.mark.parametrize("across", [1, 2, 6])
def test_a_linear_field_is_recovered_at_edges_and_corners(point, across):
    mesh, _, _ = grid_mesh(lambda u, v: (600 * u, 300 * v, 0), 8, across, 10.0, ratio=0.0)
    expected = 210000 * (1e-6 * point[1] - 3e-8 * point[0])
    assert stress(mesh, bent(mesh), point, (1, 0, 0), "top") == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("seed", range(4))
def test_turning_and_renumbering_a_distorted_mesh_changes_nothing(seed):
    mesh, _, _ = grid_mesh(
        lambda u, v: (600 * u, 300 * v, 0), 16, 8, 10.0, ratio=0.0, triangles=0.1, jitter=0.25, seed=seed
    )
    rng = np.random.default_rng(seed)
    turn, order, point = Rotation.random(rng=rng), rng.permutation(len(mesh.nodes)), (411.0, 222.0, 0.0)
    corners = mesh.corners.copy()
    corners[mesh.is_quad] = np.roll(corners[mesh.is_quad], seed + 1, axis=1)
    other = Mesh(turn.apply(mesh.nodes[order]), np.argsort(order)[corners][::-1], mesh.part, mesh.parts)
    moved = turn.apply(bent(mesh)[order].reshape(-1, 3))
    here = stress(mesh, bent(mesh), point, (1, 0, 0), "top")
    assert stress(other, moved, turn.apply(point), turn.apply((1, 0, 0)), "top") == pytest.approx(here, rel=1e-9)
    assert here == pytest.approx(210000 * (222e-6 - 411 * 3e-8), rel=0.03)
