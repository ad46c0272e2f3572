"""Stress-strain laws for collapse analysis: PS0015 section 5.3.5."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import Polynomial
from scipy.optimize import least_squares

from ...core.arrays import Floats

# Over the yield strength, against the square of the depth from the mid-plane, which is 1 at the faces.
RESIDUAL = Polynomial([0.29, -0.96, -3.371, 11.568, -12.179, 4.455])
# A fibre leaves its line at this share of the yield strength, and reaches that with this plastic strain.
PROPORTIONAL, PROOF = 0.85, 0.002


@dataclass(frozen=True)
class Steel:
    """Von Mises with isotropic hardening: the yield stress rises from `onset` towards `fy`, and on by `hardening`."""

    onset: float
    fy: float
    rate: float
    hardening: float

    @classmethod
    def of(cls, fy: float, modulus: float, tangent: float, residual: bool) -> "Steel":
        onset, rate = _fitted(fy, modulus) if residual else (fy, 0.0)
        return cls(onset, fy, rate, tangent / (1 - tangent / modulus))

    def stress(self, plastic: Floats) -> Floats:
        return self.fy - (self.fy - self.onset) * np.exp(-self.rate * plastic) + self.hardening * plastic


def mean_stress(strains: Floats, fy: float, modulus: float) -> Floats:
    """In compression, over the thickness of a plate that has the residual stresses."""
    residual = RESIDUAL(((np.arange(200) + 0.5) / 200) ** 2) * fy
    corners = np.array([-fy / modulus - PROOF, -PROPORTIONAL * fy / modulus]), np.array([-fy, -PROPORTIONAL * fy])
    fibres = np.interp(strains[:, None] - residual / modulus, *(np.r_[own, -own[::-1]] for own in corners))
    return (fibres + residual).mean(axis=1)


@cache
def _fitted(fy: float, modulus: float) -> tuple[float, float]:
    """The onset and the rate that come nearest to that curve, since OpenSees has no multilinear steel for shells."""
    strains = np.linspace(0.6 * fy / modulus, 1.5 * fy / modulus + PROOF, 60)
    wanted, plastic = mean_stress(strains, fy, modulus), np.linspace(0, 0.02, 2000)

    def misses(scaled: Floats) -> Floats:
        stresses = Steel(scaled[0] * fy, fy, 1000 * scaled[1], 0.0).stress(plastic)
        return np.interp(strains, np.r_[0, plastic + stresses / modulus], np.r_[0, stresses]) - wanted

    onset, rate = least_squares(misses, [0.8, 1.0], bounds=([0.5, 0.1], [0.99, 20])).x
    return float(onset * fy), float(1000 * rate)
