"""The bending where a stiffened plate changes its thickness with its outer face flush: PS0015 section 5.1.2."""

from dataclasses import dataclass

import numpy as np

from ....core import Check, InputError, Step
from ....geometry.sections.solid_properties import SolidProperties
from ...codes.eurocode import sources
from ...codes.eurocode.buckling import column_reduction, column_stress, stiffener_imperfection
from ...codes.eurocode.strengths import Basis
from .results import CheckedConnection
from .tables import PlateStrut, ThicknessStep

_CLAUSE = "EN 1993-1-5, 4.5.3, as in PS0015 section 5.1.2"


@dataclass(frozen=True)
class _Place:
    """Where the larger strut is checked."""

    name: str
    moment_share: float  # of the moment at the joint
    bays_from_joint: float  # at which its axial force is taken


# The moment falls to a quarter, reversed, over the first bay, and to nothing over the second. Each bay takes the
# moment at its middle. PS0015 takes their forces 1.2 and 2.2 bays from the joint.
_PLACES = (_Place("joint", 1.0, 0.0), _Place("first bay", 0.375, 1.2), _Place("second bay", -0.125, 2.2))


@dataclass(frozen=True)
class _Strut:
    """A flat with its width of plate, in mm and N. Heights count from the plate's outer face."""

    area: float
    inertia: float
    centroid_height: float
    tip_height: float
    resistance: float  # Nb

    def bending_stress(self, moment: float) -> float:
        """The larger compression in MPa from a moment in N mm, which is positive if it compresses the flat's tip."""
        at_tip = moment * (self.tip_height - self.centroid_height) / self.inertia
        at_outer_face = -moment * self.centroid_height / self.inertia
        return max(at_tip, at_outer_face)


def check_thickness_step(table: ThicknessStep, basis: Basis) -> CheckedConnection:
    """The stress in the larger strut at the joint, and in the two bays after it.

    The smaller strut is taken to carry its whole buckling resistance. That force is eccentric to the larger strut,
    which takes all the moment. The larger strut's force grows to its own resistance over the length `segment`.
    """
    small = _strut(table.small, table, basis)
    large = _strut(table.large, table, basis)
    if large.resistance < small.resistance:
        raise InputError(
            f"must be the stronger of the two parts, but its resistance is {large.resistance / 1e3:.4g} kN and that "
            f"of `small` is {small.resistance / 1e3:.4g} kN. Swap `small` and `large`",
            "large",
        )
    eccentricity = small.centroid_height - large.centroid_height
    joint_moment = small.resistance * eccentricity

    listed_sources = (sources.THICKNESS_STEP, sources.COLUMN_LIKE, *basis.factor_sources("gamma_m0"))
    checks = []
    utilisations = {}
    for place in _PLACES:
        share_of_segment = min(place.bays_from_joint * table.spacing / table.segment, 1)
        force = small.resistance + (large.resistance - small.resistance) * share_of_segment
        moment = place.moment_share * joint_moment
        stress = force / large.area + large.bending_stress(moment)
        # At the joint the limit is yield, and in a bay it is buckling.
        if place.bays_from_joint == 0:
            limit = Step("Limit", table.fy / basis.gamma_m0, "MPa", "fy / γM0")
        else:
            limit = Step("Limit", large.resistance / large.area, "MPa", "Nb / A of the larger strut")
        steps = (
            Step("Nb of the smaller strut", small.resistance / 1e3, "kN", "buckling resistance, χ A fy / γM0"),
            Step("Nb of the larger", large.resistance / 1e3, "kN", "buckling resistance of the larger strut"),
            Step("Eccentricity", eccentricity, "mm", "e, between the centroids of the two struts"),
            Step("Force", force / 1e3, "kN", "N, in the larger strut at this place"),
            Step("Moment", moment / 1e6, "kNm", f"{place.moment_share:g} Nb e"),
            Step("Largest stress", stress, "MPa", "N / A + M y / I"),
            limit,
        )
        utilisations[place.name] = stress / limit.value
        checks.append(
            Check(f"{table.name}: {place.name}", _CLAUSE, utilisations[place.name], steps, sources=listed_sources)
        )
    values = {
        "small": small.resistance,
        "large": large.resistance,
        "eccentricity": eccentricity,
        "moment": joint_moment,
        "utilisations": utilisations,
    }
    return CheckedConnection(checks, values)


def _strut(sizes: PlateStrut, table: ThicknessStep, basis: Basis) -> _Strut:
    """Its section, and Nb = χ A fy / γM0 between diaphragms by EN 1993-1-5:2006, 4.5.3, with αe of (4.12)."""
    flat_depth, flat_thickness = sizes.flat
    solid = SolidProperties.stacked((table.width, sizes.thickness), (flat_thickness, flat_depth))
    _, centroid_height = solid.centroid.tolist()
    inertia = float(solid.second_moments[1, 1])

    # e is the larger distance from the strut's centroid to that of the plate, or to that of the flat.
    to_plate = centroid_height - sizes.thickness / 2
    to_flat = sizes.thickness + flat_depth / 2 - centroid_height
    radius = np.sqrt(inertia / solid.area)
    imperfection = stiffener_imperfection(closed=False, eccentricity=max(to_plate, to_flat), radius=radius)
    slenderness = np.sqrt(table.fy / column_stress(solid.area, inertia, table.spacing))
    chi = float(column_reduction(slenderness, imperfection))
    return _Strut(
        area=solid.area,
        inertia=inertia,
        centroid_height=centroid_height,
        tip_height=sizes.thickness + flat_depth,
        resistance=chi * solid.area * table.fy / basis.gamma_m0,
    )
