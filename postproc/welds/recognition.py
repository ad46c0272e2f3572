"""Finds every weld and free edge of a mesh, and gives each its class."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Bools, Ints
from ...geometry import Mesh, Plate
from ...geometry.meshing.halving import arcs_of, bulges_of
from ...geometry.meshing.joints import Joints
from ...geometry.plates.points import connected_pieces
from ...solvers import System
from .ends import edge_ends, weld_ends
from .pieces import Pieces, cosines_between
from .toes import EDGE_ENDS, Toes

# Plates of one name that fold by more than 35° are taken to be welded.
_COSINE_OF_SHARPEST_BEND = np.cos(np.radians(35))
# The class of a mesh edge that has nothing to check.
_NO_CLASS = ""


@dataclass(frozen=True, eq=False)
class _Sides:
    """A side is one element at one of its edges. Every array is (sides,).

    Attributes:
        edge: The mesh edge.
        element: The element.
        other_element: What it is joined to: an element at an angle if there is one, or else the element that it runs
            on into. At a free edge it is `element`.
        runs_through: Another element continues it beyond the edge, with no fold.
    """

    edge: Ints
    element: Ints
    other_element: Ints
    runs_through: Bools

    @classmethod
    def of(cls, joints: Joints) -> "_Sides":
        side_count = len(joints.edge)
        side, partner = joints.pairs
        is_straight = joints.is_straight
        other_side = np.arange(side_count)
        other_side[side[is_straight]] = partner[is_straight]
        other_side[side[~is_straight]] = partner[~is_straight]
        return cls(
            edge=joints.edge,
            element=joints.element,
            other_element=joints.element[other_side],
            runs_through=np.bincount(side[is_straight], minlength=side_count) > 0,
        )

    def count_by_edge(self, is_true: Bools) -> np.ndarray:
        """For each mesh edge, the number of its sides for which `is_true` (sides,) holds."""
        return np.bincount(self.edge, is_true)

    def any_by_edge(self, is_true: Bools) -> Bools:
        """For each mesh edge, whether `is_true` (sides,) holds for any of its sides."""
        return self.count_by_edge(is_true) > 0


def find_toes(system: System, plates: Sequence[Plate]) -> Toes:
    """The toes along all welds and free edges, then those at the welds' ends, and then those at the edges' ends.

    Args:
        system: The mesh on its supports. An edge that is held is not a free edge.
        plates: The plates that were meshed. On a curved edge the points lie on their arcs, not on the mesh's chords.
    """
    mesh = system.mesh
    pieces = Pieces.of(mesh, plates)
    along_lines = _toes_along_lines(system, plates, pieces)
    toes = along_lines.extended(weld_ends(mesh, along_lines, pieces))
    toes = toes.extended(edge_ends(mesh, along_lines))
    return replace(toes, on_open_stiffener=_may_be_on_open_stiffeners(toes, pieces))


def _toes_along_lines(system: System, plates: Sequence[Plate], pieces: Pieces) -> Toes:
    mesh = system.mesh
    joints = Joints(mesh)
    sides = _Sides.of(joints)
    class_by_edge = _edge_classes(system, sides, pieces)
    line_by_edge = _line_numbers(mesh.edges.nodes, class_by_edge)

    is_toe = class_by_edge[sides.edge] != _NO_CLASS
    edges = sides.edge[is_toe]
    nodes = mesh.edges.nodes[edges]
    points = joints.middles[edges]
    if len(edges):
        points = points + bulges_of(mesh.nodes[nodes], arcs_of(plates))
    return Toes(
        points=points,
        weld_points=points,
        inward=joints.inward[is_toe],
        element=sides.element[is_toe],
        other_element=sides.other_element[is_toe],
        kind=class_by_edge[edges],
        runs_through=sides.runs_through[is_toe],
        nodes=nodes,
        line=line_by_edge[edges],
        on_open_stiffener=np.zeros(len(edges), bool),
    )


def _edge_classes(system: System, sides: _Sides, pieces: Pieces) -> np.ndarray:
    """The name of each mesh edge's class, (edges,)."""
    mesh = system.mesh
    element_count = mesh.edges.count
    through_count = sides.count_by_edge(sides.runs_through)
    is_boundary = element_count == 1
    is_pair = element_count == 2
    is_butt = is_pair & (through_count == 2)
    is_tee = (element_count == 3) & (through_count == 2)
    is_cross = (element_count == 4) & (through_count == 4)

    side_is_diaphragm = pieces.is_diaphragm[sides.element]
    has_diaphragm = sides.any_by_edge(side_is_diaphragm)
    diaphragm_ends_here = sides.any_by_edge(side_is_diaphragm & ~sides.runs_through)
    has_trough = sides.any_by_edge(pieces.is_trough[sides.element])
    has_step = sides.any_by_edge(mesh.thickness[sides.element] != mesh.thickness[sides.other_element])

    # The first rule that fits an edge gives its class.
    rules = [
        (is_boundary & _held_edges(system), _NO_CLASS),
        (is_boundary & has_diaphragm, "cut-out edge"),
        (is_boundary, "free edge"),
        (is_pair & _edges_within_one_piece(mesh, sides, pieces) & ~has_step, _NO_CLASS),
        (is_butt & has_trough, "trough splice"),
        (is_butt & has_step, "thickness step"),
        (is_butt, "butt weld"),
        ((element_count <= 4) & has_trough & has_diaphragm, "trough to diaphragm"),
        (is_pair, "corner joint"),
        (is_tee & has_trough, "trough to plate"),
        (is_tee & diaphragm_ends_here, "diaphragm to plate"),
        (is_tee, "T joint"),
        (is_cross, "cruciform joint"),
    ]
    return np.select([fits for fits, _ in rules], [name for _, name in rules], default="unclassified")


