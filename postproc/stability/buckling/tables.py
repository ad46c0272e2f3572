"""The `[buckling]` table."""

from ....core import Table
from ....core.table import Names
from ...dynamics.modes import ModeCount


class BucklingTable(Table):
    cases: Names = ()
    modes: ModeCount = 3
