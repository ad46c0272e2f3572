"""What the command line shows of a result: the verdict and tables on standard output, warnings on standard error."""

import re
import sys
import textwrap
from collections import Counter
from collections.abc import Sequence
from typing import Any

from ...core import Check, NotChecked
from ...core.check import verdict_in_words
from ...postproc.stage import Summary
from ...postproc.stage.blocks import Grid, Text
from ...postproc.stage.numbers import shown, shown_utilisation
from ..report.like_warnings import grouped
from ..report.outline import FIRST_PAGE_CHECKS, by_utilisation
from ..results.result import Result

# One screen has so many lines of so many characters. Its last lines name the files.
SCREEN_LINES = 30
SCREEN_WIDTH = 100
_CLOSING_LINES = 2
# The warnings may take so many of its lines. The first is printed however long it is.
_WARNING_LINES = 10
# The names of what was not checked may take so many.
_NOT_CHECKED_LINES = 5
# A table is left out if there is no room for a blank line, its headings, two rows, and the count of the other rows.
_SHORTEST_TABLE = 5
# A warning with one of these words gets its room before the others.
_DOUBTS_A_VERDICT = re.compile(r"unsafe|\bfail|too low|uplift|not valid|verdict")


def print_summary(result: Result, verbose: bool) -> None:
    """Print one screen: the verdict, the governing checks, the main results, and the warnings in groups.

    With `verbose`, print every table, every check, each reason for what was not checked, and every warning.
    """
    if verbose:
        _print_everything(result)
        return
    opening = [result.title, *_verdict_lines(result)]
    warnings = _warnings_in_brief(result.warnings, [check.name for check in result.checks])
    room = SCREEN_LINES - _CLOSING_LINES - _height(opening) - _height(warnings) - 1
    main_results = _lines_that_fit(_blocks_of_stages(result, only_main=True), room)
    print("\n".join([*opening, *main_results, ""]))
    _print_on_standard_error(warnings)


def _print_everything(result: Result) -> None:
    print(result.title)
    for block in [*_blocks_of_stages(result, only_main=False), _table_of_checks(result.checks)]:
        for line in _lines_of(block):
            print(line)
    print()
    if result.checks or result.not_checked:
        print(verdict_in_words(result.checks, result.not_checked))
        print_not_checked(result.not_checked)
        print()
    print_warnings(result.warnings)


def _verdict_lines(result: Result) -> list[str]:
    if not result.checks and not result.not_checked:
        return []
    governing = by_utilisation(result.checks)[:FIRST_PAGE_CHECKS]
    lines = ["", verdict_in_words(result.checks, result.not_checked), *_lines_of(_table_of_checks(governing))]
    others = by_utilisation(result.checks)[len(governing) :]
    if others:
        not_met_count = sum(not check.passed for check in others)
        lines.append(f"... and {len(others)} more: {len(others) - not_met_count} met, {not_met_count} not met")
    if result.not_checked:
        lines += ["", *not_checked_in_brief(result.not_checked)]
    return lines


def not_checked_in_brief(not_checked: Sequence[NotChecked]) -> list[str]:
    """A few lines with the names of what was not checked."""
    count_by_name = Counter(omission.name for omission in not_checked)
    names = "; ".join(name if count == 1 else f"{name} ({count} items)" for name, count in count_by_name.items())
    text = f"Not checked: {names}." if names else ""
    return textwrap.wrap(text, SCREEN_WIDTH, subsequent_indent="  ", max_lines=_NOT_CHECKED_LINES, placeholder=" ...")


def _warnings_in_brief(warnings: Sequence[str], check_names: Sequence[str] = ()) -> list[str]:
    """A line for each group of like warnings, as far as there is room, and then the count of the other warnings."""
    lines: list[str] = []
    groups = grouped(warnings, check_names)
    groups.sort(key=lambda group: not _DOUBTS_A_VERDICT.search(group.warnings[0]))
    for index, group in enumerate(groups):
        line = f"warning: {group}"
        if lines and _height([*lines, line]) >= _WARNING_LINES:
            other_count = sum(len(other.warnings) for other in groups[index:])
            return [*lines, f"warning: and {other_count} more; --verbose prints every warning"]
        lines.append(line)
    return lines


