"""Pictures of a whole bridge. Lengths are in metres."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...geometry.skeleton import ROLES, Skeleton
from ...solvers.analyses.eigen import Modes
from .colours import BLUE, GREEN, GREY, INK, PALE, RED

_COLOURS = {"girder": INK, "cross girder": "#8a93a3", "tower": "#6d4c41", "cable": RED}


def _lines(axes: Any, skeleton: Skeleton, points: Floats, across: int, **style: Any) -> None:
    from matplotlib.collections import LineCollection

    for role in ROLES:
        own, colour = skeleton.in_role(role), _COLOURS[role]
        for chosen, more in (
            (~skeleton.parts.absent, {}),
            (
                skeleton.parts.absent,
                {"color": "#1e88e5", "linewidth": 3}
                if role != "cable"
                else {"linestyle": "--", "color": INK, "linewidth": 1.5},
            ),
        ):
            segments = points[skeleton.parts.nodes[own & chosen]][..., [0, across]] / 1000
            usual = {"color": colour, "linewidth": 0.5 if role in ("cable", "cross girder") else 1.1}
            axes.add_collection(LineCollection(list(segments), **usual | more | style))
    axes.autoscale_view()


def _at_least(axes: Any, height: float) -> None:
    """So that a straight line is not blown up until its rounding shows."""
    if np.ptp(limits := axes.get_ylim()) < height:
        axes.set_ylim(np.mean(limits) + np.array([-0.5, 0.5]) * height)


def draw_bridge(figure: Any, skeleton: Skeleton) -> None:
    figure.set_size_inches(10, 5)
    held = skeleton.points[(skeleton.fixed | (skeleton.springs > 0))[:, :3].any(axis=1)] / 1000
    for axes, across in zip(figure.subplots(2, 1, sharex=True, height_ratios=[3, 2]), (2, 1), strict=True):
        _lines(axes, skeleton, skeleton.points, across)
        axes.plot(held[:, 0], held[:, across], "^", color=GREEN, markersize=5)
        _at_least(axes, 10.0)
        axes.set_ylabel(f"{'xyz'[across]}, m")
    figure.axes[1].set_xlabel("x, m")


def draw_bridge_modes(figure: Any, skeleton: Skeleton, modes: Modes, heading: str, most: int = 6) -> None:
    shapes, size = modes.shapes[:most, :, :3], np.ptp(skeleton.points, axis=0)
    figure.set_size_inches(10, 1.7 * len(shapes) + 0.3)
    scales = np.maximum([0, 0.8 * size[1], 0.2 * size[2]], 0.01 * size[0])
    rows, (name, _, unit) = figure.subplots(len(shapes), 2, squeeze=False, sharex=True), heading.partition(", ")
    for number, (row, value, shape) in enumerate(zip(rows, modes.values, shapes, strict=False), 1):
        for axes, across in zip(row, (2, 1), strict=True):
            _lines(axes, skeleton, skeleton.points, across, color=PALE)
            _lines(axes, skeleton, skeleton.points + scales[across] * shape, across)
            _at_least(axes, 2 * scales[across] / 1000)
            axes.set(yticks=[], ylabel="Elevation" if across == 2 else "Plan")
        row[0].set_title(f"Mode {number}: {name.lower()} {value:.4g} {unit}", loc="left")
    figure.supxlabel("x, m", fontsize=9)


def draw_diagrams(figure: Any, skeleton: Skeleton, moved: Floats, forces: Floats) -> None:
    """`forces` (2 * elements, 6) are at each element's ends."""
    figure.set_size_inches(10, 6.5)
    panels, nodes = figure.subplots(4, 1, sharex=True), skeleton.parts.nodes.ravel()
    curves = {
        "uz, mm": moved[nodes, 2],
        "My, MNm": forces[:, 4] / 1e9,
        "Vz, MN": forces[:, 2] / 1e6,
        "N, MN": forces[:, 0] / 1e6,
    }
    for axes, (label, values) in zip(panels, curves.items(), strict=True):
        axes.axhline(0, color=GREY, linewidth=0.6)
        for index, line in enumerate(skeleton.lines):
            own = np.flatnonzero((skeleton.parts.line.repeat(2) == index) & (line.role == "girder"))
            xs = skeleton.points[nodes[own], 0] / 1000
            gaps = np.flatnonzero(np.diff(xs)[1::2] > 0) * 2 + 2  # where shells stand
            if len(own):
                axes.plot(
                    np.insert(xs, gaps, np.nan),
                    np.insert(values[own].round(9), gaps, np.nan),
                    linewidth=0.8,
                    label=line.name,
                )
        axes.set_ylabel(label)
    panels[-1].set_xlabel("x, m")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False)


