"""Shear lag in the flanges of a cross-section at the ultimate limit state, by EN 1993-1-5:2006, section 3."""

from dataclasses import dataclass

import numpy as np

from ....core.arrays import Ints
from ...codes.eurocode.buckling import shear_lag
from .layout import Layout

# The cosine of 45 degrees. A flange lies within that angle of the axis of bending.
_FLANGE_COSINE = 0.7071
# Degrees. A fold as sharp as this ends a flange, as a web does.
_FLANGE_ENDING_FOLD = 60.0


@dataclass(frozen=True, eq=False)
class FlangeLag:
    """The shear lag of one flange.

    Attributes:
        name: The names of its plates.
        pieces: Those of its plates and of its stiffeners.
        b0: The width of an outstand, or half the width between two webs, in mm.
        kappa: κ = α0 b0 / Le.
        beta: The elastic effective width factor β.
        factor: The factor on its area: β^κ, but not less than β.
    """

    name: str
    pieces: Ints
    b0: float
    kappa: float
    beta: float
    factor: float


def flange_lags(layout: Layout, axis: int, length: float, is_sagging: bool) -> list[FlangeLag]:
    """The shear lag of each flange, by EN 1993-1-5:2006, Table 3.1 and (3.5).

    Args:
        layout: The section.
        axis: The axis of bending: 0 for y, or 1 for z. A flange is skin that runs along it, from web to web.
        length: Le in mm, between zeros of the moment.
        is_sagging: Take β1 for sagging, and not the lower β2 for hogging.
    """
    degrees = layout.degrees(layout.in_skin)
    junctions = set(np.flatnonzero(degrees > 2).tolist())
    flange_ends = junctions | layout.fold_nodes(layout.in_skin, _FLANGE_ENDING_FOLD)
    runs_along_axis = abs(layout.vectors[:, axis]) >= _FLANGE_COSINE * layout.lengths
    areas = layout.thickness * layout.lengths

    lags = []
    for flange in layout.chains(layout.in_skin & runs_along_axis, flange_ends):
        is_outstand = (degrees[flange.ends] == 1).any()
        b0 = flange.width if is_outstand else flange.width / 2
        stiffener_pieces = layout.stiffener_pieces_on(flange)
        alpha0 = np.sqrt(1 + areas[stiffener_pieces].sum() / areas[flange.pieces].sum())
        kappa = alpha0 * b0 / length
        beta = float(shear_lag(kappa, is_sagging))
        lag = FlangeLag(
            name=layout.name_of(flange),
            pieces=np.r_[flange.pieces, stiffener_pieces],
            b0=b0,
            kappa=float(kappa),
            beta=beta,
            factor=float(max(beta**kappa, beta)),
        )
        lags.append(lag)
    return lags
