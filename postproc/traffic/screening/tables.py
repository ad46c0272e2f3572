"""The `[[screening]]` table."""

from typing import Annotated

from ....core import Table
from ....core.table import Name, Names, OneOrMany
from ....core.units import Length, SizeOrZero


class Screening(Table):
    """`[[screening]]`: ranks the members of a whole bridge by their stress range under `[traffic]`."""

    name: Name
    """The name of the screening in the results and the report."""
    members: Names = ()
    """The names of the members to read. If it is left out, all girders are read."""
    fibres: Names = ()
    """The names of the points of the cross-section to read. If it is left out, all fibres of each member are read."""
    end_distance: SizeOrZero = 0.0
    """Each span of a girder is read at this distance from both its ends. It is also read at its middle and at each
    change of section.
    """
    stations: Annotated[tuple[Length, ...], OneOrMany] = ()
    """The stations along each member to read, on both sides. If it is left out, a girder is read as `end_distance`
    says, and any other member at nine evenly spaced stations and at its joints.
    """
