"""The limits of a convergence run as a table, for the console and for the report."""

from collections.abc import Mapping
from typing import Any

from ..stage.blocks import Grid
from ..stage.summary import Summary

_HEADINGS = ("Convergence of", "Under", "Limit", "Error", "Order", "Status")


def table_of_limits(results: Mapping[str, Any]) -> Grid:
    """One row for each probe and SCF under each case and load model, from the contents of results.json."""
    named_entries = list(results.get("convergence", {}).items())
    for name, scf in results.get("scf", {}).items():
        if "convergence" in scf:
            named_entries.append((f"SCF {name}", scf["convergence"]))

    rows = []
    for name, entry in named_entries:
        for kind in ("stress", "static", "range"):
            for load, limit in entry.get(kind, {}).items():
                rows.append((name, load, *_cells(limit)))
    return Grid(_HEADINGS, rows)


def _cells(limit: Mapping[str, Any]) -> list[Any]:
    value = "none" if limit["value"] is None else limit["value"]
    error = "" if limit["error"] is None else _error_in_percent(limit["error"])
    order = "" if limit["order"] is None else f"{limit['order']:.2f}"
    return [value, error, order, f"{limit['status']} ({limit['behaviour']})"]


def _error_in_percent(share: float) -> str:
    # With two significant figures, Python writes 300 as "3e+02".
    return f"± {100 * share:.2g} %".replace("e+02", "00")


SUMMARY = Summary(lambda results: [table_of_limits(results)], rank=90, is_main_result=True)
