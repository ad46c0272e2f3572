"""Finds every weld, attachment end and free edge of a mesh, and says what kind each is."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ...core.arrays import Bools, Floats, Ints, unit
from ...geometry import Mesh, Plate
from ...geometry.meshing.halving import arcs_of, bulges_of
from ...geometry.meshing.joints import Joints
from ...geometry.plates.points import pieces_of
from ...solvers import System
from ...solvers.analyses.singular import reentrant

ENDS, EDGES = ("attachment end", "end at a cut-out"), ("cut-out edge", "free edge")
EDGE_ENDS = ("edge at a weld", "sharp corner")
# Plates of one name that fold by more than 35° are taken to be welded.
_BENT = np.cos(np.radians(35))
# A plate that no model has made as a stiffener is taken for one by these words in its name.
_STIFFENER_WORDS = ("stiffener", "stringer", "flat", "rib", "bulb")


@dataclass(frozen=True, eq=False)
class Toes:
    """One for each side of each element's edge on a weld or a free edge, and one at each end of a weld or an edge."""

    points: Floats  # (n, 3), where the stress is read
    roots: Floats  # on the weld: the same, but at an end
    onward: Floats  # from the weld into the plate
    element: Ints
    other: Ints  # an element of what is welded to it; its own, at a free edge
    kind: np.ndarray  # the class's name
    through: Bools  # its plate runs on past the weld
    nodes: Ints  # (n, 2), of its edge; at a weld's end, that node twice
    line: Ints
    open_stiffener: Bools  # it may lie on a flat, a tee or an angle, where that meets a diaphragm

    def picked(self, index: Ints | Bools) -> "Toes":
        return Toes(*(values[index] for values in vars(self).values()))


def find_toes(system: System, plates: Sequence[Plate]) -> Toes:
    """On a curved edge the points lie on the plates' own arcs, not on the chords."""
    mesh, joints = system.mesh, Joints(system.mesh)
    (own, partner), sides = joints.pairs, np.arange(len(joints.edge))
    through = np.bincount(own[joints.straight], minlength=len(sides)) > 0
    # What a side is welded to: a plate at an angle if there is one, else the one that it runs on into.
    other = sides.copy()
    for chosen in (joints.straight, ~joints.straight):
        other[own[chosen]] = partner[chosen]
    pieces = _Pieces.of(mesh, plates)
    kind = _kinds(system, joints, pieces, through, joints.element[other])
    kept = np.flatnonzero(kind[joints.edge] != "")
    edge, points = joints.edge[kept], joints.middles[joints.edge[kept]]
    points = points + (bulges_of(mesh.nodes[mesh.edges.nodes[edge]], arcs_of(plates)) if len(edge) else 0)
    found = Toes(
        points,
        points,
        joints.inward[kept],
        joints.element[kept],
        joints.element[other[kept]],
        kind[edge],
        through[kept],
        mesh.edges.nodes[edge],
        _lines(mesh.edges.nodes, kind)[edge],
        np.zeros(len(kept), bool),
    )
    toes = _joined(_joined(found, _ends(mesh, found, pieces)), _edge_ends(mesh, found))
    return replace(toes, open_stiffener=_on_open_stiffeners(toes, pieces))


def _on_open_stiffeners(toes: Toes, pieces: "_Pieces") -> Bools:
    """Where two plates cross, a shell does not say which is the stiffener. So either may be, up to its free edge."""
    crossing = toes.kind == "cruciform joint"
    at_its_end = np.isin(toes.kind, EDGE_ENDS) & np.isin(toes.nodes, toes.nodes[crossing]).any(axis=1)
    return crossing | at_its_end | (pieces.open_stiffener[toes.element] & pieces.diaphragm[toes.other])


def _joined(toes: Toes, more: Toes) -> Toes:
    more = replace(more, line=more.line + toes.line.max(initial=0) + 1)
    return Toes(*map(np.concatenate, zip(vars(toes).values(), vars(more).values(), strict=True)))


