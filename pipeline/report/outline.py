"""Decides what stands where in a report: on the first page, among the governing checks, or in an appendix."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...core import Check, CodeSource, NotChecked
from ...postproc.stage.blocks import Block, Chapter, Grid, Working
from ...postproc.stage.long_tables import is_long
from ...postproc.stage.numbers import unit_for

# The table on the first page has so many checks.
FIRST_PAGE_CHECKS = 5
# So many checks have their working directly after the first page. It is more where more are not met.
_FEWEST_WORKINGS = 3
_MOST_WORKINGS = 10
# With more characters than this, the reasons for what was not checked do not fit on the first page.
_LONGEST_REASONS = 3300


class LongTable(NamedTuple):
    """A table that has been moved from its chapter to an appendix. The tables are numbered from 1."""

    number: int
    chapter_title: str
    grid: Grid


@dataclass(frozen=True)
class NumberedChapter:
    """A chapter as the page shows it. A `LongTable` among its blocks stands for a link to the appendix."""

    number: int
    title: str
    blocks: Sequence[Block | LongTable]


def by_utilisation(checks: Sequence[Check]) -> list[Check]:
    """The largest utilisation first. Equal ones keep their order."""
    return sorted(checks, key=lambda check: -check.utilisation)


class Outline:
    """The order of a report's parts. Two checks can be equal, so they are told apart by their identity.

    Attributes:
        ranked: All checks, with the largest utilisation first.
        governing: The first of those, whose working follows the first page.
        chapters: Those that are marked as `first`, then those that have checks, and then all others.
        long_tables: The tables of the appendix.
        other_checks: Those whose working stands neither among the governing checks nor in a chapter.
    """

    def __init__(self, checks: Sequence[Check], chapters: Sequence[Chapter]) -> None:
        self.ranked = by_utilisation(checks)
        not_met_count = sum(not check.passed for check in checks)
        self.governing = self.ranked[: min(max(not_met_count, _FEWEST_WORKINGS), _MOST_WORKINGS)]
        self._rank_by_id = {id(check): rank for rank, check in enumerate(self.ranked, start=1)}
        self._chapter_by_id: dict[int, NumberedChapter] = {}
        self.long_tables: list[LongTable] = []

        in_order = sorted(chapters, key=lambda chapter: (not chapter.first, not _checks_in(chapter)))
        self.chapters = [self._numbered(chapter, number) for number, chapter in enumerate(in_order, start=1)]
        not_governing = self.ranked[len(self.governing) :]
        self.other_checks = [check for check in not_governing if id(check) not in self._chapter_by_id]

    def rank(self, check: Check) -> int:
        """The check's number in the report. The governing check has 1. A copy has the number of its original."""
        return self._rank_by_id.get(id(check)) or self.ranked.index(check) + 1

    def governs(self, check: Check) -> bool:
        """Whether its working stands among the governing checks."""
        return self.rank(check) <= len(self.governing)

    def chapter_of(self, check: Check) -> NumberedChapter | None:
        """The chapter that the check belongs to, if it has one."""
        return self._chapter_by_id.get(id(check))

    def ranks_by_source(self) -> dict[CodeSource, list[int]]:
        """Each source with the numbers of the checks that name it. Recalled values come first, and given ones last."""
        ranks: dict[CodeSource, list[int]] = {}
        for rank, check in enumerate(self.ranked, start=1):
            for source in dict.fromkeys(check.sources):
                ranks.setdefault(source, []).append(rank)
        return dict(sorted(ranks.items(), key=lambda entry: _order_of_source(entry[0])))

    def _numbered(self, chapter: Chapter, number: int) -> NumberedChapter:
        blocks: list[Block | LongTable] = []
        for block in chapter.blocks:
            if not isinstance(block, Grid):
                blocks.append(block)
            elif is_long(len(block.rows)) and not block.stays:
                table = LongTable(len(self.long_tables) + 1, chapter.title, _in_readable_units(block))
                self.long_tables.append(table)
                blocks.append(table)
            else:
                blocks.append(_in_readable_units(block))
        numbered = NumberedChapter(number, chapter.title, blocks)
        for check in _checks_in(chapter):
            self._chapter_by_id[id(self.ranked[self.rank(check) - 1])] = numbered
        return numbered


def _order_of_source(source: CodeSource) -> tuple[bool, bool, str]:
    return source.origin == "study", bool(source.confirmed_by), source.code


def state_of_values(check: Check) -> str:
    """In one or two words, how well the values of a check's design code are confirmed."""
    if not check.sources:
        return "not stated"
    of_the_code = [source for source in check.sources if source.origin != "study"]
    if not of_the_code:
        return "given"
    if all(source.origin == "assumption" for source in of_the_code):
        return "assumed"
    is_confirmed = [bool(source.confirmed_by) for source in of_the_code]
    if all(is_confirmed):
        return "confirmed"
    if all(source.confirmed_by or source.origin == "assumption" for source in of_the_code):
        return "partly assumed"
    return "partly recalled" if any(is_confirmed) else "recalled"


class SourcesInBrief(NamedTuple):
    """A check's sources, as they stand below its working.

    Attributes:
        codes: Each design code with its edition.
        values_by_state: The values that are not confirmed, by their state in words.
        documents: The documents that confirm all other values.
    """

    codes: list[str]
    values_by_state: dict[str, list[str]]
    documents: list[str]


def sources_in_brief(check: Check) -> SourcesInBrief:
    """The appendix has each source in full."""
    values_by_state: dict[str, list[str]] = {}
    for source in check.sources:
        if not source.confirmed_by:
            values_by_state.setdefault(source.state, []).append(source.values)
    codes = dict.fromkeys(source.code for source in check.sources)
    documents = dict.fromkeys(source.confirmed_by for source in check.sources if source.confirmed_by)
    return SourcesInBrief(list(codes), values_by_state, list(documents))


def reasons_fit_on_first_page(not_checked: Sequence[NotChecked]) -> bool:
    """If they do not, the first page has only the names of what was not checked, and the reasons follow it."""
    return sum(len(omission.name) + len(omission.reason) for omission in not_checked) <= _LONGEST_REASONS


def _checks_in(chapter: Chapter) -> list[Check]:
    return [block.check for block in chapter.blocks if isinstance(block, Working)]


def _in_readable_units(grid: Grid) -> Grid:
    """A column whose heading ends in a unit, such as "Iy, mm⁴", is changed to the unit that suits its values."""
    headings = list(grid.headings)
    rows = [list(row) for row in grid.rows]
    for index, heading in enumerate(grid.headings):
        quantity, _, unit = heading.rpartition(", ")
        rows_with_number = [row for row in rows if index < len(row) and not isinstance(row[index], str)]
        shown_unit = unit_for([row[index] for row in rows_with_number], unit)
        if quantity and shown_unit.name != unit:
            headings[index] = f"{quantity}, {shown_unit.name}"
            for row in rows_with_number:
                row[index] = row[index] / shown_unit.size
    return Grid(headings, rows)
