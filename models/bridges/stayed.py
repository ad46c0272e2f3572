"""`kind = "cable_stayed_bridge"`: fans of stays, each with the force that it is to be tuned to."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ...core import InputError
from ...core.arrays import Floats
from ...core.errors import within
from ...core.limits import Several
from ...core.public_table import PublicTable
from ...core.table import Name, NamedOnce, OneOrMany
from ...core.units import Area, Flag, Force, Length, Size, SizeOrZero
from ...geometry import Structure
from .bridge import BridgeTable, Span
from .cables import Cable, Planes, plane_suffixes
from .deck import Deck
from .profiles import ALONG_Z
from .towers import Tower

# mm. A stay reaches at least so far along the deck, and so far above it. Less was probably meant in metres.
_LEAST_REACH = 1000
# mm. Two stays meet the tower at one point, or at least so far apart.
_LEAST_RISE = 100


class Fan(PublicTable):
    """An entry of a tower's `fan`: the stays on one side of the tower, numbered outwards from it."""

    name: Name
    """The name of the fan. Its stays are named by this name and their number, such as "M1" and "M2"."""
    first: Length
    """The distance along x from the tower to the deck anchorage of the first stay. It is negative for a
    fan towards -x.
    """
    spacing: Size
    """The distance along the deck from each stay's anchorage to the next, away from the tower."""
    count: Several
    """The number of stays in the fan, in each plane of stays."""
    height: Length
    """The global z at which the first stay meets the tower."""
    rise: SizeOrZero = 0.0
    """How much higher each stay meets the tower than the stay before it. With 0, all stays meet at one point."""
    area: Annotated[tuple[Area, ...], OneOrMany, Field(min_length=1)]
    """The steel area of each stay. Give one value for all stays, or the first and the last with linear interpolation
    between them, or one value for each stay.
    """
    force: Annotated[tuple[Annotated[Force, Field(gt=0)], ...], OneOrMany] = ()
    """The target tension of each stay under the dead load, given in the same way as `area`. Without it, each stay is
    tuned to keep the deck at its level; a stay that stands over a pier or shares its anchorage carries its own length
    of deck.
    """

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        for key, values in (("area", self.area), ("force", self.force)):
            if len(values) not in (0, 1, 2, self.count):
                raise InputError(
                    f"give one value for all stays, or two for the first and the last stay, or all {self.count} "
                    f"values; {len(values)} are given",
                    key,
                )
        if abs(self.first) < _LEAST_REACH:
            raise InputError(f"must be at least 1 m from the tower, towards +x or -x, not {self.first:g} mm", "first")
        if 0 < self.rise < _LEAST_RISE:
            raise InputError(f"must be 0, or at least {_LEAST_RISE} mm", "rise")
        return self

    def for_each_stay(self, values: Sequence[float]) -> Floats:
        """One value for each stay, from one value for all, from the first and the last, or from them all."""
        return np.interp(np.linspace(0, 1, self.count), np.linspace(0, 1, len(values)), values)

    def deck_stations(self, tower_x: float) -> list[float]:
        """The x at which each stay meets the deck, in mm."""
        beyond_first = np.sign(self.first) * self.spacing * np.arange(self.count)
        return (tower_x + self.first + beyond_first).round(3).tolist()

    @property
    def tower_levels(self) -> list[float]:
        """The z at which each stay meets the tower, in mm."""
        return (self.height + self.rise * np.arange(self.count)).tolist()


class Pylon(Tower):
    """`[[model.tower]]` of a cable-stayed bridge: a tower with a leg in each plane of stays, and its fans."""

    x: Length
    """The x of the tower. The tower is not joined to the deck."""
    fan: Annotated[tuple[Fan, ...], OneOrMany, Field(min_length=1), NamedOnce]
    """The fans of stays that hang from the tower. The highest stay sets the top of the tower."""


class Stays(Cable):
    """`[model.stays]`: the properties that all stays of a cable-stayed bridge share."""

    y: Planes = (0.0,)
    """The y of the single plane of stays, or of two planes with the lesser y first."""
    sag: Flag = True
    """Whether the sag of each stay reduces its stiffness, by Ernst's effective modulus."""

    def effective_modulus(self, area: float, force: float, reach: float) -> float:
        """Ernst's tangent modulus of a sagging stay in MPa, by EN 1993-1-11:2006 (5.1), recalled.

        It is the plain modulus if `sag` is false.

        Args:
            area: Of the stay's steel, in mm².
            force: Its tension in N.
            reach: Its length in plan, in mm. The sign does not matter.
        """
        modulus = self.youngs_modulus
        if not self.sag:
            return modulus
        weight_per_length = self.profile("", ALONG_Z, area).weight
        softening = (weight_per_length * reach) ** 2 * modulus * area / (12 * force**3)
        return modulus / (1 + softening)


