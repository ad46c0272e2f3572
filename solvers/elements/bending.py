"""Bending and transverse shear of a flat shell, by Katili's discrete Kirchhoff-Mindlin elements DKMQ and DKMT.

The deflection is w. The rotations βx and βy are such that a fibre at the height z moves by z β in the plane.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from .flat_cells import FlatCells, integrated_stiffness, plane_strains

# The shear correction factor of a solid plate.
SHEAR_FACTOR = 5 / 6


@dataclass(frozen=True, eq=False)
class Bending:
    """The matrices of m cells with k corners and p integration points.

    The 3k local degrees of freedom are w at every corner, then βx, then βy.
    """

    stiffness: Floats  # (m, 3k, 3k)
    curvatures: Floats  # (m, p, 3, 3k): xx, yy and xy
    shear_strains: Floats  # (m, p, 2, 3k): xz and yz
    edge_rotations: Floats  # (m, 2k, 3k): the quadratic part of βx at the middle of every edge, then that of βy


class _EdgeBeams(NamedTuple):
    rotations: Floats  # (m, 2k, 3k), the quadratic part of βx and of βy at each edge's middle
    shear_integrals: Floats  # (m, k, 3k), each edge's shear strain times its length


def bending_of(cells: FlatCells) -> Bending:
    """The plate's matrices, in the cells' own axes."""
    m, p, _, k = cells.derivatives.shape
    edges = _edge_beams(cells)
    bubble_derivatives = cells.inverse_jacobians @ cells.shape_functions.edge_bubble_derivatives
    curvatures = plane_strains(bubble_derivatives) @ edges.rotations[:, None]
    from_deflections = np.zeros((m, p, 3, k))
    curvatures += np.concatenate([from_deflections, plane_strains(cells.derivatives)], axis=3)
    shear_strains = cells.inverse_jacobians @ cells.shape_functions.edge_vectors @ edges.shear_integrals[:, None]

    # The integral of z² over the volume that each point stands for.
    point_inertias = cells.point_volumes * cells.properties.thickness[:, None] ** 2 / 12
    shear_moduli = SHEAR_FACTOR * cells.shear_modulus[:, None, None] * np.eye(2)
    stiffness = integrated_stiffness(curvatures, cells.elasticity, point_inertias)
    stiffness += integrated_stiffness(shear_strains, shear_moduli, cells.point_volumes)
    return Bending(stiffness, curvatures, shear_strains, edges.rotations)


def bending_transformation(cells: FlatCells) -> Floats:
    """The matrices (m, 3k, 6k) from global displacements to w, βx and βy at the corners."""
    m, k, _ = cells.corners.shape
    x_axis, y_axis, normal = np.moveaxis(cells.properties.axes, 1, 0)
    # By cell, local component, corner, node and global component.
    transformation = np.zeros((m, 3, k, k, 6))
    for node in range(k):
        transformation[:, 0, node, node, :3] = normal
        transformation[:, 1, node, node, 3:] = y_axis
        transformation[:, 2, node, node, 3:] = -x_axis
    return transformation.reshape(m, 3 * k, 6 * k)


def deflection_gradients(cells: FlatCells, bending: Bending) -> Floats:
    """∂w/∂x and ∂w/∂y at the integration points, (m, p, 2, 3k), for a unit of each local degree of freedom.

    They are taken as the shear strain less the rotation. That is far nearer the truth than the slope of a flat element,
    and it lets a single element between two stiffeners buckle.
    """
    k = cells.corners.shape[1]
    edge_rotations = bending.edge_rotations.reshape(-1, 2, k, 3 * k)
    rotations = np.einsum("pe,mced->mpcd", cells.shape_functions.edge_bubbles, edge_rotations)
    rotations[:, :, 0, k : 2 * k] += cells.shape_functions.values
    rotations[:, :, 1, 2 * k :] += cells.shape_functions.values
    return bending.shear_strains - rotations


def _edge_beams(cells: FlatCells) -> _EdgeBeams:
    """Each edge acts as a Timoshenko beam, with the distance s along it.

    Its two nodes leave a misfit ∂w/∂s + βs, which a thin plate cannot have. The misfit is shared between a quadratic
    rotation and a constant shear strain, in the ratio 1 : φ.
    """
    corners = cells.corners[..., :2]
    sides = np.roll(corners, -1, axis=1) - corners
    lengths = np.linalg.norm(sides, axis=2, keepdims=True)
    cosines = sides[..., :1] / lengths
    sines = sides[..., 1:] / lengths

    # These matrices (k, k) take values from the corners to each edge's start, end and middle.
    at_start = np.eye(corners.shape[1])
    at_end = np.roll(at_start, 1, axis=1)
    at_middle = (at_start + at_end) / 2
    misfit = np.concatenate([(at_end - at_start) / lengths, cosines * at_middle, sines * at_middle], axis=2)

    # φ = 12 D / (κ G t L²) is an edge's flexibility in shear over that in bending.
    properties = cells.properties
    phi_at_unit_length = 2 * properties.thickness**2 / (SHEAR_FACTOR * (1 - properties.poisson_ratio))
    phi = phi_at_unit_length[:, None, None] / lengths**2
    # A quadratic's value at the middle is 1.5 times its mean.
    rotations_along = -1.5 * misfit / (1 + phi)
    return _EdgeBeams(
        rotations=np.concatenate([cosines * rotations_along, sines * rotations_along], axis=1),
        shear_integrals=lengths * misfit * phi / (1 + phi),
    )
