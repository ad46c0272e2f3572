"""Vehicles that count together in the check of unlimited life."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....core import Step
from ....core.arrays import Floats
from ...traffic.fleet import Passing
from ..effects import Extremes
from ..records import PartFactors
from ..spots import Spot

_NO_STRESS = Extremes(0.0, 0.0)


@dataclass(frozen=True, eq=False)
class VehicleGroup:
    """Vehicles that count together. `VehicleGroup()` is the empty bridge.

    Attributes:
        passings: The vehicles, each on its line.
        extremes: The least and the greatest stress that they give, in MPa.
        steps: Lines of working, where the extremes are not simply the sum of those of the passings.
    """

    passings: tuple[Passing, ...] = ()
    extremes: Extremes = _NO_STRESS
    steps: tuple[Step, ...] = ()

    def __add__(self, other: "VehicleGroup") -> "VehicleGroup":
        least = self.extremes.least + other.extremes.least
        greatest = self.extremes.greatest + other.extremes.greatest
        return VehicleGroup(self.passings + other.passings, Extremes(least, greatest), self.steps + other.steps)


def one_vehicle(spot: Spot, passing: Passing, combination: PartFactors) -> VehicleGroup:
    """The group of one vehicle alone."""
    return VehicleGroup((passing,), spot.effect(passing, combination).extremes)


def extremes_of(groups: Sequence[VehicleGroup]) -> Floats:
    """The least and the greatest stress of each group, (groups, 2) in MPa."""
    return np.array([group.extremes for group in groups]).reshape(-1, 2)
