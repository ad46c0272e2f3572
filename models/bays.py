"""The keys that every model of girders along x has."""

from typing import Self

from pydantic import model_validator

from ..core.limits import Several
from ..core.public_table import PublicTable
from ..core.units import Size, SizeOrZero
from ..geometry import Material
from ..geometry.girders.girder import refuse_short_overhang
from ..geometry.materials import STEEL


class Bays(PublicTable):
    """Equal bays along x from 0, with the surfacing and the material."""

    bays: Several
    """The number of equal bays along x. A bay is the length between two neighbouring diaphragms."""
    diaphragm_spacing: Size
    """The length of each bay. The first diaphragm stands at x = 0."""
    overhang: SizeOrZero = 0.0
    """How far the girder continues beyond the first and the last diaphragm."""
    surfacing: SizeOrZero = 0.0
    """The length by which a wheel's contact patch grows on every side, for the spread of load through the surfacing."""
    material: Material = STEEL
    """The material of every plate that has none of its own. Without it, the material is structural steel."""

    @model_validator(mode="after")
    def _overhang_is_a_plate(self) -> Self:
        refuse_short_overhang(self.overhang)
        return self

    @property
    def stations(self) -> list[float]:
        """The x of the diaphragms, in mm."""
        return even_stations(self.bays, self.diaphragm_spacing)


def even_stations(bay_count: int, spacing: float) -> list[float]:
    """The x of the ends of so many equal bays, from 0, in mm."""
    return [index * spacing for index in range(bay_count + 1)]
