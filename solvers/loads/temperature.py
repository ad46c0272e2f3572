"""Free strains, such as those of a change of temperature, and the nodal forces that stand for them."""

import numpy as np

from ...core.arrays import Floats, Ints
from ...geometry import Mesh
from ...geometry.beams import Members
from ...geometry.regions import Selection
from ..elements.batches import element_batches
from ..elements.beam import Beams
from .loading import Loading, Spread, joined, superposed


def thermal_loading(mesh: Mesh, members: Members, profile: Floats, selection: Selection) -> Loading:
    """The forces that would stretch some shells and beams as much as a change of temperature does.

    Args:
        mesh: The whole mesh.
        members: Its beam elements.
        profile: (k, 2): heights z in mm, in rising order, each with its change of temperature in K.
        selection: The shell and beam elements whose temperature changes.
    """
    of_shells = _thermal_loading_of_shells(mesh, profile, selection.elements)
    beam_strains = _thermal_strains_of_beams(mesh, members, profile, selection.members)
    return superposed([of_shells, strained(mesh, members, beam_strains)])


def strained(mesh: Mesh, members: Members, strains: Floats) -> Loading:
    """The forces that would stretch the beam elements by the free `strains`, (beam elements,)."""
    beams = Beams.of(mesh, members)
    # The first of a beam's deformations is its stretch.
    axial_forces = beams.stiffnesses[:, 0] * beams.lengths * strains
    end_forces = beams.deformations[:, 0] * axial_forces[:, None]
    sources = members.load_sources(mesh).repeat(2, axis=0)
    return Loading(Spread(members.nodes.ravel(), end_forces.reshape(-1, 6), sources), beam_strains=strains)


def _thermal_loading_of_shells(mesh: Mesh, profile: Floats, elements: Ints) -> Loading:
    corner_heights = mesh.nodes[mesh.corners[elements], 2]
    strains = np.zeros(mesh.corners.shape)
    strains[elements] = mesh.material("expansion")[elements, None] * _temperatures_at(corner_heights, profile)
    spreads = []
    for batch in element_batches(mesh, elements):
        forces = batch.formulation().thermal_forces(batch.at_corners(strains))
        sources = mesh.centres[batch.elements].repeat(batch.shape.node_count, axis=0)
        spreads.append(Spread(batch.nodes.ravel(), forces.reshape(-1, 6), sources))
    return Loading(joined(spreads), strains)


def _thermal_strains_of_beams(mesh: Mesh, members: Members, profile: Floats, beam_elements: Ints) -> Floats:
    """A beam element takes the temperature at its centroid. Those that are not among `beam_elements` get 0."""
    centroids = mesh.nodes[members.nodes].mean(axis=1) + Beams.of(mesh, members).offsets
    expansions = members.by_element([beam.material.expansion for beam in members.beams])
    strains = expansions * _temperatures_at(centroids[:, 2], profile)
    is_selected = np.isin(np.arange(len(centroids)), beam_elements)
    return np.where(is_selected, strains, 0.0)


def _temperatures_at(heights: Floats, profile: Floats) -> Floats:
    profile_heights, profile_temperatures = profile.T
    return np.interp(heights, profile_heights, profile_temperatures)
