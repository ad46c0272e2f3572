"""Surface stresses along a straight path, from the centres of the elements on each side of it.

The fit that serves other probes would reach round the end of an attachment, where the stress is far lower.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...core.arrays import Floats, Ints, unit_vectors
from ...geometry import Mesh
from ...geometry.plates.outline import TOLERANCE
from ..stress.recovery import LinearStresses, centre_stresses
from .rules import interpolation

# A curved plate may fall away from the path by this share of the distance along it.
_LARGEST_SLOPE = 0.2
# Degrees by which a regular element's angles may differ from a right angle.
# A triangle is never regular, because it has an angle of 60° or less.
_LARGEST_SKEW = 25
# A smaller weight is only rounding.
_LEAST_WEIGHT = 1e-6


@dataclass(frozen=True, eq=False)
class ToePath:
    """The m elements along a path from a weld toe, and how they give the stress at some points of it.

    Attributes:
        elements: Those that are read, (m,).
        weights: The weight of each element's mean stress at each point, (points, m).
        axes: The unit vectors along the path and across it, (2, 3).
        size: The largest length or width of those elements, in mm.
        is_regular: All of them are nearly rectangles.
    """

    elements: Ints
    weights: Floats
    axes: Floats
    size: float
    is_regular: bool

    @classmethod
    def among(cls, mesh: Mesh, elements: Ints, start: Floats, axes: Floats, distances: Floats) -> "ToePath":
        """Find a path on the mesh.

        Args:
            mesh: The shell mesh.
            elements: Those that the path may lie on.
            start: The toe, in mm, (3,).
            axes: The unit vectors along the path and across it, (2, 3).
            distances: Those of the path's points from the toe, in mm.
        """
        # These are the coordinates of the elements' corners in the path's axes, each (elements, corners).
        corner_offsets = mesh.nodes[mesh.corners[elements]] - start
        along, across = np.moveaxis(corner_offsets @ axes.T, 2, 0)
        across = np.where(abs(across) <= 3 * TOLERANCE, 0.0, across)
        heights = abs(corner_offsets @ np.cross(axes[0], axes[1]))

        entries, exits = _stretches_on_line(along, across)
        is_ahead = exits > np.maximum(entries, 0) + 3 * TOLERANCE
        is_in_plane = heights.min(axis=1) <= _LARGEST_SLOPE * abs(exits) + TOLERANCE
        is_on_path = is_ahead & is_in_plane

        # The rows of elements to the left and to the right of the path each give the stress. Their mean is taken.
        centre_stations = (mesh.centres[elements] - start) @ axes[0]
        left_row = np.flatnonzero(is_on_path & (across.max(axis=1) > 0))
        right_row = np.flatnonzero(is_on_path & (across.min(axis=1) < 0))
        weights_by_row = np.array([_row_weights(row, centre_stations, distances) for row in (left_row, right_row)])
        row_count = weights_by_row.any(axis=(1, 2)).sum()
        weights = weights_by_row.sum(axis=0) / row_count

        has_weight = (abs(weights) > _LEAST_WEIGHT).any(axis=0)
        is_passed = is_on_path & (entries < distances.max() - TOLERANCE)
        used = np.flatnonzero(has_weight | is_passed)
        size = max(np.ptp(along[used], axis=1).max(), np.ptp(across[used], axis=1).max())
        largest_skew = np.nanmax(abs(mesh.angles[elements[used]] - 90))
        return cls(
            elements=elements[used],
            weights=weights[:, used],
            axes=axes,
            size=float(size),
            is_regular=bool(largest_skew <= _LARGEST_SKEW),
        )

    def tensors(self, mesh: Mesh, level: float, strains: Sequence[Floats | float]) -> LinearStresses:
        """Three stresses at each of the path's points: along the path, across it, and in shear.

        Args:
            mesh: The shell mesh.
            level: 1 for the top face, 0 for the mid-surface and -1 for the bottom face.
            strains: For each case, the free thermal strains at the elements' corners, or 0 if it has none.
        """
        normals = mesh.normals[self.elements]
        onward = self.axes[0]
        onward_in_plane = unit_vectors(onward - normals * (normals @ onward)[:, None])
        element_means = centre_stresses(mesh, self.elements, onward_in_plane, level=level, strains=strains)
        weights_for_three_rows = sparse.kron(self.weights, sparse.eye_array(3), format="csr")
        return element_means.combined(weights_for_three_rows)


def _stretches_on_line(along: Floats, across: Floats) -> tuple[Floats, Floats]:
    """The stations at which the line `across = 0` enters and leaves each element, from its corners' coordinates.

    The line meets an element at a corner that lies on it, or where a side crosses it. An element that it misses gets
    inf and -inf.
    """
    next_along = np.roll(along, -1, axis=1)
    next_across = np.roll(across, -1, axis=1)
    # A side that is parallel to the line must not divide by zero.
    change_across = np.where(across == next_across, 1, across - next_across)
    crossings = along + (next_along - along) * across / change_across
    meets_line = (across == 0) | (across * next_across < 0)
    entries = np.where(meets_line, crossings, np.inf).min(axis=1)
    exits = np.where(meets_line, crossings, -np.inf).max(axis=1)
    return entries, exits


def _row_weights(row: Ints, centre_stations: Floats, distances: Floats) -> Floats:
    """The weights (distances, elements) that interpolate between the centres of the elements with the indices `row`."""
    weights = np.zeros((len(distances), len(centre_stations)))
    if not len(row):
        return weights
    row = row[np.argsort(centre_stations[row])]
    last_distance = distances.max()
    count_before_last_point = int(np.searchsorted(centre_stations[row], last_distance - TOLERANCE))
    # If even the first centre lies beyond the last point, two centres are needed to extrapolate back to it.
    is_all_beyond = centre_stations[row[0]] > last_distance + TOLERANCE
    needed_count = 2 if is_all_beyond else count_before_last_point + 1
    row = row[:needed_count]
    weights[:, row] = interpolation(centre_stations[row], distances)
    return weights
