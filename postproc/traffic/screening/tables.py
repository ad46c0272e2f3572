"""The `[[screening]]` table."""

from typing import Annotated

from ....core import Table
from ....core.table import Name, Names, OneOrMany
from ....core.units import Length, SizeOrZero


class Screening(Table):
    name: Name
    members: Names = ()  # all girders, if not given
    fibres: Names = ()  # all that each has
    end_distance: SizeOrZero = 0.0  # from each end of a girder's span
    stations: Annotated[tuple[Length, ...], OneOrMany] = ()  # in place of the usual ones
