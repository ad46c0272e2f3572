"""The stresses in every element."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.threads import in_threads
from ...geometry import Mesh
from ...solvers.elements.batches import ElementBatch, element_batches, most_points
from .readings import LEVELS


def element_stresses(mesh: Mesh, displacements: Sequence[Floats], strains: Sequence[Floats | float]) -> Floats:
    """(cases, 3, elements, 3): on the top, middle and bottom face, xx, yy and xy in each element's axes."""
    found = point_stresses(mesh, displacements, strains)
    shares = found.areas / found.areas.sum(axis=1, keepdims=True)
    membrane, bending = (np.einsum("mp,cmpi->cmi", shares, values) for values in (found.membrane, found.bending))
    return np.stack([membrane + level * bending for level in LEVELS.values()], axis=1)


@dataclass(frozen=True, eq=False)
class PointStresses:
    """At each element's integration points, in its own axes. One with fewer points repeats its last, with no area."""

    points: Floats  # (elements, points, 3)
    areas: Floats  # (elements, points)
    membrane: Floats  # (cases, elements, points, 3)
    bending: Floats  # what is added on the top face


def point_stresses(mesh: Mesh, displacements: Sequence[Floats], strains: Sequence[Floats | float]) -> PointStresses:
    width = most_points(mesh)
    by_point = (mesh.element_count, width)
    stresses = PointStresses(
        points=np.zeros((*by_point, 3)),
        areas=np.zeros(by_point),
        membrane=np.zeros((len(strains), *by_point, 3)),
        bending=np.zeros((len(strains), *by_point, 3)),
    )

    def fill(batch: ElementBatch) -> None:
        elements = batch.elements
        moved = np.stack([case[batch.nodes].reshape(len(elements), -1) for case in displacements], axis=2)
        distinct, index = batch.distinct()
        membrane = np.moveaxis(distinct.membrane_stresses()[index] @ moved[:, None], 3, 0)
        bending = np.moveaxis(distinct.bending_stresses()[index] @ moved[:, None], 3, 0)
        formulation = batch.formulation()
        for case, free in enumerate(strains):
            if isinstance(free, np.ndarray):
                membrane[case] += formulation.thermal_stresses(batch.at_corners(free))
        padded = np.minimum(np.arange(width), batch.point_count - 1)
        stresses.points[elements] = formulation.points()[:, padded]
        stresses.areas[elements, : batch.point_count] = distinct.point_areas()[index]
        stresses.membrane[:, elements] = membrane[:, :, padded]
        stresses.bending[:, elements] = bending[:, :, padded]

    list(in_threads(fill, element_batches(mesh)))
    return stresses


def principal(stresses: Floats) -> Floats:
    """The larger and the smaller principal stress (..., 2) of components (..., 3)."""
    xx, yy, xy = np.moveaxis(stresses, -1, 0)
    return ((xx + yy) / 2)[..., None] + np.hypot((xx - yy) / 2, xy)[..., None] * [1, -1]


def von_mises(stresses: Floats) -> Floats:
    xx, yy, xy = np.moveaxis(stresses, -1, 0)
    return np.sqrt(xx**2 - xx * yy + yy**2 + 3 * xy**2)
