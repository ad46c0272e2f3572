"""Finding a number that its own comma has split into two cells, in a table whose cells are divided by commas.

Such a number makes its row too long, which is refused anyway, unless a column that is not read has room for the last
part. So the first such spare column is watched: `60,500,000` under `range,cycles,remark` leaves "000" as the remark.
"""

import re
from collections.abc import Sequence

from ..errors import InputError
from ..units import NUMBER
from .blocks import Block, PackedBlock
from .decimal_marks import Cell
from .headings import Heading, cell_place, folded

# These two search a packed column. That is one text, with a line for each cell.
_NUMBER_CELL = re.compile(rf"(?m)^{NUMBER}$")
# Three digits that begin with a zero, as the end of "500,000" does. No whole number is written so.
_ZERO_PADDED_CELL = re.compile(r"(?m)^0\d\d(?:\.\d+)?$")

# These two match two neighbouring cells that are joined by a comma again: "500,000" and "1,5".
_WITH_THOUSANDS_SEPARATOR = re.compile(r"[-+]?\d{1,3},\d{3}(?:\.\d+)?")
_WITH_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+(?:[eE][-+]?\d+)?")

# The heading of a column of remarks, in several languages.
_HEADING_OF_REMARKS = re.compile(r"note|remark|remarque|comment|descri|label|text|bemerkung|kommentar|observa")


class SpareColumn:
    """Watches a column for the last parts of split numbers. Give it each block with `note`, then call `refuse_doubt`.

    Args:
        headings: The headings of all columns.
        column_index: The column to watch.
    """

    def __init__(self, headings: Sequence[Heading], column_index: int) -> None:
        self._headings = headings
        self._column_index = column_index
        self._heading = headings[column_index]
        self._row_count = 0
        self._number_count = 0
        # The first number of each sort that may have been split. The zero-padded sort is the surest.
        self._zero_padded: Cell | None = None
        self._with_thousands_separator: Cell | None = None
        self._with_decimal_comma: Cell | None = None

    def note(self, block: Block, packed_block: PackedBlock) -> None:
        """Look at the next rows of the table. The two arguments are the same rows in their two forms."""
        column = packed_block.columns[self._column_index]
        if self._zero_padded is None and _ZERO_PADDED_CELL.search(column):
            self._zero_padded = self._first_split_number(block, _ZERO_PADDED_CELL, _WITH_THOUSANDS_SEPARATOR)
        if self._heading.unit:
            return  # The column is meant to hold numbers.

        number_count = len(_NUMBER_CELL.findall(column))
        row_count = len(block.row_numbers)
        self._number_count += number_count
        self._row_count += row_count
        if number_count == 0 or not self._is_meant_for_text(number_count, row_count):
            return
        if self._with_thousands_separator is None:
            self._with_thousands_separator = self._first_split_number(block, _NUMBER_CELL, _WITH_THOUSANDS_SEPARATOR)
        if self._with_decimal_comma is None:
            self._with_decimal_comma = self._first_split_number(block, _NUMBER_CELL, _WITH_DECIMAL_COMMA)

    def refuse_doubt(self, table_has_points: bool) -> None:
        """Refuse the table if a number may have been split. A table that has decimal points has no decimal commas."""
        suspect = self._zero_padded
        if suspect is None and self._is_meant_for_text(self._number_count, self._row_count):
            suspect = self._with_thousands_separator
            if suspect is None and not table_has_points:
                suspect = self._with_decimal_comma
        if suspect is not None:
            raise InputError(
                f"'{suspect.text}' may be one number, which its comma has split into the column "
                f"'{self._heading.name}'; write numbers with no comma, or divide cells by semicolons",
                cell_place(suspect.row_number, self._headings[suspect.column_index].name),
            )

    def _is_meant_for_text(self, number_count: int, row_count: int) -> bool:
        """Whether the column is headed as one of remarks, or at most half of its cells are numbers."""
        if _HEADING_OF_REMARKS.search(folded(self._heading.name)):
            return True
        return 2 * number_count <= row_count

    def _first_split_number(self, block: Block, spare_cell: re.Pattern[str], whole: re.Pattern[str]) -> Cell | None:
        """The first two neighbouring cells that fit `whole` when joined, in a row whose spare cell fits `spare_cell`.

        Each row is searched from the spare column to the left.
        """
        columns_up_to_spare = block.columns[: self._column_index + 1]
        for row_number, *cells in zip(block.row_numbers, *columns_up_to_spare, strict=True):
            if not spare_cell.fullmatch(cells[self._column_index]):
                continue
            for left_index in reversed(range(self._column_index)):
                joined = f"{cells[left_index]},{cells[left_index + 1]}"
                if whole.fullmatch(joined):
                    return Cell(joined, row_number, left_index)
        return None


def spare_column_of(headings: Sequence[Heading], is_known: Sequence[bool], separator: str | None) -> SpareColumn | None:
    """The column to watch, which follows the last one that is read. It is None if there is none to watch.

    Args:
        headings: The headings of all columns.
        is_known: For each of them, whether the caller reads that column.
        separator: The character between the cells. Only a comma can split a number.
    """
    known_indices = [index for index, known in enumerate(is_known) if known]
    if separator != "," or not known_indices:
        return None
    spare_index = known_indices[-1] + 1
    if spare_index == len(headings):
        return None
    return SpareColumn(headings, spare_index)
