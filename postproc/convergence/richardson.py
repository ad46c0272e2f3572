"""The limit of a value on meshes that are halved again and again, with an error bar."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

# Of the element and the stress recovery. A higher order that is observed is luck, and is not extrapolated with.
ORDER = 2.0
# Below this order a value cannot be told from one that grows with the logarithm of the element size.
SLOWEST = 0.25
# Roache's factors of safety: where the observed order is believable, and where it is not.
SAFE, UNSAFE = 1.25, 3.0
# A share of the value that is only rounding.
NOISE = 1e-6


@dataclass(frozen=True)
class Estimate:
    value: float
    error: float  # either way, in the value's own unit
    order: float | None
    behaviour: Literal["steady", "monotonic", "oscillating", "diverging", "unknown"]
    unbounded: bool = False  # it has grown, with no slackening, over three halvings


def extrapolate(values: Sequence[float], scale: float = 0.0) -> Estimate:
    """From two or more values, the coarsest mesh's first. Changes that are nothing beside `scale` are rounding."""
    *_, last = changes = [after - before for before, after in pairwise(values)]
    finest, noise = values[-1], NOISE * max(abs(values[-1]), scale)
    if len(changes) == 1:
        return Estimate(finest, max(UNSAFE * abs(last), noise), None, "unknown")
    before = changes[-2]
    if max(abs(before), abs(last)) <= noise:
        return Estimate(finest, noise, None, "steady")
    if before * last <= 0:
        return Estimate(finest, SAFE * max(abs(before), abs(last)), None, "oscillating")
    order = math.log2(before / last)
    if order < SLOWEST:
        growing = len(changes) > 2 and 0 < changes[-3] / before < 2**SLOWEST and last * finest > 0
        return Estimate(finest, UNSAFE * abs(before + last), order, "diverging", growing)
    left = last / (2 ** min(order, ORDER) - 1)
    # The last change may be small by chance, so the one before it has a say too.
    expected = max(abs(left), abs(before) / 2**ORDER / (2**ORDER - 1))
    return Estimate(finest + left, (SAFE if order <= ORDER + 0.5 else UNSAFE) * expected, order, "monotonic")
