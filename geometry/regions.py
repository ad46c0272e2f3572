"""What a bounding box picks: first on the plates, so that the mesh can follow it, then on the mesh."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
import shapely

from ..core import AnalysisError, InputError
from ..core.arrays import Bools, Floats, Ints, spell, unit
from ..core.errors import suggest
from ..core.text import matcher
from ..core.units import Position, exactly
from .beams import NO_MEMBERS, ON_LINE, Beam, Members
from .meshing.mesh import Mesh
from .plates.lines import NO_LINES
from .plates.outline import TOLERANCE
from .plates.plate import Plate, plates_near

Box = Annotated[tuple[Position, Position], exactly(2, "two opposite corners, [[x, y, z], [x, y, z]]")]
FAR = 1e8  # mm


def in_box(box: Any, points: Floats, margin: Floats | float = TOLERANCE) -> Bools:
    """Of points (..., 3). With no box, all are."""
    low, high = np.sort(box or [[-np.inf] * 3, [np.inf] * 3], axis=0)
    return ((points >= low - margin) & (points <= high + margin)).all(axis=-1)


@dataclass(frozen=True, eq=False)
class Selection:
    """Elements, edges, beam elements and nodes of a mesh. `edges` holds the beams' too, and `nodes` those of all."""

    elements: Ints
    edges: Ints  # (k, 2) nodes
    nodes: Ints
    members: Ints

    @property
    def is_points(self) -> bool:
        return not len(self.elements) and not len(self.edges)

    @classmethod
    def of_node(cls, node: int) -> "Selection":
        return cls(np.empty(0, int), np.empty((0, 2), int), np.array([node]), np.empty(0, int))


@dataclass(frozen=True, eq=False)
class Region:
    """The part of a structure in a box: faces of some plates, lines and points on others, and lengths of beams."""

    low: Floats
    high: Floats
    plates: tuple[int, ...]  # all that were allowed
    faces: tuple[int, ...]  # the plates that have an area in the box
    borders: Floats  # (n, 2, 3), where the box cuts those plates
    lines: Floats | None  # (n, 2, 3), where a point is a line of no length; on an imported mesh, whatever is in the box
    spans: Mapping[int, Floats]  # by beam, the ends (2, 3) of its part
    strip: float = 0.0  # the width of the faces, if they are little more than a margin round an edge

    @property
    def marks(self) -> Floats:
        return np.concatenate([self.borders, NO_LINES if self.lines is None else self.lines])

    @property
    def is_empty(self) -> bool:
        return not (self.faces or self.spans or self.lines is None or len(self.lines))

    def select_all(self, mesh: Mesh, members: Members) -> Selection:
        """As `select`, on a mesh that must hold the whole region."""
        selection = self.select(mesh, members)
        if not len(selection.nodes) or bool(self.faces) != bool(len(selection.elements)):
            raise AnalysisError(f"the mesh does not follow the box from {spell(self.low)} to {spell(self.high)}")
        return selection

    def select(self, mesh: Mesh, members: Members = NO_MEMBERS) -> Selection:
        boxed: Any = ((mesh.nodes >= self.low - ON_LINE) & (mesh.nodes <= self.high + ON_LINE)).all(axis=1)
        elements = np.flatnonzero(boxed[mesh.corners].all(axis=1) & np.isin(mesh.part, self.faces))
        allowed = np.isin(mesh.part, self.plates)
        boxed &= np.bincount(mesh.corners[allowed].ravel(), minlength=len(mesh.nodes)) > 0
        edges = mesh.edges.nodes[boxed[mesh.edges.nodes].all(axis=1) & (mesh.edges.elements @ allowed > 0)]
        nodes = np.flatnonzero(boxed)
        if self.lines is not None:
            nodes, along = _on_lines(mesh, nodes, edges, self.lines)
            edges = edges[along]
        chosen = [np.empty(0, int)]
        for beam, span in self.spans.items():
            own = np.flatnonzero(members.beam == beam)
            on, along = _on_lines(mesh, np.unique(members.nodes[own]), members.nodes[own], span[None])
            nodes = np.union1d(nodes, on)
            chosen.append(own[along])
        beams = np.concatenate(chosen)
        edges = np.unique(np.sort(np.concatenate([edges, members.nodes[beams]]), axis=1), axis=0)
        return Selection(elements, edges, np.union1d(mesh.corners[elements], nodes), beams)


def _on_lines(mesh: Mesh, nodes: Ints, edges: Ints, lines: Floats) -> tuple[Ints, Any]:
    """Those of the nodes that lie on the lines, and a mask of the edges that lie along one of them."""
    on_any, along_any = np.zeros(len(nodes), bool), np.zeros(len(edges), bool)
    ends = np.searchsorted(nodes, edges)
    for start, end in lines:
        offsets, along = mesh.nodes[nodes] - start, end - start
        shares = np.clip(offsets @ along / max(along @ along, 1e-30), 0, 1)
        on = np.linalg.norm(offsets - shares[:, None] * along, axis=1) <= ON_LINE
        on_any |= on
        along_any |= on[ends].all(axis=1)
    return nodes[on_any], along_any


