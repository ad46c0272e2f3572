"""A panel in its own plane: its axes, its size, and which sides are held."""

import numpy as np
import shapely

from ....core.arrays import Bools, Floats, Ints, unit
from ....geometry import Mesh
from ....geometry.plates.outline import plane_axes
from ....solvers.elements.base import stress_tensors
from .panels import Field, length_and_direction

# A rectangle fills this share of its bounds, and a side of it is held over this share of its length.
_FULL, _HELD = 0.97, 0.9


class PanelFrame:
    """A field in its own plane, with x along its length, or along its stiffeners."""

    def __init__(self, mesh: Mesh, field: Field, wanted: Bools) -> None:
        self.mesh, self.field, elements = mesh, field, field.elements
        self.wanted = wanted[elements]
        normals = mesh.normals[elements] * np.sign(mesh.normals[elements] @ mesh.normals[elements[0]] + 1e-9)[:, None]
        plane, points = plane_axes(mesh.areas[elements] @ normals), mesh.nodes[np.unique(mesh.corners[elements])]
        if len(field.welds):
            along = length_and_direction(np.diff(mesh.nodes[field.welds], axis=1)[:, 0])[1]
        else:
            bounds = shapely.oriented_envelope(shapely.multipoints(points @ plane[:2].T))
            sides = np.diff(shapely.get_coordinates(bounds)[:3], axis=0)
            along = max(sides, key=lambda side: (round(float(np.hypot(*side)), 3), abs(side[0]))) @ plane[:2]
        across = unit(np.cross(plane[2], along))
        self.axes = np.array([np.cross(across, plane[2]), across])
        self.origin, self.size = (points @ self.axes.T).min(axis=0), np.ptp(points @ self.axes.T, axis=0)
        flat = (normals @ plane[2]).min() > np.cos(np.radians(3))
        self.is_rectangle = bool(flat and mesh.areas[elements].sum() > _FULL * self.size.prod())

    def local(self, points: Floats) -> Floats:
        return points @ self.axes.T - self.origin

    def held_sides(self) -> Floats:
        """(2, 2): whether the sides at the least and the greatest x, and then y, are held."""
        ends = self.local(self.mesh.nodes[np.unique(np.sort(self.field.held, axis=1), axis=0)])
        found = np.zeros((2, 2), bool)
        for axis, side in np.ndindex(2, 2):
            on = (abs(ends[..., axis] - side * self.size[axis]) < 0.03 * self.size.min()).all(axis=1)
            found[axis, side] = np.ptp(ends[on, :, 1 - axis], axis=1).sum() > _HELD * self.size[1 - axis]
        return found

    def free_length(self) -> float:
        """Of its edges and holes that nothing holds."""
        corners, count = self.mesh.corners[self.field.elements], len(self.mesh.nodes)
        edges = np.sort(np.stack([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 2), axis=1)
        keys, uses = np.unique(edges @ [count, 1], return_counts=True)
        rim: Ints = np.setdiff1d(keys[uses == 1], np.sort(self.field.held, axis=1) @ [count, 1])
        return float(np.linalg.norm(self.mesh.nodes[rim // count] - self.mesh.nodes[rim % count], axis=1).sum())

    def turned(self, stresses: Floats) -> Floats:
        """σx, σz and τ, with compression positive, from stresses (cases, elements, points, 3) in the elements' axes."""
        axes = plane_axes(self.mesh.normals[self.field.elements])[:, :2]
        turn = unit(self.axes @ axes.mT)[:, None]
        tensors = -turn @ stress_tensors(stresses) @ turn.mT
        return np.array([tensors[..., 0, 0], tensors[..., 1, 1], tensors[..., 0, 1]])
