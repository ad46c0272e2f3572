"""What later stages get of the live loads: what each is to be placed for, and where it was placed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ....core import NotChecked
from ....core.arrays import Floats
from ....solvers.loads.forces import Loading
from .effects import DesignEffect
from .not_checked import NO_HORIZONTAL_LOADS
from .pictures import Drawn
from .tables import LiveLoad

SENSES = {"max": 1, "min": -1}


@dataclass(frozen=True)
class PlannedLiveLoad:
    table: LiveLoad
    model: Any
    roadway: Sequence[int]
    effects: tuple[str, ...]
    off_the_deck: str  # says where its wheels leave the deck sideways; empty if they do not

    @property
    def not_checked(self) -> tuple[NotChecked, ...]:
        left_out = list(self.table.not_placed)
        if not self.table.horizontal:
            left_out.append(NO_HORIZONTAL_LOADS)
        if self.off_the_deck:
            left_out.append(NotChecked("live load off the deck", f"In '{self.table.name}', {self.off_the_deck}."))
        return tuple(left_out)

    @property
    def cases(self) -> tuple[str, ...]:
        return tuple(case_name(self.table.name, sense, effect) for effect in self.effects for sense in SENSES)


@dataclass(frozen=True, eq=False)
class PlacedTraffic:
    """The load for one effect and sense."""

    effect: DesignEffect
    sense: str
    parts: Mapping[str, Loading]
    values: Mapping[str, Mapping[str, Floats]]  # by part, of each effect that the load was placed for
    row: int  # of its own effect
    drawn: Drawn
    words: str  # its model's loads and factors
    not_checked: tuple[NotChecked, ...]

    def value(self, parts: Sequence[str]) -> float:
        return float(sum(self.values[part][self.effect.name][self.row] for part in parts if part in self.values))


def case_name(group: str, sense: str, effect: str) -> str:
    return f"{group} {sense} {effect}"


class PlannedLiveLoads(dict[str, PlannedLiveLoad]):
    """Every live load of the study, by its name."""


class PlacedLiveLoads(dict[str, Mapping[str, PlacedTraffic]]):
    """The placements by the live load's name, and then by the load case that each one has become."""
