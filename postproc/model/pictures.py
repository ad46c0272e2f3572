"""Pictures of the mesh, and of the members of a whole bridge."""

from typing import Any

import numpy as np

from ...core.arrays import Bools, Floats, Ints
from ...geometry import Mesh
from ...geometry.skeleton import Skeleton
from ...solvers import System
from ..drawing.bridges import ELEVATION, PLAN, draw_members, widen_to
from ..drawing.colours import GREEN, GREY, INK, RED
from ..drawing.meshes import FROM_ABOVE, FROM_BELOW, draw_beams, draw_elements
from .facts import Stays

# A unit normal with a component above this lies along that axis.
_ALONG_AN_AXIS = 0.999
# The cutaway takes off the plates that end within this share of the depth below the top, and within so many mm.
_TOP_SHARE = 0.45
_TOP_DEPTH = 800
# mm. The top is looked for in strips of this width, so that it follows a crossfall.
_STRIP_WIDTH = 2000


def draw_model(figure: Any, system: System) -> None:
    """The mesh from above and from below, with the beams and the nodes of links and ends."""
    mesh = system.mesh
    colours = _colour_by_thickness(figure, mesh)
    figure.set_size_inches(10, 8.5)
    eyes = {"From above": FROM_ABOVE, "From below": FROM_BELOW}
    for axes, (title, eye) in zip(figure.subplots(2, 1), eyes.items(), strict=True):
        view = draw_elements(axes, mesh, eye, colours)
        projected = mesh.nodes @ view.T
        draw_beams(axes, projected[_beams_near_shells(system)])
        link_points = projected[[tie.node for tie in system.ties]]
        axes.plot(*link_points.T, "o", color=RED, markersize=4)
        axes.set_title(title, loc="left")


def draw_cutaway(figure: Any, mesh: Mesh) -> None:
    """The mesh without its top plates and what hangs just under them. Below that, its largest diaphragm."""
    colours = _colour_by_thickness(figure, mesh)
    figure.set_size_inches(10, 9)
    inside, across = figure.subplots(2, 1, height_ratios=[2.2, 1])
    is_transverse = abs(mesh.normals[:, 0]) > _ALONG_AN_AXIS
    is_kept = is_transverse | ~_is_near_top(mesh)
    draw_elements(inside, mesh, (-0.5, -0.55, 0.67), colours, chosen=is_kept if is_kept.any() else None)

    if is_transverse.any():
        stations, station_of_element = np.unique(mesh.centres[:, 0].round(), return_inverse=True)
        # Of diaphragms with equal areas, an inner one is taken before the first.
        preference = np.where(mesh.centres[:, 0] > stations[0], 1 + 1e-6, 1.0)
        largest = np.bincount(station_of_element, np.where(is_transverse, mesh.areas * preference, 0.0)).argmax()
        chosen = is_transverse & (station_of_element == largest)
        title = f"At x = {stations[largest]:.9g} mm"
    else:
        chosen = None
        title = "Seen along x"
    draw_elements(across, mesh, (-1, 0, 0), colours, chosen=chosen, shade=0, turn=False)
    across.set_title(title, loc="left")


def draw_bridge(figure: Any, skeleton: Skeleton) -> None:
    """The members in elevation and in plan, with the supports."""
    figure.set_size_inches(10, 5)
    is_supported = (skeleton.fixed | (skeleton.springs > 0))[:, :3].any(axis=1)
    supports = skeleton.points[is_supported] / 1000
    elevation, plan = figure.subplots(2, 1, sharex=True, height_ratios=[3, 2])
    for axes, upward in ((elevation, ELEVATION), (plan, PLAN)):
        draw_members(axes, skeleton, skeleton.points, upward)
        axes.plot(supports[:, 0], supports[:, upward], "^", color=GREEN, markersize=5)
        widen_to(axes, 10.0)
        axes.set_ylabel(f"{'xyz'[upward]}, m")
    plan.set_xlabel("x, m")


def draw_stays(figure: Any, stays: Stays) -> None:
    """The force in each stay before and after its tuning."""
    figure.set_size_inches(10, 3.2)
    axes = figure.subplots()
    xs = stays.anchorages / 1000
    axes.plot(xs, stays.untuned / 1e6, linestyle="none", label="Untuned", marker=".", color=GREY)
    axes.plot(xs, stays.targets / 1e6, linestyle="none", label="Target", marker="o", color=INK, fillstyle="none")
    axes.plot(xs, stays.reached / 1e6, linestyle="none", label="Reached", marker="+", color=RED)
    axes.set(xlabel="x of the anchorage on the deck, m", ylabel="Force, MN")
    axes.legend(frameon=False, ncols=3)


def _beams_near_shells(system: System) -> Ints:
    """The nodes (k, 2) of the beam elements that belong in a picture of the shells: of a whole bridge, a few."""
    mesh = system.mesh
    members = system.members
    is_whole_bridge = isinstance(members.released, np.ndarray)
    if not is_whole_bridge:
        return members.nodes
    shell_points = mesh.nodes[mesh.is_used]
    margin = 0.15 * np.ptp(shell_points, axis=0).max()
    low = shell_points.min(axis=0) - margin
    high = shell_points.max(axis=0) + margin
    is_near = ((mesh.nodes > low) & (mesh.nodes < high)).all(axis=1)
    return members.nodes[is_near[members.nodes].all(axis=1)]


def _is_near_top(mesh: Mesh) -> Bools:
    """For each element, whether its whole plate lies just under the top of the structure."""
    heights = mesh.nodes[mesh.corners, 2]
    lowest_of_plate = np.full(len(mesh.parts), np.inf)
    np.minimum.at(lowest_of_plate, mesh.part, heights.min(axis=1))
    strips = ((mesh.centres[:, 1] - mesh.nodes[:, 1].min()) // _STRIP_WIDTH).astype(int)
    top_of_strip = np.full(strips.max() + 1, -np.inf)
    np.maximum.at(top_of_strip, strips, heights.max(axis=1))
    depth = np.ptp(mesh.nodes[mesh.is_used, 2])
    return lowest_of_plate[mesh.part] > top_of_strip[strips] - min(_TOP_SHARE * depth, _TOP_DEPTH)


def _colour_by_thickness(figure: Any, mesh: Mesh) -> Floats:
    """A colour (elements, 3) for each element. The legend is put on the figure."""
    from matplotlib import colormaps
    from matplotlib.patches import Patch

    thicknesses, thickness_of_element = np.unique(mesh.thickness, return_inverse=True)
    palette = 0.35 + 0.65 * colormaps["turbo"](np.linspace(0.12, 0.88, len(thicknesses)))[:, :3]
    patches = [
        Patch(facecolor=colour, label=f"{thickness:g} mm")
        for colour, thickness in zip(palette, thicknesses, strict=True)
    ]
    figure.legend(handles=patches, loc="outside lower center", ncols=min(len(patches), 7), frameon=False)
    return palette[thickness_of_element]
