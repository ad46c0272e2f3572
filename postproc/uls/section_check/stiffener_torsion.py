"""The torsional buckling of an open stiffener about the line where it is welded to its plate."""

from dataclasses import dataclass

import numpy as np

from ....core import Step
from ....geometry.sections.section import PlacedStiffener
from ....geometry.sections.stiffeners import Flat, Tee, Trough

# The slenderness in torsion up to which a flanged stiffener does not buckle: PS0076 section 7.1.4.3.
_STOCKY_IN_TORSION = 0.4


@dataclass(frozen=True)
class TorsionalBuckling:
    """The utilisation of one stiffener, with its working. It does not depend on the size of the stress."""

    utilisation: float
    steps: tuple[Step, ...] = ()


@dataclass(frozen=True)
class _TorsionProperties:
    """Those of a stiffener alone, about its weld."""

    torsion_constant: float  # IT in mm⁴
    polar_moment: float  # Ip in mm⁴
    warping_constant: float  # Cw in mm⁶


def torsional_buckling(stiffener: PlacedStiffener, fy: float, length: float) -> TorsionalBuckling:
    """The check of EN 1993-1-5:2006, 9.2.1.

    A flat needs IT / Ip ≥ 5.3 fy / E. A tee or an angle may count on its warping stiffness, and needs a slenderness
    of at most 0.4. A trough is closed, and needs no check.

    Args:
        stiffener: The stiffener on its plate.
        fy: Its yield strength in MPa.
        length: In mm, between whatever holds it from twisting.
    """
    shape = stiffener.shape
    if isinstance(shape, Trough):
        return TorsionalBuckling(0.0)
    youngs_modulus = stiffener.material.youngs_modulus
    properties = _torsion_properties(shape)
    property_steps = (
        Step("Torsion constant IT", properties.torsion_constant, "mm⁴"),
        Step("Polar moment Ip", properties.polar_moment, "mm⁴", "about the weld to the plate"),
    )
    if not isinstance(shape, Tee):
        least_ratio = 5.3 * fy / youngs_modulus
        utilisation = least_ratio * properties.polar_moment / properties.torsion_constant
        ratio_steps = (
            Step(
                "IT / Ip",
                properties.torsion_constant / properties.polar_moment,
                "",
                "of this stiffener, whatever its load",
            ),
            Step("Required IT / Ip", least_ratio, "", "5.3 fy / E; the utilisation is this over IT / Ip"),
        )
        return TorsionalBuckling(utilisation, (*property_steps, *ratio_steps))

    shear_modulus = youngs_modulus / (2 + 2 * stiffener.material.poisson_ratio)
    twisting_stiffness = shear_modulus * properties.torsion_constant
    warping_stiffness = np.pi**2 * youngs_modulus * properties.warping_constant / length**2
    slenderness = (fy * properties.polar_moment / (twisting_stiffness + warping_stiffness)) ** 0.5
    formula = f"√(fy Ip / (G IT + π² E Cw / {length:g}²)), at most {_STOCKY_IN_TORSION}"
    steps = (
        *property_steps,
        Step("Warping constant Cw", properties.warping_constant, "mm⁶", "about the weld to the plate"),
        Step("Slenderness", slenderness, "", formula),
    )
    return TorsionalBuckling(slenderness / _STOCKY_IN_TORSION, steps)


def _torsion_properties(shape: Flat) -> _TorsionProperties:
    """Of a flat, a tee or an angle, as thin walls.

    The web is h high, up to the middle of the flange, and tw thick. The flange is tf thick, and stands out by b1 on one
    side of the web and by b2 on the other. A flat has none.
    """
    b1, b2, tf = shape.flange()
    bf = b1 + b2
    h = shape.depth - tf / 2
    tw = shape.thickness

    # The flange's first and second moments about the web's mid-plane.
    flange_moment = tf * (b2**2 - b1**2) / 2
    flange_inertia = tf * (b1**3 + b2**3) / 3
    area = bf * tf + h * tw
    return _TorsionProperties(
        torsion_constant=(h * tw**3 + bf * tf**3) / 3,
        polar_moment=tw * h**3 / 3 + h * tw**3 / 12 + bf * tf * h**2 + flange_inertia,
        warping_constant=h**2 * (flange_inertia - flange_moment**2 / area),
    )
