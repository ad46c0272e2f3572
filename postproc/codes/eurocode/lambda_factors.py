"""The damage equivalent factor of EN 1993-2, 9.5.2 for road bridges, after Duval (2017), sections 2.3 and 7."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ....core import Check, InputError, Step
from .fatigue_checks import partial_factor, resistance_steps
from .sn_curves import SNCurve

SpanZone: TypeAlias = Literal["midspan", "support"]
_LEAST_LENGTH, _MOST_LENGTH = 10.0, 80.0  # m
SHORTEST_LINE = 1000 * _LEAST_LENGTH  # mm, that λ is given for
REFERENCE_WEIGHT, REFERENCE_COUNT = 480e3, 5e5
# Lengths in m, and the values there. Beyond the ends they stay as they are.
_LAMBDA_1 = {"midspan": ((10, 80), (2.55, 1.85)), "support": ((10, 30, 80), (2.0, 1.7, 2.2))}
_LAMBDA_MAX = {"midspan": ((10, 25), (2.5, 2.0)), "support": ((30, 80), (1.8, 2.7))}
# EN 1994-2, 6.8.6.2, recalled: λv,1, and the longest span in m that it holds for.
_STUD, _STUD_SPAN = 1.55, 100.0


@dataclass(frozen=True)
class Lambda:
    value: float
    parts: dict[str, float]
    steps: tuple[Step, ...]
    notes: tuple[str, ...] = ()


def mean_weight(weights: Sequence[float], shares: Sequence[float], slope: float = 5) -> float:
    return float(np.dot(shares, np.power(weights, slope)) ** (1 / slope))


def traffic_factor(weight: float, lorries_per_year: float, slope: float = 5) -> float:
    """λ2."""
    return weight / REFERENCE_WEIGHT * (lorries_per_year / REFERENCE_COUNT) ** (1 / slope)


def lane_factor(other_lanes: Sequence[tuple[float, float]], slope: float = 5) -> float:
    """λ4, from each other lane's count of lorries and its range, both as shares of the main lane's."""
    return (1 + sum(count * effect**slope for count, effect in other_lanes)) ** (1 / slope)


def code_lambda(
    length: float,
    zone: SpanZone,
    weight: float,
    lorries: float,
    life: float,
    others: Sequence[tuple[float, float]],
    stud: bool,
) -> Lambda:
    for key, value in {"length": length, "mean_weight": weight, "lorries_per_year": lorries, "life": life}.items():
        if not 0 < value < math.inf:
            raise InputError(f"must be positive, not {value}", key)
    if zone not in _LAMBDA_1:
        raise InputError(f"must be 'midspan' or 'support', not {zone!r}", "zone")
    if length < 500:
        raise InputError(f'is {length:g} mm; for metres write "{length:g} m"', "length")
    metres, slope = length / 1000, 8 if stud else 5
    parts: dict[str, float] = {
        "lambda_1": _STUD if stud else float(np.interp(metres, *_LAMBDA_1[zone])),
        "lambda_2": traffic_factor(weight, lorries, slope),
        "lambda_3": (life / 100) ** (1 / slope),
        "lambda_4": lane_factor(others, slope),
    }
    product = math.prod(parts.values())
    steps = [
        Step("λ1, for the influence line", parts["lambda_1"], "", f"{zone}, L = {metres:g} m"),
        Step(
            "λ2, for the traffic", parts["lambda_2"], "", f"{weight / 1000:.4g} / 480 × ({lorries:g} / 5e5)^(1/{slope})"
        ),
        Step("λ3, for the life", parts["lambda_3"], "", f"({life:g} / 100)^(1/{slope})"),
        Step("λ4, for other lanes", parts["lambda_4"], "", f"(1 + Σ Nj / N1 × (Δσj / Δσ1)^{slope})^(1/{slope})"),
    ]
    if not stud:
        parts["max"] = float(np.interp(metres, *_LAMBDA_MAX[zone]))
        steps.append(Step("λmax", parts["max"], "", f"{zone}, L = {metres:g} m"))
    value, notes = min(product, parts.get("max", math.inf)), ()
    steps.append(Step("λ", value, "", f"λ1 λ2 λ3 λ4 = {product:.3f}" + ", at most λmax" * (not stud)))
    low, high = (0, _STUD_SPAN) if stud else (_LEAST_LENGTH, _MOST_LENGTH)
    if not low <= metres <= high:
        notes = (
            f"L = {metres:g} m lies outside the {low:g} to {high:g} m that λ is given for; the values at "
            f"{min(max(metres, low), high):g} m are used, which the standard does not cover",
        )
    return Lambda(value, parts | {"uncapped": product}, tuple(steps), notes)


def lambda_check(
    name: str,
    stress_range: float,
    curve: SNCurve,
    *,
    length: float,
    zone: SpanZone,
    gamma_mf: float,
    gamma_ff: float = 1.0,
    mean_weight: float = 445e3,
    lorries_per_year: float = 2e6,
    life: float = 100.0,
) -> Check:
    """FLM3's unfactored range times λ, against the category. `length` is the critical one in mm, `mean_weight` in N."""
    factor = code_lambda(length, zone, mean_weight, lorries_per_year, life, (), curve.kind == "stud")
    return equivalent_check(name, stress_range, curve, factor, gamma_mf, gamma_ff)


def equivalent_check(
    name: str, stress_range: float, curve: SNCurve, factor: Lambda, gamma_mf: float, gamma_ff: float
) -> Check:
    if not 0 <= stress_range < math.inf:
        raise InputError("must be finite and not negative", "stress_range")
    factored, s = partial_factor(gamma_mf, gamma_ff) * factor.value * stress_range, curve.shape.symbol
    steps = (
        *resistance_steps(curve, gamma_mf, gamma_ff),
        *factor.steps,
        Step(f"Range of FLM3 Δ{s}", stress_range, "MPa"),
        Step(
            "Factored equivalent range",
            factored,
            "MPa",
            f"γFf γMf λ Δ{s} = {gamma_ff:g} × {gamma_mf:g} × {factor.value:.3f} × {stress_range:.2f}",
        ),
        Step("Utilisation", factored / curve.category, "", f"{factored:.2f} / {curve.category:.4g}"),
    )
    return Check(name, "EN 1993-2, 9.5", factored / curve.category, steps, factor.notes)
