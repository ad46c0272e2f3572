"""The ranges of very many effects on a long bridge: each history is a convolution, done by Fourier transform."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft

from ....core.arrays import Floats, Sparse
from ....geometry.roadway import Roadway
from ..passages import Route


@dataclass(frozen=True, eq=False)
class Convolution:
    step: float
    size: int
    lines: dict[tuple[float, ...], Sparse]  # by wheel lines: from the roadway's points to an axle at each step
    routes: Sequence[Route]
    spectra: Sequence[Floats]

    @classmethod
    def of(cls, roadway: Roadway, routes: Sequence[Route], step: float) -> "Convolution":
        low, high = roadway.points[:, 0].min(), roadway.points[:, 0].max()
        xs = np.linspace(low, high, int(np.ceil((high - low) / step - 1e-6)) + 1)
        step, longest = xs[1] - xs[0], max(axle.behind for route in routes for axle in route.vehicle.axles)
        size = int(fft.next_fast_len(len(xs) + int((longest + 2000) / step) + 4, real=True) or 0)
        lines = {
            ys: sum(roadway.sampled(y, xs) for y in ys) / 2
            for ys in dict.fromkeys(route.wheel_lines for route in routes)
        }
        spectra: list = [fft.rfft(_loads(route, step, size).astype(np.float32)) for route in routes]
        return cls(step, size, lines, routes, spectra)

    def ranges(self, ordinates: Floats) -> Floats:
        """(routes, r), from `ordinates` (points, r)."""
        found = np.zeros((len(self.routes), ordinates.shape[1]))
        for ys, sampled in self.lines.items():
            line = np.ascontiguousarray((sampled @ ordinates).T, np.float32)
            spectrum = fft.rfft(line, self.size)
            for index in (index for index, route in enumerate(self.routes) if route.wheel_lines == ys):
                vehicle = self.routes[index].vehicle
                found[index] = np.ptp(np.asarray(fft.irfft(spectrum * self.spectra[index], self.size)), axis=1)
                if vehicle.pressure:
                    found[index] += vehicle.pressure * vehicle.lane * self.step * abs(line).sum(axis=1)
        return found


def _loads(route: Route, step: float, size: int) -> Floats:
    """The axles' loads at each step behind the first, each spread along its patch."""
    axles = route.vehicle.axles
    lengths = np.array([axle.wheel.length + 2 * route.spread for axle in axles])
    # Sharing a load between two steps spreads it already.
    spread = np.sqrt(np.maximum(lengths**2 - 2 * step**2, 0))[:, None] * (np.arange(8) - 3.5) / 8
    places = (route.heading * np.array([axle.behind for axle in axles])[:, None] + spread).ravel() / step
    before, loads = np.floor(places).astype(int), np.repeat([axle.load / 8 for axle in axles], 8)
    return np.bincount(
        np.r_[before, before + 1] % size, np.r_[loads * (1 + before - places), loads * (places - before)], size
    )
