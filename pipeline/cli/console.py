"""What the command line shows of a result: tables and the verdict on standard output, warnings on standard error."""

import sys
from collections.abc import Sequence
from typing import Any

from ...core import Check, NotChecked
from ...core.check import verdict_in_words
from ...postproc.stage.blocks import Grid, Text, shown
from ..results.result import Result


def print_summary(result: Result) -> None:
    """Print the title, what each stage has to show, the checks, the verdict and the warnings."""
    print(result.title)
    blocks = [*_blocks_of_stages(result), _table_of_checks(result.checks)]
    for block in _tidied(blocks):
        if isinstance(block, Text):
            print(block.text)
        else:
            print()
            print_rows([block.headings, *block.rows])
    print()
    if result.checks or result.not_checked:
        print(verdict_in_words(result.checks, result.not_checked))
        print_not_checked(result.not_checked)
        print()
    print_warnings(result.warnings)


def print_rows(rows: Sequence[Sequence[Any]], indent: str = "") -> None:
    """Print plain aligned columns, which read the same in a terminal, a pipe and a log."""
    text_rows = [[shown(cell) for cell in row] for row in rows]
    columns = zip(*text_rows, strict=True)
    widths = [max(len(text) for text in column) for column in columns]
    for texts in text_rows:
        padded = [text.ljust(width) for text, width in zip(texts, widths, strict=True)]
        print(indent + "  ".join(padded).rstrip())


def print_not_checked(not_checked: Sequence[NotChecked]) -> None:
    """Print one line for each thing that was not checked, with its reason."""
    for omission in not_checked:
        print(f"  not checked: {omission.name}. {omission.reason}")


def print_warnings(warnings: Sequence[str]) -> None:
    """Print one line for each warning on standard error, after all that has been printed so far."""
    sys.stdout.flush()
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def _blocks_of_stages(result: Result) -> list[Text | Grid]:
    """The lines and tables of every stage's summaries, in the order of their ranks."""
    results = result.data
    summaries = [summary for findings in result.findings for summary in findings.summaries]
    summaries.sort(key=lambda summary: summary.rank)
    return [block for summary in summaries for block in summary.blocks(results)]


def _table_of_checks(checks: Sequence[Check]) -> Grid:
    rows = [(check.name, f"{check.utilisation:.3f}", "met" if check.passed else "NOT MET") for check in checks]
    return Grid(("Check", "Utilisation", ""), rows)


def _tidied(blocks: Sequence[Text | Grid]) -> list[Text | Grid]:
    """Empty tables are left out. Tables that follow each other with the same headings become one."""
    tidied: list[Text | Grid] = []
    for block in blocks:
        previous = tidied[-1] if tidied else None
        if isinstance(block, Text):
            tidied.append(block)
        elif _is_empty(block):
            continue
        elif isinstance(previous, Grid) and previous.headings == block.headings:
            tidied[-1] = Grid(block.headings, [*previous.rows, *block.rows])
        else:
            tidied.append(block)
    return tidied


def _is_empty(table: Grid) -> bool:
    """A table with a single column has only the names of its rows, and no values."""
    return not table.rows or len(table.headings) < 2
