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
    """The keys that every kind of `[[live_load]]` has.

    In its methods, `extent` is the rectangle in plan that just holds the roadway. All lengths are in mm.
    """

    name: Name
    """The name of the live load. Each effect gets two load cases, "NAME max EFFECT" and "NAME min EFFECT"."""
    effects: Names = ()
    """The effects for which the load is placed at its worst position. Examples are "CUT.My", "CUT" for all six forces,
    "CUT.corners" for the corner stresses, "PROBE" and "PROBE.uz". If it is left out, every cut and every probe is
    taken.
    """
    plates: Names | None = None
    """The names of the plates that the load stands on. If it is left out, they are the highest level plates."""
    horizontal: Flag = True
    """If true, the braking, traction and nosing forces of the load model are included."""
    loaded_length: _AtLeastAMetre | None = None
    """The length from which the braking and traction forces are found, and over which they are spread. If it is left
    out, it is the length of the model.
    """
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
    """The keys that both kinds of road `[[live_load]]` have."""

    not_placed = OF_ROAD_LOADS
    strips_key = "carriageways"
    carriageways: Carriageways = ()
    """The y of the two kerbs of a carriageway, as [y, y], or a list of such pairs. If it is left out, the whole width
    of the roadway is one carriageway.
    """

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
    """`[[live_load]]` of kind "LM1": Load Model 1 of EN 1991-2, with tandems and a distributed load."""

    parts = ("tandem", "udl")
    alpha_axles: _Adjustments = (1.0, 1.0, 1.0)
    """The adjustment factors αQ on the tandems. Give one factor for all lanes, or three for lanes 1, 2 and 3."""
    alpha_udl: _Adjustments = (1.0, 1.0, 1.0)
    """The adjustment factors αq on the distributed load. Give one factor for all lanes, or three for lanes 1, 2 and 3.
    The third factor also applies to further lanes and to the remaining area.
    """

    def load_model(self, extent: PlanBox, surfacing: float) -> LM1:
        return LM1(
            carriageways=self.strips(extent),
            loaded_length=self._loaded_length(extent),
            surfacing=surfacing,
            on_axles=self.alpha_axles,
            on_pressures=self.alpha_udl,
        )


class _LM2(_Road):
    """`[[live_load]]` of kind "LM2": Load Model 2 of EN 1991-2, which is a single axle or one of its wheels."""

    parts = ("axle",)
    beta: _Adjustment = 1.0
    """The adjustment factor βQ on the axle load."""

    def load_model(self, extent: PlanBox, surfacing: float) -> LM2:
        return LM2(carriageways=self.strips(extent), surfacing=surfacing, factor=self.beta)


class _Rail(LiveLoad):
    """`[[live_load]]` of kind "LM71", "SW/0", "SW/2" or "unloaded": a railway load model of EN 1991-2."""

    not_placed = OF_RAIL_LOADS
    strips_key = "tracks"
    model: RailModel
    """The railway load model. It is set from `kind`, so leave it out."""
    tracks: Annotated[tuple[Length, ...], OneOrMany, Field(min_length=1, max_length=8)]
    """The y of the centre line of each track."""
    alpha: _Adjustment = 1.0
    """The classification factor α on LM71 and SW/0."""
    dynamic: Annotated[Number, Field(ge=1, le=2)] | None = None
    """The dynamic factor Φ. Give either `dynamic` or `determinant_length`. The unloaded train needs neither."""
    determinant_length: _AtLeastAMetre | None = None
    """The determinant length LΦ, from which the dynamic factor Φ is found."""
    maintenance: Maintenance = "standard"
    """The maintenance of the track, with a `determinant_length`. "standard" gives the factor Φ3, and "careful" gives
    Φ2.
    """
    rail_spacing: Annotated[Length, Field(ge=100)] = 1500.0
    """The distance between the centres of the two rails of a track."""
    rail_patch: Annotated[tuple[Size, Size], Two] = (400.0, 200.0)
    """The area of the deck that one wheel loads, as [length along the track, width]."""
    rail_height: SizeOrZero = 0.0
    """The height above the loaded plates at which the nosing force acts."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        has_both_or_neither = (self.dynamic is None) == (self.determinant_length is None)
        if self.model != "unloaded" and has_both_or_neither:
            raise InputError(
                "give either the dynamic factor as `dynamic`, or a `determinant_length` to find it from, but not both",
                "dynamic",
            )
        if self.dynamic is not None and "maintenance" in self.model_fields_set:
            raise InputError(
                "applies only with a `determinant_length`. Leave it out, because `dynamic` is already the factor Φ",
                "maintenance",
            )
        if any(second - first < self.rail_spacing for first, second in pairwise(sorted(self.tracks))):
            raise InputError(
                f"overlap each other, because they are less than {self.rail_spacing:g} mm apart. Give the y of each "
                "track's centre line, in mm",
                "tracks",
            )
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
