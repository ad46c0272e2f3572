"""A girder that has been built: its plates, its two ends and its sections."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ..plates.plate import Plate
from ..sections.section import Section
from ..structure import GirderEnd
from .frame import Frame
from .zones import NARROWEST


@dataclass(frozen=True)
class BuiltGirder:
    """A girder's plates, and what a structure that is made of them needs to know."""

    plates: tuple[Plate, ...]
    ends: Mapping[str, GirderEnd]  # by name
    section_at: Callable[[float], Section]  # gives the section at a station in mm


def with_changes(stations: Sequence[float], changes: Sequence[float]) -> list[float]:
    """Rising stations in mm, with those `changes` put in that lie between them and are not too close to another."""
    kept = list(stations)
    for change in changes:
        is_between = stations[0] < change < stations[-1]
        if is_between and all(abs(change - station) >= NARROWEST for station in kept):
            kept.append(change)
    return sorted(kept)


def girder_end(section: Section, frame: Frame, station: float, outward: int) -> GirderEnd:
    """The end of a girder that runs along x or along y.

    Args:
        section: The section that is cut there.
        frame: Where the girder lies in space.
        station: Of the end, in mm.
        outward: -1 at the girder's first station, and 1 at its last.
    """
    axis = frame.along.index(1.0)
    plate_names = dict.fromkeys(frame.prefix + wall.name for wall in section.walls)
    return GirderEnd(axis, frame.origin[axis] + station, outward, tuple(plate_names))
