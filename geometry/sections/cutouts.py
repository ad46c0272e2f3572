"""The openings in a diaphragm where a stiffener passes through, in the stiffener's (u, v, 0)."""

from typing import Any, Literal

import numpy as np
from pydantic import model_validator

from ...core import InputError, Table
from ...core.arrays import Floats, unit
from ...core.units import Size
from ..plates.outline import Outline
from .stiffeners import Stiffener, Trough


class Cutout(Table):
    """`cutout = "cope"` is short for `cutout = { kind = "cope" }`. The default sizes are assumed, not from a code."""

    kind: Literal["none", "cope", "free"] = "none"
    radius: Size | None = None
    # The rest shape a free cut-out. They are allowed beside another kind, so that a study can switch between kinds.
    height: Size | None = None
    clearance: Size | None = None
    bottom_radius: Size | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_kind(cls, data: Any) -> Any:
        return {"kind": data} if isinstance(data, str) else data

    def openings(self, stiffener: Stiffener, plate_thickness: float) -> list[Outline]:
        """The diaphragm stops at a trough's webs, and is welded to both faces of an open stiffener."""
        corners = stiffener.corners(plate_thickness)
        openings = []
        if isinstance(stiffener, Trough):
            strips = stiffener.strips(plate_thickness)
            openings.append(Outline.polygon(_spatial([strips[0].start, *(strip.end for strip in strips)])))
        if self.kind == "cope":
            openings.append(self._cope(stiffener, corners))
        if self.kind == "free":
            openings.append(self._free(stiffener, plate_thickness))
        return openings

    def _cope(self, stiffener: Stiffener, corners: Floats) -> Outline:
        """A round hole centred on a trough's flange, or a half-round one at an open stiffener's root."""
        radius = self.radius or 35.0
        if not stiffener.thickness < radius < corners[1, 1] - max(stiffener.thickness, stiffener.flange()[2]):
            raise InputError(f"{radius:g} mm must lie between the stiffener's thickness and its depth", "radius")
        if isinstance(stiffener, Trough):
            return Outline.circle((0, corners[1, 1], 0), radius, (0, 0, 1))
        whole = Outline.circle((0, 0, 0), radius, (0, 0, 1))
        return Outline(whole.corners[:3], (*whole.through[:2], None))

    def _free(self, stiffener: Stiffener, plate_thickness: float) -> Outline:
        """Leaves each web at a right angle, turns through `radius` to run beside it, and rounds the lower corners."""
        radius, clearance = self.radius or 25.0, self.clearance or 25.0
        height = self.height or max(stiffener.depth / 4, 2 * radius)
        corner, root = stiffener.corners(plate_thickness)[2:]
        down = unit(corner - root)
        start = corner - down * height / down[1]
        *outstands, lowest = stiffener.flange()
        if radius <= stiffener.thickness:
            raise InputError(f"{radius:g} mm must be more than the stiffener's thickness", "radius")
        if start[1] < radius:
            raise InputError(f"{height:g} mm leaves no weld between the stiffener and the diaphragm", "height")
        if start[1] > stiffener.strips(plate_thickness)[0].end[1] - (radius if any(outstands) else 1):
            raise InputError(f"{height:g} mm must reach clear above the stiffener's corner or flange", "height")
        floor = corner[1] + lowest / 2 + clearance
        points, radii = [], []
        for sign, outstand in zip((-1, 1), outstands, strict=True):
            reach = max(radius, outstand + clearance) if outstand else radius
            shoulder = start + reach * np.array([down[1], -down[0]])
            heel = shoulder + down * (floor - shoulder[1]) / down[1]
            natural = clearance if outstand else min(radius + clearance, heel[0], floor - shoulder[1] - radius)
            half = [(start, 0.0), (shoulder, radius), (heel, self.bottom_radius or natural)][0 if start[0] else 1 :]
            points += [point * [sign, 1] for point, _ in half[::-sign]]
            radii += [rounding for _, rounding in half[::-sign]]
        try:
            return Outline.polygon(_spatial(points), radii)
        except InputError:
            raise InputError("radius and bottom_radius do not fit the cut-out's height and width") from None


def _spatial(points: Any) -> Floats:
    return np.pad(np.asarray(points, dtype=float), ((0, 0), (0, 1)))
