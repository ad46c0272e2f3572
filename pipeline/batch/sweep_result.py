"""The result of a sweep: a row for each run."""

import html
import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import asdict
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from ...core import NotChecked
from ...core.arrays import plain
from ...core.errors import suggest
from ...core.progress import Progress, silent
from ...core.reads import Reads
from ..report.inputs import provenance
from ..results.output import write_csv
from ..results.reading import NOT_LISTED, RESULTS_FORMAT, SHOWN_ROWS, Plot, html_table, plots_of, stored_json
from ..study.input_files import input_files, known_files, protected_files
from ..study.study import Study
from ..writing.destination import Destination
from ..writing.ownership import earlier_sweep, index_of
from .job import Outcome
from .sweep_report import SweepReport

# Results that are not columns: they are text, or differ from one start of a sweep to the next.
_LEFT_OUT = (
    "format",
    "version",
    "versions",
    "input_hash",
    "input_files",
    "title",
    "solver",
    "study",
    "warnings",
    "checks",
    "not_checked",
    "timings",
    "cache",
)
_FIRST = ("scf", "probes", "convergence", "details")


def passes(outcome: Outcome) -> bool:
    checks = (outcome.results or {}).get("checks", ())
    return bool(checks) and all(check["passed"] for check in checks)


def _not_checked_in(outcome: Outcome) -> list[NotChecked]:
    results = outcome.results or {}
    if "not_checked" not in results:
        return [NOT_LISTED] if results.get("checks") else []
    return [NotChecked(item["name"], item["reason"]) for item in results["not_checked"]]


def refuse_conflicts_of_a_sweep(study: Study, reads: Reads, out: str | PathLike[str] | None, report: bool) -> None:
    if out is not None:
        names = ["sweep.json", "sweep.csv", "sweep.html"] if report else ["sweep.json", "sweep.csv"]
        Destination(Path(out), earlier_sweep, protected_files(study, reads)).refuse_conflicts(names)


_Runs: TypeAlias = Sequence[tuple[Mapping[str, Any], Outcome]]  # each one's changes, and what came of them


class SweepOutputs:
    """`found["probes.flange.range.FLM3"]` is a column, with None where a run failed."""

    def __init__(
        self, title: str, runs: _Runs, warnings: Sequence[str], sized: str | None, least: float | None
    ) -> None:
        self.title, self._runs, self._sized, self._least = title, runs, sized, least
        self._warnings = list(warnings)
        self._varied = list(dict.fromkeys(key for changes, _ in runs for key in changes))
        found = [_cells(outcome) for _, outcome in runs]
        # A varied key that is a result's name too, as mesh.size is, stands for the value that was given.
        keys = dict.fromkeys(
            [
                *self._varied,
                "status",
                *(key for cells in found for key in cells if key not in ("reason", "warnings")),
                "reason",
                "warnings",
            ]
        )
        self._rows = [
            dict.fromkeys(keys) | cells | dict(changes) for (changes, _), cells in zip(runs, found, strict=True)
        ]

    @property
    def rows(self) -> list[dict[str, Any]]:
        """Those of sweep.csv; `pandas.DataFrame` takes them as they are."""
        return deepcopy(self._rows)

    @property
    def results(self) -> list[dict[str, Any] | None]:
        """What each run's results.json would hold."""
        return [deepcopy(outcome.results) for _, outcome in self._runs]

    @property
    def least(self) -> float | None:
        """What `size` found."""
        return self._least

    @property
    def not_checked(self) -> tuple[NotChecked, ...]:
        """What the design codes ask for and some run did not do. Where `size` found a value, that of its run."""
        outcomes = [
            outcome
            for changes, outcome in self._runs
            if self._sized is None or self._least is None or changes[self._sized] == self._least
        ]
        return tuple(dict.fromkeys(item for outcome in outcomes for item in _not_checked_in(outcome)))

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._warnings)

    @property
    def plots(self) -> tuple[Plot, ...]:
        return plots_of([self.report.chapter()])

    @property
    def report(self) -> SweepReport:
        return SweepReport(self._rows, [outcome.results for _, outcome in self._runs], self._varied, bool(self._sized))

    def __getitem__(self, key: str) -> list[Any]:
        if key not in self._rows[0]:
            raise KeyError(f"there is no column '{key}'; {suggest(key, self._rows[0])}")
        return [deepcopy(row[key]) for row in self._rows]

    def __repr__(self) -> str:
        return f"<Sweep of {self.title!r}: {len(self._rows)} runs, {self['status'].count('failed')} failed>"

    def _repr_html_(self) -> str:
        grid, head = self.report.grid(4), html.escape(f"{self.title}. {self.verdict()}")
        warnings = html_table(("Warning",), [(own,) for own in self._warnings[:SHOWN_ROWS]])
        left_out = html_table(("Not checked", "Why"), [(item.name, item.reason) for item in self.not_checked])
        return f"<b>{head}</b>{left_out}{html_table(grid.headings, grid.rows[:SHOWN_ROWS])}{warnings}"

    def verdict(self) -> str:
        """It says that every check is met only where nothing was left out."""
        count = len(self.not_checked)
        verdict = self._size_verdict() if self._sized else self._sweep_verdict()
        if count == 1:
            return f"{verdict} 1 item is not checked."
        return f"{verdict} {count} items are not checked." if count else verdict

    def _size_verdict(self) -> str:
        if self._least is None:
            return f"No value of {self._sized} that was tried meets every check."
        checks = "the checks that were made" if self.not_checked else "every check"
        return f"The least {self._sized} that meets {checks} is {self._least:g}."

    def _sweep_verdict(self) -> str:
        reused = sum(outcome.reused for _, outcome in self._runs)
        counts = f"{len(self._runs)} runs: {self['status'].count('failed')} failed, {reused} taken from the cache."
        if "passed" not in self._rows[0]:
            return counts
        if missed := self["passed"].count(False):
            return f"{counts} In {missed} of them a check is NOT MET."
        if self.not_checked:
            return f"{counts} The checks that were made are met."
        return f"{counts} Every check that was run is met."


