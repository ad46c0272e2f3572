"""The `[[load]]` and `[[combination]]` tables."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ...core import InputError, Table
from ...core.table import Name, Names, OneForBoth, OrName
from ...core.units import (
    Angle,
    Forces,
    Interval,
    Length,
    LineForces,
    Moments,
    Number,
    Pair,
    Position,
    Stress,
    TemperatureChange,
    Two,
)
from ...geometry.regions import Box

# The keys that say where a load acts, each with the keys of the actions that it may have there.
_ACTIONS_BY_PLACE = {
    "link": ("force", "moment"),
    "pin": ("force",),
    "members": ("force", "moment", "per_length", "temperature"),
    "patch": ("force", "pressure"),
    "line": ("force", "per_length"),
    "box": ("force", "moment", "pressure", "per_length", "self_weight", "temperature", "stress"),
}
_ALL_ACTIONS = _ACTIONS_BY_PLACE["box"]
# These act on the whole model if the load names no place.
_ACTIONS_THAT_NEED_NO_PLACE = {"self_weight", "temperature", "stress"}
_KEYS_OF_A_PIN = ("tilt", "contact")


def _as_profile(value: Any) -> Any:
    """A single temperature stands for a profile that is the same at every height."""
    return value if isinstance(value, list | tuple) else [(0, value)]


def _sorted_by_height(profile: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    heights = {z for z, _ in profile}
    if len(heights) < len(profile):
        raise InputError("gives one height twice")
    return tuple(sorted(profile))


def _three_angles(angles: Any) -> Any:
    if not isinstance(angles, list | tuple) or len(angles) not in (2, 3):
        raise InputError("must be the angles about x, about y and, if there is one, about z")
    if len(angles) == 2:
        return (*angles, 0)
    return tuple(angles)


def _true_as_one(value: Any) -> Any:
    return float(value) if isinstance(value, bool) else value


_TiltAngle = Annotated[Angle, Field(ge=-90, le=90)]
_Tilt = Annotated[tuple[_TiltAngle, _TiltAngle, _TiltAngle], BeforeValidator(_three_angles)]
_TwoPointsInPlan = Annotated[tuple[Pair, Pair], Two]
_TemperatureProfile = Annotated[
    tuple[Annotated[tuple[Length, TemperatureChange], Two], ...],
    Field(min_length=1),
    BeforeValidator(_as_profile),
    AfterValidator(_sorted_by_height),
]
_LinearStress = Annotated[tuple[Stress, Stress], Two, OneForBoth]
_WeightFactor = Annotated[Number, BeforeValidator(_true_as_one)]


class EdgeStress(Table):
    """The stresses on the edges of a level panel. Two values are those at the least and greatest y, or x for yy."""

    xx: _LinearStress = (0.0, 0.0)
    yy: _LinearStress = (0.0, 0.0)
    xy: Stress = 0.0


class Load(Table):
    """A `[[load]]`. Loads with the same `case` act together."""

    case: Name
    box: Box | None = None
    plates: Names | None = None
    link: str | None = None
    pin: Annotated[Position, OrName] | None = None  # a hole's centre, or the name of one of the model's places
    tilt: _Tilt = (0.0, 0.0, 0.0)
    contact: Annotated[Angle, Field(ge=20, le=180)] = 120.0  # the whole arc that the pin bears on
    members: Names | None = None
    at: Length | None = None
    between: Interval | None = None
    patch: _TwoPointsInPlan | None = None
    line: _TwoPointsInPlan | None = None
    shape: Literal["even", "sine"] = "even"  # of a line's load; a half sine has its peak in `per_length`
    force: Forces | None = None
    moment: Moments | None = None
    pressure: Stress | None = None
    per_length: LineForces | None = None
    self_weight: _WeightFactor | None = None
    temperature: _TemperatureProfile | None = None
    stress: EdgeStress | None = None

    def idle_keys(self) -> tuple[str, ...]:
        """The keys whose defaults have no effect on this load."""
        return _KEYS_OF_A_PIN if self.pin is None else ()

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        places = self._given_keys(_ACTIONS_BY_PLACE)
        actions = self._given_keys(_ALL_ACTIONS)
        if not actions:
            raise InputError(f"give one of {', '.join(_ALL_ACTIONS)}")
        self._refuse_wrong_place(places, actions)
        self._refuse_stray_keys(places)
        if self.members:
            self._refuse_wrong_stations(actions)
        self._refuse_empty_outline()
        return self

    def _given_keys(self, keys: Iterable[str]) -> list[str]:
        """Those of the keys that have a value."""
        value_by_key = dict(self)
        return [key for key in keys if value_by_key[key] is not None]

    def _refuse_wrong_place(self, places: list[str], actions: list[str]) -> None:
        if len(places) > 1:
            raise InputError(f"cannot go with {places[0]}", places[1])
        if not places:
            needs_a_place = not _ACTIONS_THAT_NEED_NO_PLACE.issuperset(actions)
            if needs_a_place and not self.plates:
                raise InputError(f"say where the load acts, by plates or one of {', '.join(_ACTIONS_BY_PLACE)}", "box")
            return
        place = places[0]
        allowed_actions = _ACTIONS_BY_PLACE[place]
        for action in actions:
            if action not in allowed_actions:
                raise InputError(f"cannot act on a {place}, which takes {' or '.join(allowed_actions)}", action)

    def _refuse_stray_keys(self, places: list[str]) -> None:
        """Refuse a key that belongs to another kind of place."""
        station_keys = self._given_keys(("at", "between"))
        if station_keys and not self.members:
            raise InputError("goes with members", station_keys[0])
        if self.plates and (self.members or self.pin is not None):
            raise InputError(f"cannot go with {places[0]}", "plates")
        if self.shape != "even" and not self.line:
            raise InputError("goes with a line", "shape")
        pin_keys = self.model_fields_set.intersection(_KEYS_OF_A_PIN)
        if pin_keys and self.pin is None:
            raise InputError("goes with a pin", min(pin_keys))

    def _refuse_wrong_stations(self, actions: list[str]) -> None:
        acts_at_a_point = [action in ("force", "moment") for action in actions]
        is_point_load = self.at is not None and all(acts_at_a_point) and not self.between
        is_distributed_load = self.at is None and not any(acts_at_a_point)
        if not (is_point_load or is_distributed_load):
            raise InputError(
                "a force or a moment acts `at` a station; per_length and temperature act all along, or `between` two",
                "at",
            )

    def _refuse_empty_outline(self) -> None:
        if self.patch:
            (first_x, first_y), (second_x, second_y) = self.patch
            if first_x == second_x or first_y == second_y:
                raise InputError("must be two opposite corners [x, y] of a rectangle", "patch")
        if self.line and self.line[0] == self.line[1]:
            raise InputError("must be two different points [x, y]", "line")


class Combination(Table):
    """A `[[combination]]`: a sum of load cases, or of earlier combinations, each times its factor."""

    name: Name
    factors: Annotated[dict[str, Number], Field(min_length=1)]
