"""The stresses at the elements' corners, with the peaks at singular points averaged over a width.

At a singular point the stress has no limit as the mesh is refined. A corner within half the width of such a point
takes the mean of the integration points within half the width of it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from ....core.arrays import Floats, Ints, Sparse
from ....geometry import Mesh
from ....geometry.meshing.cells import mean_over_corners, padded
from ....solvers.elements.batches import element_batches
from ...stress.fields import PointStresses

# In place of a cause's index, at a corner that is near no singular point.
NOT_SINGULAR = -1


@dataclass(frozen=True, eq=False)
class CornerExtrapolation:
    """Two matrices (elements * corners, elements * points) from the integration points to the elements' corners.

    Attributes:
        raw: Each element's own extrapolation.
        averaged: The same, except that a corner near a singular point takes the mean around that point.
        cause_indices: (elements, corners), the cause of each corner's nearest singular point, or NOT_SINGULAR.
        causes: What makes a point singular, in words, by that index.
    """

    raw: Sparse
    averaged: Sparse
    cause_indices: Ints
    causes: tuple[str, ...]

    def averaged_at_centres(self, stresses: Floats) -> Floats:
        """The mean (cases, elements, 3) of the averaged corners, from stresses (cases, elements, points, 3)."""
        by_case = []
        for at_points in stresses:
            at_corners = self.averaged @ at_points.reshape(-1, 3)
            by_case.append(mean_over_corners(at_corners.reshape(*self.cause_indices.shape, 3)))
        return np.array(by_case)


class _Zones(NamedTuple):
    """A zone is one singular node, in one of the regions that touch it."""

    tree: KDTree  # of the zones' places, as `_places` gives them
    singular_corners: Ints  # the corners that lie on a singular node, counted through all elements
    zone_by_singular_corner: Ints


def corner_extrapolation(
    mesh: Mesh, at_points: PointStresses, *, regions: Ints, singular: Mapping[str, Ints], width: float
) -> CornerExtrapolation:
    """Build the matrices that give the stresses at the corners.

    Args:
        mesh: The whole mesh.
        at_points: Gives the places and the areas of the integration points.
        regions: The region of each element. No mean is taken across a region's border, because stress jumps there.
        singular: The singular nodes, by their cause.
        width: That of the mean, in mm.
    """
    element_count = mesh.element_count
    weights = _extrapolation_weights(mesh, point_count=at_points.areas.shape[1])
    raw = sparse.bsr_array((weights, np.arange(element_count), np.arange(element_count + 1))).tocsr()

    cause_by_node = np.full(len(mesh.nodes), NOT_SINGULAR)
    for cause_index, nodes in enumerate(singular.values()):
        cause_by_node[np.asarray(nodes, int)] = cause_index
    cause_by_corner = cause_by_node[mesh.corners.ravel()]
    singular_corners = np.flatnonzero(cause_by_corner != NOT_SINGULAR)
    if not len(singular_corners):
        return CornerExtrapolation(raw, raw, np.full(mesh.corners.shape, NOT_SINGULAR), ())

    corner_places = _places(mesh.nodes[mesh.corners], regions, width)
    zone_places, zone_indices = np.unique(corner_places[singular_corners], axis=0, return_inverse=True)
    zones = _Zones(KDTree(zone_places), singular_corners, zone_indices.ravel())
    cause_by_zone = np.zeros(len(zone_places), int)
    cause_by_zone[zones.zone_by_singular_corner] = cause_by_corner[singular_corners]
    means = _zone_means(zones, at_points, weights, regions=regions, width=width)

    # The rows of the zones' means are put below those of the corners, and each corner picks one row or the other.
    distances, nearest_zones = zones.tree.query(corner_places)
    is_in_zone = distances <= width / 2
    corner_count = len(corner_places)
    all_rows: Sparse = sparse.vstack([raw, means], format="csr")
    averaged = all_rows[np.where(is_in_zone, corner_count + nearest_zones, np.arange(corner_count))]
    cause_indices = np.where(is_in_zone, cause_by_zone[nearest_zones], NOT_SINGULAR)
    return CornerExtrapolation(raw, averaged, cause_indices.reshape(mesh.corners.shape), tuple(singular))


def _extrapolation_weights(mesh: Mesh, point_count: int) -> Floats:
    """(elements, corners, points), the weight of each integration point in the stress at each corner."""
    corner_count = mesh.corners.shape[1]
    weights = np.zeros((mesh.element_count, corner_count, point_count))
    for batch in element_batches(mesh, limit=None):
        extrapolation = batch.element_type.extrapolation
        weights[batch.elements, :, : batch.point_count] = padded(extrapolation[None], corner_count)
    return weights


def _places(points: Floats, regions: Ints, width: float) -> Floats:
    """Points (elements, k, 3) as rows (elements * k, 4). The fourth coordinate puts the regions ten widths apart."""
    separations = 10 * width * regions.repeat(points.shape[1])
    return np.column_stack([points.reshape(-1, 3), separations])


def _zone_means(zones: _Zones, at_points: PointStresses, weights: Floats, *, regions: Ints, width: float) -> Sparse:
    """The matrix (zones, elements * points) that gives each zone's mean, by area, over its integration points."""
    point_tree = KDTree(_places(at_points.points, regions, width))
    within_reach = zones.tree.sparse_distance_matrix(point_tree, width / 2, output_type="ndarray")

    # An element that is larger than the width still gives the point that is nearest to the node.
    # That is the point which weighs most in the extrapolation to it.
    _, corner_count, point_count = weights.shape
    elements, corners = np.divmod(zones.singular_corners, corner_count)
    nearest_points = point_count * elements + weights[elements, corners].argmax(axis=1)

    zone_indices = np.concatenate([within_reach["i"], zones.zone_by_singular_corner])
    point_indices = np.concatenate([within_reach["j"], nearest_points])
    zone_indices, point_indices = np.unique(np.column_stack([zone_indices, point_indices]), axis=0).T
    areas = at_points.areas.ravel()[point_indices]
    shares = areas / np.bincount(zone_indices, areas)[zone_indices]
    return sparse.csr_array((shares, (zone_indices, point_indices)), shape=(zones.tree.n, at_points.areas.size))
