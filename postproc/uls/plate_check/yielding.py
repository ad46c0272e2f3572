"""The von Mises stress at every element's corners, with the peaks at singular points averaged over a width."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from ....core.arrays import Floats, Ints, Sparse
from ....geometry import Mesh
from ....geometry.meshing.cells import mean_over_corners, padded
from ....solvers.elements.batches import element_batches
from ...stress.fields import PointStresses, von_mises


@dataclass(frozen=True, eq=False)
class Evening:
    """From stresses at the integration points to those at the corners. Both run element by element."""

    raw: Sparse
    evened: Sparse  # the same, but for a mean within half the width of a singular point
    causes: Ints  # (elements, corners): of each corner's nearest such point, or -1
    names: tuple[str, ...]

    @classmethod
    def of(cls, mesh: Mesh, at: PointStresses, regions: Ints, singular: Mapping[str, Ints], width: float) -> "Evening":
        """No mean is taken across the border of an element's region: stress jumps there."""
        count, corner_count = mesh.corners.shape
        point_count = at.areas.shape[1]
        blocks = np.zeros((count, corner_count, point_count))
        for batch in element_batches(mesh, limit=None):
            extrapolation = batch.element_type.extrapolation
            blocks[batch.elements, :, : batch.point_count] = padded(extrapolation[None], corner_count)
        raw = sparse.bsr_array((blocks, np.arange(count), np.arange(count + 1))).tocsr()
        nodes = np.concatenate([np.empty(0, int), *singular.values()]).astype(int)
        causes = np.repeat(np.arange(len(singular)), [len(own) for own in singular.values()])
        if not len(nodes):
            return cls(raw, raw, np.full(mesh.corners.shape, -1), ())
        # Regions are kept apart by a fourth coordinate. A zone is one singular node in one region that touches it.
        apart, corners = 10 * width * regions.repeat(corner_count), mesh.corners.ravel()
        touching = np.flatnonzero(np.isin(corners, nodes))
        zones, own = np.unique(np.column_stack([mesh.nodes[corners], apart])[touching], axis=0, return_inverse=True)
        if not len(zones):
            return cls(raw, raw, np.full(mesh.corners.shape, -1), ())
        tree, cause = KDTree(zones), np.full(len(mesh.nodes), -1)
        cause[nodes] = causes
        by_zone = np.zeros(len(zones), int)
        by_zone[own.ravel()] = cause[corners[touching]]
        points = KDTree(np.column_stack([at.points.reshape(-1, 3), 10 * width * regions.repeat(point_count)]))
        near = tree.sparse_distance_matrix(points, width / 2, output_type="ndarray")
        # An element that is larger than the width still gives the point that is nearest to the node.
        # That is the point which weighs most in the extrapolation to it.
        element, corner = np.divmod(touching, corner_count)
        nearest = point_count * element + blocks[element, corner].argmax(axis=1)
        pairs = np.unique(np.column_stack([np.r_[near["i"], own.ravel()], np.r_[near["j"], nearest]]), axis=0).T
        weights = at.areas.ravel()[pairs[1]]
        shares = weights / np.bincount(pairs[0], weights)[pairs[0]]
        means = sparse.csr_array((shares, pairs), (len(zones), at.areas.size))
        gaps, zone = tree.query(np.column_stack([mesh.nodes[corners], apart]))
        inside = gaps <= width / 2
        both: Sparse = sparse.vstack([raw, means], format="csr")
        evened = both[np.where(inside, len(corners) + zone, np.arange(len(corners)))]
        return cls(raw, evened, np.where(inside, by_zone[zone], -1).reshape(mesh.corners.shape), tuple(singular))

    def at_centres(self, membrane: Floats) -> Floats:
        """(cases, elements, 3) from (cases, elements, points, 3)."""
        at_corners = ((self.evened @ case.reshape(-1, 3)).reshape(*self.causes.shape, 3) for case in membrane)
        return np.array([mean_over_corners(case) for case in at_corners])


@dataclass(frozen=True, eq=False)
class Peaks:
    """By element: its worst corner, over all cases and faces."""

    stresses: Floats
    components: Floats  # (elements, 3)
    raw: Floats  # the largest before averaging
    cases: Ints
    levels: Floats
    corners: Ints

    @classmethod
    def of(cls, at: PointStresses, evening: Evening, levels: tuple[float, ...]) -> "Peaks":
        count = len(at.areas)
        found = cls(
            np.full(count, -1.0),
            np.zeros((count, 3)),
            np.zeros(count),
            np.zeros(count, int),
            np.zeros(count),
            np.zeros(count, int),
        )
        for case, (membrane, bending) in enumerate(zip(at.membrane, at.bending, strict=True)):
            for level in levels:
                given = (membrane + level * bending).reshape(-1, 3)
                np.maximum(found.raw, von_mises(evening.raw @ given).reshape(count, -1).max(axis=1), out=found.raw)
                values = von_mises(components := (evening.evened @ given).reshape(count, -1, 3))
                rows = np.flatnonzero(values.max(axis=1) > found.stresses * (1 + 1e-9))
                found.corners[rows] = corners = values[rows].argmax(axis=1)
                found.stresses[rows], found.components[rows] = values[rows, corners], components[rows, corners]
                found.cases[rows], found.levels[rows] = case, level
        return found
