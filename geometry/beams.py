"""Straight beams, and their division into elements that share nodes with the plates that they lie on."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from pydantic import model_validator

from ..core import InputError, Table
from ..core.arrays import Floats, Ints, unit_vectors
from ..core.public_table import PublicTable
from ..core.table import Name, Names
from ..core.units import Area, Direction, Inertia, Position, Size
from .materials import STEEL, Material
from .meshing.mesh import Mesh
from .plates.outline import TOLERANCE
from .plates.points import merge_points

# mm. A point that is this near to a beam's line lies on it.
ON_LINE = 3 * TOLERANCE
# mm. A box that holds no more of a beam than this stands for a point on it.
SHORTEST_STRETCH = 20.0
# The area of a solid rectangle over its shear area.
_RECTANGLE_SHEAR_FACTOR = 1.2
# A beam is upright if the z component of its unit direction is at least this.
_UPRIGHT = 0.999
# `up` runs along a beam if the sine of the angle between them is less than this.
_PARALLEL = 0.01


class SectionValues(NamedTuple):
    """The properties of a beam's section about its principal axes y and z.

    Attributes:
        area: In mm².
        iy: The second moment of area about y, in mm⁴.
        iz: The second moment of area about z, in mm⁴.
        j: St Venant's torsion constant, in mm⁴.
        shear_area_y: For shear along y, in mm². It is infinite if there is no shear strain.
        shear_area_z: The same for shear along z.
    """

    area: float
    iy: float
    iz: float
    j: float
    shear_area_y: float
    shear_area_z: float


class BeamSection(PublicTable):
    """A beam's `section` or `properties`: a solid rectangle, or the properties about the principal axes.

    Give either `width` and `depth`, or `area`, `iy`, `iz` and `j`.
    """

    width: Size | None = None
    """The width of a solid rectangle, along the beam's local y axis. Give it with `depth`, and with no other key."""
    depth: Size | None = None
    """The depth of a solid rectangle, along the beam's local z axis. Give it with `width`, and with no other key."""
    area: Area | None = None
    """The area of the cross-section. Give it with `iy`, `iz` and `j`, in place of `width` and `depth`."""
    iy: Inertia | None = None
    """The second moment of area about the beam's local y axis, which must be a principal axis."""
    iz: Inertia | None = None
    """The second moment of area about the beam's local z axis, which must be a principal axis."""
    j: Inertia | None = None
    """The St Venant torsion constant of the cross-section."""
    shear_area_y: Area | None = None
    """The shear area for shear along the local y axis. Without it, a section that is given by its properties has no
    shear deformation in that direction.
    """
    shear_area_z: Area | None = None
    """The shear area for shear along the local z axis. Without it, a section that is given by its properties has no
    shear deformation in that direction.
    """

    @model_validator(mode="after")
    def _is_one_or_the_other(self) -> Self:
        given_keys = {key for key, value in self if value}
        rectangle_keys = {"width", "depth"}
        is_rectangle = given_keys == rectangle_keys
        is_by_properties = given_keys >= {"area", "iy", "iz", "j"} and given_keys.isdisjoint(rectangle_keys)
        if not (is_rectangle or is_by_properties):
            raise InputError("give either width and depth, or area, iy, iz and j")
        return self

    def values(self) -> SectionValues:
        """The section's properties: those of the rectangle, or those that are given."""
        if self.width and self.depth:
            return _rectangle_values(self.width, self.depth)
        return SectionValues(
            area=self.area or np.inf,
            iy=self.iy or np.inf,
            iz=self.iz or np.inf,
            j=self.j or np.inf,
            shear_area_y=self.shear_area_y or np.inf,
            shear_area_z=self.shear_area_z or np.inf,
        )


def _rectangle_values(width: float, depth: float) -> SectionValues:
    area = width * depth
    return SectionValues(
        area=area,
        iy=area * depth**2 / 12,
        iz=area * width**2 / 12,
        j=_rectangle_torsion_constant(long_side=max(width, depth), short_side=min(width, depth)),
        shear_area_y=area / _RECTANGLE_SHEAR_FACTOR,
        shear_area_z=area / _RECTANGLE_SHEAR_FACTOR,
    )


def _rectangle_torsion_constant(long_side: float, short_side: float) -> float:
    """St Venant's series for the sides a ≥ b: J = a b³ (1/3 - 64 b / (π⁵ a) Σ tanh(n π a / 2 b) / n⁵), n odd."""
    n = np.arange(1, 40, 2)
    series = np.sum(np.tanh(n * np.pi * long_side / short_side / 2) / n**5)
    coefficient = 1 / 3 - 64 / np.pi**5 * short_side / long_side * series
    return float(long_side * short_side**3 * coefficient)


