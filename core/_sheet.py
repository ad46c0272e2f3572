"""The one reader of tables, CSV or XLSX, as people save them."""

import csv
import io
import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from ._arrays import Floats
from ._errors import InputError, suggest
from ._text import read_text
from ._units import NUMBER, convert

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs"}
_NO_SEPARATOR = "\0"
_HEADER_WITHIN = 100  # rows
_UNIT = re.compile(r"(.*?)\s*[\[(]([^\d\[\]()][^\[\]()]*)[\])]")
_NUMBER = re.compile(NUMBER)
_DECIMAL = re.compile(r"[-+]?\d*([.,])\d+(?:[eE][-+]?\d+)?")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True, eq=False)
class Sheet:
    """Columns are found by their headings, in any letter case. Cells are text, with any decimal comma made a point."""

    source: str
    headings: tuple[str, ...]
    units: tuple[str, ...]  # from "heading [unit]" or "heading (unit)"; empty where there is none
    columns: tuple[Sequence[str], ...]
    rows: Sequence[int]  # their numbers, as a spreadsheet counts them
    warnings: tuple[str, ...]

    def has(self, heading: str) -> bool:
        return folded(heading) in map(folded, self.headings)

    def unit(self, heading: str) -> str:
        return self.units[self._index(heading)]

    def texts(self, heading: str) -> Sequence[str]:
        cells = self.columns[self._index(heading)]
        if "" in cells:
            raise self.error("is empty", cells.index(""), heading)
        return cells

    def numbers(self, heading: str, unit: str, noun: str, given: str = "") -> Floats:
        """In `unit`. That is taken to be the column's own, unless its heading has one or one is `given`."""
        cells = self.texts(heading)
        for row in (row for row, cell in enumerate(cells) if not _NUMBER.fullmatch(cell) or abs(float(cell)) > 1e300):
            raise self.error(f"'{cells[row]}' is not a number", row, heading)
        own = self.unit(heading) or given
        try:
            factor = convert(f"1 {own}", unit, noun) if own and own != "-" else 1.0
        except InputError as error:
            raise InputError(error.message, f"column '{heading}'", self.source) from None
        return factor * np.array(cells, dtype=float)

    def error(self, message: str, row: int, heading: str) -> InputError:
        return InputError(message, _place(self.rows[row], self.headings[self._index(heading)]), self.source)

    def _index(self, heading: str) -> int:
        if not self.has(heading):
            raise InputError(f"has no column '{heading}'; {suggest(heading, self.headings)}", source=self.source)
        return list(map(folded, self.headings)).index(folded(heading))


def folded(heading: str) -> str:
    return " ".join(heading.casefold().replace("_", " ").split())


def read_sheet(path: Path, known: Iterable[str] | Callable[[str], bool], sheet: str | None = None) -> Sheet:
    """The header is the first row with most of the `known` headings. `sheet` names one of a workbook's."""
    names = [] if callable(known) else list(known)
    is_known = known if callable(known) else lambda cell: folded(cell) in map(folded, names)

    def score(row: Sequence[str]) -> int:
        return sum(is_known(_named(cell.strip())[0]) for cell in row)

    try:
        if is_workbook := path.suffix.lower() in (".xlsx", ".xlsm"):
            separator, (rows, said) = _NO_SEPARATOR, _workbook(path, sheet, score)
        else:
            text, said = read_text(path) if path.suffix.lower() not in (".xls", ".ods") else _refuse_old()
            separator = _separator(text, score)
            rows = [[cell.strip() for cell in row] for row in _rows(text, separator)]
        scores = [score(row) for row in rows[:_HEADER_WITHIN]]
        if not any(scores):
            raise InputError("has no header" + f": a row must name {', '.join(names[:6])}" * bool(names))
        start = scores.index(max(scores))
        numbers = [number for number, row in enumerate(rows[start + 1 :], start + 2) if any(row)]
        if not numbers:
            raise InputError("has no rows under its header")
        columns = _columns(rows[start], start + 1, [rows[number - 1] for number in numbers], numbers)
        cells = _with_points(columns, numbers, None if is_workbook else separator)
    except InputError as error:
        raise InputError(error.message, error.key, str(path)) from None
    headings, units = zip(*columns, strict=True)
    return Sheet(str(path), headings, units, tuple(cells), numbers, tuple(said))


def _refuse_old() -> Any:
    raise InputError("is in a format that is not read; save it as .xlsx or .csv")


def _rows(text: str, separator: str, most: int | None = None) -> list[list[str]]:
    try:
        return list(islice(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True), most))
    except csv.Error as error:
        raise InputError(f"cannot be read as a table: {error}") from None


