"""The lines that are imprinted on the plates around a refined point. Lengths are in mm.

A patch is a rectangle of fine, regular elements on the point. A frame lies further out, and keeps the rest of the face
regular. An array of lines has the shape (n, 2, 3): the start and the end of each.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from ...core.arrays import Floats, unit_vectors
from ..plates.lines import NO_LINES, distances_to
from ..plates.outline import TOLERANCE
from ..plates.plate import Plate
from .grids import Grids
from .sizing import PATCH_ELEMENTS, SMALLEST_SIZE, MeshSettings, Refinement, SizeField, fine_radius
from .topology import CadFace, Edge, Topology

# Next to a curved edge, the element size is at most its radius over this.
_ELEMENTS_PER_RADIUS = 20
# So many chords stand in for an arc when distances to it are measured.
_CHORDS_PER_ARC = 32


class _Extent(NamedTuple):
    """The lowest and the highest corner (2,) of a patch, along its axes and from its refined point."""

    low: Floats
    high: Floats


def refined_size(
    refinement: Refinement, plate: Plate, topology: Topology, *, settings: MeshSettings, general_size: float
) -> float:
    """The element size at a refined point of a plate. It is never more than the general size.

    It is the size that was asked for, or else the refinement's usual size. Without either it is the plate's thickness,
    or less on a thick plate, near a corner or near a tight curve.
    """
    asked_size = refinement.size or settings.probe_size
    if asked_size:
        return min(asked_size, general_size)
    if refinement.usual:
        return min(max(refinement.usual, SMALLEST_SIZE), general_size)

    point = np.array(refinement.point)
    edges = topology.edges_of_plate(refinement.plate)
    # The stress is fitted over a few elements each way, and those should stay clear of the next corner.
    corner_distances = np.linalg.norm(np.array([edge.ends for edge in edges]) - point, axis=2)
    is_another_point = corner_distances > 2 * TOLERANCE
    size_clear_of_corners = corner_distances[is_another_point].min(initial=np.inf) / PATCH_ELEMENTS
    size = float(np.clip(size_clear_of_corners, plate.thickness / 4, plate.thickness))
    size = min(size, general_size / 2)
    for edge in edges:
        if edge.arc and _distance(edge, point) < edge.arc.radius:
            size = min(size, edge.arc.radius / _ELEMENTS_PER_RADIUS)
    return size


def patch_lines(
    refinements: Sequence[Refinement], plates: Sequence[Plate], topology: Topology, field: SizeField
) -> Floats:
    """The lines (n, 2, 3) of the patches of all refinements. `field` has the element size of each refinement."""
    lines = NO_LINES
    for refinement, size in zip(refinements, field.sizes, strict=True):
        if refinement.patch:
            plate_edges = topology.edges_of_plate(refinement.plate)
            new_lines = _lines_of_patch(refinement, plates[refinement.plate], plate_edges, size=size, imprinted=lines)
            lines = np.concatenate([lines, new_lines])
    return lines


def _lines_of_patch(
    refinement: Refinement, plate: Plate, plate_edges: Sequence[Edge], *, size: float, imprinted: Floats
) -> Floats:
    """The sides of one patch, and its path if it has one. `imprinted` holds the lines of the earlier patches.

    Near a curve or a skew edge, a whole square would leave slivers. There a path gets a strip, and a point no patch.
    """
    point = np.array(refinement.point)
    edges = sorted(plate_edges, key=lambda edge: _distance(edge, point))
    axes = _patch_axes(refinement, plate, edges)

    reach = fine_radius(refinement, size)
    near_edges = [edge for edge in edges if _distance(edge, point) < reach]
    near_imprinted = imprinted[distances_to(imprinted, point) < reach]
    is_in_plane = (abs(plate.height(near_imprinted)) < TOLERANCE).all(axis=1)
    near_lines = np.concatenate([*(_segments(edge) for edge in near_edges), near_imprinted[is_in_plane]])
    flat_lines = (near_lines - point) @ axes.T
    is_skew = abs(flat_lines[:, 1] - flat_lines[:, 0]).min(axis=1) > TOLERANCE

    element_count = refinement.elements(size)
    extent = None
    if not is_skew.any() and not any(edge.arc for edge in near_edges):
        extent = _Extent(low=np.full(2, -element_count * size), high=np.full(2, element_count * size))
    elif refinement.path:
        extent = _clear_strip(shapely.MultiLineString(list(flat_lines[is_skew])), element_count, size)
    if extent is None:
        return NO_LINES

    # A side that falls close to an existing line or vertex moves onto it.
    flat_imprinted = (near_imprinted - point) @ axes.T
    existing_points = np.concatenate([flat_lines[~is_skew], flat_imprinted]).reshape(-1, 2)
    largest_move = size / 3 if refinement.path else size
    low_x, low_y = _snapped(extent.low, existing_points, largest_move)
    high_x, high_y = _snapped(extent.high, existing_points, largest_move)

    corners = point + np.array([[low_x, low_y], [high_x, low_y], [high_x, high_y], [low_x, high_y]]) @ axes
    lines = list(zip(corners, np.roll(corners, -1, axis=0), strict=True))
    if refinement.path:
        lines.append((point + low_x * axes[0], point + high_x * axes[0]))
    return np.concatenate([plate.clip(start, end) for start, end in lines])


def _patch_axes(refinement: Refinement, plate: Plate, edges_nearest_first: Sequence[Edge]) -> Floats:
    """A patch's axes (2, 3). The first runs along its path, or else along the nearest straight weld or edge."""
    straight_edges = [edge for edge in edges_nearest_first if not edge.arc]
    if refinement.path:
        along = unit_vectors(refinement.path)
    elif straight_edges:
        along = unit_vectors(straight_edges[0].direction)
    else:
        along = unit_vectors(plate.axes[0])
    normal = plate.axes[2]
    return np.array([along, unit_vectors(np.cross(normal, along))])


