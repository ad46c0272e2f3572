"""Loads on the members of a whole bridge: where they act, and their nodal forces."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core import InputError
from ...core.arrays import Floats, Ints
from ...geometry import Mesh
from ...geometry.beams import SHORTEST_STRETCH, Members
from ...geometry.regions import Selection
from ...geometry.skeleton import Mark, Skeleton
from ...geometry.stations import station_on
from ..analyses.stations import Stations
from ..loads.forces import loading_in
from ..loads.loading import Loading, Spread
from ..loads.tables import Load

_WHOLE_LENGTH = (-np.inf, np.inf)


@dataclass(frozen=True)
class OnMembers:
    """Where a `[[load]]` acts on members.

    Attributes:
        lines: The indices of the loaded members in `skeleton.lines`.
        marks: The stations at which they need a node: under a point load, or at the ends of a loaded stretch.
    """

    lines: Sequence[int]
    marks: Sequence[Mark]

    @classmethod
    def of(cls, load: Load, skeleton: Skeleton) -> "OnMembers":
        """Find a load's members, and refuse a load that they cannot take. A load that names none acts on all."""
        lines = skeleton.lines_named(load.members or ("*",), "members")
        if load.at is not None:
            marks = [station_on(skeleton, line, load.at, "at") for line in lines]
            _refuse_cables(skeleton, lines)
        else:
            marks = [(line, station) for line in lines for station in load.between or ()]
            _refuse_stretch_without_beams(load, skeleton, lines)
        return cls(lines, marks)

    def loadings(self, load: Load, skeleton: Skeleton, mesh: Mesh) -> list[Loading]:
        """The loadings that add up to the load. The `skeleton` is divided, and has a node at each of the marks."""
        if load.at is not None:
            return [self._point_loading(load, skeleton, mesh)]
        members = skeleton.members
        elements = self._loaded_elements(load, skeleton)
        nothing = np.empty(0, int)
        selection = Selection(elements=nothing, edges=members.nodes[elements], nodes=nothing, members=elements)
        # A load per length is left out here, because it acts at the members' centroids and not on their nodes.
        other_actions = load.model_copy(update={"per_length": None})
        loadings = [loading_in(mesh, members, other_actions, selection)]
        if load.per_length:
            loadings.append(_line_loading(mesh, members, elements, np.array(load.per_length)))
        return loadings

    def _loaded_elements(self, load: Load, skeleton: Skeleton) -> Ints:
        low, high = load.between or _WHOLE_LENGTH
        starts, ends = skeleton.stations.T
        middles = (starts + ends) / 2
        is_in_stretch = (middles > low) & (middles < high)
        return np.flatnonzero(is_in_stretch & np.isin(skeleton.elements.line, self.lines))

    def _point_loading(self, load: Load, skeleton: Skeleton, mesh: Mesh) -> Loading:
        """Each member takes the whole force and moment, at its centroid."""
        stations = Stations.at(skeleton, self.lines, np.full(len(self.lines), load.at))
        loaded_ends = stations.end_weights.argmax(axis=1)
        nodes = skeleton.members.nodes[stations.elements, loaded_ends]
        force = np.array(load.force or (0, 0, 0))
        nodal_loads = []
        for profile in stations.profiles:
            moment = np.cross(profile.offset, force) + (load.moment or 0)
            nodal_loads.append(np.r_[force, moment])
        return Loading(Spread(nodes, np.array(nodal_loads), mesh.nodes[nodes]))


def _line_loading(mesh: Mesh, members: Members, elements: Ints, per_length: Floats) -> Loading:
    """A force (3,) in N/mm along the centroids of some beam elements. Each end of an element takes half."""
    nodes = members.nodes[elements]
    lengths = np.linalg.norm(np.diff(mesh.nodes[nodes], axis=1), axis=2)
    end_forces = lengths / 2 * per_length
    offsets = members.by_element([beam.offset for beam in members.beams], 3)[elements]
    end_loads = np.hstack([end_forces, np.cross(offsets, end_forces)])
    sources = members.load_sources(mesh)[elements]
    return Loading(Spread(nodes.ravel(), end_loads.repeat(2, axis=0), sources.repeat(2, axis=0)))


def _refuse_cables(skeleton: Skeleton, lines: Sequence[int]) -> None:
    for line in lines:
        member = skeleton.lines[line]
        if member.role == "cable":
            raise InputError(f"'{member.name}' is a cable, which takes no point load", "at")


def _refuse_stretch_without_beams(load: Load, skeleton: Skeleton, lines: Sequence[int]) -> None:
    """The members have no nodes at the ends of the stretch yet, so every element that reaches into it counts."""
    low, high = load.between or _WHOLE_LENGTH
    starts, ends = skeleton.stations.T
    reaches_into_stretch = (ends > low + SHORTEST_STRETCH) & (starts < high - SHORTEST_STRETCH)
    is_loaded = reaches_into_stretch & np.isin(skeleton.elements.line, lines)
    if not is_loaded.any():
        raise InputError("covers no part of the members that are named; check the two stations", "between")
    is_made_of_shells = skeleton.elements.absent & ~skeleton.in_role("cable")
    if load.members and (is_loaded & is_made_of_shells).any():
        raise InputError(
            "are made of shells there; load the shells by `plates`, a `line` or a `patch`, and use `between` to "
            "limit this load to the beams",
            "members",
        )
