"""The skin of a cross-section: the walls of its plates, with rounded corners and without the stiffeners."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from ...core import InputError
from ...core.arrays import Floats, point_as_text, unit_vectors
from ...core.errors import suggest, within
from ..materials import Material
from ..plates.outline import TOLERANCE, Arc, fillet
from ..plates.points import connected_pieces
from .mid_lines import MidLine, SharpSection
from .section import Wall, WallGraph, wall_graph
from .stiffeners import FACET_ANGLE, in_space


class _PlateEnd(NamedTuple):
    """The start or the end of one plate."""

    mid_line: MidLine
    is_start: bool

    @property
    def point(self) -> Floats:
        return self.mid_line.points[0 if self.is_start else -1]

    @property
    def inner_point(self) -> Floats:
        """The next point of the mid-line."""
        return self.mid_line.points[1 if self.is_start else -2]


def skin_walls(sharp: SharpSection, radii: Mapping[str, float], material: Material) -> tuple[Wall, ...]:
    """The walls of every plate, each plate's from its start to its end. Plates that do not join up are refused.

    Args:
        sharp: The plates' mid-lines and the named points.
        radii: In mm, by the name of the point whose corner is rounded.
        material: The steel of the plates that have no grade of their own.
    """
    bend_by_end: dict[_PlateEnd, Floats] = {}
    for name, radius in radii.items():
        with within(f"radii.{name}"):
            bend_by_end |= _rounded_corner(sharp, name, radius)
    walls = []
    for mid_line in sharp.mid_lines:
        start_bend = bend_by_end.get(_PlateEnd(mid_line, is_start=True), mid_line.points[:1])
        end_bend = bend_by_end.get(_PlateEnd(mid_line, is_start=False), mid_line.points[-1:])
        walls += _walls_of_plate(mid_line, start_bend, end_bend, material)

    graph = wall_graph(walls)
    _refuse_overlaps(walls, graph)
    _refuse_loose_plates(walls, graph)
    _refuse_near_misses(walls, graph)
    return tuple(walls)


def _rounded_corner(sharp: SharpSection, name: str, radius: float) -> dict[_PlateEnd, Floats]:
    """The points (n, 2) that replace the ends of the two plates at a named point.

    The corner is made of flat strips, and each plate gets half of them. Its points run from the plate's flat part to
    the middle of the corner.
    """
    if name not in sharp.points:
        raise InputError(f"no point is named '{name}'; {suggest(name, sharp.points)}")
    corner = sharp.points[name]
    all_ends = [_PlateEnd(mid_line, is_start) for mid_line in sharp.mid_lines for is_start in (True, False)]
    meeting_ends = [end for end in all_ends if math.dist(end.point, corner) < TOLERANCE]
    if len(meeting_ends) != 2:
        raise InputError(
            f"{len(meeting_ends)} plates end there; only a corner between exactly two plates can be rounded"
        )

    first, second = meeting_ends
    before, corner, after = in_space([first.inner_point, corner, second.inner_point])
    arc_start, arc_middle, arc_end = fillet(before, corner, after, radius)
    if arc_middle is None:  # the plates are in line
        return {}
    arc = Arc.through(arc_start, arc_middle, arc_end)
    facets_per_plate = math.ceil(math.degrees(arc.angle) / FACET_ANGLE / 2 - 1e-9)
    bend = arc.at(np.linspace(0, 1, 2 * facets_per_plate + 1))[:, :2]
    thickest = max(end.mid_line.plate.thickness for end in meeting_ends)
    if math.dist(bend[0], bend[1]) < thickest / 2:
        raise InputError(f"{radius:g} mm is too small for these plates; leave the corner sharp")
    return {first: bend[: facets_per_plate + 1], second: bend[facets_per_plate:][::-1]}


def _walls_of_plate(mid_line: MidLine, start_bend: Floats, end_bend: Floats, material: Material) -> list[Wall]:
    """Both bends (n, 2) run outwards from the plate's flat part. A sharp end is a bend of one point."""
    plate = mid_line.plate
    kinks = mid_line.points[1:-1]
    flat_part = np.vstack([start_bend[0], kinks, end_bend[0]])
    directions = unit_vectors(np.diff(mid_line.points, axis=0))
    flat_lengths = np.sum(np.diff(flat_part, axis=0) * directions, axis=1)
    if (flat_lengths < plate.thickness).any():
        raise InputError(f"the radii leave no flat part of plate '{plate.name}'; make them smaller", "radii")

    points = np.vstack([start_bend[::-1], kinks, end_bend])
    wall_lengths = np.linalg.norm(np.diff(points, axis=0), axis=1)
    distances = np.r_[0, np.cumsum(wall_lengths)]
    # Distances count from the sharp corner, so that rounding it does not move the stiffeners.
    corner_to_flat_part = math.dist(mid_line.points[0], start_bend[0])
    distances += corner_to_flat_part - distances[len(start_bend) - 1]
    steel = material.graded(plate.grade)
    return [
        Wall(
            name=plate.name,
            start=start,
            end=end,
            thickness=plate.thickness,
            material=steel,
            group=plate.name,
            distance=float(distance),
        )
        for (start, end), distance in zip(pairwise(points), distances[:-1], strict=True)
    ]


def _refuse_overlaps(walls: Sequence[Wall], graph: WallGraph) -> None:
    node_pairs = np.sort(graph.pieces, axis=1)
    _, first_pieces, counts = np.unique(node_pairs, axis=0, return_index=True, return_counts=True)
    doubled_pieces = first_pieces[counts > 1]
    if len(doubled_pieces):
        piece = int(doubled_pieces[0])
        middle = graph.nodes[graph.pieces[piece]].mean(axis=0)
        wall = walls[graph.wall_indices[piece]]
        raise InputError(
            f"lies on another plate near {point_as_text(middle)}; plates of a section must not overlap",
            f"plate.{wall.group}",
        )


def _refuse_loose_plates(walls: Sequence[Wall], graph: WallGraph) -> None:
    body_by_node = connected_pieces(len(graph.nodes), *graph.pieces.T)
    body_by_piece = body_by_node[graph.pieces[:, 0]]
    loose_indices = graph.wall_indices[body_by_piece != body_by_piece[0]]
    if len(loose_indices):
        loose_wall = walls[loose_indices[0]]
        raise InputError(
            f"is not joined to plate '{walls[0].name}'; the section must be one piece, so check the plate's start "
            "and end",
            f"plate.{loose_wall.group}",
        )


def _refuse_near_misses(walls: Sequence[Wall], graph: WallGraph) -> None:
    """An end that only just misses another plate would turn a box into an open section without a word."""
    free_ends = np.flatnonzero(np.bincount(graph.pieces.ravel()) == 1)
    for node in free_ends:
        point = graph.nodes[node]
        ends_here = (graph.pieces == node).any(axis=1)
        ending_wall = walls[graph.wall_indices[ends_here][0]]
        other_walls = [wall for wall in walls if wall.group != ending_wall.group]
        for wall in other_walls:
            gap = wall.line.distance(shapely.Point(point))
            if gap < 2 * max(wall.thickness, ending_wall.thickness):
                raise InputError(
                    f"ends {gap:.3g} mm from plate '{wall.name}', at {point_as_text(point)}; to join the two plates, "
                    "put that end on the other plate's mid-plane, or else leave a gap of at least twice the larger "
                    "thickness",
                    f"plate.{ending_wall.group}",
                )