def _clear_strip(skew_lines: Any, element_count: int, size: float) -> _Extent | None:
    """The longest, and then the widest, strip along a path that keeps clear of some shapely lines, if there is one."""
    for skipped_elements in range(element_count // 2):
        for elements_each_side in (2, 1):
            low = size * np.array([skipped_elements, -elements_each_side])
            high = size * np.array([element_count, elements_each_side])
            if shapely.box(*low, *high).distance(skew_lines) > size / 3:
                return _Extent(low, high)
    return None


def _snapped(corner: Floats, existing_points: Floats, largest_move: float) -> list[float]:
    """A corner (2,) with each coordinate moved to the nearest one among the points (n, 2), if that is near enough."""
    coordinates = []
    for coordinate, existing in zip(corner, existing_points.T, strict=True):
        gaps = abs(existing - coordinate)
        is_near = gaps.min(initial=np.inf) <= largest_move
        coordinates.append(float(existing[gaps.argmin()] if is_near else coordinate))
    return coordinates


def frame_lines(face: CadFace, grids: Grids, field: SizeField) -> Floats:
    """The lines (n, 2, 3) of a rectangle's unrefined grid that separate the parts which must be finer from the rest.

    Args:
        face: A rectangular face.
        grids: The grids that the faces would have with no refinement.
        field: The element sizes with the refinements.
    """
    rectangle = face.rectangle
    assert rectangle
    nodes = grids.flat_nodes_of(face)
    cell_sizes = field.least(rectangle.origin, rectangle.axes, low=nodes[:-1, :-1], high=nodes[1:, 1:])
    is_finer = cell_sizes < field.general_size

    # A band is a run of rows that have finer cells. It is cut off across the whole face, and then divided along it.
    has_finer_cell = np.r_[False, is_finer.any(axis=1), False]
    bands = np.flatnonzero(np.diff(has_finer_cell)).reshape(-1, 2)
    last_row = len(nodes) - 1
    lines = []
    for start_row, end_row in bands:
        for row in (start_row, end_row):
            if 0 < row < last_row:
                lines.append([nodes[row, 0], nodes[row, -1]])
        is_column_finer = is_finer[start_row:end_row].any(axis=0)
        border_columns = np.flatnonzero(np.diff(is_column_finer)) + 1
        lines += [[nodes[start_row, column], nodes[end_row, column]] for column in border_columns]
    return rectangle.lift(np.reshape(lines, (-1, 2, 2)))


def _segments(edge: Edge) -> Floats:
    """An edge as straight lines (n, 2, 3)."""
    segment_count = _CHORDS_PER_ARC if edge.arc else 1
    points = edge.at(np.linspace(0, 1, segment_count + 1))
    return np.stack([points[:-1], points[1:]], axis=1)


def _distance(edge: Edge, point: Floats) -> float:
    return float(distances_to(_segments(edge), point).min())
