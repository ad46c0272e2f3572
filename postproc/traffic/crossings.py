"""The passages of one load model over one gauge."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.arrays import Floats, first_largest
from ...geometry.roadway import Roadway
from ..stress.gauge import Gauge
from .passages import Passage, Route, passages
from .surfaces import Surfaces

# A gauge with more rows than this is driven over a few principal surfaces instead. Those of neighbouring points on an
# edge are much alike, and what is dropped is below this share of the largest.
MANY_ROWS, DROPPED = 32, 1e-6


@dataclass(frozen=True, eq=False)
class Influence:
    """A gauge's influence surfaces, as `basis @ surfaces`."""

    gauge: Gauge
    surfaces: Surfaces
    basis: Floats  # (rows of the gauge, surfaces)

    @classmethod
    def of(cls, gauge: Gauge, roadway: Roadway, ordinates: Floats, step: float) -> "Influence":
        basis = np.eye(len(ordinates))
        if len(ordinates) > MANY_ROWS:
            squares, vectors = np.linalg.eigh(ordinates @ ordinates.T)
            basis = vectors[:, squares >= DROPPED**2 * squares.max()]
        return cls(gauge, Surfaces(roadway, basis.T @ ordinates, step), basis)

    def crossings(self, routes: Sequence[Route]) -> "Crossings":
        return Crossings(self, tuple(passages(self.surfaces, routes)))


@dataclass(frozen=True, eq=False)
class Crossings:
    influence: Influence
    passages: tuple[Passage, ...]

    @property
    def gauge(self) -> Gauge:
        return self.influence.gauge

    def stresses(self, passage: Passage) -> Floats:
        """(sides, positions)."""
        rows = self.influence.basis @ passage.effects
        return self.gauge.mix(rows) @ rows if self.gauge.tensors else rows

    def surface(self, passage: Passage, side: int) -> Floats:
        """The ordinates of the stress that counts on one side in one passage."""
        return self._mixed(passage)[side] @ self.influence.surfaces.ordinates

    def extremes_of(self, passage: Passage) -> Floats:
        """(2, sides): the least and the greatest stress, with any pressure on the adverse parts of the lane."""
        surfaces = self.influence.surfaces
        ordinates = self._mixed(passage) @ surfaces.ordinates if passage.route.vehicle.pressure else surfaces.ordinates
        return surfaces.extremes(passage.route, self.stresses(passage), ordinates)

    @cached_property
    def extremes(self) -> Floats:
        """(2, passages, sides)."""
        return np.stack([self.extremes_of(passage) for passage in self.passages], axis=1)

    def _mixed(self, passage: Passage) -> Floats:
        return self.gauge.mix(self.influence.basis @ passage.effects) @ self.influence.basis

    def ranges(self, effective: bool = False) -> Floats:
        """(passages, sides)."""
        return np.ptp(self.gauge.effective(self.extremes) if effective else self.extremes, axis=0)

    def governing(self, effective: bool = False) -> tuple[Passage, int, float]:
        """The passage and the side with the largest range, and that range."""
        ranges = self.ranges(effective)
        passage, side = np.unravel_index(first_largest(ranges), ranges.shape)
        return self.passages[passage], int(side), float(ranges[passage, side])

    def describe(self, passage: Passage, side: int) -> str:
        route = passage.route
        line = f"at offset {route.offset:g} mm heading {route.direction}"
        return f"{route.vehicle.name} {line}, on {self.gauge.labels[side]}"
