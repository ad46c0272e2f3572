"""Fatigue strength curves."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ....core import InputError
from ....core.arrays import Floats
from ....core.errors import suggest

# The curves of EN 1993-1-9 Figure 7.1. Recalled from the standard, not checked against its text.
CATEGORIES = (36, 40, 45, 50, 56, 63, 71, 80, 90, 100, 112, 125, 140, 160)
FEWEST_CYCLES = 1e4
CurveKind: TypeAlias = Literal["direct", "shear", "stay", "stud"]


@dataclass(frozen=True)
class CurveForm:
    clause: str
    symbol: str
    slopes: tuple[int, int]  # above the knee, and below it
    knee: float  # cycles
    last: float  # cycles at the cut-off


CURVE_FORMS: dict[CurveKind, CurveForm] = {
    "direct": CurveForm("EN 1993-1-9, Figure 7.1", "σ", (3, 5), 5e6, 1e8),
    "shear": CurveForm("EN 1993-1-9, Figure 7.2", "τ", (5, 5), 1e8, 1e8),
    "stay": CurveForm("EN 1993-1-11, Figure 9.1", "σ", (4, 6), 2e6, math.inf),
    "stud": CurveForm("EN 1994-2, 6.8.3", "τ", (8, 8), 2e6, math.inf),
}


@dataclass(frozen=True)
class SNCurve:
    """`direct`: slope 3 down to the fatigue limit at 5e6 cycles, slope 5 down to the cut-off at 1e8, no damage below.

    `shear`: slope 5 down to a cut-off at 1e8. `stay`: slopes 4 and 6, and `stud`: slope 8, both with no limit.
    """

    category: float  # the strength at 2e6 cycles
    kind: CurveKind = "direct"

    def __post_init__(self) -> None:
        if not 0 < self.category < math.inf:
            raise InputError(f"must be a positive stress, not {self.category}", "category")
        if self.kind not in CURVE_FORMS:
            raise InputError(f"cannot be {self.kind!r}; {suggest(str(self.kind), CURVE_FORMS)}", "kind")

    @property
    def fatigue_limit(self) -> float:
        """Under constant amplitude; 0 where there is none."""
        return self.knee if self.cut_off else 0.0

    @property
    def cut_off(self) -> float:
        return self.knee * (self.shape.knee / self.shape.last) ** (1 / self.shape.slopes[1])

    def endurance(self, stress_range: ArrayLike) -> Floats:
        """Cycles to failure under factored ranges; infinite at and below the cut-off."""
        ranges = np.asarray(stress_range, dtype=float)
        if not (np.isfinite(ranges) & (ranges >= 0)).all():
            raise InputError("must be finite and not negative", "stress_range")
        cycles = self.shape.knee * (self.knee / np.maximum(ranges, 1e-20 * self.knee)) ** self.slope(ranges)
        return np.where(ranges > self.cut_off, cycles, np.inf)

    def damage(self, stress_range: ArrayLike, cycles: ArrayLike) -> float:
        """Miner's sum of `cycles` at each factored range."""
        counts = np.asarray(cycles, dtype=float)
        if not (np.isfinite(counts) & (counts >= 0)).all():
            raise InputError("must be finite and not negative", "cycles")
        return float(np.sum(counts / self.endurance(stress_range)))

    @property
    def shape(self) -> CurveForm:
        return CURVE_FORMS[self.kind]

    @property
    def knee(self) -> float:
        return self.category * (2e6 / self.shape.knee) ** (1 / self.shape.slopes[0])

    def slope(self, ranges: Floats | float) -> Floats:
        return np.where(ranges >= self.knee, *self.shape.slopes)
