"""`kind = "stiffened_panel"`: one rectangular plate with its stiffeners, on supports that leave its plane free."""

from collections.abc import Iterator
from typing import Literal, TypeAlias

from ..core import InputError, Table
from ..core._units import Size
from ..geometry import Material, Structure, Support
from ..geometry._loft import Frame, loft
from ..geometry._material import STEEL
from ..geometry._regions import FAR
from ..geometry._section_table import SectionPlate, SectionTable, Stiffened

Edge: TypeAlias = Literal["simple", "clamped", "free"]
PLATE = "plate"


class _Edges(Table):
    start: Edge = "simple"  # x = 0
    end: Edge = "simple"
    near: Edge = "simple"  # y = 0
    far: Edge = "simple"


class StiffenedPanel(Stiffened):
    """A rectangular plate with longitudinal stiffeners, for buckling under edge stresses."""

    length: Size
    width: Size
    edges: _Edges = _Edges()
    material: Material = STEEL

    def build(self) -> Structure:
        own = {key: getattr(self, key) for key in Stiffened.model_fields}
        plate = SectionPlate.model_construct(name=PLATE, start=(0.0, 0.0), end=(self.width, 0.0), **own)
        if changing := [index for index, row in enumerate(self.stiffeners) if row.between]:
            raise InputError("a panel's stiffeners run its whole length", f"stiffeners.{changing[0]}.between")
        try:
            section = SectionTable.model_construct(plate=(plate,))._build(self.material)
        except InputError as error:
            raise InputError(error.message, error.key.removeprefix(f"plate.{PLATE}.")) from None
        plates = loft([0.0, self.length], lambda *_: section, Frame(), {}, [])
        return Structure(tuple(plates), tuple(self._supports()), roadway=(PLATE,), _section=section)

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
