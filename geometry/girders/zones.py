"""Zones: the parts of a girder's plates and stiffeners that have another thickness or grade."""

from collections.abc import Collection, Sequence
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import Field, ValidatorFunctionWrapHandler, WrapValidator, model_validator

from ...core import InputError
from ...core.arrays import Floats
from ...core.errors import suggest
from ...core.public_table import PublicTable
from ...core.table import Names, ShortForm
from ...core.units import Count, Length, Pair, Size
from ..materials import Grade
from ..sections.section import Section, Wall

# mm. A zone's border that would leave a narrower strip moves onto the border beside it.
NARROWEST = 1.0
_ORIGIN_WORDS = ("start", "middle_bay", "each_diaphragm")


class Stretch(NamedTuple):
    """A length of a girder between two stations, in mm."""

    start: float
    end: float

    @property
    def length(self) -> float:
        """It is negative if the stretch is empty."""
        return self.end - self.start

    @property
    def middle(self) -> float:
        """The station halfway."""
        return (self.start + self.end) / 2

    def overlap(self, other: "Stretch") -> "Stretch":
        """The part that also lies in another stretch."""
        return Stretch(max(self.start, other.start), min(self.end, other.end))


def _word_or_numbers(given: Any, read_numbers: ValidatorFunctionWrapHandler) -> Any:
    if isinstance(given, str):
        if given not in _ORIGIN_WORDS:
            raise InputError(f"cannot be '{given}'; {suggest(given, _ORIGIN_WORDS)}")
        return given
    return read_numbers(given if isinstance(given, list | tuple) else [given])


_Origin = Annotated[
    tuple[Count, ...],
    WrapValidator(_word_or_numbers),
    ShortForm('one whole number; or "start", "middle_bay" or "each_diaphragm"'),
]


