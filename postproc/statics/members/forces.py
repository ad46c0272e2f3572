"""The section forces in beams and in the members of a whole bridge, in N and N mm."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ....core.arrays import Floats, Ints
from ....geometry.skeleton import Skeleton
from ....solvers.analyses.stations import Stations, beams_of
from ....solvers.elements.beam import Beams
from ...stage.interface import Analysis


@dataclass(frozen=True, eq=False)
class MemberForces:
    """Forces at k points along some beams or members, in each one's own axes."""

    names: Sequence[str]  # of the beams or members
    owners: Ints  # (k,), the index in `names` for each point
    points: Floats  # (k, 3)
    forces: Mapping[str, Floats]  # (k, 6) by case
    # By the name of a beam or a member, and by case: (6,), each force where it is largest in size.
    largest: Mapping[str, Mapping[str, Floats]]
    # By the name of a beam: (rows, 6), with the least and the greatest of each force along it, in each case.
    extremes: Mapping[str, Floats] = field(default_factory=dict)


def forces_in_beams(analysis: Analysis) -> MemberForces:
    """At the middle of each element of the study's `[[beam]]` tables, in every case."""
    members = analysis.system.members
    beams = Beams.of(analysis.mesh, members)
    names = [beam.name for beam in members.beams]
    forces = {}
    largest: dict[str, dict[str, Floats]] = {name: {} for name in names}
    extremes: dict[str, list[Floats]] = {name: [] for name in names}
    for case, displacements in analysis.displacements.items():
        at_middles = beams.section_forces(displacements[members.nodes], analysis.loadings[case].beam_strains)
        forces[case] = at_middles
        # From an element's middle to its ends, Vz changes My and Vy changes Mz.
        _, vy, vz = at_middles[:, :3].T
        change = np.zeros_like(at_middles)
        change[:, 4] = vz * beams.lengths / 2
        change[:, 5] = -vy * beams.lengths / 2
        for index, name in enumerate(names):
            in_beam = members.beam == index
            at_ends = np.concatenate([(at_middles - change)[in_beam], (at_middles + change)[in_beam]])
            largest[name][case] = at_ends[abs(at_ends).argmax(axis=0), np.arange(6)]
            extremes[name] += [at_ends.min(axis=0), at_ends.max(axis=0)]
    middles = analysis.mesh.nodes[members.nodes].mean(axis=1)
    return MemberForces(
        names=names,
        owners=members.beam,
        points=middles,
        forces=forces,
        largest=largest,
        extremes={name: np.array(rows) for name, rows in extremes.items()},
    )


def forces_in_bridge(skeleton: Skeleton, analysis: Analysis) -> MemberForces:
    """At both ends of every element of a whole bridge, about its centroid, in the cases that the study shows."""
    element_count = len(skeleton.elements.line)
    is_cable = skeleton.in_role("cable").repeat(2)
    # Each station is a weighting of its element's two ends. A cable is read at its middle.
    end_weights = np.where(is_cable[:, None], 0.5, np.tile(np.eye(2), (element_count, 1)))
    stations = Stations(skeleton, np.arange(element_count).repeat(2), end_weights)
    centroid_offsets = beams_of(skeleton).offsets[stations.elements]
    forces = {}
    for case in analysis.shown_cases:
        from_displacements = (stations.functionals @ analysis.displacements[case].ravel()).reshape(-1, 6)
        in_global_axes = from_displacements - stations.direct_loads(analysis.loadings[case].forces)
        in_global_axes[:, 3:] -= np.cross(centroid_offsets, in_global_axes[:, :3])
        forces[case] = (in_global_axes.reshape(-1, 2, 3) @ stations.frames.mT).reshape(-1, 6)
        forces[case][is_cable, 1:] = 0.0

    names = [line.name for line in skeleton.lines]
    owners = skeleton.elements.line.repeat(2)
    lines, first_points = np.unique(owners, return_index=True)
    largest: dict[str, dict[str, Floats]] = {}
    for case, at_points in forces.items():
        least = np.minimum.reduceat(at_points, first_points)
        greatest = np.maximum.reduceat(at_points, first_points)
        for line, extremes in zip(lines, np.where(greatest >= -least, greatest, least), strict=True):
            largest.setdefault(names[line], {})[case] = extremes
    return MemberForces(names=names, owners=owners, points=stations.points, forces=forces, largest=largest)
