"""A value along every weld of a model."""

from typing import Any

import numpy as np

from ...core.arrays import Floats, unit
from ..drawing.colours import INK


def draw_welds(figure: Any, segments: Floats, values: Floats, marks: Floats, label: str) -> None:
    """With no plates, so that nothing is hidden: in plan, and close to the first of the numbered `marks`."""
    from matplotlib.collections import LineCollection
    from matplotlib.colors import LogNorm

    order, top = np.argsort(values), max(float(values.max()), 1e-12)
    segments, scale = segments[order], LogNorm(top / 1e4, top)
    values = np.maximum(values[order], top / 1e4)
    towards = unit((-0.62, -0.55, 0.56))
    right = unit(np.cross((0, 0, 1), towards))
    extent = np.ptp(segments, axis=(0, 1))
    tall = float(np.clip(8.5 * extent[1] / max(extent[0], 1), 1.2, 4))
    figure.set_size_inches(10, tall + 5.8)
    plan, close = figure.subplots(2, 1, height_ratios=[tall, 5])
    reach = max(min(extent[:2].max() / 3, 1500), 1)
    for axes, view, near in (
        (plan, np.eye(3)[:2], np.ones(len(segments), bool)),
        (close, np.array([right, np.cross(towards, right)]), (abs(segments - marks[0]) < reach).all(axis=(1, 2))),
    ):
        flat, widths = segments[near] @ view.T / 1000, 0.5 + 2.5 * scale(values[near]) ** 2
        lines = LineCollection(
            list(flat), array=values[near], cmap="turbo", norm=scale, linewidths=widths, capstyle="round"
        )
        axes.add_collection(lines)
        axes.autoscale_view()
        axes.set_aspect("equal", adjustable="datalim")
        for rank, point in enumerate(marks, 1):
            if axes is plan or abs(point - marks[0]).max() < reach:
                arrow, turn = {"arrowstyle": "-", "color": INK, "linewidth": 0.6}, 0.6 + 2.4 * rank
                offset = 26 * np.cos(turn), 26 * np.sin(turn)
                axes.annotate(
                    str(rank), view @ point / 1000, offset, textcoords="offset points", arrowprops=arrow, weight="bold"
                )
        if axes is plan:
            figure.colorbar(lines, ax=figure.axes, label=label, shrink=0.7, extend="min", format="%g")
    plan.set(xlabel="x, m", ylabel="y, m")
    close.set_axis_off()
    close.set_title(f"Within {reach / 1000:.2g} m of the worst", loc="left")
