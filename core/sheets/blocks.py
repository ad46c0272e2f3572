"""The cells of a table, a block of rows at a time, so that a long file is never held as one object for each cell."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

from ..errors import InputError
from ..units import MINUS_SIGN
from .headings import Heading


class Block(NamedTuple):
    """Some rows of a table.

    Attributes:
        row_numbers: The number of each row, from 1, as a spreadsheet counts them.
        columns: The cells of each column, with no space round a cell.
    """

    row_numbers: Sequence[int]
    columns: list[list[str]]


@dataclass(frozen=True, eq=False)
class PackedBlock:
    """A block in the form in which it is kept. It takes no more memory than in the file.

    Attributes:
        row_numbers: The number of each row, from 1, as a spreadsheet counts them.
        columns: Each column as one text, with a line for each cell.
    """

    row_numbers: Sequence[int]
    columns: list[str]


def packed(block: Block) -> PackedBlock:
    """The block with each of its columns joined into one text."""
    return PackedBlock(block.row_numbers, [_as_one_text(column) for column in block.columns])


def without_blank_rows(block: Block) -> Block:
    """The block without the rows in which every cell is empty."""
    has_full_column = any(all(column) for column in block.columns)
    if has_full_column:
        return block
    is_filled = [any(row) for row in zip(*block.columns, strict=True)]
    row_numbers = array("I", compress(block.row_numbers, is_filled))
    columns = [list(compress(column, is_filled)) for column in block.columns]
    return Block(row_numbers, columns)


def under_headings(header: Sequence[Heading], block: Block) -> Block:
    """The block with one column for each cell of the header that is not empty.

    Raises:
        InputError: A column that has no heading is not empty.
    """
    for column_index, column in enumerate(block.columns):
        has_heading = column_index < len(header) and header[column_index].written
        if not has_heading:
            _refuse_filled_cells(column, block.row_numbers, column_index)

    columns = []
    for column_index, heading in enumerate(header):
        if not heading.written:
            continue
        if column_index < len(block.columns):
            columns.append(block.columns[column_index])
        else:
            columns.append([""] * len(block.row_numbers))
    return Block(block.row_numbers, columns)


def _refuse_filled_cells(column: list[str], row_numbers: Sequence[int], column_index: int) -> None:
    if not any(column):
        return
    row_index = next(index for index, cell in enumerate(column) if cell)
    raise InputError(
        f"'{column[row_index]}' stands under no heading; give its column a heading, or check whether a decimal comma "
        "has split a number into two cells",
        f"row {row_numbers[row_index]}, column {column_index + 1}",
    )


def _as_one_text(cells: list[str]) -> str:
    text = "\n".join(cells)
    has_cell_of_several_lines = text.count("\n") >= len(cells)
    if has_cell_of_several_lines:
        text = "\n".join(cell.replace("\n", " ") for cell in cells)
    return text.replace(MINUS_SIGN, "-")
