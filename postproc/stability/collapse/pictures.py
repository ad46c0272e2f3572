"""The path of a collapse analysis, and where the steel has yielded."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ....core.arrays import Floats
from ....geometry import Mesh
from ....geometry.meshing.cells import mean_over_corners
from ...drawing.colours import INK, RED
from ...drawing.meshes import FROM_ABOVE, FROM_BELOW, draw_elements
from .records import CollapseRun

# A shape is magnified until its largest movement is this share of the model's size, or until an edge's ends move
# apart by this share of its length.
_MOVEMENT_SHARE = 0.04
_STEEPEST_SLOPE = 0.6


class _Shape(NamedTuple):
    """One row of the picture of shapes."""

    title: str
    movements: Floats  # (nodes, 3), in mm
    colour_values: Floats  # by element
    colour_label: str


def draw_path(figure: Any, run: CollapseRun, required_factor: float) -> None:
    """Draw the load factor against the mean displacement, and against the largest plastic strain."""
    figure.set_size_inches(10, 3.8)
    left, right = figure.subplots(1, 2, sharey=True)
    _draw_factors(left, run.mean_displacements, run, required_factor)
    left.set_xlabel("Mean displacement, mm")
    _draw_factors(right, 100 * run.plastic_strains, run, required_factor)
    right.set_xlabel("Largest plastic strain, %")
    left.set(ylabel="Load factor", ylim=(0, None))
    left.legend(frameon=False, loc="lower right")


def _draw_factors(axes: Any, x: Floats, run: CollapseRun, required_factor: float) -> None:
    largest_step = run.factors.argmax()
    largest_factor = run.factors[largest_step]
    largest_name = "Peak" if run.has_peak else "Largest, and no peak"
    axes.plot(x, run.factors, ".-", color=INK, linewidth=1)
    axes.axhline(required_factor, color=RED, linestyle="--", linewidth=1, label=f"Required: {required_factor:g}")
    axes.plot(x[largest_step], largest_factor, "o", color=RED, label=f"{largest_name}: {largest_factor:.4g}")
    axes.grid(alpha=0.3)


def draw_collapse(figure: Any, mesh: Mesh, run: CollapseRun) -> None:
    """Draw the imperfection, the shape at the largest factor, and the last shape, each from above and from below."""
    figure.set_size_inches(10, 9.5)
    imperfection_sizes = mean_over_corners(np.linalg.norm(run.imperfection, axis=1)[mesh.corners])
    shapes = [_Shape("Imperfection", run.imperfection, imperfection_sizes, "mm")]
    for state in (run.largest, run.last):
        movements = state.displacements[:, :3] + run.imperfection
        shapes.append(_Shape(f"At {state.factor:.4g}", movements, 100 * state.plastic_strains, "Plastic strain, %"))
    for row_of_axes, shape in zip(figure.subplots(3, 2), shapes, strict=True):
        _draw_shape(figure, row_of_axes, mesh, shape)


def _draw_shape(figure: Any, row_of_axes: Any, mesh: Mesh, shape: _Shape) -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    magnification = _magnification(mesh, shape.movements)
    deformed = replace(mesh, nodes=mesh.nodes + magnification * shape.movements)
    scale = ScalarMappable(Normalize(0, shape.colour_values.max() or 1), "turbo")
    lightened_colours = 0.15 + 0.85 * scale.to_rgba(shape.colour_values)[:, :3]
    for axes, eye in zip(row_of_axes, (FROM_ABOVE, FROM_BELOW), strict=True):
        draw_elements(axes, deformed, eye, lightened_colours, shade=0.2)
    row_of_axes[0].set_title(f"{shape.title}, drawn {magnification} times as large", loc="left")
    figure.colorbar(scale, ax=row_of_axes, label=shape.colour_label, shrink=0.8)


def _magnification(mesh: Mesh, movements: Floats) -> int:
    """The whole number, at least 1, by which movements (nodes, 3) are multiplied so that they can be seen."""
    edge_lengths = np.linalg.norm(np.diff(mesh.nodes[mesh.edges.nodes], axis=1), axis=2)
    relative_movements = np.linalg.norm(np.diff(movements[mesh.edges.nodes], axis=1), axis=2)
    steepest_slope = (relative_movements / edge_lengths).max()
    model_size = np.ptp(mesh.nodes, axis=0).max()
    by_movement = _MOVEMENT_SHARE * model_size / (abs(movements).max() or 1)
    by_slope = _STEEPEST_SLOPE / (steepest_slope or 1)
    return max(round(min(by_movement, by_slope)), 1)
