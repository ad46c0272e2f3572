"""The types of the quantities in a study. A bare number is in mm, N, MPa or degrees. A text carries its own unit."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from numbers import Real
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from .errors import InputError
from .spellings import UnknownUnit, terms_of
from .unit_names import Term

# The pattern of a number, such as "-1.5e3". We read numbers ourselves, because pint evaluates whole expressions and
# drops commas: "1,5 m" would be 15 m.
NUMBER = r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
# The ways in which a heading says that its column holds pure numbers: a dash of any length, a 1 or a slash.
PURE = ("-", "--", "\u2013", "\u2014", "\u2212", "1", "/")
# Nothing in a bridge is larger, in any unit, and the powers of larger numbers overflow.
LARGEST = 1e50
# The minus sign of typeset text. It is read as a hyphen.
MINUS_SIGN = "\u2212"

# A number with or without a unit. A unit begins with a letter, with a sign such as % or °, or with "1/".
_NUMBER_AND_UNIT = re.compile(rf"(?P<number>(?>{NUMBER}))\s*+(?P<unit>(?:[^\W\d]|[%‰°˚℃℉/(]|1/).{{0,60}})?")
# Digits with a comma, an apostrophe or a space between them, as in "1,5" or "3 750".
_SEPARATED_DIGITS = re.compile(r"\d[,'\s]\d")
# A number beyond this counts as infinite. Python's whole numbers can be too large to become a float.
_NEARLY_INFINITE = 1e300
_POUND_AS_FORCE = {"pound": "force_pound"}
_MASSES_AS_WEIGHTS = {"kilogram": "kgf", "metric_ton": "tf"}


def convert(text: str, unit: str, noun: str) -> float:
    """Read a number with or without a unit of its own, such as "3.75 m".

    Args:
        text: What the user has written.
        unit: The unit of the result, and of a number that has none. It is empty for a pure number.
        noun: What the quantity is, for messages, such as "a length".
    """
    match = _NUMBER_AND_UNIT.fullmatch(text.replace(MINUS_SIGN, "-").strip())
    if not match:
        example = f"12.5 {unit}" if unit else "12.5"
        message = f"cannot read '{text}' as {noun}, such as \"{example}\""
        if _SEPARATED_DIGITS.search(text):
            message += "; write decimals with a point and no thousands separator"
        raise InputError(message)
    number = float(match["number"])
    if not match["unit"]:
        return number
    return without_conversion_error(number * unit_factor(match["unit"], unit, noun, text))


def without_conversion_error(number: float) -> float:
    """Round a converted number to twelve digits, so that "0.51 m" is exactly the same input as 510."""
    return float(f"{number:.12g}")


def unit_factor(given: str, unit: str, noun: str, text: str = "") -> float:
    """The factor that converts a number from the unit `given` to `unit`. From "m" to "mm" it is 1000.

    Args:
        given: The unit that the user has written.
        unit: The unit that is wanted. It is empty for a pure number.
        noun: What the quantity is, for messages, such as "a length".
        text: What a message quotes, if that is more than `given`.

    Raises:
        InputError: The given unit is unknown, or is that of another kind of quantity.
    """
    given_terms = _given_terms(given, text)
    # Two spellings mean something else for one kind of quantity: a degree of temperature, and a knot.
    if unit == "K" and given == "°":
        return 1.0
    if unit in ("m/s", "km/h") and given == "kn":
        given_terms = (Term("knot", 1),)
    wanted_terms = tuple(terms_of(unit)) if unit else ()

    factor = _ratio_of_units(given_terms, wanted_terms)
    if factor is None:
        # A pound is a force wherever a force is wanted.
        factor = _ratio_of_units(_renamed(given_terms, _POUND_AS_FORCE), wanted_terms)
    if factor is not None:
        return factor

    message = f"wrong unit: '{text or given}' is not {noun}"
    if unit:
        message += f" ({unit})"
    if _ratio_of_units(_renamed(given_terms, _MASSES_AS_WEIGHTS), wanted_terms) is not None:
        message += "; kg and t are masses, and their weights are kgf and tf"
    raise InputError(message)


def is_pure(given: str) -> bool:
    """Whether a unit is that of a pure number, as "%", "µε" and "mm/m" are."""
    try:
        unit_factor(given, "", "a number")
    except InputError:
        return False
    return True


def _given_terms(given: str, quoted_text: str) -> tuple[Term, ...]:
    if given in PURE:
        return ()
    try:
        return tuple(terms_of(given))
    except UnknownUnit:
        message = f"unknown unit '{given}'"
        if quoted_text:
            message += f" in '{quoted_text}'"
        raise InputError(message) from None


def _renamed(terms: Sequence[Term], new_names: dict[str, str]) -> tuple[Term, ...]:
    return tuple(Term(new_names.get(term.name, term.name), term.power) for term in terms)


@cache
def _ratio_of_units(given: tuple[Term, ...], wanted: tuple[Term, ...]) -> float | None:
    """The given unit over the wanted one. It is None if they measure different things."""
    if given == wanted:
        return 1.0
    registry = _pint_registry()
    ratio = registry.Quantity(1.0)
    for term in given:
        ratio = ratio * registry.Quantity(1.0, term.name) ** term.power
    for term in wanted:
        ratio = ratio * registry.Quantity(1.0, term.name) ** -term.power
    # To pint an angle and an amount of memory have no dimension, but they do keep a root unit.
    ratio = ratio.to_root_units()
    if not ratio.unitless:
        return None
    return float(ratio.magnitude)


@cache
def _pint_registry() -> Any:
    import pint  # It is slow to import, and a study of bare numbers does not need it.

    return pint.UnitRegistry()


@dataclass(frozen=True)
class Quantity:
    """A kind of quantity, and how a study's value of that kind is read.

    Attributes:
        unit: The unit of a bare number, and of the result. It is empty for a pure number.
        noun: What the quantity is, for messages, such as "a length".
    """

    unit: str
    noun: str

    def read(self, value: Any) -> float:
        """A number, or a text such as "3.75 m", as a finite float in this quantity's unit."""
        if isinstance(value, str):
            number = convert(value, self.unit, self.noun)
        elif isinstance(value, Real) and not isinstance(value, bool):
            number = _as_float(value)
        else:
            raise InputError(f"must be {self.noun}, not {value!r}")
        if not math.isfinite(number):
            raise InputError(f"must be finite, not {value}")
        if abs(number) > LARGEST:
            raise InputError(f"is too large: {number:g} is beyond {LARGEST:g}")
        return number


