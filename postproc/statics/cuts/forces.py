"""The section forces of cuts on the solved model, and their influence lines."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from scipy import sparse

from ....core import InputError
from ....core.arrays import Floats, Ints
from ....geometry.profiles import Profile
from ....geometry.roadway import Roadway
from ....solvers.analyses.cut import Cut
from ....solvers.analyses.stations import Stations
from ....solvers.constraints.links import Convention
from ....solvers.elements.beam import rigid_motion
from ...stage.interface import Analysis
from .beam_theory import CutSection, skew_of
from .records import CORNERS, CutForces, InfluenceLine, PlannedCut

# Degrees. A girder that runs this far off a cut's axis has 1.7 % of its bending moment in the cut's torque.
_ASKEW = 1.0


def forces_through_shells(planned: PlannedCut, analysis: Analysis) -> CutForces:
    """From the forces that the elements on one side of the plane put on its nodes."""
    assert planned.region
    table = planned.table
    sides = Cut.either_side(analysis.system, planned.axis, planned.region)
    cut = sides[0]
    warnings = list(_warnings_of_shell_cut(planned, sides))
    centroid = cut.centroid()
    about = np.array(table.about or centroid)
    frame = Convention().to_global(planned.axis)
    # Each force is the work that the nodal forces do in one rigid motion of the section.
    motions = np.tensordot(table.to_global(planned.axis).T, cut.motions(about), 1)
    functionals = cut.functionals(analysis.solver, motions)
    forces = {
        case: functionals @ displacements.ravel() - cut.direct_loads(motions, analysis.loadings[case].forces)
        for case, displacements in analysis.displacements.items()
    }

    def standing_on(roadway: Roadway) -> Floats:
        is_next_to_cut = np.isin(roadway.elements, cut.elements)
        translations = motions[:, roadway.nodes[roadway.corners], :3]
        return np.where(is_next_to_cut[:, None, None], translations, 0.0)

    return CutForces(
        table=table,
        axis=planned.axis,
        position=planned.position,
        about=about,
        centroid=centroid,
        frame=frame,
        functionals=functionals,
        forces=forces,
        standing_on=standing_on,
        corners=partial(_corner_stresses_of_shells, cut, centroid, frame),
        warnings=warnings,
    )


def forces_in_members(cuts: Sequence[PlannedCut], analysis: Analysis) -> Iterator[CutForces]:
    """For those of the cuts that lie on a whole bridge's members, in their order. All are computed together."""
    skeleton = analysis.skeleton
    marks = [cut.mark for cut in cuts if cut.mark]
    cuts = [cut for cut in cuts if cut.mark]
    if not (skeleton and cuts):
        return
    lines, positions = zip(*marks, strict=True)
    stations = Stations.at(skeleton, lines, positions, after=np.array([cut.after for cut in cuts]))
    global_forces = {}
    for case, displacements in analysis.displacements.items():
        from_displacements = (stations.functionals @ displacements.ravel()).reshape(-1, 6)
        global_forces[case] = from_displacements - stations.direct_loads(analysis.loadings[case].forces)
    for index, cut in enumerate(cuts):
        point = stations.points[index]
        profile = stations.profiles[index]
        frame = np.kron(np.eye(2), stations.frames[index].T)
        centroid = point + profile.offset
        about = np.array(cut.table.about or centroid)
        # From global forces about the member's axis to the cut's own.
        transformation = (frame @ cut.table.to_global(0)).T @ rigid_motion((point - about)[None])[0].T
        line = skeleton.lines[skeleton.elements.line[stations.elements[index]]]
        if line.role == "cable":
            transformation[1:] = 0.0
        station = Stations(skeleton, stations.elements[[index]], stations.end_weights[[index]])
        yield CutForces(
            table=cut.table,
            axis=cut.axis,
            position=float(point[cut.axis]),
            about=about,
            centroid=centroid,
            frame=frame,
            functionals=sparse.csr_array(transformation) @ station.functionals,
            forces={case: transformation @ forces[index] for case, forces in global_forces.items()},
            standing_on=partial(_standing_on_member, station, transformation),
            corners=partial(_corner_stresses_of_member, profile, frame),
        )


def influence_lines(planned: PlannedCut, cut: CutForces, analysis: Analysis) -> dict[float, InfluenceLine]:
    """One for each y in the cut's `lines`."""
    if not planned.table.lines:
        return {}
    roadway = Roadway.of(analysis.mesh, planned.roadway, analysis.system.members)
    # For a load downwards at each corner of the roadway's elements: (6, elements, corners).
    ordinates = -roadway.ordinates(analysis.influence, cut.functionals)[:, roadway.corners, 0]
    ordinates += cut.standing_on(roadway)[..., 2]
    largest_force_and_moment = abs(ordinates).reshape(2, -1).max(axis=1)
    sizes = np.repeat(largest_force_and_moment, 3)
    return {y: InfluenceLine(*roadway.values_along(y, ordinates, sizes)) for y in planned.table.lines}


def _warnings_of_shell_cut(planned: PlannedCut, sides: Sequence[Cut]) -> Iterator[str]:
    assert planned.region
    name = planned.table.name
    for key in sides[0].bypasses(planned.region):
        yield (
            f"cut '{name}' passes through {key}, and leaves out the force that it carries. Move the cut clear of it, "
            "or give `plates`"
        )
    skew = skew_of(*sides)
    if skew > _ASKEW:
        yield (
            f"cut '{name}' is not square to the girder, which runs at {skew:.2g}° to the {'xyz'[planned.axis]} axis. "
            "The cut's forces are in global axes, so they mix the girder's torque with its bending moments, and its "
            "axial force with its shear forces"
        )


def _standing_on_member(station: Stations, transformation: Floats, roadway: Roadway) -> Floats:
    return np.tensordot(transformation, station.standing_on(roadway), 1)


def _corner_stresses_of_shells(cut: Cut, centroid: Floats, frame: Floats) -> Floats:
    mesh = cut.system.mesh
    section = CutSection.of(cut)
    # A cut through beams alone has no shell to take the modulus from.
    youngs_modulus = mesh.material("youngs_modulus")[cut.elements].max(initial=0) or section.stiffness / section.area
    points = mesh.nodes[cut.nodes]
    corners = points[_outermost(points - centroid, frame)]
    return np.array([section.fibre_stress(corner, youngs_modulus) for corner in corners])


def _corner_stresses_of_member(profile: Profile, frame: Floats) -> Floats:
    if not profile.fibres:
        raise InputError(
            f"'{profile.name}' has no corners at which to read a stress. Name the points of its section, or give it "
            "`fibres`",
            "effects",
        )
    arms = np.subtract(list(profile.fibres.values()), profile.offset)
    centred = profile.model_copy(update={"offset": (0, 0, 0)})
    return np.array([centred.stress(arm) for arm in arms[_outermost(arms, frame)]])


def _outermost(arms: Floats, frame: Floats) -> Ints:
    """Of points (k, 3) from the centroid, the index of the one that lies furthest towards each of `CORNERS`."""
    in_section = arms @ frame[:3, 1:3]
    half_sizes = np.maximum(abs(in_section).max(axis=0), 1e-9)
    towards_corners = np.transpose(list(CORNERS.values()))
    return (in_section / half_sizes @ towards_corners).argmax(axis=0)
