"""The buckling coefficients and reduction factors of EN 1993-1-5:2006.

Lengths are in mm and stresses in MPa, and compression is positive. An argument of type `Any` is a number or an array,
and the result has the shape that the arguments broadcast to.
"""

from typing import Any

import numpy as np

from ....core.arrays import Floats

# EN 1993-1-1:2005, 3.2.6: the modulus in MPa, and Poisson's ratio.
E_STEEL = 210000.0
POISSON = 0.3
# EN 1993-1-1:2005, Table 6.1: the imperfection factor α of each buckling curve.
IMPERFECTIONS = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}
# The tables end at this stress ratio ψ. A lower one only helps, so it is taken at this value.
LEAST_RATIO = -3.0


def epsilon(fy: Any, modulus: Any = E_STEEL) -> Floats:
    """ε = √(235 / fy) of EN 1993-1-5:2006, 4.4(2), scaled for a modulus other than steel's. Both are in MPa."""
    return np.sqrt(235 / fy * modulus / E_STEEL)


def euler_stress(thickness: Any, width: Any, modulus: Any = E_STEEL) -> Floats:
    """The reference stress σE of a plate in MPa: EN 1993-1-5:2006, A.1. For steel it is 190000 (t / b)².

    Args:
        thickness: t, in mm.
        width: b, in mm.
        modulus: E, in MPa.
    """
    return np.pi**2 * modulus / (12 * (1 - POISSON**2)) * (thickness / width) ** 2


def internal_coefficient(ratio: Any) -> Floats:
    """The buckling coefficient kσ of an internal compression element: EN 1993-1-5:2006, Table 4.1.

    Args:
        ratio: ψ = σ2 / σ1, where σ1 is the larger compression.
    """
    psi = np.maximum(ratio, LEAST_RATIO)
    all_in_compression = 8.2 / (1.05 + abs(psi))
    mostly_in_compression = 7.81 - 6.29 * psi + 9.78 * psi**2
    mostly_in_tension = 5.98 * (1 - psi) ** 2
    with_tension = np.where(psi >= -1, mostly_in_compression, mostly_in_tension)
    return np.where(psi >= 0, all_in_compression, with_tension)


def outstand_coefficient(ratio: Any, at_tip: Any) -> Floats:
    """The buckling coefficient kσ of an outstand: EN 1993-1-5:2006, Table 4.2.

    Args:
        ratio: ψ = σ2 / σ1, where σ1 is the larger compression.
        at_tip: True where σ1 is at the free edge, and false where it is at the root.
    """
    least_ratio = np.where(at_tip, LEAST_RATIO, -1.0)
    psi = np.maximum(ratio, least_ratio)
    larger_at_tip = 0.57 - 0.21 * psi + 0.07 * psi**2
    larger_at_root = np.where(psi >= 0, 0.578 / (abs(psi) + 0.34), 1.7 - 5 * psi + 17.1 * psi**2)
    return np.where(at_tip, larger_at_tip, larger_at_root)


def plate_slenderness(width: Any, thickness: Any, coefficient: Any, fy: Any, modulus: Any = E_STEEL) -> Floats:
    """The plate slenderness λp = (b / t) / (28.4 ε √kσ): EN 1993-1-5:2006, 4.4(2).

    Args:
        width: b, in mm.
        thickness: t, in mm.
        coefficient: The buckling coefficient kσ.
        fy: The yield strength in MPa.
        modulus: E, in MPa.
    """
    return width / thickness / (28.4 * epsilon(fy, modulus) * np.sqrt(coefficient))


def internal_reduction(slenderness: Any, ratio: Any = 1.0) -> Floats:
    """The reduction factor ρ of an internal compression element: EN 1993-1-5:2006 (4.2).

    The slenderness up to which ρ is 1 is that of the corrigendum of 2009. The eurocodedesign library has the same.

    Args:
        slenderness: The plate slenderness λp.
        ratio: ψ = σ2 / σ1, where σ1 is the larger compression.
    """
    psi = np.maximum(ratio, LEAST_RATIO)
    # Up to this slenderness the whole width is effective. The formula gives 1 there.
    fully_effective_up_to = 0.5 + np.sqrt(0.085 - 0.055 * psi)
    lambda_p = np.maximum(slenderness, fully_effective_up_to)
    reduction = (lambda_p - 0.055 * (3 + psi)) / lambda_p**2
    # The rounding gives a stocky plate exactly 1.
    return np.minimum(reduction, 1).round(14)


def outstand_reduction(slenderness: Any) -> Floats:
    """The reduction factor ρ of an outstand, from its plate slenderness λp: EN 1993-1-5:2006 (4.3)."""
    lambda_p = np.maximum(slenderness, 0.748)
    return np.minimum((lambda_p - 0.188) / lambda_p**2, 1)


def general_reduction(slenderness: Any) -> Floats:
    """The reduction factor ρ of EN 1993-1-5:2006 (B.1), from the plate slenderness λp.

    It is that of welded plates under direct stress, which is the lowest of the annex's curves.
    """
    phi = general_phi(slenderness)
    reduction = 1 / (phi + np.sqrt(np.maximum(phi**2 - slenderness, 0)))
    return np.where(slenderness <= 0.7, 1.0, reduction)


def general_phi(slenderness: Any) -> Floats:
    """φp of EN 1993-1-5:2006 (B.1), from the plate slenderness λp, with αp = 0.34 and λp0 = 0.7."""
    return 0.5 * (1 + 0.34 * (slenderness - 0.7) + slenderness)


