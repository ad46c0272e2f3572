"""Fillet welds by the directional method: EN 1993-1-8:2005, 4.5.3.2. The plates meet at a right angle."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....core import Check, Step
from ....core.arrays import Floats
from . import sources

# A lone weld gets a note on its eccentricity if its pull is more than this share of the shear along it.
_NOTABLE_PULL = 0.1


class _ThroatStresses(NamedTuple):
    """In MPa, on the throat of the worse weld."""

    normal: Floats  # σ⊥, with `bending` in it
    across: Floats  # τ⊥
    along: Floats  # τ∥
    bending: Floats  # of the throat of a lone weld

    @property
    def combined(self) -> Floats:
        """The left side of EN 1993-1-8:2005 (4.1)."""
        return np.sqrt(self.normal**2 + 3 * (self.across**2 + self.along**2))


@dataclass(frozen=True)
class Fillets:
    """One or two fillet welds that attach a plate.

    Its methods take the attached plate's `forces` (..., 4) per length of weld. These are the pull, the shear along the
    weld and the shear across the plate in N/mm, and the moment about the weld in N mm/mm. Their signs do not count.

    Attributes:
        throat: That of each weld, in mm.
        sides: The number of welds, 1 or 2.
        thickness: That of the attached plate in mm, which is the lever between two welds.
        fu: The ultimate strength in MPa.
        beta_w: The correlation factor βw.
        gamma_m2: The partial factor γM2.
    """

    throat: float
    sides: int
    thickness: float
    fu: float
    beta_w: float
    gamma_m2: float

    def utilisations(self, forces: Floats) -> Floats:
        """The utilisation (...) by the worse of the two conditions of EN 1993-1-8:2005 (4.1)."""
        stresses = self._stresses(forces)
        # Which face a lone weld lies on is not known, so σ⊥ and τ⊥ may change places.
        largest_normal = np.maximum(stresses.normal, stresses.across + stresses.bending)
        governing = np.maximum(stresses.combined * self.beta_w, largest_normal / 0.9)
        return governing * self.gamma_m2 / self.fu

    def check(self, name: str, forces: Floats, where: str, notes: tuple[str, ...] = ()) -> Check:
        """The check of EN 1993-1-8:2005, 4.5.3.2 at one place, with its working.

        Args:
            name: That of the weld.
            forces: (4,), at that place.
            where: Words that follow "Pull" in the working, to say where it is.
            notes: Any notes that the check shall have.
        """
        pull, shear_along, shear_across, moment = forces
        stresses = self._stresses(forces)
        limit = self.fu / self.beta_w / self.gamma_m2
        limit_formula = f"fu / (βw γM2) = {self.fu:g} / ({self.beta_w:g} × {self.gamma_m2:g})"
        steps = (
            Step(f"Pull{where}", float(pull), "N/mm", "the normal force in the attached plate, per length of weld"),
            Step("Shear along the weld", float(shear_along), "N/mm"),
            Step("Shear across the plate", float(shear_across), "N/mm"),
            Step("Moment", float(moment), "N mm/mm", "about the axis of the weld"),
            Step(
                f"σ⊥, on {self.sides} × a{self.throat:g}", float(stresses.normal), "MPa", "normal stress on the throat"
            ),
            Step("τ⊥", float(stresses.across), "MPa", "shear stress on the throat, across the weld"),
            Step("τ∥", float(stresses.along), "MPa", "shear stress on the throat, along the weld"),
            Step("Combined stress", float(stresses.combined), "MPa", "√(σ⊥² + 3 (τ⊥² + τ∥²))"),
            Step("Limit on the combined stress", limit, "MPa", limit_formula),
            Step("Limit on σ⊥", 0.9 * self.fu / self.gamma_m2, "MPa", "0.9 fu / γM2"),
        )
        if self.sides == 1 and abs(pull) > _NOTABLE_PULL * abs(shear_along):
            notes += ("this single fillet weld is in tension, and its eccentricity is left out. See EN 1993-1-8, 4.12",)
        return Check(
            name=f"{name}: fillet weld",
            clause="EN 1993-1-8, 4.5.3.2",
            utilisation=float(self.utilisations(forces)),
            steps=steps,
            notes=notes,
            sources=(sources.FILLET_WELD, sources.FILLET_NORMAL_STRESS),
        )

    def _stresses(self, forces: Floats) -> _ThroatStresses:
        pull, shear_along, shear_across, moment = np.moveaxis(abs(forces), -1, 0)
        if self.sides == 1:
            # A lone weld takes the moment by bending its throat.
            pull_on_weld = pull
            bending = 6 * moment / self.throat**2
        else:
            # Two welds take it as a couple.
            pull_on_weld = pull / self.sides + moment / self.thickness
            bending = np.zeros_like(moment)
        shear_on_weld = shear_across / self.sides

        # The throat lies at 45°. One of σ⊥ and τ⊥ comes from the sum of the two forces, and one from their difference.
        smaller = abs(pull_on_weld - shear_on_weld) / (np.sqrt(2) * self.throat)
        larger = (pull_on_weld + shear_on_weld) / (np.sqrt(2) * self.throat)
        # Which is which depends on the face that the weld lies on, so the worse way round counts.
        is_larger_normal = (larger + bending) ** 2 + 3 * smaller**2 > (smaller + bending) ** 2 + 3 * larger**2
        return _ThroatStresses(
            normal=np.where(is_larger_normal, larger, smaller) + bending,
            across=np.where(is_larger_normal, smaller, larger),
            along=shear_along / (self.sides * self.throat),
            bending=bending,
        )
