"""A finer mesh from a coarser one, by halving element sides. The old nodes stay, so results change smoothly."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ...core.arrays import Bools, Floats, Ints, unit_vectors
from ..plates.outline import TOLERANCE, Arc
from ..plates.plate import Plate
from .cells import QUADRILATERAL, TRIANGLE, CellBlock
from .mesh import Mesh

# The corners of an element's children, for each set of its sides that can be halved. Every other set is one of these,
# turned. Side i starts at corner i. A child that repeats its last corner is a triangle. The points are numbered so:
#
#     3 - 6 - 2          2
#     |       |         / \
#     7   8   5        5 6 4
#     |       |       /     \
#     0 - 4 - 1      0 - 3 - 1
_QUADRILATERAL_DIVISIONS = {
    (): [(0, 1, 2, 3)],
    (0,): [(0, 4, 8, 3), (4, 1, 2, 8), (8, 2, 3, 3)],
    (0, 1): [(4, 1, 5, 8), (0, 4, 8, 3), (8, 5, 2, 3)],
    (0, 2): [(0, 4, 6, 3), (4, 1, 2, 6)],
    (0, 1, 2): [(4, 1, 5, 8), (8, 5, 2, 6), (0, 4, 8, 3), (8, 6, 3, 3)],
    (0, 1, 2, 3): [(0, 4, 8, 7), (4, 1, 5, 8), (8, 5, 2, 6), (7, 8, 6, 3)],
}
_TRIANGLE_DIVISIONS = {
    (): [(0, 1, 2, 2)],
    (0,): [(0, 3, 2, 2), (3, 1, 2, 2)],
    (0, 1): [(3, 1, 4, 4), (0, 3, 4, 2)],
    (0, 1, 2): [(0, 3, 6, 5), (3, 1, 4, 6), (6, 4, 2, 5)],
}
_DIVISIONS_BY_SHAPE = {QUADRILATERAL: _QUADRILATERAL_DIVISIONS, TRIANGLE: _TRIANGLE_DIVISIONS}
# Degrees. None of the mesher's chords spans more of its arc. This leaves room for the mesher's rounding of sizes.
_WIDEST_CHORD = 35
# mm. A node that is nearer than this to an arc lies on it.
_ON_ARC = 3 * TOLERANCE


class _Children(NamedTuple):
    """Some elements of the finer mesh."""

    corners: Ints  # (k, 4)
    parents: Ints  # (k,), the element of the coarser mesh that each is a part of


def elements_near(mesh: Mesh, points: Floats, reach: float | None) -> Bools:
    """For each element, whether it lies within `reach` mm of one of the points (k, 3). All do if `reach` is None."""
    if reach is None:
        return np.ones(mesh.element_count, bool)
    distances, _ = KDTree(np.reshape(points, (-1, 3))).query(mesh.centres)
    return distances <= reach + mesh.radii


def halved(mesh: Mesh, chosen: Bools, times: int, plates: Sequence[Plate] = ()) -> Mesh:
    """Halve the sides of some elements several times, and divide their neighbours to fit.

    Args:
        mesh: The coarser mesh.
        chosen: (elements,), whether each element is to be halved.
        times: How many times.
        plates: The plates that were meshed. New nodes on their curved edges are put on the arcs.
    """
    if not times or not chosen.any():
        return mesh
    arcs = arcs_of(plates)
    for _ in range(times):
        mesh, parents = halve_once(mesh, chosen, arcs)
        # The zone shrinks by a row. Otherwise the elements that were divided to fit would be divided into needles.
        is_outside_zone = ~chosen[parents]
        is_outside_node = np.zeros(len(mesh.nodes), bool)
        is_outside_node[mesh.corners[is_outside_zone]] = True
        chosen = np.asarray(~is_outside_node[mesh.corners].any(axis=1))
    return mesh


def arcs_of(plates: Sequence[Plate]) -> list[Arc]:
    """All curved sides of the plates' outlines and holes."""
    loops = [loop for plate in plates for loop in (plate.outline, *plate.holes)]
    sides = [side for loop in loops for side in loop.sides()]
    return [Arc.through(side.start, side.middle, side.end) for side in sides if side.middle]


