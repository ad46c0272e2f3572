"""The road loads LM1 and LM2 of EN 1991-2:2003, section 4, in mm, N and MPa.

The loads are those of PS0157 section 6.2.2.1. The wheels' sizes are recalled.
"""

from typing import NamedTuple

import numpy as np

# The width of a notional lane, Table 4.1.
LANE = 3000.0
# LM1, Table 4.2: the load of each axle of the tandem in lanes 1, 2 and 3.
AXLES = (300e3, 200e3, 100e3)
# LM1, Table 4.2: the pressure in lanes 1 and 2, and in lane 3 with all the rest of the carriageway.
PRESSURES = (9e-3, 2.5e-3, 2.5e-3)
# The distance between the two axles of a tandem, and between the two wheels of an axle.
AXLE_SPACING = 1200.0
WHEEL_SPACING = 2000.0
# The side of the square that a wheel of LM1 loads.
LM1_WHEEL_SIDE = 400.0
# LM2, 4.3.3: its one axle, and the rectangle that a wheel loads, along the road and across it.
LM2_AXLE = 400e3
LM2_WHEEL_LENGTH = 350.0
LM2_WHEEL_WIDTH = 600.0
# 4.6.2: the shares of LM1's axles and of its pressures that make FLM1.
FLM1_AXLES = 0.7
FLM1_PRESSURES = 0.3


class NotionalLanes(NamedTuple):
    """How a carriageway is divided. Widths are in mm."""

    lane_count: int
    lane_width: float
    remaining_width: float


def notional_lanes(width: float) -> NotionalLanes:
    """The notional lanes of a carriageway whose `width` is given in mm: EN 1991-2:2003, Table 4.1."""
    if 5400 <= width < 6000:
        return NotionalLanes(lane_count=2, lane_width=width / 2, remaining_width=0.0)
    lane_count = int(width // LANE)
    return NotionalLanes(lane_count, LANE, width - lane_count * LANE)


def braking_force(length: float, on_axle: float = 1.0, on_pressure: float = 1.0) -> float:
    """The braking force Qlk in N: EN 1991-2:2003, (4.6).

    Args:
        length: The loaded length in mm.
        on_axle: The adjustment factor αQ1 on the axles of lane 1.
        on_pressure: The adjustment factor αq1 on the pressure of lane 1.
    """
    of_tandem = 0.6 * on_axle * 2 * AXLES[0]
    of_pressure = 0.1 * on_pressure * PRESSURES[0] * LANE * length
    return float(np.clip(of_tandem + of_pressure, 180e3 * on_axle, 900e3))
