"""A cross-section as straight walls in (y, z). It feeds the shell model, the properties and the drawing alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ...core import InputError
from ...core.arrays import Floats, unit
from ..materials import Material
from ..plates.outline import TOLERANCE, Outline
from ..plates.plate import Plate
from ..plates.points import merge_points
from .cutouts import Cutout
from .stiffeners import Stiffener, Trough

# mm of air that must be left between parts that are not welded together.
CLEARANCE = 1.0


@dataclass(frozen=True, eq=False)
class Wall:
    """One flat strip, by its mid-plane."""

    name: str
    start: Floats  # (2,)
    end: Floats
    thickness: float
    material: Material
    group: str  # the plate, or the row of stiffeners, that it belongs to
    number: int = 0  # of its stiffener in the row; 0 for a plate
    distance: float = 0.0  # from its plate's start to its own
    trough: bool = False

    @property
    def length(self) -> float:
        return float(np.linalg.norm(self.end - self.start))

    @cached_property
    def line(self) -> Any:
        return shapely.LineString([self.start, self.end])

    @cached_property
    def solid(self) -> Any:
        return self.line.buffer(self.thickness / 2, cap_style="flat")


@dataclass(frozen=True, eq=False)
class Placed:
    """A stiffener on its plate."""

    group: str
    number: int
    shape: Stiffener
    host: Wall
    origin: Floats  # (2,), on the host's mid-plane
    away: Floats  # (2,), the unit normal on the stiffener's side
    material: Material
    cutout: Cutout | None = None  # if it differs from the diaphragm's
    key: str = ""  # where it is defined, for errors

    @property
    def name(self) -> str:
        return f"{self.group} {self.number}"

    def at(self, point: Floats) -> Floats:
        """From the stiffener's (u, v) to (y, z)."""
        return self.origin + point[0] * unit(self.host.end - self.host.start) + point[1] * self.away

    @cached_property
    def walls(self) -> tuple[Wall, ...]:
        return tuple(
            Wall(
                f"{self.name} {s.name}".strip(),
                self.at(s.start),
                self.at(s.end),
                s.thickness,
                self.material,
                self.group,
                self.number,
                trough=isinstance(self.shape, Trough),
            )
            for s in self.shape.strips(self.host.thickness)
        )

    @cached_property
    def solid(self) -> Any:
        """With the inside of a trough."""
        solid = shapely.union_all([wall.solid for wall in self.walls])
        return solid.convex_hull if isinstance(self.shape, Trough) else solid

    def openings(self, default: Cutout) -> list[Outline]:
        """What a diaphragm leaves out for this stiffener, with points (y, z, 0)."""
        outlines = (self.cutout or default).openings(self.shape, self.host.thickness)
        return [outline.moved(lambda point: (*self.at(point), 0)) for outline in outlines]


@dataclass(frozen=True, eq=False)
class Section:
    skin: tuple[Wall, ...]
    stiffeners: tuple[Placed, ...] = ()
    points: Mapping[str, Floats] = field(default_factory=dict)

    @cached_property
    def walls(self) -> tuple[Wall, ...]:
        return self.skin + tuple(wall for stiffener in self.stiffeners for wall in stiffener.walls)

    @cached_property
    def cells(self) -> Any:
        """All that the skin encloses, as a shapely shape; empty for an open section."""
        nodes, pieces, _ = wall_graph(self.skin)
        lines: Any = shapely.linestrings(nodes[pieces])
        return shapely.union_all(shapely.get_parts(shapely.polygonize(lines))).simplify(1e-6)

    def refuse_collisions(self) -> None:
        solids = shapely.STRtree([item.solid for item in self.stiffeners] + [wall.solid for wall in self.skin])
        everything = (*self.stiffeners, *self.skin)
        for stiffener in self.stiffeners:
            for index in sorted(solids.query(stiffener.solid, "dwithin", CLEARANCE)):
                if (other := everything[index]) not in (stiffener, stiffener.host):
                    raise InputError(f"stiffener '{stiffener.name}' collides with '{other.name}'", stiffener.key)


def wall_graph(walls: Sequence[Wall]) -> tuple[Floats, Any, Any]:
    """The walls cut at every junction: nodes (n, 2), pieces (k, 2) of nodes, and each piece's wall (k,)."""
    lines = np.array([wall.line for wall in walls])
    first, second = shapely.STRtree(lines).query(lines, "crosses")
    crossings = shapely.get_coordinates(shapely.intersection(lines[first], lines[second]))
    nodes, _ = merge_points(np.concatenate([[wall.start for wall in walls], [wall.end for wall in walls], crossings]))
    points: Any = shapely.points(nodes)
    wall, node = shapely.STRtree(points).query(lines, "dwithin", 3 * TOLERANCE)
    order = np.lexsort((shapely.line_locate_point(lines[wall], points[node]), wall))
    wall, node = wall[order], node[order]
    same = wall[:-1] == wall[1:]
    return nodes, np.column_stack([node[:-1], node[1:]])[same], wall[:-1][same]


def prismatic_section(plates: Sequence[Plate]) -> Section | None:
    """The section of plates that, diaphragms apart, are all rectangles over one stretch of x."""
    along = [plate for plate in plates if abs(plate.axes[2, 0]) < 1 - 1e-9]
    walls = []
    for plate in along:
        ends = plate.lift(shapely.get_coordinates(plate.shape.envelope)[[0, 2]])
        is_strip = abs(plate.axes[2, 0]) < 1e-9 and plate.shape.area > (1 - 1e-9) * plate.shape.envelope.area
        if not is_strip or abs(plate.bounds[:, 0] - along[0].bounds[:, 0]).max() > TOLERANCE:
            return None
        walls.append(Wall(plate.name, ends[0, 1:], ends[1, 1:], plate.thickness, plate.material, plate.name))
    return Section(tuple(walls)) if walls else None