@dataclass(frozen=True, eq=False)
class _Pieces:
    """By element."""

    number: Ints  # the same for one plate's name, and for the strips of one stiffener
    formed: Bools  # the model says that its folds are no welds
    trough: Bools
    diaphragm: Bools
    open_stiffener: Bools

    @classmethod
    def of(cls, mesh: Mesh, plates: Sequence[Plate]) -> "_Pieces":
        pieces, troughs = {own.name: own.piece for own in plates}, {own.name for own in plates if own.trough}
        names = [part.name for part in mesh.parts]

        def named(*words: str) -> Bools:
            return np.array([any(word in name.lower() for word in words) for name in names])

        number = np.unique([pieces.get(name) or name for name in names], return_inverse=True)[1]
        formed = np.array([bool(pieces.get(name)) for name in names])
        trough = np.isin(names, list(troughs)) | (named("trough") & ~formed)
        diaphragm = named("diaphragm") & ~named("stiffener", "ring")
        open_stiffener = (formed | named(*_STIFFENER_WORDS)) & ~trough & ~named("diaphragm")
        return cls(*(by_part[mesh.part] for by_part in (number, formed, trough, diaphragm, open_stiffener)))


def _kinds(system: System, joints: Joints, pieces: _Pieces, through: Bools, others: Ints) -> np.ndarray:
    """By edge; empty where there is nothing to check."""
    mesh, count = system.mesh, system.mesh.edges.count

    def on_any(by_side: Bools) -> Bools:
        return np.bincount(joints.edge, by_side) > 0

    across = pieces.diaphragm[joints.element]
    trough, diaphragm = on_any(pieces.trough[joints.element]), on_any(across)
    running = np.bincount(joints.edge, through)
    step = on_any(mesh.thickness[joints.element] != mesh.thickness[others])
    folded = abs(np.sum(mesh.normals[joints.element] * mesh.normals[others], axis=1)) < _BENT
    apart = pieces.number[joints.element] != pieces.number[others]
    one_piece = ~on_any(apart | (folded & ~pieces.formed[joints.element]))
    held = np.asarray(system.fixed[:, :3].any(axis=1))
    for tie in system.ties:
        held[tie.nodes] = True
    tee, cross = (count == 3) & (running == 2), (count == 4) & (running == 4)
    rules = [
        ((count == 1) & held[mesh.edges.nodes].all(axis=1), ""),
        ((count == 1) & diaphragm, "cut-out edge"),
        (count == 1, "free edge"),
        ((count == 2) & one_piece & ~step, ""),
        ((count == 2) & (running == 2) & trough, "trough splice"),
        ((count == 2) & (running == 2) & step, "thickness step"),
        ((count == 2) & (running == 2), "butt weld"),
        ((count <= 4) & trough & diaphragm, "trough to diaphragm"),
        (count == 2, "corner joint"),
        (tee & trough, "trough to plate"),
        (tee & on_any(across & ~through), "diaphragm to plate"),
        (tee, "T joint"),
        (cross, "cruciform joint"),
    ]
    return np.select([fits for fits, _ in rules], [name for _, name in rules], "unclassified")


