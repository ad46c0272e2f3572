"""The two fatigue verifications that every design code shares, each with its working. Stresses are in MPa."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...core import Check, InputError, Step
from ...core.arrays import Floats
from .base import FatigueCurve

# A largest range this close to the cut-off is pointed out: the damage jumps there, and no stress is known better.
_NEAR_CUT_OFF = 0.05
# The working shows the damage of so many ranges one by one, and that of the others as a sum.
_LISTED_RANGES = 8
# Curves are drawn from this number of cycles on. A range with a shorter endurance is pointed out.
_FEWEST_CYCLES = 1e4


@dataclass(frozen=True)
class PartialFactors:
    """The partial factors γMf on fatigue strength and γFf on fatigue loads."""

    gamma_mf: float
    gamma_ff: float

    def product(self) -> float:
        """γFf γMf, the factor on a stress range. A factor that is not positive is refused."""
        if not 0 < self.gamma_mf < math.inf:
            raise InputError(f"must be positive, not {self.gamma_mf}", "gamma_mf")
        if not 0 < self.gamma_ff < math.inf:
            raise InputError(f"must be positive, not {self.gamma_ff}", "gamma_ff")
        return self.gamma_mf * self.gamma_ff

    @property
    def formula(self) -> str:
        """The two numbers as they stand in a formula."""
        return f"{self.gamma_ff:g} × {self.gamma_mf:g}"


def resistance_steps(curve: FatigueCurve, factors: PartialFactors) -> tuple[Step, ...]:
    """The first lines of every fatigue check's working: the partial factors and the category."""
    return (
        Step("Partial factor on load γFf", factors.gamma_ff),
        Step("Partial factor on strength γMf", factors.gamma_mf),
        Step(f"Detail category Δ{curve.symbol}C", curve.category, "MPa", curve.clause),
    )


def verify_unlimited_life(
    name: str, stress_range: float, curve: FatigueCurve, factors: PartialFactors, *, clause: str
) -> Check:
    """Check the largest stress range against the curve's fatigue limit.

    Args:
        name: The name of the check.
        stress_range: The largest range in MPa, with no partial factor.
        curve: The detail's curve.
        factors: The partial factors.
        clause: The text by which the check cites its code.
    """
    if not 0 <= stress_range < math.inf:
        raise InputError("must be finite and not negative", "stress_range")
    if not curve.fatigue_limit:
        raise InputError(
            f"the curve of a {curve.kind} has no fatigue limit, so unlimited life cannot be checked", "curve"
        )
    factored = factors.product() * stress_range
    utilisation = factored / curve.fatigue_limit
    fatigue_limit_step = curve.limit_steps()[0]
    steps = (
        *resistance_steps(curve, factors),
        fatigue_limit_step,
        Step(f"Largest stress range Δ{curve.symbol}", stress_range, "MPa"),
        Step("Factored range", factored, "MPa", f"γFf γMf Δ{curve.symbol} = {factors.formula} × {stress_range:.2f}"),
        Step(
            "Utilisation",
            utilisation,
            "",
            f"factored range / fatigue limit = {factored:.2f} / {curve.fatigue_limit:.2f}",
        ),
    )
    return Check(name, clause, utilisation, steps, sources=tuple(curve.sources))


def verify_damage(
    name: str,
    stress_ranges: ArrayLike,
    cycles: ArrayLike,
    curve: FatigueCurve,
    *,
    factors: PartialFactors,
    limit: float,
    clause: str,
) -> Check:
    """Check Miner's sum. The utilisation is that sum over its limit.

    Args:
        name: The name of the check.
        stress_ranges: (k,), in MPa, with no partial factor.
        cycles: (k,), how often each range occurs in the life.
        curve: The detail's curve.
        factors: The partial factors.
        limit: The damage that may be reached.
        clause: The text by which the check cites its code.
    """
    if not 0 < limit < math.inf:
        raise InputError(f"must be positive, not {limit}", "limit")
    ranges, counts = _merged_spectrum(stress_ranges, cycles)
    spectrum = _Spectrum(ranges, counts, factors.product())
    endurances = curve.endurance(spectrum.factored)
    damage = curve.damage(spectrum.factored, counts)
    damages = counts / endurances

    largest = spectrum.largest_factored
    largest_formula = f"γFf γMf Δ{curve.symbol} = {factors.formula} × {largest / spectrum.factor:.2f}"
    steps = (
        *resistance_steps(curve, factors),
        *curve.limit_steps(),
        Step("Largest factored range", largest, "MPa", largest_formula),
        *_steps_of_ranges(spectrum, damages, curve),
        Step("Damage D", damage, "", "Σ n / N" if damages.any() else "no factored range is above the cut-off"),
        Step("Utilisation", damage / limit, "", f"D / limit = {damage:.4g} / {limit:g}"),
    )
    notes = _notes_on_the_cut_off(spectrum, curve, damage, limit)
    if endurances.min(initial=np.inf) < _FEWEST_CYCLES:
        notes.append(
            f"the factored range of {largest:.0f} MPa lies above the curve's start at {_FEWEST_CYCLES:.0f} cycles, "
            "so the curve is extrapolated"
        )
    return Check(
        name=name,
        clause=clause,
        utilisation=damage / limit,
        steps=steps,
        notes=tuple(notes),
        sources=tuple(curve.sources),
    )


