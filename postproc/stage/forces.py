"""Section forces as the tables of the report and the CSV files show them."""

import numpy as np

from ...core.arrays import Floats
from ...geometry.structure import COMPONENTS

FORCE_HEADINGS = tuple(f"{name}, kN{'m' * name.startswith('M')}" for name in COMPONENTS)
# For each unit of results.json, that which a table shows, and its size.
SHOWN_UNITS = {"N": ("kN", 1e3), "N mm": ("kNm", 1e6), "mm": ("mm", 1.0), "MPa": ("MPa", 1.0)}
FORCE_COLUMNS = tuple(f"{name} [N{' mm' * name.startswith('M')}]" for name in COMPONENTS)


def in_kilonewtons(forces: Floats) -> Floats:
    """Six section forces in kN and kNm, for a table: what is only rounding beside the largest reads as zero."""
    values = forces / np.repeat([1e3, 1e6], 3)
    return np.where(abs(values) < max(1e-5 * abs(values).max(), 1e-7), 0.0, values)
