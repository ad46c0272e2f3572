"""The one mesher: plates in, a conforming quad-dominant mesh out.

Rectangular faces are laid out as regular grids. gmsh fills every other face, from the same nodes on its edges.
"""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from ..core import InputError
from ..core._arrays import Floats, unit
from ..core._errors import within
from ._gmsh import gmsh_session, without_output
from ._grids import Grids, is_regular, lay_grids
from ._mesh import Mesh, Part, interior_angles, vector_areas
from ._patches import frame_lines, patch_lines, refined_size
from ._plate import Plate
from ._points import merge_points
from ._quality import refuse_faulty_mesh
from ._regions import NO_LINES
from ._sizing import MeshSettings, Refinement, SizeField
from ._topology import Face, Topology, add_plates, fragment, refuse_near_misses

# Degrees. A quadrilateral with a wider corner becomes two triangles.
WIDEST_CORNER = 155
SMALLEST = 0.25  # mm
# gmsh's pairing of triangles into quadrilaterals now and then folds an element over. Such a face is tried again.
# Each recipe is the first with some options changed.
RECIPES = (
    {"Algorithm": 8, "RecombineAll": 1, "RecombinationAlgorithm": 1, "RecombineOptimizeTopology": 5, "Smoothing": 3},
    {"Algorithm": 6, "RecombineOptimizeTopology": 0, "Smoothing": 1},
    {"Algorithm": 6, "RecombinationAlgorithm": 0, "RecombineOptimizeTopology": 0, "Smoothing": 1},
    {"Algorithm": 6, "RecombineAll": 0, "Smoothing": 1},
)
EDGES_AT_ONCE = 400


def general_size(plates: Sequence[Plate], settings: MeshSettings) -> float:
    """The size away from details: the one asked for, else one that gives about 4,000 elements."""
    area = sum(plate._shape.area for plate in plates)
    size = settings.size or float(f"{np.sqrt(area / 4000):.2g}")
    if area / size**2 > settings.max_elements:
        raise InputError(
            f"{size:g} mm would give about {area / size**2:.2g} elements, more than mesh.max_elements "
            f"({settings.max_elements}); coarsen the mesh or raise that limit",
            "mesh.size",
        )
    return size


def mesh_plates(
    plates: Sequence[Plate],
    settings: MeshSettings | None = None,
    refinements: Sequence[Refinement] = (),
    marks: Floats = NO_LINES,
) -> Mesh:
    """Mesh the plates, with element edges along `marks` (n, 2, 3) and a node on each mark of no length."""
    settings = settings or MeshSettings()
    size = general_size(plates, settings)
    field = SizeField.around(size, settings.growth, [], [])
    with gmsh_session() as gmsh:
        topology = _weld(gmsh, plates, marks)
        if refinements and settings.refine:
            topology, field = _refine(gmsh, plates, topology, refinements, settings, field)
        regular = [face for face in topology.faces if is_regular(face, field)]
        grids = lay_grids(topology, regular, field, settings.arc_angle)
        pieces = [_grid_piece(face, grids) for face in regular]
        pieces += _gmsh_pieces(
            gmsh, sorted(set(topology.faces) - set(regular), key=lambda face: face.tag), grids, field
        )
    mesh = _join(pieces, plates)
    free_edges = sum(len(grids.shares[edge.tag]) - 1 for edge, _ in topology.free_edges)
    refuse_faulty_mesh(mesh, plates, free_edges)
    return mesh


def check_joints(plates: Sequence[Plate]) -> None:
    """Raise what meshing would raise about plates that overlap or nearly touch, without meshing."""
    with gmsh_session() as gmsh:
        _weld(gmsh, plates, NO_LINES)


def write_step(plates: Sequence[Plate], path: Path) -> None:
    """The mid-surfaces, cut against each other so that they share their edges."""
    with gmsh_session() as gmsh:
        topology = _weld(gmsh, plates, NO_LINES)
        corners = {vertex for edge in topology.edges.values() for vertex in edge.vertices}
        gmsh.model.occ.remove([(0, tag) for _, tag in gmsh.model.getEntities(0) if tag not in corners])
        gmsh.model.occ.synchronize()
        with without_output():
            gmsh.write(str(path))


