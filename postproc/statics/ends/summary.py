"""What the console shows of the girder ends."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ...stage.blocks import Grid
from ...stage.forces import FORCE_HEADINGS, in_kilonewtons
from ...stage.summary import Summary


def summary(cases: Sequence[str]) -> Summary:
    """The reaction of each held end in `cases`."""

    def tables(results: Mapping[str, Any]) -> Iterator[Grid]:
        rows = [
            (f"end {name}", case, *in_kilonewtons(np.array(list(reaction.values()))))
            for name, end in results["ends"].items()
            for case, reaction in end["reaction"].items()
            if case in cases
        ]
        yield Grid(("", "Case", *FORCE_HEADINGS), rows)

    return Summary(tables, rank=50)
