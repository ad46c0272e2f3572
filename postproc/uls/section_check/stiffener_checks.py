"""The checks of each longitudinal stiffener of a cross-section: as a beam-column under wheels, and in torsion."""

import numpy as np

from ....core import Step
from ....core.arrays import Floats
from ...codes.eurocode.buckling import column_stress
from .checked_section import CheckedSection, LoadedSection, Utilisations
from .stiffener_torsion import torsional_buckling

# Cm of EN 1993-1-1:2005, Table B.3, for a load at mid-span.
_WHEEL_MOMENT_FACTOR = 0.9


class StiffenerChecks:
    """The stiffeners of one section, each with the effective column that it has under uniform compression."""

    def __init__(self, section: CheckedSection) -> None:
        layout = section.layout
        member = section.member
        basis = section.basis
        stiffeners = layout.section.stiffeners
        plates = [stiffener.host for stiffener in stiffeners]
        stiffener_webs = [stiffener.walls[0] for stiffener in stiffeners]
        plate_fy = np.array([basis.strength(wall.material, wall.thickness, wall.name) for wall in plates])
        stiffener_fy = np.array([basis.strength(wall.material, wall.thickness, wall.name) for wall in stiffener_webs])
        heights = section.under_compression.columns.effective.height
        centroids = layout.origins + heights[:, None] * layout.normals

        self._basis = basis
        self._names = [stiffener.name for stiffener in stiffeners]
        self._unit_stresses = section.unit_stresses_at(centroids)
        self._fy = np.minimum(plate_fy, stiffener_fy)
        self._section_moduli = _least_section_moduli(section)
        self._slenderness = _column_slenderness(section)
        self._wheel_moments = np.array([member.wheel_moments.get(stiffener.group, 0.0) for stiffener in stiffeners])
        self._torsion = [
            torsional_buckling(stiffener, fy, member.torsion_length)
            for stiffener, fy in zip(stiffeners, stiffener_fy, strict=True)
        ]

    def beam_column(self, loaded: LoadedSection) -> Utilisations:
        """n + kyy m ≤ 1 for each stiffener, by EN 1993-1-1:2005, 6.3.3.

        The effective section has ρc in it already. So a stiffener's force is σ ρc Aeff, it resists ρc Aeff fy / γM1,
        and n is σ / (fy / γM1). A stiffener in tension takes γM0, and kyy = 1.
        """
        basis = self._basis
        stresses = self._centroid_stresses(loaded)
        is_compressed = stresses < 0
        partial_factors = np.where(is_compressed, basis.gamma_m1, basis.gamma_m0)
        strengths = self._fy / partial_factors
        n = abs(stresses) / strengths
        m = self._wheel_moments / self._section_moduli / strengths

        in_compression = _WHEEL_MOMENT_FACTOR * (1 + 0.6 * np.minimum(self._slenderness, 1) * n)
        # The term kyy m is no less than M / (W fy / γM0), which the cross-section itself needs.
        least_kyy = basis.gamma_m0 / partial_factors
        kyy = np.maximum(np.where(is_compressed, in_compression, 1.0), least_kyy)

        def steps(index: int) -> list[Step]:
            """The working of one stiffener, under the first row of forces."""
            gamma = partial_factors[0, index]
            stress = stresses[0, index]
            axial_steps = [
                *loaded.action_steps(),
                Step(
                    "Stress at the stiffener's centroid", stress, "MPa", "on the effective section, which includes ρc"
                ),
                Step("Axial term n", n[0, index], "", f"|σ| / (fy / {gamma:g})"),
                Step("Moment from wheels M", self._wheel_moments[index] / 1e6, "kNm"),
            ]
            if not self._wheel_moments[index]:
                return axial_steps
            kyy_formula = f"{_WHEEL_MOMENT_FACTOR} (1 + 0.6 min(λ, 1) n), and at least γM0 / γM1"
            if not is_compressed[0, index]:
                kyy_formula = "1, because the stiffener is in tension"
            return [
                *axial_steps,
                Step("Section modulus W", self._section_moduli[index], "mm³", "the least, with the effective plate"),
                Step("Slenderness λ", self._slenderness[index], "", "between diaphragms or brackets"),
                Step("Term m", m[0, index], "", f"M / (W fy / {gamma:g})"),
                Step("Interaction factor kyy", kyy[0, index], "", kyy_formula),
            ]

        return Utilisations(values=n + kyy * m, place_name=self._place_name, steps=steps)

    def torsion(self, loaded: LoadedSection) -> Utilisations:
        """EN 1993-1-5:2006, 9.2.1, for each stiffener that is in compression or that wheels bend."""
        may_buckle = (self._centroid_stresses(loaded) < 0) | (self._wheel_moments > 0)
        utilisations = np.where(may_buckle, [torsion.utilisation for torsion in self._torsion], 0.0)
        return Utilisations(utilisations, self._place_name, lambda index: self._torsion[index].steps)

    def _centroid_stresses(self, loaded: LoadedSection) -> Floats:
        """In MPa at the centroid of each effective column, (rows, stiffeners). Tension is positive."""
        return loaded.actions @ self._unit_stresses

    def _place_name(self, index: int) -> str:
        return self._names[index]


def _least_section_moduli(section: CheckedSection) -> Floats:
    """W in mm³ of each effective column, at the plate's outer face or at the stiffener's tip."""
    stiffeners = section.layout.section.stiffeners
    columns = section.under_compression.columns.effective
    half_thickness = np.array([stiffener.host.thickness / 2 for stiffener in stiffeners])
    depths = np.array([stiffener.shape.depth for stiffener in stiffeners])
    to_plate_face = abs(columns.height + half_thickness)
    to_tip = abs(half_thickness + depths - columns.height)
    return columns.inertia / np.maximum(to_plate_face, to_tip)


def _column_slenderness(section: CheckedSection) -> Floats:
    """λc = √(βA,c fy / σcr,c) of each column between its diaphragms or brackets: EN 1993-1-5:2006, 4.5.3."""
    layout = section.layout
    columns = section.under_compression.columns
    spans = np.zeros(len(layout.section.stiffeners))
    for panel in layout.panels:
        spans[panel.stiffeners] = section.member.span_of(panel)
    critical_stresses = column_stress(columns.gross.area, columns.gross.inertia, spans, layout.youngs_modulus)
    beta = columns.effective.area / columns.gross.area
    return np.sqrt(beta * columns.fy / critical_stresses)
