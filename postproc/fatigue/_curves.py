"""Fatigue strength for direct stress ranges, EN 1993-1-9 section 7.1."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...core import InputError
from ...core._arrays import Floats

# The curves of Figure 7.1. Recalled from the standard, not checked against its text.
CATEGORIES = (36, 40, 45, 50, 56, 63, 71, 80, 90, 100, 112, 125, 140, 160)
FEWEST_CYCLES = 1e4


@dataclass(frozen=True)
class SNCurve:
    """Slope 3 down to the fatigue limit at 5e6 cycles, slope 5 down to the cut-off at 1e8, no damage below."""

    category: float  # the strength at 2e6 cycles

    def __post_init__(self) -> None:
        if not 0 < self.category < math.inf:
            raise InputError(f"must be a positive stress, not {self.category}", "category")

    @property
    def fatigue_limit(self) -> float:
        return self.category * (2 / 5) ** (1 / 3)

    @property
    def cut_off(self) -> float:
        return self.fatigue_limit * (5 / 100) ** (1 / 5)

    def endurance(self, stress_range: ArrayLike) -> Floats:
        """Cycles to failure under factored ranges; infinite at and below the cut-off."""
        ranges = np.asarray(stress_range, dtype=float)
        if not (np.isfinite(ranges) & (ranges >= 0)).all():
            raise InputError("must be finite and not negative", "stress_range")
        slope = np.where(ranges >= self.fatigue_limit, 3, 5)
        cycles = 5e6 * (self.fatigue_limit / np.maximum(ranges, self.cut_off)) ** slope
        return np.where(ranges > self.cut_off, cycles, np.inf)

    def damage(self, stress_range: ArrayLike, cycles: ArrayLike) -> float:
        """Miner's sum of `cycles` at each factored range."""
        counts = np.asarray(cycles, dtype=float)
        if not (np.isfinite(counts) & (counts >= 0)).all():
            raise InputError("must be finite and not negative", "cycles")
        return float(np.sum(counts / self.endurance(stress_range)))
