"""`kind = "mesh"`: a shell mesh made elsewhere."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, model_validator

from ..core import InputError, Table
from ..core.arrays import Floats, spell
from ..core.errors import suggest
from ..core.table import File, Names
from ..core.units import Size, SizeOrZero
from ..geometry import Material, Structure
from ..geometry.importers.imported import Group, shell_mesh
from ..geometry.importers.mesh_files import read_cells
from ..geometry.materials import STEEL
from ..geometry.meshing.mesh import Part

_MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
# A deck names no units. These are the forces, in N, that are used with each unit of length: N, kN, MN, kgf and tonf,
# or lbf and kip.
_METRIC, _IMPERIAL = (1.0, 1e3, 1e6, 9.81, 9810.0), (4.448, 4448.0)
_NEWTONS = {"mm": _METRIC[:2], "cm": _METRIC, "m": _METRIC, "in": _IMPERIAL, "ft": _IMPERIAL}
# The moduli that codes give steel differ by less than this share.
_SAME_MODULUS = 0.06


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
    leave_out: Names = ()  # keywords of an Abaqus deck that are known not to be read
    material: Material = STEEL
    surfacing: SizeOrZero = 0.0

    def build(self) -> Structure:
        cells = read_cells(self.file, self.array, self.leave_out)
        known = {**cells.groups, "all": cells.groups.get("all", np.arange(len(cells.corners)))}
        points, names = cells.points * _MILLIMETRES[self.unit], list(self.groups)
        part = np.full(len(cells.corners), -1)
        for index, name in enumerate(names):
            if name not in known:
                raise InputError(f"the file has no such group; {suggest(name, known)}", f"groups.{name}")
            if (other := part[known[name]].max()) >= 0:
                raise InputError(f"shares elements with group '{names[other]}'", f"groups.{name}")
            part[known[name]] = index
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
            if group.thickness > np.ptp(group.bounds, axis=0).max():
                raise InputError("is thicker than it is long; is model.unit right?", f"groups.{group.name}")
            warnings += _other_thickness(group, cells.thicknesses[part == group.index] * _MILLIMETRES[self.unit])
            warnings += _other_modulus(parts[group.index], cells.moduli[part == group.index], self.unit)
        return Structure((), surfacing=self.surfacing, mesh=mesh, groups=groups, warnings=(*cells.warnings, *warnings))


def _other_thickness(group: Group, in_file: Floats) -> list[str]:
    """A warning if the file gives any of a group's elements another thickness than the study does."""
    others = in_file[abs(in_file - group.thickness) > 0.005 * group.thickness]
    if not len(others):
        return []
    return [f"group '{group.name}' is taken as {group.thickness:g} mm thick, although the file says {others[0]:g} mm"]


def _other_modulus(part: Part, in_file: Floats, unit: str) -> list[str]:
    """A warning if the file gives any of a group's elements a modulus that is the study's in no usual units."""
    given, modulus = np.unique(in_file[np.isfinite(in_file)]), part.material.youngs_modulus
    in_megapascals = np.outer(given, _NEWTONS[unit]) / _MILLIMETRES[unit] ** 2
    others = given[(abs(in_megapascals / modulus - 1) > _SAME_MODULUS).all(axis=1)]
    if not len(others):
        return []
    return [
        f"group '{part.name}' is solved and checked with a modulus of {modulus:g} MPa, although the file says "
        f"{others[0]:g}; give the group its `material`"
    ]
