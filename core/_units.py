"""Quantities in a study: a bare number is in mm, N, MPa; a string carries its own unit."""

import math
import re
from dataclasses import dataclass
from functools import cache
from numbers import Real
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from ._errors import InputError

# pint evaluates whole expressions and drops commas ("1,5 m" would be 15 m), so it sees the unit alone.
NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_FACTOR = r"(?:[^\W\d_]|[%°])+(?:(?:\^|\*\*)?-?\d)?"
_QUANTITY = re.compile(rf"\s*({NUMBER})\s*({_FACTOR}(?:\s*[*/· ]\s*{_FACTOR})*)?\s*")


@cache
def _registry() -> Any:
    import pint

    registry = pint.UnitRegistry()
    # Left alone, pint reads Nm as a yarn count.
    for prefix in ("", "k", "M"):
        registry.define(f"{prefix}Nm_ = {prefix}N * m")
        registry.define(f"{prefix}Nmm_ = {prefix}N * mm")
    return registry


def convert(text: str, unit: str, noun: str) -> float:
    spaced = re.sub(r"(?<=N)[-.](?=mm?\b)", " ", text)  # kN-m and kN.m, as other programs write them
    match = _QUANTITY.fullmatch(spaced.replace("\u2212", "-").replace("\u00a0", " ").replace("\u202f", " "))
    if not match:
        hint = "; write decimals with a point and no thousands separator" if re.search(r"\d[,' ]\d", text) else ""
        raise InputError(f"cannot read '{text}' as {noun}, such as \"12.5{' ' if unit else ''}{unit}\"{hint}")
    number, given = float(match[1]), match[2]
    if not given:
        return number
    # A temperature here is always a change, which pint would otherwise count from absolute zero.
    spelt = re.sub(r"^(?:°C?|degC|C)$", "K", given) if unit == "K" else given
    spelt = "delta_degF" if spelt in ("°F", "degF") else re.sub(r"(?<=[a-zA-Z])(-?\d)", r"^\1", spelt)
    spelt = re.sub(r"\b([kM]?Nmm?)\b", r"\1_", spelt)
    try:
        quantity = _registry().Quantity(number, spelt)
    except Exception as error:  # pint's parser raises many unrelated types
        raise InputError(f"unknown unit '{given}' in '{text}'") from error
    # To pint an angle is a pure number, and a ratio is an angle.
    is_angle = "radian" in str(quantity.to_root_units().units)
    if not quantity.is_compatible_with(unit or "dimensionless") or is_angle != ("deg" in unit or "rad" in unit):
        raise InputError(f"wrong unit: '{text}' is not {noun}" + (f" ({unit})" if unit else ""))
    # Twelve digits drop the rounding of the conversion, so that "0.51 m" is the same input as 510.
    return float(f"{quantity.to(unit or 'dimensionless').magnitude:.12g}")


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
Slope = Annotated[Number, Field(ge=-0.2, le=0.2)]

Two, _Three = exactly(2, "two values"), exactly(3, "three values [x, y, z]")
Pair = Annotated[tuple[Length, Length], Two]
Interval = Annotated[Pair, AfterValidator(_rising)]
LineForces = Annotated[tuple[LineForce, LineForce, LineForce], _Three]
Position = Annotated[tuple[Length, Length, Length], _Three]
Forces = Annotated[tuple[Force, Force, Force], _Three]
Moments = Annotated[tuple[Moment, Moment, Moment], _Three]
Direction = Annotated[tuple[Number, Number, Number], _Three, AfterValidator(_not_zero)]
