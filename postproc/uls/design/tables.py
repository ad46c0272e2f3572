"""The `[design]` table, and the strengths that other tables take."""

from typing import Annotated, Literal

from pydantic import Field

from ....core import Table
from ....core.units import PartialFactor, Size, Stress

# The yield strength fy and the ultimate strength fu of a structural steel, in MPa.
YieldStrength = Annotated[Stress, Field(ge=100, le=1000)]
UltimateStrength = Annotated[Stress, Field(ge=200, le=1200)]
_Gamma = Annotated[PartialFactor, Field(le=2)]


# A key that is not given keeps the preset's value.
class Design(Table):
    preset: Literal["en1993", "messina"] = "en1993"
    gamma_m0: _Gamma | None = None
    gamma_m1: _Gamma | None = None
    gamma_m2: _Gamma | None = None
    gamma_m3: _Gamma | None = None
    # The yield strength of steel that has no grade.
    fy: YieldStrength | None = None
    # The thickness up to which a grade has the strength in its name.
    nominal_up_to: Size | None = None
