"""`kind = "suspension_bridge"`: the cables hang in the shape that the dead load gives them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ...core import InputError, Table
from ...core.arrays import Floats
from ...core.errors import within
from ...core.limits import refuse_beyond
from ...core.table import OneOrMany
from ...core.units import Area, Length, Pair, Two
from ...geometry import Structure
from ...geometry.skeleton import Line
from .cables import Cable, Planes, Tower, sides_of
from .continuous import Span
from .deck import BridgeTable, Deck

_SIDE = Annotated[Length, Field(ge=0, le=1e7)]
# mm, the shortest hanger; and the most pieces that a bare back-stay is given.
_SHORTEST, _PIECES = 100.0, 24


class _MainCable(Cable):
    y: Planes = (0.0,)
    area: Area  # in each plane
    sag: Span
    lowest: Length  # z at mid-span


class _BackStays(Table):
    anchors: Annotated[tuple[Pair, Pair], Two]  # [x, z]
    area: Area | None = None


class _Hangers(Cable):
    area: Area
    spacing: Span | None = None
    at: Annotated[tuple[Length, ...], OneOrMany] = ()

    @model_validator(mode="after")
    def _is_one_or_the_other(self) -> Self:
        if (self.spacing is None) != bool(self.at):
            raise InputError("give either a spacing, or each one's x as `at`", "spacing")
        return self


class SuspensionBridge(BridgeTable):
    """Main cables, hangers, towers and any number of girders, with x = 0 at mid-span."""

    span: Span
    side_spans: Annotated[tuple[_SIDE, _SIDE], Two] = (0.0, 0.0)  # of the deck, beyond the towers
    cable: _MainCable
    hangers: _Hangers
    tower: Tower | None = None
    back_stays: _BackStays | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.tower is None) != (self.back_stays is None):
            raise InputError("give both a tower and back_stays; with neither, the cables' ends are fixed", "tower")
        if any(self.side_spans) and not self.back_stays:
            raise InputError("need back_stays", "side_spans")
        if not self.span / 50 <= self.cable.sag <= self.span / 2:
            raise InputError(f"must lie between a fiftieth and a half of the span, {self.span:g} mm", "cable.sag")
        for sign, side, (x, _) in (
            zip((-1, 1), self.side_spans, self.back_stays.anchors, strict=True) if self.back_stays else ()
        ):
            if sign * x < self.span / 2 + max(side, 1000):
                raise InputError("must be [x, z] beyond each end of the deck, the lesser x first", "back_stays.anchors")
        return self

    def build(self) -> Structure:
        half, sides = self.span / 2, sides_of(self.cable.y, "cable.y")
        supports = sorted({-half - self.side_spans[0], -half, half, half + self.side_spans[1]})
        with within("hangers"):
            hung = self._hung(supports)
        deck, top = self.deck(supports, hung, self.cable.y), self.cable.lowest + self.cable.sag
        deck = replace(deck, piers=[supports[0], supports[-1]])  # it may well hang free at the towers
        found = [self._plane(deck, np.array(hung), plane, side) for plane, side in enumerate(sides)]
        for index, x in enumerate((-half, half) if self.tower else ()):
            assert self.tower
            with within("tower"):
                legs = dict(zip(sides, deck.planes, strict=True))
                self.tower.add(deck.sketch, f"tower {index + 1}", x, legs, [top], [own[1][index] for own in found])
        return self.structure(
            deck, {"horizontal_tension": {f"cable{side}": own[0] for side, own in zip(sides, found, strict=True)}}
        )

    def _hung(self, supports: Sequence[float]) -> list[float]:
        """By the spacing, one at mid-span and none within a quarter of it from a tower or an end."""
        found, spacing = sorted(self.hangers.at), self.hangers.spacing
        if spacing:
            refuse_beyond("members", int((supports[-1] - supports[0]) / spacing), "spacing")
            xs = spacing * np.arange(np.ceil(supports[0] / spacing), supports[-1] / spacing)
            found = xs[abs(xs[:, None] - supports).min(axis=1) > spacing / 4].round(3).tolist()
        for x in (x for x in found if not supports[0] < x < supports[-1] or x in supports or found.count(x) > 1):
            raise InputError(f"{x:g} mm must lie on the deck, clear of the towers and of the other hangers", "at")
        if sum(abs(x) < self.span / 2 for x in found) < 3:
            raise InputError("must give at least three hangers in the main span", "spacing" if spacing else "at")
        return found

    def _plane(self, deck: Deck, hung: Floats, plane: int, side: str) -> tuple[float, list[float]]:
        """Adds a cable and its hangers. Returns its horizontal tension, and what it puts on each tower."""
        half = self.span / 2
        y = deck.planes[plane]
        top = self.cable.lowest + self.cable.sag
        shares = deck.shares[:, plane]
        if shares.min() <= 0:
            raise InputError(
                f"the deck would not hang from 'cable{side}' at x = {hung[shares.argmin()]:g} mm", "cable.y"
            )
        main = self.cable.line(f"cable{side}", 0, self.cable.area)
        hanger = self.hangers.line("hanger", 2, self.hangers.area).profile(0)
        runs, tension, carried = [(main, (-half, top), (half, top))], 0.0, [0.0, 0.0]
        for number, anchor in enumerate(self.back_stays.anchors if self.back_stays else (), 1):
            assert self.back_stays
            line = self.cable.line(f"back-stay {number}{side}", 0, self.back_stays.area or self.cable.area)
            runs.append((line, anchor, (-half, top)) if number == 1 else (line, (half, top), anchor))
        for line, start, end in runs:
            own = np.flatnonzero((hung > start[0]) & (hung < end[0]))
            xs = _with_pieces([start[0], *hung[own], end[0]], bare=line is not main)
            at = np.searchsorted(xs, hung[own] - 0.01)
            zs = chord = np.interp(xs, *np.transpose([start, end]))
            loads = np.zeros(len(xs))
            for _ in range(30):  # the weights follow the shape, and settle within a few rounds
                loads = np.convolve(line.profile(0).weight * np.hypot(np.diff(xs), np.diff(zs)), [0.5, 0.5])
                loads[at] += shares[own] + hanger.weight * (zs[at] - deck.level)
                moments = _simple_moments(xs, loads)
                tension = float(np.interp(0, xs, moments)) / self.cable.sag if line is main else tension
                zs = chord - moments / tension
            if len(own) and (lengths := zs[at] - deck.level).min() < _SHORTEST:
                raise InputError(
                    f"leaves no room for the hanger at x = {hung[own][lengths.argmin()]:g} mm, where the deck's "
                    f"centroid lies at z = {deck.level:g} mm",
                    "cable.lowest" if line is main else "back_stays.anchors",
                )
            slopes = np.diff(zs) / np.diff(xs)
            deck.sketch.add(line, np.column_stack([xs, 0 * xs + y, zs]), tension * np.hypot(1, slopes))
            for index, z in zip(own.tolist(), zs[at], strict=True):
                named = Line(f"hanger {index + 1}{side}", "cable", 2, lambda _: hanger)
                force = shares[index] + hanger.weight * (z - deck.level) / 2
                deck.sketch.add(named, [(hung[index], y, deck.level), (hung[index], y, z)], force)
            for point, force in ((start, loads[0] - tension * slopes[0]), (end, loads[-1] + tension * slopes[-1])):
                if self.tower and abs(point[0]) == half:
                    carried[int(point[0] > 0)] += force
                else:
                    deck.sketch.hold((point[0], y, point[1]))
        return tension, carried


def _with_pieces(xs: Sequence[float], bare: bool) -> Floats:
    """A bare cable needs nodes of its own to sag."""
    counts = np.ceil(np.diff(xs) / (xs[-1] - xs[0]) * _PIECES - 0.5).clip(1) if bare else np.ones(len(xs) - 1)
    return np.r_[
        xs[0], *(np.linspace(a, b, int(count) + 1)[1:] for (a, b), count in zip(pairwise(xs), counts, strict=True))
    ]


def _simple_moments(xs: Floats, loads: Floats) -> Floats:
    """In a simple beam. A cable hangs below its chord by these over its horizontal tension."""
    moments = np.r_[0, np.cumsum(-np.cumsum(loads)[:-1] * np.diff(xs))]
    return moments - moments[-1] * (xs - xs[0]) / (xs[-1] - xs[0])
