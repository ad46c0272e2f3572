"""The consistent nodal forces of a `[[load]]` on a part of a mesh, and the resultant of nodal forces."""

from dataclasses import replace

import numpy as np

from ...core.arrays import Floats, Ints
from ...geometry import Mesh
from ...geometry.beams import Members
from ...geometry.profiles import GRAVITY
from ...geometry.regions import Selection
from ..constraints.ties import inertia_of
from .edge_stress import edge_stress_forces
from .loading import Loading, Spread, joined, superposed, with_zero_moments
from .spreading import along_edges, measure_of, over_faces, section_in
from .tables import Load
from .temperature import thermal_loading

# Densities are in kg/m³.
_CUBIC_METRES_PER_CUBIC_MM = 1e-9
_DOWN = np.array([0, 0, -1])


def loading_in(mesh: Mesh, members: Members, load: Load, selection: Selection) -> Loading:
    """The loading that a `[[load]]` gives on the selected faces, edges, beam elements or nodes.

    A positive pressure pushes on the top face. Weight acts along -z.
    """
    spreads = []
    if load.force:
        spreads.append(_spread_force(measure_of(mesh, selection), np.array(load.force)))
    if load.moment:
        spreads.append(_spread_moment(mesh, section_in(mesh, selection), np.array(load.moment)))
    if load.per_length:
        per_length = np.tile(load.per_length, (len(selection.edges), 1))
        spreads.append(along_edges(mesh, selection.edges, with_zero_moments(per_length)))
    if load.stress:
        spreads.append(edge_stress_forces(mesh, selection.elements, load.stress))
    if load.pressure or load.self_weight:
        weight_factor = load.self_weight or 0.0
        weight_per_density = weight_factor * GRAVITY * _CUBIC_METRES_PER_CUBIC_MM * _DOWN
        spreads.append(_weight_and_pressure(mesh, selection.elements, weight_per_density, load.pressure or 0.0))
        spreads.append(_weight_of_beams(mesh, members, selection.members, weight_per_density))
    loading = Loading(joined(spreads))
    if load.temperature:
        return superposed([loading, thermal_loading(mesh, members, np.array(load.temperature), selection)])
    return loading


def _spread_force(measure: Spread, force: Floats) -> Spread:
    """Share out a force (3,) to the nodes, in proportion to each one's area or length in `measure`."""
    force_and_moment = np.r_[force, 0, 0, 0]
    return measure.times(force_and_moment / measure.values.sum())


def _spread_moment(mesh: Mesh, section: Spread, moment: Floats) -> Spread:
    """Share out a moment (3,) over a section as beam theory does.

    Most of it becomes forces that grow with the distance from the axis. A little bends the plates themselves.
    """
    axial_stiffnesses, bending_stiffnesses = section.values.T
    points = mesh.nodes[section.nodes]
    centre, inertia = inertia_of(points, axial_stiffnesses, bending_stiffnesses)
    curvature = np.linalg.solve(inertia, moment)
    forces = axial_stiffnesses[:, None] * np.cross(curvature, points - centre)
    moments = np.outer(bending_stiffnesses, curvature)
    return Spread(section.nodes, np.hstack([forces, moments]), section.sources)


def _weight_and_pressure(mesh: Mesh, elements: Ints, weight_per_density: Floats, pressure: float) -> Spread:
    """On shell elements. `weight_per_density` (3,) is the weight in N/mm³ of a material of 1 kg/m³."""
    weights_per_area = np.outer(mesh.material("density") * mesh.thickness, weight_per_density)
    tractions = weights_per_area - pressure * mesh.normals
    return over_faces(mesh, elements, with_zero_moments(tractions))


def _weight_of_beams(mesh: Mesh, members: Members, beam_elements: Ints, weight_per_density: Floats) -> Spread:
    """The weight acts at a beam's centroid, so it has a moment about the nodes of a beam that is offset."""
    density_times_area = [beam.material.density * beam.section.values().area for beam in members.beams]
    weights_per_length = np.outer(members.by_element(density_times_area), weight_per_density)
    offsets = members.by_element([beam.offset for beam in members.beams], 3)
    per_length = np.hstack([weights_per_length, np.cross(offsets, weights_per_length)])
    spread = along_edges(mesh, members.nodes[beam_elements], per_length[beam_elements])
    return replace(spread, sources=members.load_sources(mesh)[beam_elements].repeat(2, axis=0))


def resultant(mesh: Mesh, loads: Floats) -> Floats:
    """The total force in N and its moment about the origin in N mm, (..., 6), of nodal loads (..., nodes, 6)."""
    forces = loads[..., :3]
    moments = loads[..., 3:] + np.cross(mesh.nodes, forces)
    return np.concatenate([forces.sum(axis=-2), moments.sum(axis=-2)], axis=-1)


def imbalance(mesh: Mesh, loads: Floats, reactions: Floats) -> float:
    """The resultant of the loads and the reactions, as a share of the sum of the loads' magnitudes.

    Both arrays are (nodes, 6), in N and N mm. Moments are taken about the middle of the mesh, and are divided by its
    size so that they compare with forces. With no load, the imbalance is 0.
    """
    unbalanced = resultant(mesh, loads + reactions)
    middle = mesh.nodes.mean(axis=0)
    unbalanced[3:] -= np.cross(middle, unbalanced[:3])

    size = float(np.linalg.norm(np.ptp(mesh.nodes, axis=0)))
    scales = np.repeat([1.0, 1 / size], 3)
    applied = np.linalg.norm(loads * scales, axis=1).sum()
    if not applied:
        return 0.0
    return float(np.linalg.norm(unbalanced * scales) / applied)
