"""An envelope's entry in results.json, and the columns of its CSV file."""

from collections.abc import Sequence
from typing import Any

from .extremes import Extreme


def envelope_results(extremes: Sequence[Extreme]) -> dict[str, Any]:
    """The extremes by the name of the effect, and then by "max" and "min"."""
    results: dict[str, Any] = {}
    for extreme in extremes:
        by_sense = results.setdefault(extreme.effect.name, {})
        by_sense[extreme.sense] = {
            "case": extreme.case,
            "value": extreme.value,
            "unit": extreme.effect.own_unit,
            "row": extreme.row,
            "factors": extreme.factors,
            "concurrent": extreme.concurrent,
        }
    return results


def envelope_columns(extremes: Sequence[Extreme]) -> dict[str, Any]:
    """One line for each extreme, with every concurrent effect in the unit that it is shown in."""
    columns: dict[str, Any] = {
        "case": [extreme.case for extreme in extremes],
        "row": [extreme.row for extreme in extremes],
        "made of": [extreme.made_of for extreme in extremes],
    }
    for effect in dict.fromkeys(extreme.effect for extreme in extremes):
        heading = f"{effect.name} [{effect.unit}]"
        columns[heading] = [extreme.concurrent[effect.name] / effect.scale for extreme in extremes]
    return columns
