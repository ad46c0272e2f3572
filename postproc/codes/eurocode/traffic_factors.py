"""The rules for fatigue traffic, besides its vehicles. sources.py says which of them are confirmed."""

import math

from ....core import InputError

# EN 1991-2:2003, Figure 4.6. Each pair is a distance in mm from the line that lorries follow, and their share there.
WANDER = ((-200.0, 0.07), (-100.0, 0.18), (0.0, 0.5), (100.0, 0.18), (200.0, 0.07))
# mm. The distance at which EN 1991-2:2003, 4.6.4 lets a second lorry follow.
FOLLOWING_DISTANCE = 40_000.0
# The share of the trains on two tracks that meet: EN 1993-2:2006, 9.5.3. PS0080 has the same.
MEETINGS = 0.12
# EN 1991-2:2003, 6.3.6.1: the shares of a wheel's load on the sleeper before it, the one under it, and the one after.
SLEEPER_SHARES = (0.25, 0.5, 0.25)
# The clause of recorded traffic, which is FLM5.
RECORDED_CLAUSE = "EN 1991-2, 4.6.6"
# Beyond this K the factor φ′ would fall again. EN 1991-2:2003, C.3 holds it at its peak.
_K_AT_RESONANCE = 0.76


def dynamic_factor(speed: float, length: float) -> float:
    """The dynamic factor of a real train for fatigue, 1 + (φ′ + φ″ / 2) / 2: EN 1991-2:2003, Annex D.

    Args:
        speed: That of the train, in km/h.
        length: The determinant length in mm.
    """
    if not 0 <= speed < math.inf:
        raise InputError(f"must not be negative, and is {speed}", "speed")
    if not 100 <= length < math.inf:
        raise InputError(f"must be a length in mm, not {length}", "length")
    metres = length / 1000
    metres_a_second = speed / 3.6
    reference_speed = 160 if metres <= 20 else 47.16 * metres**0.408
    k = min(metres_a_second / reference_speed, _K_AT_RESONANCE)
    of_perfect_track = k / (1 - k + k**4)  # φ′
    of_irregularities = 0.56 * math.exp(-(metres**2) / 100)  # φ″
    return 1 + (of_perfect_track + of_irregularities / 2) / 2


def joint_factor(distance: float) -> float:
    """The factor Δφfat on lorries at a `distance` in mm from an expansion joint: EN 1991-2:2003, (4.7)."""
    return max(1.3 * (1 - distance / 26000), 1.0)


def combination_factor(span: float) -> float:
    """The factor ψ of EN 1993-2:2006, Annex E, on a global or a local effect whose own `span` is given in mm.

    It is 1 up to a span of 20 m, and falls in a straight line to 0.7 at 40 m.
    """
    on_the_line = 1 - 0.3 * (span - 20000) / 20000
    return min(max(on_the_line, 0.7), 1.0)
