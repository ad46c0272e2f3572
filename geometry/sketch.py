"""Builds a whole bridge's skeleton, member by member."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from ..core import InputError
from ..core.arrays import Floats
from .plates.points import merge_points
from .profiles import Profile
from .skeleton import Line, Skeleton, SkeletonElements

# A stay is tuned to a given force, or so that the deck keeps its level where the stay holds it.
Tuned: TypeAlias = Literal["force", "level"]
# Of N, Vy, Vz, Mx, My and Mz, a cable carries only N.
_CABLE_RELEASES = (False, True, True, True, True, True)


class _HeldPoint(NamedTuple):
    point: Any
    fixed: Any
    springs: Any


class Sketch:
    """Gathers the lines and supports of a bridge, and makes a skeleton. Lines are joined where points coincide."""

    def __init__(self) -> None:
        self._lines: list[Line] = []
        self._parts_by_line: list[SkeletonElements] = []
        self._points_by_line: list[Floats] = []
        self._point_count = 0
        self._profiles: list[Profile] = []
        self._profile_index_by_id: dict[int, int] = {}
        self._held_points: list[_HeldPoint] = []

    def add(
        self, line: Line, points: Any, tension: Any = 0.0, released: Any = False, tuned: Tuned | None = None
    ) -> None:
        """Add a member as a chain of k elements.

        Args:
            line: The member.
            points: (k + 1, 3), from either end of it to the other.
            tension: The tension that is locked in: one for all elements, or one (k,) for each.
            released: (k, 6) in the order of rising stations, true for each section force that an element's middle
                does not carry. A cable carries only N, whatever is given here.
            tuned: What the tension of a stay is tuned for. With None, it is not tuned.
        """
        if any(earlier.name == line.name for earlier in self._lines):
            raise InputError(f"two members would have the name '{line.name}'; rename one of them")
        points = np.asarray(points, dtype=float)
        element_count = len(points) - 1
        tensions = np.broadcast_to(tension, element_count)
        is_rising = points[0, line.axis] < points[-1, line.axis]
        if not is_rising:
            points = points[::-1]
            tensions = tensions[::-1]

        stations = points[:, line.axis]
        middle_stations = (stations[1:] + stations[:-1]) / 2
        profiles = [line.profile(station) for station in middle_stations.tolist()]
        axial_stiffnesses = np.array(
            [profile.material.youngs_modulus * profile.section.values().area for profile in profiles]
        )
        start_nodes = self._point_count + np.arange(element_count)
        parts = SkeletonElements(
            nodes=np.column_stack([start_nodes, start_nodes + 1]),
            profile=np.array([self._profile_index(profile) for profile in profiles]),
            line=np.full(element_count, len(self._lines)),
            released=np.broadcast_to(_CABLE_RELEASES if line.role == "cable" else released, (element_count, 6)),
            tension=tensions,
            strain=-tensions / axial_stiffnesses,
            target=tensions if tuned else np.full(element_count, np.nan),
            levelled=np.full(element_count, tuned == "level"),
            absent=np.zeros(element_count, bool),
        )
        self._lines.append(line)
        self._parts_by_line.append(parts)
        self._points_by_line.append(points)
        self._point_count += len(points)

    def _profile_index(self, profile: Profile) -> int:
        """The index of a profile in the list of all, to which it is added when it first comes."""
        if id(profile) not in self._profile_index_by_id:
            self._profile_index_by_id[id(profile)] = len(self._profiles)
            self._profiles.append(profile)
        return self._profile_index_by_id[id(profile)]

    def hold(self, point: Any, fixed: Any = True, springs: Any = 0.0) -> None:
        """Add a support at a point (3,). `fixed` and `springs` are (6,), or one value for all six directions."""
        self._held_points.append(_HeldPoint(point, fixed, springs))

    def skeleton(self, element_length: float, facts: Mapping[str, Any] | None = None) -> Skeleton:
        """The skeleton of all that was added.

        Args:
            element_length: The greatest length of the girders' elements, once they are divided.
            facts: What the model knows about the bridge. It goes into results.json.
        """
        support_points = np.reshape([held.point for held in self._held_points], (-1, 3))
        points, node_of_point = merge_points(np.concatenate([*self._points_by_line, support_points]))
        parts = SkeletonElements.joined(self._parts_by_line)
        parts = replace(parts, nodes=node_of_point[parts.nodes])

        fixed = np.zeros((len(points), 6), bool)
        springs = np.zeros((len(points), 6))
        support_nodes = node_of_point[self._point_count :]
        for node, held in zip(support_nodes, self._held_points, strict=True):
            fixed[node] |= held.fixed
            springs[node] += held.springs
        # Where only cables meet, nothing resists a node's rotations, so they are fixed.
        is_cable = (parts.released == _CABLE_RELEASES).all(axis=1)
        nodes_without_beams = np.setdiff1d(np.arange(len(points)), parts.nodes[~is_cable])
        fixed[nodes_without_beams, 3:] = True

        return Skeleton(
            points=points,
            fixed=fixed,
            springs=np.where(fixed, 0.0, springs),
            elements=parts,
            profiles=tuple(self._profiles),
            lines=tuple(self._lines),
            element_length=element_length,
            facts=facts or {},
        )
