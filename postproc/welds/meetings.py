"""Vehicles that are on the bridge at the same time: two trains that meet, and a lorry that comes with a train.

The arrays have a value for each of many stresses, and each stress is called a row.
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints
from .crossings import Crossing
from .histories import InfluenceLines
from .strengths import Strengths

# These keep a row that has no stress from a division by zero. The range is in MPa.
_LEAST_RANGE = 1e-300
_LEAST_SHARE = 1e-12


@dataclass(frozen=True)
class Coincidence:
    """Which vehicles act at once.

    Attributes:
        trains_at_once: The number of tracks whose trains are added up for the fatigue limit.
        meeting_share: The share of the trains on the first two tracks that meet.
        lorry_with_train: The worst lorry comes with every train.
    """

    trains_at_once: int
    meeting_share: float
    lorry_with_train: bool


class _Meeting(NamedTuple):
    """The name of a train on the first track, that of one on the second, and how often they meet in the life."""

    first_train: str
    second_train: str
    count_in_life: float


@dataclass(frozen=True, eq=False)
class _TrainCycles:
    """The cycles of one train that crosses alone, with its dynamic factor.

    Attributes:
        rows: (cycles,), the row of each cycle.
        ranges: (cycles,), in MPa.
        largest_ranges: (rows,), in MPa.
    """

    rows: Ints
    ranges: Floats
    largest_ranges: Floats

    @classmethod
    def of(cls, train: Crossing, lines: InfluenceLines, rows: Ints) -> "_TrainCycles":
        cycles = lines.history(train.route).cycles(rows)
        ranges = train.dynamic_factor * cycles.ranges
        largest_ranges = np.zeros(len(rows))
        np.maximum.at(largest_ranges, cycles.rows, ranges)
        return cls(cycles.rows, ranges, largest_ranges)

    def damage_in_a_meeting(self, other: "_TrainCycles", strengths: Strengths) -> Floats:
        """This train's part (rows,) of the damage of one meeting with the `other`.

        Its cycles are scaled up to the range of both trains, and their damage is weighted by its share of that range.
        Damage is convex in the history. So the two trains' parts add up to no less than their worst timing gives,
        except for the jump at the cut-off. For like trains in step, they give exactly that.
        """
        range_of_both = np.maximum(self.largest_ranges + other.largest_ranges, _LEAST_RANGE)
        shares = self.largest_ranges / range_of_both
        scaled_ranges = self.ranges / np.maximum(shares[self.rows], _LEAST_SHARE)
        damage_by_cycle = strengths.damage_of_one(scaled_ranges, self.rows)
        return shares * np.bincount(self.rows, damage_by_cycle, minlength=len(shares))


class Trains:
    """The trains among the crossings, and what they do together with other vehicles. There may be none.

    Args:
        crossings: All crossings, with those of the lorries.
        ranges: (crossings, rows), the range of each crossing in MPa, with its dynamic factor.
        coincidence: Which vehicles act at once.

    Attributes:
        meeting_tracks: The names of the first two tracks. Trains meet only on those.
        meeting_share: The share of their trains that meet. It is 0 if the model has fewer than two tracks.
    """

    def __init__(self, crossings: Sequence[Crossing], ranges: Floats, coincidence: Coincidence) -> None:
        self._crossings = crossings
        self._ranges = ranges
        self._coincidence = coincidence
        self._row_count = ranges.shape[1]
        self._summed_trains = [crossing for crossing in crossings if crossing.is_train and crossing.count]
        self._count_by_train = {crossing.model: crossing.count for crossing in self._summed_trains}
        self._train_ranges_by_track = _train_ranges_by_track(crossings, ranges)

        tracks = list(self._train_ranges_by_track)
        self.meeting_tracks = tracks[:2]
        self.meeting_share = coincidence.meeting_share if len(tracks) > 1 else 0.0

    def range_at_once(self) -> Floats:
        """The range (rows,) in MPa for the fatigue limit: that of the worst trains on the worst tracks, added up."""
        no_train = np.zeros(self._row_count)
        by_track = [self._largest_range_on(track) for track in self._train_ranges_by_track]
        rising = np.sort([no_train, *by_track], axis=0)
        return rising[-self._coincidence.trains_at_once :].sum(axis=0)

    def damage_added_by_lorries(self, strengths: Strengths) -> Floats:
        """The damage (rows,) that is added if the worst lorry comes with every train, and joins its largest cycle."""
        added = np.zeros(self._row_count)
        if not self._coincidence.lorry_with_train:
            return added
        is_summed_lorry = [bool(crossing.count) and not crossing.is_train for crossing in self._crossings]
        lorry_range = self._ranges[is_summed_lorry].max(axis=0, initial=0)
        rows = np.arange(self._row_count)

        def added_to_one_cycle(train_range: Floats) -> Floats:
            with_lorry = strengths.damage_of_one(train_range + lorry_range, rows)
            return with_lorry - strengths.damage_of_one(train_range, rows)

        for track, range_by_train in self._train_ranges_by_track.items():
            share_alone = 1 - self.meeting_share if track in self.meeting_tracks else 1.0
            for train, count in self._count_by_train.items():
                added += share_alone * count * added_to_one_cycle(range_by_train[train])
        for meeting in self._meetings():
            first_track, second_track = self.meeting_tracks
            first_range = self._train_ranges_by_track[first_track][meeting.first_train]
            second_range = self._train_ranges_by_track[second_track][meeting.second_train]
            added += meeting.count_in_life * added_to_one_cycle(first_range + second_range)
        return added

    def rows_damaged_by_meetings(self, strengths: Strengths) -> Ints:
        """The rows at which the two worst trains together pass the cut-off limit. There are none if no trains meet."""
        if not self.meeting_share:
            return np.empty(0, int)
        first_track, second_track = self.meeting_tracks
        range_of_both = self._largest_range_on(first_track) + self._largest_range_on(second_track)
        return np.flatnonzero(range_of_both > strengths.cut_off)

    def damage_of_meetings(self, lines: InfluenceLines, strengths: Strengths, rows: Ints) -> Floats:
        """The damage (k,) of all meetings in the life, at some `rows` (k,) of the lines and the strengths.

        Each of the two tracks is used in one direction, and the worst pair of directions counts.
        """
        first_track, second_track = self.meeting_tracks
        first_directions = self._cycles_in_each_direction(first_track, lines, rows)
        second_directions = self._cycles_in_each_direction(second_track, lines, rows)
        row_strengths = strengths.picked(rows)
        meetings = self._meetings()

        worst_damage = np.zeros(len(rows))
        for on_first_track, on_second_track in itertools.product(first_directions, second_directions):
            damage = np.zeros(len(rows))
            for meeting in meetings:
                first = on_first_track[meeting.first_train]
                second = on_second_track[meeting.second_train]
                of_first = first.damage_in_a_meeting(second, row_strengths)
                of_second = second.damage_in_a_meeting(first, row_strengths)
                damage += meeting.count_in_life * (of_first + of_second)
            worst_damage = np.maximum(worst_damage, damage)
        return worst_damage

    def _largest_range_on(self, track: str) -> Floats:
        return np.max(list(self._train_ranges_by_track[track].values()), axis=0)

    def _meetings(self) -> list[_Meeting]:
        """Each train on the first track meets the trains on the second in proportion to their numbers."""
        if not self.meeting_share:
            return []
        counts = self._count_by_train
        total_count = sum(counts.values())
        return [
            _Meeting(first, second, self.meeting_share * counts[first] * counts[second] / total_count)
            for first, second in itertools.product(counts, counts)
        ]

    def _cycles_in_each_direction(
        self, track: str, lines: InfluenceLines, rows: Ints
    ) -> list[Mapping[str, _TrainCycles]]:
        """For each direction on a track, the cycles of each train by its name."""
        by_direction: dict[int, dict[str, _TrainCycles]] = {}
        for train in self._summed_trains:
            if train.way == track:
                cycles_by_train = by_direction.setdefault(train.alternative, {})
                cycles_by_train[train.model] = _TrainCycles.of(train, lines, rows)
        return list(by_direction.values())


def _train_ranges_by_track(crossings: Sequence[Crossing], ranges: Floats) -> dict[str, dict[str, Floats]]:
    """The range (rows,) of each train in its worse direction, by the track's name and then by the train's."""
    by_track: dict[str, dict[str, Floats]] = {}
    for crossing, crossing_range in zip(crossings, ranges, strict=True):
        if crossing.is_train:
            range_by_train = by_track.setdefault(crossing.way, {})
            range_by_train[crossing.model] = np.maximum(range_by_train.get(crossing.model, 0.0), crossing_range)
    return by_track
