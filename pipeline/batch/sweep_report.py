"""A sweep's rows as a table and as plots, for the report, the console and a notebook."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from ...core.arrays import json_default
from ...core.errors import InputError
from ...core.units import convert
from ...postproc.drawing.trends import Curve, draw_sweep
from ...postproc.stage.blocks import Block, Chapter, Grid, Picture, Text
from .sweep_rows import Row

# In a sweep's picture, so many checks stand before the stresses. The others follow, so that the stresses have room.
_LEADING_CHECK_COUNT = 6
# Results are plotted against at most so many of the varied keys.
_MOST_PICTURES = 3
# For each table of results.json, the keys of its values by static case and by load model.
_KINDS_BY_TABLE = {"scf": ("static", "range"), "probes": ("stress", "range")}
_NUMBER_WITH_UNIT = re.compile(r"\s*(?P<number>[-+]?[\d.]+(?:[eE][-+]?\d+)?)\s*(?P<unit>\D.*)")


@dataclass(frozen=True)
class _Column:
    """A column of sweep.csv that is worth showing.

    Attributes:
        heading: Its own heading.
        error_heading: The column that has its error, as a share of its value. Only a converged value has one.
        singular_heading: The column that says whether its value is singular. Only a stress or an SCF has one.
    """

    heading: str
    error_heading: str | None = None
    singular_heading: str | None = None

    @property
    def is_check(self) -> bool:
        return _is_heading_of_check(self.heading)

    def is_singular_in(self, row: Row) -> bool:
        return self.singular_heading is not None and bool(row.get(self.singular_heading))

    def cell_in(self, row: Row) -> Any:
        if self.is_singular_in(row):
            return "singular"
        return "" if row[self.heading] is None else row[self.heading]


class _Axis(NamedTuple):
    """The horizontal axis of a plot: its label, and a number or a name for each run."""

    label: str
    positions: list[Any]


class _Point(NamedTuple):
    """One run, with its position on the horizontal axis."""

    position: Any
    row: Row


@dataclass(frozen=True)
class SweepReport:
    """Chooses the most telling results of a sweep, and shows them.

    Attributes:
        rows: Those of sweep.csv. All have the same headings.
        results_by_run: What each run's results.json would hold, or None where the run failed.
        varied_keys: The dotted keys that the runs change.
        is_sizing: The runs are those of `size`, so the checks matter more than the stresses.
    """

    rows: Sequence[Row]
    results_by_run: Sequence[Mapping[str, Any] | None]
    varied_keys: Sequence[str]
    is_sizing: bool

    def grid(self, result_count: int = 4) -> Grid:
        """A row for each run: its varied values, its status, a few of its results, and its largest utilisation."""
        columns = self._main_columns()
        if not self.is_sizing:
            # This puts the stresses before the checks, and keeps the order within each.
            columns.sort(key=lambda column: column.is_check)
        columns = columns[:result_count]
        if self._has_heading("utilisation"):
            columns.append(_Column("utilisation"))

        table_rows = []
        for number, row in enumerate(self.rows, start=1):
            varied_cells = [_as_text(row[key]) for key in self.varied_keys]
            result_cells = [column.cell_in(row) for column in columns]
            table_rows.append((number, *varied_cells, _status_in_words(row), *result_cells))
        result_headings = [column.heading for column in columns]
        return Grid(("Run", *self.varied_keys, "Status", *result_headings), table_rows, stays=True)

    def chapter(self) -> Chapter:
        """The table of the runs, and pictures of the results against the varied keys."""
        blocks: list[Block] = [*self._pictures(), self.grid(), Text("sweep.csv has every result of every run.")]
        return Chapter("Runs", blocks)

    def _pictures(self) -> list[Picture]:
        solved_rows = [row for row in self.rows if row["status"] == "ok"]
        columns = self._main_columns()
        if not solved_rows or not columns:
            return []
        changing_keys = self._changing_keys()
        pictures = []
        for number, key in enumerate(changing_keys[:_MOST_PICTURES], start=1):
            axis = _axis_of(key, [row[key] for row in solved_rows])
            other_keys = [other_key for other_key in changing_keys if other_key != key]
            points_by_curve = _points_by_curve(axis, solved_rows, other_keys)
            charts = {}
            for column in columns:
                curves = [_curve(label, points, column) for label, points in points_by_curve.items()]
                charts[_chart_title(column, solved_rows)] = curves
            titles_of_checks = [title for title in charts if _is_heading_of_check(title)]
            draw = partial(draw_sweep, key=axis.label, charts=charts, limits=titles_of_checks)
            file_name = "sweep" if number == 1 else f"sweep-{number}"
            pictures.append(Picture(f"Against {key}. Stresses are in MPa.", draw, file_name))
        return pictures

    def _changing_keys(self) -> Sequence[str]:
        """The varied keys that have more than one value. If there is none, the first varied key."""
        changing_keys = []
        for key in self.varied_keys:
            distinct_values = {_as_text(row[key]) for row in self.rows}
            if len(distinct_values) > 1:
                changing_keys.append(key)
        return changing_keys or self.varied_keys[:1]

    def _main_columns(self) -> list[_Column]:
        """The utilisations, SCFs and stresses. If the runs have none of those, the largest displacements."""
        stresses = self._stress_columns()
        checks = self._check_columns()
        if not stresses and not checks:
            return [_Column(heading) for heading in self.rows[0] if heading.endswith(".max_displacement")]
        if self.is_sizing:
            return [*checks, *stresses]
        return [*checks[:_LEADING_CHECK_COUNT], *stresses, *checks[_LEADING_CHECK_COUNT:]]

    def _check_columns(self) -> list[_Column]:
        """The check with the largest utilisation in any run comes first."""

        def largest_utilisation(heading: str) -> float:
            return max(row[heading] or 0 for row in self.rows)

        headings = [heading for heading in self.rows[0] if _is_heading_of_check(heading)]
        headings.sort(key=largest_utilisation, reverse=True)
        return [_Column(heading) for heading in headings]

    def _stress_columns(self) -> list[_Column]:
        """Those of each SCF and each probe that some run has."""
        column_by_heading = {}
        for results in self.results_by_run:
            for column in self._stress_columns_in(results or {}):
                column_by_heading[column.heading] = column
        return list(column_by_heading.values())

    def _stress_columns_in(self, results: Mapping[str, Any]) -> Iterator[_Column]:
        for table, kinds in _KINDS_BY_TABLE.items():
            for name, entry in results.get(table, {}).items():
                for kind in kinds:
                    for load in entry[kind]:
                        yield self._stress_column(table, name, f"{kind}.{load}")

    def _stress_column(self, table: str, name: str, kind_and_load: str) -> _Column:
        """Where the runs were converged, the column of the limit stands in for that of the finest mesh's value."""
        singular_heading = f"{table}.{name}.singular"
        limits_key = f"scf.{name}.convergence" if table == "scf" else f"convergence.{name}"
        limit_key = f"{limits_key}.{kind_and_load}"
        if self._has_heading(f"{limit_key}.value"):
            return _Column(f"{limit_key}.value", f"{limit_key}.error", singular_heading)
        return _Column(f"{table}.{name}.{kind_and_load}", singular_heading=singular_heading)

    def _has_heading(self, heading: str) -> bool:
        return heading in self.rows[0]


