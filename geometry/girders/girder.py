"""A straight girder of one cross-section, over a row of diaphragms."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Annotated, Self

from pydantic import model_validator

from ...core import InputError, Table
from ...core.errors import within
from ...core.public_table import PublicTable
from ...core.table import OneOrMany
from ...core.units import Length, SizeOrZero
from ...core.validation import read_table
from ..materials import STEEL, Material
from ..plates.plate import Plate
from ..sections.section import Section
from ..sections.tables import CrossSection
from ..structure import Prismatic, Structure
from .built import BuiltGirder, girder_end, with_changes
from .diaphragm import Diaphragm, diaphragm_key
from .diaphragm_layout import DiaphragmLayout
from .frame import Frame
from .loft import loft
from .zones import NARROWEST, Stretch, Zone

# mm. A shorter overhang would be a sliver of plate.
_SHORTEST_OVERHANG = 10 * NARROWEST
# mm. The bays between evenly spaced stations differ by less than this.
_ROUNDING = 1e-9


def refuse_short_overhang(overhang: float) -> None:
    """Raise an InputError if an overhang, in mm, is neither 0 nor long enough to be a plate."""
    if 0 < overhang < _SHORTEST_OVERHANG:
        raise InputError(f"must be 0 or at least {_SHORTEST_OVERHANG:g} mm", "overhang")


class _StructureArguments(Table):
    """The arguments of `Girder.build_structure`. They are checked as the keys of a study are."""

    stations: tuple[Length, ...]
    overhang: SizeOrZero
    surfacing: SizeOrZero
    material: Material

    @model_validator(mode="after")
    def _has_a_length(self) -> Self:
        if len(self.stations) < 2:
            raise InputError("give at least two stations: the first and the last", "stations")
        for before, station in pairwise(self.stations):
            if station <= before:
                raise InputError(f"must be in increasing order, but {station:g} mm follows {before:g} mm", "stations")
        refuse_short_overhang(self.overhang)
        return self


class Girder(PublicTable):
    """A straight girder: its cross-section, its types of diaphragm and its zones. `build_structure` gives it a length.

    Args:
        section: The cross-section.
        diaphragm: One type of diaphragm, or several. With none, the girder has no diaphragms.
        zones: Dicts with the keys of a study's `[[model.zones]]`. Each gives some plates another thickness.

    Example:
        girder = Girder(section=section, diaphragm=Diaphragm(thickness=12, cutout="cope"))
        structure = girder.build_structure([0, 3000, 7000, 10000])
    """

    section: CrossSection
    """The cross-section of the girder, with its plates and longitudinal stiffeners."""
    diaphragm: Annotated[tuple[Diaphragm, ...], OneOrMany] = ()
    """One type of diaphragm, or several types that each name their diaphragms by `at`. Without it, the girder has no
    diaphragms.
    """
    zones: Annotated[tuple[Zone, ...], OneOrMany] = ()
    """The zones in which some plates or stiffeners have another thickness or grade. Zones must not overlap."""

    def build_structure(
        self, stations: Sequence[float], *, overhang: float = 0.0, surfacing: float = 0.0, material: Material = STEEL
    ) -> Structure:
        """Build the girder along x.

        Args:
            stations: The x of the diaphragms in mm. There must be at least two, and they must rise.
            overhang: How far the girder runs on beyond the first and the last station, in mm.
            surfacing: By how much a wheel's patch grows on every side, in mm.
            material: The steel of all that has no grade of its own.

        Returns:
            The plates, the ends `start` and `end`, the section at mid-length, and what a section check needs.
            The structure has no supports.

        Raises:
            InputError: If the girder cannot be made, as when a hole runs into a stiffener.
        """
        given = {"stations": stations, "overhang": overhang, "surfacing": surfacing, "material": material}
        checked: _StructureArguments = read_table(_StructureArguments, given, "")
        stations = checked.stations
        material = checked.material
        built = build_in_frame(self, stations=stations, overhang=checked.overhang, frame=Frame(), material=material)
        weaker_stretches = _weaker_stretches(built) if self.zones else ()
        return Structure(
            built.plates,
            surfacing=checked.surfacing,
            section=built.section_at((stations[0] + stations[-1]) / 2),
            ends=built.ends,
            girder=Prismatic(self.section, material, _widest_spacing(self.diaphragm, stations), weaker_stretches),
        )


def build_in_frame(
    girder: Girder,
    *,
    stations: Sequence[float],
    overhang: float,
    frame: Frame,
    material: Material,
    skipped_stations: Sequence[float] = (),
) -> BuiltGirder:
    """Build a girder that is one part of a larger model. Its plates come first, and then its diaphragms.

    Args:
        girder: Its section, diaphragms and zones.
        stations: Of the diaphragms, in mm and rising.
        overhang: How far the girder runs on beyond the first and the last station, in mm.
        frame: Where the girder lies in space.
        material: The steel of all that has no grade of its own.
        skipped_stations: Those that get no diaphragm, since something else stands there. They keep their numbers.
    """
    start = stations[0] - overhang
    end = stations[-1] + overhang
    # The girder is cut into segments wherever a row of stiffeners starts or stops.
    segment_ends = with_changes([start, end], girder.section.changes())
    section_by_segment: dict[int, Section] = {}

    def section_at(station: float) -> Section:
        """A station between two segments belongs to the earlier one."""
        segment = bisect_left(segment_ends[1:-1], station)
        if segment not in section_by_segment:
            middle = (segment_ends[segment] + segment_ends[segment + 1]) / 2
            with within("section"):
                section_by_segment[segment] = girder.section.build(material, middle)
        return section_by_segment[segment]

    plates = loft(
        stations=segment_ends,
        section_at=lambda station, inside: section_at(inside),
        frame=frame,
        zones={f"zones.{index}": zone for index, zone in enumerate(girder.zones)},
        diaphragm_stations=stations,
    )
    plates += _diaphragm_plates(
        girder.diaphragm,
        stations=stations,
        skipped_stations=skipped_stations,
        section_at=section_at,
        frame=frame,
        material=material,
    )
    ends = {
        f"{frame.prefix}start": girder_end(section_at(start), frame, start, outward=-1),
        f"{frame.prefix}end": girder_end(section_at(end), frame, end, outward=1),
    }
    return BuiltGirder(tuple(plates), ends, section_at)


def _diaphragm_plates(
    types: Sequence[Diaphragm],
    *,
    stations: Sequence[float],
    skipped_stations: Sequence[float],
    section_at: Callable[[float], Section],
    frame: Frame,
    material: Material,
) -> list[Plate]:
    """A layout takes time, so each type is laid out only once in each section."""
    layouts: dict[tuple[int, Section], DiaphragmLayout] = {}
    plates = []
    for number, type_index in _type_index_by_number(types, len(stations)).items():
        station = stations[number - 1]
        if station in skipped_stations:
            continue
        diaphragm = types[type_index]
        section = section_at(station)
        with within(diaphragm_key(type_index, len(types))):
            if section.cells.is_empty:
                raise InputError(
                    "the section has no closed cell for a diaphragm to fill; close the section, or remove the diaphragm"
                )
            shorter_bay = min(abs(other - station) for other in stations if other != station)
            if 2 * diaphragm.reach() >= shorter_bay - _ROUNDING:
                raise InputError(
                    f"reaches the next diaphragm: with its rings and stiffeners it stands out {diaphragm.reach():g} "
                    f"mm, and the bay is only {shorter_bay:g} mm long"
                )
            if (type_index, section) not in layouts:
                layouts[type_index, section] = diaphragm.lay_out(section, section.cells, material)
        plates += layouts[type_index, section].plates(f"diaphragm {number}", frame, station)
    return plates


def _type_index_by_number(types: Sequence[Diaphragm], station_count: int) -> dict[int, int]:
    """The type of each diaphragm, in the order of their numbers. A station that no type takes has no entry.

    The types that name their stations by `at` choose first. A type without `at` takes the rest.
    """
    with_numbers = [index for index, diaphragm in enumerate(types) if diaphragm.at]
    without_numbers = [index for index, diaphragm in enumerate(types) if not diaphragm.at]
    type_index_by_number: dict[int, int] = {}
    for type_index in with_numbers + without_numbers:
        free_numbers = set(range(1, station_count + 1)) - set(type_index_by_number)
        numbers = set(types[type_index].at) or free_numbers
        if not free_numbers or not numbers <= free_numbers:
            raise InputError(
                f"there are {station_count} diaphragms, and each takes only one type; give numbers from 1 to "
                f"{station_count}, name each number once, and leave `at` out of at most one type",
                f"diaphragm.{type_index}.at",
            )
        type_index_by_number |= dict.fromkeys(numbers, type_index)
    return dict(sorted(type_index_by_number.items()))


def _widest_spacing(types: Sequence[Diaphragm], stations: Sequence[float]) -> float:
    """The longest length between diaphragms in mm, or 0 with none. The first and the last station count as held."""
    if not types:
        return 0.0
    diaphragm_stations = [stations[number - 1] for number in _type_index_by_number(types, len(stations))]
    held_stations = sorted({stations[0], stations[-1], *diaphragm_stations})
    return max(end - start for start, end in pairwise(held_stations))


def _weaker_stretches(built: BuiltGirder) -> tuple[tuple[float, float], ...]:
    """The stretches of x in which a zone makes a plate thinner than the section has it, or gives it another grade."""
    stretches = set()
    for plate in built.plates:
        stretch = Stretch(*plate.bounds[:, 0].tolist())
        walls = [wall for wall in built.section_at(stretch.middle).walls if wall.name == plate.name]
        if not walls:  # it is a part of a diaphragm
            continue
        if plate.thickness < walls[0].thickness or plate.material != walls[0].material:
            stretches.add((stretch.start, stretch.end))
    return tuple(sorted(stretches))
