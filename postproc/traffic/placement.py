"""A static traffic load on an influence surface, in parts that each take their own factor."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from ...core.arrays import Floats
from .plan_grid import PlanGrid

PlanBox: TypeAlias = tuple[float, float, float, float]  # least x, greatest x, least y, greatest y
VERTICAL, HORIZONTAL = ("tandem", "udl", "axle", "vertical"), ("braking", "nosing")


@dataclass(frozen=True, eq=False)
class GridSurface:
    """The effect that is to be made as large as can be, under a unit force along each axis."""

    grid: PlanGrid
    ordinates: Floats  # (elements, corners, 3)

    @cached_property
    def down(self) -> Floats:
        """Of a unit pressure on each rectangle. What is only rounding is left out, or it would draw load."""
        values = self.ordinates[..., 2]
        return -self.grid.integrals(np.where(abs(values) > self.noise, values, 0))

    @cached_property
    def noise(self) -> float:
        return 1e-7 * float(abs(self.ordinates).max())

    def along(self, low: float, high: float) -> PlanBox:
        """A strip of the whole length."""
        return self.grid.xs[0], self.grid.xs[-1], low, high


@dataclass(eq=False)
class Placement:
    surface: GridSurface
    parts: dict[str, Floats] = field(default_factory=dict)  # forces (elements, corners, 3)
    distributed: Any = 0.0  # the pressure (xs, ys) besides the wheels
    wheels: list[PlanBox] = field(default_factory=list)
    ways: list[dict[str, Any]] = field(default_factory=list)  # what stands in each lane or on each track

    def add(self, part: str, box: PlanBox, pressure: float, where: Any = 1.0) -> None:
        """A pressure downwards; `where` (xs, ys) picks rectangles."""
        pressures = pressure * self.surface.grid.cover(box) * where
        self.distributed = self.distributed + pressures
        self._add(part, self.surface.grid.forces(pressures)[..., None] * [0, 0, -1])

    def add_wheel(self, part: str, centre: Any, halves: Any, force: float) -> None:
        self.wheels.append(box := box_round(centre, halves))
        self._add(part, self.unit(box)[..., None] * [0, 0, -force / (4 * halves[0] * halves[1])])

    def add_along(self, part: str, boxes: Sequence[PlanBox], force: float, length: float) -> None:
        """A force along x, whichever way is worse. It is spread over `length`, of which the model may be a part."""
        shares = np.sum([self.unit(box) for box in boxes], axis=0)
        share = min(float(np.ptp(self.surface.grid.xs)) / length, 1)
        self.add_either_way(part, shares[..., None] * [force * share / shares.sum(), 0, 0])

    def add_either_way(self, part: str, forces: Floats) -> None:
        self._add(part, forces * (1 if np.vdot(forces, self.surface.ordinates) >= 0 else -1))

    def value(self, parts: Sequence[str] = VERTICAL) -> float:
        return float(sum(np.vdot(self.parts[part], self.surface.ordinates) for part in parts if part in self.parts))

    def unit(self, box: PlanBox) -> Floats:
        """The forces (elements, corners) of a unit pressure on it."""
        return self.surface.grid.forces(self.surface.grid.cover(box))

    def _add(self, part: str, forces: Floats) -> None:
        self.parts[part] = self.parts.get(part, 0) + forces


def box_round(centre: Any, halves: Any) -> PlanBox:
    return centre[0] - halves[0], centre[0] + halves[0], centre[1] - halves[1], centre[1] + halves[1]
