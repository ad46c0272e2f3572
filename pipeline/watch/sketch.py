"""A structure as triangles and lines for the 3D view. It needs no mesh, so it is ready almost at once."""

from collections.abc import Sequence

import numpy as np
import shapely

from ...core.arrays import Floats
from ...geometry import Structure
from ...geometry.beams import Beam
from ...geometry.plates.plate import Plate
from ..report.scene import Cells


def sketch_of(structure: Structure, beams: Sequence[Beam]) -> Cells:
    """The plates with their holes, the beams, and the members of a whole bridge. No two of them share a node."""
    triangles_by_plate = [_triangles(plate) for plate in structure.plates]
    plates = np.repeat(np.arange(len(triangles_by_plate)), [len(triangles) for triangles in triangles_by_plate])
    corners = np.concatenate([np.zeros((0, 3, 3)), *triangles_by_plate]).reshape(-1, 3)

    beam_ends = np.reshape([(beam.start, beam.end) for beam in beams], (-1, 3))
    if structure.skeleton:
        elements = structure.skeleton.elements
        member_ends = structure.skeleton.points[elements.nodes[~elements.absent]]
        beam_ends = np.concatenate([beam_ends, member_ends.reshape(-1, 3)])
    return Cells(
        nodes=np.concatenate([corners, beam_ends]),
        shells=np.arange(len(corners)).reshape(-1, 3),
        beams=len(corners) + np.arange(len(beam_ends)).reshape(-1, 2),
        plate_names=[plate.name for plate in structure.plates],
        plates=plates,
        thicknesses=np.array([plate.thickness for plate in structure.plates])[plates],
        has_edges=False,
    )


def _triangles(plate: Plate) -> Floats:
    """The corners (triangles, 3, 3) of triangles that cover a plate, and none of its holes."""
    # shapely closes each triangle by repeating its first corner.
    rings = shapely.get_coordinates(shapely.constrained_delaunay_triangles(plate.shape)).reshape(-1, 4, 2)
    return plate.lift(rings[:, :3])
