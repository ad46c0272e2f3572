"""The shapes of longitudinal stiffeners in cross-section.

Points are (u, v) in mm. u runs along the stiffened plate from the stiffener's centre. v runs away from that plate's
mid-plane.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from ...core import InputError
from ...core.arrays import Floats
from ...core.public_table import PublicTable
from ...core.units import Size, SizeOrZero
from ..plates.outline import Arc, fillet

# Degrees. A curved corner is made of flat strips, and each of them turns through this angle at most.
FACET_ANGLE = 30


@dataclass(frozen=True, eq=False)
class Strip:
    """One flat plate of a stiffener. `start` and `end` are the points (u, v) at the ends of its mid-line."""

    name: str
    start: Floats
    end: Floats
    thickness: float


class Flange(NamedTuple):
    """The plate of a stiffener that lies farthest from the stiffened plate, in mm. A flat has none: all are 0."""

    outstand_before: float  # how far it stands out from the web's mid-plane towards -u
    outstand_after: float  # the same towards +u
    thickness: float


def in_space(points: ArrayLike) -> Floats:
    """Points (n, 2) of a plane as points (n, 3) whose third coordinate is 0. Outlines and arcs need three."""
    return np.pad(np.asarray(points, dtype=float), ((0, 0), (0, 1)))


class Trough(PublicTable):
    """The shape of a closed trapezoidal stiffener."""

    top_width: Size
    """The width of the trough between the mid-planes of its webs, at the mid-plane of the stiffened plate."""
    bottom_width: Size
    """The width of the trough between the mid-planes of its webs, at the mid-plane of its flange. It is measured as if
    the corners were sharp.
    """
    depth: Size
    """The depth of the trough, from the surface of the stiffened plate to the outer surface of the trough's flange."""
    thickness: Size
    """The thickness of the trough's webs and flange."""
    corner_radius: SizeOrZero = 0.0
    """The radius of the mid-plane at the two corners between the webs and the flange. With 0, the corners are sharp. A
    rounded corner is modelled by flat strips that each turn through at most 30°.
    """

    @model_validator(mode="after")
    def _is_a_trough(self) -> Self:
        size_by_key = {"top_width": self.top_width, "bottom_width": self.bottom_width, "depth": self.depth}
        for key, size in size_by_key.items():
            if size <= 2 * self.thickness:
                raise InputError(f"must be more than twice the thickness ({self.thickness:g} mm)", key)
        if 0 < self.corner_radius < self.thickness / 2:
            raise InputError(f"must be 0 or at least half the thickness ({self.thickness:g} mm)", "corner_radius")
        return self

    def flange(self) -> Flange:
        """A trough's flange lies between its webs, so it has no outstands."""
        return Flange(0.0, 0.0, self.thickness)

    def corners(self, plate_thickness: float) -> Floats:
        """The points (4, 2) of the mid-line with sharp corners: root and corner at -u, then corner and root at +u.

        Args:
            plate_thickness: Of the stiffened plate, in mm.
        """
        height = plate_thickness / 2 + self.depth - self.thickness / 2
        half_top = self.top_width / 2
        half_bottom = self.bottom_width / 2
        return np.array([[-half_top, 0], [-half_bottom, height], [half_bottom, height], [half_top, 0]])

    def strips(self, plate_thickness: float) -> list[Strip]:
        """The trough's flat plates, from the root at -u round to the root at +u.

        Args:
            plate_thickness: Of the stiffened plate, in mm.
        """
        left_half = self._left_half(plate_thickness)
        right_half = left_half[::-1] * [-1, 1]
        facet_count = len(left_half) - 2
        left_facets = ["left corner" for _ in range(facet_count)]
        right_facets = ["right corner" for _ in range(facet_count)]
        names = ["left web", *left_facets, "flange", *right_facets, "right web"]
        sides = pairwise(np.vstack([left_half, right_half]))
        return [Strip(name, start, end, self.thickness) for name, (start, end) in zip(names, sides, strict=True)]

    def _left_half(self, plate_thickness: float) -> Floats:
        """The points (n, 2) from the root at -u to where the flat flange begins."""
        root, corner, other_corner, _ = in_space(self.corners(plate_thickness))
        web_end, arc_middle, flange_start = fillet(root, corner, other_corner, self.corner_radius)
        if flange_start[0] > -self.thickness / 2 or web_end[1] < self.thickness:
            raise InputError(
                f"{self.corner_radius:g} mm leaves no flat web or flange; make the radius smaller", "corner_radius"
            )
        if arc_middle is None:
            return np.vstack([root, corner])[:, :2]
        arc = Arc.through(web_end, arc_middle, flange_start)
        facet_count = math.ceil(math.degrees(arc.angle) / FACET_ANGLE - 1e-9)
        bend = arc.at(np.linspace(0, 1, facet_count + 1))
        return np.vstack([root, bend])[:, :2]


class Flat(PublicTable):
    """The shape of a flat stiffener. A tee and an angle add a flange to it."""

    depth: Size
    """The overall depth of the stiffener, from the surface of the stiffened plate to the free edge of a flat, or to the
    outer surface of a flange.
    """
    thickness: Size
    """The thickness of a flat, or of the web of a tee or an angle."""

    def flange(self) -> Flange:
        """A flat has no flange."""
        return Flange(0.0, 0.0, 0.0)

    def corners(self, plate_thickness: float) -> Floats:
        """The points (4, 2) of the web's mid-line as for a trough of no width: root, tip, tip and root.

        Args:
            plate_thickness: Of the stiffened plate, in mm.
        """
        height = plate_thickness / 2 + self.depth - self.flange().thickness / 2
        return np.array([[0, 0], [0, height], [0, height], [0, 0]])

    def strips(self, plate_thickness: float) -> list[Strip]:
        """The web, and then the flange if there is one.

        Args:
            plate_thickness: Of the stiffened plate, in mm.
        """
        root, tip, _, _ = self.corners(plate_thickness)
        flange = self.flange()
        if not flange.thickness:
            return [Strip("", root, tip, self.thickness)]
        flange_start = np.array([-flange.outstand_before, tip[1]])
        flange_end = np.array([flange.outstand_after, tip[1]])
        return [Strip("web", root, tip, self.thickness), Strip("flange", flange_start, flange_end, flange.thickness)]


class Tee(Flat):
    """The shape of a tee stiffener."""

    flange_width: Size
    """The whole width of the stiffener's flange. For an angle it includes the thickness of the web."""
    flange_thickness: Size
    """The thickness of the stiffener's flange."""

    @model_validator(mode="after")
    def _has_a_flange(self) -> Self:
        if self.flange_width <= 2 * self.thickness:
            raise InputError(f"must be more than twice the web's thickness ({self.thickness:g} mm)", "flange_width")
        if self.depth <= 2 * self.flange_thickness:
            raise InputError(f"must be more than twice the flange's thickness ({self.flange_thickness:g} mm)", "depth")
        return self

    def flange(self) -> Flange:
        """A tee's flange stands out equally on both sides."""
        return Flange(self.flange_width / 2, self.flange_width / 2, self.flange_thickness)


class AngleBar(Tee):
    """The shape of an angle stiffener."""

    towards: Literal["start", "end"] = "end"
    """Whether the flange points towards the start or the end of the stiffened plate."""

    def flange(self) -> Flange:
        """An angle's flange stands out on one side only."""
        outstand = self.flange_width - self.thickness / 2
        if self.towards == "end":
            return Flange(0.0, outstand, self.flange_thickness)
        return Flange(outstand, 0.0, self.flange_thickness)


Stiffener = Trough | Flat