def _separator(text: str, score: Callable[[Sequence[str]], int]) -> str:
    """That which gives the header most known headings. A table of one column has none."""
    headers = {
        separator: max(
            enumerate(_rows(text, separator, _HEADER_WITHIN)), key=lambda row: score(row[1]), default=(0, [])
        )
        for separator in (*_SEPARATORS, _NO_SEPARATOR)
    }
    separator = max(headers, key=lambda own: (score(headers[own][1]), len(headers[own][1]), own == _NO_SEPARATOR))
    start, header = headers[separator]
    for other, name in _SEPARATORS.items():
        if any(other in cell and not score([cell]) and score(cell.split(other)) for cell in header):
            raise InputError(f"is divided by {name} and by something else; use one separator", f"row {start + 1}")
    return separator


def _workbook(path: Path, name: str | None, score: Callable[[Sequence[str]], int]) -> tuple[list[list[str]], list[str]]:
    """The rows of the sheet that is named, or else of the only one that has a header."""
    import openpyxl

    def text(cell: Any) -> str:
        if isinstance(cell, float):
            return (digits := f"{cell:.15g}") + "0" * bool(_THOUSANDS.fullmatch(digits))  # a number leaves no doubt
        return "" if cell is None else str(cell).strip()

    def read(values: bool) -> dict[str, list[Any]]:
        with closing(openpyxl.load_workbook(path, True, data_only=values)) as book:
            if name is not None and name not in book.sheetnames:
                raise InputError(f"has no sheet '{name}'; {suggest(name, book.sheetnames)}")
            sheets: list[Any] = [sheet for sheet in book.worksheets if name in (None, sheet.title)]
            for sheet in sheets:
                with suppress(AttributeError):
                    sheet.reset_dimensions()  # some programs write them wrong
            return {sheet.title: [list(map(text, row)) for row in sheet.values] for sheet in sheets}

    try:
        with warnings.catch_warnings(action="ignore"):
            found = read(values=True)
            # A row of formulas that were never worked out looks blank.
            typed = read(values=False) if any(row and not any(row) for rows in found.values() for row in rows) else {}
    except InputError:
        raise
    except Exception as error:  # a damaged workbook raises many unrelated types
        raise InputError(f"cannot be read as a workbook ({type(error).__name__}: {error})") from error
    headed = [title for title, rows in found.items() if any(map(score, rows[:_HEADER_WITHIN]))]
    if len(headed) > 1:
        raise InputError(f"has such a table on each of {', '.join(headed)}; choose one with `sheet`")
    rows = found[headed[0]] if headed else []
    for number, (row, formulas) in enumerate(zip(rows, typed.get(headed[0], ()) if headed else (), strict=False), 1):
        if not any(row) and any(formulas) and '""' not in "".join(formulas):
            raise InputError("has formulas with no values; open the workbook and save it again", f"row {number}")
    return rows, []


def _named(cell: str) -> tuple[str, str]:
    match = _UNIT.fullmatch(cell)
    return (match[1], match[2].strip()) if match else (cell, "")


def _place(row: int, heading: str) -> str:
    return f"row {row}, column '{heading}'"


def _columns(
    header: list[str], number: int, body: list[list[str]], numbers: list[int]
) -> dict[tuple[str, str], list[str]]:
    """By heading and unit."""
    columns, names = {}, [folded(_named(cell)[0]) for cell in header if cell]
    for index, (heading, *cells) in enumerate(zip_longest(header, *body, fillvalue=""), 1):
        if heading and names.count(folded(_named(heading)[0])) > 1:
            raise InputError(f"has the heading '{_named(heading)[0]}' twice", f"row {number}")
        if heading:
            columns[_named(heading)] = [cell.replace("\u2212", "-") for cell in cells]
        for row in (row for row, cell in enumerate(cells) if cell and not heading):
            raise InputError(
                f"'{cells[row]}' stands under no heading; is a decimal comma taken for a separator?",
                f"row {numbers[row]}, column {index}",
            )
    return columns


def _with_points(
    columns: dict[tuple[str, str], list[str]], numbers: list[int], separator: str | None
) -> list[list[str]]:
    """`separator` is None for a workbook."""
    marked: dict[str, list[tuple[list[str], int, str]]] = {".": [], ",": []}
    for (heading, _), cells in columns.items():
        for row, match in enumerate(map(_DECIMAL.fullmatch, cells)):
            if match:
                marked[match[1]].append((cells, row, heading))
    if separator and marked["."] and marked[","]:
        (cells, row, heading), (others, other, _) = (found[0] for found in sorted(marked.values(), key=len))
        raise InputError(
            f"'{cells[row]}' has another decimal mark than '{others[other]}'; use one, and no thousands separator",
            _place(numbers[row], heading),
        )
    # Where semicolons divide, a comma is the usual decimal mark, and where commas do a point. Elsewhere neither is.
    for unusual in (marked[mark] for mark in {";": ".", "\t": ".,", None: ".,"}.get(separator, ",")):
        if unusual and all(_THOUSANDS.fullmatch(cells[row]) for cells, row, _ in unusual):
            cells, row, heading = unusual[0]
            raise InputError(
                f"'{cells[row]}' may have a decimal mark or a thousands separator; write it without doubt",
                _place(numbers[row], heading),
            )
    for cells, row, _ in marked[","]:
        cells[row] = cells[row].replace(",", ".")
    return list(columns.values())
