"""The mesher, which makes a conforming mesh of mostly quadrilaterals from plates. Lengths are in mm.

The plates are first cut against each other into faces. Rectangular faces are meshed as regular grids. gmsh fills every
other face, from the same nodes on its edges.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...core import InputError
from ...core.arrays import Floats, Ints
from ...core.errors import within
from ..plates.lines import NO_LINES
from ..plates.plate import Plate
from ..plates.points import merge_points
from .cells import vector_areas
from .cutting import add_plates, cut_surfaces, refuse_near_misses
from .families import without_misfits
from .filling import fill_faces
from .gmsh_session import VERTEX, gmsh_session, without_output
from .grids import Grids, is_regular, plan_grids
from .mesh import Mesh, Part
from .patches import frame_lines, patch_lines, refined_size
from .quality import refuse_faulty_mesh
from .sizing import SMALLEST_SIZE, MeshSettings, Refinement, SizeField
from .topology import CadFace, Topology

# If a study gives no element size, the mesh gets about so many elements.
_USUAL_ELEMENT_COUNT = 4000


class _FaceMesh(NamedTuple):
    """The elements of one face."""

    plate: int  # the index of its plate
    corners: Floats  # (m, 4, 3), the coordinates; a triangle repeats its third corner


def general_size(plates: Sequence[Plate], settings: MeshSettings) -> float:
    """The element size away from details, in mm: the one asked for, or else one that gives about 4,000 elements.

    Raises:
        InputError: If that size would give more elements than the settings allow.
    """
    area = sum(plate.shape.area for plate in plates)
    usual_size = np.sqrt(area / _USUAL_ELEMENT_COUNT)
    size = settings.size or float(f"{usual_size:.2g}")
    element_count = area / size**2
    if element_count > settings.max_elements:
        raise InputError(
            f"{size:g} mm would give about {element_count:.2g} elements, more than mesh.max_elements "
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
    """Mesh plates so that they share their nodes wherever they meet. Each plate becomes one part of the mesh.

    Args:
        plates: The plates.
        settings: The study's `[mesh]` table, or None for its defaults.
        refinements: The points around which the mesh must be finer.
        marks: (n, 2, 3), the ends of lines that element edges must follow. A line of no length gets a node.
    """
    settings = settings or MeshSettings()
    field = SizeField.uniform(general_size(plates, settings), settings.growth)
    with gmsh_session() as gmsh:
        topology = _weld(gmsh, plates, marks)
        if refinements and settings.refine:
            sizes = _refined_sizes(refinements, plates, topology, settings=settings, largest=field.general_size)
            field = field.refined(refinements, sizes)
            patches = patch_lines(refinements, plates, topology, field)
            frames = _frames(topology, field, settings.arc_angle)
            topology = _imprint(gmsh, plates, topology, np.concatenate([patches, frames]))

        regular_faces = without_misfits(topology, [face for face in topology.faces if is_regular(face, field)])
        grids = plan_grids(topology, regular_faces, field, settings.arc_angle)
        face_meshes = [_FaceMesh(face.plate, _grid_elements(face, grids)) for face in regular_faces]
        corners_by_face = fill_faces(gmsh, topology.faces_except(regular_faces), grids, field)
        face_meshes += [_FaceMesh(face.plate, corners) for face, corners in corners_by_face.items()]

    mesh = _join(face_meshes, plates)
    free_edge_count = sum(len(grids.shares[free.edge.tag]) - 1 for free in topology.free_edges)
    refuse_faulty_mesh(mesh, plates, free_edge_count)
    return mesh


def check_joints(plates: Sequence[Plate]) -> None:
    """Raise an InputError if plates overlap or nearly touch, as meshing them would. No mesh is made."""
    with gmsh_session() as gmsh:
        _weld(gmsh, plates, NO_LINES)


def write_step(plates: Sequence[Plate], path: Path) -> None:
    """Write the plates' mid-surfaces to a STEP file, cut against each other so that they share their edges."""
    with gmsh_session() as gmsh:
        topology = _weld(gmsh, plates, NO_LINES)
        used_vertices = {vertex for edge in topology.edges.values() for vertex in edge.vertices}
        loose_vertices = [(VERTEX, tag) for _, tag in gmsh.model.getEntities(VERTEX) if tag not in used_vertices]
        gmsh.model.occ.remove(loose_vertices)
        gmsh.model.occ.synchronize()
        with without_output():
            gmsh.write(str(path))


