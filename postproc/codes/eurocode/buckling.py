"""Buckling coefficients and reduction factors of EN 1993-1-5. All take numbers or arrays; compression is positive."""

from typing import Any

import numpy as np

from ....core.arrays import Floats

E_STEEL, POISSON = 210000.0, 0.3
# EN 1993-1-1, Table 6.1.
IMPERFECTIONS = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}
# The tables end here. A lower stress ratio only helps, so it is taken at this value.
LEAST_RATIO = -3.0


def epsilon(fy: Any, modulus: Any = E_STEEL) -> Floats:
    return np.sqrt(235 / fy * modulus / E_STEEL)


def euler_stress(thickness: Any, width: Any, modulus: Any = E_STEEL) -> Floats:
    """σE, which is 190000 (t / b)² for steel."""
    return np.pi**2 * modulus / (12 * (1 - POISSON**2)) * (thickness / width) ** 2


def internal_coefficient(ratio: Any) -> Floats:
    """kσ of Table 4.1."""
    psi = np.maximum(ratio, LEAST_RATIO)
    return np.where(
        psi >= 0,
        8.2 / (1.05 + abs(psi)),
        np.where(psi >= -1, 7.81 - 6.29 * psi + 9.78 * psi**2, 5.98 * (1 - psi) ** 2),
    )


def outstand_coefficient(ratio: Any, at_tip: Any) -> Floats:
    """kσ of Table 4.2, with the greater compression at the free edge or at the root."""
    psi = np.maximum(ratio, np.where(at_tip, LEAST_RATIO, -1.0))
    at_root = np.where(psi >= 0, 0.578 / (abs(psi) + 0.34), 1.7 - 5 * psi + 17.1 * psi**2)
    return np.where(at_tip, 0.57 - 0.21 * psi + 0.07 * psi**2, at_root)


def plate_slenderness(width: Any, thickness: Any, coefficient: Any, fy: Any, modulus: Any = E_STEEL) -> Floats:
    return width / thickness / (28.4 * epsilon(fy, modulus) * np.sqrt(coefficient))


def internal_reduction(slenderness: Any, ratio: Any = 1.0) -> Floats:
    """ρ of (4.2)."""
    psi = np.maximum(ratio, LEAST_RATIO)
    beyond = np.maximum(slenderness, 0.5 + np.sqrt(0.085 - 0.055 * psi))
    return np.minimum((beyond - 0.055 * (3 + psi)) / beyond**2, 1).round(14)


def outstand_reduction(slenderness: Any) -> Floats:
    """ρ of (4.3)."""
    beyond = np.maximum(slenderness, 0.748)
    return np.minimum((beyond - 0.188) / beyond**2, 1)


def general_reduction(slenderness: Any) -> Floats:
    """ρ of (B.1), for welded plates under direct stress: the lowest of its curves."""
    phi = general_phi(slenderness)
    return np.where(slenderness <= 0.7, 1.0, 1 / (phi + np.sqrt(np.maximum(phi**2 - slenderness, 0))))


def general_phi(slenderness: Any) -> Floats:
    return 0.5 * (1 + 0.34 * (slenderness - 0.7) + slenderness)


def column_reduction(slenderness: Any, imperfection: Any) -> Floats:
    """χ of EN 1993-1-1 (6.49)."""
    phi = 0.5 * (1 + imperfection * np.maximum(slenderness - 0.2, 0) + slenderness**2)
    return np.minimum(1 / (phi + np.sqrt(phi**2 - slenderness**2)), 1)


def between_plate_and_column(plate: Any, column: Any, critical_ratio: Any) -> Floats:
    """ρc of (4.13), from ρ, χc and σcr,p / σcr,c."""
    xi = np.clip(critical_ratio - 1, 0, 1)
    return (plate - column) * xi * (2 - xi) + column


def stiffener_imperfection(closed: Any, eccentricity: Any, radius: Any) -> Floats:
    """αe of (4.12)."""
    return np.where(closed, IMPERFECTIONS["b"], IMPERFECTIONS["c"]) + 0.09 * eccentricity / radius


def column_stress(area: Any, inertia: Any, length: Any, modulus: Any = E_STEEL) -> Floats:
    return np.pi**2 * modulus * inertia / (area * length**2)


def one_stiffener_stress(
    area: float, inertia: float, first: float, second: float, thickness: float, length: float, modulus: float = E_STEEL
) -> float:
    """σcr,sl of (A.4): a stiffener `first` and `second` from the plate's edges, as a strut that the plate holds."""
    width = first + second
    if length >= natural_length(inertia, first, second, thickness):
        return 1.05 * modulus * (inertia * thickness**3 * width) ** 0.5 / (area * first * second)
    bedding = modulus * thickness**3 * width * length**2 / (4 * np.pi**2 * (1 - POISSON**2) * (first * second) ** 2)
    return float(column_stress(area, inertia, length, modulus) + bedding / area)


def natural_length(inertia: float, first: float, second: float, thickness: float) -> float:
    """ac of (A.4)."""
    return 4.33 * (inertia * (first * second) ** 2 / (thickness**3 * (first + second))) ** 0.25


def orthotropic_coefficient(aspect: float, gamma: float, delta: float, ratio: float) -> float:
    """kσ,p of (A.2), for three or more equal stiffeners, an aspect of at least 0.5 and a ratio of at least 0.5."""
    wave = min(aspect, gamma**0.25)
    return 2 * ((1 + wave**2) ** 2 + gamma - 1) / (wave**2 * (ratio + 1) * (1 + delta))


def shear_lag(kappa: Any, sagging: bool) -> Floats:
    """β1 or β2 of Table 3.1."""
    k = np.maximum(kappa, 0.02)
    moderate = 1 / (1 + 6.4 * k**2) if sagging else 1 / (1 + 6 * (k - 1 / (2500 * k)) + 1.6 * k**2)
    return np.where(kappa <= 0.02, 1.0, np.where(k <= 0.7, moderate, 1 / ((5.9 if sagging else 8.6) * k)))
