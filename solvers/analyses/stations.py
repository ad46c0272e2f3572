"""The section forces of a whole bridge's members, at many stations at once."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from ...core.arrays import Floats, Ints, Sparse
from ...geometry import Mesh
from ...geometry.beams import SHORTEST_STRETCH
from ...geometry.profiles import Profile
from ...geometry.roadway import Roadway
from ...geometry.skeleton import Skeleton
from ..elements.beam import Beams, rigid_motion
from ..loads.loading import Spread

# mm. A load stands on an element if the point that it comes from is this close to one of the element's.
_SAME_POINT = 1e-6
# mm. A profile is looked up this far inside each end of an element, since it may change at the node itself.
_INTO_ELEMENT = np.array([0.1, -0.1]) * SHORTEST_STRETCH
_UPWARDS = (0, 0, 1)
# An entry lasts as long as its skeleton does.
_BEAMS_BY_SKELETON: WeakKeyDictionary[Skeleton, Beams] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Stations:
    """k stations on a bridge's members. Each is one end of a beam element, or the middle of a cable's element.

    A station's six forces are in global axes, in N and N mm. They are taken about the member's line, and act on the
    face that looks along the member. They come from the strains, so they leave out what a dead-load tension adds when
    its element rotates.
    """

    skeleton: Skeleton  # its points are the nodes of the mesh
    elements: Ints  # (k,)
    end_weights: Floats  # (k, 2), the weight of each end of the element: (1, 0), (0, 1), or (0.5, 0.5) for its middle

    @classmethod
    def at(cls, skeleton: Skeleton, lines: Any, stations: Any, after: Any = False) -> "Stations":
        """The ends of elements that are nearest to some stations.

        Args:
            skeleton: The bridge.
            lines: The index of each station's member, (k,).
            stations: The distance along that member, (k,) in mm.
            after: Whether the element just after the node is wanted, and not the one just before it. It is one value,
                or one for each station. At the end of a member, its last element is taken either way.
        """
        lines = np.atleast_1d(lines)
        stations = np.atleast_1d(stations)
        all_elements = skeleton.elements
        element = skeleton.elements_at(lines, stations)
        # 0 is an element's start, and 1 its end.
        end = abs(skeleton.stations[element] - stations[:, None]).argmin(axis=1)

        # The neighbour is the element on the other side of that node.
        neighbour = np.where(end == 1, element + 1, element - 1).clip(0, len(all_elements.line) - 1)
        neighbours_end = 1 - end
        shares_node = all_elements.nodes[neighbour, neighbours_end] == all_elements.nodes[element, end]
        has_neighbour = (all_elements.line[neighbour] == lines) & shares_node
        # An element lies before the node at its end, and after the node at its start.
        is_on_wrong_side = np.where(after, end == 1, end == 0)
        is_cable = skeleton.in_role("cable")[element]
        takes_neighbour = is_on_wrong_side & has_neighbour & ~is_cable

        element = np.where(takes_neighbour, neighbour, element)
        end = np.where(takes_neighbour, neighbours_end, end)
        end_weights = np.where(is_cable[:, None], 0.5, np.eye(2)[end])
        return cls(skeleton, element, end_weights)

    @cached_property
    def points(self) -> Floats:
        """The point of each station on its member's line, (k, 3)."""
        return np.einsum("ke,kei->ki", self.end_weights, self.skeleton.points[self._nodes])

    @cached_property
    def profiles(self) -> list[Profile]:
        """The cross-section at each station."""
        skeleton = self.skeleton
        lines = skeleton.elements.line[self.elements].tolist()
        just_inside_ends = skeleton.stations[self.elements] + _INTO_ELEMENT
        stations = np.sum(self.end_weights * just_inside_ends, axis=1).tolist()
        return [skeleton.lines[line].profile(station) for line, station in zip(lines, stations, strict=True)]

    @cached_property
    def axes(self) -> Floats:
        """The axes of each station's element, as the rows of (k, 3, 3)."""
        return self._beams.axes[self.elements]

    @cached_property
    def frames(self) -> Floats:
        """The axes (k, 3, 3) that forces are reported in. Those of a girder or a cross girder have z upright."""
        x_axes = self.axes[:, 0]
        y_axes = np.cross(_UPWARDS, x_axes)
        z_axes = np.broadcast_to(_UPWARDS, x_axes.shape)
        upright_axes = np.stack([x_axes, y_axes, z_axes], axis=1)
        is_girder = self.skeleton.in_role("girder", "cross girder")[self.elements]
        return np.where(is_girder[:, None, None], upright_axes, self.axes)

    @cached_property
    def functionals(self) -> Sparse:
        """The rows (6k, 6 * nodes) whose products with the displacements are the six forces at each station."""
        deformations = self._beams.deformations[self.elements]
        stiffnesses = self._beams.stiffnesses[self.elements, :, None]
        stiffness_matrices = deformations.mT @ (stiffnesses * deformations)
        rows_by_end = stiffness_matrices.reshape(-1, 2, 6, 12)
        rows = np.einsum("ke,keij->kij", self._signed_weights, rows_by_end)
        return Beams.functionals(self._nodes, rows, self.skeleton.fixed.size)

    def direct_loads(self, forces: Spread) -> Floats:
        """The forces (k, 6) that the functionals take from the loads which stand on the stations' own elements.

        These loads do not cross the stations, so they must be subtracted.

        Args:
            forces: The nodal loads of one case, each with the point that it comes from.
        """
        mesh = self._mesh
        # An element's own loads come from a point a little off its middle, and loads along its edge from its middle.
        element_sources = self.skeleton.members.load_sources(mesh)[self.elements]
        middles = mesh.nodes[self._nodes].mean(axis=1)
        load_count = len(forces.nodes)
        node_has_load = sparse.csr_array(
            (np.ones(load_count), (forces.nodes, np.arange(load_count))), shape=(len(mesh.nodes), load_count)
        )

        direct_forces = np.zeros((len(self.elements), 6))
        for end in (0, 1):
            # These list each pair of a station and a load on the node at this end of the station's element.
            station, load = node_has_load[self._nodes[:, end]].nonzero()
            sources = forces.sources[load]
            is_from_element = abs(sources - element_sources[station]).max(axis=1) < _SAME_POINT
            is_from_middle = abs(sources - middles[station]).max(axis=1) < _SAME_POINT
            stands_on_element = is_from_element | is_from_middle
            station = station[stands_on_element]
            load = load[stands_on_element]
            np.add.at(direct_forces, station, self._signed_weights[station, end, None] * forces.values[load])
        return direct_forces

    def standing_on(self, roadway: Roadway) -> Floats:
        """What `direct` gives at the first station, for a unit force along each axis at each corner of a roadway.

        The shape is (6, the roadway's elements, corners, 3). It is zero except on the panels that the station's element
        carries.
        """
        direct_forces = np.zeros((6, *roadway.corners.shape, 3))
        for panel in np.flatnonzero(roadway.members == self.elements[0]):
            corners = roadway.corners[panel]
            is_carried_by_end = roadway.nodes[corners, None] == self._nodes[0]
            weights = is_carried_by_end @ self._signed_weights[0]
            # A force at the end of a rigid arm gives its node a force and a moment, (corners, 3, 6).
            nodal_loads = rigid_motion(roadway.arms[corners])[:, :3]
            direct_forces[:, panel] = np.moveaxis(weights[:, None, None] * nodal_loads, 2, 0)
        return direct_forces

    def stresses(self, index: Ints, fibres: Any) -> Sparse:
        """The matrix (r, 6k) from the forces at all stations to the normal stress in MPa at r fibres.

        Args:
            index: Which of the stations each fibre is at, (r,).
            fibres: Each fibre's offset from its member's line, (r, 3) in mm. A cable has the same stress at all.
        """
        is_cable = self.skeleton.in_role("cable")[self.elements]
        rows = np.zeros((len(index), 6))
        # Many stations have the same profile and the same fibres, so each such row is worked out once.
        row_by_profile_and_fibre = {}
        for row, station, fibre in zip(rows, index.tolist(), fibres, strict=True):
            profile = self.profiles[station]
            if is_cable[station]:
                row[:3] = self.axes[station, 0] / profile.section.values().area
                continue
            key = (id(profile), tuple(fibre))
            if key not in row_by_profile_and_fibre:
                row_by_profile_and_fibre[key] = profile.stress(fibre)
            row[:] = row_by_profile_and_fibre[key]

        columns = 6 * index[:, None] + np.arange(6)
        row_starts = 6 * np.arange(len(index) + 1)
        return sparse.csr_array((rows.ravel(), columns.ravel(), row_starts), shape=(len(index), 6 * len(self.elements)))

    @cached_property
    def _mesh(self) -> Mesh:
        return Mesh.bare(self.skeleton.points)

    @cached_property
    def _beams(self) -> Beams:
        return beams_of(self.skeleton)

    @property
    def _nodes(self) -> Ints:
        """The two nodes of each station's element, (k, 2)."""
        return self.skeleton.elements.nodes[self.elements]

    @property
    def _signed_weights(self) -> Floats:
        """The section force is the nodal force at an element's end, but minus the nodal force at its start."""
        return self.end_weights * [-1, 1]


def beams_of(skeleton: Skeleton) -> Beams:
    """All beam elements of a skeleton. They are worked out once, and then shared."""
    if skeleton not in _BEAMS_BY_SKELETON:
        _BEAMS_BY_SKELETON[skeleton] = Beams.of(Mesh.bare(skeleton.points), skeleton.members)
    return _BEAMS_BY_SKELETON[skeleton]
