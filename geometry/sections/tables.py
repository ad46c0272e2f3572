"""The description of a cross-section in a study: points, plates between them, and rows of stiffeners."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
import shapely
from pydantic import Field, model_validator

from ...core import InputError, Table
from ...core.arrays import Floats, spell, unit
from ...core.errors import suggest, within
from ...core.limits import Several
from ...core.table import Name, NamedOnce, OneOrMany, OrName, by_kind
from ...core.units import Interval, Length, Pair, Size, Slope
from ..materials import Grade, Material
from ..plates.outline import TOLERANCE, Arc, fillet, upward
from ..plates.points import pieces_of
from .cutouts import Cutout
from .section import Placed, Section, Wall, wall_graph
from .stiffeners import FACET_ANGLE, AngleBar, Flat, Tee, Trough


class _Row(Table):
    """Where stiffeners stand, by distance along their plate from its start."""

    name: Name | None = None
    at: Annotated[tuple[Length, ...], OneOrMany] = ()
    count: Several | None = None
    spacing: Size | None = None
    first: Length | None = None
    side: Literal["inside", "outside", "top", "bottom"] | None = None
    between: Interval | None = None  # along the girder
    grade: Grade | None = None
    cutout: Cutout | None = None

    @model_validator(mode="after")
    def _is_placed(self) -> Self:
        if bool(self.at) == bool(self.count) or (self.at and (self.spacing or self.first is not None)):
            raise InputError("give either a list of distances, or count with spacing and first", "at")
        if self.first is not None and not self.spacing and self.count != 1:
            raise InputError("is required with first", "spacing")
        return self

    def _distances(self, length: float) -> Floats:
        if self.at:
            return np.array([distance if distance >= 0 else length + distance for distance in self.at])
        count = self.count or 1
        steps = np.arange(count) * (self.spacing or length / (count + 1))
        return steps + ((length - steps[-1]) / 2 if self.first is None else self.first)


class _Troughs(Trough, _Row):
    pass


class _Flats(Flat, _Row):
    pass


class _Tees(Tee, _Row):
    pass


class _Angles(AngleBar, _Row):
    pass


_KINDS: dict[str, type[Table]] = {"trough": _Troughs, "flat": _Flats, "tee": _Tees, "angle": _Angles}
Row = Annotated[_Troughs | _Flats | _Tees | _Angles, by_kind(_KINDS)]


_Spot = Annotated[Pair, OrName]


class Stiffened(Table):
    """A plate, wherever it lies."""

    thickness: Size
    grade: Grade | None = None
    stiffeners: Annotated[tuple[Row, ...], OneOrMany] = ()


class SectionPlate(Stiffened):
    name: Name
    start: _Spot
    end: _Spot


class SectionTable(Table):
    points: dict[str, Pair] = {}
    radii: dict[str, Size] = {}
    crossfall: Slope = 0.0
    crown: Length | None = None
    plate: Annotated[tuple[SectionPlate, ...], Field(min_length=1), NamedOnce]

    def changes(self) -> list[float]:
        """Where along the girder a row of stiffeners starts or stops."""
        return [end for plate in self.plate for row in plate.stiffeners for end in row.between or ()]

    def build(self, material: Material, along: float | None = None) -> Section:
        """With the rows that are present at `along`; with all rows if it is None."""
        paths, points = self.paths()
        skin = self._skin(paths, points, material)
        _refuse_gaps(skin)
        cells = Section(skin).cells
        stiffeners: list[Placed] = []
        numbered: Counter[str] = Counter()
        for plate, path in zip(self.plate, paths, strict=True):
            walls = [wall for wall in skin if wall.group == plate.name]
            length = float(np.linalg.norm(np.diff(path, axis=0), axis=1).sum())
            for index, row in enumerate(plate.stiffeners):
                group = row.name or f"{plate.name} {next(kind for kind in _KINDS if _KINDS[kind] is type(row))}"
                distances, key = row._distances(length), f"plate.{plate.name}.stiffeners.{index}"
                if along is None or not row.between or row.between[0] <= along <= row.between[1]:
                    with within(key):
                        stiffeners += _place(row, group, numbered[group], distances, walls, cells, key)
                numbered[group] += len(distances)
        section = Section(skin, tuple(stiffeners), points)
        section.refuse_collisions()
        return section

    def paths(self) -> tuple[list[Floats], dict[str, Floats]]:
        """Each plate's line with the crossfall in it, and the named points."""
        ends = []
        for plate in self.plate:
            for key, spot in (("start", plate.start), ("end", plate.end)):
                if isinstance(spot, str) and spot not in self.points:
                    raise InputError(
                        f"no point is named '{spot}'; {suggest(spot, self.points)}", f"plate.{plate.name}.{key}"
                    )
                ends.append(self.points[spot] if isinstance(spot, str) else spot)
            if math.dist(*ends[-2:]) < plate.thickness:
                raise InputError("the plate is shorter than it is thick", f"plate.{plate.name}.end")
        top = max(z for _, z in ends)
        crown = min(y for y, z in ends if z > top - TOLERANCE) if self.crown is None else self.crown

        def fallen(point: Any) -> Floats:
            y, z = point
            return np.array([y, z - self.crossfall * abs(y - crown) * (z > top - TOLERANCE)])

        paths = []
        for start, end in zip(ends[::2], ends[1::2], strict=True):
            over_crown = min(start[0], end[0]) + 1 < crown < max(start[0], end[0]) - 1
            kinked = self.crossfall and over_crown and min(start[1], end[1]) > top - TOLERANCE
            paths.append(np.array([fallen(point) for point in (start, *[(crown, top)] * bool(kinked), end)]))
        _meet(paths, [plate.thickness for plate in self.plate])
        return paths, {name: fallen(point) for name, point in self.points.items()}

    def _skin(self, paths: Sequence[Floats], points: dict[str, Floats], material: Material) -> tuple[Wall, ...]:
        """A rounded corner is made of flat strips, half of them from each of its two plates."""
        # By plate and end (0 or -1): the points that replace it, from the plate outwards.
        bends: dict[tuple[int, int], Floats] = {}
        for name, radius in self.radii.items():
            if name not in points:
                raise InputError(f"no point is named '{name}'; {suggest(name, points)}", f"radii.{name}")
            meeting = [
                (i, end)
                for i, path in enumerate(paths)
                for end in (0, -1)
                if math.dist(path[end], points[name]) < TOLERANCE
            ]
            if len(meeting) != 2:
                raise InputError(
                    f"{len(meeting)} plates end there; only a corner of two can be rounded", f"radii.{name}"
                )
            before, after = (paths[i][1 if end == 0 else -2] for i, end in meeting)
            start, middle, end = fillet(*np.pad([before, points[name], after], ((0, 0), (0, 1))), radius)
            if middle is not None:
                arc = Arc.through(start, middle, end)
                half = math.ceil(math.degrees(arc.angle) / FACET_ANGLE / 2 - 1e-9)
                bend = arc.at(np.linspace(0, 1, 2 * half + 1))[:, :2]
                if math.dist(bend[0], bend[1]) < max(self.plate[i].thickness for i, _ in meeting) / 2:
                    raise InputError(
                        f"{radius:g} mm is too small for these plates; leave the corner sharp", f"radii.{name}"
                    )
                bends[meeting[0]], bends[meeting[1]] = bend[: half + 1], bend[half:][::-1]

        walls = []
        for index, (plate, path) in enumerate(zip(self.plate, paths, strict=True)):
            head, tail = bends.get((index, 0), path[:1])[::-1], bends.get((index, -1), path[-1:])
            straight = np.vstack([head[-1], *path[1:-1], tail[0]])
            if (np.sum(np.diff(straight, axis=0) * unit(np.diff(path, axis=0)), axis=1) < plate.thickness).any():
                raise InputError(f"the radii leave no flat part of plate '{plate.name}'", "radii")
            line = np.vstack([head, *path[1:-1], tail])
            distances = np.r_[0, np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1))]
            distances += math.dist(path[0], head[-1]) - distances[len(head) - 1]
            steel = material.graded(plate.grade)
            for (start, end), distance in zip(pairwise(line), distances, strict=False):
                walls.append(Wall(plate.name, start, end, plate.thickness, steel, plate.name, 0, float(distance)))
        return tuple(walls)


