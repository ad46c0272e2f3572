"""A roadway in plan as small rectangles, on which any load is a pressure and any influence surface a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from ...core.arrays import Floats, Sparse, joined_ranges
from ...geometry.roadway import NODES_PER_CHORD, Roadway
from .interpolation import interpolated

# mm. The side of a rectangle, unless there would be too many of them.
_FINEST_SIDE = 25.0
# The greatest number of rectangles along x, and along y.
_MOST_ALONG = 2400
_MOST_ACROSS = 600
# mm. Where even rectangles would be longer than this, they grow with their distance from the places that matter.
_LONGEST_EVEN_SIDE = 50.0
# mm. They then grow in proportion to that distance plus this one, which keeps the shortest from being tiny.
_GRADING_DISTANCE = 4000
# The distance from those places is sampled at so many points for each rectangle.
_SAMPLES_PER_RECTANGLE = 40


class PlanBox(NamedTuple):
    """A rectangle in plan, in mm."""

    start_x: float
    end_x: float
    low_y: float
    high_y: float

    @classmethod
    def around(cls, x: float, y: float, half_length: float, half_width: float) -> "PlanBox":
        """The rectangle that has its centre at (x, y)."""
        return cls(x - half_length, x + half_length, y - half_width, y + half_width)


@dataclass(frozen=True, eq=False)
class PlanGrid:
    """Rectangles that cover a roadway. An array with a value for each rectangle is (along, across).

    Values on the roadway itself are (elements, corners), so that they may jump from one element to the next.

    Attributes:
        xs: The borders of the rectangles along the road, in mm, (along + 1,).
        ys: Their borders across it, (across + 1,).
        jumps: The xs at which an influence surface may jump: the roadway's ends, and any cuts.
        weights: The integral in mm² of each corner's shape function over each rectangle, as
            (along * across, elements * corners).
        graded: Whether the rectangles grow with their distance from the places that matter.
        corner_count: The number of corners that each element has in those arrays.
    """

    xs: Floats
    ys: Floats
    jumps: Floats
    weights: Sparse
    graded: bool
    corner_count: int

    @classmethod
    def of(cls, roadway: Roadway, jumps: Sequence[float] = (), foci: Sequence[float] = ()) -> "PlanGrid":
        """The grid over a roadway.

        Args:
            roadway: What the loads stand on.
            jumps: The x in mm of each place where an influence surface may jump. It becomes a border.
            foci: The x in mm of each place where an effect is read. On a long bridge the grid is finest there.
        """
        start_x, low_y = roadway.points.min(axis=0)
        end_x, high_y = roadway.points.max(axis=0)
        xs = _even_borders(start_x, end_x, _MOST_ALONG)
        ys = _even_borders(low_y, high_y, _MOST_ACROSS)
        is_graded = xs[1] - xs[0] > _LONGEST_EVEN_SIDE and len(foci) > 0
        if is_graded:
            xs = _graded_borders(start_x, end_x, foci)
        jump_xs = np.unique(np.clip([start_x, end_x, *jumps], start_x, end_x))
        xs = np.unique(np.r_[xs, jump_xs].round(3))
        # A graded rectangle may be longer than the elements, so it is integrated in slices from node to node.
        slice_borders = np.union1d(xs, roadway.points[:, 0].round(3)) if is_graded else xs
        return cls(
            xs=xs,
            ys=ys,
            jumps=jump_xs,
            weights=_shape_function_integrals(roadway, xs, ys, slice_borders),
            graded=is_graded,
            corner_count=roadway.corners.shape[1],
        )

    def integrals(self, values: Floats) -> Floats:
        """The integral over each rectangle (along, across) of values on the roadway (elements, corners)."""
        return (self.weights @ values.ravel()).reshape(len(self.xs) - 1, -1)

    def forces(self, pressures: Floats) -> Floats:
        """The forces (elements, corners) in N from a pressure in MPa on each rectangle (along, across)."""
        return (pressures.ravel() @ self.weights).reshape(-1, self.corner_count)

    def cover(self, box: PlanBox) -> Floats:
        """The share of each rectangle (along, across) that lies in a box."""
        shares_across = _shares_within(self.ys, box.low_y, box.high_y)
        return np.outer(self.cover_along(box.start_x, box.end_x), shares_across)

    def cover_along(self, start_x: float, end_x: float) -> Floats:
        """The share (along,) of each rectangle's length that lies between two xs."""
        return _shares_within(self.xs, start_x, end_x)

    def strips(self, integrals: Floats, low_ys: Floats, high_ys: Floats) -> Floats:
        """The running integral along each of some strips, from the start of the roadway up to each of `xs`.

        Args:
            integrals: Those of an influence surface over each rectangle, (along, across).
            low_ys: The least y of each strip, in an array of any shape (...).
            high_ys: The greatest y of each, in the same shape.

        Returns:
            An array (..., along + 1).
        """
        up_to_each_corner = np.pad(integrals.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
        up_to_high_ys = interpolated(up_to_each_corner, self.ys, high_ys)
        up_to_low_ys = interpolated(up_to_each_corner, self.ys, low_ys)
        return np.moveaxis(up_to_high_ys - up_to_low_ys, 0, -1)

    def between(self, running: Floats, start_xs: Floats, end_xs: Floats) -> Floats:
        """The rise of running integrals (..., along + 1) from each start to its end. The xs replace the last axis."""
        return interpolated(running, self.xs, end_xs) - interpolated(running, self.xs, start_xs)

    def positions(self, edges: Sequence[float]) -> Floats:
        """The rising xs at which to try a load, whose parts begin and end at the distances `edges` from that x.

        Among them is every x that puts one of those edges on a jump.
        """
        if self.graded:
            # The load's first and last edge are put on every border.
            regular = np.subtract.outer(self.xs, [min(edges), max(edges)]).ravel()
        else:
            regular = np.arange(self.xs[0] - max(edges), self.xs[-1] - min(edges) + self._step, self._step)
        with_edge_on_jump = np.subtract.outer(self.jumps, edges).ravel()
        return np.unique(np.r_[regular, with_edge_on_jump])

    @cached_property
    def _step(self) -> float:
        return float(np.diff(self.xs).max()) / 2


def _even_borders(low: float, high: float, most_rectangles: int) -> Floats:
    rectangle_count = min(int(np.ceil((high - low) / _FINEST_SIDE)), most_rectangles)
    return np.linspace(low, high, rectangle_count + 1)


def _graded_borders(start_x: float, end_x: float, foci: Sequence[float]) -> Floats:
    """The borders of as many rectangles as are allowed, which grow with their distance from the nearest focus."""
    sample_xs = np.linspace(start_x, end_x, _SAMPLES_PER_RECTANGLE * _MOST_ALONG)
    middles = (sample_xs[1:, None] + sample_xs[:-1, None]) / 2
    distances, _ = KDTree(np.reshape(foci, (-1, 1))).query(middles)
    densities = 1 / (np.asarray(distances) + _GRADING_DISTANCE)
    # Each rectangle takes an equal part of the summed density.
    summed_densities = np.r_[0, np.cumsum(densities)]
    return np.interp(np.linspace(0, summed_densities[-1], _MOST_ALONG + 1), summed_densities, sample_xs)


def _shape_function_integrals(roadway: Roadway, xs: Floats, ys: Floats, slice_borders: Floats) -> Sparse:
    """The `weights` of a grid. Each slice across the roadway is integrated along its middle line."""
    # A chord is the part of such a line that lies in one element. It is cut into a piece for each rectangle it crosses.
    chords = roadway.across((slice_borders[:-1] + slice_borders[1:]) / 2)
    first_across, last_across = np.searchsorted(ys[1:-1], chords.ends.T)
    chord_of_piece, index_across = joined_ranges(first_across, last_across - first_across + 1)
    has_length, line_integrals = chords.picked(chord_of_piece).integrals(
        ys[index_across, None], ys[index_across + 1, None]
    )
    chord_of_piece = chord_of_piece[has_length]
    index_across = index_across[has_length]

    slice_of_piece = chords.lines[chord_of_piece]
    area_integrals = line_integrals * np.diff(slice_borders)[slice_of_piece, None, None]
    index_along_of_slice = np.searchsorted(xs, slice_borders[:-1], "right") - 1
    count_along = len(xs) - 1
    count_across = len(ys) - 1
    rows = (index_along_of_slice[slice_of_piece] * count_across + index_across).repeat(NODES_PER_CHORD)
    corner_count = roadway.corners.shape[1]
    columns = corner_count * chords.elements[chord_of_piece, None, None] + chords.corners[chord_of_piece]
    shape = (count_along * count_across, roadway.corners.size)
    return sparse.csr_array((area_integrals.ravel(), (rows, columns.ravel())), shape)


def _shares_within(borders: Floats, low: float, high: float) -> Floats:
    return np.diff(np.clip(borders, low, high)) / np.diff(borders)
