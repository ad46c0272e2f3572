"""Influence surfaces over a roadway, and their integrals over wheel patches."""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from ...core.arrays import Floats, Sparse
from ...geometry.roadway import NODES_PER_CHORD, Roadway
from .vehicles import Wheel


@dataclass(frozen=True, eq=False)
class Surfaces:
    """Some influence surfaces over one roadway, which is cut across into thin slices.

    Attributes:
        ordinates: The effect of 1 N downwards at each point of the roadway, (surfaces, points).
        step: The greatest length of a slice along x, in mm.
    """

    roadway: Roadway
    ordinates: Floats
    step: float
    _running_means: dict[tuple[Wheel, float], Floats] = field(default_factory=dict)

    @property
    def stations(self) -> Floats:
        """The x of the slices' borders. Every node lies on one, so the surface has no kink along x within a slice."""
        stations, _ = self.roadway.sliced(self.step)
        return stations

    def running_mean(self, wheel: Wheel, line: float) -> Floats:
        """The running integral (surfaces, stations) under a wheel on the line y = `line`, divided by the wheel's area.

        Its rise over the length of the wheel is the effect of 1 N on that wheel.
        """
        if (wheel, line) not in self._running_means:
            half_width = wheel.width / 2
            integrals = [
                self.running_integral(line + centre - half_width, line + centre + half_width)
                for centre in wheel.centres
            ]
            area = len(wheel.centres) * wheel.width * wheel.length
            self._running_means[wheel, line] = np.sum(integrals, axis=0) / area
        return self._running_means[wheel, line]

    def running_integral(self, low: float, high: float) -> Floats:
        """Each surface's integral between y = `low` and `high`, up to each station: (surfaces, stations)."""
        slice_integrals = self.by_slice(low, high) @ self.ordinates.T
        return np.cumsum(slice_integrals, axis=0).T

    def by_slice(self, low: float, high: float) -> Sparse:
        """The forces (stations, points) in N from 1 MPa between y = `low` and `high`, on one slice at a time.

        Each row is for the slice that ends at that station, so the first row is empty.
        """
        # A chord is the piece of a slice's middle line that lies in one element.
        stations, chords = self.roadway.sliced(self.step)
        loaded_chords, forces_per_length = chords.integrals(low, high)
        slice_indices = chords.lines[loaded_chords]
        forces = forces_per_length * np.diff(stations)[slice_indices, None, None]
        rows = np.repeat(slice_indices + 1, NODES_PER_CHORD)
        columns = self.roadway.nodes_of(chords.picked(loaded_chords)).ravel()
        return sparse.csr_array((forces.ravel(), (rows, columns)), shape=(len(stations), len(self.roadway.nodes)))
