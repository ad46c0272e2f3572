"""A diaphragm: its plate with cut-outs and zones of thickness, its holes with their rings, and its stiffeners."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

import numpy as np
import shapely
from pydantic import model_validator

from ...core import InputError, Table
from ...core.arrays import spell
from ...core.errors import suggest, within
from ...core.table import Names, OneOrMany
from ...core.units import Interval, Length, Pair, Size
from ..materials import Grade, Material
from ..plates.outline import Arc, Outline
from ..plates.plate import Plate, plates_of
from ..sections.cutouts import Cutout
from ..sections.section import CLEARANCE, Section
from .loft import Frame

# Degrees that one flat strip of a ring turns, at most.
RING_ANGLE = 22.5
BEYOND_SECTION = 1e6  # mm


class _Zone(Table):
    """A tooth plate within `depth` of some of the section's plates, or a window in y and z, or what lies in both."""

    thickness: Size
    grade: Grade | None = None
    along: Names = ()
    depth: Size | None = None
    y: Interval | None = None
    z: Interval | None = None

    @model_validator(mode="after")
    def _lies_somewhere(self) -> Self:
        if bool(self.along) != bool(self.depth) or not (self.along or self.y or self.z):
            raise InputError("give along with depth, or a window by y and z", "along")
        return self

    def shape(self, section: Section) -> Any:
        left, right = self.y or (-BEYOND_SECTION, BEYOND_SECTION)
        low, high = self.z or (-BEYOND_SECTION, BEYOND_SECTION)
        window = shapely.box(left, low, right, high)
        names = [wall.group for wall in section.skin]
        for name in self.along:
            if name not in names:
                raise InputError(f"no plate is named '{name}'; {suggest(name, names)}", "along")
        if not self.depth:
            return window
        lines = shapely.line_merge(
            shapely.MultiLineString([wall.line for wall in section.skin if wall.group in self.along])
        )
        return window.intersection(lines.buffer(self.depth, cap_style="square", join_style="mitre"))


class _Ring(Table):
    width: Size  # in all, half on each side of the diaphragm
    thickness: Size


class _Hole(Table):
    """Round by `radius`, or a manhole of `width` and `height` with corners of that radius."""

    centre: Pair | None = None
    radius: Size | None = None
    width: Size | None = None
    height: Size | None = None
    ring: _Ring | None = None

    @model_validator(mode="after")
    def _has_a_shape(self) -> Self:
        if bool(self.width) != bool(self.height) or not (self.radius or self.width):
            raise InputError("give a radius, or a width and a height", "radius")
        if self.width and self.height and self.radius and 2 * self.radius > min(self.width, self.height):
            raise InputError("must be at most half the hole's width and height", "radius")
        return self

    def _outline(self, centre: Any) -> Outline:
        """With a ring, the hole's edge is made of the ring's flat strips."""
        if self.width and self.height:
            corners = np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]]) * [self.width / 2, self.height / 2, 0]
            outline = Outline.polygon(corners + np.r_[centre, 0], [self.radius or min(self.width, self.height) / 2] * 4)
        else:
            outline = Outline.circle(np.r_[centre, 0], self.radius or 0, (0, 0, 1))
        if not self.ring:
            return outline
        points = []
        for start, middle, end in outline.sides():
            arc = Arc.through(start, middle, end) if middle else None
            count = math.ceil(math.degrees(arc.angle) / RING_ANGLE - 1e-6) if arc else 1
            points += list(arc.at(np.arange(count) / count)) if arc else [start]
        return Outline.polygon(points)


class _Stiffeners(Table):
    """Flats, upright at each `y` or level at each `z`. They stop `gap` short of whatever is in their way."""

    y: Annotated[tuple[Length, ...], OneOrMany] = ()
    z: Annotated[tuple[Length, ...], OneOrMany] = ()
    depth: Size  # from the diaphragm's surface
    thickness: Size
    side: Literal["front", "back", "both"] = "front"
    between: Interval | None = None
    gap: Size = 30.0

    @model_validator(mode="after")
    def _has_one_direction(self) -> Self:
        if bool(self.y) == bool(self.z):
            raise InputError("give either y for upright stiffeners or z for level ones", "y")
        return self


