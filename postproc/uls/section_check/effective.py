"""The effective section under one kind of force, by EN 1993-1-5:2006, sections 3 and 4."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ....core.arrays import Floats, Ints
from .flat_elements import ZONE_COUNT, FlatElements
from .layout import NO_STIFFENER, Layout
from .member import Member
from .shear_lag import FlangeLag, flange_lags
from .stiffened_panels import PanelBuckling, panel_buckling
from .stiffener_columns import StiffenerColumns, stiffener_columns
from .strips import Strips, Y, Z

# "N" is a compression. +My stretches the top, so it hogs. +Mz stretches the side of least y.
Action: TypeAlias = Literal["N", "+My", "-My", "+Mz", "-Mz"]
_ACTIONS: tuple[Action, ...] = ("N", "+My", "-My", "+Mz", "-Mz")
# Under a unit of each moment, the integrals of σ y and of σ z over the section.
_STRESS_MOMENTS = {"+My": (0.0, 1.0), "-My": (0.0, -1.0), "+Mz": (-1.0, 0.0), "-Mz": (1.0, 0.0)}
# A stress below this share of the largest is only rounding, and counts as zero.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class EffectiveSection:
    """What carries one action, with the reductions that led to it.

    Attributes:
        strips: ZONE_COUNT for each piece, with the share of each one's thickness that counts.
        local_reductions: ρ of each flat element, (elements,).
        columns: The stiffeners with their parts of the plate.
        panels: The buckling of each panel that has a stiffener in compression.
        lags: The shear lag of each flange.
    """

    strips: Strips
    local_reductions: Floats
    columns: StiffenerColumns
    panels: list[PanelBuckling]
    lags: list[FlangeLag]


def gross_strips(layout: Layout) -> Strips:
    """The gross section, with one strip for each piece."""
    return Strips(layout.nodes[layout.pieces], layout.thickness, np.ones(len(layout.pieces)))


def unit_stresses(action: Action, strips: Strips, points: Floats) -> Floats:
    """The stresses in MPa at points (k, 2) under 1 N or 1 N mm of an action, (k,). Tension is positive."""
    if action == "N":
        return np.full(len(points), -1 / strips.area)
    gradient = np.linalg.solve(strips.inertia, np.array(_STRESS_MOMENTS[action]))
    return (points - strips.centroid) @ gradient


def effective_sections(layout: Layout, elements: FlatElements, member: Member) -> dict[Action, EffectiveSection]:
    """The effective section under each action alone.

    The stress ratios are taken from the gross section, and then once more from the effective section that those
    give: EN 1993-1-5:2006, 4.4(3).
    """
    gross = gross_strips(layout)
    sections: dict[Action, EffectiveSection] = {}
    for action in _ACTIONS:
        lags = _lags_under(action, layout, member)
        first_pass = _reduced(layout, elements, member, lags=lags, compression=_compression(action, gross, layout))
        compression = _compression(action, first_pass.strips, layout)
        sections[action] = _reduced(layout, elements, member, lags=lags, compression=compression)
    return sections


def _lags_under(action: Action, layout: Layout, member: Member) -> list[FlangeLag]:
    """Only -My sags. For Mz, the shorter length and the lower curve are taken."""
    if action == "N":
        return []
    if action == "-My":
        return flange_lags(layout, Y, member.sagging_length, is_sagging=True)
    if action == "+My":
        return flange_lags(layout, Y, member.hogging_length, is_sagging=False)
    return flange_lags(layout, Z, min(member.sagging_length, member.hogging_length), is_sagging=False)


def _compression(action: Action, strips: Strips, layout: Layout) -> Floats:
    """The stress at each node under a unit of the action, with compression positive."""
    compression = -unit_stresses(action, strips, layout.nodes)
    compression[abs(compression) < _ROUNDING * abs(compression).max()] = 0.0
    return compression


def _reduced(
    layout: Layout, elements: FlatElements, member: Member, *, lags: list[FlangeLag], compression: Floats
) -> EffectiveSection:
    """The section less its local buckling, the buckling of its stiffened panels, and its shear lag."""
    widths = elements.effective_widths(compression, member.diaphragm_spacing)
    columns = stiffener_columns(layout, widths)
    panels = []
    for panel in layout.panels:
        buckling = panel_buckling(layout, panel, columns, compression, span=member.span_of(panel))
        if buckling is not None:
            panels.append(buckling)
    shares = widths.strips.shares * _panel_factors(panels, widths.owners, layout) * _lag_factors(lags, layout)
    return EffectiveSection(
        strips=widths.strips.with_shares(shares),
        local_reductions=widths.reductions,
        columns=columns,
        panels=panels,
        lags=lags,
    )


def _panel_factors(panels: list[PanelBuckling], owners: Ints, layout: Layout) -> Floats:
    """For each strip, ρc of the stiffener that owns it. A strip that is part of no column keeps its thickness."""
    by_stiffener = np.ones(len(layout.section.stiffeners))
    for buckling in panels:
        by_stiffener[buckling.stiffeners] = buckling.reductions
    is_owned = owners != NO_STIFFENER
    factors = np.ones(len(owners))
    factors[is_owned] = by_stiffener[owners[is_owned]]
    return factors


def _lag_factors(lags: list[FlangeLag], layout: Layout) -> Floats:
    """For each strip, the factor for the shear lag of its flange."""
    by_piece = np.ones(len(layout.pieces))
    for lag in lags:
        by_piece[lag.pieces] = lag.factor
    return by_piece.repeat(ZONE_COUNT)
