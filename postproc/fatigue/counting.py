"""Exact rainflow counting. Stresses are neither rounded nor sorted into classes.

A cycle is kept as its two ends, which are the stresses at its peak and at its valley. The residue of a history is
what is left of its peaks and valleys when every closed cycle has been taken out.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...core import InputError
from ...core.arrays import Bools, Floats, Ints

# Ranges are alike if their logarithms differ by less than this.
_ALIKE = 1e-5
# It stands for a range of zero, which has no logarithm.
_TINY_RANGE = 1e-300
# A pass over a whole history is worth its time only if it closes a cycle for every so many points.
_MOST_POINTS_PER_CYCLE = 50


@dataclass(frozen=True, eq=False)
class Cycles:
    """The cycles of a history, with the largest range first.

    Attributes:
        ranges: (cycles,), in the unit of the history.
        means: (cycles,), the stress midway between each cycle's peak and valley.
        counts: (cycles,). Each is 1, or 0.5 for a half cycle.
    """

    ranges: Floats
    means: Floats
    counts: Floats


class EndsAndResidue(NamedTuple):
    """The ends (cycles, 2) of a history's closed cycles, and the peaks and valleys (points,) that are left."""

    ends: Floats
    residue: Floats


class EndsAndCounts(NamedTuple):
    """The ends (cycles, 2) of some cycles, with the lower end first, and how often each occurs (cycles,)."""

    ends: Floats
    counts: Floats


def rainflow(history: ArrayLike, residue: Literal["closed", "half"] = "closed") -> Cycles:
    """Count the cycles of a stress history.

    Args:
        history: One row of stresses, in any unit.
        residue: What is done with the peaks and valleys that close no cycle. "closed" counts the history as one of
            many in a row, so that every cycle is whole, as the reservoir method of EN 1993-1-9:2005, Annex A does.
            "half" counts them as half cycles, as ASTM E1049 does. That understates the damage of a passage that is
            repeated.
    """
    stresses = np.asarray(history, dtype=float)
    if stresses.ndim != 1:
        raise InputError(f"must be one row of numbers, not of shape {stresses.shape}", "history")
    if not np.isfinite(stresses).all():
        first_index = np.flatnonzero(~np.isfinite(stresses))[0]
        raise InputError(f"value {first_index} is not finite", "history")
    if residue not in ("closed", "half"):
        raise InputError(f"must be 'closed' or 'half', not {residue!r}", "residue")

    if residue == "closed":
        ends = cycle_ends(stresses)
        counts = np.ones(len(ends))
    else:
        whole_cycles, left_over = take_cycles(reversals(stresses))
        half_cycles = np.column_stack([left_over[:-1], left_over[1:]])
        ends = np.concatenate([whole_cycles, half_cycles])
        counts = np.concatenate([np.ones(len(whole_cycles)), np.full(len(half_cycles), 0.5)])
    ranges = abs(ends[:, 1] - ends[:, 0])
    largest_first = np.argsort(-ranges, kind="stable")
    return Cycles(ranges[largest_first], ends.mean(axis=1)[largest_first], counts[largest_first])


def cycle_ends(history: Floats) -> Floats:
    """The two ends (cycles, 2) of every cycle of a history (samples,), with its residue closed."""
    ends, residue = take_cycles(reversals(history))
    return np.concatenate([ends, close_residue(residue)])


def cycle_ends_in_pieces(pieces: Iterable[Floats]) -> Iterator[Floats]:
    """The same cycles as `cycle_ends` gives, for a history that comes one piece at a time.

    Each array that it yields has the ends (cycles, 2) of some more cycles.
    """
    residue = np.empty(0)
    waiting: list[Floats] = []
    waiting_count = 0
    for piece in pieces:
        waiting.append(piece)
        waiting_count += len(piece)
        # A residue that keeps growing is gone through only each time that it could have doubled.
        if waiting_count >= len(residue):
            ends, residue = take_cycles(reversals(np.concatenate([residue, *waiting])))
            waiting = []
            waiting_count = 0
            yield ends
    yield cycle_ends(np.concatenate([residue, *waiting]))


def merge_alike(ends: Floats, counts: Floats) -> EndsAndCounts:
    """Make fewer cycles, which do no less damage. Those whose ranges agree to one part in 100,000 become one.

    That one has the largest of their ranges, and the highest of their peaks.

    Args:
        ends: (cycles, 2), with the lower end first.
        counts: (cycles,), how often each cycle occurs.
    """
    ranges = ends[:, 1] - ends[:, 0]
    order = np.argsort(ranges)
    ranges = ranges[order]
    group_starts = _starts_of_alike_groups(ranges)
    peaks = np.maximum.reduceat(ends[order, 1], group_starts)
    valleys = peaks - np.maximum.reduceat(ranges, group_starts)
    return EndsAndCounts(np.column_stack([valleys, peaks]), np.add.reduceat(counts[order], group_starts))


def _starts_of_alike_groups(rising_ranges: Floats) -> Ints:
    group_numbers = np.floor(np.log(np.maximum(rising_ranges, _TINY_RANGE)) / _ALIKE)
    return np.flatnonzero(np.diff(group_numbers, prepend=-np.inf))