def _held_edges(system: System) -> Bools:
    """(edges,), true where each of the two nodes has a translation fixed, or is in a tie."""
    node_is_held = np.asarray(system.fixed[:, :3].any(axis=1))
    for tie in system.ties:
        node_is_held[tie.nodes] = True
    return np.asarray(node_is_held[system.mesh.edges.nodes].all(axis=1))


def _edges_within_one_piece(mesh: Mesh, sides: _Sides, pieces: Pieces) -> Bools:
    """(edges,), true where the elements belong to one piece, and any fold between them is a bend and not a weld."""
    joins_two_pieces = pieces.number[sides.element] != pieces.number[sides.other_element]
    is_sharp_fold = cosines_between(mesh, sides.element, sides.other_element) < _COSINE_OF_SHARPEST_BEND
    is_welded_fold = is_sharp_fold & ~pieces.is_formed[sides.element]
    return ~sides.any_by_edge(joins_two_pieces | is_welded_fold)


def _line_numbers(edge_nodes: Ints, class_by_edge: np.ndarray) -> Ints:
    """The line of each mesh edge, (edges,). A line ends where its class changes, and where other welds meet it."""
    edges = np.flatnonzero(class_by_edge != _NO_CLASS)
    end_nodes = edge_nodes[edges].ravel()
    edge_count_by_node = np.bincount(end_nodes)

    # When the edges' ends are sorted by their nodes, the ends that meet at a node follow each other.
    order = np.argsort(end_nodes, kind="stable")
    sorted_nodes = end_nodes[order]
    sorted_edges = edges[order // 2]
    edge = sorted_edges[:-1]
    next_edge = sorted_edges[1:]

    share_a_node = sorted_nodes[:-1] == sorted_nodes[1:]
    are_alone_there = edge_count_by_node[sorted_nodes[1:]] == 2
    have_one_class = class_by_edge[edge] == class_by_edge[next_edge]
    are_joined = share_a_node & are_alone_there & have_one_class
    return connected_pieces(len(edge_nodes), edge[are_joined], next_edge[are_joined])


def _may_be_on_open_stiffeners(toes: Toes, pieces: Pieces) -> Bools:
    """Where two plates cross, a shell does not say which is the stiffener. So either may be, up to its free edge."""
    is_cruciform = toes.kind == "cruciform joint"
    touches_cruciform = np.isin(toes.nodes, toes.nodes[is_cruciform]).any(axis=1)
    is_edge_at_cruciform = np.isin(toes.kind, EDGE_ENDS) & touches_cruciform
    is_stiffener_at_diaphragm = pieces.is_open_stiffener[toes.element] & pieces.is_diaphragm[toes.other_element]
    return is_cruciform | is_edge_at_cruciform | is_stiffener_at_diaphragm
