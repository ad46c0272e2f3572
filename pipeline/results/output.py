"""The formats of the output files: CSV and VTU."""

import csv
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...core.text import safe_names
from ...solvers import System


def write_csv(path: Path, columns: Mapping[str, Any]) -> None:
    # The byte-order mark makes spreadsheets read the names as UTF-8; it is left out where it changes nothing.
    arrays = [
        np.fromiter(values, object) if isinstance(values, list) else np.asarray(values) for values in columns.values()
    ]
    texts = [*columns, *(str(cell) for array in arrays if array.dtype.kind not in "fiub" for cell in array)]
    with path.open("w", encoding="utf-8" if "".join(texts).isascii() else "utf-8-sig", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_inert, columns))
        if all(array.dtype.kind in "fiu" for array in arrays):
            np.savetxt(file, np.column_stack(arrays) + 0.0, fmt="%.9g", delimiter=",")
        else:
            writer.writerows(zip(*(map(_inert, array.tolist()) for array in arrays), strict=True))


def _inert(cell: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    if isinstance(cell, float):
        return f"{cell + 0.0:.9g}"
    if isinstance(cell, bool | list | tuple | dict):
        return json.dumps(cell, default=str, ensure_ascii=False)
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def write_vtu(
    path: Path, system: System, by_point: Sequence[tuple[str, Floats]], by_cell: Sequence[tuple[str, Floats]]
) -> None:
    """`by_cell` are over the shells. Beams are lines after them, with plate -1 and every other value NaN."""
    import meshio

    mesh, lines = system.mesh, system.members.nodes
    blocks = mesh.cell_blocks
    cells: Any = [(block.shape.name, block.nodes) for block in blocks]
    cells += [("line", lines)] * bool(len(lines))
    by_cell = [("plate", mesh.part), ("thickness", mesh.thickness), *by_cell]
    # meshio writes names into the XML as they are.
    cell_data: Any = {
        name: [values[block.elements] for block in blocks]
        + [np.full(len(lines), np.nan if values.dtype.kind == "f" else -1, values.dtype)] * bool(len(lines))
        for name, (_, values) in zip(safe_names([name for name, _ in by_cell]), by_cell, strict=True)
    }
    names = safe_names([name for name, _ in by_point])
    point_data: Any = {name: np.ascontiguousarray(values) for name, (_, values) in zip(names, by_point, strict=True)}
    meshio.write(path, meshio.Mesh(mesh.nodes, cells, point_data, cell_data), file_format="vtu")
