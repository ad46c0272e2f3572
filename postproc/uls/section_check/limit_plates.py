"""The plates of a section as the method of limit stresses sees them: evenly compressed, and held by sharp folds."""

from dataclasses import dataclass

from ....geometry.meshing.joints import HOLDING_FOLD, LEAST_FOLD
from ...codes.eurocode.buckling import (
    internal_coefficient,
    internal_reduction,
    outstand_coefficient,
    outstand_reduction,
    plate_slenderness,
)
from .layout import Layout
from .wall_graph import Chain


@dataclass(frozen=True)
class LocalBuckling:
    """That of one flat element under even compression."""

    slenderness: float  # λp
    reduction: float  # ρ


class HeldPlates:
    """The flat elements and the panels of a section. A fold of the skin counts only if it is sharp enough to hold.

    Attributes:
        holding_folds: The nodes at those folds.
        elements: The flat elements of the skin and of the stiffeners.
        subpanels: Those of the skin.
        panels: The skin between junctions, holding folds and free edges, whatever stiffeners stand on it.
        is_free_edge: Whether only one piece ends at a node, (nodes,).
    """

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.holding_folds = layout.fold_nodes(layout.in_skin, HOLDING_FOLD)
        stiffener_folds = layout.fold_nodes(~layout.in_skin, LEAST_FOLD)
        self.elements = layout.chains(layout.all_pieces, self.holding_folds | stiffener_folds)
        self.subpanels = [element for element in self.elements if layout.in_skin[element.pieces[0]]]
        self.panels = layout.chains(layout.in_skin, self.holding_folds)
        self.is_free_edge = layout.degrees(layout.all_pieces) == 1

    def local_buckling(self, element: Chain, deducted_width: float = 0.0) -> LocalBuckling:
        """λp and ρ by EN 1993-1-5:2006, 4.4, with ψ = 1, the element's least thickness and its greatest strength.

        Args:
            element: A flat element. It is an outstand if one of its edges is free.
            deducted_width: What is taken off its width between mid-planes to give its clear width, in mm.
        """
        layout = self.layout
        is_outstand = self.is_free_edge[element.ends].any()
        slenderness = plate_slenderness(
            width=element.width - deducted_width,
            thickness=layout.thickness[element.pieces].min(),
            coefficient=outstand_coefficient(1, at_tip=True) if is_outstand else internal_coefficient(1),
            fy=layout.fy[element.pieces].max(),
            modulus=layout.youngs_modulus,
        )
        reduction = outstand_reduction(slenderness) if is_outstand else internal_reduction(slenderness)
        return LocalBuckling(float(slenderness), float(reduction))