def _weld(gmsh: Any, plates: Sequence[Plate], marks: Floats) -> Topology:
    with within("model"):
        topology = fragment(gmsh, plates, add_plates(gmsh, plates), marks)
        refuse_near_misses(plates, topology)
    return topology


def _refine(
    gmsh: Any,
    plates: Sequence[Plate],
    topology: Topology,
    refinements: Sequence[Refinement],
    settings: MeshSettings,
    coarse: SizeField,
) -> tuple[Topology, SizeField]:
    sizes = [refined_size(item, plates[item.plate], topology, settings, coarse.size) for item in refinements]
    if min(sizes) < SMALLEST:
        raise InputError(
            f"a probe asks for elements of {min(sizes):.3g} mm; give at least {SMALLEST} mm", "mesh.probe_size"
        )
    field = SizeField.around(coarse.size, coarse.growth, [item.point for item in refinements], sizes)
    rectangles = [face for face in topology.faces if face.rectangle]
    grids = lay_grids(topology, rectangles, coarse, settings.arc_angle)
    lines = [patch_lines(refinements, plates, topology, field)]
    lines += [frame_lines(face, grids, field) for face in rectangles if not is_regular(face, field)]
    marks = np.concatenate(lines)
    if len(marks):
        topology = fragment(gmsh, plates, {face.tag: face.plate for face in topology.faces}, marks)
    return topology, field


# A face's plate, and the corners (m, 4, 3) of its elements.
Piece = tuple[int, Floats]


def _grid_piece(face: Face, grids: Grids) -> Piece:
    assert face.rectangle
    flat = np.meshgrid(grids.lines[face.tag, 0], grids.lines[face.tag, 1], indexing="ij")
    nodes = face.rectangle.at(np.stack(flat, axis=-1))
    # The nodes on edges are those that the neighbouring faces have, to the last digit.
    known = np.concatenate([face.inner_points, *(edge.at(grids.shares[edge.tag]) for edge in face.edges)])
    places = face.rectangle.flat(known)
    rows = [grids.lines[face.tag, axis] for axis in (0, 1)]
    nodes[
        tuple(np.searchsorted((row[:-1] + row[1:]) / 2, place) for row, place in zip(rows, places.T, strict=True))
    ] = known
    corners = np.stack([nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]], axis=2)
    return face.plate, corners.reshape(-1, 4, 3)


def _gmsh_pieces(gmsh: Any, faces: Sequence[Face], grids: Grids, field: SizeField) -> list[Piece]:
    if not faces:
        return []
    _give_sizes(gmsh.model.mesh.field, field)
    gmsh.model.setVisibility(gmsh.model.getEntities(), 0)
    # gmsh indexes all its nodes anew for each edge that it is given, so it gets a few faces at a time.
    batches = np.cumsum([len(face.edges) for face in faces]) // EDGES_AT_ONCE
    return [
        piece
        for _, batch in groupby(zip(batches, faces, strict=True), key=lambda item: item[0])
        for piece in _fill(gmsh, [face for _, face in batch], grids, field)
    ]


def _fill(gmsh: Any, faces: Sequence[Face], grids: Grids, field: SizeField) -> list[Piece]:
    model, left = gmsh.model, list(faces)
    best: dict[Face, tuple[float, Floats]] = {}
    for recipe in RECIPES:
        options = {"MeshOnlyVisible": 1, "MeshOnlyEmpty": 1, "MeshSizeMax": field.size, "MeshSizeFromPoints": 0}
        for name, value in (options | RECIPES[0] | recipe).items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        tags = [(2, face.tag) for face in left]
        _give_edge_nodes(model.mesh, left, grids)
        model.setVisibility(tags, 1)
        model.mesh.generate(2)
        found = dict(zip(left, _read_elements(model.mesh, left), strict=True))
        model.setVisibility(tags, 0)
        model.mesh.clear()
        for face, corners in found.items():
            if face not in best or _faults(corners) < best[face][0]:
                best[face] = _faults(corners), corners
        # Needles are worth one more try. Only a folded element is worth giving up quadrilaterals for.
        if not (left := [face for face in left if best[face][0] > (0 if recipe is RECIPES[0] else len(best[face][1]))]):
            break
    return [(face.plate, corners) for face, (_, corners) in best.items()]


