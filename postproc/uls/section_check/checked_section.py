"""The checks of a stiffened box's cross-section, for many rows of forces at once: PS0076 section 7.1."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ....core import Step
from ....core.arrays import Floats, spell
from ...codes.eurocode.buckling import IMPERFECTIONS, column_reduction, column_stress
from .effective import Sections
from .layout import LEAST_RISE, Layout

_ACTING = ("tension", "compression", "+My", "−My", "+Mz", "−Mz")
_NEGLIGIBLE = 1e-4  # MPa. What gives less is only rounding, and is left out of the working.


@dataclass(frozen=True)
class Member:
    """What the checks need besides the cross-section. Lengths are in mm."""

    spacing: float  # of the diaphragms
    sagging: float  # between zeros of the moment
    hogging: float
    buckling_lengths: tuple[float, float]  # about y and about z
    torsion_length: float  # between whatever holds the stiffeners from twisting
    breathing_limit: float  # on b / t
    brackets: float  # the spacing of what holds an overhang
    moment_factor: float = 1.0  # Cm
    wheel_moments: Mapping[str, float] = field(default_factory=dict)  # by row of stiffeners


@dataclass(frozen=True, eq=False)
class Utilisations:
    utilisations: Floats  # (rows, places)
    place: Callable[[int], str]
    steps: Callable[[int], Sequence[Step]]  # for the first row, at one place


class CheckedSection:
    """One cross-section, ready for any forces."""

    def __init__(self, layout: Layout, member: Member) -> None:
        self.layout, self.member, self.basis = layout, member, layout.basis
        self.sections = Sections(layout, member.spacing, member.brackets, member.sagging, member.hogging)
        self.states, self.doubtful_supports = self.sections.states, list(layout.doubtful_supports())

    @cached_property
    def node_fy(self) -> Floats:
        fy = np.full(len(self.layout.nodes), np.inf)
        np.minimum.at(fy, self.layout.pieces, self.layout.fy[:, None])
        return fy

    def unit_stresses(self, points: Floats) -> Floats:
        """(6, points): under a unit tension, and then a unit of each state's force."""
        tension = np.full(len(points), 1 / self.layout.gross.area)
        return np.array([tension, *(state.stresses(points) for state in self.states.values())])

    @cached_property
    def at_nodes(self) -> Floats:
        return self.unit_stresses(self.layout.nodes)

    @cached_property
    def elastic_resistances(self) -> Floats:
        """(6,): the forces at which the first point yields."""
        return 1 / (abs(self.at_nodes) / self.node_fy).max(axis=1)

    @cached_property
    def peak_shears(self) -> Floats:
        """(3, pieces). A torque also shears each wall's faces."""
        peaks = abs(self.layout.shear_stresses).max(axis=2)
        peaks[2] += self.layout.thickness / self.layout.gross.j
        return peaks


