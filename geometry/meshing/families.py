"""Families of edges whose nodes must line up, so that the rectangles between them get regular grids.

Parallel edges of one rectangle belong to one family, and an edge that two rectangles share joins their families.
A station is a distance along a family, in mm. It counts from the start of the family's first edge.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from .topology import SAME_STATION, CadFace, Edge, Rectangle, Topology


class FaceAxis(NamedTuple):
    """One of the two axes of a rectangular face."""

    face: CadFace
    axis: int  # 0 or 1


@dataclass(frozen=True, eq=False)
class Frame:
    """How one axis of a rectangular face lies along a family."""

    face: CadFace
    rectangle: Rectangle
    axis: int  # 0 or 1
    origin_station: float  # the station of the rectangle's origin
    sign: float  # 1 if the stations rise along the axis, and -1 if they fall

    @property
    def edges(self) -> tuple[Edge, ...]:
        """The face's edges that run along the axis."""
        return self.rectangle.edges[self.axis]

    def stations_of(self, points: Floats) -> Floats:
        """The stations (n,) of points (n, 3) on the face."""
        return self.origin_station + self.sign * self.rectangle.flatten(points)[:, self.axis]


class Family(NamedTuple):
    """Edges that share one row of stations, and the faces between them."""

    end_stations: dict[int, Floats]  # by an edge's tag, the stations (2,) of its start and its end
    frames: list[Frame]


def families_of(topology: Topology, rectangular_faces: Sequence[CadFace]) -> Iterator[Family]:
    """Divide all edges into families. An edge that none of those faces has is a family of its own."""
    face_axes_by_edge: dict[int, list[FaceAxis]] = defaultdict(list)
    for face in rectangular_faces:
        assert face.rectangle
        for axis, edges in enumerate(face.rectangle.edges):
            for edge in edges:
                face_axes_by_edge[edge.tag].append(FaceAxis(face, axis))

    placed_tags: set[int] = set()
    for edge in topology.edges.values():
        if edge.tag not in placed_tags:
            family = _family_from(edge, face_axes_by_edge)
            placed_tags.update(family.end_stations)
            yield family


def _family_from(first_edge: Edge, face_axes_by_edge: Mapping[int, Sequence[FaceAxis]]) -> Family:
    """Walk from one edge across its faces to their other edges, and on from those.

    The stations are handed on from face to face. If they were measured along one direction for all faces, they would
    drift apart where the rectangles are not quite true.
    """
    end_stations = {first_edge.tag: np.array([0.0, first_edge.length])}
    frames: dict[FaceAxis, Frame] = {}
    reached_edges = [first_edge]
    for edge in reached_edges:  # The list grows during the loop.
        for face_axis in face_axes_by_edge.get(edge.tag, ()):
            if face_axis in frames:
                continue
            frame = _frame_through(face_axis, edge, end_stations[edge.tag])
            frames[face_axis] = frame
            for parallel_edge in frame.edges:
                if parallel_edge.tag not in end_stations:
                    end_stations[parallel_edge.tag] = frame.stations_of(parallel_edge.ends)
                    reached_edges.append(parallel_edge)
    return Family(end_stations, list(frames.values()))


def _frame_through(face_axis: FaceAxis, edge: Edge, end_stations: Floats) -> Frame:
    """The frame in which the ends of one edge of the face have the given stations (2,)."""
    face, axis = face_axis
    assert face.rectangle
    end_coordinates = face.rectangle.flatten(edge.ends)[:, axis]
    sign = float(np.sign((end_coordinates[1] - end_coordinates[0]) * (end_stations[1] - end_stations[0])))
    origin_station = float(np.mean(end_stations - sign * end_coordinates))
    return Frame(face, face.rectangle, axis, origin_station=origin_station, sign=sign)


def without_misfits(topology: Topology, rectangular_faces: Sequence[CadFace]) -> list[CadFace]:
    """Those of the rectangular faces that can share their stations.

    Round a loop of leaning faces, the stations may come back shifted. The face that closes such a loop is left out,
    and gmsh meshes it.
    """
    misfits = set()
    for family in families_of(topology, rectangular_faces):
        for frame in family.frames:
            for edge in frame.edges:
                shifts = frame.stations_of(edge.ends) - family.end_stations[edge.tag]
                if abs(shifts).max() > SAME_STATION / 2:
                    misfits.add(frame.face)
    if not misfits:
        return list(rectangular_faces)
    return without_misfits(topology, [face for face in rectangular_faces if face not in misfits])
