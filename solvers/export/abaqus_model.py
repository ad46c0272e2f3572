"""A system in the terms that CalculiX has: shells, springs to the ground, and equations.

CalculiX has no rotations at a node that belongs to no shell. It lets an equation or a spring use the rotations of a
shell's node only through another node. So each such node gets a *twin*, whose translations stand for its rotations.

Within a flat plate a node also needs a *stub*, which is a short and soft beam, to have rotations at all. A spring then
resists the node's *slip*: its rotation about the plate's normal, less the rotation of the plate around it.

Nor has CalculiX a beam of general section that joins a shell. So a beam element becomes six springs. An equation ties
each of them to one of the ways in which the element deforms. Their stiffness is exactly the beam's.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...core.arrays import Bools, Floats, Ints, Sparse
from ..constraints.ties import Reduction, reduction_of
from ..elements.beam import Beams
from ..system import System
from .abaqus_rotations import Surroundings

# A coefficient of an equation that is smaller than this is a rounding error.
_LEAST_COEFFICIENT = 1e-13
# So is a load that is smaller than this share of its case's largest.
_LEAST_LOAD_SHARE = 1e-12
# An axis lies in a plate if the component of the plate's normal along it is smaller than this.
_IN_PLANE = 1e-9


class Equations(NamedTuple):
    """Each of r unknowns equals a weighted sum of the system's independent degrees of freedom."""

    unknowns: Ints  # (r,)
    coefficients: Sparse  # (r, 6 * nodes), in CSR form


class Numbering(NamedTuple):
    """The deck's nodes, and where each unknown is among them. The system's node i is the deck's node i + 1."""

    points: Floats  # (deck's nodes, 3)
    nodes: Ints  # (unknowns,), from 1
    directions: Ints  # (unknowns,), from 1 to 6


@dataclass(frozen=True, eq=False)
class DeckModel:
    """What a deck says besides its shells.

    Its unknowns are the system's degrees of freedom, then the six deformations of each beam element, and then the slip
    at each stub.
    """

    system: System
    loads: Mapping[str, Floats]  # (nodes, 6) by case, with some moments replaced by couples of forces
    numbering: Numbering
    equations: Equations
    springs: Floats  # (unknowns,), the stiffness of a spring from each unknown to the ground
    stubs: Ints  # the nodes that have a stub
    stub_thicknesses: Floats  # mm, of the thinnest plate at each of those
    twinned_shell_nodes: Ints  # the nodes of shells that have a twin
    is_joint: Bools  # (nodes,), whether a support, a spring, a link or a beam takes hold of a node's rotations

    @classmethod
    def of(cls, system: System, loads: Mapping[str, Floats]) -> "DeckModel":
        """The model of a system under nodal forces (nodes, 6) by case, in N and N mm."""
        mesh = system.mesh
        dof_count = system.fixed.size
        reduction = reduction_of(system.ties, mesh.nodes, system.fixed)
        surroundings = Surroundings.of(mesh)
        beams = Beams.of(mesh, system.members)
        deformations = Beams.functionals(system.members.nodes, beams.deformations, dof_count)

        has_tied_rotation = _has_tied_rotation(system, _equations(dof_count, reduction, deformations))
        has_fixed_rotation = system.fixed[:, 3:].any(axis=1)
        is_flat = mesh.is_used & ~surroundings.is_fold
        is_held_wrongly = is_flat & has_fixed_rotation & ~_is_held_rightly(system, surroundings.normals)
        needs_twin = has_tied_rotation | is_held_wrongly

        # A flat plate without a stub cannot take a moment about its normal. Its other moments need a twin and a stub.
        takes_couples = is_flat & ~needs_twin
        deck_loads = {case: surroundings.as_couples(forces, takes_couples) for case, forces in loads.items()}
        for forces in deck_loads.values():
            has_moment = is_significant(forces)[:, 3:].any(axis=1)
            needs_twin |= is_flat & has_moment

        stubs = np.flatnonzero(needs_twin & is_flat)
        twinned_nodes = np.flatnonzero(needs_twin | ~mesh.is_used)
        deformations_and_slips = sparse.vstack([deformations, surroundings.slips(stubs)])
        return cls(
            system=system,
            loads=deck_loads,
            numbering=_numbering(system, twinned_nodes, stubs),
            equations=_equations(dof_count, reduction, deformations_and_slips),
            springs=np.r_[system.springs.ravel(), beams.stiffnesses.ravel(), surroundings.drilling[stubs]],
            stubs=stubs,
            stub_thicknesses=surroundings.thickness[stubs],
            twinned_shell_nodes=np.flatnonzero(needs_twin & mesh.is_used),
            is_joint=has_tied_rotation | has_fixed_rotation,
        )