@dataclass(frozen=True, eq=False)
class _Spectrum:
    ranges: Floats  # (k,), with no partial factor
    counts: Floats  # (k,)
    factor: float  # γFf γMf

    @property
    def factored(self) -> Floats:
        return self.factor * self.ranges

    @property
    def largest_factored(self) -> float:
        return self.factor * float(self.ranges[self.counts > 0].max(initial=0))


def _merged_spectrum(stress_ranges: ArrayLike, cycles: ArrayLike) -> tuple[Floats, Floats]:
    """The ranges (k,) and their counts (k,), with equal ranges taken as one."""
    given_ranges, given_counts = np.broadcast_arrays(stress_ranges, cycles)
    ranges = np.ravel(given_ranges).astype(float)
    counts = np.ravel(given_counts).astype(float)
    if not (counts >= 0).all():
        return ranges, counts  # Merging could hide a negative count, which the curve must refuse.
    _, first, merged_index = np.unique(ranges.round(9), return_index=True, return_inverse=True)
    return ranges[first], np.bincount(merged_index, counts, len(first))


def _steps_of_ranges(spectrum: _Spectrum, damages: Floats, curve: FatigueCurve) -> list[Step]:
    """A line for each of the ranges that do most damage, and one line for the other ranges that do any."""
    worst_first = np.argsort(-damages, kind="stable")[: np.count_nonzero(damages)]
    steps = []
    for index in worst_first[:_LISTED_RANGES]:
        stress_range = spectrum.ranges[index]
        factored = spectrum.factor * stress_range
        slope = float(curve.slope(factored))
        endurance = f"{_with_exponent(curve.knee_cycles)} × ({curve.knee:.2f} / {factored:.2f})^{slope:g}"
        label = f"Damage of Δ{curve.symbol} = {stress_range:.2f} MPa"
        steps.append(Step(label, float(damages[index]), "", f"n / N = {spectrum.counts[index]:.4g} / ({endurance})"))
    others = worst_first[_LISTED_RANGES:]
    if len(others):
        steps.append(Step(f"Damage of {len(others)} other ranges", float(damages[others].sum())))
    return steps


def _with_exponent(cycles: float) -> str:
    """Such as "5e6"."""
    mantissa, exponent = f"{cycles:.3e}".split("e")
    return f"{float(mantissa):g}e{int(exponent)}"


def _notes_on_the_cut_off(spectrum: _Spectrum, curve: FatigueCurve, damage: float, limit: float) -> list[str]:
    """A note if the verdict depends on ranges that lie close to the cut-off."""
    if not curve.cut_off:
        return []
    largest = spectrum.largest_factored
    if abs(largest / curve.cut_off - 1) < _NEAR_CUT_OFF:
        return [
            f"the largest factored range, {largest:.2f} MPa, is within {_NEAR_CUT_OFF:.0%} of the cut-off limit, "
            f"{curve.cut_off:.2f} MPa. The damage jumps at that limit, so a small change of stress can change this "
            "verdict"
        ]
    jump = _jump_at_the_cut_off(spectrum, curve)
    changes_the_verdict = (damage + jump > limit) != (damage > limit)
    if changes_the_verdict:
        return [
            f"factored ranges within {_NEAR_CUT_OFF:.0%} of the cut-off limit, {curve.cut_off:.2f} MPa, would change "
            f"the damage by {jump:+.3g} if they crossed it. A small change of stress can change this verdict"
        ]
    return []


def _jump_at_the_cut_off(spectrum: _Spectrum, curve: FatigueCurve) -> float:
    """The change of damage if the ranges near the cut-off crossed it.

    Ranges just below it would add damage. If there are none, those just above it would lose theirs.
    """
    factored = spectrum.factored
    is_near = abs(factored / curve.cut_off - 1) < _NEAR_CUT_OFF
    is_just_below = is_near & (factored <= curve.cut_off)
    gain = float(spectrum.counts[is_just_below].sum()) / curve.cut_off_cycles
    if gain:
        return gain
    return -curve.damage(factored[is_near], spectrum.counts[is_near])
