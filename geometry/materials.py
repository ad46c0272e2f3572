"""Isotropic elastic material."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field

from ..core import InputError
from ..core.public_table import PublicTable
from ..core.units import Density, Expansion, Number, Strength

# MPa. The codes give structural steel a modulus of 200 to 210 GPa. These limits around that range are assumed.
_LOWEST_STEEL_MODULUS = 190_000.0
_HIGHEST_STEEL_MODULUS = 220_000.0
# An S, the yield strength in three digits, and any further symbols, as in S355J2+N.
_GRADE_NAME = re.compile(r"S\d{3}(?!\d)[A-Z0-9+ ]*")


def _checked_grade(name: str) -> str:
    if not _GRADE_NAME.fullmatch(name):
        raise InputError(f"must be a steel grade such as S355 or S460ML, not '{name}'")
    return name


Grade = Annotated[str, AfterValidator(_checked_grade)]


class Material(PublicTable):
    """`material`: an isotropic, linear elastic material. Its defaults are those of structural steel.

    The Young's modulus is in MPa, and the density is in kg/m³.
    """

    youngs_modulus: Strength = 210000.0
    """The modulus of elasticity E."""
    poisson_ratio: Annotated[Number, Field(ge=0, lt=0.5)] = 0.3
    """Poisson's ratio ν."""
    density: Density = 7850.0
    """The mass per volume, which gives the self-weight and the mass for natural frequencies."""
    expansion: Annotated[Expansion, Field(ge=0, le=1e-3)] = 12e-6
    """The coefficient of linear thermal expansion, per kelvin."""
    grade: Grade | None = None
    """The steel grade, such as "S355" or "S460ML", from which the strength checks take the yield strength. Without it,
    the material has no grade.
    """

    @property
    def is_steel(self) -> bool:
        """Whether its Young's modulus is that of structural steel."""
        return _LOWEST_STEEL_MODULUS <= self.youngs_modulus <= _HIGHEST_STEEL_MODULUS

    def graded(self, grade: str | None) -> "Material":
        """The same material with another grade. With None, it keeps the grade that it has."""
        return self.model_copy(update={"grade": grade}) if grade else self


STEEL = Material()
