"""The passages of one load model over one gauge, and the stresses that they cause.

A gauge has one or more sides, each of which may govern. A side has one row of the gauge's functionals. At a hot spot it
has three rows, and the stress that counts is a mix of those that depends on the passage.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, first_largest
from ...geometry.roadway import Roadway
from ..stress.gauge import Gauge
from .passages import Passage, Route, extremes_with_pressure, passages
from .surfaces import Surfaces

# A gauge with more rows than this is driven over a few principal surfaces instead. That loses little, because the
# surfaces of neighbouring points on an edge are much alike.
_MOST_ROWS = 32
# A principal surface is dropped if it is smaller than this share of the largest.
_NEGLIGIBLE_SHARE = 1e-6


@dataclass(frozen=True, eq=False)
class Influence:
    """The influence surfaces of a gauge's rows. In MPa per N, they are `basis @ surfaces.ordinates`.

    Attributes:
        surfaces: Those that the vehicles are driven over.
        basis: How much of each of those is in each row of the gauge, (rows, surfaces).
    """

    gauge: Gauge
    surfaces: Surfaces
    basis: Floats

    @classmethod
    def of(cls, gauge: Gauge, roadway: Roadway, ordinates: Floats, step: float) -> "Influence":
        """From the gauge's `ordinates` (rows, points) in MPa per N downwards. Vehicles move by `step` mm."""
        if len(ordinates) > _MOST_ROWS:
            squared_sizes, directions = np.linalg.eigh(ordinates @ ordinates.T)
            basis = directions[:, squared_sizes >= _NEGLIGIBLE_SHARE**2 * squared_sizes.max()]
        else:
            basis = np.eye(len(ordinates))
        return cls(gauge, Surfaces(roadway, basis.T @ ordinates, step), basis)

    def crossings(self, routes: Sequence[Route]) -> "Crossings":
        """Drive a vehicle along each of the routes."""
        return Crossings(self, tuple(passages(self.surfaces, routes)))


class LargestRange(NamedTuple):
    """The largest stress range in MPa, with the passage and the side of the gauge that have it."""

    passage: Passage
    side: int
    stress_range: float


@dataclass(frozen=True, eq=False)
class Crossings:
    """Some passages over one gauge. Stresses are in MPa."""

    influence: Influence
    passages: tuple[Passage, ...]

    @property
    def gauge(self) -> Gauge:
        return self.influence.gauge

    def row_histories(self, passage: Passage) -> Floats:
        """The history of each row of the gauge, (rows, positions)."""
        return self.influence.basis @ passage.effects

    def stresses(self, passage: Passage) -> Floats:
        """The history of the stress that counts on each side, (sides, positions)."""
        histories = self.row_histories(passage)
        if self.gauge.tensors:
            return self.gauge.mix(histories) @ histories
        return histories

    def surface(self, passage: Passage, side: int) -> Floats:
        """The ordinates (points,) in MPa per N of the stress that counts on one side in one passage."""
        return self._basis_of_sides(passage)[side] @ self.influence.surfaces.ordinates

    def extremes_of(self, passage: Passage) -> Floats:
        """The least and the greatest stress (2, sides), with any pressure on the adverse parts of the lane."""
        surfaces = self.influence.surfaces
        ordinates = surfaces.ordinates
        if passage.route.vehicle.pressure:
            ordinates = self._basis_of_sides(passage) @ ordinates
        return extremes_with_pressure(surfaces, passage.route, self.stresses(passage), ordinates)

    @cached_property
    def extremes(self) -> Floats:
        """The least and the greatest stress of every passage, (2, passages, sides)."""
        return np.stack([self.extremes_of(passage) for passage in self.passages], axis=1)

    def ranges(self, effective: bool = False) -> Floats:
        """The stress ranges (passages, sides). An `effective` range counts only the gauge's share of compression."""
        extremes = self.gauge.effective(self.extremes) if effective else self.extremes
        return np.ptp(extremes, axis=0)

    def governing(self, effective: bool = False) -> LargestRange:
        """The largest range of any passage on any side."""
        ranges = self.ranges(effective)
        passage_index, side = np.unravel_index(first_largest(ranges), ranges.shape)
        return LargestRange(self.passages[passage_index], int(side), float(ranges[passage_index, side]))

    def describe(self, passage: Passage, side: int) -> str:
        """The vehicle, its line and the side of the gauge, in words."""
        route = passage.route
        line = f"at offset {route.offset:g} mm heading {route.direction}"
        return f"{route.vehicle.name} {line}, on {self.gauge.labels[side]}"

    def _basis_of_sides(self, passage: Passage) -> Floats:
        """How much of each surface is in the stress that counts on each side, (sides, surfaces)."""
        return self.gauge.mix(self.row_histories(passage)) @ self.influence.basis
