"""Richardson extrapolation: the limit of a value on meshes that are halved again and again, with an error bar."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

# The order of convergence of the element and the stress recovery. If a higher order is observed, that is chance, and
# it is not used to extrapolate.
THEORETICAL_ORDER = 2.0
# An observed order above this is not believable.
HIGHEST_BELIEVABLE_ORDER = THEORETICAL_ORDER + 0.5
# Below this order, a value cannot be told from one that grows with the logarithm of the element size.
LOWEST_ORDER = 0.25
# Roache's factors of safety on the error: where the observed order is believable, and where it is not.
SAFETY_FACTOR = 1.25
SAFETY_FACTOR_IN_DOUBT = 3.0
# A change below this share of the value is only rounding.
ROUNDING_SHARE = 1e-6


@dataclass(frozen=True)
class Estimate:
    """What a value would be on an infinitely fine mesh.

    Attributes:
        value: The limit. It is the finest mesh's value unless the behaviour is monotonic.
        error: How far the true limit may lie to either side, in the value's own unit.
        order: The observed order of convergence, where there is one.
        behaviour: How the value changes from mesh to mesh. Two meshes cannot show that.
        is_unbounded: The value has grown over three halvings, and its growth has not slowed down.
    """

    value: float
    error: float
    order: float | None
    behaviour: Literal["steady", "monotonic", "oscillating", "diverging", "unknown"]
    is_unbounded: bool = False


def extrapolate(values: Sequence[float], scale: float = 0.0) -> Estimate:
    """Estimate the limit of a value from the three finest meshes.

    Args:
        values: The value on two or more meshes, the coarsest first. Each mesh has half the element size of the last.
        scale: A typical size of the value, in the same unit. Changes that are tiny beside it count as rounding.
    """
    changes = [finer - coarser for coarser, finer in pairwise(values)]
    finest = values[-1]
    last_change = changes[-1]
    rounding = ROUNDING_SHARE * max(abs(finest), scale)
    if len(changes) == 1:
        error = max(SAFETY_FACTOR_IN_DOUBT * abs(last_change), rounding)
        return Estimate(finest, error, order=None, behaviour="unknown")

    previous_change = changes[-2]
    larger_change = max(abs(previous_change), abs(last_change))
    if larger_change <= rounding:
        return Estimate(finest, rounding, order=None, behaviour="steady")
    if previous_change * last_change <= 0:
        return Estimate(finest, SAFETY_FACTOR * larger_change, order=None, behaviour="oscillating")

    order = math.log2(previous_change / last_change)
    if order < LOWEST_ORDER:
        error = SAFETY_FACTOR_IN_DOUBT * abs(previous_change + last_change)
        return Estimate(finest, error, order, behaviour="diverging", is_unbounded=_keeps_growing(finest, changes))
    return _monotonic_estimate(finest, previous_change, last_change, order)


def _keeps_growing(finest: float, changes: Sequence[float]) -> bool:
    """Whether a value that diverges on the last three meshes did so one mesh earlier too, and away from zero."""
    if len(changes) < 3:
        return False
    earlier_ratio = changes[-3] / changes[-2]
    diverged_earlier = 0 < earlier_ratio < 2**LOWEST_ORDER
    moves_away_from_zero = changes[-1] * finest > 0
    return diverged_earlier and moves_away_from_zero


def _monotonic_estimate(finest: float, previous_change: float, last_change: float, order: float) -> Estimate:
    """The changes that are still to come form a geometric series. Their sum is added to the finest value."""
    remainder = last_change / (2 ** min(order, THEORETICAL_ORDER) - 1)
    # The last change may be small by chance, so the remainder is also estimated from the change before it.
    theoretical_ratio = 2**THEORETICAL_ORDER
    remainder_from_previous = abs(previous_change) / theoretical_ratio / (theoretical_ratio - 1)
    safety_factor = SAFETY_FACTOR if order <= HIGHEST_BELIEVABLE_ORDER else SAFETY_FACTOR_IN_DOUBT
    error = safety_factor * max(abs(remainder), remainder_from_previous)
    return Estimate(finest + remainder, error, order, behaviour="monotonic")
