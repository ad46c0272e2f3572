"""Stress in front of a weld toe, and along a free edge."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.arrays import Floats, first_largest
from ...geometry import Mesh
from ...geometry.plates.outline import plane_axes
from ..drawing.colours import BLUE, GREY, INK, RED
from ..stress.gauge import Gauge
from ..stress.readings import Reading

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


MOST_CLOSE_UPS = 12


def draw_close_ups(figure: Any, mesh: Mesh, readings: Mapping[str, Reading]) -> None:
    shown = list(readings.items())[:MOST_CLOSE_UPS]
    columns = min(len(shown), 4)
    rows = -(-len(shown) // columns)
    figure.set_size_inches(max(2.6 * columns, 4), max(2.7 * rows, 4 if columns == 1 else 0))
    if len(readings) > len(shown):
        figure.suptitle(f"The first {len(shown)} of {len(readings)} probes")
    for place, (name, reading) in enumerate(shown, 1):
        axes = figure.add_subplot(rows, columns, place)
        reach = 16 * np.sqrt(mesh.areas[reading.elements[0]])
        frame = draw_in_plane(axes, mesh, reading.elements[0], np.array(reading.point), reach)
        tip = reach / 4 * (frame[:2] @ reading.direction)
        axes.annotate("", tuple(tip), tuple(-tip), arrowprops={"arrowstyle": "<->", "color": RED})
        axes.plot(0, 0, "o", color=RED, markersize=4)
        axes.set_title(name)


def draw_in_plane(axes: Any, mesh: Mesh, seed: int, centre: Floats, reach: float) -> Floats:
    """The mesh around a point, in the plane of the element `seed`. Returns that plane's axes (3, 3)."""
    from matplotlib.collections import LineCollection, PolyCollection

    frame = plane_axes(mesh.normals[seed])
    local = (mesh.nodes - centre) @ frame.T
    # Plates that bend away gently, as round a trough's corner, still show.
    near = (abs(local[mesh.corners, 2]).max(axis=1) < reach / 4) & (abs(mesh.normals @ frame[2]) > 0.4)
    near &= abs(local[mesh.corners, :2]).max(axis=2).min(axis=1) < 4 * reach
    faces = np.where(mesh.part[near] == mesh.part[seed], "#dfe8f5", "#f3f3f0")
    axes.add_collection(
        PolyCollection(list(local[mesh.corners[near], :2]), facecolors=faces, edgecolors="#66728a", linewidths=0.4)
    )
    welds = mesh.edges.nodes[mesh.is_weld & (mesh.edges.elements @ near > 0)]
    axes.add_collection(LineCollection(list(local[welds, :2]), colors=INK, linewidths=1.1))
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", xlabel="mm")
    return frame
