"""The limits of a convergence run as a table, for the console and for the report."""

from collections.abc import Mapping
from typing import Any

from ..stage.blocks import Grid
from ..stage.summary import Summary

CONVERGENCE_HEADINGS = ("Convergence of", "Under", "Limit", "Error", "Order", "Status")


def convergence_rows(data: Mapping[str, Any]) -> list[tuple[Any, ...]]:
    """From results.json."""
    found = dict(data.get("convergence", {}))
    factors = {f"SCF {name}": scf["convergence"] for name, scf in data.get("scf", {}).items() if "convergence" in scf}
    return [
        (
            name,
            load,
            "none" if record["value"] is None else record["value"],
            "" if record["error"] is None else f"± {100 * record['error']:.2g} %".replace("e+02", "00"),
            "" if record["order"] is None else f"{record['order']:.2f}",
            f"{record['status']} ({record['behaviour']})",
        )
        for name, own in (*found.items(), *factors.items())
        for kind in ("stress", "static", "range")
        for load, record in own.get(kind, {}).items()
    ]


SUMMARY = Summary(lambda results: [Grid(CONVERGENCE_HEADINGS, convergence_rows(results))], rank=90)
