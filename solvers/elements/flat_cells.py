"""Cells laid flat on their mean planes, and the plane elasticity that a shell's membrane and its bending share."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.threads import cached_property
from .base import CellProperties
from .shape_functions import ShapeFunctions


@dataclass(frozen=True, eq=False)
class FlatCells:
    """m cells with k corners and p integration points, each in its own axes. Lengths are in mm, and moduli in MPa."""

    properties: CellProperties
    shape_functions: ShapeFunctions

    @cached_property
    def corners(self) -> Floats:
        """The corners (m, k, 3), measured from the cell's centre. The third coordinate is zero unless it is warped."""
        coordinates = self.properties.coordinates
        return (coordinates - coordinates.mean(axis=1, keepdims=True)) @ self.properties.axes.mT

    @cached_property
    def jacobians(self) -> Floats:
        """The derivatives of x and y (columns) by the natural coordinates (rows), (m, p, 2, 2)."""
        return self.shape_functions.derivatives @ self.corners[:, None, :, :2]

    @cached_property
    def determinants(self) -> Floats:
        """Those of the Jacobians, (m, p)."""
        jacobians = self.jacobians
        return jacobians[..., 0, 0] * jacobians[..., 1, 1] - jacobians[..., 0, 1] * jacobians[..., 1, 0]

    @cached_property
    def inverse_jacobians(self) -> Floats:
        """The matrices (m, p, 2, 2) that turn derivatives by the natural coordinates into those by x and y."""
        return adjugates(self.jacobians) / self.determinants[..., None, None]

    @cached_property
    def derivatives(self) -> Floats:
        """Those of the corners' shape functions by x and y, (m, p, 2, k)."""
        return self.inverse_jacobians @ self.shape_functions.derivatives

    @cached_property
    def point_areas(self) -> Floats:
        """The area that each integration point stands for, (m, p)."""
        return self.determinants * self.shape_functions.weights

    @cached_property
    def point_volumes(self) -> Floats:
        """The volume that each integration point stands for, (m, p)."""
        return self.point_areas * self.properties.thickness[:, None]

    @cached_property
    def shear_modulus(self) -> Floats:
        """G of each cell, (m,)."""
        return self.properties.youngs_modulus / (2 * (1 + self.properties.poisson_ratio))

    @cached_property
    def elasticity(self) -> Floats:
        """The matrices (m, 3, 3) of plane stress, from the strains xx, yy and xy to the stresses."""
        poisson_ratio = self.properties.poisson_ratio
        plate_modulus = self.properties.youngs_modulus / (1 - poisson_ratio**2)
        matrices = np.zeros((len(plate_modulus), 3, 3))
        matrices[:, 0, 0] = plate_modulus
        matrices[:, 1, 1] = plate_modulus
        matrices[:, 0, 1] = poisson_ratio * plate_modulus
        matrices[:, 1, 0] = poisson_ratio * plate_modulus
        matrices[:, 2, 2] = self.shear_modulus
        return matrices


def adjugates(matrices: Floats) -> Floats:
    """For each matrix (..., 2, 2), its inverse times its determinant."""
    return matrices[..., ::-1, ::-1].mT * np.array([[1, -1], [-1, 1]])


def plane_strains(derivatives: Floats) -> Floats:
    """The strains xx, yy and xy of a vector field in the plane, (..., 3, 2k).

    The field is a sum of k functions, whose `derivatives` by x and y are (..., 2, k). The result has a column for a
    unit of each function along x, and then one for a unit of each along y.
    """
    k = derivatives.shape[-1]
    by_x = derivatives[..., 0, :]
    by_y = derivatives[..., 1, :]
    strains = np.zeros((*derivatives.shape[:-2], 3, 2 * k))
    strains[..., 0, :k] = by_x
    strains[..., 1, k:] = by_y
    strains[..., 2, :k] = by_y
    strains[..., 2, k:] = by_x
    return strains


def integrated_stiffness(strains: Floats, moduli: Floats, weights: Floats) -> Floats:
    """The sum of Bᵀ D B w over each cell's integration points, (m, n, n).

    Args:
        strains: B, the c components of strain for a unit of each of n degrees of freedom, (m, p, c, n).
        moduli: D, from strains to stresses, (m, c, c).
        weights: w, such as the volume of each point, (m, p).
    """
    cell_count, _, _, dof_count = strains.shape
    weighted_stresses = moduli[:, None] @ strains * weights[..., None, None]
    return strains.reshape(cell_count, -1, dof_count).mT @ weighted_stresses.reshape(cell_count, -1, dof_count)
