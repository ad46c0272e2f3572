"""A tee across a stiffened plate."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...core import InputError, Table
from ...core.arrays import Bools, Floats, unit
from ...core.units import Flag, Size, SizeOrZero
from ..materials import Material
from ..meshing.mesh import Mesh
from ..plates.outline import Outline
from ..plates.plate import Plate
from ..sections.section import Placed, Wall

# What the name of a hinge's strip ends in, and how many times thinner and stiffer than the web it is.
HINGE, _THINNER = " hinge", 30.0


def is_steel(mesh: Mesh) -> Bools:
    """By element. A hinge's strip stands for a line: its stress means nothing, and it must not buckle by itself."""
    return np.array([not part.name.endswith(HINGE) for part in mesh.parts], bool)[mesh.part]


class TeeSizes(Table):
    web_depth: Size  # between the plate and the flange
    thickness: Size
    flange_width: Size
    flange_thickness: Size


class TransverseTee(TeeSizes):
    cutout: SizeOrZero = 0.0  # the width of a slot with a round end at each stiffener; with none they are welded
    hinged: Flag = False  # to the plate, as is safe for its buckling

    def level(self, plate_thickness: float) -> float:
        """From the plate's mid-plane to the flange's."""
        return plate_thickness / 2 + self.web_depth + self.flange_thickness / 2

    def plates(self, name: str, x: float, wall: Wall, away: Floats, stiffeners: Sequence[Placed]) -> Iterator[Plate]:
        """Over the whole of a wall, on the side `away`."""
        along, half = unit(wall.end - wall.start), self.flange_width / 2
        level, low = self.level(wall.thickness), 2 * self.thickness * self.hinged

        def lifted(points: Any, radii: Sequence[float] | None = None) -> Outline:
            return Outline.polygon([(x + dx, *(wall.start + u * along + v * away)) for u, v, dx in points], radii)

        slots = []
        for own in (own for own in stiffeners if own.host is wall and own.away @ away > 0):
            ends = np.array([end for strip in own.walls for end in (strip.start, strip.end)]) - wall.start
            (first, last), top = np.sort(ends @ along)[[0, -1]], (ends @ away).max() + self.cutout / 2
            if top > level - self.flange_thickness / 2 - 2 * self.thickness:
                raise InputError(f"must be well over the depth of '{own.name}' and its cut-out", "web_depth")
            if 0 < self.cutout < last - first + own.shape.thickness + 10:
                raise InputError(f"must be 0, or wide enough to clear '{own.name}'", "cutout")
            left, right, radius = (first + last - self.cutout) / 2, (first + last + self.cutout) / 2, self.cutout / 2
            slots += (
                [lifted([(left, -50, 0), (right, -50, 0), (right, top, 0), (left, top, 0)], [0, 0, radius, radius])]
                if self.cutout
                else []
            )

        def strip(suffix: str, bottom: float, top: float, thickness: float, material: Material) -> Plate:
            outline = lifted([(0, bottom, 0), (wall.length, bottom, 0), (wall.length, top, 0), (0, top, 0)])
            return Plate(name + suffix, outline, thickness, tuple(slots), material)

        steel = wall.material
        yield strip(" web", low, level, self.thickness, steel)
        if self.hinged:
            stiff = steel.model_copy(
                update={"youngs_modulus": steel.youngs_modulus * _THINNER, "density": steel.density * _THINNER}
            )
            yield strip(" web" + HINGE, 0, low, self.thickness / _THINNER, stiff)
        corners = [(0, level, -half), (wall.length, level, -half), (wall.length, level, half), (0, level, half)]
        yield Plate(f"{name} flange", lifted(corners), self.flange_thickness, material=steel)
