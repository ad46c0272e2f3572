"""The result of a sweep: a row for each run."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from functools import partial
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import Any

from ..core._errors import InputError, suggest
from ..core._progress import Progress, silent
from ..core._units import convert
from ._batch.job import Outcome
from ._output import staged, write_csv
from ._report.blocks import Block, Grid, Picture, Section, Text
from ._report.trend_pictures import Curve, draw_sweep
from ._result import FORMAT, plain
from ._study import Study

# Results that are not columns: they are text, or differ from one start of a sweep to the next.
_LEFT_OUT = ("format", "version", "title", "solver", "study", "warnings", "checks", "timings", "cache")
_FIRST = ("scf", "probes", "convergence", "details")
_QUANTITY = re.compile(r"\s*([-+]?[\d.]+(?:[eE][-+]?\d+)?)\s*(\D.*)")


def passes(outcome: Outcome) -> bool:
    checks = (outcome.results or {}).get("checks", ())
    return bool(checks) and all(check["passed"] for check in checks)


class Sweep:
    """Made by `sweep` and `size`. `found["probes.flange.range.FLM3"]` is a column, with None where a run failed."""

    def __init__(
        self,
        study: Study,
        runs: Sequence[tuple[Mapping[str, Any], Outcome]],
        warnings: Sequence[str],
        sized: str | None,
        least: float | None,
    ) -> None:
        self._study, self._runs, self._sized, self._least = study, runs, sized, least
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
        said = defaultdict(list)
        for number, (_, outcome) in enumerate(runs, 1):
            for text in outcome.results["warnings"] if outcome.results else [f"failed: {outcome.reason}"]:
                said[text].append(str(number))
        own = [
            f"{'every run' if len(which) == len(runs) > 1 else 'run ' + ', '.join(which)}: {text}"
            for text, which in said.items()
        ]
        self._warnings = [*warnings, *own]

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
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._warnings)

    def __getitem__(self, key: str) -> list[Any]:
        if key not in self._rows[0]:
            raise KeyError(f"there is no column '{key}'; {suggest(key, self._rows[0])}")
        return [deepcopy(row[key]) for row in self._rows]

    def __repr__(self) -> str:
        return f"<Sweep of {self._study.name!r}: {len(self._rows)} runs, {self['status'].count('failed')} failed>"

    def write(self, out: str | PathLike[str], *, report: bool = True, progress: Progress | None = None) -> None:
        """Write sweep.csv, sweep.json and the plots to a folder, as `Result.write` does."""
        progress = progress or silent
        progress("Writing results", None)
        data = {
            "format": FORMAT,
            "version": version("boxgirder"),
            "title": self._study._title,
            "study": self._study.data,
        }
        with staged(Path(out), "sweep.json") as folder:
            write_csv(folder / "sweep.csv", {key: self[key] for key in self._rows[0]})
            if report:
                from ._report.page import Page, write_page

                page = Page(
                    json.loads(json.dumps(data, default=plain)),
                    (),
                    self._warnings,
                    self._study,
                    [self._section()],
                    self._verdict(),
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
            data |= {"warnings": self._warnings, "files": sorted(file.name for file in folder.iterdir())}
            (folder / "sweep.json").write_text(json.dumps(data, indent=1, default=plain) + "\n", encoding="utf-8")

    def _verdict(self) -> str:
        if self._sized and self._least is None:
            return f"No value of {self._sized} that was tried meets every check."
        if self._sized:
            return f"The least {self._sized} that meets every check is {self._least:g}."
        reused = sum(outcome.reused for _, outcome in self._runs)
        return f"{len(self._runs)} runs: {self['status'].count('failed')} failed, {reused} taken from the cache."

    def _headline(self) -> dict[str, tuple[str | None, str | None]]:
        """The columns worth a plot, each with those of its error and of whether it is singular."""
        found: dict[str, tuple[str | None, str | None]] = {}
        for results in (outcome.results for _, outcome in self._runs if outcome.results):
            for table, kinds in (("scf", ("static", "range")), ("probes", ("stress", "range"))):
                for name, own in results.get(table, {}).items():
                    limits = f"scf.{name}.convergence" if table == "scf" else f"convergence.{name}"
                    for load in (f"{kind}.{load}" for kind in kinds for load in own[kind]):
                        converged = f"{limits}.{load}.value" in self._rows[0]
                        key = f"{limits}.{load}.value" if converged else f"{table}.{name}.{load}"
                        found[key] = f"{limits}.{load}.error" if converged else None, f"{table}.{name}.singular"
        checks = [key for key in self._rows[0] if key.startswith("checks.")]
        if not found and not checks:
            return {key: (None, None) for key in self._rows[0] if key.endswith(".max_displacement")}
        return dict.fromkeys(checks * bool(self._sized), (None, None)) | found | dict.fromkeys(checks, (None, None))

    def _grid(self, most: int) -> Grid:
        """The rows, with the first few results."""
        shown = dict(list(self._headline().items())[:most]) | (
            {"utilisation": (None, None)} if "utilisation" in self._rows[0] else {}
        )

        def cell(row: Mapping[str, Any], key: str) -> Any:
            return "singular" if row.get(shown[key][1] or "") else "" if row[key] is None else row[key]

        rows = [
            (number, *(_label(row[key]) for key in self._varied), row["status"], *(cell(row, key) for key in shown))
            for number, row in enumerate(self._rows, 1)
        ]
        return Grid(("Run", *self._varied, "Status", *shown), rows)

    def _section(self) -> Section:
        blocks: list[Block] = [self._grid(4), Text("sweep.csv has every result of every run.")]
        good, headline = [row for row in self._rows if row["status"] == "ok"], self._headline()
        changing = [key for key in self._varied if len({_label(row[key]) for row in self._rows}) > 1] or self._varied[
            :1
        ]
        for number, key in enumerate(changing[:3] if good and headline else (), 1):
            xs, unit = _axis([row[key] for row in good])
            groups = defaultdict(list)
            for x, row in sorted(
                zip(xs, good, strict=True), key=lambda item: 0 if isinstance(item[0], str) else item[0]
            ):
                groups[", ".join(f"{other} = {_label(row[other])}" for other in changing if other != key)].append(
                    (x, row)
                )
            charts = {}
            for column, (error, singular) in headline.items():
                title = column + " (singular runs are left out)" * any(row.get(singular or "") for row in good)
                charts[title] = [_curve(label, points, column, error, singular) for label, points in groups.items()]
            draw = partial(
                draw_sweep,
                key=key + unit,
                charts=charts,
                limits=[name for name in charts if name.startswith("checks.")],
            )
            blocks.append(
                Picture(f"Against {key}. Stresses are in MPa.", draw, "sweep" if number == 1 else f"sweep-{number}")
            )
        return Section("Runs", blocks)


def _cells(outcome: Outcome) -> dict[str, Any]:
    if (results := outcome.results) is None:
        return {"status": "failed", "reason": outcome.reason}
    cells: dict[str, Any] = {"status": "ok", "warnings": " | ".join(results["warnings"])}
    if checks := results["checks"]:
        cells |= {"passed": passes(outcome), "utilisation": max(check["utilisation"] for check in checks)}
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


def _label(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, default=plain)


def _axis(values: Sequence[Any]) -> tuple[list[Any], str]:
    """Numbers, if the values are numbers or all have one unit; else their names."""
    if all(isinstance(value, int | float) and not isinstance(value, bool) for value in values):
        return list(values), ""
    matches = [match for value in values if isinstance(value, str) and (match := _QUANTITY.fullmatch(value))]
    if len(matches) == len(values) and len({match[2].strip() for match in matches}) == 1:
        return [float(match[1]) for match in matches], f", {matches[0][2].strip()}"
    with suppress(InputError):
        return [convert(_label(value), "mm", "a length") for value in values], ", mm"
    return [_label(value) for value in values], ""


def _curve(
    label: str, points: Sequence[tuple[Any, Any]], column: str, error: str | None, singular: str | None
) -> Curve:
    known = [(x, row) for x, row in points if row[column] is not None and not row.get(singular or "")]
    errors = [abs(row[column]) * row[error] for _, row in known] if error else None
    return Curve(label, [x for x, _ in known], [row[column] for _, row in known], errors)
