"""The `[[live_load]]` table."""

from abc import abstractmethod
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from ....core import InputError, NotChecked, Table
from ....core.table import Name, Names, OneOrMany, by_kind
from ....core.units import Flag, Length, Number, Size, SizeOrZero, Two
from ...codes.eurocode.rail_traffic import Maintenance, RailModel, track_factor
from ...codes.eurocode.road_traffic import LANE, WHEEL_SPACING
from ..rail_loads import Rail
from ..road_loads import LM1, LM2, Carriageways, between_kerbs
from .not_checked import OF_RAIL_LOADS, OF_ROAD_LOADS

_Adjustment = Annotated[Number, Field(gt=0, le=3)]
_Adjustments = Annotated[
    tuple[_Adjustment, _Adjustment, _Adjustment],
    BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value] * 3),
]
_Long = Annotated[Length, Field(ge=1000)]


class LiveLoad(Table):
    name: Name
    effects: Names = ()
    plates: Names | None = None
    horizontal: Flag = True
    loaded_length: _Long | None = None  # for braking and traction; the model's, if not given
    parts: ClassVar[tuple[str, ...]] = ("vertical",)  # of its vertical load
    not_placed: ClassVar[tuple[NotChecked, ...]]

    @abstractmethod
    def load_model(self, low: Any, high: Any, surfacing: float) -> LM1 | LM2 | Rail:
        """On a roadway between the corners `low` and `high` in plan."""

    @abstractmethod
    def strips(self, model: Any) -> dict[str, list[tuple[float, float]]]:
        """By key, the stretches of y that must lie on the roadway."""

    @abstractmethod
    def wheel_lines(self, model: Any) -> list[float]:
        """The y of its rails, or of its outermost wheels."""


class _Road(LiveLoad):
    not_placed = OF_ROAD_LOADS
    carriageways: Carriageways = ()

    def _between_kerbs(self, low: Any, high: Any) -> list[tuple[float, float]]:
        return between_kerbs(self.carriageways or [(float(low[1]), float(high[1]))])

    def strips(self, model: Any) -> dict[str, list[tuple[float, float]]]:
        return {"carriageways": model.carriageways}

    def wheel_lines(self, model: Any) -> list[float]:
        from_kerb = (LANE - WHEEL_SPACING) / 2
        return [y for low, high in model.carriageways for y in (low + from_kerb, high - from_kerb)]


class _LM1(_Road):
    parts = ("tandem", "udl")
    alpha_axles: _Adjustments = (1.0, 1.0, 1.0)
    alpha_udl: _Adjustments = (1.0, 1.0, 1.0)

    def load_model(self, low: Any, high: Any, surfacing: float) -> LM1:
        length = self.loaded_length or high[0] - low[0]
        return LM1(self._between_kerbs(low, high), length, surfacing, self.alpha_axles, self.alpha_udl)


class _LM2(_Road):
    parts = ("axle",)
    beta: _Adjustment = 1.0

    def load_model(self, low: Any, high: Any, surfacing: float) -> LM2:
        return LM2(self._between_kerbs(low, high), surfacing, self.beta)


class _Rail(LiveLoad):
    not_placed = OF_RAIL_LOADS
    model: RailModel
    tracks: Annotated[tuple[Length, ...], OneOrMany, Field(min_length=1, max_length=8)]
    alpha: _Adjustment = 1.0
    dynamic: Annotated[Number, Field(ge=1, le=2)] | None = None
    determinant_length: _Long | None = None
    maintenance: Maintenance = "standard"  # of the track: "standard" takes Φ3, and "careful" Φ2
    rail_spacing: Annotated[Length, Field(ge=100)] = 1500.0
    rail_patch: Annotated[tuple[Size, Size], Two] = (400.0, 200.0)
    rail_height: SizeOrZero = 0.0

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.model != "unloaded" and (self.dynamic is None) == (self.determinant_length is None):
            raise InputError("give either the dynamic factor, or a determinant_length to find it from", "dynamic")
        if self.dynamic is not None and "maintenance" in self.model_fields_set:
            raise InputError("goes with a determinant_length; `dynamic` is the factor itself", "maintenance")
        if any(second - first < self.rail_spacing for first, second in pairwise(sorted(self.tracks))):
            raise InputError("lie on each other; they are the y of each track's middle, in mm", "tracks")
        return self

    def load_model(self, low: Any, high: Any, surfacing: float) -> Rail:
        length = self.determinant_length
        return Rail(
            model=self.model,
            tracks=self.tracks,
            loaded_length=self.loaded_length or high[0] - low[0],
            dynamic=track_factor(length, self.maintenance) if length else self.dynamic or 1.0,
            alpha=self.alpha,
            rail_spacing=self.rail_spacing,
            patch=self.rail_patch,
            rail_height=self.rail_height,
            maintenance=self.maintenance if length else None,
        )

    def strips(self, model: Any) -> dict[str, list[tuple[float, float]]]:
        half = self.rail_patch[1] / 2
        return {"tracks": [(y - half, y + half) for y in self.wheel_lines(model)]}

    def wheel_lines(self, model: Any) -> list[float]:
        return [y + side * self.rail_spacing / 2 for y in self.tracks for side in (-1, 1)]


def _with_model(data: Any) -> Any:
    is_rail = isinstance(data, dict) and _KINDS.get(str(data.get("kind"))) is _Rail
    return data | {"model": data["kind"]} if is_rail else data


_KINDS: dict[str, type[Table]] = {"LM1": _LM1, "LM2": _LM2, **dict.fromkeys(get_args(RailModel), _Rail)}
LiveLoadTable = Annotated[Any, by_kind(_KINDS), BeforeValidator(_with_model)]
