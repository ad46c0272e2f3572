"""The progress of a command, on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

import rich.progress
from rich.console import Console

from ...core.progress import Progress

# Seconds between two lines about the same step, where the output is a log.
_LOG_INTERVAL = 10.0


@contextmanager
def show_progress() -> Iterator[Progress]:
    """Give a function to call with the step in hand, and its finished share or None.

    A terminal shows a bar, which disappears at the end of the block. A pipe or a log gets lines of text.
    """
    if not sys.stderr.isatty():
        yield _ProgressLog()
        return
    columns = (
        rich.progress.SpinnerColumn(),
        rich.progress.TextColumn("{task.description}", markup=False),
        rich.progress.BarColumn(),
        rich.progress.TimeElapsedColumn(),
    )
    with rich.progress.Progress(*columns, console=Console(stderr=True), transient=True) as display:
        yield _ProgressBar(display)


class _ProgressBar:
    """One bar, which starts again with each new step."""

    def __init__(self, display: rich.progress.Progress) -> None:
        self._display = display

    def __call__(self, step: str, share: float | None) -> None:
        display = self._display
        is_new_step = not display.tasks or display.tasks[0].description != step
        if is_new_step:
            for task_id in display.task_ids:
                display.remove_task(task_id)
            display.add_task(step, total=None)
        if share is not None:
            display.update(display.task_ids[0], total=1.0, completed=share)


class _ProgressLog:
    """One line for each new step, and further lines with the finished share while a step lasts long."""

    def __init__(self) -> None:
        self._last_step = ""
        self._last_time = 0.0

    def __call__(self, step: str, share: float | None) -> None:
        is_same_step = step == self._last_step
        if is_same_step and monotonic() - self._last_time <= _LOG_INTERVAL:
            return
        line = f"{step} {share:.0%} ..." if is_same_step and share else f"{step} ..."
        print(line, file=sys.stderr, flush=True)
        self._last_step = step
        self._last_time = monotonic()
