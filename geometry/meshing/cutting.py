"""Plates cut against each other by OpenCASCADE, into faces that share their edges. Lengths are in mm.

`occ` is gmsh's interface to OpenCASCADE. A tag is gmsh's number for a surface, a curve or a vertex.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...core import InputError
from ...core.arrays import Floats, point_as_text
from ..plates.outline import TOLERANCE, Arc, Outline
from ..plates.plate import Plate
from .gmsh_session import CURVE, SURFACE, VERTEX
from .topology import CadFace, Edge, Topology

# mm. Gaps up to this are closed. It is wider than the distance at which nodes are merged later, so that no edge is
# left too short to mesh.
_CLOSED_GAP = 3 * TOLERANCE
# mm. A shorter mark is imprinted as a point.
_SHORTEST_MARK = 4 * TOLERANCE
# mm. A curve is straight if its middle is nearer than this to the middle of its chord.
_STRAIGHT = TOLERANCE / 10


def add_plates(gmsh: Any, plates: Sequence[Plate]) -> dict[int, int]:
    """Add the plates' surfaces to gmsh's model, and return the index of the plate for each surface's tag."""
    occ = gmsh.model.occ
    gmsh.option.setNumber("Geometry.ToleranceBoolean", _CLOSED_GAP)
    plate_by_surface = {}
    for plate_index, plate in enumerate(plates):
        surfaces = [(SURFACE, _add_surface(occ, plate, plate.outline))]
        if plate.holes:
            holes = [(SURFACE, _add_surface(occ, plate, hole)) for hole in plate.holes]
            surfaces, _ = occ.cut(surfaces, holes)
        for _, tag in surfaces:
            plate_by_surface[tag] = plate_index
    return plate_by_surface


def _add_surface(occ: Any, plate: Plate, outline: Outline) -> int:
    """Add the surface inside an outline, moved exactly into the plate's plane. Returns its tag."""
    normal = plate.axes[2]
    outline = outline.moved(lambda point: point - plate.height(point) * normal)
    start_vertices = [occ.addPoint(*corner) for corner in outline.corners]
    end_vertices = start_vertices[1:] + start_vertices[:1]
    curves = []
    for start_vertex, point_on_arc, end_vertex in zip(start_vertices, outline.through, end_vertices, strict=True):
        if point_on_arc is None:
            curves.append(occ.addLine(start_vertex, end_vertex))
        else:
            middle_vertex = occ.addPoint(*point_on_arc)
            curves.append(occ.addCircleArc(start_vertex, middle_vertex, end_vertex, center=False))
    return occ.addPlaneSurface([occ.addCurveLoop(curves)])


def cut_surfaces(gmsh: Any, plates: Sequence[Plate], plate_by_surface: Mapping[int, int], marks: Floats) -> Topology:
    """Cut the surfaces of gmsh's model where they meet each other, and along the marks.

    Args:
        gmsh: The gmsh module, in a session.
        plates: The plates.
        plate_by_surface: The index of the plate for each surface's tag.
        marks: (n, 2, 3), the lines to imprint. A line whose two ends are the same is a point.

    Raises:
        InputError: If two plates overlap in one plane.
    """
    occ = gmsh.model.occ
    mark_entities = [_add_mark(occ, start, end) for start, end in marks]
    surfaces = [(SURFACE, tag) for tag in plate_by_surface]
    if len(surfaces) + len(mark_entities) <= 1:
        occ.synchronize()
        return _read_topology(gmsh.model, plate_by_surface)

    # Only this second result tells which plate a new face came from. It lists the pieces of each surface in turn,
    # and then those of each mark.
    _, pieces_by_entity = occ.fragment(surfaces, mark_entities)
    plate_by_face: dict[int, int] = {}
    for plate_index, pieces in zip(plate_by_surface.values(), pieces_by_entity, strict=False):
        for _, tag in pieces:
            first_plate_index = plate_by_face.setdefault(tag, plate_index)
            if first_plate_index != plate_index:
                raise InputError(
                    f"plates '{plates[first_plate_index].name}' and '{plates[plate_index].name}' overlap in one plane "
                    f"near {point_as_text(occ.getCenterOfMass(SURFACE, tag))}; make them meet edge to edge"
                )
    occ.synchronize()
    return _read_topology(gmsh.model, plate_by_face)


