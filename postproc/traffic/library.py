"""The files of vehicles: those of the design code, and any of the user's in the same form."""

from collections.abc import Collection, Iterable, Sequence
from functools import cache
from itertools import accumulate
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from ...core import InputError, Table
from ...core.errors import suggest
from ...core.table import Name
from ...core.units import Count, Factor, Flag, Length, Number, Size, SizeOrZero, Speed, Stress
from ...core.validation import read_table
from ..codes import DesignCode
from ..codes.lookup import EUROCODE, design_code
from .vehicles import Axle, LoadModel, Vehicle, Wheel

# mm. Axles that are closer than this were probably given in metres.
_CLOSEST_AXLES = 100


def _in_millimetres(spacing: float) -> float:
    if spacing < _CLOSEST_AXLES:
        raise InputError(f'{spacing:g} mm is too close for two axles; for metres write "{spacing:g} m"')
    return spacing


def _adding_up_to_one(shares: tuple[float, ...]) -> tuple[float, ...]:
    if abs(sum(shares) - 1) > 1e-6:
        raise InputError(f"the shares must add up to 1, not {sum(shares):g}")
    return shares


Spacing = Annotated[Length, AfterValidator(_in_millimetres)]
Share = Annotated[Number, Field(ge=0, le=1)]
Shares = Annotated[tuple[Share, ...], AfterValidator(_adding_up_to_one)]
# In kN.
_AxleLoads = Annotated[tuple[Annotated[Number, Field(ge=0, le=5000)], ...], Field(min_length=1)]
# The number of trains a day on one track, by the name of each train.
PerDay = Annotated[dict[str, Factor], Field(min_length=1)]


class _Wheel(Table):
    """`[wheels.NAME]` in a file of loads: the contact patches of one type of wheel."""

    length: Size
    """The length of a patch, in the direction of travel."""
    width: Size
    """The width of a patch."""
    centres: Annotated[tuple[Length, ...], Field(min_length=1)] = (0.0,)
    """The distance of each patch's centre from the wheel line. Give two values for a twin wheel."""


class _Lorry(Table):
    """An entry of `lorries` in a file of loads: one lorry, with its axles listed from the front."""

    name: Name
    """The name of the lorry. No other lorry, train or load model may have it."""
    loads_kn: _AxleLoads
    """The load of each axle in kN."""
    spacings: tuple[Spacing, ...] = ()
    """The distance from each axle to the next axle."""
    wheels: tuple[str, ...]
    """The name of the type of wheel of each axle."""
    pressure: Annotated[Stress, Field(ge=0, le=0.1)] = 0.0
    """A uniform pressure on the lorry's lane, which acts together with the axles."""

    @model_validator(mode="after")
    def _adds_up(self) -> Self:
        if len(self.spacings) != len(self.loads_kn) - 1:
            raise InputError(
                f"must have {len(self.loads_kn) - 1} values, one for each gap between two axles, but it has "
                f"{len(self.spacings)}",
                "spacings",
            )
        if len(self.wheels) != len(self.loads_kn):
            raise InputError(
                f"must have {len(self.loads_kn)} names, one for each axle, but it has {len(self.wheels)}", "wheels"
            )
        return self


class _Second(Table):
    """`second` of a load model in a file of loads: a second vehicle that may follow the first."""

    share: Share
    """The axle loads of the second vehicle, as a share of the axle loads of the first."""
    distance: Size
    """The distance between the centres of the two vehicles."""


class _RoadModel(Table):
    """`[models.NAME]` in a file of loads: a fatigue load model, which is a set of lorries."""

    clause: str = "the user's own"
    """The source of the load model, which the report cites."""
    use: Literal["unlimited_life", "damage"]
    """The check that the load model is for: unlimited life, or the damage sum."""
    track: Size = 2000.0
    """The distance between the two wheel lines of an axle."""
    lorries: Annotated[tuple[_Lorry, ...], Field(min_length=1)]
    """The lorries of the load model."""
    mixes: dict[str, Shares] = {}
    """Each lorry's share of the traffic, by the name of a mix. The first mix is the default. If there is no mix, the
    worst lorry stands for all the traffic.
    """
    second: _Second | None = None
    """A second vehicle, which follows the first if the study has `traffic.second_vehicle = true`."""
    together: Flag = False
    """If true, the lorries act at the same time, each in its own lane. The last lorry also stands in all further lanes.
    """

    @model_validator(mode="after")
    def _mixes_fit(self) -> Self:
        for name, shares in self.mixes.items():
            if len(shares) != len(self.lorries):
                raise InputError(f"must have a share for each of the {len(self.lorries)} lorries", f"mixes.{name}")
        has_pressure = any(lorry.pressure for lorry in self.lorries)
        if self.use == "damage" and (self.together or has_pressure):
            raise InputError(
                'cannot be "damage" for a load model that has a `pressure` or `together`, because such a model has no '
                "stress history to count",
                "use",
            )
        return self


