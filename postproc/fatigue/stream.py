"""The stress cycles of a long stream of vehicles in one lane."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ...core.arrays import Floats, Ints
from .counting import close_residue, reversals, take_cycles

# The rising distance in mm that a vehicle's front axle has gone, and the stress at each distance.
History: TypeAlias = tuple[Floats, Floats]
# The number of samples of one vehicle's history, where it overlaps another's.
SAMPLES = 400
# The number of samples of the stream that are held in memory at once.
AT_ONCE = 2**22


@dataclass(frozen=True, eq=False)
class _Stream:
    """The history of a stream, as the sum of one scaled shape for each vehicle.

    Attributes:
        shapes: The rows of stresses that a vehicle may add.
        shape_indices: (vehicles,), the shape that each vehicle adds.
        starts: (vehicles + 1,), the sample at which each vehicle's shape starts, and then the end of the stream.
        scales: (vehicles,), the factor on each vehicle's shape.
    """

    shapes: Sequence[Floats]
    shape_indices: Ints
    starts: Ints
    scales: Floats

    def add_vehicles(self, stresses: Floats, vehicles: slice) -> None:
        """Add some vehicles to a piece of the history, which starts where the first of them starts."""
        shape_indices = self.shape_indices[vehicles]
        starts = self.starts[vehicles] - self.starts[vehicles.start]
        scales = self.scales[vehicles]
        for shape_index in np.unique(shape_indices).tolist():
            shape = self.shapes[shape_index]
            has_shape = shape_indices == shape_index
            samples = starts[has_shape, None] + np.arange(len(shape))
            np.add.at(stresses, samples.ravel(), np.outer(scales[has_shape], shape).ravel())


def stream_cycles(
    histories: Sequence[History], kinds: Ints, gaps: Floats, scales: Floats | None = None, samples: int = SAMPLES
) -> Floats:
    """Count the cycles of vehicles that follow each other.

    A vehicle that has the influence line to itself adds only its own peaks and valleys, exactly. The histories of
    vehicles that overlap are added up on an even grid.

    Args:
        histories: That of each kind of vehicle when it crosses alone.
        kinds: (vehicles,), the index of each vehicle's history.
        gaps: (vehicles,), the distance in mm of each vehicle behind the one before.
        scales: (vehicles,), a factor on each vehicle's stresses. By default it is 1.
        samples: The number of steps of the grid, over the length on which a vehicle gives any stress.

    Returns:
        The two ends (cycles, 2) of every cycle, with the residue closed.
    """
    if not len(kinds) or not histories:
        return np.empty((0, 2))
    stressed_distances = np.concatenate([_distances_with_stress(history) for history in histories])
    if not len(stressed_distances):
        return np.empty((0, 2))
    if scales is None:
        scales = np.ones(len(kinds))

    grid, step = np.linspace(stressed_distances.min(), stressed_distances.max(), samples + 1, retstep=True)
    gridded_shapes = [np.interp(grid, distances, stresses, left=0, right=0) for distances, stresses in histories]
    exact_shapes = [reversals(np.r_[0, stresses, 0]) for _, stresses in histories]
    shapes = gridded_shapes + exact_shapes
    shape_lengths = np.array([len(shape) for shape in shapes])

    steps_to_next = np.r_[np.diff(np.rint(np.cumsum(gaps) / step)), np.inf]
    is_clear_of_next = steps_to_next > samples
    is_alone = is_clear_of_next & np.r_[True, is_clear_of_next[:-1]]
    shape_indices = np.where(is_alone, kinds + len(gridded_shapes), kinds)
    # The time in which the line is empty makes no cycle, so it is left out.
    starts = np.r_[0, np.cumsum(np.where(is_clear_of_next, shape_lengths[shape_indices], steps_to_next))]
    starts = starts.astype(np.int64)
    return _count_in_pieces(_Stream(shapes, shape_indices, starts, scales))


def _distances_with_stress(history: History) -> Floats:
    """The distances at which the stress is not zero, with their neighbours."""
    distances, stresses = history
    stressed_neighbour_counts = np.convolve(stresses != 0, [1, 1, 1], "full")[1:-1]
    return distances[stressed_neighbour_counts > 0]


def _count_in_pieces(stream: _Stream) -> Floats:
    vehicle_count = len(stream.shape_indices)
    shape_lengths = np.array([len(shape) for shape in stream.shapes])
    mean_length = int(shape_lengths[stream.shape_indices].mean())
    vehicles_at_once = max(AT_ONCE // mean_length, 1)

    ends_by_piece = []
    residue = np.zeros(1)
    # What the vehicles of one piece add beyond the start of the next piece.
    carried_over = np.empty(0)
    for first in range(0, vehicle_count, vehicles_at_once):
        stop = min(first + vehicles_at_once, vehicle_count)
        piece_length = stream.starts[stop] - stream.starts[first]
        stresses = np.zeros(max(piece_length + shape_lengths.max(), len(carried_over)))
        stresses[: len(carried_over)] = carried_over
        stream.add_vehicles(stresses, slice(first, stop))
        ends, residue = take_cycles(reversals(np.r_[residue, stresses[:piece_length]]))
        ends_by_piece.append(ends)
        carried_over = stresses[piece_length:]
    return np.concatenate([*ends_by_piece, close_residue(residue)])
