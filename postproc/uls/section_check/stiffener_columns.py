"""Each longitudinal stiffener with its part of the plate, as a column: EN 1993-1-5:2006, Figure A.1."""

from dataclasses import dataclass

import numpy as np

from ....core.arrays import Floats, Ints
from .flat_elements import ZONE_COUNT, EffectiveWidths
from .layout import NO_STIFFENER, Layout
from .strips import Strips


@dataclass(frozen=True, eq=False)
class ColumnSections:
    """One cross-section for each stiffener. Each array is (stiffeners,).

    Attributes:
        area: In mm².
        height: Of the centroid, from the plate's mid-plane, in mm.
        inertia: About the axis through the centroid that is parallel to the plate, in mm⁴.
    """

    area: Floats
    height: Floats
    inertia: Floats


@dataclass(frozen=True, eq=False)
class StiffenerColumns:
    """The columns of all the stiffeners of a section.

    Attributes:
        gross: Each stiffener with the gross width of its plate: Asl,1 and Isl,1.
        effective: The same, less what is lost to the local buckling of its flat elements: Asl,1,eff.
        alone: Each stiffener with no plate.
        fy: The greatest yield strength in each column in MPa, which makes it most slender.
    """

    gross: ColumnSections
    effective: ColumnSections
    alone: ColumnSections
    fy: Floats


def stiffener_columns(layout: Layout, widths: EffectiveWidths) -> StiffenerColumns:
    """The columns that the strips of a section form, each strip with the stiffener that owns it."""
    whole_strips = widths.strips.with_shares(np.ones(len(widths.owners)))
    is_owned = widths.owners != NO_STIFFENER
    fy = np.zeros(len(layout.section.stiffeners))
    np.maximum.at(fy, widths.owners[is_owned], layout.fy.repeat(ZONE_COUNT)[is_owned])
    return StiffenerColumns(
        gross=_column_sections(layout, whole_strips, widths.owners),
        effective=_column_sections(layout, widths.strips, widths.owners),
        alone=_column_sections(layout, whole_strips, layout.stiffener_of_piece.repeat(ZONE_COUNT)),
        fy=fy,
    )


def _column_sections(layout: Layout, strips: Strips, owners: Ints) -> ColumnSections:
    is_owned = owners != NO_STIFFENER
    stiffeners = owners[is_owned]
    areas = strips.areas[is_owned]
    normals = layout.normals[stiffeners]
    # The mean height of each strip above its stiffener's plate, and the mean of the height's square.
    heights = np.sum((strips.middles[is_owned] - layout.origins[stiffeners]) * normals, axis=1)
    squared_heights = heights**2 + np.einsum("ki,kij,kj->k", normals, strips.spreads[is_owned], normals)

    area = layout.sum_by_stiffener(areas, stiffeners)
    first_moment = layout.sum_by_stiffener(areas * heights, stiffeners)
    second_moment = layout.sum_by_stiffener(areas * squared_heights, stiffeners)
    return ColumnSections(area, first_moment / area, second_moment - first_moment**2 / area)
