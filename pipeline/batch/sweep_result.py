"""The result of a sweep or a sizing: fresh, or from a folder that it wrote."""

import html
import json
from collections import defaultdict
from collections.abc import KeysView, Sequence
from copy import deepcopy
from dataclasses import asdict
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import Any

from ...core import NotChecked
from ...core.arrays import json_default
from ...core.errors import suggest
from ...core.progress import Progress, silent
from ...core.reads import Reads
from ..report.provenance import Provenance, provenance_of
from ..results.notebook import SHOWN_ROWS, html_of_not_checked, html_of_warnings, html_table
from ..results.output import write_csv
from ..results.plots import Plot, plots_of
from ..results.reading import RESULTS_FORMAT
from ..results.stored import read_stored_json
from ..study.input_files import input_files, known_files, protected_files
from ..study.study import Study
from ..writing.destination import Destination
from ..writing.ownership import earlier_sweep, index_of
from .job import Outcome
from .sweep_report import SweepReport
from .sweep_rows import Run, rows_of, varied_keys


class SweepOutputs:
    """The runs of a sweep or a sizing, with a row for each.

    `outputs["probes.flange.range.FLM3"]` is a column of sweep.csv, with None where a run failed.

    Args:
        title: The study's title.
        runs: Each run's changes, and what came of them.
        warnings: Those of the sweep and of its runs.
        sized: The key that `size` has varied. None for a sweep.
        least: The least value of that key which passes, if there is one.

    Example:
        ```python
        runs = open_sweep("hole-sweep")
        print(runs.verdict(), runs["scf.net.static.pull"])
        ```
    """

    def __init__(
        self, title: str, runs: Sequence[Run], warnings: Sequence[str], sized: str | None, least: float | None
    ) -> None:
        self.title = title
        self._runs = runs
        self._warnings = list(warnings)
        self._sized_key = sized
        self._least = least
        self._rows = rows_of(runs)

    @property
    def rows(self) -> list[dict[str, Any]]:
        """A copy of the rows of sweep.csv. `pandas.DataFrame` takes them as they are."""
        return deepcopy(self._rows)

    @property
    def results(self) -> list[dict[str, Any] | None]:
        """What each run's results.json would hold, or None where the run failed."""
        return [deepcopy(run.outcome.results) for run in self._runs]

    @property
    def least(self) -> float | None:
        """The value that `size` found. None if no value passes, and for a sweep."""
        return self._least

    @property
    def not_checked(self) -> tuple[NotChecked, ...]:
        """What the design codes ask for and some run did not do. Where `size` found a value, only its run counts."""
        runs = self._runs
        if self._sized_key is not None and self._least is not None:
            runs = [run for run in runs if run.changes[self._sized_key] == self._least]
        return tuple(dict.fromkeys(omission for run in runs for omission in run.not_checked))

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the sweep and of its runs."""
        return tuple(self._warnings)

    @property
    def plots(self) -> tuple[Plot, ...]:
        """The report's pictures."""
        return plots_of([self.report.chapter()])

    @property
    def report(self) -> SweepReport:
        """The rows as a table and as plots."""
        return SweepReport(
            rows=self._rows,
            results_by_run=[run.outcome.results for run in self._runs],
            varied_keys=varied_keys(self._runs),
            is_sizing=bool(self._sized_key),
        )

    def verdict(self) -> str:
        """The outcome in words. It says that every check is met only where nothing was left out."""
        verdict = self._verdict_of_sizing() if self._sized_key else self._verdict_of_sweep()
        not_checked_count = len(self.not_checked)
        if not_checked_count == 0:
            return verdict
        if not_checked_count == 1:
            return f"{verdict} 1 item is not checked."
        return f"{verdict} {not_checked_count} items are not checked."

    def __getitem__(self, key: str) -> list[Any]:
        if key not in self._headings:
            raise KeyError(f"there is no column '{key}'; {suggest(key, self._headings)}")
        return [deepcopy(row[key]) for row in self._rows]

    def __repr__(self) -> str:
        return f"<Sweep of {self.title!r}: {len(self._rows)} runs, {self._failed_count} failed>"

    def _repr_html_(self) -> str:
        """What a notebook shows."""
        grid = self.report.grid()
        headline = html.escape(f"{self.title}. {self.verdict()}")
        parts = [
            f"<b>{headline}</b>",
            html_of_not_checked(self.not_checked),
            html_table(grid.headings, grid.rows[:SHOWN_ROWS]),
            html_of_warnings(self._warnings[:SHOWN_ROWS]),
        ]
        return "".join(parts)

    @property
    def _headings(self) -> KeysView[str]:
        return self._rows[0].keys()

    @property
    def _failed_count(self) -> int:
        return self["status"].count("failed")

    def _verdict_of_sizing(self) -> str:
        if self._least is None:
            return f"No value of {self._sized_key} that was tried meets every check."
        which_checks = "the checks that were made" if self.not_checked else "every check"
        return f"The least {self._sized_key} that meets {which_checks} is {self._least:g}."

    def _verdict_of_sweep(self) -> str:
        reused_count = sum(run.outcome.reused for run in self._runs)
        counts = f"{len(self._runs)} runs: {self._failed_count} failed, {reused_count} taken from the cache."
        if "passed" not in self._headings:
            return counts
        not_met_count = self["passed"].count(False)
        if not_met_count:
            return f"{counts} In {not_met_count} of them a check is NOT MET."
        if self.not_checked:
            return f"{counts} The checks that were made are met."
        return f"{counts} Every check that was run is met."


