"""Writes the output files that have the formats CSV and VTU."""

import csv
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...core.text import safe_names
from ...solvers import System

# A spreadsheet runs a cell as a formula if it starts with one of these.
_FORMULA_STARTS = ("=", "+", "-", "@")
# NumPy's letters for floats, integers and unsigned integers, and that for booleans.
_NUMBER_KINDS = ("f", "i", "u")
_BOOLEAN_KIND = "b"
# The fields that the shell elements of every VTU file have.
SHELL_FIELDS = ("plate", "thickness")


def write_csv(path: Path, columns: Mapping[str, Any]) -> None:
    """Write a table as a CSV file, with its floats to nine significant figures.

    Args:
        path: The file.
        columns: By heading, an array or a list of cells. All have the same length. The cells of a list may be of
            mixed types, and None leaves a cell empty.
    """
    headings = list(columns)
    arrays = [_column_array(cells) for cells in columns.values()]
    with path.open("w", encoding=_encoding(headings, arrays), newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([_csv_cell(heading) for heading in headings])
        if all(array.dtype.kind in _NUMBER_KINDS for array in arrays):
            # This is much faster for a long table. Adding 0.0 turns -0.0 into 0.0.
            np.savetxt(file, np.column_stack(arrays) + 0.0, fmt="%.9g", delimiter=",")
        else:
            cells_by_column = [array.tolist() for array in arrays]
            for row in zip(*cells_by_column, strict=True):
                writer.writerow([_csv_cell(cell) for cell in row])


def _column_array(cells: Any) -> np.ndarray:
    """A list becomes an array of objects, so that each of its cells keeps its type."""
    if isinstance(cells, list):
        return np.fromiter(cells, object)
    return np.asarray(cells)


def _encoding(headings: Sequence[str], arrays: Sequence[np.ndarray]) -> str:
    """A byte-order mark makes spreadsheets read the file as UTF-8. It is left out if all the text is ASCII."""
    texts = list(headings)
    for array in arrays:
        if array.dtype.kind not in (*_NUMBER_KINDS, _BOOLEAN_KIND):
            texts += [str(cell) for cell in array]
    return "utf-8" if "".join(texts).isascii() else "utf-8-sig"


def _csv_cell(cell: Any) -> Any:
    """A cell as it is written. A text that a spreadsheet would run as a formula gets an apostrophe in front."""
    if isinstance(cell, float):
        return f"{cell + 0.0:.9g}"
    if isinstance(cell, bool | list | tuple | dict):
        return json.dumps(cell, default=str, ensure_ascii=False)
    if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS):
        return f"'{cell}"
    return cell


def write_vtu(
    path: Path, system: System, by_point: Sequence[tuple[str, Floats]], by_cell: Sequence[tuple[str, Floats]]
) -> None:
    """Write the mesh and its fields as a VTU file, which ParaView reads.

    The shells always have the fields "plate" and "thickness". The beams follow the shells as lines. Their value in a
    field is NaN, or -1 in a field of whole numbers such as "plate".

    Args:
        path: The file.
        system: The shells and the beams.
        by_point: The name and the values (nodes, ...) of each field over the nodes.
        by_cell: The name and the values (elements,) of each field over the shells.
    """
    meshio_mesh(system, by_point, by_cell).write(path, file_format="vtu")


def meshio_mesh(system: System, by_point: Sequence[tuple[str, Floats]], by_cell: Sequence[tuple[str, Floats]]) -> Any:
    """What `write_vtu` writes, as a `meshio.Mesh`."""
    import meshio

    mesh = system.mesh
    shell_blocks = mesh.cell_blocks
    beam_nodes = system.members.nodes
    beam_count = len(beam_nodes)
    cells: Any = [(block.shape.name, block.nodes) for block in shell_blocks]
    if beam_count:
        cells.append(("line", beam_nodes))

    shell_fields = _by_safe_name([*zip(SHELL_FIELDS, (mesh.part, mesh.thickness), strict=True), *by_cell])
    cell_data: Any = {}
    for name, values in shell_fields.items():
        values_by_block = [values[block.elements] for block in shell_blocks]
        if beam_count:
            no_value = np.nan if values.dtype.kind == "f" else -1
            values_by_block.append(np.full(beam_count, no_value, values.dtype))
        cell_data[name] = values_by_block

    point_data: Any = {name: np.ascontiguousarray(values) for name, values in _by_safe_name(by_point).items()}
    return meshio.Mesh(mesh.nodes, cells, point_data, cell_data)


def _by_safe_name(fields: Sequence[tuple[str, np.ndarray]]) -> dict[str, np.ndarray]:
    """meshio writes names into the XML as they are, so they must be made fit for it first."""
    names = safe_names([name for name, _ in fields])
    return {name: values for name, (_, values) in zip(names, fields, strict=True)}
