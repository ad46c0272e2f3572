"""Stress in front of a weld toe, and along a free edge."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.arrays import Floats, first_largest
from ...geometry import Mesh
from ..drawing.colours import BLUE, GREY, RED
from ..drawing.meshes import draw_in_plane
from ..stress.gauge import Gauge

MOST_CASES = 6


@dataclass(frozen=True, eq=False)
class Extrapolation:
    stations: Floats  # mm from the toe
    profile: Floats
    distances: Floats  # of the read-out points
    read: Floats
    result: float


def draw_extrapolations(figure: Any, charts: Mapping[str, Extrapolation]) -> None:
    shown = list(charts.items())[:MOST_CASES]
    columns = min(len(shown), 3)
    rows = -(-len(shown) // columns)
    figure.set_size_inches(max(3.3 * columns, 5), 3 * rows)
    for place, (case, chart) in enumerate(shown, 1):
        axes = figure.add_subplot(rows, columns, place)
        axes.plot(chart.stations, chart.profile, color=BLUE, linewidth=1.2)
        xs, through = np.linspace(0, chart.distances[-1]), (np.r_[0, chart.distances], np.r_[chart.result, chart.read])
        axes.plot(xs, np.polyval(np.polyfit(*through, min(len(chart.read), 2)), xs), "--", color=RED, linewidth=1)
        axes.plot(chart.distances, chart.read, "o", color=BLUE, markersize=5)
        axes.plot(0, chart.result, "s", color=RED, markersize=6)
        axes.set(xlabel="From the toe, mm", ylabel="Stress along the path, MPa")
        axes.set_title(f"{case}: {chart.result:.4g} MPa", loc="left")


def draw_edge(figure: Any, mesh: Mesh, gauge: Gauge, curves: Mapping[str, Floats]) -> None:
    """`curves` have a value for each of the gauge's readings."""
    assert gauge.stations is not None
    figure.set_size_inches(10, 4)
    plan, chart = figure.subplots(1, 2, width_ratios=[1, 1.4])
    points, faces = (np.array([getattr(reading, key) for reading in gauge.readings]) for key in ("point", "face"))
    centre, reach = (points.min(axis=0) + points.max(axis=0)) / 2, 0.7 * np.ptp(points, axis=0).max()
    frame = draw_in_plane(plan, mesh, gauge.readings[0].elements[0], centre, max(reach, 10))
    flat = (points - centre) @ frame[:2].T
    plan.plot(*flat[faces == faces[0]].T, ".", color=BLUE, markersize=2)
    plan.annotate("0", flat[0], (4, 4), textcoords="offset points", color=BLUE, weight="bold")
    chart.axhline(0, color=GREY, linewidth=0.6)
    for index, (name, values) in enumerate(list(curves.items())[:MOST_CASES]):
        colour, peak = f"C{index + 1}", first_largest(abs(values))
        for face, style in zip(dict.fromkeys(faces), ("-", "--"), strict=False):
            own = faces == face
            chart.plot(
                gauge.stations[own], values[own], style, color=colour, label=f"{name.removesuffix(' [MPa]')}, {face}"
            )
        chart.plot(gauge.stations[peak], values[peak], "o", color=colour)
        chart.annotate(f"{values[peak]:.4g}", (gauge.stations[peak], values[peak]), (6, 0), textcoords="offset points")
        plan.plot(*flat[peak], "o", color=colour, markeredgecolor="white", markersize=8)
    chart.set(xlabel="Along the edge from its 0, mm", ylabel="MPa")
    chart.margins(x=0.08)
    chart.legend(frameon=False)