@dataclass(frozen=True, eq=False)
class Loaded:
    """Rows of N, Vy, Vz, Mx, My and Mz, about the gross centroid."""

    girder: CheckedSection
    forces: Floats

    @cached_property
    def parts(self) -> Floats:
        """(rows, 6): the force of each of `CheckedSection.unit_stresses`, with the centroid's shift in them."""
        axial, gross = self.forces[:, 0], self.girder.layout.gross
        dy, dz = np.array(gross.centroid) - self.girder.states["N"].strips.centroid
        my, mz = self.forces[:, 4] + np.minimum(axial, 0) * dz, self.forces[:, 5] - np.minimum(axial, 0) * dy
        return np.maximum(np.column_stack([axial, -axial, my, -my, mz, -mz]), 0)

    @cached_property
    def stresses(self) -> Floats:
        """(rows, nodes), on the effective sections."""
        return self.parts @ self.girder.at_nodes

    @cached_property
    def stress_ratios(self) -> Floats:
        return abs(self.stresses) * (self.girder.basis.gamma_m0 / self.girder.node_fy)

    @cached_property
    def shears(self) -> Floats:
        """(rows, 3): the sizes of Vy, Vz and the torque about the shear centre."""
        gross, (_, vy, vz, mx, _, _) = self.girder.layout.gross, self.forces.T
        dy, dz = np.subtract(gross.shear_centre, gross.centroid)
        return abs(np.column_stack([vy, vz, mx - dy * vz + dz * vy]))

    @cached_property
    def shear_ratios(self) -> Floats:
        """(rows, pieces)."""
        return self.shears @ (self.girder.peak_shears * 3**0.5 * self.girder.basis.gamma_m0 / self.girder.layout.fy)

    def force_steps(self) -> Iterator[Step]:
        names, stresses = (
            ("Tension, on the gross section", "Compression", *_ACTING[2:]),
            abs(self.girder.at_nodes).max(axis=1),
        )
        for index, (name, value) in enumerate(zip(names, self.parts[0], strict=True)):
            if value * stresses[index] > _NEGLIGIBLE:
                shift = "with N times the centroid's shift" * bool(index > 1 and self.parts[0, 1])
                yield Step(name, value / (1e6 if index > 1 else 1e3), "kNm" if index > 1 else "kN", shift)

    def shear_steps(self, per_unit: Floats) -> Iterator[Step]:
        names = ("Vy", "Vz", "the torque about the shear centre")
        for name, force, stress, scale in zip(names, self.shears[0], per_unit, (1e3, 1e3, 1e6), strict=True):
            if force * stress > _NEGLIGIBLE:
                yield Step(f"τ from {name}", force * stress, "MPa", f"{force / scale:.5g} kN{'m' * (scale > 1e3)}")


def direct_stress(loaded: Loaded) -> Utilisations:
    girder, layout = loaded.girder, loaded.girder.layout

    def place(node: int) -> str:
        piece = int((layout.pieces == node).any(axis=1).argmax())
        return f"{layout.names[piece]} at {spell(layout.nodes[node].round())}"

    def steps(node: int) -> list[Step]:
        terms = [
            Step(
                f"σ from {name}",
                force * unit,
                "MPa",
                f"over {'W' if index > 1 else 'A'} = {1 / abs(unit):.5g} mm{'²³'[index > 1]}",
            )
            for index, (name, force, unit) in enumerate(
                zip(_ACTING, loaded.parts[0], girder.at_nodes[:, node], strict=True)
            )
            if abs(force * unit) > _NEGLIGIBLE
        ]
        return [
            *loaded.force_steps(),
            *terms,
            Step("Stress σ", loaded.stresses[0, node], "MPa", "their sum, each on its own effective section"),
            Step("Strength", girder.node_fy[node] / girder.basis.gamma_m0, "MPa", f"fy / {girder.basis.gamma_m0:g}"),
        ]

    return Utilisations(loaded.stress_ratios, place, steps)


