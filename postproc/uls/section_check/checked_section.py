"""A cross-section that is ready to be checked, and its stresses under many rows of forces at once.

The checks follow PS0076 section 7.1. Each row of forces is split into six actions, none of them negative: tension,
compression, +My, −My, +Mz and −Mz. Tension acts on the gross section, and each other on its own effective section.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....core import Step
from ....core.arrays import Floats
from ...codes.eurocode.shear import ROOT_3
from .effective import EffectiveSection, effective_sections, gross_strips, unit_stresses
from .flat_elements import FlatElements
from .force_rows import MX, MY, MZ, VY, VZ, N
from .layout import Layout
from .member import Member

# The positions of the six actions in an array.
TENSION, COMPRESSION, PLUS_MY, MINUS_MY, PLUS_MZ, MINUS_MZ = range(6)
ACTION_NAMES = ("tension", "compression", "+My", "−My", "+Mz", "−Mz")
# MPa. A force that gives less stress is only rounding, and is left out of the working.
NEGLIGIBLE_STRESS = 1e-4


@dataclass(frozen=True, eq=False)
class Utilisations:
    """What one check gives. Its places may be nodes, pieces, stiffeners, webs or formulas.

    Attributes:
        values: The utilisation of each place under each row of forces, (rows, places).
        place_name: Takes the index of a place, and gives its name.
        steps: Takes the index of a place, and gives its working under the first row of forces.
    """

    values: Floats
    place_name: Callable[[int], str]
    steps: Callable[[int], Sequence[Step]]


class CheckedSection:
    """One cross-section with its effective sections, ready for any forces."""

    def __init__(self, layout: Layout, member: Member) -> None:
        self.layout = layout
        self.member = member
        self.basis = layout.basis
        self.elements = FlatElements(layout)
        self.gross_strips = gross_strips(layout)
        self.effective = effective_sections(layout, self.elements, member)

    @property
    def under_compression(self) -> EffectiveSection:
        """The effective section under uniform compression."""
        return self.effective["N"]

    @cached_property
    def node_fy(self) -> Floats:
        """The least yield strength in MPa of the pieces that meet at each node, (nodes,)."""
        fy = np.full(len(self.layout.nodes), np.inf)
        np.minimum.at(fy, self.layout.pieces, self.layout.fy[:, None])
        return fy

    def unit_stresses_at(self, points: Floats) -> Floats:
        """The stresses in MPa at points (k, 2) under 1 N or 1 N mm of each of the six actions, (6, k)."""
        stresses = [np.full(len(points), 1 / self.layout.gross.area)]
        for action, effective in self.effective.items():
            stresses.append(unit_stresses(action, effective.strips, points))
        return np.array(stresses)

    @cached_property
    def unit_node_stresses(self) -> Floats:
        """The stresses in MPa at the nodes under a unit of each action, (6, nodes)."""
        return self.unit_stresses_at(self.layout.nodes)

    @cached_property
    def elastic_resistances(self) -> Floats:
        """The size of each action at which the first node yields, in N or N mm (6,). It has no partial factor."""
        return 1 / (abs(self.unit_node_stresses) / self.node_fy).max(axis=1)

    @cached_property
    def unit_peak_shears(self) -> Floats:
        """The largest shear stress in MPa in each piece, under a unit of Vy, Vz and torque (3, pieces)."""
        from_vy, from_vz, from_torque = abs(self.layout.unit_shear_stresses).max(axis=2)
        # A torque also shears each wall's faces, by T t / J.
        on_faces = self.layout.thickness / self.layout.gross.j
        return np.array([from_vy, from_vz, from_torque + on_faces])


@dataclass(frozen=True, eq=False)
class LoadedSection:
    """A section under rows of forces.

    Attributes:
        forces: N, Vy, Vz, Mx, My and Mz about the gross centroid, in N and N mm (rows, 6). Tension is positive.
    """

    section: CheckedSection
    forces: Floats

    @cached_property
    def actions(self) -> Floats:
        """The size of each of the six actions, in N or N mm (rows, 6).

        A compression acts at the gross centroid. The centroid of its effective section lies elsewhere, so it adds
        to the moments: EN 1993-1-5:2006, 4.6.
        """
        effective_centroid = self.section.under_compression.strips.centroid
        shift_y, shift_z = np.array(self.section.layout.gross.centroid) - effective_centroid
        axial = self.forces[:, N]
        compressive = np.minimum(axial, 0)
        my = self.forces[:, MY] + compressive * shift_z
        mz = self.forces[:, MZ] - compressive * shift_y
        return np.maximum(np.column_stack([axial, -axial, my, -my, mz, -mz]), 0)

    @cached_property
    def stresses(self) -> Floats:
        """The direct stresses in MPa on the effective sections, (rows, nodes). Tension is positive."""
        return self.actions @ self.section.unit_node_stresses

    @cached_property
    def stress_utilisations(self) -> Floats:
        """|σ| / (fy / γM0), (rows, nodes)."""
        return abs(self.stresses) * (self.section.basis.gamma_m0 / self.section.node_fy)

    @cached_property
    def shears(self) -> Floats:
        """The sizes of Vy, of Vz and of the torque about the shear centre, in N and N mm (rows, 3)."""
        gross = self.section.layout.gross
        offset_y, offset_z = np.subtract(gross.shear_centre, gross.centroid)
        vy = self.forces[:, VY]
        vz = self.forces[:, VZ]
        torque = self.forces[:, MX] - offset_y * vz + offset_z * vy
        return abs(np.column_stack([vy, vz, torque]))

    @cached_property
    def shear_utilisations(self) -> Floats:
        """τ / (fy / (√3 γM0)), (rows, pieces). The peak stresses of the two shears and the torque are added."""
        section = self.section
        per_unit_force = section.unit_peak_shears * ROOT_3 * section.basis.gamma_m0 / section.layout.fy
        return self.shears @ per_unit_force

    def action_steps(self) -> list[Step]:
        """The actions of the first row, as the first lines of a check's working."""
        actions = self.actions[0]
        peak_stresses = actions * abs(self.section.unit_node_stresses).max(axis=1)
        shift_note = "including N × the shift of the effective centroid" if actions[COMPRESSION] else ""
        steps = [
            Step("Tension, on the gross section", actions[TENSION] / 1e3, "kN"),
            Step("Compression", actions[COMPRESSION] / 1e3, "kN"),
        ]
        for moment in (PLUS_MY, MINUS_MY, PLUS_MZ, MINUS_MZ):
            steps.append(Step(ACTION_NAMES[moment], actions[moment] / 1e6, "kNm", shift_note))
        return [step for step, stress in zip(steps, peak_stresses, strict=True) if stress > NEGLIGIBLE_STRESS]

    def shear_steps(self, unit_shears: Floats) -> list[Step]:
        """The shear stresses of the first row at one place, from those under a unit of Vy, Vz and torque (3,)."""
        vy, vz, torque = self.shears[0]
        from_vy, from_vz, from_torque = self.shears[0] * unit_shears
        steps = [
            Step("τ from Vy", from_vy, "MPa", f"{vy / 1e3:.5g} kN"),
            Step("τ from Vz", from_vz, "MPa", f"{vz / 1e3:.5g} kN"),
            Step("τ from the torque about the shear centre", from_torque, "MPa", f"{torque / 1e6:.5g} kNm"),
        ]
        return [step for step in steps if step.value > NEGLIGIBLE_STRESS]
