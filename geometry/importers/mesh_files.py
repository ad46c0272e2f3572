"""The shell elements and groups of a Gmsh, VTU or Abaqus file, read through meshio."""

import contextlib
import io
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...core import InputError
from ...core.arrays import Floats, Ints
from ...core.errors import suggest
from .abaqus_mesh import read_deck

FORMATS = {".msh": "gmsh", ".vtu": "vtu", ".inp": "abaqus"}
# Nodes of Gmsh's triangle and quadrilateral, by the number of their type.
_GMSH_CORNERS = {b"2": 3, b"3": 4}


@dataclass(frozen=True, eq=False)
class Cells:
    """The shell elements of a file."""

    points: Floats  # (n, 3)
    corners: Ints  # (m, 4); a triangle repeats its third corner
    groups: Mapping[str, Ints]  # elements by name; they may overlap
    thicknesses: Floats  # (m,), in the file's unit; NaN where it gives none
    moduli: Floats  # likewise, the Young's modulus
    warnings: tuple[str, ...]


def read_cells(path: Path, array: str | None, leave_out: Collection[str] = ()) -> Cells:
    """Groups are the file's named sets, or the values of the cell array called `array`.

    `leave_out` names keywords of an Abaqus deck that the user knows are not read.
    """
    kind = FORMATS.get(path.suffix.lower())
    if kind is None:
        raise InputError(f"must end in one of {', '.join(FORMATS)}", "file")
    if leave_out and kind != "abaqus":
        raise InputError("is only for an Abaqus deck", "leave_out")
    deck = read_deck(path, leave_out) if kind == "abaqus" else None
    data = deck.mesh if deck else _read(path, kind, array)
    types = {block.type for block in data.cells}
    if unknown := sorted(name for name in types - {"quad", "triangle", "vertex"} if not name.startswith("line")):
        raise InputError(f"has {unknown[0]} elements; only three- and four-node shells can be used", "file")
    blocks = [index for index, block in enumerate(data.cells) if block.type in ("quad", "triangle")]
    if not blocks:
        raise InputError("has no shell elements", "file")
    corners = np.concatenate([data.cells[index].data[:, [0, 1, 2, -1]] for index in blocks]).astype(np.int64)
    if corners.min() < 0 or corners.max() >= len(data.points):
        raise InputError(f"an element of {path.name} names a node that the file does not have", "file")
    points = np.pad(np.asarray(data.points, dtype=float), ((0, 0), (0, 3 - data.points.shape[1])))
    if not np.isfinite(points).all():
        raise InputError("has a coordinate that is not finite", "file")

    groups = deck.sets if deck else _named_sets(data, blocks)
    if array is not None or not groups:
        groups = _groups_by_value(data, blocks, array)
    lines = deck.line_elements if deck else sum(len(block) for block in data.cells if block.type.startswith("line"))
    warnings = (f"{lines} line elements of {path.name} are left out; give any beams as [[beam]]",) if lines else ()
    thicknesses, moduli = (deck.thicknesses, deck.moduli) if deck else np.full((2, len(corners)), np.nan)
    return Cells(
        points=points, corners=corners, groups=groups, thicknesses=thicknesses, moduli=moduli, warnings=warnings
    )


def _named_sets(data: Any, blocks: Sequence[int]) -> dict[str, Ints]:
    starts = np.cumsum([0, *(len(data.cells[index]) for index in blocks)])
    groups = {}
    for name, sets in data.cell_sets.items():
        members = [
            start + np.asarray(sets[index], dtype=np.int64)
            for index, start in zip(blocks, starts, strict=False)
            if index < len(sets) and sets[index] is not None
        ]
        if not name.startswith("gmsh:") and sum(map(len, members)):
            groups[name] = np.concatenate(members)
    return groups


def _groups_by_value(data: Any, blocks: Sequence[int], array: str | None) -> dict[str, Ints]:
    """By the values of a cell array: the one named, else the first of whole numbers."""
    if array is None:
        firsts = {name: values[blocks[0]] for name, values in data.cell_data.items()}
        array = next((name for name, first in firsts.items() if first.dtype.kind in "iu" and first.ndim == 1), None)
        if array is None:
            return {}
    if array not in data.cell_data:
        raise InputError(f"the file has no cell array '{array}'; {suggest(array, data.cell_data)}", "array")
    values = np.concatenate([np.ravel(data.cell_data[array][index]) for index in blocks])
    if len(values) != sum(len(data.cells[index]) for index in blocks):
        raise InputError(f"'{array}' has several values for each element, and a group needs one", "array")
    distinct, group = np.unique(values, return_inverse=True)
    names = [f"{value:g}" for value in distinct]
    if len(set(names)) < len(names):
        names = [str(value) for value in distinct]
    if array == "gmsh:physical":
        physical = {tag: name for name, (tag, dimension) in data.field_data.items() if dimension == 2}
        names = [physical.get(value, name) for value, name in zip(distinct, names, strict=True)]
    return {name: np.flatnonzero(group == index) for index, name in enumerate(names)}


