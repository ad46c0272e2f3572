"""Influence surfaces over a roadway, and their integrals over wheel patches."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ...core._arrays import Floats
from ...geometry._roadway import Chords, Roadway


@dataclass(frozen=True, eq=False)
class Surfaces:
    """r influence surfaces. `ordinates` (r, n) is the effect of 1 N downwards at each node of the roadway."""

    roadway: Roadway
    ordinates: Floats
    step: float  # mm, the longest slice

    @cached_property
    def stations(self) -> Floats:
        """The x of the slices' borders. Every node lies on one, so the surface has no kink along x within a slice."""
        xs = self.roadway.points[:, 0]
        return self.roadway.slices(xs.min(), xs.max(), self.step)

    def running_integral(self, low: float, high: float) -> Floats:
        """(r, stations): each surface's integral between y = `low` and `high`, from the start up to each station."""
        used, weights = self._chords.integrals(low, high)
        slices = self._chords.lines[used]
        weights = weights * np.diff(self.stations)[slices, None, None]
        entries = weights.ravel(), (np.repeat(slices + 1, 4), self._nodes[used].ravel())
        by_slice = sparse.csr_array(entries, shape=(len(self.stations), len(self.roadway.nodes)))
        return np.cumsum(by_slice @ self.ordinates.T, axis=0).T

    @cached_property
    def _chords(self) -> Chords:
        return self.roadway.across((self.stations[:-1] + self.stations[1:]) / 2)

    @cached_property
    def _nodes(self) -> Floats:
        return self.roadway.nodes_of(self._chords)
