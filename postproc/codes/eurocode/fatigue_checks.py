"""The two fatigue verifications, each with its working."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ....core import Check, InputError, Step
from ....core.arrays import Floats
from .sn_curves import FEWEST_CYCLES, SNCurve

# A largest range this close to the cut-off is pointed out: the damage jumps there, and no stress is known better.
NEAR_CUT_OFF = 0.05
LISTED_RANGES = 8


def unlimited_life_check(
    name: str, stress_range: float, curve: SNCurve, *, gamma_mf: float, gamma_ff: float = 1.0
) -> Check:
    """The largest unfactored range against the constant-amplitude fatigue limit."""
    if not 0 <= stress_range < math.inf:
        raise InputError("must be finite and not negative", "stress_range")
    if not curve.fatigue_limit:
        raise InputError(f"the curve of a {curve.kind} has no fatigue limit, so no life is unlimited", "curve")
    factored, s = partial_factor(gamma_mf, gamma_ff) * stress_range, curve.shape.symbol
    utilisation = factored / curve.fatigue_limit
    steps = (
        *resistance_steps(curve, gamma_mf, gamma_ff),
        *_limits(curve)[:1],
        Step(f"Largest stress range Δ{s}", stress_range, "MPa"),
        Step("Factored range", factored, "MPa", f"γFf γMf Δ{s} = {gamma_ff:g} × {gamma_mf:g} × {stress_range:.2f}"),
        Step("Utilisation", utilisation, "", f"over the fatigue limit: {factored:.2f} / {curve.fatigue_limit:.2f}"),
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
    factor = partial_factor(gamma_mf, gamma_ff)
    if (counts >= 0).all():  # equal ranges are listed as one
        first, index = np.unique(ranges.round(9), return_index=True, return_inverse=True)[1:]
        ranges, counts = ranges[first], np.bincount(index, counts, len(first))
    endurances, total = curve.endurance(factor * ranges), curve.damage(factor * ranges, counts)
    shares, s = counts / endurances, curve.shape.symbol
    damaging = np.argsort(-shares, kind="stable")[: np.count_nonzero(shares)]
    largest = factor * float(ranges[counts > 0].max(initial=0))

    steps = [
        *resistance_steps(curve, gamma_mf, gamma_ff),
        *_limits(curve),
        Step(
            "Largest factored range",
            largest,
            "MPa",
            f"γFf γMf Δ{s} = {gamma_ff:g} × {gamma_mf:g} × {largest / factor:.2f}",
        ),
    ]
    for index in damaging[:LISTED_RANGES]:
        factored = factor * ranges[index]
        knee = f"{curve.shape.knee:.0e}".replace("e+0", "e")
        formula = (
            f"n / N = {counts[index]:.4g} / ({knee} × ({curve.knee:.2f} / {factored:.2f})^{curve.slope(factored)})"
        )
        steps.append(Step(f"Damage of Δ{s} = {ranges[index]:.2f} MPa", float(shares[index]), "", formula))
    if len(rest := damaging[LISTED_RANGES:]):
        steps.append(Step(f"Damage of {len(rest)} other ranges", float(shares[rest].sum())))
    steps.append(Step("Damage D", total, "", "Σ n / N" if len(damaging) else "no factored range is above the cut-off"))
    steps.append(Step("Utilisation", total / limit, "", f"D / limit = {total:.4g} / {limit:g}"))

    notes = []
    if curve.cut_off and abs(largest / curve.cut_off - 1) < NEAR_CUT_OFF:
        notes.append(
            f"the largest factored range, {largest:.2f} MPa, is within {NEAR_CUT_OFF:.0%} of the cut-off limit, "
            f"{curve.cut_off:.2f} MPa, where the damage jumps: a small change of stress can change this verdict"
        )
    elif (
        curve.cut_off
        and (jump := _across_the_cut_off(factor * ranges, counts, curve))
        and (total + jump > limit) != (total > limit)
    ):
        notes.append(
            f"factored ranges within {NEAR_CUT_OFF:.0%} of the cut-off limit, {curve.cut_off:.2f} MPa, would change "
            f"the damage by {jump:+.3g} if they crossed it: a small change of stress can change this verdict"
        )
    if endurances.min(initial=np.inf) < FEWEST_CYCLES:
        notes.append(
            f"a factored range of {largest:.0f} MPa lies above the curve's start at {FEWEST_CYCLES:.0f} cycles"
        )
    return Check(name, "EN 1993-1-9, A.5 and A.6", total / limit, tuple(steps), tuple(notes))


def partial_factor(gamma_mf: float, gamma_ff: float) -> float:
    for key, value in (("gamma_mf", gamma_mf), ("gamma_ff", gamma_ff)):
        if not 0 < value < math.inf:
            raise InputError(f"must be positive, not {value}", key)
    return gamma_mf * gamma_ff


def resistance_steps(curve: SNCurve, gamma_mf: float, gamma_ff: float) -> tuple[Step, ...]:
    return (
        Step("Partial factor on load γFf", gamma_ff),
        Step("Partial factor on strength γMf", gamma_mf),
        Step(f"Detail category Δ{curve.shape.symbol}C", curve.category, "MPa", curve.shape.clause),
    )


def _limits(curve: SNCurve) -> list[Step]:
    """The fatigue limit first."""
    if curve.kind == "direct":
        return [
            Step("Fatigue limit ΔσD", curve.fatigue_limit, "MPa", f"(2/5)^(1/3) ΔσC = 0.7368 × {curve.category:.4g}"),
            Step("Cut-off limit ΔσL", curve.cut_off, "MPa", f"(5/100)^(1/5) ΔσD = 0.5493 × {curve.fatigue_limit:.2f}"),
        ]
    formula = f"(2/100)^(1/5) ΔτC = 0.4573 × {curve.category:.4g}"
    return [Step("Cut-off limit ΔτL", curve.cut_off, "MPa", formula)] if curve.cut_off else []


def _across_the_cut_off(factored: Floats, counts: Floats, curve: SNCurve) -> float:
    """The damage that ranges just below the cut-off would add; or else, less that of those just above it."""
    near = abs(factored / curve.cut_off - 1) < NEAR_CUT_OFF
    below = float(counts[near & (factored <= curve.cut_off)].sum()) / curve.shape.last
    return below or -curve.damage(factored[near], counts[near])
