"""What the console shows of the probes."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from ..stage.blocks import Grid
from ..stage.summary import Summary


def summary(cases: Sequence[str]) -> Summary:
    """Each probe's stress in `cases`, and its range under each load model of the traffic."""
    return Summary(partial(_tables, cases), rank=30, is_main_result=True)


def _tables(cases: Sequence[str], results: Mapping[str, Any]) -> list[Grid]:
    entry_by_probe = results["probes"]
    if not entry_by_probe:
        return []
    first_entry = next(iter(entry_by_probe.values()))
    load_models = list(first_entry["range"])
    headings = [f"{case} stress" for case in cases] + [f"{load_model} range" for load_model in load_models]

    rows = []
    for name, entry in entry_by_probe.items():
        if entry["singular"]:
            cells = ["singular" for _ in headings]
        else:
            cells = [entry["stress"][case] for case in cases]
            cells += [entry["range"][load_model] for load_model in load_models]
        rows.append((name, *cells))
    return [Grid(("Probe, MPa", *headings), rows)]
