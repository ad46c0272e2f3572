"""`kind = "bridge_deck"`: longitudinal girders that pass through cross girders."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Annotated, Any

import numpy as np
import shapely
from pydantic import Field

from ..core import InputError
from ..core.errors import within
from ..core.table import Name, NamedOnce, OneOrMany
from ..core.units import Length
from ..geometry import Outline, Plate, Structure
from ..geometry.girders.diaphragm import BEYOND_SECTION, stiffener_openings
from ..geometry.girders.loft import Frame
from ..geometry.plates.outline import TOLERANCE
from ..geometry.sections.cutouts import Cutout
from ..geometry.sections.section import CLEARANCE, Section
from .box_girder import Bays, Built, Girder
from .cross_girder import WEBS, CrossBox, across_at


class GirderAt(Girder):
    name: Name
    y: Length = 0.0  # of the section's origin
    z: Length | None = None  # if not given, what puts its highest point on the cross girders' top
    twin: Name | None = None  # the name of a mirror image about y = 0


class CrossGirderAt(CrossBox):
    at: Annotated[tuple[Length, ...], OneOrMany, Field(min_length=1)]  # x of its centre


@dataclass(frozen=True)
class _Passing:
    """One girder where it meets a cross girder, in global (y, z)."""

    name: str
    key: str
    section: Section
    frame: Frame
    cutout: Cutout

    def moved(self, shape: Any) -> Any:
        return shapely.transform(shape, lambda points: points * [self.frame.across[1], 1] + self.frame.origin[1:])

    @property
    def cells(self) -> Any:
        return self.moved(self.section.cells)

    @property
    def solid(self) -> Any:
        return self.moved(shapely.union_all([self.section.cells, *(wall.solid for wall in self.section.walls)]))


class BridgeDeck(Bays):
    """Any number of girders that pass through any number of cross girders."""

    girder: Annotated[tuple[GirderAt, ...], Field(min_length=1), NamedOnce]
    cross_girder: Annotated[tuple[CrossGirderAt, ...], OneOrMany, Field(min_length=1)]

    def build(self) -> Structure:
        return self.numbered_from(1)

    def numbered_from(self, first: int) -> Structure:
        """`first` is the first cross girder's number."""
        crossings = self._crossings()
        stations = self.stations
        taken = [
            x for x in stations for centre, _, box in crossings if abs(x - centre) <= box.width / 2 + box.web.thickness
        ]
        reach = max((diaphragm.reach() for girder in self.girder for diaphragm in girder.diaphragm), default=0)
        for x, (centre, key, box) in product(sorted(set(stations) - set(taken)), crossings):
            if abs(x - centre) <= box.width / 2 + box.web.thickness + reach:
                raise InputError(
                    f"a web of this cross girder runs into the girders' diaphragms at x = {x:g} mm", f"{key}.at"
                )
        girders: list[tuple[GirderAt, Frame, Built]] = []
        for girder in self.girder:
            with within(f"girder.{girder.name}.section"):
                y, top = max(np.concatenate(girder.section.paths()[0]), key=lambda point: point[1])
            z = crossings[0][2].levels(girder.y + y)[0] - top if girder.z is None else girder.z
            for name, side in [(girder.name, 1.0)] + [(girder.twin, -1.0)] * bool(girder.twin):
                if any(frame.prefix == f"{name} " for _, frame, _ in girders):
                    raise InputError(f"the name '{name}' is used twice", f"girder.{girder.name}.twin")
                frame = Frame((0.0, side * girder.y, z), across=(0.0, side, 0.0), prefix=f"{name} ")
                with within(f"girder.{girder.name}"):
                    girders.append(
                        (girder, frame, girder.build_in_frame(stations, self.overhang, frame, self.material, taken))
                    )

        plates = [plate for _, _, built in girders for plate in built.plates]
        ends = {name: end for _, _, built in girders for name, end in built.ends.items()}
        sections = {girder.name: built.section(stations[-1] / 2) for girder, _, built in girders}
        for number, (x, key, box) in enumerate(crossings, first):
            passing = [
                _Passing(
                    frame.prefix.strip(),
                    f"girder.{girder.name}",
                    built.section(x),
                    frame,
                    girder.diaphragm[0].cutout if girder.diaphragm else Cutout(),
                )
                for girder, frame, built in girders
            ]
            _refuse_misfits(passing, box)
            frame, cells = across_at(x, f"cross girder {number} "), shapely.union_all([item.cells for item in passing])
            with within(key):
                built = box.build_in_frame(frame, self.material, lambda y, cells=cells: _occupied(cells, y))
            plates += _pierced(built.plates, frame, passing, cells)
            ends |= built.ends
            deepest = max(box.depth, key=lambda point: point[1])[0]
            sections.setdefault(f"{key.replace('_', ' ')} at y = {deepest:g}", built.section(deepest))
        return Structure(tuple(plates), surfacing=self.surfacing, sections=sections, ends=ends)

    def _crossings(self) -> list[tuple[float, str, CrossGirderAt]]:
        """Each cross girder's x, its key, and its table, from the least x up."""
        single = len(self.cross_girder) == 1
        found = [
            (x, "cross_girder" if single else f"cross_girder.{index}", box)
            for index, box in enumerate(self.cross_girder)
            for x in box.at
        ]
        found.sort(key=lambda item: item[0])
        reached, end = -self.overhang, self.stations[-1] + self.overhang
        for x, key, box in found:
            if x - box.width / 2 < reached + box.web.thickness or x + box.width / 2 > end - box.web.thickness:
                raise InputError(
                    f"the cross girder at x = {x:g} mm must lie clear of the others and of the girders' ends, at "
                    f"{-self.overhang + 0:g} and {end:g} mm",
                    f"{key}.at",
                )
            reached = x + box.width / 2
        return found


