"""`kind = "orthotropic_deck"`: a deck plate on troughs or flats, over a row of diaphragms.

x is 0 at the first diaphragm, y is 0 at mid-width, and z is 0 in the deck plate's mid-plane.
"""

from itertools import pairwise
from typing import Self

import numpy as np
import shapely
from pydantic import model_validator

from ..core import InputError
from ..core.errors import within
from ..core.limits import Several
from ..core.public_table import PublicTable
from ..core.units import Size, SizeOrZero, Stiffness
from ..geometry import Material, Place, Plate, Structure, Support
from ..geometry.girders.diaphragm import DiaphragmType
from ..geometry.girders.frame import Frame
from ..geometry.girders.loft import extrude
from ..geometry.girders.zones import Zone
from ..geometry.materials import STEEL
from ..geometry.sections.section import PlacedStiffener, Section, Wall
from ..geometry.sections.stiffeners import Flat, Trough
from ..geometry.structure import Springs
from .bays import even_stations
from .orthotropic_places import StiffenerBay

# mm of diaphragm that must be left beside the outermost stiffener and its cut-out.
_LEAST_BESIDE_CUTOUT = 0.5


class _Row(PublicTable):
    """Equal stiffeners, evenly spaced under the deck."""

    count: Several
    """The number of stiffeners across the deck. The deck is `count` times `spacing` wide, and is centred on y = 0."""
    spacing: Size
    """The distance between the centres of neighbouring stiffeners."""
    zones: tuple[Zone, ...] = ()
    """The zones in which the stiffeners have another thickness or grade. A zone may name the plate "deck" instead."""


class DeckTroughs(Trough, _Row):
    """`[model.troughs]`: the equal, evenly spaced troughs under an orthotropic deck."""


class DeckFlats(Flat, _Row):
    """`[model.flats]`: the equal, evenly spaced flat stiffeners under an orthotropic deck."""


class DeckDiaphragm(DiaphragmType):
    """`[model.diaphragm]` of an orthotropic deck: a rectangular plate that is supported on three edges."""

    depth: Size
    """The depth of the diaphragm, from the mid-plane of the deck plate down to its bottom edge."""
    spring: Stiffness | None = None
    """The total stiffness of the support along each side and along the bottom of a diaphragm, both in y and in z.
    Without it, these edges are fixed in y and z.
    """


