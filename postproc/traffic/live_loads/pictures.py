"""Static traffic loads on their influence surfaces. Axes are in metres."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....core.arrays import Bools, Floats
from ....geometry.meshing.cells import mean_over_corners
from ....geometry.roadway import Roadway
from ...drawing.colours import INK
from ..placement import LoadedLane, Placement
from ..plan_grid import PlanBox

# The distributed load is drawn from at most so many points along x, and so many along y.
_MOST_POINTS = 300
# The colours end a little beyond this quantile of the ordinates, so that a spike does not take the whole scale.
_COLOUR_QUANTILE = 0.995
# A roadway that is more than so many times as long as it is wide is not drawn to scale.
_LONGEST_TO_SCALE = 9


@dataclass(frozen=True, eq=False)
class PlacementSketch:
    """As much of a placement as its picture needs, which is far less than the placement holds.

    Attributes:
        ordinates: The effect of a load downwards on each element, (elements,). It is positive where load is adverse.
        xs: The x in mm of the points at which the distributed load is sampled.
        ys: Likewise their y.
        is_loaded: Whether there is a distributed load at each of those points, (xs, ys).
        wheels: The patch of each wheel.
        lanes: Any lanes of LM1.
    """

    title: str
    roadway: Roadway
    ordinates: Floats
    xs: Floats
    ys: Floats
    is_loaded: Bools
    wheels: Sequence[PlanBox]
    lanes: Sequence[LoadedLane]

    @classmethod
    def of(cls, title: str, roadway: Roadway, placement: Placement) -> "PlacementSketch":
        """The sketch of a placement on that roadway."""
        grid = placement.surface.grid
        middle_xs = (grid.xs[1:] + grid.xs[:-1]) / 2
        middle_ys = (grid.ys[1:] + grid.ys[:-1]) / 2
        stride_along = 1 + len(middle_xs) // _MOST_POINTS
        stride_across = 1 + len(middle_ys) // _MOST_POINTS
        pressures = np.broadcast_to(placement.distributed, (len(middle_xs), len(middle_ys)))
        return cls(
            title=title,
            roadway=roadway,
            ordinates=-mean_over_corners(placement.surface.ordinates[..., 2]),
            xs=middle_xs[::stride_along],
            ys=middle_ys[::stride_across],
            is_loaded=pressures[::stride_along, ::stride_across] > 0,
            wheels=placement.wheels,
            lanes=[way for way in placement.ways if isinstance(way, LoadedLane)],
        )


def draw_placements(figure: Any, sketches: Sequence[PlacementSketch]) -> None:
    """Draw a plan of each placement on an empty matplotlib figure. All must be on the same roadway."""
    points = sketches[0].roadway.points
    length, width = np.ptp(points, axis=0)
    start_x, low_y = points.min(axis=0) / 1000
    end_x, high_y = points.max(axis=0) / 1000
    column_count = min(_plans_side_by_side(length, width), len(sketches))
    row_count = math.ceil(len(sketches) / column_count)
    plan_height = float(np.clip(9 / column_count * width / length, 1, 4))
    figure.set_size_inches(10, row_count * (plan_height + 0.6))

    for number, sketch in enumerate(sketches, 1):
        axes = figure.add_subplot(row_count, column_count, number)
        _draw_surface(axes, sketch)
        _draw_loads(axes, sketch)
        for lane in sketch.lanes:
            _draw_lane(axes, lane, label_x=start_x)
        axes.set(xlim=(start_x, end_x), ylim=(low_y, high_y), xlabel="x, m", ylabel="y, m")
        axes.set_aspect("equal" if length < _LONGEST_TO_SCALE * width else "auto")
        axes.set_title(sketch.title, loc="left")


def _plans_side_by_side(length: float, width: float) -> int:
    if length > 4 * width:
        return 1
    if length > 1.3 * width:
        return 2
    return 3


def _draw_surface(axes: Any, sketch: PlacementSketch) -> None:
    from matplotlib.collections import PolyCollection

    outlines = list(sketch.roadway.points[sketch.roadway.corners] / 1000)
    surface = PolyCollection(outlines, array=sketch.ordinates, cmap="RdBu_r", edgecolors="face")
    colour_limit = 1.3 * float(np.quantile(abs(sketch.ordinates), _COLOUR_QUANTILE)) or 1.0
    surface.set_clim(-colour_limit, colour_limit)
    axes.add_collection(surface)


def _draw_loads(axes: Any, sketch: PlacementSketch) -> None:
    """The distributed load is hatched, and the wheels are black."""
    from matplotlib.patches import Rectangle

    if sketch.is_loaded.any():
        ones_where_loaded = sketch.is_loaded.T.astype(float)
        hatching = axes.contourf(
            sketch.xs / 1000, sketch.ys / 1000, ones_where_loaded, levels=[0.5, 2], colors="none", hatches=["//"]
        )
        hatching.set(edgecolor="#00000060", linewidth=0.5)
    for wheel in sketch.wheels:
        start_x, end_x, low_y, high_y = np.divide(wheel, 1000)
        axes.add_patch(Rectangle((start_x, low_y), end_x - start_x, high_y - low_y, color=INK))


def _draw_lane(axes: Any, lane: LoadedLane, label_x: float) -> None:
    for edge_y in (lane.y - lane.width / 2, lane.y + lane.width / 2):
        axes.axhline(edge_y / 1000, color=INK, linewidth=0.7, linestyle="--")
    background = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    axes.text(label_x, lane.y / 1000, f" lane {lane.lane}", va="center", size=8, bbox=background)
