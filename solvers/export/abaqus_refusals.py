"""The models for which CalculiX would not give our answer."""

from collections.abc import Collection, Mapping

import numpy as np

from ...core import AnalysisError, InputError
from ...core.arrays import Bools, Floats, Ints, spell
from ...geometry import Mesh
from ..constraints.supports import refuse_mechanism
from ..elements.batches import element_batches
from ..sparse.solver import SparseSolver
from ..system import System
from .abaqus_locking import locked_shares

_CANNOT = "CalculiX would not give our answer"
# The share of a case's strain energy that may lie where CalculiX is stiffer or softer than we are.
_MOST_IN_DOUBT = 0.05
# With less of the area than this in elements that lock, the model is not solved to look at them.
_LEAST_LOCKING_AREA = 0.01


def refuse_other_analysis(system: System, buckling: Collection[str], warm: Collection[str]) -> None:
    """`buckling` and `warm` are the cases that are buckled, and those that have a temperature."""
    if np.any(system.members.tensions):
        raise InputError(f"{_CANNOT}: a deck cannot hold the stiffness that dead load gives a bridge", "model.kind")
    if buckling and len(system.members.nodes):
        raise InputError(
            f"{_CANNOT}: beams are written as springs, which do not buckle; export without this table", "buckling"
        )
    for case in buckling:
        if case in warm:
            raise InputError(
                f"{_CANNOT}: the temperature of case '{case}' is written as forces, whose stresses are not the "
                "thermal ones; export without buckling that case",
                "buckling",
            )


def refuse_other_stiffness(system: System, loads: Mapping[str, Floats], is_joint: Bools) -> None:
    """Refuse a case whose answer rests on elements that lock in CalculiX, or on the stiffness of single nodes.

    `is_joint` marks the nodes whose rotations a support, a spring, a link or a beam takes hold of.
    """
    mesh = system.mesh
    lone = np.setdiff1d(np.flatnonzero(is_joint & mesh.is_used), mesh.edges.nodes[is_joint[mesh.edges.nodes].all(1)])
    locking = locked_shares(mesh)
    may_lock = locking @ mesh.areas > _LEAST_LOCKING_AREA * mesh.areas.sum()
    if not loads or not (len(lone) or may_lock):
        return
    try:
        refuse_mechanism(system)
    except AnalysisError:
        return  # there is no answer to differ from; the user may be adding supports to the deck
    with SparseSolver().factorise(system) as factorised:
        displacements = factorised.static(np.array(list(loads.values()))).displacements
    for (case, forces), moved in zip(loads.items(), displacements, strict=True):
        allowed = _MOST_IN_DOUBT * abs(np.sum(forces * moved)) / 2
        at_nodes = _turning_energy(mesh, lone, moved)
        if at_nodes.sum() > allowed > 0:
            raise InputError(
                f"{_CANNOT}: in case '{case}' a moment passes through the one node at "
                f"{spell(mesh.nodes[lone[at_nodes.argmax()]])}, whose stiffness depends on the program's element; "
                "spread it with a [[link]] over an edge or a face"
            )
        locked = locking * _bending_energy(mesh, np.flatnonzero(locking > 0.01), moved)
        if locked.sum() > allowed > 0:
            raise InputError(
                f"{_CANNOT}: case '{case}' bends {mesh.names(np.array([locked.argmax()]))} where its elements are "
                "triangles or distorted, and those are much too stiff in CalculiX; use regular or smaller "
                "quadrilaterals"
            )


def _bending_energy(mesh: Mesh, elements: Ints, moved: Floats) -> Floats:
    """For all elements; zero but for those given."""
    energy = np.zeros(mesh.element_count)
    poisson_ratio = mesh.material("poisson_ratio")
    youngs_modulus = mesh.material("youngs_modulus")
    for batch in element_batches(mesh, elements):
        chosen = batch.elements
        formulation = batch.formulation()
        displacements = moved[batch.nodes].reshape(len(chosen), -1)
        xx, yy, xy = np.einsum("mpcd,md->cmp", formulation.bending_stresses(), displacements)
        ratio = poisson_ratio[chosen, None]
        squares = xx**2 + yy**2 - 2 * ratio * xx * yy + 2 * (1 + ratio) * xy**2
        integrals = np.sum(squares * formulation.point_areas(), axis=1)
        energy[chosen] = integrals * mesh.thickness[chosen] / (6 * youngs_modulus[chosen])
    return energy


def _turning_energy(mesh: Mesh, nodes: Ints, moved: Floats) -> Floats:
    """For each of the nodes, the energy of the shells' moment there in turning that node alone."""
    moments, stiffness = np.zeros((len(mesh.nodes), 3)), np.zeros((len(mesh.nodes), 3, 3))
    for batch in element_batches(mesh, np.flatnonzero(np.isin(mesh.corners, nodes).any(axis=1))):
        count, width = batch.nodes.shape
        matrices = batch.formulation().stiffness().reshape(count, width, 6, width, 6)
        np.add.at(moments, batch.nodes, np.einsum("mkilj,mlj->mki", matrices[:, :, 3:], moved[batch.nodes]))
        np.add.at(stiffness, batch.nodes, np.einsum("mkikj->mkij", matrices[:, :, 3:, :, 3:]))
    return np.sum(moments[nodes] * np.linalg.solve(stiffness[nodes], moments[nodes, :, None])[..., 0], axis=1) / 2
