"""The faces that have no regular grid, which gmsh fills from the nodes that are already on their edges.

A face's elements are given by the coordinates of their corners, (m, 4, 3) in mm. A triangle repeats its third corner.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...core.arrays import Floats, unit_vectors
from ..plates.outline import TOLERANCE
from .cells import interior_angles, vector_areas
from .gmsh_session import CURVE, SURFACE, VERTEX
from .grids import ARC_GROWTH, Grids
from .sizing import SizeField
from .topology import CadFace, Topology

# gmsh's numbers for the types of its elements.
_LINE_TYPE = 1
_TRIANGLE_TYPE = 2
_QUADRILATERAL_TYPE = 3

# gmsh's pairing of triangles into quadrilaterals sometimes folds an element over. Such a face is tried again with
# the next recipe. A recipe is a set of gmsh's `Mesh.` options.
_FIRST_RECIPE = {
    "Algorithm": 8,
    "RecombineAll": 1,
    "RecombinationAlgorithm": 1,
    "RecombineOptimizeTopology": 5,
    "Smoothing": 3,
}
_RECIPES = (
    _FIRST_RECIPE,
    _FIRST_RECIPE | {"Algorithm": 6, "RecombineOptimizeTopology": 0, "Smoothing": 1},
    _FIRST_RECIPE | {"Algorithm": 6, "RecombinationAlgorithm": 0, "RecombineOptimizeTopology": 0, "Smoothing": 1},
    _FIRST_RECIPE | {"Algorithm": 6, "RecombineAll": 0, "Smoothing": 1},
)
# gmsh indexes all its nodes again for each edge that it is given. So it gets faces with about so many edges at a time.
_EDGES_PER_BATCH = 800

# Degrees. A quadrilateral with a wider corner becomes two triangles.
_WIDEST_CORNER = 155
# An element's fullness is its area over the square of its longest side. Below these it is flat, or a needle.
_FLAT_FULLNESS = 1e-5
_NEEDLE_FULLNESS = 0.06
# A face whose first mesh has a larger share of needles is tried once more.
_MANY_NEEDLES = 0.01


class _Attempt(NamedTuple):
    """The mesh that one recipe gave for a face."""

    corners: Floats  # (m, 4, 3)
    needle_share: float  # infinite if the mesh cannot be used


def fill_faces(gmsh: Any, faces: Sequence[CadFace], grids: Grids, field: SizeField) -> dict[CadFace, Floats]:
    """Mesh faces with gmsh. A face that repeats an earlier one in another place gets a copy of its mesh.

    Args:
        gmsh: The gmsh module, whose model has the faces. Everything else is removed from that model.
        faces: The faces to fill.
        grids: The nodes on their edges.
        field: The element sizes that are wanted.

    Returns:
        The corners (m, 4, 3) of the elements of each face.
    """
    if not faces:
        return {}
    original_by_shape: dict[Hashable, CadFace] = {}
    original_by_face = {}
    origin_by_face = {}
    for face in faces:
        points = grids.fixed_points_of(face)
        origin_by_face[face] = points.min(axis=0)
        original_by_face[face] = original_by_shape.setdefault(_shape_key(face, points, field), face)

    originals = list(original_by_shape.values())
    _remove_all_but(gmsh.model, originals)
    gmsh.model.setVisibility(gmsh.model.getEntities(), 0)
    corners_by_original = {}
    for batch in _batches(originals):
        corners_by_original |= _fill_batch(gmsh, batch, grids, field)

    corners_by_face = {}
    for face, original in original_by_face.items():
        shift = origin_by_face[face] - origin_by_face[original]
        corners_by_face[face] = corners_by_original[original] + shift
    return corners_by_face


def _shape_key(face: CadFace, fixed_points: Floats, field: SizeField) -> Hashable:
    """A value that is equal for faces which can have the same mesh, moved. A refined face shares it with none."""
    origin = fixed_points.min(axis=0)
    least_size = field.least(origin, np.eye(3), low=np.zeros(3), high=np.ptp(fixed_points, axis=0))
    if least_size < field.general_size:
        return face.tag
    # The odd shift keeps round dimensions away from where rounding could go either way.
    rounded_points = np.floor((fixed_points - origin) / TOLERANCE + 0.371).astype(np.int64)
    return np.unique(rounded_points, axis=0).tobytes(), len(face.inner_edges)


def _remove_all_but(model: Any, faces: Sequence[CadFace]) -> None:
    """Keep only the faces, with their edges and vertices. Most of gmsh's calls are slower in a larger model."""
    edges = Topology(tuple(faces)).edges.values()
    end_vertices = {vertex for edge in edges for vertex in edge.vertices}
    inner_vertices = {vertex for face in faces for vertex in face.inner_vertices}
    kept_tags_by_dimension = {
        SURFACE: {face.tag for face in faces},
        CURVE: {edge.tag for edge in edges},
        VERTEX: end_vertices | inner_vertices,
    }
    for dimension, kept_tags in kept_tags_by_dimension.items():
        model.removeEntities([(dimension, tag) for _, tag in model.getEntities(dimension) if tag not in kept_tags])


