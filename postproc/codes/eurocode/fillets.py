"""Fillet welds by the directional method: EN 1993-1-8, 4.5.3.2. The plates meet at a right angle."""

from dataclasses import dataclass

import numpy as np

from ....core import Check, Step
from ....core.arrays import Floats


@dataclass(frozen=True)
class Fillets:
    throat: float
    sides: int
    thickness: float  # of the attached plate, which is the lever between two welds
    fu: float
    beta_w: float
    gamma_m2: float

    def stresses(self, forces: Floats) -> Floats:
        """(3, ...): σ⊥, τ⊥ and τ∥ of the worse weld, from the pull, two shears and moment (..., 4) per length."""
        pull, along, across, moment = np.moveaxis(abs(forces), -1, 0)
        pull = pull / self.sides + (moment / self.thickness if self.sides > 1 else 0)
        less, more = abs(np.array([pull - across / self.sides, pull + across / self.sides])) / (
            np.sqrt(2) * self.throat
        )
        # A lone weld takes the moment by bending its throat. Which face it lies on is not known, so the worse counts.
        bending = 6 * moment / self.throat**2 * (self.sides == 1)
        swapped = (more + bending) ** 2 + 3 * less**2 > (less + bending) ** 2 + 3 * more**2
        normal, sliding = np.where(swapped, [more, less], [less, more])
        return np.array([normal + bending, sliding, along / (self.sides * self.throat)])

    def utilisations(self, forces: Floats) -> Floats:
        normal, sliding, along = self.stresses(forces)
        combined = np.sqrt(normal**2 + 3 * (sliding**2 + along**2)) * self.beta_w
        bending = 6 * abs(forces[..., 3]) / self.throat**2 * (self.sides == 1)
        return np.maximum(combined, np.maximum(normal, sliding + bending) / 0.9) * self.gamma_m2 / self.fu

    def check(self, name: str, forces: Floats, where: str, notes: tuple[str, ...] = ()) -> Check:
        normal, sliding, along = self.stresses(forces).tolist()
        labels = (f"Pull{where}", "Shear along the weld", "Shear across the plate", "Moment")
        steps = (
            *(
                Step(label, float(value), "N mm/mm" if label == "Moment" else "N/mm")
                for label, value in zip(labels, forces, strict=True)
            ),
            Step(f"σ⊥, on {self.sides} × a{self.throat:g}", normal, "MPa"),
            Step("τ⊥", sliding, "MPa"),
            Step("τ∥", along, "MPa"),
            Step("Combined stress", (normal**2 + 3 * (sliding**2 + along**2)) ** 0.5, "MPa", "√(σ⊥² + 3 (τ⊥² + τ∥²))"),
            Step(
                "Its limit",
                self.fu / self.beta_w / self.gamma_m2,
                "MPa",
                f"{self.fu:g} / ({self.beta_w:g} × {self.gamma_m2:g})",
            ),
            Step("Limit on σ⊥", 0.9 * self.fu / self.gamma_m2, "MPa", "0.9 fu / γM2"),
        )
        if self.sides == 1 and abs(forces[0]) > 0.1 * abs(forces[1]):
            notes += ("is pulled on one side alone, and its eccentricity is left out: see EN 1993-1-8, 4.12",)
        return Check(f"{name}: fillet weld", "EN 1993-1-8, 4.5.3.2", float(self.utilisations(forces)), steps, notes)
