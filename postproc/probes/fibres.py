"""`kind = "fibre"`: the normal stress of beam theory in a member of a whole bridge."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core import InputError
from ...core.arrays import Point, as_point, spell
from ...core.errors import suggest
from ...geometry import Refinement, Structure
from ...geometry.skeleton import Mark, Profile
from ...geometry.stations import one_member, skeleton_of, station_on
from ...solvers.analyses.stations import Stations
from ..stage.interface import Analysis
from ..stress.gauge import Gauge
from ..stress.readings import Reading, towards
from .tables import Found, Probe


@dataclass(frozen=True)
class FibreTarget:
    probe: Probe
    mark: Mark
    spots: dict[Point, Point]
    warnings: Sequence[str] = ()
    refinements: Sequence[Refinement] = ()

    @property
    def plates_read(self) -> Sequence[int]:
        return ()

    def on_mesh(self, analysis: Analysis) -> Found:
        """Where something else is joined, or the section changes, it is read on both sides."""
        skeleton = analysis.skeleton
        assert skeleton
        line, station = self.mark
        stations = Stations.at(skeleton, [line] * 2, [station] * 2, np.array([False, True]))
        nodes = skeleton.parts.nodes[stations.elements, stations.ends.argmax(axis=1)]
        plain = (skeleton.parts.nodes == nodes[0]).sum() == 2 and not skeleton.held[nodes[0]]
        same = stations.elements[0] == stations.elements[1] or (plain and stations.profiles[0] is stations.profiles[1])
        index, name = np.arange(2 - same), skeleton.lines[line].name
        offsets = [self._offset(stations.profiles[own], stations.points[own]) for own in index]
        factors = stations.stresses(index, offsets)
        readings = tuple(
            Reading(
                as_point(stations.points[own] + offset),
                as_point(stations.axes[own, 0]),
                "mid",
                (),
                as_point(stations.axes[own, 0] * np.subtract(*stations.ends[own]) * (not same)),
                node=int(nodes[own]),
                member=name,
            )
            for own, offset in zip(index, offsets, strict=True)
        )
        labels = tuple(name + f" towards {towards(own.side)}" * (not same) for own in readings)
        direct = np.reshape([stations.direct(own.forces) for own in analysis.loadings.values()], (-1, 12))
        functionals, offsets = factors @ stations.functionals, -factors @ direct.T
        return Found(Gauge(self.probe.name, readings, labels, functionals, offsets, compression=self.probe.compression))

    def _offset(self, profile: Profile, line: Sequence[float]) -> Point:
        if self.probe.at is not None:
            offset = self.probe.point - line
            return as_point(offset - profile.along * (offset @ profile.along))
        return profile.fibres[self.probe.fibre] if self.probe.fibre else profile.offset


def locate_fibre(probe: Probe, structure: Structure) -> FibreTarget:
    skeleton = skeleton_of(structure, "member")
    index = one_member(skeleton, probe.member or "")
    line, warnings = skeleton.lines[index], []
    if probe.at is not None and (stray := "fibre" if probe.fibre else "distance" * (probe.distance is not None)):
        raise InputError("cannot go with `at`, which says it", stray)
    given = probe.distance if probe.at is None else probe.point[line.axis]
    mark = station_on(skeleton, index, given, "distance" if probe.at is None else "at")
    on_line, profile = skeleton.point_at(*mark), line.profile(mark[1])
    if line.role == "cable":
        if probe.fibre:
            raise InputError("a cable has one stress all over", "fibre")
    elif probe.at is None:
        for own in (line.profile(mark[1] + side) for side in (-5, 5)):
            if probe.fibre not in own.fibres:
                said = f"'{line.name}' has no fibre '{probe.fibre}'" if probe.fibre else "is required, or `at`"
                raise InputError(f"{said}; {suggest(probe.fibre or '', own.fibres)}", "fibre")
    else:
        area, iy, iz = profile.section.values()[:3]
        _, y, z = profile.axes @ (probe.point - on_line - profile.offset)
        # The corners of a solid rectangle lie at 2.4, and the edge of a wide deck at about 3.
        if (far := np.sqrt(area * (y**2 / iz + z**2 / iy))) > 4.5:
            centre = spell((on_line + profile.offset).round())
            warnings.append(
                f"lies {far:.3g} radii of gyration from the centroid of '{line.name}', at {centre}: is it on "
                "that member?"
            )
    point = probe.point if probe.at is not None else on_line + profile.fibres.get(probe.fibre or "", profile.offset)
    return FibreTarget(probe, mark, {as_point(point): as_point(profile.along)}, warnings)
