"""The one reader of tables, CSV or XLSX, as people save them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import InputError, suggest, within
from ..units import LARGEST, NUMBER, PURE
from .blocks import PackedBlock, packed, under_headings, without_blank_rows
from .cells import Cells, csv_cells, in_blocks
from .decimal_marks import DecimalMarks, with_decimal_points
from .header import Header, KnownHeadings, find_header, first_row_of_values_above
from .headings import Heading, cell_place, column_factor, folded, refuse_other_unit, refuse_scaled_counts
from .split_numbers import spare_column_of
from .workbook import is_workbook, workbook_cells

_NUMBER = re.compile(NUMBER)
# All the characters that a packed column of plain numbers can hold.
_CHARACTERS_OF_NUMBERS = b"0123456789+-.eE\n"
_UNREADABLE_FORMATS = (".xls", ".xlsb", ".ods")


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table that has been read. Its columns are found by their headings, in any letter case.

    Attributes:
        source: The file's path, for messages.
        warnings: Doubts about how the file was read.
    """

    source: str
    warnings: tuple[str, ...]
    _title: str  # all the text above the header
    _headings: Sequence[Heading]
    _blocks: Sequence[PackedBlock]
    _decimal_marks: DecimalMarks

    @property
    def headings(self) -> tuple[str, ...]:
        """The headings, without their units."""
        return tuple(heading.name for heading in self._headings)

    @property
    def row_count(self) -> int:
        """The number of rows of values. Blank rows do not count."""
        return sum(len(block.row_numbers) for block in self._blocks)

    @cached_property
    def rows(self) -> Sequence[int]:
        """The number of each row of values, as a spreadsheet counts them."""
        row_numbers: list[int] = []
        for block in self._blocks:
            row_numbers += block.row_numbers
        return row_numbers

    def has(self, heading: str) -> bool:
        """Whether the table has a column with this heading."""
        return self._find_column(heading) is not None

    def unit(self, heading: str) -> str:
        """A column's unit, from "heading [unit]" or "heading (unit)". It is empty if the heading states none."""
        return self._headings[self._column_index(heading)].unit

    def texts(self, heading: str) -> Sequence[str]:
        """A column's cells as text, with a point for the decimal comma of any number. An empty cell is refused."""
        column_index = self._column_index(heading)
        cells: list[str] = []
        for block in self._blocks:
            cells += with_decimal_points(block.columns[column_index]).split("\n")
        if "" in cells:
            raise self.error("is empty", cells.index(""), heading)
        return cells

    def numbers(self, heading: str, unit: str, noun: str, given: str = "") -> Floats:
        """A column's numbers in `unit`, (rows,).

        Args:
            heading: The column's heading.
            unit: The unit that is wanted. It is empty for a pure number.
            noun: What the quantity is, for messages, such as "a length".
            given: The column's unit, if its heading states none. With neither, the column is taken to be in `unit`.
        """
        return np.concatenate(list(self.number_blocks(heading, unit, noun, given)))

    def number_blocks(self, heading: str, unit: str, noun: str, given: str = "") -> Iterator[Floats]:
        """The same as `numbers`, but some hundred thousand rows at a time, for a column that is very long."""
        column_index = self._column_index(heading)
        column_unit = self.unit(heading) or given
        try:
            if column_unit:
                factor = column_factor(column_unit, unit, noun)
            else:
                refuse_other_unit(self._headings[column_index].name, self._title, unit)
                self._refuse_column_of_units(heading, unit)
                factor = 1.0
        except InputError as error:
            # The error keeps its class, because a caller may catch PureNumber.
            error_class = type(error)
            raise error_class(error.message, f"column '{heading}'", self.source) from None

        # In a column of pure numbers, a cell may have a per cent sign of its own.
        allows_per_cent = not unit and column_unit in ("", "%", *PURE)
        one_per_cent = 0.01 / factor if allows_per_cent else None
        for block in self._blocks:
            numbers = _plain_numbers(block.columns[column_index])
            if numbers is None:
                numbers = self._numbers_cell_by_cell(block, column_index, one_per_cent)
            yield factor * numbers

    def counts(self, heading: str, period_is_stated: bool = True) -> Floats:
        """A column of how often something happens, (rows,).

        It is read more strictly than other numbers, because "500,000" is as likely to be half a million as 500.

        Args:
            heading: The column's heading.
            period_is_stated: The study says in what period the counts occur. If not, a title that names a period,
                such as "per day", is refused.
        """
        column_index = self._column_index(heading)
        column_unit = self.unit(heading)
        with within(source=self.source):
            self._decimal_marks.refuse_doubt_in_counts(column_index)
        with within(f"column '{heading}'", self.source):
            if column_unit in ("%", "‰"):
                raise InputError(
                    f"wrong unit: '{column_unit}' is a share, and not a count; give the counts as plain numbers"
                )
            if not column_unit:
                refuse_scaled_counts(self._title, period_is_stated)
        return self.numbers(heading, "", "a number")

    def error(self, message: str, row: int, heading: str) -> InputError:
        """An error that names a cell by its file, row and column. `row` counts the rows of values, from 0."""
        index_in_block = row
        for block in self._blocks:
            if index_in_block < len(block.row_numbers):
                return self._cell_error(message, block.row_numbers[index_in_block], self._column_index(heading))
            index_in_block -= len(block.row_numbers)
        raise IndexError(index_in_block)

    def _cell_error(self, message: str, row_number: int, column_index: int) -> InputError:
        return InputError(message, cell_place(row_number, self._headings[column_index].name), self.source)

    def _refuse_column_of_units(self, heading: str, unit: str) -> None:
        """Refuse to assume `unit` for a column if the table has a column of units, which may say otherwise."""
        if not unit:
            return
        for name in ("unit", "units"):
            if self.has(name):
                raise InputError(
                    f"would be read in {unit}, but the table has a column '{name}', which is not read; end the "
                    f"heading with its unit in brackets, as in '{heading} [{unit}]'"
                )

    def _numbers_cell_by_cell(self, block: PackedBlock, column_index: int, one_per_cent: float | None) -> Floats:
        """Read a column the slow way, so as to name the first cell that is not a number.

        `one_per_cent` is the value of a cell "1 %" in the column's unit. It is None if no cell may have that sign.
        """
        cells = block.columns[column_index].split("\n")
        numbers = []
        for row_number, cell in zip(block.row_numbers, cells, strict=True):
            if not cell:
                raise self._cell_error("is empty", row_number, column_index)
            digits = cell
            factor = 1.0
            if one_per_cent and cell.endswith("%"):
                digits = cell.removesuffix("%").rstrip()
                factor = one_per_cent
            digits = with_decimal_points(digits)
            if not _NUMBER.fullmatch(digits) or abs(float(digits)) > LARGEST:
                raise self._cell_error(f"'{cell[:60]}' is not a number", row_number, column_index)
            numbers.append(factor * float(digits))
        return np.array(numbers)

    def _find_column(self, name: str) -> int | None:
        for column_index, heading in enumerate(self._headings):
            if folded(name) in (folded(heading.name), folded(heading.written)):
                return column_index
        return None

    def _column_index(self, heading: str) -> int:
        column_index = self._find_column(heading)
        if column_index is None:
            raise InputError(f"has no column '{heading}'; {suggest(heading, self.headings)}", source=self.source)
        return column_index


