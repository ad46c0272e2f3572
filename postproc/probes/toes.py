"""Where a weld's toes are, and the paths that lead away from them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from ...core import InputError
from ...core.arrays import Floats, spell, unit
from ...geometry.plates.lines import JOINED, NO_LINES, Run, distances_to, loose_ends, nearest_points
from ...geometry.plates.outline import TOLERANCE
from ...geometry.plates.plate import Surface, free_edges_of, plates_near, plates_touching
from ...geometry.regions import plates_named
from ...geometry.structure import Face
from .rules import RULES
from .tables import Probe

# mm from a toe, at which it is seen which plate a path starts on.
_STEP = 0.5
_SURFACES: tuple[Face, ...] = ("top", "bottom")


@dataclass(frozen=True, eq=False)
class Toe:
    point: Floats  # on the plates' intersection
    onward: Floats  # the unit direction of the path
    plate: int  # that the path lies on
    other: int
    distances: Floats  # of the read-out points from `point`
    faces: tuple[Face, ...]
    across: bool  # the path leaves the weld's side, not its end
    on_edge: bool


@dataclass(frozen=True, eq=False)
class Weld:
    plates: Sequence[Surface]
    first: list[int]  # the toe lies on these
    second: list[int]
    segments: Floats
    free_edges: Floats  # of the first plates beside the weld

    @classmethod
    def between(cls, plates: Sequence[Surface], names: Sequence[str]) -> "Weld":
        first, second = (plates_named(plates, [name], "weld") for name in names)
        found = {
            (index, int(other)): plates[index].welds(plates[other])
            for index in first
            for other in np.intersect1d(second, plates_touching(plates, index))
        }
        if not (pairs := [pair for pair, segments in found.items() if len(segments)]):
            raise InputError(f"plates '{names[0]}' and '{names[1]}' do not meet along a line", "weld")
        segments = np.concatenate([NO_LINES, *found.values()])
        beside = np.intersect1d(first, plates_near(plates, segments.min(axis=(0, 1)), segments.max(axis=(0, 1)), 1.0))
        return cls(plates, first, sorted({b for _, b in pairs}), segments, free_edges_of(plates, beside.tolist())[0])

    def toes(self, probe: Probe) -> tuple[list[Toe], list[str]]:
        """At the point of the weld nearest to `at`, or else at each of its ends; and warnings."""
        rule, warnings = RULES[probe.rule], []
        ends = list(zip(*loose_ends(self.segments), strict=True))
        extent = f"it lies between {spell(self.segments.min(axis=(0, 1)))} and {spell(self.segments.max(axis=(0, 1)))}"
        if probe.at is None:
            starts = [path for end, onward in ends for path in self._from_end(probe, end, onward)]
        else:
            segment = self.segments[distances_to(self.segments, probe.point).argmin()]
            point, along = nearest_points(segment[None], probe.point)[0], unit(segment[1] - segment[0])
            thickness = self.plates[self.nearest(self.first, point)].thickness
            near = [end for end in ends if rule.on_edge or np.linalg.norm(end[0] - point) <= thickness / 2]
            starts = []
            if near:
                point, onward = min(near, key=lambda end: float(np.linalg.norm(end[0] - point)))
                starts = list(self._from_end(probe, point, onward))
            if not rule.on_edge and not starts:
                starts += self._across(point, along)
            if (gap := np.linalg.norm(point - probe.point)) > 2 * thickness:
                warnings.append(f"is read at {spell(point)}, {gap:.4g} mm from the point that was given")
        if not starts:
            if rule.on_edge:
                raise InputError(
                    f"type b runs along a free edge, and the weld ends on none of its first plate; {extent}", "rule"
                )
            raise InputError(f"is required: the weld has no end within its first plate; {extent}", "at")
        if probe.side:
            leanings = [float(onward @ unit(probe.side)) for _, onward, _ in starts]
            if max(leanings) < 0.3:
                choices = " or ".join(spell(onward) for _, onward, _ in starts)
                raise InputError(f"no path leaves the weld that way; there is {choices}", "side")
            starts = [start for start, leaning in zip(starts, leanings, strict=True) if leaning > max(leanings) - 0.3]
        toes = [self._toe(probe, *start) for start in starts]
        return sorted(toes, key=lambda toe: (toe.across, *-toe.onward.round(1), *toe.point.round(1))), warnings

    def _from_end(self, probe: Probe, end: Floats, onward: Floats) -> Iterator[tuple[Floats, Floats, bool]]:
        """The toe runs round an attachment's end, so paths leave it sideways too, where there is room."""
        if not RULES[probe.rule].on_edge:
            if self._gap(self.first, end + _STEP * onward) <= TOLERANCE:
                yield end, onward, False
                yield from (path for path in self._across(end, onward) if self._fits(probe, end, path[1]))
            return
        for segment in self.free_edges[distances_to(self.free_edges, end) <= JOINED]:
            for tip in segment[np.linalg.norm(segment - end, axis=1) > JOINED]:
                yield end, unit(tip - nearest_points(segment[None], end)[0]), False

    def _across(self, point: Floats, along: Floats) -> Iterator[tuple[Floats, Floats, bool]]:
        across = unit(np.cross(self.plates[self.nearest(self.first, point)].normal(point), along))
        for onward in (across, -across):
            if self._gap(self.first, point + _STEP * onward) <= 3 * TOLERANCE:
                yield point, onward, True

    def _toe(self, probe: Probe, point: Floats, onward: Floats, across: bool) -> Toe:
        rule, index = RULES[probe.rule], self.nearest(self.first, point + _STEP * onward)
        plate, other = self.plates[index], self.nearest(self.second, point)
        distances = probe.toe + rule.distances(plate.thickness)
        if not self._fits(probe, point, onward):
            raise InputError(
                f"the path from {spell(point)} along {spell(onward)} leaves plate '{plate.name}' before its last "
                f"read-out point, {distances[-1]:g} mm on; choose another by `side` or `at`",
                "weld",
            )
        on_edge = (
            bool(len(self.free_edges)) and distances_to(self.free_edges, point + distances[0] * onward).min() <= JOINED
        )
        faces = (probe.face,) if probe.face else self._faces(plate, self.plates[other], point, onward)
        return Toe(point, onward, index, other, distances, faces, across, bool(on_edge))

    def _fits(self, probe: Probe, point: Floats, onward: Floats) -> bool:
        rule, thickness = RULES[probe.rule], self.plates[self.nearest(self.first, point + _STEP * onward)].thickness
        length = probe.toe + rule.distances(thickness)[-1]
        if rule.on_edge:
            return Run.through(self.free_edges, point, onward).lengths.sum() >= length
        path = point + np.linspace(_STEP, length, 12)[:, None] * onward
        return max(self._gap(self.first, place) for place in path) <= thickness / 20

    def _faces(self, plate: Surface, other: Surface, point: Floats, onward: Floats) -> tuple[Face, ...]:
        """That which the attachment stands on; both, unless the plate runs on behind the toe."""
        normal, both = plate.normal(point), _SURFACES
        heights = [sign * (other.nearest(point + sign * normal) - point) @ normal for sign in (1, -1)]
        standing: Any = tuple(compress(both, np.greater(heights, 3 * TOLERANCE)))
        return standing if standing and self._gap(self.first, point - _STEP * onward) <= 3 * TOLERANCE else both

    def nearest(self, among: Sequence[int], point: Floats) -> int:
        near = np.intersect1d(among, plates_near(self.plates, point, point, 10 * _STEP)).tolist() or among
        return min(near, key=lambda index: float(self.plates[index].distance(point)))

    def _gap(self, among: Sequence[int], point: Floats) -> float:
        return float(self.plates[self.nearest(among, point)].distance(point))
