"""The flat elements of a cross-section, and their effective widths by EN 1993-1-5:2006, 4.4."""

from dataclasses import dataclass

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ...codes.eurocode.buckling import (
    IMPERFECTIONS,
    between_plate_and_column,
    column_reduction,
    euler_stress,
    internal_coefficient,
    internal_reduction,
    outstand_coefficient,
    outstand_reduction,
    plate_slenderness,
)
from .layout import NO_STIFFENER, Layout
from .strips import Strips

# An element has five zones. From its more compressed edge, the near one, they are:
#
#     | effective | lost | lost | effective | in tension |
#     |  the near edge's |  the far edge's  |
#
# The lost width is split where the two edges share the gross width. Any zone may have no width.
ZONE_COUNT = 5
_SHARE_BY_ZONE = np.array([1.0, 0, 0, 1, 1])


@dataclass(frozen=True, eq=False)
class EffectiveWidths:
    """A section after the local buckling of its flat elements.

    Attributes:
        reductions: ρ of each element, (elements,).
        strips: ZONE_COUNT strips for each piece, one in each zone. A strip that is lost has a share of 0.
        owners: The stiffener whose column each strip is part of, or NO_STIFFENER (strips,).
    """

    reductions: Floats
    strips: Strips
    owners: Ints


@dataclass(frozen=True, eq=False)
class _Stressing:
    """How the stress runs across each element. Each array is (elements,)."""

    near_edge: Ints  # 0 or 1: the edge with the larger compression
    is_compressed: Bools
    stress_ratio: Floats  # ψ; minus infinity where there is no compression
    near_edge_is_free: Bools


