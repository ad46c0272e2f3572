"""The histories of many stresses under one vehicle after another, from their influence surfaces.

Each stress is called a row. The wheels stand at every step along x, and axle spacings are rounded to that step.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...core.arrays import Floats, Ints, Sparse, joined_ranges
from ...geometry.roadway import Roadway
from ..fatigue.counting import cycles_by_row
from ..stress.gauge import effective
from ..traffic.passages import Route
from ..traffic.surfaces import Surfaces
from ..traffic.vehicles import Wheel

# In mm. Wheel pressures are integrated over slices of the roadway that are no longer than this, or than the step.
_LONGEST_SLICE = 10.0


class AxlePath(NamedTuple):
    """Where an axle rolls: its wheel, spread through the surfacing, and the y in mm of each line that one runs on."""

    wheel: Wheel
    offsets: tuple[float, ...]

    @classmethod
    def of(cls, route: Route, wheel: Wheel) -> "AxlePath":
        return cls(wheel.spread(route.spread), route.wheel_lines)


@dataclass(frozen=True, eq=False)
class AxleForces:
    """The nodal forces of an axle of 1 N, at every step along each path that any axle takes.

    Attributes:
        step: The distance between two positions of an axle, in mm.
        first_step: The first position is at x = `first_step` × `step`.
        nodes: (nodes,), the positions among the roadway's nodes of those that any wheel touches.
        by_path: The forces (steps, nodes) on those nodes.
    """

    step: float
    first_step: int
    nodes: Ints
    by_path: Mapping[AxlePath, Sparse]

    @classmethod
    def of(cls, roadway: Roadway, routes: Sequence[Route], step: float) -> "AxleForces":
        """For all axles of the `routes`, from before they reach the roadway until they have left it."""
        no_ordinates = np.empty((0, len(roadway.nodes)))
        surfaces = Surfaces(roadway, no_ordinates, min(step, _LONGEST_SLICE))
        paths = dict.fromkeys(AxlePath.of(route, axle.wheel) for route in routes for axle in route.vehicle.axles)

        overhang = max(path.wheel.length for path in paths) / 2
        first_step = (surfaces.stations[0] - overhang) // step
        last_step = (surfaces.stations[-1] + overhang) // step + 1
        steps = np.arange(first_step, last_step + 1).astype(int)

        on_all_nodes = {path: _unit_axle_forces(surfaces, path, step * steps) for path in paths}
        nodes = np.unique(np.concatenate([forces.indices for forces in on_all_nodes.values()]))
        by_path = {path: forces[:, nodes].astype(np.float32) for path, forces in on_all_nodes.items()}
        return cls(step, int(steps[0]), nodes, by_path)


def _unit_axle_forces(surfaces: Surfaces, path: AxlePath, positions: Floats) -> Sparse:
    """The forces (positions, roadway's nodes) of an axle of 1 N at each x of `positions`."""
    wheel = path.wheel
    patch_offsets = [offset + centre for offset in path.offsets for centre in wheel.centres]
    strips = [surfaces.by_slice(y - wheel.width / 2, y + wheel.width / 2) for y in patch_offsets]
    # Each row has the forces of a unit pressure on the slice before a station, so the first row is empty.
    forces_by_station: Sparse = sum(strips[1:], start=strips[0])
    forces_by_slice = forces_by_station[1:]

    loaded_shares = _loaded_shares(surfaces.stations, positions, wheel.length / 2)
    wheel_area = len(wheel.centres) * wheel.width * wheel.length
    # An axle has two wheels, even if only one of them is on the model.
    return loaded_shares @ forces_by_slice / (2 * wheel_area)


def _loaded_shares(stations: Floats, positions: Floats, half_length: float) -> Sparse:
    """(positions, slices): the share of each slice between two stations that is within `half_length` of a position."""
    inner_stations = stations[1:-1]
    first_slices = np.searchsorted(inner_stations, positions - half_length)
    last_slices = np.searchsorted(inner_stations, positions + half_length)
    rows, slices = joined_ranges(first_slices, last_slices - first_slices + 1)

    patch_starts = positions[rows] - half_length
    patch_ends = positions[rows] + half_length
    loaded_starts = np.clip(stations[slices], patch_starts, patch_ends)
    loaded_ends = np.clip(stations[slices + 1], patch_starts, patch_ends)
    shares = (loaded_ends - loaded_starts) / np.diff(stations)[slices]
    return sparse.csr_array((shares, (rows, slices)), shape=(len(positions), len(stations) - 1))


class Cycles(NamedTuple):
    """Counted cycles: the row that each belongs to (cycles,), and its range in MPa (cycles,)."""

    rows: Ints
    ranges: Floats


@dataclass(frozen=True, eq=False)
class History:
    """The stresses while one vehicle crosses, with no dynamic factor.

    Attributes:
        first_position: The x of the front axle at the first step, in mm. It rises from there, in either direction.
        step: The distance between two steps, in mm.
        stresses: (steps, rows), in MPa.
        compression_shares: (rows,), the share of compression that counts.
    """

    first_position: float
    step: float
    stresses: Floats
    compression_shares: Floats

    def peaks(self) -> Floats:
        """(2, rows): the greatest tension, and what counts of the greatest compression. Their sum is the range."""
        tension = self.stresses.max(axis=0)
        compression = -self.compression_shares * self.stresses.min(axis=0)
        return np.array([tension, compression])

    def positions_of_peaks(self, rows: Ints) -> tuple[Floats, Floats]:
        """The x in mm of the front axle at the least stress of some rows, and then at their greatest stress."""
        by_row = np.ascontiguousarray(self.stresses.T[rows])
        at_least = self.first_position + self.step * by_row.argmin(axis=1)
        at_greatest = self.first_position + self.step * by_row.argmax(axis=1)
        return at_least, at_greatest

    def cycles(self, rows: Ints) -> Cycles:
        """The rainflow count of some rows. In the result, a row is given by its position in `rows`."""
        effective_stresses = effective(self.stresses.T[rows], self.compression_shares[rows, None])
        positions, ranges = cycles_by_row(effective_stresses)
        return Cycles(positions, ranges)


class InfluenceLines:
    """The influence lines of many stresses, along each path that an axle takes.

    Args:
        axle_forces: The nodal forces of a unit axle.
        ordinates: (nodes, rows), each stress in MPa under a force of 1 N on each node of `axle_forces`.
        compression_shares: (rows,), the share of compression that counts.
    """

    def __init__(self, axle_forces: AxleForces, ordinates: Floats, compression_shares: Floats) -> None:
        self._step = axle_forces.step
        self._first_step = axle_forces.first_step
        self._compression_shares = compression_shares
        # Each is (steps, rows).
        self._line_by_path = {path: forces @ ordinates for path, forces in axle_forces.by_path.items()}

    def history(self, route: Route) -> History:
        """Add up the influence lines of a vehicle's axles, each shifted by its distance behind the front axle."""
        axles = route.vehicle.axles
        steps_behind = np.array([round(route.heading * axle.behind / self._step) for axle in axles])
        shifts = steps_behind - steps_behind.min()
        lines = [self._line_by_path[AxlePath.of(route, axle.wheel)] for axle in axles]
        step_count, row_count = lines[0].shape

        stresses = np.zeros((step_count + shifts.max(), row_count), np.float32)
        for axle, line, shift in zip(axles, lines, shifts, strict=True):
            stresses[shift : shift + step_count] += np.float32(axle.load) * line
        first_position = self._step * (self._first_step + steps_behind.min())
        return History(first_position, self._step, stresses, self._compression_shares)
