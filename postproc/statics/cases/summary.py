"""What the console shows of the static cases."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ...stage.blocks import Grid
from ...stage.summary import Summary


def summary(cases: Sequence[str]) -> Summary:
    """The largest displacement in each of `cases`."""

    def tables(results: Mapping[str, Any]) -> Iterator[Grid]:
        rows = [(case, results["cases"][case]["max_displacement"]) for case in cases]
        yield Grid(("Case", "Largest displacement, mm"), rows)

    return Summary(tables, rank=20)
