"""The largest stress range that the fatigue curves hold for: EN 1993-1-9:2005, 8(1)."""

import math

from ....core import Check, Step
from . import sources

# MPa. The yield strengths of S235 up to 40 mm, and beyond. That grade stands for a steel whose grade is not known.
_S235_THIN = 235.0
_S235_THICK = 215.0
_THIN_UP_TO = 40  # mm


def weakest_steel(thickness: float | None) -> float:
    """The yield strength in MPa of S235 by EN 1993-1-1:2005, Table 3.1, for a thickness in mm. None counts as thin."""
    is_thick = thickness is not None and thickness > _THIN_UP_TO
    return _S235_THICK if is_thick else _S235_THIN


def range_limit(fy: float, shear: bool) -> float:
    """The limit in MPa of EN 1993-1-9:2005, 8(1): 1.5 fy for direct stress, and 1.5 fy / √3 for shear."""
    if shear:
        return 1.5 * fy / math.sqrt(3)
    return 1.5 * fy


def range_limit_check(name: str, stress_range: float, fy: float, *, shear: bool, source: str) -> Check:
    """Check the largest range against the limit of EN 1993-1-9:2005, 8(1).

    Args:
        name: The name of the check.
        stress_range: The largest range in MPa, with no partial factor.
        fy: The yield strength in MPa.
        shear: The range is one of shear stress.
        source: Where fy came from, for the working.
    """
    limit = range_limit(fy, shear)
    utilisation = stress_range / limit
    steps = (
        Step("Yield strength fy", fy, "MPa", source),
        Step("Limit on the stress range", limit, "MPa", "1.5 fy / √3" if shear else "1.5 fy"),
        Step("Largest range / limit", utilisation, "", f"{stress_range:.2f} / {limit:.1f}"),
    )
    return Check(name, "EN 1993-1-9, 8(1)", utilisation, steps, sources=(sources.RANGE_LIMIT,))
