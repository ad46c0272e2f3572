"""Numbers, units and points as the report and the console show them."""

import math
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from ...core.arrays import Floats, Point

_NARROW_SPACE = "\u202f"
_NO_BREAK_SPACE = "\u00a0"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# A number is written with a power of ten if its size is outside these bounds.
_SMALLEST_PLAIN = 1e-4
_LARGEST_PLAIN = 1e7
_NUMBER = r"(-?\d+(?:\.\d+)?)"
# A point as a study writes it, after a word that announces a point. One with two numbers lies in a cross-section.
_POINT_IN_TEXT = re.compile(rf"\b(at|from|round|around|about|near) \[(?:{_NUMBER}, )?{_NUMBER}, {_NUMBER}\]")
# A number as Python writes it with an exponent, such as 4e+08, or a number of millions, such as 5e6.
_EXPONENT_IN_TEXT = re.compile(r"(?P<division>/ )?(?<![\w.])(?P<number>\d(?:\.\d+)?e(?:[-+]\d\d|6))(?![\w^])")

# The headings of three columns that hold a point.
POINT_HEADINGS = ("x, mm", "y, mm", "z, mm")


class ShownUnit(NamedTuple):
    """A unit of the report's tables, with its size in the unit of results.json."""

    name: str
    size: float


# For a unit of the results: each larger unit, after the least value that is shown in it. The largest comes first.
_LARGER_UNITS = {
    "mm²": [(1e5, ShownUnit("m²", 1e6))],
    "mm³": [(1e7, ShownUnit("m³", 1e9))],
    "mm⁴": [(1e10, ShownUnit("m⁴", 1e12)), (1e7, ShownUnit("cm⁴", 1e4))],
    "mm⁶": [(1e14, ShownUnit("m⁶", 1e18)), (1e7, ShownUnit("cm⁶", 1e6))],
    "N": [(1e4, ShownUnit("kN", 1e3))],
    "N mm": [(1e6, ShownUnit("kNm", 1e6))],
    "kN": [(1e7, ShownUnit("MN", 1e3))],
    "kNm": [(1e7, ShownUnit("MNm", 1e3))],
    "kg": [(1e4, ShownUnit("t", 1e3))],
}


def unit_for(values: Iterable[float], unit: str) -> ShownUnit:
    """The unit in which some values are easiest to read, such as m⁴ for 3.94e11 mm⁴."""
    largest = max((abs(value) for value in values), default=0.0)
    for least_value, larger_unit in _LARGER_UNITS.get(unit, ()):
        if largest >= least_value:
            return larger_unit
    return ShownUnit(unit, 1.0)


def in_readable_unit(value: float, unit: str) -> tuple[float, str]:
    """A value and its unit, changed to the unit in which it is easiest to read."""
    shown_unit = unit_for([value], unit)
    return value / shown_unit.size, shown_unit.name


def shown(value: Any) -> str:
    """The text of a table's cell.

    A number has four significant figures, or every digit before the point if those are more. A very large or a very
    small number has three figures and a power of ten. A text is returned as it is.
    """
    if isinstance(value, str):
        return value
    size = abs(value)
    if math.isinf(size):
        return "∞" if value > 0 else "-∞"
    if size >= _LARGEST_PLAIN or 0 < size < _SMALLEST_PLAIN:
        mantissa, exponent = f"{value:.2e}".split("e")
        power = str(int(exponent)).translate(_SUPERSCRIPTS)
        return f"{float(mantissa):g}{_NARROW_SPACE}×{_NARROW_SPACE}10{power}"
    if size >= 9999.5:
        return f"{value:,.0f}".replace(",", _NARROW_SPACE)
    if 1 + 1e-9 < value < 1.0005:
        # This may be a utilisation that fails, so it gets the digits that tell it from 1.
        return f"{value:.{math.ceil(-math.log10(value - 1))}f}"
    # Adding 0 turns -0.0 into 0.0, and a boolean into a number.
    return f"{value + 0:.4g}"


def shown_utilisation(utilisation: float) -> str:
    """A utilisation to three decimals, or to four figures from 10 upwards. One above 1 is never shown as 1.000."""
    if 1 < utilisation < 1.001:
        return "1.001"
    if abs(utilisation) < 10:
        return f"{utilisation:.3f}"
    return shown(utilisation)


def point_cells(point: Point | Floats) -> tuple[int, ...]:
    """The cells of a point under `POINT_HEADINGS`, in whole mm."""
    return tuple(round(float(coordinate)) for coordinate in point)


def point_in_words(point: Point | Floats) -> str:
    """A point in mm, such as "x = 1875, y = 0, z = -2333 mm"."""
    return _coordinates_in_words([str(coordinate) for coordinate in point_cells(point)])


def readable(text: str) -> str:
    """A text in which "at [75, 0, -20]" has become "at x = 75, y = 0, z = -20 mm", and 4e+08 is 4 × 10⁸."""

    def in_words(match: re.Match[str]) -> str:
        preposition, *coordinates = match.groups()
        # A tenth of a millimetre is enough to find a place.
        coordinates = [f"{round(float(number), 1) + 0:.9g}" if number else "" for number in coordinates]
        if preposition == "round":
            preposition = "centred at"
        return f"{preposition} {_coordinates_in_words(coordinates)}"

    def with_power_of_ten(match: re.Match[str]) -> str:
        number = shown(float(match["number"]))
        if not match["division"]:
            return number
        return f"/ ({number})" if "×" in number else f"/ {number}"

    with_powers_of_ten = _EXPONENT_IN_TEXT.sub(with_power_of_ten, text)
    return _POINT_IN_TEXT.sub(in_words, with_powers_of_ten)


def _coordinates_in_words(coordinates: list[str]) -> str:
    """A line of text may break only between two coordinates."""
    named = [f"{axis} = {coordinate}" for axis, coordinate in zip("xyz", coordinates, strict=True) if coordinate]
    named[-1] += " mm"
    return ", ".join(coordinate.replace(" ", _NO_BREAK_SPACE) for coordinate in named)
