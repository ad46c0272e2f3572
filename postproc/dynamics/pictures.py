"""Modes of buckling and of vibration."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...geometry.meshing.cells import mean_over_corners
from ...solvers import System
from ...solvers.analyses.eigen import Modes
from ..drawing.meshes import FROM_ABOVE, FROM_BELOW, draw_beams, draw_elements

MOST_MODES = 4


def draw_modes(figure: Any, system: System, modes: Modes, heading: str) -> None:
    from matplotlib import colormaps

    mesh, shapes = system.mesh, modes.shapes[:MOST_MODES, :, :3]
    figure.set_size_inches(10, 2.7 * len(shapes))
    rows = figure.subplots(len(shapes), 2, squeeze=False)
    for number, (row, value, shape) in enumerate(zip(rows, modes.values, shapes, strict=False), 1):
        sizes = np.linalg.norm(shape, axis=1)
        # Short waves are drawn small, so that no slope is steeper than about one in two.
        slope = np.linalg.norm(modes.shapes[number - 1, :, 3:], axis=1).max()
        scale = min(0.05 * np.ptp(mesh.nodes, axis=0).max(), 0.5 / max(slope, 1e-30))
        bent = replace(mesh, nodes=mesh.nodes + scale * shape)
        colours = 0.15 + 0.85 * colormaps["turbo"](mean_over_corners(sizes[mesh.corners]))[:, :3]
        for axes, eye in zip(row, (FROM_ABOVE, FROM_BELOW), strict=True):
            view = draw_elements(axes, bent, eye, colours, shade=0.2)
            draw_beams(axes, (bent.nodes @ view.T)[system.members.nodes])
        name, _, unit = heading.partition(", ")
        row[0].set_title(f"Mode {number}: {name.lower()} {value:.4g} {unit}", loc="left")