def halve_once(mesh: Mesh, chosen: Bools, arcs: Sequence[Arc]) -> tuple[Mesh, Ints]:
    """Halve the sides of the chosen elements once, and divide their neighbours to fit.

    Args:
        mesh: The coarser mesh.
        chosen: (elements,), whether each element is to be halved.
        arcs: The new node of an edge that is a chord of one of these is put on that arc.

    Returns:
        The finer mesh, and for each of its elements the element of the coarser mesh that it is a part of.
    """
    edges = mesh.edges
    is_halved = edges.elements @ chosen > 0
    # Only a free edge or a weld can be curved.
    may_be_curved = is_halved & ~mesh.is_smooth
    bulges = np.zeros((len(edges.nodes), 3))
    bulges[may_be_curved] = bulges_of(mesh.nodes[edges.nodes[may_be_curved]], arcs)
    middles = mesh.nodes[edges.nodes].mean(axis=1) + bulges

    centres = mesh.centres.copy()
    children: list[_Children] = []
    for block in mesh.blocks():
        side_edges = _edges_of_sides(mesh, block.corners)
        centres[block.elements] += bulges[side_edges].sum(axis=1) / 2
        children += _divide(mesh, block, side_edges, is_halved)

    parents = np.concatenate([group.parents for group in children])
    order = np.argsort(parents, kind="stable")
    parents = parents[order]
    corner_points = np.concatenate([group.corners for group in children])[order]
    used_points, corners = np.unique(corner_points, return_inverse=True)
    nodes = np.concatenate([mesh.nodes, middles, centres])[used_points]
    return replace(mesh, nodes=nodes, corners=corners.reshape(-1, 4), part=mesh.part[parents]), parents


def _edges_of_sides(mesh: Mesh, corners: Ints) -> Ints:
    """The numbers (m, k) of the mesh's edges that start at each of some elements' corners (m, k)."""
    # Each pair of nodes is made one number. The mesh's edges are sorted by it.
    node_count = len(mesh.nodes)
    edge_keys = mesh.edges.nodes[:, 0] * node_count + mesh.edges.nodes[:, 1]
    next_corners = np.roll(corners, -1, axis=1)
    lower = np.minimum(corners, next_corners).astype(np.int64)
    higher = np.maximum(corners, next_corners)
    return np.searchsorted(edge_keys, lower * node_count + higher)


def _divide(mesh: Mesh, block: CellBlock, side_edges: Ints, is_edge_halved: Bools) -> Iterator[_Children]:
    """The children of a block's elements, whose sides are the edges `side_edges` (m, k).

    Their corners count through the old nodes, then the middles of all edges, and then the centres of all elements.
    """
    first_middle = len(mesh.nodes)
    first_centre = first_middle + len(is_edge_halved)
    is_side_halved = is_edge_halved[side_edges]
    side_count = block.shape.corner_count
    for halved_sides, child_corners in _DIVISIONS_BY_SHAPE[block.shape].items():
        pattern = np.isin(np.arange(side_count), halved_sides)
        for turn in range(side_count):
            turned_pattern = np.roll(pattern, turn)
            if turn > 0 and np.array_equal(turned_pattern, pattern):
                break  # The pattern is symmetric, so further turns only repeat the earlier ones.
            has_pattern = (is_side_halved == turned_pattern).all(axis=1)
            elements = block.elements[has_pattern]
            corners = np.roll(block.corners[has_pattern], -turn, axis=1)
            middles = first_middle + np.roll(side_edges[has_pattern], -turn, axis=1)
            points = np.column_stack([corners, middles, first_centre + elements])
            yield _Children(points[:, child_corners].reshape(-1, 4), elements.repeat(len(child_corners)))


def bulges_of(ends: Floats, arcs: Sequence[Arc]) -> Floats:
    """The vector (k, 3) from the middle of each edge to the arc that it is a chord of, in mm.

    Args:
        ends: (k, 2, 3), the two ends of each edge.
        arcs: An edge that is a chord of none of these gets zero.
    """
    bulges = np.zeros((len(ends), 3))
    middle_tree = KDTree(ends.mean(axis=1))
    for arc in arcs:
        near_edges = np.array(middle_tree.query_ball_point(arc.centre, arc.radius + _ON_ARC), dtype=int)
        axes = np.array([arc.first, arc.second]) / arc.radius
        from_centre = ends[near_edges] - arc.centre
        flat_ends = from_centre @ axes.T
        flat_middles = flat_ends.mean(axis=1)

        is_in_plane = (np.linalg.norm(from_centre - flat_ends @ axes, axis=2) < _ON_ARC).all(axis=1)
        is_on_circle = (abs(np.linalg.norm(flat_ends, axis=2) - arc.radius) < _ON_ARC).all(axis=1)
        middle_angles = np.arctan2(flat_middles[:, 1], flat_middles[:, 0]) % (2 * np.pi)
        is_short = np.linalg.norm(flat_middles, axis=1) > arc.radius * np.cos(np.radians(_WIDEST_CHORD / 2))
        is_chord = is_in_plane & is_on_circle & (middle_angles < arc.angle) & is_short

        chord_middles = flat_middles[is_chord]
        bulges[near_edges[is_chord]] = (arc.radius * unit_vectors(chord_middles) - chord_middles) @ axes
    return bulges