def _meet(paths: list[Floats], thicknesses: Sequence[float]) -> None:
    """Run each end that lies inside another plate's thickness along its own line to that plate's mid-plane."""
    for index, path in enumerate(paths):
        for end, inner in ((0, 1), (-1, -2)):
            others = [
                (other, thickness)
                for i, (other, thickness) in enumerate(zip(paths, thicknesses, strict=True))
                if i != index
            ]
            gaps = [shapely.LineString(other).distance(shapely.Point(path[end])) for other, _ in others]
            if not others or not 1e-9 < min(gaps) <= others[np.argmin(gaps)][1] / 2:
                continue
            other, thickness = others[np.argmin(gaps)]
            reach = 3 * thickness * unit(path[end] - path[inner])
            hit = shapely.LineString([path[end] - reach, path[end] + reach]).intersection(shapely.LineString(other))
            if hit.geom_type == "Point":
                path[end] = shapely.get_coordinates(hit)[0]


def _refuse_gaps(skin: Sequence[Wall]) -> None:
    nodes, pieces, owners = wall_graph(skin)
    _, first, counts = np.unique(np.sort(pieces, axis=1), axis=0, return_index=True, return_counts=True)
    if (counts > 1).any():
        piece = first[counts > 1][0]
        raise InputError(
            f"lies on another plate near {spell(nodes[pieces[piece]].mean(axis=0))}",
            f"plate.{skin[owners[piece]].group}",
        )
    piece = pieces_of(len(nodes), *pieces.T)[pieces[:, 0]]
    if (loose := piece != piece[0]).any():
        raise InputError(f"is not joined to plate '{skin[0].name}'", f"plate.{skin[owners[loose][0]].group}")
    # An end that only just misses another plate would quietly turn a box into an open section.
    for node in np.flatnonzero(np.bincount(pieces.ravel()) == 1):
        own = skin[owners[(pieces == node).any(axis=1)][0]]
        for wall in (wall for wall in skin if wall.group != own.group):
            if (gap := wall.line.distance(shapely.Point(nodes[node]))) < 2 * max(wall.thickness, own.thickness):
                raise InputError(
                    f"ends {gap:.3g} mm from plate '{wall.name}', at {spell(nodes[node])}", f"plate.{own.group}"
                )


