"""`kind = "plates"`: any plated detail, corner by corner."""

from dataclasses import replace
from typing import Annotated, Self

import shapely
from pydantic import Field, model_validator

from ..core import InputError
from ..core.arrays import Floats, as_point, point_as_text
from ..core.errors import within
from ..core.public_table import PublicTable
from ..core.table import Name, NamedOnce
from ..core.units import Count, Position, Size, SizeOrZero
from ..geometry import Material, Outline, Plate, Structure
from ..geometry.materials import STEEL
from ..geometry.plates.outline import TOLERANCE
from ..geometry.sections.section import prismatic_section

# mm of plate that must be left all round a hole.
_LEAST_LIGAMENT = 5 * TOLERANCE


class PlateArc(PublicTable):
    """An entry of `arcs`: a circular arc that replaces one straight side of a plate or a hole."""

    side: Count
    """The number of the side that becomes an arc. Side 1 runs from the first corner to the second."""
    through: Position
    """A point [x, y, z] on the arc, between its two corners."""


class _Loop(PublicTable):
    """The edge of a plate or of a hole: its corners in order, with rounded corners or with arcs for sides."""

    corners: tuple[Position, ...] = ()
    """The corners [x, y, z] on the plate's mid-surface, in order round the edge. They must lie in one plane."""
    radii: tuple[SizeOrZero, ...] = ()
    """The radius of each corner, in the order of `corners`, with 0 for a sharp corner. Without it, all corners are
    sharp. It cannot be given with `arcs`.
    """
    arcs: tuple[PlateArc, ...] = ()
    """The sides that are circular arcs. Without it, all sides are straight. It cannot be given with `radii`."""

    def _outline(self) -> Outline:
        fewest_corners = 2 if self.arcs else 3
        if len(self.corners) < fewest_corners:
            raise InputError("give at least three corners, in order round the edge", "corners")
        if self.radii and self.arcs:
            raise InputError("give either radii or arcs", "arcs")
        if self.radii and len(self.radii) != len(self.corners):
            raise InputError(f"give one radius for each of the {len(self.corners)} corners, 0 for a sharp one", "radii")
        with within("radii" if self.radii else "corners"):
            outline = Outline.polygon(self.corners, self.radii)

        # For each side, a point on its arc. It is None while the side is straight.
        arc_points = list(outline.through)
        for index, arc in enumerate(self.arcs):
            if arc.side > len(arc_points) or arc_points[arc.side - 1] is not None:
                raise InputError(
                    f"must be a number from 1 to {len(arc_points)}, one of the sides, and no side may have two arcs",
                    f"arcs.{index}.side",
                )
            arc_points[arc.side - 1] = as_point(arc.through)
        return replace(outline, through=tuple(arc_points))


class PlateHole(_Loop):
    """An entry of a plate's `holes`: a round hole by its centre and radius, or any other hole by its corners."""

    centre: Position | None = None
    """The centre [x, y, z] of a round hole, on the plate's mid-surface. Give it with `radius`, in place
    of `corners`.
    """
    radius: Size | None = None
    """The radius of a round hole. Give it with `centre`, in place of `corners`."""

    @model_validator(mode="after")
    def _is_round_or_cornered(self) -> Self:
        if (self.centre is None) != (self.radius is None) or bool(self.corners) == bool(self.radius):
            raise InputError("give a centre and a radius, or else corners")
        return self

    def edge(self, plate_normal: Floats) -> Outline:
        """The hole's edge, in a plate with this normal (3,)."""
        if self.radius:
            return Outline.circle(self.centre, self.radius, plate_normal)
        return self._outline()


class FlatPlate(_Loop):
    """`[[model.plate]]`: a flat plate, given by the corners of its mid-surface."""

    name: Name
    """The name of the plate, by which supports, loads and probes select it."""
    thickness: Size
    """The thickness of the plate. Half of it lies on each side of the mid-surface."""
    holes: tuple[PlateHole, ...] = ()
    """The holes in the plate. Each must lie clear of the plate's edge and of the other holes."""
    material: Material | None = None
    """The material of the plate. Without it, the plate has the model's material."""

    def build(self, material: Material) -> Plate:
        """The plate with its holes. It is of `material`, unless it has its own."""
        outline = self._outline()
        with within("corners"):
            plate = Plate(self.name, outline, self.thickness, material=self.material or material)
        for index, hole in enumerate(self.holes):
            with within(f"holes.{index}"):
                plate = _with_hole(plate, hole)
        return plate


def _with_hole(plate: Plate, hole: PlateHole) -> Plate:
    _, _, normal = plate.axes
    edge = hole.edge(normal)
    pierced_plate = replace(plate, holes=(*plate.holes, edge))
    if not shapely.contains(plate.shape, plate.polygon(edge).buffer(_LEAST_LIGAMENT)):
        raise InputError(
            f"the hole at {point_as_text(hole.centre or hole.corners[0])} reaches the plate's edge or another hole; "
            "move the hole, or model a notch in the edge by the plate's `corners` and `arcs`"
        )
    return pierced_plate


class Plates(PublicTable):
    """`kind = "plates"`: any plated detail, given plate by plate."""

    plate: Annotated[tuple[FlatPlate, ...], Field(min_length=1), NamedOnce]
    """The plates. They are welded together wherever their mid-surfaces meet or cross."""
    material: Material = STEEL
    """The material of every plate that has none of its own. Without it, the material is structural steel."""
    surfacing: SizeOrZero = 0.0
    """The length by which a wheel's contact patch grows on every side, for the spread of load through the surfacing."""

    def build(self) -> Structure:
        """The plates as they are given. If they make a prismatic girder along x, the structure has its section."""
        plates = []
        for table in self.plate:
            with within(f"plate.{table.name}"):
                plates.append(table.build(self.material))
        return Structure(tuple(plates), surfacing=self.surfacing, section=prismatic_section(plates))
