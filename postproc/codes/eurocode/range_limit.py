"""The largest stress range that the fatigue curves hold for: EN 1993-1-9:2005, 8(1)."""

import math

from ....core import Check, Step

# MPa, of S235 up to 40 mm and beyond. It stands for a steel whose grade is not known.
_WEAKEST_THIN, _WEAKEST_THICK = 235.0, 215.0


def weakest_steel(thickness: float | None) -> float:
    """The yield strength in MPa of the lowest grade, in a plate so many mm thick."""
    return _WEAKEST_THICK if (thickness or 0) > 40 else _WEAKEST_THIN


def range_limit(fy: float, shear: bool) -> float:
    """1.5 fy for direct stress, and 1.5 fy / √3 for shear. Both are in MPa."""
    return 1.5 * fy / math.sqrt(3) if shear else 1.5 * fy


def range_limit_check(name: str, stress_range: float, fy: float, *, shear: bool, source: str) -> Check:
    """The largest unfactored range in MPa against that limit. `source` says where fy came from."""
    limit = range_limit(fy, shear)
    steps = (
        Step("Yield strength fy", fy, "MPa", source),
        Step("Limit on any range", limit, "MPa", "1.5 fy / √3" if shear else "1.5 fy"),
        Step("Largest range over that limit", stress_range / limit, "", f"{stress_range:.2f} / {limit:.1f}"),
    )
    return Check(name, "EN 1993-1-9, 8(1)", stress_range / limit, steps)
