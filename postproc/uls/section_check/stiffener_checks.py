"""Each longitudinal stiffener of a cross-section: as a beam-column under wheels, and in torsion."""

from dataclasses import dataclass

import numpy as np

from ....core import Step
from ....core.arrays import Floats
from ....geometry.sections.section import Placed
from ....geometry.sections.stiffeners import Tee, Trough
from ...codes.eurocode.buckling import column_stress
from .checked_section import CheckedSection, Loaded, Utilisations

# Cm of EN 1993-1-1, Table B.3, for a load at mid-span.
WHEEL_FACTOR = 0.9
# The slenderness in torsion up to which a flanged stiffener does not trip: PS0076 section 7.1.4.3.
_STOCKY_IN_TORSION = 0.4


@dataclass(frozen=True, eq=False)
class Stiffeners:
    girder: CheckedSection
    unit_stresses: Floats  # (6, stiffeners), at the centroid of each one's effective column
    fy: Floats
    modulus: Floats  # the least section modulus of that column
    slenderness: Floats
    moments: Floats
    torsion: list[tuple[float, list[Step]]]

    @classmethod
    def of(cls, girder: CheckedSection) -> "Stiffeners":
        layout, columns, member = girder.layout, girder.states["N"].columns, girder.member
        placed, bars, (origins, normals) = layout.section.stiffeners, columns.effective, layout.heights
        strengths = np.array(
            [
                [girder.basis.strength(wall.material, wall.thickness, wall.name) for wall in (own.host, own.walls[0])]
                for own in placed
            ]
        )
        faces = np.array([[-own.host.thickness / 2, own.host.thickness / 2 + own.shape.depth] for own in placed])
        spans = np.zeros(len(placed))
        for panel, span in zip(layout.panels, girder.sections.spans_of, strict=True):
            spans[panel.stiffeners] = span
        critical = column_stress(columns.gross.area, columns.gross.inertia, spans, layout.modulus)
        return cls(
            girder,
            girder.unit_stresses(origins[:-1] + bars.height[:, None] * normals[:-1]),
            strengths.min(axis=1),
            bars.inertia / abs(faces - bars.height[:, None]).max(axis=1),
            np.sqrt(bars.area / columns.gross.area * columns.fy / critical),
            np.array([member.wheel_moments.get(own.group, 0.0) for own in placed]),
            [_torsion(own, fy, member.torsion_length) for own, fy in zip(placed, strengths[:, 1], strict=True)],
        )

    def place(self, index: int) -> str:
        return self.girder.layout.section.stiffeners[index].name

    def beam_column(self, loaded: Loaded) -> Utilisations:
        """Its force is σ ρc Aeff and it resists ρc Aeff fy / γM1, since the effective section has ρc in it already."""
        basis, stresses = self.girder.basis, loaded.parts @ self.unit_stresses
        strengths = self.fy / np.where(stresses < 0, basis.gamma_m1, basis.gamma_m0)
        axial, bending = abs(stresses) / strengths, self.moments / self.modulus / strengths
        factors = np.where(stresses < 0, WHEEL_FACTOR * (1 + 0.6 * np.minimum(self.slenderness, 1) * axial), 1.0)
        values = axial + np.maximum(factors, basis.gamma_m0 * strengths / self.fy) * bending

        def steps(own: int) -> list[Step]:
            gamma, factor = self.fy[own] / strengths[0, own], values[0, own] - axial[0, own]
            found = [
                *loaded.force_steps(),
                Step("Stress at its centroid", stresses[0, own], "MPa", "on the effective section, which has its ρc"),
                Step("Axial term n", axial[0, own], "", f"|σ| / (fy / {gamma:g})"),
                Step("Moment from wheels M", self.moments[own] / 1e6, "kNm"),
            ]
            return found + [
                Step("Section modulus W", self.modulus[own], "mm³", "the least, with its effective plate"),
                Step("Slenderness λ", self.slenderness[own], "", "between diaphragms or brackets"),
                Step("Term m", bending[0, own], "", f"M / (W fy / {gamma:g})"),
                Step(
                    "kyy, on m",
                    factor / max(bending[0, own], 1e-300),
                    "",
                    f"{WHEEL_FACTOR} (1 + 0.6 min(λ, 1) n), but no less than the cross-section needs",
                ),
            ] * bool(self.moments[own])

        return Utilisations(values, self.place, steps)

    def tripping(self, loaded: Loaded) -> Utilisations:
        """Of those in compression, or bent by wheels."""
        pressed = (loaded.parts @ self.unit_stresses < 0) | (self.moments > 0)
        return Utilisations(
            pressed * [value for value, _ in self.torsion], self.place, lambda own: self.torsion[own][1]
        )


def _torsion(placed: Placed, fy: float, length: float) -> tuple[float, list[Step]]:
    """About the line where it is welded to the plate."""
    shape, material = placed.shape, placed.material
    if isinstance(shape, Trough):
        return 0.0, []
    before, after, flange = shape.flange()
    height, web, width = shape.depth - flange / 2, shape.thickness, before + after
    lateral = flange * (before**3 + after**3) / 3
    polar = web * height**3 / 3 + height * web**3 / 12 + width * flange * height**2 + lateral
    twisting = (height * web**3 + width * flange**3) / 3
    steps = [Step("Torsion constant IT", twisting, "mm⁴"), Step("Polar moment Ip", polar, "mm⁴", "about its weld")]
    if not isinstance(shape, Tee):
        needed = 5.3 * fy / material.youngs_modulus
        return needed * polar / twisting, [*steps, Step("Least IT / Ip", needed, "", "5.3 fy / E")]
    warping = height**2 * (lateral - (flange * (after**2 - before**2) / 2) ** 2 / (width * flange + height * web))
    stiffness = material.youngs_modulus * (twisting / (2 + 2 * material.poisson_ratio) + np.pi**2 * warping / length**2)
    slenderness = (fy * polar / stiffness) ** 0.5
    return slenderness / _STOCKY_IN_TORSION, [
        *steps,
        Step("Warping constant Cw", warping, "mm⁶", "about its weld"),
        Step(
            "Slenderness", slenderness, "", f"√(fy Ip / (G IT + π² E Cw / {length:g}²)), at most {_STOCKY_IN_TORSION}"
        ),
    ]
