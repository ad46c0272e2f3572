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
    """A plane through the shells, or a station of a member, at which the section forces are wanted."""

    name: Name
    x: Length | None = None
    y: Length | None = None
    z: Length | None = None
    between: Interval | None = None  # a row of `count` cuts along x
    count: Annotated[Several, Field(ge=2)] | None = None
    member: str | None = None
    box: Box | None = None
    plates: Names | None = None
    about: Position | None = None
    lines: Annotated[tuple[Length, ...], OneOrMany] = ()

    @model_validator(mode="after")
    def _is_one_plane(self) -> Self:
        positions = [position for position in (self.x, self.y, self.z, self.between) if position is not None]
        cuts_shells = bool(positions) and self.z is None
        if len(positions) > 1 or not (self.member or cuts_shells):
            raise InputError("give either x, or y for a cross girder", "x")
        if (self.between is None) != (self.count is None):
            raise InputError("goes together with between", "count")
        if self.member and (self.box or self.plates):
            raise InputError("is for shells, and this cuts a member", "box" if self.box else "plates")
        return self

    def single_cuts(self) -> list["CutTable"]:
        """Each cut of a row, numbered from 1. Without `between`, only this one."""
        if not (self.between and self.count):
            return [self]
        stations = np.linspace(*self.between, self.count).round(3).tolist()
        return [
            self.model_copy(update={"name": f"{self.name} {number}", "x": x}) for number, x in enumerate(stations, 1)
        ]
