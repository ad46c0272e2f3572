"""What a box holds of flat plates: faces, and the lines and points that slivers stand for. Lengths are in mm.

A box is given by its lowest corner `low` (3,) and its highest corner `high` (3,). An array of lines has the shape
(n, 2, 3): the start and the end of each. A point is a line of no length.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..core.arrays import Floats
from .plates.lines import NO_LINES
from .plates.outline import TOLERANCE
from .plates.plate import Plate
from .plates.surfaces import plates_near
from .slivers import lines_for_sliver

# A face that is at most this many times as wide as the widest sliver is little more than a margin round an edge.
_STRIP_FACTOR = 5
# mm. A line runs along an axis if its coordinate on that axis changes by more than this.
_LEAST_RUN = 4 * TOLERANCE


class BoxCut(NamedTuple):
    """What a box holds of some plates.

    Attributes:
        faces: The indices of the plates that have an area in the box.
        borders: (n, 2, 3), where the box cuts those plates.
        lines: (n, 2, 3), the lines and points that it holds.
        strip_width: The largest width of the faces, if all are little more than a margin round an edge. Otherwise 0.
    """

    faces: tuple[int, ...]
    borders: Floats
    lines: Floats
    strip_width: float


def cut_by_box(plates: Sequence[Plate], allowed: Sequence[int], low: Floats, high: Floats) -> BoxCut:
    """Find what a box holds of the plates with the `allowed` indices. The other plates only show where welds are."""
    near_indices = plates_near(plates, low, high)
    neighbours = [plates[index] for index in near_indices]
    polygons_by_plate = {}
    for index in np.intersect1d(allowed, near_indices).astype(int).tolist():
        polygons = _polygons_in_box(plates[index], low, high)
        if polygons:
            polygons_by_plate[index] = polygons
    widest_sliver = max((plates[index].thickness for index in polygons_by_plate), default=0) + 2 * TOLERANCE

    faces = []
    borders = [NO_LINES]
    lines = [NO_LINES]
    strip_widths = []
    for index, polygons in polygons_by_plate.items():
        plate = plates[index]
        has_face = False
        for polygon in polygons:
            sliver_lines = lines_for_sliver(plate, polygon, widest_sliver, neighbours)
            if sliver_lines is None:
                has_face = True
            else:
                lines.append(_trimmed(sliver_lines, low, high))
        if has_face:
            faces.append(index)
            borders += _borders(plate, low, high)
            width = max(_width(polygon) for polygon in polygons)
            if width <= _STRIP_FACTOR * widest_sliver and width < _width(plate.shape) / 2:
                strip_widths.append(width)

    are_all_strips = len(strip_widths) == len(faces)
    strip_width = max(strip_widths, default=0.0) if are_all_strips else 0.0
    return BoxCut(tuple(faces), np.concatenate(borders), np.concatenate(lines), strip_width)


def box_section(plate: Plate, low: Floats, high: Floats) -> Floats:
    """The corners (n, 3) of the convex polygon in which a box cuts a plate's plane, up to a little beyond the plate.

    A plate that lies in one of the box's faces counts as inside the box.
    """
    is_across_axis = np.ptp(plate.bounds, axis=0) < TOLERANCE
    margins = np.where(is_across_axis, TOLERANCE, 0.0)
    return _exact_section(plate, low - margins, high + margins)


def _exact_section(plate: Plate, low: Floats, high: Floats) -> Floats:
    """The convex polygon (n, 3) in which a box cuts a rectangle that is 1 mm larger than the plate on every side."""
    rectangle = plate.shape.envelope.buffer(1, join_style="mitre")
    corners = plate.lift(shapely.get_coordinates(rectangle)[:-1])
    for axis in range(3):
        corners = _clipped(corners, depths=corners[:, axis] - low[axis])
        corners = _clipped(corners, depths=high[axis] - corners[:, axis])
    return corners


def _clipped(corners: Floats, depths: Floats) -> Floats:
    """The part of a convex polygon (n, 3) behind a plane. `depths` (n,) is how far behind it each corner lies."""
    next_corners = np.roll(corners, -1, axis=0)
    next_depths = np.roll(depths, -1)
    kept_corners = []
    for corner, next_corner, depth, next_depth in zip(corners, next_corners, depths, next_depths, strict=True):
        if depth >= 0:
            kept_corners.append(corner)
        crosses_plane = depth * next_depth < 0
        if crosses_plane:
            kept_corners.append(corner + (next_corner - corner) * depth / (depth - next_depth))
    return np.reshape(kept_corners, (-1, 3))


def _polygons_in_box(plate: Plate, low: Floats, high: Floats) -> list[Any]:
    """The pieces of a plate within the tolerance of a box, as shapely polygons in the plate's axes."""
    section = _exact_section(plate, low - TOLERANCE, high + TOLERANCE)
    if len(section) < 3:
        return []
    window = shapely.Polygon(plate.flatten(section)).convex_hull
    return [piece for piece in shapely.get_parts(plate.shape.intersection(window)) if piece.area > 0]


def _borders(plate: Plate, low: Floats, high: Floats) -> list[Floats]:
    """For each side of a box's section through a plate's plane, the lines (n, 2, 3) of it that lie on the plate."""
    corners = box_section(plate, low, high)
    sides = zip(corners, np.roll(corners, -1, axis=0), strict=True)
    return [plate.clip(start, end) for start, end in sides if np.linalg.norm(end - start) > TOLERANCE]


def _width(shape: Any) -> float:
    """The shorter side of the smallest rectangle round a shapely shape."""
    corners = shapely.get_coordinates(shape.minimum_rotated_rectangle)
    return float(np.linalg.norm(np.diff(corners, axis=0), axis=1).min())


def _trimmed(lines: Floats, low: Floats, high: Floats) -> Floats:
    """Cut lines (n, 2, 3), which were found with a tolerance round the box, back to the box along their length."""
    starts = lines[:, 0]
    vectors = lines[:, 1] - lines[:, 0]
    # For each line and each axis along which it runs: the shares of its length at which it enters and leaves the box.
    runs_along_axis = abs(vectors) > _LEAST_RUN
    divisors = np.where(runs_along_axis, vectors, 1)
    entry_shares, exit_shares = np.sort([(low - starts) / divisors, (high - starts) / divisors], axis=0)
    last_entry = np.where(runs_along_axis, entry_shares, 0).max(axis=1)
    first_exit = np.where(runs_along_axis, exit_shares, 1).min(axis=1)
    end_shares = np.clip(np.column_stack([last_entry, first_exit]), 0, 1)
    return starts[:, None] + end_shares[..., None] * vectors[:, None]
