"""What a flat shell does in its own plane.

A quadrilateral has Wilson and Taylor's incompatible modes, and a triangle has constant strain. Both have Hughes and
Brezzi's drilling rotation, which is a node's rotation about the normal.
"""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from .flat_cells import FlatCells, adjugates, integrated_stiffness, plane_strains

# The drilling rotation is tied to the membrane's mean rotation with the full shear modulus. Its variation within the
# element is tied with this share only. With more, coarse curved shells lock; with less, a moment put into one node's
# rotation sends a zigzag of rotations far along the plate.
DRILLING_VARIATION = 0.1


@dataclass(frozen=True, eq=False)
class Membrane:
    """The matrices of m cells with k corners and p integration points.

    The 3k local degrees of freedom are u at every corner, then v, then the drilling rotation.
    """

    stiffness: Floats  # (m, 3k, 3k), with the incompatible modes condensed out
    strains: Floats  # (m, p, 3, 3k), xx, yy and xy, with what the incompatible modes add
    mode_strains: Floats  # (m, p, 3, modes), of the incompatible modes alone
    mode_stiffness: Floats  # (m, modes, modes)


def membrane_of(cells: FlatCells) -> Membrane:
    """The membrane's matrices, in the cells' own axes."""
    m, p, _, k = cells.derivatives.shape
    # Taylor's correction: with the Jacobian of the centre, the modes do no work under a constant stress.
    centre_jacobians = cells.jacobians.mean(axis=1, keepdims=True)
    mode_derivatives = adjugates(centre_jacobians) @ cells.shape_functions.incompatible_derivatives
    mode_derivatives = mode_derivatives / cells.determinants[..., None, None]

    # The columns are the nodes' 3k degrees of freedom, and then the incompatible modes.
    from_drilling = np.zeros((m, p, 3, k))
    strains = np.concatenate([plane_strains(cells.derivatives), from_drilling, plane_strains(mode_derivatives)], axis=3)
    stiffness = integrated_stiffness(strains, cells.elasticity, cells.point_volumes)
    stiffness += _drilling_stiffness(cells, mode_derivatives)

    # Static condensation: no force acts on the modes, so their amplitudes follow from the nodes' displacements.
    nodal = slice(None, 3 * k)
    modes = slice(3 * k, None)
    amplitudes = -np.linalg.solve(stiffness[:, modes, modes], stiffness[:, modes, nodal])
    return Membrane(
        stiffness=stiffness[:, nodal, nodal] + stiffness[:, nodal, modes] @ amplitudes,
        strains=strains[..., nodal] + strains[..., modes] @ amplitudes[:, None],
        mode_strains=strains[..., modes],
        mode_stiffness=stiffness[:, modes, modes],
    )


def membrane_transformation(cells: FlatCells) -> Floats:
    """The matrices (m, 3k, 6k) from global displacements to u, v and the drilling rotation at the corners.

    The nodes of a warped cell are tied to its mean plane by rigid offsets.
    """
    m, k, _ = cells.corners.shape
    x_axis, y_axis, normal = np.moveaxis(cells.properties.axes, 1, 0)
    # By cell, local component, corner, node and global component.
    transformation = np.zeros((m, 3, k, k, 6))
    for node in range(k):
        warp = cells.corners[:, node, 2:]
        transformation[:, 0, node, node] = np.hstack([x_axis, -warp * y_axis])
        transformation[:, 1, node, node] = np.hstack([y_axis, warp * x_axis])
        transformation[:, 2, node, node, 3:] = normal
    return transformation.reshape(m, 3 * k, 6 * k)


def _drilling_stiffness(cells: FlatCells, mode_derivatives: Floats) -> Floats:
    """The penalty on the slip, which is the membrane's own rotation less the drilling rotation."""
    m, p, _, k = cells.derivatives.shape
    from_drilling = np.broadcast_to(-cells.shape_functions.values, (m, p, k))
    slip = np.concatenate([_rotations(cells.derivatives), from_drilling, _rotations(mode_derivatives)], axis=2)
    volumes = cells.point_volumes
    mean_slip = (volumes[:, None] @ slip) / volumes.sum(axis=1)[:, None, None]
    penalised_slip = mean_slip + np.sqrt(DRILLING_VARIATION) * (slip - mean_slip)
    return integrated_stiffness(penalised_slip[:, :, None], cells.shear_modulus[:, None, None], volumes)


def _rotations(derivatives: Floats) -> Floats:
    """(∂v/∂x - ∂u/∂y) / 2 as (..., 2k), for a unit u and then a unit v of functions with `derivatives` (..., 2, k)."""
    by_x = derivatives[..., 0, :]
    by_y = derivatives[..., 1, :]
    return np.concatenate([-by_y, by_x], axis=-1) / 2
