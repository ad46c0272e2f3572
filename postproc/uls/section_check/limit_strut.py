"""A stiffener with its plate as an evenly compressed strut: EN 1993-1-5:2006, 4.5, as in PS0015 section 5.1.1.4."""

from dataclasses import dataclass

import numpy as np
import shapely

from ....core.arrays import unit_vectors
from ....geometry.sections.section import PlacedStiffener
from ....geometry.sections.solid_properties import SolidProperties
from ....geometry.sections.stiffeners import Trough
from ...codes.eurocode.buckling import (
    between_plate_and_column,
    column_reduction,
    column_stress,
    internal_reduction,
    one_stiffener_stress,
    stiffener_imperfection,
)
from .layout import NO_STIFFENER
from .limit_plates import HeldPlates, LocalBuckling
from .wall_graph import Chain


@dataclass(frozen=True)
class StrutSection:
    """The solid cross-section of a stiffener with a width of its plate, in mm.

    Attributes:
        height: Of the centroid, from the plate's mid-plane.
        inertia: About the axis through the centroid that is parallel to the plate.
        eccentricity: e, the larger distance from the centroid to the plate's mid-plane or to the stiffener's centroid.
    """

    plate_width: float
    area: float
    height: float
    inertia: float
    eccentricity: float

    @property
    def radius_of_gyration(self) -> float:
        return float(np.sqrt(self.inertia / self.area))


@dataclass(frozen=True)
class ColumnBuckling:
    """The buckling of a strut as a column, by EN 1993-1-5:2006, 4.5.3."""

    critical_stress: float  # σcr,c in MPa
    slenderness: float  # λc
    imperfection: float  # αe
    reduction: float  # χc


@dataclass(frozen=True)
class PlateBuckling:
    """The buckling of a panel with its one stiffener as a plate, by EN 1993-1-5:2006, 4.5.2 and A.2."""

    critical_stress: float  # σcr,p in MPa
    slenderness: float  # λp
    reduction: float  # ρ


