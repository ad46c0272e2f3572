"""Units as engineers and their programs spell them.

pint knows some thousand units and puts any prefix on each, so it finds a meaning for most slips: mPa is a millipascal,
Nm a yarn count, kn a knot and ton the short ton. It is therefore given only the units that are listed here.
"""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from .errors import InputError


class Term(NamedTuple):
    name: str  # as pint spells it
    power: int


class UnknownUnit(InputError):
    """Not a unit at all, as against one that is doubtful."""


# By pint's name, the spellings of each. The first is the usual one.
_LENGTHS = {
    "millimeter": "mm",
    "meter": "m",
    "centimeter": "cm",
    "decimeter": "dm",
    "kilometer": "km",
    "micrometer": "μm um micron microns",
    "inch": "in inch inches",
    "foot": "ft foot feet",
    "yard": "yd yard yards",
    "mile": "mi mile miles",
    "thou": "thou",
}
_FORCES = {
    "kilonewton": "kN",
    "newton": "N",
    "meganewton": "MN",
    "giganewton": "GN",
    "decanewton": "daN",
    "force_kilogram": "kgf kp kilopond kilogram_force",
    "force_metric_ton": "tf tonf tonnef Mp tonne_force",
    "force_short_ton": "short_ton_force",
    "force_long_ton": "long_ton_force",
    "force_pound": "lbf pound_force",
    "kip": "kip kips kipf klbf",
}
_OTHERS = {
    "megapascal": "MPa",
    "kilopascal": "kPa",
    "gigapascal": "GPa",
    "hectopascal": "hPa",
    "pascal": "Pa",
    "bar": "bar bars",
    "millibar": "mbar",
    "kilobar": "kbar",
    "atmosphere": "atm",
    "psi": "psi",
    "ksi": "ksi kpsi",
    "kilogram": "kg",
    "gram": "g",
    "metric_ton": "t tonne tonnes Mg metric_ton",
    "pound": "lb lbs pound pounds",
    "liter": "l liter litre",
    "second": "s sec secs",
    "millisecond": "ms msec",
    "microsecond": "μs us",
    "minute": "min mins minute minutes",
    "hour": "h hr hrs hour hours",
    "day": "d day days",
    "week": "week weeks",
    "month": "month months",
    "year": "year years yr yrs a",
    "century": "century centuries",
    "mile_per_hour": "mph",
    "kilometer_per_hour": "kph kmh kmph",
    "meter_per_second": "mps",
    "knot": "knot knots kt",
    "degree": "deg ° degree degrees",
    "radian": "rad",
    "milliradian": "mrad",
    "microradian": "μrad urad",
    "grade": "gon",
    "arcminute": "arcmin",
    "arcsecond": "arcsec",
    "turn": "turn turns revolution revolutions",
    # A temperature in a study is always a change, so no scale has an offset.
    "kelvin": "K C kelvin kelvins celsius centigrade",
    "rankine": "F R fahrenheit rankine",
    "percent": "% percent",
    "permille": "‰ permille",
    "ppm": "ppm με uε ue μe μstrain ustrain microstrain microstrains μeps ueps",
    "dimensionless": "ε strain dimensionless",
    "gigabyte": "GB",
    "megabyte": "MB",
    "kilobyte": "kB",
    "terabyte": "TB",
    "byte": "B",
    "gibibyte": "GiB",
    "mebibyte": "MiB",
    "tebibyte": "TiB",
}
_NAMES = {word: name for name, words in (_LENGTHS | _FORCES | _OTHERS).items() for word in words.split()}
_USUAL_CASE = {word.lower(): word for word in _NAMES}
_AMERICAN = {
    "psf": (Term("force_pound", 1), Term("foot", -2)),
    "ksf": (Term("kip", 1), Term("foot", -2)),
    "plf": (Term("force_pound", 1), Term("foot", -1)),
    "klf": (Term("kip", 1), Term("foot", -1)),
    "pcf": (Term("pound", 1), Term("foot", -3)),
}
_WHICH_TON = "may be metric, short or long; write t for a mass, and tf, short_ton_force or long_ton_force for a force"
_AMBIGUOUS = {
    **dict.fromkeys(("ton", "tons", "ton_force", "force_ton", "tsi", "tsf"), _WHICH_TON),
    **dict.fromkeys(("mil", "mils"), "may be a millimetre or a thousandth of an inch; write mm or thou"),
    "mt": "may be a metric tonne or a moment; write t or tf*m",
    "grad": "may be a degree or a gon; write deg or gon",
}
_PREFIXES = {
    **{"tera": "T", "giga": "G", "mega": "M", "kilo": "k", "hecto": "h", "deca": "da", "deka": "da"},
    **{"deci": "d", "centi": "c", "milli": "m", "micro": "μ", "nano": "n", "pico": "p", "": ""},
}
_STEMS = {
    **{"meter": "m", "metre": "m", "newton": "N", "pascal": "Pa", "gram": "g"},
    **{"second": "s", "radian": "rad", "byte": "B"},
}
_IN_WORDS = re.compile(f"({'|'.join(_PREFIXES)})({'|'.join(_STEMS)})s?")
_PREFIXED = re.compile(r"(?:da|[YZEPTGMkhdcmμunpfazy])(m|N|Pa|g|s|K|rad)")
# In these a capital M and a small m have changed places, or it cannot be told whether they have.
_MILLI_OR_MEGA = re.compile(r"m[A-Z]\w*|[mM]n|mp|MP|[GMT]b")
_USUAL_PREFIXES = {"m": "mm or m", "N": "N, kN or MN", "Pa": "kPa, MPa or GPa", "g": "kg or t", "s": "s or ms"}
_JOINED = (
    re.compile(r"(?i)((?:da|[kmgcdμu])?n|kgf?|t|tf|tonf?|kp|mp|lbf?|kips?)(mm|cm|dm|m|in|ft)"),
    re.compile(r"(?i)(in|ft)(lbf?|lbs|kips?)"),
)

