"""Finds the panels of a shell mesh: flat fields between welds and folds, and stiffened ones between their supports."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from ....core.arrays import Bools, Floats, Ints
from ....geometry.meshing.joints import Joints
from ....geometry.plates.points import pieces_of
from ....solvers import System
from ..section_check.layout import LEAST_RISE, ONE_CORNER, SHALLOW

# A stiffener that is this many times as deep as those that cross it is also tried as their support.
DEEPER = 2.5
# mm. A support holds a plate across a cut-out no wider than this.
WIDEST_CUTOUT = 600.0
_PARALLEL = 0.95


@dataclass(frozen=True, eq=False)
class Field:
    """A panel's elements, and where it is held out of its plane."""

    elements: Ints
    held: Ints  # (k, 2) nodes of edges; a single node comes twice
    stiffeners: Ints  # their elements
    welds: Ints  # (j, 2) nodes of the edges that they stand on


@dataclass(frozen=True, eq=False)
class _Attached:
    """Sheets that stand on another along one line, and hang together."""

    sheets: frozenset[int]
    length: float
    direction: Floats
    depth: float


class Panels(Joints):
    """A sheet is all that lies in one surface with no fold, whatever its thicknesses and whatever is welded to it."""

    def __init__(self, system: System) -> None:
        super().__init__(system.mesh)
        self.system, mesh, edges = system, system.mesh, system.mesh.edges
        self.straight = self.straight | self._weak_folds()[self.between]
        self.is_joint = np.bincount(self.between[~self.straight], minlength=len(edges.nodes)) > 0
        self.sheet = self._pieces(self.straight)
        self.subpanel = self._pieces(self.straight & ~self.is_joint[self.between])
        self.sheet_areas = np.bincount(self.sheet, mesh.areas)

    def subpanels(self) -> Iterator[Field]:
        none = np.empty(0, int), np.empty((0, 2), int)
        for elements, sides in zip(_groups(self.subpanel), _groups(self.subpanel[self.element]), strict=True):
            yield Field(elements, self._held(sides, self.is_joint), *none)

    def stiffened(self) -> Iterator[Field]:
        sides = _groups(self.sheet[self.element])
        for host in self._joints:
            for stiffeners in filter(None, self._choices(host)):
                taken = {sheet for own in stiffeners for sheet in own.sheets}
                yield from self._fields(
                    host, sides[host], stiffeners, [own for own in self._joints[host] if own not in taken]
                )

    def _weak_folds(self) -> Bools:
        """The edges of folds between wide plates that are too shallow for their length to hold them."""
        mesh, edges = self.mesh, self.mesh.edges
        bent = np.bincount(self.between[~self.straight], minlength=len(edges.nodes)) > 0
        folds = np.flatnonzero(~self.straight & (edges.count[self.between] == 2) & (self.first < self.second))
        # A fold's length ends wherever another plate meets it.
        ends, apart = edges.nodes[self.between[folds]], len(mesh.nodes) + np.arange(2 * len(folds)).reshape(-1, 2)
        ends = np.where(np.bincount(edges.nodes[bent].ravel(), minlength=len(mesh.nodes))[ends] > 2, apart, ends)
        line = pieces_of(len(mesh.nodes) + apart.size, *ends.T)[ends[:, 0]]
        lengths = np.linalg.norm(self.vectors[self.between[folds]], axis=1)
        sheet, own = self._pieces(self.straight), [self.first[folds], self.second[folds]]
        pair = np.unique(np.sort(sheet[own], axis=0), axis=1, return_inverse=True)[1].ravel()
        widths = np.bincount(sheet, mesh.areas)[sheet[own]].min(axis=0) / np.bincount(pair, lengths)[pair]
        turns = np.arccos(np.clip(-self.inward[self.pairs[:, folds]].prod(axis=0).sum(axis=1), -1, 1))
        weak = widths * np.sin(turns / 2) < LEAST_RISE * np.bincount(line, lengths)[line]
        weak &= (turns < np.radians(SHALLOW)) & (widths > ONE_CORNER * mesh.thickness[own].max(axis=0))
        return np.isin(np.arange(len(edges.nodes)), self.between[folds[weak]])

    def _pieces(self, joined: Bools) -> Ints:
        return pieces_of(self.mesh.element_count, self.first[joined], self.second[joined])

    @cached_property
    def _is_supported(self) -> Bools:
        """(sides, 2): the ends that a support, a link or a girder's end holds out of the element's plane."""
        nodes, tied = self.mesh.edges.nodes[self.edge], np.zeros(len(self.mesh.nodes), bool)
        for tie in self.system.ties:
            tied[tie.nodes] = True
        normals = self.mesh.normals[self.element, None]
        # An edge that cannot turn along its length stays as straight as a supported one.
        straight = np.sum(self.system.fixed[nodes, 3:] * self.inward[:, None] ** 2, axis=2).min(axis=1) > 0.99
        straight &= self.mesh.edges.count[self.edge] == 1
        return tied[nodes] | (np.sum(self.system.fixed[nodes, :3] * normals**2, axis=2) > 0.5) | straight[:, None]

    def _held(self, sides: Ints, holding: Bools) -> Ints:
        """`holding` is by edge."""
        nodes, supported = self.mesh.edges.nodes[self.edge[sides]], self._is_supported[sides]
        lines = nodes[holding[self.edge[sides]] | supported.all(axis=1)]
        return np.concatenate([lines, np.setdiff1d(nodes[supported], lines)[:, None].repeat(2, axis=1)])

    @cached_property
    def _elements(self) -> list[Ints]:
        return _groups(self.sheet)

    @cached_property
    def _joints(self) -> dict[int, dict[int, Ints]]:
        """The edges along which each sheet meets each other."""
        own, other = self.sheet[self.first], self.sheet[self.second]
        rows = np.unique(np.column_stack([own, other, self.between])[own != other], axis=0)
        found: dict[int, dict[int, Ints]] = defaultdict(dict)
        for part in np.split(rows, 1 + np.flatnonzero(np.diff(rows[:, :2], axis=0).any(axis=1))) if len(rows) else ():
            found[int(part[0, 0])][int(part[0, 1])] = part[:, 2]
        return dict(found)

    @cached_property
    def _lines(self) -> dict[tuple[int, int], tuple[float, Floats]]:
        return {
            (own, other): length_and_direction(self.vectors[edges])
            for own, joints in self._joints.items()
            for other, edges in joints.items()
        }

    def _choices(self, host: int) -> list[list[_Attached]]:
        """Its stiffeners; and those without the deep ones, whose bays are too many to find all modes in one model.

        A support that is taken for a stiffener does no harm, since its real stiffness is then in the panel's model.
        """
        stiffeners: dict[frozenset[int], _Attached] = {}
        for sheet in self._joints[host]:
            if (found := self._grown(host, sheet)) and not self._is_anchored(host, found):
                stiffeners.setdefault(found.sheets, found)

        def carries_others(own: _Attached) -> bool:
            crossing = [
                other.depth
                for other in stiffeners.values()
                if abs(other.direction @ own.direction) < 0.5 and other.length > own.length / 2
            ]
            return bool(crossing) and own.depth >= DEEPER * max(crossing)

        kept = [own for own in stiffeners.values() if not carries_others(own)]
        return [list(stiffeners.values()), kept * (len(kept) < len(stiffeners))]

    def _grown(self, host: int, sheet: int) -> _Attached | None:
        """With all that is joined to it lengthwise; None if that is more plate than the host has."""
        (length, direction), found, area = self._lines[host, sheet], [sheet], 0.0
        for own in found:
            if (area := area + self.sheet_areas[own]) >= self.sheet_areas[host]:
                return None
            found += [
                other
                for other in self._joints[own]
                if other != host
                and other not in found
                and self._lines[own, other][0] > length / 2
                and abs(self._lines[own, other][1] @ direction) > _PARALLEL
            ]
        mesh, root = self.mesh, self._joints[host][sheet][0]
        beside = next(own for own in self.element[self.edge == root] if self.sheet[own] == host)
        points = mesh.nodes[mesh.corners[np.concatenate([self._elements[own] for own in found])]]
        depth = abs((points - mesh.centres[beside]) @ mesh.normals[beside]).max()
        return _Attached(frozenset(found), length, direction, float(depth))

    def _is_anchored(self, host: int, own: _Attached) -> bool:
        """Whether it meets the host end on, and is held by some other large plate."""
        others = {other for sheet in own.sheets for other in self._joints[sheet]} - {host, *own.sheets}
        return own.depth > own.length and any(self.sheet_areas[other] > self.sheet_areas[host] / 10 for other in others)

    def _fields(self, host: int, sides: Ints, stiffeners: list[_Attached], supports: list[int]) -> Iterator[Field]:
        mesh, elements, joints = self.mesh, self._elements[host], self._joints[host]
        pairs = np.flatnonzero(self.straight & (self.sheet[self.first] == host))
        holding, welded = np.zeros((2, len(self.vectors)), bool)
        for sheet in supports:
            holding[joints[sheet]] = holding[self._bridged(joints[sheet], pairs)] = True
        sheets = {sheet for own in stiffeners for sheet in own.sheets}
        welded[np.concatenate([joints[sheet] for sheet in sheets & set(joints)])] = True
        joined = np.zeros(len(self.first), bool)
        joined[pairs] = ~holding[self.between[pairs]] & ~self._is_line_support[self.between[pairs]]
        piece = self._pieces(joined)
        standing = np.concatenate([self._elements[sheet] for sheet in sheets])
        under = piece[elements[KDTree(mesh.centres[elements]).query(mesh.centres[standing])[1]]]
        for number in np.unique(under):
            own = sides[piece[self.element[sides]] == number]
            welds = mesh.edges.nodes[np.unique(self.edge[own][welded[self.edge[own]]])]
            held, bars = self._held(own, holding), standing[under == number]
            nodes, normal = np.unique(mesh.corners[bars]), mesh.normals[self.element[own[0]]]
            propped = nodes[self.system.fixed[nodes, :3] @ normal**2 > 0.5]
            if len(np.setdiff1d(welds, held)):
                yield Field(elements[piece[elements] == number], np.r_[held, np.c_[propped, propped]], bars, welds)

    @cached_property
    def _is_line_support(self) -> Bools:
        return np.bincount(self.edge, ~self._is_supported.all(axis=1)) == 0

    def _bridged(self, edges: Ints, pairs: Ints) -> Ints:
        """The edges that carry a straight support on across its cut-outs."""
        mesh = self.mesh
        points = mesh.nodes[mesh.edges.nodes[edges]].reshape(-1, 3)
        direction, origin = length_and_direction(self.vectors[edges])[1], points.mean(axis=0)
        reach = (points - origin) @ direction
        across = np.cross(direction, mesh.normals[self.first[pairs[0]]]) if len(pairs) else direction
        if not len(pairs) or abs((points - origin) @ across).max() > 0.01 * np.ptp(reach):
            return edges[:0]
        first, second = ((mesh.centres[own[pairs]] - origin) @ across for own in (self.first, self.second))
        at = (mesh.nodes[mesh.edges.nodes[self.between[pairs]]].mean(axis=1) - origin) @ direction
        gaps = np.diff(np.r_[-np.inf, np.sort(reach), np.inf])[np.searchsorted(np.sort(reach), at)]
        return self.between[pairs[(first * second < 0) & (gaps <= WIDEST_CUTOUT)]]


def length_and_direction(vectors: Floats) -> tuple[float, Floats]:
    """Of some edges together: the direction is that which most of their length has."""
    lengths = np.linalg.norm(vectors, axis=1)
    return float(lengths.sum()), np.linalg.eigh((vectors.T / lengths) @ vectors)[1][:, -1]


def _groups(labels: Ints) -> list[Ints]:
    """The indices that have each label."""
    return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
