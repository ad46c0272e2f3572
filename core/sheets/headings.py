"""What a column's heading says: its name, and the unit of its numbers."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..errors import InputError
from ..units import is_pure, unit_factor, without_conversion_error

_EN_DASH = "\u2013"

# What a unit in brackets may begin with. What begins with a digit is a channel or a list's entry, as in "gauge (2a)"
# or "load[0]", unless it is "1/" or a scale such as "1e3", "10^3" or "1000 kN".
_START_OF_A_UNIT = r"(?!\d)|1/|1[eE][-+]?\d|10[\^⁻⁰¹²³⁴⁵⁶⁷⁸⁹]|10{2,9} \D"
# A heading such as "range [MPa]" or "stiffness (kN/(m m))".
_NAME_AND_UNIT = re.compile(
    rf"(?P<name>.{{0,300}}?)\s*+[\[(]\s*+(?={_START_OF_A_UNIT})"
    r"(?P<unit>(?:[^\[\]()]|\([^()]*\)){0,60}?)\s*+[\])]",
    re.DOTALL,
)
# A heading such as "ratio [1]".
_NAME_AND_ONE = re.compile(r"(?P<name>.{1,300}?)\s\[1\]")
# The end of a heading such as "gauge [2]": any number in brackets but 1.
_COLUMN_NUMBER = re.compile(r"\[(?!1\])\d{1,3}\]$")

# A unit with a scale, such as "10^3 kN" or "1e-6".
_POWER_OF_TEN_AND_UNIT = re.compile(r"(?:1[eE]|10\^)(?P<exponent>[-+]?\d{1,2})\s*(?P<unit>.*)")
_RAISED_EXPONENT = re.compile("(?<=10)[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_PLAIN_DIGITS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")

# A word for strain in one of several languages, but not "restraint" or "constraint".
_WORD_FOR_STRAIN = re.compile(r"(?i)(?<!re)(?<!con)strain|dehnung|d[eé]forma[zct]i|ε|(?<![a-z])eps(?:ilon)?(?![a-z])")
# The units of stress other than MPa, and the units of strain.
_NOT_MEGAPASCALS = (
    r"[kg]pa|(?-i:Pa)|[kp]si|[kp]sf|(?:k|da)?n[/_]?[cd]?m\^?[2²]|kn[/_]?mm\^?[2²]|(?:kgf?|tf?|tonf)[/_]?[cm]?m\^?[2²]"
    r"|[µμu][eε]|[µμum]m/m|microstrains?"
)
# By the unit that a bare number has, the words that show a column to be in another unit. A word that follows a number
# belongs to that number, as in "stress under 100 kN", and does not count.
_OTHER_UNIT_IN_A_HEADING = {
    "MPa": re.compile(rf"(?i)(?<!\d )(?<![^\W_])({_NOT_MEGAPASCALS}|kn[-. ]?m|kn|kips?|mv)(?![^\W_])"),
    "mm": re.compile(r"(?i)(?<=[\s_/,])(?<!\d )([ckd]?m|ft|feet|in|inch(?:es)?|met(?:er|re)s?)$"),
}
_OTHER_UNIT_IN_A_TITLE = {
    "MPa": re.compile(rf"(?i)(?<!\d )(?<![^\W_])({_NOT_MEGAPASCALS})(?![^\W_])"),
    "mm": re.compile(r"(?i)(?:\[|\bunits?\b\W{1,3}(?:\w+\W{1,2})?|\bin )([ckd]?m|ft|feet|met(?:er|re)s)(?![\w/])"),
}
# In "sigmaKsi" the capital starts a word. In "kPa" and "kNm" it does not.
_BEFORE_A_CAPITALISED_WORD = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")

# Words in a title, such as "in thousands" or "x 1e6", and such as "per day".
_SCALED_COUNTS = re.compile(r"(?i)\b(?:in |[x×] ?)(?:thousands?|millions?|1000|1e\d|10\^\d)\b")
_COUNTS_IN_A_PERIOD = re.compile(r"(?i)(?:\bper |\beach |/ ?)(hour|day|week|month|year|annum)\b")


class PureNumber(InputError):
    """A column holds pure numbers, such as strains, where a stress is wanted."""


class Heading(NamedTuple):
    """The heading of one column.

    Attributes:
        name: The heading without its unit.
        unit: The unit from its brackets. It is "-" for a pure number, and empty if the heading states none.
        written: The whole heading, as it stands in the file.
    """

    name: str
    unit: str
    written: str


def folded(heading: str) -> str:
    """The form in which headings are compared: in lower case, with one space for any spaces and underscores."""
    words = heading.casefold().replace("_", " ").split()
    return " ".join(words)


def cell_place(row_number: int, heading: str) -> str:
    """Where a cell is, in the words of a message."""
    return f"row {row_number}, column '{heading}'"


def headings_of(row: Sequence[str]) -> list[Heading]:
    """Read each cell of a row as a heading.

    The unit is in brackets at a heading's end. "[1]" means a pure number, unless the columns are numbered.
    """
    columns_are_numbered = any(_COLUMN_NUMBER.search(cell) for cell in row)
    return [_heading_of(cell.strip(), columns_are_numbered) for cell in row]


def _heading_of(cell: str, columns_are_numbered: bool) -> Heading:
    with_unit = _NAME_AND_UNIT.fullmatch(cell)
    if with_unit:
        unit = with_unit["unit"].replace(_EN_DASH, "-")
        return Heading(with_unit["name"], unit or "-", cell)
    with_one = _NAME_AND_ONE.fullmatch(cell)
    if with_one and not columns_are_numbered:
        return Heading(with_one["name"].strip(), "-", cell)
    return Heading(cell, "", cell)


def column_factor(given: str, unit: str, noun: str) -> float:
    """The factor that converts a column's numbers from the unit `given` to `unit`.

    Args:
        given: The column's unit. It may begin with a power of ten, as "10^3 kN" does.
        unit: The unit that is wanted. It is empty for a pure number.
        noun: What the quantity is, for messages, such as "a length".
    """
    if unit == "MPa" and is_strain_unit(given):
        raise PureNumber(f"wrong unit: '{given}' is a pure number, which is not a stress")
    scale, unscaled_unit = _split_off_scale(given)
    return without_conversion_error(scale * unit_factor(unscaled_unit, unit, noun, given))


def is_strain_unit(given: str) -> bool:
    """Whether a column's unit is that of a pure number, such as "µε", "%" or "10^-6"."""
    _, unscaled_unit = _split_off_scale(given)
    return is_pure(unscaled_unit)


