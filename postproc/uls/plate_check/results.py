"""What the plate check puts into the verdict, results.json, the CSV files and the 3D view."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ....core import Check
from ....core.arrays import Floats, point_as_text
from .records import Outcome

# So many of the worst plates, and of the worst panels, always become checks.
_FEWEST_CHECKS = 3
# All that fail become checks, up to so many.
_MOST_CHECKS = 20


def worst_checks(outcome: Outcome) -> list[Check]:
    """The checks of the worst rows, with their working."""
    check_count = min(max(outcome.failing_count, _FEWEST_CHECKS), _MOST_CHECKS)
    return [row.make_check() for row in outcome.rows[:check_count]]


def unlisted_failure_warnings(outcome: Outcome) -> list[str]:
    """A warning if more rows fail than become checks."""
    if outcome.failing_count <= _MOST_CHECKS:
        return []
    noun = "plates" if outcome.kind == "yield" else "panels"
    return [f"{outcome.failing_count} {noun} fail the {outcome.kind} check; plate-{outcome.kind}.csv lists them all"]


def results_entry(outcome: Outcome) -> dict[str, Any]:
    """The entry of results.json for an outcome that has rows."""
    worst = outcome.rows[0]
    return {
        "utilisation": worst.utilisation,
        "name": worst.name,
        "at": worst.point,
        "case": worst.case,
        "checked": len(outcome.rows),
        "failing": outcome.failing_count,
    }


def csv_columns(outcome: Outcome) -> dict[str, list[Any]]:
    """The columns of the CSV file, by heading, for an outcome that has rows."""
    rows = outcome.rows
    columns: dict[str, list[Any]] = {
        "name": [row.name for row in rows],
        "utilisation": [row.utilisation for row in rows],
        "case": [row.case for row in rows],
        "at [mm]": [point_as_text(row.point.round()) for row in rows],
    }
    for heading in rows[0].columns:
        columns[heading] = [row.columns[heading] for row in rows]
    return columns


def utilisation_fields(outcomes: Sequence[Outcome]) -> dict[str, Floats]:
    """By name, the elements' utilisations in each kind of check, and in the worse of them."""
    fields = {f"utilisation.{outcome.kind}": outcome.utilisations for outcome in outcomes}
    fields["utilisation"] = np.fmax.reduce([outcome.utilisations for outcome in outcomes])
    return fields
