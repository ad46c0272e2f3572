"""The buckling of the whole member under compression and bending, by EN 1993-1-1:2005, 6.3.3."""

import numpy as np

from ....core import Step
from ....core.arrays import Floats
from ...codes.eurocode.buckling import IMPERFECTIONS, column_reduction, column_stress
from .checked_section import (
    COMPRESSION,
    MINUS_MY,
    MINUS_MZ,
    PLUS_MY,
    PLUS_MZ,
    CheckedSection,
    LoadedSection,
    Utilisations,
)

_FORMULAS = ("(6.61): n + kyy my + kzz mz", "(6.62): n + 0.8 kyy my + kzz mz")


def member_buckling(loaded: LoadedSection) -> Utilisations:
    """EN 1993-1-1:2005 (6.61) for buckling about y, and (6.62) for buckling about z. These are its two places.

    It takes curve b and χLT = 1. The interaction factors are those of Annex B for a class 4 section that does not
    twist, so kyz = kzz and kzy = 0.8 kyy.
    """
    section = loaded.section
    member = section.member
    gamma_m1 = section.basis.gamma_m1
    # The last axis of slenderness, chi, n and k runs over y and z.
    slenderness = _slenderness(section)
    chi = column_reduction(slenderness, IMPERFECTIONS["b"])

    over_resistance = loaded.actions * gamma_m1 / section.elastic_resistances
    n = over_resistance[:, COMPRESSION, None] / chi
    my = over_resistance[:, PLUS_MY] + over_resistance[:, MINUS_MY]
    mz = over_resistance[:, PLUS_MZ] + over_resistance[:, MINUS_MZ]
    k = member.moment_factor * (1 + 0.6 * np.minimum(slenderness, 1) * n)
    ny, nz = n.T
    kyy, kzz = k.T
    about_y = ny + kyy * my + kzz * mz
    about_z = nz + 0.8 * (kyy * my) + kzz * mz

    def steps(axis: int) -> list[Step]:
        name = "yz"[axis]
        k_formula = f"interaction factor, {member.moment_factor:g} (1 + 0.6 min(λ, 1) n)"
        return [
            *loaded.action_steps(),
            Step("NRk", section.elastic_resistances[COMPRESSION] / 1e3, "kN", "resistance to compression, Aeff fy"),
            Step(
                f"Slenderness λ{name}", slenderness[axis], "", f"buckling length {member.buckling_lengths[axis]:g} mm"
            ),
            Step(f"Reduction χ{name}", chi[axis], "", "buckling curve b"),
            Step("Axial term n", n[0, axis], "", f"N / (χ{name} NRk / {gamma_m1:g})"),
            Step("Term my", my[0], "", f"My / (Weff fy / {gamma_m1:g})"),
            Step("kyy", kyy[0], "", k_formula),
            Step("Term mz", mz[0], "", f"Mz / (Weff fy / {gamma_m1:g})"),
            Step("kzz", kzz[0], "", k_formula),
        ]

    return Utilisations(np.column_stack([about_y, about_z]), lambda axis: _FORMULAS[axis], steps)


def _slenderness(section: CheckedSection) -> Floats:
    """λ = √(Aeff fy / Ncr) about the principal axes nearest to y and to z, (2,). Ncr is that of the gross section."""
    gross = section.layout.gross
    inertias = [gross.i1, gross.i2] if gross.iy >= gross.iz else [gross.i2, gross.i1]
    lengths = np.array(section.member.buckling_lengths)
    critical_forces = gross.area * column_stress(gross.area, np.array(inertias), lengths, section.layout.youngs_modulus)
    return np.sqrt(section.elastic_resistances[COMPRESSION] / critical_forces)
