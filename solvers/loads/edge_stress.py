"""The forces round a stiffened panel that put it under a given stress."""

import numpy as np

from ...core import InputError
from ...core.arrays import Bools, Floats, Ints
from ...geometry import Mesh
from .loading import Spread, joined
from .tables import EdgeStress

# An element is level if the z component of its unit normal is larger than this.
_LEVEL = 0.9999


def edge_stress_forces(mesh: Mesh, elements: Ints, stress: EdgeStress) -> Spread:
    """The nodal forces in N round the rim of a level panel that consists of `elements`.

    The panel's plate takes all three stresses. Its other elements are stiffeners, and take only σxx.
    """
    is_in_plate = _is_in_plate(mesh, elements)
    plate_elements = elements[is_in_plate]
    corner_points = mesh.nodes[mesh.corners[plate_elements]]
    plate_bounds = np.array([corner_points.min(axis=(0, 1)), corner_points.max(axis=(0, 1))])

    stiffener_stress = stress.model_copy(update={"yy": (0.0, 0.0), "xy": 0.0})
    on_plate = _rim_forces(mesh, plate_elements, stress, plate_bounds)
    on_stiffeners = _rim_forces(mesh, elements[~is_in_plate], stiffener_stress, plate_bounds)
    return joined([on_plate, on_stiffeners])


def _is_in_plate(mesh: Mesh, elements: Ints) -> Bools:
    """The plate consists of the level elements at that height which has the largest level area."""
    is_level = abs(mesh.normals[elements, 2]) > _LEVEL
    if not is_level.any():
        raise InputError("needs a level plate", "load.stress")
    heights = mesh.centres[elements, 2].round(1)
    _, height_indices = np.unique(heights, return_inverse=True)
    level_areas = np.where(is_level, mesh.areas[elements], 0.0)
    area_by_height = np.bincount(height_indices, weights=level_areas)
    return is_level & (height_indices == area_by_height.argmax())


def _rim_forces(mesh: Mesh, elements: Ints, stress: EdgeStress, plate_bounds: Floats) -> Spread:
    """The forces on the edges that border only one of the elements. The stresses vary over `plate_bounds` (2, 3)."""
    elements_at_edges = mesh.edges.elements[:, elements].tocsr()
    row_starts = elements_at_edges.indptr
    rim_edges = np.flatnonzero(np.diff(row_starts) == 1)
    rim_elements = elements[elements_at_edges.indices[row_starts[rim_edges]]]
    rim_nodes = mesh.edges.nodes[rim_edges]
    ends = mesh.nodes[rim_nodes]

    # Of a stress that varies linearly, a node takes the value at a third of the way along the edge, on half its area.
    third_points = (2 * ends + ends[:, ::-1]) / 3
    low, high = plate_bounds[:, :2]
    shares = (third_points[..., :2] - low) / (high - low)
    stress_xx = _interpolated(stress.xx, shares[..., 1])
    stress_yy = _interpolated(stress.yy, shares[..., 0])

    half_areas = _outward_half_areas(mesh, ends, rim_elements)
    area_facing_x = half_areas[:, :1]
    area_facing_y = half_areas[:, 1:2]
    forces = np.zeros((*rim_nodes.shape, 6))
    forces[..., 0] = stress_xx * area_facing_x + stress.xy * area_facing_y
    forces[..., 1] = stress.xy * area_facing_x + stress_yy * area_facing_y
    return Spread(rim_nodes.ravel(), forces.reshape(-1, 6), ends.mean(axis=1).repeat(2, axis=0))


def _interpolated(end_stresses: tuple[float, float], shares: Floats) -> Floats:
    first, second = end_stresses
    return first + (second - first) * shares


def _outward_half_areas(mesh: Mesh, ends: Floats, elements: Ints) -> Floats:
    """For edges with the `ends` (k, 2, 3), half of length × thickness, as vectors (k, 3) out of their elements."""
    edge_vectors = ends[:, 1] - ends[:, 0]
    half_areas = np.cross(edge_vectors, mesh.normals[elements]) * mesh.thickness[elements, None] / 2
    from_centres = ends[:, 0] - mesh.centres[elements]
    signs = np.sign(np.sum(half_areas * from_centres, axis=1, keepdims=True))
    return half_areas * signs
