"""The worst position along one track for a railway load of EN 1991-2:2003, section 6. The rules are recalled.

Lengths are in mm, and forces in N.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.arrays import Bools, Floats, first_largest
from ..codes.eurocode.rail_traffic import AXLE, AXLE_COUNT, AXLE_SPACING, BLOCKS, LINE_LOADS, RailModel
from .plan_grid import PlanGrid

# A slice whose effect is below this share of the largest has only rounding, and is not loaded.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class TrackLine:
    """The influence line of one track. A slice is the stretch between two neighbouring xs of the grid.

    Attributes:
        running: The effect (xs,) of 1 N/mm on the track, from the start of the roadway up to each of the grid's xs.
        noise: The size of an ordinate that is only rounding.
        patch_length: The length that an axle's load is spread over.
    """

    grid: PlanGrid
    running: Floats
    noise: float
    patch_length: float

    @cached_property
    def is_adverse(self) -> Bools:
        """Whether a load on each slice (slices,) makes the effect larger."""
        slice_effects = np.diff(self.running)
        return slice_effects > _ROUNDING * abs(slice_effects).max()

    @cached_property
    def running_adverse(self) -> Floats:
        """As `running`, with the load on the adverse slices alone."""
        adverse_effects = np.where(self.is_adverse, np.diff(self.running), 0.0)
        return np.r_[0, np.cumsum(adverse_effects)]


@dataclass(frozen=True, eq=False)
class TrainPosition:
    """Where a railway load stands on one track.

    Attributes:
        effect: What it gives there, with its factors.
        x: That of its first axle or of the start of its first block. It is None if there is only a line load.
        axle_xs: The x of each axle.
        loaded_shares: The share of each slice (slices,) that has the line load.
    """

    effect: float
    x: float | None
    axle_xs: Sequence[float]
    loaded_shares: Floats


def worst_position(line: TrackLine, model: RailModel, factor: float) -> TrainPosition:
    """The position of a load model that makes the effect largest. `factor` is α Φ on its loads."""
    if model in BLOCKS:
        return _worst_blocks(line, model, factor)

    candidates = []
    if model == "LM71":
        for axle_count in range(AXLE_COUNT, 0, -1):
            position = _worst_axles(line, axle_count, factor)
            if position is not None:
                candidates.append(position)
    line_load_alone = TrainPosition(
        effect=factor * LINE_LOADS[model] * line.running_adverse[-1],
        x=None,
        axle_xs=(),
        loaded_shares=line.is_adverse.astype(float),
    )
    candidates.append(line_load_alone)
    return candidates[first_largest(np.array([candidate.effect for candidate in candidates]))]


def _worst_blocks(line: TrackLine, model: RailModel, factor: float) -> TrainPosition:
    """SW/0 and SW/2 are two blocks of line load. They are never cut short where they relieve."""
    grid = line.grid
    length, gap = BLOCKS[model]
    xs = grid.positions([0, length, length + gap, 2 * length + gap])
    second_xs = xs + (length + gap)
    effects = grid.between(line.running, xs, xs + length) + grid.between(line.running, second_xs, second_xs + length)
    x = float(xs[first_largest(effects)])
    under_first = grid.cover_along(x, x + length)
    under_second = grid.cover_along(x + length + gap, x + 2 * length + gap)
    return TrainPosition(
        effect=factor * LINE_LOADS[model] * effects.max(), x=x, axle_xs=(), loaded_shares=under_first + under_second
    )


def _worst_axles(line: TrackLine, axle_count: int, factor: float) -> TrainPosition | None:
    """LM71 with so many axles in a row, or None if none of them adds to the effect.

    The line load lies on every adverse slice, but keeps 0.8 m clear before and after the axles. An axle that would
    relieve is left off.
    """
    grid = line.grid
    line_load = LINE_LOADS["LM71"]
    half_patch = line.patch_length / 2
    # These are distances from the first axle.
    axle_offsets = AXLE_SPACING * np.arange(axle_count)
    gap_start = -0.5 * AXLE_SPACING
    gap_end = (axle_count - 0.5) * AXLE_SPACING

    xs = grid.positions([*(axle_offsets - half_patch), *(axle_offsets + half_patch)])
    axle_xs = np.add.outer(axle_offsets, xs)
    axle_ordinates = grid.between(line.running, axle_xs - half_patch, axle_xs + half_patch) / line.patch_length
    of_axles = AXLE * np.maximum(axle_ordinates, 0).sum(axis=0)
    lost_in_gap = line_load * grid.between(line.running_adverse, xs + gap_start, xs + gap_end)
    gains = of_axles - lost_in_gap

    best = first_largest(gains)
    adverse_axle_xs = axle_xs[axle_ordinates[:, best] > line.noise, best].tolist()
    if not adverse_axle_xs:
        return None
    outside_gap = 1 - grid.cover_along(xs[best] + gap_start, xs[best] + gap_end)
    return TrainPosition(
        effect=factor * (gains[best] + line_load * line.running_adverse[-1]),
        x=adverse_axle_xs[0],
        axle_xs=adverse_axle_xs,
        loaded_shares=np.where(line.is_adverse, outside_gap, 0.0),
    )
