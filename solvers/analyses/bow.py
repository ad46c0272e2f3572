"""The imperfection in which stiffeners bow in and out, bay by bay: PS0015 section 5.3.4."""

from dataclasses import replace

import numpy as np
import shapely

from ...core.arrays import Bools, Floats, unit
from ...core.progress import silent
from ...geometry import Mesh
from ...geometry.beams import ON_LINE
from ...geometry.meshing.joints import HOLDING_FOLD
from ...geometry.plates.points import pieces_of
from ...geometry.sections.section import Section, wall_graph
from ..system import Solver, System
from .submodel import holding_springs


def stiffener_bow(system: System, section: Section, solver: Solver, divisor: float, amplitude: float | None) -> Floats:
    """(nodes, 3): a half sine in each stiffener between the plates that cross it, of min(a, b) / `divisor`.

    That is forced on the stiffeners' roots with the plates' junctions held, and the rest follows elastically.
    """
    mesh, (junctions, panels, widths) = system.mesh, _panels(section)
    crossed = np.zeros(len(mesh.nodes), bool)
    crossed[mesh.corners[abs(mesh.normals[:, 0]) > 0.9]] = True
    moved, held = np.zeros(system.fixed.shape), np.zeros(len(mesh.nodes), bool)
    for point in junctions:
        held |= _along(mesh, point)
    for placed in section.stiffeners:
        width = widths[shapely.distance(panels, shapely.Point(placed.origin)).argmin()]
        ends = np.array([end for wall in placed.walls for end in (wall.start, wall.end)])
        root = np.any([_along(mesh, end) for end in ends[abs((ends - placed.origin) @ placed.away) < ON_LINE]], axis=0)
        xs, whole = mesh.nodes[root, 0], np.any([_along(mesh, end) for end in ends], axis=0)
        if not len(xs):
            continue
        stations = np.unique(np.r_[xs.min(), xs.max(), mesh.nodes[whole & crossed, 0]].round(1))
        # A cut-out leaves the stiffener's own nodes free, but the plate beside it is crossed all the same.
        beside = crossed & (abs((mesh.nodes[:, 1:] - placed.origin) @ placed.away) < ON_LINE)
        beside &= np.linalg.norm(mesh.nodes[:, 1:] - placed.origin, axis=1) < np.ptp(ends, axis=0).max() / 2
        stations = np.union1d(stations, mesh.nodes[beside, 0].round(1))
        place = np.interp(xs, stations, np.arange(len(stations)))
        lengths = np.diff(stations)[np.minimum(place.astype(int), len(stations) - 2)]
        sizes = np.minimum(lengths, width) / divisor if amplitude is None else amplitude
        moved[root, 1:3], held = np.outer(sizes * np.sin(np.pi * place), placed.away), held | root
    springs = np.outer(held, holding_springs(mesh) * [0, 1, 1, 0, 0, 0]) * ~system.fixed
    with solver.factorise(replace(system, springs=system.springs + springs), silent) as factorised:
        return factorised.static((springs * moved)[None]).displacements[0, :, :3] * [0, 1, 1]


def _along(mesh: Mesh, point: Floats) -> Bools:
    """The shells' nodes on the line along x through a point of the section."""
    return mesh.is_used & (abs(mesh.nodes[:, 1:] - point).max(axis=1) < ON_LINE)


def _panels(section: Section) -> tuple[Floats, Floats, Floats]:
    """The points that hold the skin; its pieces, as shapely lines; and the width of the panel that each is part of."""
    nodes, pieces, _ = wall_graph(section.skin)
    vectors, outward = np.diff(nodes[pieces], axis=1)[:, 0], np.zeros(nodes.shape)
    np.add.at(outward, pieces, unit(vectors)[:, None] * [[1], [-1]])
    degrees = np.bincount(pieces.ravel())
    holding = (degrees > 2) | (
        (degrees == 2) & (np.linalg.norm(outward, axis=1) > 2 * np.sin(np.radians(HOLDING_FOLD) / 2))
    )
    piece, end = np.nonzero(~holding[pieces])
    panel = pieces_of(len(pieces) + len(nodes), piece, len(pieces) + pieces[piece, end])[: len(pieces)]
    return (
        nodes[holding],
        np.asarray(shapely.linestrings(nodes[pieces])),
        np.bincount(panel, np.linalg.norm(vectors, axis=1))[panel],
    )
