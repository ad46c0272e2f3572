"""Quantities in a study: a bare number is in mm, N, MPa; a string carries its own unit."""

import math
import re
from dataclasses import dataclass
from functools import cache
from numbers import Real
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from .errors import InputError
from .spellings import Term, UnknownUnit, factors_of

# pint evaluates whole expressions and drops commas ("1,5 m" would be 15 m), so it never sees a number.
NUMBER = r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
_QUANTITY = re.compile(rf"((?>{NUMBER}))\s*+((?:[^\W\d]|[%‰°˚℃℉/(]|1/).{{0,60}})?")
# How a heading says that its column is a pure number.
PURE = ("-", "--", "\u2013", "\u2014", "\u2212", "1", "/")
# Nothing in a bridge is larger, in any unit, and the powers of larger numbers overflow.
LARGEST = 1e50
_MASSES = {"kilogram": "kgf", "metric_ton": "tf"}


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def convert(text: str, unit: str, noun: str) -> float:
    """A number with or without a unit of its own, such as "3.75 m", in `unit`. `noun` says what it must be."""
    match = _QUANTITY.fullmatch(text.replace("\u2212", "-").strip())
    if not match:
        hint = "; write decimals with a point and no thousands separator" if re.search(r"\d[,'\s]\d", text) else ""
        raise InputError(f"cannot read '{text}' as {noun}, such as \"12.5{' ' if unit else ''}{unit}\"{hint}")
    number, given = float(match[1]), match[2]
    if not given:
        return number
    # Twelve digits drop the rounding of the conversion, so that "0.51 m" is the same input as 510.
    return float(f"{number * unit_factor(given, unit, noun, text):.12g}")


def unit_factor(given: str, unit: str, noun: str, text: str = "") -> float:
    """How many of `unit` make one of `given`. `text` is what a message quotes, if that is more than `given`."""
    try:
        factors = [] if given in PURE else factors_of(given)
    except UnknownUnit:
        raise InputError(f"unknown unit '{given}'" + (f" in '{text}'" if text else "")) from None
    if unit == "K" and given == "°":
        return 1.0
    if unit in ("m/s", "km/h") and given == "kn":
        factors = [Term("knot", 1)]
    wanted = factors_of(unit) if unit else []
    # A pound is a force wherever a force is wanted.
    as_force = [Term("force_pound" if name == "pound" else name, power) for name, power in factors]
    for reading in (factors, as_force):
        if (ratio := _ratio(tuple(reading), tuple(wanted))) is not None:
            return ratio
    message = f"wrong unit: '{text or given}' is not {noun}" + (f" ({unit})" if unit else "")
    weighed = [Term(_MASSES.get(name, name), power) for name, power in factors]
    if _ratio(tuple(weighed), tuple(wanted)) is not None:
        message += "; kg and t are masses, and their weights are kgf and tf"
    raise InputError(message)


def is_pure(given: str) -> bool:
    """Whether a unit is that of a pure number, as those of a strain are."""
    try:
        unit_factor(given, "", "a number")
    except InputError:
        return False
    return True


@cache
def _ratio(given: tuple[Term, ...], wanted: tuple[Term, ...]) -> float | None:
    """None if they measure different things."""
    if given == wanted:
        return 1.0
    registry = _registry()
    ratio = registry.Quantity(1.0)
    for name, power in (*given, *(Term(name, -power) for name, power in wanted)):
        ratio = ratio * registry.Quantity(1.0, name) ** power
    # To pint an angle and an amount of memory have no dimension, but they do keep a root unit.
    ratio = ratio.to_root_units()
    return float(ratio.magnitude) if ratio.unitless else None


