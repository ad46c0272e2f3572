"""The stress at the centre of every element."""

from collections.abc import Sequence

import numpy as np

from ...core._arrays import Floats
from ...geometry import Mesh
from ...solvers._assembly import BATCH
from ...solvers._shell import Shells
from ._readings import LEVELS


def element_stresses(mesh: Mesh, displacements: Sequence[Floats], strains: Sequence[Floats | float]) -> Floats:
    """(cases, 3, elements, 3): on the top, middle and bottom face, xx, yy and xy in each element's axes."""
    found = np.zeros((len(displacements), len(LEVELS), len(mesh.corners), 3))
    for elements, nodes in mesh._blocks(limit=BATCH):
        shells = Shells.of(mesh, elements, nodes)
        shares = shells.point_areas / shells.point_areas.sum(axis=1, keepdims=True)
        moved = np.stack([case[nodes].reshape(len(nodes), -1) for case in displacements], axis=2)
        membrane, bending = (np.einsum("mp,mpcd->mcd", shares, operator) @ moved for operator in shells.stresses())
        for case, free in enumerate(strains):
            if isinstance(free, np.ndarray):
                membrane[..., case] += np.einsum("mp,mpc->mc", shares, shells.thermal_stresses(free[elements]))
        for face, level in enumerate(LEVELS.values()):
            found[:, face, elements] = np.moveaxis(membrane + level * bending, 2, 0)
    return found


def principal(stresses: Floats) -> Floats:
    """The larger and the smaller principal stress (..., 2) of components (..., 3)."""
    xx, yy, xy = np.moveaxis(stresses, -1, 0)
    return ((xx + yy) / 2)[..., None] + np.hypot((xx - yy) / 2, xy)[..., None] * [1, -1]


def von_mises(stresses: Floats) -> Floats:
    xx, yy, xy = np.moveaxis(stresses, -1, 0)
    return np.sqrt(xx**2 - xx * yy + yy**2 + 3 * xy**2)
