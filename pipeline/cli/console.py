"""What the command line shows: progress on standard error, results on standard output."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from time import monotonic
from typing import Any

import numpy as np
from rich import progress as bars
from rich.console import Console

from ...core import NotChecked
from ...core.check import verdict_in_words
from ...core.progress import Progress
from ...postproc.convergence.trends import CONVERGENCE_HEADINGS, convergence_rows
from ...postproc.stage.blocks import shown
from ...postproc.stage.forces import FORCE_HEADINGS, SHOWN_UNITS, in_kilonewtons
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
    data = result.data
    print(data["title"])
    if mesh := data.get("mesh"):
        print(f"{mesh['elements'] or mesh['beam_elements']:,} elements, {mesh['dofs']:,} degrees of freedom")
    for headings, rows in _tables(result, data):
        if rows and len(headings) > 1:
            print()
            print_rows([headings, *rows])
    print()
    if result.checks or result.not_checked:
        print(verdict_in_words(result.checks, result.not_checked))
        print_not_checked(result.not_checked)
        print()
    print_warnings(result.warnings)


def print_not_checked(not_checked: Sequence[NotChecked]) -> None:
    for item in not_checked:
        print(f"  not checked: {item.name}. {item.reason}")


def _tables(result: Result, data: dict[str, Any]) -> Iterator[tuple[Sequence[str], Sequence[Sequence[Any]]]]:
    sections = ({"section": data["section"]} if "section" in data else {}) | data.get("sections", {})
    yield (
        ("", "A, m2", "Iy, m4", "Iz, m4", "J, m4"),
        [(name, own["area"] / 1e6, *(own[key] / 1e12 for key in ("iy", "iz", "j"))) for name, own in sections.items()],
    )
    # The cases that traffic and envelopes make are many, and are shown by their own effects alone.
    extremes = [
        own
        for key in ("live_loads", "envelopes")
        for effects in data.get(key, {}).values()
        for senses in effects.values()
        for own in senses.values()
    ]
    cases = [name for name in data.get("cases", {}) if name not in {own["case"] for own in extremes}]
    yield ("Case", "Largest displacement, mm"), [(name, data["cases"][name]["max_displacement"]) for name in cases]
    probes = data.get("probes", {})
    columns = [("stress", name) for name in cases]
    columns += [("range", name) for own in list(probes.values())[:1] for name in own["range"]]
    yield (
        ("Probe, MPa", *(f"{name} {kind}" for kind, name in columns)),
        [(name, *("singular" if own["singular"] else own[a][b] for a, b in columns)) for name, own in probes.items()],
    )
    factors = [
        (name, scf["kind"], load, scf["nominal"][key][load], "none" if value is None else value)
        for name, scf in data.get("scf", {}).items()
        for key in ("static", "range")
        for load, value in scf[key].items()
    ]
    yield ("SCF", "Kind", "Under", "Nominal, MPa", "Factor"), factors
    forces = [
        (f"{kind} {name}", case, *in_kilonewtons(np.array([*found.values()])))
        for kind, key in (("end", "reaction"), ("cut", "forces"))
        for name, own in data.get(f"{kind}s", {}).items()
        for case, found in own[key].items()
        if case in cases
    ]
    yield ("", "Case", *FORCE_HEADINGS), forces
    yield (
        ("", "Range under", *FORCE_HEADINGS),
        [
            (f"cut {name}", model, *in_kilonewtons(np.array([*found.values()])))
            for name, own in data.get("cuts", {}).items()
            for model, found in own.get("range", {}).items()
        ],
    )
    yield (
        ("Screening", "Worst", "x, mm", "Under", "Range, MPa"),
        [
            (
                name,
                own["member"] + f", span {own['span']}" * (own["span"] is not None),
                own["at"][0],
                own["vehicle"],
                own["range"],
            )
            for name, found in data.get("screening", {}).items()
            for own in found["ranked"][:1]
        ],
    )
    units = [SHOWN_UNITS[own["unit"]] for own in extremes]
    yield (
        ("Worst case", "Value", "", "Row"),
        [
            (own["case"], round(own["value"] / scale, 6), unit, own.get("row", ""))
            for own, (unit, scale) in zip(extremes, units, strict=True)
        ],
    )
    modes = [(f"buckling in {case}", values) for case, values in data.get("buckling", {}).items()]
    modes += [("frequencies, Hz", data["frequencies"])] if "frequencies" in data else []
    yield ("Modes", ""), [(name, "  ".join(map(shown, values)) or "none") for name, values in modes]
    yield CONVERGENCE_HEADINGS, convergence_rows(data)
    yield (
        ("Check", "Utilisation", ""),
        [(check.name, f"{check.utilisation:.3f}", "met" if check.passed else "NOT MET") for check in result.checks],
    )