def parts_of(plates: Sequence[Plate]) -> tuple[Part, ...]:
    """The parts of a mesh of the plates, in the same order."""
    return tuple(Part(plate.name, plate.thickness, plate.material) for plate in plates)


def _weld(gmsh: Any, plates: Sequence[Plate], marks: Floats) -> Topology:
    """Put the plates into gmsh's model, and cut them into faces where they meet and along the marks."""
    with within("model"):
        plate_by_surface = add_plates(gmsh, plates)
        topology = cut_surfaces(gmsh, plates, plate_by_surface, marks)
        refuse_near_misses(plates, topology)
    return topology


def _refined_sizes(
    refinements: Sequence[Refinement],
    plates: Sequence[Plate],
    topology: Topology,
    *,
    settings: MeshSettings,
    largest: float,
) -> list[float]:
    """The element size at each refinement. Raises an InputError if one is too small to mesh."""
    sizes = [
        refined_size(refinement, plates[refinement.plate], topology, settings=settings, general_size=largest)
        for refinement in refinements
    ]
    if min(sizes) < SMALLEST_SIZE:
        raise InputError(
            f"a probe asks for elements of {min(sizes):.3g} mm; give at least {SMALLEST_SIZE} mm", "mesh.probe_size"
        )
    return sizes


def _frames(topology: Topology, field: SizeField, arc_angle: float) -> Floats:
    """The lines (n, 2, 3) that cut the refined parts out of the rectangles, so that the rest can stay regular."""
    rectangular_faces = without_misfits(topology, [face for face in topology.faces if face.rectangle])
    unrefined_field = SizeField.uniform(field.general_size, field.growth)
    unrefined_grids = plan_grids(topology, rectangular_faces, unrefined_field, arc_angle)
    lines = [frame_lines(face, unrefined_grids, field) for face in rectangular_faces if not is_regular(face, field)]
    return np.concatenate([NO_LINES, *lines])


def _imprint(gmsh: Any, plates: Sequence[Plate], topology: Topology, lines: Floats) -> Topology:
    """Cut the faces further, along the lines (n, 2, 3)."""
    if not len(lines):
        return topology
    plate_by_surface = {face.tag: face.plate for face in topology.faces}
    return cut_surfaces(gmsh, plates, plate_by_surface, lines)


def _grid_elements(face: CadFace, grids: Grids) -> Floats:
    """The corners (m, 4, 3) of the elements of a regular face."""
    assert face.rectangle
    nodes = face.rectangle.lift(grids.flat_nodes_of(face))

    # The nodes on the edges must be those that the neighbouring faces have, to the last digit.
    fixed_points = grids.fixed_points_of(face)
    fixed_coordinates = face.rectangle.flatten(fixed_points)
    first_lines, second_lines = grids.lines_of(face)
    rows = _nearest_lines(first_lines, fixed_coordinates[:, 0])
    columns = _nearest_lines(second_lines, fixed_coordinates[:, 1])
    nodes[rows, columns] = fixed_points

    corners = np.stack([nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]], axis=2)
    return corners.reshape(-1, 4, 3)


def _nearest_lines(grid_lines: Floats, coordinates: Floats) -> Ints:
    """For each coordinate, the index of the nearest of some rising grid lines."""
    midway = (grid_lines[:-1] + grid_lines[1:]) / 2
    return np.searchsorted(midway, coordinates)


def _join(face_meshes: Sequence[_FaceMesh], plates: Sequence[Plate]) -> Mesh:
    """One mesh from the elements of all faces, plate by plate."""
    face_meshes = sorted(face_meshes, key=lambda face: face.plate)
    corner_points = np.concatenate([_facing(face.corners, plates[face.plate].axes[2]) for face in face_meshes])
    nodes, corners = merge_points(corner_points.reshape(-1, 3))
    element_counts = [len(face.corners) for face in face_meshes]
    part = np.repeat([face.plate for face in face_meshes], element_counts)
    return Mesh(nodes, corners.reshape(-1, 4), part, parts_of(plates))


def _facing(corners: Floats, normal: Floats) -> Floats:
    """The corners (m, 4, 3) of a face's elements, in the order that runs anticlockwise about the normal (3,)."""
    is_clockwise = vector_areas(corners).sum(axis=0) @ normal < 0
    if not is_clockwise:
        return corners
    is_quad = (corners[:, 2] != corners[:, 3]).any(axis=1)
    reversed_quads = corners[:, ::-1]
    reversed_triangles = corners[:, [1, 0, 2, 2]]
    return np.where(is_quad[:, None, None], reversed_quads, reversed_triangles)
