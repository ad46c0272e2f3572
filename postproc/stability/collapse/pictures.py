"""The path of a collapse analysis, and where the steel has yielded."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ....core.arrays import Floats
from ....geometry import Mesh
from ....geometry.meshing.cells import mean_over_corners
from ....solvers.analyses.collapse import State
from ...drawing.colours import INK, RED
from ...drawing.meshes import FROM_ABOVE, FROM_BELOW, draw_elements


def draw_path(figure: Any, mean: Floats, factors: Floats, strains: Floats, is_peak: bool, required: float) -> None:
    figure.set_size_inches(10, 3.8)
    panels, best = figure.subplots(1, 2, sharey=True), factors.argmax()
    for axes, values, label in zip(
        panels, (mean, 100 * strains), ("Mean displacement, mm", "Largest plastic strain, %"), strict=True
    ):
        axes.plot(values, factors, ".-", color=INK, linewidth=1)
        axes.axhline(required, color=RED, linestyle="--", linewidth=1, label=f"Required: {required:g}")
        axes.plot(
            values[best],
            factors[best],
            "o",
            color=RED,
            label=f"{'Peak' if is_peak else 'Largest, and no peak'}: {factors[best]:.4g}",
        )
        axes.set_xlabel(label)
        axes.grid(alpha=0.3)
    panels[0].set(ylabel="Load factor", ylim=(0, None))
    panels[0].legend(frameon=False, loc="lower right")


def draw_collapse(figure: Any, mesh: Mesh, imperfection: Floats, states: Sequence[State]) -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    figure.set_size_inches(10, 9.5)
    sizes = mean_over_corners(np.linalg.norm(imperfection, axis=1)[mesh.corners])
    shown = [("Imperfection", imperfection, sizes, "mm")]
    shown += [
        (f"At {own.factor:.4g}", own.displacements[:, :3] + imperfection, 100 * own.plastic, "Plastic strain, %")
        for own in states
    ]
    sides = np.linalg.norm(np.diff(mesh.nodes[mesh.edges.nodes], axis=1), axis=2)
    for row, (title, shape, values, unit) in zip(figure.subplots(3, 2), shown, strict=True):
        slope = (np.linalg.norm(np.diff(shape[mesh.edges.nodes], axis=1), axis=2) / sides).max()
        scale = max(
            round(min(0.04 * np.ptp(mesh.nodes, axis=0).max() / (abs(shape).max() or 1), 0.6 / (slope or 1))), 1
        )
        colours = ScalarMappable(Normalize(0, values.max() or 1), "turbo")
        for axes, eye in zip(row, (FROM_ABOVE, FROM_BELOW), strict=True):
            draw_elements(
                axes,
                replace(mesh, nodes=mesh.nodes + scale * shape),
                eye,
                0.15 + 0.85 * colours.to_rgba(values)[:, :3],
                shade=0.2,
            )
        row[0].set_title(f"{title}, drawn {scale} times as large", loc="left")
        figure.colorbar(colours, ax=row, label=unit, shrink=0.8)
