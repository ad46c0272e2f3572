"""Whether a lip, a joggle or a shallow fold is stiff enough to hold the edge of a panel.

The effective widths of EN 1993-1-5:2006, 4.1 count on rigid supports. The least rise that is asked here is assumed.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....core import Step
from ....core.arrays import point_as_text, unit_vectors
from .checked_section import LoadedSection, Utilisations
from .layout import LEAST_RISE, SHALLOW, Layout, Panel
from .wall_graph import ONE_CORNER

# mm. A support counts as rising by at least this, which keeps its utilisation finite.
_SMALLEST_RISE = 1.0


@dataclass(frozen=True, eq=False)
class DoubtfulEdge:
    """An edge of a panel that only a lip, a joggle or a shallow fold holds."""

    panel: Panel
    node: int
    rise: float  # mm, of what holds it, out of the panel's plane


@dataclass(frozen=True)
class _Support:
    """What one neighbouring panel does for an edge."""

    rise: float  # mm, with a sign for the side that it rises to
    is_rigid: bool


def doubtful_edges(layout: Layout) -> list[DoubtfulEdge]:
    """The edges that other panels meet, none of which is surely a rigid support."""
    edges = []
    for panel in layout.panels:
        for node in panel.chain.ends.tolist():
            neighbours = [other for other in layout.panels if other is not panel and node in other.chain.ends]
            supports = [_support(layout, panel, node, neighbour) for neighbour in neighbours]
            if supports and not any(support.is_rigid for support in supports):
                levels = [0.0, *(support.rise for support in supports)]
                edges.append(DoubtfulEdge(panel, node, float(np.ptp(levels))))
    return edges


def _support(layout: Layout, panel: Panel, node: int, neighbour: Panel) -> _Support:
    """A neighbour is a rigid support if it leaves at a steep angle, is held itself, and is more than a corner."""
    along_y, along_z = unit_vectors(layout.chord(panel.chain))
    # One of the neighbour's two ends is the node, so this is the vector from the node to its other end.
    reach = layout.nodes[neighbour.chain.ends].sum(axis=0) - 2 * layout.nodes[node]
    reach_y, reach_z = reach
    rise = along_y * reach_z - along_z * reach_y
    length = float(np.linalg.norm(reach))
    if abs(rise) < np.sin(np.radians(SHALLOW)) * length:
        # The rise of a shallow fold is that above the chord across both plates.
        return _Support(rise / 2 * min(panel.chain.width / length, 1), is_rigid=False)
    is_wide = length > ONE_CORNER * layout.thickness[neighbour.chain.pieces].min()
    return _Support(rise, is_rigid=is_wide and not neighbour.has_free_edge)


def edge_support(edges: Sequence[DoubtfulEdge], loaded: LoadedSection) -> Utilisations:
    """The least rise over the rise that there is, at each doubtful edge that is in compression."""
    layout = loaded.section.layout
    spacing = loaded.section.member.diaphragm_spacing
    least_rise = LEAST_RISE * spacing
    rises = np.maximum([edge.rise for edge in edges], _SMALLEST_RISE)
    is_compressed = loaded.stresses[:, [edge.node for edge in edges]] < 0

    def place_name(index: int) -> str:
        edge = edges[index]
        return f"the edge of {edge.panel.name} at {point_as_text(layout.nodes[edge.node].round())}"

    def steps(index: int) -> list[Step]:
        advice = "if the rise is less, model the support as a row of stiffeners, or make the plates flat"
        return [
            Step("Rise of what holds the edge", edges[index].rise, "mm", "depth of the lip or fold, out of plane"),
            Step("Least rise, assumed", least_rise, "mm", f"{LEAST_RISE} × {spacing:g}; {advice}"),
        ]

    return Utilisations(np.where(is_compressed, least_rise / rises, 0.0), place_name, steps)
