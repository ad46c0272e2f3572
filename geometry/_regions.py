"""What a bounding box picks: first on the plates, so that the mesh can follow it, then on the mesh."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
import shapely
from pydantic import BeforeValidator

from ..core import InputError
from ..core._arrays import Floats, Ints, spell, unit
from ..core._errors import suggest
from ..core._units import Position
from ._mesh import Mesh
from ._outline import TOLERANCE
from ._plate import Plate, plates_near


def _two(value: Any) -> Any:
    if isinstance(value, str | dict) or not hasattr(value, "__len__") or len(value) != 2:
        raise InputError("must be two opposite corners, [[x, y, z], [x, y, z]]")
    return tuple(value)


Box = Annotated[tuple[Position, Position], BeforeValidator(_two)]


@dataclass(frozen=True, eq=False)
class Selection:
    """Elements, element edges and nodes of a mesh. `nodes` holds those of the elements and edges too."""

    elements: Ints
    edges: Ints  # (k, 2) nodes
    nodes: Ints


@dataclass(frozen=True, eq=False)
class Region:
    """The part of a structure in a box: faces of some plates, and lines and points on others."""

    low: Floats
    high: Floats
    faces: tuple[int, ...]  # the plates that have an area in the box
    borders: Floats  # (n, 2, 3), where the box cuts those plates
    lines: Floats  # (n, 2, 3); a point is a line of no length

    @property
    def marks(self) -> Floats:
        return np.concatenate([self.borders, self.lines])

    def select(self, mesh: Mesh) -> Selection:
        margin = 3 * TOLERANCE
        boxed: Any = ((mesh.nodes >= self.low - margin) & (mesh.nodes <= self.high + margin)).all(axis=1)
        elements = np.flatnonzero(boxed[mesh.corners].all(axis=1) & np.isin(mesh.part, self.faces))
        candidates = np.flatnonzero(boxed)
        edges = mesh._edges.nodes[boxed[mesh._edges.nodes].all(axis=1)]
        on_lines, along_lines = np.zeros(len(mesh.nodes), bool), np.zeros(len(edges), bool)
        for start, end in self.lines:
            offsets, along = mesh.nodes[candidates] - start, end - start
            shares = np.clip(offsets @ along / max(along @ along, 1e-30), 0, 1)
            on_line = np.zeros(len(mesh.nodes), bool)
            on_line[candidates] = np.linalg.norm(offsets - shares[:, None] * along, axis=1) <= margin
            on_lines |= on_line
            along_lines |= on_line[edges].all(axis=1)
        return Selection(elements, edges[along_lines], np.union1d(mesh.corners[elements], np.flatnonzero(on_lines)))


def plates_named(plates: Sequence[Plate], names: Sequence[str] | None, key: str) -> list[int]:
    """Indices of the plates with those names, or of all."""
    known = [plate.name for plate in plates]
    for name in names or ():
        if name not in known:
            raise InputError(f"no plate is named '{name}'; {suggest(name, known)}", key)
    return [index for index, name in enumerate(known) if not names or name in names]


def region_in(plates: Sequence[Plate], box: Any, names: Sequence[str] | None = None) -> Region:
    """What lies in `box` (everything, if it is None) of the plates called `names` (all, if None).

    A box drawn with a margin around an edge also holds a sliver of plate. Held as a face, that sliver would clamp a
    pinned edge. So a strip no wider than the plates are thick stands for the edge or weld in it, else for its centre
    line, and a spot of that size for a point.
    """
    chosen = plates_named(plates, names, "plates")
    if box is None:
        return Region(np.full(3, -np.inf), np.full(3, np.inf), tuple(chosen), np.empty((0, 2, 3)), np.empty((0, 2, 3)))
    low, high = np.sort(np.array(box, dtype=float), axis=0)
    near = [plates[index] for index in plates_near(plates, low, high)]
    inside = {
        index: _inside(plates[index], low, high) for index in np.intersect1d(chosen, plates_near(plates, low, high))
    }
    inside = {int(index): found for index, found in inside.items() if found}
    if not inside:
        bounds = np.concatenate([plates[index]._bounds for index in chosen])
        raise InputError(
            f"selects nothing: no plate passes between {spell(low)} and {spell(high)}; the plates reach from "
            f"{spell(bounds.min(axis=0))} to {spell(bounds.max(axis=0))}",
            "box",
        )
    thin = max(plates[index].thickness for index in inside) + 2 * TOLERANCE
    faces, borders, lines = [], [np.empty((0, 2, 3))], [np.empty((0, 2, 3))]
    for index, (window, parts) in inside.items():
        plate = plates[index]
        collapsed = [_collapse(plate, part, thin, near) for part in parts]
        lines += [_trimmed(found, low, high) for found in collapsed if found is not None]
        if any(found is None for found in collapsed):
            faces.append(index)
            borders += _borders(plate, window)
    return Region(low, high, tuple(faces), np.concatenate(borders), np.concatenate(lines))


def _inside(plate: Plate, low: Floats, high: Floats) -> tuple[Floats, list[Any]] | None:
    """The box's section through the plate's plane, and the plate's polygons within the tolerance of it."""
    padded = _section(plate, low - TOLERANCE, high + TOLERANCE)
    if len(padded) < 3:
        return None
    found = shapely.get_parts(plate._shape.intersection(shapely.Polygon(plate._flatten(padded)).convex_hull))
    parts = [part for part in found if part.area > 0]
    # Only across the plate's plane does the exact section need the tolerance.
    slack = TOLERANCE * (np.ptp(plate._bounds, axis=0) < TOLERANCE)
    return (_section(plate, low - slack, high + slack), parts) if parts else None


