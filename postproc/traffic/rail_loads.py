"""LM71, SW/0, SW/2 and the unloaded train of EN 1991-2:2003, section 6, placed where they give most.

The rules for placing them are recalled.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ...core.arrays import Floats, first_largest
from ..codes.eurocode.rail_traffic import (
    AXLE,
    AXLE_COUNT,
    AXLE_SPACING,
    BLOCKS,
    LINE_LOADS,
    Maintenance,
    RailModel,
    classification_factor,
    most_loaded_tracks,
    nosing_force,
    share_on_tracks,
    traction_and_braking,
    vertical_factor,
)
from .placement import GridSurface, Placement, box_round

_FACTOR_NAMES = {"standard": " (Φ3, for standard maintenance)", "careful": " (Φ2, for careful maintenance)", None: ""}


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
        return classification_factor(model, self.alpha)

    @property
    def words(self) -> str:
        factor, (traction, braking) = self.factor(self.model), traction_and_braking(self.model, self.loaded_length)
        return (
            f"{self.model} takes α = {factor:g} and Φ = {self._vertical(self.model) / factor:.4g}"
            f"{_FACTOR_NAMES[self.maintenance]}. With α, traction is "
            f"{factor * traction / 1e3:.4g} kN and braking {factor * braking / 1e3:.4g} kN, for "
            f"{self.loaded_length / 1e3:g} m, and "
            f"nosing {nosing_force(self.model, self.alpha) / 1e3:.4g} kN."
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
        return vertical_factor(model, self.alpha, self.dynamic)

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
        most = most_loaded_tracks(self.model, count)
        for chosen in (tracks for size in range(most, 0, -1) for tracks in combinations(range(count), size)):
            for first in chosen:
                trains = [(own if track == first else others)[track] for track in chosen]
                yield share_on_tracks(len(chosen)), trains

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
        for count in range(AXLE_COUNT, 0, -1) if model == "LM71" else ():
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
            pressure = share * nosing_force(train.model, self.alpha) / np.prod(self.patch)
            patches = [found.unit(box_round((x, y), halves)) for y in self._rails(train.track)]
            forces = [own[..., None] * [0, pressure / 2, pressure * up] for own, up in zip(patches, tilt, strict=True)]
            found.add_either_way("nosing", forces[0] + forces[1])
