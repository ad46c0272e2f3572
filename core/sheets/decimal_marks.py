"""Whether the commas and points in a table's numbers are decimal marks, or may be thousands separators."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..errors import InputError
from ..units import MINUS_SIGN
from .blocks import Block, PackedBlock
from .headings import cell_place
from .workbook import StoredNumber

_POINT = "."
_COMMA = ","
_MARKS = (_POINT, _COMMA)


def _number_with(mark: str) -> str:
    """The pattern of a number that has this mark, such as "-1,5" or ",25e3", up to the end of its line."""
    return rf"[-+]?\d*+[{mark}]\d++(?:[eE][-+]?\d++)?$"


def _thousands_with(mark: str) -> str:
    """The pattern of a number in which this mark may be a thousands separator, such as "12,500"."""
    return rf"[-+]?[1-9]\d{{0,2}}[{mark}]\d{{3}}$"


# By the mark, patterns that search a packed column. That is one text, with a line for each cell.
_CELL_WITH_MARK = {mark: re.compile(f"(?m)^{_number_with(mark)}") for mark in _MARKS}
_CELL_WITH_SURE_DECIMAL = {mark: re.compile(f"(?m)^(?!{_thousands_with(mark)}){_number_with(mark)}") for mark in _MARKS}


class Cell(NamedTuple):
    """A cell that a message names. Its row is counted from 1, as in a spreadsheet, and its column from 0."""

    text: str
    row_number: int
    column_index: int


def with_decimal_points(column: str) -> str:
    """One cell, or a column with a line for each cell, with a point for the decimal comma of each number."""
    if _COMMA not in column:
        return column
    return _CELL_WITH_MARK[_COMMA].sub(lambda number: number[0].replace(_COMMA, _POINT), column)


class DecimalMarks:
    """What a table's cells show of its decimal mark. Give it each block with `note`, and then call `refuse_doubt`.

    Args:
        column_names: The headings without their units, for messages.
        separator: The character between the cells. It is None for a workbook.
    """

    def __init__(self, column_names: Sequence[str], separator: str | None) -> None:
        self._column_names = column_names
        self._separator = separator
        # By the mark and then by the column's index, the first number that has the mark.
        self._first_cells: dict[str, dict[int, Cell]] = {mark: {} for mark in _MARKS}
        # The marks that some number has in a place where no thousands separator can be.
        self._sure_decimal_marks: set[str] = set()

    @property
    def has_points(self) -> bool:
        """Whether any number so far has a point."""
        return bool(self._first_cells[_POINT])

    def note(self, block: Block, packed_block: PackedBlock) -> None:
        """Look for marks in the next rows of the table. The two arguments are the same rows in their two forms."""
        if self._separator is None:
            columns = [_typed_cells(column) for column in block.columns]
        else:
            columns = packed_block.columns
        for column_index, column in enumerate(columns):
            for mark in _MARKS:
                if mark in column:
                    self._note_mark(mark, column, column_index, block.row_numbers)

    def refuse_doubt(self) -> None:
        """Refuse a table that mixes the two marks, or in which an unusual mark may always be a thousands separator."""
        first_cell_by_mark = {}
        for mark, cell_by_column in self._first_cells.items():
            if cell_by_column:
                first_cell_by_mark[mark] = min(cell_by_column.values(), key=lambda cell: cell.row_number)

        is_csv = self._separator is not None
        if is_csv and len(first_cell_by_mark) > 1:
            earlier, later = sorted(first_cell_by_mark.values(), key=lambda cell: (cell.row_number, cell.column_index))
            raise InputError(
                f"'{later.text}' has another decimal mark than '{earlier.text}'; use the same decimal mark in all "
                "numbers, and no thousands separator",
                self._place_of(later),
            )
        for mark in self._unusual_marks():
            if mark in first_cell_by_mark and mark not in self._sure_decimal_marks:
                raise self._doubt_about(first_cell_by_mark[mark])

    def refuse_doubt_in_counts(self, column_index: int) -> None:
        """Refuse a column of counts if it alone has commas, and each may be a thousands separator, as in "500,000".

        This holds even between semicolons, where a comma is otherwise taken for the decimal mark.
        """
        first_commas = self._first_cells[_COMMA]
        if set(first_commas) == {column_index} and _COMMA not in self._sure_decimal_marks:
            raise self._doubt_about(first_commas[column_index])

    def _note_mark(self, mark: str, column: str, column_index: int, row_numbers: Sequence[int]) -> None:
        if column_index not in self._first_cells[mark]:
            number = _CELL_WITH_MARK[mark].search(column)
            if number:
                row_index = column.count("\n", 0, number.start())
                self._first_cells[mark][column_index] = Cell(number[0], row_numbers[row_index], column_index)
        if mark not in self._sure_decimal_marks and _CELL_WITH_SURE_DECIMAL[mark].search(column):
            self._sure_decimal_marks.add(mark)

    def _unusual_marks(self) -> tuple[str, ...]:
        """The marks that are not the usual decimal mark for this table's separator."""
        if self._separator == ";":
            return (_POINT,)
        # Between tabs, and in the text cells of a workbook, neither mark is the usual one.
        if self._separator in ("\t", None):
            return _MARKS
        return (_COMMA,)

    def _doubt_about(self, cell: Cell) -> InputError:
        return InputError(
            f"'{cell.text}' may have a decimal mark or a thousands separator, so its value is not clear; write it "
            "with no thousands separator, or with another number of decimals",
            self._place_of(cell),
        )

    def _place_of(self, cell: Cell) -> str:
        return cell_place(cell.row_number, self._column_names[cell.column_index])


def _typed_cells(cells: list[str]) -> str:
    """A workbook's column with a line for each cell. The line is empty where the workbook stores a true number."""
    lines = ["" if isinstance(cell, StoredNumber) else cell.replace("\n", " ") for cell in cells]
    return "\n".join(lines).replace(MINUS_SIGN, "-")
