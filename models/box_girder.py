"""`kind = "box_girder"`: one cross-section over a row of diaphragms."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Annotated, Self

from pydantic import model_validator

from ..core import InputError, Table
from ..core.errors import within
from ..core.limits import Several
from ..core.table import OneOrMany
from ..core.units import Count, Size, SizeOrZero
from ..geometry import Material, Plate, Structure
from ..geometry.girders.diaphragm import Diaphragm
from ..geometry.girders.loft import NARROWEST, Frame, Zone, loft
from ..geometry.materials import STEEL
from ..geometry.sections.section import Section
from ..geometry.sections.tables import SectionTable
from ..geometry.structure import GirderEnd, Prismatic


class NumberedDiaphragm(Diaphragm):
    at: Annotated[tuple[Count, ...], OneOrMany] = ()  # numbers from 1; if empty, all that no other type takes


@dataclass(frozen=True)
class Built:
    """A girder's plates, and what a structure made of it needs to know."""

    plates: tuple[Plate, ...]
    ends: Mapping[str, GirderEnd]
    section: Callable[[float], Section]  # at a distance along the girder


class Girder(Table):
    """A longitudinal girder, without its length."""

    section: SectionTable
    diaphragm: Annotated[tuple[NumberedDiaphragm, ...], OneOrMany] = ()
    zones: Annotated[tuple[Zone, ...], OneOrMany] = ()

    def build_in_frame(
        self,
        stations: Sequence[float],
        overhang: float,
        frame: Frame,
        material: Material,
        skipped: Sequence[float] = (),
    ) -> Built:
        """With a diaphragm at each of `stations` but those `skipped`."""
        low, high = stations[0] - overhang, stations[-1] + overhang
        breaks = with_changes([low, high], self.section.changes())

        @cache
        def stretch(index: int) -> Section:
            with within("section"):
                return self.section.build(material, (breaks[index] + breaks[index + 1]) / 2)

        def section(along: float) -> Section:
            return stretch(sum(along > value for value in breaks[1:-1]))

        zones = {f"zones.{index}": zone for index, zone in enumerate(self.zones)}
        plates = loft(breaks, lambda at, beside: section(beside), frame, zones, stations)
        layouts = {}
        for number, (index, x) in self._types(stations).items():
            if x in skipped:
                continue
            with within("diaphragm" if len(self.diaphragm) == 1 else f"diaphragm.{index}"):
                if section(x).cells.is_empty:
                    raise InputError("the section has no closed cell to fill")
                if len(stations) > 1 and 2 * self.diaphragm[index].reach() >= stations[1] - stations[0]:
                    raise InputError("reaches the next diaphragm")
                if (index, section(x)) not in layouts:
                    layouts[index, section(x)] = self.diaphragm[index].lay_out(section(x), section(x).cells, material)
            plates += layouts[index, section(x)].plates(f"diaphragm {number}", frame, x)
        return Built(tuple(plates), girder_ends(("start", "end"), 0, (low, high), section, frame), section)

    def _types(self, stations: Sequence[float]) -> dict[int, tuple[int, float]]:
        """By number: the index of each diaphragm's type, and its station."""
        chosen: dict[int, int] = {}
        for index, diaphragm in sorted(enumerate(self.diaphragm), key=lambda item: not item[1].at):
            rest = [number for number in range(1, len(stations) + 1) if number not in chosen]
            if not rest or not set(diaphragm.at) <= set(rest):
                raise InputError(
                    f"there are {len(stations)} diaphragms, and each takes one type", f"diaphragm.{index}.at"
                )
            chosen |= dict.fromkeys(diaphragm.at or rest, index)
        return {number: (chosen[number], stations[number - 1]) for number in sorted(chosen)}


def with_changes(stations: Sequence[float], changes: Sequence[float]) -> list[float]:
    """The stations, and those of the changes that lie between them."""
    found = list(stations)
    for change in changes:
        if stations[0] < change < stations[-1] and min(abs(change - station) for station in found) >= NARROWEST:
            found.append(change)
    return sorted(found)


def girder_ends(
    names: tuple[str, str], axis: int, ends: tuple[float, float], section: Callable[[float], Section], frame: Frame
) -> dict[str, GirderEnd]:
    return {
        frame.prefix + name: GirderEnd(
            axis,
            frame.origin[axis] + along,
            outward,
            tuple(dict.fromkeys(frame.prefix + wall.name for wall in section(along).walls)),
        )
        for name, along, outward in zip(names, ends, (-1, 1), strict=True)
    }


class Bays(Table):
    """Stations along x from 0, and what every model along x takes."""

    bays: Several
    diaphragm_spacing: Size
    overhang: SizeOrZero = 0.0  # beyond the first and the last station
    surfacing: SizeOrZero = 0.0
    material: Material = STEEL

    @model_validator(mode="after")
    def _overhang_is_a_plate(self) -> Self:
        if 0 < self.overhang < 10 * NARROWEST:
            raise InputError(f"must be 0 or at least {10 * NARROWEST:g} mm", "overhang")
        return self

    @property
    def stations(self) -> list[float]:
        return [index * self.diaphragm_spacing for index in range(self.bays + 1)]


class BoxGirder(Girder, Bays):
    """Any single- or multi-cell stiffened section, over a row of diaphragms."""

    def build(self) -> Structure:
        built = self.build_in_frame(self.stations, self.overhang, Frame(), self.material)
        middle = built.section(self.stations[-1] / 2)
        weaker = tuple(
            sorted({tuple(own.bounds[:, 0].tolist()) for own in built.plates if self.zones and _is_weaker(own, built)})
        )
        held = sorted({0.0, self.stations[-1], *(x for _, x in self._types(self.stations).values())})
        spacing = max(second - first for first, second in pairwise(held)) * bool(self.diaphragm)
        girder = Prismatic(self.section, self.material, spacing, weaker)
        return Structure(built.plates, surfacing=self.surfacing, section=middle, ends=built.ends, girder=girder)


def _is_weaker(plate: Plate, built: Built) -> bool:
    """Than the wall of its name. A diaphragm is no wall."""
    walls = [wall for wall in built.section(plate.bounds[:, 0].mean()).walls if wall.name == plate.name]
    return any(plate.thickness < wall.thickness or plate.material != wall.material for wall in walls[:1])
