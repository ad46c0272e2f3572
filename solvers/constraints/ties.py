"""Rigid links and force-distributing couplings, as a map from the independent degrees of freedom to all."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, sparse

from ...core import InputError
from ...core.arrays import Bools, Floats, Ints, Sparse, point_as_text
from ...geometry.plates.points import connected_pieces
from ..dofs import node_dofs
from ..elements.beam import rigid_motion

# A coupling's six equations cannot be solved if their last pivot is less than this share of the first.
_LEAST_PIVOT = 1e-9
# This changes no stiffness, but it keeps an entry in a sparse matrix.
_NEGLIGIBLE_STIFFNESS = 1e-200


@dataclass(frozen=True, eq=False)
class Tie:
    """The equations that join one node to many.

    Attributes:
        node: The node of the link or of the girder's end.
        nodes: The nodes that it is tied to, (k,).
        is_rigid: If true, `nodes` move as a rigid body with `node`. If false, the tie is a distributing
            coupling: `node` follows their weighted mean motion, and they stay free to deform.
        weights: The weight of each node's translations in that mean, (k,).
        inertias: The weight of each node's rotations, (k,).
        key: The dotted key of the study's table, for messages.
    """

    node: int
    nodes: Ints
    is_rigid: bool
    weights: Floats
    inertias: Floats
    key: str


@dataclass(frozen=True, eq=False)
class Reduction:
    """The displacements u = T q obey all ties, for any q that is zero at the dependent degrees of freedom.

    Attributes:
        matrix: T, (6 * nodes, 6 * nodes).
        dependent: Whether each degree of freedom follows from others, (6 * nodes,).
    """

    matrix: Sparse
    dependent: Bools


class Inertia(NamedTuple):
    """The centre (3,) of some weighted points in mm, and their tensor of inertia (3, 3) about it."""

    centre: Floats
    tensor: Floats


def masters(ties: Sequence[Tie], points: Floats, fixed: Bools) -> Ints:
    """For each node, the node whose motion it follows rigidly, (nodes,). A node in no rigid tie follows itself.

    Rigid ties that share a node form one body. Its master is its supported node, or else the node of one of its links.
    A body with more than one supported node is refused.

    Args:
        ties: All ties of the model.
        points: The nodes, (nodes, 3) in mm.
        fixed: Whether each degree of freedom is fixed, (nodes, 6).
    """
    node_count = len(points)
    all_nodes = np.arange(node_count)
    rigid_ties = [tie for tie in ties if tie.is_rigid]
    if not rigid_ties:
        return all_nodes
    link_nodes = np.concatenate([np.full(len(tie.nodes), tie.node) for tie in rigid_ties])
    tied_nodes = np.concatenate([tie.nodes for tie in rigid_ties])
    body_of_node = connected_pieces(node_count, link_nodes, tied_nodes)

    held_nodes = np.flatnonzero(fixed.any(axis=1))
    for tie in rigid_ties:
        held_in_body = held_nodes[body_of_node[held_nodes] == body_of_node[tie.node]]
        if len(held_in_body) > 1:
            raise InputError(
                f"the rigid link takes in the support at {point_as_text(points[held_in_body[0]])} and at other "
                "nodes; a rigid link may be held at one node only, so hold the link's own node instead",
                tie.key,
            )

    # Each choice overwrites the one before it, so a supported node wins.
    master_of_body = np.zeros(node_count, int)
    for candidates in (all_nodes, link_nodes, held_nodes):
        master_of_body[body_of_node[candidates]] = candidates
    return master_of_body[body_of_node]


def inertia_of(points: Floats, weights: Floats, inertias: Floats) -> Inertia:
    """The centre and the inertia of weighted points.

    Args:
        points: (k, 3) in mm.
        weights: (k,), in any unit.
        inertias: Each point's own inertia about any axis through it, (k,), in that unit times mm².
    """
    centre = weights @ points / weights.sum()
    arms = points - centre
    second_moments = (arms.T * weights) @ arms
    tensor = (np.trace(second_moments) + inertias.sum()) * np.eye(3) - second_moments
    return Inertia(centre, tensor)


def reduction_of(ties: Sequence[Tie], points: Floats, fixed: Bools) -> Reduction | None:
    """The map from the independent degrees of freedom to all of them, or None if there is no tie.

    Args:
        ties: All ties of the model.
        points: The nodes, (nodes, 3) in mm.
        fixed: Whether each degree of freedom is fixed, (nodes, 6).
    """
    if not ties:
        return None
    reduction = _rigid_reduction(ties, points, fixed)
    for tie in ties:
        if not tie.is_rigid:
            reduction = _with_coupling(reduction, tie, points, fixed)
    return Reduction(sparse.csr_array(reduction.matrix), reduction.dependent)


def reduced(stiffness: Sparse, reduction: Reduction) -> Sparse:
    """Tᵀ K T of a symmetric matrix K (6 * nodes, 6 * nodes) that is stored in blocks of 6 × 6. The blocks are kept.

    With T = I + C it is K + Cᵀ K + K C + Cᵀ K C, so only what the ties change is computed.
    """
    identity = sparse.eye_array(stiffness.shape[0])
    change = (reduction.matrix - identity).tocsr()
    change.eliminate_zeros()
    linear_term = change.T.tobsr((6, 6)) @ stiffness
    quadratic_term = linear_term @ change.tobsr((6, 6))
    # Without this, a node whose own terms cancel exactly would lose its block on the diagonal.
    kept_diagonal = _NEGLIGIBLE_STIFFNESS * identity.tobsr((6, 6))
    return stiffness + (linear_term + linear_term.T + quadratic_term) + kept_diagonal


def _rigid_reduction(ties: Sequence[Tie], points: Floats, fixed: Bools) -> Reduction:
    """The reduction for the rigid ties alone. Each node's rows have one block, in the columns of its master."""
    master_nodes = masters(ties, points, fixed)
    blocks = rigid_motion(points - points[master_nodes])
    row_starts = np.arange(len(points) + 1)
    matrix: Sparse = sparse.bsr_array((blocks, master_nodes, row_starts), shape=(fixed.size, fixed.size)).tocsr()
    matrix.eliminate_zeros()
    follows_another = master_nodes != np.arange(len(points))
    return Reduction(matrix, dependent=np.repeat(follows_another, 6))