class OrthotropicDeck(PublicTable):
    """`kind = "orthotropic_deck"`: a deck plate on troughs or flats, continuous over diaphragms."""

    bays: Several
    """The number of equal bays along x. A bay is the length between two neighbouring diaphragms."""
    diaphragm_spacing: Size
    """The length of each bay. The first diaphragm stands at x = 0."""
    deck_thickness: Size
    """The thickness of the deck plate, whose mid-plane lies at z = 0."""
    surfacing: SizeOrZero = 0.0
    """The length by which a wheel's contact patch grows on every side, for the spread of load through the surfacing."""
    troughs: DeckTroughs | None = None
    """The troughs under the deck plate. Give either `troughs` or `flats`."""
    flats: DeckFlats | None = None
    """The flat stiffeners under the deck plate. Give either `troughs` or `flats`."""
    diaphragm: DeckDiaphragm
    """The diaphragm that stands at both ends of every bay."""
    material: Material = STEEL
    """The material of every plate that has none of its own. Without it, the material is structural steel."""

    @model_validator(mode="after")
    def _stiffeners_fit(self) -> Self:
        if (self.troughs is None) == (self.flats is None):
            raise InputError("give either troughs or flats", "troughs")
        row = self._row
        thickest = max([row.thickness, *(zone.changed_thickness(row.thickness) for zone in row.zones)])
        if self.troughs:
            for key, width in (("top_width", self.troughs.top_width), ("bottom_width", self.troughs.bottom_width)):
                if width + thickest >= row.spacing:
                    raise InputError(
                        f"the troughs overlap: {width:g} mm plus their thickness ({thickest:g} mm) must be "
                        f"less than model.troughs.spacing ({row.spacing:g} mm)",
                        f"troughs.{key}",
                    )
        if thickest >= row.spacing:
            raise InputError(f"must be more than the thickness ({thickest:g} mm)", f"{self._row_key}.spacing")
        if self.diaphragm_spacing <= 2 * self.diaphragm.reach():
            raise InputError(
                f"leaves no room between the diaphragms; it must be more than {2 * self.diaphragm.reach():g} mm",
                "diaphragm_spacing",
            )
        return self

    @property
    def _row(self) -> DeckTroughs | DeckFlats:
        row = self.troughs or self.flats
        assert row
        return row

    @property
    def _row_key(self) -> str:
        return "troughs" if self.troughs else "flats"

    @property
    def _row_name(self) -> str:
        """What the names of the stiffeners' plates start with."""
        return "trough" if self.troughs else "flat"

    @property
    def _stations(self) -> list[float]:
        return even_stations(self.bays, self.diaphragm_spacing)

    @property
    def _half_width(self) -> float:
        return self._row.count * self._row.spacing / 2

    def build(self) -> Structure:
        """The deck plate, its stiffeners and its diaphragms, with their supports and the places A to F."""
        section = self._section()
        plates = self._deck_and_stiffener_plates(section) + self._diaphragm_plates(section)
        return Structure(
            tuple(plates),
            supports=self._supports(),
            places=self._places(section),
            roadway=("deck",),
            surfacing=self.surfacing,
            section=section,
        )

    def _section(self) -> Section:
        row = self._row
        deck = Wall(
            name="deck",
            start=np.array([-self._half_width, 0.0]),
            end=np.array([self._half_width, 0.0]),
            thickness=self.deck_thickness,
            material=self.material,
            group="deck",
        )
        centres = (np.arange(row.count) + 0.5) * row.spacing - self._half_width
        stiffeners = tuple(
            PlacedStiffener(
                group=self._row_name,
                number=number,
                shape=row,
                host=deck,
                origin=np.array([y, 0.0]),
                away=np.array([0.0, -1.0]),
                material=self.material,
            )
            for number, y in enumerate(centres, 1)
        )
        return Section((deck,), stiffeners)

    def _deck_and_stiffener_plates(self, section: Section) -> list[Plate]:
        """A zone that names no plates applies to the stiffeners."""
        zones = {
            f"zones.{index}": zone.model_copy(update={"plates": zone.plates or (self._row_name,)})
            for index, zone in enumerate(self._row.zones)
        }
        with within(self._row_key):
            return extrude(section, self._stations[-1], zones, self._stations)

    def _diaphragm_plates(self, section: Section) -> list[Plate]:
        region = shapely.box(-self._half_width, -self.diaphragm.depth, self._half_width, 0)
        with within("diaphragm"):
            self._refuse_tight_diaphragm(section.stiffeners[0])
            layout = self.diaphragm.lay_out(section, region, self.material)
        plates = []
        for number, x in enumerate(self._stations, 1):
            plates += layout.plates(f"diaphragm {number}", Frame(), x)
        return plates

    def _refuse_tight_diaphragm(self, first_stiffener: PlacedStiffener) -> None:
        """The diaphragm must reach beyond the stiffener at the least y and its cut-out, both sideways and down."""
        with within("cutout"):
            opening_points = [outline.trace()[:, :2] for outline in first_stiffener.openings(self.diaphragm.cutout)]
            all_points = np.concatenate([shapely.get_coordinates(first_stiffener.solid), *opening_points])
            least_y, lowest_z = all_points.min(axis=0)
            if least_y < _LEAST_BESIDE_CUTOUT - self._half_width:
                width = 2 * (first_stiffener.origin[0] - least_y)
                raise InputError(f"is {width:.4g} mm wide, more than model.{self._row_key}.spacing allows")
        if self.diaphragm.depth < self.diaphragm.thickness - lowest_z:
            raise InputError(
                f"must reach below the {self._row_key} and their cut-outs, which end at {-lowest_z:.4g} mm", "depth"
            )

    def _supports(self) -> tuple[Support, ...]:
        """Each diaphragm's sides and bottom are held in y and z. The deck plate's edge at x = 0 is held in x."""
        left = -self._half_width
        right = self._half_width
        bottom = -self.diaphragm.depth
        spring = self.diaphragm.spring
        corners = [(left, 0), (left, bottom), (right, bottom), (right, 0)]
        supports = [
            Support(
                box=((x, *edge_start), (x, *edge_end)),
                plates=(f"diaphragm {number}",),
                fix=() if spring else ("uy", "uz"),
                springs=Springs(uy=spring, uz=spring),
            )
            for number, x in enumerate(self._stations, 1)
            for edge_start, edge_end in pairwise(corners)
        ]
        # The stiffeners are not held there, so that the end is free to rotate.
        deck_edge = Support(box=((0, left, 0), (0, right, 0)), plates=("deck",), fix=("ux",))
        return (*supports, deck_edge)

    def _places(self, section: Section) -> dict[str, Place]:
        """They lie on the middle stiffener in the middle bay. Of an even count, that is the later of the two."""
        stiffener = section.stiffeners[self._row.count // 2]
        x = self._stations[self.bays // 2]
        return StiffenerBay(stiffener, self.diaphragm, x, self.diaphragm_spacing).places()
