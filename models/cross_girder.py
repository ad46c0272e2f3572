"""`kind = "cross_girder"`: a closed box across the bridge, of variable depth."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import Annotated, Any, Self

import numpy as np
import shapely
from pydantic import Field, model_validator

from ..core import InputError, Table
from ..core.errors import within
from ..core.table import OneOrMany
from ..core.units import Flag, Length, Pair, Size, SizeOrZero, Slope
from ..geometry import Material, Plate, Structure
from ..geometry.girders.diaphragm import Diaphragm
from ..geometry.girders.loft import NARROWEST, Frame, Zone, loft
from ..geometry.materials import STEEL
from ..geometry.plates.plate import plates_of
from ..geometry.sections.section import Section
from ..geometry.sections.tables import SectionPlate, SectionTable, Stiffened
from .box_girder import Built, girder_ends, with_changes

WEBS = ("back web", "front web")


class _Diaphragm(Diaphragm):
    at: Annotated[tuple[Length, ...], OneOrMany, Field(min_length=1)]  # y


class CrossBox(Table):
    """A cross girder, without its place along the bridge. Its own section has y towards -x, as seen from -y."""

    width: Size  # between the webs' mid-planes
    depth: Annotated[tuple[Pair, ...], Field(min_length=2)]  # [y, depth between mid-planes], linear between
    symmetric: Flag = True  # every y that is given stands for -y too
    crossfall: Slope = 0.0  # each way from y = 0
    top: Stiffened
    web: Stiffened
    bottom: Stiffened
    diaphragm: Annotated[tuple[_Diaphragm, ...], OneOrMany] = ()
    zones: Annotated[tuple[Zone, ...], OneOrMany] = ()

    @model_validator(mode="after")
    def _has_a_profile(self) -> Self:
        for index, ((before, _), (y, _)) in enumerate(pairwise(self.depth), 1):
            if y < before + 10 * NARROWEST:
                raise InputError(
                    f"y must rise from one entry to the next, but {y:g} follows {before:g}", f"depth.{index}"
                )
        for index, (_, depth) in enumerate(self.depth):
            if depth <= 2 * (self.top.thickness + self.bottom.thickness):
                raise InputError(f"a depth of {depth:g} mm leaves no web", f"depth.{index}")
        if self.symmetric and self.depth[0][0] != 0:
            raise InputError("must start at y = 0, unless symmetric = false", "depth.0")
        return self

    def both(self, ys: Any) -> list[float]:
        return sorted({*ys, *(-y for y in ys)} if self.symmetric else set(ys))

    @property
    def stations(self) -> list[float]:
        kinks = self.both([y for y, _ in self.depth])
        changes = self.both(
            [
                end
                for plate in (self.top, self.web, self.bottom)
                for row in plate.stiffeners
                for end in row.between or ()
            ]
        )
        return with_changes(kinks, [0.0] * bool(self.crossfall) + changes)

    def levels(self, y: float) -> tuple[float, float]:
        """z of the top and of the bottom plate."""
        top = -self.crossfall * abs(y)
        ys, depths = np.transpose(self.depth)
        return top, top - float(np.interp(abs(y) if self.symmetric else y, ys, depths))

    @property
    def elevation(self) -> Any:
        """A web's outline in (y, z)."""
        tops, bottoms = ([(y, self.levels(y)[edge]) for y in self.stations] for edge in (0, 1))
        return shapely.Polygon(tops + bottoms[::-1])

    def section_at(self, y: float, beside: float, material: Material) -> Section:
        (top, bottom), half = self.levels(y), self.width / 2
        points = {
            "top front": (-half, top),
            "top back": (half, top),
            "bottom front": (-half, bottom),
            "bottom back": (half, bottom),
        }
        layout = [
            ("top", self.top, "top back", "top front"),
            ("bottom", self.bottom, "bottom back", "bottom front"),
            *((name, self.web, f"top {name.split()[0]}", f"bottom {name.split()[0]}") for name in WEBS),
        ]
        plates = tuple(
            SectionPlate.model_construct(**dict(plate), name=name, start=start, end=end)
            for name, plate, start, end in layout
        )
        try:
            return SectionTable.model_construct(points=points, plate=plates).build(
                material, abs(beside) if self.symmetric else beside
            )
        except InputError as error:
            key = error.key.removeprefix("plate.").removeprefix("back ").removeprefix("front ")
            raise InputError(f"at y = {y:g} mm, {error.message}", key) from None

    def all_zones(self) -> dict[str, Zone]:
        zones = {}
        for index, zone in enumerate(self.zones):
            if zone.origin != "start":
                raise InputError("a cross girder's zones are given by y alone", f"zones.{index}.origin")
            names = [
                name
                for given in zone.plates
                for name in ([given.replace("web", web, 1) for web in WEBS] if given.startswith("web") else [given])
            ]
            zones[f"zones.{index}"] = zone.model_copy(update={"plates": tuple(names)})
        return zones

    def build_in_frame(
        self, frame: Frame, material: Material, occupied: Callable[[float], Any] = lambda y: shapely.Polygon()
    ) -> Built:
        """`occupied(y)` is the part of the section at y that something else fills, and that diaphragms leave out."""
        stations = self.stations
        sections = cache(lambda y, beside: self.section_at(y, beside, material))

        def section(y: float) -> Section:
            bay = int(np.clip(np.searchsorted(stations, y), 1, len(stations) - 1))
            return sections(y, (stations[bay - 1] + stations[bay]) / 2)

        plates = _with_whole_webs(loft(stations, sections, frame, self.all_zones(), [], self.symmetric), frame)
        placed = sorted((y, index) for index, diaphragm in enumerate(self.diaphragm) for y in self.both(diaphragm.at))
        for number, (y, index) in enumerate(placed, 1):
            diaphragm = self.diaphragm[index]
            with within("diaphragm" if len(self.diaphragm) == 1 else f"diaphragm.{index}"):
                if not stations[0] <= y <= stations[-1]:
                    raise InputError(
                        f"{y:g} mm lies outside the girder, which runs from {stations[0]:g} to {stations[-1]:g} mm",
                        "at",
                    )
                before, other = placed[number - 2]
                if number > 1 and y - before <= diaphragm.reach() + self.diaphragm[other].reach():
                    raise InputError(f"the diaphragm at {y:g} mm collides with the one at {before:g} mm", "at")
                region = section(y).cells.difference(occupied(y))
                try:
                    layout = diaphragm.lay_out(section(y), region, material)
                except InputError as error:
                    raise InputError(f"at y = {y:g} mm, {error.message}", error.key) from None
            plates += layout.plates(f"diaphragm {number}", frame, y)
        ends = girder_ends(("left", "right"), 1, (stations[0], stations[-1]), section, frame)
        return Built(tuple(plates), ends, section)