def column_reduction(slenderness: Any, imperfection: Any) -> Floats:
    """The reduction factor χ for flexural buckling: EN 1993-1-1:2005 (6.49).

    Args:
        slenderness: The relative slenderness λ.
        imperfection: The imperfection factor α.
    """
    phi = 0.5 * (1 + imperfection * np.maximum(slenderness - 0.2, 0) + slenderness**2)
    return np.minimum(1 / (phi + np.sqrt(phi**2 - slenderness**2)), 1)


def plate_likeness(critical_ratio: Any) -> Floats:
    """ξ of EN 1993-1-5:2006, 4.5.4, from σcr,p / σcr,c. It is 0 for a column and 1 for a plate."""
    return np.clip(critical_ratio - 1, 0, 1)


def between_plate_and_column(plate: Any, column: Any, critical_ratio: Any) -> Floats:
    """The final reduction factor ρc: EN 1993-1-5:2006 (4.13).

    Args:
        plate: The reduction factor ρ for buckling as a plate.
        column: The reduction factor χc for buckling as a column.
        critical_ratio: σcr,p / σcr,c, the critical stress as a plate over that as a column.
    """
    xi = plate_likeness(critical_ratio)
    return (plate - column) * xi * (2 - xi) + column


def stiffener_imperfection(closed: Any, eccentricity: Any, radius: Any) -> Floats:
    """The imperfection factor αe of a stiffened plate as a column: EN 1993-1-5:2006 (4.12).

    Args:
        closed: True for a closed stiffener, which takes curve b. An open one takes curve c.
        eccentricity: e in mm, the larger distance from the column's centroid to the plate's or the stiffener's.
        radius: The column's radius of gyration i, in mm.
    """
    alpha = np.where(closed, IMPERFECTIONS["b"], IMPERFECTIONS["c"])
    return alpha + 0.09 * eccentricity / radius


def column_stress(area: Any, inertia: Any, length: Any, modulus: Any = E_STEEL) -> Floats:
    """Euler's critical stress of a column in MPa, as in EN 1993-1-5:2006, 4.5.3.

    Args:
        area: In mm².
        inertia: The second moment of area in mm⁴.
        length: The buckling length in mm.
        modulus: E, in MPa.
    """
    return np.pi**2 * modulus * inertia / (area * length**2)


def one_stiffener_stress(
    area: float, inertia: float, first: float, second: float, thickness: float, length: float, modulus: float = E_STEEL
) -> float:
    """The critical stress σcr,sl in MPa of one stiffener, as a strut that the plate holds: EN 1993-1-5:2006 (A.4).

    Args:
        area: That of the stiffener with its share of the plate, in mm².
        inertia: Its second moment of area, in mm⁴.
        first: The distance b1 from the stiffener to one edge of the plate, in mm.
        second: The distance b2 to the other edge, in mm.
        thickness: That of the plate, in mm.
        length: The length a of the panel, in mm.
        modulus: E, in MPa.
    """
    width = first + second
    if length >= natural_length(inertia, first, second, thickness):
        return 1.05 * modulus * (inertia * thickness**3 * width) ** 0.5 / (area * first * second)
    # The force in N that the plate's bending adds to Euler's.
    bedding = modulus * thickness**3 * width * length**2 / (4 * np.pi**2 * (1 - POISSON**2) * (first * second) ** 2)
    return float(column_stress(area, inertia, length, modulus) + bedding / area)


def natural_length(inertia: float, first: float, second: float, thickness: float) -> float:
    """The half-wave ac in mm in which one stiffener buckles in a long panel: EN 1993-1-5:2006 (A.4).

    Args:
        inertia: The second moment of area of the stiffener with its share of the plate, in mm⁴.
        first: The distance b1 from the stiffener to one edge of the plate, in mm.
        second: The distance b2 to the other edge, in mm.
        thickness: That of the plate, in mm.
    """
    width = first + second
    return 4.33 * (inertia * (first * second) ** 2 / (thickness**3 * width)) ** 0.25


def orthotropic_coefficient(aspect: float, gamma: float, delta: float, ratio: float) -> float:
    """The buckling coefficient kσ,p of a plate with three or more equal stiffeners: EN 1993-1-5:2006 (A.2).

    Args:
        aspect: α = a / b, the panel's length over its width. It must be at least 0.5.
        gamma: γ, the second moment of area of the stiffened plate over that of the plate alone.
        delta: δ, the area of the stiffeners over that of the plate.
        ratio: The stress ratio ψ. It must be at least 0.5.
    """
    # A longer panel buckles in several half-waves, of this length over the width.
    half_wave = min(aspect, gamma**0.25)
    return 2 * ((1 + half_wave**2) ** 2 + gamma - 1) / (half_wave**2 * (ratio + 1) * (1 + delta))


def shear_lag(kappa: Any, sagging: bool) -> Floats:
    """The effective width factor β for shear lag: EN 1993-1-5:2006, Table 3.1.

    Args:
        kappa: κ = α0 b0 / Le.
        sagging: True gives β1, for sagging bending. False gives β2, for hogging bending.
    """
    # Shear lag is neglected up to κ = 0.02. The formulas are kept from dividing by a smaller one.
    k = np.maximum(kappa, 0.02)
    if sagging:
        moderate = 1 / (1 + 6.4 * k**2)
        wide = 1 / (5.9 * k)
    else:
        moderate = 1 / (1 + 6 * (k - 1 / (2500 * k)) + 1.6 * k**2)
        wide = 1 / (8.6 * k)
    beta = np.where(k <= 0.7, moderate, wide)
    return np.where(kappa <= 0.02, 1.0, beta)
