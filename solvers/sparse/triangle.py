"""The upper triangle of a stiffness matrix, in the form that the factorising libraries take."""

import numpy as np
from scipy import sparse

from ...core.arrays import Bools, Sparse

# In a 6 × 6 block that is written as one row of 36 entries, every seventh is on the diagonal.
_BLOCK_DIAGONAL = slice(None, None, 7)


def upper_triangle(stiffness: Sparse, is_inactive: Bools) -> Sparse:
    """The upper triangle of a matrix in CSR form, with the inactive degrees of freedom uncoupled from all others.

    Zeros stay as entries. A node's six rows then share one pattern, which the libraries turn into supernodes.

    Args:
        stiffness: (6 * nodes, 6 * nodes) in BSR form, with blocks of 6 × 6. Each node must have its diagonal block.
        is_inactive: (6 * nodes,). These rows and columns get a 1 on the diagonal, and zeros elsewhere.
    """
    return _without_entries_below_diagonal(_upper_blocks(stiffness, is_inactive).tocsr())


def _upper_blocks(stiffness: Sparse, is_inactive: Bools) -> Sparse:
    """The blocks on the diagonal and above it, in BSR form, with the inactive degrees of freedom uncoupled."""
    stiffness.sort_indices()
    node_count = stiffness.shape[0] // 6
    # The row and the column of a block are nodes.
    all_rows = np.repeat(np.arange(node_count), np.diff(stiffness.indptr))
    is_upper = stiffness.indices >= all_rows
    rows = all_rows[is_upper]
    columns = stiffness.indices[is_upper]
    blocks = stiffness.data[is_upper]

    is_inactive = is_inactive.reshape(-1, 6)
    has_inactive_dof = np.count_nonzero(is_inactive, axis=1) > 0
    affected = np.flatnonzero(has_inactive_dof[rows] | has_inactive_dof[columns])
    is_cleared = is_inactive[rows[affected], :, None] | is_inactive[columns[affected], None, :]
    blocks[affected] = np.where(is_cleared, 0.0, blocks[affected])

    row_starts = np.searchsorted(rows, np.arange(node_count + 1)).astype(columns.dtype)
    # Each row begins with its diagonal block.
    diagonal_blocks = row_starts[:-1]
    blocks.reshape(-1, 36)[diagonal_blocks, _BLOCK_DIAGONAL] += np.where(is_inactive, 1.0, 0.0)
    return sparse.bsr_array((blocks, columns, row_starts), shape=stiffness.shape)


def _without_entries_below_diagonal(matrix: Sparse) -> Sparse:
    """For a CSR matrix that has such entries only in its diagonal blocks: the first i of each node's row i."""
    node_count = matrix.shape[0] // 6
    surplus_counts = np.tile(np.arange(6), node_count)
    first_entries = matrix.indptr[:-1]
    is_kept = np.ones(matrix.nnz, bool)
    for position in range(5):
        is_kept[first_entries[surplus_counts > position] + position] = False

    removed_before_row = np.r_[0, np.cumsum(surplus_counts)]
    row_starts = (matrix.indptr - removed_before_row).astype(matrix.indices.dtype)
    return sparse.csr_array((matrix.data[is_kept], matrix.indices[is_kept], row_starts), shape=matrix.shape)
