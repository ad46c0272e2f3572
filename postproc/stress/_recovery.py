"""Stress at a point as a linear functional of the displacements, by a patch fit within one plate."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ...core._arrays import Floats, Ints, Sparse, unit
from ...geometry import Mesh
from ...geometry._outline import plane_axes
from ...solvers._shell import Shells
from ...solvers._system import node_dofs
from ._readings import LEVELS, Reading

RINGS = 3
# Element means are far more accurate than the variation inside an element. That variation, and after it the wish for
# no curvature, only settle what the means leave open, as across a plate that is one element wide.
VARIATION_WEIGHT = 1e-2
FLATNESS_WEIGHT = 1e-3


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
    shape = (len(readings), len(mesh.corners))
    patch = sparse.csr_array((np.ones(len(seeds), bool), seeds, np.r_[0, np.cumsum(counts)]), shape=shape)
    metric = _element_metric(mesh, patch)
    for _ in range(RINGS):
        patch = patch @ mesh._neighbours
    owner, element = patch.nonzero()

    points = np.array([reading.point for reading in readings])
    directions = np.array([reading.direction for reading in readings])
    levels = np.array([LEVELS[reading.face] for reading in readings])
    normal_matrices = np.tile(np.diag([0, 0, 0, 1, 1, 1]) * FLATNESS_WEIGHT**2, (len(readings), 1, 1))
    samples = []
    for is_quad, width in ((True, 4), (False, 3)):
        chosen = mesh._is_quad[element] == is_quad
        if not chosen.any():
            continue
        rows, elements = owner[chosen], element[chosen]
        nodes = mesh.corners[elements, :width]
        shells = Shells.of(mesh, elements, nodes)
        stresses = _point_stresses(
            shells, levels[rows], [np.broadcast_to(free, mesh.corners.shape)[elements] for free in strains]
        )
        basis, stresses = _equations(shells, stresses, points[rows], metric[rows], directions[rows])
        np.add.at(normal_matrices, rows, basis.mT @ basis)
        samples.append((rows, nodes, basis, stresses))

    # The fit's value at the point is its constant term.
    constant = np.linalg.inv(normal_matrices)[:, 0]
    functionals = sparse.csr_array((len(readings), 6 * len(mesh.nodes)))
    thermal = np.zeros((len(readings), len(strains)))
    for rows, nodes, basis, stresses in samples:
        values, heated = np.split(
            np.einsum("mb,mqb,mqd->md", constant[rows], basis, stresses), [6 * nodes.shape[1]], axis=1
        )
        entries = (values.ravel(), (np.repeat(rows, values.shape[1]), node_dofs(nodes).ravel()))
        functionals = functionals + sparse.csr_array(entries, shape=functionals.shape)
        np.add.at(thermal, rows, heated)
    return functionals, thermal


def _point_stresses(shells: Shells, levels: Floats, strains: Sequence[Floats]) -> Floats:
    """(m, p, 3, 6k + cases): stresses at each element's level, for unit displacements and then for free strains."""
    membrane, bending = shells.stresses()
    thermal = [shells.thermal_stresses(free)[..., None] for free in strains]
    return np.concatenate([membrane + levels[:, None, None, None] * bending, *thermal], axis=3)


def _element_metric(mesh: Mesh, seeds: Sparse) -> Floats:
    """(r, 2, 3): from an offset to plane coordinates in which the elements at the point are unit squares."""
    owner, element = seeds.nonzero()
    first: Ints = element[seeds.indptr[:-1]]
    axes = plane_axes(mesh._normals[first])[:, :2]
    spread = (mesh.nodes[mesh.corners[element]] - mesh._centres[element, None]) @ axes[owner].mT
    moments = np.add.reduceat(spread.mT @ spread, seeds.indptr[:-1]) / np.diff(seeds.indptr)[:, None, None]
    values, vectors = np.linalg.eigh(moments)
    return (vectors / np.sqrt(values)[:, None]) @ vectors.mT @ axes


def _equations(
    shells: Shells, stresses: Floats, points: Floats, metric: Floats, directions: Floats
) -> tuple[Floats, Floats]:
    """Each element's weighted rows of the fit: the basis (m, p + 1, 6) and the stress (m, p + 1, d) it should give."""
    c, s = unit(np.einsum("mij,mj->mi", shells.axes[:, :2], directions)).T
    along = np.column_stack([c * c, s * s, 2 * c * s])
    stresses = np.einsum("mc,mpcd->mpd", along, stresses)

    shares = (shells.point_areas / shells.point_areas.sum(axis=1, keepdims=True))[:, None]
    places = (shells.points - points[:, None]) @ metric.mT
    centre, mean = shares @ places, shares @ stresses
    weight = 1 / (1 + np.sum(centre**2, axis=2, keepdims=True))
    basis = np.concatenate([_quadratics(centre), VARIATION_WEIGHT * _variation(centre, places - centre)], axis=1)
    return weight * basis, weight * np.concatenate([mean, VARIATION_WEIGHT * (stresses - mean)], axis=1)


def _quadratics(places: Floats) -> Floats:
    x, y = np.moveaxis(places, -1, 0)
    return np.stack([np.ones_like(x), x, y, x * x, x * y, y * y], axis=-1)


def _variation(centre: Floats, offsets: Floats) -> Floats:
    """The change of each basis function from `centre` over `offsets`, to first order."""
    return (_quadratics(centre + offsets) - _quadratics(centre - offsets)) / 2
