"""The rows of sweep.csv: each run's results, flattened to dotted keys."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from ...core import NotChecked
from ..results.reading import not_checked_in
from .job import Outcome

# One run's cells, by the heading of each column.
Row: TypeAlias = dict[str, Any]

# These keys of results.json get no columns. They are text, or they differ from one start of a sweep to the next.
_KEYS_WITHOUT_COLUMNS = (
    "format",
    "version",
    "versions",
    "input_hash",
    "input_files",
    "title",
    "solver",
    "study",
    "warnings",
    "checks",
    "not_checked",
    "timings",
    "cache",
)
# The columns of these keys of results.json stand before those of the others.
_LEADING_KEYS = ("scf", "probes", "convergence", "details")
# These columns hold long texts, so they stand at the end.
_LAST_HEADINGS = ("reason", "warnings")


class Run(NamedTuple):
    """One run of a sweep that is done.

    Attributes:
        changes: Its values by dotted key.
        outcome: Its results, or the reason why it has none.
    """

    changes: Mapping[str, Any]
    outcome: Outcome

    @property
    def not_checked(self) -> tuple[NotChecked, ...]:
        """What the design codes ask for and this run did not do."""
        return not_checked_in(self.outcome.results or {})


def varied_keys(runs: Sequence[Run]) -> list[str]:
    """Every key that some run changes, in the order of first use."""
    return list(dict.fromkeys(key for run in runs for key in run.changes))


def rows_of(runs: Sequence[Run]) -> list[Row]:
    """One row for each run. All rows have the same headings, with None where a run has no value."""
    cells_by_run = [_cells(run) for run in runs]
    result_headings = [heading for cells in cells_by_run for heading in cells if heading not in _LAST_HEADINGS]
    empty_row = dict.fromkeys([*varied_keys(runs), "status", *result_headings, *_LAST_HEADINGS])
    # A varied key can be a result's key too, as mesh.size is. Its column then has the value that was given.
    return [{**empty_row, **cells, **run.changes} for run, cells in zip(runs, cells_by_run, strict=True)]


def _cells(run: Run) -> Row:
    results = run.outcome.results
    if results is None:
        return {"status": "failed", "reason": run.outcome.reason}

    cells: Row = {"status": "ok", "warnings": " | ".join(results["warnings"])}
    checks = results["checks"]
    if checks:
        cells["passed"] = run.outcome.passed
        cells["utilisation"] = max(check["utilisation"] for check in checks)
    names_not_checked = dict.fromkeys(omission.name for omission in run.not_checked)
    if names_not_checked:
        cells["not_checked"] = " | ".join(names_not_checked)
    for check in checks:
        cells[f"checks.{check['name']}.utilisation"] = check["utilisation"]
    for key in dict.fromkeys([*_LEADING_KEYS, *results]):
        if key in results and key not in _KEYS_WITHOUT_COLUMNS:
            _add_flattened(cells, key, results[key])
    return cells


def _add_flattened(cells: Row, key: str, value: Any) -> None:
    """Add a cell for each single value inside `value`. Lists of tables, such as a probe's sides, are left out."""
    if isinstance(value, dict):
        for name, entry in value.items():
            _add_flattened(cells, f"{key}.{name}", entry)
    elif isinstance(value, list):
        if any(isinstance(entry, dict) for entry in value):
            return
        for index, entry in enumerate(value):
            _add_flattened(cells, f"{key}.{index}", entry)
    else:
        cells[key] = value
