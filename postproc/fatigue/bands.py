"""A detail's cycles, gathered into bands for the report and for spectra.csv. No check depends on them."""

from typing import NamedTuple

import numpy as np

from .checks.records import Verdict
from .damage import Event

BAND_HEADINGS = ("Term", "Event", "Range, MPa", "Cycles", "Damage")
# An event with more different ranges than this is listed in about so many classes. Its damage is summed before that.
_CLASS_COUNT = 40
# A cycle that does no damage is left out if it is below this share of the event's largest range.
_RIPPLE_SHARE = 0.01


class Band(NamedTuple):
    """Cycles of one event that have about the same range. The fields are in the order of `BAND_HEADINGS`.

    Attributes:
        term: The term of the damage sum, such as "track1".
        event: The event in words.
        stress_range: The one range in MPa that does the same damage as the cycles. It has no partial factor.
        cycles: Their number in the life.
        damage: Their part of Miner's sum.
    """

    term: str
    event: str
    stress_range: float
    cycles: float
    damage: float


def bands_of(verdict: Verdict) -> list[Band]:
    """The bands of every event and every spectrum of a detail."""
    bands = []
    for term, events in verdict.events_by_term.items():
        for event in events:
            bands += _bands_of_event(term, event)
    return bands


def _bands_of_event(term: str, event: Event) -> list[Band]:
    is_listed = (event.ranges > _RIPPLE_SHARE * event.ranges.max(initial=0)) | (event.damages > 0)
    ranges = event.ranges[is_listed]
    cycles = event.cycles[is_listed]
    damages = event.damages[is_listed]

    classes = ranges.round(2)
    if len(np.unique(classes)) > _CLASS_COUNT:
        classes = np.ceil(ranges / ranges.max() * _CLASS_COUNT)
    # No band reaches across the curve's knee or its cut-off, so one range does the damage of all that are in it.
    slopes = event.planned.curve.slope(event.planned.factored(ranges))
    band_keys = np.column_stack([classes, slopes, damages > 0])
    _, first_cycles, band_indices = np.unique(band_keys, axis=0, return_index=True, return_inverse=True)
    band_indices = band_indices.ravel()

    # The range of a band is (Σ n Δσ^m / Σ n)^(1/m). A cycle that never occurs still needs a weight.
    weights = np.where(cycles > 0, cycles, 1.0)
    mean_powers = np.bincount(band_indices, weights * ranges**slopes) / np.bincount(band_indices, weights)
    band_ranges = (mean_powers ** (1 / slopes[first_cycles])).tolist()
    band_cycles = np.bincount(band_indices, cycles).tolist()
    band_damages = np.bincount(band_indices, damages).tolist()
    return [
        Band(term=term, event=event.label, stress_range=stress_range, cycles=count, damage=damage)
        for stress_range, count, damage in zip(band_ranges, band_cycles, band_damages, strict=True)
    ]
