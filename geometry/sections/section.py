"""A cross-section as straight walls in (y, z), in mm. The shell model, the properties and the drawing all use it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely

from ...core import InputError
from ...core.arrays import Floats, Ints, unit_vectors
from ..materials import Material
from ..plates.outline import TOLERANCE, Outline
from ..plates.plate import Plate
from ..plates.points import merge_points
from .cutouts import Cutout
from .stiffeners import Stiffener, Trough

# mm of air that must be left between parts that are not welded together.
CLEARANCE = 1.0
# mm. It is farther than any section reaches, so a line or a box of this size has no end within the section.
BEYOND_SECTION = 1e6


@dataclass(frozen=True, eq=False)
class Wall:
    """A straight piece of a cross-section's mid-line. It is a flat strip along the girder."""

    name: str
    start: Floats  # (y, z)
    end: Floats
    thickness: float
    material: Material
    group: str  # the name of the plate, or of the row of stiffeners, that it belongs to
    number: int = 0  # the number of its stiffener in the row, from 1; 0 if it belongs to a plate
    distance: float = 0.0  # along its plate, from the plate's start to the wall's start
    is_trough: bool = False  # whether it belongs to a trough

    @property
    def length(self) -> float:
        """From `start` to `end`, in mm."""
        return float(np.linalg.norm(self.end - self.start))

    @cached_property
    def line(self) -> Any:
        """The mid-line, as a shapely line."""
        return shapely.LineString([self.start, self.end])

    @cached_property
    def solid(self) -> Any:
        """The wall with its thickness, as a shapely rectangle."""
        return self.line.buffer(self.thickness / 2, cap_style="flat")


@dataclass(frozen=True, eq=False)
class PlacedStiffener:
    """A stiffener on its plate."""

    group: str  # the name of its row
    number: int  # in the row, from 1
    shape: Stiffener
    host: Wall  # the wall that it is welded to
    origin: Floats  # (y, z) of its centre, on the host's mid-plane
    away: Floats  # (2,), the host's unit normal on the stiffener's side
    material: Material
    cutout: Cutout | None = None  # None if it takes the diaphragm's
    key: str = ""  # the study's key of its row, for errors

    @property
    def name(self) -> str:
        """Such as "deck trough 3"."""
        return f"{self.group} {self.number}"

    def at(self, point: Floats) -> Floats:
        """The section's (y, z) of a point (u, v). u runs along the host from `origin`, and v runs away from it."""
        along_host = unit_vectors(self.host.end - self.host.start)
        return self.origin + point[0] * along_host + point[1] * self.away

    @cached_property
    def walls(self) -> tuple[Wall, ...]:
        """The stiffener's webs, corners and flange, in the section's coordinates."""
        return tuple(
            Wall(
                name=f"{self.name} {strip.name}".strip(),
                start=self.at(strip.start),
                end=self.at(strip.end),
                thickness=strip.thickness,
                material=self.material,
                group=self.group,
                number=self.number,
                is_trough=isinstance(self.shape, Trough),
            )
            for strip in self.shape.strips(self.host.thickness)
        )

    @cached_property
    def solid(self) -> Any:
        """The room that the stiffener takes, as a shapely shape. It includes the inside of a trough."""
        steel = shapely.union_all([wall.solid for wall in self.walls])
        return steel.convex_hull if isinstance(self.shape, Trough) else steel

    def openings(self, default: Cutout) -> list[Outline]:
        """What a diaphragm leaves out for this stiffener, with points (y, z, 0).

        Args:
            default: The diaphragm's cut-out. It is used unless the stiffener's row has one.
        """
        cutout = self.cutout or default
        outlines = cutout.openings(self.shape, self.host.thickness)
        return [outline.moved(lambda point: (*self.at(point), 0)) for outline in outlines]


