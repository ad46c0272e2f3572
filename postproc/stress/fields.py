"""The stresses in every element."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.threads import in_threads
from ...geometry import Mesh
from ...solvers.assembly import BATCH
from ...solvers.elements.shell import Shells
from .readings import LEVELS


def element_stresses(mesh: Mesh, displacements: Sequence[Floats], strains: Sequence[Floats | float]) -> Floats:
    """(cases, 3, elements, 3): on the top, middle and bottom face, xx, yy and xy in each element's axes."""
    found = point_stresses(mesh, displacements, strains)
    shares = found.areas / found.areas.sum(axis=1, keepdims=True)
    membrane, bending = (np.einsum("mp,cmpi->cmi", shares, values) for values in (found.membrane, found.bending))
    return np.stack([membrane + level * bending for level in LEVELS.values()], axis=1)


@dataclass(frozen=True, eq=False)
class PointStresses:
    """At each element's four integration points, in its own axes. A triangle's fourth is its third, with no area."""

    points: Floats  # (elements, 4, 3)
    areas: Floats  # (elements, 4)
    membrane: Floats  # (cases, elements, 4, 3)
    bending: Floats  # what is added on the top face


def point_stresses(mesh: Mesh, displacements: Sequence[Floats], strains: Sequence[Floats | float]) -> PointStresses:
    count = len(mesh.corners)
    found = PointStresses(np.zeros((count, 4, 3)), np.zeros((count, 4)), *np.zeros((2, len(strains), count, 4, 3)))

    def fill(block: tuple[Ints, Ints]) -> None:
        elements, nodes = block
        shells, padded = Shells.of(mesh, elements, nodes), [0, 1, 2, -1]
        moved = np.stack([case[nodes].reshape(len(nodes), -1) for case in displacements], axis=2)
        distinct, index = shells.distinct()
        membrane, bending = (np.moveaxis(operator[index] @ moved[:, None], 3, 0) for operator in distinct.stresses())
        for case, free in enumerate(strains):
            if isinstance(free, np.ndarray):
                membrane[case] += shells.thermal_stresses(free[elements])
        found.points[elements] = shells.points[:, padded]
        found.areas[elements, : nodes.shape[1]] = distinct.point_areas[index]
        found.membrane[:, elements], found.bending[:, elements] = membrane[:, :, padded], bending[:, :, padded]

    list(in_threads(fill, mesh.blocks(limit=BATCH)))
    return found


def principal(stresses: Floats) -> Floats:
    """The larger and the smaller principal stress (..., 2) of components (..., 3)."""
    xx, yy, xy = np.moveaxis(stresses, -1, 0)
    return ((xx + yy) / 2)[..., None] + np.hypot((xx - yy) / 2, xy)[..., None] * [1, -1]


def von_mises(stresses: Floats) -> Floats:
    xx, yy, xy = np.moveaxis(stresses, -1, 0)
    return np.sqrt(xx**2 - xx * yy + yy**2 + 3 * xy**2)
