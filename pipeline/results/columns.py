"""A table of results as arrays: fresh, or read back from its CSV file."""

import csv
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...core.errors import suggest
from .notebook import SHOWN_ROWS, html_table

# A spreadsheet runs a cell that starts with one of these as a formula. Such a cell is written behind an apostrophe.
_FORMULA_STARTS = ("=", "+", "-", "@")


class Columns(Mapping[str, np.ndarray]):
    """A table of results: an array (rows,) for each heading. A heading ends with its unit, as in "thickness [mm]".

    `pandas.DataFrame(dict(table))` makes a data frame of it.

    Example:
        ```python
        plates = result.tables["plates"]
        print(plates["name"], plates["thickness [mm]"].max())
        ```
    """

    def __init__(self, columns: Mapping[str, Any]) -> None:
        self._columns = {heading: np.array(column) for heading, column in columns.items()}

    def __getitem__(self, heading: str) -> np.ndarray:
        if heading not in self._columns:
            raise KeyError(f"there is no column '{heading}'; {suggest(heading, self._columns)}")
        return self._columns[heading]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        return f"<Columns {', '.join(self._columns)}; {self._row_count} rows>"

    def _repr_html_(self) -> str:
        """What a notebook shows."""
        shown_columns = [column[:SHOWN_ROWS].tolist() for column in self._columns.values()]
        rows = list(zip(*shown_columns, strict=True))
        return html_table(list(self._columns), rows) + f"<p>{self._row_count:,} rows</p>"

    @property
    def _row_count(self) -> int:
        return max((len(column) for column in self._columns.values()), default=0)


def read_columns(path: Path) -> Columns:
    """Read a CSV file that a run has written. In a column of numbers, an empty cell becomes NaN."""
    columns = {}
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = csv.reader(file)
        for heading, *cells in zip(*rows, strict=True):
            columns[_without_apostrophe(heading)] = _numbers_or_texts(cells)
    return Columns(columns)


def _numbers_or_texts(cells: Sequence[str]) -> np.ndarray | Sequence[str]:
    if not any(cells):
        return cells
    try:
        return np.array([cell or "nan" for cell in cells], float)
    except ValueError:
        return [_without_apostrophe(cell) for cell in cells]


def _without_apostrophe(cell: str) -> str:
    """Take off the apostrophe that keeps a spreadsheet from running a text as a formula."""
    if cell.startswith("'") and cell[1:].lstrip().startswith(_FORMULA_STARTS):
        return cell[1:]
    return cell
