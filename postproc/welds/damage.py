"""The ranges and Miner sums of many stresses at once, under all crossings. Each stress is called a row."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints
from .crossings import Crossing
from .histories import History, InfluenceLines
from .meetings import Coincidence, Trains
from .strengths import Strengths

# A later crossing governs only if its range is larger by this factor, so that rounding does not decide a tie.
_CLEARLY_LARGER = 1 + 1e-5


@dataclass(frozen=True, eq=False)
class Tally:
    """What the traffic does to each stress. All the arrays have one shape, with a value for each stress.

    Attributes:
        damage: Miner's sum over the design life.
        limit_ratio: The range of the worst lorries with the worst trains, over the design fatigue limit.
        largest_range: What counts of the largest range in MPa, with any dynamic factor and with no partial factor.
        crossing_index: The crossing that gives the largest range.
        min_at: The x in mm of that vehicle's front axle at the least stress.
        max_at: The same at the greatest stress.
    """

    damage: Floats
    limit_ratio: Floats
    largest_range: Floats
    crossing_index: Ints
    min_at: Floats
    max_at: Floats

    @classmethod
    def joined(cls, tallies: Sequence["Tally"], shape: tuple[int, ...]) -> "Tally":
        """The rows of several tallies one after the other, in arrays of the given shape."""
        return cls(
            damage=np.concatenate([tally.damage for tally in tallies]).reshape(shape),
            limit_ratio=np.concatenate([tally.limit_ratio for tally in tallies]).reshape(shape),
            largest_range=np.concatenate([tally.largest_range for tally in tallies]).reshape(shape),
            crossing_index=np.concatenate([tally.crossing_index for tally in tallies]).reshape(shape),
            min_at=np.concatenate([tally.min_at for tally in tallies]).reshape(shape),
            max_at=np.concatenate([tally.max_at for tally in tallies]).reshape(shape),
        )


class _GoverningCrossings:
    """For each row, the crossing with the largest range so far, and where its front axle stands at the peaks."""

    def __init__(self, row_count: int) -> None:
        self._ranges = np.full(row_count, -1.0)
        self.index = np.zeros(row_count, int)
        self.min_at = np.zeros(row_count)
        self.max_at = np.zeros(row_count)

    def update(self, crossing_index: int, history: History, ranges: Floats) -> None:
        rows = np.flatnonzero(ranges > self._ranges * _CLEARLY_LARGER)
        if len(rows):
            self._ranges[rows] = ranges[rows]
            self.index[rows] = crossing_index
            self.min_at[rows], self.max_at[rows] = history.positions_of_peaks(rows)


def tally_of(
    lines: InfluenceLines, strengths: Strengths, crossings: Sequence[Crossing], coincidence: Coincidence
) -> Tally:
    """Drive every vehicle over the influence lines, and count the cycles. The arrays of the result are (rows,).

    Args:
        lines: The influence lines of the rows.
        strengths: The S-N curve of each row.
        crossings: The vehicles.
        coincidence: Which of them are on the bridge at the same time.
    """
    row_count = strengths.row_count
    peaks = np.zeros((len(crossings), 2, row_count))
    ranges = np.zeros((len(crossings), row_count))
    damage = np.zeros((len(crossings), row_count))
    governing = _GoverningCrossings(row_count)
    for index, crossing in enumerate(crossings):
        history = lines.history(crossing.route)
        peaks[index] = crossing.dynamic_factor * history.peaks()
        ranges[index] = peaks[index].sum(axis=0)
        governing.update(index, history, ranges[index])
        if crossing.count:
            damage[index] = crossing.count * _damage_of_one_crossing(crossing, history, ranges[index], strengths)

    trains = Trains(crossings, ranges, coincidence)
    damage_by_way = _damage_by_way(crossings, damage)
    total_damage = _total_damage(damage_by_way, trains, lines, strengths)
    range_for_limit = _limited_range_of_lorries(crossings, peaks) + trains.range_at_once()
    return Tally(
        damage=total_damage,
        limit_ratio=range_for_limit / strengths.fatigue_limit,
        largest_range=ranges.max(axis=0, initial=0.0),
        crossing_index=governing.index,
        min_at=governing.min_at,
        max_at=governing.max_at,
    )


def _damage_of_one_crossing(crossing: Crossing, history: History, ranges: Floats, strengths: Strengths) -> Floats:
    """The damage (rows,) when the vehicle crosses once. `ranges` (rows,) are those of its whole history."""
    # No cycle is larger than the whole range, so the other rows have no damage at all.
    damaged_rows = np.flatnonzero(ranges > strengths.cut_off)
    if not len(damaged_rows):
        return np.zeros(strengths.row_count)
    cycles = history.cycles(damaged_rows)
    row_by_cycle = damaged_rows[cycles.rows]
    damage_by_cycle = strengths.damage_of_one(crossing.dynamic_factor * cycles.ranges, row_by_cycle)
    return np.bincount(row_by_cycle, damage_by_cycle, minlength=strengths.row_count)


def _damage_by_way(crossings: Sequence[Crossing], damage: Floats) -> dict[str, Floats]:
    """The damage (rows,) of the worst alternative on each lane or track. `damage` is (crossings, rows)."""
    sums_by_way: dict[str, dict[int, Floats]] = {}
    for crossing, crossing_damage in zip(crossings, damage, strict=True):
        sums = sums_by_way.setdefault(crossing.way, {})
        sums[crossing.alternative] = sums.get(crossing.alternative, 0.0) + crossing_damage
    return {way: np.max(list(sums.values()), axis=0) for way, sums in sums_by_way.items()}


def _total_damage(
    damage_by_way: Mapping[str, Floats], trains: Trains, lines: InfluenceLines, strengths: Strengths
) -> Floats:
    """The damage (rows,) of all lanes and tracks, with that of vehicles that are on the bridge at the same time."""
    total = sum(damage_by_way.values(), start=np.zeros(strengths.row_count))
    total += trains.damage_added_by_lorries(strengths)

    rows = trains.rows_damaged_by_meetings(strengths)
    if len(rows):
        # The trains that meet have been counted as if each were alone, so that damage is replaced.
        damage_alone = sum(damage_by_way[track][rows] for track in trains.meeting_tracks)
        total[rows] -= trains.meeting_share * damage_alone
        total[rows] += trains.damage_of_meetings(lines, strengths, rows)
    return total


def _limited_range_of_lorries(crossings: Sequence[Crossing], peaks: Floats) -> Floats:
    """The largest range (rows,) of the lorries that are held to the fatigue limit.

    `peaks` (crossings, 2, rows) are the greatest tension and the greatest compression, both as positive stresses.
    """
    peaks_by_envelope: dict[str, Floats] = {}
    for index, crossing in enumerate(crossings):
        if crossing.is_limited and not crossing.is_train:
            envelope = crossing.envelope or str(index)
            peaks_by_envelope[envelope] = np.maximum(peaks_by_envelope.get(envelope, 0.0), peaks[index])

    largest_range = np.zeros(peaks.shape[-1])
    for tension, compression in peaks_by_envelope.values():
        largest_range = np.maximum(largest_range, tension + compression)
    return largest_range
