"""The stiffness matrix of a whole mesh."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from ..core._arrays import Floats, Ints, Sparse
from ._beam import Beams
from ._shell import Shells
from ._system import System

# Elements computed at once: few enough that their intermediate arrays stay in the processor's cache.
BATCH = 1024


def stiffness_matrix(system: System) -> Sparse:
    """(6n, 6n) with the springs, in 6 x 6 blocks: one for each node, and for each pair that shares an element."""
    mesh, members, n = system.mesh, system._members, len(system.mesh.nodes)
    batches: list[tuple[Ints, Callable[[], Floats]]] = [
        (nodes, lambda e=elements, k=nodes: Shells.of(mesh, e, k).stiffness())
        for elements, nodes in mesh._blocks(limit=BATCH)
    ]
    if len(members.nodes):
        batches.append((members.nodes, Beams.of(mesh, members).stiffness))
    keys = [(nodes[:, :, None].astype(np.int64) * n + nodes[:, None, :]).ravel() for nodes, _ in batches]
    diagonal = (n + 1) * np.arange(n, dtype=np.int64)
    pairs = np.unique(np.concatenate([diagonal, *keys]))
    blocks = np.zeros((len(pairs), 36))
    blocks[np.searchsorted(pairs, diagonal), ::7] = system.springs
    for (nodes, stiffness), key in zip(batches, keys, strict=True):
        m, k = nodes.shape
        _add_rows(
            blocks,
            np.searchsorted(pairs, key),
            stiffness().reshape(m, k, 6, k, 6).transpose(0, 1, 3, 2, 4).reshape(-1, 36),
        )
    rows, columns = np.divmod(pairs, n)
    index = np.int32 if 36 * len(pairs) < 2**31 else np.int64
    starts = np.searchsorted(rows, np.arange(n + 1)).astype(index)
    return sparse.bsr_array((blocks.reshape(-1, 6, 6), columns.astype(index), starts), shape=(6 * n, 6 * n))


def _add_rows(total: Floats, rows: Ints, values: Floats) -> None:
    """`np.add.at(total, rows, values)`, several times faster."""
    touched, slots = np.unique(rows, return_inverse=True)
    gather = sparse.csc_array((np.ones(len(rows)), slots, np.arange(len(rows) + 1)), shape=(len(touched), len(rows)))
    total[touched] += gather @ values
