"""Lines imprinted around a refined point: a regular patch on it, and a frame that keeps the rest regular."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from ..core._arrays import Floats, unit
from ._grids import Grids
from ._outline import TOLERANCE
from ._plate import Plate
from ._sizing import PATCH_ELEMENTS, MeshSettings, Refinement, SizeField
from ._topology import Edge, Face, Topology

# Next to a curved edge, this many elements to its radius.
ELEMENTS_PER_RADIUS = 20


def refined_size(
    refinement: Refinement, plate: Plate, topology: Topology, settings: MeshSettings, size: float
) -> float:
    """The size asked for; else the plate's thickness, or less on a thick plate, near a corner or near a tight curve."""
    if asked := refinement.size or settings.probe_size:
        return min(asked, size)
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
    """(n, 2, 3): the sides of a rectangle about each point, aligned with the nearest weld or edge.

    A point near a curve or a skew edge gets none, as it would leave slivers.
    """
    lines = np.empty((0, 2, 3))
    for refinement, size in zip(refinements, field.sizes, strict=True):
        plate, point = plates[refinement.plate], np.array(refinement.point)
        edges = sorted(_edges_of(refinement.plate, topology), key=lambda edge: _distance(edge, point))
        straight = [edge for edge in edges if not edge.arc]
        first = straight[0].direction if straight else plate._axes[0]
        axes = np.array([first, unit(np.cross(plate._axes[2], first))])

        reach = (PATCH_ELEMENTS + 1) * size
        near = [edge for edge in edges if _distance(edge, point) < reach * np.sqrt(2)]
        if any(edge.arc for edge in near):
            continue
        earlier = lines[_segment_distances(lines, point) < reach * np.sqrt(2)]
        in_plane = earlier[(abs(plate._height(earlier)) < TOLERANCE).all(axis=1)]
        flat = (np.concatenate([np.reshape([edge.ends for edge in near], (-1, 2, 3)), in_plane]) - point) @ axes.T
        if (abs(flat[:, 1] - flat[:, 0]).min(axis=1) > TOLERANCE).any():
            continue

        # A side that falls close to an existing line or vertex moves onto it.
        existing = np.concatenate([flat, (earlier - point) @ axes.T]).reshape(-1, 2)
        low, high = (
            [_snap(sign * PATCH_ELEMENTS * size, existing[:, axis], size) for axis in (0, 1)] for sign in (-1, 1)
        )
        corners = point + np.array([low, [high[0], low[1]], high, [low[0], high[1]]]) @ axes
        sides = [plate._clip(start, end) for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True)]
        lines = np.concatenate([lines, *sides])
    return lines


def frame_lines(face: Face, grids: Grids, field: SizeField) -> Floats:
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


def _distance(edge: Edge, point: Floats) -> float:
    points = edge.at(np.linspace(0, 1, 33 if edge.arc else 2))
    return float(_segment_distances(np.stack([points[:-1], points[1:]], axis=1), point).min())


def _segment_distances(segments: Floats, point: Floats) -> Floats:
    start, along = segments[:, 0] - point, segments[:, 1] - segments[:, 0]
    shares = np.clip(-np.sum(start * along, axis=1) / np.sum(along * along, axis=1), 0, 1)
    return np.linalg.norm(start + shares[:, None] * along, axis=1)


def _snap(position: float, existing: Floats, within: float) -> float:
    gaps = abs(existing - position)
    return float(existing[gaps.argmin()]) if gaps.min(initial=np.inf) <= within else position
