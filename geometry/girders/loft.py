"""A girder's plates, stretched between its sections, and cut up where zones change their thickness."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...core import InputError
from ...core.arrays import Floats
from ...core.errors import within
from ..plates.outline import TOLERANCE, Outline
from ..plates.plate import Plate
from ..sections.section import Section, Wall
from .frame import Frame
from .zones import NARROWEST, Stretch, Zone


class _Segment(NamedTuple):
    """A length of the girder over which the section changes linearly, or not at all."""

    stretch: Stretch
    start_section: Section
    end_section: Section


class _Border(NamedTuple):
    """A straight line along a wall. It is given as a share of the wall's width at each end of a segment."""

    start_share: float
    end_share: float

    @property
    def middle_share(self) -> float:
        return (self.start_share + self.end_share) / 2

    def rounded(self) -> "_Border":
        """Borders that differ only by rounding become equal."""
        return _Border(np.round(self.start_share, 9), np.round(self.end_share, 9))


@dataclass(frozen=True, eq=False)
class _WallSurface:
    """One wall over the length of one segment."""

    segment: _Segment
    start_wall: Wall
    end_wall: Wall

    def point(self, station: float, border: _Border) -> Floats:
        """The section's (y, z) of a border at a station."""
        at_start = self.start_wall.start + border.start_share * (self.start_wall.end - self.start_wall.start)
        at_end = self.end_wall.start + border.end_share * (self.end_wall.end - self.end_wall.start)
        stretch = self.segment.stretch
        return at_start + (station - stretch.start) / stretch.length * (at_end - at_start)


class _Area(NamedTuple):
    """A part of a wall's surface, between two stations and two borders."""

    stretch: Stretch
    low: _Border
    high: _Border


class _PlacedZone(NamedTuple):
    key: str  # in the study
    zone: Zone
    stretches: list[Stretch]


class _Patch(NamedTuple):
    """What a zone covers of one wall's surface."""

    key: str
    zone: Zone
    area: _Area


def extrude(
    section: Section, length: float, zones: Mapping[str, Zone], diaphragm_stations: Sequence[float]
) -> list[Plate]:
    """The plates of one section from x = 0 to x = `length`, in mm. The other arguments are those of `loft`."""
    return loft(
        stations=[0.0, length],
        section_at=lambda station, inside: section,
        frame=Frame(),
        zones=zones,
        diaphragm_stations=diaphragm_stations,
    )


def loft(
    *,
    stations: Sequence[float],
    section_at: Callable[[float, float], Section],
    frame: Frame,
    zones: Mapping[str, Zone],
    diaphragm_stations: Sequence[float],
    is_symmetric: bool = False,
) -> list[Plate]:
    """The plates and stiffeners of a girder, segment by segment and wall by wall. It makes no diaphragms.

    Args:
        stations: The ends of the segments, in mm and rising. Within a segment the section changes linearly.
        section_at: `section_at(station, inside)` is the section at a station, with the stiffeners that are present
            at `inside`. That is the middle of the segment, since a row may stop at the station itself.
        frame: Where the girder lies in space.
        zones: By their keys in the study.
        diaphragm_stations: What a zone's `origin` may refer to, in mm.
        is_symmetric: Whether each zone also lies at the negative of its stations.
    """
    girder = Stretch(stations[0], stations[-1])
    placed_zones = []
    for key, zone in zones.items():
        with within(key):
            stretches = zone.stretches(girder, diaphragm_stations)
        placed_zones.append(_PlacedZone(key, zone, _with_mirror_image(stretches) if is_symmetric else stretches))

    segments = []
    for start, end in pairwise(stations):
        stretch = Stretch(start, end)
        segments.append(_Segment(stretch, section_at(start, stretch.middle), section_at(end, stretch.middle)))
    sections = [segment.start_section for segment in segments]
    # The walls are made here, so that a fault in a stiffener's shape is not put down to a zone.
    walls = [wall for section in sections for wall in section.walls]
    for key, zone in zones.items():
        with within(key):
            zone.refuse_unknown_parts(walls, sections[0].points)

    plates = []
    used_keys = set()
    for segment in segments:
        for start_wall, end_wall in zip(segment.start_section.walls, segment.end_section.walls, strict=True):
            surface = _WallSurface(segment, start_wall, end_wall)
            patches = [patch for placed in placed_zones for patch in _patches(placed, surface)]
            used_keys.update(patch.key for patch in patches)
            plates += _plates_of_wall(surface, patches, frame)
    for key in zones:
        if key not in used_keys:
            raise InputError("covers no plate; check its `plates` and its position", key)
    return plates


