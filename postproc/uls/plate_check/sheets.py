"""Divides a shell mesh into sheets and sub-panels, and finds where they meet and where they are held.

A sheet is all that lies in one surface with no fold, whatever its thicknesses and whatever is welded to it.
A sub-panel is a part of a sheet between its welds and folds.

As in `Joints`, a side is one element at one of its edges, and a pair is two sides at one edge.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ....geometry.meshing.joints import Joints
from ....geometry.plates.points import connected_pieces
from ....solvers import System
from ..section_check.layout import LEAST_RISE, SHALLOW
from ..section_check.wall_graph import ONE_CORNER


class Line(NamedTuple):
    """Some edges of the mesh, taken together."""

    length: float  # mm
    direction: Floats  # (3,), the unit vector that most of their length has


def line_of(vectors: Floats) -> Line:
    """The line that some edges make, from their vectors (edges, 3) in mm. The vectors' signs do not count."""
    lengths = np.linalg.norm(vectors, axis=1)
    principal_directions = np.linalg.eigh((vectors.T / lengths) @ vectors).eigenvectors
    return Line(float(lengths.sum()), principal_directions[:, -1])


def indices_by_label(labels: Ints) -> list[Ints]:
    """For each label from 0 upwards, the indices at which `labels` has it."""
    order = np.argsort(labels, kind="stable")
    ends = np.cumsum(np.bincount(labels))
    return np.split(order, ends[:-1])


def joined_pieces(joints: Joints, is_joined: Bools) -> Ints:
    """The number of the piece that each element lies in, if only the pairs that are `is_joined` hang together."""
    return connected_pieces(joints.mesh.element_count, joints.first[is_joined], joints.second[is_joined])


class Sheets:
    """The sheets and the sub-panels of a mesh. Both are numbered from 0.

    Attributes:
        system: The mesh on its supports.
        mesh: That mesh.
        joints: How its elements meet.
        runs_on: By pair, whether one element runs on into the other, with no fold that could hold it.
        is_joint: By edge, whether it lies on a weld or on such a fold.
        sheet_by_element: The sheet that each element lies in.
        subpanel_by_element: The sub-panel that each element lies in.
        areas: By sheet, in mm².
    """

    def __init__(self, system: System) -> None:
        joints = Joints(system.mesh)
        self.system = system
        self.mesh = system.mesh
        self.joints = joints
        self.runs_on = joints.is_straight | _is_weak_fold(joints)[joints.pair_edge]
        self.is_joint = _edges_with(joints, ~self.runs_on)
        self.sheet_by_element = joined_pieces(joints, self.runs_on)
        self.subpanel_by_element = joined_pieces(joints, self.runs_on & ~self.is_joint[joints.pair_edge])
        self.areas = np.bincount(self.sheet_by_element, self.mesh.areas)

    @cached_property
    def elements(self) -> list[Ints]:
        """The elements of each sheet."""
        return indices_by_label(self.sheet_by_element)

    @cached_property
    def shared_edges(self) -> dict[int, dict[int, Ints]]:
        """By sheet, and then by each sheet that it meets: the edges along which the two meet."""
        sheets = self.sheet_by_element[self.joints.first]
        neighbours = self.sheet_by_element[self.joints.second]
        rows = np.column_stack([sheets, neighbours, self.joints.pair_edge])
        rows = np.unique(rows[sheets != neighbours], axis=0)
        if not len(rows):
            return {}

        # The rows are sorted, so those of the same two sheets follow each other.
        starts = 1 + np.flatnonzero(np.diff(rows[:, :2], axis=0).any(axis=1))
        shared_edges: dict[int, dict[int, Ints]] = {}
        for group in np.split(rows, starts):
            sheet, neighbour = group[0, :2].tolist()
            shared_edges.setdefault(sheet, {})[neighbour] = group[:, 2]
        return shared_edges

    @cached_property
    def shared_lines(self) -> dict[tuple[int, int], Line]:
        """By two sheets that meet, the line along which they do."""
        lines = {}
        for sheet, edges_by_neighbour in self.shared_edges.items():
            for neighbour, edges in edges_by_neighbour.items():
                lines[sheet, neighbour] = line_of(self.joints.vectors[edges])
        return lines

    @cached_property
    def is_line_support(self) -> Bools:
        """By edge, whether every element at it is supported out of its plane at both of the edge's ends."""
        is_loose_side = ~self._is_end_supported.all(axis=1)
        return np.bincount(self.joints.edge, is_loose_side) == 0

    def held_lines(self, sides: Ints, is_holding: Bools) -> Ints:
        """Where some sides are held out of their plane, by another plate or by the model's supports.

        Args:
            sides: The sides of a panel's elements.
            is_holding: By edge, whether another plate holds it.

        Returns:
            (lines, 2), the nodes of each edge that is held. A node that is held alone comes twice in its row.
        """
        edges = self.joints.edge[sides]
        nodes = self.mesh.edges.nodes[edges]
        is_supported = self._is_end_supported[sides]
        held_edges = nodes[is_holding[edges] | is_supported.all(axis=1)]
        single_nodes = np.setdiff1d(nodes[is_supported], held_edges)
        return np.concatenate([held_edges, np.column_stack([single_nodes, single_nodes])])

    @cached_property
    def _is_end_supported(self) -> Bools:
        """(sides, 2): the ends that a support, a link or a girder's end holds out of the element's plane."""
        mesh = self.mesh
        joints = self.joints
        nodes = mesh.edges.nodes[joints.edge]

        is_tied = np.zeros(len(mesh.nodes), bool)
        for tie in self.system.ties:
            is_tied[tie.nodes] = True

        # The squares of a unit vector's components add up to 1, so these sums are the shares of it that are fixed.
        normals = mesh.normals[joints.element, None]
        share_of_deflection = np.sum(self.system.fixed[nodes, :3] * normals**2, axis=2)
        share_of_rotation = np.sum(self.system.fixed[nodes, 3:] * joints.inward[:, None] ** 2, axis=2)

        # An edge that cannot turn along its length stays as straight as a supported one.
        is_on_boundary = mesh.edges.count[joints.edge] == 1
        stays_straight = is_on_boundary & (share_of_rotation.min(axis=1) > 0.99)
        return is_tied[nodes] | (share_of_deflection > 0.5) | stays_straight[:, None]


