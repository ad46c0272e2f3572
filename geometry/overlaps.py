"""Which level plates lie under others, seen from above. Lengths are in mm."""

from collections.abc import Sequence

import numpy as np
import shapely

from ..core import InputError
from .plates.surfaces import Surface

# mm. Two plates overlap if the area that they share in plan, over its perimeter, is more than this.
_LEAST_OVERLAP = 0.1
# A plate is small if its area in plan is less than that of all uncovered plates over this.
_SMALL_AREA_RATIO = 100
# mm. A small plate is a ledge if another plate is this near to it in plan, and more than this much higher.
_LEDGE_GAP = 1.0
_LEDGE_DROP = 20
# A covered plate lies only partly under the others if more than this share of its area is open to the sky.
_LARGEST_OPEN_SHARE = 0.6


def covered_plates(plates: Sequence[Surface]) -> set[int]:
    """The indices of those level plates that lie under another of them, wholly or in part."""
    plans = np.array([plate.plan for plate in plates])
    first, second = shapely.STRtree(plans).query(plans, "intersects")
    shared = shapely.intersection(plans[first], plans[second])
    is_overlap = (first != second) & (shapely.area(shared) > _LEAST_OVERLAP * shapely.length(shared))
    points = shapely.point_on_surface(shared[is_overlap])
    covered = set()
    for index, other_index, point in zip(first[is_overlap], second[is_overlap], points, strict=True):
        if plates[index].level(point.x, point.y) < plates[other_index].level(point.x, point.y):
            covered.add(int(index))
    return covered


def uppermost_plates(plates: Sequence[Surface]) -> list[int]:
    """The rising indices of those level plates that make up the road: they are not covered, and are no ledges.

    Raises:
        InputError: If a plate that is not small lies only partly under others.
    """
    plans = np.array([plate.plan for plate in plates])
    covered = covered_plates(plates)
    uncovered_plan = shapely.union_all([plan for index, plan in enumerate(plans) if index not in covered])
    is_small = shapely.area(plans) < uncovered_plan.area / _SMALL_AREA_RATIO
    for index in sorted(covered):
        plan = plates[index].plan
        if not is_small[index] and plan.difference(uncovered_plan).area > _LARGEST_OPEN_SHARE * plan.area:
            raise InputError(
                f"plate '{plates[index].name}' lies partly under another, so it is not clear what loads from above "
                "stand on; make the two flush, or name the plates",
                "plates",
            )

    # A ring or a stiffener that stands out from an end diaphragm has nothing above it, but is no part of the road.
    ledges = set()
    for index, other_index in shapely.STRtree(plans).query(plans, "dwithin", _LEDGE_GAP).T:
        if is_small[index]:
            highest_z = plates[index].bounds[1, 2]
            others_lowest_z = plates[other_index].bounds[0, 2]
            if highest_z < others_lowest_z - _LEDGE_DROP:
                ledges.add(int(index))
    return [index for index in range(len(plates)) if index not in covered and index not in ledges]
