"""What a chapter shows in place of a table that is too long to read."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...core.arrays import Floats
from .blocks import Grid

# A table with more rows than this does not stand in a chapter. Its envelope does, or it is moved to an appendix.
MOST_ROWS = 24


def is_long(row_count: int) -> bool:
    """Whether a table with so many rows is too long for a chapter."""
    return row_count > MOST_ROWS


def envelope_grid(subject: str, headings: Sequence[str], values_by_name: Mapping[str, Floats]) -> Grid:
    """Two rows for each name: the largest and the least value of each column. They need not be concurrent.

    Args:
        subject: The heading over the names, such as "Cut".
        headings: One for each column of values.
        values_by_name: For each name, its values (cases, columns).
    """
    rows: list[tuple[Any, ...]] = []
    for name, values in values_by_name.items():
        rows.append((name, "largest", *np.max(values, axis=0)))
        rows.append(("", "least", *np.min(values, axis=0)))
    return Grid((subject, "", *headings), rows)


def csv_if_long(file_name: str, grid: Grid) -> dict[str, dict[str, list[Any]]]:
    """For `Findings.tables`: a long table as a CSV file, in which the heading "Stress, MPa" is "Stress [MPa]"."""
    if not is_long(len(grid.rows)):
        return {}
    columns = {}
    for index, heading in enumerate(grid.headings):
        quantity, has_unit, unit = heading.partition(", ")
        columns[f"{quantity} [{unit}]" if has_unit else heading] = [row[index] for row in grid.rows]
    return {file_name: columns}
