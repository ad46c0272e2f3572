"""The thicknesses and moduli that an Abaqus deck gives its shells. They are only compared with the study's."""

from collections.abc import Mapping, Sequence

import numpy as np

from ....core.arrays import Floats, Ints
from .deck import Keyword

_SECTION_KEYWORDS = ("SHELLSECTION", "SHELLGENERALSECTION")


def shell_thicknesses(part_keywords: Sequence[Keyword], sets: Mapping[str, Ints], shell_count: int) -> Floats:
    """The thicknesses (shells,) in the deck's unit, with NaN where it gives none.

    Args:
        part_keywords: The keywords of the part, with its sections.
        sets: The shells of each of the part's sets, by the set's label.
        shell_count: The number of shells.
    """
    thicknesses = np.full(shell_count, np.nan)
    for section in _sections_of(sets, part_keywords):
        thickness = _first_number(section)
        if thickness is not None:
            shells = sets[section.label("ELSET")]
            thicknesses[shells] = thickness
    return thicknesses


def shell_moduli(
    deck_keywords: Sequence[Keyword], part_keywords: Sequence[Keyword], sets: Mapping[str, Ints], shell_count: int
) -> Floats:
    """The Young's moduli (shells,) in the deck's units, with NaN where it gives none.

    Args:
        deck_keywords: All keywords of the deck, with its materials.
        part_keywords: The keywords of the part, with its sections.
        sets: The shells of each of the part's sets, by the set's label.
        shell_count: The number of shells.
    """
    modulus_by_material = _modulus_by_material(deck_keywords)
    moduli = np.full(shell_count, np.nan)
    for section in _sections_of(sets, part_keywords):
        shells = sets[section.label("ELSET")]
        moduli[shells] = modulus_by_material.get(section.label("MATERIAL"), np.nan)
    return moduli


def _sections_of(sets: Mapping[str, Ints], keywords: Sequence[Keyword]) -> list[Keyword]:
    return [keyword for keyword in keywords if keyword.name in _SECTION_KEYWORDS and keyword.label("ELSET") in sets]


def _modulus_by_material(keywords: Sequence[Keyword]) -> dict[str, float]:
    """An *ELASTIC belongs to the last *MATERIAL before it."""
    modulus_by_material = {}
    material = ""
    for keyword in keywords:
        if keyword.name == "MATERIAL":
            material = keyword.label("NAME")
        elif keyword.name == "ELASTIC":
            modulus = _first_number(keyword)
            if modulus is not None:
                modulus_by_material[material] = modulus
    return modulus_by_material


def _first_number(keyword: Keyword) -> float | None:
    """The first entry of a keyword's data. It is None if there are no data, or if the entry names a *PARAMETER."""
    if not keyword.data_lines:
        return None
    first_entry, _, _ = keyword.data_lines[0].text.partition(",")
    try:
        return float(first_entry)
    except ValueError:
        return None
