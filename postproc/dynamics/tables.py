"""The `[frequencies]` table."""

from ...core import Table
from ...core.table import Names
from .modes import ModeCount


class FrequenciesTable(Table):
    """`[frequencies]`: the natural frequencies and the mode shapes of the model."""

    modes: ModeCount = 3
    """The number of modes to find, starting from the lowest frequency."""
    mass: Names = ()
    """The load cases whose downward forces are added as mass, such as surfacing. The mass of the model itself is always
    included, so do not name a case with self-weight.
    """
