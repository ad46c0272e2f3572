"""The ranges of very many effects on a long bridge: each history is a convolution, done by Fourier transform."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft

from ....core.arrays import Floats, Sparse
from ....geometry.roadway import Roadway
from ..passages import Route

# An axle's load is spread along its patch as so many equal point loads.
_POINTS_PER_PATCH = 8
# A transform is periodic. A history is made longer by this room for the patches, in mm, and by some spare steps, so
# that its end does not run into its start.
_ROOM_FOR_PATCHES = 2000
_SPARE_STEPS = 4


@dataclass(frozen=True, eq=False)
class Convolution:
    """Some routes over one roadway, made ready for any number of influence surfaces.

    Attributes:
        step: The distance in mm between two positions of a vehicle.
        size: The number of steps in a history.
        samplers: By the ys of a route's wheel lines, the matrix (steps, points) that turns an influence surface into
            the influence line of an axle of 1 N.
        load_transforms: For each route, the Fourier transform of its axles' loads.
    """

    step: float
    size: int
    samplers: dict[tuple[float, ...], Sparse]
    routes: Sequence[Route]
    load_transforms: Sequence[Floats]

    @classmethod
    def of(cls, roadway: Roadway, routes: Sequence[Route], longest_step: float) -> "Convolution":
        """Divide the roadway's length into even steps of at most `longest_step` mm."""
        start_x = roadway.points[:, 0].min()
        end_x = roadway.points[:, 0].max()
        step_count = int(np.ceil((end_x - start_x) / longest_step - 1e-6))
        xs = np.linspace(start_x, end_x, step_count + 1)
        step = xs[1] - xs[0]

        longest_vehicle = max(axle.behind for route in routes for axle in route.vehicle.axles)
        least_size = len(xs) + int((longest_vehicle + _ROOM_FOR_PATCHES) / step) + _SPARE_STEPS
        size = int(fft.next_fast_len(least_size, real=True) or 0)

        samplers = {}
        for wheel_lines in dict.fromkeys(route.wheel_lines for route in routes):
            # Each wheel has half of the axle's load.
            samplers[wheel_lines] = sum(roadway.interpolation_along(y, xs) for y in wheel_lines) / 2
        transforms: list = [fft.rfft(_loads_by_step(route, step, size).astype(np.float32)) for route in routes]
        return cls(step=step, size=size, samplers=samplers, routes=routes, load_transforms=transforms)

    def ranges(self, ordinates: Floats) -> Floats:
        """The range (routes, rows) of each effect on each route, from `ordinates` (points, rows) per N downwards."""
        ranges = np.zeros((len(self.routes), ordinates.shape[1]))
        for wheel_lines, sampler in self.samplers.items():
            influence_lines = np.ascontiguousarray((sampler @ ordinates).T, np.float32)
            line_transforms = fft.rfft(influence_lines, self.size)
            for index, route in enumerate(self.routes):
                if route.wheel_lines != wheel_lines:
                    continue
                histories = np.asarray(fft.irfft(line_transforms * self.load_transforms[index], self.size))
                ranges[index] = np.ptp(histories, axis=1)
                if route.vehicle.pressure:
                    # The pressure lies on the positive parts for one extreme, and on the negative ones for the other.
                    load_per_step = route.vehicle.pressure * route.vehicle.lane * self.step
                    ranges[index] += load_per_step * abs(influence_lines).sum(axis=1)
        return ranges


def _loads_by_step(route: Route, step: float, size: int) -> Floats:
    """The vehicle's load (size,) in N at each step behind its front axle. Negative steps count back from the end."""
    axles = route.vehicle.axles
    patch_lengths = np.array([axle.wheel.length + 2 * route.spread for axle in axles])
    # Sharing a load between two steps spreads it already, so the patch is shortened to make up for that.
    spread_lengths = np.sqrt(np.maximum(patch_lengths**2 - 2 * step**2, 0))
    shares_from_centre = (np.arange(_POINTS_PER_PATCH) + 0.5) / _POINTS_PER_PATCH - 0.5
    axle_lags = route.heading * np.array([axle.behind for axle in axles])
    point_lags = axle_lags[:, None] + spread_lengths[:, None] * shares_from_centre
    point_loads = np.repeat([axle.load / _POINTS_PER_PATCH for axle in axles], _POINTS_PER_PATCH)

    lags_in_steps = point_lags.ravel() / step
    step_before = np.floor(lags_in_steps).astype(int)
    on_step_before = point_loads * (1 + step_before - lags_in_steps)
    on_step_after = point_loads * (lags_in_steps - step_before)
    steps = np.r_[step_before, step_before + 1] % size
    return np.bincount(steps, weights=np.r_[on_step_before, on_step_after], minlength=size)