_SIGNS = str.maketrans({"º": "°", "˚": "°", "\u2212": "-", "\u2013": "-", "⋅": "*", "·": "*", "•": "*", "×": "*"})
_DEGREES = re.compile(
    r"(?i)(?:(?:delta_|Δ)?(?:°|deg(?:rees?)?)[ _]?|delta_)"
    r"(celsius|centigrade|fahrenheit|kelvin|rankine|[CFKR])(?![a-z])"
)
_WORD = r"(?:[^\W\d]|[%‰°])+"
_POWERED = re.compile(rf"({_WORD})(?:(?:\^|\*\*)?(-?\d))?")
_TIMES = re.compile(r"\s*(?<!\*)\*(?!\*)\s*|\s*[-.](?!\d)\s*|\s+")


def factors_of(spelling: str) -> list[Term]:
    """The factors of a unit such as "KN-m/rad". Raises InputError if it is unknown, ambiguous or a likely slip."""
    text = unicodedata.normalize("NFKC", spelling.translate(_SIGNS)).translate(_SIGNS).strip()
    text = _DEGREES.sub(lambda match: match[1][0].upper(), text).replace(" per ", "/")
    numerator, *denominators = (part.strip() for part in text.split("/"))
    factors = [] if denominators and numerator in ("", "1") else list(_product(numerator))
    for denominator in denominators:
        if not denominator.startswith("(") and len(_TIMES.split(denominator)) > 1:
            list(_product(denominator))  # a word that is no unit is the first thing to say
            raise InputError(f"'{spelling}' can be read in two ways; put all that divides in brackets")
        factors += [Term(name, -power) for name, power in _product(denominator)]
    if re.search("(?i)tonf", text) and {"inch", "foot"} & {factor.name for factor in factors}:
        raise InputError(f"'tonf' beside feet or inches {_WHICH_TON}")
    return factors


def _product(text: str) -> Iterator[Term]:
    if text.startswith("(") and text.endswith(")"):
        text = text[1:-1].strip()
    for part in _TIMES.split(text):
        if not (match := _POWERED.fullmatch(part)):
            raise UnknownUnit(part)
        word, power = match[1], int(match[2] or 1)
        if word.lower() in _AMERICAN:
            yield from (Term(name, power * inner) for name, inner in _AMERICAN[word.lower()])
            continue
        *first, last = _names(word)
        yield from (Term(name, 1) for name in first)
        yield Term(last, power)  # kNm2 is kN m²


def _names(word: str) -> list[str]:
    """pint's name for a word, or two names where it joins a force and a length."""
    lowered = word.lower()
    if word in _NAMES:
        return [_NAMES[word]]
    if lowered in _AMBIGUOUS:
        raise InputError(f"'{word}' {_AMBIGUOUS[lowered]}")
    if match := _IN_WORDS.fullmatch(lowered):
        return _names(_PREFIXES[match[1]] + _STEMS[match[2]])
    prefixed = _PREFIXED.fullmatch(word)
    if lowered in _USUAL_CASE and (prefixed or _MILLI_OR_MEGA.fullmatch(word)):
        raise InputError(f"'{word}' is not a unit of structural engineering; did you mean '{_USUAL_CASE[lowered]}'?")
    if prefixed:
        usual = _USUAL_PREFIXES.get(prefixed[1], prefixed[1])
        raise InputError(f"'{word}' is not a unit of structural engineering; did you mean {usual}?")
    if lowered in _USUAL_CASE:
        return [_NAMES[_USUAL_CASE[lowered]]]
    for pattern in _JOINED:
        if match := pattern.fullmatch(word):
            return _joined(word, match[1], match[2])
    raise UnknownUnit(word)


def _joined(word: str, first: str, second: str) -> list[str]:
    try:
        return [*_names(first), *_names(second)]
    except InputError:
        if first.lower() not in _USUAL_CASE:
            raise
        meant = _USUAL_CASE[first.lower()] + second.lower()
        raise InputError(f"'{word}' is not a unit of structural engineering; did you mean '{meant}'?") from None
