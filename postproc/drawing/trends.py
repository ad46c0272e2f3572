"""Results against the mesh, and against a parameter."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from textwrap import fill
from typing import Any

import numpy as np

from .colours import BLUE, GREEN, RED

MOST_PANELS, MOST_CURVES = 18, 10


@dataclass(frozen=True)
class Approach:
    values: Sequence[float]  # by the number of halvings
    limit: float | None
    error: float  # a share of the limit
    verdict: str


@dataclass(frozen=True)
class Curve:
    label: str
    xs: Sequence[Any]  # numbers, or names
    ys: Sequence[float]
    errors: Sequence[float] | None = None


def draw_convergence(figure: Any, charts: Mapping[str, Approach]) -> None:
    for axes, (title, chart) in _panels(figure, charts):
        steps = range(len(chart.values))
        axes.plot(steps, chart.values, "o-", color=RED if chart.limit is None else BLUE, markersize=4, linewidth=1.2)
        if chart.limit is not None:
            axes.axhspan(
                *(chart.limit * (1 + sign * chart.error) for sign in (-1, 1)), color=GREEN, alpha=0.15, linewidth=0
            )
            axes.axhline(chart.limit, color=GREEN, linewidth=1, linestyle="--")
        limit = "no limit" if chart.limit is None else f"{chart.limit:.4g} ± {abs(chart.limit) * chart.error:.2g}"
        axes.set_xticks(steps, ["1", *(f"1/{2**step}" for step in steps[1:])])
        axes.set_xlabel("Element size, of the study's")
        axes.set_title(f"{fill(title, 42)}\n{limit}: {chart.verdict}", loc="left", fontsize=9)


def draw_sweep(figure: Any, key: str, charts: Mapping[str, Sequence[Curve]], limits: Sequence[str]) -> None:
    """`limits` are the titles of the charts that show a utilisation."""
    for axes, (title, curves) in _panels(figure, charts):
        for index, curve in enumerate(curves):
            named = any(isinstance(x, str) for x in curve.xs)
            axes.errorbar(
                curve.xs,
                curve.ys,
                curve.errors,
                fmt="o" if named or len(curves) > MOST_CURVES else "o-",
                color=f"C{index}" if 1 < len(curves) <= MOST_CURVES else BLUE,
                markersize=4,
                linewidth=1.2,
                capsize=3,
                label=curve.label,
            )
        if title in limits:
            axes.axhline(1, color=RED, linewidth=1, linestyle="--")
        # A value that does not change is drawn as a level line, not blown up to its rounding.
        low, high = axes.get_ylim()
        if high - low < (least := 0.01 * max(abs(low), abs(high))):
            axes.set_ylim((low + high) / 2 + least * np.array([-0.5, 0.5]))
        axes.set_title(fill(title, 42), loc="left", fontsize=9)
    figure.supxlabel(key, fontsize=9)
    if 1 < len(next(iter(charts.values()))) <= MOST_CURVES:
        figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper right", frameon=False)


def _panels(figure: Any, charts: Mapping[str, Any]) -> list[tuple[Any, Any]]:
    shown = list(charts.items())[:MOST_PANELS]
    columns = 2 if len(shown) == 4 else min(max(len(shown), 1), 3)
    rows = max(-(-len(shown) // columns), 1)
    figure.set_size_inches(max(3.4 * columns, 5), 2.6 * rows + 0.8)
    if len(charts) > len(shown):
        figure.suptitle(f"The first {len(shown)} of {len(charts)}", x=0.01, ha="left")
    panels = [figure.add_subplot(rows, columns, place + 1) for place in range(len(shown))]
    for axes in panels:
        axes.ticklabel_format(axis="y", useOffset=False)
    return list(zip(panels, shown, strict=True))
