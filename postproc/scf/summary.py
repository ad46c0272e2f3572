"""What the console shows of the stress concentration factors."""

from collections.abc import Mapping
from typing import Any

from ..stage.blocks import Grid
from ..stage.summary import Summary


def _tables(results: Mapping[str, Any]) -> list[Grid]:
    """A row for each SCF under each load, from the contents of results.json."""
    rows = []
    for name, entry in results["scf"].items():
        for key in ("static", "range"):
            for load, factor in entry[key].items():
                nominal = entry["nominal"][key][load]
                rows.append((name, entry["kind"], load, nominal, "none" if factor is None else factor))
    return [Grid(("SCF", "Kind", "Under", "Nominal, MPa", "Factor"), rows)]


SUMMARY = Summary(_tables, rank=40, is_main_result=True)
