"""Finding a table's header among its first rows, and what stands above it."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from ..errors import InputError
from ..units import NUMBER
from .decimal_marks import with_decimal_points
from .headings import Heading, folded, headings_of

_NUMBER = re.compile(NUMBER)
# The message for a table without a header names at most this many of the known headings.
_MOST_NAMED = 6


class KnownHeadings:
    """The headings that a caller wants to read: a list of names, or a function that tells whether a name is one."""

    def __init__(self, known: Iterable[str] | Callable[[str], bool]) -> None:
        self._is_known_name = known if callable(known) else None
        self.names = [] if callable(known) else list(known)
        self._folded_names = {folded(name) for name in self.names}

    def includes(self, heading: Heading) -> bool:
        """Whether the heading is known. A name from a list may be written with the heading's unit or without it."""
        if self._is_known_name is not None:
            return self._is_known_name(heading.name)
        return folded(heading.name) in self._folded_names or folded(heading.written) in self._folded_names

    def count_in(self, row: Sequence[str]) -> int:
        """How many cells of a row are known headings."""
        return sum(self.includes(heading) for heading in headings_of(row))


@dataclass(frozen=True)
class Header:
    """The row of a table that holds its headings.

    Attributes:
        row_number: Its number, from 1.
        cells: Each of its cells as a heading, the empty ones too.
        rows_above: The cells of the rows above it.
    """

    row_number: int
    cells: Sequence[Heading]
    rows_above: Sequence[Sequence[str]]

    @property
    def headings(self) -> list[Heading]:
        """The cells that are not empty. Each heads a column of the table."""
        return [heading for heading in self.cells if heading.written]

    @property
    def title(self) -> str:
        """All the text above the header."""
        return "\n".join(" ".join(row) for row in self.rows_above)


def find_header(top_rows: Sequence[Sequence[str]], known: KnownHeadings) -> Header:
    """The first row with the most known headings. Raises InputError if there is none, or it has a heading twice."""
    known_counts = [known.count_in(row) for row in top_rows]
    if not any(known_counts):
        message = "has no header"
        if known.names:
            message += f": a row must name {', '.join(known.names[:_MOST_NAMED])}"
        raise InputError(message)
    row_index = known_counts.index(max(known_counts))
    header = Header(row_index + 1, headings_of(top_rows[row_index]), top_rows[:row_index])
    _refuse_repeated_headings(header)
    return header


def first_row_of_values_above(header: Header, known: KnownHeadings) -> int | None:
    """The number of the first row above the header that looks like part of a table, and not like its title.

    Such a row has two numbers in the known columns. One is enough if the row holds nothing but numbers.
    """
    is_known = [known.includes(heading) for heading in header.cells]
    for row_number, row in enumerate(header.rows_above, 1):
        is_number = [bool(_NUMBER.fullmatch(with_decimal_points(cell))) for cell in row]
        count_in_known_columns = sum(number and wanted for number, wanted in zip(is_number, is_known, strict=False))
        least_count = 1 if all(is_number) else 2
        if count_in_known_columns >= least_count:
            return row_number
    return None


def _refuse_repeated_headings(header: Header) -> None:
    first_spellings: dict[str, str] = {}
    for heading in header.headings:
        folded_name = folded(heading.name)
        if folded_name in first_spellings:
            raise InputError(
                f"has the heading '{first_spellings[folded_name]}' twice; give each column a different heading",
                f"row {header.row_number}",
            )
        first_spellings[folded_name] = heading.name
