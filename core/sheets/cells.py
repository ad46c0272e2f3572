"""The cells of a table's file, a block of rows at a time, so that a long file is never held as one object a cell."""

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

HEADER_WITHIN = 100  # rows
NO_SEPARATOR = "\0"
_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs"}
_BLOCK_CHARACTERS = 2**20
_BLOCK_CELLS = 200_000
_LONGEST_LINE = 2**20  # characters
_NUMBER_IN_A_ROW = re.compile(rf"\s*{NUMBER}\s*")

# How many known headings a row has.
Score: TypeAlias = Callable[[Sequence[str]], int]


class Block(NamedTuple):
    rows: Sequence[int]  # their numbers, as a spreadsheet counts them
    columns: list[list[str]]  # with no space round a cell


@dataclass(frozen=True, eq=False)
class Cells:
    head: list[list[str]]  # the first rows, which hold the header
    blocks: Iterator[Block]  # the rows below those
    separator: str | None  # None for a workbook
    warnings: list[str] = field(default_factory=list)


def in_blocks(rows: Iterable[list[str]], first: int) -> Iterator[Block]:
    """`first` is the number of the first row. Short rows are filled with empty cells."""
    batch: list[list[str]] = []
    width = 1
    for row in rows:
        width = max(width, len(row))
        if batch and width * len(batch) > _BLOCK_CELLS:
            yield _block(batch, first)
            first += len(batch)
            batch, width = [], len(row)
        batch.append(row)
    if batch:
        yield _block(batch, first)


def _block(rows: list[list[str]], first: int) -> Block:
    return Block(range(first, first + len(rows)), list(map(list, zip_longest(*rows, fillvalue=""))))


@contextmanager
def text_cells(path: Path, score: Score) -> Iterator[Cells]:
    """Of a CSV file."""
    with open_text(path) as (stream, warnings):
        separator = _separator(list(islice(_lines(stream), HEADER_WITHIN)), score)
        stream.seek(0)
        head = list(_rows(_lines(stream), separator, 1, HEADER_WITHIN))
        yield Cells(head, _blocks(stream, separator, len(head) + 1), separator, warnings)


def _lines(stream: TextIO) -> Iterator[str]:
    while line := stream.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise InputError("has a line of over a million characters; a table has one row on each line")
        yield line.removesuffix(END_OF_FILE)


def _separator(lines: list[str], score: Score) -> str:
    """That which gives the header most known headings. A table of one column has none."""
    headers: dict[str, tuple[int, list[str]]] = {}
    for separator in (*_SEPARATORS, NO_SEPARATOR):
        try:
            rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
        except csv.Error:  # a wide table is one overlong cell under the wrong separator
            rows = []
        headers[separator] = max(enumerate(rows, 1), key=lambda row: score(row[1]), default=(1, []))

    def merit(separator: str) -> tuple[int, int, bool]:
        _, header = headers[separator]
        return score(header), len(header), separator == NO_SEPARATOR

    separator = max(headers, key=merit)
    number, header = headers[separator]
    for other, name in _SEPARATORS.items():
        if any(other in cell and not score([cell]) and score(cell.split(other)) for cell in header):
            raise InputError(f"is divided by {name} and by something else; use one separator", f"row {number}")
    return separator


def _blocks(stream: TextIO, separator: str, first: int) -> Iterator[Block]:
    while text := stream.read(_BLOCK_CHARACTERS):
        text = (text + next(_lines(stream), "")).removesuffix(END_OF_FILE).removesuffix("\n") + "\n"
        count = text.count("\n")
        if columns := _plain_columns(text, separator, count):
            blocks: Iterable[Block] = [Block(range(first, first + count), columns)]
        else:
            # A quoted cell may run on beyond this text.
            blocks = in_blocks(_rows(chain(io.StringIO(text), _lines(stream)), separator, first, count), first)
        for block in blocks:
            first += len(block.rows)
            yield block


def _plain_columns(text: str, separator: str, count: int) -> list[list[str]] | None:
    """The quick way, for `count` lines that have no quotes and are all of one width."""
    if '"' in text:
        return None
    stride = text.count(separator, 0, text.index("\n")) + 2
    cells = text.replace("\n", f"{separator}\n{separator}").split(separator)[:-1]
    if len(cells) != count * stride or cells[stride - 1 :: stride].count("\n") != count:
        return None
    return [list(map(str.strip, cells[index::stride])) for index in range(stride - 1)]


def _rows(lines: Iterator[str], separator: str, first: int, line_count: int) -> Iterator[list[str]]:
    """The rows that begin on the next `line_count` lines. `first` is the number of the first."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number, lines_before = first, 0
    try:
        for row in reader:
            if reader.line_num > lines_before + 1:
                _refuse_swallowed_rows(row, separator, number)
            yield list(map(str.strip, row))
            number += 1
            lines_before = reader.line_num
            if lines_before >= line_count:
                return
    except csv.Error as error:
        raise InputError(f"cannot be read as a table: {error}; is a quote not closed?", f"row {number}") from None


def _refuse_swallowed_rows(row: list[str], separator: str, number: int) -> None:
    """A stray quote, such as a ditto mark, would make the rows below it part of one cell."""
    for cell in row:
        for line in cell.split("\n")[1:]:
            parts = line.split(separator)
            if (len(parts) > 1 or len(row) == 1) and any(map(_NUMBER_IN_A_ROW.fullmatch, parts)):
                raise InputError(
                    f"has a quote that is not closed on its line, and takes in the row '{line[:40]}'", f"row {number}"
                )
