"""`kind = "mesh"`: a shell mesh made elsewhere."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, model_validator

from ..core import InputError
from ..core.arrays import Floats, Ints, point_as_text
from ..core.errors import suggest
from ..core.public_table import PublicTable
from ..core.table import File, Names
from ..core.units import Size, SizeOrZero
from ..geometry import Material, Structure
from ..geometry.importers.imported import Group, shell_mesh
from ..geometry.importers.mesh_files import read_cells
from ..geometry.importers.shell_cells import ShellCells
from ..geometry.materials import STEEL
from ..geometry.meshing.mesh import Part

_MILLIMETRES_PER_UNIT = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
# A mesh file names no unit of force. These are the units that are commonly used with each unit of length.
_FORCE_UNITS_BY_LENGTH_UNIT = {
    "mm": ("N", "kN"),
    "cm": ("N", "kN", "MN", "kgf", "tonf"),
    "m": ("N", "kN", "MN", "kgf", "tonf"),
    "in": ("lbf", "kip"),
    "ft": ("lbf", "kip"),
}
_NEWTONS_PER_UNIT = {"N": 1.0, "kN": 1e3, "MN": 1e6, "kgf": 9.81, "tonf": 9810.0, "lbf": 4.448, "kip": 4448.0}
# Two thicknesses count as the same if they differ by no more than this share.
_THICKNESS_TOLERANCE = 0.005
# The moduli that the codes give for steel differ by less than this share.
_MODULUS_TOLERANCE = 0.06
# Stands for the part of an element that is in none of the study's groups.
_NO_PART = -1


class MeshGroup(PublicTable):
    """An entry of `[model.groups]`: the thickness and the material of one group of an imported mesh."""

    thickness: Size
    """The thickness of the group's elements. A group may also be given as this value alone, such as `deck = 14`."""
    material: Material | None = None
    """The material of the group's elements. Without it, they have the model's material."""

    @model_validator(mode="before")
    @classmethod
    def _from_thickness(cls, written: Any) -> Any:
        """A group may be written as its thickness alone."""
        return written if isinstance(written, dict | MeshGroup) else {"thickness": written}


class ImportedMesh(PublicTable):
    """`kind = "mesh"`: your own mesh of three- and four-node shells, from a Gmsh, VTU or Abaqus file."""

    file: File
    """The path of the mesh file, relative to the study's folder. It ends in .msh, .vtu or .inp, or in the ending of an
    importer plug-in.
    """
    unit: Literal["mm", "cm", "m", "in", "ft"] = "mm"
    """The unit of the coordinates in the file."""
    array: str | None = None
    """The name of the cell array whose values are the groups. Without it, the groups are the file's named sets, or else
    the values of its first integer array.
    """
    groups: Annotated[dict[str, MeshGroup], Field(min_length=1)]
    """The thickness of each group of elements, or a table with its thickness and material, by the group's name. Every
    element must be in exactly one of these groups. The group "all" is the whole mesh, unless the file has a group of
    that name.
    """
    leave_out: Names = ()
    """The keywords of an Abaqus file that may be ignored although they could change the structure, such as
    `["*Coupling"]`. A file with any other such keyword is refused.
    """
    material: Material = STEEL
    """The material of every group that has none of its own. Without it, the material is structural steel."""
    surfacing: SizeOrZero = 0.0
    """The length by which a wheel's contact patch grows on every side, for the spread of load through the surfacing."""

    def build(self) -> Structure:
        """Read the file, and make each of the study's groups a part of the mesh, with its thickness and material."""
        cells = read_cells(self.file, self.array, self.leave_out)
        millimetres_per_unit = _MILLIMETRES_PER_UNIT[self.unit]
        points = cells.points * millimetres_per_unit
        part_of_element = self._part_of_each_element(cells)
        _refuse_elements_without_part(part_of_element, cells, points)

        parts = tuple(
            Part(name, group.thickness, group.material or self.material) for name, group in self.groups.items()
        )
        mesh, mesh_warnings = shell_mesh(points, cells.corners, part_of_element, parts)
        groups = tuple(Group(mesh, index) for index in range(len(parts)))

        warnings = [*cells.warnings, *mesh_warnings]
        for index, (part, group) in enumerate(zip(parts, groups, strict=True)):
            longest_side = np.ptp(group.bounds, axis=0).max()
            if part.thickness > longest_side:
                raise InputError("is thicker than it is long; is model.unit right?", f"groups.{part.name}")
            is_in_part = part_of_element == index
            warnings += _thickness_warnings(part, cells.thicknesses[is_in_part] * millimetres_per_unit)
            warnings += _modulus_warnings(part, cells.moduli[is_in_part], self.unit)
        return Structure((), surfacing=self.surfacing, mesh=mesh, groups=groups, warnings=tuple(warnings))

    def _part_of_each_element(self, cells: ShellCells) -> Ints:
        """For each element, the index of its group among the study's groups, or `_NO_PART`."""
        elements_by_group = dict(cells.groups)
        elements_by_group.setdefault("all", np.arange(len(cells.corners)))
        names = list(self.groups)
        part_of_element = np.full(len(cells.corners), _NO_PART)
        for index, name in enumerate(names):
            if name not in elements_by_group:
                raise InputError(f"the file has no such group; {suggest(name, elements_by_group)}", f"groups.{name}")
            elements = elements_by_group[name]
            earlier_part = part_of_element[elements].max()
            if earlier_part != _NO_PART:
                raise InputError(
                    f"shares elements with group '{names[earlier_part]}'; each element must be in exactly one of the "
                    "study's groups",
                    f"groups.{name}",
                )
            part_of_element[elements] = index
        return part_of_element


