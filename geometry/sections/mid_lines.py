"""The mid-lines of a cross-section's plates, with the crossfall applied and the corners still sharp."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
import shapely

from ...core import InputError
from ...core.arrays import Floats, unit_vectors
from ...core.errors import suggest
from ..plates.outline import TOLERANCE
from .plate_tables import SectionPlate

_Point: TypeAlias = tuple[float, float]  # (y, z) in mm
# mm. A plate gets a kink at the crown only if it runs on by more than this on both sides.
_LEAST_BEYOND_CROWN = 1
# mm. An end that is this near to another plate's mid-line is on it already.
_ON_THE_LINE = 1e-9


@dataclass(frozen=True, eq=False)
class MidLine:
    """A plate and its points (n, 2) in (y, z): its start, the crown if it runs over one, and its end."""

    plate: SectionPlate
    points: Floats

    @property
    def length(self) -> float:
        """From the start to the end, in mm."""
        return float(np.linalg.norm(np.diff(self.points, axis=0), axis=1).sum())


class SharpSection(NamedTuple):
    """A section's plates before their corners are rounded."""

    mid_lines: list[MidLine]
    points: dict[str, Floats]  # the study's named points, with the crossfall applied


def sharp_section(
    plates: Sequence[SectionPlate], points: Mapping[str, _Point], crossfall: float, crown: float | None
) -> SharpSection:
    """Work out where the plates of a section lie.

    Args:
        plates: As the study gives them, with a level deck.
        points: The named points (y, z) that the plates may start and end at, in mm.
        crossfall: The slope by which every point at the highest z is lowered, each way from the crown.
        crown: The crown's y in mm. If it is None, the crown is the deck's least y.
    """
    plate_ends = [_ends_of(plate, points) for plate in plates]
    all_ends = [point for ends in plate_ends for point in ends]
    deck_level = max(z for _, z in all_ends)
    if crown is None:
        crown = min(y for y, z in all_ends if z > deck_level - TOLERANCE)
    deck = _SlopingDeck(deck_level, crown, crossfall)

    mid_lines = [MidLine(plate, deck.line(*ends)) for plate, ends in zip(plates, plate_ends, strict=True)]
    for mid_line in mid_lines:
        others = [other for other in mid_lines if other is not mid_line]
        line = mid_line.points
        line[0] = _joined_end(line[0], line[1], others)
        line[-1] = _joined_end(line[-1], line[-2], others)
    return SharpSection(mid_lines, {name: deck.lowered(point) for name, point in points.items()})


def _ends_of(plate: SectionPlate, points: Mapping[str, _Point]) -> tuple[_Point, _Point]:
    start = _looked_up(plate.start, points, f"plate.{plate.name}.start")
    end = _looked_up(plate.end, points, f"plate.{plate.name}.end")
    if math.dist(start, end) < plate.thickness:
        raise InputError(
            "the plate is shorter than it is thick; check its start and its end", f"plate.{plate.name}.end"
        )
    return start, end


def _looked_up(point_or_name: _Point | str, points: Mapping[str, _Point], key: str) -> _Point:
    if not isinstance(point_or_name, str):
        return point_or_name
    if point_or_name not in points:
        raise InputError(f"no point is named '{point_or_name}'; {suggest(point_or_name, points)}", key)
    return points[point_or_name]


@dataclass(frozen=True)
class _SlopingDeck:
    level: float  # z of the deck as it is drawn, and of the crown
    crown: float  # y
    crossfall: float

    def lowered(self, point: _Point) -> Floats:
        """A point of the deck is lowered by the crossfall. Any other point stays where it is."""
        y, z = point
        if self._is_on_deck(z):
            z = z - self.crossfall * abs(y - self.crown)
        return np.array([y, z])

    def line(self, start: _Point, end: _Point) -> Floats:
        """The points (n, 2) of a plate. A deck plate that runs over the crown has a kink there."""
        start_y, start_z = start
        end_y, end_z = end
        least_y, greatest_y = sorted((start_y, end_y))
        is_over_crown = least_y + _LEAST_BEYOND_CROWN < self.crown < greatest_y - _LEAST_BEYOND_CROWN
        points = [start, end]
        if self.crossfall and is_over_crown and self._is_on_deck(start_z) and self._is_on_deck(end_z):
            points.insert(1, (self.crown, self.level))
        return np.array([self.lowered(point) for point in points])

    def _is_on_deck(self, z: float) -> bool:
        return z > self.level - TOLERANCE


def _joined_end(end: Floats, inner_point: Floats, others: Sequence[MidLine]) -> Floats:
    """An end inside another plate's thickness moves along its own line to that plate's mid-line. Any other stays."""
    if not others:
        return end
    lines = [shapely.LineString(other.points) for other in others]
    gaps = [line.distance(shapely.Point(end)) for line in lines]
    nearest = int(np.argmin(gaps))
    thickness = others[nearest].plate.thickness
    if not _ON_THE_LINE < gaps[nearest] <= thickness / 2:
        return end
    reach = 3 * thickness * unit_vectors(end - inner_point)
    crossing = shapely.LineString([end - reach, end + reach]).intersection(lines[nearest])
    return shapely.get_coordinates(crossing)[0] if crossing.geom_type == "Point" else end
