"""The buckling of a stiffened panel as a whole, between a plate and a row of columns.

The rules are those of EN 1993-1-5:2006, 4.5 and Annex A. Compression is positive in this file.
"""

from dataclasses import dataclass

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ....geometry.sections.stiffeners import Trough
from ...codes.eurocode.buckling import (
    between_plate_and_column,
    column_reduction,
    column_stress,
    euler_stress,
    internal_reduction,
    one_stiffener_stress,
    orthotropic_coefficient,
    stiffener_imperfection,
)
from .layout import Layout, Panel
from .stiffener_columns import StiffenerColumns

# Stiffeners count as evenly spaced while no gap between them is more than this many times another.
_EVEN_SPACING = 1.25
# 12 (1 − ν²) for steel. The second moment of a plate is b t³ over this.
_PLATE_INERTIA_DIVISOR = 10.92


@dataclass(frozen=True, eq=False)
class PlateBehaviour:
    """The buckling of a panel as a plate."""

    clause: str  # of Annex A, which gave the critical stress
    critical_stress: float  # σcr,p in MPa, at the more compressed edge
    reduction: float  # ρ


@dataclass(frozen=True, eq=False)
class ColumnBehaviour:
    """The buckling of each compressed stiffener as a column."""

    critical_stresses: Floats  # σcr,c in MPa, at the panel's more compressed edge
    reductions: Floats  # χc


@dataclass(frozen=True, eq=False)
class PanelBuckling:
    """The buckling of one stiffened panel.

    Attributes:
        stiffeners: The indices of its stiffeners that are in compression. The other arrays run over these.
        stress_ratio: ψ across the whole panel.
        plate: None where Annex A does not apply. The panel is then a row of columns.
        outside_annex_a: Why Annex A does not apply; empty if it does.
        reductions: The final reduction factor ρc.
    """

    panel: Panel
    stiffeners: Ints
    stress_ratio: float
    column: ColumnBehaviour
    plate: PlateBehaviour | None
    outside_annex_a: str
    reductions: Floats


def panel_buckling(
    layout: Layout, panel: Panel, columns: StiffenerColumns, compression: Floats, *, span: float
) -> PanelBuckling | None:
    """ρc of a panel's stiffeners by EN 1993-1-5:2006 (4.13), or None if it has none in compression.

    Stiffeners of one size share their least ρc. Unlike ones each have their own.

    Args:
        layout: The section.
        panel: One of its panels.
        columns: The columns of all the section's stiffeners.
        compression: The stress at each node of the section, (nodes,). Only its ratios matter.
        span: The length a of the panel, in mm.
    """
    across_panel = compression[panel.chain.nodes]
    at_stiffeners = np.interp(panel.positions, panel.chain.distances, across_panel)
    is_compressed = at_stiffeners > 0
    if not is_compressed.any():
        return None
    peak_stress = float(across_panel.max())
    compressed = _CompressedPanel(
        layout=layout,
        panel=panel,
        columns=columns,
        span=span,
        stiffeners=panel.stiffeners[is_compressed],
        positions=panel.positions[is_compressed],
        stresses=at_stiffeners[is_compressed],
        peak_stress=peak_stress,
        stress_ratio=float(across_panel.min()) / peak_stress,
    )
    return compressed.buckling()


