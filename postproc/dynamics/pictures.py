"""Pictures of modes, both of vibration and of buckling."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...geometry.meshing.cells import mean_over_corners
from ...geometry.skeleton import Skeleton
from ...solvers import System
from ...solvers.analyses.eigen import Modes
from ..drawing.bridges import ELEVATION, PLAN, draw_members, widen_to
from ..drawing.colours import PALE
from ..drawing.meshes import FROM_ABOVE, FROM_BELOW, draw_beams, draw_elements

_MOST_SHELL_MODES = 4
_MOST_BRIDGE_MODES = 6


def draw_modes(figure: Any, system: System, modes: Modes, heading: str) -> None:
    """The first modes of a shell model, each from above and from below. `heading` names their values."""
    from matplotlib import colormaps

    mesh = system.mesh
    shapes = modes.shapes[:_MOST_SHELL_MODES]
    figure.set_size_inches(10, 2.7 * len(shapes))
    rows = figure.subplots(len(shapes), 2, squeeze=False)
    for index, (row, shape) in enumerate(zip(rows, shapes, strict=True)):
        translations = shape[:, :3]
        # Short waves are drawn small, so that no slope is steeper than about one in two.
        steepest_slope = np.linalg.norm(shape[:, 3:], axis=1).max()
        scale = min(0.05 * np.ptp(mesh.nodes, axis=0).max(), 0.5 / max(steepest_slope, 1e-30))
        deformed = replace(mesh, nodes=mesh.nodes + scale * translations)
        movements = mean_over_corners(np.linalg.norm(translations, axis=1)[mesh.corners])
        colours = 0.15 + 0.85 * colormaps["turbo"](movements)[:, :3]
        for axes, eye in zip(row, (FROM_ABOVE, FROM_BELOW), strict=True):
            view = draw_elements(axes, deformed, eye, colours, shade=0.2)
            draw_beams(axes, (deformed.nodes @ view.T)[system.members.nodes])
        row[0].set_title(_title(modes, index, heading), loc="left")


def draw_bridge_modes(figure: Any, skeleton: Skeleton, modes: Modes, heading: str) -> None:
    """The first modes of a whole bridge, each in elevation and in plan. `heading` names their values."""
    shapes = modes.shapes[:_MOST_BRIDGE_MODES, :, :3]
    length, width, height = np.ptp(skeleton.points, axis=0)
    scales = {ELEVATION: max(0.2 * height, 0.01 * length), PLAN: max(0.8 * width, 0.01 * length)}
    figure.set_size_inches(10, 1.7 * len(shapes) + 0.3)
    rows = figure.subplots(len(shapes), 2, squeeze=False, sharex=True)
    for index, (row, shape) in enumerate(zip(rows, shapes, strict=True)):
        for axes, (upward, scale) in zip(row, scales.items(), strict=True):
            draw_members(axes, skeleton, skeleton.points, upward, colour=PALE)
            draw_members(axes, skeleton, skeleton.points + scale * shape, upward)
            widen_to(axes, 2 * scale / 1000)
            axes.set(yticks=[], ylabel="Elevation" if upward == ELEVATION else "Plan")
        row[0].set_title(_title(modes, index, heading), loc="left")
    figure.supxlabel("x, m", fontsize=8)


def _title(modes: Modes, index: int, heading: str) -> str:
    quantity, _, symbol = heading.partition(", ")
    return f"Mode {index + 1}: {quantity.lower()} {modes.values[index]:.4g} {symbol}"
