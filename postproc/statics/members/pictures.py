"""Diagrams along the girders of a whole bridge."""

from typing import Any

import numpy as np

from ....core.arrays import Floats
from ....geometry.skeleton import Skeleton
from ...drawing.colours import GREY


def draw_diagrams(figure: Any, skeleton: Skeleton, displacements: Floats, forces: Floats) -> None:
    """The deflection and three of the `forces` (2 * elements, 6), which are at each element's ends."""
    figure.set_size_inches(10, 6.5)
    panels = figure.subplots(4, 1, sharex=True)
    nodes = skeleton.elements.nodes.ravel()
    owners = skeleton.elements.line.repeat(2)
    diagrams = {
        "uz, mm": displacements[nodes, 2],
        "My, MNm": forces[:, 4] / 1e9,
        "Vz, MN": forces[:, 2] / 1e6,
        "N, MN": forces[:, 0] / 1e6,
    }
    for axes, (label, values) in zip(panels, diagrams.items(), strict=True):
        axes.axhline(0, color=GREY, linewidth=0.6)
        for index, line in enumerate(skeleton.lines):
            on_line = owners == index
            if line.role == "girder" and on_line.any():
                xs = skeleton.points[nodes[on_line], 0] / 1000
                _plot_with_gaps(axes, xs, values[on_line].round(9), line.name)
        axes.set_ylabel(label)
    panels[-1].set_xlabel("x, m")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False)


def _plot_with_gaps(axes: Any, xs: Floats, values: Floats, label: str) -> None:
    """Each element has two points. Where one does not start at the end of the last, shells stand between them."""
    steps_between_elements = np.diff(xs)[1::2]
    gaps = 2 * np.flatnonzero(steps_between_elements > 0) + 2
    axes.plot(np.insert(xs, gaps, np.nan), np.insert(values, gaps, np.nan), linewidth=0.8, label=label)
