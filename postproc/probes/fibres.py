"""`kind = "fibre"`: the normal stress of beam theory in a member of a whole bridge."""

from functools import partial

import numpy as np

from ...core import InputError, suggest
from ...core.arrays import Floats, Ints, Point, as_point, point_as_text
from ...geometry import Structure
from ...geometry.profiles import Profile
from ...geometry.skeleton import Line, Mark, Skeleton
from ...geometry.stations import one_member, skeleton_of, station_on
from ...solvers.analyses.stations import Stations
from ..stage.interface import Analysis
from ..stress.gauge import Gauge
from ..stress.readings import Reading, towards
from .tables import Measurement, MemberTarget, Probe

# mm before and after the station. The section may change there, and both sections must have the named fibre.
_BESIDE_STATION = 5
# In radii of gyration from the centroid. A point that lies further out may not be on the member.
# The corners of a solid rectangle lie at 2.4, and the edge of a wide deck at about 3.
_FURTHEST_FIBRE = 4.5


class FibreProbe(Probe):
    """The normal stress of beam theory, at one fibre of a member of a whole bridge."""

    shared_keys = ("member", "fibre")
    required_key = "member"

    def locate(self, structure: Structure) -> MemberTarget:
        """Find the station on the member, and the fibre in the section there."""
        skeleton = skeleton_of(structure, "member")
        mark = self._mark_on(skeleton)
        member_index, station = mark
        member = skeleton.lines[member_index]
        on_line = skeleton.point_at(member_index, station)
        profile = member.profile(station)

        warnings = []
        if member.role == "cable":
            if self.fibre:
                raise InputError(
                    "does not apply to a cable, whose stress is the same all over its cross-section. Leave it out",
                    "fibre",
                )
        elif self.at is None:
            self._refuse_unknown_fibre(member, station)
        else:
            warnings = _warnings_if_far_out(self.point, on_line, profile, member.name)

        point = on_line + profile.fibres.get(self.fibre or "", profile.offset) if self.at is None else self.point
        return MemberTarget(
            probe=self,
            mark=mark,
            spots={as_point(point): as_point(profile.along)},
            measure=partial(self._measure, mark),
            warnings=warnings,
        )

    def _mark_on(self, skeleton: Skeleton) -> Mark:
        """The member's index and the station, which comes from either `distance` or `at`."""
        member_index = one_member(skeleton, self.member or "")
        if self.at is None:
            return station_on(skeleton, member_index, self.distance, "distance")
        if self.fibre:
            raise InputError(
                "cannot be given together with `at`, which already gives the point in the cross-section", "fibre"
            )
        if self.distance is not None:
            raise InputError("cannot be given together with `at`, which already gives the station", "distance")
        axis = skeleton.lines[member_index].axis
        return station_on(skeleton, member_index, self.point[axis], "at")

    def _refuse_unknown_fibre(self, member: Line, station: float) -> None:
        for beside in (station - _BESIDE_STATION, station + _BESIDE_STATION):
            fibres = member.profile(beside).fibres
            if self.fibre not in fibres:
                problem = (
                    f"'{member.name}' has no fibre '{self.fibre}'" if self.fibre else "is required unless `at` is given"
                )
                raise InputError(f"{problem}; {suggest(self.fibre or '', fibres)}", "fibre")

    def _measure(self, mark: Mark, analysis: Analysis) -> Measurement:
        """Where something else is joined, or the section changes, the stress is read on both sides of the station."""
        skeleton = analysis.skeleton
        assert skeleton
        member_index, station = mark
        member_name = skeleton.lines[member_index].name
        # The first of these lies just before the station, and the second just after it.
        sections = Stations.at(skeleton, [member_index, member_index], [station, station], np.array([False, True]))
        nodes = skeleton.elements.nodes[sections.elements, sections.end_weights.argmax(axis=1)]
        has_two_sides = _may_jump(skeleton, sections, nodes)
        sides = np.arange(2 if has_two_sides else 1)
        fibre_offsets = [self._fibre_offset(sections.profiles[side], sections.points[side]) for side in sides]

        readings = []
        labels = []
        for side, fibre_offset in zip(sides, fibre_offsets, strict=True):
            along = sections.axes[side, 0]
            share_of_start, share_of_end = sections.end_weights[side]
            into_element = along * (share_of_start - share_of_end)
            reading = Reading(
                point=as_point(sections.points[side] + fibre_offset),
                direction=as_point(along),
                face="mid",
                elements=(),
                side=as_point(into_element if has_two_sides else 0 * into_element),
                node=int(nodes[side]),
                member=member_name,
            )
            readings.append(reading)
            labels.append(f"{member_name} towards {towards(reading.side)}" if has_two_sides else member_name)

        # From the six section forces on each of the two sides to the stresses, (readings, 12).
        stress_factors = sections.stresses(sides, fibre_offsets)
        # A load that stands on one of the two elements is in the functionals, but does not cross the station.
        standing_loads = [sections.direct_loads(loading.forces) for loading in analysis.loadings.values()]
        gauge = Gauge(
            name=self.name,
            readings=tuple(readings),
            labels=tuple(labels),
            functionals=stress_factors @ sections.functionals,
            offsets=-stress_factors @ np.reshape(standing_loads, (-1, 12)).T,
        )
        return Measurement(gauge)

    def _fibre_offset(self, profile: Profile, on_line: Floats) -> Point:
        """The offset in mm from the member's line to the fibre, in the plane of the section."""
        if self.at is not None:
            offset = self.point - on_line
            return as_point(offset - profile.along * (offset @ profile.along))
        if self.fibre:
            return profile.fibres[self.fibre]
        return profile.offset


def _may_jump(skeleton: Skeleton, sections: Stations, nodes: Ints) -> bool:
    """Whether the stress may differ between the sections just before and just after a station."""
    element_before, element_after = sections.elements
    if element_before == element_after:
        return False
    node = nodes[0]
    joined_element_count = (skeleton.elements.nodes == node).sum()
    is_plain_node = joined_element_count == 2 and not skeleton.held[node]
    profile_before, profile_after = sections.profiles
    return not is_plain_node or profile_before is not profile_after


def _warnings_if_far_out(point: Floats, on_line: Floats, profile: Profile, member_name: str) -> list[str]:
    area, inertia_y, inertia_z = profile.section.values()[:3]
    _, y, z = profile.axes @ (point - on_line - profile.offset)
    radii_of_gyration = np.sqrt(area * (y**2 / inertia_z + z**2 / inertia_y))
    if radii_of_gyration > _FURTHEST_FIBRE:
        centroid = point_as_text((on_line + profile.offset).round())
        return [
            f"lies {radii_of_gyration:.3g} radii of gyration from the centroid of '{member_name}', which is at "
            f"{centroid}. Check that the point is on that member"
        ]
    return []
