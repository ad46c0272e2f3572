"""The shell cells of a mesh file. What any importer returns is checked here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...core import InputError
from ...core.arrays import Bools, Floats, Ints
from .base import CellBlock, MeshFile

# The number of corners of each shape that is solved as a shell.
SHELL_CORNERS = {"triangle": 3, "quad": 4}


@dataclass(frozen=True, eq=False)
class ShellCells:
    """The shell elements of a file, in the file's units.

    Attributes:
        points: (nodes, 3).
        corners: (elements, 4). A triangle repeats its third corner.
        groups: The elements of each named group. Groups may overlap, and none is empty.
        thicknesses: (elements,), with NaN where the file gives none.
        moduli: (elements,), the Young's moduli, with NaN where the file gives none.
        warnings: Sentences for the console and for the head of the report.
    """

    points: Floats
    corners: Ints
    groups: Mapping[str, Ints]
    thicknesses: Floats
    moduli: Floats
    warnings: tuple[str, ...]


def shell_cells(mesh_file: MeshFile, file_name: str) -> ShellCells:
    """The triangles and quadrilaterals of a mesh file. Raises InputError, at the key "file", if they are not sound."""
    refuse_unsolvable_shapes(mesh_file.blocks)
    shell_blocks = [block for block in mesh_file.blocks if _has_shells(block)]
    corners = np.concatenate([_four_corners(block, file_name) for block in shell_blocks])
    points = _points_in_space(mesh_file.points)
    if corners.min() < 0 or corners.max() >= len(points):
        raise InputError(f"an element of {file_name} names a node that the file does not have", "file")
    if not np.isfinite(points).all():
        raise InputError("has a coordinate that is not finite", "file")

    cell_counts = [_cell_count(block) for block in mesh_file.blocks]
    is_shell = np.repeat([block.shape in SHELL_CORNERS for block in mesh_file.blocks], cell_counts)
    line_count = sum(_cell_count(block) for block in mesh_file.blocks if _is_line(block.shape))
    return ShellCells(
        points=points,
        corners=corners,
        groups=_shell_groups(mesh_file.groups, is_shell),
        thicknesses=_shell_values(mesh_file.thicknesses, is_shell, "thicknesses"),
        moduli=_shell_values(mesh_file.moduli, is_shell, "moduli"),
        warnings=(*mesh_file.warnings, *line_warnings(line_count, file_name)),
    )


def refuse_unsolvable_shapes(blocks: Sequence[CellBlock]) -> None:
    """Raise InputError unless there are shells, and all other cells are lines or single points."""
    for shape in sorted({block.shape for block in blocks}):
        if shape not in SHELL_CORNERS and shape != "vertex" and not _is_line(shape):
            raise InputError(f"has {shape} elements; only three- and four-node shells can be used", "file")
    if not any(_has_shells(block) for block in blocks):
        raise InputError("has no shell elements", "file")


def line_warnings(line_count: int, file_name: str) -> list[str]:
    """A warning that a file's line elements are left out, if it has any."""
    if not line_count:
        return []
    return [f"{line_count} line elements of {file_name} are left out; give any beams as [[beam]]"]


def _is_line(shape: str) -> bool:
    # meshio's names are "line", "line3", "line4" and so on.
    return shape.startswith("line")


def _cell_count(block: CellBlock) -> int:
    return len(np.asarray(block.nodes))


def _has_shells(block: CellBlock) -> bool:
    return block.shape in SHELL_CORNERS and _cell_count(block) > 0


def _four_corners(block: CellBlock, file_name: str) -> Ints:
    """The nodes (cells, 4) of a block of shells. A triangle repeats its third corner."""
    nodes = np.asarray(block.nodes)
    corner_count = SHELL_CORNERS[block.shape]
    if nodes.shape[1:] != (corner_count,) or not _are_whole_numbers(nodes):
        raise InputError(f"each {block.shape} of {file_name} needs {corner_count} whole node numbers", "file")
    return nodes[:, [0, 1, 2, -1]].astype(np.int64)


def _are_whole_numbers(values: Floats) -> bool:
    if values.dtype.kind == "f":
        return bool(np.isfinite(values).all() and (values == np.round(values)).all())
    return values.dtype.kind in "iu"


def _points_in_space(coordinates: ArrayLike) -> Floats:
    """Points (nodes, 3), with z = 0 if only x and y are given."""
    points = np.asarray(coordinates, dtype=float)
    if points.ndim != 2 or points.shape[1] not in (2, 3):
        raise InputError("needs two or three coordinates for each node", "file")
    missing_columns = 3 - points.shape[1]
    return np.pad(points, ((0, 0), (0, missing_columns)))


def _shell_groups(groups: Mapping[str, ArrayLike], is_shell: Bools) -> dict[str, Ints]:
    """The groups that hold shells, with the shells numbered among themselves. `is_shell` is (cells,)."""
    element_of_cell = np.cumsum(is_shell) - 1
    shell_groups = {}
    for name, members in groups.items():
        cells = np.ravel(members)
        if not _are_whole_numbers(cells) or (cells < 0).any() or (cells >= len(is_shell)).any():
            raise InputError(f"group '{name}' names an element that the file does not have", "file")
        cells = cells.astype(np.int64)
        shells = cells[is_shell[cells]]
        if len(shells):
            shell_groups[str(name)] = element_of_cell[shells]
    return shell_groups


def _shell_values(cell_values: ArrayLike | None, is_shell: Bools, quantity: str) -> Floats:
    """The shells' entries among values (cells,). They are all NaN if no values are given."""
    if cell_values is None:
        return np.full(is_shell.sum(), np.nan)
    values = np.asarray(cell_values, dtype=float)
    if values.shape != is_shell.shape:
        raise InputError(f"has {len(is_shell)} elements, and its {quantity} must be one number for each", "file")
    return values[is_shell]
