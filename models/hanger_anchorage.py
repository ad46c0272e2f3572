"""`kind = "hanger_anchorage"`: the end of a cross girder, with a pinned anchor plate in the plane of each web."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Self

import numpy as np
from pydantic import model_validator

from ..core import InputError, Table
from ..core.arrays import as_point
from ..core.errors import within
from ..core.units import Length, Size, SizeOrZero
from ..geometry import Material, Outline, Place, Plate, Structure
from ..geometry.materials import STEEL
from .cross_girder import WEBS, CrossBox, across_at

# mm: the least plate that is left between two edges or welds.
_CLEAR = 20.0


class _Anchor(Table):
    y: Length  # of the pin
    height: Size  # of the pin, above the top plate
    hole: Size  # its diameter
    width: Size  # along y
    top: Size  # from the pin's centre up to the edge
    thickness: Size
    radius: SizeOrZero = 0.0  # of the two upper corners


class _Cheeks(Table):
    """One on each face of the anchor plate, welded all round."""

    thickness: Size
    width: Size
    above: Size  # the pin's centre
    below: Size


class _Sides(Table):
    """Brackets at both edges of each anchor plate. Each stands on a diaphragm of the same thickness."""

    thickness: Size
    height: Size  # above the top plate
    width: Size  # at the foot, along x
    nose: Size = 30.0  # what is left of both at the ends of the sloping edge


class HangerAnchorage(Table):
    """The end of a cross girder, with an anchor plate, cheek plates and side plates for a hanger at each web."""

    cross_girder: CrossBox
    anchor: _Anchor
    cheeks: _Cheeks | None = None
    sides: _Sides
    material: Material = STEEL

    @model_validator(mode="after")
    def _fits(self) -> Self:
        box, anchor, cheeks, sides = self.cross_girder, self.anchor, self.cheeks, self.sides
        if box.symmetric:
            raise InputError("must be false: the model is one end of the girder", "cross_girder.symmetric")
        (low, high), stations, bore = self._edges, box.stations, anchor.hole / 2
        if low < stations[0] + _CLEAR or (high > stations[-1] - _CLEAR and abs(high - stations[-1]) > 1e-6):
            raise InputError(
                f"puts the plate between y = {low:g} and {high:g} mm; it must lie within the girder, from "
                f"{stations[0]:g} to {stations[-1]:g} mm, or end with it",
                "anchor.y",
            )
        for y in (y for y in stations if low - _CLEAR < y < high + _CLEAR and min(abs(y - low), abs(y - high)) > 1e-6):
            raise InputError(f"the girder changes at y = {y:g} mm, which is at the anchor plate", "anchor.y")
        for index, own in enumerate(box.diaphragm):
            for y in (y for y in own.at if min(abs(y - low), abs(y - high)) < sides.thickness + own.reach()):
                raise InputError(
                    f"a side plate has its own diaphragm by y = {y:g} mm", f"cross_girder.diaphragm.{index}.at"
                )
        rooms = {"anchor.width": anchor.width / 2, "anchor.top": anchor.top, "anchor.height": anchor.height}
        inner = dict.fromkeys(rooms, bore)
        if cheeks:
            inner = dict(zip(rooms, (cheeks.width / 2, cheeks.above, cheeks.below), strict=True))
            for key, room in zip(("width", "above", "below"), inner.values(), strict=True):
                if room < bore + _CLEAR:
                    raise InputError(f"leaves less than {_CLEAR:g} mm round the hole", f"cheeks.{key}")
        for key in (key for key in rooms if rooms[key] < inner[key] + _CLEAR):
            raise InputError(f"leaves less than {_CLEAR:g} mm round the {'cheeks' if cheeks else 'hole'}", key)
        if anchor.radius > min(anchor.width / 2, anchor.height + anchor.top - sides.height):
            raise InputError("must fit in half the width, and above the side plates", "anchor.radius")
        if sides.width > box.width / 2 - _CLEAR:
            raise InputError(f"must be less than half the girder's width, {box.width / 2:g} mm", "sides.width")
        if sides.nose > min(sides.width, sides.height) - _CLEAR:
            raise InputError("must be less than the width and the height", "sides.nose")
        return self

    @property
    def _edges(self) -> tuple[float, float]:
        return self.anchor.y - self.anchor.width / 2, self.anchor.y + self.anchor.width / 2

    @property
    def _level(self) -> float:
        """z of the pin."""
        return self.cross_girder.levels(self.anchor.y)[0] + self.anchor.height

    def build(self) -> Structure:
        box, (low, high), places = self.cross_girder, self._edges, {}
        with within("cross_girder"):
            built = box.build_in_frame(across_at(0.0), self.material)
        plates = [plate for plate in built.plates if plate.name not in WEBS]
        for web, sign in zip(WEBS, (-1, 1), strict=True):
            side, x = web.split()[0], sign * box.width / 2
            # The anchor plate takes the web's place over the whole depth.
            reach = np.ptp(box.levels(self.anchor.y)) + box.width
            gap = Outline.polygon(
                [(x, y, self._level + z) for y, z in _corners(low, high, -reach - self.anchor.height, reach)]
            )
            plates += filter(None, (own.less([gap]) for own in built.plates if own.name == web))
            plates += [*self._anchor(side, x), *self._sides(side, x)]
            places |= {f"{side} {name}": place for name, place in self._places(side, x).items()}
        for name, y in (("inner", low), ("outer", high)):
            top, bottom = box.levels(y)
            corners = [(x, y, z) for x, z in _corners(-box.width / 2, box.width / 2, bottom, top)]
            plates.append(self._plate(f"{name} side diaphragm", Outline.polygon(corners), self.sides.thickness))
        return Structure(tuple(plates), places=places, ends={"left": built.ends["left"]})

    def _plate(self, name: str, outline: Outline, thickness: float, *holes: Outline) -> Plate:
        return Plate(name, outline, thickness, holes, self.material)

    def _anchor(self, side: str, x: float) -> Iterator[Plate]:
        anchor, cheeks, level = self.anchor, self.cheeks, self._level
        (low, high), crown = self._edges, level + anchor.top
        feet = [(x, y, self.cross_girder.levels(y)[1]) for y in (low, high)]
        outline = Outline.polygon([*feet, (x, high, crown), (x, low, crown)], [0, 0, anchor.radius, anchor.radius])
        inside = bore = Outline.circle((x, anchor.y, level), anchor.hole / 2, (1, 0, 0))
        if cheeks:
            half = cheeks.width / 2
            inside = Outline.polygon(
                [(x, anchor.y + y, level + z) for y, z in _corners(-half, half, -cheeks.below, cheeks.above)]
            )
            yield self._plate(f"{side} cheeks", inside, anchor.thickness + 2 * cheeks.thickness, bore)
        whole = self._plate(f"{side} anchor", outline, anchor.thickness)
        if not whole.shape.contains(whole.polygon(inside).buffer(_CLEAR / 2)):
            raise InputError(f"cuts into the {'cheeks' if cheeks else 'hole'}", "anchor.radius")
        yield replace(whole, holes=(inside,))

    def _sides(self, side: str, x: float) -> Iterator[Plate]:
        own = self.sides
        shape = [(0, 0), (own.width, 0), (own.width, own.nose), (own.nose, own.height), (0, own.height)]
        for name, y in zip(("inner", "outer"), self._edges, strict=True):
            # Both reach the same level, whatever the crossfall.
            foot, top = self.cross_girder.levels(y)[0], self._level - self.anchor.height + own.height
            corners = [(x - np.sign(x) * along, y, top if up == own.height else foot + up) for along, up in shape]
            yield self._plate(f"{side} {name} side", Outline.polygon(corners), own.thickness)

    def _places(self, side: str, x: float) -> dict[str, Place]:
        """The four points of PS0080 section 12, on the mid-surface; those at welds on both sides of the pin."""
        anchor, cheeks, level, up = self.anchor, self.cheeks, self._level, (0.0, 0.0, 1.0)
        plate, off, clear = f"{side} anchor", anchor.thickness / 2, self.sides.thickness
        holed = f"{side} cheeks" if cheeks else plate
        places = {"pin hole": Place(as_point((x, anchor.y, level)), 0.0, holed, up, "mid", {"kind": "edge"})}
        for name, sign, y in zip(("inner", "outer"), (-1, 1), self._edges, strict=True):
            if cheeks:
                # In the anchor plate, half its thickness from the weld: on the weld, the shell's stress jumps.
                beside = as_point((x, anchor.y + sign * (cheeks.width / 2 + off), level - cheeks.below / 4))
                below = as_point((x, anchor.y + sign * cheeks.width * 3 / 8, level - cheeks.below - off))
                places[f"{name} cheek side"] = Place(beside, 0.0, plate, up, "mid", {"shear": True})
                places[f"{name} cheek foot"] = Place(below, 0.0, plate, up, "mid")
            foot = as_point((x - np.sign(x) * (off + clear), y, self.cross_girder.levels(y)[0] + clear))
            places[f"{name} side plate"] = Place(foot, 0.0, f"{side} {name} side", up, "mid")
        return places


def _corners(left: float, right: float, bottom: float, top: float) -> list[tuple[float, float]]:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]
