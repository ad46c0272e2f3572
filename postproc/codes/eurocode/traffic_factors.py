"""Factors on the static effect of traffic. All are recalled from the standards, not checked against their text."""

import math

from ....core import InputError

# EN 1991-2, Figure 4.6: mm from the line that a lorry follows, and the share of lorries there.
WANDER = ((-200.0, 0.07), (-100.0, 0.18), (0.0, 0.5), (100.0, 0.18), (200.0, 0.07))
# Beyond this K the vehicle's term would fall again; EN 1991-2, C.3 holds it at its peak.
_RESONANCE = 0.76


def dynamic_factor(speed: float, length: float) -> float:
    """Of a real train at `speed` in km/h, on a determinant `length` in mm: EN 1991-2, Annex D."""
    if not 0 <= speed < math.inf:
        raise InputError(f"must not be negative, and is {speed}", "speed")
    if not 100 <= length < math.inf:
        raise InputError(f"must be a length in mm, not {length}", "length")
    metres = length / 1000
    k = min(speed / 3.6 / (160 if metres <= 20 else 47.16 * metres**0.408), _RESONANCE)
    return 1 + (k / (1 - k + k**4) + 0.56 * math.exp(-(metres**2) / 100) / 2) / 2


def joint_factor(distance: float) -> float:
    """On lorries, at `distance` mm from an expansion joint: EN 1991-2, (4.7)."""
    return max(1.3 * (1 - distance / 26000), 1.0)


def combination_factor(span: float) -> float:
    """ψ of EN 1993-2, Annex E, on an effect whose own span is `span` mm."""
    return min(max(1 - 0.3 * (span - 20000) / 20000, 0.7), 1.0)
