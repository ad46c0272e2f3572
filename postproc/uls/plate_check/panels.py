"""Finds the panels of a shell mesh: plain ones between welds and folds, and stiffened ones between their supports.

As in `Joints`, a side is one element at one of its edges, and a pair is two sides at one edge.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ....core.arrays import Bools, Ints
from .sheets import Sheets, indices_by_label, joined_pieces, line_of
from .stiffeners import stiffener_choices

# mm. A support holds a plate across a cut-out that is no wider than this.
_WIDEST_CUTOUT = 600.0
# A support is straight if it strays from its line by no more than this share of its length.
_STRAIGHTNESS = 0.01


@dataclass(frozen=True, eq=False)
class Panel:
    """A sub-panel or a stiffened panel.

    Attributes:
        elements: Those of its plate.
        held_lines: (lines, 2), the nodes of each edge that is held out of the plate's plane. A node that is held
            alone comes twice in its row.
        stiffener_elements: Those of its stiffeners. A sub-panel has none.
        weld_lines: (lines, 2), the nodes of each edge that a stiffener stands on.
    """

    elements: Ints
    held_lines: Ints
    stiffener_elements: Ints
    weld_lines: Ints

    @property
    def is_stiffened(self) -> bool:
        return len(self.weld_lines) > 0

    @property
    def is_held(self) -> bool:
        return len(self.held_lines) > 0


def subpanels(sheets: Sheets) -> Iterator[Panel]:
    """Every plain field between welds and folds. Each weld and each fold is taken to hold it."""
    elements_by_subpanel = indices_by_label(sheets.subpanel_by_element)
    sides_by_subpanel = indices_by_label(sheets.subpanel_by_element[sheets.joints.element])
    for elements, sides in zip(elements_by_subpanel, sides_by_subpanel, strict=True):
        yield Panel(
            elements=elements,
            held_lines=sheets.held_lines(sides, sheets.is_joint),
            stiffener_elements=np.empty(0, int),
            weld_lines=np.empty((0, 2), int),
        )


def stiffened_panels(sheets: Sheets) -> Iterator[Panel]:
    """Every field between supports that has stiffeners. A plate with deep cross ribs comes in two ways."""
    sides_by_sheet = indices_by_label(sheets.sheet_by_element[sheets.joints.element])
    for host in sheets.shared_edges:
        for stiffeners in stiffener_choices(sheets, host):
            stiffener_sheets = {sheet for stiffener in stiffeners for sheet in stiffener.sheets}
            yield from _panels_of_host(sheets, host, sides_by_sheet[host], stiffener_sheets)


def _panels_of_host(sheets: Sheets, host: int, host_sides: Ints, stiffener_sheets: set[int]) -> Iterator[Panel]:
    """Cut a host sheet at its supports, and give each piece the stiffeners that stand on it."""
    mesh = sheets.mesh
    joints = sheets.joints
    host_elements = sheets.elements[host]
    host_pairs = np.flatnonzero(sheets.runs_on & (sheets.sheet_by_element[joints.first] == host))

    is_holding = np.zeros(len(mesh.edges.nodes), bool)
    is_weld = np.zeros(len(mesh.edges.nodes), bool)
    for neighbour, edges in sheets.shared_edges[host].items():
        if neighbour in stiffener_sheets:
            is_weld[edges] = True
        else:
            is_holding[edges] = True
            is_holding[_edges_across_cutouts(sheets, edges, host_pairs)] = True
    piece_by_element = _pieces_between_supports(sheets, host_pairs, is_holding)

    # Each element of a stiffener belongs to the piece that is nearest to it.
    standing = np.concatenate([sheets.elements[sheet] for sheet in stiffener_sheets])
    _, nearest = KDTree(mesh.centres[host_elements]).query(mesh.centres[standing])
    piece_below = piece_by_element[host_elements[nearest]]

    for piece in np.unique(piece_below):
        sides = host_sides[piece_by_element[joints.element[host_sides]] == piece]
        edges = joints.edge[sides]
        weld_lines = mesh.edges.nodes[np.unique(edges[is_weld[edges]])]
        held_lines = sheets.held_lines(sides, is_holding)
        if np.isin(weld_lines, held_lines).all():
            # Its stiffeners cannot move.
            continue
        stiffener_elements = standing[piece_below == piece]
        propped = _propped_nodes(sheets, stiffener_elements, plate_element=int(joints.element[sides[0]]))
        yield Panel(
            elements=host_elements[piece_by_element[host_elements] == piece],
            held_lines=np.concatenate([held_lines, np.column_stack([propped, propped])]),
            stiffener_elements=stiffener_elements,
            weld_lines=weld_lines,
        )


def _pieces_between_supports(sheets: Sheets, host_pairs: Ints, is_holding: Bools) -> Ints:
    """By element, its piece when the host is cut along the plates that hold it and along the model's supports."""
    edges = sheets.joints.pair_edge[host_pairs]
    is_joined = np.zeros(len(sheets.joints.pair_edge), bool)
    is_joined[host_pairs] = ~is_holding[edges] & ~sheets.is_line_support[edges]
    return joined_pieces(sheets.joints, is_joined)


def _propped_nodes(sheets: Sheets, stiffener_elements: Ints, plate_element: int) -> Ints:
    """The stiffeners' nodes that the model's supports fix at right angles to the plate."""
    nodes = np.unique(sheets.mesh.corners[stiffener_elements])
    normal = sheets.mesh.normals[plate_element]
    fixed_share = sheets.system.fixed[nodes, :3] @ normal**2
    return nodes[fixed_share > 0.5]


def _edges_across_cutouts(sheets: Sheets, support_edges: Ints, host_pairs: Ints) -> Ints:
    """The host's edges that carry a straight support on across its cut-outs. A crooked support has none."""
    mesh = sheets.mesh
    joints = sheets.joints
    no_edges = support_edges[:0]
    if not len(host_pairs):
        return no_edges

    points = mesh.nodes[mesh.edges.nodes[support_edges]].reshape(-1, 3)
    origin = points.mean(axis=0)
    along = line_of(joints.vectors[support_edges]).direction
    across = np.cross(along, mesh.normals[joints.first[host_pairs[0]]])
    support_stations = np.sort((points - origin) @ along)
    support_offsets = (points - origin) @ across
    if abs(support_offsets).max() > _STRAIGHTNESS * np.ptp(support_stations):
        return no_edges

    # An edge lies on the support's line if its two elements lie on opposite sides of that line.
    first_offsets = (mesh.centres[joints.first[host_pairs]] - origin) @ across
    second_offsets = (mesh.centres[joints.second[host_pairs]] - origin) @ across
    is_on_line = first_offsets * second_offsets < 0

    # Each edge lies in a gap between two nodes of the support. The gaps beyond the support's ends are endless.
    edges = joints.pair_edge[host_pairs]
    stations = (joints.middles[edges] - origin) @ along
    gaps = np.diff(np.r_[-np.inf, support_stations, np.inf])
    gap_by_edge = gaps[np.searchsorted(support_stations, stations)]
    return edges[is_on_line & (gap_by_edge <= _WIDEST_CUTOUT)]
