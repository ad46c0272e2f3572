"""The histories of many stresses under one vehicle after another, from their influence surfaces."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import add

import numpy as np
from scipy import sparse

from ...core.arrays import Floats, Ints, Sparse, counted_out
from ...geometry.roadway import Roadway
from ..traffic.passages import Route
from ..traffic.surfaces import Surfaces
from ..traffic.vehicles import Wheel

WheelLine = tuple[Wheel, tuple[float, ...]]


@dataclass(frozen=True, eq=False)
class Tracks:
    """Wheels stand at every `step` along x, and axle spacings are rounded to that."""

    step: float
    first: int  # the number of the first step
    nodes: Ints  # of the roadway, that any wheel touches
    wheels: dict[WheelLine, Sparse]  # (steps, nodes): the forces of a unit axle

    @classmethod
    def of(cls, roadway: Roadway, routes: Sequence[Route], step: float) -> "Tracks":
        surfaces = Surfaces(roadway, np.empty((0, len(roadway.nodes))), min(step, 10.0))
        lines = dict.fromkeys(_line(route, axle.wheel) for route in routes for axle in route.vehicle.axles)
        stations, reach = surfaces.stations, max(wheel.length for wheel, _ in lines) / 2
        steps = np.arange((stations[0] - reach) // step, (stations[-1] + reach) // step + 2).astype(int)
        wheels = {}
        for wheel, ys in lines:
            strips: list[Sparse] = [
                surfaces.by_slice(y + at - wheel.width / 2, y + at + wheel.width / 2)
                for y in ys
                for at in wheel.centres
            ]
            area = len(wheel.centres) * wheel.width * wheel.length
            wheels[wheel, ys] = (
                _windows(stations, step * steps, wheel.length / 2) @ reduce(add, strips)[1:] / (2 * area)
            )
        nodes = np.unique(np.concatenate([own.indices for own in wheels.values()]))
        return cls(step, int(steps[0]), nodes, {key: own[:, nodes].astype(np.float32) for key, own in wheels.items()})

    def history(self, route: Route, lines: dict[WheelLine, Floats]) -> tuple[float, Floats]:
        """The front axle's first x, and the stresses (steps, rows) as it rises. `lines`: `wheels` times ordinates."""
        lags = np.array([round(route.heading * axle.behind / self.step) for axle in route.vehicle.axles])
        count, width = next(iter(lines.values())).shape
        stresses = np.zeros((count + np.ptp(lags), width), np.float32)
        for axle, start in zip(route.vehicle.axles, lags - lags.min(), strict=True):
            stresses[start : start + count] += np.float32(axle.load) * lines[_line(route, axle.wheel)]
        return self.step * (self.first + lags.min()), stresses


def _line(route: Route, wheel: Wheel) -> WheelLine:
    return wheel.spread(route.spread), route.wheel_lines


def _windows(stations: Floats, centres: Floats, half: float) -> Sparse:
    """(centres, slices): the share of each slice that lies within `half` of each centre."""
    first, last = (np.searchsorted(stations[1:-1], centres + side) for side in (-half, half))
    row, column = counted_out(first, last - first + 1)
    ends = np.clip(stations[[column, column + 1]], centres[row] - half, centres[row] + half)
    shares = (ends[1] - ends[0]) / np.diff(stations)[column]
    return sparse.csr_array((shares, (row, column)), (len(centres), len(stations) - 1))
