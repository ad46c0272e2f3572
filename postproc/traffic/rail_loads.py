"""LM71, SW/0, SW/2 and the unloaded train of EN 1991-2, section 6, placed where they give most.

The loads are those of PS0157 section 6.2.2.2. LM71's spacings, the unloaded train and the rules for placing them are
recalled.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal, TypeAlias

import numpy as np

from ...core.arrays import Floats, first_largest
from .placement import GridSurface, Placement, box_round

RailModel: TypeAlias = Literal["LM71", "SW/0", "SW/2", "unloaded"]
Maintenance: TypeAlias = Literal["standard", "careful"]
_FACTOR_NAMES = {"standard": " (Φ3, for standard maintenance)", "careful": " (Φ2, for careful maintenance)", None: ""}
AXLE, AXLE_SPACING = 250e3, 1600.0
LINE_LOADS = {"LM71": 80.0, "SW/0": 133.0, "SW/2": 150.0, "unloaded": 10.0}
BLOCKS = {"SW/0": (15000.0, 5300.0), "SW/2": (25000.0, 7000.0)}  # the length of each of two, and the gap
NOSING = 100e3
# On the loads of three or more tracks together: 6.8.1.
MANY_TRACKS = 0.75


def track_factor(length: float, maintenance: Maintenance) -> float:
    """The dynamic factor of EN 1991-2:2003: Φ2 of (6.4) for careful maintenance, and else Φ3 of (6.5).

    Args:
        length: The determinant length in mm.
        maintenance: Of the track.
    """
    root = (length / 1000) ** 0.5 - 0.2
    if maintenance == "careful":
        return float(np.clip(1.44 / root + 0.82, 1, 1.67))
    return float(np.clip(2.16 / root + 0.73, 1, 2))


def traction_and_braking(model: RailModel, length: float) -> tuple[float, float]:
    """(6.20) to (6.22), before α."""
    length = min(length, 2 * BLOCKS[model][0]) if model in BLOCKS else length * (model != "unloaded")
    return min(33 * length, 1000e3), 35 * length if model == "SW/2" else min(20 * length, 6000e3)


@dataclass(frozen=True, eq=False)
class _Train:
    """On one track."""

    model: RailModel
    track: int
    value: float
    x: float | None  # of its first axle or block
    axles: Sequence[float]
    loaded: Floats  # the share of each slice that has the line load


@dataclass(frozen=True)
class Rail:
    """On any two tracks, or on more at a lower share. SW/2 is on one of them, with LM71 on the others."""

    model: RailModel
    tracks: Sequence[float]
    loaded_length: float
    dynamic: float
    alpha: float = 1.0
    rail_spacing: float = 1500.0
    patch: tuple[float, float] = (400.0, 200.0)
    rail_height: float = 0.0
    maintenance: Maintenance | None = None  # that the dynamic factor was found for

    def factor(self, model: RailModel) -> float:
        return self.alpha if model in ("LM71", "SW/0") else 1.0

    @property
    def words(self) -> str:
        factor, (traction, braking) = self.factor(self.model), traction_and_braking(self.model, self.loaded_length)
        return (
            f"{self.model} takes α = {factor:g} and Φ = {self._vertical(self.model) / factor:.4g}"
            f"{_FACTOR_NAMES[self.maintenance]}. With α, traction is "
            f"{factor * traction / 1e3:.4g} kN and braking {factor * braking / 1e3:.4g} kN, for "
            f"{self.loaded_length / 1e3:g} m, and "
            f"nosing {max(factor, 1) * NOSING / 1e3:.4g} kN."
        )

    def place(self, surface: GridSurface) -> Placement:
        options = list(self._options(surface))
        share, trains = options[first_largest(np.array([s * sum(own.value for own in ts) for s, ts in options]))]
        found, halves = Placement(surface), np.divide(self.patch, 2)
        for train in trains:
            factor = share * self._vertical(train.model)
            found.ways.append({"track": train.track + 1, "model": train.model, "x": train.x, "share": share})
            for y in self._rails(train.track):
                pressure = factor * LINE_LOADS[train.model] / 2 / self.patch[1]
                found.add("vertical", surface.along(y - halves[1], y + halves[1]), pressure, train.loaded[:, None])
                for x in train.axles:
                    found.add_wheel("vertical", (x, y), halves, factor * AXLE / 2)
        self._add_horizontal(found, trains, share)
        return found

    def _vertical(self, model: RailModel) -> float:
        return 1.0 if model == "unloaded" else self.factor(model) * self.dynamic

    def _rails(self, track: int) -> Floats:
        return self.tracks[track] + np.array([-0.5, 0.5]) * self.rail_spacing

    def _running(self, surface: GridSurface, integrals: Floats, track: int) -> Floats:
        """(2, xs): under a unit line load on each rail."""
        rails, half = self._rails(track), self.patch[1] / 2
        return surface.grid.strips(integrals, rails - half, rails + half) / self.patch[1]

    def _options(self, surface: GridSurface) -> Iterator[tuple[float, list[_Train]]]:
        count = len(self.tracks)
        own = [self.train(surface, self.model, track) for track in range(count)]
        others = [self.train(surface, "LM71", track) for track in range(count)] if self.model == "SW/2" else own
        most = {"SW/2": min(count, 2), "unloaded": 1}.get(self.model, count)
        for chosen in (tracks for size in range(most, 0, -1) for tracks in combinations(range(count), size)):
            for first in chosen:
                trains = [(own if track == first else others)[track] for track in chosen]
                yield MANY_TRACKS if len(chosen) > 2 else 1.0, trains

    def train(self, surface: GridSurface, model: RailModel, track: int) -> _Train:
        grid, running = surface.grid, self._running(surface, surface.down, track).mean(axis=0)
        scale, line, steps = self._vertical(model), LINE_LOADS[model], np.diff(grid.xs)

        def within(low: float, high: float) -> Floats:
            return np.diff(np.clip(grid.xs, low, high)) / steps

        if model in BLOCKS:  # never cut short where it relieves
            length, gap = BLOCKS[model]
            xs = grid.positions([0, length, length + gap, 2 * length + gap])
            values = np.sum([grid.between(running, xs + x, xs + x + length) for x in (0, length + gap)], axis=0)
            x = float(xs[first_largest(values)])
            loaded = within(x, x + length) + within(x + length + gap, x + 2 * length + gap)
            return _Train(model, track, scale * line * values.max(), x, (), loaded)
        adverse = np.diff(running) > 1e-9 * abs(np.diff(running)).max()
        gained, half = np.r_[0, np.cumsum(np.diff(running) * adverse)], self.patch[0] / 2
        trains = []
        # Up to four axles, with 0.8 m clear before and after them. One that would relieve is left off.
        for count in range(4, 0, -1) if model == "LM71" else ():
            behind, clear = AXLE_SPACING * np.arange(count), AXLE_SPACING * np.array([-0.5, count - 0.5])
            xs = grid.positions([*(behind - half), *(behind + half)])
            axles = grid.between(running, np.add.outer(behind, xs) - half, np.add.outer(behind, xs) + half) / (2 * half)
            values = AXLE * np.maximum(axles, 0).sum(axis=0) - line * grid.between(gained, xs + clear[0], xs + clear[1])
            x = float(xs[best := first_largest(values)])
            kept = (x + behind)[axles[:, best] > surface.noise].tolist()
            value = scale * (values[best] + line * gained[-1])
            trains += [_Train(model, track, value, kept[0], kept, adverse * (1 - within(*(x + clear))))] if kept else []
        trains.append(_Train(model, track, scale * line * gained[-1], None, (), 1.0 * adverse))
        return trains[first_largest(np.array([own.value for own in trains]))]

    def _add_horizontal(self, found: Placement, trains: Sequence[_Train], share: float) -> None:
        """One train brakes and another pulls away, both the worse way. Each track with a train has a nosing force."""
        surface, grid, halves = found.surface, found.surface.grid, np.divide(self.patch, 2)
        strips = [[surface.along(y - halves[1], y + halves[1]) for y in self._rails(own.track)] for own in trains]
        pairs = [(first, second) for first in range(len(trains)) for second in range(len(trains)) if first != second]
        tried = []
        for roles in [{first: 0, second: 1} for first, second in pairs] or [{0: 0}, {0: 1}]:
            tried.append(trial := Placement(surface))
            for index, role in roles.items():
                model = trains[index].model
                force = share * self.factor(model) * traction_and_braking(model, self.loaded_length)[role]
                trial.add_along("braking", strips[index], force, self.loaded_length)
        found.parts |= max(tried, key=lambda trial: trial.value(["braking"])).parts

        sideways, xs = grid.integrals(surface.ordinates[..., 1]), grid.positions([-halves[0], halves[0]])
        tilt = self.rail_height / self.rail_spacing * np.array([1, -1])  # upwards on each rail, for a force along y
        for train in trains:
            running = self._running(surface, sideways, train.track).mean(axis=0)
            running -= tilt @ self._running(surface, surface.down, train.track)
            x = xs[first_largest(abs(grid.between(running, xs - halves[0], xs + halves[0])))]
            pressure = share * NOSING * max(self.factor(train.model), 1) / np.prod(self.patch)
            patches = [found.unit(box_round((x, y), halves)) for y in self._rails(train.track)]
            forces = [own[..., None] * [0, pressure / 2, pressure * up] for own, up in zip(patches, tilt, strict=True)]
            found.add_either_way("nosing", forces[0] + forces[1])
