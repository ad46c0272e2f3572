"""The stiffness, geometric stiffness and mass of a whole system, each as a matrix (6 * nodes, 6 * nodes)."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse

from ..core.arrays import Floats, Sparse
from .block_matrix import Contribution, block_matrix
from .dofs import node_dofs
from .elements.base import stress_tensors
from .elements.batches import ElementBatch, element_batches
from .elements.beam import Beams
from .system import System

# From a density in kg/m³ to one in t/mm³, which goes with N and mm.
_TO_TONNES_PER_MM3 = 1e-12
# A lumped mass acts on a node's three translations, and not on its rotations.
_ON_TRANSLATIONS = (1, 1, 1, 0, 0, 0)


def stiffness_matrix(system: System) -> Sparse:
    """The stiffness in N and mm, with the springs, and with the geometric stiffness of any tension in the beams."""

    def of_shells(batch: ElementBatch) -> Floats:
        distinct = batch.distinct()
        return distinct.formulation.stiffness()[distinct.like]

    def of_beams(beams: Beams) -> Floats:
        return beams.tangent_stiffness(system.members.tensions)

    return _assembled(system, of_shells, of_beams, diagonal=system.springs)


def geometric_matrix(system: System, stresses: Floats, tensions: Floats) -> Sparse:
    """The geometric stiffness in N and mm. Tension stiffens.

    Args:
        system: The model.
        stresses: The mid-surface stresses xx, yy and xy at the shells' integration points, (elements, points, 3) in
            MPa. An element that has fewer points takes the first ones.
        tensions: The axial force in each beam element, in N.
    """

    def of_shells(batch: ElementBatch) -> Floats:
        return _geometric_stiffness(batch, stresses[batch.elements, : batch.point_count])

    def of_beams(beams: Beams) -> Floats:
        return beams.geometric_stiffness(tensions)

    return _assembled(system, of_shells, of_beams, diagonal=0.0)


def tension_matrix(system: System) -> Sparse:
    """The part of the stiffness that comes from the tensions which the beams have before any load acts.

    Its forces are in balance only on the displaced structure.
    """
    members = system.members
    dof_count = system.fixed.size
    if not np.any(members.tensions):
        return sparse.csr_array((dof_count, dof_count))
    matrices = Beams.of(system.mesh, members).geometric_stiffness(members.tensions)
    element_rows = Beams.functionals(members.nodes, matrices, dof_count)
    # Each row of an element's matrix is added to the row of its degree of freedom.
    dofs = node_dofs(members.nodes).ravel()
    gather = sparse.csr_array((np.ones(len(dofs)), (dofs, np.arange(len(dofs)))), (dof_count, len(dofs)))
    return gather @ element_rows


def mass_matrix(system: System, added: Floats) -> Sparse:
    """The mass in tonnes, lumped at the nodes. Each node also has its `added` mass, (nodes,) in tonnes."""
    mesh = system.mesh
    members = system.members
    mass_per_area = _TO_TONNES_PER_MM3 * mesh.material("density") * mesh.thickness
    beam_densities = _TO_TONNES_PER_MM3 * members.by_element([beam.material.density for beam in members.beams])

    def of_shells(batch: ElementBatch) -> Floats:
        nodal_masses = batch.formulation().nodal_areas() * mass_per_area[batch.elements, None]
        diagonals = np.kron(nodal_masses, _ON_TRANSLATIONS)
        return diagonals[..., None] * np.eye(diagonals.shape[1])

    def of_beams(beams: Beams) -> Floats:
        return beams.mass(beam_densities)

    return _assembled(system, of_shells, of_beams, diagonal=np.outer(added, _ON_TRANSLATIONS))


def _geometric_stiffness(batch: ElementBatch, stresses: Floats) -> Floats:
    """The integral of Gᵀ σ G over each cell, (m, 6k, 6k), for the displacement's gradients G and stresses (m, p, 3)."""
    formulation = batch.formulation()
    gradients = formulation.displacement_gradients()
    volumes = formulation.point_areas() * batch.mesh.thickness[batch.elements, None]
    weighted = stress_tensors(stresses * volumes[..., None])[:, :, None] @ gradients
    as_rows = (len(gradients), -1, gradients.shape[-1])
    return gradients.reshape(as_rows).mT @ weighted.reshape(as_rows)


def _assembled(
    system: System,
    of_shells: Callable[[ElementBatch], Floats],
    of_beams: Callable[[Beams], Floats],
    diagonal: Floats | float,
) -> Sparse:
    """The sum of the matrices that the two functions give for shell and beam elements, and of a diagonal (nodes, 6)."""
    mesh = system.mesh
    members = system.members
    contributions = [Contribution(batch.nodes, partial(of_shells, batch)) for batch in element_batches(mesh)]
    if len(members.nodes):
        contributions.append(Contribution(members.nodes, lambda: of_beams(Beams.of(mesh, members))))
    return block_matrix(len(mesh.nodes), contributions, diagonal)
