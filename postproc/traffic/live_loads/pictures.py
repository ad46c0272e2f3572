"""Static traffic loads on their influence surfaces."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....core.arrays import Floats
from ....geometry.meshing.cells import mean_over_corners
from ....geometry.roadway import Roadway
from ...drawing.colours import INK
from ..placement import Placement, PlanBox

# Of a picture's distributed load, along each side.
MOST_POINTS = 300


@dataclass(frozen=True, eq=False)
class Drawn:
    """What is kept of a placement."""

    title: str
    roadway: Roadway
    ordinates: Floats  # by element
    loaded: tuple[Floats, Floats, Floats]  # x, y, and whether there is a distributed load
    wheels: Sequence[PlanBox]
    ways: Sequence[Mapping[str, Any]]

    @classmethod
    def of(cls, title: str, roadway: Roadway, placement: Placement) -> "Drawn":
        grid = placement.surface.grid
        xs, ys = ((own[1:] + own[:-1]) / 2 for own in (grid.xs, grid.ys))
        along, across = slice(None, None, 1 + len(xs) // MOST_POINTS), slice(None, None, 1 + len(ys) // MOST_POINTS)
        loaded = xs[along], ys[across], np.broadcast_to(placement.distributed, (len(xs), len(ys)))[along, across] > 0
        ordinates = -mean_over_corners(placement.surface.ordinates[..., 2])
        return cls(title, roadway, ordinates, loaded, placement.wheels, placement.ways)

    @property
    def words(self) -> str:
        def said(way: Mapping[str, Any]) -> str:
            name = f"{way['model']} on track {way['track']}" if "track" in way else f"y = {way['y']:.0f}"
            name = f"lane {way['lane']} at {name}" if "lane" in way else name
            return name + ("" if way["x"] is None else f", x = {way['x']:.0f}")

        return "; ".join(map(said, self.ways))


def draw_placements(figure: Any, placements: Sequence[Drawn]) -> None:
    from matplotlib.collections import PolyCollection
    from matplotlib.patches import Rectangle

    length, width = np.ptp(placements[0].roadway.points, axis=0)
    columns = min(1 if length > 4 * width else 2 if length > 1.3 * width else 3, len(placements))
    rows = -(-len(placements) // columns)
    figure.set_size_inches(10, rows * (float(np.clip(9 / columns * width / length, 1, 4)) + 0.6))
    for index, own in enumerate(placements, 1):
        axes, points = figure.add_subplot(rows, columns, index), own.roadway.points / 1000
        surface = PolyCollection(
            list(points[own.roadway.corners]), array=own.ordinates, cmap="RdBu_r", edgecolors="face"
        )
        limit = 1.3 * float(np.quantile(abs(own.ordinates), 0.995)) or 1.0
        surface.set_clim(-limit, limit)
        axes.add_collection(surface)
        if own.loaded[2].any():
            xs, ys, loaded = own.loaded
            axes.contourf(xs / 1000, ys / 1000, 1.0 * loaded.T, [0.5, 2], colors="none", hatches=["//"]).set(
                edgecolor="#00000060", linewidth=0.5
            )
        for x0, x1, y0, y1 in np.reshape(own.wheels, (-1, 4)) / 1000:
            axes.add_patch(Rectangle((x0, y0), x1 - x0, y1 - y0, color=INK))
        for way in (way for way in own.ways if "lane" in way):
            for side in (-0.5, 0.5):
                axes.axhline((way["y"] + side * way["width"]) / 1000, color=INK, linewidth=0.7, linestyle="--")
            box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
            axes.text(points[:, 0].min(), way["y"] / 1000, f" lane {way['lane']}", va="center", size=8, bbox=box)
        low, high = points.min(axis=0), points.max(axis=0)
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xlabel="x, m", ylabel="y, m")
        axes.set_aspect("equal" if length < 9 * width else "auto")
        axes.set_title(own.title, loc="left", size=8.5)
