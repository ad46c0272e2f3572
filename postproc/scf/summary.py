"""What the console shows of the stress concentration factors."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..stage.blocks import Grid
from ..stage.summary import Summary


def _tables(results: Mapping[str, Any]) -> Iterator[Grid]:
    rows = [
        (name, scf["kind"], load, scf["nominal"][key][load], "none" if factor is None else factor)
        for name, scf in results["scf"].items()
        for key in ("static", "range")
        for load, factor in scf[key].items()
    ]
    yield Grid(("SCF", "Kind", "Under", "Nominal, MPa", "Factor"), rows)


SUMMARY = Summary(_tables, rank=40)