def _as_float(number: Any) -> float:
    if -_NEARLY_INFINITE <= number < _NEARLY_INFINITE:
        return float(number)
    return math.inf


def quantity(unit: str, noun: str) -> BeforeValidator:
    """A validator that reads a number, or a text with a unit, in `unit`. `noun` is for messages: "a length"."""
    return BeforeValidator(Quantity(unit, noun).read)


def exactly(count: int, what: str) -> BeforeValidator:
    """A validator for a list of exactly `count` values. `what` describes the list in messages: "two values"."""

    def check_length(value: Any) -> Any:
        is_list = hasattr(value, "__len__") and not isinstance(value, str | dict)
        if not is_list or len(value) != count:
            raise InputError(f"must be {what}, not {value!r}")
        return tuple(value)

    return BeforeValidator(check_length)


def not_zero(value: float) -> float:
    """Return the value, but refuse 0. This is for an `AfterValidator`."""
    if value == 0:
        raise InputError("cannot be 0")
    return value


def _in_rising_order(ends: tuple[float, float]) -> tuple[float, float]:
    first, second = ends
    if first == second:
        raise InputError("must be two different values")
    return min(first, second), max(first, second)


def _non_zero_vector(vector: tuple[float, float, float]) -> tuple[float, float, float]:
    if not any(vector):
        raise InputError("a direction cannot be [0, 0, 0]")
    return vector


# Pure numbers.
Number = Annotated[float, quantity("", "a number")]
Factor = Annotated[Number, Field(gt=0)]
PartialFactor = Annotated[Number, Field(ge=1)]
Slope = Annotated[Number, Field(ge=-0.2, le=0.2)]
Count = Annotated[int, Field(strict=True, ge=1)]
Flag = Annotated[bool, Field(strict=True)]

# Geometry.
Length = Annotated[float, quantity("mm", "a length")]
"""The type of a length in mm, of either sign. A study may write `3750` or `"3.75 m"`."""
Size = Annotated[Length, Field(gt=0)]
"""The type of a length in mm that must be greater than 0, such as a thickness."""
SizeOrZero = Annotated[Length, Field(ge=0)]
"""The type of a length in mm that may be 0 but not negative, such as a gap."""
Angle = Annotated[float, quantity("deg", "an angle")]
Area = Annotated[float, quantity("mm^2", "an area"), Field(gt=0)]
SectionModulus = Annotated[float, quantity("mm^3", "a section modulus"), AfterValidator(not_zero)]
Inertia = Annotated[float, quantity("mm^4", "a second moment of area"), Field(gt=0)]

# Forces, stresses and stiffnesses.
Force = Annotated[float, quantity("N", "a force")]
"""The type of a force in N, of either sign. A study may write `120000` or `"120 kN"`."""
LineForce = Annotated[float, quantity("N/mm", "a force per length")]
Moment = Annotated[float, quantity("N*mm", "a moment")]
Stress = Annotated[float, quantity("MPa", "a stress")]
"""The type of a stress in MPa, of either sign. A study may write `0.01` or `"10 kPa"`."""
Strength = Annotated[Stress, Field(gt=0)]
Stiffness = Annotated[float, quantity("N/mm", "a stiffness"), Field(gt=0)]
RotationalStiffness = Annotated[float, quantity("N*mm/rad", "a moment per radian"), Field(gt=0)]

# Mass, time and temperature.
Density = Annotated[float, quantity("kg/m^3", "a density"), Field(ge=0)]
Years = Annotated[float, quantity("year", "a time"), Field(gt=0)]
Speed = Annotated[float, quantity("km/h", "a speed"), Field(gt=0)]
WindSpeed = Annotated[float, quantity("m/s", "a speed"), Field(ge=0)]
TemperatureChange = Annotated[float, quantity("K", "a change of temperature")]
Expansion = Annotated[float, quantity("1/K", "an expansion per kelvin")]

# Lists of two values.
Two = exactly(2, "two values")
Pair = Annotated[tuple[Length, Length], Two]
Interval = Annotated[Pair, AfterValidator(_in_rising_order)]

# Vectors [x, y, z].
_Three = exactly(3, "three values [x, y, z]")
Position = Annotated[tuple[Length, Length, Length], _Three]
Direction = Annotated[tuple[Number, Number, Number], _Three, AfterValidator(_non_zero_vector)]
Forces = Annotated[tuple[Force, Force, Force], _Three]
LineForces = Annotated[tuple[LineForce, LineForce, LineForce], _Three]
Moments = Annotated[tuple[Moment, Moment, Moment], _Three]
