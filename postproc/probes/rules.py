"""Rules that give the structural stress at a weld toe from stresses read in front of it."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ...core.arrays import Floats

RuleName: TypeAlias = Literal["iiw-a", "iiw-a-quadratic", "iiw-a-coarse", "iiw-b", "iiw-b-coarse", "dnv-b"]


@dataclass(frozen=True)
class Rule:
    """A rule for the hot-spot stress. Lengths are in plate thicknesses on a surface, and in mm along an edge.

    Attributes:
        title: Its name in the report.
        points: The distance of each read-out point from the toe.
        weights: The factor on the stress at each of those points.
        largest_element: The largest element that the rule allows.
        usual: The element size that the mesher is asked for.
        on_edge: The path runs along a free edge (type b), and not over a plate's surface (type a).
        calibrated: The rule is calibrated on its largest element, so a finer mesh is no better.
    """

    title: str
    points: tuple[float, ...]
    weights: tuple[float, ...]
    largest_element: float
    usual: float
    on_edge: bool = False
    calibrated: bool = False

    def unit(self, thickness: float) -> float:
        """The unit of the rule's lengths in mm, on a plate whose thickness is given in mm."""
        return 1.0 if self.on_edge else thickness

    def distances(self, thickness: float) -> Floats:
        """The distance in mm of each read-out point from the toe, on a plate whose thickness is given in mm."""
        return self.unit(thickness) * np.array(self.points)

    @property
    def formula(self) -> str:
        """The rule as text, such as "1.67 σ(0.4 t) − 0.67 σ(1 t)"."""
        unit = "mm" if self.on_edge else "t"
        terms = [f"{weight:g} σ({point:g} {unit})" for weight, point in zip(self.weights, self.points, strict=True)]
        return " + ".join(terms).replace("+ -", "− ")


# The coarse rules are meant for quadratic elements. Ours are linear, so they get half the size: the same node spacing.
# DNV's factor is calibrated on elements of t by t, so the mesher is asked for those.
RULES: dict[RuleName, Rule] = {
    "iiw-a": Rule("IIW type a, linear", points=(0.4, 1.0), weights=(1.67, -0.67), largest_element=0.4, usual=0.2),
    "iiw-a-quadratic": Rule(
        "IIW type a, quadratic", points=(0.4, 0.9, 1.4), weights=(2.52, -2.24, 0.72), largest_element=0.4, usual=0.2
    ),
    "iiw-a-coarse": Rule("IIW type a, coarse", points=(0.5, 1.5), weights=(1.5, -0.5), largest_element=0.5, usual=0.25),
    "iiw-b": Rule("IIW type b", points=(4, 8, 12), weights=(3, -3, 1), largest_element=4, usual=1, on_edge=True),
    "iiw-b-coarse": Rule(
        "IIW type b, coarse", points=(5, 15), weights=(1.5, -0.5), largest_element=5, usual=1.25, on_edge=True
    ),
    "dnv-b": Rule("DNV method B", points=(0.5,), weights=(1.12,), largest_element=1, usual=1, calibrated=True),
}


def interpolation(known: Floats, wanted: Floats) -> Floats:
    """The weights (wanted, known) that interpolate linearly between some stations, and extrapolate beyond them.

    Args:
        known: The stations at which values are known, in rising order. A lone one's value holds everywhere.
        wanted: The stations at which values are wanted.
    """
    if len(known) == 1:
        return np.ones((len(wanted), 1))
    before = np.clip(np.searchsorted(known, wanted) - 1, 0, len(known) - 2)
    shares = (wanted - known[before]) / np.diff(known)[before]
    rows = np.arange(len(wanted))
    weights = np.zeros((len(wanted), len(known)))
    weights[rows, before] = 1 - shares
    weights[rows, before + 1] = shares
    return weights