def _read_elements(mesh: Any, faces: Sequence[Face]) -> list[Floats]:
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
    """How many needles a face has; infinite if it has no elements, or one that is flat or faces the wrong way."""
    areas = vector_areas(corners)
    sides = np.roll(corners, 1, axis=1) - corners
    if (
        not len(areas)
        or (fullness := areas @ unit(areas.sum(axis=0)) / np.sum(sides**2, axis=2).max(axis=1)).min() < 1e-5
    ):
        return np.inf
    return float((fullness < 0.06).sum())


def _give_edge_nodes(mesh: Any, faces: Sequence[Face], grids: Grids) -> None:
    edges = Topology(tuple(faces)).edges.values()
    vertices = {vertex: point for edge in edges for vertex, point in zip(edge.vertices, edge.ends, strict=True)}
    vertices |= {
        vertex: point for face in faces for vertex, point in zip(face.inner_vertices, face.inner_points, strict=True)
    }
    for vertex, point in vertices.items():
        mesh.addNodes(0, vertex, [vertex], point)
        mesh.addElementsByType(vertex, 15, [], [vertex])
    last = max(vertices)
    for edge in edges:
        shares = grids.shares[edge.tag][1:-1]
        tags = last + 1 + np.arange(len(shares))
        last += len(shares)
        if len(shares):
            mesh.addNodes(1, edge.tag, tags, edge.at(shares).ravel(), np.interp(shares, (0, 1), edge.parameters))
        chain = np.r_[edge.vertices[0], tags, edge.vertices[1]]
        mesh.addElementsByType(edge.tag, 1, [], np.column_stack([chain[:-1], chain[1:]]).ravel())


def _give_sizes(fields: Any, field: SizeField) -> None:
    balls = []
    for (x, y, z), size, radius in zip(field.points, field.sizes, field.radii, strict=True):
        balls.append(fields.add("Ball"))
        values = {"XCenter": x, "YCenter": y, "ZCenter": z, "Radius": radius, "VIn": size, "VOut": field.size}
        for name, value in (values | {"Thickness": (field.size - size) / field.growth}).items():
            fields.setNumber(balls[-1], name, value)
    if balls:
        least = fields.add("Min")
        fields.setNumbers(least, "FieldsList", balls)
        fields.setAsBackgroundMesh(least)


def _split_bad_quads(corners: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        angles = interior_angles(corners, unit(vector_areas(corners)))
    bad = (angles.max(axis=1) > WIDEST_CORNER) & (corners[:, 2] != corners[:, 3]).any(axis=1)
    order = (angles[bad].argmax(axis=1)[:, None] + np.arange(4)) % 4
    turned = np.take_along_axis(corners[bad], order[..., None], axis=1)
    return np.concatenate([corners[~bad], turned[:, [0, 1, 2, 2]], turned[:, [0, 2, 3, 3]]])


def _join(pieces: Sequence[Piece], plates: Sequence[Plate]) -> Mesh:
    """One mesh from the faces' elements, each turned so that its normal is its plate's."""
    pieces = sorted(pieces, key=lambda piece: piece[0])
    turned = []
    for plate, corners in pieces:
        if vector_areas(corners).sum(axis=0) @ plates[plate]._axes[2] < 0:
            is_quad = (corners[:, 2] != corners[:, 3]).any(axis=1)
            corners = np.where(is_quad[:, None, None], corners[:, ::-1], corners[:, [1, 0, 2, 2]])
        turned.append(corners)
    nodes, corners = merge_points(np.concatenate(turned).reshape(-1, 3))
    part = np.repeat([plate for plate, _ in pieces], [len(corners) for corners in turned])
    parts = tuple(Part(plate.name, plate.thickness, plate.material) for plate in plates)
    return Mesh(nodes, corners.reshape(-1, 4), part, parts)
