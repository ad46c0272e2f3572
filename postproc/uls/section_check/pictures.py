"""Utilisations along a girder and over a model, and effective sections."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ....core.arrays import Floats
from ....geometry.sections.section import Section
from ...drawing.colours import FAILING, INK, RED
from .checked_section import CheckedSection


def draw_along(figure: Any, xs: Floats, values: Mapping[str, Floats]) -> None:
    figure.set_size_inches(10, 4)
    axes = figure.subplots()
    for (name, own), marker in zip(values.items(), "osD^v<>PX", strict=False):
        axes.plot(
            xs / 1000,
            np.where(own > 0, own, np.nan),
            marker=marker,
            markersize=5 if len(xs) < 60 else 1.5,
            linestyle="-" if len(xs) > 8 else "none",
            label=name,
        )
    axes.axhline(1, color=RED, linestyle="--", linewidth=1)
    axes.set(xlabel="x, m", ylabel="Utilisation", ylim=(0, 1.08 * max(1, *(own.max() for own in values.values()))))
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper", frameon=False)


def draw_effective(figure: Any, girder: CheckedSection) -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.colors import LinearSegmentedColormap, Normalize

    gross, palette = girder.layout.gross, LinearSegmentedColormap.from_list("", ["#ffe082", "#42a5f5", INK])
    columns = 1 if gross.width > 5 * gross.depth else 2
    rows = -(-len(girder.states) // columns)
    figure.set_size_inches(10, rows * (float(np.clip(8.5 / columns * gross.depth / gross.width, 0.8, 3)) + 0.5))
    least = min(0.5, *(own.strips.shares[own.strips.shares > 0].min() for own in girder.states.values()))
    drawn = []
    for index, (name, state) in enumerate(girder.states.items(), 1):
        axes, strips = figure.add_subplot(rows, columns, index), state.strips
        kept, lost = ((strips.lengths > 1e-6) & own for own in (strips.shares > 0, strips.shares == 0))
        lines = LineCollection(
            list(strips.ends[kept]), array=strips.shares[kept], cmap=palette, norm=Normalize(least, 1)
        )
        drawn.append(axes.add_collection(lines))
        axes.add_collection(LineCollection(list(strips.ends[lost]), colors=RED, linewidths=2.2))
        axes.plot(*gross.centroid, "+", color=INK)
        axes.plot(*strips.centroid, "o", color=RED, markersize=3)
        axes.set_aspect("equal")
        axes.set_axis_off()
        axes.set_title(
            f"Under {'compression' if name == 'N' else name}: {strips.area / gross.area:.1%} of the area", loc="left"
        )
    figure.colorbar(drawn[0], ax=figure.axes, label="Share of the thickness that counts", shrink=0.6)


def draw_limits(figure: Any, section: Section, points: Sequence[Mapping[str, Any]]) -> None:
    from matplotlib import colormaps
    from matplotlib.collections import LineCollection

    ends = np.array([[wall.start, wall.end] for wall in section.walls])
    width, depth = np.ptp(ends, axis=(0, 1))
    figure.set_size_inches(10, float(np.clip(8.5 * depth / width, 2.5, 9)))
    axes, values = figure.subplots(), np.array([own["utilisation"] for own in points])
    axes.add_collection(LineCollection(list(ends), colors="#8a93a3", linewidths=1))
    at, palette = np.array([own["at"] for own in points]), colormaps["turbo"].with_extremes(over=FAILING)
    dots = axes.scatter(*at.T, c=values, cmap=palette, vmin=0, vmax=1, s=28, zorder=3)
    for point, value in zip(at, values, strict=True) if len(at) <= 100 else ():
        axes.annotate(f"{value:.2f}", point, xytext=(3, 4), textcoords="offset points", fontsize=6.5)
    axes.set(aspect="equal", xlabel="y, mm", ylabel="z, mm")
    figure.colorbar(dots, ax=axes, label="Utilisation", extend="max", shrink=0.6)