def _lines(nodes: Ints, kind: np.ndarray) -> Ints:
    """By edge. A line ends where its class changes, and where other welds meet it."""
    chosen = np.flatnonzero(kind != "")
    ends = nodes[chosen].ravel()
    order = np.argsort(ends, kind="stable")
    first, second = chosen[order[:-1] // 2], chosen[order[1:] // 2]
    joined = (np.diff(ends[order]) == 0) & (np.bincount(ends)[ends[order[1:]]] == 2) & (kind[first] == kind[second])
    return pieces_of(len(nodes), first[joined], second[joined])


def _ends(mesh: Mesh, toes: Toes, pieces: _Pieces) -> Toes:
    """Where a weld stops on a plate that goes on. It is read at the middle of the element that lies most ahead."""
    normals, count = mesh.normals[toes.element], len(toes.kind)
    standing = abs(np.sum(normals * mesh.normals[toes.other], axis=1)) < 0.98
    welds = np.flatnonzero(toes.through & standing)
    # On that plate, nothing but the weld's own two sides comes to its end; a butt weld may pass by.
    at_node = sparse.csr_array(
        (np.ones(2 * count), (np.arange(2 * count), toes.nodes.ravel())), (2 * count, len(mesh.nodes))
    )
    own, near = (at_node @ at_node.T).nonzero()
    a, b = own // 2, near // 2
    same = pieces.number[toes.element[a]] == pieces.number[toes.element[b]]
    same |= abs(np.sum(normals[a] * normals[b], axis=1)) > 0.98
    uses = np.bincount(own, same & (standing | np.isin(toes.kind, EDGES))[b], 2 * count).reshape(-1, 2)
    toe, end = np.nonzero(uses[welds] == 2)
    node, first = np.unique(toes.nodes[welds[toe], end], return_index=True)
    toe, end = welds[toe[first]], end[first]
    onward = unit(mesh.nodes[node] - mesh.nodes[toes.nodes[toe, 1 - end]]) if len(toe) else np.empty((0, 3))

    element, corner = np.nonzero(np.isin(mesh.corners, node))
    owner = np.searchsorted(node, mesh.corners[element, corner])
    ahead = np.sum(unit(mesh.centres[element] - mesh.nodes[node[owner]]) * onward[owner], axis=1)
    ahead *= abs(np.sum(mesh.normals[element] * mesh.normals[toes.element[toe[owner]]], axis=1)) > 0.85
    best = np.zeros(len(node), int)
    best[owner[np.argsort(ahead, kind="stable")]] = np.argsort(ahead, kind="stable")
    kept = ahead[best] > 0.3
    toe, node, element, onward = toe[kept], node[kept], element[best[kept]], onward[kept]
    normals = mesh.normals[element]
    return Toes(
        mesh.centres[element],
        mesh.nodes[node],
        unit(onward - normals * np.sum(onward * normals, axis=1, keepdims=True)),
        element,
        toes.other[toe],
        np.where(toes.kind[toe] == "trough to diaphragm", ENDS[1], ENDS[0]),
        np.ones(len(toe), bool),
        node[:, None].repeat(2, axis=1),
        np.arange(len(toe)),
        np.zeros(len(toe), bool),
    )


def _edge_ends(mesh: Mesh, toes: Toes) -> Toes:
    """The first side of a free edge, from a weld or a re-entrant corner. The stress along it is across that toe."""
    free = np.isin(toes.kind, EDGES)
    # At each node of a weld, an element of each of two plates there.
    welded = np.full((2, len(mesh.nodes)), -1)
    for found, elements in zip(welded, (toes.element, toes.other), strict=True):
        found[toes.nodes[~free]] = elements[~free, None]
    sharp = np.isin(toes.nodes, reentrant(mesh, np.unique(toes.nodes[free]), by_edges=True))
    toe, end = np.nonzero(free[:, None] & (sharp | (welded[0, toes.nodes] >= 0)))
    own, node = toes.picked(toe), toes.nodes[toe, end]
    other = np.where(mesh.part[welded[0, node]] == mesh.part[own.element], welded[1, node], welded[0, node])
    return replace(
        own,
        roots=mesh.nodes[node],
        onward=unit(mesh.nodes[toes.nodes[toe, 1 - end]] - mesh.nodes[node]),
        other=np.where(other < 0, own.element, other),
        kind=np.where(sharp[toe, end], EDGE_ENDS[1], EDGE_ENDS[0]),
        through=np.ones(len(toe), bool),
        line=np.arange(len(toe)),
    )
