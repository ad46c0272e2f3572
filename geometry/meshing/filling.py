"""Faces that no regular grid serves, filled by gmsh from the nodes already on their edges."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np

from ...core.arrays import Floats, unit
from ..plates.outline import TOLERANCE
from .cells import interior_angles, vector_areas
from .grids import ARC_GROWTH, Grids
from .sizing import SizeField
from .topology import CadFace, Topology

# Degrees. A quadrilateral with a wider corner becomes two triangles.
WIDEST_CORNER = 155
# gmsh's pairing of triangles into quadrilaterals now and then folds an element over. Such a face is tried again.
# Each recipe is the first with some options changed.
RECIPES = (
    {"Algorithm": 8, "RecombineAll": 1, "RecombinationAlgorithm": 1, "RecombineOptimizeTopology": 5, "Smoothing": 3},
    {"Algorithm": 6, "RecombineOptimizeTopology": 0, "Smoothing": 1},
    {"Algorithm": 6, "RecombinationAlgorithm": 0, "RecombineOptimizeTopology": 0, "Smoothing": 1},
    {"Algorithm": 6, "RecombineAll": 0, "Smoothing": 1},
)
EDGES_AT_ONCE = 800


def fill_faces(gmsh: Any, faces: Sequence[CadFace], grids: Grids, field: SizeField) -> dict[CadFace, Floats]:
    """The corners (m, 4, 3) of each face's elements. A face that repeats another, moved, gets a copy of its mesh."""
    originals: dict[bytes | int, CadFace] = {}
    copies, origins = {}, {}
    for face in faces:
        points = np.concatenate([face.inner_points, *(edge.at(grids.shares[edge.tag]) for edge in face.edges)])
        origins[face] = points.min(axis=0)
        refined = field.least(origins[face], np.eye(3), np.zeros(3), np.ptp(points, axis=0)) < field.size
        # The odd shift keeps round dimensions away from where rounding could go either way.
        shape = np.unique(np.floor((points - origins[face]) / TOLERANCE + 0.371).astype(np.int64), axis=0)
        key = face.tag if refined else shape.tobytes() + bytes(len(face.inner_edges))
        copies[face] = originals.setdefault(key, face)

    if not originals:
        return {}
    _keep_only(gmsh.model, list(originals.values()))
    gmsh.model.setVisibility(gmsh.model.getEntities(), 0)
    # gmsh indexes all its nodes anew for each edge that it is given, so it gets a few faces at a time.
    batches = np.cumsum([len(face.edges) for face in originals.values()]) // EDGES_AT_ONCE
    filled = {}
    for _, batch in groupby(zip(batches, originals.values(), strict=True), key=lambda item: item[0]):
        filled |= _fill(gmsh, [face for _, face in batch], grids, field)
    return {face: filled[original] + (origins[face] - origins[original]) for face, original in copies.items()}


def _keep_only(model: Any, faces: Sequence[CadFace]) -> None:
    """Most of gmsh's calls take time in proportion to everything in its model."""
    edges = Topology(tuple(faces)).edges.values()
    vertices = {vertex for edge in edges for vertex in edge.vertices} | {
        v for face in faces for v in face.inner_vertices
    }
    for dimension, kept in ((2, {face.tag for face in faces}), (1, {edge.tag for edge in edges}), (0, vertices)):
        model.removeEntities([entity for entity in model.getEntities(dimension) if entity[1] not in kept])


def _fill(gmsh: Any, faces: Sequence[CadFace], grids: Grids, field: SizeField) -> dict[CadFace, Floats]:
    model, left = gmsh.model, list(faces)
    best: dict[CadFace, tuple[float, Floats]] = {}
    for recipe in RECIPES:
        options = {"MeshOnlyVisible": 1, "MeshOnlyEmpty": 1, "MeshSizeMax": field.size, "MeshSizeFromPoints": 0}
        options |= {"MeshSizeExtendFromBoundary": 0}
        for name, value in (options | RECIPES[0] | recipe).items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        tags = [(2, face.tag) for face in left]
        _give_edge_nodes(model.mesh, left, grids)
        _give_sizes(model.mesh.field, left, field)
        model.setVisibility(tags, 1)
        model.mesh.generate(2)
        found = dict(zip(left, _read_elements(model.mesh, left), strict=True))
        model.setVisibility(tags, 0)
        model.mesh.clear()
        for face, corners in found.items():
            if face not in best or _faults(corners) < best[face][0]:
                best[face] = _faults(corners), corners
        # Many needles are worth one more try. Only a folded element is worth giving up quadrilaterals for.
        if not (left := [face for face in left if best[face][0] > (0.01 if recipe is RECIPES[0] else 1)]):
            break
    return {face: corners for face, (_, corners) in best.items()}


