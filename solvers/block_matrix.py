"""Adds element matrices up to one sparse matrix of 6 × 6 blocks."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..core.arrays import Floats, Ints, Sparse
from ..core.threads import in_threads

# A block is kept as a row of 36 entries, of which every seventh is on its diagonal.
_BLOCK_SIZE = 36
_BLOCK_DIAGONAL = slice(None, None, 7)


class Contribution(NamedTuple):
    """The matrices of m elements with k nodes each. They are computed only when they are added, to save memory."""

    nodes: Ints  # (m, k)
    matrices: Callable[[], Floats]  # gives (m, 6k, 6k)


class _BlockSums(NamedTuple):
    indices: Ints  # (r,), among the blocks of the whole matrix; each comes once
    values: Floats  # (r, 36)


def block_matrix(node_count: int, contributions: Sequence[Contribution], diagonal: Floats | float = 0.0) -> Sparse:
    """The sum of element matrices, (6 * nodes, 6 * nodes) in BSR form. The work is shared between threads.

    It has a block for each node and for each pair of nodes in an element, even where all its entries are zero.

    Args:
        node_count: The number of nodes of the whole model.
        contributions: The elements, in batches.
        diagonal: What is added on the diagonal, (nodes, 6).
    """
    # A block's key is its row times the number of nodes, plus its column.
    diagonal_keys = (node_count + 1) * np.arange(node_count, dtype=np.int64)
    keys_by_contribution = [_block_keys(contribution.nodes, node_count) for contribution in contributions]
    keys = np.sort(np.concatenate([diagonal_keys, *keys_by_contribution]))
    keys = keys[np.diff(keys, prepend=-1) > 0]  # np.unique hashes, which is slower

    def sums_of(index: int) -> _BlockSums:
        contribution = contributions[index]
        m, k = contribution.nodes.shape
        by_pair_of_nodes = contribution.matrices().reshape(m, k, 6, k, 6).transpose(0, 1, 3, 2, 4)
        indices = np.searchsorted(keys, keys_by_contribution[index])
        return _summed(indices, by_pair_of_nodes.reshape(-1, _BLOCK_SIZE))

    blocks = np.zeros((len(keys), _BLOCK_SIZE))
    blocks[np.searchsorted(keys, diagonal_keys), _BLOCK_DIAGONAL] = diagonal
    for sums in in_threads(sums_of, range(len(contributions))):
        blocks[sums.indices] += sums.values

    rows, columns = np.divmod(keys, node_count)
    row_starts = np.searchsorted(rows, np.arange(node_count + 1))
    index_type = np.int32 if blocks.size < 2**31 else np.int64
    entries = (blocks.reshape(-1, 6, 6), columns.astype(index_type), row_starts.astype(index_type))
    return sparse.bsr_array(entries, shape=(6 * node_count, 6 * node_count))


def _block_keys(nodes: Ints, node_count: int) -> Ints:
    rows = nodes[:, :, None].astype(np.int64)
    columns = nodes[:, None, :]
    return (rows * node_count + columns).ravel()


def _summed(indices: Ints, values: Floats) -> _BlockSums:
    """Add up the rows of `values` that have the same index. This is several times faster than `np.add.at`."""
    count = len(indices)
    distinct, slots = np.unique(indices, return_inverse=True)
    gather = sparse.csc_array((np.ones(count), slots, np.arange(count + 1)), shape=(len(distinct), count))
    return _BlockSums(distinct, gather @ values)