class Zone(PublicTable):
    """An entry of `zones`: a part of some plates or stiffeners with another thickness, such as an insert plate.

    The mid-planes do not move, so a step in thickness has no eccentricity.
    """

    plates: Names = ()
    """The names of the plates, or of the rows of stiffeners, that the zone applies to. Without it, the zone applies to
    all the section's plates and to no stiffener; in an orthotropic deck it applies to the stiffeners.
    """
    only: tuple[Count, ...] = ()
    """The numbers of the stiffeners that the zone applies to, counted from 1 in their row. Without it, the zone applies
    to the whole row.
    """
    thickness: Size | None = None
    """The thickness within the zone. Give either `thickness` or `extra`."""
    extra: Length | None = None
    """The thickness that is added to each plate's own thickness within the zone. A negative value makes the plates
    thinner. Give either `thickness` or `extra`.
    """
    grade: Grade | None = None
    """The steel grade within the zone, such as "S460". Without it, each plate keeps its grade."""
    start: Length | None = None
    """Where the zone starts along the girder, measured from `origin`. In a cross girder it is a value of y. Without it,
    the zone starts where the girder starts.
    """
    end: Length | None = None
    """Where the zone ends along the girder, measured from `origin`. In a cross girder it is a value of y. Without it,
    the zone ends where the girder ends.
    """
    origin: _Origin = Field(default="start")  # pyright: ignore
    """The point that `start` and `end` are measured from: "start" (the first diaphragm), "middle_bay" (the first
    diaphragm of the middle bay), "each_diaphragm", or the numbers of some diaphragms. The zone is repeated at each
    origin. A cross girder takes no origin.
    """
    across: Pair | None = None
    """The two distances between which the zone lies across a plate's width, measured from the plate's start. A negative
    distance is measured from the plate's end. Without `across` or `near`, the zone covers the whole width.
    """
    near: Names = ()
    """The names of points of the section. The zone then covers only what lies within `reach` of them. Give it in place
    of `across`.
    """
    reach: Size | None = None
    """The radius round each point in `near` that the zone covers, in the plane of the section."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.thickness is None) == (self.extra is None):
            raise InputError("give either `thickness` or `extra`, but not both", "thickness")
        if self.start is not None and self.end is not None and self.end < self.start + NARROWEST:
            raise InputError(f"{self.end:g} mm must lie beyond start ({self.start:g} mm)", "end")
        if bool(self.near) != bool(self.reach) or (self.near and self.across):
            raise InputError("give either `across`, or `near` together with `reach`", "near")
        return self

    def changed_thickness(self, thickness: float) -> float:
        """The thickness in mm, within the zone, of a plate that has `thickness` elsewhere."""
        return self.thickness or thickness + (self.extra or 0)

    @property
    def from_origin(self) -> Stretch:
        """The zone's start and end, counted from its origin. One that is not given is infinite."""
        start = -np.inf if self.start is None else self.start
        end = np.inf if self.end is None else self.end
        return Stretch(start, end)

    def stretches(self, girder: Stretch, diaphragm_stations: Sequence[float]) -> list[Stretch]:
        """Where the zone lies along a girder: one stretch for each of its origins, cut off at the girder's ends."""
        start, end = self.from_origin
        uncut = [Stretch(origin + start, origin + end) for origin in self._origins(diaphragm_stations)]
        on_girder = [stretch.overlap(girder) for stretch in uncut]
        stretches = [stretch for stretch in on_girder if stretch.length >= NARROWEST]
        if not stretches:
            raise InputError(f"lies outside the girder, which runs from {girder.start:g} to {girder.end:g} mm")
        return stretches

    def _origins(self, diaphragm_stations: Sequence[float]) -> Sequence[float]:
        diaphragm_count = len(diaphragm_stations)
        if self.origin == "start":
            return [0.0]
        if self.origin == "each_diaphragm":
            return diaphragm_stations
        if self.origin == "middle_bay":
            middle_bay = (diaphragm_count - 1) // 2
            return diaphragm_stations[middle_bay : middle_bay + 1]
        if max(self.origin, default=1) > diaphragm_count:
            raise InputError(f"there are only {diaphragm_count} diaphragms", "origin")
        return [diaphragm_stations[number - 1] for number in self.origin]

    def applies_to(self, wall: Wall) -> bool:
        """Whether `plates` and `only` pick a wall. With no `plates`, they pick every plate and no stiffener."""
        if self.only and wall.number not in self.only:
            return False
        if self.plates:
            return wall.group in self.plates or wall.name in self.plates
        return wall.number == 0

    def bands(self, wall: Wall, section: Section) -> Floats:
        """The parts (k, 2) of a wall's width that the zone covers. Some of them may be empty.

        Each part is given by its two borders, as shares of the way from the wall's start to its end.
        """
        if self.across and not wall.number:
            distances = _band_across(self.across, wall, section)
        elif self.near and self.reach:
            distances = _bands_near([section.points[name] for name in self.near], self.reach, wall)
        else:
            distances = np.array([[0.0, wall.length]])
        snapped = np.where(distances > wall.length - NARROWEST, wall.length, distances)
        snapped = np.where(distances < NARROWEST, 0.0, snapped)
        return snapped / wall.length

    def refuse_unknown_parts(self, walls: Sequence[Wall], points: Collection[str]) -> None:
        """Raise an InputError if the zone names a plate, a stiffener or a point that the girder does not have."""
        known_names = [wall.group for wall in walls] + [wall.name for wall in walls]
        for name in self.plates:
            if name not in known_names:
                advice = suggest(name, known_names)
                raise InputError(f"no plate or row of stiffeners is named '{name}'; {advice}", "plates")
        for name in self.near:
            if name not in points:
                raise InputError(f"no point is named '{name}'; {suggest(name, points)}", "near")
        stiffener_count = max((wall.number for wall in walls if wall.group in self.plates), default=0)
        if max(self.only, default=0) > stiffener_count:
            raise InputError(f"there are only {stiffener_count} stiffeners in the rows that `plates` names", "only")
        if self.across and any(wall.number and self.applies_to(wall) for wall in walls):
            raise InputError(
                "is a distance along a plate, so it cannot apply to stiffeners; select stiffeners by `only`", "across"
            )


def _band_across(across: tuple[float, float], wall: Wall, section: Section) -> Floats:
    """(1, 2): two distances along a plate, as distances from the start of one of its walls."""
    plate_length = max(other.distance + other.length for other in section.skin if other.group == wall.group)
    from_plate_start = [distance if distance >= 0 else plate_length + distance for distance in across]
    return np.sort([from_plate_start]) - wall.distance


def _bands_near(points: Sequence[Floats], radius: float, wall: Wall) -> Floats:
    """(k, 2): the distances from a wall's start at which its line enters and leaves a circle round each point."""
    offsets = np.array(points) - wall.start
    chord_middles = offsets @ (wall.end - wall.start) / wall.length
    half_chords_squared = radius**2 - np.sum(offsets**2, axis=1) + chord_middles**2
    half_chords = np.sqrt(np.maximum(half_chords_squared, 0))
    return np.column_stack([chord_middles - half_chords, chord_middles + half_chords])
