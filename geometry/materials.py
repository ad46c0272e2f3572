"""Isotropic elastic material."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field

from ..core import InputError, Table
from ..core.units import Density, Expansion, Number, Strength


def _is_grade(name: str) -> str:
    if not re.fullmatch(r"S\d{3}(?!\d)[A-Z0-9+ ]*", name):
        raise InputError(f"must be a steel grade such as S355 or S460ML, not '{name}'")
    return name


# MPa. The codes give structural steel a modulus of 200 to 210 GPa; these limits round that are assumed.
_STEEL_MODULI = (190_000.0, 220_000.0)
Grade = Annotated[str, AfterValidator(_is_grade)]


class Material(Table):
    """Structural steel unless told otherwise."""

    youngs_modulus: Strength = 210000.0
    poisson_ratio: Annotated[Number, Field(ge=0, lt=0.5)] = 0.3
    density: Density = 7850.0
    expansion: Annotated[Expansion, Field(ge=0, le=1e-3)] = 12e-6  # per kelvin
    grade: Grade | None = None

    @property
    def is_steel(self) -> bool:
        return _STEEL_MODULI[0] <= self.youngs_modulus <= _STEEL_MODULI[1]

    def graded(self, grade: str | None) -> "Material":
        return self.model_copy(update={"grade": grade}) if grade else self


STEEL = Material()