class _Car(Table):
    """`[cars.NAME]` in a file of loads: a locomotive, a carriage or a wagon."""

    loads_kn: _AxleLoads
    """The load of each axle in kN, from the front."""
    spacings: tuple[SizeOrZero, ...]
    """The distances from the front buffer to the first axle, from each axle to the next, and from the last axle to the
    rear buffer.
    """

    @model_validator(mode="after")
    def _adds_up(self) -> Self:
        if len(self.spacings) != len(self.loads_kn) + 1:
            raise InputError(
                f"must have {len(self.loads_kn) + 1} values, from the front buffer over each axle to the rear buffer, "
                f"but it has {len(self.spacings)}",
                "spacings",
            )
        # In a row of cars that have one axle each, the axles are one car's length apart.
        closest_axles = min(self.spacings[1:-1], default=sum(self.spacings))
        if closest_axles < _CLOSEST_AXLES:
            raise InputError(
                f'put two axles only {closest_axles:g} mm apart, which is too close; for metres write "2.2 m"',
                "spacings",
            )
        return self


class _Train(Table):
    """`[trains.NAME]` in a file of loads: a train for fatigue checks."""

    clause: str = "the user's own"
    """The source of the train, which the report cites."""
    speed: Speed
    """The speed of the train, from which its dynamic factor is found."""
    cars: Annotated[tuple[tuple[str, Annotated[Count, Field(le=1000)]], ...], Field(min_length=1)]
    """The cars from the front of the train. Each entry is [name, count], for that number of like cars in a row."""


class Loads(Table):
    """A file that `traffic.loads` names: wheels, lorries, cars, trains and mixes, each under its name."""

    wheels: dict[str, _Wheel] = {}
    """The types of wheel, by name."""
    models: dict[str, _RoadModel] = {}
    """The load models of lorries, by name."""
    cars: dict[str, _Car] = {}
    """The locomotives, carriages and wagons, by name."""
    trains: dict[str, _Train] = {}
    """The trains, by name."""
    mixes: dict[str, PerDay] = {}
    """The traffic mixes of trains, by name. Each mix gives the number of each train a day on one track."""

    def with_more(self, more: "Loads") -> "Loads":
        """These loads together with those of another file. A name that is taken, or that leads nowhere, is refused."""
        _refuse_taken_names(self, more)
        merged = Loads.model_construct(
            wheels=self.wheels | more.wheels,
            models=self.models | more.models,
            cars=self.cars | more.cars,
            trains=self.trains | more.trains,
            mixes=self.mixes | more.mixes,
        )
        for name, model in more.models.items():
            for lorry in model.lorries:
                _refuse_unknown(lorry.wheels, merged.wheels, f"models.{name}")
        for name, train in more.trains.items():
            _refuse_unknown([car for car, _ in train.cars], merged.cars, f"trains.{name}")
        for name, trains_per_day in more.mixes.items():
            _refuse_unknown(trains_per_day, merged.trains, f"mixes.{name}")
        return merged

    @property
    def names(self) -> list[str]:
        """The names of every load model, lorry and train."""
        lorry_names = [lorry.name for model in self.models.values() for lorry in model.lorries]
        return list(dict.fromkeys([*self.models, *lorry_names, *self.trains]))

    def wheel(self, name: str) -> Wheel:
        """The type of wheel that has this name."""
        wheel = self.wheels[name]
        return Wheel(wheel.length, wheel.width, wheel.centres)

    def road_model(self, name: str, mix: str | tuple[float, ...] | None = None, second: bool = False) -> LoadModel:
        """The load model of lorries that has this name.

        Args:
            name: Such as "FLM4".
            mix: The name of one of its mixes, or a share for each lorry. With None, its first mix is taken. A load
                model that has no mixes takes no notice of this.
            second: Whether a second vehicle may follow the first, if the load model has one.
        """
        model = self.models[name]
        vehicles = [self._lorry(lorry, model.track) for lorry in model.lorries]
        shares = _lorry_shares(name, model, mix)
        # The second vehicle counts only where it makes the effect worse, so the first also crosses alone.
        if second and model.second and not shares:
            vehicles += [vehicle.followed(model.second.share, model.second.distance) for vehicle in vehicles]
        return LoadModel(
            name=name,
            clause=model.clause,
            use=model.use,
            vehicles=tuple(vehicles),
            shares=shares,
            together=model.together,
        )

    def _lorry(self, lorry: _Lorry, track: float) -> Vehicle:
        distances_behind = accumulate(lorry.spacings, initial=0.0)
        axles = []
        for behind, load_kn, wheel_name in zip(distances_behind, lorry.loads_kn, lorry.wheels, strict=True):
            axles.append(Axle(behind, 1000.0 * load_kn, self.wheel(wheel_name)))
        return Vehicle(lorry.name, tuple(axles), track, pressure=lorry.pressure)

    def train(self, name: str, wheel: Wheel, track: float) -> Vehicle:
        """The train that has this name. Each of its wheels loads the patch of `wheel`, on rails `track` mm apart."""
        train = self.trains[name]
        cars = []
        for car_name, count in train.cars:
            cars += [self.cars[car_name]] * count

        axles = []
        # Distances count backwards from the train's first axle, so its first buffer is at a negative one.
        front_buffer = -cars[0].spacings[0]
        for car in cars:
            distances_from_buffer = accumulate(car.spacings[:-1])
            for from_buffer, load_kn in zip(distances_from_buffer, car.loads_kn, strict=True):
                axles.append(Axle(front_buffer + from_buffer, 1000.0 * load_kn, wheel))
            front_buffer += sum(car.spacings)
        return Vehicle(name, tuple(axles), track, train.speed)


