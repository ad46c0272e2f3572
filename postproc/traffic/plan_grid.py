"""A roadway in plan as small rectangles, on which any load is a pressure and any influence surface a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from ...core.arrays import Floats, Sparse, counted_out
from ...geometry.roadway import NODES_PER_CHORD, Roadway

# mm, of a rectangle's sides; and the most of them along x and along y.
FINEST, MOST_ALONG, MOST_ACROSS = 25.0, 2400, 600
# Where even rectangles would be longer than this, they grow with their distance from the places that matter.
COARSEST = 50.0


@dataclass(frozen=True, eq=False)
class PlanGrid:
    """Values on the roadway are (elements, corners), so that they may jump from one element to the next."""

    xs: Floats
    ys: Floats
    jumps: Floats  # the xs at which they may
    weights: Sparse  # (rectangles, elements * corners): the integral of each corner's shape function
    graded: bool
    corner_count: int  # the width of the roadway's outlines

    @classmethod
    def of(cls, roadway: Roadway, jumps: Sequence[float] = (), foci: Sequence[float] = ()) -> "PlanGrid":
        low, high = roadway.points.min(axis=0), roadway.points.max(axis=0)
        counts = np.minimum(np.ceil((high - low) / FINEST), [MOST_ALONG, MOST_ACROSS]).astype(int)
        xs, ys = map(np.linspace, low, high, counts + 1)
        breaks = np.unique(np.clip([low[0], high[0], *jumps], low[0], high[0]))
        graded = xs[1] - xs[0] > COARSEST and len(foci) > 0
        xs = np.unique(np.r_[_graded(low[0], high[0], foci) if graded else xs, breaks].round(3))
        slices = np.union1d(xs, roadway.points[:, 0].round(3)) if graded else xs
        chords = roadway.across((slices[:-1] + slices[1:]) / 2)
        first, last = np.searchsorted(ys[1:-1], chords.ends.T)
        chord, across = counted_out(first, last - first + 1)
        used, weights = chords.picked(chord).integrals(ys[across, None], ys[across + 1, None])
        chord, across = chord[used], across[used]
        along = (np.searchsorted(xs, slices[:-1], "right") - 1)[chords.lines[chord]]
        rows = (along * (len(ys) - 1) + across).repeat(NODES_PER_CHORD)
        corner_count = roadway.corners.shape[1]
        columns = corner_count * chords.elements[chord, None, None] + chords.corners[chord]
        entries = (weights * np.diff(slices)[chords.lines[chord], None, None]).ravel(), (rows, columns.ravel())
        matrix = sparse.csr_array(entries, ((len(xs) - 1) * (len(ys) - 1), roadway.corners.size))
        return cls(xs=xs, ys=ys, jumps=breaks, weights=matrix, graded=graded, corner_count=corner_count)

    def integrals(self, values: Floats) -> Floats:
        """Over each rectangle."""
        return (self.weights @ values.ravel()).reshape(len(self.xs) - 1, -1)

    def forces(self, pressures: Floats) -> Floats:
        return (pressures.ravel() @ self.weights).reshape(-1, self.corner_count)

    def cover(self, box: Sequence[float]) -> Floats:
        """The share of each rectangle that lies in a box: least x, greatest x, least y, greatest y."""
        return np.outer(_shares(self.xs, *box[:2]), _shares(self.ys, *box[2:]))

    def strips(self, integrals: Floats, low: Any, high: Any) -> Floats:
        """(..., xs): the running integral along x, between each y of `low` and of `high`."""
        table = np.pad(integrals.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
        return np.moveaxis(_read(table, self.ys, high) - _read(table, self.ys, low), 0, -1)

    def between(self, running: Floats, low: Floats, high: Floats) -> Floats:
        """A running integral's rise from each x of `low` to that of `high`."""
        return _read(running, self.xs, high) - _read(running, self.xs, low)

    def positions(self, edges: Sequence[float]) -> Floats:
        """The xs to try for a load whose parts begin and end at `edges` from there. Some put an edge on a jump."""
        even = np.arange(self.xs[0] - max(edges), self.xs[-1] - min(edges) + self._step, self._step)
        if self.graded:  # its first and its last edge on every border
            even = np.subtract.outer(self.xs, [min(edges), max(edges)]).ravel()
        return np.unique(np.r_[even, np.subtract.outer(self.jumps, edges).ravel()])

    @cached_property
    def _step(self) -> float:
        return float(np.diff(self.xs).max()) / 2


def _graded(low: float, high: float, foci: Sequence[float]) -> Floats:
    """`MOST_ALONG` lengths, each in proportion to its distance from the nearest focus and a few metres."""
    xs = np.linspace(low, high, 40 * MOST_ALONG)
    distances = KDTree(np.reshape(foci, (-1, 1))).query((xs[1:, None] + xs[:-1, None]) / 2)[0]
    counts = np.r_[0, np.cumsum(1 / (np.asarray(distances) + 4000))]
    return np.interp(np.linspace(0, counts[-1], MOST_ALONG + 1), counts, xs)


def _shares(borders: Floats, low: float, high: float) -> Floats:
    return np.diff(np.clip(borders, low, high)) / np.diff(borders)


def _read(table: Floats, borders: Floats, at: Any) -> Floats:
    """Straight between the entries along its last axis, and level beyond them."""
    places = np.interp(at, borders, np.arange(len(borders)))
    before = np.minimum(places.astype(int), len(borders) - 2)
    return table[..., before] + (places - before) * (table[..., before + 1] - table[..., before])
