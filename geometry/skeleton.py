"""A whole bridge as named lines of beams and cables. Lengths are in mm, and forces in N."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from ..core import InputError
from ..core.arrays import Bools, Floats, Ints, Point, as_point, counted_out
from .beams import SHORTEST, Beam, BeamSection, Members
from .materials import Material
from .plates.points import merge_points
from .regions import plates_named

Role: TypeAlias = Literal["girder", "cross girder", "tower", "cable"]
ROLES: tuple[Role, ...] = get_args(Role)
# A stay is tuned to a given force, or so that the deck keeps its level where the stay holds it.
Tuned: TypeAlias = Literal["force", "level"]
# The index of a line, and a station on that line.
Mark: TypeAlias = tuple[int, float]
GRAVITY = 9.81  # m/s²
# The load case that a bridge is linearised about.
DEAD = "dead"
# N/mm³: the weight of a material whose density is 1 kg/m³.
_WEIGHT_PER_DENSITY = 1e-9 * GRAVITY
# Of N, Vy, Vz, Mx, My and Mz, a cable carries only N.
_CABLE_RELEASES = (False, True, True, True, True, True)
# mm. This is more than any bridge is long. It lets one number sort elements by their line, and then by their station.
_LINE_SPACING = 1e8


class Profile(Beam):
    """A member's cross-section at one place. Its points are offsets from the member's line, in global axes.

    Attributes:
        fibres: Named points of the section, at which stresses can be read.
        deck: The least and the greatest y that wheels run on, and their z. It is None if no wheels run on it.
    """

    fibres: Mapping[str, Point] = {}
    deck: Point | None = None

    @classmethod
    def of(
        cls, name: str, axis: int, section: BeamSection, material: Material, extra: float = 0.0, **more: Any
    ) -> "Profile":
        """The profile of a member. Its values are not validated.

        Args:
            name: The member's name.
            axis: The global axis that the member runs along: 0 for x, 1 for y, or 2 for z.
            section: The section's properties.
            material: The material, before the extra weight is added.
            extra: A weight per length, in N/mm, that is added by raising the density.
            **more: Any of `offset`, `up`, `fibres` and `deck`.
        """
        density = material.density + extra / (_WEIGHT_PER_DENSITY * section.values().area)
        return cls.model_construct(
            name=name,
            section=section,
            material=material.model_copy(update={"density": density}),
            start=(0.0, 0.0, 0.0),
            end=as_point(np.eye(3)[axis]),
            **more,
        )

    @property
    def weight(self) -> float:
        """The weight per length, in N/mm."""
        return _WEIGHT_PER_DENSITY * self.material.density * self.section.values().area

    def stress(self, fibre: Any) -> Floats:
        """The normal stress (6,) in MPa at a fibre, per unit of Fx, Fy, Fz, Mx, My and Mz.

        The forces and moments are in global axes, and act at the member's line. `fibre` is an offset (3,) from it.
        """
        section = self.section.values()
        x_axis, y_axis, z_axis = self.axes
        from_centroid = np.subtract(fibre, self.offset)
        y = from_centroid @ y_axis
        z = from_centroid @ z_axis
        per_moment = z / section.iy * y_axis - y / section.iz * z_axis
        # A force at the line also has a moment about the centroid.
        per_force = x_axis / section.area - np.cross(per_moment, self.offset)
        return np.r_[per_force, per_moment]


def decks_of(members: Members) -> Floats:
    """For each element (elements, 3): the least and the greatest y that wheels run on, and their z.

    These count from the element's line. They are NaN for an element on which no wheels run.
    """
    no_deck = (np.nan, np.nan, np.nan)
    decks = [beam.deck if isinstance(beam, Profile) and beam.deck else no_deck for beam in members.beams]
    return members.by_element(decks, 3)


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
class Parts:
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
    def joined(cls, chains: Sequence["Parts"]) -> "Parts":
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

    def picked(self, index: Any) -> "Parts":
        """Some of the elements, picked by their indices or by a mask."""
        return Parts(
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
        parts: The elements.
        profiles: The cross-sections that the elements have.
        lines: The members that the elements belong to.
        element_length: The greatest length of the girders' elements, once they are divided.
        facts: What the model knows about the bridge. It goes into results.json.
    """

    points: Floats
    fixed: Bools
    springs: Floats
    parts: Parts
    profiles: tuple[Profile, ...]
    lines: tuple[Line, ...]
    element_length: float
    facts: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def members(self) -> Members:
        """The elements in the form that a solver takes."""
        return Members(
            beams=self.profiles,
            nodes=self.parts.nodes,
            beam=self.parts.profile,
            released=self.parts.released,
            tensions=self.parts.tension,
        )

    @cached_property
    def stations(self) -> Floats:
        """The stations (elements, 2) of each element's ends."""
        axis_of_element = np.array([line.axis for line in self.lines])[self.parts.line]
        return self.points[self.parts.nodes, axis_of_element[:, None]]

    @cached_property
    def weights(self) -> Floats:
        """The weight (elements,) of each element."""
        ends = self.points[self.parts.nodes]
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
        return np.array([line.role in roles for line in self.lines])[self.parts.line]

    def named(self, names: Sequence[str], key: str) -> list[int]:
        """The indices of the lines with those names, in which `*` stands for any text. An error is raised at `key`."""
        try:
            return plates_named(self.lines, names, key)
        except InputError as error:
            raise InputError(error.message.replace("no plate", "no member"), key) from None

    def extent(self, line: int) -> tuple[float, float]:
        """The first and the last station of the line with that index."""
        stations = self.stations[self.parts.line == line]
        return float(stations.min()), float(stations.max())

    def holding(self, lines: Any, stations: Any) -> Ints:
        """For each line's index and station, the last element of that line that starts at or before the station.

        A station before the line's start gives the line's first element.
        """
        element_keys = _LINE_SPACING * self.parts.line + self.stations[:, 0]
        wanted_keys = _LINE_SPACING * np.asarray(lines) + stations
        elements = np.searchsorted(element_keys, wanted_keys, side="right") - 1
        first_elements = np.searchsorted(self.parts.line, lines)
        return np.maximum(elements, first_elements)

    def is_present(self, lines: Any, stations: Any) -> Bools:
        """For each line's index and station, whether an element that is not absent comes to the station."""
        elements_before = self.holding(lines, np.subtract(stations, SHORTEST))
        elements_after = self.holding(lines, np.add(stations, SHORTEST))
        return ~(self.parts.absent[elements_before] & self.parts.absent[elements_after])

    def point_at(self, line: int, station: float) -> Floats:
        """The point (3,) at a station of the line with that index."""
        element = self.holding(line, station)
        ends = self.points[self.parts.nodes[element]]
        return np.array([np.interp(station, self.stations[element], coordinates) for coordinates in ends.T])

    def cut_at(self, marks: Iterable[Mark]) -> "Skeleton":
        """The skeleton with a node at each mark, or within `SHORTEST` of it. Cables and joints stay whole."""
        lines, stations = np.unique(np.reshape(list(marks), (-1, 2)), axis=0).T
        elements = self.holding(lines.astype(int), stations)
        starts, ends = self.stations[elements].T
        is_clear_of_nodes = (stations > starts + SHORTEST) & (stations < ends - SHORTEST)
        is_on_previous_line = np.diff(lines, prepend=-1) == 0
        is_near_previous_mark = is_on_previous_line & (np.diff(stations, prepend=-np.inf) < SHORTEST)
        has_releases = self.parts.released[elements].any(axis=1)
        is_cut = is_clear_of_nodes & ~is_near_previous_mark & ~has_releases
        shares = (stations - starts) / (ends - starts)
        return self._split(elements[is_cut], shares[is_cut])

    def divided(self) -> "Skeleton":
        """The skeleton with its girders in elements of at most `element_length`. Their joints stay whole."""
        lengths = np.ptp(self.stations, axis=1)
        counts_by_length = np.ceil(lengths / self.element_length - 1e-6).astype(int)
        is_divided = self.in_role("girder") & ~self.parts.released.any(axis=1)
        piece_counts = np.where(is_divided, counts_by_length, 1)
        # An element of n pieces has the cuts 1 to n - 1.
        elements, cut_numbers = counted_out(np.ones_like(piece_counts), piece_counts - 1)
        return self._split(elements, cut_numbers / piece_counts[elements])

    def _split(self, elements: Ints, shares: Floats) -> "Skeleton":
        """The skeleton with a new node in each of the elements (cuts,), at a share (cuts,) of the element's length.

        The cuts must be sorted by their element, and within one element by their share.
        """
        cut_count = len(elements)
        starts = self.points[self.parts.nodes[elements, 0]]
        ends = self.points[self.parts.nodes[elements, 1]]
        new_points = starts + shares[:, None] * (ends - starts)
        new_nodes = len(self.points) + np.arange(cut_count)

        # An element is repeated once for each of its cuts. So each cut moves all later elements on by one.
        parts = self.parts.picked(np.sort(np.r_[np.arange(len(self.parts.line)), elements]))
        elements_before_cuts = elements + np.arange(cut_count)
        parts.nodes[elements_before_cuts, 1] = new_nodes
        parts.nodes[elements_before_cuts + 1, 0] = new_nodes

        rows_at_end = ((0, cut_count), (0, 0))
        return replace(
            self,
            points=np.concatenate([self.points, new_points]),
            fixed=np.pad(self.fixed, rows_at_end),
            springs=np.pad(self.springs, rows_at_end),
            parts=parts,
        )

    def without(self, absent: Bools) -> "Skeleton":
        """The skeleton with more elements marked as absent. `absent` is a mask (elements,)."""
        return replace(self, parts=replace(self.parts, absent=self.parts.absent | absent))

    @cached_property
    def intact(self) -> "Skeleton":
        """The skeleton with no element marked as absent."""
        return replace(self, parts=replace(self.parts, absent=np.zeros_like(self.parts.absent)))

    def after(self, points: Floats) -> "Skeleton":
        """The skeleton without its absent elements, and with its nodes numbered on from those of a mesh.

        Args:
            points: (n, 3), the mesh's nodes. They become the first nodes of the skeleton, and have no supports.
        """
        parts = self.parts.picked(~self.parts.absent)
        used_nodes, renumbered_nodes = np.unique(parts.nodes, return_inverse=True)
        supports_without_elements = np.setdiff1d(np.flatnonzero(self.held), used_nodes)
        kept_nodes = np.r_[used_nodes, supports_without_elements]
        rows_at_start = ((len(points), 0), (0, 0))
        return replace(
            self,
            points=np.concatenate([points, self.points[kept_nodes]]),
            fixed=np.pad(self.fixed[kept_nodes], rows_at_start),
            springs=np.pad(self.springs[kept_nodes], rows_at_start),
            parts=replace(parts, nodes=len(points) + renumbered_nodes.reshape(-1, 2)),
        )


class _HeldPoint(NamedTuple):
    point: Any
    fixed: Any
    springs: Any


class Sketch:
    """Gathers the lines and supports of a bridge, and makes a skeleton. Lines are joined where points coincide."""

    def __init__(self) -> None:
        self._lines: list[Line] = []
        self._parts_by_line: list[Parts] = []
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
            raise InputError(f"two members would have the name '{line.name}'")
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
        parts = Parts(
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
        parts = Parts.joined(self._parts_by_line)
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
            parts=parts,
            profiles=tuple(self._profiles),
            lines=tuple(self._lines),
            element_length=element_length,
            facts=facts or {},
        )
