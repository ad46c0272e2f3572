"""A finer mesh from a coarser one, by halving element sides. The old nodes stay, so results change smoothly."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from ...core.arrays import Bools, Floats, Ints, unit
from ..plates.outline import TOLERANCE, Arc
from ..plates.plate import Plate
from .cells import QUADRILATERAL, TRIANGLE
from .mesh import Mesh

# How an element is divided, by which of its sides are halved. Points are numbered: the corners, then the middles of
# the sides that start at them, then the centre. Every other case is one of these, turned.
_QUADRILATERAL = {
    (): [(0, 1, 2, 3)],
    (0,): [(0, 4, 8, 3), (4, 1, 2, 8), (8, 2, 3, 3)],
    (0, 1): [(4, 1, 5, 8), (0, 4, 8, 3), (8, 5, 2, 3)],
    (0, 2): [(0, 4, 6, 3), (4, 1, 2, 6)],
    (0, 1, 2): [(4, 1, 5, 8), (8, 5, 2, 6), (0, 4, 8, 3), (8, 6, 3, 3)],
    (0, 1, 2, 3): [(0, 4, 8, 7), (4, 1, 5, 8), (8, 5, 2, 6), (7, 8, 6, 3)],
}
_TRIANGLE = {
    (): [(0, 1, 2, 2)],
    (0,): [(0, 3, 2, 2), (3, 1, 2, 2)],
    (0, 1): [(3, 1, 4, 4), (0, 3, 4, 2)],
    (0, 1, 2): [(0, 3, 6, 5), (3, 1, 4, 6), (6, 4, 2, 5)],
}
_DIVISIONS_BY_SHAPE = {QUADRILATERAL: _QUADRILATERAL, TRIANGLE: _TRIANGLE}
# Degrees. No chord that the mesher lays turns further, with room for its rounding of sizes.
_WIDEST_CHORD = 35


def near(mesh: Mesh, points: Floats, reach: float | None) -> Bools:
    """The elements within `reach` of the points (k, 3); all, if there is no reach."""
    if reach is None:
        return np.ones(mesh.element_count, bool)
    return KDTree(np.reshape(points, (-1, 3))).query(mesh.centres)[0] <= reach + mesh.radii


def halved(mesh: Mesh, chosen: Bools, times: int, plates: Sequence[Plate] = ()) -> Mesh:
    """Halve the chosen elements so many times, and divide their neighbours to fit. Nodes follow the plates' arcs."""
    if not times or not chosen.any():
        return mesh
    arcs = arcs_of(plates)
    for _ in range(times):
        mesh, parent = halve_once(mesh, chosen, arcs)
        # The zone shrinks by a row, or the elements that were divided to fit would be divided again into needles.
        border = np.zeros(len(mesh.nodes), bool)
        border[mesh.corners[~chosen[parent]]] = True
        chosen = np.asarray(~border[mesh.corners].any(axis=1))
    return mesh


def arcs_of(plates: Sequence[Plate]) -> list[Arc]:
    loops = [loop for plate in plates for loop in (plate.outline, *plate.holes)]
    return [Arc.through(a, middle, b) for loop in loops for a, middle, b in loop.sides() if middle]


def halve_once(mesh: Mesh, chosen: Bools, arcs: Sequence[Arc]) -> tuple[Mesh, Ints]:
    """The new mesh, and the parent of each of its elements."""
    edges, count = mesh.edges, len(mesh.nodes)
    split = edges.elements @ chosen > 0
    middles = mesh.nodes[edges.nodes].mean(axis=1)
    # Only a free edge or a weld can be curved.
    curved = np.flatnonzero(split & ~mesh.is_smooth)
    bulges = np.zeros_like(middles)
    bulges[curved] = bulges_of(mesh.nodes[edges.nodes[curved]], arcs)
    keys = edges.nodes[:, 0] * count + edges.nodes[:, 1]

    centres, children, parents = mesh.centres.copy(), [], []
    for block in mesh.blocks():
        elements = block.elements
        corners = block.corners
        width, ahead = corners.shape[1], np.roll(corners, -1, axis=1)
        sides = np.searchsorted(keys, np.minimum(corners, ahead).astype(np.int64) * count + np.maximum(corners, ahead))
        centres[elements] += bulges[sides].sum(axis=1) / 2
        for halves, pieces in _DIVISIONS_BY_SHAPE[block.shape].items():
            wanted = np.isin(np.arange(width), halves)
            for turn in {np.roll(wanted, turn).tobytes(): turn for turn in range(width)[::-1]}.values():
                rows = (split[sides] == np.roll(wanted, turn)).all(axis=1)
                turned = [np.roll(numbers[rows], -turn, axis=1) for numbers in (corners, count + sides)]
                points = np.column_stack([*turned, count + len(middles) + elements[rows]])
                children.append(points[:, pieces].reshape(-1, 4))
                parents.append(elements[rows].repeat(len(pieces)))
    parent = np.concatenate(parents)
    order = np.argsort(parent, kind="stable")
    used, corners = np.unique(np.concatenate(children)[order], return_inverse=True)
    nodes = np.concatenate([mesh.nodes, middles + bulges, centres])[used]
    return replace(mesh, nodes=nodes, corners=corners.reshape(-1, 4), part=mesh.part[parent[order]]), parent[order]


def bulges_of(ends: Floats, arcs: Sequence[Arc]) -> Floats:
    """For edges (k, 2, 3): from each one's middle to the arc that it is a chord of, if any."""
    bulges = np.zeros((len(ends), 3))
    tree = KDTree(ends.mean(axis=1))
    for arc in arcs:
        rows = np.array(tree.query_ball_point(arc.centre, arc.radius + 3 * TOLERANCE), dtype=int)
        axes = np.array([arc.first, arc.second]) / arc.radius
        offsets = ends[rows] - arc.centre
        flat = offsets @ axes.T
        middle = flat.mean(axis=1)
        on = (
            (np.linalg.norm(offsets - flat @ axes, axis=2) < 3 * TOLERANCE).all(axis=1)
            & (abs(np.linalg.norm(flat, axis=2) - arc.radius) < 3 * TOLERANCE).all(axis=1)
            & (np.arctan2(middle[:, 1], middle[:, 0]) % (2 * np.pi) < arc.angle)
            & (np.linalg.norm(middle, axis=1) > arc.radius * np.cos(np.radians(_WIDEST_CHORD / 2)))
        )
        bulges[rows[on]] = (arc.radius * unit(middle[on]) - middle[on]) @ axes
    return bulges
