"""`kind = "plates"`: any plated detail, corner by corner."""

from dataclasses import replace
from typing import Annotated, Self

import shapely
from pydantic import Field, model_validator

from ..core import InputError, Table
from ..core.arrays import as_point, spell
from ..core.errors import within
from ..core.table import Name, NamedOnce
from ..core.units import Count, Position, Size, SizeOrZero
from ..geometry import Material, Outline, Plate, Structure
from ..geometry.materials import STEEL
from ..geometry.plates.outline import TOLERANCE
from ..geometry.sections.section import prismatic_section


class _Arc(Table):
    side: Count  # side 1 runs from the first corner to the second
    through: Position


class _Loop(Table):
    corners: tuple[Position, ...] = ()
    radii: tuple[SizeOrZero, ...] = ()
    arcs: tuple[_Arc, ...] = ()

    def _outline(self) -> Outline:
        if len(self.corners) < (2 if self.arcs else 3):
            raise InputError("give at least three corners, in order round the edge", "corners")
        if self.radii and self.arcs:
            raise InputError("give either radii or arcs", "arcs")
        if self.radii and len(self.radii) != len(self.corners):
            raise InputError(f"give one radius for each of the {len(self.corners)} corners, 0 for a sharp one", "radii")
        with within("radii" if self.radii else "corners"):
            outline = Outline.polygon(self.corners, self.radii)
        through = list(outline.through)
        for index, arc in enumerate(self.arcs):
            if arc.side > len(through) or through[arc.side - 1]:
                raise InputError(f"must be one of the {len(through)} sides, each named once", f"arcs.{index}.side")
            through[arc.side - 1] = as_point(arc.through)
        return replace(outline, through=tuple(through))


class _Hole(_Loop):
    centre: Position | None = None
    radius: Size | None = None

    @model_validator(mode="after")
    def _is_round_or_cornered(self) -> Self:
        if (self.centre is None) != (self.radius is None) or bool(self.corners) == bool(self.radius):
            raise InputError("give a centre and a radius, or else corners")
        return self


class _Plate(_Loop):
    name: Name
    thickness: Size
    holes: tuple[_Hole, ...] = ()
    material: Material | None = None

    def build(self, material: Material) -> Plate:
        outline = self._outline()
        with within("corners"):
            plate = Plate(self.name, outline, self.thickness, material=self.material or material)
        for index, hole in enumerate(self.holes):
            with within(f"holes.{index}"):
                loop = Outline.circle(hole.centre, hole.radius, plate.axes[2]) if hole.radius else hole._outline()
                holed = replace(plate, holes=(*plate.holes, loop))
                if not shapely.contains(plate.shape, plate.polygon(loop).buffer(5 * TOLERANCE)):
                    raise InputError(
                        f"the hole at {spell(hole.centre or hole.corners[0])} reaches the plate's edge or another "
                        "hole; make a notch with corners and arcs"
                    )
            plate = holed
        return plate


class Plates(Table):
    """Any plated detail, given plate by plate."""

    plate: Annotated[tuple[_Plate, ...], Field(min_length=1), NamedOnce]
    material: Material = STEEL
    surfacing: SizeOrZero = 0.0

    def build(self) -> Structure:
        plates = []
        for plate in self.plate:
            with within(f"plate.{plate.name}"):
                plates.append(plate.build(self.material))
        return Structure(tuple(plates), surfacing=self.surfacing, section=prismatic_section(plates))
