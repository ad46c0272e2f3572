"""A cross-section, drawn with its dimensions."""

from itertools import groupby
from typing import Any

import numpy as np
import shapely

from ...core.arrays import Floats, unit
from ...geometry.sections.properties import Properties
from ...geometry.sections.section import Placed, Section
from ...geometry.sections.stiffeners import Tee, Trough
from .colours import BLUE, INK, RED

# With more plates, each has only the first word of its name beside it, and its size below.
MOST_SIZED = 16


def draw_section(figure: Any, section: Section, properties: Properties) -> None:
    from matplotlib.collections import PolyCollection

    points = np.array([[wall.start, wall.end] for wall in section.walls]).reshape(-1, 2)
    low, high = points.min(axis=0), points.max(axis=0)
    gap = max(high[0] - low[0], 1.6 * (high[1] - low[1])) / 28
    rows = [list(row) for _, row in groupby(section.stiffeners, key=lambda item: (item.group, id(item.shape)))]
    notes = list(dict.fromkeys(map(_describe, rows)))
    plates = {name: list(walls) for name, walls in groupby(section.skin, key=lambda wall: wall.group)}
    if len(plates) > MOST_SIZED:
        notes += [
            f"{name}: {sum(wall.length for wall in own):.0f} × {own[0].thickness:g}" for name, own in plates.items()
        ]
    lines = -(-len(notes) // (columns := 1 if len(notes) <= 20 else 3))
    tall = float(np.clip(9.4 * (high[1] - low[1] + 5 * gap) / (high[0] - low[0] + 6 * gap), 1.6, 6))
    figure.set_size_inches(10, tall + 0.5 + 0.16 * lines)
    axes, legend = figure.subplots(2, 1, height_ratios=[tall, 0.01 + 0.16 * lines])

    solids = [shapely.get_coordinates(wall.solid) for wall in section.walls]
    colours = [BLUE if wall.number else INK for wall in section.walls]
    axes.add_collection(PolyCollection(solids, facecolors=colours, edgecolors=colours, linewidths=0.7))
    for name, walls in plates.items():
        _label(axes, section, name, walls, properties, gap, len(plates) <= MOST_SIZED)
    for name, point in section.points.items():
        if len(name) < 4:
            axes.annotate(
                name,
                point,
                8 * unit(point - properties.centroid),
                textcoords="offset points",
                ha="center",
                va="center",
                color=RED,
                size=7,
            )
    _dimension(axes, np.array([low[0], low[1] - 2 * gap]), np.array([high[0], low[1] - 2 * gap]))
    _dimension(axes, np.array([high[0] + 2.2 * gap, low[1]]), np.array([high[0] + 2.2 * gap, high[1]]))
    for angle in np.radians(properties.angle + np.array([0, 90])):
        reach = np.outer([-1.5 * gap, 1.5 * gap], [np.cos(angle), np.sin(angle)])
        axes.plot(*(properties.centroid + reach).T, "-.", color=RED, linewidth=0.7)
    for name, point, marker, shift in (("G", properties.centroid, "o", 4), ("S", properties.shear_centre, "x", -10)):
        axes.plot(*point, marker, color=RED, markersize=4)
        axes.annotate(name, point, (shift, 3), textcoords="offset points", color=RED)
    axes.update_datalim([low - 2.6 * gap, high + np.array([3, 2]) * gap])
    axes.autoscale_view()
    axes.set_aspect("equal", adjustable="datalim")
    axes.set(xlabel="y, mm", ylabel="z, mm")
    legend.set_axis_off()
    for index in range(columns):
        legend.text(
            index / columns, 1, "\n".join(notes[index * lines : (index + 1) * lines]), va="top", color=BLUE, size=8
        )


def _label(
    axes: Any, section: Section, name: str, walls: list[Any], properties: Properties, gap: float, sized: bool
) -> None:
    """Length by thickness, along the plate and on its outer side; on two lines where the plate is short."""
    wall = max(walls, key=lambda wall: wall.length)
    along, middle, length = unit(wall.end - wall.start), (wall.start + wall.end) / 2, sum(wall.length for wall in walls)
    out = np.array([-along[1], along[0]])
    sides = [section.cells.contains(shapely.Point(middle + sign * out)) for sign in (1, -1)]
    out *= -1 if (sides[0] if sides[0] != sides[1] else out @ (middle - properties.centroid) < 0) else 1
    size = f"{length:.0f} × {wall.thickness:g}"
    short = wall.length < 0.22 * gap * len(name + size)
    if not short and min(np.linalg.norm(middle - own) for own in (properties.centroid, properties.shear_centre)) < gap:
        middle = middle - along * wall.length / 4  # clear of their marks
    angle = (np.degrees(np.arctan2(along[1], along[0])) + 90) % 180 - 90
    short, text = short and sized, (f"{name}\n{size}" if short else f"{name} {size}") if sized else name.split()[0]
    axes.annotate(
        text,
        middle,
        (15 if short else 9) * out,
        textcoords="offset points",
        rotation=angle,
        ha="center",
        va="center",
        size=7.5,
    )


def _dimension(axes: Any, start: Floats, end: Floats) -> None:
    if length := np.linalg.norm(end - start):
        axes.annotate(
            "",
            start,
            end,
            arrowprops={"arrowstyle": "<|-|>", "color": INK, "linewidth": 0.6, "shrinkA": 0, "shrinkB": 0},
        )
        box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
        axes.text(
            *(start + end) / 2, f"{length:.0f}", ha="center", va="center", rotation=90 * (start[0] == end[0]), bbox=box
        )


def _describe(row: list[Placed]) -> str:
    shape = row[0].shape
    size = f"{shape.depth:g} × {shape.thickness:g}"
    if isinstance(shape, Trough):
        size = f"{shape.top_width:g} to {shape.bottom_width:g} wide, {size}"
    elif isinstance(shape, Tee):
        size = f"{size}, flange {shape.flange_width:g} × {shape.flange_thickness:g}"
    steps = np.linalg.norm(np.diff([item.origin for item in row], axis=0), axis=1).round()
    spacing = (
        ""
        if not len(steps)
        else f" at {steps[0]:g}"
        if np.ptp(steps) <= 1
        else f" at {steps.min():g} to {steps.max():g}"
    )
    return f"{row[0].group}: {len(row)}{spacing}; {size}"