class Diaphragm(Table):
    thickness: Size
    grade: Grade | None = None
    cutout: Cutout = Cutout()
    zones: Annotated[tuple[_Zone, ...], OneOrMany] = ()
    holes: Annotated[tuple[_Hole, ...], OneOrMany] = ()
    stiffeners: Annotated[tuple[_Stiffeners, ...], OneOrMany] = ()

    def reach(self) -> float:
        """How far anything on it stands out from its mid-plane."""
        rings = [hole.ring.width / 2 for hole in self.holes if hole.ring]
        return max([self.thickness / 2, *rings, *(self.thickness / 2 + row.depth for row in self.stiffeners)])

    def lay_out(self, section: Section, region: Any, material: Material) -> "DiaphragmLayout":
        """`region` is the shapely shape in (y, z) that the diaphragm fills."""
        with within("cutout"):
            openings = stiffener_openings(section, region, self.cutout)
        taken = [(f"'{wall.name}'", wall.solid) for wall in section.skin]
        taken += [(f"stiffener '{item.name}'", item.solid) for item in section.stiffeners]
        taken += [(f"the cut-out of '{name}'", _polygon(outline)) for name, outline in openings]
        holes, strips = [], []
        for index, hole in enumerate(self.holes):
            centre = hole.centre or shapely.get_coordinates(region.centroid)[0]
            holes.append(hole._outline(centre))
            room = _polygon(holes[-1]).buffer(CLEARANCE + (hole.ring.thickness if hole.ring else 0))
            clash = next((name for name, shape in taken if shape.intersects(room)), None)
            if clash or not region.contains(room):
                fault = f"runs into {clash}" if clash else "is not within the diaphragm"
                raise InputError(f"the hole at {spell(centre)} {fault}", f"holes.{index}")
            taken.append((f"hole {index}", room))
            if ring := hole.ring:
                reach = (-ring.width / 2, ring.width / 2)
                strips += [
                    _Strip(f"ring {index + 1}", a[:2], b[:2], reach, ring.thickness) for a, _, b in holes[-1].sides()
                ]
        strips += self._flats(region, shapely.union_all([shape for _, shape in taken]))
        steel = material.graded(self.grade)
        return DiaphragmLayout(
            tuple(self._pieces(section, region, steel)), (*(o for _, o in openings), *holes), tuple(strips), steel
        )

    def _pieces(self, section: Section, region: Any, material: Material) -> Iterator["_Piece"]:
        """Where zones overlap, the later one holds."""
        rest = region
        for index, zone in reversed(list(enumerate(self.zones))):
            with within(f"zones.{index}"):
                shape = zone.shape(section)
                if shape.intersection(region).area < 1:
                    raise InputError("lies outside the diaphragm")
            yield _Piece(rest.intersection(shape), zone.thickness, material.graded(zone.grade))
            rest = rest.difference(shape)
        yield _Piece(rest, self.thickness, material)

    def _flats(self, region: Any, taken: Any) -> Iterator["_Strip"]:
        lines = [
            (index, row, axis, value)
            for index, row in enumerate(self.stiffeners)
            for axis, values in enumerate((row.y, row.z))
            for value in values
        ]
        numbers = [0, 0]
        done: list[tuple[int, float, float, float, _Stiffeners]] = []
        for index, row, axis, value in lines:
            numbers[axis] += 1
            name = f"{('upright', 'level')[axis]} {numbers[axis]}"
            free = region.buffer(-row.gap, join_style="mitre").difference(taken.buffer(row.gap))
            line = shapely.LineString(
                [(value, end)[:: 1 - 2 * axis] for end in row.between or (-BEYOND_SECTION, BEYOND_SECTION)]
            )
            spans = [
                part.bounds[1 - axis :: 2] for part in shapely.get_parts(line.intersection(free)) if part.length > 0
            ]
            crossing = [other for _, _, other_axis, other in lines if other_axis != axis]
            spans = [_clear_of(low, high, crossing, row.gap) for low, high in spans]
            spans = [(low, high) for low, high in spans if high - low > max(row.depth, 2 * row.gap)]
            where = f"the stiffener at {'yz'[axis]} = {value:g} mm"
            if not spans:
                raise InputError(f"{where} finds no room on the diaphragm", f"stiffeners.{index}")
            height = self.thickness / 2 + row.depth
            for low, high in spans:
                for other_axis, other, start, end, owner in done:
                    beside = (
                        other_axis == axis and abs(other - value) < (row.thickness + owner.thickness) / 2 + CLEARANCE
                    )
                    if (
                        beside
                        and start < high
                        and low < end
                        and ({row.side, owner.side} != {"front", "back"} or other != value)
                    ):
                        raise InputError(f"{where} collides with the one at {other:g} mm", f"stiffeners.{index}")
                done.append((axis, value, low, high, row))
                reach = (0.0 if row.side == "front" else -height, 0.0 if row.side == "back" else height)
                yield _Strip(name, (value, low)[:: 1 - 2 * axis], (value, high)[:: 1 - 2 * axis], reach, row.thickness)