def member_buckling(loaded: Loaded) -> Utilisations:
    """With curve b, χLT = 1, and Annex B for a class 4 section that does not twist."""
    girder, gross, member = loaded.girder, loaded.girder.layout.gross, loaded.girder.member
    principal = np.array([gross.i1, gross.i2] if gross.iy >= gross.iz else [gross.i2, gross.i1])
    critical = gross.area * column_stress(
        gross.area, principal, np.array(member.buckling_lengths), girder.layout.modulus
    )
    slenderness = np.sqrt(girder.elastic_resistances[1] / critical)
    chi = column_reduction(slenderness, IMPERFECTIONS["b"])
    ratios = loaded.parts * girder.basis.gamma_m1 / girder.elastic_resistances
    axial, bending = ratios[:, 1:2] / chi, ratios[:, 2:].reshape(-1, 2, 2).sum(axis=2)
    factors = member.moment_factor * (1 + 0.6 * np.minimum(slenderness, 1) * axial)
    values = axial + np.outer(factors[:, 0] * bending[:, 0], [1, 0.8]) + (factors[:, 1] * bending[:, 1])[:, None]

    def steps(axis: int) -> list[Step]:
        gamma, name = f"{girder.basis.gamma_m1:g}", "yz"[axis]
        return [
            *loaded.force_steps(),
            Step("NRk", girder.elastic_resistances[1] / 1e3, "kN", "Aeff fy"),
            Step(f"Slenderness λ{name}", slenderness[axis], "", f"over {member.buckling_lengths[axis]:g} mm"),
            Step(f"Reduction χ{name}", chi[axis], "", "curve b"),
            Step("Axial term n", axial[0, axis], "", f"N / (χ{name} NRk / {gamma})"),
            *(
                step
                for own, about in enumerate("yz")
                for step in (
                    Step(f"Term m{about}", bending[0, own], "", f"M{about} / (Weff fy / {gamma})"),
                    Step(f"k{about * 2}", factors[0, own], "", f"{member.moment_factor:g} (1 + 0.6 min(λ, 1) n)"),
                )
            ),
        ]

    formulas = ("(6.61): n + kyy my + kzz mz", "(6.62): n + 0.8 kyy my + kzz mz")
    return Utilisations(values, formulas.__getitem__, steps)


def edge_support(loaded: Loaded) -> Utilisations:
    """Whether a lip or a shallow fold in compression is stiff enough for the effective section to count on it."""
    supports, spacing = loaded.girder.doubtful_supports, loaded.girder.member.spacing
    ratios = LEAST_RISE * spacing / np.maximum([rise for _, _, rise in supports], 1.0)

    def place(index: int) -> str:
        panel, node, _ = supports[index]
        return f"the edge of {panel.name} at {spell(loaded.girder.layout.nodes[node].round())}"

    def steps(index: int) -> list[Step]:
        advice = "if it has less, give it as a row of stiffeners, or make the plates flat"
        return [
            Step("Rise of what holds the edge", supports[index][2], "mm"),
            Step("Least rise, assumed", LEAST_RISE * spacing, "mm", f"{LEAST_RISE} × {spacing:g}; {advice}"),
        ]

    return Utilisations((loaded.stresses[:, [node for _, node, _ in supports]] < 0) * ratios, place, steps)


def shear_stress(loaded: Loaded) -> Utilisations:
    girder, layout = loaded.girder, loaded.girder.layout

    def steps(piece: int) -> list[Step]:
        strength = layout.fy[piece] / 3**0.5 / girder.basis.gamma_m0
        return [
            *loaded.shear_steps(girder.peak_shears[:, piece]),
            Step("Strength", strength, "MPa", f"fy / (√3 × {girder.basis.gamma_m0:g}), against their sum"),
        ]

    return Utilisations(loaded.shear_ratios, layout.names.__getitem__, steps)


def stress_with_shear(loaded: Loaded) -> Utilisations:
    """The yield strength, less ρ = (2 τ / τRd - 1)² of it. Nothing where the shear is at most half of its strength."""
    layout, ratios = loaded.girder.layout, loaded.shear_ratios
    values, (rows, pieces) = np.zeros(ratios.shape), np.nonzero(ratios > 0.5)
    direct = loaded.stress_ratios[rows[:, None], layout.pieces[pieces]].max(axis=1, initial=0)
    values[rows, pieces] = direct + (2 * ratios[rows, pieces] - 1) ** 2

    def steps(piece: int) -> list[Step]:
        return [
            Step("τ / τRd", ratios[0, piece]),
            Step("Loss of strength ρ", (2 * ratios[0, piece] - 1) ** 2, "", "(2 τ / τRd − 1)²"),
            Step("σ / (fy / γM0)", loaded.stress_ratios[0, layout.pieces[piece]].max(), "", "ρ is added to it"),
        ]

    return Utilisations(values, layout.names.__getitem__, steps)
