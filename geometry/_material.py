"""Isotropic elastic material."""

from typing import Annotated

from pydantic import Field

from ..core import Table
from ..core._units import Density, Number, Strength


class Material(Table):
    """Structural steel unless told otherwise."""

    youngs_modulus: Strength = 210000.0
    poisson_ratio: Annotated[Number, Field(ge=0, lt=0.5)] = 0.3
    density: Density = 7850.0


STEEL = Material()
