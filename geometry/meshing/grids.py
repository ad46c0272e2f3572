"""Where the nodes lie along every edge, so that rectangles can be meshed as regular grids. Lengths are in mm."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from .boundaries import grade_edges, make_node_counts_even
from .families import FaceAxis, Family, families_of
from .sizing import SAME_SIZE, SizeField
from .spacing import demand_along, distinct_stations, node_stations, shares_between
from .topology import CadFace, Topology

# Away from a curved edge, the size may grow this many times faster than away from a probe.
ARC_GROWTH = 2.0
# A rectangle that is at most this many of its smallest elements wide is a narrow strip.
_STRIP_ELEMENTS = 3
# The size on a rectangle is sampled at this many points along each axis.
_SIZE_SAMPLES = 5


@dataclass(frozen=True, eq=False)
class Grids:
    """The nodes on all edges, and the grid lines of the regular faces.

    Attributes:
        shares: By an edge's tag, the share of its length at each of its nodes, rising from 0 to 1.
        lines: For each axis of a regular face, the rising coordinates of the grid along that axis.
    """

    shares: dict[int, Floats]
    lines: dict[FaceAxis, Floats]

    def lines_of(self, face: CadFace) -> tuple[Floats, Floats]:
        """The coordinates of a regular face's grid along its first axis (i,) and along its second (j,)."""
        return self.lines[FaceAxis(face, 0)], self.lines[FaceAxis(face, 1)]

    def flat_nodes_of(self, face: CadFace) -> Floats:
        """The coordinates (i, j, 2) of all nodes of a regular face, along its two axes."""
        first_lines, second_lines = self.lines_of(face)
        return np.stack(np.meshgrid(first_lines, second_lines, indexing="ij"), axis=-1)

    def fixed_points_of(self, face: CadFace) -> Floats:
        """The points (n, 3) at which a face's mesh must have nodes: its inner points, and the nodes on its edges."""
        edge_points = [edge.at(self.shares[edge.tag]) for edge in face.edges]
        return np.concatenate([face.inner_points, *edge_points])


def is_regular(face: CadFace, field: SizeField) -> bool:
    """Whether one grid can mesh a face. It must be a rectangle, and of one element size throughout or narrow."""
    rectangle = face.rectangle
    if rectangle is None:
        return False
    least_size = float(field.least(rectangle.origin, rectangle.axes, low=np.zeros(2), high=rectangle.extent))
    is_unrefined = least_size == field.general_size
    is_narrow_strip = rectangle.extent.min() <= _STRIP_ELEMENTS * least_size
    if is_unrefined or is_narrow_strip:
        return True
    first_samples, second_samples = np.linspace(0, rectangle.extent, _SIZE_SAMPLES).T
    samples = np.stack(np.meshgrid(first_samples, second_samples), axis=-1).reshape(-1, 2)
    largest_size = field.at(rectangle.lift(samples)).max()
    return bool(largest_size <= SAME_SIZE * least_size)


def plan_grids(topology: Topology, regular_faces: list[CadFace], field: SizeField, arc_angle: float) -> Grids:
    """Place the nodes on every edge. Edges that face each other across a regular face get matching nodes.

    Args:
        topology: All faces.
        regular_faces: The rectangular faces that are to get regular grids.
        field: The element sizes that are wanted.
        arc_angle: The angle of an arc that one element may span, in degrees.
    """
    arc_fields_by_edge: dict[int, list[SizeField]] = defaultdict(list)
    for face in topology.faces:
        arc_field = _arc_field(face, field, arc_angle)
        if arc_field is not None:
            for edge in face.edges:
                arc_fields_by_edge[edge.tag].append(arc_field)

    shares = {}
    lines = {}
    for family in families_of(topology, regular_faces):
        stations = _stations_of_family(family, topology, field, arc_fields_by_edge)
        for tag, (start, end) in family.end_stations.items():
            shares[tag] = shares_between(stations, start, end)
        for frame in family.frames:
            extent = frame.rectangle.extent[frame.axis]
            far_station = frame.origin_station + frame.sign * extent
            face_shares = shares_between(stations, frame.origin_station, far_station)
            lines[FaceAxis(frame.face, frame.axis)] = extent * face_shares

    locked_tags = {edge.tag for face in regular_faces for edge in face.edges}
    irregular_faces = topology.faces_except(regular_faces)
    grade_edges(shares, irregular_faces, locked_tags, field.general_size)
    make_node_counts_even(shares, irregular_faces, locked_tags)
    return Grids(shares, lines)


def _stations_of_family(
    family: Family, topology: Topology, field: SizeField, arc_fields_by_edge: Mapping[int, list[SizeField]]
) -> Floats:
    """The rising stations of the nodes that all edges of a family share."""
    fixed_stations = list(family.end_stations.values())
    for frame in family.frames:
        # A grid line must also pass through each point, and each end of a line, inside a face.
        inner_ends = [edge.ends for edge in frame.face.inner_edges]
        fixed_stations.append(frame.stations_of(np.concatenate([frame.face.inner_points, *inner_ends])))

    demands = []
    for tag, end_stations in family.end_stations.items():
        fields = [field, *arc_fields_by_edge.get(tag, ())]
        demand = demand_along(topology.edges[tag], end_stations, fields)
        if demand is not None:
            demands.append(demand)
    return node_stations(distinct_stations(np.concatenate(fixed_stations)), demands, field.general_size)


def _arc_field(face: CadFace, field: SizeField, arc_angle: float) -> SizeField | None:
    """The sizes that a face's curved edges ask for on that face, or None if all its edges are straight."""
    arcs = [edge.arc for edge in face.edges if edge.arc]
    if not arcs:
        return None
    element_angle = np.radians(arc_angle)
    point_counts = [int(np.ceil(arc.angle / element_angle)) + 1 for arc in arcs]
    points_by_arc = [arc.at(np.linspace(0, 1, count)) for arc, count in zip(arcs, point_counts, strict=True)]
    sizes = np.repeat([arc.radius * element_angle for arc in arcs], point_counts)
    return SizeField(
        # A field rounds sizes that are near its general size up to it. With a larger one, no arc's size is rounded.
        general_size=field.general_size * SAME_SIZE,
        growth=field.growth * ARC_GROWTH,
        sources=np.concatenate(points_by_arc),
        sizes=sizes,
        radii=sizes / 2,
    )
