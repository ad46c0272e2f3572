"""Section forces as the tables of the report and the CSV files show them."""

import numpy as np

from ...core.arrays import Floats
from ...geometry.structure import COMPONENTS
from .numbers import ShownUnit

# For each unit of results.json, the unit that a table shows.
SHOWN_UNITS = {
    "N": ShownUnit("kN", 1e3),
    "N mm": ShownUnit("kNm", 1e6),
    "mm": ShownUnit("mm", 1.0),
    "MPa": ShownUnit("MPa", 1.0),
}

_UNIT_BY_COMPONENT = {component: "N mm" if component.startswith("M") else "N" for component in COMPONENTS}
# The headings of the six section forces in the report, such as "My, kNm", and in a CSV file, such as "My [N mm]".
FORCE_HEADINGS = tuple(f"{component}, {SHOWN_UNITS[unit].name}" for component, unit in _UNIT_BY_COMPONENT.items())
FORCE_COLUMNS = tuple(f"{component} [{unit}]" for component, unit in _UNIT_BY_COMPONENT.items())
_UNIT_SIZES = np.array([SHOWN_UNITS[unit].size for unit in _UNIT_BY_COMPONENT.values()])

# A force is only rounding if it is below this share of the largest, or below this many kN or kNm.
_RELATIVE_ROUNDING = 1e-5
_ABSOLUTE_ROUNDING = 1e-7


def in_kilonewtons(forces: Floats) -> Floats:
    """Turn section forces (..., 6) in N and N mm into kN and kNm, for a table. What is only rounding becomes zero."""
    scaled_forces = forces / _UNIT_SIZES
    rounding = max(_RELATIVE_ROUNDING * abs(scaled_forces).max(), _ABSOLUTE_ROUNDING)
    return np.where(abs(scaled_forces) < rounding, 0.0, scaled_forces)