def _section(plate: Plate, low: Floats, high: Floats) -> Floats:
    """The convex polygon (n, 3) in which a box cuts a sheet a little larger than the plate."""
    points = plate._lift(shapely.get_coordinates(plate._shape.envelope.buffer(1, join_style="mitre"))[:-1])
    for axis in range(3):
        for sign, limit in ((1, low[axis]), (-1, high[axis])):
            depths = sign * (points[:, axis] - limit)
            kept = []
            for a, b, here, there in zip(points, np.roll(points, -1, axis=0), depths, np.roll(depths, -1), strict=True):
                if here >= 0:
                    kept.append(a)
                if here * there < 0:
                    kept.append(a + (b - a) * here / (here - there))
            points = np.reshape(kept, (-1, 3))
    return points


def _borders(plate: Plate, window: Floats) -> list[Floats]:
    sides = zip(window, np.roll(window, -1, axis=0), strict=True)
    return [plate._clip(start, end) for start, end in sides if np.linalg.norm(end - start) > TOLERANCE]


def _collapse(plate: Plate, part: Any, thin: float, near: Sequence[Plate]) -> Floats | None:
    """The lines or the point (n, 2, 3) that a sliver of a plate stands for; None if the part is a face."""
    frame = shapely.get_coordinates(part.minimum_rotated_rectangle)
    width, length = sorted((frame[1] - frame[0], frame[2] - frame[1]), key=np.linalg.norm)
    outline = shapely.get_coordinates(plate._shape)

    def is_thin(side: Floats) -> bool:
        # A narrow plate that lies in the box from edge to edge is no sliver.
        return bool(np.linalg.norm(side) <= max(min(thin, np.ptp(outline @ unit(side)) / 4), 3 * TOLERANCE))

    if not is_thin(width):
        return None
    welds = shapely.union_all([_meeting(plate, other) for other in near if other is not plate], grid_size=1e-6)
    lines = [plate._shape.boundary, welds]
    zone, centre = part.buffer(1e-3), frame[:4].mean(axis=0)
    if is_thin(length):
        corners: Any = shapely.multipoints(shapely.get_coordinates(shapely.union_all(lines, grid_size=1e-6)))
        found = next((found for line in (corners, *lines) if not (found := line.intersection(zone)).is_empty), part)
        point = shapely.get_coordinates(shapely.shortest_line(found, shapely.Point(centre)))[0]
        return plate._lift([[point, point]])
    along = unit(length) @ plate._axes[:2]
    for line in lines:
        segments = plate._segments(line.intersection(zone))
        runs = abs((segments[:, 1] - segments[:, 0]) @ along)
        segments = segments[runs > 0.9 * np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1)]
        if len(segments) and np.ptp(segments @ along) > 0.9 * np.linalg.norm(length):
            return segments
    return plate._clip(*plate._lift([centre - length / 2, centre + length / 2]))


def _trimmed(segments: Floats, low: Floats, high: Floats) -> Floats:
    """Lines that were found with the tolerance round the box, cut back to the box itself along their length."""
    start, along = segments[:, 0], segments[:, 1] - segments[:, 0]
    runs = abs(along) > 4 * TOLERANCE
    shares = np.sort([(limit - start) / np.where(runs, along, 1) for limit in (low, high)], axis=0)
    first, last = np.where(runs, shares[0], 0).max(axis=1), np.where(runs, shares[1], 1).min(axis=1)
    return start[:, None] + np.clip(np.column_stack([first, last]), 0, 1)[..., None] * along[:, None]


def _meeting(plate: Plate, other: Plate) -> Any:
    """The lines, in `plate`'s axes, along which `other` reaches its plane."""
    along = np.cross(plate._axes[2], other._axes[2])
    if np.linalg.norm(along) < 1e-6:
        return shapely.LineString()
    towards = np.cross(other._axes[2], unit(along))
    point = other._origin - towards * plate._height(other._origin) / (towards @ plate._axes[2])
    reach = unit(along) * np.linalg.norm(np.ptp(other._bounds, axis=0))
    return shapely.MultiLineString(list(plate._flatten(other._clip(point - reach, point + reach))))
