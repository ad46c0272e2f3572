"""Where on a mesh a stress is read."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from ...core.arrays import Floats, Ints, Point, as_point, unit
from ...geometry import Mesh
from ...geometry.meshing.locate import corner_weights, nearest_on
from ...geometry.plates.outline import TOLERANCE
from ...geometry.structure import Face

LEVELS: dict[Face, float] = {"top": 1.0, "mid": 0.0, "bottom": -1.0}


@dataclass(frozen=True)
class Reading:
    """The normal stress along `direction` at `point`, on one side of whatever welds pass through the point."""

    point: Point
    direction: Point
    face: Face
    elements: tuple[int, ...]  # those that touch the point on this side
    side: Point  # from the point into those elements
    membrane: float = 1.0  # the factor on the mid-surface's part of the stress
    shear: bool = False  # the shear stress along `direction`, not the normal one
    # In a whole bridge's member, it has no elements but these.
    node: int = -1
    member: str = ""


def towards(direction: Any) -> str:
    """A direction in a word, such as +x or -y+z."""
    parts = zip(direction, "xyz", strict=True)
    return "".join(f"{'+' if value > 0 else '-'}{axis}" for value, axis in parts if abs(value) > 0.35)


def readings_at(
    mesh: Mesh, point: Any, direction: Any, face: Face, parts: Collection[int] | None = None
) -> list[Reading]:
    """One reading for each region of `parts` that touches the point: stress jumps from one to the next."""
    point = np.asarray(point, dtype=float)
    candidates = np.arange(mesh.element_count) if parts is None else np.flatnonzero(np.isin(mesh.part, list(parts)))
    apart = np.linalg.norm(mesh.centres[candidates] - point, axis=1)
    candidates = candidates[apart - mesh.radii[candidates] <= apart.min() + 3 * TOLERANCE]
    distances = nearest_on(mesh, candidates, point).gaps
    # The nearest elements, not only those that hold the point: on a curved edge it lies just outside every chord.
    touching = candidates[distances <= distances.min() + 2 * TOLERANCE]
    count, region = connected_components(mesh.neighbours[touching][:, touching], directed=False)
    readings = []
    for index in range(count):
        elements = touching[region == index]
        side = (mesh.centres[elements] - point).mean(axis=0) / np.sqrt(mesh.areas[elements].mean())
        side = np.where(abs(side) < 0.05, 0.0, side)
        side = unit(side) if side.any() else side
        readings.append(
            Reading(as_point(point), as_point(unit(direction)), face, tuple(elements.tolist()), as_point(side))
        )
    return sorted(readings, key=lambda reading: tuple(-np.round(reading.side, 1)))


def displacement_at(mesh: Mesh, reading: Reading, displacements: Floats) -> Floats:
    """ux, uy, uz at a reading's point, interpolated within its element from `displacements` (nodes, 6)."""
    nodes, weights = displacement_weights(mesh, reading)
    return weights @ displacements[nodes, :3]


def displacement_weights(mesh: Mesh, reading: Reading) -> tuple[Ints, Floats]:
    if reading.member:
        return np.array([reading.node]), np.ones(1)
    found = nearest_on(mesh, np.array(reading.elements[:1]), np.array(reading.point))
    return mesh.corners[found.elements[0]], corner_weights(mesh, found)[0]
