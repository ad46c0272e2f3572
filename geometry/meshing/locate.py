"""Which element of a mesh holds a point, and how to interpolate there. Lengths are in mm."""

from dataclasses import dataclass
from itertools import chain

import numpy as np
from scipy.spatial import KDTree

from ...core.arrays import Floats, Ints
from .cells import counted_corners, mean_over_corners
from .mesh import Mesh

# An element may hold the points within this many times the distance from its centre to its furthest corner.
_SEARCH_RADIUS_FACTOR = 1.05


@dataclass(frozen=True, eq=False)
class Located:
    """Where some points lie on a mesh.

    Attributes:
        elements: (k,), an element for each point.
        nearest: (k, 3), the point of that element that is nearest to it.
        gaps: (k,), the distance between the two points.
    """

    elements: Ints
    nearest: Floats
    gaps: Floats


def nearest_on(mesh: Mesh, elements: Ints, points: Floats) -> Located:
    """Find the point of each element that is nearest to a given point.

    Args:
        mesh: The mesh.
        elements: (k,), the elements' numbers.
        points: One point (3,) for all the elements, or one for each (k, 3).
    """
    points = np.broadcast_to(points, (len(elements), 3))
    to_corners = mesh.nodes[mesh.corners[elements]] - points[:, None]
    sides = np.roll(to_corners, -1, axis=1) - to_corners
    normals = mesh.normals[elements]
    to_outline = _shortest_vectors_to_outlines(to_corners, sides)
    to_plane = normals * np.sum(mean_over_corners(to_corners) * normals, axis=1, keepdims=True)

    is_inside_outline = (_normal_components(np.cross(to_corners, sides), normals) >= 0).all(axis=1)
    # A warped element's sides lie off its mean plane, so they can be nearer than the plane.
    is_plane_nearer = np.linalg.norm(to_plane, axis=1) <= np.linalg.norm(to_outline, axis=1)
    is_nearest_in_plane = np.asarray(is_inside_outline & is_plane_nearer)
    to_nearest = np.where(is_nearest_in_plane[:, None], to_plane, to_outline)
    return Located(elements, nearest=points + to_nearest, gaps=np.linalg.norm(to_nearest, axis=1))


def _shortest_vectors_to_outlines(to_corners: Floats, sides: Floats) -> Floats:
    """The vector (k, 3) from a point to each outline, given those to its corners and along its sides (k, width, 3)."""
    squared_lengths = np.maximum(np.sum(sides * sides, axis=2), 1e-30)  # A side may have no length.
    shares = np.clip(-np.sum(to_corners * sides, axis=2) / squared_lengths, 0, 1)
    to_sides = to_corners + shares[..., None] * sides
    nearest_side = np.linalg.norm(to_sides, axis=2).argmin(axis=1)
    return to_sides[np.arange(len(to_sides)), nearest_side]


def _normal_components(vectors: Floats, normals: Floats) -> Floats:
    """The components (k, width) of vectors (k, width, 3) along each element's normal (k, 3)."""
    return np.einsum("mki,mi->mk", vectors, normals)


def candidates(mesh: Mesh, elements: Ints, points: Floats) -> tuple[Ints, Ints]:
    """Pair each of the points (k, 3) with those of the elements that may hold it.

    Returns:
        For each pair the index of its point, and then the number of its element. Every point is in at least one
        pair, because it is also paired with the element whose centre is nearest.
    """
    centres = mesh.centres[elements]
    points_by_element = KDTree(points).query_ball_point(centres, _SEARCH_RADIUS_FACTOR * mesh.radii[elements])
    point_counts = [len(point_indices) for point_indices in points_by_element]
    close_points = np.fromiter(chain.from_iterable(points_by_element), int)
    close_elements = np.repeat(elements, point_counts)
    _, nearest_centre = KDTree(centres).query(points)
    return np.r_[close_points, np.arange(len(points))], np.r_[close_elements, elements[nearest_centre]]


def locate(mesh: Mesh, elements: Ints, points: Floats) -> Located:
    """For each of the points (k, 3), find the nearest of the given elements, and the nearest point on it."""
    point_of_pair, element_of_pair = candidates(mesh, elements, points)
    pairs = nearest_on(mesh, element_of_pair, points[point_of_pair])
    # The pairs are sorted by their point and then by their gap, and the first pair of each point is taken.
    order = np.lexsort((pairs.gaps, point_of_pair))
    best_pair = order[np.searchsorted(point_of_pair[order], np.arange(len(points)))]
    return Located(element_of_pair[best_pair], pairs.nearest[best_pair], pairs.gaps[best_pair])


def corner_weights(mesh: Mesh, located: Located) -> Floats:
    """The weights (k, width) that interpolate from the corners of each element to its located point.

    They are Wachspress's coordinates, which are bilinear on a parallelogram. They are zero where an outline only
    repeats its last corner.
    """
    to_corners = mesh.nodes[counted_corners(mesh.corners[located.elements])] - located.nearest[:, None]
    to_next = np.roll(to_corners, -1, axis=1)
    to_previous = np.roll(to_corners, 1, axis=1)
    normals = mesh.normals[located.elements]
    # Twice the areas of two triangles: the point with each side, and each corner with its two neighbours.
    side_areas = _normal_components(np.cross(to_corners, to_next), normals)
    corner_areas = _normal_components(np.cross(to_next - to_corners, to_previous - to_corners), normals)

    # A corner's weight has the area of each side that does not touch it as a factor.
    quad_weights = corner_areas * np.roll(side_areas, -1, axis=1) * np.roll(side_areas, -2, axis=1)
    # A triangle's side 2 has no length and no area, so that side gives the repeated corner its zero.
    triangle_weights = side_areas[:, [1, 3, 0, 2]]
    weights = np.where(mesh.is_quad[located.elements, None], quad_weights, triangle_weights)
    weights = weights / weights.sum(axis=1, keepdims=True)

    width = mesh.corners.shape[1]
    with_zeros_after = np.pad(weights, ((0, 0), (0, width)))
    return with_zeros_after[:, :width]