def close_residue(residue: Floats) -> Floats:
    """The ends (cycles, 2) of the cycles that a residue (points,) gives when the history repeats.

    The residue is read from its highest peak round to that peak again. All of it then closes, except for one cycle
    from that peak down to the lowest valley.
    """
    if len(residue) < 2:
        return np.empty((0, 2))
    peak_index = residue.argmax()
    from_peak_to_peak = np.r_[residue[peak_index:], residue[: peak_index + 1]]
    ends, peak_valley_peak = take_cycles(reversals(from_peak_to_peak))
    largest_cycle = peak_valley_peak[:2]
    return np.concatenate([ends, [largest_cycle]])


def reversals(history: Floats) -> Floats:
    """The first and the last stress of a history (samples,), and the peaks and valleys between them."""
    without_repeats = history[np.diff(history, prepend=np.nan) != 0]
    if len(without_repeats) < 3:
        return without_repeats
    is_rising = without_repeats[1:] > without_repeats[:-1]
    is_reversal = np.r_[True, is_rising[1:] != is_rising[:-1], True]
    return without_repeats[is_reversal]


def take_cycles(points: Floats) -> EndsAndResidue:
    """Take the closed cycles out of a row of peaks and valleys (points,), by the four-point rule.

    A swing from one point to the next is a closed cycle if it lies within the swing before it and the swing after it.
    """
    ends_by_pass = []
    while len(points) >= 4:
        starts = _starts_of_closed_swings(points)
        if _MOST_POINTS_PER_CYCLE * len(starts) < len(points):
            break
        ends_by_pass.append(np.column_stack([points[starts], points[starts + 1]]))
        points = np.delete(points, np.r_[starts, starts + 1])

    # Nested swings give up only one cycle in each pass, so a stack finishes them.
    last_ends, residue = _take_cycles_with_a_stack(points)
    return EndsAndResidue(np.concatenate([*ends_by_pass, last_ends]), residue)


def _take_cycles_with_a_stack(points: Floats) -> EndsAndResidue:
    stack: list[float] = []
    ends = []
    for after in points.tolist():
        while len(stack) >= 3:
            start = stack[-2]
            end = stack[-1]
            before = stack[-3]
            closes_falling = start > end and before <= end and after >= start
            closes_rising = start <= end and before >= end and after <= start
            if not (closes_falling or closes_rising):
                break
            ends.append((start, end))
            del stack[-2:]
        stack.append(after)
    return EndsAndResidue(np.reshape(ends, (-1, 2)), np.array(stack))


def cycles_by_row(histories: Floats) -> tuple[Ints, Floats]:
    """Count many histories (rows, samples) at once, each with its residue closed.

    Returns:
        The row (cycles,) that each cycle belongs to, and its range (cycles,).
    """
    rows, points = _reversals_by_row(_from_peak_to_peak(histories))
    cycle_rows = []
    cycle_ranges = []
    while True:
        is_in_one_row = rows[:-3] == rows[3:]
        starts = _starts_of_closed_swings(points, is_in_one_row)
        if not len(starts):
            break
        cycle_rows.append(rows[starts])
        cycle_ranges.append(abs(points[starts] - points[starts + 1]))
        taken = np.r_[starts, starts + 1]
        rows = np.delete(rows, taken)
        points = np.delete(points, taken)

    # One cycle is left in each row, from its highest peak to its lowest valley.
    cycle_rows.append(np.arange(len(histories)))
    cycle_ranges.append(np.ptp(histories, axis=1))
    return np.concatenate(cycle_rows), np.concatenate(cycle_ranges)


def _from_peak_to_peak(histories: Floats) -> Floats:
    """Each row from its highest peak round to that peak again, (rows, samples + 1)."""
    sample_count = histories.shape[1]
    peak_indices = histories.argmax(axis=1)
    indices = (peak_indices[:, None] + np.arange(sample_count + 1)) % sample_count
    return np.take_along_axis(histories, indices, axis=1)


def _reversals_by_row(histories: Floats) -> tuple[Ints, Floats]:
    """The row and the stress of each row's first and last point, and of the peaks and valleys between them."""
    rows, samples = np.nonzero(np.diff(histories, axis=1, prepend=np.inf) != 0)
    points = histories[rows, samples]
    is_rising = points[1:] > points[:-1]
    changes_row = rows[1:] != rows[:-1]
    is_kept = np.ones(len(points), bool)
    is_kept[1:-1] = (is_rising[1:] != is_rising[:-1]) | changes_row[1:] | changes_row[:-1]
    return rows[is_kept], points[is_kept]


def _starts_of_closed_swings(points: Floats, is_allowed: Bools | bool = True) -> Ints:
    """The index of the first point of each swing that lies within both of its neighbours.

    `is_allowed` says, for each four points in a row, whether they may close a cycle.
    """
    before = points[:-3]
    start = points[1:-2]
    end = points[2:-1]
    after = points[3:]
    is_closed = np.where(start > end, (before <= end) & (after >= start), (before >= end) & (after <= start))
    is_closed &= is_allowed

    # Equal swings in a row share their points, so only every other one of them can be taken at once.
    indices = np.arange(len(is_closed))
    place_in_run = indices - np.maximum.accumulate(np.where(is_closed, -1, indices))
    place_in_run %= 2
    return np.flatnonzero(is_closed & (place_in_run == 1)) + 1
