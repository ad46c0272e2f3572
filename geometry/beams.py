"""Straight beams, and their division into elements that share nodes with the plates they lie on."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from ..core import InputError, Table
from ..core.arrays import Floats, Ints, spell, unit
from ..core.table import Name
from ..core.units import Area, Direction, Inertia, Position, Size
from .materials import STEEL, Material
from .meshing.mesh import Mesh
from .plates.outline import TOLERANCE
from .plates.plate import Surface, plates_near
from .plates.points import merge_points

ON_LINE = 3 * TOLERANCE
# mm. A box that holds no more of a beam than this stands for a point on it.
SHORTEST = 20.0


class BeamSection(Table):
    """A solid rectangle, or properties about principal axes. With no shear area there is no shear strain."""

    width: Size | None = None
    depth: Size | None = None
    area: Area | None = None
    iy: Inertia | None = None
    iz: Inertia | None = None
    j: Inertia | None = None
    shear_area_y: Area | None = None
    shear_area_z: Area | None = None

    @model_validator(mode="after")
    def _is_one_or_the_other(self) -> Self:
        given = {name for name, value in self if value}
        if given != {"width", "depth"} and not ({"area", "iy", "iz", "j"} <= given and not given & {"width", "depth"}):
            raise InputError("give either width and depth, or area, iy, iz and j")
        return self

    def values(self) -> tuple[float, ...]:
        """Area, iy, iz, j, and the shear areas along y and z."""
        if self.width and self.depth:
            area, (short, long) = self.width * self.depth, sorted((self.width, self.depth))
            odd = np.arange(1, 40, 2)
            j = (
                long
                * short**3
                * (1 / 3 - 64 / np.pi**5 * short / long * np.sum(np.tanh(odd * np.pi * long / short / 2) / odd**5))
            )
            return area, area * self.depth**2 / 12, area * self.width**2 / 12, float(j), area / 1.2, area / 1.2
        return tuple(
            value or np.inf for value in (self.area, self.iy, self.iz, self.j, self.shear_area_y, self.shear_area_z)
        )


class Beam(Table):
    """A `[[beam]]`. Its own x runs from `start` to `end`, and its z towards `up`."""

    name: Name
    start: Position
    end: Position
    section: BeamSection
    offset: Position = (0.0, 0.0, 0.0)  # from its line to its centroid, in global axes
    up: Direction | None = None  # z, or x for an upright beam
    material: Material = STEEL

    @model_validator(mode="after")
    def _has_axes(self) -> Self:
        if self._length < 1:
            raise InputError("must lie at least 1 mm from start", "end")
        if self.up and np.linalg.norm(np.cross(unit(self.up), self.along)) < 0.01:
            raise InputError("must not run along the beam", "up")
        return self

    @property
    def _length(self) -> float:
        return float(np.linalg.norm(np.subtract(self.end, self.start)))

    @property
    def ends(self) -> Floats:
        return np.array([self.start, self.end])

    @property
    def along(self) -> Floats:
        return unit(np.subtract(self.end, self.start))

    @property
    def axes(self) -> Floats:
        along = self.along
        across = unit(np.cross(self.up or ((0, 0, 1) if abs(along[2]) < 0.999 else (1, 0, 0)), along))
        return np.array([along, across, np.cross(along, across)])

    def at(self, distances: Any) -> Floats:
        return self.start + np.reshape(distances, (-1, 1)) * self.along

    def stations(self, points: Floats) -> tuple[Ints, Floats]:
        """Those of the points that lie on the beam, and their distances from its start."""
        distances = np.clip((points - self.start) @ self.along, 0, self._length)
        on = np.flatnonzero(np.linalg.norm(self.at(distances) - points, axis=1) <= ON_LINE)
        return on, distances[on]

    def within(self, low: Floats, high: Floats) -> tuple[float, float] | None:
        """The distances between which the beam lies in a box; the same twice for a point."""
        along, start = self.along, np.array(self.start)
        runs = abs(along) * self._length > TOLERANCE
        if ((start < low - TOLERANCE) | (start > high + TOLERANCE))[~runs].any():
            return None
        limits = np.sort([(limit - start)[runs] / along[runs] for limit in (low, high)], axis=0)
        first, last = max(limits[0].max(), 0.0), min(limits[1].min(), self._length)
        if last < first - TOLERANCE:
            return None
        if last - first > min(SHORTEST, self._length / 4):
            return first, last
        point = 0.0 if first == 0 else self._length if last == self._length else (first + last) / 2
        return point, point

    def refuse_near_miss(self, plates: Sequence[Surface]) -> None:
        points = self.at(np.array([0.25, 0.5, 0.75]) * self._length)
        near = [
            plates[index]
            for index in plates_near(plates, points.min(axis=0), points.max(axis=0), [p.thickness for p in plates])
        ]
        gaps = [(float(plate.distance(points).max()), plate) for plate in near]
        gap, plate = min(gaps, key=lambda item: item[0], default=(0.0, None))
        if plate and ON_LINE < gap <= plate.thickness:
            raise InputError(
                f"runs {gap:.3g} mm from plate '{plate.name}' at {spell(points[1])} and is not joined to it; put it on "
                "the mid-surface and give an offset",
                "start",
            )


@dataclass(frozen=True, eq=False)
class Members:
    """Beam elements."""

    beams: tuple[Beam, ...]
    nodes: Ints  # (k, 2)
    beam: Ints  # (k,), index into `beams`
    released: Any = False  # (k, 6): the section forces that each one's middle does not carry
    tensions: Any = 0.0  # (k,), that they have before any load

    def sources(self, mesh: Mesh) -> Floats:
        """Off each element's middle, to tell its own loads from those of the plate's edge that it lies on."""
        return np.array([0.6, 0.4]) @ mesh.nodes[self.nodes]

    def by_element(self, values: Sequence[Any], *shape: int) -> Floats:
        """One value of some shape for each beam, repeated for its elements."""
        return np.reshape(values, (len(self.beams), *shape))[self.beam]


NO_MEMBERS = Members((), np.empty((0, 2), int), np.empty(0, int))


def divide_beams(mesh: Mesh, beams: Sequence[Beam], size: float, joints: Floats, marks: Floats) -> tuple[Mesh, Members]:
    """The mesh with the beams' own nodes added, and their elements.

    A beam takes every node on its line, and gets one at each of `marks` (k, 3) and at each other beam's end on it.
    At a point that has two nodes it takes the one among `joints`, the nodes of links.
    """
    if not beams:
        return mesh, NO_MEMBERS
    marks = np.concatenate([marks, *(beam.ends for beam in beams)])
    chains, taken = [], [np.asarray(joints, dtype=int)]
    for beam in beams:
        on, existing = beam.stations(mesh.nodes)
        taken.append(on)
        fixed = np.sort(np.r_[existing, beam.stations(marks)[1]])
        fixed = fixed[np.r_[True, np.diff(fixed) > 2 * ON_LINE]]
        edges = mesh.edges.nodes[np.isin(mesh.edges.nodes, on).all(axis=1)]
        middles = np.sort((mesh.nodes[edges].mean(axis=1) - beam.start) @ beam.along)
        on_plate = np.diff(np.searchsorted(middles, fixed)) > 0
        counts = np.where(on_plate, 1, np.maximum(np.ceil(np.diff(fixed) / size - 1e-6), 1)).astype(int)
        chains.append(beam.at(np.interp(np.arange(counts.sum() + 1), np.r_[0, np.cumsum(counts)], fixed)))

    known = np.concatenate(taken)
    points, index = merge_points(np.concatenate([mesh.nodes[known], *chains]), 1.5 * ON_LINE)
    old, first = np.unique(index[: len(known)], return_index=True)
    numbers = np.r_[known[first], len(mesh.nodes) + np.arange(len(points) - len(old))][index[len(known) :]]
    owner = np.repeat(np.arange(len(beams)), [len(chain) for chain in chains])
    same = owner[:-1] == owner[1:]
    members = Members(tuple(beams), np.column_stack([numbers[:-1], numbers[1:]])[same], owner[1:][same])
    return mesh.with_nodes(points[len(old) :]), members
