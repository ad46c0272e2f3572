"""A cross-section as EN 1993-1-5:2006 sees it: panels between folds and junctions, and the stiffeners on them."""

from dataclasses import dataclass

import numpy as np

from ....core import InputError
from ....core.arrays import Bools, Floats, Ints
from ....geometry.meshing.joints import LEAST_FOLD
from ....geometry.sections.properties import Properties, with_shear_stresses
from ....geometry.sections.section import Section, wall_graph
from ...codes.eurocode.strengths import Basis
from .wall_graph import ONE_CORNER as ONE_CORNER  # the plate check takes it from here
from .wall_graph import Chain, WallGraph

# A fold of less than so many degrees is shallow.
SHALLOW = 45.0
# To hold an edge, a shallow fold or a lip must rise by this share of its length. A plate that deep has a slenderness
# of 0.5 as a strut of S355.
LEAST_RISE = 0.09
# In place of a stiffener's index, for what belongs to the skin alone.
NO_STIFFENER = -1


@dataclass(frozen=True, eq=False)
class Panel:
    """A stretch of the skin between folds, junctions or a free edge, with any stiffeners on it.

    Attributes:
        name: The names of its plates.
        chain: Its pieces of skin.
        has_free_edge: Nothing holds one of its two edges.
        stiffeners: Their indices in the section, in order across the panel.
        positions: From the panel's first edge to the middle of each stiffener, in mm.
        is_steep: It rises by more than 45 degrees, so it is a web under My.
    """

    name: str
    chain: Chain
    has_free_edge: bool
    stiffeners: Ints
    positions: Floats
    is_steep: bool


class Layout(WallGraph):
    """A section's pieces, with the steel, the stiffener and the panel that each belongs to.

    Attributes:
        gross: The properties of the gross section.
        unit_shear_stresses: In MPa under a unit of Vy, Vz and torque, at even steps along each piece (3, pieces, 9).
        names: The name of each piece's wall.
        fy: The yield strength in MPa, (pieces,).
        stiffener_of_piece: The index of each piece's stiffener, or NO_STIFFENER (pieces,).
        stiffener_of_node: The same for each node, (nodes,). A node where a stiffener is welded on is that stiffener's.
        in_skin: Whether a piece is part of a plate, and not of a stiffener (pieces,).
        origins: The point on its plate's mid-plane where each stiffener stands, in mm (stiffeners, 2).
        normals: The unit normal of that plate, on the stiffener's side (stiffeners, 2).
        folds: The nodes at which the skin or a stiffener folds.
    """

    def __init__(self, section: Section, basis: Basis) -> None:
        properties_and_stresses = with_shear_stresses(section.walls)
        if not properties_and_stresses:
            raise InputError(
                "needs a cross-section whose plates are all connected and all have the same Young's modulus"
            )
        gross, unit_shear_stresses = properties_and_stresses
        nodes, pieces, wall_of_piece = wall_graph(section.walls)
        walls = [section.walls[index] for index in wall_of_piece]
        super().__init__(nodes, pieces, np.array([wall.thickness for wall in walls]))

        self.section = section
        self.basis = basis
        self.gross: Properties = gross
        self.unit_shear_stresses: Floats = unit_shear_stresses
        self.names = [wall.name for wall in walls]
        self.youngs_modulus = walls[0].material.youngs_modulus
        self.fy: Floats = np.array([basis.strength(wall.material, wall.thickness, wall.name) for wall in walls])

        self.stiffener_of_piece: Ints = _stiffener_of_wall(section)[wall_of_piece]
        self.in_skin: Bools = self.stiffener_of_piece == NO_STIFFENER
        self.stiffener_of_node: Ints = np.full(len(nodes), NO_STIFFENER)
        self.stiffener_of_node[pieces[~self.in_skin]] = self.stiffener_of_piece[~self.in_skin, None]
        self.origins: Floats = np.reshape([stiffener.origin for stiffener in section.stiffeners], (-1, 2))
        self.normals: Floats = np.reshape([stiffener.away for stiffener in section.stiffeners], (-1, 2))

        self.folds = self.fold_nodes(self.in_skin, LEAST_FOLD) | self.fold_nodes(~self.in_skin, LEAST_FOLD)
        self.panels = [self._panel(chain) for chain in self.chains(self.in_skin, self.folds)]

    def name_of(self, chain: Chain) -> str:
        """The names of a chain's walls, each once, as in "top + verge"."""
        return " + ".join(dict.fromkeys(self.names[piece] for piece in chain.pieces))

    def stiffener_pieces_on(self, chain: Chain) -> Ints:
        """The pieces of all the stiffeners that stand on a chain of the skin."""
        stiffeners = self.stiffener_of_node[chain.nodes]
        return np.flatnonzero(np.isin(self.stiffener_of_piece, stiffeners) & ~self.in_skin)

    def sum_by_stiffener(self, values: Floats, owners: Ints) -> Floats:
        """The sum of the values that belong to each stiffener, (stiffeners,).

        Args:
            values: An array of any shape.
            owners: The stiffener that each value belongs to, or NO_STIFFENER. It has the same shape.
        """
        is_owned = owners != NO_STIFFENER
        return np.bincount(owners[is_owned], values[is_owned], minlength=len(self.section.stiffeners))

    def _panel(self, chain: Chain) -> Panel:
        name = self.name_of(chain)
        is_free_edge = self.degrees(self.in_skin)[chain.ends] == 1
        if is_free_edge.all() or chain.is_ring:
            raise InputError(f"no fold or other plate holds the edges of '{name}', so its buckling cannot be checked")
        owners = self.stiffener_of_node[chain.nodes]
        # A trough is welded on twice, and counts once.
        stiffeners = list(dict.fromkeys(owners[owners != NO_STIFFENER].tolist()))
        positions = [chain.distances[owners == stiffener].mean() for stiffener in stiffeners]
        run, rise = abs(self.chord(chain))
        return Panel(
            name=name,
            chain=chain,
            has_free_edge=bool(is_free_edge.any()),
            stiffeners=np.array(stiffeners, int),
            positions=np.array(positions),
            is_steep=bool(rise > run),
        )


def _stiffener_of_wall(section: Section) -> Ints:
    """For each of `section.walls`, which lists the skin first and then each stiffener's walls."""
    owners = [NO_STIFFENER] * len(section.skin)
    for index, stiffener in enumerate(section.stiffeners):
        owners += [index] * len(stiffener.walls)
    return np.array(owners)
