"""What a column's heading says: its name, and the unit of its numbers."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..errors import InputError
from ..units import is_pure, unit_factor

# What begins with a digit is a channel or a list's entry, as in "gauge (2a)" or "load[0]", unless it is a scale.
_UNIT_BEGINS = r"(?!\d)|1/|1[eE][-+]?\d|10[\^⁻⁰¹²³⁴⁵⁶⁷⁸⁹]|10{2,9} \D"
_WITH_UNIT = re.compile(
    rf"(.{{0,300}}?)\s*+[\[(]\s*+(?={_UNIT_BEGINS})((?:[^\[\]()]|\([^()]*\)){{0,60}}?)\s*+[\])]", re.DOTALL
)
_WITH_ONE = re.compile(r"(.{1,300}?)\s\[1\]")
_NUMBERED = re.compile(r"\[(?!1\])\d{1,3}\]$")
_POWER_OF_TEN = re.compile(r"(?:1[eE]|10\^)([-+]?\d{1,2})\s*(.*)")
_SUPERSCRIPT = re.compile("(?<=10)[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_PLAIN_DIGITS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")

_STRAIN = re.compile(r"(?i)(?<!re)(?<!con)strain|dehnung|d[eé]forma[zct]i|ε|(?<![a-z])eps(?:ilon)?(?![a-z])")
_NOT_MEGAPASCALS = (
    r"[kg]pa|(?-i:Pa)|[kp]si|[kp]sf|(?:k|da)?n[/_]?[cd]?m\^?[2²]|kn[/_]?mm\^?[2²]|(?:kgf?|tf?|tonf)[/_]?[cm]?m\^?[2²]"
    r"|[µμu][eε]|[µμum]m/m|microstrains?"
)
# Words that show a column not to be in the unit that a bare number has. After a number they belong to that number.
_OTHER_UNIT = {
    "MPa": re.compile(rf"(?i)(?<!\d )(?<![^\W_])({_NOT_MEGAPASCALS}|kn[-. ]?m|kn|kips?|mv)(?![^\W_])"),
    "mm": re.compile(r"(?i)(?<=[\s_/,])(?<!\d )([ckd]?m|ft|feet|in|inch(?:es)?|met(?:er|re)s?)$"),
}
_OTHER_UNIT_IN_A_TITLE = {
    "MPa": re.compile(rf"(?i)(?<!\d )(?<![^\W_])({_NOT_MEGAPASCALS})(?![^\W_])"),
    "mm": re.compile(r"(?i)(?:\[|\bunits?\b\W{1,3}(?:\w+\W{1,2})?|\bin )([ckd]?m|ft|feet|met(?:er|re)s)(?![\w/])"),
}
_SCALED_COUNTS = re.compile(r"(?i)\b(?:in |[x×] ?)(?:thousands?|millions?|1000|1e\d|10\^\d)\b")
_COUNTS_IN_A_TIME = re.compile(r"(?i)(?:\bper |\beach |/ ?)(hour|day|week|month|year|annum)\b")


class PureNumber(InputError):
    """A column of pure numbers where a stress is wanted."""


class Heading(NamedTuple):
    name: str
    unit: str  # "-" for a pure number; empty where there is none
    written: str


def folded(heading: str) -> str:
    return " ".join(heading.casefold().replace("_", " ").split())


def headings_of(row: Sequence[str]) -> list[Heading]:
    """The unit is in brackets at a heading's end. "[1]" is a pure number, unless the columns are numbered."""
    numbered = any(map(_NUMBERED.search, row))
    headings = []
    for cell in map(str.strip, row):
        if match := _WITH_UNIT.fullmatch(cell):
            headings.append(Heading(match[1], match[2].replace("\u2013", "-") or "-", cell))
        elif not numbered and (match := _WITH_ONE.fullmatch(cell)):
            headings.append(Heading(match[1].strip(), "-", cell))
        else:
            headings.append(Heading(cell, "", cell))
    return headings


def scale_of(given: str, unit: str, noun: str) -> float:
    """What turns numbers in `given` into `unit`. `given` may begin with a power of ten, as "10^3 kN" does."""
    if unit == "MPa" and is_strain_unit(given):
        raise PureNumber(f"wrong unit: '{given}' is a pure number, which is not a stress")
    scale, rest = _scaled(given)
    return float(f"{scale * unit_factor(rest, unit, noun, given):.12g}")


def is_strain_unit(given: str) -> bool:
    return is_pure(_scaled(given)[1])


def _scaled(given: str) -> tuple[float, str]:
    text = _SUPERSCRIPT.sub(lambda match: "^" + match[0].translate(_PLAIN_DIGITS), given.strip())
    if match := _POWER_OF_TEN.fullmatch(text):
        return 10.0 ** int(match[1]), match[2] or "-"
    return 1.0, text


def refuse_other_unit(heading: str, title: str, unit: str) -> None:
    """For a column with no unit, which is about to be read in `unit`. `title` is the text above the header."""
    if unit == "MPa" and _STRAIN.search(heading):
        raise PureNumber(f"is headed as a strain; if it is a stress, head it '{heading} [MPa]'")
    # In "sigmaKsi" the capital starts a word; in "kPa" and "kNm" it does not.
    words = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading) if unit == "MPa" else heading
    for place, text, patterns in (("its heading", words, _OTHER_UNIT), ("the title", title, _OTHER_UNIT_IN_A_TITLE)):
        if unit in patterns and (match := patterns[unit].search(text)):
            raise InputError(
                f"would be read in {unit}, but {place} says '{match[1]}'; end the heading with its unit in "
                f"brackets, as in '{heading} [{match[1]}]'"
            )


def refuse_scaled_counts(title: str, period_is_stated: bool) -> None:
    """For a column of counts with no unit. `title` is the text above the header."""
    if match := _SCALED_COUNTS.search(title):
        raise InputError(f"would be read as plain counts, but the title says '{match[0]}'; write them in full")
    if (match := _COUNTS_IN_A_TIME.search(title)) and not period_is_stated:
        raise InputError(f"would be counted once in the life, but the title says '{match[0]}'; give `per`")
