"""Reading a unit as engineers and their programs spell it, such as "KN-m/rad" or "N/mm²"."""

import re
import unicodedata

from .errors import InputError
from .unit_names import (
    AMBIGUOUS_SPELLINGS,
    AMERICAN_COMPOUNDS,
    BASE_SYMBOLS,
    PINT_NAME_BY_SPELLING,
    PREFIX_SYMBOLS,
    SPELLING_BY_LOWER_CASE,
    USUAL_MULTIPLES,
    WHICH_TON,
    Term,
)

# The look-alikes of the degree sign, the minus sign and the multiplication sign.
_PLAIN_SIGNS = str.maketrans({"º": "°", "˚": "°", "\u2212": "-", "\u2013": "-", "⋅": "*", "·": "*", "•": "*", "×": "*"})
# A degree of temperature, such as "°C", "deg F" or "delta_degC". The group is the scale.
_DEGREE_OF_TEMPERATURE = re.compile(
    r"(?i)(?:(?:delta_|Δ)?(?:°|deg(?:rees?)?)[ _]?|delta_)"
    r"(celsius|centigrade|fahrenheit|kelvin|rankine|[CFKR])(?![a-z])"
)
# What may stand between two factors: one star, a hyphen or a point with no digit after it, or a space.
_TIMES_SIGN = re.compile(r"\s*(?<!\*)\*(?!\*)\s*|\s*[-.](?!\d)\s*|\s+")
# One factor, such as "mm", "mm2", "mm^2" or "s**-1".
_WORD_WITH_POWER = re.compile(r"(?P<word>(?:[^\W\d]|[%‰°])+)(?:(?:\^|\*\*)?(?P<power>-?\d))?")

# A unit in words, such as "kilonewtons".
_UNIT_IN_WORDS = re.compile(f"(?P<prefix>{'|'.join(PREFIX_SYMBOLS)})(?P<base>{'|'.join(BASE_SYMBOLS)})s?")
# Any SI prefix on a base unit, such as "pN".
_PREFIXED_SYMBOL = re.compile(r"(?:da|[YZEPTGMkhdcmμunpfazy])(?P<base>m|N|Pa|g|s|K|rad)")
# In these a capital M and a small m have changed places, or it cannot be told whether they have.
_MILLI_OR_MEGA = re.compile(r"m[A-Z]\w*|[mM]n|mp|MP|[GMT]b")
# A moment that is written as one word: the force first, as in "kNm", or the length first, as in "ftlb".
_MOMENTS_IN_ONE_WORD = (
    re.compile(r"(?i)((?:da|[kmgcdμu])?n|kgf?|t|tf|tonf?|kp|mp|lbf?|kips?)(mm|cm|dm|m|in|ft)"),
    re.compile(r"(?i)(in|ft)(lbf?|lbs|kips?)"),
)
_NOT_STRUCTURAL = "is not a unit of structural engineering"


class UnknownUnit(InputError):
    """The text is not a unit at all. A unit that is only doubtful raises a plain InputError."""


def terms_of(spelling: str) -> list[Term]:
    """The factors of a unit, each with its power. Those of "KN-m/rad" are kilonewton, meter and radian to the -1.

    Raises:
        InputError: The unit is unknown, or ambiguous, or probably a typing error.
    """
    text = _in_plain_signs(spelling)
    numerator, *denominators = [part.strip() for part in text.split("/")]

    terms = []
    is_reciprocal = denominators and numerator in ("", "1")
    if not is_reciprocal:
        terms += _terms_of_product(numerator)
    for denominator in denominators:
        # This comes first, so that a word that is no unit is the first thing that the user is told of.
        dividing_terms = _terms_of_product(denominator)
        has_several_factors = len(_TIMES_SIGN.split(denominator)) > 1
        if has_several_factors and not denominator.startswith("("):
            raise InputError(
                f"'{spelling}' can be read in two ways; put the whole denominator in brackets, as in kN/(m*s)"
            )
        terms += [Term(term.name, -term.power) for term in dividing_terms]

    has_imperial_length = any(term.name in ("inch", "foot") for term in terms)
    if has_imperial_length and re.search("(?i)tonf", text):
        raise InputError(f"'tonf' beside feet or inches {WHICH_TON}")
    return terms