class Beam(Table):
    """`[[beam]]`: a straight Timoshenko beam, joined to the plates that its line lies on or passes through.

    Its local x axis runs from `start` to `end`, and its local z axis points towards `up`.
    """

    name: Name
    """The name of the beam, by which supports, loads and cuts select it in their `plates`."""
    start: Position
    """The point [x, y, z] at which the beam's line starts. The beam is joined to any plate, beam or link there."""
    end: Position
    """The point [x, y, z] at which the beam's line ends. The beam is joined to any plate, beam or link there."""
    section: BeamSection
    """The cross-section of the beam, as a solid rectangle or by its properties."""
    offset: Position = (0.0, 0.0, 0.0)
    """The vector [x, y, z] from the beam's line to its centroid, in global axes. For a stiffener, put the line on the
    plate's mid-surface and give the eccentricity here.
    """
    up: Direction | None = None
    """The direction [x, y, z] towards which the beam's local z axis points. Without it, the direction is the global z
    axis, or the global x axis for a vertical beam.
    """
    material: Material = STEEL
    """The material of the beam. Without it, the material is structural steel, whatever the model's material is."""
    clear_of: Names = ()
    """The names of plates that the beam runs close to on purpose, without being joined along its length. In a name, `*`
    stands for any text. Without it, a beam within one plate thickness of a mid-surface is reported as a possible missed
    joint.
    """

    @model_validator(mode="after")
    def _has_axes(self) -> Self:
        if self._length < 1:
            raise InputError("must lie at least 1 mm from the beam's start", "end")
        if self.up and np.linalg.norm(np.cross(unit_vectors(self.up), self.along)) < _PARALLEL:
            raise InputError(
                "must not run along the beam; give a direction across it, towards the beam's local z axis", "up"
            )
        return self

    @property
    def _length(self) -> float:
        return float(np.linalg.norm(np.subtract(self.end, self.start)))

    @property
    def ends(self) -> Floats:
        """Its start and its end (2, 3)."""
        return np.array([self.start, self.end])

    @property
    def along(self) -> Floats:
        """The unit vector (3,) from its start to its end."""
        return unit_vectors(np.subtract(self.end, self.start))

    @property
    def axes(self) -> Floats:
        """Its own x, y and z axes (3, 3), as rows."""
        along = self.along
        default_up = (0, 0, 1) if abs(along[2]) < _UPRIGHT else (1, 0, 0)
        across = unit_vectors(np.cross(self.up or default_up, along))
        return np.array([along, across, np.cross(along, across)])

    def at(self, distances: Any) -> Floats:
        """The points (n, 3) of its line at distances (n,) from its start, in mm."""
        return self.start + np.reshape(distances, (-1, 1)) * self.along

    def stations(self, points: Floats) -> tuple[Ints, Floats]:
        """The indices of those points (n, 3) that lie on the beam, and their distances from its start."""
        distances = np.clip((points - self.start) @ self.along, 0, self._length)
        gaps = np.linalg.norm(self.at(distances) - points, axis=1)
        indices = np.flatnonzero(gaps <= ON_LINE)
        return indices, distances[indices]

    def stretch_in_box(self, low: Floats, high: Floats) -> tuple[float, float] | None:
        """The distances from its start between which the beam lies in the box with the corners `low` and `high`.

        A very short stretch stands for a point, and gives the same distance twice. A beam outside the box gives None.
        """
        along = self.along
        start = np.array(self.start)
        # Each of these says something about x, y and z in turn.
        is_changing = abs(along) * self._length > TOLERANCE
        starts_outside = (start < low - TOLERANCE) | (start > high + TOLERANCE)
        if (starts_outside & ~is_changing).any():
            return None

        distances_to_faces = [(corner - start)[is_changing] / along[is_changing] for corner in (low, high)]
        entry_distances, exit_distances = np.sort(distances_to_faces, axis=0)
        first = max(entry_distances.max(), 0.0)
        last = min(exit_distances.min(), self._length)
        if last < first - TOLERANCE:
            return None
        if last - first > min(SHORTEST_STRETCH, self._length / 4):
            return first, last

        if first == 0:
            distance = 0.0
        elif last == self._length:
            distance = self._length
        else:
            distance = (first + last) / 2
        return distance, distance


@dataclass(frozen=True, eq=False)
class Members:
    """The beam elements of a model.

    Attributes:
        beams: The beams that give the elements their sections and materials.
        nodes: (elements, 2).
        beam: (elements,), the index of each element's beam in `beams`.
        released: (elements, 6), true for each section force that an element's middle does not carry.
        tensions: (elements,), the tension in N that each has before any load.
    """

    beams: tuple[Beam, ...]
    nodes: Ints
    beam: Ints
    released: Any = False
    tensions: Any = 0.0

    def load_sources(self, mesh: Mesh) -> Floats:
        """The points (elements, 3) that the elements' own loads are said to come from.

        Each lies off its element's middle, so that these loads can be told from those of a plate's edge under it.
        """
        return np.array([0.6, 0.4]) @ mesh.nodes[self.nodes]

    def by_element(self, values: Sequence[Any], *shape: int) -> Floats:
        """Values (elements, *shape), from one value of that shape for each beam."""
        return np.reshape(values, (len(self.beams), *shape))[self.beam]


