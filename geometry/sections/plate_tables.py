"""The tables of a study that describe one plate of a cross-section."""

from typing import Annotated

from ...core import Table
from ...core.table import Name, OneOrMany, OrName
from ...core.units import Pair, Size
from ..materials import Grade
from .rows import Row

PointOrName = Annotated[Pair, OrName]


class Stiffened(Table):
    """A plate with its rows of stiffeners. The model says where it lies."""

    thickness: Size
    grade: Grade | None = None
    stiffeners: Annotated[tuple[Row, ...], OneOrMany] = ()

    def changes(self) -> list[float]:
        """The stations along the girder at which one of its rows starts or stops, in mm."""
        return [station for row in self.stiffeners for station in row.between or ()]

    def in_section(self, name: str, start: PointOrName | str, end: PointOrName | str) -> "SectionPlate":
        """This plate as one of a cross-section's, between two points (y, z) or the names of two points."""
        return SectionPlate.model_construct(
            thickness=self.thickness, grade=self.grade, stiffeners=self.stiffeners, name=name, start=start, end=end
        )


class SectionPlate(Stiffened):
    """A plate of a cross-section, between two points [y, z] of its mid-plane."""

    name: Name
    start: PointOrName
    end: PointOrName
