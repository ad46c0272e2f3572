"""The map of a value along every weld of a model."""

from typing import Any

import numpy as np

from ...core.arrays import Floats, unit_vectors
from ..drawing.colours import INK

_MM_PER_M = 1000
# The logarithmic colour scale runs from the largest value down to that value divided by this.
_COLOUR_SPAN = 1e4
# A logarithmic scale cannot end at zero, so it ends at no less than this.
_LEAST_TOP_OF_SCALE = 1e-12
# The close view is seen from this direction, and shows at most so many mm either way from the worst point.
_TOWARDS_VIEWER = (-0.62, -0.55, 0.56)
_LARGEST_REACH = 1500
# In points: the distance of a number from the place that it marks.
_LEADER_LENGTH = 20


def draw_welds(figure: Any, segments: Floats, values: Floats, worst_points: Floats, label: str) -> None:
    """Draw the welds in plan, and again close to the worst point. No plates are drawn, so that nothing is hidden.

    Args:
        figure: An empty matplotlib figure.
        segments: (toes, 2, 3), the two ends of each toe, in mm.
        values: (toes,), shown by the colour and the width of each segment.
        worst_points: (k, 3), in mm. They are numbered from 1, and the close view is around the first.
        label: What the values are, for the colour bar.
    """
    from matplotlib.colors import LogNorm

    top_of_scale = max(float(values.max()), _LEAST_TOP_OF_SCALE)
    bottom_of_scale = top_of_scale / _COLOUR_SPAN
    colour_scale = LogNorm(bottom_of_scale, top_of_scale)
    # The largest values are drawn last, so that they lie on top.
    rising = np.argsort(values)
    segments = segments[rising]
    values = np.maximum(values[rising], bottom_of_scale)

    length, width, _ = np.ptp(segments, axis=(0, 1))
    plan_height = float(np.clip(8.5 * width / max(length, 1), 1.2, 4))  # in inches
    figure.set_size_inches(10, plan_height + 5.8)
    plan_axes, close_axes = figure.subplots(2, 1, height_ratios=[plan_height, 5])

    from_above = np.eye(3)[:2]
    lines = _draw_segments(plan_axes, segments @ from_above.T, values, colour_scale)
    for rank, point in enumerate(worst_points, 1):
        _draw_number(plan_axes, rank, from_above @ point)
    figure.colorbar(lines, ax=figure.axes, label=label, shrink=0.7, extend="min", format="%g")
    plan_axes.set(xlabel="x, m", ylabel="y, m")

    centre = worst_points[0]
    reach = max(min(max(length, width) / 3, _LARGEST_REACH), 1)
    is_near = (abs(segments - centre) < reach).all(axis=(1, 2))
    oblique = _oblique_view()
    _draw_segments(close_axes, segments[is_near] @ oblique.T, values[is_near], colour_scale)
    for rank, point in enumerate(worst_points, 1):
        if abs(point - centre).max() < reach:
            _draw_number(close_axes, rank, oblique @ point)
    close_axes.set_axis_off()
    close_axes.set_title(f"Within {reach / _MM_PER_M:.2g} m of the worst", loc="left")


def _oblique_view() -> Floats:
    """(2, 3): the directions in the model that point to the right and upwards in the close view."""
    towards_viewer = unit_vectors(_TOWARDS_VIEWER)
    right = unit_vectors(np.cross((0, 0, 1), towards_viewer))
    return np.array([right, np.cross(towards_viewer, right)])


def _draw_segments(axes: Any, segments: Floats, values: Floats, colour_scale: Any) -> Any:
    """Draw segments (k, 2, 2) that are given in mm in the picture's plane, and return their LineCollection."""
    from matplotlib.collections import LineCollection

    widths = 0.5 + 2.5 * colour_scale(values) ** 2
    lines = LineCollection(
        list(segments / _MM_PER_M), array=values, cmap="turbo", norm=colour_scale, linewidths=widths, capstyle="round"
    )
    axes.add_collection(lines)
    axes.autoscale_view()
    axes.set_aspect("equal", adjustable="datalim")
    return lines


def _draw_number(axes: Any, rank: int, point: Floats) -> None:
    """Each number stands in another direction from its point, so that those of points close together stay apart."""
    angle = 0.6 + 2.4 * rank  # in radians
    offset = (_LEADER_LENGTH * np.cos(angle), _LEADER_LENGTH * np.sin(angle))
    leader = {"arrowstyle": "-", "color": INK, "linewidth": 0.6}
    background = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "edgecolor": INK, "linewidth": 0.6}
    axes.annotate(str(rank), point / _MM_PER_M, offset, textcoords="offset points", arrowprops=leader, bbox=background)
