"""Plates cut in two by a box, for a sub-model."""

from collections.abc import Sequence

import numpy as np
import shapely

from ..core.arrays import Floats, unit
from .plates.outline import TOLERANCE, Outline
from .plates.plate import Plate, plates_near
from .regions import box_section


def split_plates(plates: Sequence[Plate], low: Floats, high: Floats) -> tuple[list[Plate], list[Plate]]:
    """What lies outside the box, and what lies inside it or in its faces."""
    near = set(plates_near(plates, low, high).tolist())
    outside, inside = [], []
    for index, plate in enumerate(plates):
        window = box_section(plate, low, high) if index in near else np.empty((0, 3))
        window = window[np.linalg.norm(window - np.roll(window, 1, axis=0), axis=1) > TOLERANCE]
        if len(window) < 3 or shapely.Polygon(plate.flatten(window)).buffer(-2 * TOLERANCE).is_empty:
            outside.append(plate)
            continue
        rest = plate.less([Outline.polygon(window)])
        outside += [rest] if rest else []
        if rest is not plate and (held := plate.less(_beyond(window, plate))):
            inside.append(held)
    return outside, inside


def _beyond(window: Floats, plate: Plate) -> list[Outline]:
    """For each side of a convex window, a rectangle that covers all of the plate beyond that side."""
    reach = 2 * float(np.linalg.norm(np.ptp(plate.points, axis=0)))
    found = []
    for start, end in zip(window, np.roll(window, -1, axis=0), strict=True):
        along = reach * unit(end - start)
        out = np.cross(along, plate.axes[2])
        out *= np.sign(out @ (start - window.mean(axis=0)))
        found.append(Outline.polygon([start - along, start + along, start + along + out, start - along + out]))
    return found