def _with_coupling(reduction: Reduction, tie: Tie, points: Floats, fixed: Bools) -> Reduction:
    """Add a distributing coupling. Its six equations make six more degrees of freedom dependent."""
    # The equations say that the motion of the coupling's node, less the mean motion of its other nodes, is zero.
    in_displacements = sparse.csr_array(np.hstack([np.eye(6), -_mean_motion(tie, points)]))
    tie_dofs = node_dofs(np.r_[tie.node, tie.nodes])
    equations: Sparse = in_displacements @ reduction.matrix[tie_dofs]
    dofs = np.unique(equations.indices)
    coefficients = equations[:, dofs].toarray()

    order = _pivot_order(tie, points, coefficients, dofs, is_fixed=fixed.ravel()[dofs])
    eliminated = order[:6]
    kept = order[6:]
    factors = sparse.coo_array(-np.linalg.solve(coefficients[:, eliminated], coefficients[:, kept]))
    rows = dofs[eliminated][factors.row]
    columns = dofs[kept][factors.col]
    eliminated_from_kept = sparse.csr_array((factors.data, (rows, columns)), shape=reduction.matrix.shape)

    dependent = reduction.dependent.copy()
    dependent[dofs[eliminated]] = True
    unchanged = sparse.diags_array(np.where(dependent, 0.0, 1.0))
    return Reduction(reduction.matrix @ (eliminated_from_kept + unchanged), dependent)


def _mean_motion(tie: Tie, points: Floats) -> Floats:
    """The matrix (6, 6k) that gives the rigid motion, at a coupling's own node, which best fits its k other nodes.

    Its transpose spreads a force over those nodes as beam theory spreads stress over a section.
    """
    centre, inertia = inertia_of(points[tie.nodes], tie.weights, tie.inertias)
    dof_weights = np.repeat(np.column_stack([tie.weights, tie.inertias]), 3, axis=1)
    weighted_motions = rigid_motion(points[tie.nodes] - centre) * dof_weights[..., None]
    weighted_sums = weighted_motions.reshape(-1, 6).T
    mean_translation = weighted_sums[:3] / tie.weights.sum()
    mean_rotation = np.linalg.solve(inertia, weighted_sums[3:])
    arm = points[tie.node] - centre
    centre_to_node = rigid_motion(arm[None])[0]
    return centre_to_node @ np.vstack([mean_translation, mean_rotation])


def _pivot_order(tie: Tie, points: Floats, coefficients: Floats, dofs: Ints, *, is_fixed: Bools) -> Ints:
    """The columns of a coupling's equations (6, dofs), starting with the six that are best to solve for.

    Those are the degrees of freedom of the coupling's own node, where they are free. A fixed one is never taken.
    """
    # Rotations are scaled by the coupling's size, so that they compare with translations.
    size = max(float(np.ptp(points[tie.nodes], axis=0).max()), 1.0)
    row_scales = np.repeat([[1.0], [size]], 3, axis=0)
    is_translation = dofs % 6 < 3
    column_scales = np.where(is_translation, 1, size)
    scaled = np.where(is_fixed, 0.0, coefficients * row_scales / column_scales)
    decomposition: Any = linalg.qr(scaled, mode="r", pivoting=True)
    triangle, order = decomposition
    if len(dofs) < 6 or abs(triangle[5, 5]) < _LEAST_PIVOT * abs(triangle[0, 0]):
        raise InputError(
            "the coupling's node and the nodes that are tied to it are both held; remove one of the two supports",
            tie.key,
        )
    return order
