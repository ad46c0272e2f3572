"""The one mesher: plates in, a conforming quad-dominant mesh out.

Rectangular faces are laid out as regular grids. gmsh fills every other face, from the same nodes on its edges.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...core import InputError
from ...core.arrays import Floats
from ...core.errors import within
from ..plates.lines import NO_LINES
from ..plates.plate import Plate
from ..plates.points import merge_points
from .cells import vector_areas
from .filling import fill_faces
from .gmsh_session import gmsh_session, without_output
from .grids import Grids, is_regular, lay_grids, without_misfits
from .mesh import Mesh, Part
from .patches import frame_lines, patch_lines, refined_size
from .quality import refuse_faulty_mesh
from .sizing import SMALLEST, MeshSettings, Refinement, SizeField
from .topology import CadFace, Topology, add_plates, fragment, refuse_near_misses


def general_size(plates: Sequence[Plate], settings: MeshSettings) -> float:
    """The size away from details: the one asked for, else one that gives about 4,000 elements."""
    area = sum(plate.shape.area for plate in plates)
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
        regular = without_misfits(topology, [face for face in topology.faces if is_regular(face, field)])
        grids = lay_grids(topology, regular, field, settings.arc_angle)
        pieces = [_grid_piece(face, grids) for face in regular]
        others = sorted(set(topology.faces) - set(regular), key=lambda face: face.tag)
        pieces += [(face.plate, corners) for face, corners in fill_faces(gmsh, others, grids, field).items()]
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
    field = SizeField.around(coarse.size, coarse.growth, refinements, sizes)
    rectangles = without_misfits(topology, [face for face in topology.faces if face.rectangle])
    grids = lay_grids(topology, rectangles, coarse, settings.arc_angle)
    lines = [patch_lines(refinements, plates, topology, field)]
    lines += [frame_lines(face, grids, field) for face in rectangles if not is_regular(face, field)]
    marks = np.concatenate(lines)
    if len(marks):
        topology = fragment(gmsh, plates, {face.tag: face.plate for face in topology.faces}, marks)
    return topology, field


# A face's plate, and the corners (m, 4, 3) of its elements.
Piece = tuple[int, Floats]


def _grid_piece(face: CadFace, grids: Grids) -> Piece:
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


def _join(pieces: Sequence[Piece], plates: Sequence[Plate]) -> Mesh:
    """One mesh from the faces' elements, each turned so that its normal is its plate's."""
    pieces = sorted(pieces, key=lambda piece: piece[0])
    turned = []
    for plate, corners in pieces:
        if vector_areas(corners).sum(axis=0) @ plates[plate].axes[2] < 0:
            is_quad = (corners[:, 2] != corners[:, 3]).any(axis=1)
            corners = np.where(is_quad[:, None, None], corners[:, ::-1], corners[:, [1, 0, 2, 2]])
        turned.append(corners)
    nodes, corners = merge_points(np.concatenate(turned).reshape(-1, 3))
    part = np.repeat([plate for plate, _ in pieces], [len(corners) for corners in turned])
    return Mesh(nodes, corners.reshape(-1, 4), part, parts_of(plates))


def parts_of(plates: Sequence[Plate]) -> tuple[Part, ...]:
    return tuple(Part(plate.name, plate.thickness, plate.material) for plate in plates)
