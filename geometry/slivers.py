"""The line or the point that a sliver of a plate stands for. Lengths are in mm.

A box that is drawn with a margin around an edge also holds a sliver of plate. If that sliver were held as a face, it
would clamp a pinned edge. So a strip that is no wider than the plates are thick stands for the edge or weld in it, or
else for its centre line. A spot of that size stands for a point.

An array of lines has the shape (n, 2, 3): the start and the end of each. A point is a line of no length.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ..core.arrays import Floats, unit_vectors
from .plates.lines import segment_lengths
from .plates.outline import TOLERANCE
from .plates.plate import Plate
from .plates.surfaces import plates_near

# mm. Lines are joined on a grid of this size.
_LINE_GRID = 1e-6
# mm. An edge or a weld this near to a sliver lies in it.
_SLIVER_MARGIN = 1e-3
# A segment runs along a strip if the cosine of the angle between them is more than this.
_ALONG_COSINE = 0.9
# A strip stands for the straight edges or welds in it, if they reach over more than this share of its length.
_STRAIGHT_SHARE = 0.3
# A strip grazes a curved edge if the plate's edge in it is at least this share of its length.
_GRAZING_SHARE = 0.9


@dataclass(frozen=True, eq=False)
class _Sliver:
    """A thin piece of a plate. All is given in the plate's axes."""

    plate: Plate
    polygon: Any  # from shapely
    rectangle: Floats  # the corners (5, 2) of the smallest rectangle round it, with the first repeated at the end
    long_side: Floats  # (2,), a vector along that rectangle

    @property
    def length(self) -> float:
        return float(np.linalg.norm(self.long_side))

    @property
    def centre(self) -> Floats:
        return self.rectangle[:-1].mean(axis=0)

    @cached_property
    def with_margin(self) -> Any:
        return self.polygon.buffer(_SLIVER_MARGIN)


def lines_for_sliver(plate: Plate, polygon: Any, widest: float, neighbours: Sequence[Plate]) -> Floats | None:
    """The lines or the point (n, 2, 3) that a piece of a plate stands for, or None if it is wide enough to be a face.

    Args:
        plate: The plate.
        polygon: The piece, as a shapely polygon in the plate's axes.
        widest: The largest width of a sliver.
        neighbours: Plates among which are all that are welded to the piece.
    """
    rectangle = shapely.get_coordinates(polygon.minimum_rotated_rectangle)
    sides = (rectangle[1] - rectangle[0], rectangle[2] - rectangle[1])
    short_side, long_side = sorted(sides, key=np.linalg.norm)
    if not _is_thin(plate, short_side, widest):
        return None
    sliver = _Sliver(plate, polygon, rectangle, long_side)
    welds = _welds_near(sliver, neighbours)
    if _is_thin(plate, long_side, widest):
        return _point_for_spot(sliver, welds)
    return _lines_for_strip(sliver, welds)


def _is_thin(plate: Plate, side: Floats, widest: float) -> bool:
    """Whether a piece of the plate is thin along one side (2,) of the rectangle round it."""
    # A narrow plate that lies in the box from edge to edge is no sliver.
    plate_width = np.ptp(shapely.get_coordinates(plate.shape) @ unit_vectors(side))
    limit = max(min(widest, plate_width / 4), 3 * TOLERANCE)
    return bool(np.linalg.norm(side) <= limit)


def _welds_near(sliver: _Sliver, neighbours: Sequence[Plate]) -> Any:
    """The shapely lines along which the plates that are near a sliver meet its plate."""
    plate = sliver.plate
    corners = plate.lift(sliver.rectangle)
    near_plates = [neighbours[index] for index in plates_near(neighbours, corners.min(axis=0), corners.max(axis=0))]
    welds = [plate.meeting(other) for other in near_plates if other is not plate]
    return shapely.union_all(welds, grid_size=_LINE_GRID)


def _point_for_spot(spot: _Sliver, welds: Any) -> Floats:
    """A corner in the spot, or else a point of an edge or of a weld in it, or else its centre."""
    plate = spot.plate
    straight_lines = shapely.union_all([plate.straight_edges, welds], grid_size=_LINE_GRID)
    corners = shapely.multipoints(shapely.get_coordinates(straight_lines))
    return _point_nearest_centre(spot, [corners, plate.shape.boundary, welds])


def _lines_for_strip(strip: _Sliver, welds: Any) -> Floats:
    """A straight edge or a weld along the strip, or else a point of a curved edge, or else its centre line."""
    plate = strip.plate
    for straight_lines in (plate.straight_edges, welds):
        lines = _lines_along(strip, straight_lines)
        if lines is not None:
            return lines
    edge_length = plate.shape.boundary.intersection(strip.with_margin).length
    if edge_length < _GRAZING_SHARE * strip.length:
        start, end = plate.lift([strip.centre - strip.long_side / 2, strip.centre + strip.long_side / 2])
        return plate.clip(start, end)
    # A box that only grazes a curved edge holds one point of it.
    return _point_nearest_centre(strip, [plate.shape.boundary])


def _lines_along(strip: _Sliver, straight_lines: Any) -> Floats | None:
    """The lines (n, 2, 3) for a strip along which some of the shapely lines run, or None if too little of them does."""
    plate = strip.plate
    along_strip = unit_vectors(strip.long_side) @ plate.axes[:2]
    segments = plate.segments(straight_lines.intersection(strip.with_margin))
    lengths_along = abs((segments[:, 1] - segments[:, 0]) @ along_strip)
    segments = segments[lengths_along > _ALONG_COSINE * segment_lengths(segments)]
    if not len(segments) or np.ptp(segments @ along_strip) <= _STRAIGHT_SHARE * strip.length:
        return None

    # The longest segment says where the line lies. The line runs as far as the plate does within the strip.
    start, end = segments[segment_lengths(segments).argmax()]
    direction = unit_vectors(end - start)
    corner_distances = (plate.lift(strip.rectangle) - start) @ direction
    return plate.clip(start + corner_distances.min() * direction, start + corner_distances.max() * direction)


def _point_nearest_centre(sliver: _Sliver, shapes: Sequence[Any]) -> Floats:
    """The point (1, 2, 3) nearest to a sliver's centre, on the first of the shapely shapes that reaches into it.

    If none does, the point is taken on the sliver itself.
    """
    target = sliver.polygon
    for shape in shapes:
        shape_in_sliver = shape.intersection(sliver.with_margin)
        if not shape_in_sliver.is_empty:
            target = shape_in_sliver
            break
    point = shapely.get_coordinates(shapely.shortest_line(target, shapely.Point(sliver.centre)))[0]
    return sliver.plate.lift([[point, point]])
