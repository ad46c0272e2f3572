"""A panel in its own plane: its axes, its size, and which of its sides are held."""

from typing import NamedTuple

import numpy as np
import shapely

from ....core.arrays import Bools, Floats, unit_vectors
from ....geometry import Mesh
from ....geometry.plates.outline import plane_axes
from ....solvers.elements.base import stress_tensors
from .panels import Panel
from .sheets import line_of

# The indices of a panel's two axes.
ALONG = 0
ACROSS = 1
# A rectangle fills more than this share of its bounds.
_FULL_SHARE = 0.97
# Degrees. The normals of its elements differ from their mean by less than this.
_FLAT_ANGLE = 3
# A side is held if more than this share of its length is.
_HELD_SHARE = 0.9
# An edge lies on a side if it is nearer to it than this share of the panel's smaller size.
_ON_SIDE_SHARE = 0.03


class PanelStresses(NamedTuple):
    """Stresses in a panel's axes, in MPa. Compression is positive, as in EN 1993-1-5:2006, section 10."""

    along: Floats  # σx
    across: Floats  # σz
    shear: Floats  # τ


class PanelFrame:
    """A panel in its own plane. Its first axis runs along its stiffeners, or along its length if it has none.

    Attributes:
        mesh: The mesh of the whole model.
        panel: The panel's elements and supports.
        axes: (2, 3), the unit vectors along and across the panel.
        size: (2,), its extent along those axes, in mm.
        length: The first of those.
        width: The second of those.
        is_rectangle: It is flat, and nearly fills its bounds.
    """

    def __init__(self, mesh: Mesh, panel: Panel) -> None:
        self.mesh = mesh
        self.panel = panel
        areas = mesh.areas[panel.elements]
        points = mesh.nodes[np.unique(mesh.corners[panel.elements])]

        # All normals are turned to the side of the first. The 1e-9 keeps the sign from being 0.
        normals = mesh.normals[panel.elements]
        normals = normals * np.sign(normals @ normals[0] + 1e-9)[:, None]
        mean_plane = plane_axes(areas @ normals)
        mean_normal = mean_plane[2]

        if panel.is_stiffened:
            along = line_of(np.diff(mesh.nodes[panel.weld_lines], axis=1)[:, 0]).direction
        else:
            along = _longer_side(points, mean_plane[:2])
        across = unit_vectors(np.cross(mean_normal, along))
        self.axes = np.array([np.cross(across, mean_normal), across])

        in_plane = points @ self.axes.T
        self._origin = in_plane.min(axis=0)
        self.size = np.ptp(in_plane, axis=0)
        self.length, self.width = self.size
        is_flat = (normals @ mean_normal).min() > np.cos(np.radians(_FLAT_ANGLE))
        self.is_rectangle = bool(is_flat and areas.sum() > _FULL_SHARE * self.size.prod())

    def local(self, points: Floats) -> Floats:
        """Points (..., 3) as their distances (..., 2) along and across the panel from the corner of its bounds."""
        return points @ self.axes.T - self._origin

    def held_sides(self, axis: int) -> Bools:
        """(2,): whether the sides at the start and at the end of an axis are held.

        So ALONG gives the panel's two ends, and ACROSS gives its two long sides.
        """
        lines = np.unique(np.sort(self.panel.held_lines, axis=1), axis=0)
        ends = self.local(self.mesh.nodes[lines])
        other_axis = 1 - axis
        is_held = []
        for position in (0.0, self.size[axis]):
            is_on_side = (abs(ends[..., axis] - position) < _ON_SIDE_SHARE * self.size.min()).all(axis=1)
            held_length = np.ptp(ends[is_on_side, :, other_axis], axis=1).sum()
            is_held.append(held_length > _HELD_SHARE * self.size[other_axis])
        return np.array(is_held)

    def free_length(self) -> float:
        """The length in mm of the panel's outline and holes that nothing holds."""
        nodes = self.mesh.nodes
        corners = self.mesh.corners[self.panel.elements]
        edges = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 2)

        # An edge's two nodes make one number, by which edges are compared.
        place_values = [len(nodes), 1]
        edge_keys, element_counts = np.unique(np.sort(edges, axis=1) @ place_values, return_counts=True)
        held_keys = np.sort(self.panel.held_lines, axis=1) @ place_values
        free_keys = np.setdiff1d(edge_keys[element_counts == 1], held_keys)
        starts, ends = np.divmod(free_keys, len(nodes))
        return float(np.linalg.norm(nodes[starts] - nodes[ends], axis=1).sum())

    def stresses_at_points(self, stresses: Floats) -> PanelStresses:
        """The stresses at several points of each of the panel's elements, each (cases, elements, points).

        Args:
            stresses: (cases, elements of the whole mesh, points, 3) in the elements' own axes. Tension is positive.
        """
        return self._in_panel_axes(stresses[:, self.panel.elements])

    def stresses_by_element(self, stresses: Floats) -> PanelStresses:
        """The stresses of the panel's elements, each (cases, elements).

        Args:
            stresses: (cases, elements of the whole mesh, 3) in the elements' own axes. Tension is positive.
        """
        along, across, shear = self._in_panel_axes(stresses[:, self.panel.elements, None])
        return PanelStresses(along[..., 0], across[..., 0], shear[..., 0])

    def _in_panel_axes(self, stresses: Floats) -> PanelStresses:
        element_axes = plane_axes(self.mesh.normals[self.panel.elements])[:, :2]
        transformation = unit_vectors(self.axes @ element_axes.mT)[:, None]
        # The minus makes compression positive.
        tensors = -transformation @ stress_tensors(stresses) @ transformation.mT
        along, across, shear = np.array([tensors[..., 0, 0], tensors[..., 1, 1], tensors[..., 0, 1]])
        return PanelStresses(along, across, shear)


def _longer_side(points: Floats, plane: Floats) -> Floats:
    """The longer side (3,) of the smallest rectangle around some points, in the plane of two axes (2, 3).

    Of a square, it is the side that lies nearer to the first axis.
    """
    bounds = shapely.oriented_envelope(shapely.multipoints(points @ plane.T))
    two_sides = np.diff(shapely.get_coordinates(bounds)[:3], axis=0)

    def rank(side: Floats) -> tuple[float, float]:
        length = float(np.hypot(side[0], side[1]))
        return round(length, 3), abs(side[0])

    return max(two_sides, key=rank) @ plane
