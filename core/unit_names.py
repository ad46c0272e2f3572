"""The units that a study may use, with their spellings.

pint knows some thousand units and puts any prefix on each, so it finds a meaning for most typing errors: mPa is a
millipascal, Nm a yarn count, kn a knot and ton the short ton. It is therefore given only the units that are listed
here.
"""

from typing import NamedTuple


class Term(NamedTuple):
    """One factor of a unit. N/mm² has the two terms ("newton", 1) and ("millimeter", -2)."""

    name: str  # as pint spells it
    power: int


# By pint's name for a unit, its spellings with spaces between them. The first is the usual one.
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


def _pint_name_by_spelling() -> dict[str, str]:
    names = {}
    for name, spellings in (_LENGTHS | _FORCES | _OTHERS).items():
        for spelling in spellings.split():
            names[spelling] = name
    return names


PINT_NAME_BY_SPELLING = _pint_name_by_spelling()
# For a unit that is written in the wrong letter case: "mpa" leads to "MPa".
SPELLING_BY_LOWER_CASE = {spelling.lower(): spelling for spelling in PINT_NAME_BY_SPELLING}

# American abbreviations that stand for two units, such as pounds per square foot.
AMERICAN_COMPOUNDS = {
    "psf": (Term("force_pound", 1), Term("foot", -2)),
    "ksf": (Term("kip", 1), Term("foot", -2)),
    "plf": (Term("force_pound", 1), Term("foot", -1)),
    "klf": (Term("kip", 1), Term("foot", -1)),
    "pcf": (Term("pound", 1), Term("foot", -3)),
}

WHICH_TON = "may be metric, short or long; write t for a mass, and tf, short_ton_force or long_ton_force for a force"
_WHICH_MIL = "may be a millimetre or a thousandth of an inch; write mm or thou"
# The spellings that are refused because they have several meanings, each with the end of its message.
AMBIGUOUS_SPELLINGS = {
    "ton": WHICH_TON,
    "tons": WHICH_TON,
    "ton_force": WHICH_TON,
    "force_ton": WHICH_TON,
    "tsi": WHICH_TON,
    "tsf": WHICH_TON,
    "mil": _WHICH_MIL,
    "mils": _WHICH_MIL,
    "mt": "may be a metric tonne or a moment; write t or tf*m",
    "grad": "may be a degree or a gon; write deg or gon",
}

# The symbols of the two parts of a unit that is written in words, such as "kilonewton". It may have no prefix.
PREFIX_SYMBOLS = {
    "tera": "T",
    "giga": "G",
    "mega": "M",
    "kilo": "k",
    "hecto": "h",
    "deca": "da",
    "deka": "da",
    "deci": "d",
    "centi": "c",
    "milli": "m",
    "micro": "μ",
    "nano": "n",
    "pico": "p",
    "": "",
}
BASE_SYMBOLS = {
    "meter": "m",
    "metre": "m",
    "newton": "N",
    "pascal": "Pa",
    "gram": "g",
    "second": "s",
    "radian": "rad",
    "byte": "B",
}

# What a message suggests where a base unit has a prefix that is not listed here, as in "pN".
USUAL_MULTIPLES = {"m": "mm or m", "N": "N, kN or MN", "Pa": "kPa, MPa or GPa", "g": "kg or t", "s": "s or ms"}
