"""What a convergence run adds to results.json, and the columns of convergence.csv."""

from collections import defaultdict
from typing import Any

from .readout import Quantity
from .records import Convergence
from .trends import Trend

_STATUSES_WORST_FIRST = ("singular", "unconverged", "converged")


def convergence_results(convergence: Convergence) -> dict[str, Any]:
    """The entries that are merged into the results.json of the finest mesh.

    A probe's limits go under `convergence.NAME`, and those of an SCF under `scf.NAME.convergence`.
    """
    results: dict[str, Any] = defaultdict(dict)
    results["refinement"] = _refinement_entry(convergence)
    for quantity, trend in convergence.trends.items():
        _add_limit(results, quantity, trend)
        if trend.status == "singular":
            _mark_as_singular(results, quantity)
    return results


def convergence_columns(convergence: Convergence) -> dict[str, list[Any]]:
    """One row for each quantity: its key in results.json, its limit, and its value on each mesh."""
    limits = [_limit_entry(trend) for trend in convergence.trends.values()]
    columns: dict[str, list[Any]] = {"key": [".".join(quantity) for quantity in convergence.trends]}
    for heading in ("value", "error", "order", "status", "behaviour"):
        columns[heading] = [limit[heading] for limit in limits]
    for halvings in range(convergence.finest.halvings + 1):
        columns[f"halved {halvings}"] = [trend.values[halvings] for trend in convergence.trends.values()]
    return columns


def _refinement_entry(convergence: Convergence) -> dict[str, Any]:
    meshes = [
        {"halvings": level.halvings, "reach": level.reach, "elements": readout.element_count}
        for level, readout in convergence.readouts.items()
    ]
    return {
        "tolerance": convergence.tolerance,
        "max_elements": convergence.budget,
        "meshes": meshes,
        "halvings": convergence.finest.halvings,
        "reach": convergence.finest.reach,
        "converged": all(trend.status == "converged" for trend in convergence.trends.values()),
    }


def _add_limit(results: dict[str, Any], quantity: Quantity, trend: Trend) -> None:
    """The head of a probe's or an SCF's entry has the limit under its first load, and the worst status of all."""
    if quantity.is_scf:
        scf_entry = results["scf"].setdefault(quantity.name, {})
        entry = scf_entry.setdefault("convergence", _limit_entry(trend))
    else:
        entry = results["convergence"].setdefault(quantity.name, _limit_entry(trend))
    entry["status"] = min(entry["status"], trend.status, key=_STATUSES_WORST_FIRST.index)
    limit_by_load = entry.setdefault(quantity.kind, {})
    limit_by_load[quantity.load] = _limit_entry(trend) | {"values": trend.values}


def _mark_as_singular(results: dict[str, Any], quantity: Quantity) -> None:
    """Change the probe's or the SCF's own entry. An SCF also loses its value."""
    entry = results[quantity.table].setdefault(quantity.name, {})
    entry["singular"] = True
    if quantity.is_scf:
        entry[quantity.kind] = {quantity.load: None}


def _limit_entry(trend: Trend) -> dict[str, Any]:
    return {
        "value": trend.limit,
        "error": None if trend.status == "singular" else trend.error,
        "order": trend.order,
        "status": trend.status,
        "behaviour": trend.behaviour,
    }
