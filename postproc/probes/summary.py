"""What the console shows of the probes."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..stage.blocks import Grid
from ..stage.summary import Summary


def summary(cases: Sequence[str]) -> Summary:
    """Each probe's stress in `cases`, and its range under each load model of the traffic."""

    def tables(results: Mapping[str, Any]) -> Iterator[Grid]:
        probes = results["probes"]
        if not probes:
            return
        load_models = list(next(iter(probes.values()))["range"])
        columns = [("stress", case) for case in cases] + [("range", model) for model in load_models]
        headings = ("Probe, MPa", *(f"{load} {kind}" for kind, load in columns))
        rows = [
            (name, *("singular" if probe["singular"] else probe[kind][load] for kind, load in columns))
            for name, probe in probes.items()
        ]
        yield Grid(headings, rows)

    return Summary(tables, rank=30)