NO_MEMBERS = Members((), np.empty((0, 2), int), np.empty(0, int))


def divide_beams(mesh: Mesh, beams: Sequence[Beam], size: float, joints: Floats, marks: Floats) -> tuple[Mesh, Members]:
    """Divide beams into elements.

    A beam takes every node of the mesh on its line. It also gets a node where another beam ends on it.

    Args:
        mesh: The mesh of the plates.
        beams: The study's beams.
        size: The greatest length of an element that does not lie on a plate, in mm.
        joints: The nodes of links. At a point that has two nodes, a beam takes the one among these.
        marks: (k, 3). A beam gets a node at each of these points that lies on it.

    Returns:
        The mesh with the beams' new nodes added, and the beams' elements.
    """
    if not beams:
        return mesh, NO_MEMBERS
    marks_and_ends = np.concatenate([marks, *(beam.ends for beam in beams)])
    # The joints come first, because the first of two nodes at one point is the one that is kept.
    existing_nodes = [np.asarray(joints, dtype=int)]
    points_by_beam = []
    for beam in beams:
        nodes_on_beam, node_stations = beam.stations(mesh.nodes)
        _, mark_stations = beam.stations(marks_and_ends)
        required_stations = _distinct_stations(np.r_[node_stations, mark_stations])
        edge_stations = _stations_of_edges(beam, mesh, nodes_on_beam)
        points_by_beam.append(beam.at(_divided_stations(required_stations, edge_stations, size)))
        existing_nodes.append(nodes_on_beam)

    nodes, new_points = _nodes_at(np.concatenate(points_by_beam), mesh, np.concatenate(existing_nodes))
    beam_of_node = np.repeat(np.arange(len(beams)), [len(points) for points in points_by_beam])
    # Two nodes that follow each other make an element, unless one ends a beam and the other starts the next.
    node_pairs = np.column_stack([nodes[:-1], nodes[1:]])
    is_element = beam_of_node[:-1] == beam_of_node[1:]
    members = Members(tuple(beams), node_pairs[is_element], beam_of_node[1:][is_element])
    return mesh.with_nodes(new_points), members


def _distinct_stations(stations: Floats) -> Floats:
    """The stations in rising order, without those that almost coincide with the one before."""
    rising = np.sort(stations)
    return rising[np.r_[True, np.diff(rising) > 2 * ON_LINE]]


def _stations_of_edges(beam: Beam, mesh: Mesh, nodes_on_beam: Ints) -> Floats:
    """The distances from a beam's start to the middles of the shells' edges that lie on it, in rising order."""
    is_on_beam = np.isin(mesh.edges.nodes, nodes_on_beam).all(axis=1)
    middles = mesh.nodes[mesh.edges.nodes[is_on_beam]].mean(axis=1)
    return np.sort((middles - beam.start) @ beam.along)


def _divided_stations(required_stations: Floats, edge_stations: Floats, size: float) -> Floats:
    """The stations of all nodes of a beam.

    A stretch between two required stations is one element if it lies on a shell's edge. Any other stretch is divided
    into equal elements that are no longer than `size`.
    """
    is_on_shell = np.diff(np.searchsorted(edge_stations, required_stations)) > 0
    counts_by_size = np.maximum(np.ceil(np.diff(required_stations) / size - 1e-6), 1)
    element_counts = np.where(is_on_shell, 1, counts_by_size).astype(int)
    node_indices = np.arange(element_counts.sum() + 1)
    required_node_indices = np.r_[0, np.cumsum(element_counts)]
    return np.interp(node_indices, required_node_indices, required_stations)


def _nodes_at(points: Floats, mesh: Mesh, existing_nodes: Ints) -> tuple[Ints, Floats]:
    """The node (n,) at each of the points (n, 3), and the points (k, 3) of the nodes that the mesh must gain.

    A point takes one of the `existing_nodes` if it lies on it. New nodes are numbered on from the mesh's last one.
    """
    all_points = np.concatenate([mesh.nodes[existing_nodes], points])
    # The distinct points keep their order, so those of the existing nodes come first.
    distinct_points, distinct_indices = merge_points(all_points, 1.5 * ON_LINE)
    _, first_indices = np.unique(distinct_indices[: len(existing_nodes)], return_index=True)
    kept_nodes = existing_nodes[first_indices]
    new_points = distinct_points[len(kept_nodes) :]
    new_nodes = len(mesh.nodes) + np.arange(len(new_points))
    node_of_distinct_point = np.r_[kept_nodes, new_nodes]
    return node_of_distinct_point[distinct_indices[len(existing_nodes) :]], new_points