def _read(path: Path, kind: str, array: str | None) -> Any:
    import meshio

    try:
        if kind == "gmsh":
            _refuse_misread_gmsh(path, array)
        # Its readers print, and the general one ends the process, when a file is damaged.
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            data = getattr(meshio, kind).read(str(path))
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"{path.name} cannot be read as a mesh ({type(error).__name__}: {error})", "file") from error
    if kind == "vtu":
        _refuse_lost_cells(path, sum(len(block) for block in data.cells))
    return data


def _refuse_lost_cells(path: Path, cells_read: int) -> None:
    """meshio keeps the last piece of a VTU file alone, and skips the types of cell that it does not know."""
    counts = re.findall(rb"<Piece\s[^>]*?NumberOfCells\s*=\s*[\"']\s*(\d+)", path.read_bytes())
    if len(counts) > 1:
        raise InputError(f"{path.name} has {len(counts)} pieces, but only one is read; merge them first", "file")
    if counts and (lost := int(counts[0]) - cells_read):
        raise InputError(
            f"{lost} cells of {path.name} are of a type that is not read, such as a triangle strip; only three- and "
            "four-node shells can be used",
            "file",
        )


def _refuse_misread_gmsh(path: Path, array: str | None) -> None:
    """meshio keeps the last of repeated sections, trusts node numbers, and takes element data in the order written."""
    content = path.read_bytes()

    def sections(name: bytes) -> list[bytes]:
        return re.findall(rb"\n\$%s\s*?\n(.*?)\$End%s" % (name, name), content, re.DOTALL)

    if sections(b"PartitionedEntities"):
        raise InputError(f"{path.name} has $PartitionedEntities; save it without partitions", "file")
    nodes, elements = sections(b"Nodes"), sections(b"Elements")
    if len(nodes) > 1 or len(elements) > 1:
        raise InputError(f"{path.name} has $Nodes or $Elements twice; open it in Gmsh and save it as one mesh", "file")
    header = re.search(rb"\$MeshFormat\s+(2|2\.\d|4\.1)\s+0\s", content)
    if not (header and nodes and elements):
        return  # binary, or damaged in a way that meshio reports
    is_old = header[1].startswith(b"2")
    element_rows = [line.split() for line in elements[0].strip().splitlines()[1:]]
    for row in element_rows if is_old else ():
        if row[1] in _GMSH_CORNERS and len(row) != 3 + int(row[2]) + _GMSH_CORNERS[row[1]]:
            raise InputError(f"element {int(row[0])} of {path.name} has too many or too few nodes", "file")
    words = nodes[0].split()
    numbers, counts = np.unique(list(map(int, words[1::4] if is_old else _node_numbers(words))), return_counts=True)
    if len(wrong := numbers[(numbers < 1) | (counts > 1)]):
        raise InputError(f"{path.name} has a node {wrong[0]}, but node numbers must be distinct and from 1 up", "file")
    for section in sections(b"ElementData") if array else ():
        lines = section.strip().splitlines()
        if lines[1].strip().strip(b'"').decode() != array:
            continue
        order = [int(row[0]) for row in (element_rows if is_old else _without_block_headers(element_rows))]
        if len(lines) <= len(order) or [int(line.split()[0]) for line in lines[-len(order) :]] != order:
            raise InputError(f"$ElementData '{array}' must list every element, in the order of $Elements", "array")


def _node_numbers(words: list[bytes]) -> list[bytes]:
    """From $Nodes of format 4.1, where each block has four words, then its nodes' numbers, then their coordinates."""
    numbers, start = [], 4
    while start < len(words):
        dimension, _, is_parametric, count = (abs(int(word)) for word in words[start : start + 4])
        numbers += words[start + 4 : start + 4 + count]
        start += 4 + count * (4 + dimension * is_parametric)
    return numbers


def _without_block_headers(rows: list[list[bytes]]) -> list[list[bytes]]:
    """The elements' rows in $Elements of format 4.1."""
    kept, start = [], 0
    while start < len(rows):
        count = abs(int(rows[start][3]))
        kept += rows[start + 1 : start + 1 + count]
        start += 1 + count
    return kept
