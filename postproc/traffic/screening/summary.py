"""What the console shows of the screenings."""

from collections.abc import Iterator, Mapping
from typing import Any

from ...stage.blocks import Grid
from ...stage.summary import Summary


def _tables(results: Mapping[str, Any]) -> Iterator[Grid]:
    rows = []
    for name, screening in results["screening"].items():
        worst = screening["ranked"][0]
        place = worst["member"] if worst["span"] is None else f"{worst['member']}, span {worst['span']}"
        x, _, _ = worst["at"]
        rows.append((name, place, x, worst["vehicle"], worst["range"]))
    yield Grid(("Screening", "Worst", "x, mm", "Under", "Range, MPa"), rows)


SUMMARY = Summary(_tables, rank=60, is_main_result=True)
