"""Points found on a mesh."""

from dataclasses import dataclass
from itertools import chain

import numpy as np
from scipy.spatial import KDTree

from ...core.arrays import Floats, Ints
from .cells import counted_corners, mean_over_corners
from .mesh import Mesh


@dataclass(frozen=True, eq=False)
class Located:
    elements: Ints  # (k,)
    nearest: Floats  # (k, 3), the point of that element
    gaps: Floats  # (k,)


def nearest_on(mesh: Mesh, elements: Ints, points: Floats) -> Located:
    """For each element, its point nearest to the point (3,), or to its own one of the points (k, 3)."""
    points = np.broadcast_to(points, (len(elements), 3))
    corners = mesh.nodes[mesh.corners[elements]] - points[:, None]
    sides = np.roll(corners, -1, axis=1) - corners
    shares = np.clip(-np.sum(corners * sides, axis=2) / np.maximum(np.sum(sides * sides, axis=2), 1e-30), 0, 1)
    on_sides = corners + shares[..., None] * sides
    on_edge = on_sides[np.arange(len(elements)), np.linalg.norm(on_sides, axis=2).argmin(axis=1)]
    normals = mesh.normals[elements]
    inside = (np.einsum("mki,mi->mk", np.cross(corners, sides), normals) >= 0).all(axis=1)
    on_face = normals * np.sum(mean_over_corners(corners) * normals, axis=1, keepdims=True)
    # A warped element's sides lie off its mean plane, so they can be the nearer.
    inside &= np.linalg.norm(on_face, axis=1) <= np.linalg.norm(on_edge, axis=1)
    offsets = np.where(np.reshape(inside, (-1, 1)), on_face, on_edge)
    return Located(elements, points + offsets, np.linalg.norm(offsets, axis=1))


def candidates(mesh: Mesh, elements: Ints, points: Floats) -> tuple[Ints, Ints]:
    """Pairs of a point's index and an element that may hold it. Every point is in at least one pair."""
    centres, radii = mesh.centres[elements], mesh.radii[elements]
    within = KDTree(points).query_ball_point(centres, 1.05 * radii)
    point = np.r_[np.fromiter(chain.from_iterable(within), int), np.arange(len(points))]
    element = np.r_[np.repeat(np.arange(len(elements)), list(map(len, within))), KDTree(centres).query(points)[1]]
    return point, elements[element]


def locate(mesh: Mesh, elements: Ints, points: Floats) -> Located:
    """For each of the points (k, 3), the nearest of the elements."""
    point, element = candidates(mesh, elements, points)
    found = nearest_on(mesh, element, points[point])
    order = np.lexsort((found.gaps, point))
    best = order[np.searchsorted(point[order], np.arange(len(points)))]
    return Located(element[best], found.nearest[best], found.gaps[best])


def corner_weights(mesh: Mesh, found: Located) -> Floats:
    """(k, width) that interpolate from an element's corners: Wachspress's, which are bilinear on a parallelogram.

    They are zero where an outline only repeats its last corner.
    """
    corners = mesh.nodes[counted_corners(mesh.corners[found.elements])] - found.nearest[:, None]
    normals = mesh.normals[found.elements]
    ahead, back = np.roll(corners, -1, axis=1), np.roll(corners, 1, axis=1)
    fans = np.einsum("mki,mi->mk", np.cross(corners, ahead), normals)
    turns = np.einsum("mki,mi->mk", np.cross(ahead - corners, back - corners), normals)
    quads = turns * np.roll(fans, -1, axis=1) * np.roll(fans, -2, axis=1)
    weights = np.where(mesh.is_quad[found.elements, None], quads, fans[:, [1, 3, 0, 2]])
    width = mesh.corners.shape[1]
    return np.pad(weights / weights.sum(axis=1, keepdims=True), ((0, 0), (0, width)))[:, :width]
