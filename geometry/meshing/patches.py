"""Lines imprinted around a refined point: a regular patch on it, and a frame that keeps the rest regular."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
import shapely
from scipy import ndimage

from ...core.arrays import Floats, unit
from ..plates.lines import NO_LINES, distances_to
from ..plates.outline import TOLERANCE
from ..plates.plate import Plate
from .grids import Grids
from .sizing import PATCH_ELEMENTS, SMALLEST, MeshSettings, Refinement, SizeField
from .topology import CadFace, Edge, Topology

# Next to a curved edge, this many elements to its radius.
ELEMENTS_PER_RADIUS = 20


def refined_size(
    refinement: Refinement, plate: Plate, topology: Topology, settings: MeshSettings, size: float
) -> float:
    """The size asked for; else the plate's thickness, or less on a thick plate, near a corner or near a tight curve."""
    if asked := refinement.size or settings.probe_size:
        return min(asked, size)
    if refinement.usual:
        return min(max(refinement.usual, SMALLEST), size)
    point, edges = np.array(refinement.point), _edges_of(refinement.plate, topology)
    # The stress is fitted over a few elements each way, and those should stay clear of the next corner.
    corners = np.linalg.norm(np.array([edge.ends for edge in edges]) - point, axis=2)
    clear = corners[corners > 2 * TOLERANCE].min(initial=np.inf) / PATCH_ELEMENTS
    fine = min(float(np.clip(clear, plate.thickness / 4, plate.thickness)), size / 2)
    for edge in edges:
        if edge.arc and _distance(edge, point) < edge.arc.radius:
            fine = min(fine, edge.arc.radius / ELEMENTS_PER_RADIUS)
    return fine


def patch_lines(
    refinements: Sequence[Refinement], plates: Sequence[Plate], topology: Topology, field: SizeField
) -> Floats:
    """(n, 2, 3): the sides of a rectangle about each point, aligned with its path or the nearest weld or edge.

    Near a curve or a skew edge a whole rectangle would leave slivers. There a path gets a strip, and a point nothing.
    """
    lines = NO_LINES
    for refinement, size in zip(refinements, field.sizes, strict=True):
        if not refinement.patch:
            continue
        plate, point, count = plates[refinement.plate], np.array(refinement.point), refinement.elements(size)
        edges = sorted(_edges_of(refinement.plate, topology), key=lambda edge: _distance(edge, point))
        straight = [edge.direction for edge in edges if not edge.arc]
        first = unit(refinement.path or (straight[0] if straight else plate.axes[0]))
        axes = np.array([first, unit(np.cross(plate.axes[2], first))])

        reach = (count + 1) * size * np.sqrt(2)
        earlier = lines[distances_to(lines, point) < reach]
        near = [_segments(edge) for edge in edges if _distance(edge, point) < reach]
        near = np.concatenate([*near, earlier[(abs(plate.height(earlier)) < TOLERANCE).all(axis=1)]])
        flat = (near - point) @ axes.T
        skew = abs(flat[:, 1] - flat[:, 0]).min(axis=1) > TOLERANCE
        if not skew.any() and not any(edge.arc and _distance(edge, point) < reach for edge in edges):
            low, high = np.full(2, -count * size), np.full(2, count * size)
        elif strip := refinement.path and _strip(shapely.MultiLineString(list(flat[skew])), count, size):
            low, high = strip
        else:
            continue

        # A side that falls close to an existing line or vertex moves onto it.
        existing = np.concatenate([flat[~skew], (earlier - point) @ axes.T]).reshape(-1, 2)
        within = size / 3 if refinement.path else size
        low, high = ([_snap(end[axis], existing[:, axis], within) for axis in (0, 1)] for end in (low, high))
        corners = point + np.array([low, [high[0], low[1]], high, [low[0], high[1]]]) @ axes
        sides = list(zip(corners, np.roll(corners, -1, axis=0), strict=True))
        if refinement.path:
            sides.append((point + low[0] * first, point + high[0] * first))
        lines = np.concatenate([lines, *(plate.clip(start, end) for start, end in sides)])
    return lines


def _strip(skew: Any, count: int, size: float) -> tuple[Floats, Floats] | None:
    """The corners of the longest and then widest strip along a path that keeps clear of the skew lines."""
    for start, half in product(range(count // 2), (2, 1)):
        low, high = size * np.array([start, -half]), size * np.array([count, half])
        if shapely.box(*low, *high).distance(skew) > size / 3:
            return low, high
    return None


def frame_lines(face: CadFace, grids: Grids, field: SizeField) -> Floats:
    """(n, 2, 3): lines of the unrefined grid that fence off the parts of a rectangle that must be finer."""
    rectangle, along, across = face.rectangle, grids.lines[face.tag, 0], grids.lines[face.tag, 1]
    assert rectangle
    nodes = np.stack(np.meshgrid(along, across, indexing="ij"), axis=-1)
    finer = field.least(rectangle.origin, rectangle.axes, nodes[:-1, :-1], nodes[1:, 1:]) < field.size
    lines = []
    for (band,) in ndimage.find_objects(np.asarray(ndimage.label(finer.any(axis=1))[0])):  # pyright: ignore
        ends = (band.start, band.stop)
        lines += [[nodes[i, 0], nodes[i, -1]] for i in ends if 0 < i < len(along) - 1]
        steps = np.flatnonzero(np.diff(finer[band].any(axis=0))) + 1
        lines += [[nodes[ends[0], j], nodes[ends[1], j]] for j in steps]
    return rectangle.at(np.reshape(lines, (-1, 2, 2)))


def _edges_of(plate: int, topology: Topology) -> list[Edge]:
    return list({edge.tag: edge for face in topology.faces if face.plate == plate for edge in face.edges}.values())


def _segments(edge: Edge) -> Floats:
    points = edge.at(np.linspace(0, 1, 33 if edge.arc else 2))
    return np.stack([points[:-1], points[1:]], axis=1)


def _distance(edge: Edge, point: Floats) -> float:
    return float(distances_to(_segments(edge), point).min())


def _snap(position: float, existing: Floats, within: float) -> float:
    gaps = abs(existing - position)
    return float(existing[gaps.argmin()]) if gaps.min(initial=np.inf) <= within else position
