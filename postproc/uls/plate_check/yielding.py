"""The von Mises stress at every element's corners, with the peaks at singular points averaged over a width."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from ....core.arrays import Floats, Ints, Sparse
from ....geometry import Mesh
from ....solvers.elements.shapes import SHAPES
from ...stress.fields import PointStresses, von_mises

_TRIANGLE = np.pad(np.linalg.inv(SHAPES[3].values), (0, 1))[[0, 1, 2, 2]]


@dataclass(frozen=True, eq=False)
class Evening:
    """From stresses at the integration points to those at the corners. Both run over 4 * elements."""

    raw: Sparse
    evened: Sparse  # the same, but for a mean within half the width of a singular point
    causes: Ints  # of each corner's nearest such point, or -1
    names: tuple[str, ...]

    @classmethod
    def of(cls, mesh: Mesh, at: PointStresses, regions: Ints, singular: Mapping[str, Ints], width: float) -> "Evening":
        """No mean is taken across the border of an element's region: stress jumps there."""
        count = len(mesh.corners)
        blocks = np.where(mesh.is_quad[:, None, None], np.linalg.inv(SHAPES[4].values), _TRIANGLE)
        raw = sparse.bsr_array((blocks, np.arange(count), np.arange(count + 1))).tocsr()
        nodes = np.concatenate([np.empty(0, int), *singular.values()]).astype(int)
        causes = np.repeat(np.arange(len(singular)), [len(own) for own in singular.values()])
        if not len(nodes):
            return cls(raw, raw, np.full(4 * count, -1), ())
        # Regions are kept apart by a fourth coordinate. A zone is one singular node in one region that touches it.
        apart, corners = 10 * width * regions.repeat(4), mesh.corners.ravel()
        touching = np.flatnonzero(np.isin(corners, nodes))
        zones, own = np.unique(np.column_stack([mesh.nodes[corners], apart])[touching], axis=0, return_inverse=True)
        if not len(zones):
            return cls(raw, raw, np.full(4 * count, -1), ())
        tree, cause = KDTree(zones), np.full(len(mesh.nodes), -1)
        cause[nodes] = causes
        by_zone = np.zeros(len(zones), int)
        by_zone[own.ravel()] = cause[corners[touching]]
        points = KDTree(np.column_stack([at.points.reshape(-1, 3), apart]))
        near = tree.sparse_distance_matrix(points, width / 2, output_type="ndarray")
        # An element that is larger than the width still gives the point that is nearest to the node.
        nearest = np.where(at.areas.ravel()[touching] > 0, touching, touching - 1)
        pairs = np.unique(np.column_stack([np.r_[near["i"], own.ravel()], np.r_[near["j"], nearest]]), axis=0).T
        weights = at.areas.ravel()[pairs[1]]
        means = sparse.csr_array((weights / np.bincount(pairs[0], weights)[pairs[0]], pairs), (len(zones), 4 * count))
        gaps, zone = tree.query(np.column_stack([mesh.nodes[corners], apart]))
        inside = gaps <= width / 2
        both: Sparse = sparse.vstack([raw, means], format="csr")
        evened = both[np.where(inside, 4 * count + zone, np.arange(4 * count))]
        return cls(raw, evened, np.where(inside, by_zone[zone], -1), tuple(singular))

    def at_centres(self, membrane: Floats) -> Floats:
        """(cases, elements, 3) from (cases, elements, 4, 3)."""
        return np.array([(self.evened @ own.reshape(-1, 3)).reshape(-1, 4, 3).mean(axis=1) for own in membrane])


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
                np.maximum(found.raw, von_mises(evening.raw @ given).reshape(-1, 4).max(axis=1), out=found.raw)
                values = von_mises(components := (evening.evened @ given).reshape(-1, 4, 3))
                rows = np.flatnonzero(values.max(axis=1) > found.stresses * (1 + 1e-9))
                found.corners[rows] = corners = values[rows].argmax(axis=1)
                found.stresses[rows], found.components[rows] = values[rows, corners], components[rows, corners]
                found.cases[rows], found.levels[rows] = case, level
        return found
