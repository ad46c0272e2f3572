"""A whole bridge as named lines of beams and cables."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from ..core import InputError
from ..core.arrays import Bools, Floats, Ints, Point, as_point, counted_out
from .beams import SHORTEST, Beam, BeamSection, Members
from .materials import Material
from .plates.points import merge_points
from .regions import plates_named

Role: TypeAlias = Literal["girder", "cross girder", "tower", "cable"]
ROLES: tuple[Role, ...] = get_args(Role)
Tuned: TypeAlias = Literal["force", "level"]
Mark: TypeAlias = tuple[int, float]  # a line, and a station on it
GRAVITY = 9.81  # m/s2
# The load case that a bridge is linearised about.
DEAD = "dead"
_CABLE = (False, True, True, True, True, True)
# mm, more than any bridge is long: it keeps the stations of one line apart from the next one's.
_APART = 1e8


class Profile(Beam):
    """A member's cross-section at one place. Its points are offsets from the member's line, in global axes."""

    fibres: Mapping[str, Point] = {}
    deck: Point | None = None  # the least and greatest y that wheels run on, and their z

    @classmethod
    def of(
        cls, name: str, axis: int, section: BeamSection, material: Material, extra: float = 0.0, **more: Any
    ) -> "Profile":
        """Its density takes in the `extra` weight per length."""
        density = material.density + extra / (1e-9 * GRAVITY * section.values()[0])
        ends = {"start": (0.0, 0.0, 0.0), "end": as_point(np.eye(3)[axis])}
        heavier = material.model_copy(update={"density": density})
        return cls.model_construct(name=name, section=section, material=heavier, **ends, **more)

    @property
    def weight(self) -> float:
        """Per length."""
        return 1e-9 * GRAVITY * self.material.density * self.section.values()[0]

    def stress(self, fibre: Any) -> Floats:
        """(6,): the normal stress there, from the global force and moment about the member's line."""
        area, iy, iz = self.section.values()[:3]
        along, across, up = self.axes
        arm = np.subtract(fibre, self.offset)
        bending = (arm @ up) / iy * across - (arm @ across) / iz * up
        return np.r_[along / area - np.cross(bending, self.offset), bending]


@dataclass(frozen=True, eq=False)
class Line:
    """A named member. Its stations are its coordinates along `axis`."""

    name: str
    role: Role
    axis: int
    profile: Callable[[float], Profile]
    borders: Sequence[float] = ()  # of a girder's spans
    first_span: int = 1  # its number


@dataclass(frozen=True, eq=False)
class Parts:
    """By element; they lie in the order of their lines and stations."""

    nodes: Ints  # (k, 2)
    profile: Ints
    line: Ints
    released: Bools  # (k, 6): the section forces that its middle does not carry
    tension: Floats  # under the dead load
    strain: Floats  # the free strain that belongs to the dead load
    target: Floats  # the tension that it is to be tuned to; else NaN
    levelled: Bools  # its target is a guess at the tension that keeps its lower end at its height
    absent: Bools  # it is there for the dead-load state, and is then taken out or replaced by shells

    def picked(self, index: Any) -> "Parts":
        return Parts(*(values[index] for values in vars(self).values()))


