"""Rigid links and force-distributing couplings, as a map from the independent degrees of freedom to all."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg, sparse

from ...core import InputError
from ...core.arrays import Bools, Floats, Ints, Sparse, spell
from ...geometry.plates.points import pieces_of
from ..dofs import node_dofs
from ..elements.beam import rigid_motion


@dataclass(frozen=True, eq=False)
class Tie:
    """`nodes` move rigidly with `node`; or else `node` follows their weighted mean motion, and leaves them free."""

    node: int
    nodes: Ints  # (k,)
    rigid: bool
    weights: Floats  # (k,), of their translations
    inertias: Floats  # (k,), of their rotations
    key: str  # in the study


@dataclass(frozen=True, eq=False)
class Reduction:
    """All displacements are `matrix @ q`, where q is zero at the dependent degrees of freedom."""

    matrix: Sparse
    dependent: Bools


def masters(ties: Sequence[Tie], points: Floats, fixed: Bools) -> Ints:
    """For each node, the node that carries its rigid body: the one that is held, else a link's own."""
    rigid = [tie for tie in ties if tie.rigid]
    count = len(points)
    if not rigid:
        return np.arange(count)
    own = np.concatenate([np.full(len(tie.nodes), tie.node) for tie in rigid])
    body = pieces_of(count, own, np.concatenate([tie.nodes for tie in rigid]))
    chosen = np.zeros(count, int)
    held = np.flatnonzero(fixed.any(axis=1))
    for nodes in (np.arange(count), own, held):
        chosen[body[nodes]] = nodes
    for tie in rigid:
        if len(clash := held[body[held] == body[tie.node]]) > 1:
            raise InputError(
                f"the rigid link takes in the support at {spell(points[clash[0]])} and others; hold the "
                "link's own node instead",
                tie.key,
            )
    return chosen[body]


def inertia_of(points: Floats, weights: Floats, inertias: Floats) -> tuple[Floats, Floats]:
    """The centre (3,) of weighted points, and their inertia (3, 3) about it, with their own."""
    centre = weights @ points / weights.sum()
    spread = ((points - centre).T * weights) @ (points - centre)
    return centre, (np.trace(spread) + inertias.sum()) * np.eye(3) - spread


def mean_motion(tie: Tie, points: Floats) -> Floats:
    """(6, 6k): the rigid motion at a coupling's own node that best fits its k other nodes.

    Its transpose spreads a force over them as beam theory spreads stress over a section.
    """
    centre, inertia = inertia_of(points[tie.nodes], tie.weights, tie.inertias)
    weights = np.repeat(np.column_stack([tie.weights, tie.inertias]), 3, axis=1)
    moments = (rigid_motion(points[tie.nodes] - centre) * weights[..., None]).reshape(-1, 6).T
    fit = np.vstack([moments[:3] / tie.weights.sum(), np.linalg.solve(inertia, moments[3:])])
    return rigid_motion((points[tie.node] - centre)[None])[0] @ fit


def reduction_of(ties: Sequence[Tie], points: Floats, fixed: Bools) -> Reduction | None:
    """For nodes at `points` (nodes, 3), with the degrees of freedom `fixed` (nodes, 6). None if there is no tie."""
    if not ties:
        return None
    size = fixed.size
    master = masters(ties, points, fixed)
    blocks = (rigid_motion(points - points[master]), master, np.arange(len(points) + 1))
    matrix: Sparse = sparse.bsr_array(blocks, shape=(size, size)).tocsr()
    matrix.eliminate_zeros()
    dependent = np.repeat(master != np.arange(len(points)), 6)

    for tie in (tie for tie in ties if not tie.rigid):
        equations: Sparse = (
            sparse.csr_array(np.hstack([np.eye(6), -mean_motion(tie, points)]))
            @ matrix[node_dofs(np.r_[tie.node, tie.nodes])]
        )
        dofs = np.unique(equations.indices)
        terms = equations[:, dofs].toarray()
        # Six free degrees of freedom are given up to the six equations: the coupling's own, where they are free.
        length = max(float(np.ptp(points[tie.nodes], axis=0).max()), 1.0)
        scaled = (
            terms * np.repeat([[1.0], [length]], 3, axis=0) / np.where(dofs % 6 < 3, 1, length) * ~fixed.ravel()[dofs]
        )
        factors: Any = linalg.qr(scaled, mode="r", pivoting=True)
        triangle, order = factors
        if len(dofs) < 6 or abs(triangle[5, 5]) < 1e-9 * abs(triangle[0, 0]):
            raise InputError(
                "the coupling and the nodes that it takes in are both held; leave one of them free", tie.key
            )
        given, kept = order[:6], order[6:]
        solved = sparse.coo_array(-np.linalg.solve(terms[:, given], terms[:, kept]))
        dependent[dofs[given]] = True
        step = sparse.csr_array((solved.data, (dofs[given][solved.row], dofs[kept][solved.col])), shape=matrix.shape)
        matrix = matrix @ (step + sparse.diags_array(1.0 * ~dependent))
    return Reduction(sparse.csr_array(matrix), dependent)


def reduced(stiffness: Sparse, reduction: Reduction) -> Sparse:
    """T' K T of a matrix in 6 x 6 blocks. Only what the ties change is computed, and the blocks are kept."""
    change = (reduction.matrix - sparse.eye_array(stiffness.shape[0])).tocsr()
    change.eliminate_zeros()
    half = change.T.tobsr((6, 6)) @ stiffness
    # A trace of the identity keeps the diagonal block of a node whose own terms cancel exactly.
    trace = 1e-200 * sparse.eye_array(stiffness.shape[0]).tobsr((6, 6))
    return stiffness + (half + half.T + half @ change.tobsr((6, 6))) + trace
