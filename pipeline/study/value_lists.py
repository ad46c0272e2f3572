"""The values that a sweep gives one key, as they are written after `--vary KEY=`."""

import math
import re
from decimal import Decimal
from itertools import pairwise
from typing import Any

from ...core import InputError
from ...core.keys import parse_value
from ...core.units import NUMBER, convert

# No `sweep.max_runs` allows more.
MOST_RUNS = 1_000_000
TOO_MANY_RUNS = f"gives more than the {MOST_RUNS:,} runs that any sweep may have"

_NUMBER = re.compile(NUMBER)
# A value with a colon in it, and no quote before the colon.
_VALUE_WITH_COLON = re.compile(r"(^|,)[^,'\"]*:")
# Two values, such as "1,000", of which the second has three digits and begins with a zero.
_SPLIT_AT_THOUSANDS = re.compile(r"[-+]?\d{1,3},0\d\d(?!\d).*")
# The units that a bare number in a study most often has.
_USUAL_BARE_UNITS = ("mm", "N", "N*mm", "MPa", "N/mm")


def parse_values(text: str, most_values: int) -> list[Any]:
    """The values of a text such as "10,12,16", "3 m,4 m" or "10:20:2,25".

    Commas divide the values, and FIRST:LAST:STEP stands for many. A range that would bring the list to more than
    `most_values` is refused.
    """
    # A text with a range is not tried as a TOML list, because to TOML 10:20:05 is a time of day.
    if not _VALUE_WITH_COLON.search(text):
        toml_list = parse_value(f"[{text}]")
        if isinstance(toml_list, list):
            return toml_list

    parts = [part.strip() for part in text.split(",")]
    if "" in parts:
        raise InputError("has an empty value between its commas")
    _refuse_thousands_separator(parts)
    _refuse_unit_on_last_value_only(parts)
    values: list[Any] = []
    for part in parts:
        if ":" in part:
            values += _values_of_range(part, most_values - len(values))
        else:
            values.append(parse_value(part))
    return values


def _refuse_thousands_separator(parts: list[str]) -> None:
    """Commas divide the values, so "1,000" would be the two values 1 and 0."""
    for part, next_part in pairwise(parts):
        joined = f"{part},{next_part}"
        if _SPLIT_AT_THOUSANDS.fullmatch(joined):
            raise InputError(f"'{joined}' is two values; write numbers with no thousands separator")


def _refuse_unit_on_last_value_only(parts: list[str]) -> None:
    """In "3,4,5 m" only the last value is in metres, which is hardly meant. "3000,4000,5 m" is allowed."""
    *earlier_parts, last_part = parts
    last_number = _NUMBER.match(last_part)
    if not earlier_parts or not last_number:
        return
    if not all(_NUMBER.fullmatch(part) for part in earlier_parts):
        return
    unit = _bare_unit_for(last_part)
    if unit is None:
        return

    previous_part = earlier_parts[-1]
    previous = float(previous_part)
    last_as_written = float(last_number[0])
    last_converted = convert(last_part, unit, "")
    if _times_apart(previous, last_as_written) < _times_apart(previous, last_converted):
        raise InputError(
            f"only '{last_part}' has a unit, so {previous_part} would be in {unit}; give each value its unit"
        )


def _bare_unit_for(quantity: str) -> str | None:
    """The unit that a bare number of the same kind would have: "mm" for "5 m". It is None for other kinds."""
    for unit in _USUAL_BARE_UNITS:
        try:
            convert(quantity, unit, "")
        except InputError:
            continue
        return unit
    return None


def _times_apart(first: float, second: float) -> float:
    """The larger of two magnitudes over the smaller."""
    smaller, larger = sorted([abs(first), abs(second)])
    if smaller == 0:
        return math.inf
    return larger / smaller


def _values_of_range(text: str, most_values: int) -> list[int] | list[float]:
    """The values of FIRST:LAST:STEP. Decimal arithmetic makes 0.1:0.3:0.1 end on 0.3."""
    first, last, step = _parse_range(text)
    step_count = (last - first) / step
    if step_count >= most_values:
        raise InputError(f"'{text}' {TOO_MANY_RUNS}")
    indices = range(int(step_count) + 1)
    if _is_written_whole(first) and _is_written_whole(step):
        return [int(first + index * step) for index in indices]
    return [float(first + index * step) for index in indices]


def _parse_range(text: str) -> tuple[Decimal, Decimal, Decimal]:
    try:
        first, last, step = [Decimal(part) for part in text.split(":")]
        is_finite = math.isfinite(first) and math.isfinite(last) and math.isfinite(step)
        if is_finite and float(step) != 0 and (last - first) / step >= 0:
            return first, last, step
    except (ValueError, ArithmeticError):
        pass  # The text does not have three numbers.
    raise InputError(
        f"'{text}' is not FIRST:LAST:STEP in finite numbers with no units, with a step that leads from FIRST to LAST"
    )


def _is_written_whole(number: Decimal) -> bool:
    """Whether the number is written with no decimals. 2 is, and 2.0 is not."""
    return int(number.as_tuple().exponent) >= 0
