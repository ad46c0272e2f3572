"""The cells of a table's file, and how they are read from a CSV file."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import NamedTuple, TextIO, TypeAlias

from ..errors import InputError
from ..text import END_OF_FILE, open_text
from ..units import NUMBER
from .blocks import Block

# The header must be among this many rows at the top of a table.
TOP_ROW_COUNT = 100

_SEPARATOR_NAMES = {",": "commas", ";": "semicolons", "\t": "tabs"}
# A table of one column is read with a separator that no text holds.
_NO_SEPARATOR = "\0"
# The size of a block: in characters where plain text is split, and in cells where rows come one by one.
_BLOCK_CHARACTERS = 2**20
_BLOCK_CELLS = 200_000
_MOST_LINE_CHARACTERS = 2**20
_NUMBER_BETWEEN_SPACES = re.compile(rf"\s*{NUMBER}\s*")

# It takes the cells of a row, and counts those that are headings which the caller knows.
HeadingCounter: TypeAlias = Callable[[Sequence[str]], int]


@dataclass(frozen=True, eq=False)
class Cells:
    """The cells of a file that is open.

    Attributes:
        top_rows: The first rows, among which the header is.
        blocks: The rows below those. They are read as they are asked for.
        separator: The character between the cells. It is None for a workbook.
        warnings: Doubts about how the file was read.
    """

    top_rows: list[list[str]]
    blocks: Iterator[Block]
    separator: str | None
    warnings: list[str] = field(default_factory=list)


class _Header(NamedTuple):
    row_number: int
    cells: list[str]


def in_blocks(rows: Iterable[list[str]], first_row_number: int) -> Iterator[Block]:
    """Gather rows into blocks. Short rows are filled up with empty cells."""
    batch: list[list[str]] = []
    width = 1
    for row in rows:
        width = max(width, len(row))
        if batch and width * len(batch) > _BLOCK_CELLS:
            yield _block_of_rows(batch, first_row_number)
            first_row_number += len(batch)
            batch = []
            width = len(row)
        batch.append(row)
    if batch:
        yield _block_of_rows(batch, first_row_number)


def _block_of_rows(rows: list[list[str]], first_row_number: int) -> Block:
    row_numbers = range(first_row_number, first_row_number + len(rows))
    columns = [list(column) for column in zip_longest(*rows, fillvalue="")]
    return Block(row_numbers, columns)


@contextmanager
def csv_cells(path: Path, count_headings: HeadingCounter) -> Iterator[Cells]:
    """Open a CSV file. Its cells may be divided by commas, semicolons or tabs."""
    with open_text(path) as (stream, warnings):
        top_lines = list(islice(_lines(stream), TOP_ROW_COUNT))
        separator = _choose_separator(top_lines, count_headings)
        stream.seek(0)
        top_rows = list(_parsed_rows(_lines(stream), separator, first_row_number=1, line_count=TOP_ROW_COUNT))
        blocks = _remaining_blocks(stream, separator, first_row_number=len(top_rows) + 1)
        yield Cells(top_rows, blocks, separator, warnings)


def _lines(stream: TextIO) -> Iterator[str]:
    while line := stream.readline(_MOST_LINE_CHARACTERS):
        if len(line) == _MOST_LINE_CHARACTERS:
            raise InputError("has a line of over a million characters; a table has one row on each line")
        yield line.removesuffix(END_OF_FILE)


def _choose_separator(lines: list[str], count_headings: HeadingCounter) -> str:
    """The separator that gives the header the most known headings, and then the most cells.

    If no separator does better than none at all, the table has one column.
    """
    candidates = [*_SEPARATOR_NAMES, _NO_SEPARATOR]
    headers = {candidate: _best_header(lines, candidate, count_headings) for candidate in candidates}

    def merit(candidate: str) -> tuple[int, int, bool]:
        cells = headers[candidate].cells
        return count_headings(cells), len(cells), candidate == _NO_SEPARATOR

    separator = max(candidates, key=merit)
    _refuse_mixed_separators(headers[separator], count_headings)
    return separator


def _best_header(lines: list[str], separator: str, count_headings: HeadingCounter) -> _Header:
    """The first row with the most known headings, if the lines are divided by this separator."""
    try:
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:  # Under the wrong separator, a row of a wide table is one cell that is too long.
        rows = []
    headers = [_Header(row_number, cells) for row_number, cells in enumerate(rows, 1)]
    return max(headers, key=lambda header: count_headings(header.cells), default=_Header(1, []))


def _refuse_mixed_separators(header: _Header, count_headings: HeadingCounter) -> None:
    """Refuse a header with a cell that is unknown as it stands, but holds a known heading behind another separator."""
    for separator, name in _SEPARATOR_NAMES.items():
        for cell in header.cells:
            if separator in cell and not count_headings([cell]) and count_headings(cell.split(separator)):
                raise InputError(
                    f"is divided by {name} and also by another separator; use one separator throughout the file",
                    f"row {header.row_number}",
                )


def _remaining_blocks(stream: TextIO, separator: str, first_row_number: int) -> Iterator[Block]:
    """The rows from where the stream stands to its end."""
    while text := _next_whole_lines(stream):
        line_count = text.count("\n")
        columns = _split_into_columns(text, separator, line_count)
        if columns:
            row_numbers = range(first_row_number, first_row_number + line_count)
            blocks: Iterable[Block] = [Block(row_numbers, columns)]
        else:
            # A quoted cell may run on beyond this text, so the parser may take more lines from the stream.
            lines = chain(io.StringIO(text), _lines(stream))
            rows = _parsed_rows(lines, separator, first_row_number, line_count)
            blocks = in_blocks(rows, first_row_number)
        for block in blocks:
            first_row_number += len(block.row_numbers)
            yield block


def _next_whole_lines(stream: TextIO) -> str:
    """The text of the next block, which ends in a line break. It is empty at the end of the file."""
    text = stream.read(_BLOCK_CHARACTERS)
    if not text:
        return ""
    rest_of_last_line = next(_lines(stream), "")
    text = (text + rest_of_last_line).removesuffix(END_OF_FILE)
    return text.removesuffix("\n") + "\n"


def _split_into_columns(text: str, separator: str, line_count: int) -> list[list[str]] | None:
    """The columns of some lines, found the quick way. It is None if they have quotes or are not all of one width."""
    if '"' in text:
        return None
    first_line_end = text.index("\n")
    column_count = text.count(separator, 0, first_line_end) + 1
    # The whole text is split at once, and each line break becomes a cell of its own at the end of its row.
    cells = text.replace("\n", f"{separator}\n{separator}").split(separator)[:-1]
    stride = column_count + 1
    row_ends = cells[column_count::stride]
    if len(cells) != line_count * stride or row_ends.count("\n") != line_count:
        return None
    return [_stripped(cells[column_index::stride]) for column_index in range(column_count)]


def _parsed_rows(lines: Iterator[str], separator: str, first_row_number: int, line_count: int) -> Iterator[list[str]]:
    """The rows that begin on the next `line_count` lines, as Python's CSV parser reads them."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    row_number = first_row_number
    lines_read = 0
    try:
        for row in reader:
            has_several_lines = reader.line_num > lines_read + 1
            if has_several_lines:
                _refuse_unclosed_quote(row, separator, row_number)
            yield _stripped(row)
            row_number += 1
            lines_read = reader.line_num
            if lines_read >= line_count:
                return
    except csv.Error as error:
        raise InputError(
            f"cannot be read as a table: {error}; check that every quotation mark is closed", f"row {row_number}"
        ) from None


def _stripped(cells: list[str]) -> list[str]:
    return list(map(str.strip, cells))


def _refuse_unclosed_quote(row: list[str], separator: str, row_number: int) -> None:
    """Refuse a cell whose later lines look like rows of numbers.

    A stray quote, such as a ditto mark, would make the rows below it part of one cell.
    """
    for cell in row:
        _, *later_lines = cell.split("\n")
        for line in later_lines:
            parts = line.split(separator)
            looks_like_a_row = len(parts) > 1 or len(row) == 1
            has_number = any(_NUMBER_BETWEEN_SPACES.fullmatch(part) for part in parts)
            if looks_like_a_row and has_number:
                raise InputError(
                    "has a quote that is not closed on its line, so the cell would include the next row, "
                    f"'{line[:40]}'; close the quotation mark",
                    f"row {row_number}",
                )
