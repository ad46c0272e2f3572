"""The `[[fillet_weld]]` table."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ....core import InputError, Table
from ....core.table import Name, Names
from ....core.units import Force, LineForce, Number, Size, Two
from ....geometry.regions import Box
from ...uls.design.tables import UltimateStrength


class _LineForces(Table):
    pull: LineForce = 0.0
    along: LineForce = 0.0
    across: LineForce = 0.0
    moment: Force = 0.0  # per length


class FilletWeld(Table):
    name: Name
    throat: Annotated[Size, Field(ge=3)]
    sides: Literal[1, 2] = 2
    fu: UltimateStrength
    beta_w: Annotated[Number, Field(ge=0.8, le=1)] = 1.0
    weld: Annotated[tuple[str, str], Two] | None = None  # the base plate, and the one that stands on it
    average_over: Size | None = None
    box: Box | None = None
    cases: Names = ()
    forces: _LineForces | None = None
    thickness: Size | None = None

    @model_validator(mode="after")
    def _refuse_keys_that_do_not_fit(self) -> Self:
        if (self.weld is None) == (self.forces is None):
            raise InputError("give either the two plates of a weld, or forces", "weld")
        if self.weld and not self.average_over:
            raise InputError("is required: a shell's line force has no limit at a weld's end", "average_over")
        keys_for_a_model = sorted(self.model_fields_set & {"average_over", "box", "cases"})
        if self.forces and keys_for_a_model:
            raise InputError("goes with a weld of the model", keys_for_a_model[0])
        if self.thickness and self.sides == 1:
            raise InputError("is the lever between two welds, and there is one", "thickness")
        if self.forces and self.forces.moment and self.sides > 1 and not self.thickness:
            raise InputError("is required with a moment: it is the lever between the two welds", "thickness")
        return self
