"""Finds the places where a weld stops, and those where a free edge starts. Each is a detail of its own."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ...core.arrays import Bools, Floats, Ints, unit_vectors
from ...geometry import Mesh
from ...solvers.analyses.singular import reentrant_nodes
from .pieces import Pieces, cosines_between
from .toes import ATTACHMENT_END, EDGE_AT_A_WELD, END_AT_A_CUTOUT, FREE_EDGES, SHARP_CORNER, Toes

# Two elements that differ by less than about 11° lie in one plane.
_COSINE_IN_ONE_PLANE = 0.98
# Beyond a weld's end, an element continues the plate if it folds by less than about 32°.
_COSINE_OF_A_CONTINUED_PLATE = 0.85
# An element lies ahead of a weld's end if its centre is within about 73° of the weld's direction.
_COSINE_AHEAD = 0.3
_NO_ELEMENT = -1


def weld_ends(mesh: Mesh, toes: Toes, pieces: Pieces) -> Toes:
    """A toe at each place where a weld stops on a plate that goes on.

    It is read at the centre of the element that lies most directly ahead of the weld.

    Args:
        mesh: The mesh.
        toes: The toes along all welds and free edges.
        pieces: The piece that each element belongs to.
    """
    last_toes, end_positions = _last_toes_of_welds(mesh, toes, pieces)
    end_nodes = toes.nodes[last_toes, end_positions]
    previous_nodes = toes.nodes[last_toes, 1 - end_positions]
    directions = np.empty((0, 3))
    if len(last_toes):
        directions = unit_vectors(mesh.nodes[end_nodes] - mesh.nodes[previous_nodes])
    elements, plate_goes_on = _elements_ahead(mesh, end_nodes, directions, toes.element[last_toes])

    last_toes = last_toes[plate_goes_on]
    end_nodes = end_nodes[plate_goes_on]
    elements = elements[plate_goes_on]
    directions = directions[plate_goes_on]
    normals = mesh.normals[elements]
    out_of_plane = normals * np.sum(directions * normals, axis=1, keepdims=True)
    end_count = len(last_toes)
    return Toes(
        points=mesh.centres[elements],
        weld_points=mesh.nodes[end_nodes],
        inward=unit_vectors(directions - out_of_plane),
        element=elements,
        other_element=toes.other_element[last_toes],
        kind=np.where(toes.kind[last_toes] == "trough to diaphragm", END_AT_A_CUTOUT, ATTACHMENT_END),
        runs_through=np.ones(end_count, bool),
        nodes=np.column_stack([end_nodes, end_nodes]),
        line=np.arange(end_count),
        on_open_stiffener=np.zeros(end_count, bool),
    )


def _last_toes_of_welds(mesh: Mesh, toes: Toes, pieces: Pieces) -> tuple[Ints, Ints]:
    """For each node at which a weld stops, in rising order: a toe that ends there, and which of its two nodes it is."""
    is_at_an_angle = cosines_between(mesh, toes.element, toes.other_element) < _COSINE_IN_ONE_PLANE
    weld_toes = np.flatnonzero(toes.runs_through & is_at_an_angle)

    # A weld stops where nothing but its own two toes come to a node on that plate. A butt weld may pass by.
    is_counted = is_at_an_angle | np.isin(toes.kind, FREE_EDGES)
    meeting_counts = _count_toes_at_nodes(mesh, toes, pieces, is_counted)
    rows, end_positions = np.nonzero(meeting_counts[weld_toes] == 2)
    last_toes = weld_toes[rows]
    _, one_for_each_node = np.unique(toes.nodes[last_toes, end_positions], return_index=True)
    return last_toes[one_for_each_node], end_positions[one_for_each_node]


def _count_toes_at_nodes(mesh: Mesh, toes: Toes, pieces: Pieces, is_counted: Bools) -> np.ndarray:
    """(toes, 2): at both nodes of each toe, the number of counted toes on the same plate. That may include itself."""
    end_count = 2 * toes.count
    entries = (np.ones(end_count), (np.arange(end_count), toes.nodes.ravel()))
    node_of_end = sparse.csr_array(entries, shape=(end_count, len(mesh.nodes)))
    # These are all pairs of toes' ends that share a node.
    end, other_end = (node_of_end @ node_of_end.T).nonzero()
    other_toe = other_end // 2
    element = toes.element[end // 2]
    other_element = toes.element[other_toe]

    in_one_piece = pieces.number[element] == pieces.number[other_element]
    in_one_plane = cosines_between(mesh, element, other_element) > _COSINE_IN_ONE_PLANE
    pair_is_counted = (in_one_piece | in_one_plane) & is_counted[other_toe]
    return np.bincount(end, pair_is_counted, minlength=end_count).reshape(-1, 2)


def _elements_ahead(mesh: Mesh, end_nodes: Ints, directions: Floats, plate_elements: Ints) -> tuple[Ints, Bools]:
    """For each end of a weld: the element that lies most directly ahead, and whether the plate goes on there.

    Args:
        mesh: The mesh.
        end_nodes: (ends,), in rising order.
        directions: (ends, 3), the unit vector in which each weld would go on.
        plate_elements: (ends,), an element of the plate that each weld lies on.
    """
    candidates, corners = np.nonzero(np.isin(mesh.corners, end_nodes))
    end_index = np.searchsorted(end_nodes, mesh.corners[candidates, corners])
    towards_centres = unit_vectors(mesh.centres[candidates] - mesh.nodes[end_nodes[end_index]])
    cosines_ahead = np.sum(towards_centres * directions[end_index], axis=1)
    continues_plate = cosines_between(mesh, candidates, plate_elements[end_index]) > _COSINE_OF_A_CONTINUED_PLATE
    cosines_ahead = np.where(continues_plate, cosines_ahead, 0.0)

    # The candidates are written from worst to best, so each end keeps its best one.
    worst_to_best = np.argsort(cosines_ahead, kind="stable")
    best = np.zeros(len(end_nodes), int)
    best[end_index[worst_to_best]] = worst_to_best
    return candidates[best], cosines_ahead[best] > _COSINE_AHEAD


def edge_ends(mesh: Mesh, toes: Toes) -> Toes:
    """A toe at each place where a free edge starts, from a weld or from a re-entrant corner.

    It is read on the first mesh edge from there. The stress along the free edge acts across such a toe.

    Args:
        mesh: The mesh.
        toes: The toes along all welds and free edges.
    """
    is_free = np.isin(toes.kind, FREE_EDGES)
    # At each node of a weld, these hold an element of each of two plates that meet there.
    weld_nodes = toes.nodes[~is_free]
    first_by_node = np.full(len(mesh.nodes), _NO_ELEMENT)
    first_by_node[weld_nodes] = toes.element[~is_free, None]
    second_by_node = np.full(len(mesh.nodes), _NO_ELEMENT)
    second_by_node[weld_nodes] = toes.other_element[~is_free, None]

    # These two are (toes, 2), for the two nodes of each toe.
    sharp_nodes = reentrant_nodes(mesh, np.unique(toes.nodes[is_free]), by_edges=True)
    is_sharp = np.isin(toes.nodes, sharp_nodes)
    is_on_weld = first_by_node[toes.nodes] != _NO_ELEMENT

    rows, start_positions = np.nonzero(is_free[:, None] & (is_sharp | is_on_weld))
    first_toes = toes.picked(rows)
    start_nodes = toes.nodes[rows, start_positions]
    next_nodes = toes.nodes[rows, 1 - start_positions]
    first_is_same_plate = mesh.part[first_by_node[start_nodes]] == mesh.part[first_toes.element]
    welded_elements = np.where(first_is_same_plate, second_by_node[start_nodes], first_by_node[start_nodes])
    return replace(
        first_toes,
        weld_points=mesh.nodes[start_nodes],
        inward=unit_vectors(mesh.nodes[next_nodes] - mesh.nodes[start_nodes]),
        other_element=np.where(welded_elements == _NO_ELEMENT, first_toes.element, welded_elements),
        kind=np.where(is_sharp[rows, start_positions], SHARP_CORNER, EDGE_AT_A_WELD),
        runs_through=np.ones(len(rows), bool),
        line=np.arange(len(rows)),
    )