def _with_whole_webs(plates: list[Plate], frame: Frame) -> list[Plate]:
    """A web is flat from end to end, so it needs a seam only where its thickness or its steel changes."""
    kept, webs = [], defaultdict(list)
    for plate in plates:
        if plate.name.removeprefix(frame.prefix) in WEBS:
            corners = np.array(plate.outline.corners)
            webs[corners[0, 0].round(6), plate.name, plate.thickness, plate.material].append(
                shapely.Polygon(corners[:, 1:])
            )
        else:
            kept.append(plate)
    for (x, *kind), shapes in webs.items():
        kept += plates_of(shapely.union_all(shapes), lambda point, x=x: (x, *point), *kind)
    return kept


def across_at(x: float, prefix: str = "") -> Frame:
    return Frame((x, 0.0, 0.0), (0.0, 1.0, 0.0), (-1.0, 0.0, 0.0), prefix)


class CrossGirder(CrossBox):
    """A closed box of variable depth across the bridge, centred on x = 0."""

    surfacing: SizeOrZero = 0.0
    material: Material = STEEL

    def build(self) -> Structure:
        built = self.build_in_frame(across_at(0.0), self.material)
        deepest = max(self.depth, key=lambda point: point[1])[0]
        sections = {f"cross girder at y = {deepest:g}": built.section(deepest)}
        return Structure(built.plates, surfacing=self.surfacing, sections=sections, ends=built.ends)
