"""Coincident points made one."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ...core.arrays import Floats, Ints
from .outline import TOLERANCE


def merge_points(points: Floats, within: float = 2.5 * TOLERANCE) -> tuple[Floats, Ints]:
    """The distinct points in the order that they first come, and the index among them of each given one."""
    start, end = KDTree(points).query_pairs(within, output_type="ndarray").T
    _, first, index = np.unique(pieces_of(len(points), start, end), return_index=True, return_inverse=True)
    return points[first].round(9) + 0.0, index


def pieces_of(count: int, start: Ints, end: Ints) -> Ints:
    """For each of `count` things, the number of the piece that the joins from `start` to `end` put it in."""
    graph = sparse.coo_array((np.ones(len(start), bool), (start, end)), shape=(count, count))
    return connected_components(graph, directed=False)[1]