def _lorry_shares(name: str, model: _RoadModel, mix: str | tuple[float, ...] | None) -> tuple[float, ...]:
    if not model.mixes:
        return ()
    if isinstance(mix, str):
        if mix not in model.mixes:
            raise InputError(f"{name} has no mix '{mix}'; {suggest(mix, model.mixes)}")
        return model.mixes[mix]
    if isinstance(mix, tuple):
        if len(mix) != len(model.lorries):
            raise InputError(f"must have a share for each of {name}'s {len(model.lorries)} lorries")
        return mix
    return next(iter(model.mixes.values()))


def _refuse_taken_names(loads: Loads, more: Loads) -> None:
    """Load models, lorries and trains share one set of names, in which upper and lower case are the same."""
    vehicle_names = {name.casefold() for name in loads.names}
    _refuse_repeated(more.wheels, loads.wheels, "wheels")
    for name, model in more.models.items():
        lorry_names = [lorry.name for lorry in model.lorries]
        _claim_names([name, *lorry_names], vehicle_names, f"models.{name}")
        for lorry_name in lorry_names:
            if lorry_names.count(lorry_name) > 1:
                raise InputError(
                    f"the name '{lorry_name}' is taken by another lorry. Choose another name", f"models.{name}"
                )
    _refuse_repeated(more.cars, loads.cars, "cars")
    for name in more.trains:
        _claim_names([name], vehicle_names, f"trains.{name}")
    _refuse_repeated(more.mixes, loads.mixes, "mixes")


def _claim_names(names: Sequence[str], taken: set[str], key: str) -> None:
    """Add the names to those that are `taken`, which are in lower case. Refuse one that is there already."""
    for name in names:
        if name.casefold() in taken:
            raise InputError(f"the name '{name}' is taken. Choose another name", key)
    taken.update(name.casefold() for name in names)


def _refuse_repeated(names: Iterable[str], taken: Collection[str], table_key: str) -> None:
    for name in names:
        if name in taken:
            raise InputError(f"the name '{name}' is taken. Choose another name", f"{table_key}.{name}")


def _refuse_unknown(names: Iterable[str], known: Collection[str], key: str) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"there is no '{name}'; {suggest(name, known)}", key)


def loads_of(code: DesignCode) -> Loads:
    """The lorries and trains of a design code. They are read once."""
    return _read_loads(type(code))


@cache
def _read_loads(code_class: type[DesignCode]) -> Loads:
    try:
        return Loads().with_more(read_table(Loads, dict(code_class().loads), ""))
    except InputError as error:
        raise InputError(f"its loads cannot be read: {error}", "code") from None


def built_in() -> Loads:
    """The lorries and trains of the Eurocode."""
    return loads_of(design_code(EUROCODE))
