"""Pictures of a mesh. They are drawn by matplotlib, far elements first, so they need no OpenGL."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...core._arrays import Floats, unit
from ...geometry import Mesh
from ...geometry._outline import plane_axes
from ...postproc.stress._readings import Reading

INK = "#1c2430"
# Towards the eye.
FROM_ABOVE, FROM_BELOW = (-0.55, -0.7, 0.45), (-0.55, -0.7, -0.5)
MOST_CLOSE_UPS = 12


def draw_model(figure: Any, mesh: Mesh) -> None:
    from matplotlib import colormaps
    from matplotlib.patches import Patch

    thicknesses, index = np.unique(mesh._thickness, return_inverse=True)
    palette = 0.35 + 0.65 * colormaps["turbo"](np.linspace(0.12, 0.88, len(thicknesses)))[:, :3]
    figure.set_size_inches(10, 8.5)
    for axes, eye, title in zip(
        figure.subplots(2, 1), (FROM_ABOVE, FROM_BELOW), ("From above", "From below"), strict=True
    ):
        draw_elements(axes, mesh, eye, palette[index])
        axes.set_title(title, loc="left")
    patches = [
        Patch(facecolor=colour, label=f"{value:g} mm") for colour, value in zip(palette, thicknesses, strict=True)
    ]
    figure.legend(handles=patches, loc="outside lower center", ncols=min(len(patches), 10), frameon=False)


def draw_elements(axes: Any, mesh: Mesh, eye: tuple[float, float, float], colours: Floats) -> None:
    """A parallel projection with elements in `colours` (m, 3), lightly shaded, and the global axes in a corner."""
    from matplotlib.collections import PolyCollection

    towards = unit(eye)
    right = unit(np.cross((0, 0, 1), towards))
    view = np.array([right, np.cross(towards, right)])
    order = np.argsort(mesh._centres @ towards)
    light = 0.6 + 0.4 * abs(mesh._normals @ unit((0.25, 0.45, 0.85)))
    flat = mesh.nodes @ view.T
    faces = (colours * light[:, None])[order]
    # Edges fade as elements shrink towards a pixel, or a fine mesh would be all ink.
    ink = np.clip(np.sqrt(mesh._areas[order]) / np.ptp(flat, axis=0).max() * 90, 0.1, 0.7)[:, None]
    axes.add_collection(
        PolyCollection(list(flat[mesh.corners[order]]), facecolors=faces, edgecolors=faces * (1 - ink), linewidths=0.3)
    )
    axes.autoscale_view()
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
    for name, direction in zip("xyz", view.T, strict=True):
        arrow = {"arrowstyle": "<-", "color": INK, "shrinkB": 0}
        axes.annotate(
            name,
            (0.05, 0.5),
            tuple(32 * direction),
            "axes fraction",
            "offset points",
            arrowprops=arrow,
            ha="center",
            va="center",
        )


def draw_close_ups(figure: Any, mesh: Mesh, readings: Mapping[str, Reading]) -> None:
    from matplotlib.collections import LineCollection, PolyCollection

    shown = list(readings.items())[:MOST_CLOSE_UPS]
    columns = min(len(shown), 4)
    rows = -(-len(shown) // columns)
    figure.set_size_inches(max(2.6 * columns, 4), max(2.7 * rows, 4 if columns == 1 else 0))
    if len(readings) > len(shown):
        figure.suptitle(f"The first {len(shown)} of {len(readings)} probes")
    for place, (name, reading) in enumerate(shown, 1):
        axes = figure.add_subplot(rows, columns, place)
        seed = reading.elements[0]
        frame = plane_axes(mesh._normals[seed])
        local = (mesh.nodes - reading.point) @ frame.T
        reach = 16 * np.sqrt(mesh._areas[seed])
        # Plates that bend away gently, as round a trough's corner, still show.
        near = (abs(local[mesh.corners, 2]).max(axis=1) < reach / 4) & (abs(mesh._normals @ frame[2]) > 0.4)
        near &= abs(local[mesh.corners, :2]).max(axis=2).min(axis=1) < 4 * reach
        faces = np.where(mesh.part[near] == mesh.part[seed], "#dfe8f5", "#f3f3f0")
        axes.add_collection(
            PolyCollection(list(local[mesh.corners[near], :2]), facecolors=faces, edgecolors="#66728a", linewidths=0.4)
        )
        welds = mesh._edges.nodes[mesh._is_weld & (mesh._edges.elements @ near > 0)]
        axes.add_collection(LineCollection(list(local[welds, :2]), colors=INK, linewidths=1.1))
        tip = reach / 4 * (frame[:2] @ reading.direction)
        axes.annotate("", tuple(tip), tuple(-tip), arrowprops={"arrowstyle": "<->", "color": "#c62828"})
        axes.plot(0, 0, "o", color="#c62828", markersize=4)
        axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", title=name, xlabel="mm")