def _plain_numbers(column: str) -> Floats | None:
    """Read a packed column the quick way. It is None if any cell needs a closer look."""
    text = column.replace(",", ".").encode(errors="replace")
    other_characters = text.translate(None, delete=_CHARACTERS_OF_NUMBERS)
    if other_characters:
        return None
    # Of text that has only these characters, `float` takes exactly what the pattern NUMBER does.
    try:
        numbers = np.fromiter(map(float, text.split(b"\n")), float)
    except ValueError:
        return None
    if abs(numbers).max() > LARGEST:
        return None
    return numbers


def read_sheet(path: Path, known: Iterable[str] | Callable[[str], bool], sheet: str | None = None) -> Sheet:
    """Read a table from a CSV file or a workbook.

    Args:
        path: The file.
        known: The headings that the caller reads, or a function that tells whether a heading is one of them. The
            header is the first row that has the most of them.
        sheet: The name of a workbook's sheet. It is needed only if several sheets have such a header.

    Raises:
        InputError: The file cannot be read, has no header or no rows, or its numbers can be read in two ways.
    """
    known_headings = KnownHeadings(known)
    try:
        with _open_cells(path, sheet, known_headings) as cells:
            return _sheet_of(path, cells, known_headings)
    except InputError as error:
        raise InputError(error.message, error.key, str(path)) from None


def _open_cells(path: Path, sheet_name: str | None, known: KnownHeadings) -> AbstractContextManager[Cells]:
    if path.suffix.lower() in _UNREADABLE_FORMATS:
        raise InputError("is in a format that is not read; save it as .xlsx or .csv")
    if is_workbook(path):
        return workbook_cells(path, sheet_name, known.count_in)
    return csv_cells(path, known.count_in)


def _sheet_of(path: Path, cells: Cells, known: KnownHeadings) -> Sheet:
    header = find_header(cells.top_rows, known)
    decimal_marks = DecimalMarks([heading.name for heading in header.headings], cells.separator)
    blocks = _checked_blocks(cells, header, known, decimal_marks)

    warnings = list(cells.warnings)
    skipped_row_number = first_row_of_values_above(header, known)
    if skipped_row_number is not None:
        warnings.append(
            f"{path.name} is read from its header in row {header.row_number}, and the numbers in row "
            f"{skipped_row_number} are left out"
        )
    return Sheet(
        source=str(path),
        warnings=tuple(warnings),
        _title=header.title,
        _headings=header.headings,
        _blocks=blocks,
        _decimal_marks=decimal_marks,
    )


def _checked_blocks(cells: Cells, header: Header, known: KnownHeadings, marks: DecimalMarks) -> list[PackedBlock]:
    """Read all rows below the header, note their decimal marks in `marks`, and refuse numbers that are in doubt."""
    is_known = [known.includes(heading) for heading in header.headings]
    spare_column = spare_column_of(header.headings, is_known, cells.separator)
    top_rows_below_header = cells.top_rows[header.row_number :]
    top_blocks = in_blocks(top_rows_below_header, first_row_number=header.row_number + 1)

    packed_blocks = []
    for block_as_read in chain(top_blocks, cells.blocks):
        block = under_headings(header.cells, without_blank_rows(block_as_read))
        if len(block.row_numbers) == 0:
            continue
        packed_block = packed(block)
        marks.note(block, packed_block)
        if spare_column is not None:
            spare_column.note(block, packed_block)
        packed_blocks.append(packed_block)

    if not packed_blocks:
        raise InputError("has no rows under its header")
    marks.refuse_doubt()
    if spare_column is not None:
        spare_column.refuse_doubt(marks.has_points)
    return packed_blocks
