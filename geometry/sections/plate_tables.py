"""The tables of a study that describe one plate of a cross-section."""

from typing import Annotated

from ...core.public_table import PublicTable
from ...core.table import Name, OneOrMany, OrName
from ...core.units import Pair, Size
from ..materials import Grade
from .rows import Row

PointOrName = Annotated[Pair, OrName]


class Stiffened(PublicTable):
    """A cross girder's `top`, `web` or `bottom`: a plate with its rows of stiffeners."""

    thickness: Size
    """The thickness of the plate."""
    grade: Grade | None = None
    """The steel grade of the plate, such as "S355". Without it, the plate has the model's grade."""
    stiffeners: Annotated[tuple[Row, ...], OneOrMany] = ()
    """The rows of longitudinal stiffeners on the plate. Without it, the plate is unstiffened."""

    def changes(self) -> list[float]:
        """The stations along the girder at which one of its rows starts or stops, in mm."""
        return [station for row in self.stiffeners for station in row.between or ()]

    def in_section(self, name: str, start: PointOrName | str, end: PointOrName | str) -> "SectionPlate":
        """This plate as one of a cross-section's, between two points (y, z) or the names of two points."""
        return SectionPlate.model_construct(
            thickness=self.thickness, grade=self.grade, stiffeners=self.stiffeners, name=name, start=start, end=end
        )


class SectionPlate(Stiffened):
    """An entry of a section's `plate`: a flat plate between two points of its mid-plane."""

    name: Name
    """The name of the plate, by which zones, supports, loads and probes select it."""
    start: PointOrName
    """The point [y, z] at which the plate's mid-plane starts, or the name of one of the section's `points`. The
    positions of the stiffeners are measured from here.
    """
    end: PointOrName
    """The point [y, z] at which the plate's mid-plane ends, or the name of one of the section's `points`. A start or an
    end that lies inside another plate's thickness is extended to that plate's mid-plane.
    """
