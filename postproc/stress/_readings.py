"""Where on a mesh a stress is read."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from ...core._arrays import Floats, Ints, Point, as_point, unit
from ...geometry import Mesh
from ...geometry._outline import TOLERANCE
from ...geometry._structure import Face

LEVELS: dict[Face, float] = {"top": 1.0, "mid": 0.0, "bottom": -1.0}


@dataclass(frozen=True)
class Reading:
    """The normal stress along `direction` at `point`, on one side of whatever welds pass through the point."""

    point: Point
    direction: Point
    face: Face
    elements: tuple[int, ...]  # those that touch the point on this side
    side: Point  # from the point into those elements


def readings_at(
    mesh: Mesh, point: Any, direction: Any, face: Face, parts: Collection[int] | None = None
) -> list[Reading]:
    """One reading for each region of `parts` that touches the point: stress jumps from one to the next."""
    point = np.asarray(point, dtype=float)
    candidates = np.arange(len(mesh.corners)) if parts is None else np.flatnonzero(np.isin(mesh.part, list(parts)))
    distances = distances_to(mesh, candidates, point)
    # The nearest elements, not only those that hold the point: on a curved edge it lies just outside every chord.
    touching = candidates[distances <= distances.min() + 2 * TOLERANCE]
    count, region = connected_components(mesh._neighbours[touching][:, touching], directed=False)
    readings = []
    for index in range(count):
        elements = touching[region == index]
        side = (mesh._centres[elements] - point).mean(axis=0) / np.sqrt(mesh._areas[elements].mean())
        side = np.where(abs(side) < 0.05, 0.0, side)
        side = unit(side) if side.any() else side
        readings.append(
            Reading(as_point(point), as_point(unit(direction)), face, tuple(elements.tolist()), as_point(side))
        )
    return sorted(readings, key=lambda reading: tuple(-np.round(reading.side, 1)))


def displacement_at(mesh: Mesh, reading: Reading, displacements: Floats) -> Floats:
    """ux, uy, uz at a reading's point, interpolated within its element from `displacements` (nodes, 6)."""
    element = reading.elements[0]
    nodes = np.unique(mesh.corners[element])
    corners = mesh.nodes[nodes] - reading.point
    first = unit(mesh.nodes[mesh.corners[element, 1]] - mesh.nodes[mesh.corners[element, 0]])
    x, y = corners @ first, corners @ np.cross(mesh._normals[element], first)
    basis = np.column_stack([np.ones(len(nodes)), x, y, x * y])[:, : len(nodes)]
    return np.linalg.lstsq(basis, displacements[nodes, :3])[0][0]


def distances_to(mesh: Mesh, elements: Ints, point: Floats) -> Floats:
    """From a point to each of the elements."""
    corners = mesh.nodes[mesh.corners[elements]] - point
    sides = np.roll(corners, -1, axis=1) - corners
    shares = np.clip(-np.sum(corners * sides, axis=2) / np.maximum(np.sum(sides * sides, axis=2), 1e-30), 0, 1)
    to_edge = np.linalg.norm(corners + shares[..., None] * sides, axis=2).min(axis=1)
    normals = mesh._normals[elements]
    inside = (np.einsum("mki,mi->mk", np.cross(corners, sides), normals) >= 0).all(axis=1)
    return np.where(inside, abs(np.sum(corners.mean(axis=1) * normals, axis=1)), to_edge)
