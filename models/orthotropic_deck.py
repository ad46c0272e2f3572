"""`kind = "orthotropic_deck"`: a deck plate on troughs or flats, over a row of diaphragms."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Self

import numpy as np
import shapely
from pydantic import model_validator

from ..core import InputError, Table
from ..core.arrays import as_point, unit
from ..core.errors import within
from ..core.limits import Several
from ..core.units import Size, SizeOrZero, Stiffness
from ..geometry import Material, Place, Structure, Support
from ..geometry.girders.diaphragm import BEYOND_SECTION, Diaphragm
from ..geometry.girders.loft import Frame, Zone, loft
from ..geometry.materials import STEEL
from ..geometry.plates.outline import upward
from ..geometry.sections.section import Placed, Section, Wall
from ..geometry.sections.stiffeners import Flat, Trough
from ..geometry.structure import UNWELDED_COMPRESSION, Springs

# A weld from outside that lacks a fifth of the web's thickness (PS0080 section 9.16) has its centre a tenth off.
WELD_ECCENTRICITY = 0.1


class _Row(Table):
    count: Several
    spacing: Size
    zones: tuple[Zone, ...] = ()


class _Troughs(Trough, _Row):
    pass


class _Flats(Flat, _Row):
    pass


class _Diaphragm(Diaphragm):
    depth: Size  # below the deck plate's mid-plane
    spring: Stiffness | None = None  # under each side and the bottom, in y and in z; rigid if not given


class OrthotropicDeck(Table):
    """A deck plate on troughs or flats, continuous over diaphragms."""

    bays: Several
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
        thickness = max([row.thickness, *(zone.thickness or row.thickness + (zone.extra or 0) for zone in row.zones)])
        for key in ("top_width", "bottom_width") if self.troughs else ():
            if getattr(row, key) + thickness >= row.spacing:
                raise InputError(
                    f"the troughs overlap: {getattr(row, key):g} mm plus their thickness ({thickness:g} mm) must be "
                    f"less than model.troughs.spacing ({row.spacing:g} mm)",
                    f"troughs.{key}",
                )
        if thickness >= row.spacing:
            raise InputError(f"must be more than the thickness ({thickness:g} mm)", f"{self._kind}s.spacing")
        if self.diaphragm_spacing <= 2 * self.diaphragm.reach():
            raise InputError("leaves no room between the diaphragms", "diaphragm_spacing")
        return self

    @property
    def _row(self) -> _Troughs | _Flats:
        row = self.troughs or self.flats
        assert row
        return row

    @property
    def _kind(self) -> str:
        return "trough" if self.troughs else "flat"

    @property
    def stations(self) -> list[float]:
        return [index * self.diaphragm_spacing for index in range(self.bays + 1)]

    @property
    def _half_width(self) -> float:
        return self._row.count * self._row.spacing / 2

    def build(self) -> Structure:
        stations, half, key = self.stations, self._half_width, f"{self._kind}s"
        section = self._section()
        with within(key):
            zones = {
                f"zones.{index}": zone.model_copy(update={"plates": zone.plates or (self._kind,)})
                for index, zone in enumerate(self._row.zones)
            }
            plates = loft([0.0, stations[-1]], lambda at, beside: section, Frame(), zones, stations)
        with within("diaphragm"):
            self._refuse_tight_diaphragm(section.stiffeners[0])
            layout = self.diaphragm.lay_out(section, shapely.box(-half, -self.diaphragm.depth, half, 0), self.material)
        for number, x in enumerate(stations, 1):
            plates += layout.plates(f"diaphragm {number}", Frame(), x)
        return Structure(
            tuple(plates), tuple(self._supports()), self._places(section), ("deck",), self.surfacing, section
        )

    def _section(self) -> Section:
        row, half = self._row, self._half_width
        deck = Wall("deck", np.array([-half, 0.0]), np.array([half, 0.0]), self.deck_thickness, self.material, "deck")
        centres = (np.arange(row.count) + 0.5) * row.spacing - half
        down = np.array([0.0, -1.0])
        return Section(
            (deck,),
            tuple(
                Placed(self._kind, n, row, deck, np.array([y, 0.0]), down, self.material)
                for n, y in enumerate(centres, 1)
            ),
        )

    def _refuse_tight_diaphragm(self, first: Placed) -> None:
        with within("cutout"):
            traces = [outline.trace()[:, :2] for outline in first.openings(self.diaphragm.cutout)]
            left, lowest = np.concatenate([shapely.get_coordinates(first.solid), *traces]).min(axis=0)
            if left < 0.5 - self._half_width:
                raise InputError(
                    f"is {2 * (first.origin[0] - left):.4g} mm wide, more than model.{self._kind}s.spacing allows"
                )
        if self.diaphragm.depth < self.diaphragm.thickness - lowest:
            raise InputError(
                f"must reach below the {self._kind}s and their cut-outs, which end at {-lowest:.4g} mm", "depth"
            )

    def _supports(self) -> Iterator[Support]:
        half, depth, spring = self._half_width, self.diaphragm.depth, self.diaphragm.spring
        for index, x in enumerate(self.stations):
            for (y0, z0), (y1, z1) in pairwise([(-half, 0), (-half, -depth), (half, -depth), (half, 0)]):
                yield Support(
                    box=((x, y0, z0), (x, y1, z1)),
                    plates=(f"diaphragm {index + 1}",),
                    fix=() if spring else ("uy", "uz"),
                    springs=Springs(uy=spring, uz=spring),
                )
        # The deck plate's edge alone, so that the end is free to rotate.
        yield Support(box=((0, -half, 0), (0, half, 0)), plates=("deck",), fix=("ux",))

    def _places(self, section: Section) -> dict[str, Place]:
        """On the middle stiffener, from the middle bay's first diaphragm. With an even count, the later of the two."""
        stiffener = section.stiffeners[self._row.count // 2]
        x, middle, along = self.stations[self.bays // 2], self.diaphragm_spacing / 2, (1.0, 0.0, 0.0)
        lowest = stiffener.walls[len(stiffener.walls) // 2]
        underside = (x, float(stiffener.origin[0]), float(lowest.end[1]))
        root = (x, float(stiffener.walls[-1].end[0]), 0.0)
        # On the diaphragm's own line three plates cross, and the stress there has no limit. B is a nominal stress,
        # so it is read clear of the weld: one deck thickness from the diaphragm's face.
        beside = self.diaphragm.thickness / 2 + self.deck_thickness
        return {
            "A": Place(underside, middle, lowest.name, along, "bottom" if self.troughs else "mid"),
            "B": Place(root, beside, "deck", along, "mid"),
            "C": Place(root, middle, "deck", along, "mid"),
        } | self._at_the_joints(stiffener, x)

    def _at_the_joints(self, stiffener: Placed, x: float) -> dict[str, Place]:
        """D on a trough's weld to the deck, E at its weld to the diaphragm, F on the cut-out; all on the +y side."""
        places, web, along = {}, stiffener.walls[-1], (1.0, 0.0, 0.0)
        if self.troughs:
            down = unit(web.start - web.end)
            root_face = "top" if upward(np.array([0, down[1], -down[0]]))[1] < 0 else "bottom"
            places["D"] = Place(
                as_point((x, *web.end)),
                self.diaphragm_spacing / 2,
                web.name,
                as_point((0, *down)),
                root_face,
                {"eccentricity": WELD_ECCENTRICITY},
            )

        # Going down from the deck, the weld to the diaphragm stops at the cut-out, or else at the stiffener's foot.
        cutout = self.diaphragm.cutout
        opening = shapely.Polygon(stiffener.openings(cutout)[-1].trace()[:, :2] if cutout.kind != "none" else ())
        walls = [wall for wall in stiffener.walls if max(wall.start[0], wall.end[0]) >= stiffener.origin[0]]
        half = shapely.box(stiffener.origin[0] - 1e-6, -BEYOND_SECTION, BEYOND_SECTION, BEYOND_SECTION)
        welded = [(wall, wall.line.intersection(half).difference(opening.buffer(1e-6))) for wall in walls]
        ends = [(point, wall) for wall, line in welded for point in shapely.get_coordinates(line)]
        end, wall = min(ends, key=lambda item: (item[0][1].round(3), item[0][0]))
        # As B, and for the same reason, E is read one thickness from the diaphragm's face.
        places["E"] = Place(as_point((x, *end)), self.diaphragm.thickness / 2 + wall.thickness, wall.name, along, "mid")
        if not opening.is_empty:
            outline = shapely.get_coordinates(opening)
            outermost = as_point((x, *outline[outline[:, 0].argmax()]))
            keys = {"kind": "edge", "face": None, "compression": UNWELDED_COMPRESSION}
            places["F"] = Place(outermost, 0.0, "diaphragm *", (0.0, 0.0, 1.0), "mid", keys)
        return places
