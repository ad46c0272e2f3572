"""A diaphragm drawn in the plane of its section, and the plates that it gives at a station."""

from dataclasses import dataclass
from typing import Any

from ...core.arrays import Floats, Point
from ..materials import Material
from ..plates.outline import Outline
from ..plates.plate import Plate, plates_of
from .frame import Frame


@dataclass(frozen=True)
class DiaphragmPiece:
    """A part of the diaphragm's plate that has one thickness and one material. Its holes are not yet cut."""

    shape: Any  # a shapely shape in (y, z)
    thickness: float
    material: Material


@dataclass(frozen=True)
class StandingStrip:
    """A flat plate that stands on the diaphragm along a line: a stiffener, or one side of a hole's ring."""

    name: str
    start: tuple[float, float]  # (y, z)
    end: tuple[float, float]
    back: float  # where its two long edges lie along the girder, in mm from the diaphragm's mid-plane
    front: float
    thickness: float


@dataclass(frozen=True)
class DiaphragmLayout:
    """A diaphragm in (y, z), ready to be put at any station."""

    pieces: tuple[DiaphragmPiece, ...]
    holes: tuple[Outline, ...]  # the openings for stiffeners too
    strips: tuple[StandingStrip, ...]
    material: Material  # of the strips

    def plates(self, name: str, frame: Frame, station: float) -> list[Plate]:
        """The diaphragm's plates in space, and then its rings and stiffeners.

        Args:
            name: Such as "diaphragm 2". The frame's prefix is put before it.
            frame: Where the girder lies in space.
            station: Of the diaphragm's mid-plane, in mm.
        """

        def in_space(point: Floats) -> Point:
            return frame.at(station, point)

        full_name = frame.prefix + name
        holes = [hole.moved(in_space) for hole in self.holes]
        plates = []
        for piece in self.pieces:
            whole_plates = plates_of(
                piece.shape, in_space, name=full_name, thickness=piece.thickness, material=piece.material
            )
            for whole_plate in whole_plates:
                pierced_plate = whole_plate.less(holes)
                if pierced_plate:
                    plates.append(pierced_plate)
        for strip in self.strips:
            outline = _strip_outline(strip, frame, station)
            plates.append(Plate(f"{full_name} {strip.name}", outline, strip.thickness, material=self.material))
        return plates


def _strip_outline(strip: StandingStrip, frame: Frame, station: float) -> Outline:
    back = station + strip.back
    front = station + strip.front
    return Outline.polygon(
        [
            frame.at(back, strip.start),
            frame.at(front, strip.start),
            frame.at(front, strip.end),
            frame.at(back, strip.end),
        ]
    )
