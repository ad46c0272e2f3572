"""LM71, SW/0, SW/2 and the unloaded train of EN 1991-2:2003, section 6, placed where they give most.

The rules for placing them are recalled. Units are mm, N and MPa.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, first_largest
from ..codes.eurocode.rail_traffic import (
    AXLE,
    LINE_LOADS,
    LongitudinalForces,
    Maintenance,
    RailModel,
    classification_factor,
    most_loaded_tracks,
    nosing_force,
    share_on_tracks,
    traction_and_braking,
    vertical_factor,
)
from .placement import GridSurface, LoadedTrack, Placement
from .plan_grid import PlanBox
from .train_positions import TrackLine, TrainPosition, worst_position

_FACTOR_NAMES = {"standard": " (Φ3, for standard maintenance)", "careful": " (Φ2, for careful maintenance)", None: ""}


class _Train(NamedTuple):
    """A load model at its worst position on one track. `track` is an index from 0."""

    model: RailModel
    track: int
    position: TrainPosition


class _TrainsAtOnce(NamedTuple):
    """Trains on different tracks, and the share of their loads that acts when they are there together."""

    trains: Sequence[_Train]
    share: float

    @property
    def effect(self) -> float:
        return self.share * sum(train.position.effect for train in self.trains)


@dataclass(frozen=True)
class Rail:
    """A railway load on any two tracks, or on more at a lower share. SW/2 is on one track, with LM71 on the others.

    Attributes:
        tracks: The y of each track's middle.
        loaded_length: The length that traction and braking are found for, and spread over.
        dynamic: The dynamic factor Φ.
        alpha: The line's classification factor α.
        rail_spacing: The distance between the centres of a track's two rails.
        patch: The length and the width of the area that a wheel loads.
        rail_height: The height above the roadway at which the nosing force acts.
        maintenance: That for which Φ was found, or None if the study gives Φ itself.
    """

    model: RailModel
    tracks: Sequence[float]
    loaded_length: float
    dynamic: float
    alpha: float = 1.0
    rail_spacing: float = 1500.0
    patch: tuple[float, float] = (400.0, 200.0)
    rail_height: float = 0.0
    maintenance: Maintenance | None = None

    def factor(self, model: RailModel) -> float:
        """The factor α that a load model takes on this line. Only LM71 and SW/0 take the line's own."""
        return classification_factor(model, self.alpha)

    @property
    def description(self) -> str:
        """Its factors and its horizontal forces, in sentences for the report."""
        alpha = self.factor(self.model)
        dynamic = self._vertical_factor(self.model) / alpha
        traction, braking = self._longitudinal_forces(self.model, share=1)
        nosing = nosing_force(self.model, self.alpha)
        return (
            f"{self.model} takes α = {alpha:g} and Φ = {dynamic:.4g}{_FACTOR_NAMES[self.maintenance]}. "
            f"With α, traction is {traction / 1e3:.4g} kN and braking {braking / 1e3:.4g} kN, for "
            f"{self.loaded_length / 1e3:g} m, and nosing {nosing / 1e3:.4g} kN."
        )

    def place(self, surface: GridSurface) -> Placement:
        """The trains whose weight makes the surface's effect largest, with their horizontal forces."""
        candidates = list(self._trains_at_once(surface))
        trains, share = candidates[first_largest(np.array([candidate.effect for candidate in candidates]))]
        placement = Placement(surface)
        for train in trains:
            self._add_weight(placement, train, share)
        placement.parts |= self._worst_braking(surface, trains, share).parts
        self._add_nosing(placement, trains, share)
        return placement

    @property
    def _patch_length(self) -> float:
        return self.patch[0]

    @property
    def _patch_width(self) -> float:
        return self.patch[1]

    def _vertical_factor(self, model: RailModel) -> float:
        return vertical_factor(model, self.alpha, self.dynamic)

    def _longitudinal_forces(self, model: RailModel, share: float) -> LongitudinalForces:
        factor = share * self.factor(model)
        forces = traction_and_braking(model, self.loaded_length)
        return LongitudinalForces(traction=factor * forces.traction, braking=factor * forces.braking)

    def _rail_ys(self, track: int) -> Floats:
        return self.tracks[track] + np.array([-0.5, 0.5]) * self.rail_spacing

    def _strip_under_rail(self, surface: GridSurface, y: float) -> PlanBox:
        return surface.strip(y - self._patch_width / 2, y + self._patch_width / 2)

    def _wheel_patch(self, x: float, y: float) -> PlanBox:
        return PlanBox.around(x, y, self._patch_length / 2, self._patch_width / 2)

    def _running_effects(self, surface: GridSurface, integrals: Floats, track: int) -> Floats:
        """The effect (2, xs) of 1 N/mm on each rail, from the start of the roadway up to each of the grid's xs.

        `integrals` (along, across) are the effects of 1 MPa on each of the grid's rectangles, in the load's direction.
        """
        rail_ys = self._rail_ys(track)
        half_width = self._patch_width / 2
        return surface.grid.strips(integrals, rail_ys - half_width, rail_ys + half_width) / self._patch_width

    def _trains_at_once(self, surface: GridSurface) -> Iterator[_TrainsAtOnce]:
        """Every set of tracks that may be loaded together, with this load model on each of them in turn."""
        tracks = range(len(self.tracks))
        leading_trains = [self._worst_train(surface, self.model, track) for track in tracks]
        other_trains = leading_trains
        if self.model == "SW/2":
            other_trains = [self._worst_train(surface, "LM71", track) for track in tracks]

        for loaded_count in range(most_loaded_tracks(self.model, len(tracks)), 0, -1):
            for loaded_tracks in combinations(tracks, loaded_count):
                for leading_track in loaded_tracks:
                    trains = [
                        leading_trains[track] if track == leading_track else other_trains[track]
                        for track in loaded_tracks
                    ]
                    yield _TrainsAtOnce(trains, share_on_tracks(loaded_count))

    def _worst_train(self, surface: GridSurface, model: RailModel, track: int) -> _Train:
        running = self._running_effects(surface, surface.down, track).mean(axis=0)
        line = TrackLine(surface.grid, running, surface.noise, self._patch_length)
        return _Train(model, track, worst_position(line, model, self._vertical_factor(model)))

    def _add_weight(self, placement: Placement, train: _Train, share: float) -> None:
        """Each rail takes half of the line load and half of each axle."""
        factor = share * self._vertical_factor(train.model)
        pressure = factor * LINE_LOADS[train.model] / 2 / self._patch_width
        patch_area = self._patch_length * self._patch_width
        placement.ways.append(LoadedTrack(track=train.track + 1, model=train.model, x=train.position.x, share=share))
        for y in self._rail_ys(train.track):
            strip = self._strip_under_rail(placement.surface, y)
            placement.add_pressure("vertical", strip, pressure, train.position.loaded_shares[:, None])
            for x in train.position.axle_xs:
                placement.add_wheel("vertical", self._wheel_patch(x, y), area=patch_area, force=factor * AXLE / 2)

    def _worst_braking(self, surface: GridSurface, trains: Sequence[_Train], share: float) -> Placement:
        """One train pulls away and another brakes, each the worse way. A lone train does whichever is worse."""
        forces = {train.track: self._longitudinal_forces(train.model, share) for train in trains}
        if len(trains) == 1:
            track = trains[0].track
            alternatives = [{track: forces[track].traction}, {track: forces[track].braking}]
        else:
            alternatives = [
                {pulling: forces[pulling].traction, braking: forces[braking].braking}
                for pulling, braking in permutations(forces, 2)
            ]

        placements = []
        for force_by_track in alternatives:
            placement = Placement(surface)
            for track, force in force_by_track.items():
                strips = [self._strip_under_rail(surface, y) for y in self._rail_ys(track)]
                placement.add_along("braking", strips, force, self.loaded_length)
            placements.append(placement)
        return max(placements, key=lambda placement: placement.value(["braking"]))

    def _add_nosing(self, placement: Placement, trains: Sequence[_Train], share: float) -> None:
        """Each track that has a train gets one nosing force, at its worst x and the worse way."""
        surface = placement.surface
        grid = surface.grid
        half_length = self._patch_length / 2
        xs = grid.positions([-half_length, half_length])
        sideways_integrals = grid.integrals(surface.ordinates[..., 1])
        # A force along y at the top of the rails lifts one rail and presses the other down, by these shares of itself.
        upward_shares = self.rail_height / self.rail_spacing * np.array([1, -1])
        for train in trains:
            running = self._running_effects(surface, sideways_integrals, train.track).mean(axis=0)
            running -= upward_shares @ self._running_effects(surface, surface.down, train.track)
            x = xs[first_largest(abs(grid.between(running, xs - half_length, xs + half_length)))]
            pressure = share * nosing_force(train.model, self.alpha) / (self._patch_length * self._patch_width)
            forces_by_rail = []
            for y, upward_share in zip(self._rail_ys(train.track), upward_shares, strict=True):
                areas = placement.unit_pressure_forces(self._wheel_patch(x, y))
                forces_by_rail.append(areas[..., None] * [0, pressure / 2, pressure * upward_share])
            placement.add_either_way("nosing", np.sum(forces_by_rail, axis=0))
