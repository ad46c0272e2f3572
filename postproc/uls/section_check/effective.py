"""The effective section under one kind of force, by EN 1993-1-5 sections 3 and 4."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias, get_args

import numpy as np

from ....core.arrays import Floats, Ints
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
    shear_lag,
)
from .layout import Layout
from .stiffened import PanelState, StiffenerColumns, panel_state
from .strips import Strips

Action: TypeAlias = Literal["N", "+My", "-My", "+Mz", "-Mz"]
STATES: tuple[Action, ...] = get_args(Action)
# The zones across an element, from its more compressed edge: effective; lost, on either side of where the gross
# width is shared between the two edges; effective; in tension.
_KEPT = np.array([1.0, 0, 0, 1, 1])


@dataclass(frozen=True, eq=False)
class Lag:
    name: str
    b0: float
    kappa: float
    beta: float
    factor: float


@dataclass(frozen=True, eq=False)
class Effective:
    state: Action
    strips: Strips  # five to a piece, with the share of each one's thickness that counts
    local: Floats  # ρ by element
    columns: StiffenerColumns
    panels: list[PanelState]
    lags: list[Lag]

    def stresses(self, points: Floats) -> Floats:
        """Under a unit of its force: a compression, or a moment of its sign."""
        return unit_stresses(self.state, self.strips, points)


def unit_stresses(state: Action, strips: Strips, points: Floats) -> Floats:
    if state == "N":
        return np.full(len(points), -1 / strips.area)
    moments = np.array([0.0, 1] if "My" in state else [-1.0, 0]) * (1 if "+" in state else -1)
    return (points - strips.centroid) @ np.linalg.solve(strips.inertia, moments)


class Sections:
    """The effective sections of a layout, between diaphragms `spacing` apart."""

    def __init__(self, layout: Layout, spacing: float, brackets: float, sagging: float, hogging: float) -> None:
        """`brackets` is the spacing for an overhang. The last two are lengths between zeros of the moment."""
        self.layout, self.spacing, self.lengths = layout, spacing, (sagging, hogging)
        self.spans_of = [brackets if panel.free else spacing for panel in layout.panels]
        chains = layout.elements
        self.ends = np.array([chain.ends for chain in chains])
        self.widths = np.array([chain.width for chain in chains])
        self.thickness = np.array([layout.thickness[chain.pieces].min() for chain in chains])
        self.fy = np.array([layout.fy[chain.pieces].max() for chain in chains])
        self.free = layout.degrees(np.ones(len(layout.pieces), bool))[self.ends] == 1
        self.in_skin = np.array([layout.skin[chain.pieces[0]] for chain in chains])
        self.element, self.spans = np.zeros(len(layout.pieces), int), np.zeros(layout.pieces.shape)
        for index, chain in enumerate(chains):
            forward = layout.pieces[chain.pieces, 0] == chain.nodes[:-1]
            spans = np.column_stack([chain.distances[:-1], chain.distances[1:]])
            self.element[chain.pieces] = index
            self.spans[chain.pieces] = np.where(forward[:, None], spans, spans[:, ::-1])

    @cached_property
    def gross(self) -> Strips:
        return Strips(self.layout.nodes[self.layout.pieces], self.layout.thickness, np.ones(len(self.layout.pieces)))

    @cached_property
    def states(self) -> dict[Action, Effective]:
        """The stress ratios are taken from the gross section, and then once more from the effective one: 4.4(3)."""
        return {state: self._under(state, self._under(state, self.gross).strips) for state in STATES}

    def _under(self, state: Action, before: Strips) -> Effective:
        layout = self.layout
        compression = -unit_stresses(state, before, layout.nodes)
        compression[abs(compression) < 1e-9 * abs(compression).max()] = 0.0
        borders, rho, first, psi = self._zones(compression[self.ends])

        # Each piece's part of the five zones, as shares of the piece.
        spans = np.where(first[self.element, None] == 0, self.spans, self.widths[self.element, None] - self.spans)
        shares = np.clip((borders[self.element] - spans[:, :1]) / np.diff(spans, axis=1), 0, 1)
        points = layout.nodes[layout.pieces[:, :1]] + shares[..., None] * layout.vectors[:, None]
        ends = np.stack([points[:, :-1], points[:, 1:]], axis=2).reshape(-1, 2, 2)
        thickness, kept = layout.thickness.repeat(5), np.tile(_KEPT, len(layout.pieces))
        owners = self._owners(first, psi).ravel()

        columns = StiffenerColumns.of(layout, Strips(ends, thickness, kept), owners)
        panels = [
            panel_state(layout, panel, columns, compression, span)
            for panel, span in zip(layout.panels, self.spans_of, strict=True)
        ]
        overall = np.ones(len(layout.section.stiffeners) + 1)
        for panel in panels:
            overall[panel.stiffeners] = panel.reductions
        lagging, lags = np.ones(len(layout.pieces)), []
        for pieces, lag in self._lags(state):
            lagging[pieces] = lag.factor
            lags.append(lag)
        strips = Strips(ends, thickness, kept * overall[owners] * lagging.repeat(5))
        return Effective(state, strips, rho, columns, panels, lags)

    def _zones(self, stresses: Floats) -> tuple[Floats, Floats, Ints, Floats]:
        """By element: the six borders of its zones, ρ, which end is the more compressed, and ψ. Tables 4.1 and 4.2."""
        rows, first = np.arange(len(stresses)), stresses.argmax(axis=1)
        high, width = stresses.max(axis=1), self.widths
        psi = np.where(high > 0, stresses.min(axis=1) / np.where(high > 0, high, 1), -np.inf)
        outstand, at_tip = self.free.any(axis=1), self.free[rows, first]
        coefficient = np.where(outstand, outstand_coefficient(psi, at_tip), internal_coefficient(psi))
        slenderness = plate_slenderness(width, self.thickness, coefficient, self.fy, self.layout.modulus)
        rho = np.where(outstand, outstand_reduction(slenderness), internal_reduction(slenderness, psi))
        rho = np.where(high > 0, np.where(outstand, rho, np.minimum(rho, self._short(coefficient, psi))), 1.0)
        compressed = width / (1 - np.minimum(psi, 0))
        share = np.where(outstand, ~at_tip, np.where(psi >= 0, 2 / (5 - np.maximum(psi, 0)), 0.4))
        inner = np.column_stack([0 * rho, rho * share, share, 1 - rho * (1 - share), 1 + 0 * rho])
        return np.column_stack([inner * compressed[:, None], width]), rho, first, psi

    def _short(self, coefficient: Floats, psi: Floats) -> Floats:
        """ρc of an element that is wider than the diaphragms are apart, and so partly a column: 4.5.3(2)."""
        aspect = np.minimum(self.spacing / self.widths, 1)
        plate = coefficient * (aspect + 1 / aspect) ** 2 / 4
        plate, column = (
            k * euler_stress(self.thickness, self.widths, self.layout.modulus) for k in (plate, aspect**-2)
        )
        reductions = (
            internal_reduction(np.sqrt(self.fy / plate), psi),
            column_reduction(np.sqrt(self.fy / column), IMPERFECTIONS["a"]),
        )
        return np.where(aspect < 1, between_plate_and_column(*reductions, plate / column), 1.0)

    def _owners(self, first: Ints, psi: Floats) -> Ints:
        """(pieces, 5): the stiffener whose column each zone is part of, or -1. Figure A.1."""
        rows, at_ends = np.arange(len(first)), self.layout.node_owner[self.ends]
        near, far = at_ends[rows, first], np.where(psi >= 0, at_ends[rows, 1 - first], -1)
        owners = np.column_stack([near, near, far, far, np.full(len(first), -1)])[self.element]
        return np.where(self.layout.skin[:, None], owners, self.layout.stiffener[:, None])

    def _lags(self, state: Action) -> Iterator[tuple[Ints, Lag]]:
        """Shear lag in the flanges, by (3.5). Only -My sags; for Mz the lower curve is taken."""
        layout, sagging = self.layout, state == "-My"
        length = self.lengths[not sagging] if "My" in state else min(self.lengths)
        for chain, free in layout.flanges(int("Mz" in state)) if state != "N" else ():
            stiffeners, areas = layout.on(chain), layout.thickness * layout.lengths
            b0 = chain.width / (1 if free else 2)
            kappa = np.sqrt(1 + areas[stiffeners].sum() / areas[chain.pieces].sum()) * b0 / length
            beta = float(shear_lag(kappa, sagging))
            lag = Lag(layout.name_of(chain.pieces), b0, float(kappa), beta, float(max(beta**kappa, beta)))
            yield np.r_[chain.pieces, np.flatnonzero(stiffeners)], lag