@dataclass(frozen=True, eq=False)
class Skeleton:
    points: Floats  # (n, 3)
    fixed: Bools  # (n, 6)
    springs: Floats
    parts: Parts
    profiles: tuple[Profile, ...]
    lines: tuple[Line, ...]
    element_length: float  # of the girders
    facts: Mapping[str, Any] = field(default_factory=dict)  # for the results

    @cached_property
    def members(self) -> Members:
        return Members(self.profiles, self.parts.nodes, self.parts.profile, self.parts.released, self.parts.tension)

    @cached_property
    def stations(self) -> Floats:
        """(k, 2), of each element's ends."""
        axes = np.array([line.axis for line in self.lines])[self.parts.line]
        return self.points[self.parts.nodes, axes[:, None]]

    @cached_property
    def weights(self) -> Floats:
        lengths = np.linalg.norm(np.diff(self.points[self.parts.nodes], axis=1)[:, 0], axis=1)
        return lengths * self.members.by_element([own.weight for own in self.profiles])

    @cached_property
    def held(self) -> Bools:
        """The nodes with a support of any kind."""
        return np.asarray((self.fixed | (self.springs > 0)).any(axis=1))

    def in_role(self, *roles: Role) -> Bools:
        return np.array([line.role in roles for line in self.lines])[self.parts.line]

    def named(self, names: Sequence[str], key: str) -> list[int]:
        try:
            return plates_named(self.lines, names, key)
        except InputError as error:
            raise InputError(error.message.replace("no plate", "no member"), key) from None

    def extent(self, line: int) -> tuple[float, float]:
        own = self.stations[self.parts.line == line]
        return float(own.min()), float(own.max())

    def holding(self, lines: Any, stations: Any) -> Ints:
        """The element of each line that holds each station, or is next before it."""
        keys = _APART * self.parts.line + self.stations[:, 0]
        after = np.searchsorted(keys, _APART * np.asarray(lines) + stations, side="right") - 1
        return np.maximum(after, np.searchsorted(self.parts.line, lines))

    def is_present(self, lines: Any, stations: Any) -> Bools:
        """Whether an element that stays comes to each station."""
        sides = [self.holding(lines, np.add(stations, shift)) for shift in (-SHORTEST, SHORTEST)]
        return ~(self.parts.absent[sides[0]] & self.parts.absent[sides[1]])

    def point_at(self, line: int, station: float) -> Floats:
        element = self.holding(line, station)
        return np.array(
            [np.interp(station, self.stations[element], own) for own in self.points[self.parts.nodes[element]].T]
        )

    def cut_at(self, marks: Iterable[Mark]) -> "Skeleton":
        """With a node at each mark, or within `SHORTEST` of it. Cables and joints stay whole."""
        lines, stations = np.unique(np.reshape(list(marks), (-1, 2)), axis=0).T
        element = self.holding(lines.astype(int), stations)
        low, high = self.stations[element].T
        crowded = (np.diff(stations, prepend=-np.inf) < SHORTEST) & (np.diff(lines, prepend=-1) == 0)
        kept = (stations > low + SHORTEST) & (stations < high - SHORTEST) & ~crowded
        kept &= ~self.parts.released[element].any(axis=1)
        return self._split(element[kept], ((stations - low) / (high - low))[kept])

    def divided(self) -> "Skeleton":
        counts = np.ceil(np.ptp(self.stations, axis=1) / self.element_length - 1e-6).astype(int)
        counts[~self.in_role("girder") | self.parts.released.any(axis=1)] = 1
        element, number = counted_out(np.ones_like(counts), counts - 1)
        return self._split(element, number / counts[element])

    def _split(self, element: Ints, shares: Floats) -> "Skeleton":
        """Both rise."""
        start, end = np.moveaxis(self.points[self.parts.nodes[element]], 1, 0)
        points = np.concatenate([self.points, start + shares[:, None] * (end - start)])
        parts = self.parts.picked(np.sort(np.r_[np.arange(len(self.parts.line)), element]))
        before = element + np.arange(len(element))
        parts.nodes[before, 1] = parts.nodes[before + 1, 0] = len(self.points) + np.arange(len(element))
        fixed, springs = (np.pad(values, ((0, len(element)), (0, 0))) for values in (self.fixed, self.springs))
        return replace(self, points=points, fixed=fixed, springs=springs, parts=parts)

    def without(self, absent: Bools) -> "Skeleton":
        return replace(self, parts=replace(self.parts, absent=self.parts.absent | absent))

    @cached_property
    def intact(self) -> "Skeleton":
        return replace(self, parts=replace(self.parts, absent=self.parts.absent & False))

    def after(self, points: Floats) -> "Skeleton":
        """With no absent element, and with its own nodes numbered on from those at other `points`."""
        parts = self.parts.picked(~self.parts.absent)
        used, nodes = np.unique(parts.nodes, return_inverse=True)
        used = np.r_[used, np.setdiff1d(np.flatnonzero(self.held), used)]
        fixed, springs = (np.pad(values[used], ((len(points), 0), (0, 0))) for values in (self.fixed, self.springs))
        parts = replace(parts, nodes=len(points) + nodes.reshape(-1, 2))
        return replace(
            self, points=np.concatenate([points, self.points[used]]), fixed=fixed, springs=springs, parts=parts
        )

    @cached_property
    def decks(self) -> Floats:
        """(k, 3) by element: the least and greatest y of what wheels run on, and its z, from the line; else NaN."""
        return decks_of(self.members)


