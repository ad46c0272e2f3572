"""Influence surfaces with the governing vehicle and its history, and influence lines."""

from typing import Any

import numpy as np

from ...core.arrays import Floats, Point
from ...geometry.meshing.cells import mean_over_corners
from ...geometry.roadway import Roadway
from ..drawing.colours import BLUE, GREY, INK, PALE, RED
from .passages import Passage


def draw_passage(
    figure: Any, roadway: Roadway, ordinates: Floats, passage: Passage, history: Floats, probe: Point
) -> None:
    """`ordinates` are in MPa per kN."""
    from matplotlib.collections import PolyCollection
    from matplotlib.patches import Rectangle

    route = passage.route
    extremes = {"maximum": int(history.argmax()), "minimum": int(history.argmin())}
    # An extreme of zero is the empty road, with no vehicle to draw.
    extremes = {name: at for name, at in extremes.items() if abs(history[at]) > 1e-6 * np.ptp(history)} or {
        "maximum": 0
    }
    patches = {name: route.patches(float(passage.positions[at])) for name, at in extremes.items()}
    points = roadway.points / 1000
    boxes = np.concatenate(list(patches.values())) / 1000
    # Most of a train is off the model.
    boxes = boxes[abs(np.clip(boxes[:, 0], points[:, 0].min(), points[:, 0].max()) - boxes[:, 0]) < 15]
    low = np.minimum(np.r_[max(points[:, 0].min(), probe[0] / 1000 - 6), points[:, 1].min()], boxes[:, :2].min(axis=0))
    high = np.maximum(
        np.r_[min(points[:, 0].max(), probe[0] / 1000 + 6), points[:, 1].max()],
        (boxes[:, :2] + boxes[:, 2:]).max(axis=0),
    )
    tall = float(np.clip(8.2 * (high[1] - low[1] + 0.2) / (high[0] - low[0] + 0.6), 0.9, 3.2)) + 0.45
    figure.set_size_inches(10, len(extremes) * tall + 2.7)
    *plans, chart = figure.subplots(len(extremes) + 1, 1, height_ratios=[*[tall] * len(extremes), 2.1])

    values = mean_over_corners(ordinates[roadway.corners])
    # The spike at a probe on the roadway itself would leave the rest of its surface white.
    limit = float(np.quantile(abs(values), 0.995)) or 1.0
    for axes, (name, at) in zip(plans, extremes.items(), strict=True):
        surface = PolyCollection(
            list(points[roadway.corners]), array=values, cmap="RdBu_r", edgecolors="face", linewidths=0.3
        )
        surface.set_clim(-limit, limit)
        axes.add_collection(surface)
        for x, y, length, width in patches[name] / 1000:
            axes.add_patch(Rectangle((x, y), length, width, fill=False, edgecolor=INK, linewidth=1.1))
        axes.plot(probe[0] / 1000, probe[1] / 1000, "x", color="#00a000", markersize=7, markeredgewidth=2)
        title = (
            f"{route.vehicle.name} heading {route.direction}, at the {name}: {history[at]:.1f} MPa (cross: the probe)"
        )
        axes.set(
            xlim=(low[0] - 0.3, high[0] + 0.3),
            ylim=(low[1] - 0.1, high[1] + 0.1),
            aspect="equal",
            ylabel="y, m",
            facecolor=PALE,
        )
        axes.set_title(title, loc="left")
    plans[-1].set_xlabel("x, m")
    figure.colorbar(plans[0].collections[0], ax=plans, label="MPa per kN", extend="both", pad=0.015, aspect=25)

    chart.axhline(0, color=GREY, linewidth=0.6)
    chart.plot(passage.positions / 1000, history, color=BLUE, linewidth=1.2)
    marked = list(extremes.values())
    chart.plot(passage.positions[marked] / 1000, history[marked], "o", color=RED, markersize=4)
    felt = passage.positions[abs(history) >= 0.005 * abs(history).max()] / 1000
    chart.set(xlim=(felt.min() - 1, felt.max() + 1), xlabel="x of the front axle, m", ylabel="Stress, MPa")
    chart.set_title(f"History: range {np.ptp(history):.1f} MPa", loc="left")
