"""Pictures of the probes: the stress in front of a weld toe, the stress along a free edge, and the mesh close up."""

import math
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

_MOST_CASES = 6
_MOST_CLOSE_UPS = 12
# A close-up reaches so many element sizes each way from its probe.
_CLOSE_UP_ELEMENTS = 16
# mm. The plan of an edge reaches at least this far each way.
_LEAST_REACH = 10
# An element is drawn if the cosine between its normal and that of the picture's plane is above this.
_LEAST_COSINE = 0.4
_PROBED_PLATE_COLOUR = "#dfe8f5"
_OTHER_PLATE_COLOUR = "#f3f3f0"
_MESH_LINE_COLOUR = "#66728a"


@dataclass(frozen=True, eq=False)
class Extrapolation:
    """The stress along a path from a weld toe. Distances are in mm from the toe, and stresses are in MPa.

    Attributes:
        profile_distances: Many points along the path.
        profile_stresses: The stress at each of those.
        read_out_distances: The rule's read-out points.
        read_out_stresses: The stress at each of those.
        stress_at_toe: What the rule makes of them, times the probe's factor.
    """

    profile_distances: Floats
    profile_stresses: Floats
    read_out_distances: Floats
    read_out_stresses: Floats
    stress_at_toe: float


def draw_extrapolations(figure: Any, extrapolation_by_case: Mapping[str, Extrapolation]) -> None:
    """Draw a chart of the extrapolation to the toe for each of the first few cases."""
    cases = list(extrapolation_by_case)[:_MOST_CASES]
    column_count = min(len(cases), 3)
    row_count = math.ceil(len(cases) / column_count)
    figure.set_size_inches(max(3.3 * column_count, 5), 3 * row_count)
    for position, case in enumerate(cases, start=1):
        axes = figure.add_subplot(row_count, column_count, position)
        _draw_extrapolation(axes, case, extrapolation_by_case[case])


def _draw_extrapolation(axes: Any, case: str, extrapolation: Extrapolation) -> None:
    distances = extrapolation.read_out_distances
    stresses = extrapolation.read_out_stresses
    at_toe = extrapolation.stress_at_toe
    # The dashed line is a straight line or a parabola through the stress at the toe and the read-out points.
    degree = min(len(stresses), 2)
    coefficients = np.polyfit(np.r_[0, distances], np.r_[at_toe, stresses], degree)
    line_distances = np.linspace(0, distances[-1])

    axes.plot(extrapolation.profile_distances, extrapolation.profile_stresses, color=BLUE, linewidth=1.2)
    axes.plot(line_distances, np.polyval(coefficients, line_distances), "--", color=RED, linewidth=1)
    axes.plot(distances, stresses, "o", color=BLUE, markersize=5)
    axes.plot(0, at_toe, "s", color=RED, markersize=6)
    axes.set(xlabel="From the toe, mm", ylabel="Stress along the path, MPa")
    axes.set_title(f"{case}: {at_toe:.4g} MPa", loc="left")


def draw_edge(figure: Any, mesh: Mesh, gauge: Gauge, curves: Mapping[str, Floats]) -> None:
    """Draw a plan of a free edge, and beside it a chart of the stress along the edge. Both show the peaks.

    Args:
        figure: An empty matplotlib figure.
        mesh: The shell mesh.
        gauge: Its readings lie in a row along the edge.
        curves: By a column's heading, a stress in MPa for each of the gauge's readings.
    """
    stations = gauge.stations
    assert stations is not None
    figure.set_size_inches(10, 4)
    plan, chart = figure.subplots(1, 2, width_ratios=[1, 1.4])
    faces = np.array([reading.face for reading in gauge.readings])
    points_in_plan = _draw_plan_of_edge(plan, mesh, gauge, faces)

    chart.axhline(0, color=GREY, linewidth=0.6)
    headings = list(curves)[:_MOST_CASES]
    for number, heading in enumerate(headings, start=1):
        stresses = curves[heading]
        colour = f"C{number}"
        for face, line_style in zip(dict.fromkeys(faces), ("-", "--"), strict=False):
            is_on_face = faces == face
            label = f"{heading.removesuffix(' [MPa]')}, {face}"
            chart.plot(stations[is_on_face], stresses[is_on_face], line_style, color=colour, label=label)
        peak = first_largest(abs(stresses))
        chart.plot(stations[peak], stresses[peak], "o", color=colour)
        chart.annotate(f"{stresses[peak]:.4g}", (stations[peak], stresses[peak]), (6, 0), textcoords="offset points")
        x, y = points_in_plan[peak]
        plan.plot(x, y, "o", color=colour, markeredgecolor="white", markersize=8)
    chart.set(xlabel="Along the edge from its 0, mm", ylabel="MPa")
    chart.margins(x=0.08)
    chart.legend(frameon=False)


