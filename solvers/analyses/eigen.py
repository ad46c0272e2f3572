"""Buckling factors and natural frequencies, with their modes."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ..assembly import geometric_matrix, mass_matrix
from ..sparse.backends import Backend
from ..system import System
from .eigensolver import Eigenproblem

# A factor is looked for up to that at which the largest stress would strain the steel by this much. Beyond it the
# equations have roots that are not the buckling of a plate, but of the material.
_LARGEST_STRAIN = 0.25


@dataclass(frozen=True, eq=False)
class Modes:
    """The k lowest modes of buckling or of vibration."""

    values: Floats  # (k,), the buckling factors or the frequencies, in rising order
    shapes: Floats  # (k, nodes, 6), each with a largest translation of 1


@dataclass(frozen=True, eq=False)
class Buckling:
    """The linear buckling problem under the stresses of one load case."""

    stresses: Floats  # (elements, points, 3) in MPa, on the mid-surface at the integration points
    tensions: Floats  # (beam elements,) in N

    def modes(self, system: System, count: int, backend: Backend) -> Modes:
        """The lowest `count` positive buckling factors αcr, with their shapes. There may be fewer, or none."""
        strain = self._largest_strain(system)
        if not strain:
            return Modes(np.empty(0), np.empty((0, *system.fixed.shape)))
        # Compression makes the geometric stiffness negative, so its sign is turned to give positive factors.
        problem = Eigenproblem(system, -geometric_matrix(system, self.stresses, self.tensions), backend)
        factors, shapes = problem.lowest(count, limit=_LARGEST_STRAIN / strain)
        return Modes(factors, shapes)

    def _largest_strain(self, system: System) -> float:
        """The largest stress over Young's modulus in any shell or beam, whatever its sign."""
        members = system.members
        shell_strains = abs(self.stresses).max(axis=(1, 2)) / system.mesh.material("youngs_modulus")
        axial_rigidities = [beam.material.youngs_modulus * beam.section.values().area for beam in members.beams]
        beam_strains = abs(self.tensions) / members.by_element(axial_rigidities)
        return max(shell_strains.max(initial=0), beam_strains.max(initial=0))


@dataclass(frozen=True, eq=False)
class Vibration:
    """The problem of free, undamped vibration."""

    added: Floats  # (nodes,) in tonnes, the mass that there is besides that of the elements

    def modes(self, system: System, count: int, backend: Backend) -> Modes:
        """The lowest `count` natural frequencies in Hz, with their shapes."""
        problem = Eigenproblem(system, mass_matrix(system, self.added), backend)
        omega_squared, shapes = problem.lowest(count, limit=None)
        return Modes(np.sqrt(omega_squared) / (2 * np.pi), shapes)