def is_significant(loads: Floats) -> Bools:
    """Whether each of the loads of one case is more than a rounding error."""
    return abs(loads) > _LEAST_LOAD_SHARE * abs(loads).max()


def _equations(dof_count: int, reduction: Reduction | None, spring_rows: Sparse) -> Equations:
    """The equations of the degrees of freedom that follow a link, and then those of some further unknowns.

    `spring_rows` (k, 6 * nodes) gives those further unknowns from all degrees of freedom.
    """
    unknowns = dof_count + np.arange(spring_rows.shape[0])
    coefficients = sparse.csr_array(spring_rows, copy=True)
    if reduction:
        dependent_dofs = np.flatnonzero(reduction.dependent)
        unknowns = np.r_[dependent_dofs, unknowns]
        of_links = reduction.matrix[dependent_dofs]
        of_springs = coefficients @ reduction.matrix
        coefficients = sparse.csr_array(sparse.vstack([of_links, of_springs]))
    coefficients.data[abs(coefficients.data) < _LEAST_COEFFICIENT] = 0.0
    coefficients.eliminate_zeros()
    return Equations(unknowns, coefficients)


def _has_tied_rotation(system: System, equations: Equations) -> Bools:
    """Whether an equation or a spring uses a rotation of each node."""
    is_tied = system.springs.ravel() != 0
    dependent_dofs = equations.unknowns[equations.unknowns < system.fixed.size]
    is_tied[dependent_dofs] = True
    is_tied[equations.coefficients.indices] = True
    return is_tied.reshape(-1, 6)[:, 3:].any(axis=1)


def _is_held_rightly(system: System, normals: Floats) -> Bools:
    """Whether CalculiX can fix a flat plate's rotations at each node: about axes in the plate, or on a clamped edge."""
    normal_along_fixed_axes = np.where(system.fixed[:, 3:], abs(normals), 0.0)
    is_held_rightly = normal_along_fixed_axes.sum(axis=1) < _IN_PLANE
    edges = system.mesh.edges.nodes
    is_clamped = system.fixed[edges].all(axis=(1, 2))
    is_held_rightly[edges[is_clamped]] = True
    return is_held_rightly


def _numbering(system: System, twinned_nodes: Ints, stubs: Ints) -> Numbering:
    """The system's nodes come first. Then come the twins, two nodes for each beam element, and one for each slip."""
    mesh_points = system.mesh.nodes
    node_count = len(mesh_points)
    beam_points = mesh_points[system.members.nodes].mean(axis=1).repeat(2, axis=0)
    points = np.concatenate([mesh_points, mesh_points[twinned_nodes], beam_points, mesh_points[stubs]])
    first_beam_node = node_count + len(twinned_nodes)
    first_slip_node = first_beam_node + len(beam_points)

    # A twin's three translations stand for its node's three rotations.
    dof_nodes = np.repeat(np.arange(node_count), 6).reshape(-1, 6)
    dof_nodes[twinned_nodes, 3:] = node_count + np.arange(len(twinned_nodes))[:, None]
    dof_directions = np.tile(np.arange(6), (node_count, 1))
    dof_directions[twinned_nodes, 3:] = np.arange(3)
    # A beam element's six deformations are the translations of its two nodes.
    deformation_nodes = first_beam_node + np.arange(len(beam_points)).repeat(3)
    deformation_directions = np.tile(np.arange(3), len(beam_points))
    # A slip is the first translation of its node.
    slip_nodes = first_slip_node + np.arange(len(stubs))
    slip_directions = np.zeros_like(stubs)

    return Numbering(
        points=points,
        nodes=1 + np.r_[dof_nodes.ravel(), deformation_nodes, slip_nodes],
        directions=1 + np.r_[dof_directions.ravel(), deformation_directions, slip_directions],
    )
