"""The flat shell with six degrees of freedom at a node: a membrane and a bending plate, which are not coupled."""

from typing import ClassVar

import numpy as np

from ...core.arrays import Floats
from ...core.threads import cached_property
from .base import CellProperties
from .bending import Bending, bending_of, bending_transformation, deflection_gradients
from .flat_cells import FlatCells
from .membrane import Membrane, membrane_of, membrane_transformation
from .shape_functions import ShapeFunctions


class FlatShell:
    """An `Element` for m cells with k corners and p integration points. A subclass gives the shape functions.

    Degrees of freedom are global, and stresses are xx, yy and xy in the cell's axes. Units are mm, N and MPa.
    """

    shape: ClassVar[str]
    extrapolation: ClassVar[Floats]
    _shape_functions: ClassVar[ShapeFunctions]

    def __init__(self, cells: CellProperties) -> None:
        self._cells = FlatCells(cells, self._shape_functions)

    def stiffness(self) -> Floats:
        """The stiffness matrices, (m, 6k, 6k)."""
        of_membrane = self._to_membrane.mT @ self._membrane.stiffness @ self._to_membrane
        of_bending = self._to_bending.mT @ self._bending.stiffness @ self._to_bending
        return of_membrane + of_bending

    def points(self) -> Floats:
        """The coordinates of the integration points, (m, p, 3)."""
        return self._shape_functions.values @ self._cells.properties.coordinates

    def point_areas(self) -> Floats:
        """The area that each integration point stands for, (m, p)."""
        return self._cells.point_areas

    def nodal_areas(self) -> Floats:
        """The integral of each node's shape function, (m, k)."""
        return self._cells.point_areas @ self._shape_functions.values

    def membrane_stresses(self) -> Floats:
        """The stress on the mid-surface for a unit of each degree of freedom, (m, p, 3, 6k)."""
        return self._cells.elasticity[:, None] @ self._membrane.strains @ self._to_membrane[:, None]

    def bending_stresses(self) -> Floats:
        """The stress that bending adds on the top face for a unit of each degree of freedom, (m, p, 3, 6k)."""
        half_thickness = self._cells.properties.thickness / 2
        strains_on_top = self._bending.curvatures * half_thickness[:, None, None, None]
        return self._cells.elasticity[:, None] @ strains_on_top @ self._to_bending[:, None]

    def displacement_gradients(self) -> Floats:
        """The derivatives of u, v and w by x and y for a unit of each degree of freedom, (m, p, 3, 2, 6k)."""
        k = self._cells.corners.shape[1]
        of_u = self._cells.derivatives @ self._to_membrane[:, None, :k]
        of_v = self._cells.derivatives @ self._to_membrane[:, None, k : 2 * k]
        of_w = deflection_gradients(self._cells, self._bending) @ self._to_bending[:, None]
        return np.stack([of_u, of_v, of_w], axis=2)

    def thermal_forces(self, strains: Floats) -> Floats:
        """The nodal forces (m, 6k) that stand for free thermal strains (m, k) at the corners."""
        local_forces = self._work_of(self._stresses_of_free_strains(strains), self._membrane.strains)
        return np.einsum("md,mdg->mg", local_forces, self._to_membrane)

    def thermal_stresses(self, strains: Floats) -> Floats:
        """The mid-surface stresses (m, p, 3) that free thermal strains (m, k) give while all nodes are held.

        The incompatible modes are not held, so they relieve a part of the stress.
        """
        membrane = self._membrane
        free_stresses = self._stresses_of_free_strains(strains)
        forces_on_modes = self._work_of(free_stresses, membrane.mode_strains)
        amplitudes = np.linalg.solve(membrane.mode_stiffness, forces_on_modes[..., None])
        relief = self._cells.elasticity[:, None] @ membrane.mode_strains @ amplitudes[:, None]
        return relief[..., 0] - free_stresses

    def _stresses_of_free_strains(self, strains: Floats) -> Floats:
        """The stresses (m, p, 3) that would stretch the cells along both x and y by the strains (m, k)."""
        at_points = strains @ self._shape_functions.values.T
        for_unit_strain = self._cells.elasticity[:, None, :, :2].sum(axis=3)
        return at_points[..., None] * for_unit_strain

    def _work_of(self, stresses: Floats, strains: Floats) -> Floats:
        """The work (m, n) that stresses (m, p, 3) do on each of n fields of strain (m, p, 3, n)."""
        return np.einsum("mpc,mpcd->md", stresses * self._cells.point_volumes[..., None], strains)

    @cached_property
    def _membrane(self) -> Membrane:
        return membrane_of(self._cells)

    @cached_property
    def _bending(self) -> Bending:
        return bending_of(self._cells)

    @cached_property
    def _to_membrane(self) -> Floats:
        return membrane_transformation(self._cells)

    @cached_property
    def _to_bending(self) -> Floats:
        return bending_transformation(self._cells)
