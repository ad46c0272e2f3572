"""Exact rainflow counting: no classes, no rounding."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ...core import InputError
from ...core.arrays import Bools, Floats, Ints

# Ranges are alike if their logarithms differ by less than this.
_ALIKE = 1e-5


@dataclass(frozen=True, eq=False)
class Cycles:
    """Largest range first. A count is 1, or 0.5 for a half cycle."""

    ranges: Floats
    means: Floats
    counts: Floats


def rainflow(history: ArrayLike, residue: Literal["closed", "half"] = "closed") -> Cycles:
    """The cycles of a stress history.

    "closed" counts the history as one of many in a row, so that every cycle is whole, as the reservoir method does
    (EN 1993-1-9 Annex A). "half" counts what is left over as half cycles (ASTM E1049), which understates the damage
    of a passage that is repeated.
    """
    values = np.asarray(history, dtype=float)
    if values.ndim != 1:
        raise InputError(f"must be one row of numbers, not of shape {values.shape}", "history")
    if not np.isfinite(values).all():
        raise InputError(f"value {np.flatnonzero(~np.isfinite(values))[0]} is not finite", "history")
    if residue not in ("closed", "half"):
        raise InputError(f"must be 'closed' or 'half', not {residue!r}", "residue")
    whole, rest = (cycle_ends(values), values[:0]) if residue == "closed" else take_cycles(reversals(values))
    ends = np.concatenate([whole, np.column_stack([rest[:-1], rest[1:]])])
    counts = np.where(np.arange(len(ends)) < len(whole), 1.0, 0.5)
    ranges = abs(ends[:, 1] - ends[:, 0])
    order = np.argsort(-ranges, kind="stable")
    return Cycles(ranges[order], ends.mean(axis=1)[order], counts[order])


def cycle_ends(values: Floats) -> Floats:
    """(k, 2): the two ends of every cycle, with the residue closed."""
    whole, rest = take_cycles(reversals(values))
    return np.concatenate([whole, close_residue(rest)])


def cycle_ends_in_pieces(pieces: Iterable[Floats]) -> Iterator[Floats]:
    """The same cycles as `cycle_ends` gives, of a history that comes a piece at a time."""
    rest = np.empty(0)
    waiting: list[Floats] = []
    for piece in pieces:
        waiting.append(piece)
        # A residue that keeps growing is gone through only each time that it could have doubled.
        if sum(map(len, waiting)) >= len(rest):
            whole, rest = take_cycles(reversals(np.concatenate([rest, *waiting])))
            waiting = []
            yield whole
    yield cycle_ends(np.concatenate([rest, *waiting]))


def merge_alike(ends: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """Fewer cycles, which do no less damage: those whose ranges agree to one part in 100,000 become one.

    That one has the largest of their ranges, and the highest of their peaks.

    Args:
        ends: (k, 2), the lower first.
        counts: (k,), how often each cycle comes.
    """
    ranges = ends[:, 1] - ends[:, 0]
    order = np.argsort(ranges)
    ranges = ranges[order]
    starts = np.flatnonzero(np.diff(np.floor(np.log(np.maximum(ranges, 1e-300)) / _ALIKE), prepend=-np.inf))
    peaks = np.maximum.reduceat(ends[order, 1], starts)
    valleys = peaks - np.maximum.reduceat(ranges, starts)
    return np.column_stack([valleys, peaks]), np.add.reduceat(counts[order], starts)


def close_residue(rest: Floats) -> Floats:
    """From the highest peak round to itself, all closes but the one cycle down to the lowest valley."""
    if len(rest) < 2:
        return np.empty((0, 2))
    peak = rest.argmax()
    more, last = take_cycles(reversals(np.r_[rest[peak:], rest[: peak + 1]]))
    return np.concatenate([more, [last[:2]]])


def reversals(values: Floats) -> Floats:
    """The first and last value, and the peaks and valleys between."""
    values = values[np.diff(values, prepend=np.nan) != 0]
    if len(values) < 3:
        return values
    rising = values[1:] > values[:-1]
    return values[np.r_[True, rising[1:] != rising[:-1], True]]


def take_cycles(points: Floats) -> tuple[Floats, Floats]:
    """The four-point rule: the ends (k, 2) of every swing that lies within both its neighbours, and what is left."""
    found = [np.empty((0, 2))]
    while len(points) >= 4:
        starts = _closed(points)
        if 50 * len(starts) < len(points):
            break
        found.append(np.column_stack([points[starts], points[starts + 1]]))
        points = np.delete(points, np.r_[starts, starts + 1])

    # Nested swings give up only one cycle a pass, so a stack finishes them.
    stack: list[float] = []
    pairs = []
    for point in points.tolist():
        while len(stack) >= 3 and (
            stack[-3] <= stack[-1] and point >= stack[-2]
            if stack[-2] > stack[-1]
            else stack[-3] >= stack[-1] and point <= stack[-2]
        ):
            pairs.append(stack[-2:])
            del stack[-2:]
        stack.append(point)
    return np.concatenate([*found, np.reshape(pairs, (-1, 2))]), np.array(stack)


def cycles_by_row(histories: Floats) -> tuple[Ints, Floats]:
    """The row and the range of every cycle in many histories (rows, samples), with each one's residue closed."""
    count, length = histories.shape
    # From its highest peak round to itself, a history closes down to one cycle: peak, valley, peak.
    turned = np.take_along_axis(histories, (histories.argmax(axis=1)[:, None] + np.arange(length + 1)) % length, axis=1)
    row, column = np.nonzero(np.diff(turned, axis=1, prepend=np.inf) != 0)
    points = turned[row, column]
    rising, same = points[1:] > points[:-1], row[1:] == row[:-1]
    kept = np.ones(len(points), bool)
    kept[1:-1] = (rising[1:] != rising[:-1]) | ~same[1:] | ~same[:-1]
    row, points, rows, ranges = row[kept], points[kept], [], []
    while len(starts := _closed(points, row[:-3] == row[3:])):
        rows.append(row[starts])
        ranges.append(abs(points[starts] - points[starts + 1]))
        row, points = (np.delete(values, np.r_[starts, starts + 1]) for values in (row, points))
    return np.concatenate([*rows, np.arange(count)]), np.concatenate([*ranges, np.ptp(histories, axis=1)])


def _closed(points: Floats, allowed: Bools | bool = True) -> Ints:
    """Where the swings start that lie within both their neighbours."""
    a, b, c, d = points[:-3], points[1:-2], points[2:-1], points[3:]
    closed = np.where(b > c, (a <= c) & (d >= b), (a >= c) & (d <= b)) & allowed
    # Equal swings in a row share their points, so only every other one of them can go at once.
    index = np.arange(len(closed))
    return np.flatnonzero(closed & ((index - np.maximum.accumulate(np.where(closed, -1, index))) % 2 == 1)) + 1
