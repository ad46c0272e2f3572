"""A cross-section, drawn with its dimensions."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
import shapely

from ...core.arrays import Floats, unit_vectors
from ...geometry.sections.properties import Properties
from ...geometry.sections.section import PlacedStiffener, Section, Wall
from ...geometry.sections.stiffeners import Tee, Trough
from ..drawing.colours import BLUE, INK, RED

# With more plates, each has only the first word of its name beside it, and its size below the drawing.
_MOST_SIZED_PLATES = 16
# With more notes below the drawing, they stand in three columns.
_MOST_NOTES_IN_ONE_COLUMN = 20
# Inches.
_NOTE_HEIGHT = 0.16


def draw_section(figure: Any, section: Section, properties: Properties) -> None:
    """The walls with their names and sizes, the centroid and the shear centre. Notes below list the stiffeners."""
    from matplotlib.collections import PolyCollection

    points = np.array([[wall.start, wall.end] for wall in section.walls]).reshape(-1, 2)
    low = points.min(axis=0)
    high = points.max(axis=0)
    width, depth = high - low
    gap = max(width, 1.6 * depth) / 20  # mm, the measure for all distances between the drawing and its labels
    walls_by_plate = {name: list(walls) for name, walls in groupby(section.skin, key=lambda wall: wall.group)}
    has_sizes = len(walls_by_plate) <= _MOST_SIZED_PLATES
    notes = _stiffener_notes(section)
    if not has_sizes:
        notes += [f"{name}: {_length(walls):.0f} × {walls[0].thickness:g}" for name, walls in walls_by_plate.items()]
    column_count = 1 if len(notes) <= _MOST_NOTES_IN_ONE_COLUMN else 3
    line_count = math.ceil(len(notes) / column_count)
    drawing_height = float(np.clip(9.4 * (depth + 5 * gap) / (width + 6 * gap), 1.6, 6))
    figure.set_size_inches(10, drawing_height + 0.5 + _NOTE_HEIGHT * line_count)
    axes, below = figure.subplots(2, 1, height_ratios=[drawing_height, 0.01 + _NOTE_HEIGHT * line_count])

    outlines = [shapely.get_coordinates(wall.solid) for wall in section.walls]
    colours = [BLUE if wall.number else INK for wall in section.walls]  # only a stiffener's walls have a number
    axes.add_collection(PolyCollection(outlines, facecolors=colours, edgecolors=colours, linewidths=0.7))
    for walls in walls_by_plate.values():
        _label_plate(axes, walls, section, properties, gap=gap, with_size=has_sizes)
    _label_points(axes, section, properties)
    left, bottom = low
    right, top = high
    _dimension(axes, np.array([left, bottom - 2 * gap]), np.array([right, bottom - 2 * gap]))
    _dimension(axes, np.array([right + 2.2 * gap, bottom]), np.array([right + 2.2 * gap, top]))
    _mark_centres(axes, properties, gap)
    axes.update_datalim([low - 2.6 * gap, high + np.array([3, 2]) * gap])
    axes.autoscale_view()
    axes.set_aspect("equal", adjustable="datalim")
    axes.set(xlabel="y, mm", ylabel="z, mm")

    below.set_axis_off()
    for column in range(column_count):
        lines = notes[column * line_count : (column + 1) * line_count]
        below.text(column / column_count, 1, "\n".join(lines), va="top", color=BLUE, size=8)


def _length(walls: Sequence[Wall]) -> float:
    return sum(wall.length for wall in walls)


def _label_plate(
    axes: Any, walls: Sequence[Wall], section: Section, properties: Properties, *, gap: float, with_size: bool
) -> None:
    """Along the plate's longest wall, and on its outer side. The size goes on a second line if the wall is short."""
    wall = max(walls, key=lambda wall: wall.length)
    along = unit_vectors(wall.end - wall.start)
    middle = (wall.start + wall.end) / 2
    outward = _outward(middle, along, section, properties)
    size = f"{_length(walls):.0f} × {wall.thickness:g}"
    is_short = wall.length < 0.22 * gap * len(wall.group + size)
    to_centres = min(np.linalg.norm(middle - centre) for centre in (properties.centroid, properties.shear_centre))
    if not is_short and to_centres < gap:
        middle = middle - along * wall.length / 4  # clear of their marks

    distance = 9  # from the wall, in points
    if not with_size:
        text = wall.group.split()[0]
    elif is_short:
        text = f"{wall.group}\n{size}"
        distance = 15
    else:
        text = f"{wall.group} {size}"
    upright_angle = (np.degrees(np.arctan2(along[1], along[0])) + 90) % 180 - 90
    axes.annotate(
        text,
        middle,
        distance * outward,
        textcoords="offset points",
        rotation=upright_angle,
        ha="center",
        va="center",
        size=7,
    )


