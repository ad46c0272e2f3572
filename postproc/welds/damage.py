"""Ranges and Miner sums of many stresses at once, under the vehicles of a traffic."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from ...core.arrays import Floats, Ints
from ..fatigue.counting import cycles_by_row
from ..stress.gauge import effective
from ..traffic.passages import Route
from .histories import Tracks
from .strengths import Strengths


@dataclass(frozen=True)
class Crossing:
    """A vehicle on a line, and its place in the damage sum: the worst `choice` of each `way` counts."""

    route: Route
    model: str
    way: str
    choice: int
    count: float  # in the life; 0 if it is not summed
    factor: float = 1.0
    limited: bool = False  # it is held to the fatigue limit
    envelope: str = ""  # for that limit, crossings that share this name give their least and greatest stress together
    is_train: bool = False


@dataclass(frozen=True, eq=False)
class Tally:
    """By row. Ranges are what counts of them, with any dynamic factor and no partial factor."""

    damage: Floats
    over_limit: Floats  # the worst lorries with the worst trains, factored, over the fatigue limit
    ranges: Floats  # (models, rows)
    crossing: Ints  # that gives the largest range
    positions: Floats  # (2, rows): its front axle's x at the least and at the greatest stress


@dataclass(frozen=True)
class Together:
    """Which vehicles act at once."""

    trains: int = 1  # for the fatigue limit
    meetings: float = 0.0  # the share of the trains on the first two tracks that meet
    lorry_with_train: bool = False


def count(
    tracks: Tracks,
    crossings: Sequence[Crossing],
    together: Together,
    ordinates: Floats,
    strengths: Strengths,
    compression: Floats,
) -> Tally:
    """`ordinates` are (nodes, rows), and `strengths` and `compression` are by row."""
    lines, width = {key: forces @ ordinates for key, forces in tracks.wheels.items()}, ordinates.shape[1]
    cut_off = strengths.cut_off
    models = list(dict.fromkeys(crossing.model for crossing in crossings))
    ranges = np.zeros((len(models), width))
    largest, governing, positions = np.full(width, -1.0), np.zeros(width, int), np.zeros((2, width))
    sums: dict[str, dict[int, Floats]] = {}
    envelopes: dict[str, Floats] = {}
    spans = np.zeros((len(crossings), width))
    for index, crossing in enumerate(crossings):
        start, stresses = tracks.history(crossing.route, lines)
        extremes = crossing.factor * np.array([stresses.max(axis=0), -compression * stresses.min(axis=0)])
        span = spans[index] = extremes.sum(axis=0)
        np.maximum(ranges[models.index(crossing.model)], span, out=ranges[models.index(crossing.model)])
        if crossing.limited and not crossing.is_train:
            line = crossing.envelope or str(index)
            envelopes[line] = np.maximum(envelopes.get(line, 0.0), extremes)
        if len(rows := np.flatnonzero(span > largest * (1 + 1e-5))):
            picked = np.ascontiguousarray(stresses.T[rows])
            largest[rows], governing[rows] = span[rows], index
            positions[:, rows] = start + tracks.step * np.array([picked.argmin(axis=1), picked.argmax(axis=1)])
        damage = sums.setdefault(crossing.way, {}).setdefault(crossing.choice, np.zeros(width))
        # No cycle is larger than the whole range, so the other rows have no damage at all.
        if crossing.count and len(rows := np.flatnonzero(span > cut_off)):
            row, sizes = cycles_by_row(effective(stresses.T[rows], compression[rows, None]))
            row = rows[row]
            each = strengths.damage_of_one(crossing.factor * sizes, row)
            damage += crossing.count * np.bincount(row, each, width)
    by_way = {way: np.max(list(choices.values()), axis=0) for way, choices in sums.items()}
    total = sum(by_way.values(), np.zeros(width))
    on_tracks = {
        way: np.max(list(trains.values()), axis=0) for way, trains in _trains_by_track(crossings, spans).items()
    }
    meetings = together.meetings if len(on_tracks) > 1 else 0.0
    if together.lorry_with_train:
        total += _added_by_lorries(crossings, spans, strengths, meetings)
    meeting_ways = list(on_tracks)[:2]
    if meetings and len(felt := np.flatnonzero(sum(on_tracks[way] for way in meeting_ways) > cut_off)):

        def cycles_of(train: Crossing) -> _Cycles:
            stresses = tracks.history(train.route, lines)[1].T[felt]
            row, sizes = cycles_by_row(effective(stresses, compression[felt, None]))
            sizes, largest = train.factor * sizes, np.zeros(len(felt))
            np.maximum.at(largest, row, sizes)
            return _Cycles(row, sizes, largest)

        total[felt] -= meetings * sum(by_way[way][felt] for way in meeting_ways)
        total[felt] += _damage_of_meetings(crossings, cycles_of, strengths.picked(felt), meetings)

    of_lorries = np.max([np.zeros(width), *(extremes.sum(axis=0) for extremes in envelopes.values())], axis=0)
    of_trains = np.sort([np.zeros(width), *on_tracks.values()], axis=0)[-together.trains :].sum(axis=0)
    return Tally(total, (of_lorries + of_trains) / strengths.fatigue_limit, ranges, governing, positions)


def _trains_by_track(crossings: Sequence[Crossing], spans: Floats) -> dict[str, dict[str, Floats]]:
    """The range of each train on each track, in the worse direction. `spans` are (crossings, rows)."""
    by_track: dict[str, dict[str, Floats]] = {}
    for crossing, span in zip(crossings, spans, strict=True):
        if crossing.is_train:
            trains = by_track.setdefault(crossing.way, {})
            trains[crossing.model] = np.maximum(trains.get(crossing.model, 0.0), span)
    return by_track


def _added_by_lorries(crossings: Sequence[Crossing], spans: Floats, strengths: Strengths, meetings: float) -> Floats:
    """The damage that is added where the worst lorry comes with every train, and joins its largest cycle.

    `spans` (crossings, rows) are the ranges.
    """
    counts, tracks = _train_counts(crossings), list(_trains_by_track(crossings, spans).values())
    is_summed_lorry = [bool(crossing.count) and not crossing.is_train for crossing in crossings]
    lorry = spans[is_summed_lorry].max(axis=0, initial=0)

    rows = np.arange(spans.shape[1])

    def gain(ranges: Floats) -> Floats:
        return strengths.damage_of_one(ranges + lorry, rows) - strengths.damage_of_one(ranges, rows)

    added = np.zeros(len(rows))
    for number, trains in enumerate(tracks):
        share_alone = 1 - meetings if number < 2 else 1.0
        for name, events in counts.items():
            added += share_alone * events * gain(trains[name])
    for (first, second), events in _meeting_counts(counts, meetings).items():
        added += events * gain(tracks[0][first] + tracks[1][second])
    return added


def _train_counts(crossings: Sequence[Crossing]) -> dict[str, float]:
    return {crossing.model: crossing.count for crossing in crossings if crossing.is_train and crossing.count}


def _meeting_counts(counts: Mapping[str, float], meetings: float) -> dict[tuple[str, str], float]:
    """How often each train on the first track meets each on the second."""
    pairs = product(counts, counts) if meetings else ()
    return {
        (first, second): meetings * counts[first] * counts[second] / sum(counts.values()) for first, second in pairs
    }


@dataclass(frozen=True, eq=False)
class _Cycles:
    """Of one crossing. Sizes are ranges in MPa."""

    row: Ints  # by cycle
    sizes: Floats  # by cycle
    largest: Floats  # by row

    def share_of_a_meeting(self, other: "_Cycles", strengths: Strengths) -> Floats:
        """Its damage when scaled up to the range of both trains, times its share of that range.

        Damage is convex in the history, so the two trains' shares add up to no less than their worst timing gives,
        but for the jump at the cut-off. They give just that for like trains in step.
        """
        share = self.largest / np.maximum(self.largest + other.largest, 1e-300)
        scaled = self.sizes / np.maximum(share[self.row], 1e-12)
        return share * np.bincount(self.row, strengths.damage_of_one(scaled, self.row), len(share))


def _damage_of_meetings(
    crossings: Sequence[Crossing], cycles_of: Callable[[Crossing], _Cycles], strengths: Strengths, meetings: float
) -> Floats:
    """Each of the first two tracks is used one way, and the worse pair of directions counts."""
    trains = [crossing for crossing in crossings if crossing.is_train and crossing.count]
    ways = list(dict.fromkeys(crossing.way for crossing in trains))[:2]
    by_way: list[dict[int, dict[str, _Cycles]]] = [{}, {}]
    for crossing in trains:
        if crossing.way in ways:
            by_way[ways.index(crossing.way)].setdefault(crossing.choice, {})[crossing.model] = cycles_of(crossing)
    events = _meeting_counts(_train_counts(crossings), meetings)
    worst = np.zeros(len(strengths.category))
    for on_first, on_second in product(by_way[0].values(), by_way[1].values()):
        damage = np.zeros_like(worst)
        for (first, second), number in events.items():
            one, other = on_first[first], on_second[second]
            damage += number * (one.share_of_a_meeting(other, strengths) + other.share_of_a_meeting(one, strengths))
        worst = np.maximum(worst, damage)
    return worst