def _in_plain_signs(spelling: str) -> str:
    """The unit with one sign for each meaning: "kN·m per °C" becomes "kN*m/C", and "mm²" becomes "mm2"."""
    # The signs are replaced twice. Unicode's normal form turns "º" into a letter, and a raised minus into a look-alike.
    text = spelling.translate(_PLAIN_SIGNS)
    text = unicodedata.normalize("NFKC", text)
    text = text.translate(_PLAIN_SIGNS).strip()
    text = _DEGREE_OF_TEMPERATURE.sub(_letter_of_scale, text)
    return text.replace(" per ", "/")


def _letter_of_scale(degree: re.Match[str]) -> str:
    scale = degree[1]
    return scale[0].upper()


def _terms_of_product(text: str) -> list[Term]:
    """The terms of a unit that has no division sign, such as "kN m2" or "(kN*m)"."""
    if text.startswith("(") and text.endswith(")"):
        text = text[1:-1].strip()
    terms = []
    for factor in _TIMES_SIGN.split(text):
        terms += _terms_of_factor(factor)
    return terms


def _terms_of_factor(factor: str) -> list[Term]:
    """The terms of one word with its power, such as "mm2", "kNm" or "psf"."""
    match = _WORD_WITH_POWER.fullmatch(factor)
    if not match:
        raise UnknownUnit(factor)
    word = match["word"]
    power = int(match["power"] or 1)
    if word.lower() in AMERICAN_COMPOUNDS:
        return [Term(term.name, power * term.power) for term in AMERICAN_COMPOUNDS[word.lower()]]
    # The power belongs to the last unit of the word alone: kNm2 is kN m².
    *leading_names, last_name = _pint_names(word)
    leading_terms = [Term(name, 1) for name in leading_names]
    return [*leading_terms, Term(last_name, power)]


def _pint_names(word: str) -> list[str]:
    """pint's name for a word, or two names where the word joins a force and a length."""
    if word in PINT_NAME_BY_SPELLING:
        return [PINT_NAME_BY_SPELLING[word]]

    lower_case = word.lower()
    if lower_case in AMBIGUOUS_SPELLINGS:
        raise InputError(f"'{word}' {AMBIGUOUS_SPELLINGS[lower_case]}")

    in_words = _UNIT_IN_WORDS.fullmatch(lower_case)
    if in_words:
        symbol = PREFIX_SYMBOLS[in_words["prefix"]] + BASE_SYMBOLS[in_words["base"]]
        return _pint_names(symbol)

    _refuse_unusual_prefix(word)
    if lower_case in SPELLING_BY_LOWER_CASE:
        spelling = SPELLING_BY_LOWER_CASE[lower_case]
        return [PINT_NAME_BY_SPELLING[spelling]]

    for pattern in _MOMENTS_IN_ONE_WORD:
        moment = pattern.fullmatch(word)
        if moment:
            return _pint_names_of_moment(word, first_part=moment[1], second_part=moment[2])
    raise UnknownUnit(word)


def _refuse_unusual_prefix(word: str) -> None:
    """Refuse a word that is not a listed spelling, but has a meaning in SI. "mPa" must not be taken for "MPa"."""
    prefixed = _PREFIXED_SYMBOL.fullmatch(word)
    in_other_case = SPELLING_BY_LOWER_CASE.get(word.lower())
    if in_other_case and (prefixed or _MILLI_OR_MEGA.fullmatch(word)):
        raise InputError(f"'{word}' {_NOT_STRUCTURAL}; did you mean '{in_other_case}'?")
    if prefixed:
        base = prefixed["base"]
        raise InputError(f"'{word}' {_NOT_STRUCTURAL}; did you mean {USUAL_MULTIPLES.get(base, base)}?")


def _pint_names_of_moment(word: str, first_part: str, second_part: str) -> list[str]:
    try:
        return _pint_names(first_part) + _pint_names(second_part)
    except InputError:
        if first_part.lower() not in SPELLING_BY_LOWER_CASE:
            raise
        # The message suggests the whole word, and not only the part that is wrong.
        meant = SPELLING_BY_LOWER_CASE[first_part.lower()] + second_part.lower()
        raise InputError(f"'{word}' {_NOT_STRUCTURAL}; did you mean '{meant}'?") from None
