"""`kind = "stiffened_panel"`: one rectangular plate with its stiffeners, on supports that leave its plane free."""

from collections.abc import Iterator
from typing import Annotated, Literal, TypeAlias

import numpy as np
from pydantic import Field

from ..core import InputError, Table
from ..core.errors import within
from ..core.table import OneOrMany
from ..core.units import Length, Size
from ..geometry import Material, Outline, Place, Plate, Structure, Support
from ..geometry.girders.loft import Frame, loft
from ..geometry.girders.transverse import TransverseTee
from ..geometry.materials import STEEL
from ..geometry.regions import FAR
from ..geometry.sections.section import Section
from ..geometry.sections.tables import SectionPlate, SectionTable, Stiffened

_Fixity: TypeAlias = Literal["simple", "clamped", "free"]
PLATE = "plate"


class _Edges(Table):
    start: _Fixity = "simple"  # x = 0
    end: _Fixity = "simple"
    near: _Fixity = "simple"  # y = 0
    far: _Fixity = "simple"


class _Tees(TransverseTee):
    at: Annotated[tuple[Length, ...], OneOrMany, Field(min_length=1)]  # x


class _Walls(Table):
    """The plates that the panel's long edges stand on."""

    thickness: Size
    depth: Size


class StiffenedPanel(Stiffened):
    """A rectangular plate with longitudinal stiffeners, for buckling under edge stresses."""

    length: Size
    width: Size
    edges: _Edges = _Edges()
    tees: _Tees | None = None
    walls: _Walls | None = None
    material: Material = STEEL

    def build(self) -> Structure:
        own = {key: getattr(self, key) for key in Stiffened.model_fields}
        plate = SectionPlate.model_construct(name=PLATE, start=(0.0, 0.0), end=(self.width, 0.0), **own)
        if changing := [index for index, row in enumerate(self.stiffeners) if row.between]:
            raise InputError("a panel's stiffeners run its whole length", f"stiffeners.{changing[0]}.between")
        try:
            section = SectionTable.model_construct(plate=(plate,)).build(self.material)
        except InputError as error:
            raise InputError(error.message, error.key.removeprefix(f"plate.{PLATE}.")) from None
        plates = loft([0.0, self.length], lambda *_: section, Frame(), {}, [])
        plates += self._across(section)
        return Structure(tuple(plates), tuple(self._supports()), self._places, roadway=(PLATE,), section=section)

    @property
    def _places(self) -> dict[str, Place]:
        """Each tee's flange at mid-span, on its outer face."""
        if not (tees := self.tees):
            return {}
        z, names = -tees.level(self.thickness), (f"tee {number} flange" for number in range(1, len(tees.at) + 1))
        return {
            name: Place((x, self.width / 2, z), 0.0, name, (0, 1, 0), "bottom")
            for name, x in zip(names, sorted(tees.at), strict=True)
        }

    def _across(self, section: Section) -> Iterator[Plate]:
        """Both lie below the plate."""
        wall, tees = section.skin[0], self.tees
        for name, y in (("near wall", 0), ("far wall", self.width)) if self.walls else ():
            assert self.walls
            corners = [(0, y, 0), (self.length, y, 0), (self.length, y, -self.walls.depth), (0, y, -self.walls.depth)]
            yield Plate(name, Outline.polygon(corners), self.walls.thickness, material=wall.material)
        if not tees:
            return
        if not self.walls or self.walls.depth < wall.thickness + tees.web_depth + tees.flange_thickness:
            raise InputError("must be given, and deeper than the tees, whose ends they hold", "walls")
        xs = sorted(tees.at)
        if min(np.diff([-tees.flange_width / 2, *xs, self.length + tees.flange_width / 2])) <= tees.flange_width:
            raise InputError("must keep the flanges within the panel, and clear of each other", "tees.at")
        with within("tees"):
            for number, x in enumerate(xs, 1):
                yield from tees.plates(f"tee {number}", x, wall, np.array([0.0, -1.0]), section.stiffeners)

    def _supports(self) -> Iterator[Support]:
        a, b = self.length, self.width
        for kind, x in ((self.edges.start, 0.0), (self.edges.end, a)):
            if kind != "free":
                yield Support(box=((x, 0, 0), (x, b, 0)), plates=(PLATE,), fix=("uz",))
                # The stiffeners cannot twist there, and yet follow the plate as it widens.
                yield Support(box=((x, -FAR, -FAR), (x, FAR, FAR)), fix=("rx",) if kind == "simple" else ("rx", "ry"))
        for kind, y in ((self.edges.near, 0.0), (self.edges.far, b)):
            if kind != "free":
                fix = ("uz", "ry") if kind == "simple" else ("uz", "ry", "rx")
                yield Support(box=((0, y, 0), (a, y, 0)), plates=(PLATE,), fix=fix)
        yield Support(box=((0, 0, 0), (0, 0, 0)), plates=(PLATE,), fix=("ux", "uy"))
        yield Support(box=((a, 0, 0), (a, 0, 0)), plates=(PLATE,), fix=("uy",))
