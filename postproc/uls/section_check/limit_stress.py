"""The stress that each stiffener and corner of a section can take, on the gross section: PS0015 section 5.1.1.4.

Every part is taken as evenly compressed, and no force is shed from one to another.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ....core import Step
from ....core.arrays import Floats, spell, unit
from ....geometry.meshing.joints import HOLDING_FOLD, LEAST_FOLD
from ....geometry.sections.solid_properties import Solid
from ....geometry.sections.stiffeners import Trough
from ...codes.eurocode import buckling as curves
from .layout import Chain, Layout


@dataclass(frozen=True, eq=False)
class Limit:
    name: str
    point: Floats  # (2,)
    compression: float
    tension: float
    steps: Sequence[Step]


class LimitStresses:
    def __init__(self, layout: Layout, spacing: float, spans: Mapping[str, float]) -> None:
        """`spans` are those of the plates, by name, that are not held at the `spacing`."""
        self.layout, self._spacing, self._spans = layout, spacing, spans
        self._holding = {*layout.folds_of(layout.skin, HOLDING_FOLD)}
        everything = np.ones(len(layout.skin), bool)
        self._degrees = layout.degrees(everything)
        self._chains = list(layout.chains(everything, {*self._holding, *layout.folds_of(~layout.skin, LEAST_FOLD)}))
        self._skin = [own for own in self._chains if layout.skin[own.pieces[0]]]
        self._panels = list(layout.chains(layout.skin, self._holding))
        # Lengthened a hair, so that walls which meet end to end leave no crack.
        self.gross = Solid.of(
            shapely.union_all([wall.solid.buffer(1e-3, join_style="mitre") for wall in layout.section.walls])
        )
        self.limits = [*self._corners(), *map(self._stiffener, range(len(layout.section.stiffeners)))]

    def _reduction(self, chain: Chain, less: float = 0.0) -> float:
        """ρ of a flat element, with its least thickness and its greatest strength."""
        layout, free = self.layout, (self._degrees[chain.ends] == 1).any()
        coefficient = curves.outstand_coefficient(1, True) if free else curves.internal_coefficient(1)
        thickness, fy = layout.thickness[chain.pieces].min(), layout.fy[chain.pieces].max()
        slenderness = curves.plate_slenderness(chain.width - less, thickness, coefficient, fy, layout.modulus)
        return float(curves.outstand_reduction(slenderness) if free else curves.internal_reduction(slenderness))

    def _corners(self) -> Iterator[Limit]:
        """A shallow fold holds nothing, and is read as part of the corner that its sub-panel ends at."""
        layout, degrees = self.layout, self.layout.degrees(self.layout.skin)
        corners = {*np.flatnonzero((degrees > 2) | (degrees == 1)).tolist(), *self._holding}
        for node in sorted(corners | {own for own in layout.folds if degrees[own]}):
            near = {node, *(end for own in self._skin if node in own.nodes[1:-1] for end in own.ends if end in corners)}
            meeting = [own for own in self._skin if near & {*own.nodes.tolist()}]
            reductions = list(map(self._reduction, meeting))
            fy = float(min(layout.fy[own.pieces].min() for own in meeting))
            limit = min(reductions) * fy / layout.basis.gamma_m1
            steps = [
                Step(f"ρ of {layout.name_of(own.pieces)}, {own.width:.0f} mm wide", rho)
                for own, rho in zip(meeting, reductions, strict=True)
            ]
            steps.append(Step("Limit σRd", limit, "MPa", f"{min(reductions):.4g} × {fy:g} / {layout.basis.gamma_m1:g}"))
            yield Limit(
                f"corner at {spell(layout.nodes[node].round())}",
                layout.nodes[node],
                limit,
                fy / layout.basis.gamma_m0,
                steps,
            )

    def _stiffener(self, index: int) -> Limit:
        layout, placed = self.layout, self.layout.section.stiffeners[index]
        thickness = placed.host.thickness
        roots = set(np.flatnonzero((layout.node_owner == index) & (layout.degrees(layout.skin) > 0)).tolist())
        beside = [own for own in self._skin if roots & {*own.ends.tolist()}]
        # It has all of a strip that no other stiffener or corner shares.
        widths = np.array(
            [
                own.width * (1 if all(end in roots or self._degrees[end] == 1 for end in own.ends) else 0.5)
                for own in beside
            ]
        )
        lost = thickness * widths @ [1 - self._reduction(own, placed.shape.thickness) for own in beside]
        for own in (own for own in self._chains if layout.stiffener[own.pieces[0]] == index):
            buried = thickness / 2 * len(roots & {*own.ends.tolist()})
            lost += (1 - self._reduction(own, buried)) * (own.width - buried) * layout.thickness[own.pieces].min()
        along = unit(placed.host.end - placed.host.start)
        plate = shapely.LineString(placed.origin + np.outer([-0.5, 0.5], along) * widths.sum()).buffer(
            thickness / 2, cap_style="flat"
        )
        shape = shapely.union_all([plate, *(wall.solid for wall in placed.walls)])
        strut, alone = Solid.of(shape), Solid.of(shape.difference(plate.buffer(1e-3, join_style="mitre")))
        inertia = float(placed.away @ strut.spread @ placed.away)
        height = float((strut.centroid - placed.origin) @ placed.away)
        arm = max(height, float((alone.centroid - strut.centroid) @ placed.away))
        strengths = layout.fy[np.r_[np.flatnonzero(layout.stiffener == index), *(own.pieces for own in beside)]]
        fy = float(strengths.min())
        length = self._spans.get(placed.host.name, self._spacing)
        beta = 1 - float(lost) / strut.area

        critical = float(curves.column_stress(strut.area, inertia, length, layout.modulus))
        alpha = float(
            curves.stiffener_imperfection(isinstance(placed.shape, Trough), arm, np.sqrt(inertia / strut.area))
        )
        reduction = float(curves.column_reduction(slenderness := np.sqrt(beta * strengths.max() / critical), alpha))
        steps = [
            Step(f"Area of the strut, with {widths.sum():.0f} mm of plate", strut.area, "mm²"),
            Step("Its second moment", inertia, "mm⁴"),
            Step("Effective share β", beta),
            Step(f"σcr,c over {length:g} mm", critical, "MPa", "π² E I / (A L²)"),
            Step("λc", slenderness, "", "√(β fy / σcr,c)"),
            Step("αe", alpha, "", "(4.12)"),
            Step("χc", reduction, "", "EN 1993-1-1 (6.49)"),
        ]
        panel = next(own for own in self._panels if roots & {*own.nodes.tolist()})
        if {*layout.node_owner[panel.nodes].tolist()} == {-1, index} and (self._degrees[panel.ends] > 1).all():
            first = float(panel.distances[np.isin(panel.nodes, [*roots])].mean())
            least = layout.thickness[panel.pieces].min()
            plated = curves.one_stiffener_stress(
                strut.area, inertia, first, panel.width - first, least, length, layout.modulus
            )
            rho = float(curves.internal_reduction(np.sqrt(beta * strengths.max() / plated)))
            reduction = float(curves.between_plate_and_column(rho, reduction, plated / critical))
            steps += [
                Step("σcr,p of the plate with its one stiffener", plated, "MPa", "(A.4)"),
                Step("ρc", reduction, "", "(4.13)"),
            ]
        limit = beta * reduction * fy / layout.basis.gamma_m1
        steps.append(
            Step("Limit σRd", limit, "MPa", f"{beta:.4g} × {reduction:.4g} × {fy:g} / {layout.basis.gamma_m1:g}")
        )
        return Limit(placed.name, placed.origin, limit, fy / layout.basis.gamma_m0, steps)


def enveloped(unit_stresses: Floats, forces: Floats, temperature: Floats, imperfection: Floats, sign: int) -> Floats:
    """(3, points): the worst stress of that sign from each of three sets of rows (k, 3) of N, My and Mz.

    A temperature that helps is left out, and each force of an imperfection may have either sign.
    """
    worst = [
        (sign * rows @ unit_stresses.T).max(axis=0, initial=least)
        for rows, least in ((forces, -np.inf), (temperature, 0))
    ]
    return sign * np.array([*worst, (abs(imperfection) @ abs(unit_stresses).T).max(axis=0, initial=0)])
