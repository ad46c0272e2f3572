"""The `[buckling]` table."""

from ....core import Table
from ....core.table import Names
from ...dynamics.modes import ModeCount


class BucklingTable(Table):
    """`[buckling]`: the elastic critical load factors αcr and the buckling modes of the perfect model."""

    cases: Names = ()
    """The load cases, combinations, live loads or envelopes to analyse. If it is left out, all are analysed."""
    modes: ModeCount = 3
    """The number of buckling modes to find for each case, starting from the lowest factor."""
