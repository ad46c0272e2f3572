"""Whether a detail's influence line is so long that several lorries act on it at once.

FLM2, FLM3 and FLM4 cross one lorry at a time, which EN 1991-2, 4.6.1 allows only where that can be neglected.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.integrate import cumulative_trapezoid

from ..codes.eurocode.traffic_factors import FOLLOWING_DISTANCE
from ..traffic.vehicles import LoadModel
from .events import Effect
from .stresses import Spot

# A lorry is felt where it gives this share of its largest stress, and over all but this share of the area under its
# history. Assumed: the code gives no limit.
FELT = 0.1


def length_felt(spot: Spot, model: LoadModel) -> float:
    """How far in mm the model's shortest lorry travels while the detail feels it; 0 where only ranges are known.

    Each source is judged alone, since a high local peak would hide a long global line.
    """
    shortest = min(model.vehicles, key=lambda vehicle: vehicle.axles[-1].behind)
    passings = [
        passing
        for way in range(len(spot.fleet.lanes))
        for passing in spot.passings(model, way)
        if passing.vehicle is shortest
    ]
    lengths = [0.0]
    for bound, side in zip(spot.sources, spot.sides, strict=True):
        effects = [bound.stresses.effect(passing, side) for passing in passings if bound.source.takes(passing)]
        lengths += _lengths([effect for effect in effects if len(effect.along) > 1])
    return max(lengths)


def _lengths(histories: Sequence[Effect]) -> Iterator[float]:
    """Of one source's histories against the front axle's x. One that is small beside the others counts for little."""
    samples = []
    for history in histories:
        xs = np.union1d(history.along, np.linspace(history.along[0], history.along[-1], 2000))
        sizes = abs(history.at(xs))
        samples.append((xs, sizes, cumulative_trapezoid(sizes, xs, initial=0)))
    largest_size = max((sizes.max() for _, sizes, _ in samples), default=0.0)
    largest_area = max((areas[-1] for _, _, areas in samples), default=0.0)
    for xs, sizes, areas in samples:
        tail = FELT / 2 * largest_area
        is_felt = (sizes > FELT * largest_size) | ((areas > tail) & (areas < areas[-1] - tail))
        if is_felt.any():
            yield float(np.ptp(xs[is_felt]))


def too_long_for(spot: Spot, model: LoadModel) -> str:
    """Why one lorry at a time does not suit this detail, or empty if it does."""
    length = length_felt(spot, model)
    if length <= FOLLOWING_DISTANCE:
        return ""
    return f"a lorry of {model.name} is felt over {length / 1000:.0f} m, so several can act at once"


def why_flm1_is_added(spot: Spot, models: Sequence[LoadModel]) -> str:
    """Why FLM1, which stands for many lorries, must be checked beside FLM2; or empty."""
    by_name = {model.name: model for model in models}
    if "FLM2" not in by_name or "FLM1" in by_name or not spot.planned.can_take_flm1:
        return ""
    return too_long_for(spot, by_name["FLM2"])
