"""What the console shows of the cases that are made for the extremes of an effect."""

from collections.abc import Iterator, Mapping
from typing import Any

from ...stage.blocks import Grid
from ...stage.forces import SHOWN_UNITS
from ...stage.summary import Summary


def worst_cases(key: str) -> Summary:
    """A table of such cases, each with the value of the effect that it was made for.

    `key` is where results.json has them: by the name of the live load or envelope, by effect, and by sense.
    """

    def tables(results: Mapping[str, Any]) -> Iterator[Grid]:
        rows = []
        for by_effect in results[key].values():
            for by_sense in by_effect.values():
                for extreme in by_sense.values():
                    unit, scale = SHOWN_UNITS[extreme["unit"]]
                    rows.append((extreme["case"], round(extreme["value"] / scale, 6), unit, extreme.get("row", "")))
        yield Grid(("Worst case", "Value", "", "Row"), rows)

    return Summary(tables, rank=70)
