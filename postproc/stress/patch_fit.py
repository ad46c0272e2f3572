"""The value at a point, from a quadratic that is fitted to the elements around it by weighted least squares.

Those elements are the point's patch. A patch never crosses a weld or a step in thickness. The quadratic's six terms are
1, x, y, x², xy and y², where x and y count from the point, in element sizes.
"""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints, Sparse
from ...geometry import Mesh
from ...geometry.meshing.cells import mean_over_corners
from ...geometry.plates.outline import plane_axes
from ...solvers import Element
from ...solvers.elements.batches import element_batches, most_points


class _MinorWeights(NamedTuple):
    """The weights of a fit's lesser equations. An element's mean stress has the weight 1.

    Element means are far more accurate than the variation inside an element. That variation, and after it the wish for
    no curvature, only settle what the means leave open, as across a plate that is one element wide.
    """

    variation: float
    flatness: float


_USUAL_WEIGHTS = _MinorWeights(variation=1e-2, flatness=1e-3)
_FIRM_WEIGHTS = _MinorWeights(variation=0.1, flatness=0.03)
# A patch has so many rings of neighbours around the elements that touch its point.
_RING_COUNT = 3
# On regular meshes, the absolute values of a fit's element weights add up to 4.6 at most. A far larger sum means that a
# term is hardly determined, as on a narrow strip of uneven elements. The fit would then magnify the means' errors.
_LARGEST_MAGNIFICATION = 5.5


class PatchWeights(NamedTuple):
    """The weights of some fits. There is one entry for each pair of a point and an element of its patch.

    Attributes:
        point_indices: The index of each pair's point, (pairs,).
        elements: Each pair's element, (pairs,).
        weights: The weights of the stresses at that element's integration points, (pairs, integration points).
    """

    point_indices: Ints
    elements: Ints
    weights: Floats


def fit_weights(mesh: Mesh, seeds: Sparse, points: Floats) -> PatchWeights:
    """The weights that give the stress at some points from the stresses at the integration points around them.

    Args:
        mesh: The shell mesh.
        seeds: True for the elements that touch each point, (points, elements).
        points: In mm, (points, 3).
    """
    patches = seeds
    for _ in range(_RING_COUNT):
        patches = patches @ mesh.neighbours
    point_indices, elements = patches.nonzero()
    scalings = _scalings_to_unit_elements(mesh, seeds)
    weights = _fit(mesh, point_indices, elements, points=points, scalings=scalings, minor=_USUAL_WEIGHTS)

    magnifications = np.bincount(point_indices, abs(weights.sum(axis=1)))
    is_loose = (magnifications > _LARGEST_MAGNIFICATION)[point_indices]
    if is_loose.any():
        weights[is_loose] = _fit(
            mesh, point_indices[is_loose], elements[is_loose], points=points, scalings=scalings, minor=_FIRM_WEIGHTS
        )
    return PatchWeights(point_indices, elements, weights)


def area_shares(formulation: Element) -> Floats:
    """The share of its element's area that each integration point stands for, (elements, integration points)."""
    areas = formulation.point_areas()
    return areas / areas.sum(axis=1, keepdims=True)


def _fit(
    mesh: Mesh, point_indices: Ints, elements: Ints, *, points: Floats, scalings: Floats, minor: _MinorWeights
) -> Floats:
    """Solve the normal equations of each point. Returns the weights (pairs, integration points)."""
    no_curvature = np.diag([0, 0, 0, 1, 1, 1]) * minor.flatness**2
    normal_matrices = np.tile(no_curvature, (len(points), 1, 1))
    right_sides = np.zeros((len(point_indices), 6, most_points(mesh)))
    for batch in element_batches(mesh, elements, limit=None):
        indices = point_indices[batch.positions]
        # The variation weighs as much as one equation for each corner, however many integration points there are.
        variation_weight = minor.variation * np.sqrt(batch.shape.corner_count / batch.point_count)
        terms, stresses = _equations(batch.formulation(), points[indices], scalings[indices], variation_weight)
        np.add.at(normal_matrices, indices, terms.mT @ terms)
        right_sides[batch.positions, :, : batch.point_count] = terms.mT @ stresses

    fitted_points, fit_of_pair = np.unique(point_indices, return_inverse=True)
    inverses = np.linalg.inv(normal_matrices[fitted_points])
    # The fit's value at the point is its constant term, which the inverse's first row gives.
    return np.einsum("kb,kbp->kp", inverses[fit_of_pair, 0], right_sides)


def _scalings_to_unit_elements(mesh: Mesh, seeds: Sparse) -> Floats:
    """For each point, the matrix (2, 3) from an offset in mm to plane axes in which its elements are unit squares."""
    point_indices, elements = seeds.nonzero()
    first_of_each_point = seeds.indptr[:-1]
    element_counts = np.diff(seeds.indptr)
    summed_normals = np.add.reduceat(mesh.normals[elements], first_of_each_point)
    axes = plane_axes(summed_normals)[:, :2]

    corner_offsets = mesh.nodes[mesh.corners[elements]] - mesh.centres[elements, None]
    in_plane = corner_offsets @ axes[point_indices].mT
    # The corners of a unit square lie half a unit from its centre each way.
    element_moments = mean_over_corners(in_plane[..., :, None] * in_plane[..., None, :]) / 0.5**2
    mean_moments = np.add.reduceat(element_moments, first_of_each_point) / element_counts[:, None, None]

    squared_sizes, principal_axes = np.linalg.eigh(mean_moments)
    inverse_root = (principal_axes / np.sqrt(squared_sizes)[:, None]) @ principal_axes.mT
    return inverse_root @ axes


def _equations(
    formulation: Element, points: Floats, scalings: Floats, variation_weight: float
) -> tuple[Floats, Floats]:
    """The weighted equations of m elements: one for the mean stress, and one for each of the p integration points.

    Returns:
        The values of the quadratic's terms, (m, 1 + p, 6). Then the stress that they should give, for a unit stress
        at each integration point, (m, 1 + p, p).
    """
    shares = area_shares(formulation)[:, None]
    positions = (formulation.points() - points[:, None]) @ scalings.mT
    centres = shares @ positions
    unit_stresses = np.eye(shares.shape[2])
    mean_stresses = shares @ unit_stresses

    term_variations = variation_weight * _change_of_terms(centres, positions - centres)
    stress_variations = variation_weight * (unit_stresses - mean_stresses)
    terms = np.concatenate([_quadratic_terms(centres), term_variations], axis=1)
    stresses = np.concatenate([mean_stresses, stress_variations], axis=1)

    # An element counts less the further it lies from the point.
    nearness = 1 / (1 + np.sum(centres**2, axis=2, keepdims=True))
    return nearness * terms, nearness * stresses


def _quadratic_terms(positions: Floats) -> Floats:
    x, y = np.moveaxis(positions, -1, 0)
    return np.stack([np.ones_like(x), x, y, x * x, x * y, y * y], axis=-1)


def _change_of_terms(centres: Floats, offsets: Floats) -> Floats:
    """The change of each of the quadratic's terms from `centres` over `offsets`, to first order."""
    return (_quadratic_terms(centres + offsets) - _quadratic_terms(centres - offsets)) / 2
