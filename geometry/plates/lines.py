"""Welds and free edges as straight segments, and the runs that the segments join up to.

An array of segments has the shape (n, 2, 3): the start and the end of each, in mm.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import depth_first_order
from scipy.spatial import KDTree

from ...core.arrays import Floats, Ints, Sparse, unit_vectors

NO_LINES = np.empty((0, 2, 3))
# mm. Segments whose ends are this near continue each other.
JOINED = 0.1
# Degrees. A sharper turn is a corner. It is more than the largest turn between the mesher's chords of an arc.
CORNER = 24.0
# Two unit vectors point the same way if the cosine of the angle between them is at least this.
_SAME_DIRECTION = 0.999


def segment_lengths(segments: Floats) -> Floats:
    """The lengths (n,) of segments (n, 2, 3)."""
    return np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1)


def _tangents(segments: Floats) -> Floats:
    return unit_vectors(segments[:, 1] - segments[:, 0])


def nearest_points(segments: Floats, point: Any) -> Floats:
    """The point (n, 3) of each of the segments (n, 2, 3) that is nearest to `point`."""
    starts = segments[:, 0]
    vectors = segments[:, 1] - starts
    squared_lengths = np.maximum(np.sum(vectors * vectors, axis=1), 1e-30)  # A segment may have no length.
    shares = np.sum((point - starts) * vectors, axis=1) / squared_lengths
    return starts + np.clip(shares, 0, 1)[:, None] * vectors


def distances_to(segments: Floats, point: Any) -> Floats:
    """The distance (n,) from `point` to each of the segments (n, 2, 3)."""
    return np.linalg.norm(nearest_points(segments, point) - point, axis=1)


class LooseEnds(NamedTuple):
    """The points (k, 3) where lines stop, and the unit directions (k, 3) in which they would continue."""

    points: Floats
    directions: Floats


def loose_ends(segments: Floats) -> LooseEnds:
    """The ends of the segments (n, 2, 3) from which no other segment continues."""
    ends = segments.reshape(-1, 3)
    outward = unit_vectors((segments - segments[:, ::-1]).reshape(-1, 3))
    are_touching = np.linalg.norm(ends[:, None] - ends, axis=2) <= JOINED
    # Ends that touch and point the same way belong to segments that lie on each other. They count as one end.
    is_continued = (are_touching & (outward @ outward.T < _SAME_DIRECTION)).any(axis=1)
    is_repeated = np.tril(are_touching, -1).any(axis=1)
    # A segment may also end inside another one.
    points_beyond = ends + 3 * JOINED * outward
    is_clear_beyond = np.array([distances_to(segments, point).min() > JOINED for point in points_beyond], dtype=bool)
    is_loose = ~is_continued & ~is_repeated & is_clear_beyond
    return LooseEnds(ends[is_loose], outward[is_loose])


@dataclass(frozen=True, eq=False)
class Run:
    """A stretch of line with no corner in it.

    Attributes:
        segments: (k, 2, 3), in order. Each starts where the one before it ends.
        segment_indices: (k,), the index of each among the segments that the run was picked from.
    """

    segments: Floats
    segment_indices: Ints

    @classmethod
    def through(cls, segments: Floats, point: Any, onward: Any = None) -> "Run":
        """Pick one run from many segments.

        Args:
            segments: (n, 2, 3), in any order and direction.
            point: The run is the one that passes nearest to this point.
            onward: A direction. If it is given, the run starts at the point, and leaves it most nearly this way.
        """
        if onward is None:
            nearest_segment = int(distances_to(segments, point).argmin())
            return cls._walk(segments, _smooth_joins(segments), nearest_segment)

        first_segment = _segment_leaving(segments, point, onward)
        run = cls._walk(segments, _smooth_joins(segments, broken_at=point), first_segment)
        if len(run.segment_indices) == 1:
            start, end = run.segments[0]
            is_backwards = (end - start) @ onward < 0
        else:
            is_backwards = run.segment_indices[0] != first_segment
        if is_backwards:
            return cls(run.segments[::-1, ::-1], run.segment_indices[::-1])
        return run

    @classmethod
    def _walk(cls, segments: Floats, joins: Sparse, segment_index: int) -> "Run":
        """The run of all segments that are joined to one of them, directly or through others."""
        # A first walk stops at an end of the run, or beside its start on a ring. A second walk from there is in order.
        first_walk, _ = depth_first_order(joins, segment_index, directed=False)
        order, _ = depth_first_order(joins, first_walk[-1], directed=False)
        ordered = segments[order]
        tangents = _tangents(ordered)
        ahead = np.gradient(ordered.mean(axis=1), axis=0) if len(ordered) > 1 else tangents
        is_backwards = np.sum(tangents * ahead, axis=1) < 0
        return cls(np.where(is_backwards[:, None, None], ordered[:, ::-1], ordered), order)

    @cached_property
    def lengths(self) -> Floats:
        """The length (k,) of each segment."""
        return segment_lengths(self.segments)

    @cached_property
    def tangents(self) -> Floats:
        """The unit direction (k, 3) of each segment."""
        return _tangents(self.segments)

    @property
    def stations(self) -> Floats:
        """The distance (k,) along the run to each segment's middle."""
        return np.cumsum(self.lengths) - self.lengths / 2

    @property
    def ends(self) -> Floats:
        """The first and the last point (2, 3) of the run."""
        return np.array([self.segments[0, 0], self.segments[-1, 1]])

    def at(self, stations: Any) -> Floats:
        """The points (m, 3) at the given distances (m,) along the run."""
        vertices = np.vstack([self.segments[:1, 0], self.segments[:, 1]])
        vertex_stations = np.r_[0, np.cumsum(self.lengths)]
        return np.column_stack([np.interp(stations, vertex_stations, coordinates) for coordinates in vertices.T])

    def radii(self) -> Floats:
        """The radius of curvature (k,) of each segment: its length over the larger of the turns at its ends.

        A straight between two arcs turns at both its ends. It is long, so its radius still comes out large.
        """
        turns = np.linalg.norm(np.diff(self.tangents, axis=0), axis=1)  # nearly the angles, in radians
        turn_at_end = np.r_[turns, 0]
        turn_at_start = np.r_[0, turns]
        larger_turn = np.maximum(turn_at_end, turn_at_start)
        return self.lengths / np.maximum(larger_turn, 1e-9)


