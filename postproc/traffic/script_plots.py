"""The plots that a user's script can ask of an influence surface and of a crossing. Their axes are in metres."""

from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...geometry.roadway import Roadway
from ..drawing.colours import BLUE, GREEN, GREY, PALE

_MM_IN_A_METRE = 1000
# A plan is drawn to scale unless it is more than this many times as long as it is wide.
_MOST_SLENDER_PLAN = 12
# A quadrilateral's two triangles, by its corners.
_TRIANGLES = [[0, 1, 2], [0, 2, 3]]
_COLOUR_COUNT = 20


def surface_figure(roadway: Roadway, ordinates: Floats, probe_points: Floats, title: str, axes: Any) -> Any:
    """A plan of an influence surface, from its `ordinates` (points,) in MPa per kN. A cross marks the probe."""
    axes = axes or _new_axes()
    xs, ys = roadway.points.T / _MM_IN_A_METRE
    triangles = roadway.corners[:, _TRIANGLES].reshape(-1, 3)
    has_area = triangles[:, 1] != triangles[:, 2]
    limit = float(abs(ordinates).max()) or 1.0
    levels = np.linspace(-limit, limit, _COLOUR_COUNT + 2)
    contours = axes.tricontourf(xs, ys, triangles[has_area], ordinates, levels=levels, cmap="RdBu_r")
    axes.plot(*probe_points[:, :2].T / _MM_IN_A_METRE, "x", color=GREEN, markeredgewidth=2)
    is_to_scale = np.ptp(xs) <= _MOST_SLENDER_PLAN * np.ptp(ys)
    axes.set(xlabel="x, m", ylabel="y, m", title=title, facecolor=PALE, aspect="equal" if is_to_scale else "auto")
    ticks = np.linspace(-limit, limit, 5)
    axes.figure.colorbar(
        contours, ax=axes, label="MPa per kN", location="bottom", ticks=ticks, format="%.3g", aspect=40
    )
    return axes.figure


def history_figure(positions: Floats, history: Floats, title: str, axes: Any) -> Any:
    """A chart of a stress `history` in MPa against the `positions` of the front axle in mm."""
    axes = axes or _new_axes()
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.plot(positions / _MM_IN_A_METRE, history, color=BLUE)
    axes.set(xlabel="x of the front axle, m", ylabel="Stress, MPa", title=title)
    return axes.figure


def _new_axes() -> Any:
    from matplotlib.figure import Figure

    return Figure(figsize=(9, 4.5), layout="constrained").subplots()
