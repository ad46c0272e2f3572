"""`kind = "orthotropic_deck"`: a deck plate on troughs or flats, over a row of diaphragms."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ..core import InputError, Table
from ..core._errors import within
from ..core._units import Count, Length, Size, SizeOrZero, Stiffness
from ..geometry import Material, Outline, Place, Plate, Structure, Support
from ..geometry._cutouts import Cutout
from ..geometry._material import STEEL
from ..geometry._outline import TOLERANCE
from ..geometry._stiffeners import Flat, Strip, Trough
from ..geometry._structure import Springs

# Beyond this a count is a slip of the keyboard.
_Many = Annotated[Count, Field(le=200)]


class _Zone(Table):
    """A stretch of the stiffeners with another thickness. Their mid-planes do not move."""

    start: Length
    end: Length
    thickness: Size
    origin: Literal["start", "middle_bay", "each_diaphragm"] = "start"
    only: tuple[Count, ...] = ()  # stiffener numbers, from 1 at -y; all if empty

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if self.end < self.start + 1:
            raise InputError(f"{self.end:g} mm must lie beyond start ({self.start:g} mm)", "end")
        return self


class _Row(Table):
    count: _Many
    spacing: Size
    zones: tuple[_Zone, ...] = ()


class _Troughs(Trough, _Row):
    pass


class _Flats(Flat, _Row):
    pass


class _Diaphragm(Table):
    thickness: Size
    depth: Size  # below the deck plate's mid-plane
    cutout: Cutout = Cutout()
    spring: Stiffness | None = None  # under each side and the bottom, in y and in z; rigid if not given


class OrthotropicDeck(Table):
    """A deck plate on troughs or flats, continuous over diaphragms."""

    bays: _Many
    diaphragm_spacing: Size
    deck_thickness: Size
    surfacing: SizeOrZero = 0.0
    troughs: _Troughs | None = None
    flats: _Flats | None = None
    diaphragm: _Diaphragm
    material: Material = STEEL

    @model_validator(mode="after")
    def _stiffeners_fit(self) -> Self:
        if (self.troughs is None) == (self.flats is None):
            raise InputError("give either troughs or flats", "troughs")
        row = self._row
        thickness = max([row.thickness, *(zone.thickness for zone in row.zones)])
        for key in ("top_width", "bottom_width") if self.troughs else ():
            if getattr(row, key) + thickness >= row.spacing:
                raise InputError(
                    f"the troughs overlap: {getattr(row, key):g} mm plus their thickness ({thickness:g} mm) must be "
                    f"less than model.troughs.spacing ({row.spacing:g} mm)",
                    f"troughs.{key}",
                )
        if thickness >= row.spacing:
            raise InputError(f"must be more than the thickness ({thickness:g} mm)", f"{self._key}.spacing")
        if self.diaphragm_spacing <= self.diaphragm.thickness:
            raise InputError("must be more than model.diaphragm.thickness", "diaphragm_spacing")
        return self

    @property
    def _row(self) -> _Troughs | _Flats:
        row = self.troughs or self.flats
        assert row
        return row

    @property
    def _key(self) -> str:
        return "troughs" if self.troughs else "flats"

    @property
    def _stations(self) -> list[float]:
        return [index * self.diaphragm_spacing for index in range(self.bays + 1)]

    @property
    def _centres(self) -> list[float]:
        return [(index - (self._row.count - 1) / 2) * self._row.spacing for index in range(self._row.count)]

    @property
    def _half_width(self) -> float:
        return self._row.count * self._row.spacing / 2

    def build(self) -> Structure:
        length, half = self._stations[-1], self._half_width
        corners = [(0, -half, 0), (length, -half, 0), (length, half, 0), (0, half, 0)]
        deck = Plate("deck", Outline.polygon(corners), self.deck_thickness, material=self.material)
        with within(self._key):
            strips = self._row._strips(self.deck_thickness)
            stiffeners = list(self._stiffeners(strips))
        with within("diaphragm"):
            diaphragms = list(self._diaphragms())
        plates = (deck, *stiffeners, *diaphragms)
        return Structure(plates, tuple(self._supports()), self._places(strips), ("deck",), self.surfacing)

    def _name(self, index: int, strip: Strip) -> str:
        return f"{self._key[:-1]} {index + 1} {strip.name}".strip()

    def _stiffeners(self, strips: list[Strip]) -> Iterator[Plate]:
        for index, centre in enumerate(self._centres):
            for start, end, thickness in self._stretches(index + 1):
                for strip in strips:
                    (y0, z0), (y1, z1) = ((centre + u, -v) for u, v in (strip.start, strip.end))
                    outline = Outline.polygon([(start, y0, z0), (end, y0, z0), (end, y1, z1), (start, y1, z1)])
                    yield Plate(self._name(index, strip), outline, thickness, material=self.material)

    def _stretches(self, number: int) -> list[tuple[float, float, float]]:
        """Start, end and thickness of each length of one stiffener."""
        row, length = self._row, self._stations[-1]
        origins = {"start": [0.0], "middle_bay": [self._stations[self.bays // 2]], "each_diaphragm": self._stations}
        spans: list[tuple[float, float, float]] = []
        for index, zone in enumerate(row.zones):
            if max(zone.only, default=1) > row.count:
                raise InputError(f"there are only {row.count} {self._key}", f"zones.{index}.only")
            found = [(max(x + zone.start, 0), min(x + zone.end, length)) for x in origins[zone.origin]]
            found = [(start, end) for start, end in found if end - start > TOLERANCE]
            if not found:
                raise InputError(f"lies outside the deck, which runs from x = 0 to {length:g} mm", f"zones.{index}")
            for start, end in found if number in (zone.only or [number]) else ():
                if any(min(end, other[1]) - max(start, other[0]) > TOLERANCE for other in spans):
                    raise InputError(f"overlaps another zone between x = {start:g} and {end:g} mm", f"zones.{index}")
                spans.append((start, end, zone.thickness))
        stretches: list[tuple[float, float, float]] = []
        for start, end in pairwise(sorted({0.0, length, *(x for span in spans for x in span[:2])})):
            thickness = next((t for low, high, t in spans if low < (start + end) / 2 < high), row.thickness)
            if stretches and (stretches[-1][2] == thickness or end - start <= TOLERANCE):
                stretches[-1] = (stretches[-1][0], end, stretches[-1][2])
            else:
                stretches.append((start, end, thickness))
        return stretches

    def _diaphragms(self) -> Iterator[Plate]:
        half, depth, row = self._half_width, self.diaphragm.depth, self._row
        with within("cutout"):
            openings = self.diaphragm.cutout._openings(row, self.deck_thickness)
            reach = np.max([[0, 0, 0], *(abs(opening.trace()).max(axis=0) for opening in openings)], axis=0)
            if 2 * reach[0] + 1 > row.spacing:
                raise InputError(f"is {2 * reach[0]:.4g} mm wide, more than model.{self._key}.spacing allows")
        lowest = max(reach[1], self.deck_thickness / 2 + row.depth)
        if depth < lowest + self.diaphragm.thickness:
            raise InputError(
                f"must reach below the {self._key} and their cut-outs, which end at {lowest:.4g} mm", "depth"
            )
        for index, x in enumerate(self._stations):
            outline = Outline.polygon([(x, -half, 0), (x, half, 0), (x, half, -depth), (x, -half, -depth)])
            holes = tuple(
                opening.moved(lambda point, x=x, y=y: (x, y + point[0], -point[1]))
                for y in self._centres
                for opening in openings
            )
            yield Plate(f"diaphragm {index + 1}", outline, self.diaphragm.thickness, holes, self.material)

    def _supports(self) -> Iterator[Support]:
        half, depth, spring = self._half_width, self.diaphragm.depth, self.diaphragm.spring
        for index, x in enumerate(self._stations):
            for (y0, z0), (y1, z1) in pairwise([(-half, 0), (-half, -depth), (half, -depth), (half, 0)]):
                yield Support(
                    box=((x, y0, z0), (x, y1, z1)),
                    plates=(f"diaphragm {index + 1}",),
                    fix=() if spring else ("uy", "uz"),
                    springs=Springs(uy=spring, uz=spring),
                )
        # The deck plate's edge alone, so that the end is free to rotate.
        yield Support(box=((0, -half, 0), (0, half, 0)), plates=("deck",), fix=("ux",))

    def _places(self, strips: list[Strip]) -> dict[str, Place]:
        """On the middle stiffener, from the middle bay's first diaphragm. With an even count, the later of the two."""
        index = self._row.count // 2
        x, y, middle = self._stations[self.bays // 2], self._centres[index], self.diaphragm_spacing / 2
        lowest, along = strips[len(strips) // 2], (1.0, 0.0, 0.0)
        underside = (x, y, -float(lowest.end[1]))
        root = (x, y + float(strips[-1].end[0]), 0.0)
        # On the diaphragm's own line three plates cross, and the stress there has no limit. B is a nominal stress,
        # so it is read clear of the weld: one deck thickness from the diaphragm's face.
        beside = self.diaphragm.thickness / 2 + self.deck_thickness
        return {
            "A": Place(underside, middle, self._name(index, lowest), along, "bottom" if self.troughs else "mid"),
            "B": Place(root, beside, "deck", along, "mid"),
            "C": Place(root, middle, "deck", along, "mid"),
        }
