"""The `[plate_check]` table."""

from typing import Annotated, Literal

from pydantic import Field

from ....core import Table
from ....core.table import Names, OneOrMany
from ....core.units import Length
from ....geometry.regions import Box


class PlateTable(Table):
    cases: Names = ()
    checks: Annotated[tuple[Literal["yield", "buckling"], ...], OneOrMany, Field(min_length=1)] = ("yield", "buckling")
    box: Box | None = None
    plates: Names | None = None
    faces: Literal["all", "mid"] = "all"
    average_over: Annotated[Length, Field(ge=1, le=2000)] = 100.0