def plates_named(plates: Sequence[Any], names: Sequence[str] | None, key: str) -> list[int]:
    """Indices of the plates with those names, or of all. In a name, `*` stands for any text."""
    known = [plate.name for plate in plates]
    wanted = set()
    for name in names or ():
        if not (found := {name} & set(known) or set(filter(matcher(name), known))):
            raise InputError(f"no plate is named '{name}'; {suggest(name, known)}", key)
        wanted |= found
    return [index for index, name in enumerate(known) if not names or name in wanted]


def region_in(
    plates: Sequence[Any], box: Any, names: Sequence[str] | None = None, beams: Sequence[Beam] = ()
) -> Region:
    """What lies in `box` (everything, if it is None) of the plates and beams called `names` (all, if None)."""
    chosen = plates_named([*plates, *beams], names, "plates")
    region = region_among(plates, box, chosen, beams)
    if region.is_empty:
        bounds = np.concatenate([plates[i].bounds if i < len(plates) else beams[i - len(plates)].ends for i in chosen])
        raise InputError(
            f"selects nothing between {spell(region.low)} and {spell(region.high)}; the plates reach from "
            f"{spell(bounds.min(axis=0))} to {spell(bounds.max(axis=0))}",
            "box",
        )
    return region


def region_across(
    plates: Sequence[Any], axis: int, position: float, box: Any, names: Sequence[str] | None, beams: Sequence[Beam]
) -> Region:
    """The same for a plane across an axis. Errors that are about its position have the axis as their key."""
    plane = np.sort(np.array(box or [[-FAR] * 3, [FAR] * 3], dtype=float), axis=0)
    plane[:, axis] = position
    if not isinstance(plates[0], Plate) and abs(plates[0].mesh.nodes[:, axis] - position).min() > ON_LINE:
        raise InputError("has no node on it; on an imported mesh a cut must follow element edges", "xyz"[axis])
    try:
        return region_in(plates, plane, names, beams)
    except InputError as error:
        message = error.message.replace(f" between {spell(plane[0])} and {spell(plane[1])}", "")
        raise InputError(message, "xyz"[axis] if error.key == "box" else error.key) from None


def region_among(plates: Sequence[Any], box: Any, chosen: Sequence[int], beams: Sequence[Beam] = ()) -> Region:
    """The same by index, with the beams numbered after the plates. It may be empty.

    A box drawn with a margin around an edge also holds a sliver of plate. Held as a face, that sliver would clamp a
    pinned edge. So a strip no wider than the plates are thick stands for the edge or weld in it, else for its centre
    line, and a spot of that size for a point.
    """
    low, high = np.sort(np.array([[-np.inf] * 3, [np.inf] * 3] if box is None else box, dtype=float), axis=0)
    within = {
        index - len(plates): beams[index - len(plates)].within(low, high) for index in chosen if index >= len(plates)
    }
    spans = {index: beams[index].at(span) for index, span in within.items() if span}
    allowed = tuple(index for index in chosen if index < len(plates))
    region = Region(low, high, allowed, allowed, NO_LINES, NO_LINES, spans)
    if box is None:
        return region
    if not isinstance(plates[0], Plate):
        found = replace(region, lines=None, spans={}).select(plates[0].mesh)
        faces = tuple(np.unique(plates[0].mesh.part[found.elements]).tolist())
        return replace(region, faces=faces, lines=None if len(found.nodes) else NO_LINES)

    near = plates_near(plates, low, high)
    inside = {int(index): _inside(plates[index], low, high) for index in np.intersect1d(allowed, near).astype(int)}
    inside = {index: found for index, found in inside.items() if found}
    thin = max((plates[index].thickness for index in inside), default=0) + 2 * TOLERANCE
    neighbours = [plates[index] for index in near]
    faces, borders, lines, strips = [], [NO_LINES], [NO_LINES], []
    for index, (window, parts) in inside.items():
        plate = plates[index]
        collapsed = [_collapse(plate, part, thin, neighbours) for part in parts]
        lines += [_trimmed(found, low, high) for found in collapsed if found is not None]
        if any(found is None for found in collapsed):
            faces.append(index)
            borders += _borders(plate, window)
            width = max(_breadth(part) for part in parts)
            strips.append(width if width <= 5 * thin and width < _breadth(plate.shape) / 2 else np.inf)
    strip = max(strips, default=np.inf)
    region = replace(region, strip=strip if strip < np.inf else 0.0)
    return replace(region, faces=tuple(faces), borders=np.concatenate(borders), lines=np.concatenate(lines))


