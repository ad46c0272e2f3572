"""Influence surfaces over a roadway, and their integrals over wheel patches."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ...core._arrays import Floats, Ints
from ...geometry import Mesh


@dataclass(frozen=True, eq=False)
class Roadway:
    """The elements that wheels run on, in plan."""

    nodes: Ints  # (n,), in the whole mesh
    points: Floats  # (n, 2)
    corners: Ints  # (m, 4), into `nodes`

    @classmethod
    def of(cls, mesh: Mesh, elements: Ints) -> "Roadway":
        nodes, corners = np.unique(mesh.corners[elements], return_inverse=True)
        return cls(nodes, mesh.nodes[nodes, :2], corners.reshape(-1, 4))


@dataclass(frozen=True, eq=False)
class _Cuts:
    """Where lines across the road, one in the middle of each slice, pass through elements: k straight pieces."""

    slices: Ints  # (k,)
    ys: Floats  # (k, 2), rising
    nodes: Ints  # (k, 2, 2): at each end of the piece, the ends of the element edge that it crosses
    shares: Floats  # (k, 2): how far along that edge


@dataclass(frozen=True, eq=False)
class Surfaces:
    """r influence surfaces. `ordinates` (r, n) is the effect of 1 N downwards at each node of the roadway."""

    roadway: Roadway
    ordinates: Floats
    step: float  # mm, the longest slice

    @cached_property
    def stations(self) -> Floats:
        """The x of the slices' borders. Every node lies on one, so the surface has no kink along x within a slice."""
        xs = self.roadway.points[:, 0]
        even = np.linspace(xs.min(), xs.max(), int(np.ceil(np.ptp(xs) / self.step)) + 1)
        return np.unique(np.concatenate([xs, even]).round(6))

    def running_integral(self, low: float, high: float) -> Floats:
        """(r, stations): each surface's integral between y = `low` and `high`, from the start up to each station."""
        cuts = self._cuts
        clipped = np.clip(cuts.ys, low, high)
        used = np.flatnonzero(clipped[:, 1] > clipped[:, 0])
        clipped, ys, shares = clipped[used], cuts.ys[used], cuts.shares[used]
        middle = (clipped.mean(axis=1) - ys[:, 0]) / (ys[:, 1] - ys[:, 0])
        areas = (clipped[:, 1] - clipped[:, 0]) * np.diff(self.stations)[cuts.slices[used]]
        ends = areas[:, None] * np.column_stack([1 - middle, middle])
        weights = ends[..., None] * np.stack([1 - shares, shares], axis=2)
        entries = weights.ravel(), (np.repeat(cuts.slices[used] + 1, 4), cuts.nodes[used].ravel())
        slices = sparse.csr_array(entries, shape=(len(self.stations), len(self.roadway.nodes)))
        return np.cumsum(slices @ self.ordinates.T, axis=0).T

    @cached_property
    def _cuts(self) -> _Cuts:
        middles = (self.stations[:-1] + self.stations[1:]) / 2
        points, corners = self.roadway.points.round(6), self.roadway.corners
        xs = points[corners, 0]
        first, last = np.searchsorted(middles, [xs.min(axis=1), xs.max(axis=1)])
        element = np.repeat(np.arange(len(corners)), last - first)
        slices = np.arange(len(element)) + np.repeat(last - np.cumsum(last - first), last - first)

        # A line through a convex element, and through none of its corners, crosses exactly two of its edges.
        before = xs[element] < middles[slices, None]
        edge = np.nonzero(before != np.roll(before, -1, axis=1))[1].reshape(-1, 2)
        nodes = corners[element[:, None, None], np.stack([edge, (edge + 1) % 4], axis=2)]
        start, end = points[nodes[..., 0]], points[nodes[..., 1]]
        shares = (middles[slices, None] - start[..., 0]) / (end[..., 0] - start[..., 0])
        ys = start[..., 1] + shares * (end[..., 1] - start[..., 1])
        flip = ys[:, 0] > ys[:, 1]
        for array in (ys, nodes, shares):
            array[flip] = array[flip, ::-1]
        return _Cuts(slices, ys, nodes, shares)
