"""A diaphragm in a study: its plate with cut-outs and zones of thickness, its holes and its stiffeners."""

from collections.abc import Sequence
from typing import Annotated, Any, NamedTuple, Self

import shapely
from pydantic import model_validator

from ...core import InputError
from ...core.arrays import point_as_text
from ...core.errors import suggest, within
from ...core.public_table import PublicTable
from ...core.table import Names, OneOrMany
from ...core.units import Count, Interval, Size
from ..materials import Grade, Material
from ..sections.cutouts import Cutout
from ..sections.section import BEYOND_SECTION, CLEARANCE, Section
from .diaphragm_holes import Hole
from .diaphragm_layout import DiaphragmLayout, DiaphragmPiece
from .diaphragm_stiffeners import Stiffeners, stiffener_strips
from .openings import Opening, polygon_of, stiffener_openings

# mm². A zone that covers less of the diaphragm than this lies outside it.
_LEAST_ZONE_AREA = 1


class DiaphragmZone(PublicTable):
    """An entry of a diaphragm's `zones`: a part of the diaphragm plate that has another thickness.

    It is a tooth plate within `depth` of some of the section's plates, or a window in y and z, or what lies in both.
    """

    thickness: Size
    """The thickness of the diaphragm plate within the zone."""
    grade: Grade | None = None
    """The steel grade within the zone, such as "S460". Without it, the zone has the diaphragm's grade."""
    along: Names = ()
    """The names of the section's plates along which the zone runs as a tooth plate. Give it with `depth`."""
    depth: Size | None = None
    """How far the tooth plate reaches into the diaphragm, measured from the mid-planes of the plates in `along`."""
    y: Interval | None = None
    """The least and the greatest y of the zone, in the section's coordinates. Without it, y sets no limit."""
    z: Interval | None = None
    """The least and the greatest z of the zone, in the section's coordinates. Without it, z sets no limit."""

    @model_validator(mode="after")
    def _lies_somewhere(self) -> Self:
        if bool(self.along) != bool(self.depth) or not (self.along or self.y or self.z):
            raise InputError(
                "give `along` with `depth` for a tooth plate, or give `y` or `z` for a rectangular zone", "along"
            )
        return self

    def shape(self, section: Section) -> Any:
        """The zone as a shapely shape in (y, z). It may reach beyond the diaphragm."""
        left, right = self.y or (-BEYOND_SECTION, BEYOND_SECTION)
        bottom, top = self.z or (-BEYOND_SECTION, BEYOND_SECTION)
        window = shapely.box(left, bottom, right, top)
        if not self.depth:
            return window
        plate_names = [wall.group for wall in section.skin]
        for name in self.along:
            if name not in plate_names:
                raise InputError(f"no plate is named '{name}'; {suggest(name, plate_names)}", "along")
        wall_lines = shapely.MultiLineString([wall.line for wall in section.skin if wall.group in self.along])
        tooth_plate = shapely.line_merge(wall_lines).buffer(self.depth, cap_style="square", join_style="mitre")
        return window.intersection(tooth_plate)


class _Obstacle(NamedTuple):
    """Something that the holes and the stiffeners of a diaphragm must keep clear of."""

    description: str  # for errors
    shape: Any  # a shapely shape in (y, z)


