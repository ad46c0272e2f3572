"""The stress that each stiffener and corner of a section can take, on the gross section: PS0015 section 5.1.1.4.

Every part is taken as evenly compressed, and no force is shed from one to another.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ....core import Step
from ....core.arrays import Floats, point_as_text
from ....geometry.sections.section import PlacedStiffener
from ....geometry.sections.solid_properties import SolidProperties
from ...codes.eurocode.strengths import Basis
from .layout import Layout
from .limit_plates import HeldPlates
from .limit_strut import StiffenerStrut
from .wall_graph import Chain


@dataclass(frozen=True, eq=False)
class Limit:
    """The limit stresses of one corner or stiffener.

    Attributes:
        point: Where its stress is read, (y, z) in mm.
        compression: The limit σRd in MPa, as a positive number.
        tension: fy / γM0 in MPa.
        steps: The working of the limit in compression.
    """

    name: str
    point: Floats
    compression: float
    tension: float
    steps: Sequence[Step]


class LimitStresses:
    """The limits of one section.

    Attributes:
        gross: The properties of its steel, with no overlap counted twice.
        struts: Each stiffener with its plate.
        limits: Those of the corners, and then those of the stiffeners.
    """

    def __init__(self, layout: Layout, diaphragm_spacing: float, span_by_plate: Mapping[str, float]) -> None:
        """`span_by_plate` has the spans in mm of the plates that the diaphragms do not hold, by their names."""
        self.layout = layout
        self.section = layout.section
        # Each wall is grown by a hair, so that walls which meet end to end leave no crack.
        walls = [wall.solid.buffer(1e-3, join_style="mitre") for wall in layout.section.walls]
        self.gross = SolidProperties.of(shapely.union_all(walls))

        plates = HeldPlates(layout)
        self.limits = _corner_limits(plates)
        self.struts: list[StiffenerStrut] = []
        for index, stiffener in enumerate(layout.section.stiffeners):
            length = span_by_plate.get(stiffener.host.name, diaphragm_spacing)
            strut = StiffenerStrut(plates, index, length)
            self.struts.append(strut)
            self.limits.append(_stiffener_limit(stiffener, strut, layout.basis))


def _corner_limits(plates: HeldPlates) -> list[Limit]:
    """One at each junction, free edge and fold of the skin.

    A shallow fold holds nothing. It lies within a sub-panel, and is read as part of the corners where that ends.
    """
    layout = plates.layout
    degrees = layout.degrees(layout.in_skin)
    junctions_and_free_edges = np.flatnonzero((degrees > 2) | (degrees == 1)).tolist()
    corners = plates.holding_folds.union(junctions_and_free_edges)
    skin_folds = {node for node in layout.folds if degrees[node] > 0}

    limits = []
    for node in sorted(corners | skin_folds):
        nodes_of_corner = {node}
        for subpanel in plates.subpanels:
            if node in subpanel.nodes[1:-1]:
                nodes_of_corner |= corners.intersection(subpanel.ends.tolist())
        meeting = [subpanel for subpanel in plates.subpanels if nodes_of_corner.intersection(subpanel.nodes.tolist())]
        limits.append(_corner_limit(plates, node, meeting))
    return limits


def _corner_limit(plates: HeldPlates, node: int, subpanels: Sequence[Chain]) -> Limit:
    """σRd = ρ fy / γM1, with the least ρ and the least fy of the sub-panels that meet there."""
    layout = plates.layout
    basis = layout.basis
    reductions = [plates.local_buckling(subpanel).reduction for subpanel in subpanels]
    rho = min(reductions)
    fy = float(min(layout.fy[subpanel.pieces].min() for subpanel in subpanels))
    limit_stress = rho * fy / basis.gamma_m1
    steps = [
        Step(f"ρ of {layout.name_of(subpanel)}, {subpanel.width:.0f} mm wide", reduction)
        for subpanel, reduction in zip(subpanels, reductions, strict=True)
    ]
    steps.append(
        Step("Limit σRd", limit_stress, "MPa", f"least ρ × fy / γM1 = {rho:.4g} × {fy:g} / {basis.gamma_m1:g}")
    )
    return Limit(
        name=f"corner at {point_as_text(layout.nodes[node].round())}",
        point=layout.nodes[node],
        compression=limit_stress,
        tension=fy / basis.gamma_m0,
        steps=steps,
    )


def _stiffener_limit(stiffener: PlacedStiffener, strut: StiffenerStrut, basis: Basis) -> Limit:
    column = strut.column
    steps = [
        Step(f"Area of the strut, with {strut.section.plate_width:.0f} mm of plate", strut.section.area, "mm²"),
        Step("Second moment of area of the strut", strut.section.inertia, "mm⁴"),
        Step("Effective share β", strut.effective_share, "", "effective area / gross area"),
        Step(f"σcr,c over {strut.length:g} mm", column.critical_stress, "MPa", "π² E I / (A L²)"),
        Step("λc", column.slenderness, "", "column slenderness, √(β fy / σcr,c)"),
        Step("αe", column.imperfection, "", "imperfection factor, (4.12)"),
        Step("χc", column.reduction, "", "reduction for column buckling, EN 1993-1-1 (6.49)"),
    ]
    if strut.plate is not None:
        steps.append(Step("σcr,p of the plate with its one stiffener", strut.plate.critical_stress, "MPa", "(A.4)"))
        steps.append(Step("ρc", strut.reduction, "", "final reduction, between plate and column, (4.13)"))
    formula = f"β ρc fy / γM1 = {strut.effective_share:.4g} × {strut.reduction:.4g} × {strut.fy:g} / {basis.gamma_m1:g}"
    steps.append(Step("Limit σRd", strut.limit_stress, "MPa", formula))
    return Limit(
        name=stiffener.name,
        point=stiffener.origin,
        compression=strut.limit_stress,
        tension=strut.fy / basis.gamma_m0,
        steps=steps,
    )