def decks_of(members: Members) -> Floats:
    return members.by_element([getattr(own, "deck", None) or (np.nan,) * 3 for own in members.beams], 3)


class Sketch:
    """Gathers lines and supports. Lines are joined where their points coincide."""

    def __init__(self) -> None:
        self._lines: list[Line] = []
        self._profiles: dict[int, tuple[int, Profile]] = {}
        self._parts: list[Parts] = []
        self._points: list[Floats] = []
        self._held: list[tuple[Any, Any, Any]] = []
        self._count = 0

    def add(
        self, line: Line, points: Any, tension: Any = 0.0, released: Any = False, tuned: Tuned | None = None
    ) -> None:
        """A chain of elements through points (k + 1, 3), with `tension` locked in to each."""
        if any(own.name == line.name for own in self._lines):
            raise InputError(f"two members would have the name '{line.name}'")
        points = np.asarray(points, dtype=float)
        order = slice(None, None, 1 if points[0, line.axis] < points[-1, line.axis] else -1)
        points, count = points[order], len(points) - 1
        tension = np.broadcast_to(tension, count)[order]
        profiles = [line.profile(at) for at in ((points[1:] + points[:-1])[:, line.axis] / 2).tolist()]
        stiffness = np.array([own.material.youngs_modulus * own.section.values()[0] for own in profiles])
        self._parts.append(
            Parts(
                self._count + np.arange(count)[:, None] + [0, 1],
                np.array([self._profiles.setdefault(id(own), (len(self._profiles), own))[0] for own in profiles]),
                np.full(count, len(self._lines)),
                np.broadcast_to(_CABLE if line.role == "cable" else released, (count, 6)),
                tension,
                -tension / stiffness,
                tension if tuned else np.full(count, np.nan),
                np.full(count, tuned == "level"),
                np.zeros(count, bool),
            )
        )
        self._lines.append(line)
        self._points.append(points)
        self._count += len(points)

    def hold(self, point: Any, fixed: Any = True, springs: Any = 0.0) -> None:
        self._held.append((point, fixed, springs))

    def skeleton(self, element_length: float, facts: Mapping[str, Any] | None = None) -> Skeleton:
        points, index = merge_points(
            np.concatenate([*self._points, np.reshape([own[0] for own in self._held], (-1, 3))])
        )
        parts = Parts(*map(np.concatenate, zip(*(vars(own).values() for own in self._parts), strict=True)))
        parts = replace(parts, nodes=index[parts.nodes])
        fixed, springs = np.zeros((len(points), 6), bool), np.zeros((len(points), 6))
        for node, (_, held, stiffnesses) in zip(index[self._count :], self._held, strict=True):
            fixed[node] |= held
            springs[node] += stiffnesses
        # Where only cables meet, a node has no rotation.
        fixed[np.setdiff1d(np.arange(len(points)), parts.nodes[~(parts.released == _CABLE).all(axis=1)]), 3:] = True
        profiles = tuple(own for _, own in self._profiles.values())
        return Skeleton(
            points, fixed, springs * ~fixed, parts, profiles, tuple(self._lines), element_length, facts or {}
        )
