"""The densities with which a stretch of shells weighs what the beams in its place did, as in PS0076 section 9.2.

Between the cross girders, each girder has its beam's weight per length. The cross girders make up the total.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...core.arrays import Floats
from ...geometry import Plate
from ...geometry.plates.outline import TOLERANCE
from ...geometry.profiles import GRAVITY

# If no more than this share of the stretch lies between cross girders, each girder just keeps its whole weight.
_LEAST_FREE_SHARE = 0.1


def with_weights_of_beams(
    plates: Sequence[Plate], weight_by_member: Mapping[str, float], web_xs: Floats, length: float
) -> list[Plate]:
    """The plates with new densities, one for each girder and one for all the cross girders.

    Args:
        plates: The name of each starts with that of its member.
        weight_by_member: The weight in N of the beams that the plates replace, by the member's name.
        web_xs: (k, 2), the x of the two webs of each cross girder, in mm.
        length: Of the stretch, in mm.
    """
    members = np.array([_member_of(plate, weight_by_member) for plate in plates])
    is_cross_girder = np.char.startswith(members, "cross girder ")
    volumes = np.array([plate.shape.area * plate.thickness for plate in plates])
    free_volumes = volumes * (1 - _shares_within_cross_girders(plates, web_xs))
    free_share = 1 - np.ptp(web_xs, axis=1).sum() / length

    unit_weights = np.zeros(len(plates))  # N/mm³
    for name in np.unique(members[~is_cross_girder]):
        is_member = members == name
        if free_share > _LEAST_FREE_SHARE:
            unit_weights[is_member] = weight_by_member[name] * free_share / free_volumes[is_member].sum()
        else:
            unit_weights[is_member] = weight_by_member[name] / volumes[is_member].sum()
    if is_cross_girder.any():
        remaining_weight = sum(weight_by_member.values()) - unit_weights @ volumes
        unit_weights[is_cross_girder] = remaining_weight / volumes[is_cross_girder].sum()

    densities = unit_weights / (1e-9 * GRAVITY)  # kg/m³
    return [
        replace(plate, material=plate.material.model_copy(update={"density": density}))
        for plate, density in zip(plates, densities.tolist(), strict=True)
    ]


def _member_of(plate: Plate, member_names: Iterable[str]) -> str:
    """One member's name may start with another's, so the longest name that fits is taken."""
    return max((name for name in member_names if plate.name.startswith(f"{name} ")), key=len)


def _shares_within_cross_girders(plates: Sequence[Plate], web_xs: Floats) -> Floats:
    """For each plate, the share of its length along x that lies between the webs of a cross girder."""
    # A diaphragm has no length along x, so every plate is taken as a little longer than it is.
    starts = np.array([plate.bounds[0, 0] for plate in plates]) - TOLERANCE
    ends = np.array([plate.bounds[1, 0] for plate in plates]) + TOLERANCE
    back_webs, front_webs = web_xs.T
    overlap_starts = np.clip(back_webs, starts[:, None], ends[:, None])
    overlap_ends = np.clip(front_webs, starts[:, None], ends[:, None])
    return (overlap_ends - overlap_starts).sum(axis=1) / (ends - starts)