@dataclass(frozen=True)
class _Piece:
    shape: Any
    thickness: float
    material: Material


@dataclass(frozen=True)
class _Strip:
    """A flat plate that stands on the diaphragm along a line."""

    name: str
    start: Any
    end: Any
    reach: tuple[float, float]  # along the girder, from the diaphragm's mid-plane
    thickness: float


@dataclass(frozen=True)
class DiaphragmLayout:
    """A diaphragm in (y, z), ready to be put at any station."""

    pieces: tuple[_Piece, ...]
    holes: tuple[Outline, ...]
    strips: tuple[_Strip, ...]
    material: Material

    def plates(self, name: str, frame: Frame, along: float) -> Iterator[Plate]:
        name = frame.prefix + name
        holes = [hole.moved(lambda point: frame.at(along, point)) for hole in self.holes]
        for piece in self.pieces:
            for plate in plates_of(
                piece.shape, lambda point: frame.at(along, point), name, piece.thickness, piece.material
            ):
                yield from filter(None, [plate.less(holes)])
        for strip in self.strips:
            back, front = (along + reach for reach in strip.reach)
            corners = [
                frame.at(back, strip.start),
                frame.at(front, strip.start),
                frame.at(front, strip.end),
                frame.at(back, strip.end),
            ]
            yield Plate(f"{name} {strip.name}", Outline.polygon(corners), strip.thickness, material=self.material)


def stiffener_openings(section: Section, region: Any, cutout: Cutout) -> list[tuple[str, Outline]]:
    """What a plate across the section leaves out for the stiffeners that pass through it, with their names."""
    passing = [item for item in section.stiffeners if region.intersection(item.solid).area > 0.1 * item.solid.area]
    found = [(item, outline) for item in passing for outline in item.openings(cutout)]
    shapes = [_polygon(outline) for _, outline in found]
    things = [item for item, _ in found] + [*section.stiffeners, *section.skin]
    tree = shapely.STRtree(shapes + [thing.solid for thing in things[len(found) :]])
    for (item, _), shape in zip(found, shapes, strict=True):
        for index in sorted(tree.query(shape, "dwithin", CLEARANCE)):
            if things[index] not in (item, item.host):
                raise InputError(f"the cut-out of '{item.name}' runs into '{things[index].name}' or its cut-out")
    return [(item.name, outline) for item, outline in found]


def _polygon(outline: Outline) -> Any:
    return shapely.Polygon(outline.trace()[:, :2])


def _clear_of(low: float, high: float, crossing: Sequence[float], gap: float) -> tuple[float, float]:
    """An end close to a crossing stiffener's line is drawn back to leave the gap."""
    for value in crossing:
        low = value + gap if 0 < abs(low - value) < gap else low
        high = value - gap if 0 < abs(high - value) < gap else high
    return low, high
