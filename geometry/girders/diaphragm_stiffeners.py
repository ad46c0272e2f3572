"""The flats that stiffen a diaphragm. Each lies on an upright or a level line, wherever it finds room there."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal, NamedTuple, Self

import shapely
from pydantic import model_validator

from ...core import InputError
from ...core.errors import within
from ...core.public_table import PublicTable
from ...core.table import OneOrMany
from ...core.units import Interval, Length, Size
from ..sections.section import BEYOND_SECTION, CLEARANCE
from .diaphragm_layout import StandingStrip


class Stiffeners(PublicTable):
    """An entry of a diaphragm's `stiffeners`: equal flats that are all vertical or all horizontal."""

    y: Annotated[tuple[Length, ...], OneOrMany] = ()
    """The y of each vertical stiffener, in the section's coordinates. Give either `y` or `z`."""
    z: Annotated[tuple[Length, ...], OneOrMany] = ()
    """The z of each horizontal stiffener, in the section's coordinates. Give either `y` or `z`."""
    depth: Size
    """The depth of each flat, from the surface of the diaphragm to the free edge."""
    thickness: Size
    """The thickness of each flat."""
    side: Literal["front", "back", "both"] = "front"
    """The face of the diaphragm that the flats stand on. The front faces +x in a girder, and +y in a cross girder."""
    between: Interval | None = None
    """The two coordinates between which each flat runs: values of z for a vertical flat, and of y for a horizontal
    flat. Without it, each flat runs as far as there is room.
    """
    gap: Size = 30.0
    """The distance by which a flat stops short of the section's plates and stiffeners, of cut-outs and of holes."""

    @model_validator(mode="after")
    def _has_one_direction(self) -> Self:
        if bool(self.y) == bool(self.z):
            raise InputError(
                "give either `y` for vertical stiffeners or `z` for horizontal stiffeners, but not both", "y"
            )
        return self


@dataclass(frozen=True)
class _Line:
    """The line of one stiffener. Holes and other obstacles may break it into several flats."""

    row: Stiffeners
    key: str  # of the row in the study
    number: int  # among the lines of its direction, from 1
    position: float  # y of an upright line, or z of a level one

    @property
    def is_upright(self) -> bool:
        return bool(self.row.y)

    @property
    def name(self) -> str:
        return f"upright {self.number}" if self.is_upright else f"level {self.number}"

    @property
    def description(self) -> str:
        coordinate = "y" if self.is_upright else "z"
        return f"the stiffener at {coordinate} = {self.position:g} mm"

    def point(self, along: float) -> tuple[float, float]:
        """The (y, z) of a point on it. `along` is z on an upright line, and y on a level one."""
        return (self.position, along) if self.is_upright else (along, self.position)


class _Flat(NamedTuple):
    """One unbroken flat, from `low` to `high` along its line."""

    line: _Line
    low: float
    high: float


def stiffener_strips(
    rows: Sequence[Stiffeners], region: Any, obstacles: Any, diaphragm_thickness: float
) -> list[StandingStrip]:
    """The flats on one diaphragm. A stiffener that finds no room, or collides with another, is refused.

    Args:
        rows: The diaphragm's `stiffeners`.
        region: What the diaphragm fills, as a shapely shape in (y, z).
        obstacles: The plates, stiffeners, cut-outs and holes that the flats must keep clear of, as a shapely shape.
        diaphragm_thickness: In mm.
    """
    lines = _lines_of(rows)
    flats: list[_Flat] = []
    for line in lines:
        gap = line.row.gap
        free_region = region.buffer(-gap, join_style="mitre").difference(obstacles.buffer(gap))
        crossings = [other.position for other in lines if other.is_upright != line.is_upright]
        with within(line.key):
            for flat in _flats_on(line, free_region, crossings):
                _refuse_collision(flat, flats)
                flats.append(flat)
    return [_strip(flat, diaphragm_thickness) for flat in flats]


def _lines_of(rows: Sequence[Stiffeners]) -> list[_Line]:
    lines: list[_Line] = []
    for index, row in enumerate(rows):
        parallel_lines = [line for line in lines if line.is_upright == bool(row.y)]
        for number, position in enumerate(row.y or row.z, len(parallel_lines) + 1):
            lines.append(_Line(row, f"stiffeners.{index}", number, position))
    return lines


def _flats_on(line: _Line, free_region: Any, crossings: Sequence[float]) -> list[_Flat]:
    """The lengths of a line that lie in the free region, and are long enough to be worth a flat."""
    row = line.row
    start, end = row.between or (-BEYOND_SECTION, BEYOND_SECTION)
    whole_line = shapely.LineString([line.point(start), line.point(end)])
    flats = []
    for part in shapely.get_parts(whole_line.intersection(free_region)):
        if part.length == 0:
            continue
        least_y, least_z, greatest_y, greatest_z = part.bounds
        flat = _Flat(line, least_z, greatest_z) if line.is_upright else _Flat(line, least_y, greatest_y)
        flat = _drawn_back(flat, crossings)
        if flat.high - flat.low > max(row.depth, 2 * row.gap):
            flats.append(flat)
    if not flats:
        raise InputError(f"{line.description} finds no room on the diaphragm; check its position, `between` and `gap`")
    return flats


def _drawn_back(flat: _Flat, crossings: Sequence[float]) -> _Flat:
    """An end that lies close to the line of a crossing stiffener is drawn back to leave the gap."""
    line, low, high = flat
    gap = line.row.gap
    for crossing in crossings:
        if 0 < abs(low - crossing) < gap:
            low = crossing + gap
        if 0 < abs(high - crossing) < gap:
            high = crossing - gap
    return _Flat(line, low, high)


def _refuse_collision(flat: _Flat, earlier_flats: Sequence[_Flat]) -> None:
    """Parallel flats must keep apart, unless they stand back to back on the very same line."""
    line = flat.line
    for other_flat in earlier_flats:
        other = other_flat.line
        least_distance = (line.row.thickness + other.row.thickness) / 2 + CLEARANCE
        is_close = other.is_upright == line.is_upright and abs(other.position - line.position) < least_distance
        is_alongside = other_flat.low < flat.high and flat.low < other_flat.high
        is_back_to_back = {line.row.side, other.row.side} == {"front", "back"} and other.position == line.position
        if is_close and is_alongside and not is_back_to_back:
            raise InputError(
                f"{line.description} collides with the one at {other.position:g} mm; move the two stiffeners apart"
            )


def _strip(flat: _Flat, diaphragm_thickness: float) -> StandingStrip:
    line = flat.line
    height = diaphragm_thickness / 2 + line.row.depth
    return StandingStrip(
        name=line.name,
        start=line.point(flat.low),
        end=line.point(flat.high),
        back=0.0 if line.row.side == "front" else -height,
        front=0.0 if line.row.side == "back" else height,
        thickness=line.row.thickness,
    )