def _add_mark(occ: Any, start: Floats, end: Floats) -> tuple[int, int]:
    """Add a line or a point. Returns its dimension and its tag."""
    start_vertex = occ.addPoint(*start)
    if np.linalg.norm(end - start) < _SHORTEST_MARK:
        return VERTEX, start_vertex
    return CURVE, occ.addLine(start_vertex, occ.addPoint(*end))


def _read_topology(model: Any, plate_by_face: Mapping[int, int]) -> Topology:
    """Read the faces with those tags, and their edges, from gmsh's model."""
    edge_by_tag: dict[int, Edge] = {}
    faces = []
    for face_tag, plate_index in plate_by_face.items():
        embedded = model.mesh.getEmbedded(SURFACE, face_tag)
        inner_edge_tags = [tag for dimension, tag in embedded if dimension == CURVE]
        inner_vertices = tuple(tag for dimension, tag in embedded if dimension == VERTEX)
        _, adjacent_edge_tags = model.getAdjacencies(SURFACE, face_tag)
        boundary_tags = [tag for tag in adjacent_edge_tags.tolist() if tag not in inner_edge_tags]
        inner_points = np.array([_point_of(model, vertex) for vertex in inner_vertices]).reshape(-1, 3)
        for tag in boundary_tags + inner_edge_tags:
            if tag not in edge_by_tag:
                edge_by_tag[tag] = _read_edge(model, tag)
        face = CadFace(
            tag=face_tag,
            plate=plate_index,
            boundary=tuple(edge_by_tag[tag] for tag in boundary_tags),
            inner_edges=tuple(edge_by_tag[tag] for tag in inner_edge_tags),
            inner_vertices=inner_vertices,
            inner_points=inner_points,
        )
        faces.append(face)
    return Topology(tuple(faces))


def _read_edge(model: Any, tag: int) -> Edge:
    (start_parameter,), (end_parameter,) = model.getParametrizationBounds(CURVE, tag)
    middle_parameter = (start_parameter + end_parameter) / 2
    start, middle, end = model.getValue(CURVE, tag, [start_parameter, middle_parameter, end_parameter]).reshape(3, 3)
    # The vertex at the curve's start is put first.
    _, adjacent_vertices = model.getAdjacencies(CURVE, tag)
    vertices = sorted(adjacent_vertices.tolist(), key=lambda vertex: np.linalg.norm(_point_of(model, vertex) - start))
    is_straight = np.linalg.norm(middle - (start + end) / 2) < _STRAIGHT
    return Edge(
        tag=tag,
        vertices=(vertices[0], vertices[1]),
        ends=np.array([_point_of(model, vertex) for vertex in vertices]),
        arc=None if is_straight else Arc.through(start, middle, end),
        parameters=(start_parameter, end_parameter),
    )


def _point_of(model: Any, vertex: int) -> Floats:
    return model.getValue(VERTEX, vertex, [])


def refuse_near_misses(plates: Sequence[Plate], topology: Topology) -> None:
    """Raise an InputError if a free edge runs inside another plate's thickness. It was meant to be welded there."""
    free_edges = topology.free_edges
    if not free_edges:
        return
    sample_shares = np.linspace(0.1, 0.9, 5)
    samples = np.array([free.edge.at(sample_shares) for free in free_edges])
    lengths = np.array([free.edge.length for free in free_edges])
    plate_of_edge = np.array([free.plate for free in free_edges])
    for other_index, other in enumerate(plates):
        reach = other.thickness / 2 + TOLERANCE
        low, high = other.bounds
        is_in_bounds = ((samples >= low - reach) & (samples <= high + reach)).all(axis=(1, 2))
        is_suspect = is_in_bounds & (plate_of_edge != other_index) & (lengths > 2 * other.thickness)
        for edge_index in np.flatnonzero(is_suspect):
            gap = other.distance(samples[edge_index]).max()
            if gap <= reach:
                plate = plates[plate_of_edge[edge_index]]
                middle = samples[edge_index, len(sample_shares) // 2]
                raise InputError(
                    f"plate '{plate.name}' stops {gap:.3g} mm short of plate '{other.name}' at "
                    f"{point_as_text(middle)}, or runs that far past it; plates are welded where their mid-surfaces "
                    "meet, so move the edge onto the other plate's mid-surface"
                )