def _is_heading_of_check(heading: str) -> bool:
    return heading.startswith("checks.")


def _status_in_words(row: Row) -> str:
    """The verdict of a run that has checks. For any other run, "ok" or "failed"."""
    passed = row.get("passed")
    if passed is None:
        return row["status"]
    if not passed:
        return "NOT MET"
    return "met, not all checked" if row.get("not_checked") else "met"


def _as_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, default=json_default)


def _axis_of(key: str, values: Sequence[Any]) -> _Axis:
    """Positions are numbers if the values are bare numbers, all in one unit, or all lengths. Else they are names."""
    if all(isinstance(value, int | float) and not isinstance(value, bool) for value in values):
        return _Axis(key, list(values))
    axis = _axis_in_one_unit(key, values)
    if axis is not None:
        return axis
    texts = [_as_text(value) for value in values]
    try:
        return _Axis(f"{key}, mm", [convert(text, "mm", "a length") for text in texts])
    except InputError:
        return _Axis(key, texts)


def _axis_in_one_unit(key: str, values: Sequence[Any]) -> _Axis | None:
    """None unless all values are texts such as "3 m", with the same unit."""
    numbers = []
    units = set()
    for value in values:
        match = _NUMBER_WITH_UNIT.fullmatch(value) if isinstance(value, str) else None
        if match is None:
            return None
        numbers.append(match["number"])
        units.add(match["unit"].strip())
    if len(units) != 1:
        return None
    return _Axis(f"{key}, {units.pop()}", [float(number) for number in numbers])


def _points_by_curve(axis: _Axis, rows: Sequence[Row], other_keys: Sequence[str]) -> dict[str, list[_Point]]:
    """Runs that have the same values of the other keys make one curve. Those values are its label."""
    points = [_Point(position, row) for position, row in zip(axis.positions, rows, strict=True)]
    has_names = any(isinstance(position, str) for position in axis.positions)
    if not has_names:
        points.sort(key=lambda point: point.position)
    points_by_curve = defaultdict(list)
    for point in points:
        label = ", ".join(f"{key} = {_as_text(point.row[key])}" for key in other_keys)
        points_by_curve[label].append(point)
    return points_by_curve


def _chart_title(column: _Column, rows: Sequence[Row]) -> str:
    if any(column.is_singular_in(row) for row in rows):
        return f"{column.heading} (singular runs are left out)"
    return column.heading


def _curve(label: str, points: Sequence[_Point], column: _Column) -> Curve:
    """Runs in which the column is empty or singular are left out."""
    positions = []
    values = []
    errors = []
    for position, row in points:
        value = row[column.heading]
        if value is None or column.is_singular_in(row):
            continue
        positions.append(position)
        values.append(value)
        if column.error_heading:
            errors.append(abs(value) * row[column.error_heading])
    return Curve(label, positions, values, errors if column.error_heading else None)