def _read_elements(mesh: Any, faces: Sequence[CadFace]) -> list[Floats]:
    tags, coordinates, _ = mesh.getNodes(returnParametricCoord=False)
    nodes = np.zeros((int(tags.max()) + 1, 3))
    nodes[tags] = coordinates.reshape(-1, 3)
    found = []
    for face in faces:
        triangles, quads = (mesh.getElementsByType(kind, face.tag)[1] for kind in (2, 3))
        corners = np.concatenate([quads.reshape(-1, 4), triangles.reshape(-1, 3)[:, [0, 1, 2, 2]]])
        found.append(_split_bad_quads(nodes[corners]))
    return found


def _faults(corners: Floats) -> float:
    """The share of needles; infinite if it has no elements, or one that is flat or faces the wrong way."""
    areas = vector_areas(corners)
    sides = np.roll(corners, 1, axis=1) - corners
    if (
        not len(areas)
        or (fullness := areas @ unit(areas.sum(axis=0)) / np.sum(sides**2, axis=2).max(axis=1)).min() < 1e-5
    ):
        return np.inf
    return float((fullness < 0.06).mean())


def _give_edge_nodes(mesh: Any, faces: Sequence[CadFace], grids: Grids) -> None:
    edges = Topology(tuple(faces)).edges.values()
    vertices = {vertex: point for edge in edges for vertex, point in zip(edge.vertices, edge.ends, strict=True)}
    vertices |= {
        vertex: point for face in faces for vertex, point in zip(face.inner_vertices, face.inner_points, strict=True)
    }
    for vertex, point in vertices.items():
        mesh.addNodes(0, vertex, [vertex], point)
    last = max(vertices)
    for edge in edges:
        shares = grids.shares[edge.tag][1:-1]
        tags = last + 1 + np.arange(len(shares))
        last += len(shares)
        if len(shares):
            mesh.addNodes(1, edge.tag, tags, edge.at(shares).ravel(), np.interp(shares, (0, 1), edge.parameters))
        chain = np.r_[edge.vertices[0], tags, edge.vertices[1]]
        mesh.addElementsByType(edge.tag, 1, [], np.column_stack([chain[:-1], chain[1:]]).ravel())


def _give_sizes(fields: Any, faces: Sequence[CadFace], field: SizeField) -> None:
    """The size grows from that of the nearest edge segment, and from each probe's.

    Left to itself gmsh interpolates between the edges, and one short segment then makes a large face fine throughout.
    """
    for tag in fields.list():
        fields.remove(tag)
    wanted = [fields.add("Extend")]
    fields.setNumbers(wanted[0], "CurvesList", list(Topology(tuple(faces)).edges))
    for name, value in {"SizeMax": field.size, "DistMax": field.size / (ARC_GROWTH * field.growth), "Power": 1}.items():
        fields.setNumber(wanted[0], name, value)
    for (x, y, z), size, radius in zip(field.points, field.sizes, field.radii, strict=True):
        wanted.append(fields.add("Ball"))
        values = {"XCenter": x, "YCenter": y, "ZCenter": z, "Radius": radius, "VIn": size, "VOut": field.size}
        for name, value in (values | {"Thickness": (field.size - size) / field.growth}).items():
            fields.setNumber(wanted[-1], name, value)
    least = fields.add("Min")
    fields.setNumbers(least, "FieldsList", wanted)
    fields.setAsBackgroundMesh(least)


def _split_bad_quads(corners: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        angles = interior_angles(corners, unit(vector_areas(corners)))
    bad = (angles.max(axis=1) > WIDEST_CORNER) & (corners[:, 2] != corners[:, 3]).any(axis=1)
    order = (angles[bad].argmax(axis=1)[:, None] + np.arange(4)) % 4
    turned = np.take_along_axis(corners[bad], order[..., None], axis=1)
    return np.concatenate([corners[~bad], turned[:, [0, 1, 2, 2]], turned[:, [0, 2, 3, 3]]])
