"""Influence surfaces over a roadway, and their integrals over wheel patches."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from ...core.arrays import Floats, Sparse
from ...geometry.roadway import NODES_PER_CHORD, Chords, Roadway
from .vehicles import Wheel

if TYPE_CHECKING:
    from .passages import Route


@dataclass(frozen=True, eq=False)
class Surfaces:
    """r influence surfaces. `ordinates` (r, n) is the effect of 1 N downwards at each node of the roadway."""

    roadway: Roadway
    ordinates: Floats
    step: float  # mm, the longest slice
    _means: dict[tuple[Wheel, float], Floats] = field(default_factory=dict)

    @property
    def stations(self) -> Floats:
        """The x of the slices' borders. Every node lies on one, so the surface has no kink along x within a slice."""
        return self.roadway.sliced(self.step)[0]

    def running_mean(self, wheel: Wheel, line: float) -> Floats:
        """The running integral under a wheel on the line y = `line`, over the wheel's area."""
        if (wheel, line) not in self._means:
            strips = [(line + centre - wheel.width / 2, line + centre + wheel.width / 2) for centre in wheel.centres]
            total = np.sum([self.running_integral(*strip) for strip in strips], axis=0)
            self._means[wheel, line] = total / (len(strips) * wheel.width * wheel.length)
        return self._means[wheel, line]

    def running_integral(self, low: float, high: float) -> Floats:
        """(r, stations): each surface's integral between y = `low` and `high`, from the start up to each station."""
        return np.cumsum(self.by_slice(low, high) @ self.ordinates.T, axis=0).T

    def extremes(self, route: "Route", histories: Floats, ordinates: Floats) -> Floats:
        """(2, r): the least and the greatest of histories, with any pressure on the adverse parts of `ordinates`."""
        found, half = np.array([histories.min(axis=1), histories.max(axis=1)]), route.vehicle.lane / 2
        if route.vehicle.pressure:
            adverse = Surfaces(self.roadway, np.vstack([ordinates.clip(max=0), ordinates.clip(min=0)]), self.step)
            areas = adverse.running_integral(route.offset - half, route.offset + half)[:, -1]
            found += route.vehicle.pressure * areas.reshape(2, -1)
        return found

    def by_slice(self, low: float, high: float) -> Sparse:
        """(stations, nodes): the nodal forces of a unit pressure between those y, on the slice before each station."""
        used, weights = self._chords.integrals(low, high)
        slices = self._chords.lines[used]
        weights = weights * np.diff(self.stations)[slices, None, None]
        rows = np.repeat(slices + 1, NODES_PER_CHORD)
        entries = weights.ravel(), (rows, self.roadway.nodes_of(self._chords.picked(used)).ravel())
        return sparse.csr_array(entries, shape=(len(self.stations), len(self.roadway.nodes)))

    @property
    def _chords(self) -> Chords:
        return self.roadway.sliced(self.step)[1]
