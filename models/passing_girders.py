"""Where girders pass through a cross girder: whether they fit, and what the cross girder leaves out for them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import shapely

from ..core import InputError
from ..core.errors import within
from ..geometry import Outline, Plate
from ..geometry.girders.frame import Frame
from ..geometry.girders.openings import stiffener_openings
from ..geometry.plates.outline import TOLERANCE
from ..geometry.sections.cutouts import Cutout
from ..geometry.sections.section import BEYOND_SECTION, CLEARANCE, Section
from .cross_box import WEBS, CrossBox

# mm. A hole reaches so far beyond the plate that it is cut from, so that it leaves no sliver at the edge.
_OVERRUN = 10
# mm. Two lengths that only touch are each made so much longer, so that they join.
_JOINING = 1e-6


@dataclass(frozen=True)
class PassingGirder:
    """One girder where it meets a cross girder."""

    name: str
    key: str  # in the study
    section: Section
    frame: Frame
    cutout: Cutout  # in the cross girder's webs, for the stiffeners that have none of their own

    def in_place(self, shape: Any) -> Any:
        """A shapely shape in the section's (y, z), moved to the global (y, z). A twin is mirrored."""
        _, y_sign, _ = self.frame.across
        _, origin_y, origin_z = self.frame.origin
        return shapely.transform(shape, lambda points: points * [y_sign, 1] + [origin_y, origin_z])

    @property
    def solid(self) -> Any:
        """Its steel and all that this encloses, as a shapely shape in the global (y, z)."""
        steel = [wall.solid for wall in self.section.walls]
        return self.in_place(shapely.union_all([self.section.cells, *steel]))


def cells_of(girders: Sequence[PassingGirder]) -> Any:
    """The closed cells of all the girders, as one shapely shape in the global (y, z)."""
    return shapely.union_all([girder.in_place(girder.section.cells) for girder in girders])


def refuse_misfits(girders: Sequence[PassingGirder], box: CrossBox) -> None:
    """Raise an InputError if girders collide, stand outside the cross girder, or only just miss one of its flanges."""
    for first, second in combinations(girders, 2):
        if first.solid.distance(second.solid) < CLEARANCE:
            raise InputError(f"girder '{second.name}' collides with girder '{first.name}'", f"{second.key}.y")

    elevation = box.elevation
    room = elevation.buffer(TOLERANCE, join_style="mitre")
    thickest_flange = max(box.top.thickness, box.bottom.thickness)
    for girder in girders:
        for wall in girder.section.walls:
            line = girder.in_place(wall.line)
            if not room.contains(line):
                raise InputError(
                    f"'{wall.name}' of girder '{girder.name}' stands outside the cross girder; a girder must lie "
                    "within its depth, with the same crossfall",
                    girder.key,
                )
            end_gaps = shapely.distance(elevation.boundary, shapely.points(shapely.get_coordinates(line)))
            touching_gap = (wall.thickness + thickest_flange) / 2
            if ((end_gaps > TOLERANCE) & (end_gaps < touching_gap)).all():
                raise InputError(
                    f"'{wall.name}' of girder '{girder.name}' lies {end_gaps.max():.3g} mm from the cross girder's "
                    "flange; put it in the plane of that flange, or move it clear of the flange",
                    girder.key,
                )


def pierced_plates(plates: Sequence[Plate], prefix: str, girders: Sequence[PassingGirder]) -> list[Plate]:
    """A cross girder's plates, less what the girders take.

    The girders run through unbroken. The cross girder's webs go on inside them as their diaphragms. All its other
    plates stop at the girders' skin.

    Args:
        plates: Of the whole cross girder.
        prefix: What their names start with.
        girders: Those that pass through it.
    """
    openings = [outline for girder in girders for outline in _stiffener_openings_at_x_zero(girder)]
    cells = cells_of(girders)
    skin = shapely.MultiLineString([girder.in_place(wall.line) for girder in girders for wall in girder.section.skin])
    remaining_plates = []
    for plate in plates:
        _, _, normal = plate.axes
        if plate.name.removeprefix(prefix) in WEBS:
            holes = [_moved_to(opening, plate.origin[0]) for opening in openings]
        elif abs(normal[0]) > 1e-9:
            holes = _holes_seen_along_x(plate, cells)
        else:
            holes = _holes_in_plate_along_x(plate, cells, skin)
        remaining = plate.less(holes)
        if remaining:
            remaining_plates.append(remaining)
    return remaining_plates