class Sweep(SweepOutputs):
    """What `sweep` and `size` return. It can also write itself to a folder.

    Args:
        study: The study without the runs' changes.
        runs: Each run's changes, and what came of them.
        warnings: Those of the sweep as a whole. The runs' own are added to them.
        sized: The key that `size` has varied. None for a sweep.
        least: The least value of that key which passes, if there is one.
        reads: The files that were read. The default is those that are known from the study.

    Example:
        ```python
        sweep("plate-with-hole").write("hole-sweep")
        ```
    """

    def __init__(
        self,
        study: Study,
        runs: Sequence[Run],
        warnings: Sequence[str],
        sized: str | None,
        least: float | None,
        reads: Reads | None = None,
    ) -> None:
        all_warnings = [*warnings, *_warnings_of_runs(runs)]
        super().__init__(study.title, runs, all_warnings, sized=sized, least=least)
        self._study = study
        if reads is None:
            reads = known_files(study)
        # The files are sorted by name, because the order in which the runs end is chance.
        self._reads = dict(sorted(input_files(reads).items()))

    def write(self, out: str | PathLike[str], *, report: bool = True, progress: Progress | None = None) -> None:
        """Write sweep.csv and sweep.json to a folder, and with `report` also sweep.html and its plots.

        Earlier outputs there are replaced only once all the new ones are whole. Raises InputError, and writes nothing,
        if an output would overwrite an input or a file that no sweep wrote.
        """
        progress = progress or silent
        progress("Writing results", None)
        provenance = provenance_of(self._study, self._reads)
        refuse_conflicts_of_a_sweep(self._study, self._reads, out, report)
        with _destination(self._study, self._reads, out).staged() as folder:
            write_csv(folder / "sweep.csv", {heading: self[heading] for heading in self._headings})
            if report:
                self._write_report(folder / "sweep.html", provenance, progress)
            # sweep.json comes last, because it lists the other files and the warnings from drawing.
            contents = self._json_contents(provenance) | index_of(folder)
            text = json.dumps(contents, indent=1, default=json_default)
            (folder / "sweep.json").write_text(text + "\n", encoding="utf-8")

    def _write_report(self, path: Path, provenance: Provenance, progress: Progress) -> None:
        from ..report.page import Page, write_page

        page = Page(
            title=self._study.title,
            version=version("boxgirder"),
            input_hash=provenance.input_hash,
            versions=provenance.versions,
            solver=None,
            study=self._study,
            chapters=[self.report.chapter()],
            checks=(),
            not_checked=self.not_checked,
            warnings=self._warnings,
            verdict=self.verdict(),
        )
        self._warnings += write_page(path, page, progress)

    def _json_contents(self, provenance: Provenance) -> dict[str, Any]:
        contents = {
            "format": RESULTS_FORMAT,
            "version": version("boxgirder"),
            "title": self._study.title,
            "study": self._study.data,
            **provenance.as_results(),
            "runs": [_run_entry(run, row["status"]) for run, row in zip(self._runs, self._rows, strict=True)],
        }
        if self._sized_key:
            contents["size"] = {"key": self._sized_key, "least": self._least}
        contents["not_checked"] = [asdict(omission) for omission in self.not_checked]
        contents["warnings"] = self._warnings
        return contents


def open_sweep(folder: str | PathLike[str]) -> SweepOutputs:
    """Open the folder that an earlier `sweep` or `size` has written. No code is run, and no plug-in is needed.

    Args:
        folder: The folder, or its sweep.json.

    Returns:
        The runs, with a row for each.

    Raises:
        InputError: If the folder has no sweep.json, or if that file is damaged or has an unknown format.

    Example:
        ```python
        print(open_sweep("hole-sweep").rows[0])
        ```
    """
    contents = read_stored_json(folder, "sweep.json", command="sweep", required_key="runs").contents
    runs = [
        Run(entry["changes"], Outcome(entry["results"], entry["reason"], entry["reused"])) for entry in contents["runs"]
    ]
    sizing = contents.get("size", {})
    return SweepOutputs(
        contents["title"], runs, contents["warnings"], sized=sizing.get("key"), least=sizing.get("least")
    )


def refuse_conflicts_of_a_sweep(study: Study, reads: Reads, out: str | PathLike[str] | None, report: bool) -> None:
    """Raise InputError if a sweep's outputs would overwrite an input, or a file in `out` that no sweep wrote."""
    if out is None:
        return
    file_names = ["sweep.json", "sweep.csv"]
    if report:
        file_names.append("sweep.html")
    _destination(study, reads, out).refuse_conflicts(file_names)


def _destination(study: Study, reads: Reads, out: str | PathLike[str]) -> Destination:
    return Destination(Path(out), earlier_sweep, protected_files(study, reads))


def _run_entry(run: Run, status: str) -> dict[str, Any]:
    """One of the `runs` of sweep.json."""
    return {
        "changes": run.changes,
        "status": status,
        "reason": run.outcome.reason,
        "reused": run.outcome.reused,
        "results": run.outcome.results,
    }


def _warnings_of_runs(runs: Sequence[Run]) -> list[str]:
    """Each warning or reason of failure once, after the numbers of the runs that gave it."""
    run_numbers_by_text = defaultdict(list)
    for number, run in enumerate(runs, start=1):
        results = run.outcome.results
        texts = results["warnings"] if results else [f"failed: {run.outcome.reason}"]
        for text in texts:
            run_numbers_by_text[text].append(str(number))

    warnings = []
    for text, run_numbers in run_numbers_by_text.items():
        if len(runs) > 1 and len(run_numbers) == len(runs):
            warnings.append(f"every run: {text}")
        else:
            warnings.append(f"run {', '.join(run_numbers)}: {text}")
    return warnings
