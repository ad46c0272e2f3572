"""Commas and points in a table's numbers: decimal marks, thousands separators, or the separators of its cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from ..errors import InputError
from ..units import NUMBER
from .cells import Block
from .headings import Heading, folded
from .workbook import Stored

_MARKS = ".,"
# These search a column that is one text, with a line a cell.
_DECIMAL = r"[-+]?\d*+[{mark}]\d++(?:[eE][-+]?\d++)?$"
_THOUSANDS = r"[-+]?[1-9]\d{{0,2}}[{mark}]\d{{3}}$"
_MARKED = {mark: re.compile(f"(?m)^{_DECIMAL}".format(mark=mark)) for mark in _MARKS}
_SURELY_DECIMAL = {mark: re.compile(f"(?m)^(?!{_THOUSANDS}){_DECIMAL}".format(mark=mark)) for mark in _MARKS}
_NUMBERS = re.compile(rf"(?m)^{NUMBER}$")
_PADDED_GROUP = re.compile(r"(?m)^0\d\d(?:\.\d+)?$")
# Two neighbouring cells, joined by a comma again.
_GROUPED = re.compile(r"[-+]?\d{1,3},\d{3}(?:\.\d+)?")
_SPLIT_DECIMAL = re.compile(r"[-+]?\d+,\d+(?:[eE][-+]?\d+)?")
_REMARKS = re.compile(r"note|remark|remarque|comment|descri|label|text|bemerkung|kommentar|observa")


class _Cell(NamedTuple):
    text: str
    row: int  # as a spreadsheet counts
    column: int


def place(row: int, heading: str) -> str:
    return f"row {row}, column '{heading}'"


def with_points(column: str) -> str:
    return _MARKED[","].sub(lambda match: match[0].replace(",", "."), column) if "," in column else column


@dataclass(eq=False)
class DecimalMarks:
    """What a table's cells show of its decimal mark. `separator` is None for a workbook."""

    names: Sequence[str]
    separator: str | None
    _first: dict[str, dict[int, _Cell]] = field(default_factory=lambda: {mark: {} for mark in _MARKS})  # by column
    _sure: set[str] = field(default_factory=set)  # the marks that some cell has where no thousands separator can be

    def note(self, block: Block, texts: Sequence[str]) -> None:
        if self.separator is None:
            texts = ["\n".join(_as_typed(cell) for cell in column) for column in block.columns]
        for index, text in enumerate(texts):
            for mark in _MARKS:
                if mark not in text:
                    continue
                if index not in self._first[mark] and (match := _MARKED[mark].search(text)):
                    self._first[mark][index] = _Cell(match[0], block.rows[text.count("\n", 0, match.start())], index)
                if mark not in self._sure and _SURELY_DECIMAL[mark].search(text):
                    self._sure.add(mark)

    @property
    def has_points(self) -> bool:
        return bool(self._first["."])

    def refuse_doubt(self) -> None:
        first = {mark: min(cells.values(), key=lambda cell: cell.row) for mark, cells in self._first.items() if cells}
        if self.separator and len(first) > 1:
            earlier, later = sorted(first.values(), key=lambda cell: (cell.row, cell.column))
            raise InputError(
                f"'{later.text}' has another decimal mark than '{earlier.text}'; use one, and no thousands separator",
                place(later.row, self.names[later.column]),
            )
        # Where semicolons divide, a comma is the usual decimal mark, and where commas do a point. Elsewhere neither is.
        for mark in {";": ".", "\t": _MARKS, None: _MARKS}.get(self.separator, ","):
            if mark in first and mark not in self._sure:
                raise self._either(first[mark])

    def doubt_of_counts(self, column: int) -> InputError | None:
        """Even between semicolons a comma is in doubt if only counts have it, and always before three digits."""
        if set(self._first[","]) == {column} and "," not in self._sure:
            return self._either(self._first[","][column])
        return None

    def _either(self, cell: _Cell) -> InputError:
        return InputError(
            f"'{cell.text}' may have a decimal mark or a thousands separator; write it without doubt",
            place(cell.row, self.names[cell.column]),
        )


def _as_typed(cell: str) -> str:
    return "" if isinstance(cell, Stored) else cell.replace("\n", " ").replace("\u2212", "-")


class Spills:
    """Finds a number with a comma in it, where commas also divide the cells.

    Such a number makes its row too long, which is refused anyway, unless a column that is not read has room for the
    spill. So the first of those is watched: `60,500,000` under `range,cycles,remark` leaves a number as the remark.
    """

    def __init__(self, headings: Sequence[Heading], known: Sequence[bool], separator: str | None) -> None:
        spare = len(known) - list(reversed(known)).index(True) if any(known) else len(known)
        self._column = spare if separator == "," and spare < len(headings) else None
        self._headings = headings
        self._row_count = self._number_count = 0
        self._padded: _Cell | None = None  # as "500,000" is: no whole number begins with a zero
        self._first: dict[re.Pattern[str], _Cell] = {}

    def note(self, block: Block, texts: Sequence[str]) -> None:
        if self._column is None:
            return
        text, heading = texts[self._column], self._headings[self._column]
        if self._padded is None and _PADDED_GROUP.search(text):
            self._padded = self._joined(block, _PADDED_GROUP, _GROUPED)
        if heading.unit:
            return
        count = len(_NUMBERS.findall(text))
        self._row_count += len(block.rows)
        self._number_count += count
        for pattern in (_GROUPED, _SPLIT_DECIMAL) if self._is_text(count, len(block.rows)) else ():
            if count and pattern not in self._first and (cell := self._joined(block, _NUMBERS, pattern)):
                self._first[pattern] = cell

    def refuse_doubt(self, marks: DecimalMarks) -> None:
        if self._column is None:
            return
        cell = self._padded
        if not cell and self._is_text(self._number_count, self._row_count):
            cell = self._first.get(_GROUPED) or (None if marks.has_points else self._first.get(_SPLIT_DECIMAL))
        if cell:
            raise InputError(
                f"'{cell.text}' may be one number, which its comma has split into the column "
                f"'{self._headings[self._column].name}'; write numbers with no comma, or divide cells by semicolons",
                place(cell.row, self._headings[cell.column].name),
            )

    def _is_text(self, number_count: int, row_count: int) -> bool:
        assert self._column is not None
        return bool(_REMARKS.search(folded(self._headings[self._column].name))) or 2 * number_count <= row_count

    def _joined(self, block: Block, spilt: re.Pattern[str], whole: re.Pattern[str]) -> _Cell | None:
        """The first two neighbours that make a `whole` number, in a row whose spare cell is `spilt`."""
        assert self._column is not None
        for number, *cells in zip(block.rows, *block.columns[: self._column + 1], strict=True):
            if spilt.fullmatch(cells[-1]):
                for index, pair in reversed(list(enumerate(pairwise(cells)))):
                    if whole.fullmatch(text := ",".join(pair)):
                        return _Cell(text, number, index)
        return None
