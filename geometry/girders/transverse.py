"""A transverse stiffener: a tee across a stiffened plate."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core import InputError
from ...core.arrays import Bools, Floats, unit_vectors
from ...core.public_table import PublicTable
from ...core.units import Flag, Size, SizeOrZero
from ..materials import Material
from ..meshing.mesh import Mesh
from ..plates.outline import Outline
from ..plates.plate import Plate
from ..sections.section import PlacedStiffener, Wall

# A hinge between a tee's web and its plate is modelled as a narrow strip, whose name ends in this.
HINGE = " hinge"
# That strip is so many times thinner than the web, and its material so many times stiffer and denser. So it carries
# the same forces in its plane and weighs the same, but takes almost no moment.
_HINGE_RATIO = 30.0
# mm. A slot must be so much wider than the stiffener that passes through it.
_SLOT_CLEARANCE = 10
# mm. A slot's outline starts so far behind the plate's mid-plane, so that it cuts cleanly through the web's edge.
_SLOT_OVERRUN = 50


def is_steel(mesh: Mesh) -> Bools:
    """For each element, whether it is real steel and not a hinge's strip.

    That strip stands for a line. Its stress means nothing, and it must not buckle by itself.
    """
    is_steel_by_part = np.array([not part.name.endswith(HINGE) for part in mesh.parts], bool)
    return is_steel_by_part[mesh.part]


class TeeSizes(PublicTable):
    """The sizes of a transverse stiffener's `tee`: its web and its flange."""

    web_depth: Size
    """The clear depth of the tee's web, from the surface of the plate to the inner surface of the flange."""
    thickness: Size
    """The thickness of the tee's web."""
    flange_width: Size
    """The whole width of the tee's flange."""
    flange_thickness: Size
    """The thickness of the tee's flange."""


@dataclass(frozen=True, eq=False)
class _WebPlane:
    """The plane of a tee's web. u runs along the wall from its start, and v runs away from the wall's mid-plane."""

    x: float
    wall: Wall
    away: Floats  # (2,), the direction of v in (y, z)

    @property
    def along(self) -> Floats:
        """The direction (2,) of u in (y, z)."""
        return unit_vectors(self.wall.end - self.wall.start)

    def point(self, u: float, v: float, off_plane: float = 0) -> tuple[float, float, float]:
        """The global (x, y, z) of a point, which may lie off the plane along x."""
        y, z = self.wall.start + u * self.along + v * self.away
        return self.x + off_plane, y, z

    def band(self, near_v: float, far_v: float) -> Outline:
        """A rectangle over the wall's whole length."""
        length = self.wall.length
        return Outline.polygon(
            [self.point(0, near_v), self.point(length, near_v), self.point(length, far_v), self.point(0, far_v)]
        )


class TransverseTee(TeeSizes):
    """An entry of `tees`: a tee across a stiffened plate, whose longitudinal stiffeners pass through its web."""

    cutout: SizeOrZero = 0.0
    """The width of the round-ended slot in the tee's web at each longitudinal stiffener. With 0, there are no slots and
    the stiffeners are welded to the web.
    """
    hinged: Flag = False
    """Whether the joint between the tee's web and the plate carries no moment. A hinge is on the safe side for the
    buckling of the plate.
    """

    def flange_level(self, plate_thickness: float) -> float:
        """The distance in mm from the mid-plane of a plate of this thickness to the mid-plane of the flange."""
        return plate_thickness / 2 + self.web_depth + self.flange_thickness / 2

    def plates(
        self, name: str, *, x: float, wall: Wall, away: Floats, stiffeners: Sequence[PlacedStiffener]
    ) -> list[Plate]:
        """The tee's web, its hinge if it has one, and its flange, over the whole length of a wall.

        Args:
            name: What the names of its plates start with.
            x: Of its web, in mm.
            wall: The wall that it stands on, and whose material it has.
            away: (2,), the wall's unit normal in (y, z) on the tee's side.
            stiffeners: All of the section's. Those on the same side of this wall pass through the web.
        """
        plane = _WebPlane(x, wall, away)
        slots = self._slots(plane, stiffeners)
        flange_level = self.flange_level(wall.thickness)
        hinge_width = 2 * self.thickness if self.hinged else 0.0

        web = plane.band(hinge_width, flange_level)
        plates = [Plate(f"{name} web", web, self.thickness, holes=slots, material=wall.material)]
        if self.hinged:
            hinge = plane.band(0, hinge_width)
            thickness = self.thickness / _HINGE_RATIO
            plates.append(Plate(f"{name} web{HINGE}", hinge, thickness, holes=slots, material=_hinge_material(wall)))

        half_width = self.flange_width / 2
        flange_corners = [
            plane.point(0, flange_level, -half_width),
            plane.point(wall.length, flange_level, -half_width),
            plane.point(wall.length, flange_level, half_width),
            plane.point(0, flange_level, half_width),
        ]
        flange = Plate(f"{name} flange", Outline.polygon(flange_corners), self.flange_thickness, material=wall.material)
        return [*plates, flange]

    def _slots(self, plane: _WebPlane, stiffeners: Sequence[PlacedStiffener]) -> tuple[Outline, ...]:
        """The slots in the web, if it has any. A stiffener that the web or its slot does not clear is refused."""
        wall = plane.wall
        deepest_allowed = self.flange_level(wall.thickness) - self.flange_thickness / 2 - 2 * self.thickness
        passing = [stiffener for stiffener in stiffeners if stiffener.host is wall and stiffener.away @ plane.away > 0]
        slots = []
        for stiffener in passing:
            points = np.array([end for strip in stiffener.walls for end in (strip.start, strip.end)]) - wall.start
            least_u = (points @ plane.along).min()
            greatest_u = (points @ plane.along).max()
            slot_depth = (points @ plane.away).max() + self.cutout / 2
            if slot_depth > deepest_allowed:
                raise InputError(
                    f"must be well over the depth of '{stiffener.name}' and its cut-out; make the web at least "
                    f"{slot_depth - deepest_allowed:.3g} mm deeper",
                    "web_depth",
                )
            if not self.cutout:
                continue
            if self.cutout < greatest_u - least_u + stiffener.shape.thickness + _SLOT_CLEARANCE:
                raise InputError(
                    f"must be 0 for no slot, or wide enough to clear '{stiffener.name}' by {_SLOT_CLEARANCE} mm in all",
                    "cutout",
                )
            left = (least_u + greatest_u - self.cutout) / 2
            right = (least_u + greatest_u + self.cutout) / 2
            corners = [(left, -_SLOT_OVERRUN), (right, -_SLOT_OVERRUN), (right, slot_depth), (left, slot_depth)]
            radius = self.cutout / 2
            slots.append(Outline.polygon([plane.point(u, v) for u, v in corners], [0, 0, radius, radius]))
        return tuple(slots)


def _hinge_material(wall: Wall) -> Material:
    steel = wall.material
    return steel.model_copy(
        update={"youngs_modulus": steel.youngs_modulus * _HINGE_RATIO, "density": steel.density * _HINGE_RATIO}
    )
