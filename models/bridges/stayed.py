"""`kind = "cable_stayed_bridge"`: fans of stays, each with the force that it is to be tuned to."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ...core import InputError, Table
from ...core.arrays import Floats
from ...core.errors import within
from ...core.limits import Several
from ...core.table import Name, NamedOnce, OneOrMany
from ...core.units import Area, Flag, Force, Length, Size, SizeOrZero
from ...geometry import Structure
from .cables import Cable, Planes, Tower, sides_of
from .continuous import Span
from .deck import BridgeTable


class _Fan(Table):
    """The stays on one side of a tower, counted from it."""

    name: Name
    first: Length  # from the tower; negative towards -x
    spacing: Size
    count: Several
    height: Length  # z of the first on the tower
    rise: SizeOrZero = 0.0  # from each to the next
    area: Annotated[tuple[Area, ...], OneOrMany, Field(min_length=1)]
    force: Annotated[tuple[Annotated[Force, Field(gt=0)], ...], OneOrMany] = ()

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        for key in ("area", "force"):
            if len(getattr(self, key)) not in (0, 1, 2, self.count):
                raise InputError(f"give one value, the first and the last, or all {self.count}", key)
        if abs(self.first) < 1000:
            raise InputError("must be at least 1 m either way", "first")
        if 0 < self.rise < 100:
            raise InputError("must be 0, or at least 100 mm", "rise")
        return self

    def _each(self, values: tuple[float, ...]) -> Floats:
        return np.interp(np.linspace(0, 1, self.count), np.linspace(0, 1, len(values)), values)

    def _xs(self, tower: float) -> list[float]:
        return (tower + self.first + np.sign(self.first) * self.spacing * np.arange(self.count)).round(3).tolist()

    @property
    def _heights(self) -> list[float]:
        return (self.height + self.rise * np.arange(self.count)).tolist()


class _Pylon(Tower):
    x: Length
    fan: Annotated[tuple[_Fan, ...], OneOrMany, Field(min_length=1), NamedOnce]


class _Stays(Cable):
    y: Planes = (0.0,)
    sag: Flag = True  # by Ernst's modulus


class CableStayedBridge(BridgeTable):
    """Girders from x = 0, on their end bearings and on fans of tuned stays."""

    length: Span
    piers: Annotated[tuple[Length, ...], OneOrMany] = ()
    stays: _Stays = _Stays()
    tower: Annotated[tuple[_Pylon, ...], OneOrMany, Field(min_length=1, max_length=20)]

    def build(self) -> Structure:
        sides, anchors = sides_of(self.stays.y, "stays.y"), []
        for x in (x for x in self.piers if not 0 < x < self.length):
            raise InputError(f"{x:g} mm lies outside the deck, which runs from 0 to {self.length:g} mm", "piers")
        for index, tower in enumerate(self.tower):
            for fan in tower.fan:
                anchors += fan._xs(tower.x)
                if min(anchors) < 0 or max(anchors) > self.length:
                    raise InputError(
                        f"reaches x = {fan._xs(tower.x)[-1]:g} mm, and the deck runs from 0 to {self.length:g} mm",
                        f"tower.{index}.fan.{fan.name}.count",
                    )
        hung = sorted(set(anchors))
        deck = self.deck(sorted({0.0, *self.piers, self.length}), hung, self.stays.y)
        legs = dict(zip(sides, deck.planes, strict=True))
        for index, tower in enumerate(self.tower):
            with within(f"tower.{index}"):
                tower.add(
                    deck.sketch, f"tower {index + 1}", tower.x, legs, [z for fan in tower.fan for z in fan._heights]
                )
            for fan in tower.fan:
                xs, rises = np.array(fan._xs(tower.x)), np.array(fan._heights) - deck.level
                if rises[0] < 1000:
                    raise InputError(
                        f"must lie above the deck, at z = {deck.level:g} mm", f"tower.{index}.fan.{fan.name}.height"
                    )
                shares = deck.shares[np.searchsorted(hung, xs)] / np.array([anchors.count(x) for x in xs])[:, None]
                for plane, (side, y) in enumerate(legs.items()):
                    usual = shares[:, plane] * np.hypot(xs - tower.x, rises) / rises
                    if not fan.force and usual.min() <= 0:
                        raise InputError(
                            f"is required: the deck does not hang from the plane y = {y:g} mm",
                            f"tower.{index}.fan.{fan.name}.force",
                        )
                    stays = zip(
                        xs, fan._heights, fan._each(fan.area), fan._each(fan.force) if fan.force else usual, strict=True
                    )
                    for number, (x, z, area, force) in enumerate(stays, 1):
                        line = self.stays.line(
                            f"{fan.name}{number}{side}", 2, area, self._modulus(area, force, x - tower.x)
                        )
                        # On a pier, or beside another stay, the deck's level does not say what it carries.
                        free = not fan.force and x not in deck.ground and anchors.count(x) == 1
                        deck.sketch.add(
                            line, [(x, y, deck.level), (tower.x, y, z)], force, tuned="level" if free else "force"
                        )
        return self.structure(deck)

    def _modulus(self, area: float, force: float, reach: float) -> float:
        """Ernst's tangent modulus of a sagging stay: EN 1993-1-11, (5.1), recalled."""
        modulus, weight = self.stays.youngs_modulus, self.stays.line("", 2, area).profile(0).weight
        return modulus / (1 + self.stays.sag * (weight * reach) ** 2 * modulus * area / (12 * force**3))
