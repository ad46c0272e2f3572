"""A girder's plates, from its sections along its length, with their zones of other thickness."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, ValidatorFunctionWrapHandler, WrapValidator, model_validator

from ...core import InputError, Table
from ...core.arrays import Floats, Point, as_point
from ...core.errors import suggest, within
from ...core.table import Names
from ...core.units import Count, Length, Pair, Size
from ..materials import Grade
from ..plates.outline import TOLERANCE, Outline
from ..plates.plate import Plate
from ..sections.section import Section, Wall

# mm. A zone's border that would leave a narrower strip moves onto the border beside it.
NARROWEST = 1.0


@dataclass(frozen=True)
class Frame:
    """From a girder's own coordinates (along, y, z) to global ones."""

    origin: Point = (0.0, 0.0, 0.0)
    along: Point = (1.0, 0.0, 0.0)
    across: Point = (0.0, 1.0, 0.0)
    prefix: str = ""  # of its plates' names

    def at(self, along: float, point: Any) -> Point:
        return as_point(
            np.add(self.origin, (0, 0, point[1])) + along * np.array(self.along) + point[0] * np.array(self.across)
        )


def _word_or_numbers(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
    words = ("start", "middle_bay", "each_diaphragm")
    if isinstance(value, str) and value not in words:
        raise InputError(f"cannot be '{value}'; {suggest(value, words)}")
    return value if isinstance(value, str) else handler(value if isinstance(value, list | tuple) else [value])


class Zone(Table):
    """A stretch of some plates with another thickness, or an insert plate. Mid-planes do not move."""

    plates: Names = ()
    only: tuple[Count, ...] = ()  # numbers of stiffeners in their row
    thickness: Size | None = None
    extra: Length | None = None
    grade: Grade | None = None
    start: Length | None = None
    end: Length | None = None
    # A word, or numbers of diaphragms.
    origin: Annotated[tuple[Count, ...], WrapValidator(_word_or_numbers)] = Field(default="start")  # pyright: ignore
    across: Pair | None = None
    near: Names = ()
    reach: Size | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.thickness is None) == (self.extra is None):
            raise InputError("give either a thickness, or an extra thickness", "thickness")
        if self.start is not None and self.end is not None and self.end < self.start + NARROWEST:
            raise InputError(f"{self.end:g} mm must lie beyond start ({self.start:g} mm)", "end")
        if bool(self.near) != bool(self.reach) or (self.near and self.across):
            raise InputError("give either across, or near with reach", "near")
        return self

    def spans(self, low: float, high: float, diaphragms: Sequence[float]) -> list[tuple[float, float]]:
        origin: Any = self.origin
        if not isinstance(origin, str) and max(origin, default=1) > len(diaphragms):
            raise InputError(f"there are only {len(diaphragms)} diaphragms", "origin")
        words = {
            "start": [0.0],
            "middle_bay": diaphragms[(len(diaphragms) - 1) // 2 :][:1],
            "each_diaphragm": diaphragms,
        }
        origins = words[origin] if isinstance(origin, str) else [diaphragms[number - 1] for number in origin]
        start, end = -np.inf if self.start is None else self.start, np.inf if self.end is None else self.end
        spans = [(max(x + start, low), min(x + end, high)) for x in origins]
        if not (spans := [(a, b) for a, b in spans if b - a >= NARROWEST]):
            raise InputError(f"lies outside the girder, which runs from {low:g} to {high:g} mm")
        return spans

    def takes(self, wall: Wall) -> bool:
        named = wall.group in self.plates or wall.name in self.plates if self.plates else not wall.number
        return named and (not self.only or wall.number in self.only)

    def _shares(self, wall: Wall, section: Section) -> Floats:
        """(k, 2): the parts of a wall's width that the zone covers, as shares of it; some may be empty."""
        ends = np.array([[0.0, wall.length]])
        if self.across and not wall.number:
            whole = max(other.distance + other.length for other in section.skin if other.group == wall.group)
            ends = np.sort([[value if value >= 0 else whole + value for value in self.across]]) - wall.distance
        elif self.near and self.reach:
            offsets = np.array([section.points[name] for name in self.near]) - wall.start
            along = offsets @ (wall.end - wall.start) / wall.length
            half = np.sqrt(np.maximum(self.reach**2 - np.sum(offsets**2, axis=1) + along**2, 0))
            ends = np.column_stack([along - half, along + half])
        ends = np.where(ends < NARROWEST, 0.0, np.where(ends > wall.length - NARROWEST, wall.length, ends))
        return ends / wall.length


def loft(
    stations: Sequence[float],
    sections: Callable[[float, float], Section],
    frame: Frame,
    zones: Mapping[str, Zone],
    diaphragms: Sequence[float],
    mirrored: bool = False,
) -> list[Plate]:
    """Plates between each two stations. `zones` go by their keys; if `mirrored`, each stands at -along too.

    `sections(at, beside)` is the section at `at`, with the stiffeners that are present at `beside`.
    """
    spans = {}
    for key, zone in zones.items():
        with within(key):
            spans[key] = zone.spans(stations[0], stations[-1], diaphragms)
        if mirrored:
            ((start, end),) = spans[key]
            reach = max(-start, end)
            spans[key] = [(-reach, reach)] if start <= 0 <= end else [(start, end), (-end, -start)]
    bays = [(a, b, sections(a, (a + b) / 2), sections(b, (a + b) / 2)) for a, b in pairwise(stations)]
    for key, zone in zones.items():
        _refuse_unknown(key, zone, [first for _, _, first, _ in bays])

    plates, used = [], set()
    for a, b, first, last in bays:
        for wall, far in zip(first.walls, last.walls, strict=True):
            patches = [
                _Patch(key, zone, max(start, a), min(end, b), near, away)
                for key, zone in zones.items()
                if zone.takes(wall)
                for start, end in spans[key]
                for near, away in zip(zone._shares(wall, first), zone._shares(far, last), strict=True)
                if min(end, b) - max(start, a) >= NARROWEST and np.ptp(near) + np.ptp(away) > 0
            ]
            used |= {patch.key for patch in patches}
            plates += _tiles(wall, far, a, b, patches, frame)
    if unused := [key for key in zones if key not in used]:
        raise InputError("covers no plate", unused[0])
    return plates


def _refuse_unknown(key: str, zone: Zone, sections: Sequence[Section]) -> None:
    walls = [wall for section in sections for wall in section.walls]
    names = [wall.group for wall in walls] + [wall.name for wall in walls]
    for name in zone.plates:
        if name not in names:
            raise InputError(
                f"no plate or row of stiffeners is named '{name}'; {suggest(name, names)}", f"{key}.plates"
            )
    for name in zone.near:
        if name not in sections[0].points:
            raise InputError(f"no point is named '{name}'; {suggest(name, sections[0].points)}", f"{key}.near")
    most = max((wall.number for wall in walls if wall.group in zone.plates), default=0)
    if max(zone.only, default=0) > most:
        raise InputError(f"there are only {most} stiffeners there", f"{key}.only")
    if zone.across and any(wall.number and zone.takes(wall) for wall in walls):
        raise InputError("is a distance along a plate; pick stiffeners by `only`", f"{key}.across")


@dataclass(frozen=True, eq=False)
class _Patch:
    """A zone on one wall in one bay."""

    key: str
    zone: Zone
    start: float
    end: float
    near: Floats  # (2,) shares of the wall's width, at the bay's start
    away: Floats  # and at its end


def _tiles(wall: Wall, far: Wall, a: float, b: float, patches: Sequence[_Patch], frame: Frame) -> Iterator[Plate]:
    """Cut a wall into strips across, then each strip along, so that a prismatic wall stays all rectangles."""

    def point(along: float, shares: Any) -> Point:
        ends = [w.start + share * (w.end - w.start) for w, share in zip((wall, far), shares, strict=True)]
        return frame.at(along, ends[0] + (along - a) / (b - a) * (ends[1] - ends[0]))

    cuts = [a]
    for along in sorted({value for patch in patches for value in (patch.start, patch.end)}):
        cuts += [along] if along - cuts[-1] >= NARROWEST and b - along >= NARROWEST else []
    for start, end in pairwise([*cuts, b]):
        here = [patch for patch in patches if patch.start < (start + end) / 2 < patch.end]
        borders = {(0.0, 0.0), (1.0, 1.0)} | {(p.near[i].round(9), p.away[i].round(9)) for p in here for i in (0, 1)}
        for low, high in pairwise(sorted(borders)):
            middle = (sum(low) + sum(high)) / 2
            covering = {p.key: p.zone for p in here if p.near[0] + p.away[0] < middle < p.near[1] + p.away[1]}
            if len(covering) > 1:
                raise InputError(
                    f"overlaps another zone on '{wall.name}' between {start:g} and {end:g} mm", list(covering)[-1]
                )
            thickness, material = wall.thickness, wall.material
            for key, zone in covering.items():
                thickness, material = zone.thickness or thickness + (zone.extra or 0), material.graded(zone.grade)
                if thickness <= 0:
                    raise InputError(f"leaves '{wall.name}' no thickness", f"{key}.extra")
            corners = np.array([point(start, low), point(end, low), point(end, high), point(start, high)])
            corners = corners[np.linalg.norm(corners - np.roll(corners, 1, axis=0), axis=1) > TOLERANCE]
            if len(corners) > 2:
                piece = f"{frame.prefix}{wall.group} {wall.number}" if wall.number else ""
                name, outline = frame.prefix + wall.name, Outline.polygon(corners)
                yield Plate(name, outline, thickness, material=material, piece=piece, trough=wall.trough)
