"""The bending where a stiffened plate changes its thickness with its outer face flush: PS0015 section 5.1.2."""

from typing import Annotated, Any

import numpy as np

from ....core import Check, InputError, Step, Table
from ....core.units import Size, Two
from ....geometry.sections.solid_properties import Solid
from ...codes.eurocode.buckling import column_reduction, column_stress, stiffener_imperfection


class PlateStrut(Table):
    """A flat with its width of plate."""

    thickness: Size
    flat: Annotated[tuple[Size, Size], Two]  # depth and thickness

    def _solid(self, width: float) -> Solid:
        return Solid.stacked((width, self.thickness), (self.flat[1], self.flat[0]))

    def _resistance(self, width: float, length: float, fy: float, gamma_m0: float) -> float:
        solid = self._solid(width)
        height, inertia = solid.centroid[1], solid.spread[1, 1]
        arm = max(height - self.thickness / 2, self.thickness + self.flat[0] / 2 - height)
        alpha = stiffener_imperfection(False, arm, np.sqrt(inertia / solid.area))
        return float(
            column_reduction(np.sqrt(fy / column_stress(solid.area, inertia, length)), alpha)
            * solid.area
            * fy
            / gamma_m0
        )


def step_checks(
    name: str,
    small: PlateStrut,
    large: PlateStrut,
    *,
    width: float,
    spacing: float,
    segment: float,
    fy: float,
    gamma_m0: float,
) -> tuple[list[Check], dict[str, Any]]:
    """The larger strut takes all the moment of the smaller one's resistance, and its force grows along the `segment`.

    The moment falls to a quarter, reversed, over the first bay, and to nothing over the second.
    """
    solid = large._solid(width)
    first, last = (own._resistance(width, spacing, fy, gamma_m0) for own in (small, large))
    if last < first:
        raise InputError("must be the stronger of the two", "large")
    height, offset = float(solid.centroid[1]), float(small._solid(width).centroid[1] - solid.centroid[1])
    unit = np.array([large.thickness + large.flat[0] - height, -height]) / solid.spread[1, 1]
    shared = (
        Step("Nb of the smaller strut", first / 1e3, "kN", "χ A fy / γM0"),
        Step("Nb of the larger", last / 1e3, "kN"),
        Step("Eccentricity", offset, "mm"),
    )
    checks, ratios = [], {}
    # The report takes each bay's force 1.2 and 2.2 bays from the joint.
    for where, share, bays in (("joint", 1.0, 0.0), ("first bay", 0.375, 1.2), ("second bay", -0.125, 2.2)):
        force = first + (last - first) * min(bays * spacing / segment, 1)
        limit = last / solid.area if bays else fy / gamma_m0
        stress = force / solid.area + float((share * first * offset * unit).max())
        steps = (
            Step("Force", force / 1e3, "kN"),
            Step("Moment", share * first * offset / 1e6, "kNm", f"{share:g} Nb e"),
            Step("Largest stress", stress, "MPa", "N / A + M y / I"),
            Step("Limit", limit, "MPa", "Nb / A" if bays else "fy / γM0"),
        )
        ratios[where] = stress / limit
        checks.append(
            Check(
                f"{name}: {where}", "EN 1993-1-5, 4.5.3, as in PS0015 section 5.1.2", stress / limit, (*shared, *steps)
            )
        )
    return checks, {
        "small": first,
        "large": last,
        "eccentricity": offset,
        "moment": first * offset,
        "utilisations": ratios,
    }
