"""What the console shows of the buckling factors."""

from collections.abc import Iterator, Mapping
from typing import Any

from ...stage.blocks import Grid
from ...stage.numbers import shown
from ...stage.summary import Summary


def _tables(results: Mapping[str, Any]) -> Iterator[Grid]:
    rows = []
    for case, factors in results["buckling"].items():
        listed = "  ".join(shown(factor) for factor in factors)
        rows.append((f"buckling in {case}", listed or "none"))
    yield Grid(("Modes", ""), rows)


SUMMARY = Summary(_tables, rank=80, is_main_result=True)