def _edges_with(joints: Joints, is_chosen_pair: Bools) -> Bools:
    """By edge, whether one of the chosen pairs meets at it."""
    return np.bincount(joints.pair_edge[is_chosen_pair], minlength=len(joints.mesh.edges.nodes)) > 0


def _is_weak_fold(joints: Joints) -> Bools:
    """By edge, whether it lies on a fold between wide plates that is too shallow for its length to hold them."""
    mesh = joints.mesh
    has_two_elements = mesh.edges.count[joints.pair_edge] == 2
    # Each pair comes both ways round, and one of them is enough.
    pairs = np.flatnonzero(~joints.is_straight & has_two_elements & (joints.first < joints.second))
    edges = joints.pair_edge[pairs]
    elements = np.array([joints.first[pairs], joints.second[pairs]])
    edge_lengths = np.linalg.norm(joints.vectors[edges], axis=1)

    widths = _narrower_sheet_widths(joints, elements, edge_lengths)
    cosines = -joints.inward[joints.pairs[:, pairs]].prod(axis=0).sum(axis=1)
    fold_angles = np.arccos(np.clip(cosines, -1, 1))
    rises = widths * np.sin(fold_angles / 2)

    rises_too_little = rises < LEAST_RISE * _fold_lengths(joints, edges, edge_lengths)
    is_shallow = fold_angles < np.radians(SHALLOW)
    is_wide = widths > ONE_CORNER * mesh.thickness[elements].max(axis=0)
    weak_edges = edges[rises_too_little & is_shallow & is_wide]
    return np.isin(np.arange(len(mesh.edges.nodes)), weak_edges)


def _fold_lengths(joints: Joints, edges: Ints, edge_lengths: Floats) -> Floats:
    """For each edge of a fold, the length of that fold in mm. A fold ends wherever another plate meets it."""
    mesh = joints.mesh
    node_count = len(mesh.nodes)
    bent_edges = mesh.edges.nodes[_edges_with(joints, ~joints.is_straight)]
    is_junction = np.bincount(bent_edges.ravel(), minlength=node_count) > 2

    # At a junction each edge gets a spare node of its own, so that it is not joined to the next.
    ends = mesh.edges.nodes[edges]
    spare_nodes = node_count + np.arange(2 * len(edges)).reshape(-1, 2)
    ends = np.where(is_junction[ends], spare_nodes, ends)
    fold_by_node = connected_pieces(node_count + spare_nodes.size, ends[:, 0], ends[:, 1])
    folds = fold_by_node[ends[:, 0]]
    return np.bincount(folds, edge_lengths)[folds]


def _narrower_sheet_widths(joints: Joints, elements: Ints, edge_lengths: Floats) -> Floats:
    """For each edge of a fold, the smaller area of its two sheets over the length along which they meet, in mm.

    `elements` (2, edges) are those on its two sides.
    """
    sheet_by_element = joined_pieces(joints, joints.is_straight)
    sheets = sheet_by_element[elements]
    smaller_areas = np.bincount(sheet_by_element, joints.mesh.areas)[sheets].min(axis=0)
    _, meetings = np.unique(np.sort(sheets, axis=0), axis=1, return_inverse=True)
    meetings = meetings.ravel()
    return smaller_areas / np.bincount(meetings, edge_lengths)[meetings]