@dataclass(frozen=True, eq=False)
class _CompressedPanel:
    """A panel under one pattern of stress. The arrays run over its stiffeners that are in compression."""

    layout: Layout
    panel: Panel
    columns: StiffenerColumns
    span: float
    stiffeners: Ints
    positions: Floats
    stresses: Floats
    peak_stress: float  # anywhere across the panel
    stress_ratio: float

    def buckling(self) -> PanelBuckling:
        column = self._column_behaviour()
        are_alike = self._are_alike()
        outside_annex_a = self._why_outside_annex_a(bool(are_alike.all()))
        if outside_annex_a:
            plate = None
            reductions = column.reductions
        else:
            plate = self._plate_behaviour()
            critical_ratios = plate.critical_stress / column.critical_stresses
            reductions = between_plate_and_column(plate.reduction, column.reductions, critical_ratios)
        least_of_each_size = np.where(are_alike, reductions, np.inf).min(axis=1)
        return PanelBuckling(
            panel=self.panel,
            stiffeners=self.stiffeners,
            stress_ratio=self.stress_ratio,
            column=column,
            plate=plate,
            outside_annex_a=outside_annex_a,
            reductions=least_of_each_size,
        )

    def _column_behaviour(self) -> ColumnBehaviour:
        """σcr,c and χc by EN 1993-1-5:2006, 4.5.3, with αe of (4.12)."""
        columns = self.columns
        stiffeners = self.stiffeners
        area = columns.gross.area[stiffeners]
        inertia = columns.gross.inertia[stiffeners]
        at_stiffener = column_stress(area, inertia, self.span, self.layout.youngs_modulus)
        # It is extrapolated from the most compressed stiffener to the panel's edge.
        critical_stresses = at_stiffener * self.peak_stress / self.stresses.max()

        # e is the larger distance from the column's centroid to that of the stiffener alone, or to the plate.
        height = columns.gross.height[stiffeners]
        eccentricity = np.maximum(columns.alone.height[stiffeners] - height, height)
        is_closed = np.array([isinstance(self.layout.section.stiffeners[index].shape, Trough) for index in stiffeners])
        imperfection = stiffener_imperfection(is_closed, eccentricity, np.sqrt(inertia / area))

        beta = columns.effective.area[stiffeners] / area
        slenderness = np.sqrt(beta * columns.fy[stiffeners] / critical_stresses)
        return ColumnBehaviour(critical_stresses, column_reduction(slenderness, imperfection))

    def _are_alike(self) -> Bools:
        """Whether two stiffeners have the same size, on plate of the same thickness (stiffeners, stiffeners)."""
        alone = self.columns.alone
        plate_thickness = [self.layout.section.stiffeners[index].host.thickness for index in self.stiffeners]
        sizes = np.array([alone.area[self.stiffeners], alone.inertia[self.stiffeners], plate_thickness])
        return np.all(np.isclose(sizes[:, :, None], sizes[:, None], rtol=1e-6), axis=0)

    def _why_outside_annex_a(self, all_are_alike: bool) -> str:
        """The condition of EN 1993-1-5:2006, Annex A that the panel does not meet. It is empty if there is none."""
        panel = self.panel
        if panel.has_free_edge:
            return "it has a free edge"
        if len(self.stiffeners) <= 2:
            # A.2 applies. The conditions below are those of A.1.
            return ""
        if self.span < panel.chain.width / 2:
            return "a / b is below 0.5"
        if self.stress_ratio < 0.5:
            return "ψ is below 0.5"
        gaps = np.diff(panel.positions)
        is_uneven = gaps.max() > _EVEN_SPACING * gaps.min()
        thickness_varies = np.ptp(self.layout.thickness[panel.chain.pieces]) > 0
        if not all_are_alike or is_uneven or thickness_varies:
            return "its stiffeners or their spacings differ"
        return ""

    def _plate_behaviour(self) -> PlateBehaviour:
        """σcr,p and ρ by EN 1993-1-5:2006, 4.5.2."""
        if len(self.stiffeners) > 2:
            clause = "A.1"
            critical_stress = self._orthotropic_plate_stress()
        else:
            clause = "A.2.2"
            critical_stress = self.peak_stress * self._buckling_factor_of_few_stiffeners()
        columns = self.columns
        beta = columns.effective.area[self.stiffeners].sum() / columns.gross.area[self.stiffeners].sum()
        slenderness = np.sqrt(beta * columns.fy[self.stiffeners].max() / critical_stress)
        return PlateBehaviour(clause, critical_stress, float(internal_reduction(slenderness, self.stress_ratio)))

    def _orthotropic_plate_stress(self) -> float:
        """σcr,p in MPa of the equivalent orthotropic plate, by EN 1993-1-5:2006, A.1."""
        panel = self.panel
        b = panel.chain.width
        t = self.layout.thickness[panel.chain.pieces[0]]
        areas = self.columns.alone.area[panel.stiffeners]
        heights = self.columns.alone.height[panel.stiffeners]
        inertias = self.columns.alone.inertia[panel.stiffeners]

        # Isl is the second moment of the whole stiffened plate about its own centroid.
        about_mid_plane = np.sum(inertias + areas * heights**2) + b * t**3 / 12
        stiffened_inertia = about_mid_plane - (areas @ heights) ** 2 / (areas.sum() + b * t)
        plate_inertia = b * t**3 / _PLATE_INERTIA_DIVISOR
        gamma = stiffened_inertia / plate_inertia
        delta = areas.sum() / (b * t)
        coefficient = orthotropic_coefficient(self.span / b, gamma, delta, self.stress_ratio)
        return coefficient * float(euler_stress(t, b, self.layout.youngs_modulus))

    def _buckling_factor_of_few_stiffeners(self) -> float:
        """The factor on the stresses at which one or two stiffeners buckle, by EN 1993-1-5:2006, A.2.

        Each buckles alone, with the other as a rigid support. Then both buckle as one lumped stiffener, which stands
        at the resultant of their forces. The least factor counts.
        """
        width = self.panel.chain.width
        areas = self.columns.gross.area[self.stiffeners]
        inertias = self.columns.gross.inertia[self.stiffeners]
        gaps = np.diff(np.r_[0, self.positions, width])
        factors = []
        for index, stress in enumerate(self.stresses):
            critical_stress = self._strut_stress(areas[index], inertias[index], gaps[index], gaps[index + 1])
            factors.append(critical_stress / stress)

        forces = areas * self.stresses
        resultant = forces @ self.positions / forces.sum()
        lumped_stress = self._strut_stress(areas.sum(), inertias.sum(), resultant, width - resultant)
        factors.append(lumped_stress / np.interp(resultant, self.positions, self.stresses))
        return min(factors)

    def _strut_stress(self, area: float, inertia: float, b1: float, b2: float) -> float:
        """σcr,sl in MPa by EN 1993-1-5:2006 (A.4), of a column that is b1 and b2 from the supports of its plate."""
        return one_stiffener_stress(
            area=area,
            inertia=inertia,
            first=b1,
            second=b2,
            thickness=self.layout.thickness[self.panel.chain.pieces].min(),
            length=self.span,
            modulus=self.layout.youngs_modulus,
        )