@dataclass(frozen=True)
class Quantity:
    """Reads a finite float in its `unit`."""

    unit: str
    noun: str

    def read(self, value: Any) -> float:
        unit, noun = self.unit, self.noun
        if isinstance(value, str):
            number = convert(value, unit, noun)
        elif isinstance(value, Real) and not isinstance(value, bool):
            number = float(value) if value < 1e300 and not value < -1e300 else math.inf
        else:
            raise InputError(f"must be {noun}, not {value!r}")
        if not math.isfinite(number):
            raise InputError(f"must be finite, not {value}")
        if abs(number) > LARGEST:
            raise InputError(f"is too large: {number:g} is beyond {LARGEST:g}")
        return number


def quantity(unit: str, noun: str) -> BeforeValidator:
    return BeforeValidator(Quantity(unit, noun).read)


def exactly(count: int, what: str) -> BeforeValidator:
    """For a list of so many values, which are `what`."""

    def counted(value: Any) -> Any:
        if isinstance(value, str | dict) or not hasattr(value, "__len__") or len(value) != count:
            raise InputError(f"must be {what}, not {value!r}")
        return tuple(value)

    return BeforeValidator(counted)


def _rising(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] == ends[1]:
        raise InputError("must be two different values")
    return min(ends), max(ends)


def not_nothing(value: float) -> float:
    if not value:
        raise InputError("cannot be 0")
    return value


def _not_zero(vector: tuple[float, float, float]) -> tuple[float, float, float]:
    if not any(vector):
        raise InputError("a direction cannot be [0, 0, 0]")
    return vector


Number = Annotated[float, quantity("", "a number")]
Factor = Annotated[Number, Field(gt=0)]
PartialFactor = Annotated[Number, Field(ge=1)]
Count = Annotated[int, Field(strict=True, ge=1)]
Flag = Annotated[bool, Field(strict=True)]
Length = Annotated[float, quantity("mm", "a length")]
Size = Annotated[Length, Field(gt=0)]
SizeOrZero = Annotated[Length, Field(ge=0)]
Angle = Annotated[float, quantity("deg", "an angle")]
Force = Annotated[float, quantity("N", "a force")]
Moment = Annotated[float, quantity("N*mm", "a moment")]
Stress = Annotated[float, quantity("MPa", "a stress")]
Strength = Annotated[Stress, Field(gt=0)]
Density = Annotated[float, quantity("kg/m^3", "a density"), Field(ge=0)]
Years = Annotated[float, quantity("year", "a time"), Field(gt=0)]
Speed = Annotated[float, quantity("km/h", "a speed"), Field(gt=0)]
Stiffness = Annotated[float, quantity("N/mm", "a stiffness"), Field(gt=0)]
RotationalStiffness = Annotated[float, quantity("N*mm/rad", "a moment per radian"), Field(gt=0)]

LineForce = Annotated[float, quantity("N/mm", "a force per length")]
Area = Annotated[float, quantity("mm^2", "an area"), Field(gt=0)]
SectionModulus = Annotated[float, quantity("mm^3", "a section modulus"), AfterValidator(not_nothing)]
WindSpeed = Annotated[float, quantity("m/s", "a speed"), Field(ge=0)]
Inertia = Annotated[float, quantity("mm^4", "a second moment of area"), Field(gt=0)]
Warming = Annotated[float, quantity("K", "a change of temperature")]
Expansion = Annotated[float, quantity("1/K", "an expansion per kelvin")]
Slope = Annotated[Number, Field(ge=-0.2, le=0.2)]

Two, _Three = exactly(2, "two values"), exactly(3, "three values [x, y, z]")
Pair = Annotated[tuple[Length, Length], Two]
Interval = Annotated[Pair, AfterValidator(_rising)]
LineForces = Annotated[tuple[LineForce, LineForce, LineForce], _Three]
Position = Annotated[tuple[Length, Length, Length], _Three]
Forces = Annotated[tuple[Force, Force, Force], _Three]
Moments = Annotated[tuple[Moment, Moment, Moment], _Three]
Direction = Annotated[tuple[Number, Number, Number], _Three, AfterValidator(_not_zero)]
