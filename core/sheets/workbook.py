"""The cells of an XLSX workbook."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import InputError, suggest
from .cells import HEADER_WITHIN, Cells, Score, in_blocks

_MOST_ROWS = 2**20  # that a sheet can have


class Stored(str):
    """A number that a workbook holds as a number, so that its decimal mark is in no doubt."""


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in (".xlsx", ".xlsm")


def unpacked_size(path: Path) -> int:
    """In bytes. A workbook is a ZIP file, and may be a thousand times as large as it seems."""
    try:
        with zipfile.ZipFile(path) as archive:
            return sum(member.file_size for member in archive.infolist())
    except Exception:  # whatever is wrong with it is said when it is read
        return 0


@contextmanager
def workbook_cells(path: Path, name: str | None, score: Score) -> Iterator[Cells]:
    """Of the sheet that is named, or else of the only one that has a header."""
    with _opened(path, values=True) as book:
        if name is not None and name not in book.sheetnames:
            raise InputError(f"has no sheet '{name}'; {suggest(name, book.sheetnames)}")
        sheets = [sheet for sheet in book.worksheets if name in (None, sheet.title)]
        headed = [sheet for sheet in sheets if any(map(score, islice(_rows(sheet), HEADER_WITHIN)))]
        if len(headed) > 1:
            titles = ", ".join(sheet.title for sheet in headed)
            raise InputError(f"has such a table on each of {titles}; choose one with `sheet`")
        rows = _worked_out_rows(path, headed[0]) if headed else iter(())
        head = list(islice(rows, HEADER_WITHIN))
        yield Cells(head, in_blocks(rows, len(head) + 1), separator=None)


@contextmanager
def _opened(path: Path, values: bool) -> Iterator[Any]:
    """With the `values` of its formulas, or else with the formulas."""
    import openpyxl

    with warnings.catch_warnings(action="ignore"):
        with _damage_named():
            book = openpyxl.load_workbook(path, read_only=True, data_only=values)
        with closing(book):
            yield book


@contextmanager
def _damage_named() -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook raises many unrelated types
        raise InputError(f"cannot be read as a workbook ({type(error).__name__}: {error})") from error


def _rows(sheet: Any) -> Iterator[list[str]]:
    with _damage_named():
        sheet.reset_dimensions()  # some programs write them wrong
        for number, row in enumerate(sheet.iter_rows(), 1):
            if number > _MOST_ROWS:
                raise InputError(f"has more than the {_MOST_ROWS:,} rows that a sheet can have")
            yield list(map(_text, row))


def _text(cell: Any) -> str:
    value = cell.value
    if type(value) not in (int, float):
        return "" if value is None else str(value).strip()
    # A cell that shows 5 % holds 0.05, which under a heading in per cent would be divided by 100 again.
    if "%" in cell.number_format and not any(literal in cell.number_format for literal in ('%"', "\\%")):
        return Stored(f"{100 * value:.15g}%")
    return Stored(f"{value:.15g}" if isinstance(value, float) else value)


def _worked_out_rows(path: Path, sheet: Any) -> Iterator[list[str]]:
    """A row of formulas that were never worked out looks blank, and must not be skipped as one."""
    blank = set()
    for number, row in enumerate(_rows(sheet), 1):
        if row and not any(row):
            blank.add(number)
        yield row
    if not blank:
        return
    with _opened(path, values=False) as book:
        for number, formulas in enumerate(_rows(book[sheet.title]), 1):
            if number in blank and any(formulas) and '""' not in "".join(formulas):
                raise InputError("has formulas with no values; open the workbook and save it again", f"row {number}")
