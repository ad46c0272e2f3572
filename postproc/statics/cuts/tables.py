"""The `[[cut]]` table."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ....core import InputError
from ....core.limits import Several
from ....core.table import Name, Names, OneOrMany
from ....core.units import Interval, Length, Position
from ....geometry.regions import Box
from ....solvers.constraints.links import Convention


class CutTable(Convention):
    """`[[cut]]`: a plane through the shells, or a station of a member, at which the section forces are found."""

    name: Name
    """The name of the cut, by which other tables and the results refer to it."""
    x: Length | None = None
    """The station of a cut at right angles to x. The forces are those just before the plane, so a diaphragm or a load
    in the plane counts as beyond it. Give one of `x`, `y`, `z` and `between`.
    """
    y: Length | None = None
    """The station of a cut at right angles to y, such as a cut through a cross girder."""
    z: Length | None = None
    """The station of a cut through a vertical `member`, such as a tower leg."""
    between: Interval | None = None
    """The x of the first and the last cut of a row of evenly spaced cuts. They are named "NAME 1", "NAME 2" and so on.
    It needs `count`.
    """
    count: Annotated[Several, Field(ge=2)] | None = None
    """The number of cuts in the row that `between` gives."""
    member: str | None = None
    """The name of the member of a whole bridge that is cut. If it is left out, the cut passes through the shells."""
    box: Box | None = None
    """Two opposite corners of a box. Only what lies in the box is cut. If it is left out, the cut is not limited to a
    box.
    """
    plates: Names | None = None
    """The names of the plates and beams to cut. In a name, * stands for any text. If it is left out, everything in the
    plane is cut.
    """
    about: Position | None = None
    """The point about which the moments are taken. If it is left out, it is the centroid of what is cut."""
    lines: Annotated[tuple[Length, ...], OneOrMany] = ()
    """The y of each line for which influence lines are wanted. A downward load moves along x on that line, on the
    highest level plates.
    """

    @model_validator(mode="after")
    def _is_one_plane(self) -> Self:
        positions = [position for position in (self.x, self.y, self.z, self.between) if position is not None]
        cuts_shells = bool(positions) and self.z is None
        if len(positions) > 1 or not (self.member or cuts_shells):
            raise InputError(
                "give exactly one of `x`, `y` and `between`. A cut of a `member` may give `z` instead", "x"
            )
        if (self.between is None) != (self.count is None):
            raise InputError("give both `count` and `between`, or neither", "count")
        if self.member and (self.box or self.plates):
            raise InputError(
                "is for shells, but this cut is through a member. Leave it out", "box" if self.box else "plates"
            )
        return self

    def single_cuts(self) -> list["CutTable"]:
        """Each cut of a row, numbered from 1. Without `between`, only this one."""
        if not (self.between and self.count):
            return [self]
        stations = np.linspace(*self.between, self.count).round(3).tolist()
        return [
            self.model_copy(update={"name": f"{self.name} {number}", "x": x}) for number, x in enumerate(stations, 1)
        ]
