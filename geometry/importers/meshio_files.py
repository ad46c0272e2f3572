"""What the importers that read through meshio have in common: the cells and the groups of meshio's mesh."""

import io
from collections.abc import Callable, Collection, Sequence
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from ...core import InputError
from ...core.arrays import Floats, Ints
from ...core.errors import suggest
from .base import CellBlock, MeshFile
from .shell_cells import SHELL_CORNERS, refuse_unsolvable_shapes

# A `meshio.Mesh`. Its `cells` are blocks. Its `cell_sets` and `cell_data` hold, by name, one array for each block.
MeshioMesh: TypeAlias = Any


def refuse_leave_out(leave_out: Collection[str]) -> None:
    """Raise InputError if the study names keywords to leave out, because these formats have no keywords."""
    if leave_out:
        raise InputError("is only for an Abaqus deck (an .inp file); remove this key", "leave_out")


def read_quietly(reader: Callable[[str], MeshioMesh], path: Path) -> MeshioMesh:
    """Call one of meshio's readers, without the lines that it prints when a file is damaged."""
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        return reader(str(path))


def mesh_file_of(mesh: MeshioMesh, array: str | None) -> MeshFile:
    """The points, cells and groups of meshio's mesh.

    The groups are the values of the cell array that is called `array`. If that is None, they are the named sets.
    If there are no named sets either, they are the values of the first cell array of whole numbers.
    """
    blocks = [CellBlock(block.type, block.data) for block in mesh.cells]
    refuse_unsolvable_shapes(blocks)
    shell_block_indices = [index for index, block in enumerate(blocks) if block.shape in SHELL_CORNERS]

    groups = _named_sets(mesh, shell_block_indices)
    if array is None and not groups:
        array = _first_array_of_whole_numbers(mesh, shell_block_indices[0])
    if array is not None:
        groups = _groups_by_value(mesh, shell_block_indices, array)

    # The groups count the shells alone, so the shells must come first.
    shell_blocks = [blocks[index] for index in shell_block_indices]
    other_blocks = [block for block in blocks if block.shape not in SHELL_CORNERS]
    return MeshFile(mesh.points, [*shell_blocks, *other_blocks], groups)


def _named_sets(mesh: MeshioMesh, block_indices: Sequence[int]) -> dict[str, Ints]:
    """The sets that have cells in the given blocks. Cells are numbered through those blocks alone."""
    groups = {}
    for name, members_by_block in mesh.cell_sets.items():
        if name.startswith("gmsh:"):  # meshio's notes on Gmsh's geometry
            continue
        members = []
        first_cell = 0
        for index in block_indices:
            if index < len(members_by_block) and members_by_block[index] is not None:
                members.append(first_cell + np.asarray(members_by_block[index], dtype=np.int64))
            first_cell += len(mesh.cells[index])
        if any(len(cells) for cells in members):
            groups[name] = np.concatenate(members)
    return groups


def _first_array_of_whole_numbers(mesh: MeshioMesh, block_index: int) -> str | None:
    for name, values_by_block in mesh.cell_data.items():
        values = values_by_block[block_index]
        if values.dtype.kind in "iu" and values.ndim == 1:
            return name
    return None


def _groups_by_value(mesh: MeshioMesh, block_indices: Sequence[int], array: str) -> dict[str, Ints]:
    """A group for each value of a cell array. Cells are numbered through the given blocks alone."""
    if array not in mesh.cell_data:
        raise InputError(f"the file has no cell array '{array}'; {suggest(array, mesh.cell_data)}", "array")
    values = np.concatenate([np.ravel(mesh.cell_data[array][index]) for index in block_indices])
    cell_count = sum(len(mesh.cells[index]) for index in block_indices)
    if len(values) != cell_count:
        raise InputError(f"'{array}' has several values for each element, and a group needs one", "array")
    distinct_values, group_of_cell = np.unique(values, return_inverse=True)
    names = _names_of_values(distinct_values)
    if array == "gmsh:physical":
        name_by_tag = {tag: name for name, (tag, dimension) in mesh.field_data.items() if dimension == 2}
        names = [name_by_tag.get(tag, name) for tag, name in zip(distinct_values, names, strict=True)]
    return {name: np.flatnonzero(group_of_cell == index) for index, name in enumerate(names)}


def _names_of_values(distinct_values: Floats) -> list[str]:
    """Each value to six digits, or in full if six digits do not tell the values apart."""
    short_names = [f"{value:g}" for value in distinct_values]
    if len(set(short_names)) == len(short_names):
        return short_names
    return [str(value) for value in distinct_values]
