"""Vehicles on an influence line."""

from dataclasses import dataclass

import numpy as np

from ...core import InputError
from ...core.arrays import Floats
from .vehicles import Vehicle

# mm over which a jump is spread.
_JUMP = 1e-3
# A history with more corners than this is read at so many even steps instead.
_MOST_POINTS = 200_000


def without_jumps(xs: Floats) -> Floats:
    """Rising all the way."""
    return xs + _JUMP * np.cumsum(np.r_[0, np.diff(xs) == 0])


@dataclass(frozen=True, eq=False)
class InfluenceLine:
    """Straight between its points, and zero beyond them."""

    xs: Floats  # rising, mm
    ordinates: Floats  # MPa under 1 N

    @classmethod
    def through(cls, xs: Floats, ordinates: Floats) -> "InfluenceLine":
        """The points may come in either order, and an x twice at a jump."""
        if len(xs) != len(ordinates) or len(xs) < 2 or not np.isfinite([xs, ordinates]).all():
            raise InputError("needs two or more points, each with a finite x and ordinate")
        if xs[0] > xs[-1]:
            xs, ordinates = xs[::-1], ordinates[::-1]
        if (back := np.diff(xs) < 0).any():
            raise InputError(f"x turns back at {xs[back.argmax()]:g} mm; give one line, in order")
        if xs[-1] - xs[0] < 2000:
            raise InputError(f"is only {xs[-1] - xs[0]:g} mm long; if x is in metres, say so")
        padded = np.r_[xs[0], xs, xs[-1]]
        return cls(without_jumps(padded) - _JUMP, np.r_[0.0, ordinates, 0.0])

    def history(self, vehicle: Vehicle, heading: int) -> tuple[Floats, Floats]:
        """The front axle's rising x, and the stress. It is read wherever an axle meets a point: at every peak."""
        behind = heading * np.array([axle.behind for axle in vehicle.axles])
        if len(behind) * len(self.xs) <= _MOST_POINTS:
            fronts = np.unique(self.xs[:, None] + behind)
        else:
            peaks = self.xs[[self.ordinates.argmax(), self.ordinates.argmin()], None] + behind
            fronts = np.union1d(np.linspace(self.xs[0] + behind.min(), self.xs[-1] + behind.max(), _MOST_POINTS), peaks)
        stresses = np.zeros(len(fronts))
        for axle, lag in zip(vehicle.axles, behind, strict=True):
            stresses += axle.load * np.interp(fronts - lag, self.xs, self.ordinates)
        return fronts, stresses

    def areas(self) -> tuple[float, float]:
        """Of the negative parts and of the positive ones."""
        first, second = self.ordinates[:-1], self.ordinates[1:]
        heights = np.maximum(first, 0) + np.maximum(second, 0)
        positive = np.diff(self.xs) @ (heights**2 / np.maximum(abs(first) + abs(second), 1e-300)) / 2
        return float(np.trapezoid(self.ordinates, self.xs) - positive), float(positive)
