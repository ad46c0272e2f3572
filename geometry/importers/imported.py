"""A user's own shell mesh, checked and made ready to solve."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ...core import InputError
from ...core.arrays import Bools, Floats, Ints, spell, unit
from ...core.errors import within
from ..meshing.cells import vector_areas
from ..meshing.locate import candidates, locate, nearest_on
from ..meshing.mesh import Mesh, Part
from ..meshing.top_face import reversed_elements
from ..plates.lines import distances_to
from ..plates.outline import TOLERANCE
from ..plates.points import merge_points


def shell_mesh(points: Floats, corners: Ints, part: Ints, parts: tuple[Part, ...]) -> tuple[Mesh, list[str]]:
    """With coincident nodes merged and normals turned to the top face; and warnings. Refuses what cannot be solved."""
    used, corners = np.unique(corners, return_inverse=True)
    nodes, index = merge_points(points[used])
    corners = index[corners].reshape(-1, 4)
    # A quadrilateral that names one node twice is a triangle: turn it so that the pair comes last.
    doubled = corners == np.roll(corners, -1, axis=1)
    corners = np.take_along_axis(
        corners, (np.where(doubled.any(axis=1), doubled.argmax(axis=1) - 2, 0)[:, None] + np.arange(4)) % 4, axis=1
    )
    areas = vector_areas(nodes[corners])
    if (flat := np.linalg.norm(areas, axis=1) < TOLERANCE**2).any():
        raise InputError(
            f"the element at {spell(nodes[corners[flat][0]].mean(axis=0))} has no area; is model.unit right?", "file"
        )
    mesh = Mesh(nodes, corners, part, parts)
    if (folded := np.nanmax(mesh.angles, axis=1) >= 179.9).any():
        raise InputError(f"the element at {spell(mesh.centres[folded][0])} is not convex", "file")
    _, first, counts = np.unique(np.sort(corners, axis=1), axis=0, return_index=True, return_counts=True)
    if (counts > 1).any():
        raise InputError(f"the element at {spell(mesh.centres[first[counts > 1][0]])} is there twice", "file")
    _refuse_cracks(mesh)
    with within("groups"):
        is_reversed = reversed_elements(mesh)
    reversed_corners = np.where(mesh.is_quad[:, None], corners[:, ::-1], corners[:, [1, 0, 2, 2]])
    mesh = replace(mesh, corners=np.where(is_reversed[:, None], reversed_corners, corners))
    merged = len(used) - len(nodes)
    return mesh, [f"{merged} nodes of the mesh lay on others and were merged with them"] if merged else []


def _refuse_cracks(mesh: Mesh) -> None:
    """A free edge that runs along or inside another element is a weld whose nodes do not match."""
    free = mesh.edges.count == 1
    if not free.any():
        return
    ends, owner = mesh.nodes[mesh.edges.nodes[free]], mesh.edges.elements[free].indices
    edge, other = candidates(mesh, np.arange(mesh.element_count), ends.mean(axis=1))
    edge, other = edge[other != owner[edge]], other[other != owner[edge]]
    # Beside a short edge the next element is near in any case.
    reach = np.minimum(
        mesh.thickness[other] / 2 + TOLERANCE, np.linalg.norm(ends[edge, 1] - ends[edge, 0], axis=1) / 10
    )
    # So is the element across a sharp joint, unless the two lie on each other.
    shared = (mesh.corners[owner[edge], :, None] == mesh.corners[other, None, :]).any(axis=1)
    shared &= mesh.is_corner[other]
    reach[shared.sum(axis=1) > 1] = TOLERANCE
    if (cracked := nearest_on(mesh, other, ends[edge].mean(axis=1)).gaps <= reach).any():
        raise InputError(
            f"the mesh does not conform at {spell(ends[edge[cracked][0]].mean(axis=0))}: a free edge of "
            f"{mesh.names(owner[edge[cracked][:1]])} lies on {mesh.names(other[cracked][:1])} without sharing "
            "its nodes",
            "file",
        )


@dataclass(frozen=True, eq=False)
class Group:
    """One part of an imported mesh, standing in for a plate."""

    mesh: Mesh
    index: int

    @property
    def name(self) -> str:
        return self.mesh.parts[self.index].name

    @property
    def thickness(self) -> float:
        return self.mesh.parts[self.index].thickness

    @cached_property
    def _elements(self) -> Ints:
        return np.flatnonzero(self.mesh.part == self.index)

    @cached_property
    def bounds(self) -> Floats:
        points = self.mesh.nodes[self.mesh.corners[self._elements]]
        return np.array([points.min(axis=(0, 1)), points.max(axis=(0, 1))])

    @cached_property
    def plan(self) -> Any:
        return shapely.union_all(shapely.polygons(self.mesh.nodes[self.mesh.corners[self._elements], :2]))

    @property
    def tilt(self) -> float:
        return float(np.degrees(np.arccos(min(abs(self.mesh.normals[self._elements, 2]).min(), 1.0))))

    def level(self, x: float, y: float) -> float:
        centres = self.mesh.centres[self._elements]
        return float(centres[np.hypot(centres[:, 0] - x, centres[:, 1] - y).argmin(), 2])

    def distance(self, points: Any) -> Floats:
        return locate(self.mesh, self._elements, np.reshape(points, (-1, 3))).gaps.reshape(np.shape(points)[:-1])

    def nearest(self, point: Any) -> Floats:
        return locate(self.mesh, self._elements, np.reshape(point, (1, 3))).nearest[0]

    def normal(self, point: Any) -> Floats:
        """The mean of the elements that touch there. At a fold, of those that face most nearly up, else +y."""
        points = np.reshape(point, (1, 3))
        near = np.unique(candidates(self.mesh, self._elements, points)[1])
        gaps = nearest_on(self.mesh, near, points).gaps
        normals = self.mesh.normals[near[gaps <= gaps.min() + TOLERANCE]]
        highest = normals[np.lexsort(normals.round(6).T)[-1]]
        return unit(normals[normals @ highest > np.cos(np.radians(45))].sum(axis=0))

    def is_on_edge(self, point: Any) -> bool:
        return bool((distances_to(self.edges(self._uses == 1), self.nearest(point)) <= TOLERANCE).any())

    def welds(self, other: Any) -> Floats:
        return self.edges((self._uses > 0) & (other._uses > 0))

    def _free_edges(self, others: Sequence[Any]) -> Floats:
        return self.edges((self._uses > 0) & (self.mesh.edges.count == 1))

    @cached_property
    def _uses(self) -> Floats:
        """How many of this group's elements have each edge of the mesh."""
        return self.mesh.edges.elements @ (self.mesh.part == self.index)

    def edges(self, chosen: Bools) -> Floats:
        return self.mesh.nodes[self.mesh.edges.nodes[chosen]]
