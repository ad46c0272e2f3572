"""Pictures of a whole bridge. Lengths are in metres."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...geometry.skeleton import ROLES, Skeleton
from .colours import BLUE, GREY, INK, RED

# The axis that points upwards on the paper, in each of the two views. x always points to the right.
ELEVATION = 2
PLAN = 1
_STYLE_BY_ROLE = {
    "girder": {"color": INK, "linewidth": 1.1},
    "cross girder": {"color": "#8a93a3", "linewidth": 0.5},
    "tower": {"color": "#6d4c41", "linewidth": 1.1},
    "cable": {"color": RED, "linewidth": 0.5},
}
_REPLACED_BY_SHELLS = {"color": "#1e88e5", "linewidth": 3}
_TAKEN_OUT = {"color": INK, "linewidth": 1.5, "linestyle": "--"}


def draw_members(axes: Any, skeleton: Skeleton, points: Floats, upward: int, colour: str | None = None) -> None:
    """Draw a whole bridge's members as lines.

    Args:
        axes: Of matplotlib.
        skeleton: The members.
        points: Where their nodes are drawn (nodes, 3), in mm.
        upward: `ELEVATION` or `PLAN`.
        colour: One for all members, in place of that of each one's role.
    """
    from matplotlib.collections import LineCollection

    is_absent = skeleton.parts.absent
    for role in ROLES:
        absent_style = _TAKEN_OUT if role == "cable" else _REPLACED_BY_SHELLS
        for chosen, style in ((~is_absent, _STYLE_BY_ROLE[role]), (is_absent, absent_style)):
            nodes = skeleton.parts.nodes[skeleton.in_role(role) & chosen]
            segments = points[nodes][..., [0, upward]] / 1000
            keywords: dict[str, Any] = style | {"color": colour} if colour else style
            axes.add_collection(LineCollection(list(segments), **keywords))
    axes.autoscale_view()


def widen_to(axes: Any, height: float) -> None:
    """Show at least this height, so that a straight line is not blown up until its rounding shows."""
    limits = axes.get_ylim()
    if np.ptp(limits) < height:
        axes.set_ylim(np.mean(limits) + np.array([-0.5, 0.5]) * height)


def draw_screening(figure: Any, xs: Floats, places: Sequence[str], ranges: Mapping[str, Floats]) -> None:
    """The largest stress range at each station, with a panel for each kind of place.

    Args:
        figure: An empty matplotlib figure.
        xs: The x of each point that was read, in mm.
        places: For each point, "middle" or "end" of a span, or any other word.
        ranges: At each point, in MPa, by load model.
    """
    points_by_title = {
        f"At the spans' {place}s": np.array(places) == place for place in ("middle", "end") if place in places
    }
    is_elsewhere = ~np.isin(places, ("middle", "end"))
    scattered_title = "Where the section changes"
    if is_elsewhere.any():
        points_by_title[scattered_title if points_by_title else ""] = is_elsewhere
    figure.set_size_inches(10, 2.8 * len(points_by_title) + 0.6)
    panels = figure.subplots(len(points_by_title), 1, sharex=True, sharey=True, squeeze=False)[:, 0]
    for axes, (title, chosen) in zip(panels, points_by_title.items(), strict=True):
        stations, station_of_point = np.unique(xs[chosen].round(), return_inverse=True)
        if title == scattered_title:
            line_style = "."
        elif len(stations) < 40:
            line_style = ".-"
        else:
            line_style = "-"
        for load_model, at_points in ranges.items():
            largest = np.zeros(len(stations))
            np.maximum.at(largest, station_of_point, at_points[chosen])
            axes.plot(stations / 1000, largest, line_style, linewidth=0.9, label=load_model)
        axes.set_title(title, loc="left")
        axes.set_ylabel("Range, MPa")
    panels[-1].set(xlabel="x, m", ylim=(0, None))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=10, frameon=False)


def draw_long_passage(
    figure: Any,
    lines: Mapping[str, tuple[Floats, Floats]],
    positions: Floats,
    history: Floats,
    focus: float,
    title: str,
) -> None:
    """Influence lines above and one vehicle's history below: over the whole bridge on the left, and enlarged.

    Args:
        figure: An empty matplotlib figure.
        lines: By label, x in mm and the ordinates (1, points) in MPa per kN.
        positions: The x of the front axle, in mm.
        history: The stress at each position, in MPa.
        focus: The probe's x, in mm.
        title: Names the vehicle and its route.
    """
    figure.set_size_inches(10, 5.4)
    (whole_lines, near_lines), (whole_history, near_history) = figure.subplots(2, 2, width_ratios=[3, 2])
    for axes in (whole_lines, near_lines):
        for label, (xs, ordinates) in lines.items():
            axes.plot(xs / 1000, ordinates[0], linewidth=0.9, label=label)
    whole_lines.set_title("Influence lines, MPa per kN of axle", loc="left")
    whole_lines.legend(frameon=False, fontsize=7)
    first_xs, _ = next(iter(lines.values()))
    half_window = min(np.ptp(first_xs) / 1000 / 6, 70)
    near_lines.set_xlim(focus / 1000 - half_window, focus / 1000 + half_window)
    near_lines.set_title("Near the probe", loc="left")

    extremes = [history.argmax(), history.argmin()]
    for axes in (whole_history, near_history):
        axes.plot(positions / 1000, history, color=BLUE, linewidth=0.9)
        axes.plot(positions[extremes] / 1000, history[extremes], "o", color=RED, markersize=4)
        axes.set_xlabel("x of the front axle, m")
    with_high_stress = positions[abs(history) >= 0.5 * abs(history).max()] / 1000
    margin = 0.2 * np.ptp(with_high_stress)
    near_history.set_xlim(with_high_stress.min() - margin - 10, with_high_stress.max() + margin + 10)
    whole_history.set_title(f"{title}: range {np.ptp(history):.1f} MPa", loc="left")
    for axes in (whole_lines, near_lines, whole_history, near_history):
        axes.axhline(0, color=GREY, linewidth=0.6)
