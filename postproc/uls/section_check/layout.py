"""A cross-section as EN 1993-1-5 sees it: panels between folds and junctions, and flat elements between all welds."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product

import numpy as np

from ....core import InputError
from ....core.arrays import Bools, Floats, Ints, unit
from ....geometry.meshing.joints import LEAST_FOLD
from ....geometry.sections.properties import Properties, with_shear_stresses
from ....geometry.sections.section import Section, wall_graph
from ...codes.eurocode.strengths import Basis

# Kinks that are nearer each other than so many thicknesses are one rounded corner.
ONE_CORNER = 20.0
# A fold below so many degrees is shallow. To hold an edge, it or a lip must rise by this share of its length: a plate
# that deep has a slenderness of 0.5 as a strut of S355.
SHALLOW, LEAST_RISE = 45.0, 0.09


@dataclass(frozen=True, eq=False)
class Chain:
    """Pieces end to end."""

    nodes: Ints  # (k + 1,)
    pieces: Ints  # (k,)
    distances: Floats  # (k + 1,)

    @property
    def width(self) -> float:
        return float(self.distances[-1])

    @property
    def ends(self) -> Ints:
        return self.nodes[[0, -1]]


@dataclass(frozen=True, eq=False)
class Panel:
    name: str
    chain: Chain
    free: bool  # along one edge
    stiffeners: Ints  # in order across it
    positions: Floats  # of their middles
    steep: bool  # a web, under My


class Layout:
    """Arrays run over the pieces of `wall_graph`, unless they are named for nodes, elements or stiffeners."""

    def __init__(self, section: Section, basis: Basis) -> None:
        if not (found := with_shear_stresses(section.walls)):
            raise InputError("needs a section in one piece, of one modulus")
        self.section, self.basis = section, basis
        self.gross: Properties = found[0]
        self.shear_stresses = found[1]
        self.nodes, self.pieces, owners = wall_graph(section.walls)
        walls = [section.walls[index] for index in owners]
        self.names = [wall.name for wall in walls]
        self.modulus, self.poisson = walls[0].material.youngs_modulus, walls[0].material.poisson_ratio
        self.thickness = np.array([wall.thickness for wall in walls])
        self.fy = np.array([basis.strength(wall.material, wall.thickness, wall.name) for wall in walls])
        counts = [len(section.skin), *(len(placed.walls) for placed in section.stiffeners)]
        self.stiffener = np.repeat(np.arange(len(counts)) - 1, counts)[owners]  # -1 in the skin
        self.skin = self.stiffener < 0
        self.vectors = np.diff(self.nodes[self.pieces], axis=1)[:, 0]
        self.lengths = np.linalg.norm(self.vectors, axis=1)
        self.folds = {*self.folds_of(self.skin, LEAST_FOLD), *self.folds_of(~self.skin, LEAST_FOLD)}
        self.elements = list(self.chains(np.ones(len(owners), bool), self.folds))
        self.node_owner = np.full(len(self.nodes), -1)
        self.node_owner[self.pieces[~self.skin]] = self.stiffener[~self.skin, None]
        self.panels = [self._panel(chain) for chain in self.chains(self.skin, self.folds)]

    def degrees(self, chosen: Bools) -> Ints:
        return np.bincount(self.pieces[chosen].ravel(), minlength=len(self.nodes))

    def chains(self, chosen: Bools, stops: Collection[int] = ()) -> Iterator[Chain]:
        """The chosen pieces, parted at every junction among them and at `stops`."""
        at: dict[int, list[int]] = defaultdict(list)
        for piece in np.flatnonzero(chosen).tolist():
            for node in self.pieces[piece].tolist():
                at[node].append(piece)
        ends, done = {node for node, own in at.items() if len(own) != 2 or node in stops}, set()
        # What is left after those that start at an end are closed rings.
        for start in (*sorted(ends), *sorted(at)):
            for piece in at[start]:
                nodes, pieces = [start], []
                while piece not in done:
                    done.add(piece)
                    pieces.append(piece)
                    nodes.append(int(self.pieces[piece].sum()) - nodes[-1])
                    piece = piece if nodes[-1] in ends else sum(at[nodes[-1]]) - piece
                if pieces:
                    yield Chain(np.array(nodes), np.array(pieces), np.r_[0, np.cumsum(self.lengths[pieces])])

    def flanges(self, axis: int) -> Iterator[tuple[Chain, bool]]:
        """The skin that lies within 45 degrees of y (0) or z (1), from web to web; and whether it has a free edge."""
        flat, degrees = abs(self.vectors[:, axis]) >= 0.7071 * self.lengths, self.degrees(self.skin)
        for chain in self.chains(
            self.skin & flat, {*np.flatnonzero(degrees > 2).tolist(), *self.folds_of(self.skin, 60.0)}
        ):
            yield chain, bool((degrees[chain.ends] == 1).any())

    def on(self, chain: Chain) -> Bools:
        """The pieces of the stiffeners that stand on it."""
        return np.isin(self.stiffener, self.node_owner[chain.nodes]) & ~self.skin

    def doubtful_supports(self) -> Iterator[tuple[Panel, int, float]]:
        """Each panel's edge that only a lip, a joggle or a shallow fold holds: its node, and how far that rises."""
        for panel, end in product(self.panels, (0, -1)):
            node, rises, sure = panel.chain.nodes[end], [0.0], False
            along = unit(np.diff(self.nodes[panel.chain.ends], axis=0)[0])
            others = [own for own in self.panels if own is not panel and node in own.chain.ends]
            for other in others:
                reach = self.nodes[other.chain.ends].sum(axis=0) - 2 * self.nodes[node]
                rise, length = along[0] * reach[1] - along[1] * reach[0], float(np.linalg.norm(reach))
                steep = abs(rise) >= np.sin(np.radians(SHALLOW)) * length
                sure |= steep and not other.free and length > ONE_CORNER * self.thickness[other.chain.pieces].min()
                # Of a shallow fold, the rise is that above the chord across both plates.
                rises.append(rise if steep else rise / 2 * min(panel.chain.width / length, 1))
            if others and not sure:
                yield panel, int(node), float(np.ptp(rises))

    def name_of(self, pieces: Sequence[int] | Ints) -> str:
        return " + ".join(dict.fromkeys(self.names[piece] for piece in pieces))

    @cached_property
    def heights(self) -> tuple[Floats, Floats]:
        """Each stiffener's origin and normal, (stiffeners + 1, 2). The last stands for none."""
        placed = self.section.stiffeners
        origins, normals = [own.origin for own in placed], [own.away for own in placed]
        return np.array([*origins, (0.0, 0.0)]), np.array([*normals, (0.0, 1.0)])

    def folds_of(self, chosen: Bools, least: float) -> Iterator[int]:
        for chain in self.chains(chosen):
            ring = chain.nodes[0] == chain.nodes[-1]
            along = unit(np.diff(self.nodes[chain.nodes], axis=0))
            (y, z), (last_y, last_z) = along.T, np.roll(along, 1, axis=0).T
            turns = abs(signed := np.degrees(np.arctan2(last_y * z - last_z * y, last_y * y + last_z * z)))
            kinks = np.flatnonzero((turns > 0.01) & (ring | (np.arange(len(turns)) > 0)))
            gaps = np.diff(chain.distances[kinks])
            apart = (gaps > ONE_CORNER * self.thickness[chain.pieces[kinks[:-1]]]) | (turns[kinks[:-1]] > 31)
            apart |= turns[kinks[1:]] > 31  # sharper than any facet of a curve
            for corner in np.split(kinks, 1 + np.flatnonzero(apart)):
                # A corner is held at its middle; a long curve at every quarter turn.
                total = np.r_[0, np.cumsum(turns[corner])]
                parts = max(round(total[-1] / 90), 1) * int(abs(signed[corner].sum()) >= least)
                for low, high in pairwise(np.linspace(0, total[-1], parts + 1)):
                    yield int(chain.nodes[corner[np.searchsorted(total, (low + high) / 2 - 1e-6) - 1]])

    def _panel(self, chain: Chain) -> Panel:
        name, free = self.name_of(chain.pieces), self.degrees(self.skin)[chain.ends] == 1
        if free.all() or chain.nodes[0] == chain.nodes[-1]:
            raise InputError(f"no fold or other plate holds the edges of '{name}'")
        owners = self.node_owner[chain.nodes]
        stiffeners = np.array(list(dict.fromkeys(owners[owners >= 0].tolist())), int)
        positions = np.array([chain.distances[owners == own].mean() for own in stiffeners])
        across, up = abs(np.diff(self.nodes[chain.ends], axis=0)[0])
        return Panel(name, chain, bool(free.any()), stiffeners, positions, bool(up > across))