def _split_off_scale(given: str) -> tuple[float, str]:
    """Turn "10³ kN" into 1000.0 and "kN"."""
    text = _RAISED_EXPONENT.sub(_exponent_after_a_caret, given.strip())
    match = _POWER_OF_TEN_AND_UNIT.fullmatch(text)
    if not match:
        return 1.0, text
    return 10.0 ** int(match["exponent"]), match["unit"] or "-"


def _exponent_after_a_caret(raised_exponent: re.Match[str]) -> str:
    return "^" + raised_exponent[0].translate(_PLAIN_DIGITS)


def refuse_other_unit(heading: str, title: str, unit: str) -> None:
    """Refuse a column that states no unit in brackets, if its heading or the table's title hints at another unit.

    Args:
        heading: The column's heading.
        title: The text above the header.
        unit: The unit that the column is about to be read in. Hints are sought only for MPa and for mm.
    """
    if unit not in _OTHER_UNIT_IN_A_HEADING:
        return
    heading_in_words = heading
    if unit == "MPa":
        if _WORD_FOR_STRAIN.search(heading):
            raise PureNumber(
                "is headed as a strain, but a stress is needed; if the values are stresses, change the heading to "
                f"'{heading} [MPa]'"
            )
        heading_in_words = _BEFORE_A_CAPITALISED_WORD.sub(" ", heading)

    hint_by_place = {
        "its heading": _OTHER_UNIT_IN_A_HEADING[unit].search(heading_in_words),
        "the title": _OTHER_UNIT_IN_A_TITLE[unit].search(title),
    }
    for place, hint in hint_by_place.items():
        if hint:
            other_unit = hint[1]
            raise InputError(
                f"would be read in {unit}, but {place} says '{other_unit}'; end the heading with its unit in "
                f"brackets, as in '{heading} [{other_unit}]'"
            )


def refuse_scaled_counts(title: str, period_is_stated: bool) -> None:
    """Refuse a column of counts that has no unit, if the table's title says that they are not plain totals.

    Args:
        title: The text above the header.
        period_is_stated: The study says in what period the counts occur, so the title may name a period too.
    """
    scale = _SCALED_COUNTS.search(title)
    if scale:
        raise InputError(
            f"would be read as plain counts, but the title says '{scale[0]}'; write the counts in full, and remove "
            "that factor from the title"
        )
    period = _COUNTS_IN_A_PERIOD.search(title)
    if period and not period_is_stated:
        raise InputError(
            f"would be counted once in the life, but the title says '{period[0]}'; give the period of the counts by "
            "the key `per`"
        )