class DiaphragmType(PublicTable):
    """`diaphragm`: a type of diaphragm, with its cut-outs and holes. The model decides where it stands."""

    thickness: Size
    """The thickness of the diaphragm plate, outside its zones."""
    grade: Grade | None = None
    """The steel grade of the diaphragm, such as "S355". Without it, the diaphragm has the model's grade."""
    cutout: Cutout = Cutout()
    """The opening where a longitudinal stiffener passes through, for the rows that have no `cutout` of their own. Give
    "none", "cope" or "free", or a table with sizes. Without it, the stiffeners are welded all round.
    """
    zones: Annotated[tuple[DiaphragmZone, ...], OneOrMany] = ()
    """The parts of the diaphragm plate that have another thickness. Where two zones overlap, the later one applies."""
    holes: Annotated[tuple[Hole, ...], OneOrMany] = ()
    """The holes in the diaphragm, such as manholes."""
    stiffeners: Annotated[tuple[Stiffeners, ...], OneOrMany] = ()
    """The flat stiffeners on the diaphragm."""

    def reach(self) -> float:
        """How far its plate, its rings and its stiffeners stand out from its mid-plane at most, in mm."""
        ring_reaches = [hole.ring.width / 2 for hole in self.holes if hole.ring]
        stiffener_reaches = [self.thickness / 2 + row.depth for row in self.stiffeners]
        return max([self.thickness / 2, *ring_reaches, *stiffener_reaches])

    def lay_out(self, section: Section, region: Any, material: Material) -> DiaphragmLayout:
        """Draw the diaphragm in a section. Parts that collide or find no room are refused.

        Args:
            section: The girder's section at the diaphragm.
            region: What the diaphragm fills, as a shapely shape in (y, z).
            material: The steel of all that has no grade of its own.
        """
        with within("cutout"):
            openings = stiffener_openings(section, region, self.cutout)
        obstacles = _obstacles_in(section, openings)
        edges = [opening.outline for opening in openings]
        strips = []
        for index, hole in enumerate(self.holes):
            centre = hole.centre or shapely.get_coordinates(region.centroid)[0]
            edge = hole.edge(centre)
            ring_thickness = hole.ring.thickness if hole.ring else 0
            needed_room = polygon_of(edge).buffer(CLEARANCE + ring_thickness)
            with within(f"holes.{index}"):
                _refuse_misplaced_hole(centre, needed_room, region, obstacles)
            edges.append(edge)
            obstacles.append(_Obstacle(f"hole {index}", needed_room))
            if hole.ring:
                strips += hole.ring.strips(f"ring {index + 1}", edge)

        all_obstacles = shapely.union_all([obstacle.shape for obstacle in obstacles])
        strips += stiffener_strips(self.stiffeners, region, all_obstacles, self.thickness)
        steel = material.graded(self.grade)
        return DiaphragmLayout(self._pieces(section, region, steel), tuple(edges), tuple(strips), steel)

    def _pieces(self, section: Section, region: Any, material: Material) -> tuple[DiaphragmPiece, ...]:
        """Where zones overlap the later one holds, so they are cut from the region from the last to the first."""
        pieces = []
        remaining = region
        for index in reversed(range(len(self.zones))):
            zone = self.zones[index]
            with within(f"zones.{index}"):
                shape = zone.shape(section)
                if shape.intersection(region).area < _LEAST_ZONE_AREA:
                    raise InputError(
                        "lies outside the diaphragm; check its position, which is in the section's coordinates"
                    )
            pieces.append(DiaphragmPiece(remaining.intersection(shape), zone.thickness, material.graded(zone.grade)))
            remaining = remaining.difference(shape)
        return (*pieces, DiaphragmPiece(remaining, self.thickness, material))


class Diaphragm(DiaphragmType):
    """A girder's `diaphragm`: a type of diaphragm that fills the section's closed cells, but not its troughs.

    It takes the keys of a study's `[model.diaphragm]`. Lengths are in mm, or are text with a unit.

    Args:
        thickness: Of its plate.
        grade: Such as "S355". It is the girder's unless it is given.
        cutout: How stiffeners pass through: "none", "cope" or "free", or a dict with the `kind` and its sizes.
        zones: Dicts that give parts of the plate another `thickness`.
        holes: Dicts with a `radius`, or a `width` and a `height`, and perhaps a `centre` (y, z) and a `ring`.
        stiffeners: Dicts for flats that are upright at each `y` or level at each `z`, with `depth` and `thickness`.
        at: The numbers of the stations that get this type, from 1. Without it, the type takes all that are left.
    """

    at: Annotated[tuple[Count, ...], OneOrMany] = ()
    """The numbers of the diaphragms that have this type, counted from 1 at the least x. Without it, this type applies
    to all the diaphragms that no other type names.
    """


def diaphragm_key(index: int, type_count: int) -> str:
    """The study's key of one type of diaphragm. A lone type needs no index."""
    return "diaphragm" if type_count == 1 else f"diaphragm.{index}"


def _obstacles_in(section: Section, openings: Sequence[Opening]) -> list[_Obstacle]:
    obstacles = [_Obstacle(f"'{wall.name}'", wall.solid) for wall in section.skin]
    for stiffener in section.stiffeners:
        obstacles.append(_Obstacle(f"stiffener '{stiffener.name}'", stiffener.solid))
    for opening in openings:
        obstacles.append(_Obstacle(f"the cut-out of '{opening.stiffener.name}'", polygon_of(opening.outline)))
    return obstacles


def _refuse_misplaced_hole(centre: Any, needed_room: Any, region: Any, obstacles: Sequence[_Obstacle]) -> None:
    for obstacle in obstacles:
        if obstacle.shape.intersects(needed_room):
            raise InputError(
                f"the hole at {point_as_text(centre)} runs into {obstacle.description}; move the hole, or make it "
                "smaller"
            )
    if not region.contains(needed_room):
        raise InputError(
            f"the hole at {point_as_text(centre)} is not within the diaphragm; check its centre and its size"
        )
