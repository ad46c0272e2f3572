"""What the command line shows: progress on standard error, results on standard output."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from time import monotonic
from typing import Any

from rich import progress as bars
from rich.console import Console

from ...core import Check, NotChecked
from ...core.check import verdict_in_words
from ...core.progress import Progress
from ...postproc.stage.blocks import Grid, Text, shown
from ..results.result import Result

# Seconds between the lines of one step, where the output is a log.
LOG_INTERVAL = 10.0


@contextmanager
def show_progress() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield _Log()
        return
    columns = (
        bars.SpinnerColumn(),
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TimeElapsedColumn(),
    )
    with bars.Progress(*columns, console=Console(stderr=True), transient=True) as display:

        def update(step: str, share: float | None) -> None:
            if not display.tasks or display.tasks[0].description != step:
                for task in display.task_ids:
                    display.remove_task(task)
                display.add_task(step, total=None)
            if share is not None:
                display.update(display.task_ids[0], total=1.0, completed=share)

        yield update


class _Log:
    def __init__(self) -> None:
        self._step, self._when = "", 0.0

    def __call__(self, step: str, share: float | None) -> None:
        if step != self._step or monotonic() - self._when > LOG_INTERVAL:
            print(f"{step}{f' {share:.0%}' if share and step == self._step else ''} ...", file=sys.stderr, flush=True)
            self._step, self._when = step, monotonic()


def print_rows(rows: Sequence[Sequence[Any]], indent: str = "") -> None:
    """Plain aligned columns, which read the same in a terminal, a pipe and a log."""
    cells = [[shown(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print(indent + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def print_warnings(warnings: Sequence[str]) -> None:
    sys.stdout.flush()
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def print_summary(result: Result) -> None:
    """The title, what each stage has to show, and the verdict."""
    print(result.title)
    for block in _summary_blocks(result):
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


def print_not_checked(not_checked: Sequence[NotChecked]) -> None:
    for item in not_checked:
        print(f"  not checked: {item.name}. {item.reason}")


def _summary_blocks(result: Result) -> list[Text | Grid]:
    """Without empty tables. Tables that follow each other with the same headings become one."""
    results = result.data
    summaries = [summary for findings in result.findings for summary in findings.summaries]
    summaries.sort(key=lambda summary: summary.rank)
    given = [block for summary in summaries for block in summary.blocks(results)]
    blocks: list[Text | Grid] = []
    for block in [*given, _table_of_checks(result.checks)]:
        previous = blocks[-1] if blocks else None
        if isinstance(block, Text):
            blocks.append(block)
        elif not block.rows or len(block.headings) < 2:
            continue
        elif isinstance(previous, Grid) and previous.headings == block.headings:
            blocks[-1] = Grid(block.headings, [*previous.rows, *block.rows])
        else:
            blocks.append(block)
    return blocks


def _table_of_checks(checks: Sequence[Check]) -> Grid:
    rows = [(check.name, f"{check.utilisation:.3f}", "met" if check.passed else "NOT MET") for check in checks]
    return Grid(("Check", "Utilisation", ""), rows)