def print_rows(rows: Sequence[Sequence[Any]], indent: str = "") -> None:
    """Print plain aligned columns, which read the same in a terminal, a pipe and a log."""
    for line in _aligned(rows):
        print(indent + line)


def print_not_checked(not_checked: Sequence[NotChecked]) -> None:
    """Print one line for each thing that was not checked, with its reason."""
    for omission in not_checked:
        print(f"  not checked: {omission.name}. {omission.reason}")


def print_warnings(warnings: Sequence[str]) -> None:
    """Print one line for each warning on standard error."""
    _print_on_standard_error([f"warning: {warning}" for warning in warnings])


def print_brief_warnings(warnings: Sequence[str]) -> None:
    """Print the warnings in groups, on standard error."""
    _print_on_standard_error(_warnings_in_brief(warnings))


def _print_on_standard_error(lines: Sequence[str]) -> None:
    """They follow all that has been printed so far."""
    sys.stdout.flush()
    for line in lines:
        print(line, file=sys.stderr)


def _height(lines: Sequence[str]) -> int:
    """The lines that they take on a screen, where the terminal wraps a long one."""
    return sum(1 + max(len(line) - 1, 0) // SCREEN_WIDTH for line in lines)


def _aligned(rows: Sequence[Sequence[Any]]) -> list[str]:
    text_rows = [[shown(cell) for cell in row] for row in rows]
    widths = [max(len(text) for text in column) for column in zip(*text_rows, strict=True)]
    lines = []
    for texts in text_rows:
        padded = [text.ljust(width) for text, width in zip(texts, widths, strict=True)]
        lines.append("  ".join(padded).rstrip())
    return lines


def _lines_of(block: Text | Grid) -> list[str]:
    """A table has a blank line before it. One with a single column has only the names of its rows, and is left out."""
    if isinstance(block, Text):
        return [block.text]
    if not block.rows or len(block.headings) < 2:
        return []
    return ["", *_aligned([block.headings, *block.rows])]


def _lines_that_fit(blocks: Sequence[Text | Grid], room: int) -> list[str]:
    """The last blocks are the last results of the chain, so they get their room first. A table may be cut short."""
    lines: list[str] = []
    for block in reversed(blocks):
        block_lines = _lines_of(block)
        room_left = room - _height(lines)
        if _height(block_lines) > room_left:
            kept = [line for count, line in enumerate(block_lines, 1) if _height(block_lines[:count]) < room_left]
            if len(kept) + 1 < _SHORTEST_TABLE:
                continue
            block_lines = [*kept, f"... and {len(block_lines) - len(kept)} more rows"]
        lines = [*block_lines, *lines]
    return lines


def _blocks_of_stages(result: Result, only_main: bool) -> list[Text | Grid]:
    """The lines and tables of the stages' summaries, in the order of their ranks.

    A study with no checks and no main results, such as one that is only meshed, shows its other summaries instead.
    """
    summaries = [summary for findings in result.findings for summary in findings.summaries]
    summaries.sort(key=lambda summary: summary.rank)
    if only_main:
        main_blocks = _blocks_of([summary for summary in summaries if summary.is_main_result], result)
        if main_blocks or result.checks:
            return main_blocks
    return _blocks_of(summaries, result)


def _blocks_of(summaries: Sequence[Summary], result: Result) -> list[Text | Grid]:
    """Empty tables are left out. Tables that follow each other with the same headings become one."""
    results = result.data
    blocks: list[Text | Grid] = []
    for summary in summaries:
        for block in summary.blocks(results):
            previous = blocks[-1] if blocks else None
            if isinstance(block, Grid) and isinstance(previous, Grid) and previous.headings == block.headings:
                blocks[-1] = Grid(block.headings, [*previous.rows, *block.rows])
            elif _lines_of(block):
                blocks.append(block)
    return blocks


def _table_of_checks(checks: Sequence[Check]) -> Grid:
    rows = [
        (check.name, shown_utilisation(check.utilisation), "met" if check.passed else "NOT MET") for check in checks
    ]
    return Grid(("Check", "Utilisation", ""), rows)