def _refuse_elements_without_part(part_of_element: Ints, cells: ShellCells, points: Floats) -> None:
    """Every element needs a thickness from the study. `points` are the nodes' coordinates in mm."""
    elements_without_part = np.flatnonzero(part_of_element == _NO_PART)
    if not len(elements_without_part):
        return
    first_element = elements_without_part[0]
    centre = points[cells.corners[first_element]].mean(axis=0)
    group_names = [f"'{name}'" for name, elements in cells.groups.items() if first_element in elements]
    raise InputError(
        f"{len(elements_without_part)} elements have no thickness; the first, at {point_as_text(centre)}, "
        f"is in {' and '.join(group_names) or 'no group'}",
        "groups",
    )


def _thickness_warnings(part: Part, file_thicknesses: Floats) -> list[str]:
    """A warning if the file gives any of a part's elements another thickness, in mm, than the study does."""
    is_different = abs(file_thicknesses - part.thickness) > _THICKNESS_TOLERANCE * part.thickness
    if not is_different.any():
        return []
    file_thickness = file_thicknesses[is_different][0]
    return [
        f"group '{part.name}' is taken as {part.thickness:g} mm thick, although the file says {file_thickness:g} mm"
    ]


def _modulus_warnings(part: Part, file_moduli: Floats, length_unit: str) -> list[str]:
    """A warning if the file gives a part a modulus that differs from the study's, in every usual unit of force."""
    study_modulus = part.material.youngs_modulus
    distinct_moduli = np.unique(file_moduli[np.isfinite(file_moduli)])
    newtons = [_NEWTONS_PER_UNIT[force_unit] for force_unit in _FORCE_UNITS_BY_LENGTH_UNIT[length_unit]]
    # There is a row for each modulus, and a column for each unit of force.
    moduli_mpa = np.outer(distinct_moduli, newtons) / _MILLIMETRES_PER_UNIT[length_unit] ** 2
    is_different = (abs(moduli_mpa / study_modulus - 1) > _MODULUS_TOLERANCE).all(axis=1)
    if not is_different.any():
        return []
    return [
        f"group '{part.name}' is solved and checked with a modulus of {study_modulus:g} MPa, although the file says "
        f"{distinct_moduli[is_different][0]:g}; give the group its `material`"
    ]
