"""Stress at a point as a linear functional of the displacements, by a patch fit within one plate."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ...core.arrays import Floats, Ints, Sparse, unit
from ...geometry import Mesh
from ...geometry.meshing.cells import mean_over_corners
from ...geometry.plates.outline import plane_axes
from ...solvers import Element
from ...solvers.dofs import node_dofs
from ...solvers.elements.batches import ElementBatch, element_batches, most_points
from .readings import LEVELS, Reading

RINGS = 3
# Element means are far more accurate than the variation inside an element. That variation, and after it the wish for
# no curvature, only settle what the means leave open, as across a plate that is one element wide.
USUAL_WEIGHTS, FIRM_WEIGHTS = (1e-2, 1e-3), (0.1, 0.03)
# The sizes of a fit's element weights add up to 4.6 at most on regular meshes. Far more says that a term is all but
# open, as on a narrow strip of uneven elements, and that the fit would magnify the means' errors.
MAGNIFICATION = 5.5


def stress_functionals(mesh: Mesh, readings: Sequence[Reading]) -> Sparse:
    """(readings, 6 * nodes): each row, times the displacements, is that reading's stress in MPa."""
    return recover(mesh, readings, ())[0]


def recover(mesh: Mesh, readings: Sequence[Reading], strains: Sequence[Floats | float]) -> tuple[Sparse, Floats]:
    """The functionals, and the stress (readings, cases) that each case's free thermal `strains` add to them.

    A quadratic is fitted by weighted least squares to the stresses of the elements around the point. The patch never
    crosses a weld or a thickness step.
    """
    counts = [len(reading.elements) for reading in readings]
    seeds = np.concatenate([reading.elements for reading in readings])
    shape = (len(readings), mesh.element_count)
    patch = sparse.csr_array((np.ones(len(seeds), bool), seeds, np.r_[0, np.cumsum(counts)]), shape=shape)
    owner, element, weights = fit_weights(mesh, patch, np.array([reading.point for reading in readings]))
    directions, shear = (np.array([getattr(reading, key) for reading in readings]) for key in ("direction", "shear"))
    parts = np.array([(reading.membrane, LEVELS[reading.face]) for reading in readings])
    functionals = sparse.csr_array((len(readings), 6 * len(mesh.nodes)))
    thermal = np.zeros((len(readings), len(strains)))
    for batch in element_batches(mesh, element, limit=None):
        rows = owner[batch.positions]
        stresses = _point_stresses(batch, batch.formulation(), parts[rows], strains)
        axes = plane_axes(mesh.normals[batch.elements])
        turn = turning(axes, directions[rows])[np.arange(len(rows)), 2 * shear[rows]]
        fitted = np.einsum("mp,mc,mpcd->md", weights[batch.positions, : batch.point_count], turn, stresses)
        values, heated = np.split(fitted, [6 * batch.shape.node_count], 1)
        entries = (values.ravel(), (np.repeat(rows, values.shape[1]), node_dofs(batch.nodes).ravel()))
        functionals = functionals + sparse.csr_array(entries, shape=functionals.shape)
        np.add.at(thermal, rows, heated)
    return functionals, thermal


def fit_weights(mesh: Mesh, seeds: Sparse, points: Floats) -> tuple[Ints, Ints, Floats]:
    """For each point and each element of its patch, the weights (k, p) of the stresses at its integration points.

    `seeds` (points, elements) marks those that touch each point.
    """
    metric, patch = _element_metric(mesh, seeds), seeds
    for _ in range(RINGS):
        patch = patch @ mesh.neighbours
    owner, element = patch.nonzero()
    weights = _fit(mesh, owner, element, points, metric, *USUAL_WEIGHTS)
    if (loose := (np.bincount(owner, abs(weights.sum(axis=1))) > MAGNIFICATION)[owner]).any():
        weights[loose] = _fit(mesh, owner[loose], element[loose], points, metric, *FIRM_WEIGHTS)
    return owner, element, weights


def _fit(
    mesh: Mesh, owner: Ints, element: Ints, points: Floats, metric: Floats, variation: float, flatness: float
) -> Floats:
    normal_matrices = np.tile(np.diag([0, 0, 0, 1, 1, 1]) * flatness**2, (len(points), 1, 1))
    products = np.zeros((len(owner), 6, most_points(mesh)))
    for batch in element_batches(mesh, element, limit=None):
        rows = owner[batch.positions]
        # The variation weighs as much as one equation for each corner, however many integration points there are.
        per_point = variation * np.sqrt(batch.shape.corner_count / batch.point_count)
        basis, stresses = _equations(batch.formulation(), points[rows], metric[rows], per_point)
        np.add.at(normal_matrices, rows, basis.mT @ basis)
        products[batch.positions, :, : batch.point_count] = basis.mT @ stresses
    # The fit's value at the point is its constant term.
    fitted, index = np.unique(owner, return_inverse=True)
    return np.einsum("kb,kbp->kp", np.linalg.inv(normal_matrices[fitted])[index, 0], products)


