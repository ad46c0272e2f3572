"""A plate that a pin bears on, by EN 1993-1-8:2005, 3.13."""

from dataclasses import dataclass

from ....core import Check, CodeSource, Step
from ...codes.eurocode.strengths import Basis
from .tables import PinPlate

_SOURCE = CodeSource("EN 1993-1-8:2005", "Geometry and bearing of a pin plate", confirmed_by="PS0015 section 5.2.3")


@dataclass(frozen=True)
class CheckedPinPlate:
    """The three checks of one plate, and what they have found."""

    checks: tuple[Check, ...]
    least_end: float  # mm
    least_side: float  # mm
    bearing_resistance: float  # N


def check_pin_plate(table: PinPlate, basis: Basis) -> CheckedPinPlate:
    """The steel around the hole by EN 1993-1-8:2005, Table 3.9, and the bearing of the pin by Table 3.10.

    The steel ahead of the hole must be at least a long, and that on each side of it at least c wide.
    """
    # The width on each side of the hole that carries half of the force at the design strength.
    carrying_width = table.force * basis.gamma_m0 / (2 * table.thickness * table.fy)
    least_end = carrying_width + 2 * table.hole / 3
    least_side = carrying_width + table.hole / 3
    bearing_resistance = 1.5 * table.thickness * table.pin * table.fy / basis.gamma_m0

    force_step = Step("Force", table.force / 1e3, "kN")
    end_steps = (
        force_step,
        Step("Least a", least_end, "mm", "F γM0 / (2 t fy) + 2 d0 / 3"),
        Step("a", table.end, "mm", "from the hole to the end of the plate"),
    )
    side_steps = (
        force_step,
        Step("Least c", least_side, "mm", "F γM0 / (2 t fy) + d0 / 3"),
        Step("c", table.side, "mm", "from the hole to the side of the plate"),
    )
    bearing_steps = (force_step, Step("Fb,Rd", bearing_resistance / 1e3, "kN", "bearing resistance, 1.5 t d fy / γM0"))
    listed_sources = (_SOURCE, *basis.factor_sources("gamma_m0"))
    checks = (
        Check(f"{table.name}: end", "EN 1993-1-8, Table 3.9", least_end / table.end, end_steps, sources=listed_sources),
        Check(
            f"{table.name}: side", "EN 1993-1-8, Table 3.9", least_side / table.side, side_steps, sources=listed_sources
        ),
        Check(
            f"{table.name}: bearing",
            "EN 1993-1-8, Table 3.10",
            table.force / bearing_resistance,
            bearing_steps,
            sources=listed_sources,
        ),
    )
    return CheckedPinPlate(checks, least_end, least_side, bearing_resistance)
