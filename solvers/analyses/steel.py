"""Stress-strain laws for collapse analysis: PS0015 section 5.3.5."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import Polynomial
from scipy.optimize import least_squares

from ...core.arrays import Floats

# The residual stress over the yield strength. Its argument is the square of the depth from the mid-plane, which is 1 at
# the faces.
RESIDUAL = Polynomial([0.29, -0.96, -3.371, 11.568, -12.179, 4.455])
# A fibre is linear up to this share of the yield strength,
_PROPORTIONAL_SHARE = 0.85
# and it reaches the yield strength with this plastic strain.
_PROOF_STRAIN = 0.002
# The number of layers in half the thickness, over which the stress is averaged.
_LAYER_COUNT = 200
# The rate is fitted in this unit, so that both unknowns of the fit are near 1.
_RATE_UNIT = 1000


@dataclass(frozen=True)
class Steel:
    """A von Mises material with isotropic hardening.

    At a plastic strain εp its yield stress is fy - (fy - onset) exp(-rate εp) + hardening εp.
    """

    onset: float  # MPa, the stress at the first yield
    fy: float  # MPa
    rate: float  # how quickly the yield stress rises from `onset` towards `fy`
    hardening: float  # MPa, the slope against the plastic strain

    @classmethod
    def of(cls, fy: float, modulus: float, tangent: float, residual: bool) -> "Steel":
        """A bilinear steel, or one whose curve is rounded to stand for residual stresses.

        Args:
            fy: The yield strength in MPa.
            modulus: Young's modulus in MPa.
            tangent: The slope of the stress against the total strain after yield, in MPa.
            residual: Whether to allow for residual stresses.
        """
        hardening = tangent / (1 - tangent / modulus)
        if not residual:
            return cls(onset=fy, fy=fy, rate=0.0, hardening=hardening)
        onset, rate = _fitted_onset_and_rate(fy, modulus)
        return cls(onset=onset, fy=fy, rate=rate, hardening=hardening)

    def stress(self, plastic: Floats) -> Floats:
        """The yield stress in MPa at some equivalent plastic strains."""
        return self.fy - (self.fy - self.onset) * np.exp(-self.rate * plastic) + self.hardening * plastic


def mean_stress(strains: Floats, fy: float, modulus: float) -> Floats:
    """The mean stress (k,) over the thickness of a compressed plate that has the residual stresses, in MPa.

    Args:
        strains: The strains (k,) that are applied. Compression is positive.
        fy: The yield strength in MPa.
        modulus: Young's modulus in MPa.
    """
    depths = (np.arange(_LAYER_COUNT) + 0.5) / _LAYER_COUNT
    residual_stresses = RESIDUAL(depths**2) * fy

    # One fibre's law is made of straight lines. It is the same in tension and in compression.
    proportional_stress = _PROPORTIONAL_SHARE * fy
    proportional_strain = proportional_stress / modulus
    yield_strain = fy / modulus + _PROOF_STRAIN
    law_strains = [-yield_strain, -proportional_strain, proportional_strain, yield_strain]
    law_stresses = [-fy, -proportional_stress, proportional_stress, fy]

    fibre_strains = strains[:, None] - residual_stresses / modulus
    fibre_stresses = np.interp(fibre_strains, law_strains, law_stresses)
    return (fibre_stresses + residual_stresses).mean(axis=1)


@cache
def _fitted_onset_and_rate(fy: float, modulus: float) -> tuple[float, float]:
    """Those of the `Steel` that is nearest to `mean_stress`. OpenSees has no multilinear steel for shells."""
    # The fit covers the knee of the curve.
    strains = np.linspace(0.6 * fy / modulus, 1.5 * fy / modulus + _PROOF_STRAIN, 60)
    wanted_stresses = mean_stress(strains, fy, modulus)
    plastic_strains = np.linspace(0, 0.02, 2000)

    def stress_errors(unknowns: Floats) -> Floats:
        onset_share, scaled_rate = unknowns
        steel = Steel(onset=onset_share * fy, fy=fy, rate=_RATE_UNIT * scaled_rate, hardening=0.0)
        stresses = steel.stress(plastic_strains)
        total_strains = plastic_strains + stresses / modulus
        return np.interp(strains, np.r_[0, total_strains], np.r_[0, stresses]) - wanted_stresses

    first_guess = [0.8, 1.0]
    lower_bounds = [0.5, 0.1]
    upper_bounds = [0.99, 20]
    onset_share, scaled_rate = least_squares(stress_errors, first_guess, bounds=(lower_bounds, upper_bounds)).x
    return float(onset_share * fy), float(_RATE_UNIT * scaled_rate)
