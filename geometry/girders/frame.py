"""Where a girder lies in space."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.arrays import Point, as_point


@dataclass(frozen=True)
class Frame:
    """The axes of a straight and level girder. With the defaults they are the global axes."""

    origin: Point = (0.0, 0.0, 0.0)  # of its section at station 0
    along: Point = (1.0, 0.0, 0.0)  # the direction in which its stations rise
    across: Point = (0.0, 1.0, 0.0)  # the direction of its section's y
    prefix: str = ""  # what the names of its plates and ends start with

    def at(self, station: float, point: Any) -> Point:
        """The global (x, y, z) of the section's point (y, z) at a station. All are in mm."""
        y = point[0]
        z = point[1]
        raised_origin = np.add(self.origin, (0, 0, z))
        return as_point(raised_origin + station * np.array(self.along) + y * np.array(self.across))
