"""Simulated road traffic, and the factor λ that does the same damage: Duval (2017), section 8."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...core import InputError
from ...core.arrays import Floats, Ints
from ..codes.base import CurveKind
from ..codes.eurocode.sn_curves import SNCurve
from ..traffic.library import built_in
from ..traffic.lines import InfluenceLine
from .stream import stream_cycles

_MOST_LORRIES = 2e7
# The equivalent range is sought between these multiples of the largest range, by so many halvings.
_LOWEST_MULTIPLE = 1e-4
_HIGHEST_MULTIPLE = 1e4
_BISECTIONS = 45


class GammaLaw(NamedTuple):
    """A gamma distribution of distances. Its scale is in mm."""

    shape: float
    scale: float


class LorrySample(NamedTuple):
    """The kind of each lorry (lorries,), and its distance in mm behind the lorry before (lorries,)."""

    kinds: Ints
    gaps: Floats


@dataclass(frozen=True)
class Flow:
    """Free flow in one lane. The distance from one vehicle to the next follows a gamma law. Cars weigh nothing.

    Attributes:
        lorries: The number of lorries in the sample. The default is a week's, at two million a year.
        heavy_share: The share of lorries among all vehicles.
        mean_headway: The mean distance from one vehicle to the next, in mm.
        modal_headway: The most frequent distance, in mm.
        seed: That of the random numbers.
    """

    lorries: int = 40_000
    heavy_share: float = 0.25
    mean_headway: float = 120e3
    modal_headway: float = 30e3
    seed: int = 0

    def __post_init__(self) -> None:
        if not 0 <= self.modal_headway < self.mean_headway:
            raise InputError("must be less than the mean headway, and not negative", "modal_headway")
        if not 1 <= self.lorries <= _MOST_LORRIES:
            raise InputError(f"must lie between 1 and 20 million, not {self.lorries}", "lorries")

    @property
    def headway_law(self) -> GammaLaw:
        """The gamma law that has this mean and this mode."""
        scale = self.mean_headway - self.modal_headway
        return GammaLaw(shape=self.mean_headway / scale, scale=scale)

    def sample(self, shares: Sequence[float]) -> LorrySample:
        """Draw the lorries at random. `shares` gives the share of each kind among them."""
        random = np.random.default_rng(self.seed)
        kinds = random.choice(len(shares), self.lorries, p=np.divide(shares, sum(shares)))
        # With the cars between them, two lorries are several headways apart. That sum follows a gamma law too.
        headway_counts = random.geometric(self.heavy_share, self.lorries)
        law = self.headway_law
        return LorrySample(kinds, random.gamma(law.shape * headway_counts, law.scale))


def equivalent_range(ranges: Floats, cycles: float, kind: CurveKind) -> float:
    """The detail category in MPa at which a spectrum gives a damage of 1.

    The damage jumps where a range passes the cut-off, so the category is found by bisection.

    Args:
        ranges: (k,), in MPa.
        cycles: How often each of those ranges occurs in the life.
        kind: That of the Eurocode's S-N curve.
    """
    largest_range = float(ranges.max(initial=0))
    if not largest_range:
        return 0.0
    relative_ranges, counts = np.unique((ranges / largest_range).round(6), return_counts=True)
    too_weak = _LOWEST_MULTIPLE
    strong_enough = _HIGHEST_MULTIPLE
    for _ in range(_BISECTIONS):
        category = math.sqrt(too_weak * strong_enough)
        if SNCurve(category, kind).damage(relative_ranges, cycles * counts) > 1:
            too_weak = category
        else:
            strong_enough = category
    return strong_enough * largest_range


def simulate_lambda(
    x: ArrayLike,
    ordinates: ArrayLike,
    *,
    curve: CurveKind = "direct",
    mix: str = "long",
    lorries_per_year: float = 2e6,
    life: float = 100.0,
    lorries: int = 40_000,
    seed: int = 0,
    axles: bool = True,
) -> float:
    """The product λ1 λ2 λ3 of an influence line, from a random sample of the lorries of FLM4.

    It is the factor on the range under FLM3, with its second vehicle where that makes the range larger.

    Args:
        x: The points of the influence line, in mm.
        ordinates: The line's value at each point, to any scale.
        curve: The kind of S-N curve.
        mix: The name of the mix of FLM4's lorries.
        lorries_per_year: The number of lorries in the lane.
        life: The design life in years.
        lorries: The number of lorries in the sample.
        seed: That of the random numbers.
        axles: If it is false, each lorry is one point load.
    """
    line = InfluenceLine.through(np.asarray(x, dtype=float), np.asarray(ordinates, dtype=float))
    flm4 = built_in().road_model("FLM4", mix)
    reference_range = _range_under_flm3(line, axles)
    if not reference_range:
        raise InputError("are all zero", "ordinates")

    vehicles = flm4.vehicles if axles else [vehicle.as_point() for vehicle in flm4.vehicles]
    histories = [line.history(vehicle, heading=1) for vehicle in vehicles]
    sample = Flow(lorries, seed=seed).sample(flm4.shares)
    ranges = np.ptp(stream_cycles(histories, sample.kinds, sample.gaps), axis=1)
    samples_in_life = lorries_per_year * life / lorries
    return equivalent_range(ranges, samples_in_life, curve) / reference_range


def _range_under_flm3(line: InfluenceLine, has_axles: bool) -> float:
    (alone,) = built_in().road_model("FLM3").vehicles
    if not has_axles:
        alone = alone.as_point()
    second = built_in().models["FLM3"].second
    assert second
    ranges = []
    for vehicle in (alone, alone.followed(second.share, second.distance)):
        _, stresses = line.history(vehicle, heading=1)
        ranges.append(np.ptp(stresses))
    return float(max(ranges))
