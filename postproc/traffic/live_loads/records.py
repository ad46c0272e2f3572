"""What later stages get of the live loads: what each is to be placed for, and where it was placed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ....core import NotChecked
from ....core.arrays import Floats
from ....solvers.loads.loading import Loading
from ..placement import LoadedWay
from .effects import DesignEffect
from .not_checked import NO_HORIZONTAL_LOADS
from .pictures import PlacementSketch
from .tables import LiveLoad, StaticModel

# The sign that turns each extreme of an effect into a largest value.
SENSES = {"max": 1, "min": -1}


@dataclass(frozen=True)
class PlannedLiveLoad:
    """One live load before meshing.

    Attributes:
        model: The load model with its factors, which finds its own worst place.
        roadway: The indices of the plates that it stands on.
        effects: The names of the effects that it is placed for.
        off_the_deck: A sentence that says where its wheels leave the deck sideways. It is empty if they do not.
    """

    table: LiveLoad
    model: StaticModel
    roadway: Sequence[int]
    effects: tuple[str, ...]
    off_the_deck: str

    @property
    def not_checked(self) -> tuple[NotChecked, ...]:
        """The loads that the code asks for with this one, and that are not placed."""
        left_out = list(self.table.not_placed)
        if not self.table.horizontal:
            left_out.append(NO_HORIZONTAL_LOADS)
        if self.off_the_deck:
            left_out.append(
                NotChecked("live load off the deck", f"In live load '{self.table.name}', {self.off_the_deck}.")
            )
        return tuple(left_out)

    @property
    def cases(self) -> tuple[str, ...]:
        """The names of the load cases that it becomes: two for each effect."""
        return tuple(case_name(self.table.name, sense, effect) for effect in self.effects for sense in SENSES)


@dataclass(frozen=True, eq=False)
class PlacedTraffic:
    """A live load where it is worst for one effect and one sense.

    Attributes:
        sense: "max" or "min".
        parts: The forces of each part of the load, such as "tandem" or "braking", by the part's name.
        values: What each part does to every effect that the live load is placed for. It is found by the part's name
            and then by the effect's, and is an array (rows,) in the effect's own unit.
        row: The row of its own effect that governs.
        ways: What stands in each lane or on each track.
        model_description: The load model's loads and factors, in sentences.
    """

    effect: DesignEffect
    sense: str
    parts: Mapping[str, Loading]
    values: Mapping[str, Mapping[str, Floats]]
    row: int
    ways: Sequence[LoadedWay]
    sketch: PlacementSketch
    model_description: str
    not_checked: tuple[NotChecked, ...]

    def value(self, parts: Sequence[str]) -> float:
        """Its own effect under some parts of the load. A part that the load does not have adds nothing."""
        values = [self.values[part][self.effect.name][self.row] for part in parts if part in self.values]
        return float(sum(values))


def case_name(group: str, sense: str, effect: str) -> str:
    """The name of the load case that a live load or an envelope makes for one extreme, as in "road max middle.My"."""
    return f"{group} {sense} {effect}"


class PlannedLiveLoads(dict[str, PlannedLiveLoad]):
    """Every live load of the study, by its name."""


class PlacedLiveLoads(dict[str, Mapping[str, PlacedTraffic]]):
    """The placements by the live load's name, and then by the load case that each one has become."""
