"""Linear interpolation in many rows at once."""

import numpy as np

from ...core.arrays import Floats


def interpolated(table: Floats, borders: Floats, at: Floats) -> Floats:
    """The values of a table between its borders. Beyond the first and the last border, they stay level.

    Args:
        table: The values at the borders, (..., borders).
        borders: Rising coordinates, (borders,).
        at: The coordinates to read at, in an array of any shape. That shape replaces the table's last axis.
    """
    fractional_indices = np.interp(at, borders, np.arange(len(borders)))
    before = np.minimum(fractional_indices.astype(int), len(borders) - 2)
    shares = fractional_indices - before
    return table[..., before] + shares * (table[..., before + 1] - table[..., before])
