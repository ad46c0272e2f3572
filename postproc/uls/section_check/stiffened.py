"""The buckling of a stiffened panel as a whole, between a plate and a row of columns: EN 1993-1-5, 4.5 and Annex A."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....core.arrays import Floats, Ints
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
from .strips import Strips

# Stiffeners count as evenly spaced while no gap between them is this many times another.
EVEN = 1.25


@dataclass(frozen=True, eq=False)
class Bars:
    """Each stiffener with some of its plate. Heights count from that plate's mid-plane."""

    area: Floats
    height: Floats  # of the centroid
    inertia: Floats

    @classmethod
    def of(cls, layout: Layout, strips: Strips, owners: Ints) -> "Bars":
        origins, normals = (values[owners] for values in layout.heights)
        heights = np.sum((strips.ends.mean(axis=1) - origins) * normals, axis=1)
        squares = heights**2 + np.einsum("ki,kij,kj->k", normals, strips.spreads, normals)
        count = len(layout.section.stiffeners) + 1
        area, first, second = (np.bincount(owners + 1, strips.areas * own, count)[1:] for own in (1, heights, squares))
        return cls(area, first / area, second - first**2 / area)


@dataclass(frozen=True, eq=False)
class StiffenerColumns:
    gross: Bars
    effective: Bars  # with the sub-panels' own buckling
    alone: Bars  # with no plate
    fy: Floats  # the greatest in each, which makes it most slender

    @classmethod
    def of(cls, layout: Layout, strips: Strips, owners: Ints) -> "StiffenerColumns":
        whole = replace(strips, shares=np.ones(len(owners)))
        own = layout.stiffener.repeat(len(owners) // len(layout.fy))
        fy = np.zeros(len(layout.section.stiffeners) + 1)
        np.maximum.at(fy, owners, layout.fy.repeat(len(owners) // len(layout.fy)))
        return cls(
            Bars.of(layout, whole, owners), Bars.of(layout, strips, owners), Bars.of(layout, whole, own), fy[:-1]
        )


@dataclass(frozen=True, eq=False)
class PanelState:
    """Arrays run over the stiffeners that are in compression."""

    panel: Panel
    stiffeners: Ints
    reductions: Floats  # ρc
    ratio: float = 1.0  # ψ
    method: str = ""  # of the plate-like stress; empty where none applies
    beyond: str = ""  # why none does
    plate_stress: float = 0.0
    plate_reduction: float = 0.0
    column_stresses: Floats | None = None
    column_reductions: Floats | None = None


def panel_state(
    layout: Layout, panel: Panel, columns: StiffenerColumns, compression: Floats, spacing: float
) -> PanelState:
    """`compression` is at the nodes. Stiffeners of one size share their least ρc; unlike ones each have their own."""
    along = compression[panel.chain.nodes]
    stresses = np.interp(panel.positions, panel.chain.distances, along)
    if not (pressed := stresses > 0).any():
        return PanelState(panel, panel.stiffeners[:0], np.empty(0))
    own, peak = panel.stiffeners[pressed], float(along.max())
    psi, gross, placed = float(along.min()) / peak, columns.gross, [layout.section.stiffeners[i] for i in own]

    critical = column_stress(gross.area[own], gross.inertia[own], spacing, layout.modulus) * peak / stresses.max()
    beta, height = columns.effective.area[own] / gross.area[own], gross.height[own]
    imperfection = stiffener_imperfection(
        np.array([isinstance(item.shape, Trough) for item in placed]),
        np.maximum(columns.alone.height[own] - height, height),
        np.sqrt(gross.inertia[own] / gross.area[own]),
    )
    chi = column_reduction(np.sqrt(beta * columns.fy[own] / critical), imperfection)

    kinds = np.array([columns.alone.area[own], columns.alone.inertia[own], [item.host.thickness for item in placed]])
    alike = np.isclose(kinds[:, :, None], kinds[:, None], rtol=1e-6).all(axis=0)
    beyond = _beyond_annex_a(layout, panel, own, psi, bool(alike.all()), spacing)
    method, plate, rho = "", 0.0, 0.0
    if not beyond:
        method = "A.1" if len(own) > 2 else "A.2.2"
        if len(own) > 2:
            plate = _orthotropic(layout, panel, columns, psi, spacing)
        else:
            plate = peak * _on_the_plate(layout, panel, gross, pressed, stresses[pressed], spacing)
        whole = columns.effective.area[own].sum() / gross.area[own].sum()
        rho = float(internal_reduction(np.sqrt(whole * columns.fy[own].max() / plate), psi))
    reductions = between_plate_and_column(rho, chi, plate / critical)
    shared = np.where(alike, reductions, np.inf).min(axis=1)
    return PanelState(panel, own, shared, psi, method, beyond, plate, rho, critical, chi)


def _beyond_annex_a(layout: Layout, panel: Panel, pressed: Ints, psi: float, alike: bool, spacing: float) -> str:
    gaps = np.diff(panel.positions)
    if panel.free:
        return "it has a free edge"
    if len(pressed) <= 2:
        return ""
    if spacing < panel.chain.width / 2:
        return "a / b is below 0.5"
    if psi < 0.5:
        return "ψ is below 0.5"
    if not alike or gaps.max() > EVEN * gaps.min() or np.ptp(layout.thickness[panel.chain.pieces]):
        return "its stiffeners or their spacings differ"
    return ""


def _orthotropic(layout: Layout, panel: Panel, columns: StiffenerColumns, psi: float, spacing: float) -> float:
    """σcr,p of A.1."""
    width, thickness, alone = panel.chain.width, layout.thickness[panel.chain.pieces[0]], columns.alone
    area, height, inertia = (values[panel.stiffeners] for values in (alone.area, alone.height, alone.inertia))
    whole = np.sum(inertia + area * height**2) + width * thickness**3 / 12
    whole -= (area @ height) ** 2 / (area.sum() + width * thickness)
    gamma, delta = whole / (width * thickness**3 / 10.92), area.sum() / (width * thickness)
    coefficient = orthotropic_coefficient(spacing / width, gamma, delta, psi)
    return coefficient * float(euler_stress(thickness, width, layout.modulus))


def _on_the_plate(layout: Layout, panel: Panel, bars: Bars, pressed: Floats, stresses: Floats, spacing: float) -> float:
    """The factor on the stresses at which one or two stiffeners buckle, by A.2: each alone, and then both as one."""
    own, positions, width = panel.stiffeners[pressed], panel.positions[pressed], panel.chain.width
    area, inertia, edges = bars.area[own], bars.inertia[own], np.r_[0, positions, width]
    struts: list[Any] = [(area[i], inertia[i], *np.diff(edges[i : i + 3]), stresses[i]) for i in range(len(own))]
    forces = area * stresses
    middle = forces @ positions / forces.sum()
    struts.append((area.sum(), inertia.sum(), middle, width - middle, np.interp(middle, positions, stresses)))
    thickness = layout.thickness[panel.chain.pieces].min()
    return min(
        one_stiffener_stress(a, i, b1, b2, thickness, spacing, layout.modulus) / stress
        for a, i, b1, b2, stress in struts
    )
