"""Pictures of a mesh. They need no OpenGL."""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from ...core.arrays import Bools, Floats, Ints, Point, unit
from ...geometry import Mesh
from ...solvers import System
from .colours import INK, RED
from .raster import Raster, rasterise

# Towards the eye, for a structure that is long in x. One that is long in y is seen from a quarter turn further.
FROM_ABOVE, FROM_BELOW = (-0.55, -0.7, 0.45), (-0.55, -0.7, -0.5)
# Each case's stresses are drawn on the same two views.
_RASTERS: WeakKeyDictionary[Mesh, dict[Point, Raster]] = WeakKeyDictionary()


def draw_model(figure: Any, system: System) -> None:
    mesh = system.mesh
    colours = _by_thickness(figure, mesh)
    figure.set_size_inches(10, 8.5)
    for axes, eye, title in zip(
        figure.subplots(2, 1), (FROM_ABOVE, FROM_BELOW), ("From above", "From below"), strict=True
    ):
        view = draw_elements(axes, mesh, eye, colours)
        flat = mesh.nodes @ view.T
        draw_beams(axes, flat[beams_near(system)])
        axes.plot(*flat[[tie.node for tie in system.ties]].T, "o", color=RED, markersize=4)
        axes.set_title(title, loc="left")


def beams_near(system: System) -> Ints:
    """The nodes (k, 2) of the beam elements that belong in a picture of the shells: of a whole bridge, a few."""
    mesh, members = system.mesh, system.members
    if not isinstance(members.released, np.ndarray):
        return members.nodes
    shells = mesh.nodes[mesh.is_used]
    margin = 0.15 * np.ptp(shells, axis=0).max()
    near = ((mesh.nodes > shells.min(axis=0) - margin) & (mesh.nodes < shells.max(axis=0) + margin)).all(axis=1)
    return members.nodes[near[members.nodes].all(axis=1)]


def draw_beams(axes: Any, ends: Floats) -> None:
    axes.plot(*ends.T, color="#7b1fa2", linewidth=1.6)


def draw_cutaway(figure: Any, mesh: Mesh) -> None:
    """Without the top plates and what hangs just under them; then the plate across x with the most area, flat on."""
    colours = _by_thickness(figure, mesh)
    figure.set_size_inches(10, 9)
    inside, across = figure.subplots(2, 1, height_ratios=[2.2, 1])
    upright = abs(mesh.normals[:, :2]).max(axis=1) > 0.999
    lowest = np.full(len(mesh.parts), np.inf)
    np.minimum.at(lowest, mesh.part, mesh.nodes[mesh.corners, 2].min(axis=1))
    top, depth = _top_above(mesh), np.ptp(mesh.nodes[mesh.is_used, 2])
    hanging = lowest[mesh.part] > top - min(0.45 * depth, 800)
    transverse = abs(mesh.normals[:, 0]) > 0.999
    keep = ~hanging | (transverse & upright)
    draw_elements(inside, mesh, (-0.5, -0.55, 0.67), colours, keep if keep.any() else None)
    stations, index = np.unique(mesh.centres[:, 0].round(), return_inverse=True)
    along = not transverse.any()
    station = np.bincount(index, mesh.areas * transverse * (1 + 1e-6 * (mesh.centres[:, 0] > stations[0]))).argmax()
    draw_elements(
        across, mesh, (-1, 0, 0), colours, None if along else transverse & (index == station), shade=0, turn=False
    )
    across.set_title("Seen along x" if along else f"At x = {stations[station]:.9g} mm", loc="left")


def draw_stresses(figure: Any, mesh: Mesh, along: Floats, worst: Floats) -> None:
    """Colours stop at the value that all but a thousandth of the area stays under."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    figure.set_size_inches(10, 6.4)
    titles = ("Mid-surface stress along each plate's x axis", "von Mises stress, the worst of the three faces")
    for row, values, title, palette in zip(
        figure.subplots(2, 2), (along, worst), titles, ("RdBu_r", "turbo"), strict=True
    ):
        limit = float(np.quantile(abs(values), 0.999, weights=mesh.areas, method="inverted_cdf"))
        limit = max(limit, 1e-3 * float(worst.max()), 1e-6)
        scale = ScalarMappable(Normalize(-limit if values is along else 0, limit), palette)
        for axes, eye in zip(row, (FROM_ABOVE, FROM_BELOW), strict=True):
            draw_elements(axes, mesh, eye, scale.to_rgba(values)[:, :3], shade=0.12)
        row[0].set_title(title, loc="left")
        figure.colorbar(scale, ax=row, label="MPa", extend="both" if values is along else "max", pad=0.01, shrink=0.9)


def _top_above(mesh: Mesh) -> Floats:
    """For each element, the height of the highest node in its strip along x."""
    strip = ((mesh.centres[:, 1] - mesh.nodes[:, 1].min()) // 2000).astype(int)
    top = np.full(strip.max() + 1, -np.inf)
    np.maximum.at(top, strip, mesh.nodes[mesh.corners, 2].max(axis=1))
    return top[strip]


def _by_thickness(figure: Any, mesh: Mesh) -> Floats:
    """A colour (m, 3) for each element, with the legend put on the figure."""
    from matplotlib import colormaps
    from matplotlib.patches import Patch

    thicknesses, index = np.unique(mesh.thickness, return_inverse=True)
    palette = 0.35 + 0.65 * colormaps["turbo"](np.linspace(0.12, 0.88, len(thicknesses)))[:, :3]
    patches = [
        Patch(facecolor=colour, label=f"{value:g} mm") for colour, value in zip(palette, thicknesses, strict=True)
    ]
    figure.legend(handles=patches, loc="outside lower center", ncols=min(len(patches), 7), frameon=False)
    return palette[index]


def draw_elements(
    axes: Any,
    mesh: Mesh,
    eye: Point,
    colours: Floats,
    chosen: Bools | None = None,
    shade: float = 0.4,
    turn: bool = True,
) -> Floats:
    """A parallel projection in `colours` (m, 3), with the global axes beside it. Returns the view (2, 3)."""
    extent = np.ptp(mesh.nodes[mesh.is_used], axis=0)
    towards = unit((eye[1] * 1.2, eye[0] * 0.8, eye[2]) if turn and extent[1] > 1.5 * extent[0] else eye)
    right = unit(np.cross((0, 0, 1), towards))
    view = np.array([right, np.cross(towards, right), towards])
    elements = np.arange(mesh.element_count) if chosen is None else np.flatnonzero(chosen)
    light = 1 - shade + shade * abs(mesh.normals[elements] @ unit((0.25, 0.45, 0.85)))
    known = _RASTERS.setdefault(mesh, {}) if chosen is None else {}
    if eye not in known:
        known[eye] = rasterise((mesh.nodes @ view.T)[mesh.corners[elements]])
    image = known[eye].image(colours[elements] * light[:, None], ink=0.45 if shade > 0.2 or not turn else 0.25)
    axes.imshow(image, extent=known[eye].window, origin="lower", interpolation="antialiased")
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
    for name, direction in zip("xyz", view[:2].T, strict=True):
        if np.linalg.norm(direction) > 0.1:
            arrow = {"arrowstyle": "<-", "color": INK, "shrinkB": 0}
            axes.annotate(
                name,
                (-0.05, 0.1),
                tuple(28 * direction),
                "axes fraction",
                "offset points",
                arrowprops=arrow,
                ha="center",
                va="center",
            )
    return view[:2]
