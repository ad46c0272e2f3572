"""The two fatigue verifications, each with its working."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ...core import Check, InputError, Step
from ._curves import FEWEST_CYCLES, SNCurve

# A largest range this close to the cut-off is pointed out: the damage jumps there, and no stress is known better.
NEAR_CUT_OFF = 0.05
LISTED_RANGES = 8


def unlimited_life_check(
    name: str, stress_range: float, curve: SNCurve, *, gamma_mf: float, gamma_ff: float = 1.0
) -> Check:
    """The largest unfactored range against the constant-amplitude fatigue limit."""
    if not 0 <= stress_range < math.inf:
        raise InputError("must be finite and not negative", "stress_range")
    factored = _factor(gamma_mf, gamma_ff) * stress_range
    utilisation = factored / curve.fatigue_limit
    steps = (
        *_resistance(curve, gamma_mf, gamma_ff),
        Step("Largest stress range Δσ", stress_range, "MPa"),
        Step("Factored range", factored, "MPa", f"γFf γMf Δσ = {gamma_ff:g} × {gamma_mf:g} × {stress_range:.2f}"),
        Step("Utilisation", utilisation, "", f"γFf γMf Δσ / ΔσD = {factored:.2f} / {curve.fatigue_limit:.2f}"),
    )
    return Check(name, "EN 1993-1-9, 7.1; EN 1991-2, 4.6.1", utilisation, steps)


def damage_check(
    name: str,
    stress_ranges: ArrayLike,
    cycles: ArrayLike,
    curve: SNCurve,
    *,
    gamma_mf: float,
    gamma_ff: float = 1.0,
    limit: float = 1.0,
) -> Check:
    """Miner's sum of `cycles` at each unfactored range. The utilisation is that sum over `limit`."""
    if not 0 < limit < math.inf:
        raise InputError(f"must be positive, not {limit}", "limit")
    ranges, counts = (np.ravel(array).astype(float) for array in np.broadcast_arrays(stress_ranges, cycles))
    factor = _factor(gamma_mf, gamma_ff)
    endurances, total = curve.endurance(factor * ranges), curve.damage(factor * ranges, counts)
    damaging = [index for index in np.argsort(-ranges) if np.isfinite(endurances[index]) and counts[index]]
    largest = factor * float(ranges[counts > 0].max(initial=0))

    steps = [
        *_resistance(curve, gamma_mf, gamma_ff),
        Step("Cut-off limit ΔσL", curve.cut_off, "MPa", f"(5/100)^(1/5) ΔσD = 0.5493 × {curve.fatigue_limit:.2f}"),
        Step(
            "Largest factored range",
            largest,
            "MPa",
            f"γFf γMf Δσ = {gamma_ff:g} × {gamma_mf:g} × {largest / factor:.2f}",
        ),
    ]
    for index in damaging[:LISTED_RANGES]:
        factored = factor * ranges[index]
        slope = 3 if factored >= curve.fatigue_limit else 5
        formula = f"n / N = {counts[index]:.4g} / (5e6 × ({curve.fatigue_limit:.2f} / {factored:.2f})^{slope})"
        steps.append(
            Step(f"Damage of Δσ = {ranges[index]:.2f} MPa", float(counts[index] / endurances[index]), "", formula)
        )
    if rest := damaging[LISTED_RANGES:]:
        steps.append(Step(f"Damage of {len(rest)} smaller ranges", float(np.sum(counts[rest] / endurances[rest]))))
    steps.append(Step("Damage D", total, "", "Σ n / N" if damaging else "every factored range is at or below ΔσL"))
    steps.append(Step("Utilisation", total / limit, "", f"D / limit = {total:.4g} / {limit:g}"))

    notes = []
    if abs(largest / curve.cut_off - 1) < NEAR_CUT_OFF:
        notes.append(
            f"the largest factored range, {largest:.2f} MPa, is within {NEAR_CUT_OFF:.0%} of the cut-off limit, "
            f"{curve.cut_off:.2f} MPa, where the damage jumps: a small change of stress can change this verdict"
        )
    if endurances.min(initial=np.inf) < FEWEST_CYCLES:
        notes.append(
            f"a factored range of {largest:.0f} MPa lies above the curve's start at {FEWEST_CYCLES:.0f} cycles"
        )
    return Check(name, "EN 1993-1-9, A.5 and A.6", total / limit, tuple(steps), tuple(notes))


def _factor(gamma_mf: float, gamma_ff: float) -> float:
    for key, value in (("gamma_mf", gamma_mf), ("gamma_ff", gamma_ff)):
        if not 0 < value < math.inf:
            raise InputError(f"must be positive, not {value}", key)
    return gamma_mf * gamma_ff


def _resistance(curve: SNCurve, gamma_mf: float, gamma_ff: float) -> tuple[Step, ...]:
    return (
        Step("Partial factor on load γFf", gamma_ff),
        Step("Partial factor on strength γMf", gamma_mf),
        Step("Detail category ΔσC", curve.category, "MPa"),
        Step("Fatigue limit ΔσD", curve.fatigue_limit, "MPa", f"(2/5)^(1/3) ΔσC = 0.7368 × {curve.category:g}"),
    )
