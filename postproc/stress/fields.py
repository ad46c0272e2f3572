"""The stresses in every element."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.threads import in_threads
from ...geometry import Mesh
from ...solvers.elements.batches import ElementBatch, element_batches, most_points
from .readings import LEVELS


@dataclass(frozen=True, eq=False)
class PointStresses:
    """The stresses xx, yy and xy at each element's integration points, in the element's axes.

    An element that has fewer points than the others repeats its last point, with no area.

    Attributes:
        points: The integration points in mm, (elements, points, 3).
        areas: The area in mm² that each point stands for, (elements, points).
        membrane: The stress on the mid-surface in MPa, (cases, elements, points, 3).
        bending: What bending adds to it on the top face, in the same shape.
    """

    points: Floats
    areas: Floats
    membrane: Floats
    bending: Floats


def element_stresses(mesh: Mesh, displacements: Sequence[Floats], strains: Sequence[Floats | float]) -> Floats:
    """Each element's mean stress on its top, middle and bottom face.

    Args:
        mesh: The shell mesh.
        displacements: For each case, in mm and radians, (nodes, 6).
        strains: For each case, the free thermal strains at the elements' corners, or 0 if it has none.

    Returns:
        xx, yy and xy in each element's axes, in MPa, (cases, 3 faces, elements, 3).
    """
    at_points = point_stresses(mesh, displacements, strains)
    area_shares = at_points.areas / at_points.areas.sum(axis=1, keepdims=True)
    membrane = np.einsum("mp,cmpi->cmi", area_shares, at_points.membrane)
    bending = np.einsum("mp,cmpi->cmi", area_shares, at_points.bending)
    return np.stack([membrane + level * bending for level in LEVELS.values()], axis=1)


def point_stresses(mesh: Mesh, displacements: Sequence[Floats], strains: Sequence[Floats | float]) -> PointStresses:
    """The stresses at all integration points.

    Args:
        mesh: The shell mesh.
        displacements: For each case, in mm and radians, (nodes, 6).
        strains: For each case, the free thermal strains at the elements' corners, or 0 if it has none.
    """
    point_count = most_points(mesh)
    stress_shape = (len(strains), mesh.element_count, point_count, 3)
    stresses = PointStresses(
        points=np.zeros((mesh.element_count, point_count, 3)),
        areas=np.zeros((mesh.element_count, point_count)),
        membrane=np.zeros(stress_shape),
        bending=np.zeros(stress_shape),
    )

    def fill_in(batch: ElementBatch) -> None:
        elements = batch.elements
        by_case = [of_case[batch.nodes].reshape(len(elements), -1) for of_case in displacements]
        element_displacements = np.stack(by_case, axis=2)[:, None]  # (elements, 1, degrees of freedom, cases)

        # Elements that differ only in their position are computed once.
        distinct, distinct_index = batch.distinct()
        membrane = np.moveaxis(distinct.membrane_stresses()[distinct_index] @ element_displacements, 3, 0)
        bending = np.moveaxis(distinct.bending_stresses()[distinct_index] @ element_displacements, 3, 0)
        formulation = batch.formulation()
        for case_index, free_strains in enumerate(strains):
            if isinstance(free_strains, np.ndarray):
                membrane[case_index] += formulation.thermal_stresses(batch.at_corners(free_strains))

        padded_points = np.minimum(np.arange(point_count), batch.point_count - 1)
        stresses.points[elements] = formulation.points()[:, padded_points]
        stresses.areas[elements, : batch.point_count] = distinct.point_areas()[distinct_index]
        stresses.membrane[:, elements] = membrane[:, :, padded_points]
        stresses.bending[:, elements] = bending[:, :, padded_points]

    list(in_threads(fill_in, element_batches(mesh)))
    return stresses


def principal(stresses: Floats) -> Floats:
    """The larger and the smaller principal stress (..., 2) of the components xx, yy and xy (..., 3)."""
    xx, yy, xy = np.moveaxis(stresses, -1, 0)
    # These are the centre and the radius of Mohr's circle.
    centre = (xx + yy) / 2
    radius = np.hypot((xx - yy) / 2, xy)
    return np.stack([centre + radius, centre - radius], axis=-1)


def von_mises(stresses: Floats) -> Floats:
    """The von Mises stress (...) of the components xx, yy and xy (..., 3)."""
    xx, yy, xy = np.moveaxis(stresses, -1, 0)
    return np.sqrt(xx**2 - xx * yy + yy**2 + 3 * xy**2)
