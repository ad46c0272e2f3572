"""A whole bridge's beams and cables put beside any shells, and the loads on them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core import InputError
from ...core.arrays import Floats
from ...geometry import Mesh, Structure
from ...geometry.beams import SHORTEST
from ...geometry.regions import Selection
from ...geometry.skeleton import Mark, Skeleton
from ...geometry.stations import station_on
from ..analyses.dead_load import Tuning, settled
from ..analyses.stations import Stations
from ..constraints.links import end_section, tie_to
from ..constraints.reactions import Holding
from ..constraints.ties import Tie
from ..loads.forces import Loading, Spread, loading_in
from ..loads.tables import Load

SHELLS = "model.shells"
_HELD_BY_ROLE = {"girder": "bearing", "cross girder": "bearing", "tower": "foot", "cable": "anchorage"}


@dataclass(frozen=True, eq=False)
class Bridge:
    intact: Skeleton  # all of beams, with every cable, in its dead-load state
    tuning: Tuning | None
    placed: Skeleton  # what is solved; its points are the mesh's nodes
    mesh: Mesh
    ties: Sequence[Tie]

    @classmethod
    def beside(cls, mesh: Mesh, structure: Structure, marks: Iterable[Mark]) -> "Bridge":
        assert structure.skeleton
        intact, tuning = settled(structure.skeleton.cut_at(marks).divided())
        placed, ties = intact.after(mesh.nodes), []
        for splice in structure.splices:
            node = len(mesh.nodes) + int(abs(placed.points[len(mesh.nodes) :] - splice.point).sum(axis=1).argmin())
            ties.append(
                tie_to(node, end_section(mesh, splice.section), "rigid" if splice.rigid else "distributing", SHELLS)
            )
        return cls(intact, tuning, placed, replace(mesh, nodes=placed.points), ties)

    def holdings(self) -> Iterator[Holding]:
        placed = self.placed
        held_nodes = np.flatnonzero(placed.held)
        for point in held_points(self.intact):
            nodes = held_nodes[[np.linalg.norm(placed.points[held_nodes] - point.at, axis=1).argmin()]]
            yield Holding(
                name=point.name,
                nodes=nodes,
                fixed=placed.fixed[nodes],
                springs=placed.springs[nodes],
                centre=point.at,
                may_lift=point.is_bearing,
            )


@dataclass(frozen=True, eq=False)
class HeldPoint:
    name: str
    at: Floats
    is_bearing: bool


def held_points(skeleton: Skeleton) -> list[HeldPoint]:
    """A bridge's bearings, tower feet and cable anchorages, numbered from 1 along each member."""
    is_cable = skeleton.in_role("cable")
    # Where only cables meet, the rotations are held just so that the equations can be solved.
    on_a_beam = np.isin(np.arange(len(skeleton.points)), skeleton.parts.nodes[~is_cable])
    unnamed = skeleton.held & (on_a_beam | skeleton.fixed[:, :3].any(axis=1))
    points = []
    for role, word in _HELD_BY_ROLE.items():
        for index, line in enumerate(skeleton.lines):
            if line.role != role:
                continue
            on_line = dict.fromkeys(skeleton.parts.nodes[skeleton.parts.line == index].ravel().tolist())
            nodes = [node for node in on_line if unnamed[node]]
            unnamed[nodes] = False
            for number, node in enumerate(nodes, 1):
                points.append(HeldPoint(f"{line.name} {word} {number}", skeleton.points[node], word == "bearing"))
    return points


@dataclass(frozen=True)
class OnMembers:
    """Where a `[[load]]` with `members` acts."""

    lines: Sequence[int]
    marks: Sequence[Mark]

    @classmethod
    def of(cls, load: Load, skeleton: Skeleton) -> "OnMembers":
        lines = skeleton.named(load.members or ("*",), "members")
        marks = [station_on(skeleton, line, load.at, "at") for line in lines] if load.at is not None else []
        for line in (line for line in lines if load.at is not None and skeleton.lines[line].role == "cable"):
            raise InputError(f"'{skeleton.lines[line].name}' is a cable, which takes no point load", "at")
        marks += [(line, end) for line in lines for end in load.between or ()]
        taken = _taken(load, skeleton, lines, overlapping=True) if load.at is None else np.ones(0, bool)
        if load.at is None and not taken.any():
            raise InputError("holds nothing of those members", "between")
        if load.members and load.at is None and (taken & skeleton.parts.absent & ~skeleton.in_role("cable")).any():
            raise InputError(
                "are made of shells there; load those by plates, a line or a patch, and these `between` other stations",
                "members",
            )
        return cls(lines, marks)

    def loadings(self, load: Load, skeleton: Skeleton, mesh: Mesh) -> Iterator[Loading]:
        members = skeleton.members
        if load.at is None:
            chosen = np.flatnonzero(_taken(load, skeleton, self.lines, overlapping=False))
            found = loading_in(
                mesh,
                members,
                load.model_copy(update={"per_length": None}),
                Selection(chosen[:0], members.nodes[chosen], chosen[:0], chosen),
            )
            yield found
            if load.per_length:
                halves = (
                    np.linalg.norm(np.diff(mesh.nodes[members.nodes[chosen]], axis=1), axis=2) / 2 * load.per_length
                )
                offsets = members.by_element([own.offset for own in members.beams], 3)[chosen]
                values = np.hstack([halves, np.cross(offsets, halves)]).repeat(2, axis=0)
                yield Loading(
                    Spread(members.nodes[chosen].ravel(), values, members.sources(mesh)[chosen].repeat(2, axis=0))
                )
            return
        stations = Stations.at(skeleton, self.lines, np.full(len(self.lines), load.at))
        nodes, force = members.nodes[stations.elements, stations.ends.argmax(axis=1)], np.array(load.force or (0, 0, 0))
        values = [np.r_[force, np.cross(own.offset, force) + (load.moment or 0)] for own in stations.profiles]
        yield Loading(Spread(nodes, np.array(values), mesh.nodes[nodes]))


def _taken(load: Load, skeleton: Skeleton, lines: Sequence[int], overlapping: bool) -> np.ndarray:
    """The elements that reach into the load's stretch; or, once there are nodes at its ends, those in it."""
    (low, high), (start, end) = load.between or (-np.inf, np.inf), skeleton.stations.T
    inside = (
        (end > low + SHORTEST) & (start < high - SHORTEST)
        if overlapping
        else ((start + end) / 2 > low) & ((start + end) / 2 < high)
    )
    return inside & np.isin(skeleton.parts.line, lines)
