"""The `[[pin_plate]]` table."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from boxgirder.core import Force, InputError, Name, Size, Table
from boxgirder.postproc.uls import YieldStrength


class PinPlate(Table):
    name: Name
    force: Annotated[Force, Field(gt=0)]
    thickness: Size  # with any cheek plates
    hole: Size
    pin: Size
    end: Size  # from the hole's edge, ahead of the pin
    side: Size  # and beside it
    fy: YieldStrength  # the lesser of the plate's and the pin's

    @model_validator(mode="after")
    def _pin_fits(self) -> Self:
        if self.pin > self.hole:
            raise InputError("must fit in the hole", "pin")
        return self