class CableStayedBridge(BridgeTable):
    """`kind = "cable_stayed_bridge"`: a whole bridge of beams, carried by fans of tuned stays."""

    length: Span
    """The length of the deck, which starts at x = 0. Both ends have a bearing."""
    piers: Annotated[tuple[Length, ...], OneOrMany] = ()
    """The x of each pier between the ends of the deck. Each pier has a bearing. The deck has no bearing at a tower
    unless a pier is given there.
    """
    stays: Stays = Stays()
    """The planes of the stays, and the properties that all stays share."""
    tower: Annotated[tuple[Pylon, ...], OneOrMany, Field(min_length=1, max_length=20)]
    """The towers, each with its fans of stays."""

    def build(self) -> Structure:
        """The deck, and then each tower with its stays."""
        suffixes = plane_suffixes(self.stays.y, "stays.y")
        for x in self.piers:
            if not 0 < x < self.length:
                raise InputError(f"{x:g} mm lies outside the deck, which runs from 0 to {self.length:g} mm", "piers")
        stay_count_by_x = self._stay_count_by_x()
        supports = sorted({0.0, *self.piers, self.length})
        deck = self.sketch_deck(supports, sorted(stay_count_by_x), self.stays.y)
        y_by_suffix = dict(zip(suffixes, deck.layout.plane_ys, strict=True))

        for index, tower in enumerate(self.tower):
            cable_levels = [z for fan in tower.fan for z in fan.tower_levels]
            with within(f"tower.{index}"):
                name = f"tower {index + 1}"
                tower.add_to(deck.sketch, name, x=tower.x, y_by_suffix=y_by_suffix, cable_levels=cable_levels)
            for fan in tower.fan:
                self._add_fan(
                    deck,
                    fan,
                    key=f"tower.{index}.fan.{fan.name}",
                    tower_x=tower.x,
                    y_by_suffix=y_by_suffix,
                    stay_count_by_x=stay_count_by_x,
                )
        return self.finish(deck, piers=supports)

    def _stay_count_by_x(self) -> Counter[float]:
        """How many stays of one plane meet the deck at each station. A fan that runs off the deck is refused."""
        stay_count_by_x: Counter[float] = Counter()
        for index, tower in enumerate(self.tower):
            for fan in tower.fan:
                xs = fan.deck_stations(tower.x)
                if min(xs) < 0 or max(xs) > self.length:
                    raise InputError(
                        f"the fan reaches x = {xs[-1]:g} mm, but the deck runs only from 0 to {self.length:g} mm",
                        f"tower.{index}.fan.{fan.name}.count",
                    )
                stay_count_by_x.update(xs)
        return stay_count_by_x

    def _add_fan(
        self,
        deck: Deck,
        fan: Fan,
        *,
        key: str,
        tower_x: float,
        y_by_suffix: Mapping[str, float],
        stay_count_by_x: Mapping[float, int],
    ) -> None:
        """Add the fan's stays in every plane. Unless their forces are given, each starts with the deck's weight."""
        layout = deck.layout
        xs = np.array(fan.deck_stations(tower_x))
        levels = np.array(fan.tower_levels)
        rises = levels - layout.level
        if rises[0] < _LEAST_REACH:
            raise InputError(
                f"must lie at least 1 m above the deck, whose centroid is at z = {layout.level:g} mm", f"{key}.height"
            )
        lengths = np.hypot(xs - tower_x, rises)
        areas = fan.for_each_stay(fan.area)
        stay_counts = np.array([stay_count_by_x[x] for x in xs])
        carried_weights = deck.cable_weights[np.searchsorted(layout.cable_stations, xs)] / stay_counts[:, None]

        for plane_index, (suffix, y) in enumerate(y_by_suffix.items()):
            if fan.force:
                forces = fan.for_each_stay(fan.force)
            else:
                forces = carried_weights[:, plane_index] * lengths / rises
                if forces.min() <= 0:
                    raise InputError(
                        "is required, because the deck's weight gives no tension in the stays of the plane y = "
                        f"{y:g} mm",
                        f"{key}.force",
                    )
            for number, (x, z, area, force) in enumerate(zip(xs, levels, areas, forces, strict=True), 1):
                modulus = self.stays.effective_modulus(area, force, x - tower_x)
                line = self.stays.line(f"{fan.name}{number}{suffix}", ALONG_Z, area, modulus)
                # On a pier, or beside another stay, the deck's level does not say what a stay carries.
                sets_deck_level = not fan.force and x not in layout.bearing_stations and stay_count_by_x[x] == 1
                ends = [(x, y, layout.level), (tower_x, y, z)]
                deck.sketch.add(line, ends, force, tuned="level" if sets_deck_level else "force")
