"""Results against the mesh, and against a parameter."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from textwrap import fill
from typing import Any

import numpy as np

from .colours import BLUE, RED

_MOST_PANELS = 18
# With more curves in a panel, they are drawn as points of one colour.
_MOST_CURVES = 10


@dataclass(frozen=True)
class Curve:
    """One result against a parameter."""

    label: str
    xs: Sequence[Any]  # numbers, or names
    ys: Sequence[float]
    errors: Sequence[float] | None = None


def draw_sweep(figure: Any, key: str, charts: Mapping[str, Sequence[Curve]], limits: Sequence[str]) -> None:
    """A panel of curves for each result, by its title, against the swept `key`.

    `limits` are the titles of the panels that show a utilisation. Those get a line at 1.
    """
    for title, axes in add_panels(figure, list(charts)).items():
        _draw_curves(axes, charts[title])
        if title in limits:
            axes.axhline(1, color=RED, linewidth=1, linestyle="--")
        # A value that does not change is drawn as a level line, not blown up to its rounding.
        low, high = axes.get_ylim()
        least_height = 0.01 * max(abs(low), abs(high))
        if high - low < least_height:
            axes.set_ylim((low + high) / 2 + least_height * np.array([-0.5, 0.5]))
        axes.set_title(fill(title, 42), loc="left", fontsize=8)
    figure.supxlabel(key, fontsize=8)
    first_curves = next(iter(charts.values()))
    if _are_told_apart(first_curves):
        figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper right", frameon=False)


def add_panels(figure: Any, titles: Sequence[str]) -> dict[str, Any]:
    """Size the figure, and give it matplotlib axes for as many of the titles as fit."""
    shown = titles[:_MOST_PANELS]
    column_count = 2 if len(shown) == 4 else min(max(len(shown), 1), 3)
    row_count = max(math.ceil(len(shown) / column_count), 1)
    figure.set_size_inches(max(3.4 * column_count, 5), 2.6 * row_count + 0.8)
    if len(titles) > len(shown):
        figure.suptitle(f"The first {len(shown)} of {len(titles)}", x=0.01, ha="left")
    panels = {title: figure.add_subplot(row_count, column_count, number) for number, title in enumerate(shown, 1)}
    for axes in panels.values():
        axes.ticklabel_format(axis="y", useOffset=False)
    return panels


def _are_told_apart(curves: Sequence[Curve]) -> bool:
    return 1 < len(curves) <= _MOST_CURVES


def _draw_curves(axes: Any, curves: Sequence[Curve]) -> None:
    for index, curve in enumerate(curves):
        has_named_xs = any(isinstance(x, str) for x in curve.xs)
        axes.errorbar(
            curve.xs,
            curve.ys,
            curve.errors,
            fmt="o" if has_named_xs or len(curves) > _MOST_CURVES else "o-",
            color=f"C{index}" if _are_told_apart(curves) else BLUE,
            markersize=4,
            linewidth=1.2,
            capsize=3,
            label=curve.label,
        )