@dataclass(frozen=True, eq=False)
class Section:
    """A cross-section with its stiffeners in their places."""

    skin: tuple[Wall, ...]  # the walls of its plates, inner ones too, without the stiffeners
    stiffeners: tuple[PlacedStiffener, ...] = ()
    points: Mapping[str, Floats] = field(default_factory=dict)  # (y, z) of the study's named points

    @cached_property
    def walls(self) -> tuple[Wall, ...]:
        """The walls of the skin, and then those of each stiffener."""
        return self.skin + tuple(wall for stiffener in self.stiffeners for wall in stiffener.walls)

    @cached_property
    def cells(self) -> Any:
        """All that the skin encloses, as a shapely shape. It is empty for an open section."""
        graph = wall_graph(self.skin)
        lines: Any = shapely.linestrings(graph.nodes[graph.pieces])
        cells = shapely.get_parts(shapely.polygonize(lines))
        return shapely.union_all(cells).simplify(1e-6)

    def refuse_collisions(self) -> None:
        """Raise an InputError if a stiffener comes within `CLEARANCE` of anything but the wall that it stands on."""
        obstacles = (*self.stiffeners, *self.skin)
        tree = shapely.STRtree([obstacle.solid for obstacle in obstacles])
        for stiffener in self.stiffeners:
            for index in sorted(tree.query(stiffener.solid, "dwithin", CLEARANCE)):
                obstacle = obstacles[index]
                if obstacle not in (stiffener, stiffener.host):
                    raise InputError(
                        f"stiffener '{stiffener.name}' collides with '{obstacle.name}'; move the stiffener, or make "
                        "it smaller",
                        stiffener.key,
                    )


class WallGraph(NamedTuple):
    """Walls that are cut into pieces at every junction."""

    nodes: Floats  # (n, 2): the (y, z) of each end and junction
    pieces: Ints  # (k, 2): the two nodes of each piece
    wall_indices: Ints  # (k,): the wall that each piece was cut from


def wall_graph(walls: Sequence[Wall]) -> WallGraph:
    """Cut the walls wherever they meet or cross. The pieces come wall by wall, from each wall's start to its end."""
    lines = np.array([wall.line for wall in walls])
    first, second = shapely.STRtree(lines).query(lines, "crosses")
    crossings = shapely.get_coordinates(shapely.intersection(lines[first], lines[second]))
    starts = [wall.start for wall in walls]
    ends = [wall.end for wall in walls]
    nodes, _ = merge_points(np.concatenate([starts, ends, crossings]))

    # List each pair of a wall and a node on it. Sort the pairs by wall, and then by distance along the wall.
    points: Any = shapely.points(nodes)
    wall_indices, node_indices = shapely.STRtree(points).query(lines, "dwithin", 3 * TOLERANCE)
    distances = shapely.line_locate_point(lines[wall_indices], points[node_indices])
    order = np.lexsort((distances, wall_indices))
    wall_indices = wall_indices[order]
    node_indices = node_indices[order]

    # Two nodes that follow each other on the same wall are the ends of a piece.
    neighbours = np.column_stack([node_indices[:-1], node_indices[1:]])
    is_on_one_wall = wall_indices[:-1] == wall_indices[1:]
    return WallGraph(nodes, neighbours[is_on_one_wall], wall_indices[:-1][is_on_one_wall])


def prismatic_section(plates: Sequence[Plate]) -> Section | None:
    """The cross-section of plates that are all rectangles over one stretch of x, or None if they are not.

    Plates that stand square to x are diaphragms, and are left out.
    """
    lengthwise_plates = [plate for plate in plates if _normal_along_x(plate) < 1 - 1e-9]
    if not lengthwise_plates:
        return None
    stretch = lengthwise_plates[0].bounds[:, 0]
    walls = []
    for plate in lengthwise_plates:
        rectangle = plate.shape.envelope
        is_strip = _normal_along_x(plate) < 1e-9 and plate.shape.area > (1 - 1e-9) * rectangle.area
        if not is_strip or abs(plate.bounds[:, 0] - stretch).max() > TOLERANCE:
            return None
        corner, opposite_corner = plate.lift(shapely.get_coordinates(rectangle)[[0, 2]])
        wall = Wall(
            name=plate.name,
            start=corner[1:],
            end=opposite_corner[1:],
            thickness=plate.thickness,
            material=plate.material,
            group=plate.name,
        )
        walls.append(wall)
    return Section(tuple(walls))


def _normal_along_x(plate: Plate) -> float:
    """It is 0 for a plate that runs along x, and 1 for one that stands square to x."""
    _, _, normal = plate.axes
    return abs(normal[0])
