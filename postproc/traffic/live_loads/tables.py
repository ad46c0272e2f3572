"""The `[[live_load]]` table."""

from abc import abstractmethod
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Self, TypeAlias, get_args

from pydantic import BeforeValidator, Field, model_validator

from ....core import InputError, NotChecked, Table
from ....core.table import Name, Names, OneOrMany, by_kind
from ....core.units import Flag, Length, Number, Size, SizeOrZero, Two
from ...codes.eurocode.rail_traffic import Maintenance, RailModel, track_factor
from ...codes.eurocode.road_traffic import LANE, WHEEL_SPACING
from ..carriageways import Carriageways, between_kerbs
from ..plan_grid import PlanBox
from ..rail_loads import Rail
from ..road_loads import LM1, LM2
from .not_checked import OF_RAIL_LOADS, OF_ROAD_LOADS

# A load model that can find its own worst place on an influence surface.
StaticModel: TypeAlias = LM1 | LM2 | Rail


def _for_three_lanes(value: Any) -> Any:
    """One factor stands for the same factor in lanes 1, 2 and 3."""
    if isinstance(value, list | tuple):
        return value
    return [value, value, value]


_Adjustment = Annotated[Number, Field(gt=0, le=3)]
_Adjustments = Annotated[tuple[_Adjustment, _Adjustment, _Adjustment], BeforeValidator(_for_three_lanes)]
_AtLeastAMetre = Annotated[Length, Field(ge=1000)]


class LiveLoad(Table):
    """The keys that every kind of live load has.

    In its methods, `extent` is the rectangle in plan that just holds the roadway. All lengths are in mm.
    """

    name: Name
    effects: Names = ()
    plates: Names | None = None
    horizontal: Flag = True
    loaded_length: _AtLeastAMetre | None = None  # for braking and traction; the model's, if not given
    parts: ClassVar[tuple[str, ...]] = ("vertical",)  # of its vertical load
    not_placed: ClassVar[tuple[NotChecked, ...]]
    # The key that says where across the roadway the load may stand.
    strips_key: ClassVar[str]

    @abstractmethod
    def load_model(self, extent: PlanBox, surfacing: float) -> StaticModel:
        """The load model with its factors. A lorry's patches grow by `surfacing` on every side."""

    @abstractmethod
    def strips(self, extent: PlanBox) -> list[tuple[float, float]]:
        """The least and the greatest y of each strip that must lie on the roadway."""

    @abstractmethod
    def wheel_lines(self, extent: PlanBox) -> list[float]:
        """The y of its rails, or of its outermost wheels."""

    def _loaded_length(self, extent: PlanBox) -> float:
        return self.loaded_length or extent.end_x - extent.start_x


class _Road(LiveLoad):
    not_placed = OF_ROAD_LOADS
    strips_key = "carriageways"
    carriageways: Carriageways = ()

    def strips(self, extent: PlanBox) -> list[tuple[float, float]]:
        """The carriageways. If the study gives none, the whole roadway is one."""
        whole_width = (float(extent.low_y), float(extent.high_y))
        return between_kerbs(self.carriageways or [whole_width])

    def wheel_lines(self, extent: PlanBox) -> list[float]:
        from_kerb = (LANE - WHEEL_SPACING) / 2
        lines = []
        for low_kerb, high_kerb in self.strips(extent):
            lines += [low_kerb + from_kerb, high_kerb - from_kerb]
        return lines


class _LM1(_Road):
    parts = ("tandem", "udl")
    alpha_axles: _Adjustments = (1.0, 1.0, 1.0)
    alpha_udl: _Adjustments = (1.0, 1.0, 1.0)

    def load_model(self, extent: PlanBox, surfacing: float) -> LM1:
        return LM1(
            carriageways=self.strips(extent),
            loaded_length=self._loaded_length(extent),
            surfacing=surfacing,
            on_axles=self.alpha_axles,
            on_pressures=self.alpha_udl,
        )


class _LM2(_Road):
    parts = ("axle",)
    beta: _Adjustment = 1.0

    def load_model(self, extent: PlanBox, surfacing: float) -> LM2:
        return LM2(carriageways=self.strips(extent), surfacing=surfacing, factor=self.beta)


class _Rail(LiveLoad):
    not_placed = OF_RAIL_LOADS
    strips_key = "tracks"
    model: RailModel
    tracks: Annotated[tuple[Length, ...], OneOrMany, Field(min_length=1, max_length=8)]
    alpha: _Adjustment = 1.0
    dynamic: Annotated[Number, Field(ge=1, le=2)] | None = None
    determinant_length: _AtLeastAMetre | None = None
    maintenance: Maintenance = "standard"  # of the track: "standard" takes Φ3, and "careful" Φ2
    rail_spacing: Annotated[Length, Field(ge=100)] = 1500.0
    rail_patch: Annotated[tuple[Size, Size], Two] = (400.0, 200.0)
    rail_height: SizeOrZero = 0.0

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        has_both_or_neither = (self.dynamic is None) == (self.determinant_length is None)
        if self.model != "unloaded" and has_both_or_neither:
            raise InputError("give either the dynamic factor, or a determinant_length to find it from", "dynamic")
        if self.dynamic is not None and "maintenance" in self.model_fields_set:
            raise InputError("goes with a determinant_length; `dynamic` is the factor itself", "maintenance")
        if any(second - first < self.rail_spacing for first, second in pairwise(sorted(self.tracks))):
            raise InputError("lie on each other; they are the y of each track's middle, in mm", "tracks")
        return self

    def load_model(self, extent: PlanBox, surfacing: float) -> Rail:
        if self.determinant_length:
            dynamic = track_factor(self.determinant_length, self.maintenance)
        else:
            dynamic = self.dynamic or 1.0
        return Rail(
            model=self.model,
            tracks=self.tracks,
            loaded_length=self._loaded_length(extent),
            dynamic=dynamic,
            alpha=self.alpha,
            rail_spacing=self.rail_spacing,
            patch=self.rail_patch,
            rail_height=self.rail_height,
            maintenance=self.maintenance if self.determinant_length else None,
        )

    def strips(self, extent: PlanBox) -> list[tuple[float, float]]:
        """The strip that the wheels load under each rail."""
        _, patch_width = self.rail_patch
        return [(y - patch_width / 2, y + patch_width / 2) for y in self.wheel_lines(extent)]

    def wheel_lines(self, extent: PlanBox) -> list[float]:
        lines = []
        for middle_y in self.tracks:
            lines += [middle_y - self.rail_spacing / 2, middle_y + self.rail_spacing / 2]
        return lines


def _with_model(given: Any) -> Any:
    """All railway loads share one class, which is told its `kind` through the key `model`."""
    is_rail = isinstance(given, dict) and _KINDS.get(str(given.get("kind"))) is _Rail
    if is_rail:
        return given | {"model": given["kind"]}
    return given


_KINDS: dict[str, type[Table]] = {"LM1": _LM1, "LM2": _LM2, **dict.fromkeys(get_args(RailModel), _Rail)}
LiveLoadTable = Annotated[Any, by_kind(_KINDS), BeforeValidator(_with_model)]
