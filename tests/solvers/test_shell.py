"""The element by itself, and small patches of it."""

import numpy as np
import pytest
from grids import grid_mesh, held
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from boxgirder.geometry import Material, Mesh
from boxgirder.geometry.meshing.mesh import Part
from boxgirder.geometry.plates.outline import plane_axes
from boxgirder.solvers.assembly import stiffness_matrix
from boxgirder.solvers.elements.batches import element_batches

seeds = st.integers(0, 10**6)
shapes = st.sampled_from([3, 4])


def element(seed, k, warp=0.1):
    rng = np.random.default_rng(seed)
    corners = np.array([[0, 0, 0], [100, 0, 0], [100, 80, 0], [0, 80, 0]])[:k] + rng.uniform(-1, 1, (k, 3)) * [
        18,
        18,
        100 * warp,
    ]
    return Rotation.random(rng=rng).apply(corners) + rng.uniform(-500, 500, 3), float(rng.uniform(1, 60))


def stiffness(corners, thickness):
    part = Part("shell", thickness, Material(youngs_modulus=210000.0, poisson_ratio=0.3))
    (batch,) = element_batches(Mesh(corners, np.arange(len(corners))[None], np.zeros(1, int), (part,)))
    return batch.formulation().stiffness()[0]


def rigid_motions(points):
    slides = [np.hstack([np.tile(axis, (len(points), 1)), 0 * points]) for axis in np.eye(3)]
    turns = [np.hstack([np.cross(axis, points), np.tile(axis, (len(points), 1))]) for axis in np.eye(3)]
    return np.reshape(slides + turns, (6, -1)).T


@given(seeds, shapes)
def test_exactly_six_rigid_body_modes(seed, k):
    corners, thickness = element(seed, k)
    matrix = stiffness(corners, thickness)
    motions = rigid_motions(corners - corners.mean(axis=0))
    assert abs(matrix @ motions).max() < 1e-12 * abs(matrix).max() * abs(motions).max()
    scale = np.tile([1, 1, 1, 0.01, 0.01, 0.01], k)
    values = np.linalg.eigvalsh(matrix * np.outer(scale, scale))
    assert np.sum(abs(values) < 1e-12 * values[-1]) == 6
    assert values[6] > 1e-7 * values[-1]


@given(seeds, shapes, st.integers(0, 3), st.booleans())
def test_node_order_does_not_matter(seed, k, shift, mirrored):
    corners, thickness = element(seed, k)
    order = np.roll(np.arange(k), shift)[:: -1 if mirrored else 1]
    dofs = (6 * order[:, None] + np.arange(6)).ravel()
    expected = stiffness(corners, thickness)[np.ix_(dofs, dofs)]
    np.testing.assert_allclose(stiffness(corners[order], thickness), expected, atol=1e-11 * abs(expected).max())


@given(seeds, shapes)
def test_orientation_does_not_matter(seed, k):
    corners, thickness = element(seed, k)
    turn = Rotation.random(rng=np.random.default_rng(seed + 1)).as_matrix()
    blocks = np.kron(np.eye(2 * k), turn)
    expected = blocks @ stiffness(corners, thickness) @ blocks.T
    np.testing.assert_allclose(stiffness(corners @ turn.T, thickness), expected, atol=1e-11 * abs(expected).max())


def membrane_field(x, y, thickness):
    zero = 0 * x
    moved = np.column_stack([1e-3 * x + 4e-4 * y, 8e-4 * x - 5e-4 * y, zero, zero, zero, zero + 2e-4])
    return moved, np.array([1e-3, -5e-4, 1.2e-3]), np.zeros(3)


def bending_field(x, y, thickness):
    """w = a x^2 + b y^2 + c x y. The top face strains by -t/2 times its second derivatives."""
    a, b, c, zero = 1e-5, -2e-5, 3e-5, 0 * x
    moved = np.column_stack(
        [zero, zero, a * x * x + b * y * y + c * x * y, 2 * b * y + c * x, -2 * a * x - c * y, zero]
    )
    return moved, np.zeros(3), -thickness * np.array([a, b, c])


@pytest.mark.parametrize("field", [membrane_field, bending_field])
@pytest.mark.parametrize("triangles", [0.0, 0.4, 1.0])
@pytest.mark.parametrize("thickness", [0.5, 80.0])
def test_patch_on_a_distorted_mesh(field, triangles, thickness):
    flat, u, v = grid_mesh(
        lambda u, v: (240 * u + 30 * v, 120 * v, 0), 4, 4, thickness, triangles=triangles, jitter=0.3
    )
    exact, stretch, bend = field(flat.nodes[:, 0], flat.nodes[:, 1], thickness)
    turn = Rotation.from_euler("xyz", [20, 35, -50], degrees=True).as_matrix()
    mesh = Mesh(flat.nodes @ turn.T, flat.corners, flat.part, flat.parts)
    exact = (exact.reshape(-1, 2, 3) @ turn.T).ravel()

    matrix, inner = stiffness_matrix(held(mesh)).toarray(), np.repeat((u > 0) & (u < 1) & (v > 0) & (v < 1), 6)
    solved = exact.copy()
    solved[inner] = np.linalg.solve(matrix[np.ix_(inner, inner)], -matrix[np.ix_(inner, ~inner)] @ exact[~inner])
    np.testing.assert_allclose(solved, exact, atol=1e-8 * abs(exact).max())

    elasticity = 210000 / 0.91 * np.array([[1, 0.3, 0], [0.3, 1, 0], [0, 0, 0.35]])
    for batch in element_batches(mesh):
        shells, nodes = batch.formulation(), batch.nodes
        axes = (plane_axes(mesh.normals[batch.elements]) @ turn)[:, None, :2, :2]
        for operator, strain in zip(
            (shells.membrane_stresses(), shells.bending_stresses()), (stretch, bend), strict=True
        ):
            local = np.einsum("mpcd,md->mpc", operator, solved.reshape(-1, 6)[nodes].reshape(len(nodes), -1))
            stresses = axes.mT @ local[..., [[0, 2], [2, 1]]] @ axes
            expected = np.broadcast_to((elasticity @ strain)[np.array([[0, 2], [2, 1]])], stresses.shape)
            np.testing.assert_allclose(stresses, expected, atol=1e-5)
