"""The `[design]` table, and the strengths that other tables take."""

from typing import Annotated, Literal

from pydantic import Field

from ....core import Table
from ....core.units import PartialFactor, Size, Stress

# The yield strength fy and the ultimate strength fu of a structural steel, in MPa.
YieldStrength = Annotated[Stress, Field(ge=100, le=1000)]
"""The type of a key that holds a yield strength, from 100 to 1000 MPa."""
UltimateStrength = Annotated[Stress, Field(ge=200, le=1200)]
_Gamma = Annotated[PartialFactor, Field(le=2)]


class Design(Table):
    """`[design]`: the partial factors and yield strengths for the checks at the ultimate limit state."""

    preset: Literal["en1993", "messina"] = "en1993"
    """The set of default values for the other keys: those of EN 1993-2, or those of the Messina design reports."""
    gamma_m0: _Gamma | None = None
    """The partial factor γM0 on the resistance of a cross-section. If it is left out, it is 1.0, or 1.05 with the
    preset "messina".
    """
    gamma_m1: _Gamma | None = None
    """The partial factor γM1 on the resistance to buckling. If it is left out, it is 1.1."""
    gamma_m2: _Gamma | None = None
    """The partial factor γM2 on the resistance of net sections, bolts and welds. If it is left out, it is 1.25."""
    gamma_m3: _Gamma | None = None
    """The partial factor γM3 on the resistance to slip. If it is left out, it is 1.25."""
    fy: YieldStrength | None = None
    """The yield strength fy of any steel that has no grade. If it is left out, a check of such steel at the ultimate
    limit state is refused.
    """
    nominal_up_to: Size | None = None
    """The thickness up to which a grade has its nominal yield strength. Thicker plates, up to 80 mm, take the lower
    strength of EN 1993-1-1, Table 3.1. If it is left out, it is 40 mm, or 100 mm with the preset "messina".
    """
