"""The openings in a diaphragm where a stiffener passes through.

Points are the stiffener's (u, v, 0) in mm. u runs along the stiffened plate from the stiffener's centre. v runs away
from that plate's mid-plane, which is called "down" here, as it is under a deck.
"""

from typing import Any, Literal, NamedTuple

import numpy as np
from pydantic import model_validator

from ...core import InputError
from ...core.arrays import Floats, unit_vectors
from ...core.public_table import PublicTable
from ...core.units import Size
from ..plates.outline import Outline
from .stiffeners import Stiffener, Trough, in_space

# mm. These default sizes are assumed, and are not from a code.
_COPE_RADIUS = 35.0
_FREE_RADIUS = 25.0
_FREE_CLEARANCE = 25.0
# mm. The least length of straight web that a free cut-out leaves above the stiffener's corner.
_LEAST_FREE_WEB = 1


class _Corner(NamedTuple):
    point: Floats  # (u, v)
    radius: float


class Cutout(PublicTable):
    """`cutout`: the opening in a diaphragm where a longitudinal stiffener passes through.

    `cutout = "cope"` is short for `cutout = { kind = "cope" }`. The default sizes are assumed, and are not from a code.
    The sizes of a free cut-out are allowed beside another kind, so that a study can switch between kinds.
    """

    kind: Literal["none", "cope", "free"] = "none"
    """The shape of the opening. With "none", the stiffener is welded all round. A "cope" is a round hole centred on a
    trough's flange, or a half-round hole at the root of an open stiffener. A "free" cut-out leaves each web at a right
    angle and passes clear of the flange.
    """
    radius: Size | None = None
    """The radius of a cope hole, or the radius through which a free cut-out turns after it leaves the web. Without it,
    35 mm is assumed for a cope hole and 25 mm for a free cut-out.
    """
    height: Size | None = None
    """Where a free cut-out leaves the web, measured from the mid-plane of the stiffener's flange towards the stiffened
    plate. Without it, the height is a quarter of the stiffener's depth, and at least twice `radius`.
    """
    clearance: Size | None = None
    """The clear gap between the stiffener's flange and the edge of a free cut-out. Without it, 25 mm is assumed."""
    bottom_radius: Size | None = None
    """The radius of the two corners of a free cut-out beside the stiffener's flange. Without it, a radius that fits the
    other sizes is chosen.
    """

    @model_validator(mode="before")
    @classmethod
    def _from_kind(cls, given: Any) -> Any:
        return {"kind": given} if isinstance(given, str) else given

    def openings(self, stiffener: Stiffener, plate_thickness: float) -> list[Outline]:
        """What a diaphragm leaves out for one stiffener: the inside of a trough, and then the cut-out if there is one.

        The diaphragm stops at a trough's webs. It is welded to both faces of an open stiffener.

        Args:
            stiffener: The shape of the stiffener.
            plate_thickness: Of the stiffened plate, in mm.
        """
        openings = []
        if isinstance(stiffener, Trough):
            strips = stiffener.strips(plate_thickness)
            mid_line = [strips[0].start, *(strip.end for strip in strips)]
            openings.append(Outline.polygon(in_space(mid_line)))
        if self.kind == "cope":
            openings.append(self._cope_hole(stiffener, plate_thickness))
        if self.kind == "free":
            openings.append(self._free_cutout(stiffener, plate_thickness))
        return openings

    def _cope_hole(self, stiffener: Stiffener, plate_thickness: float) -> Outline:
        """A round hole centred on a trough's flange, or a half-round one at an open stiffener's root."""
        radius = self.radius or _COPE_RADIUS
        _, corner, _, _ = stiffener.corners(plate_thickness)
        flange_level = corner[1]
        largest_radius = flange_level - max(stiffener.thickness, stiffener.flange().thickness)
        if not stiffener.thickness < radius < largest_radius:
            raise InputError(f"{radius:g} mm must lie between the stiffener's thickness and its depth", "radius")
        if isinstance(stiffener, Trough):
            return Outline.circle((0, flange_level, 0), radius, (0, 0, 1))
        # A circle is four quarter arcs. The first two are kept, and a straight side along the plate closes them.
        circle = Outline.circle((0, 0, 0), radius, (0, 0, 1))
        return Outline(circle.corners[:3], (*circle.through[:2], None))

    def _free_cutout(self, stiffener: Stiffener, plate_thickness: float) -> Outline:
        """It leaves each web at a right angle, turns to run beside it, and passes clear under the flange."""
        self._refuse_misfit(stiffener, plate_thickness)
        flange = stiffener.flange()
        left_half = self._half_outline(stiffener, plate_thickness, flange.outstand_before)
        right_half = self._half_outline(stiffener, plate_thickness, flange.outstand_after)
        corners = [_Corner(corner.point * [-1, 1], corner.radius) for corner in left_half]
        corners += reversed(right_half)
        points = in_space([corner.point for corner in corners])
        try:
            return Outline.polygon(points, [corner.radius for corner in corners])
        except InputError:
            raise InputError(
                "radius and bottom_radius do not fit the cut-out's height and width; make the radii smaller, or "
                "increase height or clearance"
            ) from None

    @property
    def _free_radius(self) -> float:
        return self.radius or _FREE_RADIUS

    def _free_height(self, stiffener: Stiffener) -> float:
        """How far above the flange's mid-plane a free cut-out leaves the web."""
        return self.height or max(stiffener.depth / 4, 2 * self._free_radius)

    def _weld_end(self, stiffener: Stiffener, plate_thickness: float) -> Floats:
        """The point (u, v) at which a free cut-out leaves the web at +u."""
        _, _, corner, root = stiffener.corners(plate_thickness)
        down_the_web = unit_vectors(corner - root)
        return corner - down_the_web * self._free_height(stiffener) / down_the_web[1]

    def _refuse_misfit(self, stiffener: Stiffener, plate_thickness: float) -> None:
        radius = self._free_radius
        height = self._free_height(stiffener)
        _, weld_end_level = self._weld_end(stiffener, plate_thickness)
        if radius <= stiffener.thickness:
            raise InputError(f"{radius:g} mm must be more than the stiffener's thickness", "radius")
        if weld_end_level < radius:
            raise InputError(
                f"{height:g} mm leaves no weld between the stiffener and the diaphragm; make the height smaller",
                "height",
            )
        flange = stiffener.flange()
        margin = radius if flange.outstand_before or flange.outstand_after else _LEAST_FREE_WEB
        web = stiffener.strips(plate_thickness)[0]
        if weld_end_level > web.end[1] - margin:
            raise InputError(
                f"{height:g} mm is too small: the cut-out must reach clear above the stiffener's corner or flange",
                "height",
            )

    def _half_outline(self, stiffener: Stiffener, plate_thickness: float, outstand: float) -> list[_Corner]:
        """The corners of a free cut-out on the +u side, from the web down, round a flange with this outstand."""
        radius = self._free_radius
        clearance = self.clearance or _FREE_CLEARANCE
        _, _, corner, root = stiffener.corners(plate_thickness)
        down_the_web = unit_vectors(corner - root)
        off_the_web = np.array([down_the_web[1], -down_the_web[0]])
        bottom_level = corner[1] + stiffener.flange().thickness / 2 + clearance

        weld_end = self._weld_end(stiffener, plate_thickness)
        gap = max(radius, outstand + clearance) if outstand else radius
        upper_corner = weld_end + gap * off_the_web
        side_height = bottom_level - upper_corner[1]
        lower_corner = upper_corner + down_the_web * side_height / down_the_web[1]
        fitting_radius = clearance if outstand else min(radius + clearance, lower_corner[0], side_height - radius)

        corners = [_Corner(upper_corner, radius), _Corner(lower_corner, self.bottom_radius or fitting_radius)]
        # An open stiffener's one web lies at u = 0. The cut-out's edge runs straight across it, with no corner there.
        if weld_end[0] != 0:
            corners.insert(0, _Corner(weld_end, 0.0))
        return corners