def draw_stays(figure: Any, xs: Floats, forces: Mapping[str, Floats]) -> None:
    figure.set_size_inches(10, 3.2)
    axes = figure.subplots()
    for (label, values), style in zip(
        forces.items(),
        (
            {"marker": ".", "color": GREY},
            {"marker": "o", "color": INK, "fillstyle": "none"},
            {"marker": "+", "color": RED},
        ),
        strict=True,
    ):
        axes.plot(xs / 1000, values / 1e6, linestyle="none", label=label, **style)
    axes.set(xlabel="x of the anchorage on the deck, m", ylabel="Force, MN")
    axes.legend(frameon=False, ncols=3)


def draw_screening(figure: Any, xs: Floats, places: Sequence[str], ranges: Mapping[str, Floats]) -> None:
    groups = {f"At the spans' {own}s": np.array(places) == own for own in ("middle", "end") if own in places}
    if (others := ~np.isin(places, ("middle", "end"))).any():
        groups["Where the section changes" * bool(groups)] = others
    figure.set_size_inches(10, 2.8 * len(groups) + 0.6)
    panels = figure.subplots(len(groups), 1, sharex=True, sharey=True, squeeze=False)[:, 0]
    for axes, (title, chosen) in zip(panels, groups.items(), strict=True):
        stations, index = np.unique(xs[chosen].round(), return_inverse=True)
        for model, values in ranges.items():
            largest = np.zeros(len(stations))
            np.maximum.at(largest, index, values[chosen])
            axes.plot(
                stations / 1000,
                largest,
                "." if title.startswith("Where") else ".-" if len(stations) < 40 else "-",
                linewidth=0.9,
                label=model,
            )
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
    """`lines` are in MPa per kN."""
    figure.set_size_inches(10, 5.4)
    (whole, near), (chart, close) = figure.subplots(2, 2, width_ratios=[3, 2])
    for axes in (whole, near):
        for label, (xs, values) in lines.items():
            axes.plot(xs / 1000, values[0], linewidth=0.9, label=label)
    whole.set_title("Influence lines, MPa per kN of axle", loc="left")
    whole.legend(frameon=False, fontsize=7)
    reach = np.ptp(next(iter(lines.values()))[0]) / 1000
    near.set_xlim(focus / 1000 + min(reach / 6, 70) * np.array([-1, 1]))
    near.set_title("Near the probe", loc="left")
    marked = [history.argmax(), history.argmin()]
    for axes in (chart, close):
        axes.plot(positions / 1000, history, color=BLUE, linewidth=0.9)
        axes.plot(positions[marked] / 1000, history[marked], "o", color=RED, markersize=4)
        axes.set_xlabel("x of the front axle, m")
    felt = positions[abs(history) >= 0.5 * abs(history).max()] / 1000
    close.set_xlim(felt.min() - 0.2 * np.ptp(felt) - 10, felt.max() + 0.2 * np.ptp(felt) + 10)
    chart.set_title(f"{title}: range {np.ptp(history):.1f} MPa", loc="left")
    for axes in (whole, near, chart, close):
        axes.axhline(0, color=GREY, linewidth=0.6)
