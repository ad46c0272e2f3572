"""Reading the cells of an XLSX workbook."""

import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import InputError, suggest
from .cells import TOP_ROW_COUNT, Cells, HeadingCounter, in_blocks

# The XLSX format allows no more rows on a sheet.
_MOST_ROWS = 2**20


class StoredNumber(str):
    """The text of a cell that a workbook holds as a number, so that its decimal mark is in no doubt."""


def is_workbook(path: Path) -> bool:
    """Whether the file's name is that of a workbook that can be read."""
    return path.suffix.lower() in (".xlsx", ".xlsm")


@contextmanager
def workbook_cells(path: Path, sheet_name: str | None, count_headings: HeadingCounter) -> Iterator[Cells]:
    """Open the sheet of that name, or without a name the only sheet that has a header. There may be no cells."""
    with _opened(path, with_values=True) as book:
        sheet = _choose_sheet(book, sheet_name, count_headings)
        rows = iter(()) if sheet is None else _rows_with_values(path, sheet)
        top_rows = list(islice(rows, TOP_ROW_COUNT))
        blocks = in_blocks(rows, first_row_number=len(top_rows) + 1)
        yield Cells(top_rows, blocks, separator=None)


def _choose_sheet(book: Any, sheet_name: str | None, count_headings: HeadingCounter) -> Any:
    """openpyxl's sheet, or None if no sheet has a header."""
    sheets = book.worksheets
    if sheet_name is not None:
        if sheet_name not in book.sheetnames:
            raise InputError(f"has no sheet '{sheet_name}'; {suggest(sheet_name, book.sheetnames)}")
        sheets = [sheet for sheet in sheets if sheet.title == sheet_name]

    sheets_with_header = [sheet for sheet in sheets if _has_header(sheet, count_headings)]
    if not sheets_with_header:
        return None
    if len(sheets_with_header) > 1:
        titles = ", ".join(sheet.title for sheet in sheets_with_header)
        raise InputError(f"has such a table on each of {titles}; choose one with `sheet`")
    return sheets_with_header[0]


def _has_header(sheet: Any, count_headings: HeadingCounter) -> bool:
    top_rows = islice(_rows(sheet), TOP_ROW_COUNT)
    return any(count_headings(row) for row in top_rows)


@contextmanager
def _opened(path: Path, with_values: bool) -> Iterator[Any]:
    """openpyxl's workbook. A cell with a formula holds its saved value if `with_values`, and else the formula."""
    import openpyxl

    with warnings.catch_warnings(action="ignore"):
        with _refusing_damage():
            book = openpyxl.load_workbook(path, read_only=True, data_only=with_values)
        with closing(book):
            yield book


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # A damaged workbook raises many unrelated types.
        raise InputError(f"cannot be read as a workbook ({type(error).__name__}: {error})") from error


def _rows(sheet: Any) -> Iterator[list[str]]:
    with _refusing_damage():
        sheet.reset_dimensions()  # Some programs write a wrong size for a sheet.
        for row_number, row in enumerate(sheet.iter_rows(), 1):
            if row_number > _MOST_ROWS:
                raise InputError(
                    f"has more than the {_MOST_ROWS:,} rows that a sheet can have; save the table as a CSV file"
                )
            yield [_text_of(cell) for cell in row]


def _text_of(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if type(value) not in (int, float):  # To `isinstance`, True would be a whole number.
        return str(value).strip()
    # A cell that shows 5 % holds 0.05, which under a heading in per cent would be divided by 100 again.
    if _shows_per_cent(cell.number_format):
        return StoredNumber(f"{100 * value:.15g}%")
    if isinstance(value, float):
        return StoredNumber(f"{value:.15g}")
    return StoredNumber(value)


def _shows_per_cent(number_format: str) -> bool:
    """Whether the format multiplies by 100. A per cent sign in quotes or after a backslash is only a label."""
    is_only_a_label = '%"' in number_format or "\\%" in number_format
    return "%" in number_format and not is_only_a_label


def _rows_with_values(path: Path, sheet: Any) -> Iterator[list[str]]:
    """The rows of a sheet. After the last, those that look blank are searched for formulas that have no values."""
    blank_row_numbers = set()
    for row_number, row in enumerate(_rows(sheet), 1):
        if row and not any(row):
            blank_row_numbers.add(row_number)
        yield row
    if blank_row_numbers:
        _refuse_formulas_without_values(path, sheet.title, blank_row_numbers)


def _refuse_formulas_without_values(path: Path, sheet_name: str, blank_row_numbers: set[int]) -> None:
    """A row of formulas that were never worked out looks blank, and must not be skipped as a blank row."""
    with _opened(path, with_values=False) as book:
        for row_number, formulas in enumerate(_rows(book[sheet_name]), 1):
            if row_number not in blank_row_numbers or not any(formulas):
                continue
            # A formula such as =IF(A2="", "", A2) is meant to leave its cell blank.
            may_give_empty_text = '""' in "".join(formulas)
            if not may_give_empty_text:
                raise InputError(
                    "has formulas with no values; open the workbook and save it again", f"row {row_number}"
                )