def _breadth(shape: Any) -> float:
    return float(
        np.linalg.norm(np.diff(shapely.get_coordinates(shape.minimum_rotated_rectangle), axis=0), axis=1).min()
    )


def _inside(plate: Plate, low: Floats, high: Floats) -> tuple[Floats, list[Any]] | None:
    """The box's section through the plate's plane, and the plate's polygons within the tolerance of it."""
    padded = _section(plate, low - TOLERANCE, high + TOLERANCE)
    if len(padded) < 3:
        return None
    found = shapely.get_parts(plate.shape.intersection(shapely.Polygon(plate.flatten(padded)).convex_hull))
    parts = [part for part in found if part.area > 0]
    return (box_section(plate, low, high), parts) if parts else None


def box_section(plate: Plate, low: Floats, high: Floats) -> Floats:
    """As `_section`, with the tolerance that a plate in one of the box's faces needs."""
    slack = TOLERANCE * (np.ptp(plate.bounds, axis=0) < TOLERANCE)
    return _section(plate, low - slack, high + slack)


def _section(plate: Plate, low: Floats, high: Floats) -> Floats:
    """The convex polygon (n, 3) in which a box cuts a sheet a little larger than the plate."""
    points = plate.lift(shapely.get_coordinates(plate.shape.envelope.buffer(1, join_style="mitre"))[:-1])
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
    return [plate.clip(start, end) for start, end in sides if np.linalg.norm(end - start) > TOLERANCE]


def _collapse(plate: Plate, part: Any, thin: float, near: Sequence[Plate]) -> Floats | None:
    """The lines or the point (n, 2, 3) that a sliver of a plate stands for; None if the part is a face."""
    frame = shapely.get_coordinates(part.minimum_rotated_rectangle)
    width, length = sorted((frame[1] - frame[0], frame[2] - frame[1]), key=np.linalg.norm)
    outline = shapely.get_coordinates(plate.shape)

    def is_thin(side: Floats) -> bool:
        # A narrow plate that lies in the box from edge to edge is no sliver.
        return bool(np.linalg.norm(side) <= max(min(thin, np.ptp(outline @ unit(side)) / 4), 3 * TOLERANCE))

    if not is_thin(width):
        return None
    middle = plate.lift(frame)
    others = [
        near[index] for index in plates_near(near, middle.min(axis=0), middle.max(axis=0)) if near[index] is not plate
    ]
    welds = shapely.union_all([plate.meeting(other) for other in others], grid_size=1e-6)
    lines = [plate.straight_edges, welds]
    zone, centre = part.buffer(1e-3), frame[:4].mean(axis=0)
    along = unit(length) @ plate.axes[:2]
    for line in () if is_thin(length) else lines:
        segments = plate.segments(line.intersection(zone))
        runs = abs((segments[:, 1] - segments[:, 0]) @ along)
        segments = segments[runs > 0.9 * np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1)]
        if len(segments) and np.ptp(segments @ along) > 0.3 * np.linalg.norm(length):
            # The edge or weld says where the line lies; it runs as far as the plate does within the strip.
            start, end = segments[np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1).argmax()]
            ends = (plate.lift(frame) - start) @ unit(end - start)
            return plate.clip(*(start + np.outer([ends.min(), ends.max()], unit(end - start))))
    # A box that only grazes a curved edge holds one point of it.
    if not is_thin(length) and plate.shape.boundary.intersection(zone).length < 0.9 * np.linalg.norm(length):
        return plate.clip(*plate.lift([centre - length / 2, centre + length / 2]))
    corners: Any = shapely.multipoints(shapely.get_coordinates(shapely.union_all(lines, grid_size=1e-6)))
    choices = (corners, plate.shape.boundary, welds) if is_thin(length) else (plate.shape.boundary,)
    found = next((found for line in choices if not (found := line.intersection(zone)).is_empty), part)
    point = shapely.get_coordinates(shapely.shortest_line(found, shapely.Point(centre)))[0]
    return plate.lift([[point, point]])


def _trimmed(segments: Floats, low: Floats, high: Floats) -> Floats:
    """Lines that were found with the tolerance round the box, cut back to the box itself along their length."""
    start, along = segments[:, 0], segments[:, 1] - segments[:, 0]
    runs = abs(along) > 4 * TOLERANCE
    shares = np.sort([(limit - start) / np.where(runs, along, 1) for limit in (low, high)], axis=0)
    first, last = np.where(runs, shares[0], 0).max(axis=1), np.where(runs, shares[1], 1).min(axis=1)
    return start[:, None] + np.clip(np.column_stack([first, last]), 0, 1)[..., None] * along[:, None]
