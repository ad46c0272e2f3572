"""Where on a mesh a stress is read."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from ...core.arrays import Floats, Ints, Point, as_point, unit_vectors
from ...geometry import Mesh
from ...geometry.meshing.locate import corner_weights, nearest_on
from ...geometry.plates.outline import TOLERANCE
from ...geometry.structure import Face

# The height of each face above the mid-surface, as a share of half the thickness.
LEVELS: dict[Face, float] = {"top": 1.0, "mid": 0.0, "bottom": -1.0}
# A smaller component of a unit direction is left out of the direction's name.
_LEAST_NAMED_COMPONENT = 0.35
# In element sizes. If the elements around a point lie off it by less than this along an axis, that is no side.
_LEAST_SIDE_OFFSET = 0.05
# Two directions point the same way as a wanted one if their cosines with it differ by less than this.
_COSINE_MARGIN = 0.3


@dataclass(frozen=True)
class Reading:
    """The place of one stress. It lies on one side of any welds that pass through its point.

    Attributes:
        point: On the mid-surface, in mm.
        direction: The unit vector along which the normal stress acts.
        face: "top", "mid" or "bottom".
        elements: The shell elements that touch the point on this side. A reading in a member has none.
        side: The direction from the point into those elements. It is zero if they lie all round the point.
        membrane: The factor on the mid-surface's part of the stress.
        shear: The shear stress along `direction` is read, and not the normal stress.
        node: In a member of a whole bridge, the node at the reading.
        member: The name of that member. It is empty for a reading on shells.
    """

    point: Point
    direction: Point
    face: Face
    elements: tuple[int, ...]
    side: Point
    membrane: float = 1.0
    shear: bool = False
    node: int = -1
    member: str = ""


def towards(direction: Any) -> str:
    """A unit direction (3,) in a word, such as "+x" or "-y+z"."""
    word = ""
    for component, axis in zip(direction, "xyz", strict=True):
        if component > _LEAST_NAMED_COMPONENT:
            word += f"+{axis}"
        elif component < -_LEAST_NAMED_COMPONENT:
            word += f"-{axis}"
    return word


def nearest_to_side(cosines: Sequence[float]) -> list[int]:
    """The indices of the directions that point most nearly to a wanted side, from their cosines with that side."""
    least_cosine = max(cosines) - _COSINE_MARGIN
    return [index for index, cosine in enumerate(cosines) if cosine > least_cosine]


def readings_at(
    mesh: Mesh, point: Any, direction: Any, face: Face, parts: Collection[int] | None = None
) -> list[Reading]:
    """One reading for each side of the welds through a point, because the stress jumps from one side to the next.

    Args:
        mesh: The shell mesh.
        point: In mm, (3,). The elements that are nearest to it are read, however far away they are.
        direction: The line along which the normal stress acts, (3,). It may have any length.
        face: "top", "mid" or "bottom".
        parts: The indices of the plates that may be read. None stands for all.
    """
    point = np.asarray(point, dtype=float)
    touching = _elements_touching(mesh, point, parts)
    # Elements on opposite sides of a weld are not neighbours.
    side_count, side_of_element = connected_components(mesh.neighbours[touching][:, touching], directed=False)
    readings = []
    for side_index in range(side_count):
        elements = touching[side_of_element == side_index]
        reading = Reading(
            point=as_point(point),
            direction=as_point(unit_vectors(direction)),
            face=face,
            elements=tuple(elements.tolist()),
            side=_direction_into(mesh, elements, point),
        )
        readings.append(reading)
    return sorted(readings, key=lambda reading: tuple(-np.round(reading.side, 1)))


def _elements_touching(mesh: Mesh, point: Floats, parts: Collection[int] | None) -> Ints:
    """The nearest elements, and not only those that hold the point. On a curved edge it lies outside every chord."""
    candidates = np.arange(mesh.element_count) if parts is None else np.flatnonzero(np.isin(mesh.part, list(parts)))
    centre_distances = np.linalg.norm(mesh.centres[candidates] - point, axis=1)
    may_be_nearest = centre_distances - mesh.radii[candidates] <= centre_distances.min() + 3 * TOLERANCE
    candidates = candidates[may_be_nearest]
    gaps = nearest_on(mesh, candidates, point).gaps
    return candidates[gaps <= gaps.min() + 2 * TOLERANCE]


def _direction_into(mesh: Mesh, elements: Ints, point: Floats) -> Point:
    """The unit direction from a point into some elements. It is zero if they lie all round the point."""
    element_size = np.sqrt(mesh.areas[elements].mean())
    offset = (mesh.centres[elements] - point).mean(axis=0) / element_size
    offset = np.where(abs(offset) < _LEAST_SIDE_OFFSET, 0.0, offset)
    return as_point(unit_vectors(offset) if offset.any() else offset)


def displacement_at(mesh: Mesh, reading: Reading, displacements: Floats) -> Floats:
    """ux, uy and uz in mm at a reading's point, interpolated within its element from `displacements` (nodes, 6)."""
    nodes, weights = displacement_weights(mesh, reading)
    return weights @ displacements[nodes, :3]


def displacement_weights(mesh: Mesh, reading: Reading) -> tuple[Ints, Floats]:
    """The nodes (k,) whose displacements give that of a reading's point, and the weight (k,) of each."""
    if reading.member:
        return np.array([reading.node]), np.ones(1)
    first_element = np.array(reading.elements[:1])
    nearest = nearest_on(mesh, first_element, np.array(reading.point))
    return mesh.corners[nearest.elements[0]], corner_weights(mesh, nearest)[0]
