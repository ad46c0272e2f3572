"""`kind = "tower_leg"`: a box of seven cells, from a schedule of its plates. It runs along x, as a girder does.

Its plates have the letters A to H. B, C, E, F and H enclose the four corner cells, which have diaphragms. D and G may
have transverse tees.
"""

from collections.abc import Sequence

import shapely

from ..core import InputError
from ..core.arrays import unit_vectors
from ..core.errors import within
from ..core.limits import Several
from ..core.public_table import PublicTable
from ..core.units import Size
from ..geometry import Girder, Material, Plate, Structure
from ..geometry.girders.diaphragm import DiaphragmType
from ..geometry.girders.frame import Frame
from ..geometry.girders.girder import build_in_frame
from ..geometry.girders.transverse import TransverseTee
from ..geometry.materials import STEEL
from ..geometry.sections.section import Section
from ..geometry.structure import Prismatic
from .bays import even_stations
from .tower_section import QUADRANTS, LegOutline, Mirror, Schedule, leg_section

_CORNER_CELL_LETTERS = ("B", "C", "E", "F", "H")


class LegTees(PublicTable):
    """`[model.tees]` of a tower leg: the transverse tees on plates D and G, which stand between the bays."""

    D: TransverseTee | None = None
    """The tee on each plate D, which points towards the centre of the leg. Without it, plates D have no tees."""
    G: TransverseTee | None = None
    """The tee on each plate G, which points away from the centre of the leg. Without it, plates G have no tees."""

    @property
    def by_letter(self) -> dict[str, TransverseTee]:
        """Those that are given."""
        return {letter: tee for letter, tee in (("D", self.D), ("G", self.G)) if tee}


class TowerLeg(PublicTable):
    """`kind = "tower_leg"`: a tower leg of seven cells, with flats, transverse tees and corner diaphragms."""

    bays: Several
    """The number of equal bays along the leg, which runs along x from x = 0."""
    diaphragm_spacing: Size
    """The length of each bay. Tees and diaphragms stand between the bays, and not at the two ends of the leg."""
    outline: LegOutline
    """The main dimensions of the cross-section."""
    plates: Schedule
    """The thickness and the flat stiffeners of each of the plates A to H."""
    tees: LegTees = LegTees()
    """The transverse tees on plates D and G. Without it, there are none."""
    diaphragm: DiaphragmType | None = None
    """The diaphragm of the corner cell at +y and +z. The other three corner cells have its mirror images. It takes no
    `zones` and no `stiffeners`. Without it, there are no diaphragms.
    """
    material: Material = STEEL
    """The material of every plate that has none of its own. Without it, the material is structural steel."""

    def build(self) -> Structure:
        """The leg, with tees and diaphragms between its bays but not at its two ends.

        The shells have thinned flats, which keep their area. The section check has the flats as they are given.
        """
        stations = even_stations(self.bays, self.diaphragm_spacing)
        try:
            real_section = leg_section(self.outline, self.plates, has_thinned_flats=False)
            shell_section = leg_section(self.outline, self.plates, has_thinned_flats=True)
            real_section.build(self.material)  # only to refuse flats that collide
            girder = Girder(section=shell_section)
            built = build_in_frame(girder, stations=stations, overhang=0.0, frame=Frame(), material=self.material)
        except InputError as error:
            raise InputError(error.message, _schedule_key(error.key)) from None

        section = built.section_at(0.0)
        inner_stations = stations[1:-1]
        tee_plates = self._tee_plates(section, inner_stations)
        diaphragm_plates = self._diaphragm_plates(section, inner_stations)
        spans = {f"{letter} *": stations[-1] for letter in self._unsupported_letters()}
        return Structure(
            (*built.plates, *tee_plates, *diaphragm_plates),
            section=section,
            ends=built.ends,
            girder=Prismatic(real_section, self.material, self.diaphragm_spacing, unsupported=spans),
        )

    def _unsupported_letters(self) -> list[str]:
        """The plates with neither a tee nor a diaphragm on them. They span the whole length."""
        held_letters = list(self.tees.by_letter)
        if self.diaphragm:
            held_letters += _CORNER_CELL_LETTERS
        return [letter for letter in Schedule.model_fields if letter not in held_letters]

    def _tee_plates(self, section: Section, stations: Sequence[float]) -> list[Plate]:
        """The tees on D point towards the leg's centre, and those on G away from it."""
        plates = []
        for wall in section.skin:
            letter = wall.name[0]
            tee = self.tees.by_letter.get(letter)
            if not tee:
                continue
            outward = unit_vectors(wall.start + wall.end)
            away = -outward if letter == "D" else outward
            with within(f"tees.{letter}"):
                for number, x in enumerate(stations, 1):
                    name = f"tee {number} {wall.name}"
                    plates += tee.plates(name, x=x, wall=wall, away=away, stiffeners=section.stiffeners)
        return plates

    def _diaphragm_plates(self, section: Section, stations: Sequence[float]) -> list[Plate]:
        diaphragm = self.diaphragm
        if not diaphragm:
            return []
        if diaphragm.zones or diaphragm.stiffeners:
            key = "diaphragm.zones" if diaphragm.zones else "diaphragm.stiffeners"
            raise InputError("a tower leg's diaphragm takes only holes and cut-outs; remove this key", key)
        plates = []
        for quadrant, mirror in QUADRANTS.items():
            walls = [wall for wall in section.skin if quadrant in wall.name]
            corners = [point for wall in walls for point in (wall.start, wall.end)]
            corner_cell = shapely.MultiPoint(corners).convex_hull.simplify(1e-6)
            with within("diaphragm"):
                layout = _mirrored(diaphragm, mirror).lay_out(section, corner_cell, self.material)
            for number, x in enumerate(stations, 1):
                plates += layout.plates(f"diaphragm {number} {quadrant}", Frame(), x)
        return plates


def _mirrored(diaphragm: DiaphragmType, mirror: Mirror) -> DiaphragmType:
    """A hole with no centre needs no mirroring, since it lies at the centroid of its cell."""
    holes = [
        hole.model_copy(update={"centre": tuple(mirror.image(hole.centre))}) if hole.centre else hole
        for hole in diaphragm.holes
    ]
    return diaphragm.model_copy(update={"holes": tuple(holes)})


def _schedule_key(section_key: str) -> str:
    """The study's key for an error in the section. "section.plate.B +y+z.stiffeners.0" becomes "plates.B"."""
    _, _, plate_name = section_key.partition("plate.")
    return f"plates.{plate_name[0]}" if plate_name else "plates"
