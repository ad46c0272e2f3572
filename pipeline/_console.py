"""What the command line shows: progress on standard error, results on standard output."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from time import monotonic
from typing import Any

import numpy as np
from rich import progress as bars
from rich.console import Console

from ..core._progress import Progress
from ._report.blocks import shown
from ._result import Result
from ._stages.statics import FORCE_HEADINGS, in_kilonewtons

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
    data = result.data
    print(f"{data['title']}\n{data['mesh']['elements']:,} elements, {data['mesh']['dofs']:,} degrees of freedom")
    sections = ({"section": data["section"]} if "section" in data else {}) | data.get("sections", {})
    if sections:
        rows = [
            (name, found["area"] / 1e6, *(found[key] / 1e12 for key in ("iy", "iz", "j")))
            for name, found in sections.items()
        ]
        print()
        print_rows([("", "A, m2", "Iy, m4", "Iz, m4", "J, m4"), *rows])
    if cases := data.get("cases"):
        print()
        print_rows(
            [("Case", "Largest displacement, mm"), *((name, case["max_displacement"]) for name, case in cases.items())]
        )
    rows = [
        (
            name,
            *(
                "singular" if probe["singular"] else value
                for kind in ("stress", "range")
                for value in probe[kind].values()
            ),
        )
        for name, probe in data.get("probes", {}).items()
    ]
    if rows and len(rows[0]) > 1:
        first = next(iter(data["probes"].values()))
        print()
        print_rows([("Probe, MPa", *(f"{name} {kind}" for kind in ("stress", "range") for name in first[kind])), *rows])
    forces = [
        (f"end {name}", case, found)
        for name, end in data.get("ends", {}).items()
        for case, found in end["reaction"].items()
    ]
    forces += [
        (f"cut {name}", case, found)
        for name, cut in data.get("cuts", {}).items()
        for case, found in cut["forces"].items()
    ]
    if forces:
        print()
        print_rows(
            [
                ("", "Case", *FORCE_HEADINGS),
                *((*head, *in_kilonewtons(np.array([*found.values()]))) for *head, found in forces),
            ]
        )
    if result.checks:
        verdicts = [
            (check.name, f"{check.utilisation:.3f}", "met" if check.passed else "NOT MET") for check in result.checks
        ]
        print()
        print_rows([("Check", "Utilisation", ""), *verdicts])
    print()
    print_warnings(result.warnings)
