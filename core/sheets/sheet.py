"""The one reader of tables, CSV or XLSX, as people save them."""

import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, compress
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import InputError, suggest, within
from ..units import LARGEST, NUMBER, PURE
from .cells import Block, Cells, Score, in_blocks, text_cells
from .headings import Heading, folded, headings_of, refuse_other_unit, refuse_scaled_counts, scale_of
from .marks import DecimalMarks, Spills, place, with_points
from .workbook import is_workbook, unpacked_size, workbook_cells

_NUMBER = re.compile(NUMBER)
_OF_NUMBERS = b"0123456789+-.eE\n"


@dataclass(frozen=True, eq=False)
class _Packed:
    """A block of rows. Each column is one text with a line a cell, so it takes no more memory than in the file."""

    rows: Sequence[int]
    columns: list[str]


@dataclass(frozen=True, eq=False)
class Sheet:
    """Columns are found by their headings, in any letter case. Cells are text, with any decimal comma made a point."""

    source: str
    warnings: tuple[str, ...]
    _title: str  # what stands above the header
    _headings: Sequence[Heading]
    _blocks: Sequence[_Packed]
    _marks: DecimalMarks

    @property
    def headings(self) -> tuple[str, ...]:
        """Without their units."""
        return tuple(heading.name for heading in self._headings)

    @property
    def row_count(self) -> int:
        return sum(len(block.rows) for block in self._blocks)

    @cached_property
    def rows(self) -> Sequence[int]:
        """Their numbers, as a spreadsheet counts them."""
        return [number for block in self._blocks for number in block.rows]

    def has(self, heading: str) -> bool:
        return self._find(heading) is not None

    def unit(self, heading: str) -> str:
        """From "heading [unit]" or "heading (unit)"; empty where there is none."""
        return self._headings[self._index(heading)].unit

    def texts(self, heading: str) -> Sequence[str]:
        index = self._index(heading)
        cells = [cell for block in self._blocks for cell in with_points(block.columns[index]).split("\n")]
        if "" in cells:
            raise self.error("is empty", cells.index(""), heading)
        return cells

    def numbers(self, heading: str, unit: str, noun: str, given: str = "") -> Floats:
        """In `unit`. That is taken to be the column's own, unless its heading has one or one is `given`."""
        return np.concatenate(list(self.number_blocks(heading, unit, noun, given)))

    def number_blocks(self, heading: str, unit: str, noun: str, given: str = "") -> Iterator[Floats]:
        """As `numbers`, some hundred thousand at a time."""
        index, stated = self._index(heading), self.unit(heading) or given
        try:
            if not stated:
                refuse_other_unit(self._headings[index].name, self._title, unit)
                self._refuse_a_column_of_units(heading, unit)
            scale = scale_of(stated, unit, noun) if stated else 1.0
        except InputError as error:
            raise type(error)(error.message, f"column '{heading}'", self.source) from None
        # In a column of pure numbers a cell may have a per cent sign of its own.
        percent = 0.01 / scale if not unit and stated in ("", "%", *PURE) else None
        for block in self._blocks:
            values = _plain_numbers(block.columns[index])
            yield scale * (self._checked_numbers(block, index, percent) if values is None else values)

    def _refuse_a_column_of_units(self, heading: str, unit: str) -> None:
        """For a column with no unit of its own, which is about to be read in `unit`."""
        for name in ("unit", "units"):
            if unit and self.has(name):
                raise InputError(
                    f"would be read in {unit}, but the table has a column '{name}', which is not read; end the "
                    f"heading with its unit in brackets, as in '{heading} [{unit}]'"
                )

    def counts(self, heading: str, period_is_stated: bool = True) -> Floats:
        """A column of how often something happens, in which "500,000" is as likely to be half a million as 500."""
        index, unit = self._index(heading), self.unit(heading)
        if doubt := self._marks.doubt_of_counts(index):
            raise InputError(doubt.message, doubt.key, self.source)
        if unit in ("%", "‰"):
            raise InputError(f"wrong unit: '{unit}' is a share, and not a count", f"column '{heading}'", self.source)
        with within(f"column '{heading}'", self.source):
            refuse_scaled_counts("" if unit else self._title, period_is_stated)
        return self.numbers(heading, "", "a number")

    def error(self, message: str, row: int, heading: str) -> InputError:
        """`row` counts the rows of values, from 0."""
        for block in self._blocks:
            if row < len(block.rows):
                return self._error(message, block.rows[row], self._index(heading))
            row -= len(block.rows)
        raise IndexError(row)

    def _error(self, message: str, number: int, index: int) -> InputError:
        return InputError(message, place(number, self._headings[index].name), self.source)

    def _checked_numbers(self, block: _Packed, index: int, percent: float | None) -> Floats:
        """Cell by cell, so as to name the first that is no number. `percent` is what 1 % counts as, if it may."""
        values = []
        for number, cell in zip(block.rows, block.columns[index].split("\n"), strict=True):
            digits, scale = (cell[:-1].rstrip(), percent) if percent and cell.endswith("%") else (cell, 1.0)
            digits = with_points(digits)
            if not _NUMBER.fullmatch(digits) or abs(float(digits)) > LARGEST:
                raise self._error(f"'{cell[:60]}' is not a number" if cell else "is empty", number, index)
            values.append(scale * float(digits))
        return np.array(values)

    def _find(self, name: str) -> int | None:
        for index, heading in enumerate(self._headings):
            if folded(name) in (folded(heading.name), folded(heading.written)):
                return index
        return None

    def _index(self, heading: str) -> int:
        if (index := self._find(heading)) is None:
            raise InputError(f"has no column '{heading}'; {suggest(heading, self.headings)}", source=self.source)
        return index


