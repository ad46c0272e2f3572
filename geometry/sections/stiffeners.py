"""Longitudinal stiffeners in cross-section.

Points are (u, v): u along the stiffened plate from the stiffener's centre, v away from that plate's mid-plane.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from ...core import InputError, Table
from ...core.arrays import Floats
from ...core.units import Size, SizeOrZero
from ..plates.outline import Arc, fillet

# Degrees that one flat strip of a curved corner turns, at most.
FACET_ANGLE = 30


@dataclass(frozen=True, eq=False)
class Strip:
    """One flat plate of a stiffener."""

    name: str
    start: Floats  # (2,)
    end: Floats
    thickness: float


class Trough(Table):
    """Widths are between mid-planes; `depth` runs from the plate's surface to the trough's outer surface."""

    top_width: Size
    bottom_width: Size
    depth: Size
    thickness: Size
    corner_radius: SizeOrZero = 0.0  # of the mid-plane

    @model_validator(mode="after")
    def _is_a_trough(self) -> Self:
        for key in ("top_width", "bottom_width", "depth"):
            if getattr(self, key) <= 2 * self.thickness:
                raise InputError(f"must be more than twice the thickness ({self.thickness:g} mm)", key)
        if 0 < self.corner_radius < self.thickness / 2:
            raise InputError(f"must be 0 or at least half the thickness ({self.thickness:g} mm)", "corner_radius")
        return self

    def flange(self) -> tuple[float, float, float]:
        """How far a flange stands out towards -u and towards +u, and the thickness of the stiffener's lowest plate."""
        return 0.0, 0.0, self.thickness

    def corners(self, plate_thickness: float) -> Floats:
        """(4, 2): root, corner, corner, root, with the corners left sharp."""
        height = plate_thickness / 2 + self.depth - self.thickness / 2
        top, bottom = self.top_width / 2, self.bottom_width / 2
        return np.array([[-top, 0], [-bottom, height], [bottom, height], [top, 0]])

    def strips(self, plate_thickness: float) -> list[Strip]:
        """From the root at -u round to the root at +u."""
        root, corner, other = np.pad(self.corners(plate_thickness)[:3], ((0, 0), (0, 1)))
        start, middle, end = fillet(root, corner, other, self.corner_radius)
        if end[0] > -self.thickness / 2 or start[1] < self.thickness:
            raise InputError(f"{self.corner_radius:g} mm leaves no flat web or flange", "corner_radius")
        bend = corner[None]
        if middle is not None:
            arc = Arc.through(start, middle, end)
            bend = arc.at(np.linspace(0, 1, math.ceil(math.degrees(arc.angle) / FACET_ANGLE - 1e-9) + 1))
        half = np.vstack([root, bend])[:, :2]
        facets = len(bend) - 1
        names = ["left web", *["left corner"] * facets, "flange", *["right corner"] * facets, "right web"]
        sides = pairwise(np.vstack([half, half[::-1] * [-1, 1]]))
        return [Strip(name, a, b, self.thickness) for name, (a, b) in zip(names, sides, strict=True)]


class Flat(Table):
    """`depth` runs from the plate's surface to the free edge."""

    depth: Size
    thickness: Size

    def flange(self) -> tuple[float, float, float]:
        return 0.0, 0.0, 0.0

    def corners(self, plate_thickness: float) -> Floats:
        height = plate_thickness / 2 + self.depth - self.flange()[2] / 2
        return np.array([[0, 0], [0, height], [0, height], [0, 0]])

    def strips(self, plate_thickness: float) -> list[Strip]:
        root, tip = self.corners(plate_thickness)[:2]
        before, after, thickness = self.flange()
        if not thickness:
            return [Strip("", root, tip, self.thickness)]
        flange = Strip("flange", np.array([-before, tip[1]]), np.array([after, tip[1]]), thickness)
        return [Strip("web", root, tip, self.thickness), flange]


class Tee(Flat):
    """`depth` runs to the flange's outer surface, and `thickness` is the web's."""

    flange_width: Size
    flange_thickness: Size

    @model_validator(mode="after")
    def _has_a_flange(self) -> Self:
        if self.flange_width <= 2 * self.thickness:
            raise InputError(f"must be more than twice the web's thickness ({self.thickness:g} mm)", "flange_width")
        if self.depth <= 2 * self.flange_thickness:
            raise InputError(f"must be more than twice the flange's thickness ({self.flange_thickness:g} mm)", "depth")
        return self

    def flange(self) -> tuple[float, float, float]:
        return self.flange_width / 2, self.flange_width / 2, self.flange_thickness


class AngleBar(Tee):
    """`flange_width` includes the web's thickness. The flange points to the plate's `end`, or to its `start`."""

    towards: Literal["start", "end"] = "end"

    def flange(self) -> tuple[float, float, float]:
        reach = self.flange_width - self.thickness / 2
        return (0.0, reach, self.flange_thickness) if self.towards == "end" else (reach, 0.0, self.flange_thickness)


Stiffener = Trough | Flat
