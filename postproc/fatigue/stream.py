"""The cycles of a long stream of traffic, and the λ that does the same damage (Duval 2017, section 8)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...core import InputError
from ...core.arrays import Floats, Ints
from ..codes.base import CurveKind
from ..codes.eurocode.sn_curves import SNCurve
from ..traffic.library import built_in
from ..traffic.lines import InfluenceLine
from .counting import close_residue, reversals, take_cycles

History = tuple[Floats, Floats]  # the front axle's rising distance, and the stress
# Samples of one vehicle's history where it overlaps another's, and of the stream that are held at once.
SAMPLES, AT_ONCE = 400, 2**22


@dataclass(frozen=True)
class Flow:
    """Free flow in one lane. The distance from one vehicle to the next follows a gamma law; cars weigh nothing."""

    lorries: int = 40_000  # in the sample: a week, at two million a year
    heavy_share: float = 0.25
    mean_headway: float = 120e3
    modal_headway: float = 30e3
    seed: int = 0

    def __post_init__(self) -> None:
        if not 0 <= self.modal_headway < self.mean_headway:
            raise InputError("must be less than the mean headway, and not negative", "modal_headway")
        if not 1 <= self.lorries <= 2e7:
            raise InputError(f"must lie between 1 and 20 million, not {self.lorries}", "lorries")

    @property
    def gamma(self) -> tuple[float, float]:
        """The shape and the scale."""
        return self.mean_headway / (self.mean_headway - self.modal_headway), self.mean_headway - self.modal_headway

    def draw(self, shares: Sequence[float]) -> tuple[Ints, Floats]:
        """Each lorry's kind, and its distance behind the one before: a sum of gamma laws, over the cars between."""
        random, (shape, scale) = np.random.default_rng(self.seed), self.gamma
        kinds = random.choice(len(shares), self.lorries, p=np.divide(shares, sum(shares)))
        return kinds, random.gamma(shape * random.geometric(self.heavy_share, self.lorries), scale)


def stream_cycles(
    histories: Sequence[History], kinds: Ints, gaps: Floats, scales: Floats | None = None, samples: int = SAMPLES
) -> Floats:
    """The ends (k, 2) of every cycle, when a vehicle of each of `kinds` follows the one before at each of `gaps`.

    One that has the line to itself adds only its own peaks and valleys, exactly. The others are added up on a grid.
    """
    felt = [xs[np.convolve(values != 0, [1, 1, 1], "full")[1:-1] > 0] for xs, values in histories]
    if not (len(kinds) and any(map(len, felt))):
        return np.empty((0, 2))
    grid, step = np.linspace(np.concatenate(felt).min(), np.concatenate(felt).max(), samples + 1, retstep=True)
    shapes = [np.interp(grid, *history, left=0, right=0) for history in histories]
    shapes += [reversals(np.r_[0, values, 0]) for _, values in histories]
    lengths = np.array([len(shape) for shape in shapes])
    ahead = np.r_[np.diff(np.rint(np.cumsum(gaps) / step)), np.inf]
    clear = ahead > samples
    shape = kinds + len(histories) * (clear & np.r_[True, clear[:-1]])
    starts = np.r_[0, np.cumsum(np.where(clear, lengths[shape], ahead))].astype(np.int64)
    scales = np.ones(len(kinds)) if scales is None else scales

    found, residue, spill = [], np.zeros(1), np.empty(0)
    size = max(AT_ONCE // int(lengths[shape].mean()), 1)
    for first in range(0, len(kinds), size):
        part = slice(first, min(first + size, len(kinds)))
        own, done = starts[part] - starts[first], starts[part.stop] - starts[first]
        stresses = np.zeros(max(done + lengths.max(), len(spill)))
        stresses[: len(spill)] = spill
        for index in np.unique(shape[part]).tolist():
            chosen = shape[part] == index
            places = own[chosen, None] + np.arange(len(shapes[index]))
            np.add.at(stresses, places.ravel(), np.outer(scales[part][chosen], shapes[index]).ravel())
        whole, residue = take_cycles(reversals(np.r_[residue, stresses[:done]]))
        found.append(whole)
        spill = stresses[done:]
    return np.concatenate([*found, close_residue(residue)])


def equivalent_range(ranges: Floats, cycles: float, kind: CurveKind) -> float:
    """The category that `cycles` of each range just use up. The damage jumps at the cut-off, so it is bracketed."""
    if not len(ranges) or not (largest := float(ranges.max())):
        return 0.0
    ranges, counts = np.unique((ranges / largest).round(6), return_counts=True)
    low, high = 1e-4, 1e4
    for _ in range(45):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if SNCurve(middle, kind).damage(ranges, cycles * counts) > 1 else (low, middle)
    return high * largest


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
    """λ1 λ2 λ3 of an influence line, from a seeded sample of FLM4 lorries. x is in mm; ordinates have any scale.

    It goes with the range of FLM3 and its second vehicle. With `axles` false, each lorry is one point load.
    """
    line = InfluenceLine.through(np.asarray(x, dtype=float), np.asarray(ordinates, dtype=float))
    models = built_in().road_model("FLM4", mix), built_in().road_model("FLM3")
    traffic, (alone,) = ([own if axles else own.as_point() for own in model.vehicles] for model in models)
    second = built_in().models["FLM3"].second
    assert second
    reference = max(np.ptp(line.history(own, 1)[1]) for own in (alone, alone.followed(second.share, second.distance)))
    if not reference:
        raise InputError("are all zero", "ordinates")
    ends = stream_cycles([line.history(own, 1) for own in traffic], *Flow(lorries, seed=seed).draw(models[0].shares))
    return equivalent_range(np.ptp(ends, axis=1), lorries_per_year * life / lorries, curve) / float(reference)
