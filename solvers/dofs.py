"""How degrees of freedom are numbered: 6 * node + i is ux, uy, uz, rx, ry or rz, for i from 0 to 5."""

import numpy as np

from ..core.arrays import Ints


def node_dofs(nodes: Ints) -> Ints:
    """The degrees of freedom (..., 6k) of nodes (..., k), node by node."""
    by_node = 6 * nodes[..., None] + np.arange(6)
    return by_node.reshape(*nodes.shape[:-1], 6 * nodes.shape[-1])
