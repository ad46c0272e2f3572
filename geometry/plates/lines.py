"""Welds and free edges as straight segments (n, 2, 3), and the stretches that they join up to."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import depth_first_order
from scipy.spatial import KDTree

from ...core.arrays import Floats, Ints, unit

NO_LINES = np.empty((0, 2, 3))
# mm. Segments whose ends are this near go on from each other.
JOINED = 0.1
# Degrees. A sharper turn is a corner. It lies above the most that the mesher's chords turn.
CORNER = 24.0


def nearest_points(segments: Floats, point: Any) -> Floats:
    """(n, 3): the point of each segment that is nearest to `point`."""
    start, along = segments[:, 0], segments[:, 1] - segments[:, 0]
    shares = np.sum((point - start) * along, axis=1) / np.maximum(np.sum(along * along, axis=1), 1e-30)
    return start + np.clip(shares, 0, 1)[:, None] * along


def distances_to(segments: Floats, point: Any) -> Floats:
    return np.linalg.norm(nearest_points(segments, point) - point, axis=1)


def loose_ends(segments: Floats) -> tuple[Floats, Floats]:
    """The points (k, 3) where lines stop, and the unit directions (k, 3) in which they would go on."""
    points, onward = segments.reshape(-1, 3), unit((segments - segments[:, ::-1]).reshape(-1, 3))
    touching = np.linalg.norm(points[:, None] - points, axis=2) <= JOINED
    loose = ~(touching & (onward @ onward.T < 0.999)).any(axis=1) & ~np.tril(touching, -1).any(axis=1)
    loose &= [distances_to(segments, point).min() > JOINED for point in points + 3 * JOINED * onward]
    return points[loose], onward[loose]


@dataclass(frozen=True, eq=False)
class Run:
    """A stretch of line with no corner in it."""

    segments: Floats  # (k, 2, 3), in order and head to tail
    taken: Ints  # (k,), which of the given segments they are

    @classmethod
    def through(cls, segments: Floats, point: Any, onward: Any = None) -> "Run":
        """The one nearest the point. With `onward`, it is the one that starts at the point, most nearly that way."""
        gaps, tangents = distances_to(segments, point), unit(segments[:, 1] - segments[:, 0])
        if onward is not None:
            leaning = unit(segments.mean(axis=1) - point + 1e-12) @ onward
            gaps = np.where(gaps <= gaps.min() + JOINED, -leaning, np.inf)
        first, second = KDTree(segments.reshape(-1, 3)).query_pairs(JOINED, output_type="ndarray").T
        outward = np.stack([-tangents, tangents], axis=1).reshape(-1, 3)
        smooth = np.sum(outward[first] * outward[second], axis=1) < -np.cos(np.radians(CORNER))
        if onward is not None:
            smooth &= np.linalg.norm(segments.reshape(-1, 3)[first] - point, axis=1) > JOINED
        pairs = (first[smooth] // 2, second[smooth] // 2)
        joins = sparse.csr_array((np.ones(smooth.sum()), pairs), shape=(len(segments),) * 2)
        # A walk from anywhere stops at an end, or beside its start on a ring. A second one from there is in order.
        end = depth_first_order(joins, gaps.argmin(), directed=False)[0][-1]
        order = depth_first_order(joins, end, directed=False)[0]
        found = segments[order]
        centres = found.mean(axis=1)
        ahead = np.gradient(centres, axis=0) if len(found) > 1 else tangents[order]
        backwards = np.sum(tangents[order] * ahead, axis=1) < 0
        found = np.where(backwards[:, None, None], found[:, ::-1], found)
        if onward is not None and (
            order[0] != gaps.argmin() or (len(order) == 1 and (found[0, 1] - found[0, 0]) @ onward < 0)
        ):
            return cls(found[::-1, ::-1], order[::-1])
        return cls(found, order)

    @cached_property
    def lengths(self) -> Floats:
        return np.linalg.norm(self.segments[:, 1] - self.segments[:, 0], axis=1)

    @cached_property
    def tangents(self) -> Floats:
        return unit(self.segments[:, 1] - self.segments[:, 0])

    @property
    def stations(self) -> Floats:
        """The distance along the run to each segment's middle."""
        return np.cumsum(self.lengths) - self.lengths / 2

    @property
    def ends(self) -> Floats:
        return np.array([self.segments[0, 0], self.segments[-1, 1]])

    def at(self, stations: Any) -> Floats:
        points, known = np.vstack([self.segments[:1, 0], self.segments[:, 1]]), np.r_[0, np.cumsum(self.lengths)]
        return np.column_stack([np.interp(stations, known, column) for column in points.T])

    def radii(self) -> Floats:
        """Of each segment's curvature. A straight between two arcs turns at both ends, but hardly for its length."""
        turns = np.linalg.norm(np.diff(self.tangents, axis=0), axis=1)
        return self.lengths / np.maximum(np.maximum(np.r_[turns, 0], np.r_[0, turns]), 1e-9)