def centre_stresses(
    mesh: Mesh, elements: Ints, directions: Floats, level: float, strains: Sequence[Floats | float]
) -> tuple[Sparse, Floats]:
    """As `recover`, for each element's own mean stress: three rows, along its direction, across it and in shear."""
    functionals = sparse.csr_array((3 * len(elements), 6 * len(mesh.nodes)))
    thermal = np.zeros((len(elements), 3, len(strains)))
    for batch in element_batches(mesh, elements, limit=None):
        rows = batch.positions
        formulation = batch.formulation()
        stresses = _point_stresses(batch, formulation, np.tile([1.0, level], (len(rows), 1)), strains)
        turn = turning(plane_axes(mesh.normals[batch.elements]), directions[rows])
        means = np.einsum("mij,mp,mpjd->mid", turn, _area_shares(formulation), stresses)
        values, thermal[rows] = np.split(means, [6 * batch.shape.node_count], 2)
        where = np.broadcast_arrays(3 * rows[:, None, None] + np.arange(3)[:, None], node_dofs(batch.nodes)[:, None])
        entries = (values.ravel(), tuple(index.ravel() for index in where))
        functionals = functionals + sparse.csr_array(entries, shape=functionals.shape)
    return functionals, thermal.reshape(3 * len(elements), len(strains))


def _area_shares(formulation: Element) -> Floats:
    areas = formulation.point_areas()
    return areas / areas.sum(axis=1, keepdims=True)


def _point_stresses(
    batch: ElementBatch, formulation: Element, parts: Floats, strains: Sequence[Floats | float]
) -> Floats:
    """(m, p, 3, 6k + cases): for unit displacements and then for free strains.

    `parts` (m, 2) are the factors on the mid-surface stress and on the top face's bending stress.
    """
    middle, level = parts.T[..., None, None, None]
    elastic = middle * formulation.membrane_stresses() + level * formulation.bending_stresses()
    thermal = [middle * formulation.thermal_stresses(batch.at_corners(free))[..., None] for free in strains]
    return np.concatenate([elastic, *thermal], axis=3)


def _element_metric(mesh: Mesh, seeds: Sparse) -> Floats:
    """(r, 2, 3): from an offset to plane coordinates in which the elements at the point are unit squares."""
    owner, element = seeds.nonzero()
    axes = plane_axes(np.add.reduceat(mesh.normals[element], seeds.indptr[:-1]))[:, :2]
    spread = (mesh.nodes[mesh.corners[element]] - mesh.centres[element, None]) @ axes[owner].mT
    # The corners of a unit square lie half a unit from its centre each way.
    squares = mean_over_corners(spread[..., :, None] * spread[..., None, :]) / 0.5**2
    moments = np.add.reduceat(squares, seeds.indptr[:-1]) / np.diff(seeds.indptr)[:, None, None]
    values, vectors = np.linalg.eigh(moments)
    return (vectors / np.sqrt(values)[:, None]) @ vectors.mT @ axes


def turning(axes: Floats, directions: Floats) -> Floats:
    """(m, 3, 3): from an element's xx, yy and xy to the stress along a direction, across it, and in shear."""
    c, s = unit(np.einsum("mij,mj->mi", axes[:, :2], directions)).T
    rows = [[c * c, s * s, 2 * c * s], [s * s, c * c, -2 * c * s], [-c * s, c * s, c * c - s * s]]
    return np.moveaxis(np.array(rows), 2, 0)


def _equations(formulation: Element, points: Floats, metric: Floats, variation: float) -> tuple[Floats, Floats]:
    """Each element's weighted rows of the fit: the basis (m, p + 1, 6) and the stress (m, p + 1, p) it should give."""
    shares = _area_shares(formulation)[:, None]
    stresses = np.eye(shares.shape[2])
    places = (formulation.points() - points[:, None]) @ metric.mT
    centre, mean = shares @ places, shares @ stresses
    weight = 1 / (1 + np.sum(centre**2, axis=2, keepdims=True))
    basis = np.concatenate([_quadratics(centre), variation * _variation(centre, places - centre)], axis=1)
    return weight * basis, weight * np.concatenate([mean, variation * (stresses - mean)], axis=1)


def _quadratics(places: Floats) -> Floats:
    x, y = np.moveaxis(places, -1, 0)
    return np.stack([np.ones_like(x), x, y, x * x, x * y, y * y], axis=-1)


def _variation(centre: Floats, offsets: Floats) -> Floats:
    """The change of each basis function from `centre` over `offsets`, to first order."""
    return (_quadratics(centre + offsets) - _quadratics(centre - offsets)) / 2