def _with_mirror_image(stretches: Sequence[Stretch]) -> list[Stretch]:
    """A zone's one stretch and its mirror image about station 0. They become one stretch if they meet."""
    (stretch,) = stretches
    if stretch.start <= 0 <= stretch.end:
        reach = max(-stretch.start, stretch.end)
        return [Stretch(-reach, reach)]
    return [stretch, Stretch(-stretch.end, -stretch.start)]


def _patches(placed: _PlacedZone, surface: _WallSurface) -> list[_Patch]:
    zone = placed.zone
    segment = surface.segment
    if not zone.applies_to(surface.start_wall):
        return []
    start_bands = zone.bands(surface.start_wall, segment.start_section)
    end_bands = zone.bands(surface.end_wall, segment.end_section)
    patches = []
    for zone_stretch in placed.stretches:
        stretch = zone_stretch.overlap(segment.stretch)
        for start_band, end_band in zip(start_bands, end_bands, strict=True):
            has_width = np.ptp(start_band) + np.ptp(end_band) > 0
            if stretch.length >= NARROWEST and has_width:
                low = _Border(start_band[0], end_band[0])
                high = _Border(start_band[1], end_band[1])
                patches.append(_Patch(placed.key, zone, _Area(stretch, low, high)))
    return patches


def _plates_of_wall(surface: _WallSurface, patches: Sequence[_Patch], frame: Frame) -> list[Plate]:
    """Cut a wall across wherever a patch starts or ends, and then cut each length along the patches' borders.

    In this way a prismatic wall stays all rectangles.
    """
    plates = []
    for start, end in pairwise(_cut_stations(surface.segment.stretch, patches)):
        stretch = Stretch(start, end)
        present = [patch for patch in patches if patch.area.stretch.start < stretch.middle < patch.area.stretch.end]
        borders = {_Border(0.0, 0.0), _Border(1.0, 1.0)}
        for patch in present:
            borders.update([patch.area.low.rounded(), patch.area.high.rounded()])
        for low, high in pairwise(sorted(borders)):
            area = _Area(stretch, low, high)
            plate = _plate(surface, area, _covering_patch(present, area, surface.start_wall), frame)
            if plate:
                plates.append(plate)
    return plates


def _cut_stations(stretch: Stretch, patches: Sequence[_Patch]) -> list[float]:
    """The ends of the segment, and those ends of the patches that leave no strip narrower than `NARROWEST`."""
    stations = [stretch.start]
    patch_ends = {station for patch in patches for station in patch.area.stretch}
    for station in sorted(patch_ends):
        if station - stations[-1] >= NARROWEST and stretch.end - station >= NARROWEST:
            stations.append(station)
    return [*stations, stretch.end]


def _covering_patch(patches: Sequence[_Patch], area: _Area, wall: Wall) -> _Patch | None:
    """The patch that lies over the middle of an area's width, if any does. Two zones there are refused."""
    middle_share = (area.low.middle_share + area.high.middle_share) / 2
    covering = [patch for patch in patches if patch.area.low.middle_share < middle_share < patch.area.high.middle_share]
    if len({patch.key for patch in covering}) > 1:
        start, end = area.stretch
        raise InputError(
            f"overlaps another zone on '{wall.name}' between {start:g} and {end:g} mm; zones must not overlap, so "
            "shorten one of them",
            covering[-1].key,
        )
    return covering[0] if covering else None


def _plate(surface: _WallSurface, area: _Area, patch: _Patch | None, frame: Frame) -> Plate | None:
    """The plate that fills an area. It is a triangle where two borders meet, and None where they are one line."""
    wall = surface.start_wall
    thickness = wall.thickness
    material = wall.material
    if patch:
        thickness = patch.zone.changed_thickness(thickness)
        material = material.graded(patch.zone.grade)
        if thickness <= 0:
            raise InputError(
                f"leaves '{wall.name}' no thickness; a negative `extra` must be smaller than the plate's thickness",
                f"{patch.key}.extra",
            )

    start, end = area.stretch
    positions = [(start, area.low), (end, area.low), (end, area.high), (start, area.high)]
    corners = np.array([frame.at(station, surface.point(station, border)) for station, border in positions])
    side_lengths = np.linalg.norm(corners - np.roll(corners, 1, axis=0), axis=1)
    distinct_corners = corners[side_lengths > TOLERANCE]
    if len(distinct_corners) < 3:
        return None
    # Only the walls of a stiffener have a number.
    stiffener_name = f"{frame.prefix}{wall.group} {wall.number}" if wall.number else ""
    outline = Outline.polygon(distinct_corners)
    return Plate(
        frame.prefix + wall.name, outline, thickness, material=material, piece=stiffener_name, trough=wall.is_trough
    )
