"""What the console shows of the buckling factors."""

from collections.abc import Iterator, Mapping
from typing import Any

from ...stage.blocks import Grid, shown
from ...stage.summary import Summary


def _tables(results: Mapping[str, Any]) -> Iterator[Grid]:
    rows = [
        (f"buckling in {case}", "  ".join(map(shown, factors)) or "none")
        for case, factors in results["buckling"].items()
    ]
    yield Grid(("Modes", ""), rows)


SUMMARY = Summary(_tables, rank=80)
