"""`kind = "tower_leg"`: a box of seven cells, from a schedule of its plates. It runs along x, as a girder does."""

from collections.abc import Iterator
from itertools import product
from typing import Annotated, Any, Self

import numpy as np
import shapely
from pydantic import model_validator

from ..core import InputError, Table
from ..core.arrays import Floats, unit
from ..core.errors import within
from ..core.limits import Several
from ..core.table import OneOrMany
from ..core.units import Size, SizeOrZero, Two
from ..geometry import Material, Plate, Structure
from ..geometry.girders.diaphragm import Diaphragm
from ..geometry.girders.loft import Frame
from ..geometry.girders.transverse import TransverseTee
from ..geometry.materials import STEEL
from ..geometry.plates.outline import upward
from ..geometry.sections.section import Section
from ..geometry.sections.tables import SectionTable
from ..geometry.structure import Prismatic
from .box_girder import Girder

_SIDES = {1: "+", -1: "-"}


class _Outline(Table):
    """Over the skin's outer faces, and between the inner plates' mid-planes."""

    width: Size  # along y
    depth: Size  # along z
    end_width: Size  # of plate A
    core_depth: Size  # of plate D
    shoulder: Size  # how far B and C run on in line with A and D

    @model_validator(mode="after")
    def _has_a_slope(self) -> Self:
        for key, inner in (("width", self.end_width), ("depth", self.core_depth)):
            if getattr(self, key) < inner + 4 * self.shoulder:
                raise InputError("leaves no room for the corner cells", key)
        return self


class _Plate(Table):
    thickness: Size
    flat: Annotated[tuple[Size, Size], Two]  # depth and thickness
    at: Annotated[tuple[SizeOrZero, ...], OneOrMany]  # in one quadrant: y or z; on B and C, the distance down the slope


class _Schedule(Table):
    A: _Plate
    B: _Plate
    C: _Plate
    D: _Plate
    E: _Plate
    F: _Plate
    G: _Plate
    H: _Plate

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        for first, second in ("BC", "FE"):
            before, after = getattr(self, first).at, getattr(self, second).at
            if not (before and after and max(before) < min(after)):
                raise InputError(
                    f"must lie beyond those of {first}, which needs one too: the thickness changes midway",
                    f"{second}.at",
                )
        return self


class _Tees(Table):
    D: TransverseTee | None = None
    G: TransverseTee | None = None


