"""The reaction of each support, from the reactions at the nodes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Holding:
    """What one support holds on a mesh.

    Attributes:
        name: The support's name in the results.
        nodes: The nodes that it holds, each once, (k,).
        fixed: Whether it fixes each degree of freedom of those nodes, (k, 6).
        springs: The stiffness of its springs there, (k, 6) in N/mm and N mm/rad.
        centre: The point that its moments are taken about, (3,) in mm.
        may_lift: Whether it could be a bearing. A model's own boundary or a cable's anchorage could not.
    """

    name: str
    nodes: Ints
    fixed: Bools
    springs: Floats
    centre: Floats
    may_lift: bool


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
        of_this_support = np.where(is_fixed, holding.fixed, holding.springs)
        of_all_supports = np.where(is_fixed, times_fixed[holding.nodes], stiffness[holding.nodes])
        shares = np.divide(of_this_support, of_all_supports, out=np.zeros(is_fixed.shape), where=of_all_supports > 0)
        shared_reactions = shares * nodal_reactions[:, holding.nodes]
        forces = shared_reactions[..., :3]
        arms = points[holding.nodes] - holding.centre
        moments = shared_reactions[..., 3:] + np.cross(arms, forces)
        reactions[index, :, :3] = forces.sum(axis=1)
        reactions[index, :, 3:] = moments.sum(axis=1)
    # Adding 0.0 turns -0.0 into 0.0.
    return reactions + 0.0
