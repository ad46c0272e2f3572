"""The `[[pin_plate]]` table."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from ....core import InputError, Table
from ....core.table import Name
from ....core.units import Force, Size
from ...uls.design.tables import YieldStrength


class PinPlate(Table):
    """`[[pin_plate]]`: a plate that a pin bears on, checked by EN 1993-1-8, Tables 3.9 and 3.10."""

    name: Name
    """The name of the plate in the results and the report."""
    force: Annotated[Force, Field(gt=0)]
    """The design force FEd that the pin puts on this plate. It is positive."""
    thickness: Size
    """The thickness t of the plate at the hole, including any cheek plates."""
    hole: Size
    """The diameter d0 of the hole."""
    pin: Size
    """The diameter d of the pin."""
    end: Size
    """The distance a from the edge of the hole to the end of the plate, in the direction of the force."""
    side: Size
    """The distance c from the edge of the hole to the side of the plate, at right angles to the force."""
    fy: YieldStrength
    """The lower of the yield strengths fy of the plate and the pin."""

    @model_validator(mode="after")
    def _pin_fits(self) -> Self:
        if self.pin > self.hole:
            raise InputError(f"is {self.pin:g} mm, and must fit in the hole of {self.hole:g} mm", "pin")
        return self
