"""A whole model with some numbered places, and a close view of the first place."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.arrays import Bools, Floats, Point, unit_vectors
from ...geometry import Mesh
from ...solvers import System
from .colours import GREEN, GREY, INK, RED, utilisation_scale
from .meshes import FROM_ABOVE, FROM_BELOW, draw_elements

_STEEL = (0.80, 0.85, 0.92)
# The close view reaches this share of the model's diagonal each way, and at most so many mm.
_CLOSE_SHARE = 0.2
_LARGEST_REACH = 1200.0
# Plates that are nearer to the viewer than the place, by more than this share of the reach, are taken away.
# That holds within a cone whose half angle has this cosine.
_IN_FRONT_SHARE = 0.05
_CONE_COSINE = 0.8
# Beams are the main structure if they reach so many times as far as the shells.
_BEAMS_DOMINATE = 3.0
# In points: the distance of a number from the place that it marks.
_LEADER_LENGTH = 24


@dataclass(frozen=True, eq=False)
class Mark:
    """A numbered place: a point (3,) in mm, or else the whole cross-section at the x of `station`."""

    number: int
    point: Floats | None
    station: float | None
    is_met: bool

    @property
    def colour(self) -> str:
        return GREEN if self.is_met else RED


def draw_overview(figure: Any, system: System, marks: Sequence[Mark], utilisations: Floats | None) -> None:
    """Draw on an empty matplotlib figure. The shells are coloured by their `utilisations` (elements,), if given."""
    mesh = system.mesh
    figure.set_size_inches(7.1, 2.6)
    first_point = marks[0].point if marks else None
    near_first = _elements_near(mesh, first_point)
    has_close_view = first_point is not None and near_first.any()
    whole, close = figure.subplots(1, 2, width_ratios=[1.7, 1]) if has_close_view else (figure.subplots(), None)

    colours = np.tile(_STEEL, (mesh.element_count, 1))
    if utilisations is not None:
        scale = utilisation_scale()
        colours = scale.to_rgba(np.ma.masked_invalid(utilisations))[:, :3]
        figure.colorbar(scale, ax=figure.axes, label="Utilisation", extend="max", pad=0.01, shrink=0.85)

    if _is_mainly_beams(system):
        projection = _draw_elevation(whole, system)
    else:
        shell_heights = mesh.nodes[mesh.is_used, 2]
        is_low = first_point is not None and first_point[2] < (shell_heights.min() + shell_heights.max()) / 2
        projection = draw_elements(whole, mesh, FROM_BELOW if is_low else FROM_ABOVE, colours, shade=0.2)
        beam_ends = mesh.nodes[system.members.nodes] @ projection.T
        whole.plot(*beam_ends.T, color=INK, linewidth=0.8)
        whole.set_title("Seen from below" if is_low else "Seen from above", loc="left")
    _draw_marks(whole, marks, projection, mesh)

    if has_close_view:
        _draw_close_view(close, mesh, colours, marks[0], near_first)


def _reach(mesh: Mesh) -> float:
    diagonal = np.linalg.norm(np.ptp(mesh.nodes[mesh.is_used], axis=0))
    return float(min(_CLOSE_SHARE * diagonal, _LARGEST_REACH))


def _elements_near(mesh: Mesh, point: Floats | None) -> Bools:
    if point is None or not mesh.element_count:
        return np.zeros(mesh.element_count, bool)
    return abs(mesh.centres - point).max(axis=1) < _reach(mesh)


def _is_mainly_beams(system: System) -> bool:
    mesh = system.mesh
    if not mesh.element_count:
        return True
    shell_extent = np.ptp(mesh.nodes[mesh.is_used], axis=0).max()
    return bool(np.ptp(mesh.nodes, axis=0).max() > _BEAMS_DOMINATE * shell_extent) and len(system.members.nodes) > 0


def _draw_elevation(axes: Any, system: System) -> Floats:
    """Draw the beams in elevation, in m. Returns the projection (2, 3) from a point in mm to its place on the axes."""
    from matplotlib.collections import LineCollection

    projection = np.array([[1e-3, 0, 0], [0, 0, 1e-3]])
    points = system.mesh.nodes @ projection.T
    axes.add_collection(LineCollection(list(points[system.members.nodes]), colors=INK, linewidths=0.6))
    axes.plot(*points[np.unique(system.mesh.corners)].T, ",", color=GREY)
    axes.plot(*points[system.fixed[:, 2]].T, "^", color=GREY, markersize=6, zorder=0)
    axes.autoscale_view()
    axes.set_aspect("equal", adjustable="datalim")
    axes.set(xlabel="x, m", ylabel="z, m")
    axes.set_title("Elevation; the triangles are supports", loc="left")
    return projection


def _clearer_eye(mesh: Mesh, is_near: Bools) -> Point:
    """Stiffeners show best from the side of the large level plate that they stand on: a deck is seen from below."""
    level_areas = mesh.areas[is_near] * mesh.normals[is_near, 2] ** 2
    if not level_areas.sum():
        return FROM_ABOVE
    heights = mesh.centres[is_near, 2]
    level_plates_are_high = np.average(heights, weights=level_areas) > np.average(heights, weights=mesh.areas[is_near])
    return FROM_BELOW if level_plates_are_high else FROM_ABOVE


def _is_in_front(mesh: Mesh, point: Floats, eye: Point) -> Bools:
    """By element: it lies in a cone from the point towards the viewer, and so would hide the point."""
    offsets = mesh.centres - point
    nearness = offsets @ unit_vectors(eye)
    is_in_cone = (nearness > _IN_FRONT_SHARE * _reach(mesh)) & (
        nearness > _CONE_COSINE * np.linalg.norm(offsets, axis=1)
    )
    # A plate cannot hide a point of its own plane.
    is_off_plane = abs(np.sum(offsets * mesh.normals, axis=1)) > 1.0
    return is_in_cone & is_off_plane


def _draw_close_view(axes: Any, mesh: Mesh, colours: Floats, mark: Mark, is_near: Bools) -> None:
    """The plates between the viewer and the place are taken away."""
    assert mark.point is not None
    eye = _clearer_eye(mesh, is_near)
    is_behind = is_near & ~_is_in_front(mesh, mark.point, eye)
    chosen = is_behind if is_behind.any() else is_near
    projection = draw_elements(axes, mesh, eye, colours, chosen=chosen, shade=0.3, turn=False, with_axes=False)
    _draw_marks(axes, [mark], projection, mesh)
    side = "below" if eye == FROM_BELOW else "above"
    axes.set_title(f"Place {mark.number}, cut open, from {side}", loc="left")


def _draw_marks(axes: Any, marks: Sequence[Mark], projection: Floats, mesh: Mesh) -> None:
    """A point gets a ring, and a cross-section a frame, unless it is that of one beam. The first mark lies on top."""
    outlines = [_outline_of(mark, mesh) @ projection.T for mark in marks]
    places = np.array([outline[0] for outline in outlines]).reshape(-1, 2)
    # The axes are about ten times as wide as a leader is long.
    width, height = np.ptp(axes.dataLim.get_points(), axis=0)
    directions = _leader_directions(places, leader_length=max(width, 1.6 * height) / 10)
    for mark, outline, direction in reversed(list(zip(marks, outlines, directions, strict=True))):
        if np.ptp(outline, axis=0).any():
            axes.plot(*outline.T, color=mark.colour, linewidth=1.2)
        else:
            for colour, line_width in (("white", 3.2), (mark.colour, 1.6)):
                axes.plot(*outline.T, "o", color=colour, markersize=8, fillstyle="none", markeredgewidth=line_width)
        axes.annotate(
            str(mark.number),
            tuple(outline[0]),
            tuple(_LEADER_LENGTH * direction),
            textcoords="offset points",
            ha="center",
            va="center",
            color="white",
            weight="bold",
            bbox={"boxstyle": "circle,pad=0.25", "facecolor": mark.colour, "edgecolor": "white"},
            arrowprops={"arrowstyle": "-", "color": mark.colour, "shrinkB": 4},
            annotation_clip=False,
        )


def _outline_of(mark: Mark, mesh: Mesh) -> Floats:
    """The points (k, 3) of a mark: its one point, or a closed frame round the model at its station."""
    if mark.point is not None:
        return mark.point[None]
    _, low_y, low_z = mesh.nodes.min(axis=0)
    _, high_y, high_z = mesh.nodes.max(axis=0)
    corners = [(high_y, high_z), (low_y, high_z), (low_y, low_z), (high_y, low_z), (high_y, high_z)]
    return np.array([(mark.station, y, z) for y, z in corners])


def _leader_directions(places: Floats, leader_length: float) -> list[Floats]:
    """For each place (k, 2), the direction in which its number is furthest from all places and earlier numbers."""
    angles = np.radians(np.arange(60, 420, 30))
    candidates = np.column_stack([np.cos(angles), np.sin(angles)])
    taken = places
    directions = []
    for place in places:
        positions = place + leader_length * candidates
        clearances = np.linalg.norm(positions[:, None] - taken, axis=2).min(axis=1) / leader_length
        best = clearances.round(6).argmax()
        directions.append(candidates[best])
        taken = np.vstack([taken, positions[best]])
    return directions
