"""LM1 and LM2 of EN 1991-2:2003, section 4, placed where they give most. The rules for placing them are recalled."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, permutations, product
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from ...core import InputError
from ...core.arrays import Floats, first_largest
from ...core.units import Interval
from ..codes.eurocode.road_traffic import (
    AXLE_SPACING,
    AXLES,
    LANE,
    LM1_WHEEL_SIDE,
    LM2_AXLE,
    LM2_WHEEL_LENGTH,
    LM2_WHEEL_WIDTH,
    PRESSURES,
    WHEEL_SPACING,
    braking_force,
    notional_lanes,
)
from .placement import GridSurface, Placement

_STEP = 25.0  # mm between the places tried across the road


def _as_list(value: Any) -> Any:
    is_one_pair = isinstance(value, list | tuple) and value and not isinstance(value[0], list | tuple)
    return [value] if is_one_pair else value


# The y of each carriageway's two kerbs. A lone carriageway needs no list round it.
Carriageways = Annotated[tuple[Interval, ...], BeforeValidator(_as_list)]


def between_kerbs(carriageways: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """In rising order. Refuses carriageways that overlap, or that hold no lane."""
    rising = sorted(carriageways)
    for start, end in rising:
        if end - start < LANE:
            raise InputError(f"{end - start:g} mm is narrower than a lane, which is {LANE:g} mm", "carriageways")
    if any(first[1] > second[0] for first, second in pairwise(rising)):
        raise InputError("overlap", "carriageways")
    return rising


@dataclass(frozen=True)
class LM1:
    """The lanes may lie anywhere in the carriageways, in any order, with one numbering for all of them."""

    carriageways: Sequence[tuple[float, float]]  # rising
    loaded_length: float
    surfacing: float = 0.0
    on_axles: Sequence[float] = (1.0, 1.0, 1.0)
    on_pressures: Sequence[float] = (1.0, 1.0, 1.0)

    @property
    def words(self) -> str:
        axles = ", ".join(f"{own / 1e3:g}" for own in np.multiply(AXLES, self.on_axles))
        pressures = ", ".join(f"{own * 1e3:g}" for own in np.multiply(PRESSURES, self.on_pressures))
        braking = braking_force(self.loaded_length, self.on_axles[0], self.on_pressures[0])
        return (
            f"With α, the lanes' axles are {axles} kN and their pressures {pressures} kN/m². Braking is "
            f"{braking / 1e3:.4g} kN, for {self.loaded_length / 1e3:g} m."
        )

    def place(self, surface: GridSurface) -> Placement:
        grid, (starts, widths), half = surface.grid, self._lanes(), LM1_WHEEL_SIDE / 2 + self.surfacing
        axles, pressures = np.multiply(AXLES, self.on_axles), np.multiply(PRESSURES, self.on_pressures)
        lines = starts + widths / 2 + np.array([[-0.5], [0.5]]) * WHEEL_SPACING
        running = grid.strips(surface.down, lines - half, lines + half).sum(axis=0)
        xs = grid.positions([-half, half, AXLE_SPACING - half, AXLE_SPACING + half])
        tandems = sum(grid.between(running, xs + x - half, xs + x + half) for x in (0, AXLE_SPACING)) / np.array(
            8 * half**2
        )
        adverse = grid.strips(np.maximum(surface.down, 0), starts, starts + widths)[:, -1]
        best = np.maximum(tandems.max(axis=1), 0)
        lanes = _best_lanes(np.outer(axles, best) + np.outer(pressures - pressures[2], adverse), starts, widths)

        found = Placement(surface)
        for low, high in self.carriageways:
            found.add("udl", surface.along(low, high), pressures[2], surface.down > 0)
        for rank, lane in sorted(lanes.items()):
            box = surface.along(starts[lane], starts[lane] + widths[lane])
            found.add("udl", box, pressures[rank] - pressures[2], surface.down > 0)
            x, present = xs[first_largest(tandems[lane])], best[lane] > surface.noise
            found.ways.append(
                {"lane": rank + 1, "y": (box[2] + box[3]) / 2, "width": widths[lane], "x": x if present else None}
            )
            for behind, y in product((0, AXLE_SPACING), lines[:, lane]) if present else ():
                found.add_wheel("tandem", (x + behind, y), (half, half), axles[rank] / 2)
        first = lanes.get(0, 0)
        force = braking_force(self.loaded_length, self.on_axles[0], self.on_pressures[0])
        found.add_along(
            "braking", [surface.along(starts[first], starts[first] + widths[first])], force, self.loaded_length
        )
        return found

    def _lanes(self) -> tuple[Floats, Floats]:
        """The least y and the width of every lane that is tried."""
        found = []
        for low, high in self.carriageways:
            width = notional_lanes(high - low).lane_width
            starts = _across(low, high - width)
            found.append([starts, np.full(len(starts), width)])
        starts, widths = np.concatenate(found, axis=1)
        return starts, widths


@dataclass(frozen=True)
class LM2:
    """One axle anywhere on a carriageway, or one of its wheels alone."""

    carriageways: Sequence[tuple[float, float]]
    surfacing: float = 0.0
    factor: float = 1.0

    @property
    def words(self) -> str:
        return f"With β, the axle is {self.factor * LM2_AXLE / 1e3:g} kN."

    def place(self, surface: GridSurface) -> Placement:
        grid, half = surface.grid, (LM2_WHEEL_LENGTH / 2 + self.surfacing, LM2_WHEEL_WIDTH / 2 + self.surfacing)
        xs, tried = grid.positions([-half[0], half[0]]), []
        for (low, high), wheels in product(self.carriageways, ([0.0, WHEEL_SPACING], [0.0])):
            lines = np.add.outer(wheels, _across(low + LM2_WHEEL_WIDTH / 2, high - LM2_WHEEL_WIDTH / 2 - wheels[-1]))
            running = grid.strips(surface.down, lines - half[1], lines + half[1]).sum(axis=0)
            values = grid.between(running, xs - half[0], xs + half[0]) / (4 * half[0] * half[1])
            line, position = np.unravel_index(first_largest(values), values.shape)
            tried.append((values[line, position], xs[position], lines[:, line]))
        found, (value, x, lines) = Placement(surface), max(tried, key=lambda own: own[0])
        for y in lines if value > surface.noise else ():
            found.add_wheel("axle", (x, y), half, self.factor * LM2_AXLE / 2)
            found.ways.append({"y": y, "x": x})
        return found


def _across(low: float, high: float) -> Floats:
    """Counted from both ends, so that lanes can be packed against either."""
    steps = np.arange(0, high - low + 1e-6, _STEP)
    return np.unique(np.r_[low + steps, high - steps].round(6))


def _best_lanes(gains: Floats, starts: Floats, widths: Floats) -> dict[int, int]:
    """By rank, the lanes that add most without overlapping. `gains` (ranks, lanes) are what each would add."""
    before = np.searchsorted(starts + widths, starts + 1e-3) - 1  # the last lane that ends before each begins

    def orders() -> Iterator[tuple[float, dict[int, int]]]:
        for order in (own for count in (3, 2, 1) for own in permutations(range(3), count)):
            totals = [gains[order[0]]]
            for rank in order[1:]:
                totals.append(np.where(before < 0, -np.inf, gains[rank] + np.maximum.accumulate(totals[-1])[before]))
            if np.isfinite(best := totals[-1].max()):
                chosen, last = {}, len(starts) - 1
                for rank, own in zip(order[::-1], totals[::-1], strict=True):
                    chosen[rank] = first_largest(own[: last + 1])
                    last = before[chosen[rank]]
                yield float(best), chosen

    found = list(orders())
    return found[first_largest(np.array([total for total, _ in found]))][1]
