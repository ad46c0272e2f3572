"""The `[plate_check]` table."""

from typing import Annotated, Literal

from pydantic import Field

from ....core import Table
from ....core.table import Names, OneOrMany
from ....core.units import Length
from ....geometry.regions import Box


class PlateTable(Table):
    """`[plate_check]`: the yield of every plate and the buckling of every panel, from the shell stresses."""

    cases: Names = ()
    """The load cases, combinations or envelopes to check. If it is left out, all envelopes and combinations are
    checked, or every load case if the study has neither.
    """
    checks: Annotated[tuple[Literal["yield", "buckling"], ...], OneOrMany, Field(min_length=1)] = ("yield", "buckling")
    """The checks to make: "yield" by the von Mises stress, and "buckling" by the reduced stress method of EN 1993-1-5,
    section 10.
    """
    box: Box | None = None
    """Two opposite corners of a box. Only the elements whose centres lie in the box are checked. If it is left out, the
    whole model is checked.
    """
    plates: Names | None = None
    """The names of the plates to check. In a name, * stands for any text. If it is left out, all steel plates are
    checked.
    """
    faces: Literal["all", "mid"] = "all"
    """Where yield is checked. "all" checks both faces and the mid-surface. "mid" checks only the mid-surface, and so
    leaves out the bending of the plates.
    """
    average_over: Annotated[Length, Field(ge=1, le=2000)] = 100.0
    """The width over which the stress is averaged at a singular point, such as a re-entrant corner. The elements there
    should be no larger than half this width.
    """
