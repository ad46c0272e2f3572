"""More nodes on the edges of the faces that gmsh fills, so that it can make good quadrilaterals there.

`shares` holds the nodes of each edge by its tag, as rising shares of its length from 0 to 1. The functions here change
it in place. They leave the edges in `locked_tags` as they are, because those belong to regular grids.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from .sizing import SAME_SIZE, SizeField
from .spacing import Demand, demand_along, node_stations
from .topology import CadFace, Edge

# A segment, from one node of an edge to the next, may be this many times as long as the segment beside it.
_LARGEST_STEP = 3.0
# However short a segment is, it asks for no size below the general size over this.
_LARGEST_SIZE_RATIO = 50


def grade_edges(shares: dict[int, Floats], faces: Sequence[CadFace], locked_tags: set[int], size: float) -> None:
    """Divide a face's edges more finely beside its short segments. Otherwise gmsh fills the step with needles.

    `size` is the mesh's general element size, in mm.
    """
    fields_by_edge: dict[Edge, list[SizeField]] = defaultdict(list)
    for face in faces:
        field = _field_of_short_segments(face, shares, size)
        if field is None:
            continue
        for edge in face.edges:
            if edge.tag not in locked_tags and _is_too_coarse(edge, shares[edge.tag], field):
                fields_by_edge[edge].append(field)
    for edge, fields in fields_by_edge.items():
        shares[edge.tag] = _finer_shares(edge, shares[edge.tag], fields, size)


def _middles(shares: Floats) -> Floats:
    return (shares[:-1] + shares[1:]) / 2


def _field_of_short_segments(face: CadFace, shares: Mapping[int, Floats], size: float) -> SizeField | None:
    """The sizes that the short segments of a face's edges ask for, or None if it has no short segment."""
    middle_points = np.concatenate([edge.at(_middles(shares[edge.tag])) for edge in face.edges])
    lengths = np.concatenate([np.diff(shares[edge.tag]) * edge.length for edge in face.edges])
    sizes = np.maximum(_LARGEST_STEP * lengths, size / _LARGEST_SIZE_RATIO)
    is_short = sizes < size / SAME_SIZE
    if not is_short.any():
        return None
    return SizeField(
        general_size=size,
        growth=1.0,
        sources=middle_points[is_short],
        sizes=sizes[is_short],
        radii=np.zeros(is_short.sum()),
    )


def _is_too_coarse(edge: Edge, edge_shares: Floats, field: SizeField) -> bool:
    nodes_and_middles = edge.at(np.r_[edge_shares, _middles(edge_shares)])
    longest_segment = np.diff(edge_shares).max() * edge.length
    return field.at(nodes_and_middles).min() < longest_segment / SAME_SIZE


def _finer_shares(edge: Edge, edge_shares: Floats, fields: Sequence[SizeField], size: float) -> Floats:
    """New nodes for an edge, which meet the fields and are nowhere further apart than its present nodes."""
    stations = edge_shares * edge.length
    # Each present segment asks for its own length, at both its ends.
    demands = [Demand(stations=np.repeat(stations, 2)[1:-1], sizes=np.repeat(np.diff(stations), 2))]
    for field in fields:
        demand = demand_along(edge, np.array([0.0, edge.length]), [field])
        if demand is not None:
            demands.append(demand)
    end_stations = stations[[0, -1]]
    return node_stations(end_stations, demands, size) / edge.length


class _AddedNodes(NamedTuple):
    """One more node on each of some edges, and the faces whose count of nodes this changes between odd and even."""

    face_bits: int  # Bit i stands for face i.
    edge_tags: frozenset[int]

    @property
    def last_face(self) -> int:
        """The highest index among the faces, or -1 if there is none."""
        return self.face_bits.bit_length() - 1

    def combined_with(self, other: "_AddedNodes") -> "_AddedNodes":
        """Both together. A face or an edge that is in both drops out, as two changes cancel each other."""
        return _AddedNodes(self.face_bits ^ other.face_bits, self.edge_tags ^ other.edge_tags)


def make_node_counts_even(shares: dict[int, Floats], faces: Sequence[CadFace], locked_tags: set[int]) -> None:
    """Add nodes until each face has an even number on its boundary. Only then can gmsh fill it with quadrilaterals.

    A node on an edge changes all faces of that edge at once. So this is a system of linear equations modulo 2, and
    it is solved by Gaussian elimination. A face that no choice of edges can make even stays odd.
    """
    odd_face_bits = 0
    for face_index, face in enumerate(faces):
        node_count = sum(len(shares[edge.tag]) - 1 for edge in face.boundary)
        if node_count % 2:
            odd_face_bits |= 1 << face_index

    pivot_by_face = _pivots(shares, faces, locked_tags)
    # Its faces are those that are still odd when its edges get one more node each.
    solution = _AddedNodes(odd_face_bits, frozenset())
    while solution.face_bits:
        leave_odd = _AddedNodes(1 << solution.last_face, frozenset())
        solution = solution.combined_with(pivot_by_face.get(solution.last_face, leave_odd))

    for tag in solution.edge_tags:
        node_count = len(shares[tag])
        shares[tag] = np.interp(np.linspace(0, 1, node_count + 1), np.linspace(0, 1, node_count), shares[tag])


def _pivots(shares: Mapping[int, Floats], faces: Sequence[CadFace], locked_tags: set[int]) -> dict[int, _AddedNodes]:
    """By a face's index, the nodes that change that face and no later one. Edges with many nodes are tried first."""
    face_bits_by_edge: dict[int, int] = defaultdict(int)
    for face_index, face in enumerate(faces):
        for edge in face.boundary:
            if edge.tag not in locked_tags:
                face_bits_by_edge[edge.tag] |= 1 << face_index

    pivot_by_face: dict[int, _AddedNodes] = {}
    for edge_tag in sorted(face_bits_by_edge, key=lambda tag: -len(shares[tag])):
        added = _AddedNodes(face_bits_by_edge[edge_tag], frozenset([edge_tag]))
        while added.last_face in pivot_by_face:
            added = added.combined_with(pivot_by_face[added.last_face])
        if added.face_bits:
            pivot_by_face[added.last_face] = added
    return pivot_by_face
