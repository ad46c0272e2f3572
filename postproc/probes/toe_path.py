"""Surface stresses along a straight path, from the centres of the elements on each side of it.

The fit that serves other probes would reach round the end of an attachment, where the stress is far lower.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...core.arrays import Floats, Ints, Sparse, unit
from ...geometry import Mesh
from ...geometry.plates.outline import TOLERANCE
from ..stress.recovery import centre_stresses
from .rules import interpolation


@dataclass(frozen=True, eq=False)
class ToePath:
    elements: Ints  # (m,), those that are read
    weights: Floats  # (points, m)
    axes: Floats  # (2, 3), along the path and across it
    size: float  # the longest or widest element
    regular: bool

    @classmethod
    def on(cls, mesh: Mesh, parts: Sequence[int], start: Floats, axes: Floats, distances: Floats) -> "ToePath":
        """To the points at `distances` from `start` along `axes[0]`."""
        return cls.among(mesh, np.flatnonzero(np.isin(mesh.part, parts)), start, axes, distances)

    @classmethod
    def among(cls, mesh: Mesh, elements: Ints, start: Floats, axes: Floats, distances: Floats) -> "ToePath":
        offsets = mesh.nodes[mesh.corners[elements]] - start
        along, across = np.moveaxis(offsets @ axes.T, 2, 0)
        height = abs(offsets @ np.cross(*axes))
        # The stretch of the path's line that each element holds: at its corners on the line, or where sides cross it.
        across = np.where(abs(across) <= 3 * TOLERANCE, 0.0, across)
        beyond, ahead = np.roll(across, -1, axis=1), np.roll(along, -1, axis=1)
        crossing = along + (ahead - along) * across / np.where(across == beyond, 1, across - beyond)
        meets = (across == 0) | (across * beyond < 0)
        first, last = np.where(meets, crossing, np.inf).min(axis=1), np.where(meets, crossing, -np.inf).max(axis=1)
        held = (last > np.maximum(first, 0) + 3 * TOLERANCE) & (height.min(axis=1) <= 0.2 * abs(last) + TOLERANCE)
        stations = (mesh.centres[elements] - start) @ axes[0]
        weights = np.zeros((2, len(distances), len(elements)))
        for side, sign in enumerate((1, -1)):
            row = np.flatnonzero(held & ((sign * across).max(axis=1) > 0))
            row = row[np.argsort(stations[row])]
            if len(row):
                reached = int(np.searchsorted(stations[row], distances.max() - TOLERANCE))
                row = row[: reached + 1 if reached or stations[row[0]] <= distances.max() + TOLERANCE else 2]
                weights[side][:, row] = interpolation(stations[row], distances)
        weights = weights.sum(axis=0) / weights.any(axis=(1, 2)).sum()
        used = np.flatnonzero((abs(weights) > 1e-6).any(axis=0) | (held & (first < distances.max() - TOLERANCE)))
        size = max(np.ptp(along[used], axis=1).max(), np.ptp(across[used], axis=1).max())
        # A triangle never passes, as it has an angle of 60 degrees or less.
        square = np.nanmax(abs(mesh.angles[elements[used]] - 90)) <= 25
        return cls(elements[used], weights[:, used], axes, float(size), bool(square))

    def tensors(self, mesh: Mesh, level: float, strains: Sequence[Floats | float]) -> tuple[Sparse, Floats]:
        """As `centre_stresses`, with three rows for each of the path's points."""
        normals = mesh.normals[self.elements]
        along = unit(self.axes[0] - normals * (normals @ self.axes[0])[:, None])
        functionals, thermal = centre_stresses(mesh, self.elements, along, level, strains)
        spread = sparse.kron(self.weights, sparse.eye_array(3), format="csr")
        return spread @ functionals, spread @ thermal
