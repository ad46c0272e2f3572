"""The breathing of slender plates under traffic, by EN 1993-2:2006, 7.4."""

import numpy as np

from ....core import Step
from ....core.arrays import Floats
from ...codes.eurocode.buckling import euler_stress, internal_coefficient
from .checked_section import CheckedSection, LoadedSection, Utilisations
from .effective import unit_stresses
from .force_rows import MY, MZ, N
from .webs import ShearBuckling

# What √((σ / kσ σE)² + (1.1 τ / kτ σE)²) may reach.
_LIMIT = 1.1


class Breathing:
    """The check of a section's flat sub-panels. Only those beyond the limit on b / t need their stresses checked."""

    def __init__(self, section: CheckedSection, shear_buckling: ShearBuckling) -> None:
        self._limit = section.member.breathing_limit
        is_flat = np.array([web.stiffener_count == 0 for web in shear_buckling.webs])
        self._subpanels = [web for web in shear_buckling.webs if web.stiffener_count == 0]
        self._width_ratios = np.array([web.chain.width / web.thickness for web in self._subpanels])

        # The rest runs over the slender sub-panels alone.
        is_slender = self._width_ratios > self._limit
        self._slender = [self._subpanels[index] for index in np.flatnonzero(is_slender)]
        self._shear_coefficients = shear_buckling.coefficients[is_flat][is_slender]
        self._unit_shears = np.array([web.unit_shears for web in self._slender])
        widths = np.array([web.chain.width for web in self._slender])
        thickness = np.array([web.thickness for web in self._slender])
        self._euler_stresses = euler_stress(thickness, widths, section.layout.youngs_modulus)
        edges = np.array([web.chain.ends for web in self._slender], int)
        self._unit_edge_stresses = _unit_gross_stresses(section)[:, edges]

    @property
    def depends_on_forces(self) -> bool:
        """Whether any sub-panel is too slender to be passed by its b / t."""
        return bool(self._slender)

    def check(self, loaded: LoadedSection) -> Utilisations:
        """The stresses of the slender sub-panels. If there are none, b / t of every sub-panel against its limit."""
        if self._slender:
            return self._check_stresses(loaded)
        return self._check_width_ratios(len(loaded.forces))

    def _check_width_ratios(self, row_count: int) -> Utilisations:
        """b / t against the limit of EN 1993-2:2006 (7.5) or (7.6)."""
        ratios = self._width_ratios

        def steps(index: int) -> list[Step]:
            return [
                Step("b / t", ratios[index], "", "width / thickness of the sub-panel"),
                Step("Limit on b / t", self._limit, "", "from (7.5) or (7.6); the utilisation is b / t over this"),
            ]

        utilisations = np.broadcast_to(ratios / self._limit, (row_count, len(ratios)))
        return Utilisations(utilisations, lambda index: self._subpanels[index].name, steps)

    def _check_stresses(self, loaded: LoadedSection) -> Utilisations:
        """√((σ / kσ σE)² + (1.1 τ / kτ σE)²) ≤ 1.1, with the largest compression σ and the mean shear stress τ."""
        # Compression is positive here. It is (rows, sub-panels, 2 edges).
        edge_compression = -np.tensordot(loaded.forces[:, [N, MY, MZ]], self._unit_edge_stresses, 1)
        sigma = np.maximum(edge_compression.max(axis=2), 0)
        # With no compression σ is 0, and any finite ψ will do.
        psi = np.minimum(edge_compression.min(axis=2) / np.maximum(sigma, 1e-30), 1)
        k_sigma = internal_coefficient(psi)
        tau = loaded.shears @ self._unit_shears.T
        k_tau = self._shear_coefficients
        sigma_e = self._euler_stresses
        utilisations = np.hypot(sigma / k_sigma, 1.1 * tau / k_tau) / sigma_e / _LIMIT

        def steps(index: int) -> list[Step]:
            web = self._slender[index]
            return [
                Step("b / t", float(web.chain.width / web.thickness), "", f"more than the limit of {self._limit:.4g}"),
                Step("Compression σ", sigma[0, index], "MPa", f"kσ = {k_sigma[0, index]:.4g}"),
                Step("Shear τ", tau[0, index], "MPa", f"kτ = {k_tau[index]:.4g}"),
                Step(
                    "σE",
                    sigma_e[index],
                    "MPa",
                    f"the Euler stress of the sub-panel; √((σ / kσ σE)² + (1.1 τ / kτ σE)²) must be at most {_LIMIT}",
                ),
            ]

        return Utilisations(utilisations, lambda index: self._slender[index].name, steps)


def _unit_gross_stresses(section: CheckedSection) -> Floats:
    """The stresses in MPa on the gross section under a unit of N, My and Mz, (3, nodes). Tension is positive."""
    strips = section.gross_strips
    nodes = section.layout.nodes
    under_tension = -unit_stresses("N", strips, nodes)
    return np.array([under_tension, unit_stresses("+My", strips, nodes), unit_stresses("+Mz", strips, nodes)])
