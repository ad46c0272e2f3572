"""The `[[load]]` and `[[combination]]` tables."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ...core import InputError, Table
from ...core.table import Name, Names, OneForBoth, OrName, ShortForm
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
        raise InputError("gives one height twice; each z may have only one temperature")
    return tuple(sorted(profile))


def _three_angles(angles: Any) -> Any:
    if not isinstance(angles, list | tuple) or len(angles) not in (2, 3):
        raise InputError("must be the angles about x and about y, and optionally a third angle about z")
    if len(angles) == 2:
        return (*angles, 0)
    return tuple(angles)


def _true_as_one(value: Any) -> Any:
    return float(value) if isinstance(value, bool) else value


_TiltAngle = Annotated[Angle, Field(ge=-90, le=90)]
_Tilt = Annotated[
    tuple[_TiltAngle, _TiltAngle, _TiltAngle], BeforeValidator(_three_angles), ShortForm("the first two angles alone")
]
_TwoPointsInPlan = Annotated[tuple[Pair, Pair], Two]
_TemperatureProfile = Annotated[
    tuple[Annotated[tuple[Length, TemperatureChange], Two], ...],
    Field(min_length=1),
    BeforeValidator(_as_profile),
    ShortForm("one value in K"),
    AfterValidator(_sorted_by_height),
]
_LinearStress = Annotated[tuple[Stress, Stress], Two, OneForBoth]
_WeightFactor = Annotated[Number, BeforeValidator(_true_as_one), ShortForm("true or false")]


class EdgeStress(Table):
    """A load's `stress`: the membrane stresses that act on the edges of a level panel."""

    xx: _LinearStress = (0.0, 0.0)
    """The normal stress along x on the plate and its stiffeners, positive in tension. Give one value, or the two values
    at the least and the greatest y.
    """
    yy: _LinearStress = (0.0, 0.0)
    """The normal stress along y on the plate alone, positive in tension. Give one value, or the two values at the least
    and the greatest x.
    """
    xy: Stress = 0.0
    """The shear stress on the plate alone. A positive stress acts along +y on the edge at the greatest x."""


class Load(Table):
    """`[[load]]`: one or more actions at one place. Loads with the same `case` act together."""

    case: Name
    """The name of the load case that this load belongs to."""
    box: Box | None = None
    """Two opposite corners [x, y, z] of the box whose contents are loaded. The box may be a plane, a line or a point.
    `self_weight`, `temperature` and `stress` act on the whole model if the load names no place.
    """
    plates: Names | None = None
    """The names of the plates or beams that are loaded, alone or within `box`, `patch` or `line`. In a name, `*` stands
    for any text.
    """
    link: str | None = None
    """The name of the `[[link]]` or `[[end]]` whose node is loaded. It takes `force` and `moment`."""
    pin: Annotated[Position, OrName] | None = None
    """The centre [x, y, z] of a round hole in which a pin bears, or the name of one of the model's places there. It
    takes `force`.
    """
    tilt: _Tilt = (0.0, 0.0, 0.0)
    """The angles by which a pin's `force` is rotated about the global x, y and z axes, in that order and by the
    right-hand rule. The third angle may be left out.
    """
    contact: Annotated[Angle, Field(ge=20, le=180)] = 120.0
    """The whole arc of the hole's edge that a pin bears on, with an elliptical distribution of pressure. The default is
    assumed.
    """
    members: Names | None = None
    """The names of the members of a whole bridge that are loaded. They take `force` and `moment` with `at`, or else
    `per_length` and `temperature`.
    """
    at: Length | None = None
    """The position along `members` at which `force` and `moment` act on the centroid. It is x on a girder, y on a cross
    girder, and z on a tower.
    """
    between: Interval | None = None
    """The two positions along `members` between which `per_length` and `temperature` act. Without it, they act on the
    whole length.
    """
    patch: _TwoPointsInPlan | None = None
    """Two opposite corners [x, y] of a loaded rectangle in plan, on the highest level plates or on `plates`. It takes
    `force` or `pressure`, and the mesh need not follow it.
    """
    line: _TwoPointsInPlan | None = None
    """The two ends [x, y] of a loaded line in plan, on the highest level plates or on `plates`. It takes `force` or
    `per_length`, and the mesh need not follow it.
    """
    shape: Literal["even", "sine"] = "even"
    """How the load is distributed along `line`. With "sine" it is a half sine wave, and `per_length` is
    its peak value.
    """
    force: Forces | None = None
    """The total force [Fx, Fy, Fz] in global axes, so a downward force has a negative Fz. In a box it is spread evenly
    over the faces, or over the edges if there is no face, or else over the nodes.
    """
    moment: Moments | None = None
    """The total moment [Mx, My, Mz] about the global axes, by the right-hand rule. In a box it is applied as forces
    that grow with the distance from its axis, as in beam theory.
    """
    pressure: Stress | None = None
    """The pressure on the selected faces. A positive pressure pushes on the top face, which is the face that looks up,
    or else towards +y, or else towards +x. On a `patch`, a positive pressure acts downwards.
    """
    per_length: LineForces | None = None
    """The force per length [x, y, z] in global axes, along edges, beams, members or a `line`."""
    self_weight: _WeightFactor | None = None
    """The factor on the self-weight, or true for a factor of 1. The weight acts along -z, with g = 9.81 m/s²."""
    temperature: _TemperatureProfile | None = None
    """The change of temperature, positive for warming. Give one value, or pairs [z, change] between which it varies
    linearly and beyond which it is constant. It does not vary through a plate's thickness.
    """
    stress: EdgeStress | None = None
    """The membrane stresses on the edges of a level panel, as for a buckling analysis."""

    def idle_keys(self) -> tuple[str, ...]:
        """The keys whose defaults have no effect on this load."""
        return _KEYS_OF_A_PIN if self.pin is None else ()

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        places = self._given_keys(_ACTIONS_BY_PLACE)
        actions = self._given_keys(_ALL_ACTIONS)
        if not actions:
            raise InputError(f"has no action; give one of {', '.join(_ALL_ACTIONS)}")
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
            raise InputError(
                f"cannot go with {places[0]}: a load acts at one place, so give two separate loads", places[1]
            )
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
            raise InputError("can be given only with `members`", station_keys[0])
        if self.plates and (self.members or self.pin is not None):
            raise InputError(f"cannot go with {places[0]}; remove `plates`", "plates")
        if self.shape != "even" and not self.line:
            raise InputError("can be given only with a `line`", "shape")
        pin_keys = self.model_fields_set.intersection(_KEYS_OF_A_PIN)
        if pin_keys and self.pin is None:
            raise InputError("can be given only with a `pin`", min(pin_keys))

    def _refuse_wrong_stations(self, actions: list[str]) -> None:
        acts_at_a_point = [action in ("force", "moment") for action in actions]
        is_point_load = self.at is not None and all(acts_at_a_point) and not self.between
        is_distributed_load = self.at is None and not any(acts_at_a_point)
        if not (is_point_load or is_distributed_load):
            raise InputError(
                "on members, `force` and `moment` need the station `at`; `per_length` and `temperature` take no "
                "`at`, and act on the whole length or `between` two stations",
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
    """`[[combination]]`: a sum of load cases or of earlier combinations, each multiplied by its factor."""

    name: Name
    """The name of the combination, under which it is reported as a load case is."""
    factors: Annotated[dict[str, Number], Field(min_length=1)]
    """The factor on each load case or earlier combination, by its name, such as `{ dead = 1.35, LM1 = 1.35 }`."""
