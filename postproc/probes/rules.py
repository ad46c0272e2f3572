"""Rules that give the structural stress at a weld toe from stresses read in front of it."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ...core.arrays import Floats

RuleName: TypeAlias = Literal["iiw-a", "iiw-a-quadratic", "iiw-a-coarse", "iiw-b", "iiw-b-coarse", "dnv-b"]


@dataclass(frozen=True)
class Rule:
    """Lengths are in plate thicknesses on a surface (type a), and in mm along an edge (type b)."""

    title: str
    points: tuple[float, ...]
    weights: tuple[float, ...]
    largest: float  # element
    usual: float  # the element that the mesher lays
    on_edge: bool = False
    calibrated: bool = False  # on its largest element, so that a finer mesh is no better

    def unit(self, thickness: float) -> float:
        return 1.0 if self.on_edge else thickness

    def distances(self, thickness: float) -> Floats:
        return self.unit(thickness) * np.array(self.points)

    @property
    def formula(self) -> str:
        terms = (
            f"{w:g} σ({p:g}{' mm' if self.on_edge else ' t'})" for w, p in zip(self.weights, self.points, strict=True)
        )
        return " + ".join(terms).replace("+ -", "− ")


# The coarse rules are meant for quadratic elements. Ours are linear, so they get half the size: the same node spacing.
# DNV's factor is calibrated on elements of t by t, so those are laid.
RULES: dict[RuleName, Rule] = {
    "iiw-a": Rule("IIW type a, linear", (0.4, 1.0), (1.67, -0.67), 0.4, 0.2),
    "iiw-a-quadratic": Rule("IIW type a, quadratic", (0.4, 0.9, 1.4), (2.52, -2.24, 0.72), 0.4, 0.2),
    "iiw-a-coarse": Rule("IIW type a, coarse", (0.5, 1.5), (1.5, -0.5), 0.5, 0.25),
    "iiw-b": Rule("IIW type b", (4, 8, 12), (3, -3, 1), 4, 1, on_edge=True),
    "iiw-b-coarse": Rule("IIW type b, coarse", (5, 15), (1.5, -0.5), 5, 1.25, on_edge=True),
    "dnv-b": Rule("DNV method B", (0.5,), (1.12,), 1, 1, calibrated=True),
}


def interpolation(known: Floats, wanted: Floats) -> Floats:
    """Weights (wanted, known) that interpolate linearly between rising `known` stations, and extrapolate beyond."""
    weights = np.zeros((len(wanted), len(known)))
    if len(known) == 1:
        return weights + 1
    before = np.clip(np.searchsorted(known, wanted) - 1, 0, len(known) - 2)
    shares = (wanted - known[before]) / np.diff(known)[before]
    weights[np.arange(len(wanted)), before], weights[np.arange(len(wanted)), before + 1] = 1 - shares, shares
    return weights
