"""What a `[[live_load]]` writes to results.json."""

from collections.abc import Mapping
from typing import Any

from ..placement import VERTICAL
from .records import PlacedTraffic


def live_load_entry(placed_by_case: Mapping[str, PlacedTraffic]) -> dict[str, Any]:
    """The entry of one live load, by the name of each effect and then by "max" and "min"."""
    entry: dict[str, Any] = {}
    for case, placed in placed_by_case.items():
        by_sense = entry.setdefault(placed.effect.name, {})
        by_sense[placed.sense] = {
            "case": case,
            "value": placed.value(VERTICAL),
            "unit": placed.effect.own_unit,
            "parts": {part: placed.value([part]) for part in placed.parts},
            "positions": [way._asdict() for way in placed.ways],
        }
    return entry
