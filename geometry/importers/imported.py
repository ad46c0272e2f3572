"""A user's own shell mesh, checked and made ready to solve. Lengths are in mm."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ...core import InputError
from ...core.arrays import Bools, Floats, Ints, point_as_text, unit_vectors
from ...core.errors import within
from ..meshing.cells import vector_areas
from ..meshing.locate import candidates, locate, nearest_on
from ..meshing.mesh import Mesh, Part
from ..meshing.top_face import reversed_elements
from ..plates.lines import distances_to, segment_lengths
from ..plates.outline import TOLERANCE
from ..plates.points import merge_points

# Degrees. An element with a corner of this angle or more is not convex.
_STRAIGHT_CORNER = 179.9
# Degrees. The elements at a point are on the same side of any fold if their normals differ by less than this.
_FOLD = 45


def shell_mesh(points: Floats, corners: Ints, part: Ints, parts: tuple[Part, ...]) -> tuple[Mesh, list[str]]:
    """Make a mesh from a file's cells. Nodes that coincide are merged, and the normals are turned to the top face.

    Args:
        points: (n, 3), the coordinates of the file's nodes.
        corners: (m, 4), each element's nodes as indices into `points`. A triangle names one node twice in a row.
        part: (m,), each element's index into `parts`.
        parts: The name, thickness and material of each group of elements.

    Returns:
        The mesh, and any warnings about it.

    Raises:
        InputError: If the mesh cannot be solved.
    """
    used_points, index_among_used = np.unique(corners, return_inverse=True)
    nodes, node_of_used_point = merge_points(points[used_points])
    corners = _with_repeated_corner_last(node_of_used_point[index_among_used].reshape(-1, 4))
    _refuse_elements_without_area(nodes, corners)
    mesh = Mesh(nodes, corners, part, parts)
    _refuse_concave_elements(mesh)
    _refuse_repeated_elements(mesh)
    _refuse_cracks(mesh)

    warnings = []
    merged_count = len(used_points) - len(nodes)
    if merged_count:
        warnings.append(
            f"{merged_count} nodes of the mesh lay at the same points as other nodes, and were merged with them"
        )
    return _with_normals_on_top(mesh), warnings


def _with_repeated_corner_last(corners: Ints) -> Ints:
    """The corners (m, 4), with each triangle turned so that the node which it names twice is its last two corners."""
    equals_next = corners == np.roll(corners, -1, axis=1)
    first_corner = np.where(equals_next.any(axis=1), equals_next.argmax(axis=1) - 2, 0)
    order = (first_corner[:, None] + np.arange(4)) % 4
    return np.take_along_axis(corners, order, axis=1)


def _with_normals_on_top(mesh: Mesh) -> Mesh:
    """The mesh with the corners of every element running anticlockwise seen from the top face."""
    with within("groups"):
        is_reversed = reversed_elements(mesh)
    reversed_quads = mesh.corners[:, ::-1]
    reversed_triangles = mesh.corners[:, [1, 0, 2, 2]]
    reversed_corners = np.where(mesh.is_quad[:, None], reversed_quads, reversed_triangles)
    return replace(mesh, corners=np.where(is_reversed[:, None], reversed_corners, mesh.corners))


def _refuse_elements_without_area(nodes: Floats, corners: Ints) -> None:
    has_no_area = np.linalg.norm(vector_areas(nodes[corners]), axis=1) < TOLERANCE**2
    if has_no_area.any():
        centre = nodes[corners[has_no_area][0]].mean(axis=0)
        raise InputError(f"the element at {point_as_text(centre)} has no area; is model.unit right?", "file")


def _refuse_concave_elements(mesh: Mesh) -> None:
    is_concave = np.nanmax(mesh.angles, axis=1) >= _STRAIGHT_CORNER
    if is_concave.any():
        raise InputError(
            f"the element at {point_as_text(mesh.centres[is_concave][0])} is not convex; correct it in the program "
            "that made the mesh",
            "file",
        )


def _refuse_repeated_elements(mesh: Mesh) -> None:
    sorted_corners = np.sort(mesh.corners, axis=1)
    _, first_elements, counts = np.unique(sorted_corners, axis=0, return_index=True, return_counts=True)
    repeated_elements = first_elements[counts > 1]
    if len(repeated_elements):
        raise InputError(
            f"the element at {point_as_text(mesh.centres[repeated_elements[0]])} is there twice; remove one of the two",
            "file",
        )


def _refuse_cracks(mesh: Mesh) -> None:
    """Refuse a free edge that runs along or inside another element. That is a weld whose nodes do not match."""
    is_free = mesh.edges.count == 1
    if not is_free.any():
        return
    free_edges = mesh.nodes[mesh.edges.nodes[is_free]]
    middles = free_edges.mean(axis=1)
    element_of_edge = mesh.edges.elements[is_free].indices

    # From here on, the arrays have an entry for each pair of a free edge and another element near it.
    edges, others = candidates(mesh, np.arange(mesh.element_count), middles)
    is_another_element = others != element_of_edge[edges]
    edges = edges[is_another_element]
    others = others[is_another_element]
    elements = element_of_edge[edges]

    # An edge should not lie within the other element's thickness. But beside a short edge, the next element is near
    # in any case. So is an element across a sharp joint, which counts only if the two lie on each other.
    reach = np.minimum(mesh.thickness[others] / 2 + TOLERANCE, segment_lengths(free_edges[edges]) / 10)
    is_shared_corner = (mesh.corners[elements, :, None] == mesh.corners[others, None, :]).any(axis=1)
    shared_corner_counts = (is_shared_corner & mesh.is_corner[others]).sum(axis=1)
    reach[shared_corner_counts > 1] = TOLERANCE

    is_crack = nearest_on(mesh, others, middles[edges]).gaps <= reach
    if is_crack.any():
        raise InputError(
            f"the mesh does not conform at {point_as_text(middles[edges[is_crack][0]])}: a free edge of "
            f"{mesh.names(elements[is_crack][:1])} lies on {mesh.names(others[is_crack][:1])} without sharing its "
            "nodes; make the two share their nodes in the program that made the mesh",
            "file",
        )


@dataclass(frozen=True, eq=False)
class Group:
    """One part of an imported mesh. It stands in for a plate, wherever probes and wheels need one."""

    mesh: Mesh
    index: int  # among the mesh's parts

    @property
    def name(self) -> str:
        return self.mesh.parts[self.index].name

    @property
    def thickness(self) -> float:
        return self.mesh.parts[self.index].thickness

    @cached_property
    def bounds(self) -> Floats:
        """The lowest and the highest corner (2, 3) of the box round the group."""
        points = self.mesh.nodes[self.mesh.corners[self._elements]]
        return np.array([points.min(axis=(0, 1)), points.max(axis=(0, 1))])

    @cached_property
    def plan(self) -> Any:
        """The group seen from above, as a shapely shape in x and y."""
        outlines = self.mesh.nodes[self.mesh.corners[self._elements], :2]
        return shapely.union_all(shapely.polygons(outlines))

    @property
    def tilt(self) -> float:
        """The largest angle between one of its elements and a level plane, in degrees."""
        cosine = min(abs(self.mesh.normals[self._elements, 2]).min(), 1.0)
        return float(np.degrees(np.arccos(cosine)))

    def level(self, x: float, y: float) -> float:
        """The z of the element centre that is nearest to a point in plan."""
        centres = self.mesh.centres[self._elements]
        distances_in_plan = np.hypot(centres[:, 0] - x, centres[:, 1] - y)
        return float(centres[distances_in_plan.argmin(), 2])

    def distance(self, points: Any) -> Floats:
        """The distances (...) from points (..., 3) to the nearest of the group's elements."""
        located = locate(self.mesh, self._elements, np.reshape(points, (-1, 3)))
        return located.gaps.reshape(np.shape(points)[:-1])

    def nearest(self, point: Any) -> Floats:
        """The point (3,) of the group's elements that is nearest to `point`."""
        return locate(self.mesh, self._elements, np.reshape(point, (1, 3))).nearest[0]

    def normal(self, point: Any) -> Floats:
        """The unit normal (3,) of the top face at a point: the mean of the elements that touch there.

        At a fold, only the elements on one side count: those that face most nearly up, or else most nearly +y.
        """
        points = np.reshape(point, (1, 3))
        _, near_elements = candidates(self.mesh, self._elements, points)
        near_elements = np.unique(near_elements)
        gaps = nearest_on(self.mesh, near_elements, points).gaps
        normals = self.mesh.normals[near_elements[gaps <= gaps.min() + TOLERANCE]]
        order_by_z_y_x = np.lexsort(normals.round(6).T)
        highest_normal = normals[order_by_z_y_x[-1]]
        is_on_same_side = normals @ highest_normal > np.cos(np.radians(_FOLD))
        return unit_vectors(normals[is_on_same_side].sum(axis=0))

    def is_on_edge(self, point: Any) -> bool:
        """Whether the group's nearest point to `point` lies on its boundary."""
        boundary = self._segments(self._element_count_by_edge == 1)
        return bool((distances_to(boundary, self.nearest(point)) <= TOLERANCE).any())

    def welds(self, other: Any) -> Floats:
        """The element edges (n, 2, 3) that this group shares with another group of the same mesh."""
        return self._segments((self._element_count_by_edge > 0) & (other._element_count_by_edge > 0))

    def free_edges(self, others: Sequence[Any]) -> Floats:
        """The group's element edges (n, 2, 3) that no second element has. The mesh tells this without `others`."""
        return self._segments((self._element_count_by_edge > 0) & (self.mesh.edges.count == 1))

    @cached_property
    def _elements(self) -> Ints:
        return np.flatnonzero(self.mesh.part == self.index)

    @cached_property
    def _element_count_by_edge(self) -> Floats:
        """For each edge of the mesh, how many of this group's elements have it."""
        return self.mesh.edges.elements @ (self.mesh.part == self.index)

    def _segments(self, is_edge_chosen: Bools) -> Floats:
        """The ends (n, 2, 3) of some edges of the mesh."""
        return self.mesh.nodes[self.mesh.edges.nodes[is_edge_chosen]]
