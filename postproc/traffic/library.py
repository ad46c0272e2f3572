"""The load files: those of the design code, and any of the user's in the same form."""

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


def _in_millimetres(spacing: float) -> float:
    if spacing < 100:
        raise InputError(f'{spacing:g} mm is too close for two axles; for metres write "{spacing:g} m"')
    return spacing


def _whole(shares: tuple[float, ...]) -> tuple[float, ...]:
    if abs(sum(shares) - 1) > 1e-6:
        raise InputError(f"the shares must add up to 1, not {sum(shares):g}")
    return shares


Spacing = Annotated[Length, AfterValidator(_in_millimetres)]
Share = Annotated[Number, Field(ge=0, le=1)]
Shares = Annotated[tuple[Share, ...], AfterValidator(_whole)]
_Loads = Annotated[tuple[Annotated[Number, Field(ge=0, le=5000)], ...], Field(min_length=1)]
PerDay = Annotated[dict[str, Factor], Field(min_length=1)]


class _Wheel(Table):
    length: Size
    width: Size
    centres: Annotated[tuple[Length, ...], Field(min_length=1)] = (0.0,)


class _Lorry(Table):
    name: Name
    loads_kn: _Loads
    spacings: tuple[Spacing, ...] = ()
    wheels: tuple[str, ...]
    pressure: Annotated[Stress, Field(ge=0, le=0.1)] = 0.0

    @model_validator(mode="after")
    def _adds_up(self) -> Self:
        if len(self.spacings) != len(self.loads_kn) - 1:
            raise InputError(f"must be {len(self.loads_kn) - 1}, one between each two axles", "spacings")
        if len(self.wheels) != len(self.loads_kn):
            raise InputError(f"must be {len(self.loads_kn)}, one for each axle", "wheels")
        return self


class _Second(Table):
    share: Share
    distance: Size  # centre to centre


class _RoadModel(Table):
    clause: str = "the user's own"
    use: Literal["unlimited_life", "damage"]
    track: Size = 2000.0
    lorries: Annotated[tuple[_Lorry, ...], Field(min_length=1)]
    mixes: dict[str, Shares] = {}
    second: _Second | None = None
    together: Flag = False

    @model_validator(mode="after")
    def _mixes_fit(self) -> Self:
        for name in (name for name, shares in self.mixes.items() if len(shares) != len(self.lorries)):
            raise InputError(f"must have a share for each of the {len(self.lorries)} lorries", f"mixes.{name}")
        if self.use == "damage" and (self.together or any(lorry.pressure for lorry in self.lorries)):
            raise InputError("a model with a pressure, or with lanes loaded together, has no history to count", "use")
        return self


class _Car(Table):
    loads_kn: _Loads
    spacings: tuple[SizeOrZero, ...]  # from the front buffer over each axle to the rear buffer

    @model_validator(mode="after")
    def _adds_up(self) -> Self:
        if len(self.spacings) != len(self.loads_kn) + 1:
            raise InputError(f"must be {len(self.loads_kn) + 1}: from buffer to buffer, over each axle", "spacings")
        if min(self.spacings[1:-1], default=sum(self.spacings)) < 100:
            raise InputError('are too close; for metres write "2.2 m"', "spacings")
        return self


class _Train(Table):
    clause: str = "the user's own"
    speed: Speed
    cars: Annotated[tuple[tuple[str, Annotated[Count, Field(le=1000)]], ...], Field(min_length=1)]


class Loads(Table):
    wheels: dict[str, _Wheel] = {}
    models: dict[str, _RoadModel] = {}
    cars: dict[str, _Car] = {}
    trains: dict[str, _Train] = {}
    mixes: dict[str, PerDay] = {}  # trains a day on one track

    def with_more(self, more: "Loads") -> "Loads":
        """Refuses a name that is taken, and one that leads nowhere."""
        taken = {name.casefold() for name in self.names}
        for key, own in more:
            for name in own:
                names = [name, *(lorry.name for lorry in getattr(own[name], "lorries", ()) if lorry.name != name)]
                clash = [word for word in names if word.casefold() in taken] if key in ("models", "trains") else []
                lorries = [lorry.name for lorry in getattr(own[name], "lorries", ())]
                clash += [word for word in lorries if lorries.count(word) > 1]
                if name in getattr(self, key) or clash:
                    raise InputError(f"the name '{(clash or [name])[0]}' is taken", f"{key}.{name}")
                taken |= {word.casefold() for word in names if key in ("models", "trains")}
        merged = Loads.model_construct(**{key: getattr(self, key) | own for key, own in more})
        wanted = [
            *(
                (f"models.{n}", w, merged.wheels)
                for n, m in more.models.items()
                for one in m.lorries
                for w in one.wheels
            ),
            *((f"trains.{name}", car, merged.cars) for name, own in more.trains.items() for car, _ in own.cars),
            *((f"mixes.{name}", train, merged.trains) for name, own in more.mixes.items() for train in own),
        ]
        for key, name, known in (item for item in wanted if item[1] not in item[2]):
            raise InputError(f"there is no '{name}'; {suggest(name, known)}", key)
        return merged

    @property
    def names(self) -> list[str]:
        """Of every model, lorry and train."""
        lorries = (lorry.name for model in self.models.values() for lorry in model.lorries)
        return list(dict.fromkeys([*self.models, *lorries, *self.trains]))

    def wheel(self, name: str) -> Wheel:
        return Wheel(**dict(self.wheels[name]))

    def road_model(self, name: str, mix: str | tuple[float, ...] | None = None, second: bool = False) -> LoadModel:
        """With no `mix` named, the model's first is taken."""
        model, vehicles = self.models[name], []
        for lorry in model.lorries:
            rows = zip(accumulate(lorry.spacings, initial=0.0), lorry.loads_kn, lorry.wheels, strict=True)
            axles = tuple(Axle(behind, 1000.0 * load, self.wheel(wheel)) for behind, load, wheel in rows)
            vehicles.append(Vehicle(lorry.name, axles, model.track, pressure=lorry.pressure))
        shares = next(iter(model.mixes.values()), ())
        if shares and isinstance(mix, str):
            if mix not in model.mixes:
                raise InputError(f"{name} has no mix '{mix}'; {suggest(mix, model.mixes)}")
            shares = model.mixes[mix]
        elif shares and isinstance(mix, tuple) and len(shares := mix) != len(vehicles):
            raise InputError(f"must have a share for each of {name}'s {len(vehicles)} lorries")
        # The second vehicle counts only where it makes the effect worse, so the first also crosses alone.
        if second and model.second and not shares:
            vehicles += [vehicle.followed(model.second.share, model.second.distance) for vehicle in vehicles]
        return LoadModel(name, model.clause, model.use, tuple(vehicles), shares, model.together)

    def train(self, name: str, wheel: Wheel, track: float) -> Vehicle:
        """Each of its wheels loads one patch, on rails `track` apart."""
        cars = [self.cars[car] for car, count in self.trains[name].cars for _ in range(count)]
        fronts = accumulate((sum(car.spacings) for car in cars), initial=-cars[0].spacings[0])
        axles = tuple(
            Axle(front + behind, 1000.0 * load, wheel)
            for front, car in zip(fronts, cars, strict=False)
            for behind, load in zip(accumulate(car.spacings), car.loads_kn, strict=False)
        )
        return Vehicle(name, axles, track, self.trains[name].speed)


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
