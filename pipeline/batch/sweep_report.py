"""A sweep's rows as a table and as plots."""

import json
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from ...core.arrays import plain
from ...core.errors import InputError
from ...core.units import convert
from ...postproc.drawing.trends import Curve, draw_sweep
from ...postproc.stage.blocks import Block, Chapter, Grid, Picture, Text

_FIRST_CHECKS = 6
_QUANTITY = re.compile(r"\s*([-+]?[\d.]+(?:[eE][-+]?\d+)?)\s*(\D.*)")


@dataclass(frozen=True)
class SweepReport:
    rows: Sequence[Mapping[str, Any]]
    results: Sequence[Mapping[str, Any] | None]
    varied: Sequence[str]
    sized: bool

    def _headline(self) -> dict[str, tuple[str | None, str | None]]:
        """The columns worth a plot, each with those of its error and of whether it is singular."""
        found: dict[str, tuple[str | None, str | None]] = {}
        for results in filter(None, self.results):
            for table, kinds in (("scf", ("static", "range")), ("probes", ("stress", "range"))):
                for name, own in results.get(table, {}).items():
                    limits = f"scf.{name}.convergence" if table == "scf" else f"convergence.{name}"
                    for load in (f"{kind}.{load}" for kind in kinds for load in own[kind]):
                        converged = f"{limits}.{load}.value" in self.rows[0]
                        key = f"{limits}.{load}.value" if converged else f"{table}.{name}.{load}"
                        found[key] = f"{limits}.{load}.error" if converged else None, f"{table}.{name}.singular"
        checks = [key for key in self.rows[0] if key.startswith("checks.")]
        if not found and not checks:
            return {key: (None, None) for key in self.rows[0] if key.endswith(".max_displacement")}
        # The most used checks come first, and leave room for the stresses.
        checks.sort(key=lambda key: -max(row[key] or 0 for row in self.rows))
        return (
            dict.fromkeys(checks[: None if self.sized else _FIRST_CHECKS], (None, None))
            | found
            | dict.fromkeys(checks, (None, None))
        )

    def grid(self, most: int) -> Grid:
        """The rows, with the first few results."""
        headline, checked = self._headline(), "utilisation" in self.rows[0]
        keys = sorted(headline, key=lambda key: not self.sized and key.startswith("checks."))[:most]
        shown = {key: headline[key] for key in keys} | ({"utilisation": (None, None)} if checked else {})

        def status(row: Mapping[str, Any]) -> str:
            met = "met, not all checked" if row.get("not_checked") else "met"
            return {True: met, False: "NOT MET", None: row["status"]}[row.get("passed")]

        def cell(row: Mapping[str, Any], key: str) -> Any:
            return "singular" if row.get(shown[key][1] or "") else "" if row[key] is None else row[key]

        rows = [
            (number, *(_label(row[key]) for key in self.varied), status(row), *(cell(row, key) for key in shown))
            for number, row in enumerate(self.rows, 1)
        ]
        return Grid(("Run", *self.varied, "Status", *shown), rows)

    def chapter(self) -> Chapter:
        blocks: list[Block] = [self.grid(4), Text("sweep.csv has every result of every run.")]
        good, headline = [row for row in self.rows if row["status"] == "ok"], self._headline()
        changing = [key for key in self.varied if len({_label(row[key]) for row in self.rows}) > 1]
        changing = changing or self.varied[:1]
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
        return Chapter("Runs", blocks)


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
