"""The `[[load]]` and `[[combination]]` tables."""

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
    Two,
    Warming,
)
from ...geometry.regions import Box


def _as_profile(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [(0, value)]


def _by_height(profile: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    if len({z for z, _ in profile}) < len(profile):
        raise InputError("gives one height twice")
    return tuple(sorted(profile))


def _three_angles(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) not in (2, 3):
        raise InputError("must be the angles about x, about y and, if there is one, about z")
    return (*value, 0)[:3]


_Tilt = Annotated[Angle, Field(ge=-90, le=90)]
_InPlan = Annotated[tuple[Pair, Pair], Two]
_Profile = Annotated[
    tuple[Annotated[tuple[Length, Warming], Two], ...],
    Field(min_length=1),
    BeforeValidator(_as_profile),
    AfterValidator(_by_height),
]
# What may act at each kind of place.
_ACTIONS = {
    "link": ("force", "moment"),
    "pin": ("force",),
    "members": ("force", "moment", "per_length", "temperature"),
    "patch": ("force", "pressure"),
    "line": ("force", "per_length"),
    "box": ("force", "moment", "pressure", "per_length", "self_weight", "temperature", "stress"),
}
_Linear = Annotated[tuple[Stress, Stress], Two, OneForBoth]


class EdgeStress(Table):
    """What the edges of a level panel are loaded to. Two values are those at the least and greatest y, or x for yy."""

    xx: _Linear = (0.0, 0.0)
    yy: _Linear = (0.0, 0.0)
    xy: Stress = 0.0


class Load(Table):
    """A `[[load]]`. Loads with the same `case` act together."""

    case: Name
    box: Box | None = None
    plates: Names | None = None
    link: str | None = None
    pin: Annotated[Position, OrName] | None = None  # a hole's centre, or the name of one of the model's places
    tilt: Annotated[tuple[_Tilt, _Tilt, _Tilt], BeforeValidator(_three_angles)] = (0.0, 0.0, 0.0)
    contact: Annotated[Angle, Field(ge=20, le=180)] = 120.0  # the whole arc that the pin bears on
    members: Names | None = None
    at: Length | None = None
    between: Interval | None = None
    patch: _InPlan | None = None
    line: _InPlan | None = None
    shape: Literal["even", "sine"] = "even"  # of a line's load; a half sine has its peak in `per_length`
    force: Forces | None = None
    moment: Moments | None = None
    pressure: Stress | None = None
    per_length: LineForces | None = None
    self_weight: (
        Annotated[Number, BeforeValidator(lambda value: float(value) if isinstance(value, bool) else value)] | None
    ) = None
    temperature: _Profile | None = None
    stress: EdgeStress | None = None

    def idle_keys(self) -> tuple[str, ...]:
        return ("tilt", "contact") * (self.pin is None)

    @model_validator(mode="after")
    def _loads_something(self) -> Self:
        places = [key for key in _ACTIONS if getattr(self, key) is not None]
        actions = [key for key in _ACTIONS["box"] if getattr(self, key) is not None]
        if not actions:
            raise InputError(f"give one of {', '.join(_ACTIONS['box'])}")
        if len(places) > 1:
            raise InputError(f"cannot go with {places[0]}", places[1])
        if not places and not self.plates and set(actions) - {"self_weight", "temperature", "stress"}:
            raise InputError(f"say where the load acts, by plates or one of {', '.join(_ACTIONS)}", "box")
        if wrong := [key for key in actions if key not in _ACTIONS[(places or ["box"])[0]]]:
            raise InputError(f"cannot act on a {places[0]}, which takes {' or '.join(_ACTIONS[places[0]])}", wrong[0])
        for key in (key for key in ("at", "between") if getattr(self, key) is not None and not self.members):
            raise InputError("goes with members", key)
        if self.plates and (self.members or self.pin is not None):
            raise InputError(f"cannot go with {places[0]}", "plates")
        if self.shape != "even" and not self.line:
            raise InputError("goes with a line", "shape")
        if self.pin is None and (stray := sorted(self.model_fields_set & {"tilt", "contact"})):
            raise InputError("goes with a pin", stray[0])
        at_a_point = {key in ("force", "moment") for key in actions} | {False for _ in self.between or ()}
        if self.members and at_a_point != {self.at is not None}:
            raise InputError(
                "a force or a moment acts `at` a station; per_length and temperature act all along, or `between` two",
                "at",
            )
        if self.patch and any(first == second for first, second in zip(*self.patch, strict=True)):
            raise InputError("must be two opposite corners [x, y] of a rectangle", "patch")
        if self.line and self.line[0] == self.line[1]:
            raise InputError("must be two different points [x, y]", "line")
        return self


class Combination(Table):
    """A `[[combination]]`: a sum of load cases, or of earlier combinations, each times its factor."""

    name: Name
    factors: Annotated[dict[str, Number], Field(min_length=1)]
