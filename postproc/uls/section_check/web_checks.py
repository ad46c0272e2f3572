"""The panels of a cross-section in shear: buckling, its interaction with bending, and breathing."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ....core import Step
from ....core.arrays import Floats, Ints, spell, unit
from ...codes.eurocode.buckling import epsilon, euler_stress, internal_coefficient
from ...codes.eurocode.shear import ROOT_3, hardening, shear_coefficient, shear_reduction, shear_slenderness
from .checked_section import CheckedSection, Loaded, Utilisations
from .effective import unit_stresses
from .layout import Chain

BREATHING = 1.1


@dataclass(frozen=True, eq=False)
class Web:
    """A whole stiffened panel, or a flat part of the skin."""

    name: str
    chain: Chain
    thickness: float
    fy: float
    coefficient: float
    unit_shears: Floats  # (3,): the mean size of its shear stress
    stiffeners: int
    inertia: float  # theirs
    steep: bool  # of the panel that it is in
    panel: Ints  # that panel's nodes


class Webs:
    def __init__(self, girder: CheckedSection) -> None:
        self.girder, layout, sections = girder, girder.layout, girder.sections
        self.webs = [web for index in range(len(layout.panels)) for web in self._of_panel(index)]
        self.depth: Floats = np.array([web.chain.width for web in self.webs])
        self.thickness: Floats = np.array([web.thickness for web in self.webs])
        self.fy: Floats = np.array([web.fy for web in self.webs])
        self.coefficient: Floats = np.array([web.coefficient for web in self.webs])
        self.unit_shears: Floats = np.array([web.unit_shears for web in self.webs])
        self.ends: Ints = np.array([web.chain.ends for web in self.webs])
        eps = epsilon(self.fy, layout.modulus)
        self.slenderness = shear_slenderness(self.depth, self.thickness, self.coefficient, eps)
        self.reduction = shear_reduction(self.slenderness, hardening(self.fy))
        self.strength = self.reduction * self.fy / ROOT_3 / girder.basis.gamma_m1
        self.flat = np.flatnonzero([not web.stiffeners for web in self.webs])
        self.outstands = list(dict.fromkeys(panel.name for panel in layout.panels if panel.free))
        self.gross_stresses = np.array([unit_stresses(s, sections.gross, layout.nodes) for s in ("N", "+My", "+Mz")])

    def place(self, index: int) -> str:
        return self.webs[index].name

    def _of_panel(self, index: int) -> list[Web]:
        layout, spacing = self.girder.layout, self.girder.member.spacing
        panel, flows = layout.panels[index], abs(layout.shear_stresses) * layout.thickness[:, None]
        means: Any = np.trapezoid(flows, dx=1 / (flows.shape[2] - 1), axis=2)
        parts = [
            chain
            for chain, free in zip(layout.elements, self.girder.sections.free.any(axis=1), strict=True)
            if chain.pieces[0] in panel.chain.pieces and not free
        ]
        found = []
        for chain in parts + [panel.chain] * bool(len(panel.stiffeners) and not panel.free):
            count, thickness = len(panel.stiffeners) * (chain is panel.chain), layout.thickness[chain.pieces].min()
            # Closed stiffeners carry a part of the whole panel's shear.
            pieces = np.r_[chain.pieces, np.flatnonzero(layout.on(chain) & bool(count))]
            reach = abs(layout.vectors[pieces] @ unit(np.diff(layout.nodes[chain.ends], axis=0)[0]))
            reach[: len(chain.pieces)] = layout.lengths[chain.pieces]
            fy, inertia = layout.fy[chain.pieces].min(), self._inertia(index) if count else 0.0
            where = f" at {spell(layout.nodes[chain.ends].mean(axis=0).round())}" * (len(parts) > 1)
            found.append(
                Web(
                    f"{panel.name}, as a whole" if count else layout.name_of(chain.pieces) + where,
                    chain,
                    thickness,
                    fy,
                    float(shear_coefficient(chain.width, spacing, thickness, inertia, count)),
                    means[:, pieces] @ reach / (chain.width * thickness),
                    count,
                    inertia,
                    panel.steep,
                    panel.chain.nodes,
                )
            )
        return found

    def _inertia(self, index: int) -> float:
        """Of a panel's stiffeners, each with up to 15 ε t of plate on either side of its welds: Figure 5.3."""
        layout, sections, alone = self.girder.layout, self.girder.sections, self.girder.states["N"].columns.alone
        own, owners = layout.panels[index].stiffeners, layout.node_owner[sections.ends]
        reach = 15 * epsilon(sections.fy, layout.modulus) * sections.thickness
        widths = np.minimum(reach[:, None], sections.widths[:, None] / (owners >= 0).sum(axis=1, keepdims=True).clip(1))
        areas = widths * (sections.thickness * sections.in_skin)[:, None] * (owners >= 0)
        plate, bending = (
            np.bincount(owners.ravel() + 1, values.ravel(), len(alone.area) + 1)[1:][own]
            for values in (areas, areas * sections.thickness[:, None] ** 2 / 12)
        )
        area = alone.area[own]
        return float(np.sum(alone.inertia[own] + bending + alone.height[own] ** 2 * area * plate / (area + plate)))

    def ratios(self, loaded: Loaded) -> Floats:
        return loaded.shears @ (self.unit_shears.T / self.strength)

    def buckling(self, loaded: Loaded) -> Utilisations:
        """With no rigid end post and nothing from the flanges."""

        def steps(own: int) -> list[Step]:
            web, gamma = self.webs[own], self.girder.basis.gamma_m1
            size = f"{self.girder.member.spacing:g} × {web.chain.width:.0f} × {web.thickness:g} mm"
            return [
                *loaded.shear_steps(web.unit_shears),
                *[Step("Stiffeners' Isl", web.inertia, "mm⁴", "each with 15 ε t of plate on either side")]
                * bool(web.stiffeners),
                Step("Coefficient kτ", web.coefficient, "", f"A.3: {size}, {web.stiffeners} stiffeners"),
                Step("Slenderness λw", self.slenderness[own], "", "hw / (37.4 t ε √kτ)"),
                Step("Reduction χw", self.reduction[own], "", "0.83 / λw, at most η"),
                Step("Strength", self.strength[own], "MPa", f"χw fy / (√3 × {gamma:g}), against their sum"),
            ]

        return Utilisations(self.ratios(loaded), self.place, steps)

    @cached_property
    def _plastic(self) -> tuple[Floats, Floats, Floats]:
        """Resistances (6,) with effective flanges and whole webs; then Mf / Mpl and Nf under +My and -My."""
        layout, steep = self.girder.layout, np.zeros(len(self.girder.layout.fy), bool)
        for panel in (panel for panel in layout.panels if panel.steep):
            steep |= layout.on(panel.chain) | np.isin(np.arange(len(steep)), panel.chain.pieces)
        fy, steep = layout.fy.repeat(5) / self.girder.basis.gamma_m0, steep.repeat(5)
        pressed, *bent = (state.strips for state in self.girder.states.values())
        about_y = [replace(own, shares=np.where(steep, 1, own.shares)).plastic_moment(fy, 1) for own in bent[:2]]
        flanges = [replace(own, shares=own.shares * ~steep) for own in bent[:2]]
        axial = [pressed.lengths * pressed.thickness @ fy, pressed.areas @ fy]
        resistances = np.array([*axial, *about_y, *(own.plastic_moment(fy, 0) for own in bent[2:])])
        shares = np.divide([own.plastic_moment(fy, 1) for own in flanges], about_y)
        return resistances, shares, np.array([max(own.areas @ fy, 1.0) for own in flanges])

    def interaction(self, loaded: Loaded) -> Utilisations:
        """(7.1) for a web whose stress changes sign. Any other panel is a flange: its own stress, and Mf = 0."""
        ratios, (resistances, shares, squash) = self.ratios(loaded), self._plastic
        values, terms = np.zeros(ratios.shape), {}
        whole, sign = loaded.parts @ (1 / resistances), 1 * (loaded.parts[:, 2] == 0)
        # An axial force takes from Mf, by (5.9), where it takes more than it has added to η1.
        left = np.maximum(1 - abs(loaded.forces[:, 0]) / squash[sign], 0)
        flanges = np.minimum(shares[sign], shares[sign] * left + loaded.parts[:, :2] @ (1 / resistances[:2]))
        for own in np.flatnonzero((ratios > 0.5).any(axis=0)).tolist():
            web = self.webs[own]
            bent = web.steep & (loaded.stresses[:, web.panel[[0, -1]]].prod(axis=1) < 0)
            direct = np.where(bent, whole, loaded.stress_ratios[:, web.chain.nodes].max(axis=1))
            share = bent * flanges
            values[:, own] = (ratios[:, own] > 0.5) * (direct + (1 - share) * (2 * ratios[:, own] - 1) ** 2)
            terms[own] = bent[0], direct[0], share[0]

        def steps(own: int) -> list[Step]:
            bent, direct, share = terms[own]
            return [
                *loaded.force_steps(),
                Step("η1", direct, "", "N / Npl + My / Mpl,y + Mz / Mpl,z" if bent else "its own σ / (fy / γM0)"),
                Step("Mf / Mpl", share, "", "of the flanges alone" if bent else "none: it acts as a flange"),
                Step("η3", ratios[0, own], "", "V / Vbw,Rd; the sum is η1 + (1 − Mf / Mpl) (2 η3 − 1)²"),
            ]

        return Utilisations(values, self.place, steps)

    @cached_property
    def may_breathe(self) -> Ints:
        return self.flat[self.depth[self.flat] / self.thickness[self.flat] > self.girder.member.breathing_limit]

    def breathing(self, loaded: Loaded) -> Utilisations:
        """By the stresses on the gross section, of those that are too slender to need no check."""
        limit, own = self.girder.member.breathing_limit, self.may_breathe
        if not len(own):
            ratios = self.depth[self.flat] / self.thickness[self.flat]
            return Utilisations(
                np.broadcast_to(ratios / limit, (len(loaded.forces), len(ratios))),
                lambda index: self.place(self.flat[index]),
                lambda index: [
                    Step("b / t", ratios[index]),
                    Step("No check is needed up to", limit, "", "(7.5), (7.6)"),
                ],
            )
        edges = -np.tensordot(loaded.forces[:, [0, 4, 5]] * [-1, 1, 1], self.gross_stresses[:, self.ends[own]], 1)
        stress, shear = np.maximum(edges.max(axis=2), 0), loaded.shears @ self.unit_shears[own].T
        coefficient = internal_coefficient(np.minimum(edges.min(axis=2) / np.maximum(stress, 1e-30), 1))
        euler = euler_stress(self.thickness[own], self.depth[own], self.girder.layout.modulus)
        values = np.hypot(stress / coefficient, 1.1 * shear / self.coefficient[own]) / euler / BREATHING

        def steps(index: int) -> list[Step]:
            return [
                Step("b / t", float(self.depth[own[index]] / self.thickness[own[index]]), "", f"beyond {limit:.4g}"),
                Step("Compression σ", stress[0, index], "MPa", f"kσ = {coefficient[0, index]:.4g}"),
                Step("Shear τ", shear[0, index], "MPa", f"kτ = {self.coefficient[own[index]]:.4g}"),
                Step("σE", euler[index], "MPa", f"√((σ / kσ σE)² + (1.1 τ / kτ σE)²) may reach {BREATHING}"),
            ]

        return Utilisations(values, lambda index: self.place(own[index]), steps)