def _batches(faces: Sequence[CadFace]) -> list[list[CadFace]]:
    faces_by_batch = defaultdict(list)
    edge_count = 0
    for face in faces:
        edge_count += len(face.edges)
        faces_by_batch[edge_count // _EDGES_PER_BATCH].append(face)
    return list(faces_by_batch.values())


def _fill_batch(gmsh: Any, faces: Sequence[CadFace], grids: Grids, field: SizeField) -> dict[CadFace, Floats]:
    """Try one recipe after another on the faces that have no good mesh yet. Each face keeps its best mesh."""
    best: dict[CadFace, _Attempt] = {}
    remaining_faces = list(faces)
    for recipe in _RECIPES:
        _set_options(gmsh, recipe, field.general_size)
        for face, corners in _generate(gmsh.model, remaining_faces, grids, field).items():
            attempt = _Attempt(corners, _needle_share(corners))
            if face not in best or attempt.needle_share < best[face].needle_share:
                best[face] = attempt
        # Many needles are worth one more try. Only a folded element is worth giving up quadrilaterals for.
        allowed_share = _MANY_NEEDLES if recipe is _FIRST_RECIPE else 1.0
        remaining_faces = [face for face in remaining_faces if best[face].needle_share > allowed_share]
        if not remaining_faces:
            break
    return {face: attempt.corners for face, attempt in best.items()}


def _set_options(gmsh: Any, recipe: dict[str, int], general_size: float) -> None:
    common_options = {
        "MeshOnlyVisible": 1,
        "MeshOnlyEmpty": 1,
        "MeshSizeMax": general_size,
        "MeshSizeFromPoints": 0,
        "MeshSizeExtendFromBoundary": 0,
    }
    for name, value in (common_options | recipe).items():
        gmsh.option.setNumber(f"Mesh.{name}", value)


def _generate(model: Any, faces: Sequence[CadFace], grids: Grids, field: SizeField) -> dict[CadFace, Floats]:
    """Let gmsh mesh the faces once, and clear its mesh again. It meshes only what is visible."""
    surfaces = [(SURFACE, face.tag) for face in faces]
    _add_edge_nodes(model.mesh, faces, grids)
    _set_size_fields(model.mesh.field, faces, field)
    model.setVisibility(surfaces, 1)
    model.mesh.generate(SURFACE)
    corners_by_face = _read_elements(model.mesh, faces)
    model.setVisibility(surfaces, 0)
    model.mesh.clear()
    return corners_by_face


def _add_edge_nodes(gmsh_mesh: Any, faces: Sequence[CadFace], grids: Grids) -> None:
    """Give gmsh the nodes on the faces' vertices and edges, and the line elements between them."""
    edges = Topology(tuple(faces)).edges.values()
    point_by_vertex = {}
    for edge in edges:
        point_by_vertex.update(zip(edge.vertices, edge.ends, strict=True))
    for face in faces:
        point_by_vertex.update(zip(face.inner_vertices, face.inner_points, strict=True))
    # The node on a vertex takes that vertex's tag as its number.
    for vertex, point in point_by_vertex.items():
        gmsh_mesh.addNodes(VERTEX, vertex, [vertex], point)

    next_node = max(point_by_vertex) + 1
    for edge in edges:
        inner_shares = grids.shares[edge.tag][1:-1]
        inner_nodes = next_node + np.arange(len(inner_shares))
        next_node += len(inner_nodes)
        if len(inner_nodes):
            coordinates = edge.at(inner_shares).ravel()
            parameters = np.interp(inner_shares, (0, 1), edge.parameters)
            gmsh_mesh.addNodes(CURVE, edge.tag, inner_nodes, coord=coordinates, parametricCoord=parameters)
        start_node, end_node = edge.vertices
        nodes = np.r_[start_node, inner_nodes, end_node]
        segments = np.column_stack([nodes[:-1], nodes[1:]])
        gmsh_mesh.addElementsByType(edge.tag, _LINE_TYPE, [], segments.ravel())


def _set_size_fields(gmsh_fields: Any, faces: Sequence[CadFace], field: SizeField) -> None:
    """Make the size grow from that of the nearest edge segment, and from that of each refined point.

    Without this gmsh interpolates between the edges, and one short segment then makes a large face fine throughout.
    """
    for tag in gmsh_fields.list():
        gmsh_fields.remove(tag)
    general_size = field.general_size

    edge_field = gmsh_fields.add("Extend")
    gmsh_fields.setNumbers(edge_field, "CurvesList", list(Topology(tuple(faces)).edges))
    gmsh_fields.setNumber(edge_field, "SizeMax", general_size)
    gmsh_fields.setNumber(edge_field, "DistMax", general_size / (ARC_GROWTH * field.growth))
    gmsh_fields.setNumber(edge_field, "Power", 1)

    ball_fields = []
    for (x, y, z), size, radius in zip(field.sources, field.sizes, field.radii, strict=True):
        ball_field = gmsh_fields.add("Ball")
        options = {
            "XCenter": x,
            "YCenter": y,
            "ZCenter": z,
            "Radius": radius,
            "VIn": size,
            "VOut": general_size,
            "Thickness": (general_size - size) / field.growth,
        }
        for name, value in options.items():
            gmsh_fields.setNumber(ball_field, name, value)
        ball_fields.append(ball_field)

    least_field = gmsh_fields.add("Min")
    gmsh_fields.setNumbers(least_field, "FieldsList", [edge_field, *ball_fields])
    gmsh_fields.setAsBackgroundMesh(least_field)


def _read_elements(gmsh_mesh: Any, faces: Sequence[CadFace]) -> dict[CadFace, Floats]:
    nodes, coordinates, _ = gmsh_mesh.getNodes(returnParametricCoord=False)
    point_by_node = np.zeros((int(nodes.max()) + 1, 3))
    point_by_node[nodes] = coordinates.reshape(-1, 3)
    corners_by_face = {}
    for face in faces:
        _, triangle_nodes = gmsh_mesh.getElementsByType(_TRIANGLE_TYPE, face.tag)
        _, quad_nodes = gmsh_mesh.getElementsByType(_QUADRILATERAL_TYPE, face.tag)
        padded_triangles = triangle_nodes.reshape(-1, 3)[:, [0, 1, 2, 2]]
        corner_nodes = np.concatenate([quad_nodes.reshape(-1, 4), padded_triangles])
        corners_by_face[face] = _split_wide_quads(point_by_node[corner_nodes])
    return corners_by_face


def _split_wide_quads(corners: Floats) -> Floats:
    """Cut each quadrilateral that has too wide a corner into two triangles, through that corner."""
    with np.errstate(invalid="ignore"):  # An element may have no area, and so no normal.
        angles = interior_angles(corners, unit_vectors(vector_areas(corners)))
    is_quad = (corners[:, 2] != corners[:, 3]).any(axis=1)
    is_split = is_quad & (angles.max(axis=1) > _WIDEST_CORNER)
    widest_corner = angles[is_split].argmax(axis=1)
    order_from_widest = (widest_corner[:, None] + np.arange(4)) % 4
    split_quads = np.take_along_axis(corners[is_split], order_from_widest[..., None], axis=1)
    return np.concatenate([corners[~is_split], split_quads[:, [0, 1, 2, 2]], split_quads[:, [0, 2, 3, 3]]])


def _needle_share(corners: Floats) -> float:
    """The share of a face's elements that are needles.

    It is infinite if the face has no element, or has one that is flat or faces the wrong way.
    """
    if not len(corners):
        return np.inf
    element_vector_areas = vector_areas(corners)
    face_normal = unit_vectors(element_vector_areas.sum(axis=0))
    signed_areas = element_vector_areas @ face_normal
    sides = np.roll(corners, 1, axis=1) - corners
    fullness = signed_areas / np.sum(sides**2, axis=2).max(axis=1)
    if fullness.min() < _FLAT_FULLNESS:
        return np.inf
    return float((fullness < _NEEDLE_FULLNESS).mean())