def _outward(middle: Floats, along: Floats, section: Section, properties: Properties) -> Floats:
    """A wall's unit normal out of the closed cell beside it. With a cell on both sides or none, from the centroid."""
    left = np.array([-along[1], along[0]])
    has_cell_on_left = section.cells.contains(shapely.Point(middle + left))
    has_cell_on_right = section.cells.contains(shapely.Point(middle - left))
    if has_cell_on_left != has_cell_on_right:
        return -left if has_cell_on_left else left
    return -left if left @ (middle - properties.centroid) < 0 else left


def _label_points(axes: Any, section: Section, properties: Properties) -> None:
    """Only those with short names."""
    for name, point in section.points.items():
        if len(name) < 4:
            shift = 8 * unit_vectors(point - properties.centroid)
            axes.annotate(name, point, shift, textcoords="offset points", ha="center", va="center", color=RED, size=7)


def _mark_centres(axes: Any, properties: Properties, gap: float) -> None:
    """The centroid with the principal axes, and the shear centre."""
    for angle in np.radians(properties.angle + np.array([0, 90])):
        axis_ends = properties.centroid + np.outer([-1.5 * gap, 1.5 * gap], [np.cos(angle), np.sin(angle)])
        axes.plot(*axis_ends.T, "-.", color=RED, linewidth=0.7)
    for name, point, marker, shift in (("G", properties.centroid, "o", 4), ("S", properties.shear_centre, "x", -10)):
        axes.plot(*point, marker, color=RED, markersize=4)
        axes.annotate(name, point, (shift, 3), textcoords="offset points", color=RED)


def _dimension(axes: Any, start: Floats, end: Floats) -> None:
    """A level or an upright arrow with its length."""
    length = np.linalg.norm(end - start)
    if not length:
        return
    arrow = {"arrowstyle": "<|-|>", "color": INK, "linewidth": 0.6, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", start, end, arrowprops=arrow)
    y, z = (start + end) / 2
    rotation = 90 if start[0] == end[0] else 0
    background = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    axes.text(y, z, f"{length:.0f}", ha="center", va="center", rotation=rotation, bbox=background)


def _stiffener_notes(section: Section) -> list[str]:
    """A line for each row of stiffeners. Rows that read the same are listed once."""
    rows = groupby(section.stiffeners, key=lambda stiffener: (stiffener.group, id(stiffener.shape)))
    return list(dict.fromkeys(_describe_row(list(row)) for _, row in rows))


def _describe_row(row: Sequence[PlacedStiffener]) -> str:
    shape = row[0].shape
    size = f"{shape.depth:g} × {shape.thickness:g}"
    if isinstance(shape, Trough):
        size = f"{shape.top_width:g} to {shape.bottom_width:g} wide, {size}"
    elif isinstance(shape, Tee):
        size = f"{size}, flange {shape.flange_width:g} × {shape.flange_thickness:g}"
    spacings = np.linalg.norm(np.diff([stiffener.origin for stiffener in row], axis=0), axis=1).round()
    if not len(spacings):
        spacing = ""
    elif np.ptp(spacings) <= 1:
        spacing = f" at {spacings[0]:g}"
    else:
        spacing = f" at {spacings.min():g} to {spacings.max():g}"
    return f"{row[0].group}: {len(row)}{spacing}; {size}"
