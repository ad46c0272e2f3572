"""What the console shows of the natural frequencies."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..stage.blocks import Grid
from ..stage.numbers import shown
from ..stage.summary import Summary


def _tables(results: Mapping[str, Any]) -> Iterator[Grid]:
    yield Grid(("Modes", ""), [("frequencies, Hz", "  ".join(map(shown, results["frequencies"])))])


SUMMARY = Summary(_tables, rank=85, is_main_result=True)
