"""A shell's stress as a linear functional of the displacements: at a point, or as an element's mean."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...core.arrays import Floats, Ints, Sparse, unit_vectors
from ...geometry import Mesh
from ...geometry.plates.outline import plane_axes
from ...solvers import Element
from ...solvers.dofs import node_dofs
from ...solvers.elements.batches import ElementBatch, element_batches
from .patch_fit import area_shares, fit_weights
from .readings import LEVELS, Reading

# Of the rows that `turning` gives, those of the stress along the direction and of the shear.
_ALONG = 0
_SHEAR = 2


class LinearStresses(NamedTuple):
    """Some stresses in MPa. In a static case they are `functionals @ displacements.ravel() + offsets[:, case_index]`.

    Attributes:
        functionals: A sparse array (stresses, 6 * nodes).
        offsets: What each case adds that its displacements do not show, as free strains do, (stresses, cases).
    """

    functionals: Sparse
    offsets: Floats

    def combined(self, weights: Sparse) -> "LinearStresses":
        """Weighted sums of these stresses. `weights` is (sums, stresses)."""
        return LinearStresses(weights @ self.functionals, weights @ self.offsets)


def stacked(groups: Sequence[LinearStresses]) -> LinearStresses:
    """The stresses of several groups, one group after the other."""
    functionals = sparse.vstack([group.functionals for group in groups], format="csr")
    offsets = np.concatenate([group.offsets for group in groups])
    return LinearStresses(functionals, offsets)


def stress_functionals(mesh: Mesh, readings: Sequence[Reading]) -> Sparse:
    """The functionals (readings, 6 * nodes). Each row, times the displacements, is that reading's stress in MPa."""
    return recover(mesh, readings, strains=()).functionals


def recover(mesh: Mesh, readings: Sequence[Reading], strains: Sequence[Floats | float]) -> LinearStresses:
    """The stress at each reading, from a quadratic that is fitted to the stresses of the elements around it.

    Args:
        mesh: The shell mesh.
        readings: Where the stresses are read.
        strains: For each case, the free thermal strains at the elements' corners, or 0 if it has none.
    """
    points = np.array([reading.point for reading in readings])
    directions = np.array([reading.direction for reading in readings])
    components = np.array([_SHEAR if reading.shear else _ALONG for reading in readings])
    membrane_factors = np.array([reading.membrane for reading in readings])
    levels = np.array([LEVELS[reading.face] for reading in readings])
    fit = fit_weights(mesh, _touching_elements(mesh, readings), points)

    functionals = sparse.csr_array((len(readings), 6 * len(mesh.nodes)))
    offsets = np.zeros((len(readings), len(strains)))
    for batch in element_batches(mesh, fit.elements, limit=None):
        rows = fit.point_indices[batch.positions]  # For each element, the reading whose patch it is in.
        stresses = _unit_stresses(
            batch, batch.formulation(), membrane_factors=membrane_factors[rows], levels=levels[rows], strains=strains
        )
        transformations = stress_transformations(plane_axes(mesh.normals[batch.elements]), directions[rows])
        component_weights = transformations[np.arange(len(rows)), components[rows]]
        point_weights = fit.weights[batch.positions, : batch.point_count]
        contributions = np.einsum("mp,mc,mpcd->md", point_weights, component_weights, stresses)

        dof_count = 6 * batch.shape.node_count
        per_dof, per_case = np.split(contributions, [dof_count], axis=1)
        positions = (np.repeat(rows, dof_count), node_dofs(batch.nodes).ravel())
        functionals = functionals + sparse.csr_array((per_dof.ravel(), positions), shape=functionals.shape)
        np.add.at(offsets, rows, per_case)
    return LinearStresses(functionals, offsets)


def centre_stresses(
    mesh: Mesh, elements: Ints, directions: Floats, *, level: float, strains: Sequence[Floats | float]
) -> LinearStresses:
    """Each element's mean stress, in three rows: along its direction, across that direction, and in shear.

    Args:
        mesh: The shell mesh.
        elements: The elements that are read, (m,).
        directions: A direction in the plane of each, (m, 3).
        level: 1 for the top face, 0 for the mid-surface and -1 for the bottom face.
        strains: For each case, the free thermal strains at the elements' corners, or 0 if it has none.
    """
    functionals = sparse.csr_array((3 * len(elements), 6 * len(mesh.nodes)))
    offsets = np.zeros((len(elements), 3, len(strains)))
    for batch in element_batches(mesh, elements, limit=None):
        indices = batch.positions
        formulation = batch.formulation()
        ones = np.ones(len(indices))
        stresses = _unit_stresses(batch, formulation, membrane_factors=ones, levels=level * ones, strains=strains)
        transformations = stress_transformations(plane_axes(mesh.normals[batch.elements]), directions[indices])
        means = np.einsum("mij,mp,mpjd->mid", transformations, area_shares(formulation), stresses)

        per_dof, per_case = np.split(means, [6 * batch.shape.node_count], axis=2)
        rows = 3 * indices[:, None] + np.arange(3)
        rows, dofs = np.broadcast_arrays(rows[:, :, None], node_dofs(batch.nodes)[:, None])
        positions = (rows.ravel(), dofs.ravel())
        functionals = functionals + sparse.csr_array((per_dof.ravel(), positions), shape=functionals.shape)
        offsets[indices] = per_case
    return LinearStresses(functionals, offsets.reshape(3 * len(elements), len(strains)))


def stress_transformations(axes: Floats, directions: Floats) -> Floats:
    """The transformations (m, 3, 3) from xx, yy and xy to the stress along a direction, across it, and in shear.

    Args:
        axes: The x axis, the y axis and the normal of each element, as rows, (m, 3, 3).
        directions: One for each element, (m, 3). It is projected onto the element's plane.
    """
    in_plane = np.einsum("mij,mj->mi", axes[:, :2], directions)
    cos, sin = unit_vectors(in_plane).T
    along = [cos * cos, sin * sin, 2 * cos * sin]
    across = [sin * sin, cos * cos, -2 * cos * sin]
    shear = [-cos * sin, cos * sin, cos * cos - sin * sin]
    return np.moveaxis(np.array([along, across, shear]), 2, 0)


def _touching_elements(mesh: Mesh, readings: Sequence[Reading]) -> Sparse:
    """True for the elements that touch each reading's point, (readings, elements)."""
    elements = np.concatenate([reading.elements for reading in readings])
    counts = [len(reading.elements) for reading in readings]
    row_starts = np.r_[0, np.cumsum(counts)]
    marks = np.ones(len(elements), bool)
    return sparse.csr_array((marks, elements, row_starts), shape=(len(readings), mesh.element_count))


def _unit_stresses(
    batch: ElementBatch,
    formulation: Element,
    *,
    membrane_factors: Floats,
    levels: Floats,
    strains: Sequence[Floats | float],
) -> Floats:
    """xx, yy and xy at the p integration points of m elements with k nodes, (m, p, 3, 6k + cases).

    The last axis has the stress for a unit of each degree of freedom, and then that of each case's free strains.
    `membrane_factors` (m,) multiply the mid-surface stress, and `levels` (m,) the top face's bending stress.
    """
    on_membrane = membrane_factors[:, None, None, None]
    on_bending = levels[:, None, None, None]
    stresses = [on_membrane * formulation.membrane_stresses() + on_bending * formulation.bending_stresses()]
    for free_strains in strains:
        thermal = formulation.thermal_stresses(batch.at_corners(free_strains))
        stresses.append(on_membrane * thermal[..., None])
    return np.concatenate(stresses, axis=3)
