"""The pictures of a section check. Each function draws on an empty matplotlib figure."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ....core.arrays import Bools, Floats
from ....geometry.sections.properties import Properties
from ....geometry.sections.section import Section
from ...drawing.colours import FAILING, INK, RED
from .checked_section import CheckedSection
from .layout import Layout
from .limit_check import CheckedPoint
from .strips import Strips

_MARKERS = "osD^v<>PX*hp"
# From a small share of the thickness to all of it: yellow, blue and ink.
_SHARE_COLOURS = ["#ffe082", "#42a5f5", INK]
_WALL_GREY = "#8a93a3"
# With more points than this, their numbers would cover each other.
_MOST_LABELLED_POINTS = 100


def draw_utilisations_along(figure: Any, stations: Floats, utilisations_by_name: Mapping[str, Floats]) -> None:
    """Each check's utilisation against the station in mm. A utilisation of 0 is left out."""
    figure.set_size_inches(10, 4)
    axes = figure.subplots()
    for (name, utilisations), marker in zip(utilisations_by_name.items(), _MARKERS, strict=False):
        axes.plot(
            stations / 1000,
            np.where(utilisations > 0, utilisations, np.nan),
            marker=marker,
            markersize=5 if len(stations) < 60 else 1.5,
            linestyle="-" if len(stations) > 8 else "none",
            label=name,
        )
    axes.axhline(1, color=RED, linestyle="--", linewidth=1)
    largest = max(utilisations.max() for utilisations in utilisations_by_name.values())
    axes.set(xlabel="x, m", ylabel="Utilisation", ylim=(0, 1.08 * max(1, largest)))
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper", frameon=False)


def draw_effective_sections(figure: Any, section: CheckedSection) -> None:
    """The effective section under each action, coloured by the share of the thickness that counts."""
    gross = section.layout.gross
    column_count = 1 if gross.width > 5 * gross.depth else 2
    row_count = math.ceil(len(section.effective) / column_count)
    drawing_height = float(np.clip(8.5 / column_count * gross.depth / gross.width, 0.8, 3))
    figure.set_size_inches(10, row_count * (drawing_height + 0.5))

    shares = np.concatenate([effective.strips.shares for effective in section.effective.values()])
    least_share = min(0.5, shares[shares > 0].min())
    coloured_lines = []
    for number, (action, effective) in enumerate(section.effective.items(), 1):
        axes = figure.add_subplot(row_count, column_count, number)
        coloured_lines.append(_draw_strips(axes, effective.strips, gross, least_share))
        name = "compression" if action == "N" else action
        axes.set_title(f"Under {name}: {effective.strips.area / gross.area:.1%} of the area", loc="left")
    figure.colorbar(coloured_lines[0], ax=figure.axes, label="Share of the thickness that counts", shrink=0.6)


def _draw_strips(axes: Any, strips: Strips, gross: Properties, least_share: float) -> Any:
    """One effective section, with its centroid and the gross one. It returns the coloured lines, for a colour bar."""
    from matplotlib.collections import LineCollection
    from matplotlib.colors import LinearSegmentedColormap, Normalize

    has_length = strips.lengths > 1e-6
    is_kept = has_length & (strips.shares > 0)
    is_lost = has_length & (strips.shares == 0)
    kept_lines = LineCollection(
        list(strips.ends[is_kept]),
        array=strips.shares[is_kept],
        cmap=LinearSegmentedColormap.from_list("", _SHARE_COLOURS),
        norm=Normalize(least_share, 1),
    )
    axes.add_collection(kept_lines)
    axes.add_collection(LineCollection(list(strips.ends[is_lost]), colors=RED, linewidths=2.2))
    axes.plot(*gross.centroid, "+", color=INK)
    axes.plot(*strips.centroid, "o", color=RED, markersize=3)
    axes.set_aspect("equal")
    axes.set_axis_off()
    return kept_lines


def draw_marked_section(figure: Any, layout: Layout, is_marked: Bools) -> None:
    """The mid-lines of a section's pieces. Those that are marked (pieces,) are red."""
    from matplotlib.collections import LineCollection

    ends = layout.nodes[layout.pieces]
    figure.set_size_inches(7.1, float(np.clip(7 * layout.gross.depth / layout.gross.width + 0.4, 1.3, 2.5)))
    axes = figure.subplots()
    axes.add_collection(LineCollection(list(ends), colors=_WALL_GREY, linewidths=1))
    axes.add_collection(LineCollection(list(ends[is_marked]), colors=RED, linewidths=2.5))
    axes.autoscale_view()
    axes.set(aspect="equal", xlabel="y, mm", ylabel="z, mm")


def draw_points(figure: Any, section: Section, points: Sequence[CheckedPoint], is_small: bool = False) -> None:
    """A section's walls, with a dot at each corner and stiffener that is coloured by its utilisation.

    A small picture has a ring round the worst point, in place of the numbers.
    """
    from matplotlib import colormaps
    from matplotlib.collections import LineCollection

    wall_ends = np.array([[wall.start, wall.end] for wall in section.walls])
    width, depth = np.ptp(wall_ends, axis=(0, 1))
    if is_small:
        figure.set_size_inches(float(np.clip(2.2 * width / depth + 1.8, 3, 7.1)), 2.6)
    else:
        figure.set_size_inches(10, float(np.clip(8.5 * depth / width, 2.5, 9)))
    axes = figure.subplots()
    axes.add_collection(LineCollection(list(wall_ends), colors=_WALL_GREY, linewidths=1))

    y, z = np.transpose([point.limit.point for point in points])
    utilisations = np.array([point.utilisation for point in points])
    palette = colormaps["turbo"].with_extremes(over=FAILING)
    dots = axes.scatter(y, z, c=utilisations, cmap=palette, vmin=0, vmax=1, s=28, zorder=3)
    if is_small:
        worst = utilisations.argmax()
        axes.plot(y[worst], z[worst], "o", markersize=13, markerfacecolor="none", markeredgecolor=RED)
    elif len(points) <= _MOST_LABELLED_POINTS:
        for point in points:
            label = f"{point.utilisation:.2f}"
            axes.annotate(label, point.limit.point, xytext=(3, 4), textcoords="offset points", fontsize=7)
    axes.set(aspect="equal", xlabel="y, mm", ylabel="z, mm")
    figure.colorbar(dots, ax=axes, label="Utilisation", extend="max", shrink=0.6)
