"""The walls of a cross-section as a graph of nodes and straight pieces, with its chains and folds."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ....core.arrays import Bools, Floats, Ints, unit_vectors

# Kinks that are nearer each other than so many thicknesses are one rounded corner.
ONE_CORNER = 20.0
# Degrees. Two pieces that turn by less are in line.
_LEAST_KINK = 0.01
# Degrees. A kink that turns by more is sharper than any facet of a curve, so it is a corner by itself.
_SHARP_KINK = 31


@dataclass(frozen=True, eq=False)
class Chain:
    """Pieces that follow each other end to end.

    Attributes:
        nodes: Its nodes in order, (k + 1,). In a closed ring, the last is the first again.
        pieces: The pieces between them, (k,).
        distances: From its first node to each node, along the chain, in mm (k + 1,).
    """

    nodes: Ints
    pieces: Ints
    distances: Floats

    @property
    def width(self) -> float:
        return float(self.distances[-1])

    @property
    def ends(self) -> Ints:
        return self.nodes[[0, -1]]

    @property
    def is_ring(self) -> bool:
        return bool(self.nodes[0] == self.nodes[-1])


class WallGraph:
    """The mid-lines of a section's walls, cut into straight pieces at every junction.

    Attributes:
        nodes: The points (y, z) in mm, (nodes, 2).
        pieces: The two nodes of each piece, (pieces, 2).
        thickness: In mm, (pieces,).
        vectors: From each piece's first node to its second, in mm (pieces, 2).
        lengths: In mm, (pieces,).
        all_pieces: The mask that chooses every piece.
    """

    def __init__(self, nodes: Floats, pieces: Ints, thickness: Floats) -> None:
        self.nodes = nodes
        self.pieces = pieces
        self.thickness = thickness
        self.vectors: Floats = nodes[pieces[:, 1]] - nodes[pieces[:, 0]]
        self.lengths: Floats = np.linalg.norm(self.vectors, axis=1)
        self.all_pieces: Bools = np.ones(len(pieces), bool)

    def degrees(self, chosen: Bools) -> Ints:
        """How many of the chosen pieces meet at each node, (nodes,). It is 1 at a free edge."""
        return np.bincount(self.pieces[chosen].ravel(), minlength=len(self.nodes))

    def chord(self, chain: Chain) -> Floats:
        """The vector from a chain's first node to its last, in mm (2,)."""
        first, last = self.nodes[chain.ends]
        return last - first

    def chains(self, chosen: Bools, stops: Collection[int] = ()) -> list[Chain]:
        """The chosen pieces as chains, which end at every junction among them and at the nodes in `stops`."""
        pieces_by_node: dict[int, list[int]] = defaultdict(list)
        for piece in np.flatnonzero(chosen).tolist():
            for node in self.pieces[piece].tolist():
                pieces_by_node[node].append(piece)
        ends = {node for node, pieces in pieces_by_node.items() if len(pieces) != 2 or node in stops}

        chains = []
        walked: set[int] = set()
        # The chains that start at an end come first. What is left after them are closed rings.
        for start in (*sorted(ends), *sorted(pieces_by_node)):
            for piece in pieces_by_node[start]:
                if piece not in walked:
                    chain = self._walk(start, piece, pieces_by_node, ends)
                    walked.update(chain.pieces.tolist())
                    chains.append(chain)
        return chains

    def _walk(
        self, start: int, first_piece: int, pieces_by_node: Mapping[int, Sequence[int]], ends: Collection[int]
    ) -> Chain:
        """The chain that leaves the node `start` along `first_piece`, up to an end or back to its start."""
        nodes = [start]
        pieces = [first_piece]
        while True:
            node = _other_of(self.pieces[pieces[-1]].tolist(), nodes[-1])
            nodes.append(node)
            if node in ends or node == start:
                break
            pieces.append(_other_of(pieces_by_node[node], pieces[-1]))
        distances = np.r_[0, np.cumsum(self.lengths[pieces])]
        return Chain(np.array(nodes), np.array(pieces), distances)

    def fold_nodes(self, chosen: Bools, least_angle: float) -> set[int]:
        """The nodes at which the chosen pieces fold by at least `least_angle` degrees, sharply or round a curve."""
        folds = set()
        for chain in self.chains(chosen):
            turns = self._turns(chain)
            for kinks in self._corners(chain, abs(turns)):
                if abs(turns[kinks].sum()) >= least_angle:
                    held = _held_kinks(abs(turns[kinks]))
                    folds.update(chain.nodes[kinks[held]].tolist())
        return folds

    def _turns(self, chain: Chain) -> Floats:
        """The signed angle in degrees by which a chain turns at the start of each of its pieces."""
        directions = unit_vectors(np.diff(self.nodes[chain.nodes], axis=0))
        y, z = directions.T
        previous_y, previous_z = np.roll(directions, 1, axis=0).T
        sines = previous_y * z - previous_z * y
        cosines = previous_y * y + previous_z * z
        turns = np.degrees(np.arctan2(sines, cosines))
        if not chain.is_ring:
            turns[0] = 0.0
        return turns

    def _corners(self, chain: Chain, angles: Floats) -> list[Ints]:
        """The kinks of a chain, by their positions in it, in one group for each corner."""
        kinks = np.flatnonzero(angles > _LEAST_KINK)
        gaps = np.diff(chain.distances[kinks])
        is_far = gaps > ONE_CORNER * self.thickness[chain.pieces[kinks[:-1]]]
        is_sharp = angles[kinks] > _SHARP_KINK
        parts_two_corners = is_far | is_sharp[:-1] | is_sharp[1:]
        return np.split(kinks, 1 + np.flatnonzero(parts_two_corners))


def _other_of(pair: Sequence[int], known: int) -> int:
    first, second = pair
    return second if first == known else first


def _held_kinks(angles: Floats) -> list[int]:
    """Which of a corner's kinks hold the plate. A corner is held at its middle, and a long curve every quarter turn."""
    turned = np.r_[0, np.cumsum(angles)]
    quarter_count = max(round(turned[-1] / 90), 1)
    held = []
    for start, end in pairwise(np.linspace(0, turned[-1], quarter_count + 1)):
        # Where the middle falls between two kinks, the first of them is taken.
        middle = (start + end) / 2 - 1e-6
        held.append(int(np.searchsorted(turned, middle)) - 1)
    return held
