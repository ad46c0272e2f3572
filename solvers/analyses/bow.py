"""The imperfection in which stiffeners bow in and out, bay by bay: PS0015 section 5.3.4."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from ...core.arrays import Bools, Floats, Ints, unit_vectors
from ...core.progress import silent
from ...geometry import Mesh
from ...geometry.beams import ON_LINE
from ...geometry.meshing.joints import HOLDING_FOLD
from ...geometry.plates.points import connected_pieces
from ...geometry.sections.section import PlacedStiffener, Section, wall_graph
from ..system import Solver, System
from .submodel import holding_springs

# A plate crosses the stiffeners, as a diaphragm does, if the x component of its normal is larger than this.
_NORMAL_OF_CROSSING_PLATE = 0.9
# Nodes are at the same station if their x agrees to so many decimals of a millimetre.
_STATION_DECIMALS = 1
# The bow lies in the plane of the section. These pick uy and uz from a node's six degrees of freedom.
_IN_SECTION_PLANE = np.array([0, 1, 1, 0, 0, 0])


class _Panels(NamedTuple):
    """A section's skin, divided into panels at its junctions and sharp folds."""

    junctions: Floats  # (j, 2), the (y, z) of the points that hold the skin
    pieces: Floats  # (k,), the straight pieces of the skin, as shapely lines
    widths: Floats  # (k,), the width of the panel that each piece is part of

    def width_at(self, point: Floats) -> float:
        """The width of the panel that is nearest to a point (y, z)."""
        distances = shapely.distance(self.pieces, shapely.Point(point))
        return self.widths[distances.argmin()]


def stiffener_bow(system: System, section: Section, solver: Solver, divisor: float, amplitude: float | None) -> Floats:
    """The initial displacements (nodes, 3), in mm, that bow each stiffener by a half sine wave in each bay.

    A bay is the length between two plates that cross the stiffener. The bow is imposed on the stiffeners' roots while
    the plates' junctions are held. The rest of the model follows elastically.

    Args:
        system: A model that has one cross-section all along x.
        section: That cross-section.
        solver: It finds how the rest of the model follows.
        divisor: The amplitude is min(a, b) / divisor, for a bay of length a in a panel of width b.
        amplitude: If given, this is the amplitude in every bay instead, in mm.
    """
    mesh = system.mesh
    panels = _panels_of(section)
    is_on_crossing_plate = np.zeros(len(mesh.nodes), bool)
    is_on_crossing_plate[mesh.corners[abs(mesh.normals[:, 0]) > _NORMAL_OF_CROSSING_PLATE]] = True

    imposed = np.zeros(system.fixed.shape)
    is_held = _is_on_lines_through(mesh, panels.junctions)
    for stiffener in section.stiffeners:
        wall_ends = _wall_ends(stiffener)
        root_points = wall_ends[_is_on_host(stiffener, wall_ends)]
        is_root = _is_on_lines_through(mesh, root_points)
        if not is_root.any():
            continue
        root_stations = mesh.nodes[is_root, 0]
        bay_ends = _bay_ends(mesh, stiffener, root_stations, is_on_crossing_plate)
        # This is 0 at the start of the first bay, 1 at the start of the second, and so on.
        bays_passed = np.interp(root_stations, bay_ends, np.arange(len(bay_ends)))
        if amplitude is None:
            bay_index = np.minimum(bays_passed.astype(int), len(bay_ends) - 2)
            bay_lengths = np.diff(bay_ends)[bay_index]
            amplitudes = np.minimum(bay_lengths, panels.width_at(stiffener.origin)) / divisor
        else:
            amplitudes = amplitude
        imposed[is_root, 1:3] = np.outer(amplitudes * np.sin(np.pi * bays_passed), stiffener.away)
        is_held |= is_root
    return _elastic_shape(system, solver, is_held, imposed)


