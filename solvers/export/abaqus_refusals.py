"""The models for which CalculiX would not give our answer."""

from collections.abc import Collection, Mapping

import numpy as np

from ...core import AnalysisError, InputError
from ...core.arrays import Bools, Floats, Ints, point_as_text
from ...geometry import Mesh
from ..constraints.supports import refuse_mechanism
from ..elements.batches import element_batches
from ..sparse.solver import SparseSolver
from ..system import System
from .abaqus_locking import locked_shares

_REFUSAL = "CalculiX would not give the same answer as boxgirder"
# The share of a case's strain energy that may lie where CalculiX is stiffer or softer than we are.
_MOST_ENERGY_IN_DOUBT = 0.05
# With less of the area than this in elements that lock, the model is not solved to look at them.
_LEAST_LOCKING_AREA = 0.01
# An element that misses less of its bending than this does not count as locking.
_LEAST_LOCKED_SHARE = 0.01


def refuse_other_analysis(system: System, buckling: Collection[str], warm: Collection[str]) -> None:
    """Raise an InputError if a deck cannot describe the analysis that we do.

    Args:
        system: The model.
        buckling: The cases whose buckling is asked for.
        warm: The cases that have a temperature.
    """
    if np.any(system.members.tensions):
        raise InputError(
            f"{_REFUSAL}: an exported file cannot describe the geometric stiffness that the dead load gives a bridge",
            "model.kind",
        )
    if buckling and len(system.members.nodes):
        raise InputError(
            f"{_REFUSAL}: beams are written as springs, which do not buckle; export without this table", "buckling"
        )
    for case in buckling:
        if case in warm:
            raise InputError(
                f"{_REFUSAL}: the temperature of case '{case}' is written as forces, whose stresses are not the "
                "thermal ones; export without buckling that case",
                "buckling",
            )


def refuse_other_stiffness(system: System, loads: Mapping[str, Floats], is_joint: Bools) -> None:
    """Raise an InputError if a case's answer rests on the stiffness of single nodes, or on elements that lock.

    If the model has such nodes or elements, it is solved to see how much of the strain energy lies in them.

    Args:
        system: The model.
        loads: Nodal forces (nodes, 6) by case, in N and N mm.
        is_joint: Whether a support, a spring, a link or a beam takes hold of each node's rotations, (nodes,).
    """
    mesh = system.mesh
    lone_joints = _lone_joints(mesh, is_joint)
    shares = locked_shares(mesh)
    may_lock = shares @ mesh.areas > _LEAST_LOCKING_AREA * mesh.areas.sum()
    is_in_doubt = len(lone_joints) > 0 or may_lock
    if not loads or not is_in_doubt:
        return
    try:
        refuse_mechanism(system)
    except AnalysisError:
        return  # There is no answer to differ from. The user may want to add supports to the deck.

    with SparseSolver().factorise(system) as factorised:
        response = factorised.static(np.array(list(loads.values())))
    locking_elements = np.flatnonzero(shares > _LEAST_LOCKED_SHARE)
    for case, displacements in zip(loads, response.displacements, strict=True):
        strain_energy = abs(np.sum(loads[case] * displacements)) / 2
        allowed_energy = _MOST_ENERGY_IN_DOUBT * strain_energy
        joint_energies = _rotation_energies(mesh, lone_joints, displacements)
        if 0 < allowed_energy < joint_energies.sum():
            worst_joint = lone_joints[joint_energies.argmax()]
            raise InputError(
                f"{_REFUSAL}: in case '{case}' a moment passes through the one node at "
                f"{point_as_text(mesh.nodes[worst_joint])}, whose stiffness depends on the program's element; "
                "spread it with a [[link]] over an edge or a face"
            )
        locked_energies = shares * _bending_energies(mesh, locking_elements, displacements)
        if 0 < allowed_energy < locked_energies.sum():
            worst_plate = mesh.names(np.array([locked_energies.argmax()]))
            raise InputError(
                f"{_REFUSAL}: case '{case}' bends {worst_plate} where its elements are triangles or distorted, and "
                "those are much too stiff in CalculiX; use regular or smaller quadrilaterals"
            )


def _lone_joints(mesh: Mesh, is_joint: Bools) -> Ints:
    """The shells' nodes that are joints, but have no other joint next to them along an element's edge."""
    edges = mesh.edges.nodes
    edges_between_joints = edges[is_joint[edges].all(axis=1)]
    return np.setdiff1d(np.flatnonzero(is_joint & mesh.is_used), edges_between_joints)


def _bending_energies(mesh: Mesh, elements: Ints, displacements: Floats) -> Floats:
    """The strain energy of bending in each element of the mesh, in N mm. It is left at zero except for `elements`."""
    energies = np.zeros(mesh.element_count)
    poisson_ratio = mesh.material("poisson_ratio")
    youngs_modulus = mesh.material("youngs_modulus")
    for batch in element_batches(mesh, elements):
        formulation = batch.formulation()
        element_displacements = displacements[batch.nodes].reshape(len(batch.elements), -1)
        # With these bending stresses on the faces, the energy per area is t / (6 E) times the sum of squares below.
        xx, yy, xy = np.einsum("mpcd,md->cmp", formulation.bending_stresses(), element_displacements)
        nu = poisson_ratio[batch.elements, None]
        squares = xx**2 + yy**2 - 2 * nu * xx * yy + 2 * (1 + nu) * xy**2
        integrals = np.sum(squares * formulation.point_areas(), axis=1)
        energies[batch.elements] = integrals * mesh.thickness[batch.elements] / (6 * youngs_modulus[batch.elements])
    return energies


def _rotation_energies(mesh: Mesh, nodes: Ints, displacements: Floats) -> Floats:
    """For each of the nodes, the energy in N mm of the shells' moment there, if it rotated that node alone."""
    moments = np.zeros((len(mesh.nodes), 3))
    rotational_stiffness = np.zeros((len(mesh.nodes), 3, 3))
    elements_at_nodes = np.flatnonzero(np.isin(mesh.corners, nodes).any(axis=1))
    for batch in element_batches(mesh, elements_at_nodes):
        m, k = batch.nodes.shape
        # The axes are the element, the node and the direction of a force, and those of a displacement.
        stiffness = batch.formulation().stiffness().reshape(m, k, 6, k, 6)
        moment_rows = stiffness[:, :, 3:]
        np.add.at(moments, batch.nodes, np.einsum("mkilj,mlj->mki", moment_rows, displacements[batch.nodes]))
        np.add.at(rotational_stiffness, batch.nodes, np.einsum("mkikj->mkij", moment_rows[..., 3:]))
    rotations = np.linalg.solve(rotational_stiffness[nodes], moments[nodes, :, None])[..., 0]
    return np.sum(moments[nodes] * rotations, axis=1) / 2