def _draw_plan_of_edge(axes: Any, mesh: Mesh, gauge: Gauge, faces: Any) -> Floats:
    """Draw the mesh with a dot at each reading. Returns the readings' points in the picture's axes, (readings, 2)."""
    points = np.array([reading.point for reading in gauge.readings])
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    reach = max(0.7 * np.ptp(points, axis=0).max(), _LEAST_REACH)
    plane = _draw_mesh_in_plane(axes, mesh, element=gauge.readings[0].elements[0], centre=centre, reach=reach)

    points_in_plan = (points - centre) @ plane[:2].T
    x, y = points_in_plan[faces == faces[0]].T
    axes.plot(x, y, ".", color=BLUE, markersize=2)
    axes.annotate("0", points_in_plan[0], (4, 4), textcoords="offset points", color=BLUE, weight="bold")
    return points_in_plan


def draw_close_ups(figure: Any, mesh: Mesh, reading_by_probe: Mapping[str, Reading]) -> None:
    """Draw the mesh around each of the first few probes, with an arrow for the direction of its stress."""
    names = list(reading_by_probe)[:_MOST_CLOSE_UPS]
    column_count = min(len(names), 4)
    row_count = math.ceil(len(names) / column_count)
    width = max(2.6 * column_count, 4)
    height = 4 if len(names) == 1 else 2.7 * row_count
    figure.set_size_inches(width, height)
    if len(reading_by_probe) > len(names):
        figure.suptitle(f"The first {len(names)} of {len(reading_by_probe)} probes")

    for position, name in enumerate(names, start=1):
        reading = reading_by_probe[name]
        element = reading.elements[0]
        axes = figure.add_subplot(row_count, column_count, position)
        reach = _CLOSE_UP_ELEMENTS * np.sqrt(mesh.areas[element])
        plane = _draw_mesh_in_plane(axes, mesh, element=element, centre=np.array(reading.point), reach=reach)
        arrow_tip = reach / 4 * (plane[:2] @ reading.direction)
        axes.annotate("", tuple(arrow_tip), tuple(-arrow_tip), arrowprops={"arrowstyle": "<->", "color": RED})
        axes.plot(0, 0, "o", color=RED, markersize=4)
        axes.set_title(name)


def _draw_mesh_in_plane(axes: Any, mesh: Mesh, *, element: int, centre: Floats, reach: float) -> Floats:
    """Draw the mesh within `reach` mm of a centre, in the plane of one element. Returns that plane's axes (3, 3)."""
    from matplotlib.collections import LineCollection, PolyCollection

    plane = plane_axes(mesh.normals[element])
    nodes = (mesh.nodes - centre) @ plane.T
    # Plates that bend away gently, as round a trough's corner, still show.
    is_near_plane = abs(nodes[mesh.corners, 2]).max(axis=1) < reach / 4
    is_facing = abs(mesh.normals @ plane[2]) > _LEAST_COSINE
    is_near_centre = abs(nodes[mesh.corners, :2]).max(axis=2).min(axis=1) < 4 * reach
    is_drawn = is_near_plane & is_facing & is_near_centre

    outlines = list(nodes[mesh.corners[is_drawn], :2])
    colours = np.where(mesh.part[is_drawn] == mesh.part[element], _PROBED_PLATE_COLOUR, _OTHER_PLATE_COLOUR)
    axes.add_collection(PolyCollection(outlines, facecolors=colours, edgecolors=_MESH_LINE_COLOUR, linewidths=0.4))
    is_edge_drawn = mesh.edges.elements @ is_drawn > 0
    weld_nodes = mesh.edges.nodes[mesh.is_weld & is_edge_drawn]
    axes.add_collection(LineCollection(list(nodes[weld_nodes, :2]), colors=INK, linewidths=1.1))
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", xlabel="mm from the centre")
    return plane