def _stiffener_openings_at_x_zero(girder: PassingGirder) -> list[Outline]:
    everywhere = shapely.box(-BEYOND_SECTION, -BEYOND_SECTION, BEYOND_SECTION, BEYOND_SECTION)
    with within(f"{girder.key}.diaphragm.cutout"):
        openings = stiffener_openings(girder.section, everywhere, girder.cutout)
    return [opening.outline.moved(lambda point: girder.frame.at(0, point)) for opening in openings]


def _moved_to(outline: Outline, x: float) -> Outline:
    return outline.moved(lambda point: (x, point[1], point[2]))


def _holes_seen_along_x(plate: Plate, cells: Any) -> list[Outline]:
    """For a plate that does not run along x: the girders' cells, projected along x onto its plane."""
    _, _, normal = plate.axes
    (_, least_y, least_z), (_, greatest_y, greatest_z) = plate.bounds
    window = shapely.box(least_y - _OVERRUN, least_z - _OVERRUN, greatest_y + _OVERRUN, greatest_z + _OVERRUN)
    holes = []
    for part in shapely.get_parts(cells.intersection(window)):
        if part.area > 1:
            corners = shapely.get_coordinates(part.exterior)[:-1]
            xs = plate.origin[0] - (corners - plate.origin[1:]) @ normal[1:] / normal[0]
            holes.append(Outline.polygon(np.column_stack([xs, corners])))
    return holes


def _holes_in_plate_along_x(plate: Plate, cells: Any, skin: Any) -> list[Outline]:
    """A plate that runs along x is a line in (y, z). It loses what lies inside the girders, or along their skin."""
    _, _, (_, normal_y, normal_z) = plate.axes
    origin = plate.origin[1:]
    direction = np.array([normal_z, -normal_y])
    reach = np.ptp(plate.points[:, 1:] @ direction) + _OVERRUN
    line = shapely.LineString([origin - reach * direction, origin + reach * direction])
    inside_cells = [shapely.get_coordinates(part) for part in shapely.get_parts(cells.intersection(line))]

    wall_ends = shapely.get_coordinates(skin).reshape(-1, 2, 2)
    is_in_plane = (abs((wall_ends - origin) @ np.array([normal_y, normal_z])) < TOLERANCE).all(axis=1)
    lost_lengths = [points for points in (*inside_cells, *wall_ends[is_in_plane]) if len(points)]

    back = plate.bounds[0, 0] - _OVERRUN
    front = plate.bounds[1, 0] + _OVERRUN
    holes = []
    for distances in _joined([(points - origin) @ direction for points in lost_lengths]):
        start, end = origin + np.outer(distances, direction)
        holes.append(Outline.polygon([(back, *start), (front, *start), (front, *end), (back, *end)]))
    return holes


def _joined(lengths: Sequence[Any]) -> list[tuple[float, float]]:
    """The union of lengths on one line, without any shorter than 1 mm. Each is given by the distances of its points."""
    # Shapely joins areas more surely than lines, so each length becomes a box that is 1 mm high.
    boxes = [shapely.box(distances.min() - _JOINING, 0, distances.max() + _JOINING, 1) for distances in lengths]
    joined_lengths = []
    for part in shapely.get_parts(shapely.union_all(boxes)):
        if part.area > 1:
            start, _, end, _ = part.bounds
            joined_lengths.append((start, end))
    return joined_lengths
