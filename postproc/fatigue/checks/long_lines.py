"""Whether a detail's influence line is so long that several lorries act on it at once.

FLM2, FLM3 and FLM4 cross one lorry at a time. EN 1991-2:2003, 4.6.1 allows that only where the effect of several
lorries at once can be neglected.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid

from ....core.arrays import Floats
from ...codes.eurocode.traffic_factors import FOLLOWING_DISTANCE
from ...traffic.vehicles import LoadModel
from ..effects import Effect
from ..spots import Spot

# A lorry is felt where it gives this share of its largest stress, and over all but this share of the area under its
# history. Assumed: the code gives no limit.
_FELT_SHARE = 0.1
# A history is read at so many even steps, besides its own points.
_EVEN_SAMPLES = 2000


class _SampledHistory(NamedTuple):
    xs: Floats  # of the front axle, mm
    magnitudes: Floats  # of the stress, MPa
    areas: Floats  # under the magnitudes, from the start up to each x


def why_too_long(spot: Spot, model: LoadModel) -> str:
    """The reason why one lorry of this load model at a time is too little for the detail. It is empty if none is."""
    length = _length_felt(spot, model)
    if length <= FOLLOWING_DISTANCE:
        return ""
    return (
        f"a lorry of '{model.name}' stresses the detail over {length / 1000:.0f} m of its travel, so several lorries "
        "can act at once"
    )


def why_flm1_is_added(spot: Spot, models: Sequence[LoadModel]) -> str:
    """The reason why FLM1, which stands for many lorries, is checked beside FLM2. It is empty if FLM1 is not added.

    `models` are the study's own load models for unlimited life.
    """
    model_by_name = {model.name: model for model in models}
    if "FLM2" not in model_by_name or "FLM1" in model_by_name or not spot.planned.can_take_flm1:
        return ""
    return why_too_long(spot, model_by_name["FLM2"])


def _length_felt(spot: Spot, model: LoadModel) -> float:
    """How far in mm the model's shortest lorry travels while the detail feels it. It is 0 if only ranges are known.

    Each source is judged alone, since a high local peak would hide a long global line.
    """
    shortest_lorry = min(model.vehicles, key=lambda vehicle: vehicle.axles[-1].behind)
    passings = [passing for passing in spot.passings_in_all_lanes(model) if passing.vehicle is shortest_lorry]
    lengths = [0.0]
    for source_side in spot.source_sides:
        effects = [source_side.effect(passing) for passing in passings if source_side.source.takes(passing)]
        histories = [_sampled(effect) for effect in effects if effect.has_history]
        lengths += _lengths_felt(histories)
    return max(lengths)


def _sampled(effect: Effect) -> _SampledHistory:
    even_xs = np.linspace(effect.along[0], effect.along[-1], _EVEN_SAMPLES)
    xs = np.union1d(effect.along, even_xs)
    magnitudes = abs(effect.at(xs))
    return _SampledHistory(xs, magnitudes, cumulative_trapezoid(magnitudes, xs, initial=0))


def _lengths_felt(histories: Sequence[_SampledHistory]) -> Iterator[float]:
    """The length in mm over which each history of one source is felt.

    Each is held against the largest of them all, so one that is small beside the others counts for little.
    """
    largest_magnitude = max((history.magnitudes.max() for history in histories), default=0.0)
    largest_area = max((history.areas[-1] for history in histories), default=0.0)
    tail_area = _FELT_SHARE / 2 * largest_area
    for history in histories:
        is_large = history.magnitudes > _FELT_SHARE * largest_magnitude
        is_between_tails = (history.areas > tail_area) & (history.areas < history.areas[-1] - tail_area)
        is_felt = is_large | is_between_tails
        if is_felt.any():
            yield float(np.ptp(history.xs[is_felt]))