class Sweep(SweepOutputs):
    """Made by `sweep` and `size`. It can also write itself to a folder."""

    def __init__(
        self,
        study: Study,
        runs: _Runs,
        warnings: Sequence[str],
        sized: str | None,
        least: float | None,
        reads: Reads | None = None,
    ) -> None:
        said = defaultdict(list)
        for number, (_, outcome) in enumerate(runs, 1):
            for text in outcome.results["warnings"] if outcome.results else [f"failed: {outcome.reason}"]:
                said[text].append(str(number))
        own = [
            f"{'every run' if len(which) == len(runs) > 1 else 'run ' + ', '.join(which)}: {text}"
            for text, which in said.items()
        ]
        super().__init__(study.title, runs, [*warnings, *own], sized, least)
        self._study = study
        # By name, since the order in which the runs end is chance.
        self._reads = dict(sorted(input_files(known_files(study) if reads is None else reads).items()))

    def write(self, out: str | PathLike[str], *, report: bool = True, progress: Progress | None = None) -> None:
        """Write sweep.csv, sweep.json and the plots to a folder, as `Result.write` does."""
        progress = progress or silent
        progress("Writing results", None)
        data = {
            "format": RESULTS_FORMAT,
            "version": version("boxgirder"),
            "title": self._study.title,
            "study": self._study.data,
            **provenance(self._study, self._reads),
        }
        refuse_conflicts_of_a_sweep(self._study, self._reads, out, report)
        with Destination(Path(out), earlier_sweep, protected_files(self._study, self._reads)).staged() as folder:
            write_csv(folder / "sweep.csv", {key: self[key] for key in self._rows[0]})
            if report:
                from ..report.page import Page, write_page

                page = Page(
                    json.loads(json.dumps(data, default=plain)),
                    (),
                    self._warnings,
                    self._study,
                    [self.report.chapter()],
                    self.verdict(),
                    input_first=False,
                    not_checked=self.not_checked,
                )
                self._warnings += write_page(folder / "sweep.html", page, progress)
            data["runs"] = [
                {
                    "changes": changes,
                    "status": row["status"],
                    "reason": outcome.reason,
                    "reused": outcome.reused,
                    "results": outcome.results,
                }
                for (changes, outcome), row in zip(self._runs, self._rows, strict=True)
            ]
            data |= {"size": {"key": self._sized, "least": self._least}} if self._sized else {}
            data["not_checked"] = [asdict(item) for item in self.not_checked]
            data |= {"warnings": self._warnings} | index_of(folder)
            (folder / "sweep.json").write_text(json.dumps(data, indent=1, default=plain) + "\n", encoding="utf-8")


def open_sweep(folder: str | PathLike[str]) -> SweepOutputs:
    """The outputs of an earlier `sweep` or `size`. No code is run, and no plug-in is needed."""
    data = stored_json(folder, "sweep.json", "sweep", "runs")[1]
    runs = [(own["changes"], Outcome(own["results"], own["reason"], own["reused"])) for own in data["runs"]]
    size = data.get("size", {})
    return SweepOutputs(data["title"], runs, data["warnings"], size.get("key"), size.get("least"))


def _cells(outcome: Outcome) -> dict[str, Any]:
    if (results := outcome.results) is None:
        return {"status": "failed", "reason": outcome.reason}
    cells: dict[str, Any] = {"status": "ok", "warnings": " | ".join(results["warnings"])}
    if checks := results["checks"]:
        cells |= {"passed": passes(outcome), "utilisation": max(check["utilisation"] for check in checks)}
    if left_out := _not_checked_in(outcome):
        cells["not_checked"] = " | ".join(dict.fromkeys(item.name for item in left_out))
    cells |= {f"checks.{check['name']}.utilisation": check["utilisation"] for check in checks}
    for table in (table for table in dict.fromkeys([*_FIRST, *results]) if table in results and table not in _LEFT_OUT):
        cells |= _leaves(results[table], table)
    return cells


def _leaves(value: Any, key: str) -> Iterator[tuple[str, Any]]:
    """Lists of tables, such as a probe's sides, are left to sweep.json."""
    if not isinstance(value, dict | list):
        yield key, value
    elif isinstance(value, dict) or not any(isinstance(item, dict) for item in value):
        for name, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _leaves(item, f"{key}.{name}")
