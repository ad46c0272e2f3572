"""The section forces of a whole bridge's members, at many stations at once."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from ...core.arrays import Floats, Ints, Sparse
from ...geometry import Mesh
from ...geometry.beams import SHORTEST
from ...geometry.roadway import Roadway
from ...geometry.skeleton import Profile, Skeleton
from ..elements.beam import Beams, rigid_motion
from ..loads.forces import Spread


@dataclass(frozen=True, eq=False)
class Stations:
    """Each is one end of an element, or a cable's middle.

    Its forces are global, about the member's line, and act on the face that looks along the member. They are those of
    the strains, so the turning of a dead-load tension is not among them.
    """

    skeleton: Skeleton  # whose points are the mesh's nodes
    elements: Ints
    ends: Floats  # (k, 2): each end's part

    @classmethod
    def at(cls, skeleton: Skeleton, lines: Any, stations: Any, after: Any = False) -> "Stations":
        """Just before each station, or just `after`; where the member stops, on the side that there is."""
        lines, stations, count = np.atleast_1d(lines), np.atleast_1d(stations), len(skeleton.parts.line)
        element = skeleton.holding(lines, stations)
        end = abs(skeleton.stations[element] - stations[:, None]).argmin(axis=1)
        beside, nodes = (element + 2 * end - 1).clip(0, count - 1), skeleton.parts.nodes
        onward = (skeleton.parts.line[beside] == lines) & (nodes[beside, 1 - end] == nodes[element, end])
        is_cable = skeleton.in_role("cable")[element]
        turned = onward & (end == after) & ~is_cable
        element, end = np.where(turned, beside, element), np.where(turned, 1 - end, end)
        return cls(skeleton, element, np.where(is_cable[:, None], 0.5, np.eye(2)[end]))

    @cached_property
    def points(self) -> Floats:
        return np.einsum("ke,kei->ki", self.ends, self.skeleton.points[self._nodes])

    @cached_property
    def profiles(self) -> list[Profile]:
        lines, stations = self.skeleton.parts.line[self.elements], self.skeleton.stations[self.elements]
        inward = np.sum(self.ends * (stations + np.array([0.1, -0.1]) * SHORTEST), axis=1)
        return [self.skeleton.lines[line].profile(at) for line, at in zip(lines.tolist(), inward.tolist(), strict=True)]

    @cached_property
    def axes(self) -> Floats:
        """(k, 3, 3): each element's own."""
        return self._beams.axes[self.elements]

    @cached_property
    def frames(self) -> Floats:
        """(k, 3, 3): the axes that forces are given in. Those of a girder or a cross girder have z upright."""
        along = self.axes[:, 0]
        level = np.stack([along, np.cross((0, 0, 1), along), np.broadcast_to((0, 0, 1), along.shape)], axis=1)
        return np.where(self.skeleton.in_role("girder", "cross girder")[self.elements, None, None], level, self.axes)

    @cached_property
    def functionals(self) -> Sparse:
        """(6k, 6 * nodes)."""
        beams, own = self._beams, self.elements
        rows = beams.deformations[own].mT @ (beams.stiffnesses[own, :, None] * beams.deformations[own])
        rows = np.einsum("ke,keij->kij", self._signs, rows.reshape(-1, 2, 6, 12))
        return beams.functionals(self._nodes, rows, self.skeleton.fixed.size)

    def direct(self, forces: Spread) -> Floats:
        """(k, 6): what the functionals have of the loads that stand on these elements, and so cross no station."""
        mesh, members, found = self._mesh, self.skeleton.members, np.zeros((len(self.elements), 6))
        sources = members.sources(mesh)[self.elements], mesh.nodes[self._nodes].mean(axis=1)
        loads = sparse.csr_array(
            (np.ones(len(forces.nodes)), (forces.nodes, np.arange(len(forces.nodes)))),
            (len(mesh.nodes), len(forces.nodes)),
        )
        for end in (0, 1):
            station, load = loads[self._nodes[:, end]].nonzero()
            own = np.min([abs(forces.sources[load] - at[station]).max(axis=1) for at in sources], axis=0) < 1e-6
            np.add.at(found, station[own], self._signs[station[own], end, None] * forces.values[load[own]])
        return found

    def standing_on(self, roadway: Roadway) -> Floats:
        """(6, elements, corners, 3): the same for one station, under unit forces at the roadway's corners."""
        found = np.zeros((6, *roadway.corners.shape, 3))
        for panel in np.flatnonzero(roadway.members == self.elements[0]):
            points = roadway.corners[panel]
            signs = (roadway.nodes[points, None] == self._nodes[0]) @ self._signs[0]
            found[:, panel] = np.moveaxis(signs[:, None, None] * rigid_motion(roadway.arms[points])[:, :3], 2, 0)
        return found

    def stresses(self, index: Ints, fibres: Any) -> Sparse:
        """(r, 6k): from the forces to the normal stress at some stations, each at a fibre's offset from the line."""
        rows = np.zeros((len(index), 6))
        is_cable, known = self.skeleton.in_role("cable")[self.elements], {}
        for row, own, fibre in zip(rows, index.tolist(), map(tuple, fibres), strict=True):
            profile = self.profiles[own]
            if is_cable[own]:
                row[:3] = self.axes[own, 0] / profile.section.values()[0]
            elif (found := known.get((id(profile), fibre))) is None:
                row[:] = known[id(profile), fibre] = profile.stress(fibre)
            else:
                row[:] = found
        entries = rows.ravel(), (6 * index[:, None] + np.arange(6)).ravel(), 6 * np.arange(len(index) + 1)
        return sparse.csr_array(entries, (len(index), 6 * len(self.elements)))

    @cached_property
    def _mesh(self) -> Mesh:
        return Mesh.bare(self.skeleton.points)

    @cached_property
    def _beams(self) -> Beams:
        return beams_of(self.skeleton)

    @property
    def _nodes(self) -> Ints:
        return self.skeleton.parts.nodes[self.elements]

    @property
    def _signs(self) -> Floats:
        return self.ends * [-1, 1]


_BEAMS: WeakKeyDictionary[Skeleton, Beams] = WeakKeyDictionary()


def beams_of(skeleton: Skeleton) -> Beams:
    if skeleton not in _BEAMS:
        _BEAMS[skeleton] = Beams.of(Mesh.bare(skeleton.points), skeleton.members)
    return _BEAMS[skeleton]
