"""`kind = "bridge_deck"`: longitudinal girders that pass through cross girders."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from ..core import InputError
from ..core.errors import within
from ..core.table import Name, NamedOnce, OneOrMany
from ..core.units import Length
from ..geometry import Girder, Structure
from ..geometry.girders.built import BuiltGirder
from ..geometry.girders.frame import Frame
from ..geometry.girders.girder import build_in_frame
from ..geometry.sections.cutouts import Cutout
from .bays import Bays
from .cross_box import CrossBox, frame_across
from .passing_girders import PassingGirder, cells_of, pierced_plates, refuse_misfits


class GirderAt(Girder):
    """`[[model.girder]]` of a bridge deck: a longitudinal girder of shells, and its position across the bridge."""

    name: Name
    """The name of the girder, with which the names of its plates and its ends start."""
    y: Length = 0.0
    """The global y of the origin of the section's coordinates."""
    z: Length | None = None
    """The global z of the origin of the section's coordinates. Without it, the section's highest point lies on the top
    plate of the first cross girder.
    """
    twin: Name | None = None
    """The name of a second girder, which is the mirror image of this one about y = 0. Without it, there is no second
    girder.
    """


class CrossGirderAt(CrossBox):
    """`[[model.cross_girder]]` of a bridge deck: a type of cross girder, and its positions along the bridge."""

    at: Annotated[tuple[Length, ...], OneOrMany, Field(min_length=1)]
    """The x of the centre of each cross girder of this type. All cross girders are numbered from the least x."""


@dataclass(frozen=True)
class _Crossing:
    """One cross girder."""

    x: float  # of its centre
    key: str  # of its type in the study
    box: CrossBox

    def is_within(self, station: float, margin: float = 0.0) -> bool:
        """Whether a station lies in the cross girder, or within a web's thickness and the margin of it."""
        return abs(station - self.x) <= self.box.width / 2 + self.box.web.thickness + margin


@dataclass(frozen=True)
class _DeckGirder:
    """A girder or its twin, as it has been built."""

    name: str
    table: GirderAt
    frame: Frame
    built: BuiltGirder

    def passing_at(self, x: float) -> PassingGirder:
        """The webs of a cross girder get the cut-outs of the girder's first type of diaphragm."""
        return PassingGirder(
            name=self.name.strip(),
            key=f"girder.{self.table.name}",
            section=self.built.section_at(x),
            frame=self.frame,
            cutout=self.table.diaphragm[0].cutout if self.table.diaphragm else Cutout(),
        )


class BridgeDeck(Bays):
    """`kind = "bridge_deck"`: longitudinal girders that pass through cross girders, all made of shells."""

    girder: Annotated[tuple[GirderAt, ...], Field(min_length=1), NamedOnce]
    """The longitudinal girders. Each must lie within the depth of the cross girders."""
    cross_girder: Annotated[tuple[CrossGirderAt, ...], OneOrMany, Field(min_length=1)]
    """The types of cross girder, each with its positions along x."""

    def build(self) -> Structure:
        """The girders' plates, and then those of each cross girder from the least x."""
        return self.build_numbered_from(1)

    def build_numbered_from(self, first_number: int) -> Structure:
        """As `build`, for a stretch of a longer bridge in which the first cross girder has this number."""
        crossings = self._crossings()
        girders = self._build_girders(crossings)
        plates = [plate for girder in girders for plate in girder.built.plates]
        ends = {name: end for girder in girders for name, end in girder.built.ends.items()}
        sections = {girder.table.name: girder.built.section_at(self.stations[-1] / 2) for girder in girders}

        for number, crossing in enumerate(crossings, first_number):
            box = crossing.box
            passing = [girder.passing_at(crossing.x) for girder in girders]
            refuse_misfits(passing, box)
            frame = frame_across(crossing.x, f"cross girder {number} ")
            with within(crossing.key):
                built = box.build_in_frame(frame, self.material, cells_of(passing))
            plates += pierced_plates(built.plates, frame.prefix, passing)
            ends |= built.ends
            type_name = crossing.key.replace("_", " ")
            sections.setdefault(f"{type_name} at y = {box.deepest_y:g}", built.section_at(box.deepest_y))
        return Structure(tuple(plates), surfacing=self.surfacing, sections=sections, ends=ends)

    def _crossings(self) -> list[_Crossing]:
        """The cross girders from the least x up. Each must lie clear of the others and of the girders' ends."""
        crossings = []
        for index, box in enumerate(self.cross_girder):
            key = "cross_girder" if len(self.cross_girder) == 1 else f"cross_girder.{index}"
            crossings += [_Crossing(x, key, box) for x in box.at]
        crossings.sort(key=lambda crossing: crossing.x)

        start = self.stations[0] - self.overhang
        end = self.stations[-1] + self.overhang
        free_from = start
        for crossing in crossings:
            back_web = crossing.x - crossing.box.width / 2
            front_web = crossing.x + crossing.box.width / 2
            clearance = crossing.box.web.thickness
            if back_web < free_from + clearance or front_web > end - clearance:
                raise InputError(
                    f"the cross girder at x = {crossing.x:g} mm must lie clear of the other cross girders and of the "
                    f"girders' ends, which are at x = {start:g} and {end:g} mm",
                    f"{crossing.key}.at",
                )
            free_from = front_web
        return crossings

    def _build_girders(self, crossings: Sequence[_Crossing]) -> list[_DeckGirder]:
        """Each girder and then its twin. They have no diaphragms of their own within a cross girder."""
        skipped_stations = [x for x in self.stations if any(crossing.is_within(x) for crossing in crossings)]
        self._refuse_crowded_diaphragms([x for x in self.stations if x not in skipped_stations], crossings)

        girders: list[_DeckGirder] = []
        for table in self.girder:
            z = _origin_level(table, crossings)
            names_and_signs = [(table.name, 1.0)]
            if table.twin:
                names_and_signs.append((table.twin, -1.0))
            for name, y_sign in names_and_signs:
                if any(girder.name == name for girder in girders):
                    raise InputError(f"the name '{name}' is used twice", f"girder.{table.name}.twin")
                frame = Frame(origin=(0.0, y_sign * table.y, z), across=(0.0, y_sign, 0.0), prefix=f"{name} ")
                with within(f"girder.{table.name}"):
                    built = build_in_frame(
                        table,
                        stations=self.stations,
                        overhang=self.overhang,
                        frame=frame,
                        material=self.material,
                        skipped_stations=skipped_stations,
                    )
                girders.append(_DeckGirder(name, table, frame, built))
        return girders

    def _refuse_crowded_diaphragms(self, diaphragm_stations: Sequence[float], crossings: Sequence[_Crossing]) -> None:
        """A diaphragm's rings and stiffeners must not reach the web of a cross girder."""
        reach = max((diaphragm.reach() for girder in self.girder for diaphragm in girder.diaphragm), default=0)
        for x in diaphragm_stations:
            for crossing in crossings:
                if crossing.is_within(x, margin=reach):
                    raise InputError(
                        f"a web of this cross girder runs into the girders' diaphragms at x = {x:g} mm; move the "
                        "cross girder, or change diaphragm_spacing",
                        f"{crossing.key}.at",
                    )


def _origin_level(girder: GirderAt, crossings: Sequence[_Crossing]) -> float:
    """The z of the section's origin. Unless it is given, the highest point lies on the first cross girder's top."""
    with within(f"girder.{girder.name}.section"):
        top_y, top_z = girder.section.highest_point()
    if girder.z is not None:
        return girder.z
    return crossings[0].box.levels(girder.y + top_y).top - top_z
