"""Points that coincide, merged into one."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ...core.arrays import Floats, Ints
from .outline import TOLERANCE, without_rounding_noise


def merge_points(points: Floats, within: float = 2.5 * TOLERANCE) -> tuple[Floats, Ints]:
    """Merge the points (n, 3) that lie no more than `within` mm apart. The first of them gives the coordinates.

    Returns:
        The distinct points (k, 3) in the order in which they first come, and the index (n,) of each given point
        among them.
    """
    close_pairs = KDTree(points).query_pairs(within, output_type="ndarray")
    cluster_of_point = connected_pieces(len(points), close_pairs[:, 0], close_pairs[:, 1])
    _, first_of_cluster, merged_indices = np.unique(cluster_of_point, return_index=True, return_inverse=True)
    return without_rounding_noise(points[first_of_cluster]), merged_indices


def connected_pieces(count: int, start: Ints, end: Ints) -> Ints:
    """The connected components of a graph: for each vertex (count,), the number of the piece that it belongs to.

    Args:
        count: The number of vertices, which may stand for points, elements or plates.
        start: (joins,), the vertex at one end of each join.
        end: (joins,), the vertex at its other end.
    """
    graph = sparse.coo_array((np.ones(len(start), bool), (start, end)), shape=(count, count))
    _, piece_of_vertex = connected_components(graph, directed=False)
    return piece_of_vertex
