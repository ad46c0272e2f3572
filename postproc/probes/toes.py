"""Where a weld's toes are, and the paths that lead away from them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core import InputError
from ...core.arrays import Floats, Point, point_as_text, unit_vectors
from ...geometry.plates.lines import JOINED, Run, distances_to, loose_ends, nearest_points
from ...geometry.plates.outline import TOLERANCE
from ...geometry.plates.surfaces import Surface
from ...geometry.structure import Face
from ..stress.readings import LEVELS, nearest_to_side
from .rules import RULES, Rule
from .tables import Probe
from .weld_line import Weld

# mm from a toe, at which it is seen which plate a path starts on.
_STEP = 0.5
_SURFACE_FACES: tuple[Face, ...] = ("top", "bottom")
# A path leads towards the probe's `side` if the cosine between them is at least this.
_LEAST_COSINE = 0.3
# So many points along a path are tried, to see whether it stays on the plate.
_TRIAL_POINT_COUNT = 12


@dataclass(frozen=True, eq=False)
class Toe:
    """A point of a weld, and the path that leads away from it.

    Attributes:
        point: On the intersection of the plates' mid-surfaces, in mm, (3,).
        onward: The unit direction of the path, (3,).
        plate: The index of the plate that the path lies on.
        other: The index of the plate that is welded to it.
        distances: Those of the rule's read-out points from `point`, in mm.
        faces: The faces that are read.
        is_across: The path leaves the weld's side, and not its end.
        is_on_edge: The path runs along a free edge.
    """

    point: Floats
    onward: Floats
    plate: int
    other: int
    distances: Floats
    faces: tuple[Face, ...]
    is_across: bool
    is_on_edge: bool


class Toes(NamedTuple):
    """The toes that a probe reads, and warnings that each continue a sentence that begins "probe 'NAME' "."""

    toes: list[Toe]
    warnings: list[str]


class _Path(NamedTuple):
    start: Floats
    onward: Floats
    is_across: bool


@dataclass(frozen=True, eq=False)
class ToeFinder:
    """Finds the toes that a hot-spot probe reads on its weld."""

    weld: Weld
    probe: Probe

    def find(self) -> Toes:
        """The toes at the point of the weld that is nearest to `at`. Without `at`, those at each end of the weld."""
        if self.probe.at is None:
            paths = self._paths_from_all_ends()
            warnings = []
        else:
            paths, warnings = self._paths_near(self.probe.point)
        if not paths:
            raise self._error_of_no_path()
        if self.probe.side:
            paths = _paths_towards(self.probe.side, paths)
        toes = [self._toe_of(path) for path in paths]
        return Toes(sorted(toes, key=_listing_order), warnings)

    @property
    def _rule(self) -> Rule:
        return RULES[self.probe.rule]

    def _paths_from_all_ends(self) -> list[_Path]:
        ends = loose_ends(self.weld.segments)
        paths = []
        for end, onward in zip(ends.points, ends.directions, strict=True):
            paths += self._paths_from_end(end, onward)
        return paths

    def _paths_near(self, given_point: Floats) -> tuple[list[_Path], list[str]]:
        """The paths from the nearest point of the weld, or from an end close to it, and any warning."""
        segments = self.weld.segments
        segment = segments[distances_to(segments, given_point).argmin()]
        point = nearest_points(segment[None], given_point)[0]
        thickness = self.weld.first_plate_at(point).thickness

        paths = []
        ends = loose_ends(segments)
        gaps_to_ends = [float(np.linalg.norm(end - point)) for end in ends.points]
        # A path along an edge can start only at an end, however far away that is.
        if gaps_to_ends and (self._rule.on_edge or min(gaps_to_ends) <= thickness / 2):
            nearest_end = int(np.argmin(gaps_to_ends))
            point = ends.points[nearest_end]
            paths = self._paths_from_end(point, ends.directions[nearest_end])
        if not paths and not self._rule.on_edge:
            paths = self._paths_across(point, along_weld=unit_vectors(segment[1] - segment[0]))

        warnings = []
        gap = np.linalg.norm(point - given_point)
        if gap > 2 * thickness:
            warnings.append(f"is read at {point_as_text(point)}, {gap:.4g} mm from the point that was given")
        return paths, warnings

    def _paths_from_end(self, end: Floats, onward: Floats) -> list[_Path]:
        """`onward` is the direction in which the weld would continue."""
        if self._rule.on_edge:
            return self._paths_along_free_edges(end)
        if self.weld.gap_to_first(end + _STEP * onward) > TOLERANCE:
            return []
        # The toe runs round an attachment's end, so paths leave it sideways too, where there is room.
        sideways = [path for path in self._paths_across(end, along_weld=onward) if self._stays_on_plate(path)]
        return [_Path(end, onward, is_across=False), *sideways]

    def _paths_along_free_edges(self, end: Floats) -> list[_Path]:
        free_edges = self.weld.free_edges
        touching_segments = free_edges[distances_to(free_edges, end) <= JOINED]
        paths = []
        for segment in touching_segments:
            on_segment = nearest_points(segment[None], end)[0]
            far_tips = segment[np.linalg.norm(segment - end, axis=1) > JOINED]
            paths += [_Path(end, unit_vectors(tip - on_segment), is_across=False) for tip in far_tips]
        return paths

    def _paths_across(self, point: Floats, along_weld: Floats) -> list[_Path]:
        """The paths at right angles to the weld, on each side of it where there is plate."""
        normal = self.weld.first_plate_at(point).normal(point)
        across = unit_vectors(np.cross(normal, along_weld))
        paths = []
        for onward in (across, -across):
            if self.weld.gap_to_first(point + _STEP * onward) <= 3 * TOLERANCE:
                paths.append(_Path(point, onward, is_across=True))
        return paths

    def _error_of_no_path(self) -> InputError:
        low = self.weld.segments.min(axis=(0, 1))
        high = self.weld.segments.max(axis=(0, 1))
        extent = f"The weld lies between {point_as_text(low)} and {point_as_text(high)}"
        if self._rule.on_edge:
            return InputError(
                "a rule of type b reads along a free edge, but the weld does not end on a free edge of its first "
                f"plate. {extent}",
                "rule",
            )
        return InputError(
            f"is required, because the weld has no end within its first plate. Give a point near the weld. {extent}",
            "at",
        )

    def _toe_of(self, path: _Path) -> Toe:
        weld = self.weld
        plate_index = weld.nearest(weld.first, path.start + _STEP * path.onward)
        other_index = weld.nearest(weld.second, path.start)
        plate = weld.plates[plate_index]
        distances = self.probe.toe + self._rule.distances(plate.thickness)
        if not self._stays_on_plate(path):
            raise InputError(
                f"the path from {point_as_text(path.start)} along {point_as_text(path.onward)} leaves plate "
                f"'{plate.name}' before its last read-out point, which is {distances[-1]:g} mm from the start. Choose "
                "another path with `side` or `at`",
                "weld",
            )
        first_read_out = path.start + distances[0] * path.onward
        is_on_edge = len(weld.free_edges) > 0 and distances_to(weld.free_edges, first_read_out).min() <= JOINED
        return Toe(
            point=path.start,
            onward=path.onward,
            plate=plate_index,
            other=other_index,
            distances=distances,
            faces=self._faces_read(path, plate, attachment=weld.plates[other_index]),
            is_across=path.is_across,
            is_on_edge=bool(is_on_edge),
        )

    def _stays_on_plate(self, path: _Path) -> bool:
        """Whether the path has plate under it as far as its last read-out point."""
        thickness = self.weld.first_plate_at(path.start + _STEP * path.onward).thickness
        length = self.probe.toe + self._rule.distances(thickness)[-1]
        if self._rule.on_edge:
            edge = Run.through(self.weld.free_edges, path.start, path.onward)
            return edge.lengths.sum() >= length
        trial_points = path.start + np.linspace(_STEP, length, _TRIAL_POINT_COUNT)[:, None] * path.onward
        largest_gap = max(self.weld.gap_to_first(point) for point in trial_points)
        return largest_gap <= thickness / 20

    def _faces_read(self, path: _Path, plate: Surface, attachment: Surface) -> tuple[Face, ...]:
        """The probe's face. Without one, the face that the attachment stands on, or both if the plate ends there."""
        if self.probe.face:
            return (self.probe.face,)
        normal = plate.normal(path.start)
        faces_with_attachment: list[Face] = []
        for face in _SURFACE_FACES:
            outward = LEVELS[face] * normal
            attachment_height = (attachment.nearest(path.start + outward) - path.start) @ outward
            if attachment_height > 3 * TOLERANCE:
                faces_with_attachment.append(face)
        runs_on_behind_toe = self.weld.gap_to_first(path.start - _STEP * path.onward) <= 3 * TOLERANCE
        if faces_with_attachment and runs_on_behind_toe:
            return tuple(faces_with_attachment)
        return _SURFACE_FACES


def _paths_towards(side: Point, paths: list[_Path]) -> list[_Path]:
    cosines = [float(path.onward @ unit_vectors(side)) for path in paths]
    if max(cosines) < _LEAST_COSINE:
        choices = " or ".join(point_as_text(path.onward) for path in paths)
        raise InputError(f"no path leaves the weld in that direction. Give {choices}", "side")
    return [paths[index] for index in nearest_to_side(cosines)]


def _listing_order(toe: Toe) -> tuple[float, ...]:
    """Paths from a weld's end come first. Then +x comes before -x, and so on. Then the lowest point comes first."""
    backward = -toe.onward.round(1)
    return (toe.is_across, *backward, *toe.point.round(1))
