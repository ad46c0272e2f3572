"""The checks of a cross-section against yield: direct stress, shear stress, and the two together."""

import numpy as np

from ....core import Step
from ....core.arrays import point_as_text
from ...codes.eurocode.shear import ROOT_3
from .checked_section import ACTION_NAMES, COMPRESSION, NEGLIGIBLE_STRESS, TENSION, LoadedSection, Utilisations


def direct_stress(loaded: LoadedSection) -> Utilisations:
    """|σ| ≤ fy / γM0 at every node, on the effective sections: EN 1993-1-5:2006, 4.6."""
    section = loaded.section
    layout = section.layout
    gamma_m0 = section.basis.gamma_m0

    def place_name(node: int) -> str:
        pieces_at_node = np.flatnonzero((layout.pieces == node).any(axis=1))
        return f"{layout.names[pieces_at_node[0]]} at {point_as_text(layout.nodes[node].round())}"

    def steps(node: int) -> list[Step]:
        return [
            *loaded.action_steps(),
            *_stress_terms(loaded, node),
            Step(
                "Stress σ",
                loaded.stresses[0, node],
                "MPa",
                "the sum of the stresses above; each is on its own effective section",
            ),
            Step("Strength", section.node_fy[node] / gamma_m0, "MPa", f"fy / {gamma_m0:g}"),
        ]

    return Utilisations(loaded.stress_utilisations, place_name, steps)


def _stress_terms(loaded: LoadedSection, node: int) -> list[Step]:
    """The stress at a node from each action of the first row, with the area or section modulus that gives it."""
    steps = []
    for action, name in enumerate(ACTION_NAMES):
        unit_stress = loaded.section.unit_node_stresses[action, node]
        stress = loaded.actions[0, action] * unit_stress
        if abs(stress) > NEGLIGIBLE_STRESS:
            divisor = 1 / abs(unit_stress)
            is_axial = action in (TENSION, COMPRESSION)
            formula = f"divided by A = {divisor:.5g} mm²" if is_axial else f"divided by W = {divisor:.5g} mm³"
            steps.append(Step(f"σ from {name}", stress, "MPa", formula))
    return steps


def shear_stress(loaded: LoadedSection) -> Utilisations:
    """τ ≤ fy / (√3 γM0) in every piece, on the gross section: EN 1993-1-1:2005, 6.2.6."""
    section = loaded.section
    layout = section.layout
    gamma_m0 = section.basis.gamma_m0

    def steps(piece: int) -> list[Step]:
        strength = layout.fy[piece] / ROOT_3 / gamma_m0
        return [
            *loaded.shear_steps(section.unit_peak_shears[:, piece]),
            Step("Strength", strength, "MPa", f"fy / (√3 × {gamma_m0:g}); the sum of the τ above is compared with it"),
        ]

    return Utilisations(loaded.shear_utilisations, lambda piece: layout.names[piece], steps)


def stress_with_shear(loaded: LoadedSection) -> Utilisations:
    """|σ| ≤ (1 − ρ) fy / γM0 in every piece, with ρ = (2 τ / τRd − 1)²: EN 1993-1-1:2005, 6.2.10.

    The utilisation is |σ| / (fy / γM0) + ρ, with the larger σ of the piece's two ends. It is 0 where the shear stress
    is at most half of its strength, since no reduction is needed there.
    """
    layout = loaded.section.layout
    shear = loaded.shear_utilisations
    rows, pieces = np.nonzero(shear > 0.5)
    at_ends = loaded.stress_utilisations[rows[:, None], layout.pieces[pieces]]
    rho = (2 * shear[rows, pieces] - 1) ** 2
    utilisations = np.zeros(shear.shape)
    utilisations[rows, pieces] = at_ends.max(axis=1, initial=0) + rho

    def steps(piece: int) -> list[Step]:
        direct = loaded.stress_utilisations[0, layout.pieces[piece]].max()
        return [
            Step("τ / τRd", shear[0, piece], "", "the utilisation in shear"),
            Step("Loss of strength ρ", (2 * shear[0, piece] - 1) ** 2, "", "(2 τ / τRd − 1)²"),
            Step("σ / (fy / γM0)", direct, "", "the utilisation is this value + ρ"),
        ]

    return Utilisations(utilisations, lambda piece: layout.names[piece], steps)