def _segment_leaving(segments: Floats, point: Any, onward: Any) -> int:
    """Of the segments that are nearest to the point, the index of the one that lies most nearly in a direction."""
    distances = distances_to(segments, point)
    is_nearest = distances <= distances.min() + JOINED
    # The small term keeps the direction defined where the point is a segment's middle.
    directions = unit_vectors(segments.mean(axis=1) - point + 1e-12)
    return int(np.where(is_nearest, directions @ onward, -np.inf).argmax())


def _smooth_joins(segments: Floats, broken_at: Any = None) -> Sparse:
    """A graph (n, n) that joins the segments which meet without a corner, except at the point `broken_at`."""
    # The ends are numbered so that segment i has the ends 2 i and 2 i + 1.
    ends = segments.reshape(-1, 3)
    tangents = _tangents(segments)
    outward = np.stack([-tangents, tangents], axis=1).reshape(-1, 3)
    first_ends, second_ends = KDTree(ends).query_pairs(JOINED, output_type="ndarray").T
    cosines = np.sum(outward[first_ends] * outward[second_ends], axis=1)
    is_smooth = cosines < -np.cos(np.radians(CORNER))
    if broken_at is not None:
        is_smooth &= np.linalg.norm(ends[first_ends] - broken_at, axis=1) > JOINED
    joined_segments = (first_ends[is_smooth] // 2, second_ends[is_smooth] // 2)
    return sparse.csr_array((np.ones(is_smooth.sum()), joined_segments), shape=(len(segments), len(segments)))
