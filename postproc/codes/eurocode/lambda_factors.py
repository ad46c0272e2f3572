"""The damage equivalent factor λ for road bridges: EN 1993-2:2006, 9.5.2, after Duval (2017), sections 2.3 and 7."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ....core import Check, CodeSource, InputError, Step
from ..base import FatigueCurve
from ..sources import with_sources
from ..verifications import PartialFactors, resistance_steps
from . import sources
from .fatigue_checks import given_strength_sources
from .sn_curves import SNCurve

SpanZone: TypeAlias = Literal["midspan", "support"]
# The critical lengths of influence line that λ is given for.
_SHORTEST_METRES = 10.0
_LONGEST_METRES = 80.0
SHORTEST_LINE = 1000 * _SHORTEST_METRES  # mm
# mm. A critical length below this has surely been given in metres.
_SURELY_METRES = 500
# The traffic and the life for which λ2 and λ3 are 1: Q0 in N, N0 in lorries a year, and years.
_REFERENCE_WEIGHT = 480e3
_REFERENCE_COUNT = 5e5
_REFERENCE_LIFE = 100
# EN 1994-2:2005, 6.8.6.2, recalled: λv,1 of a stud, and the longest span that it holds for.
_STUD_LAMBDA_1 = 1.55
_STUD_LONGEST_METRES = 100.0


class _Graph(NamedTuple):
    """Straight lines between values at some critical lengths. Beyond its ends, a graph keeps their values."""

    metres: tuple[float, ...]
    values: tuple[float, ...]

    def at(self, metres: float) -> float:
        return float(np.interp(metres, self.metres, self.values))


_LAMBDA_1 = {
    "midspan": _Graph(metres=(10, 80), values=(2.55, 1.85)),
    "support": _Graph(metres=(10, 30, 80), values=(2.0, 1.7, 2.2)),
}
_LAMBDA_MAX = {
    "midspan": _Graph(metres=(10, 25), values=(2.5, 2.0)),
    "support": _Graph(metres=(30, 80), values=(1.8, 2.7)),
}


@dataclass(frozen=True)
class Lambda:
    """A damage equivalent factor.

    Attributes:
        value: λ itself.
        parts: The factors that it is made of, by their keys in results.json.
        steps: Its lines of working.
        notes: Why the standard does not cover it, if that is so.
        sources: Where its values come from.
    """

    value: float
    parts: dict[str, float]
    steps: tuple[Step, ...]
    notes: tuple[str, ...] = ()
    sources: tuple[CodeSource, ...] = ()


class OtherLane(NamedTuple):
    """A lane beside lane 1. Both of its values are shares of those of lane 1."""

    lorries: float  # Nj / N1
    stress_range: float  # Δσj / Δσ1


def lambda_slope(is_stud: bool) -> int:
    """The slope of the S-N curve that λ is worked out with: EN 1993-2:2006, 9.5.2, or EN 1994-2:2005, 6.8.6.2."""
    return 8 if is_stud else 5


def mean_weight(weights: Sequence[float], shares: Sequence[float], slope: float = 5) -> float:
    """The mean weight Qm1 of the lorries in lane 1, EN 1993-2:2006, 9.5.2, in the unit of `weights`.

    Args:
        weights: The weight of each kind of lorry.
        shares: The share of each kind in the traffic. They add up to 1.
        slope: That of the S-N curve.
    """
    return float(np.dot(shares, np.power(weights, slope)) ** (1 / slope))


def traffic_factor(weight: float, lorries_per_year: float, slope: float = 5) -> float:
    """λ2 of EN 1993-2:2006, 9.5.2, from the mean weight in N and the number of the lorries in lane 1."""
    return weight / _REFERENCE_WEIGHT * (lorries_per_year / _REFERENCE_COUNT) ** (1 / slope)


def lane_factor(other_lanes: Sequence[OtherLane], slope: float = 5) -> float:
    """λ4 of EN 1993-2:2006, 9.5.2, for the traffic in the other lanes."""
    relative_damage = sum(lane.lorries * lane.stress_range**slope for lane in other_lanes)
    return (1 + relative_damage) ** (1 / slope)


def refuse_bad_line(length: float, zone: SpanZone) -> None:
    """Refuse an unknown zone, and a critical length that cannot be in mm."""
    if zone not in _LAMBDA_1:
        raise InputError(f"must be 'midspan' or 'support', not {zone!r}", "zone")
    if length < _SURELY_METRES:
        raise InputError(f'is {length:g} mm; for metres write "{length:g} m"', "length")


def code_lambda(
    length: float,
    zone: SpanZone,
    *,
    weight: float,
    lorries: float,
    life: float,
    other_lanes: Sequence[OtherLane],
    is_stud: bool,
) -> Lambda:
    """λ = λ1 λ2 λ3 λ4, and at most λmax: EN 1993-2:2006, 9.5.2. A stud has no λmax: EN 1994-2:2005, 6.8.6.2.

    Args:
        length: The critical length of the influence line, in mm.
        zone: Where in the span the detail lies.
        weight: The mean weight of the lorries in lane 1, in N.
        lorries: Their number in a year.
        life: The design life in years.
        other_lanes: The other lanes that have lorries.
        is_stud: The detail is a headed stud in shear.
    """
    for key, value in {"length": length, "mean_weight": weight, "lorries_per_year": lorries, "life": life}.items():
        if not 0 < value < math.inf:
            raise InputError(f"must be positive, not {value}", key)
    refuse_bad_line(length, zone)
    metres = length / 1000
    slope = lambda_slope(is_stud)
    lambda_1 = _STUD_LAMBDA_1 if is_stud else _LAMBDA_1[zone].at(metres)
    lambda_2 = traffic_factor(weight, lorries, slope)
    lambda_3 = (life / _REFERENCE_LIFE) ** (1 / slope)
    lambda_4 = lane_factor(other_lanes, slope)
    uncapped = lambda_1 * lambda_2 * lambda_3 * lambda_4

    line = f"{zone} section, critical length L = {metres:g} m"
    traffic_numbers = f"{weight / 1000:.4g} / 480 × ({lorries:g} / 5e5)^(1/{slope})"
    parts = {"lambda_1": lambda_1, "lambda_2": lambda_2, "lambda_3": lambda_3, "lambda_4": lambda_4}
    steps = [
        Step("λ1, for the influence line", lambda_1, "", line),
        Step("λ2, for the traffic", lambda_2, "", f"Qm1 / Q0 × (Nobs / N0)^(1/{slope}) = {traffic_numbers}"),
        Step("λ3, for the life", lambda_3, "", f"({life:g} / 100)^(1/{slope})"),
        Step("λ4, for other lanes", lambda_4, "", f"(1 + Σ Nj / N1 × (Δσj / Δσ1)^{slope})^(1/{slope})"),
    ]
    value = uncapped
    formula = f"λ1 λ2 λ3 λ4 = {uncapped:.3f}"
    if not is_stud:
        lambda_max = _LAMBDA_MAX[zone].at(metres)
        parts["max"] = lambda_max
        steps.append(Step("λmax", lambda_max, "", line))
        value = min(uncapped, lambda_max)
        formula += ", at most λmax"
    parts["uncapped"] = uncapped
    steps.append(Step("λ", value, "", formula))
    source = sources.STUD_LAMBDA if is_stud else sources.ROAD_LAMBDA
    notes = _notes_on_the_length(metres, is_stud)
    return Lambda(value=value, parts=parts, steps=tuple(steps), notes=notes, sources=(source,))


def _notes_on_the_length(metres: float, is_stud: bool) -> tuple[str, ...]:
    shortest = 0 if is_stud else _SHORTEST_METRES
    longest = _STUD_LONGEST_METRES if is_stud else _LONGEST_METRES
    if shortest <= metres <= longest:
        return ()
    nearest = shortest if metres < shortest else longest
    return (
        f"L = {metres:g} m lies outside the {shortest:g} to {longest:g} m that λ is given for. The values at "
        f"{nearest:g} m are used, but the standard does not cover this",
    )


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
    """Check the range under FLM3, times λ, against the category: EN 1993-2:2006, 9.5. The lorries use one lane.

    Args:
        name: The name of the check.
        stress_range: The range under FLM3 in MPa, with no partial factor.
        curve: The detail's curve.
        length: The critical length of the influence line, in mm.
        zone: "midspan" or "support".
        gamma_mf: The partial factor γMf on fatigue strength.
        gamma_ff: The partial factor γFf on fatigue loads.
        mean_weight: That of the lorries, in N.
        lorries_per_year: Their number.
        life: The design life in years.
    """
    factor = code_lambda(
        length,
        zone,
        weight=mean_weight,
        lorries=lorries_per_year,
        life=life,
        other_lanes=(),
        is_stud=curve.kind == "stud",
    )
    check = equivalent_check(name, stress_range, curve, factor, partial_factors=PartialFactors(gamma_mf, gamma_ff))
    return with_sources(check, given_strength_sources(curve, gamma_mf))


def equivalent_check(
    name: str, stress_range: float, curve: FatigueCurve, factor: Lambda, *, partial_factors: PartialFactors
) -> Check:
    """Check γFf γMf λ Δσ against the category, for a λ that is known: EN 1993-2:2006, 9.5.

    `stress_range` is the range Δσ under FLM3 in MPa, with no partial factor.
    """
    if not 0 <= stress_range < math.inf:
        raise InputError("must be finite and not negative", "stress_range")
    factored = partial_factors.product() * factor.value * stress_range
    utilisation = factored / curve.category
    formula = f"γFf γMf λ Δ{curve.symbol} = {partial_factors.formula} × {factor.value:.3f} × {stress_range:.2f}"
    steps = (
        *resistance_steps(curve, partial_factors),
        *factor.steps,
        Step(f"Range of FLM3 Δ{curve.symbol}", stress_range, "MPa"),
        Step("Factored equivalent range", factored, "MPa", formula),
        Step("Utilisation", utilisation, "", f"factored range / category = {factored:.2f} / {curve.category:.4g}"),
    )
    return Check(
        name=name,
        clause="EN 1993-2, 9.5",
        utilisation=utilisation,
        steps=steps,
        notes=factor.notes,
        sources=factor.sources,
    )
