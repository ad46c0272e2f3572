"""The runs of a sweep: from lists of values, from a table, or from the study's own `[sweep]`."""

import math
from collections.abc import Iterable, Mapping
from itertools import islice, product
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, TypeAlias

from pydantic import BeforeValidator

from ...core import InputError, Table, within
from ...core.keys import flattened
from ...core.nesting import refuse_unbounded
from ...core.public_table import plain
from ...core.units import Count
from .row_files import changes_by_row, read_row_file
from .value_lists import MOST_RUNS, TOO_MANY_RUNS, parse_values

# The rows of a sweep: the path of a CSV file or a workbook, or for each run its values by dotted key.
Rows: TypeAlias = str | PathLike[str] | Iterable[Mapping[str, Any]]


def _lists_by_dotted_key(given: Any) -> dict[str, list[Any]]:
    if not isinstance(given, Mapping):
        raise InputError("must give a list of values for each key")
    refuse_unbounded(given)
    return {key: _checked_values(values, key) for key, values in flattened(given)}


def _checked_values(given: Any, key: str) -> list[Any]:
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"must be a list of values, not {given!r}", key)
    values = _plain_values(_bounded_list(given, key), key)
    if not values:
        raise InputError("must have at least one value", key)
    if any(isinstance(value, float) and not math.isfinite(value) for value in values):
        raise InputError("must have finite values", key)
    return values


def _plain_values(values: list[Any], key: str) -> list[Any]:
    with within(key):
        return plain(values)


def _bounded_list(values: Iterable[Any], key: str) -> list[Any]:
    """The values as a list. They may be a huge range or a generator with no end, so only so many are taken."""
    listed = list(islice(values, MOST_RUNS + 1))
    if len(listed) > MOST_RUNS:
        raise InputError(TOO_MANY_RUNS, key)
    return listed


# What a sweep varies: a list of values for each dotted key. The keys may also be written as nested tables.
Varied = Annotated[dict[str, list[Any]], BeforeValidator(_lists_by_dotted_key)]


class SweepTable(Table):
    """`[sweep]`: the values that a sweep runs through, if the command or the Python call names none."""

    vary: Varied = {}
    """A list of values for each dotted key, such as `{ "model.deck_thickness" = [14, 16] }`. The sweep runs every
    combination of the values.
    """
    max_runs: Count = 1000
    """The largest allowed number of runs. A sweep with more runs is refused."""


def parse_vary(texts: Iterable[str]) -> dict[str, list[Any]]:
    """The values by dotted key, from the options `--vary`. Each text is KEY=V1,V2,... or KEY=FIRST:LAST:STEP."""
    varied: dict[str, list[Any]] = {}
    for text in texts:
        key, _, values_text = text.partition("=")
        key = key.strip()
        values_text = values_text.strip()
        if not key or not values_text:
            raise InputError(f"--vary takes KEY=V1,V2,... or KEY=FIRST:LAST:STEP, not '{text}'")
        if key in varied:
            raise InputError("is varied twice; give all its values at once", key)
        most_values = MOST_RUNS // max(_combination_count(varied), 1)
        with within(key):
            varied[key] = parse_values(values_text, most_values)
    return varied


def runs_of(
    vary: Mapping[str, list[Any]], rows: Rows | None, tables: Iterable[str], most: int
) -> tuple[list[dict[str, Any]], tuple[str, ...]]:
    """The runs of a sweep: every row with every combination of the varied values. The last key changes fastest.

    Args:
        vary: The values to combine, by dotted key.
        rows: The rows, or None if only `vary` makes the runs.
        tables: The top-level keys that a study may have. The header of a file of rows is known by them.
        most: The study's `sweep.max_runs`.

    Returns:
        For each run its changes by dotted key, and the warnings from reading a file of rows.
    """
    if isinstance(rows, str | PathLike):
        sheet = read_row_file(Path(rows), tables)
        _refuse_too_many_runs(sheet.row_count * _combination_count(vary), most)
        row_changes = changes_by_row(sheet)
        warnings = sheet.warnings
    else:
        row_changes = _listed_rows(rows)
        _refuse_too_many_runs(len(row_changes) * _combination_count(vary), most)
        row_changes = _plain_values(row_changes, "rows")
        warnings = ()
    _refuse_keys_given_twice(row_changes, vary)

    runs = []
    for changes in row_changes:
        for combination in product(*vary.values()):
            varied_changes = dict(zip(vary, combination, strict=True))
            runs.append({**changes, **varied_changes})
    return runs, warnings


def _combination_count(vary: Mapping[str, list[Any]]) -> int:
    return math.prod(len(values) for values in vary.values())


def _listed_rows(rows: Iterable[Mapping[str, Any]] | None) -> list[Any]:
    if rows is None:
        return [{}]  # One row that changes nothing.
    listed = _bounded_list(rows, "rows")
    if not listed or not all(isinstance(row, Mapping) for row in listed):
        raise InputError("must be a file, or one or more dicts of values by key", "rows")
    return listed


def _refuse_too_many_runs(run_count: int, max_runs: int) -> None:
    key = "sweep.max_runs"
    if run_count > MOST_RUNS:
        raise InputError(f"is {max_runs}, and this sweep {TOO_MANY_RUNS}", key)
    if run_count > max_runs:
        raise InputError(
            f"is {max_runs}, and this sweep has {run_count:,} runs; raise this limit if that is intended", key
        )


def _refuse_keys_given_twice(row_changes: Iterable[Mapping[str, Any]], vary: Mapping[str, list[Any]]) -> None:
    keys_of_rows: set[str] = set()
    for changes in row_changes:
        keys_of_rows.update(changes)
    keys_in_both = keys_of_rows & set(vary)
    if keys_in_both:
        raise InputError("is both varied and given by the rows; give it in only one of the two", min(keys_in_both))
