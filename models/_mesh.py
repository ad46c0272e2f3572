"""`kind = "mesh"`: a shell mesh made elsewhere."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, model_validator

from ..core import InputError, Table
from ..core._arrays import spell
from ..core._errors import suggest
from ..core._table import File
from ..core._units import Size, SizeOrZero
from ..geometry import Material, Structure
from ..geometry._imported import Group, read_cells, shell_mesh
from ..geometry._material import STEEL
from ..geometry._mesh import Part

_MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}


class _Group(Table):
    thickness: Size
    material: Material | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_thickness(cls, data: Any) -> Any:
        return data if isinstance(data, dict) else {"thickness": data}


class ImportedMesh(Table):
    """Your own shell mesh, from a Gmsh, VTU or Abaqus file."""

    file: File
    unit: Literal["mm", "cm", "m", "in", "ft"] = "mm"
    array: str | None = None
    groups: Annotated[dict[str, _Group], Field(min_length=1)]
    material: Material = STEEL
    surfacing: SizeOrZero = 0.0

    def build(self) -> Structure:
        cells = read_cells(self.file, self.array)
        points, names = cells.points * _MILLIMETRES[self.unit], list(self.groups)
        part = np.full(len(cells.corners), -1)
        for index, name in enumerate(names):
            if name not in cells.groups:
                raise InputError(f"the file has no such group; {suggest(name, cells.groups)}", f"groups.{name}")
            if (other := part[cells.groups[name]].max()) >= 0:
                raise InputError(f"shares elements with group '{names[other]}'", f"groups.{name}")
            part[cells.groups[name]] = index
        if (bare := np.flatnonzero(part < 0)).size:
            owners = [f"'{name}'" for name, elements in cells.groups.items() if bare[0] in elements]
            raise InputError(
                f"{len(bare)} elements have no thickness; the first, at "
                f"{spell(points[cells.corners[bare[0]]].mean(axis=0))}, is in {' and '.join(owners) or 'no group'}",
                "groups",
            )
        parts = tuple(
            Part(name, group.thickness, group.material or self.material) for name, group in self.groups.items()
        )
        mesh, warnings = shell_mesh(points, cells.corners, part, parts)
        groups = tuple(Group(mesh, index) for index in range(len(parts)))
        for group in groups:
            if group.thickness > np.ptp(group._bounds, axis=0).max():
                raise InputError("is thicker than it is long; is model.unit right?", f"groups.{group.name}")
        return Structure(
            (), surfacing=self.surfacing, _mesh=mesh, _groups=groups, _warnings=(*cells.warnings, *warnings)
        )