def _plain_numbers(column: str) -> Floats | None:
    """None if any cell needs a closer look."""
    text = column.replace(",", ".").encode(errors="replace")
    # Of text that has only these characters, `float` takes exactly what NUMBER does.
    if not text.translate(None, _OF_NUMBERS):
        with suppress(ValueError):
            values = np.fromiter(map(float, text.split(b"\n")), float)
            return values if abs(values).max() <= LARGEST else None
    return None


def refuse_large_table(path: Path, most: float, advice: str = "if that is meant, raise limits.table_size") -> None:
    """Without reading it. `most` is in MB."""
    size, state = path.stat().st_size / 1e6 if path.is_file() else 0.0, ""
    if size <= most and is_workbook(path):
        size, state = unpacked_size(path) / 1e6, " when unpacked"
    if size > most:
        raise InputError(f"is {size:.6g} MB{state}, and a table may be {most:g} MB; {advice}", source=str(path))


def read_sheet(path: Path, known: Iterable[str] | Callable[[str], bool], sheet: str | None = None) -> Sheet:
    """The header is the first row with most of the `known` headings. `sheet` names one of a workbook's."""
    names = [] if callable(known) else list(known)
    folded_names = set(map(folded, names))

    def is_known(heading: Heading) -> bool:
        if callable(known):
            return known(heading.name)
        return folded(heading.name) in folded_names or folded(heading.written) in folded_names

    def score(row: Sequence[str]) -> int:
        return sum(map(is_known, headings_of(row)))

    try:
        with _cells(path, sheet, score) as cells:
            scores = list(map(score, cells.head))
            if not any(scores):
                raise InputError(f"has no header: a row must name {', '.join(names[:6])}" if names else "has no header")
            return _sheet(str(path), cells, scores.index(max(scores)), is_known)
    except InputError as error:
        raise InputError(error.message, error.key, str(path)) from None


def _cells(path: Path, sheet: str | None, score: Score) -> AbstractContextManager[Cells]:
    if path.suffix.lower() in (".xls", ".xlsb", ".ods"):
        raise InputError("is in a format that is not read; save it as .xlsx or .csv")
    return workbook_cells(path, sheet, score) if is_workbook(path) else text_cells(path, score)


def _sheet(source: str, cells: Cells, start: int, is_known: Callable[[Heading], bool]) -> Sheet:
    """`start` is the header's place among the rows, from 0."""
    header = headings_of(cells.head[start])
    headings = [heading for heading in header if heading.written]
    _refuse_twins(headings, start + 1)
    marks = DecimalMarks([heading.name for heading in headings], cells.separator)
    spills = Spills(headings, list(map(is_known, headings)), cells.separator)
    blocks = []
    for raw in chain(in_blocks(cells.head[start + 1 :], start + 2), cells.blocks):
        block = _under(header, _without_blank_rows(raw))
        if len(block.rows):
            packed = _Packed(block.rows, list(map(_pack, block.columns)))
            marks.note(block, packed.columns)
            spills.note(block, packed.columns)
            blocks.append(packed)
    if not blocks:
        raise InputError("has no rows under its header")
    marks.refuse_doubt()
    spills.refuse_doubt(marks)
    title = "\n".join(" ".join(row) for row in cells.head[:start])
    warnings = list(cells.warnings)
    if skipped := _rows_of_values(cells.head[:start], list(map(is_known, header))):
        warnings.append(
            f"{Path(source).name} is read from its header in row {start + 1}, and the numbers in row {skipped[0]} "
            "are left out"
        )
    return Sheet(source, tuple(warnings), title, headings, blocks, marks)


def _rows_of_values(rows: Sequence[Sequence[str]], known: Sequence[bool]) -> list[int]:
    """The numbers of the rows that look like part of a table, and not like its title."""

    def has_values(row: Sequence[str]) -> bool:
        is_number = [bool(_NUMBER.fullmatch(with_points(cell))) for cell in row]
        return sum(compress(is_number, known)) >= (1 if all(is_number) else 2)

    return [number for number, row in enumerate(rows, 1) if has_values(row)]


def _refuse_twins(headings: Sequence[Heading], number: int) -> None:
    first_of: dict[str, Heading] = {}
    for heading in headings:
        if (first := first_of.setdefault(folded(heading.name), heading)) is not heading:
            raise InputError(f"has the heading '{first.name}' twice", f"row {number}")


def _without_blank_rows(block: Block) -> Block:
    if any(map(all, block.columns)):
        return block
    filled = list(map(any, zip(*block.columns, strict=True)))
    rows = array("I", compress(block.rows, filled))
    return Block(rows, [list(compress(column, filled)) for column in block.columns])


def _under(header: Sequence[Heading], block: Block) -> Block:
    """Its columns that have a heading. The others must be empty."""
    for index, column in enumerate(block.columns):
        if any(column) and (index >= len(header) or not header[index].written):
            row = next(row for row, cell in enumerate(column) if cell)
            raise InputError(
                f"'{column[row]}' stands under no heading; is a decimal comma taken for a separator?",
                f"row {block.rows[row]}, column {index + 1}",
            )
    empty = [""] * len(block.rows)
    columns = [*block.columns, *[empty] * (len(header) - len(block.columns))]
    return Block(block.rows, list(compress(columns, (heading.written for heading in header))))


def _pack(cells: list[str]) -> str:
    text = "\n".join(cells)
    if text.count("\n") >= len(cells):
        text = "\n".join(cell.replace("\n", " ") for cell in cells)
    return text.replace("\u2212", "-")