def _elastic_shape(system: System, solver: Solver, is_held: Bools, imposed: Floats) -> Floats:
    """The displacements (nodes, 3) in the section's plane, when stiff springs pull the held nodes to `imposed`."""
    is_pulled = is_held[:, None] & ~system.fixed
    springs = np.where(is_pulled, holding_springs(system.mesh) * _IN_SECTION_PLANE, 0.0)
    held_system = replace(system, springs=system.springs + springs)
    loads = springs * imposed
    with solver.factorise(held_system, silent) as factorised:
        (displacements,) = factorised.static(loads[None]).displacements
    return displacements[:, :3] * _IN_SECTION_PLANE[:3]


def _bay_ends(mesh: Mesh, stiffener: PlacedStiffener, root_stations: Floats, is_on_crossing_plate: Bools) -> Floats:
    """The stations of a stiffener's two ends and of the plates that cross it, in rising order."""
    wall_ends = _wall_ends(stiffener)
    is_on_stiffener = _is_on_lines_through(mesh, wall_ends)
    # A cut-out leaves the stiffener's own nodes free, but the plate beside it is crossed all the same.
    section_points = mesh.nodes[:, 1:]
    reach = np.ptp(wall_ends, axis=0).max() / 2
    is_near = np.linalg.norm(section_points - stiffener.origin, axis=1) < reach
    is_beside = is_near & _is_on_host(stiffener, section_points)

    crossing_stations = mesh.nodes[is_on_crossing_plate & (is_on_stiffener | is_beside), 0]
    stations = np.r_[root_stations.min(), root_stations.max(), crossing_stations]
    return np.unique(stations.round(_STATION_DECIMALS))


def _wall_ends(stiffener: PlacedStiffener) -> Floats:
    """The (y, z) of both ends of each of a stiffener's walls, (2 * walls, 2)."""
    return np.array([(wall.start, wall.end) for wall in stiffener.walls]).reshape(-1, 2)


def _is_on_host(stiffener: PlacedStiffener, points: Floats) -> Bools:
    """Whether each point (y, z) lies in the plane of the plate that the stiffener is welded to."""
    heights = (points - stiffener.origin) @ stiffener.away
    return abs(heights) < ON_LINE


def _is_on_lines_through(mesh: Mesh, points: Floats) -> Bools:
    """Whether each node belongs to a shell, and lies on the line along x through one of the points (y, z)."""
    is_on_a_line = np.zeros(len(mesh.nodes), bool)
    for point in points:
        is_on_a_line |= abs(mesh.nodes[:, 1:] - point).max(axis=1) < ON_LINE
    return is_on_a_line & mesh.is_used


def _panels_of(section: Section) -> _Panels:
    graph = wall_graph(section.skin)
    piece_ends = graph.nodes[graph.pieces]
    spans = piece_ends[:, 1] - piece_ends[:, 0]
    is_junction = _is_junction(len(graph.nodes), graph.pieces, unit_vectors(spans))

    # Pieces are in the same panel if they meet at a node that is no junction. To find those that are connected so, the
    # pieces are numbered first, and the nodes after them.
    piece_count = len(graph.pieces)
    piece, end = np.nonzero(~is_junction[graph.pieces])
    node = piece_count + graph.pieces[piece, end]
    panel_of_piece = connected_pieces(piece_count + len(graph.nodes), piece, node)[:piece_count]
    panel_widths = np.bincount(panel_of_piece, weights=np.linalg.norm(spans, axis=1))
    return _Panels(
        junctions=graph.nodes[is_junction],
        pieces=np.asarray(shapely.linestrings(piece_ends)),
        widths=panel_widths[panel_of_piece],
    )


def _is_junction(node_count: int, pieces: Ints, directions: Floats) -> Bools:
    """Whether each node holds the skin: three or more pieces meet there, or two meet at a sharp fold."""
    piece_counts = np.bincount(pieces.ravel())
    # The two unit vectors that point away from a fold of angle θ add up to a length of 2 sin(θ / 2).
    direction_sums = np.zeros((node_count, 2))
    np.add.at(direction_sums, pieces, np.stack([directions, -directions], axis=1))
    is_sharp = np.linalg.norm(direction_sums, axis=1) > 2 * np.sin(np.radians(HOLDING_FOLD) / 2)
    return (piece_counts > 2) | ((piece_counts == 2) & is_sharp)
