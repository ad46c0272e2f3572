"""The reaction of each support, from the reactions at the nodes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Holding:
    """What one support holds on a mesh."""

    name: str
    nodes: Ints  # (k,), each once
    fixed: Bools  # (k, 6)
    springs: Floats  # (k, 6), N/mm and N mm/rad
    centre: Floats  # (3,), that its moments are taken about
    may_lift: bool  # it could be a bearing; a model's own boundary or a cable's anchorage could not


def reactions_of(holdings: Sequence[Holding], points: Floats, nodal_reactions: Floats) -> Floats:
    """Each support's force and moment on the structure, (supports, cases, 6) in N and N mm.

    Supports that fix the same freedom of a node share its reaction equally. Springs share it by their stiffness.

    Args:
        holdings: Every support of the model.
        points: The nodes, (nodes, 3) in mm.
        nodal_reactions: (cases, nodes, 6) in N and N mm.
    """
    times_fixed = np.zeros((len(points), 6))
    stiffness = np.zeros((len(points), 6))
    for holding in holdings:
        times_fixed[holding.nodes] += holding.fixed
        stiffness[holding.nodes] += holding.springs

    reactions = np.zeros((len(holdings), len(nodal_reactions), 6))
    for index, holding in enumerate(holdings):
        is_fixed = times_fixed[holding.nodes] > 0
        part = np.where(is_fixed, holding.fixed, holding.springs)
        whole = np.where(is_fixed, times_fixed[holding.nodes], stiffness[holding.nodes])
        share = np.divide(part, whole, out=np.zeros(whole.shape), where=whole > 0)
        taken = share * nodal_reactions[:, holding.nodes]
        arms = points[holding.nodes] - holding.centre
        reactions[index, :, :3] = taken[..., :3].sum(axis=1)
        reactions[index, :, 3:] = (taken[..., 3:] + np.cross(arms, taken[..., :3])).sum(axis=1)
    return reactions + 0.0