class FlatElements:
    """The flat parts of the skin and of the stiffeners, between all welds and folds.

    Attributes:
        chains: The pieces of each element.
        ends: The nodes at its two edges, (elements, 2).
        widths: In mm, between mid-planes (elements,).
        thickness: The least in each element, in mm.
        fy: The greatest in each element, in MPa, which makes it most slender.
        is_outstand: It has a free edge. Any other is an internal element.
        in_skin: It is part of a plate, and not of a stiffener.
    """

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self.chains = layout.chains(layout.all_pieces, layout.folds)
        self.ends: Ints = np.array([chain.ends for chain in self.chains])
        self.widths: Floats = np.array([chain.width for chain in self.chains])
        self.thickness: Floats = np.array([layout.thickness[chain.pieces].min() for chain in self.chains])
        self.fy: Floats = np.array([layout.fy[chain.pieces].max() for chain in self.chains])
        self._is_free_edge: Bools = layout.degrees(layout.all_pieces)[self.ends] == 1
        self.is_outstand: Bools = np.any(self._is_free_edge, axis=1)
        self.in_skin: Bools = np.array([layout.in_skin[chain.pieces[0]] for chain in self.chains])

        self._element_of_piece = np.zeros(len(layout.pieces), int)
        # From its element's first edge to each piece's two nodes, (pieces, 2).
        self._node_distances = np.zeros(layout.pieces.shape)
        for element, chain in enumerate(self.chains):
            runs_forward = layout.pieces[chain.pieces, 0] == chain.nodes[:-1]
            distances = np.column_stack([chain.distances[:-1], chain.distances[1:]])
            self._element_of_piece[chain.pieces] = element
            self._node_distances[chain.pieces] = np.where(runs_forward[:, None], distances, distances[:, ::-1])

    def effective_widths(self, compression: Floats, diaphragm_spacing: float) -> EffectiveWidths:
        """What is left of each element, by EN 1993-1-5:2006, Tables 4.1 and 4.2.

        Args:
            compression: The stress at each node, with compression positive (nodes,). Only its ratios matter.
            diaphragm_spacing: In mm.
        """
        stressing = self._stressing(compression)
        reductions = self._reductions(stressing, diaphragm_spacing)
        borders = self._zone_borders(stressing, reductions)
        return EffectiveWidths(reductions, self._strips(stressing, borders), self._owners(stressing))

    def _stressing(self, compression: Floats) -> _Stressing:
        at_edges = compression[self.ends]
        near_edge = at_edges.argmax(axis=1)
        larger = at_edges.max(axis=1)
        smaller = at_edges.min(axis=1)
        is_compressed = larger > 0
        stress_ratio = np.full(len(larger), -np.inf)
        stress_ratio[is_compressed] = smaller[is_compressed] / larger[is_compressed]
        return _Stressing(near_edge, is_compressed, stress_ratio, _at_edge(self._is_free_edge, near_edge))

    def _reductions(self, stressing: _Stressing, diaphragm_spacing: float) -> Floats:
        """ρ by EN 1993-1-5:2006 (4.2) and (4.3). It is 1 for an element that is all in tension."""
        psi = stressing.stress_ratio
        coefficient = np.where(
            self.is_outstand, outstand_coefficient(psi, stressing.near_edge_is_free), internal_coefficient(psi)
        )
        slenderness = plate_slenderness(
            self.widths, self.thickness, coefficient, fy=self.fy, modulus=self._layout.youngs_modulus
        )
        as_short_plate = self._short_plate_reductions(coefficient, psi, diaphragm_spacing)
        as_internal = np.minimum(internal_reduction(slenderness, psi), as_short_plate)
        reductions = np.where(self.is_outstand, outstand_reduction(slenderness), as_internal)
        return np.where(stressing.is_compressed, reductions, 1.0)

    def _short_plate_reductions(self, long_coefficient: Floats, psi: Floats, diaphragm_spacing: float) -> Floats:
        """ρc of an element that is wider than the diaphragms are apart, by EN 1993-1-5:2006, 4.5.3(2) and (4.13).

        Such an element buckles partly as a column. Any other gets 1. `long_coefficient` is kσ of a long plate.
        """
        aspect = np.minimum(diaphragm_spacing / self.widths, 1)
        sigma_e = euler_stress(self.thickness, self.widths, self._layout.youngs_modulus)
        short_coefficient = long_coefficient * (aspect + 1 / aspect) ** 2 / 4
        sigma_cr_p = short_coefficient * sigma_e
        sigma_cr_c = aspect**-2 * sigma_e
        rho = internal_reduction(np.sqrt(self.fy / sigma_cr_p), psi)
        chi = column_reduction(np.sqrt(self.fy / sigma_cr_c), IMPERFECTIONS["a"])
        return np.where(aspect < 1, between_plate_and_column(rho, chi, sigma_cr_p / sigma_cr_c), 1.0)

    def _zone_borders(self, stressing: _Stressing, rho: Floats) -> Floats:
        """From each element's near edge to the borders of its zones, in mm (elements, ZONE_COUNT + 1)."""
        psi = stressing.stress_ratio
        compressed_width = self.widths / (1 - np.minimum(psi, 0))
        # The share of the effective width that lies at the near edge. An outstand has all of it at its root.
        internal_share = np.where(psi >= 0, 2 / (5 - np.maximum(psi, 0)), 0.4)
        outstand_share = np.where(stressing.near_edge_is_free, 0.0, 1.0)
        near_share = np.where(self.is_outstand, outstand_share, internal_share)

        loss_starts = rho * near_share * compressed_width
        far_part_starts = near_share * compressed_width
        loss_ends = (1 - rho * (1 - near_share)) * compressed_width
        near_edge = np.zeros(len(rho))
        return np.column_stack([near_edge, loss_starts, far_part_starts, loss_ends, compressed_width, self.widths])

    def _strips(self, stressing: _Stressing, borders: Floats) -> Strips:
        """Every piece, cut at the borders of its element's zones."""
        layout = self._layout
        elements = self._element_of_piece
        from_first_edge = self._node_distances
        from_last_edge = self.widths[elements, None] - from_first_edge
        from_near_edge = np.where(stressing.near_edge[elements, None] == 0, from_first_edge, from_last_edge)

        # Where each border lies on each piece: 0 at the piece's first node, and 1 at its second.
        beyond_first_node = borders[elements] - from_near_edge[:, :1]
        fractions = np.clip(beyond_first_node / np.diff(from_near_edge, axis=1), 0, 1)
        points = layout.nodes[layout.pieces[:, :1]] + fractions[..., None] * layout.vectors[:, None]
        ends = np.stack([points[:, :-1], points[:, 1:]], axis=2).reshape(-1, 2, 2)
        return Strips(ends, layout.thickness.repeat(ZONE_COUNT), np.tile(_SHARE_BY_ZONE, len(layout.pieces)))

    def _owners(self, stressing: _Stressing) -> Ints:
        """The stiffener whose column each strip is part of, by EN 1993-1-5:2006, Figure A.1.

        A zone of the skin goes with the stiffener at its edge, unless that edge is in tension.
        """
        layout = self._layout
        edge_stiffeners = layout.stiffener_of_node[self.ends]
        near = _at_edge(edge_stiffeners, stressing.near_edge)
        at_far_edge = _at_edge(edge_stiffeners, 1 - stressing.near_edge)
        far = np.where(stressing.stress_ratio >= 0, at_far_edge, NO_STIFFENER)
        in_tension = np.full(len(near), NO_STIFFENER)
        skin_owners = np.column_stack([near, near, far, far, in_tension])[self._element_of_piece]
        return np.where(layout.in_skin[:, None], skin_owners, layout.stiffener_of_piece[:, None]).ravel()


def _at_edge(values: Floats, edges: Ints) -> Floats:
    """Of each element's two values (elements, 2), the one at the given edge, 0 or 1."""
    return values[np.arange(len(edges)), edges]
