"""What the console shows of the cuts."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ...stage.blocks import Grid
from ...stage.forces import FORCE_HEADINGS, in_kilonewtons
from ...stage.summary import Summary


def summaries(cases: Sequence[str]) -> list[Summary]:
    """The forces of each cut in `cases`, and their ranges under the traffic."""

    def tables(results: Mapping[str, Any]) -> Iterator[Grid]:
        static_rows = []
        range_rows = []
        for name, cut in results["cuts"].items():
            static_rows += [_row(name, case, forces) for case, forces in cut["forces"].items() if case in cases]
            range_rows += [_row(name, model, ranges) for model, ranges in cut.get("range", {}).items()]
        yield Grid(("", "Case", *FORCE_HEADINGS), static_rows)
        yield Grid(("", "Range under", *FORCE_HEADINGS), range_rows)

    return [Summary(tables, rank=55)]


def _row(cut: str, load: str, forces: Mapping[str, float]) -> tuple[str | float, ...]:
    return (f"cut {cut}", load, *in_kilonewtons(np.array(list(forces.values()))))
