"""Vehicles on an influence line."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core import InputError
from ...core.arrays import Floats
from .vehicles import Vehicle

# mm over which a jump is spread.
_JUMP_LENGTH = 1e-3
# A history with more corners than this is read at so many even steps instead.
_MOST_POSITIONS = 200_000
# mm. The x of a shorter line is probably in metres.
_SHORTEST_LINE = 2000


def without_jumps(xs: Floats) -> Floats:
    """The xs (points,) in mm, made to rise all the way. Where one comes twice, the rest move on by a tiny distance."""
    is_repeated = np.diff(xs) == 0
    return xs + _JUMP_LENGTH * np.cumsum(np.r_[0, is_repeated])


class LineHistory(NamedTuple):
    """The rising x in mm of a vehicle's front axle, and the stress in MPa at each. Both are (positions,)."""

    positions: Floats
    stresses: Floats


class LineAreas(NamedTuple):
    """The integrals of an influence line's negative and positive parts, in MPa per N/mm."""

    negative: float
    positive: float


@dataclass(frozen=True, eq=False)
class InfluenceLine:
    """It is straight between its points, and zero beyond them.

    Attributes:
        xs: In mm and rising, (points,).
        ordinates: The stress in MPa under 1 N at each x, (points,).
    """

    xs: Floats
    ordinates: Floats

    @classmethod
    def through(cls, xs: Floats, ordinates: Floats) -> "InfluenceLine":
        """The line through a user's points. They may come in either order, and an x may come twice at a jump."""
        if len(xs) != len(ordinates) or len(xs) < 2 or not np.isfinite([xs, ordinates]).all():
            raise InputError("needs two or more points, each with a finite x and ordinate")
        if xs[0] > xs[-1]:
            xs = xs[::-1]
            ordinates = ordinates[::-1]
        turns_back = np.diff(xs) < 0
        if turns_back.any():
            raise InputError(
                f"x turns back at {xs[turns_back.argmax()]:g} mm. Give the points of one influence line, in order "
                "along x"
            )
        length = xs[-1] - xs[0]
        if length < _SHORTEST_LINE:
            raise InputError(f"is only {length:g} mm long. If x is in metres, give its unit")
        # The line jumps to zero at each end.
        xs_with_ends = np.r_[xs[0], xs, xs[-1]]
        return cls(without_jumps(xs_with_ends) - _JUMP_LENGTH, np.r_[0.0, ordinates, 0.0])

    def history(self, vehicle: Vehicle, heading: int) -> LineHistory:
        """The stress while a vehicle crosses towards +x, for a `heading` of 1, or towards -x, for one of -1."""
        lags = heading * np.array([axle.behind for axle in vehicle.axles])
        positions = self._positions_to_read(lags)
        stresses = np.zeros(len(positions))
        for axle, lag in zip(vehicle.axles, lags, strict=True):
            stresses += axle.load * np.interp(positions - lag, self.xs, self.ordinates)
        return LineHistory(positions, stresses)

    def _positions_to_read(self, lags: Floats) -> Floats:
        """The front axle's x wherever any axle meets a point of the line. Every peak of the history is among them."""
        if len(lags) * len(self.xs) <= _MOST_POSITIONS:
            return np.unique(self.xs[:, None] + lags)
        peak_xs = self.xs[[self.ordinates.argmax(), self.ordinates.argmin()]]
        even_positions = np.linspace(self.xs[0] + lags.min(), self.xs[-1] + lags.max(), _MOST_POSITIONS)
        return np.union1d(even_positions, peak_xs[:, None] + lags)

    def areas(self) -> LineAreas:
        """The stresses from a load of 1 N/mm on all its negative parts, and on all its positive parts."""
        starts = self.ordinates[:-1]
        ends = self.ordinates[1:]
        # This gives the trapezium of a positive piece, and the positive triangle of a piece that changes sign.
        positive_heights = np.maximum(starts, 0) + np.maximum(ends, 0)
        total_heights = np.maximum(abs(starts) + abs(ends), 1e-300)
        positive = np.diff(self.xs) @ (positive_heights**2 / total_heights) / 2
        negative = np.trapezoid(self.ordinates, self.xs) - positive
        return LineAreas(float(negative), float(positive))
