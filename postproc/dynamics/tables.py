"""The `[frequencies]` table."""

from ...core import Table
from ...core.table import Names
from .modes import ModeCount


class FrequenciesTable(Table):
    """How many modes are wanted, and what moves with the structure."""

    modes: ModeCount = 3
    mass: Names = ()  # cases whose downward forces move with the structure
