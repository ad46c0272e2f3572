"""A static traffic load on an influence surface, in parts that each take their own factor. Units are mm, N and MPa."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from ...core.arrays import Bools, Floats
from .plan_grid import PlanBox, PlanGrid

# The names of the parts. LM1 has a tandem and a udl, LM2 has an axle, and a train has one vertical part.
VERTICAL = ("tandem", "udl", "axle", "vertical")
HORIZONTAL = ("braking", "nosing")
# An ordinate below this share of the largest is only rounding.
_NOISE_SHARE = 1e-7


class LoadedLane(NamedTuple):
    """A lane of LM1: its number from 1, the y of its middle, its width, and the least x of its axles or None."""

    lane: int
    y: float
    width: float
    x: float | None


class LoadedWheel(NamedTuple):
    """The centre of a wheel of LM2."""

    y: float
    x: float


class LoadedTrack(NamedTuple):
    """A track: its number from 1, its load model, the x of the first axle or block or None, and the load's share."""

    track: int
    model: str
    x: float | None
    share: float


# What stands in one lane or on one track. Its fields are its keys in results.json.
LoadedWay: TypeAlias = LoadedLane | LoadedWheel | LoadedTrack


@dataclass(frozen=True, eq=False)
class GridSurface:
    """The influence surface of an effect that is to be made as large as it can be.

    Attributes:
        ordinates: The effect of 1 N along x, y and z at each corner of the roadway, (elements, corners, 3).
    """

    grid: PlanGrid
    ordinates: Floats

    @cached_property
    def down(self) -> Floats:
        """The effect (along, across) of 1 MPa downwards on each of the grid's rectangles.

        What is only rounding is left out, or load would be placed on it.
        """
        upwards = self.ordinates[..., 2]
        return -self.grid.integrals(np.where(abs(upwards) > self.noise, upwards, 0))

    @cached_property
    def noise(self) -> float:
        """The size of an ordinate that is only rounding."""
        return _NOISE_SHARE * float(abs(self.ordinates).max())

    def strip(self, low_y: float, high_y: float) -> PlanBox:
        """The strip between two ys, over the whole length of the roadway."""
        return PlanBox(self.grid.xs[0], self.grid.xs[-1], low_y, high_y)


@dataclass(eq=False)
class Placement:
    """One load on one surface. It starts empty, and a load model adds to it.

    Attributes:
        parts: The forces (elements, corners, 3) of each part of the load, by the part's name.
        distributed: The pressure on each of the grid's rectangles (along, across), without the wheels.
        wheels: The patch of each wheel.
        ways: What stands in each lane or on each track.
    """

    surface: GridSurface
    parts: dict[str, Floats] = field(default_factory=dict)
    distributed: Floats | float = 0.0
    wheels: list[PlanBox] = field(default_factory=list)
    ways: list[LoadedWay] = field(default_factory=list)

    def add_pressure(self, part: str, box: PlanBox, pressure: float, loaded_shares: Floats | Bools) -> None:
        """Add a pressure downwards on a box. Each rectangle gets its share in `loaded_shares` (along, across)."""
        grid = self.surface.grid
        pressures = pressure * grid.cover(box) * loaded_shares
        self.distributed = self.distributed + pressures
        self._add(part, grid.forces(pressures)[..., None] * [0, 0, -1])

    def add_wheel(self, part: str, patch: PlanBox, area: float, force: float) -> None:
        """Add a force downwards, which is spread evenly over a patch of that area."""
        self.wheels.append(patch)
        self._add(part, self.unit_pressure_forces(patch)[..., None] * [0, 0, -force / area])

    def add_along(self, part: str, strips: Sequence[PlanBox], force: float, loaded_length: float) -> None:
        """Add a force along x on some strips, whichever way is worse.

        The force is spread over `loaded_length`. A model that is shorter than that gets only its share.
        """
        areas = np.sum([self.unit_pressure_forces(strip) for strip in strips], axis=0)
        model_length = float(np.ptp(self.surface.grid.xs))
        share_on_model = min(model_length / loaded_length, 1)
        traction = force * share_on_model / areas.sum()
        self.add_either_way(part, areas[..., None] * [traction, 0, 0])

    def add_either_way(self, part: str, forces: Floats) -> None:
        """Add forces (elements, corners, 3) as they are or reversed, whichever makes the effect larger."""
        sign = 1 if np.vdot(forces, self.surface.ordinates) >= 0 else -1
        self._add(part, sign * forces)

    def value(self, parts: Sequence[str] = VERTICAL) -> float:
        """The effect of some parts of the load. A part that the load does not have adds nothing."""
        effects = [np.vdot(self.parts[part], self.surface.ordinates) for part in parts if part in self.parts]
        return float(sum(effects))

    def unit_pressure_forces(self, box: PlanBox) -> Floats:
        """The forces (elements, corners) from 1 MPa on a box."""
        return self.surface.grid.forces(self.surface.grid.cover(box))

    def _add(self, part: str, forces: Floats) -> None:
        self.parts[part] = self.parts.get(part, 0) + forces
