"""A whole bridge as named lines of beams and cables. Lengths are in mm, and forces in N."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from ..core import InputError
from ..core.arrays import Bools, Floats, Ints, joined_ranges
from .beams import SHORTEST_STRETCH, Members
from .profiles import Profile, decks_of
from .regions import plates_named

Role: TypeAlias = Literal["girder", "cross girder", "tower", "cable"]
ROLES: tuple[Role, ...] = get_args(Role)
# The index of a line, and a station on that line.
Mark: TypeAlias = tuple[int, float]
# The load case that a bridge is linearised about.
DEAD = "dead"
# mm. This is more than any bridge is long. It lets one number sort elements by their line, and then by their station.
_LINE_SPACING = 1e8


@dataclass(frozen=True, eq=False)
class Line:
    """A named member.

    Attributes:
        name: Its name in the study and in the results.
        role: What kind of member it is.
        axis: 0 for x, 1 for y, or 2 for z. Its stations are its coordinates along this axis.
        profile: Gives its cross-section at a station.
        borders: Of a girder, the stations at which its spans start and end.
        first_span: The number of the first of those spans.
    """

    name: str
    role: Role
    axis: int
    profile: Callable[[float], Profile]
    borders: Sequence[float] = ()
    first_span: int = 1


@dataclass(frozen=True, eq=False)
class SkeletonElements:
    """The elements of a skeleton, in the order of their lines and stations. Each array has a row for each element.

    Attributes:
        nodes: (elements, 2), with the lower station first.
        profile: The index of its profile among the skeleton's profiles.
        line: The index of its line among the skeleton's lines.
        released: (elements, 6), true for each section force that its middle does not carry.
        tension: Its tension under the dead load.
        strain: The free strain that belongs to the dead load.
        target: The tension that it is to be tuned to, or NaN if it is not tuned.
        levelled: Whether its target is only a guess at the tension that keeps its lower end at its height.
        absent: Whether it is there only for the dead-load state, and is then taken out or replaced by shells.
    """

    nodes: Ints
    profile: Ints
    line: Ints
    released: Bools
    tension: Floats
    strain: Floats
    target: Floats
    levelled: Bools
    absent: Bools

    @classmethod
    def joined(cls, chains: Sequence["SkeletonElements"]) -> "SkeletonElements":
        """The elements of several lines, one line after another."""
        return cls(
            nodes=np.concatenate([chain.nodes for chain in chains]),
            profile=np.concatenate([chain.profile for chain in chains]),
            line=np.concatenate([chain.line for chain in chains]),
            released=np.concatenate([chain.released for chain in chains]),
            tension=np.concatenate([chain.tension for chain in chains]),
            strain=np.concatenate([chain.strain for chain in chains]),
            target=np.concatenate([chain.target for chain in chains]),
            levelled=np.concatenate([chain.levelled for chain in chains]),
            absent=np.concatenate([chain.absent for chain in chains]),
        )

    def picked(self, index: Any) -> "SkeletonElements":
        """Some of the elements, picked by their indices or by a mask."""
        return SkeletonElements(
            nodes=self.nodes[index],
            profile=self.profile[index],
            line=self.line[index],
            released=self.released[index],
            tension=self.tension[index],
            strain=self.strain[index],
            target=self.target[index],
            levelled=self.levelled[index],
            absent=self.absent[index],
        )


@dataclass(frozen=True, eq=False)
class Skeleton:
    """All members of a whole bridge, as beam elements on their supports.

    Attributes:
        points: (nodes, 3).
        fixed: (nodes, 6), true for each degree of freedom that is held at zero.
        springs: (nodes, 6), the stiffnesses to the ground.
        elements: The elements.
        profiles: The cross-sections that the elements have.
        lines: The members that the elements belong to.
        element_length: The greatest length of the girders' elements, once they are divided.
        facts: What the model knows about the bridge. It goes into results.json.
    """

    points: Floats
    fixed: Bools
    springs: Floats
    elements: SkeletonElements
    profiles: tuple[Profile, ...]
    lines: tuple[Line, ...]
    element_length: float
    facts: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def members(self) -> Members:
        """The elements in the form that a solver takes."""
        return Members(
            beams=self.profiles,
            nodes=self.elements.nodes,
            beam=self.elements.profile,
            released=self.elements.released,
            tensions=self.elements.tension,
        )

    @cached_property
    def stations(self) -> Floats:
        """The stations (elements, 2) of each element's ends."""
        axis_of_element = np.array([line.axis for line in self.lines])[self.elements.line]
        return self.points[self.elements.nodes, axis_of_element[:, None]]

    @cached_property
    def weights(self) -> Floats:
        """The weight (elements,) of each element."""
        ends = self.points[self.elements.nodes]
        lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        return lengths * self.members.by_element([profile.weight for profile in self.profiles])

    @cached_property
    def held(self) -> Bools:
        """Whether each node (nodes,) has a support, fixed or on springs."""
        return np.asarray((self.fixed | (self.springs > 0)).any(axis=1))

    @cached_property
    def decks(self) -> Floats:
        """For each element (elements, 3): the least and greatest y of its roadway and its z, from the line; or NaN."""
        return decks_of(self.members)

    def in_role(self, *roles: Role) -> Bools:
        """Whether each element (elements,) belongs to a member with one of the roles."""
        return np.array([line.role in roles for line in self.lines])[self.elements.line]

    def lines_named(self, names: Sequence[str], key: str) -> list[int]:
        """The indices of the lines with those names, in which `*` stands for any text. An error is raised at `key`."""
        try:
            return plates_named(self.lines, names, key)
        except InputError as error:
            raise InputError(error.message.replace("no plate", "no member"), key) from None

    def extent(self, line: int) -> tuple[float, float]:
        """The first and the last station of the line with that index."""
        stations = self.stations[self.elements.line == line]
        return float(stations.min()), float(stations.max())

    def elements_at(self, lines: Any, stations: Any) -> Ints:
        """For each line's index and station, the last element of that line that starts at or before the station.

        A station before the line's start gives the line's first element.
        """
        element_keys = _LINE_SPACING * self.elements.line + self.stations[:, 0]
        wanted_keys = _LINE_SPACING * np.asarray(lines) + stations
        elements = np.searchsorted(element_keys, wanted_keys, side="right") - 1
        first_elements = np.searchsorted(self.elements.line, lines)
        return np.maximum(elements, first_elements)

    def is_present(self, lines: Any, stations: Any) -> Bools:
        """For each line's index and station, whether an element that is not absent comes to the station."""
        elements_before = self.elements_at(lines, np.subtract(stations, SHORTEST_STRETCH))
        elements_after = self.elements_at(lines, np.add(stations, SHORTEST_STRETCH))
        return ~(self.elements.absent[elements_before] & self.elements.absent[elements_after])

    def point_at(self, line: int, station: float) -> Floats:
        """The point (3,) at a station of the line with that index."""
        element = self.elements_at(line, station)
        ends = self.points[self.elements.nodes[element]]
        return np.array([np.interp(station, self.stations[element], coordinates) for coordinates in ends.T])

    def cut_at(self, marks: Iterable[Mark]) -> "Skeleton":
        """The skeleton with a node at each mark, or within `SHORTEST_STRETCH` of it. Cables and joints stay whole."""
        lines, stations = np.unique(np.reshape(list(marks), (-1, 2)), axis=0).T
        elements = self.elements_at(lines.astype(int), stations)
        starts, ends = self.stations[elements].T
        is_clear_of_nodes = (stations > starts + SHORTEST_STRETCH) & (stations < ends - SHORTEST_STRETCH)
        is_on_previous_line = np.diff(lines, prepend=-1) == 0
        is_near_previous_mark = is_on_previous_line & (np.diff(stations, prepend=-np.inf) < SHORTEST_STRETCH)
        has_releases = self.elements.released[elements].any(axis=1)
        is_cut = is_clear_of_nodes & ~is_near_previous_mark & ~has_releases
        shares = (stations - starts) / (ends - starts)
        return self._split(elements[is_cut], shares[is_cut])

    def divided(self) -> "Skeleton":
        """The skeleton with its girders in elements of at most `element_length`. Their joints stay whole."""
        lengths = np.ptp(self.stations, axis=1)
        counts_by_length = np.ceil(lengths / self.element_length - 1e-6).astype(int)
        is_divided = self.in_role("girder") & ~self.elements.released.any(axis=1)
        piece_counts = np.where(is_divided, counts_by_length, 1)
        # An element of n pieces has the cuts 1 to n - 1.
        elements, cut_numbers = joined_ranges(np.ones_like(piece_counts), piece_counts - 1)
        return self._split(elements, cut_numbers / piece_counts[elements])

    def _split(self, elements: Ints, shares: Floats) -> "Skeleton":
        """The skeleton with a new node in each of the elements (cuts,), at a share (cuts,) of the element's length.

        The cuts must be sorted by their element, and within one element by their share.
        """
        cut_count = len(elements)
        starts = self.points[self.elements.nodes[elements, 0]]
        ends = self.points[self.elements.nodes[elements, 1]]
        new_points = starts + shares[:, None] * (ends - starts)
        new_nodes = len(self.points) + np.arange(cut_count)

        # An element is repeated once for each of its cuts. So each cut moves all later elements on by one.
        divided = self.elements.picked(np.sort(np.r_[np.arange(len(self.elements.line)), elements]))
        elements_before_cuts = elements + np.arange(cut_count)
        divided.nodes[elements_before_cuts, 1] = new_nodes
        divided.nodes[elements_before_cuts + 1, 0] = new_nodes

        rows_at_end = ((0, cut_count), (0, 0))
        return replace(
            self,
            points=np.concatenate([self.points, new_points]),
            fixed=np.pad(self.fixed, rows_at_end),
            springs=np.pad(self.springs, rows_at_end),
            elements=divided,
        )

    def without(self, absent: Bools) -> "Skeleton":
        """The skeleton with more elements marked as absent. `absent` is a mask (elements,)."""
        return replace(self, elements=replace(self.elements, absent=self.elements.absent | absent))

    @cached_property
    def intact(self) -> "Skeleton":
        """The skeleton with no element marked as absent."""
        return replace(self, elements=replace(self.elements, absent=np.zeros_like(self.elements.absent)))

    def numbered_after(self, points: Floats) -> "Skeleton":
        """The skeleton without its absent elements, and with its nodes numbered on from those of a mesh.

        Args:
            points: (n, 3), the mesh's nodes. They become the first nodes of the skeleton, and have no supports.
        """
        present = self.elements.picked(~self.elements.absent)
        used_nodes, renumbered_nodes = np.unique(present.nodes, return_inverse=True)
        supports_without_elements = np.setdiff1d(np.flatnonzero(self.held), used_nodes)
        kept_nodes = np.r_[used_nodes, supports_without_elements]
        rows_at_start = ((len(points), 0), (0, 0))
        return replace(
            self,
            points=np.concatenate([points, self.points[kept_nodes]]),
            fixed=np.pad(self.fixed[kept_nodes], rows_at_start),
            springs=np.pad(self.springs[kept_nodes], rows_at_start),
            elements=replace(present, nodes=len(points) + renumbered_nodes.reshape(-1, 2)),
        )