class StiffenerStrut:
    """The buckling of one stiffener of a section.

    Attributes:
        length: In mm, between its supports.
        section: Its gross cross-section.
        subpanel_buckling: That of each sub-panel that ends at the stiffener.
        lost_plate_area: What the strut loses in those sub-panels, in mm².
        effective_share: β, the effective area over the gross area.
        fy: The least yield strength in the strut, in MPa. The slendernesses take the greatest.
        column: Its buckling as a column.
        plate: That of its panel as a plate. It is None unless it is the only stiffener there, and both edges are held.
        reduction: ρc of EN 1993-1-5:2006 (4.13) if the panel acts as a plate, and otherwise χc.
    """

    def __init__(self, plates: HeldPlates, index: int, length: float) -> None:
        layout = plates.layout
        self._plates = plates
        self._index = index
        self._stiffener = layout.section.stiffeners[index]
        # The nodes at which it is welded to its plate.
        is_weld = (layout.stiffener_of_node == index) & (layout.degrees(layout.in_skin) > 0)
        self._welds = set(np.flatnonzero(is_weld).tolist())
        self.length = length

        subpanels = [subpanel for subpanel in plates.subpanels if self._weld_count(subpanel) > 0]
        widths = np.array([self._width_taken_from(subpanel) for subpanel in subpanels])
        self.section = _strut_section(self._stiffener, widths.sum())

        # A sub-panel's slenderness is that of its clear width, which is less by the stiffener's thickness.
        self.subpanel_buckling: list[LocalBuckling] = [
            plates.local_buckling(subpanel, self._stiffener.shape.thickness) for subpanel in subpanels
        ]
        lost_shares = [1 - buckling.reduction for buckling in self.subpanel_buckling]
        self.lost_plate_area = float(self._stiffener.host.thickness * widths @ lost_shares)
        self.effective_share = 1 - (self.lost_plate_area + self._lost_stiffener_area()) / self.section.area

        stiffener_pieces = np.flatnonzero(layout.stiffener_of_piece == index)
        pieces = np.concatenate([stiffener_pieces, *(subpanel.pieces for subpanel in subpanels)])
        self.fy = float(layout.fy[pieces].min())
        self._greatest_fy = float(layout.fy[pieces].max())

        self.column = self._column_buckling()
        self.plate = self._plate_buckling()
        self.reduction = self._final_reduction()

    @property
    def limit_stress(self) -> float:
        """σRd = β ρc fy / γM1 in MPa, on the gross section."""
        return self.effective_share * self.reduction * self.fy / self._plates.layout.basis.gamma_m1

    def _weld_count(self, element: Chain) -> int:
        """How many of an element's two edges are welds of this stiffener."""
        return len(self._welds.intersection(element.ends.tolist()))

    def _width_taken_from(self, subpanel: Chain) -> float:
        """The strut has half of a sub-panel that it shares with another stiffener or a corner, and all of any other."""
        for edge in subpanel.ends:
            if edge not in self._welds and not self._plates.is_free_edge[edge]:
                return subpanel.width / 2
        return subpanel.width

    def _lost_stiffener_area(self) -> float:
        """What the stiffener's own flat elements lose to local buckling, in mm²."""
        layout = self._plates.layout
        lost_area = 0.0
        for element in self._plates.elements:
            if layout.stiffener_of_piece[element.pieces[0]] == self._index:
                # An element runs to the plate's mid-plane, so this much of it lies within the plate.
                buried_width = self._stiffener.host.thickness / 2 * self._weld_count(element)
                rho = self._plates.local_buckling(element, buried_width).reduction
                lost_area += (1 - rho) * (element.width - buried_width) * layout.thickness[element.pieces].min()
        return float(lost_area)

    def _slenderness(self, critical_stress: float) -> float:
        return float(np.sqrt(self.effective_share * self._greatest_fy / critical_stress))

    def _column_buckling(self) -> ColumnBuckling:
        """With αe of EN 1993-1-5:2006 (4.12), and χc of EN 1993-1-1:2005 (6.49)."""
        section = self.section
        youngs_modulus = self._plates.layout.youngs_modulus
        critical_stress = float(column_stress(section.area, section.inertia, self.length, youngs_modulus))
        slenderness = self._slenderness(critical_stress)
        is_closed = isinstance(self._stiffener.shape, Trough)
        imperfection = float(stiffener_imperfection(is_closed, section.eccentricity, section.radius_of_gyration))
        reduction = float(column_reduction(slenderness, imperfection))
        return ColumnBuckling(critical_stress, slenderness, imperfection, reduction)

    def _plate_buckling(self) -> PlateBuckling | None:
        """With σcr,p of EN 1993-1-5:2006 (A.4), and ρ of (4.2)."""
        layout = self._plates.layout
        panel = next(panel for panel in self._plates.panels if self._welds.intersection(panel.nodes.tolist()))
        is_only_stiffener = set(layout.stiffener_of_node[panel.nodes].tolist()) == {NO_STIFFENER, self._index}
        if not is_only_stiffener or self._plates.is_free_edge[panel.ends].any():
            return None
        position = float(panel.distances[np.isin(panel.nodes, list(self._welds))].mean())
        critical_stress = one_stiffener_stress(
            area=self.section.area,
            inertia=self.section.inertia,
            first=position,
            second=panel.width - position,
            thickness=layout.thickness[panel.pieces].min(),
            length=self.length,
            modulus=layout.youngs_modulus,
        )
        slenderness = self._slenderness(critical_stress)
        return PlateBuckling(critical_stress, slenderness, float(internal_reduction(slenderness)))

    def _final_reduction(self) -> float:
        if self.plate is None:
            return self.column.reduction
        critical_ratio = self.plate.critical_stress / self.column.critical_stress
        return float(between_plate_and_column(self.plate.reduction, self.column.reduction, critical_ratio))


def _strut_section(stiffener: PlacedStiffener, plate_width: float) -> StrutSection:
    """The stiffener on the middle of a flat plate of this width. Steel where the two overlap counts once."""
    host = stiffener.host
    plate_ends = stiffener.origin + np.outer([-0.5, 0.5], unit_vectors(host.end - host.start)) * plate_width
    plate = shapely.LineString(plate_ends).buffer(host.thickness / 2, cap_style="flat")
    outline = shapely.union_all([plate, *(wall.solid for wall in stiffener.walls)])
    strut = SolidProperties.of(outline)
    # The plate is taken away a hair too large, so that no sliver of it is left.
    alone = SolidProperties.of(outline.difference(plate.buffer(1e-3, join_style="mitre")))

    normal = stiffener.away
    height = float((strut.centroid - stiffener.origin) @ normal)
    to_stiffener = float((alone.centroid - strut.centroid) @ normal)
    return StrutSection(
        plate_width=plate_width,
        area=strut.area,
        height=height,
        inertia=float(normal @ strut.second_moments @ normal),
        eccentricity=max(height, to_stiffener),
    )