def _refuse_misfits(passing: Sequence[_Passing], box: CrossBox) -> None:
    elevation = box.elevation
    for first, second in combinations(passing, 2):
        if first.solid.distance(second.solid) < CLEARANCE:
            raise InputError(f"girder '{second.name}' collides with girder '{first.name}'", f"{second.key}.y")
    room, thickest = elevation.buffer(TOLERANCE, join_style="mitre"), max(box.top.thickness, box.bottom.thickness)
    for item in passing:
        for wall in item.section.walls:
            line = item.moved(wall.line)
            gaps = shapely.distance(elevation.boundary, shapely.points(shapely.get_coordinates(line)))
            if not room.contains(line):
                raise InputError(
                    f"'{wall.name}' of girder '{item.name}' stands outside the cross girder; a girder must lie within "
                    "its depth, with the same crossfall",
                    item.key,
                )
            if ((gaps > TOLERANCE) & (gaps < (wall.thickness + thickest) / 2)).all():
                raise InputError(
                    f"'{wall.name}' of girder '{item.name}' lies {gaps.max():.3g} mm from the cross girder's flange; "
                    "put it in the same plane, or clear of it",
                    item.key,
                )


def _occupied(cells: Any, y: float) -> Any:
    """What the girders fill of a cross girder's section at y."""
    spans = [
        part.bounds[1::2]
        for part in shapely.get_parts(
            cells.intersection(shapely.LineString([(y, -BEYOND_SECTION), (y, BEYOND_SECTION)]))
        )
        if part.length
    ]
    return shapely.union_all(
        [shapely.Polygon(), *(shapely.box(-BEYOND_SECTION, low, BEYOND_SECTION, high) for low, high in spans)]
    )


def _pierced(plates: Sequence[Plate], frame: Frame, passing: Sequence[_Passing], cells: Any) -> Iterator[Plate]:
    """The girders run through. The webs go on inside them as their diaphragms; all else stops at their skin."""
    openings = []
    for item in passing:
        with within(f"{item.key}.diaphragm.cutout"):
            everywhere = shapely.box(-BEYOND_SECTION, -BEYOND_SECTION, BEYOND_SECTION, BEYOND_SECTION)
            found = stiffener_openings(item.section, everywhere, item.cutout)
        openings += [outline.moved(lambda point, item=item: item.frame.at(0, point)) for _, outline in found]
    skins = shapely.MultiLineString([item.moved(wall.line) for item in passing for wall in item.section.skin])
    for plate in plates:
        if plate.name.removeprefix(frame.prefix) in WEBS:
            holes = [opening.moved(lambda point, x=plate.origin[0]: (x, *point[1:])) for opening in openings]
        else:
            holes = _shadows(plate, cells, skins)
        if pierced := plate.less(holes):
            yield pierced


def _shadows(plate: Plate, cells: Any, skins: Any) -> list[Outline]:
    """Where a plate lies inside the girders, or in the plane of their skin."""
    normal, (low, high) = plate.axes[2], plate.bounds[:, 0]
    if abs(normal[0]) > 1e-9:
        window = shapely.box(*(plate.bounds[0, 1:] - 10), *(plate.bounds[1, 1:] + 10))
        rings = [
            shapely.get_coordinates(part.exterior)[:-1]
            for part in shapely.get_parts(cells.intersection(window))
            if part.area > 1
        ]
        return [
            Outline.polygon(
                np.column_stack([plate.origin[0] - (ring - plate.origin[1:]) @ normal[1:] / normal[0], ring])
            )
            for ring in rings
        ]

    # The plate runs along x, so it is a line in (y, z).
    origin, along = plate.origin[1:], np.array([normal[2], -normal[1]])
    reach = np.ptp(plate.points[:, 1:] @ along) + 10
    spans = [
        shapely.get_coordinates(part)
        for part in shapely.get_parts(
            cells.intersection(shapely.LineString([origin - reach * along, origin + reach * along]))
        )
    ]
    walls = shapely.get_coordinates(skins).reshape(-1, 2, 2)
    spans += list(walls[(abs((walls - origin) @ normal[1:]) < TOLERANCE).all(axis=1)])
    bands = [
        shapely.box(((span - origin) @ along).min() - 1e-6, 0, ((span - origin) @ along).max() + 1e-6, 1)
        for span in spans
        if len(span)
    ]
    ends = [
        origin + np.outer(part.bounds[::2], along)
        for part in shapely.get_parts(shapely.union_all(bands))
        if part.area > 1
    ]
    return [Outline.polygon([(low - 10, *a), (high + 10, *a), (high + 10, *b), (low - 10, *b)]) for a, b in ends]
