"""What every source of a detail's stress under traffic has, whatever its kind."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple, Protocol

from ....core import InputError, Table
from ....core.table import OneOrMany, OrName
from ....core.units import Count, Factor
from ...traffic.fleet import Fleet, Passing, StressPart
from ...traffic.tables import RECORDED
from ...traffic.vehicles import LoadModel, Vehicle
from ..effects import Effect

# A stress concentration factor, or the name of an [[scf]].
ScfOrName = Annotated[Factor, OrName]
_WayNumbers = Annotated[tuple[Count, ...], OneOrMany]


class Ways(NamedTuple):
    """The indices, from 0, of the lanes and of the tracks that a source holds for."""

    lanes: tuple[int, ...]
    tracks: tuple[int, ...]


class SourceKeys(Table):
    """The keys that every kind of `[[detail.source]]` has."""

    part: Literal["global", "local"] = "global"
    """Whether the source gives the "global" stress of the main girder or the "local" stress under the wheels. Each part
    has its own dynamic factor and its own combination factor ψ.
    """
    scf: ScfOrName | None = None
    """The stress concentration factor on this source: a number, or the name of an `[[scf]]`. If it is left out, the
    detail's `scf` is used.
    """
    lanes: _WayNumbers | None = None
    """The numbers of the lanes, counted from 1, in which lorries give this stress. If it is left out, a probe or a
    global source applies to all lanes, and any other local source to lane 1. An influence line or a probe that has
    `lanes` and no `tracks` carries no trains.
    """
    tracks: _WayNumbers | None = None
    """The numbers of the tracks, counted from 1, on which trains give this stress. If it is left out, a probe or a
    global source applies to all tracks, and any other local source to track 1. An influence line or a probe that has
    `tracks` and no `lanes` carries no lorries.
    """

    def ways(self, fleet: Fleet, *, knows_every_way: bool = False, names_vehicles: bool = False) -> Ways:
        """The lanes and the tracks that the source holds for.

        By default a global stress holds for all of them, and a local stress for the first lane and the first track.

        Args:
            fleet: The study's traffic.
            knows_every_way: By default the source holds for all of them, even if its stress is local.
            names_vehicles: The source lists its vehicles, so it is plain whether it is for lorries or for trains.
        """
        is_for_all = knows_every_way or self.part == "global"
        lanes = _way_indices(self.lanes, len(fleet.lanes), "lanes", is_for_all)
        tracks = _way_indices(self.tracks, len(fleet.tracks), "tracks", is_for_all)
        if names_vehicles:
            return Ways(lanes, tracks)
        # To give lanes alone is to say that this is no source for trains, and the other way round.
        if self.lanes and not self.tracks:
            return Ways(lanes, tracks=())
        if self.tracks and not self.lanes:
            return Ways(lanes=(), tracks=tracks)
        return Ways(lanes, tracks)


def _way_indices(given_numbers: Sequence[int] | None, way_count: int, key: str, is_for_all: bool) -> tuple[int, ...]:
    if given_numbers is None:
        return tuple(range(way_count)) if is_for_all else (0,)
    if max(given_numbers, default=0) > way_count:
        raise InputError(f"includes the number {max(given_numbers)}, but the traffic has only {way_count}", key)
    return tuple(number - 1 for number in given_numbers)


class SourceStresses(Protocol):
    """Gives the stress of a source under any vehicle that the source covers."""

    @property
    def sides(self) -> Sequence[int]:
        """The indices of a probe's readings that may govern. A source that is no probe has only side 0."""
        ...

    def effect(self, passing: Passing, side: int) -> Effect:
        """The stress in MPa, with no factor, against the rising x of the front axle in mm."""
        ...

    def label(self, side: int) -> str:
        """The side in words, for the report. It is empty if there is nothing to tell apart."""
        ...


@dataclass(frozen=True, eq=False, kw_only=True)
class Source:
    """A source of stress under traffic, as it is known before solving.

    Attributes:
        table: What the study says about it.
        description: Its name in the report and in messages, such as "probe toe".
        ways: The lanes and the tracks that it holds for.
        vehicle_names: The vehicles that it has a stress for. None means any vehicle.
        stresses: None for a probe under traffic, whose stresses come with the solved model.
        warnings: Each one goes on from "detail 'NAME' ".
        permanent: The largest permanent stress that was taken off its histories, in MPa.
    """

    table: SourceKeys
    description: str
    ways: Ways
    vehicle_names: frozenset[str] | None = None
    stresses: SourceStresses | None = None
    warnings: Sequence[str] = ()
    permanent: float = 0.0

    @property
    def part(self) -> StressPart:
        """Whether its stress is global or local."""
        return self.table.part

    def covers(self, model: LoadModel, vehicle: Vehicle | None = None) -> bool:
        """Whether it has a stress for that vehicle of the load model, or for any of them if none is given."""
        ways = self.ways.tracks if model.use == "rail" else self.ways.lanes
        if not ways:
            return False
        if self.vehicle_names is None:
            return True
        if vehicle:
            return vehicle.name in self.vehicle_names
        return any(candidate.name in self.vehicle_names for candidate in model.vehicles)

    def covers_any(self, models: Iterable[LoadModel]) -> bool:
        """Whether it has a stress for any vehicle of these load models."""
        return any(self.covers(model) for model in models)

    def takes(self, passing: Passing) -> bool:
        """Whether it has a stress for that vehicle in that lane or on that track."""
        ways = self.ways.tracks if passing.is_train else self.ways.lanes
        return passing.way in ways and self.covers(passing.model, passing.vehicle)


@dataclass(frozen=True, eq=False)
class ListedStresses:
    """Stresses that are listed by the vehicle's name. They are the same for any offset and heading."""

    effect_by_vehicle: Mapping[str, Effect]
    sides: Sequence[int] = (0,)

    def effect(self, passing: Passing, side: int) -> Effect:
        """The stress in MPa that is listed for the vehicle."""
        return self.effect_by_vehicle[passing.vehicle.name]

    def label(self, side: int) -> str:
        """There is only one side, so it has no name."""
        return ""


def keys_by_vehicle(given_keys: Collection[str], fleet: Fleet) -> dict[str, str]:
    """Find the key that gives each vehicle's stress. That is the vehicle's own name, or else that of its load model.

    A vehicle that has no key is left out. If a load model loads all lanes together, its name stands only for its
    first vehicle. The name of recorded traffic stands for no vehicle.
    """
    key_by_vehicle = {}
    for model in (*fleet.road, *fleet.trains, *fleet.damage_models_of_the_code):
        model_has_key = model.name in given_keys and model.name != RECORDED
        for vehicle_index, vehicle in enumerate(model.vehicles):
            is_for_further_lane = model.together and vehicle_index > 0
            if vehicle.name in given_keys:
                key_by_vehicle[vehicle.name] = vehicle.name
            elif model_has_key and not is_for_further_lane:
                key_by_vehicle[vehicle.name] = model.name
    return key_by_vehicle
