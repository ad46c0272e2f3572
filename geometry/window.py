"""Plates cut in two by a box, for a sub-model. The window is the polygon in which the box cuts a plate's plane."""

from collections.abc import Sequence

import numpy as np
import shapely

from ..core.arrays import Floats, unit_vectors
from .box_cuts import box_section
from .plates.outline import TOLERANCE, Outline
from .plates.plate import Plate
from .plates.surfaces import plates_near


def split_plates(plates: Sequence[Plate], low: Floats, high: Floats) -> tuple[list[Plate], list[Plate]]:
    """Cut plates by the box with the lowest corner `low` (3,) and the highest corner `high` (3,).

    Returns:
        The plates, or their parts, outside the box; and those inside the box or in its faces.
    """
    near_indices = set(plates_near(plates, low, high).tolist())
    outside = []
    inside = []
    for index, plate in enumerate(plates):
        window = _window(plate, low, high) if index in near_indices else None
        if window is None:
            outside.append(plate)
            continue
        outer_part = plate.less([Outline.polygon(window)])
        if outer_part is not None:
            outside.append(outer_part)
        if outer_part is plate:  # The window cuts nothing from the plate.
            continue
        inner_part = plate.less(_rectangles_around(window, plate))
        if inner_part is not None:
            inside.append(inner_part)
    return outside, inside


def _window(plate: Plate, low: Floats, high: Floats) -> Floats | None:
    """The corners (n, 3) of the convex polygon in which a box cuts a plate's plane, or None if it has no area."""
    corners = box_section(plate, low, high)
    side_lengths = np.linalg.norm(corners - np.roll(corners, 1, axis=0), axis=1)
    corners = corners[side_lengths > TOLERANCE]
    if len(corners) < 3:
        return None
    is_sliver = shapely.Polygon(plate.flatten(corners)).buffer(-2 * TOLERANCE).is_empty
    return None if is_sliver else corners


def _rectangles_around(window: Floats, plate: Plate) -> list[Outline]:
    """For each side of a convex window (n, 3), a rectangle that covers all of the plate beyond that side."""
    plate_diagonal = float(np.linalg.norm(np.ptp(plate.points, axis=0)))
    window_centre = window.mean(axis=0)
    normal = plate.axes[2]
    rectangles = []
    for start, end in zip(window, np.roll(window, -1, axis=0), strict=True):
        along = 2 * plate_diagonal * unit_vectors(end - start)
        across = np.cross(along, normal)
        outward = across * np.sign(across @ (start - window_centre))
        corners = [start - along, start + along, start + along + outward, start - along + outward]
        rectangles.append(Outline.polygon(corners))
    return rectangles
