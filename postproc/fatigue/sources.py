"""What every source of a detail's stress under traffic has; and the plainest one, ranges that are given."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Protocol

from pydantic import PlainValidator, TypeAdapter

from ...core import InputError, Table
from ...core.errors import suggest
from ...core.table import OneOrMany, OrName
from ...core.units import Count, Factor, Stress
from ..traffic.fleet import Fleet, Passing
from ..traffic.tables import RECORDED
from ..traffic.vehicles import LoadModel, Vehicle
from .events import Effect

_STRESS = TypeAdapter(Stress)


def _extremes(value: Any) -> tuple[float, float]:
    """A range, whose sign is not known and counts as tension; or [least, greatest]."""
    if not isinstance(value, list | tuple):
        if (size := _STRESS.validate_python(value)) < 0:
            raise InputError(f"a range cannot be negative; for compression write [{size:g}, 0]")
        return 0.0, size
    if len(value) != 2:
        raise InputError("must be a range, or the two extremes")
    ends = [0.0, *map(_STRESS.validate_python, value)]
    return min(ends), max(ends)


Ranges = dict[str, Annotated[tuple[float, float], PlainValidator(_extremes)]]
ScfOrName = Annotated[Factor, OrName]  # or the name of an [[scf]]
_Ways = Annotated[tuple[Count, ...], OneOrMany]


class Stresses(Protocol):
    """A source, ready to be asked."""

    @property
    def sides(self) -> Sequence[int]: ...

    def effect(self, passing: Passing, side: int) -> Effect:
        """Against the front axle's rising x."""
        ...

    def label(self, side: int) -> str: ...


@dataclass(frozen=True, eq=False, kw_only=True)
class Source:
    table: "SourceKeys"
    description: str
    known: frozenset[str] | None = None  # the vehicles that it has a stress for; None for any
    stresses: Stresses | None = None  # a probe's come with the solved model
    warnings: Sequence[str] = ()
    permanent: float = 0.0  # the largest stress that was taken off its histories
    lanes: tuple[int, ...]  # from 0
    tracks: tuple[int, ...]

    def covers(self, model: LoadModel, vehicle: Vehicle | None = None) -> bool:
        """Whether it has a stress for one of the model's vehicles, or for any of them."""
        if not (self.tracks if model.use == "rail" else self.lanes):
            return False
        return self.known is None or any(own.name in self.known for own in ([vehicle] if vehicle else model.vehicles))

    def takes(self, passing: Passing) -> bool:
        ways = self.tracks if passing.is_train else self.lanes
        return passing.way in ways and self.covers(passing.model, passing.vehicle)


class SourceKeys(Table):
    part: Literal["global", "local"] = "global"
    scf: ScfOrName | None = None  # the detail's, if not given
    lanes: _Ways | None = None
    tracks: _Ways | None = None

    def ways(self, fleet: Fleet, every: bool = False, by_name: bool = False) -> dict[str, Any]:
        """A local stress is taken to be that under the first lane and track. `by_name`: it names its vehicles."""
        found = {}
        for key, count in (("lanes", len(fleet.lanes)), ("tracks", len(fleet.tracks))):
            if max((given := getattr(self, key)) or [0]) > count:
                raise InputError(f"the traffic has only {count}", key)
            usual = range(count if every or self.part == "global" else 1)
            found[key] = tuple(usual if given is None else (number - 1 for number in given))
        # To name lanes alone is to say that this is no source for trains, and the other way round.
        named = {key for key in found if getattr(self, key) and not by_name}
        return {"table": self} | {key: ways if key in named or not named else () for key, ways in found.items()}


def by_vehicle(given: Mapping[str, Any], fleet: Fleet) -> dict[str, str]:
    """For each vehicle that has an entry, its key: its own name, or else its load model's."""
    found = {}
    for model in (*fleet.road, *fleet.trains, *fleet.damage_models_of_the_code):
        for place, vehicle in enumerate(model.vehicles):
            whole = model.name in given and not (model.together and place) and model.name != RECORDED
            if vehicle.name in given or whole:
                found[vehicle.name] = vehicle.name if vehicle.name in given else model.name
    return found


class RangeSource(SourceKeys):
    ranges: Ranges

    def plan(self, fleet: Fleet) -> Source:
        for name in (name for name in self.ranges if name not in fleet.loads.names):
            raise InputError(f"no train, lorry or load model has this name; {suggest(name, fleet.loads.names)}", name)
        keys = by_vehicle(self.ranges, fleet)
        idle = [name for name in self.ranges if name not in keys.values()]
        return Source(
            description="ranges that are given",
            known=frozenset(keys),
            stresses=Listed(
                {name: Effect(low=self.ranges[key][0], high=self.ranges[key][1]) for name, key in keys.items()}
            ),
            warnings=[f"has ranges of {', '.join(idle)}, which [traffic] does not have: they are not checked"]
            * bool(idle),
            **self.ways(fleet, by_name=True),
        )


@dataclass(frozen=True, eq=False)
class Listed:
    effects: Mapping[str, Effect]
    sides: Sequence[int] = (0,)

    def effect(self, passing: Passing, side: int) -> Effect:
        return self.effects[passing.vehicle.name]

    def label(self, side: int) -> str:
        return ""