def _place(
    row: Any, group: str, before: int, distances: Floats, walls: Sequence[Wall], cells: Any, key: str
) -> Iterator[Placed]:
    for number, distance in enumerate(distances, before + 1):
        half = row.corners(walls[0].thickness)[3, 0] + row.thickness / 2
        hosts = [
            wall for wall in walls if wall.distance < distance - half and distance + half < wall.distance + wall.length
        ]
        if not hosts:
            raise InputError(
                f"stiffener '{group} {number}', {distance:.6g} mm from the start of plate '{walls[0].name}', does not "
                f"lie on a flat part of it; the plate is {walls[-1].distance + walls[-1].length:.6g} mm long"
            )
        host = hosts[0]
        along = unit(host.end - host.start)
        origin, top = host.start + (distance - host.distance) * along, upward(np.array([0, -along[1], along[0]]))[1:]
        above, below = (cells.contains(shapely.Point(origin + sign * top)) for sign in (1, -1))
        if row.side in ("inside", "outside") and above == below:
            raise InputError(f"plate '{host.name}' has no one inside there; say top or bottom", "side")
        inside = 1 if above and not below else -1
        sign = {"top": 1, "bottom": -1, "inside": inside, "outside": -inside, None: inside}[row.side]
        placed = Placed(group, number, row, host, origin, sign * top, host.material.graded(row.grade), row.cutout, key)
        _ = placed.walls  # so that a corner radius that does not fit is reported under this row's key
        yield placed
