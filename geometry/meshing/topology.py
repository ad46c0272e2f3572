"""The faces and edges into which the plates have been cut, before they are meshed. Lengths are in mm.

A face is a piece of one plate, and faces that touch share their edge. A tag is gmsh's number for a face, an edge or
a vertex.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, unit_vectors
from ..plates.outline import TOLERANCE, Arc

# mm. Rows of nodes across a rectangle that would be closer than this are one row.
SAME_STATION = 0.1
# mm. A face with a shorter edge is not meshed as a rectangle.
_SHORTEST_RECTANGLE_EDGE = 3 * SAME_STATION
# Degrees by which a parallelogram may lean and still be meshed as a rectangle.
_LARGEST_LEAN = 25


@dataclass(frozen=True, eq=False)
class Edge:
    """A straight line or a circular arc between two vertices."""

    tag: int
    vertices: tuple[int, int]  # the tags of its start and its end
    ends: Floats  # (2, 3)
    arc: Arc | None  # None if it is straight
    parameters: tuple[float, float]  # OpenCASCADE's curve parameter at the two ends

    @cached_property
    def length(self) -> float:
        """The length along the line or the arc."""
        if self.arc:
            return self.arc.radius * self.arc.angle
        return float(np.linalg.norm(self.ends[1] - self.ends[0]))

    @cached_property
    def direction(self) -> Floats:
        """The unit vector (3,) from the start to the end."""
        return unit_vectors(self.ends[1] - self.ends[0])

    def at(self, shares: Floats) -> Floats:
        """The points (n, 3) at shares (n,) of the length. The share is 0 at the start and 1 at the end."""
        if self.arc:
            return self.arc.at(shares)
        start, end = self.ends
        return start + shares[:, None] * (end - start)


@dataclass(frozen=True, eq=False)
class Rectangle:
    """The shape of a rectangular face, or of one that leans a little. Any lines inside it are parallel to its sides."""

    origin: Floats  # (3,), a corner
    axes: Floats  # (2, 3), unit vectors along the sides from that corner
    extent: Floats  # (2,), the lengths of those sides
    edges: tuple[tuple[Edge, ...], tuple[Edge, ...]]  # the edges that run along each axis

    def lift(self, coordinates: Floats) -> Floats:
        """The points (..., 3) in space that have the coordinates (..., 2) along the rectangle's axes."""
        return self.origin + coordinates @ self.axes

    def flatten(self, points: Floats) -> Floats:
        """The coordinates (..., 2) along the rectangle's axes of points (..., 3) in space."""
        return (points - self.origin) @ self._inverse_axes

    @cached_property
    def _inverse_axes(self) -> Floats:
        return np.linalg.pinv(self.axes)


@dataclass(frozen=True, eq=False)
class CadFace:
    """A piece of a plate that no weld and no imprinted line divides further."""

    tag: int
    plate: int  # the plate's index
    boundary: tuple[Edge, ...]
    inner_edges: tuple[Edge, ...]  # welds and imprinted lines that end inside the face
    inner_vertices: tuple[int, ...]  # the tags of single points inside the face
    inner_points: Floats  # (n, 3), the coordinates of those vertices

    @property
    def edges(self) -> tuple[Edge, ...]:
        """The edges of the boundary, followed by the inner edges."""
        return self.boundary + self.inner_edges

    @cached_property
    def rectangle(self) -> Rectangle | None:
        """The face as a rectangle, or None if it has another shape."""
        if any(edge.arc or edge.length < _SHORTEST_RECTANGLE_EDGE for edge in self.edges):
            return None
        axes = self._side_directions()
        if axes is None:
            return None
        ends = np.array([edge.ends for edge in self.edges])
        reference_point = ends[0, 0]
        flat_ends = (ends - reference_point) @ np.linalg.pinv(axes)
        low = flat_ends.min(axis=(0, 1))
        high = flat_ends.max(axis=(0, 1))

        # An edge runs along one axis if its coordinate on the other axis does not change.
        is_unchanged = abs(flat_ends[:, 1] - flat_ends[:, 0]) < TOLERANCE
        is_along_first = is_unchanged[:, 1]
        is_along_second = is_unchanged[:, 0]
        if (is_along_first == is_along_second).any():
            return None
        # The boundary must have no notch and no hole.
        boundary_middles = flat_ends[: len(self.boundary)].mean(axis=1)
        distances_to_sides = np.minimum(boundary_middles - low, high - boundary_middles)
        is_on_a_side = (distances_to_sides < TOLERANCE).any(axis=1)
        if not is_on_a_side.all():
            return None

        edges_by_axis = (tuple(compress(self.edges, is_along_first)), tuple(compress(self.edges, is_along_second)))
        return Rectangle(origin=reference_point + low @ axes, axes=axes, extent=high - low, edges=edges_by_axis)

    def _side_directions(self) -> Floats | None:
        """The directions (2, 3) of the longest boundary edge, and of the longest at nearly right angles to it."""
        longest, *shorter_edges = sorted(self.boundary, key=lambda edge: -edge.length)
        for edge in shorter_edges:
            if abs(edge.direction @ longest.direction) < np.sin(np.radians(_LARGEST_LEAN)):
                return np.array([longest.direction, edge.direction])
        return None


class FreeEdge(NamedTuple):
    """An edge that only one face has, and the index of that face's plate."""

    edge: Edge
    plate: int


@dataclass(frozen=True, eq=False)
class Topology:
    """Faces that share their edges."""

    faces: tuple[CadFace, ...]

    @cached_property
    def edges(self) -> dict[int, Edge]:
        """All edges of the faces, by tag."""
        return {edge.tag: edge for face in self.faces for edge in face.edges}

    @cached_property
    def free_edges(self) -> list[FreeEdge]:
        """The boundary edges to which no other face is joined."""
        face_count_by_tag = Counter(edge.tag for face in self.faces for edge in face.edges)
        return [
            FreeEdge(edge, face.plate)
            for face in self.faces
            for edge in face.boundary
            if face_count_by_tag[edge.tag] == 1
        ]

    def edges_of_plate(self, plate: int) -> list[Edge]:
        """The edges of all faces of the plate with that index, each edge once."""
        faces = tuple(face for face in self.faces if face.plate == plate)
        return list(Topology(faces).edges.values())

    def faces_except(self, excluded: list[CadFace]) -> list[CadFace]:
        """The other faces, in the order of their tags."""
        return sorted(set(self.faces) - set(excluded), key=lambda face: face.tag)