class TowerLeg(Table):
    """A tower leg of seven cells, with flats, transverse tees and triangular diaphragms."""

    bays: Several
    diaphragm_spacing: Size
    outline: _Outline
    plates: _Schedule
    tees: _Tees = _Tees()
    diaphragm: Diaphragm | None = None  # of the corner cell at +y and +z; the others are its mirror images
    material: Material = STEEL

    def build(self) -> Structure:
        stations = [index * self.diaphragm_spacing for index in range(self.bays + 1)]
        try:
            true, thinned = self._section(False), self._section(True)
            true.build(self.material)
            built = Girder.model_construct(section=thinned).build_in_frame(stations, 0.0, Frame(), self.material)
        except InputError as error:
            raise InputError(error.message, "plates" + f".{error.key.partition('plate.')[2][:1]}".rstrip(".")) from None
        section, inner = built.section(0.0), stations[1:-1]
        plates = (*built.plates, *self._tee_plates(section, inner), *self._diaphragms(section, inner))
        # Whatever has neither a tee nor a diaphragm on it spans the whole length.
        held = "BCEFH" * bool(self.diaphragm) + "".join(letter for letter, own in self.tees if own)
        lengths = {f"{letter} *": stations[-1] for letter in _Schedule.model_fields if letter not in held}
        girder = Prismatic(true, self.material, self.diaphragm_spacing, unsupported=lengths)
        return Structure(plates, section=section, ends=built.ends, girder=girder)

    def _section(self, thinned: bool) -> SectionTable:
        """A shell flat reaches its plate's mid-plane, so it is `thinned` to keep its area."""
        size, own, plates = self.outline, self.plates, []
        y, z, inner, core = size.width / 2, size.depth / 2, size.end_width / 2, size.core_depth / 2
        # The slope's mid-plane lies within its outer face by half the mean thickness.
        origin = np.array([inner + size.shoulder, z])
        down = unit(np.array([y, core + size.shoulder]) - origin)
        inward, y, z = np.array([down[1], -down[0]]), y - own.D.thickness / 2, z - own.A.thickness / 2
        origin += inward * (own.B.thickness + own.C.thickness) / 4
        top, foot = (origin + down * (value - origin[axis]) / down[axis] for axis, value in ((1, z), (0, y)))
        step, level = origin + down * (max(own.B.at) + min(own.C.at)) / 2, (max(own.F.at) + min(own.E.at)) / 2

        def add(name: str, signs: Any, start: Any, end: Any, roots: Any = (), away: Any = (0, 0)) -> None:
            plate: _Plate = getattr(own, name[0])
            start, end, along = (
                np.multiply(signs, start),
                np.multiply(signs, end),
                unit(np.multiply(signs, np.subtract(end, start))),
            )
            depth, thickness = plate.flat
            side = upward(np.array([0, -along[1], along[0]]))[1:] @ np.multiply(signs, away)
            distances = sorted({round(float((np.multiply(signs, root) - start) @ along), 6) for root in roots})
            if distances and distances[0] <= 0:
                raise InputError("has a flat off the plate", f"plate.{name}")
            row = {"kind": "flat", "at": distances, "depth": depth, "side": "top" if side > 0 else "bottom"}
            row["thickness"] = round(thickness * depth / (depth + plate.thickness / 2), 1) if thinned else thickness
            ends = {"start": start.tolist(), "end": end.tolist()}
            plates.append({"name": name, **ends, "thickness": plate.thickness, "stiffeners": [row] * bool(distances)})

        for sign, word in _SIDES.items():
            across = (
                [(side * at, 0) for side in _SIDES for at in own.A.at],
                [(side * at, 0) for side in _SIDES for at in own.G.at],
            )
            add(f"A {word}z", (1, sign), (-inner, z), (inner, z), across[0], (0, -1))
            add(f"G {word}z", (1, sign), (-inner, core), (inner, core), across[1], (0, 1))
            add(
                f"D {word}y",
                (sign, 1),
                (y, -core),
                (y, core),
                [(0, side * at) for side in _SIDES for at in own.D.at],
                (-1, 0),
            )
        for signs in product(_SIDES, _SIDES):
            name = f"{_SIDES[signs[0]]}y{_SIDES[signs[1]]}z"
            add(f"B {name} shoulder", signs, (inner, z), top)
            add(f"B {name}", signs, top, step, [origin + at * down for at in own.B.at], inward)
            add(f"C {name}", signs, step, foot, [origin + at * down for at in own.C.at], inward)
            add(f"C {name} shoulder", signs, foot, (y, core))
            add(f"E {name}", signs, (inner, z), (inner, level), [(0, at) for at in own.E.at], (-1, 0))
            add(f"F {name}", signs, (inner, level), (inner, core), [(0, at) for at in own.F.at], (1, 0))
            add(f"H {name}", signs, (inner, core), (y, core), [(at, 0) for at in own.H.at], (0, 1))
        return SectionTable.model_validate({"plate": plates})

    def _tee_plates(self, section: Section, stations: list[float]) -> Iterator[Plate]:
        for wall in section.skin:
            if tee := getattr(self.tees, wall.name[0], None):
                middle: Floats = unit(wall.start + wall.end)
                with within(f"tees.{wall.name[0]}"):
                    for number, x in enumerate(stations, 1):
                        away = -middle if wall.name[0] == "D" else middle
                        yield from tee.plates(f"tee {number} {wall.name}", x, wall, away, section.stiffeners)

    def _diaphragms(self, section: Section, stations: list[float]) -> Iterator[Plate]:
        if not (table := self.diaphragm):
            return
        if stray := [key for key in ("zones", "stiffeners") if getattr(table, key)]:
            raise InputError("a tower leg's diaphragm takes only holes and cut-outs", f"diaphragm.{stray[0]}")
        for signs in product(_SIDES, _SIDES):
            name = f"{_SIDES[signs[0]]}y{_SIDES[signs[1]]}z"
            ends = [end for wall in section.skin if name in wall.name for end in (wall.start, wall.end)]
            holes = [
                own.model_copy(update={"centre": own.centre and tuple(np.multiply(signs, own.centre))})
                for own in table.holes
            ]
            with within("diaphragm"):
                cell = shapely.MultiPoint(ends).convex_hull.simplify(1e-6)
                layout = table.model_copy(update={"holes": tuple(holes)}).lay_out(section, cell, self.material)
            for number, x in enumerate(stations, 1):
                yield from layout.plates(f"diaphragm {number} {name}", Frame(), x)
