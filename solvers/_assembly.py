"""The stiffness matrix of a whole mesh."""

import numpy as np
from scipy import sparse

from ..core._arrays import Floats, Ints, Sparse
from ..geometry import Mesh
from ._shell import Shells

# Elements computed at once: few enough that their intermediate arrays stay in the processor's cache.
BATCH = 1024


def node_dofs(nodes: Ints) -> Ints:
    """The degrees of freedom (..., 6k) of nodes (..., k)."""
    return (6 * nodes[..., None] + np.arange(6)).reshape(*nodes.shape[:-1], -1)


def stiffness_matrix(mesh: Mesh) -> Sparse:
    """(6n, 6n) in CSR form. Summed as 6 x 6 blocks, one for each pair of nodes that share an element."""
    n = len(mesh.nodes)
    batches = list(mesh._blocks(limit=BATCH))
    keys = [(nodes[:, :, None].astype(np.int64) * n + nodes[:, None, :]).ravel() for _, nodes in batches]
    pairs = np.unique(np.concatenate(keys))
    blocks = np.zeros((len(pairs), 36))
    for (elements, nodes), key in zip(batches, keys, strict=True):
        m, k = nodes.shape
        matrices = Shells.of(mesh, elements, nodes).stiffness().reshape(m, k, 6, k, 6)
        _add_rows(blocks, np.searchsorted(pairs, key), matrices.transpose(0, 1, 3, 2, 4).reshape(-1, 36))
    rows, columns = np.divmod(pairs, n)
    index = np.int32 if 36 * len(pairs) < 2**31 else np.int64
    starts = np.searchsorted(rows, np.arange(n + 1)).astype(index)
    return sparse.bsr_array((blocks.reshape(-1, 6, 6), columns.astype(index), starts), shape=(6 * n, 6 * n)).tocsr()


def _add_rows(total: Floats, rows: Ints, values: Floats) -> None:
    """`np.add.at(total, rows, values)`, several times faster."""
    touched, slots = np.unique(rows, return_inverse=True)
    gather = sparse.csc_array((np.ones(len(rows)), slots, np.arange(len(rows) + 1)), shape=(len(touched), len(rows)))
    total[touched] += gather @ values
